/*
 * RFC 2961. Ids are sent only to a neighbour that has shown the capable bit, since any other must
 * reject the whole message for them.
 */
#include "rsvp/internal.h"

/* So that a sender with a window like ours never waits for the hold time. */
#define PROMPT_ACKS 48

static bool is_allowed(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->settings->reduces_refreshes &&
           (!neighbor->settings || neighbor->settings->reduces_refreshes);
}

void rsvp_reduction_review(struct rsvp_neighbor *neighbor, usec_t now)
{
    bool reduces = neighbor->claims_reduction && is_allowed(neighbor);

    if (reduces == neighbor->row.reduces_refreshes)
        return;
    neighbor->row.reduces_refreshes = reduces;
    rsvp_outgoing_resend_all(neighbor, now);
}

static void send_acks(struct rsvp_neighbor *neighbor)
{
    timer_stop(rsvp_timers_of(neighbor), &neighbor->ack_hold);
    rsvp_transmit(neighbor, (struct rsvp_envelope){.type = RSVP_ACK}, &neighbor->acks);
    buffer_free(&neighbor->acks);
}

static void on_hold_end(struct timer *timer, usec_t now)
{
    (void)now;
    send_acks(CONTAINER_OF(timer, struct rsvp_neighbor, ack_hold));
}

static void acknowledge(struct rsvp_neighbor *neighbor, uint8_t type, struct rsvp_id id, usec_t now)
{
    const struct rsvp_interface_settings *settings = neighbor->interface->settings;
    size_t room = rsvp_interface_room(neighbor->interface, settings->ack_size);

    id.flags = 0;
    rsvp_put_id(&neighbor->acks, CLASS_MESSAGE_ID_ACK, type, id);
    if (neighbor->acks.length + RSVP_ID_OBJECT_SIZE > room ||
        neighbor->acks.length >= (size_t)PROMPT_ACKS * RSVP_ID_OBJECT_SIZE)
        send_acks(neighbor);
    else if (!timer_is_running(&neighbor->ack_hold))
        timer_start(rsvp_timers_of(neighbor), &neighbor->ack_hold,
                    now + settings->ack_hold_time * USEC_PER_MSEC, on_hold_end);
}

static void note_epoch(struct rsvp_neighbor_row *row, uint32_t epoch)
{
    if (row->has_epoch && row->epoch != epoch) {
        row->restart_count++;
        row->restart_wall = clock_wall();
    }
    row->has_epoch = true;
    row->epoch = epoch;
}

static void take_acks(const struct rsvp_arrival *arrival)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object)) {
        struct rsvp_id id = rsvp_read_id(object.body);
        if (object.class == CLASS_MESSAGE_ID_ACK && id.epoch == arrival->router->epoch &&
            (object.type == TYPE_ACK || object.type == TYPE_NACK))
            rsvp_outgoing_take_ack(arrival->neighbor, id.number, object.type == TYPE_NACK,
                                   arrival->now);
    }
}

void rsvp_reduction_receive(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;
    bool claims = message->flags & RSVP_REDUCTION_CAPABLE;

    /* Routers often make these apart from the rest, and without the bit. */
    if (claims || (message->type != RSVP_HELLO && message->type != RSVP_RESPONSE)) {
        neighbor->claims_reduction = claims;
        rsvp_reduction_review(neighbor, arrival->now);
    }
    if (message->parts & PART_ACK)
        take_acks(arrival);
    if (!(message->parts & PART_ID))
        return;
    note_epoch(&neighbor->row, message->id.epoch);
    if (message->id.flags & RSVP_ACK_DESIRED && !message->fault && is_allowed(neighbor))
        acknowledge(neighbor, TYPE_ACK, message->id, arrival->now);
}

void rsvp_reduction_receive_summary(const struct rsvp_arrival *arrival)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object)) {
        if (object.class != CLASS_MESSAGE_ID_LIST)
            continue;

        struct rsvp_id id = rsvp_read_id(cursor_take(&object.body, 4));
        while (object.body.left) {
            id.number = cursor_u32(&object.body);
            if (!rsvp_incoming_refresh(arrival->neighbor, id, arrival->now))
                acknowledge(arrival->neighbor, TYPE_NACK, id, arrival->now);
        }
    }
}

static void send_summary(struct rsvp_neighbor *neighbor, struct buffer *list, usec_t now)
{
    rsvp_end_object(list, 0);
    rsvp_send(neighbor, (struct rsvp_envelope){.type = RSVP_SREFRESH}, list, now);
}

/* False if no state is left to refresh this way. */
static bool send_summaries(struct rsvp_neighbor *neighbor, usec_t now)
{
    const struct rsvp_interface_settings *settings = neighbor->interface->settings;
    size_t room = rsvp_interface_room(neighbor->interface, settings->srefresh_size);
    size_t own_id = settings->srefresh_wants_ack ? RSVP_ID_OBJECT_SIZE : 0;
    const struct rsvp_outgoing *outgoing;
    struct buffer list = {0};
    bool has_any = false;

    for (size_t i = 0; (outgoing = ordered_at(&neighbor->outgoing_by_id, i)); i++) {
        if (!outgoing->is_acknowledged)
            continue;
        has_any = true;
        if (!list.length) {
            rsvp_begin_object(&list, CLASS_MESSAGE_ID_LIST, TYPE_PLAIN);
            buffer_put_u32(&list, rsvp_router_of(neighbor)->epoch);
        }
        buffer_put_u32(&list, outgoing->id);
        if (own_id + list.length + sizeof outgoing->id > room)
            send_summary(neighbor, &list, now);
    }
    if (list.length)
        send_summary(neighbor, &list, now);
    return has_any;
}

static void on_summary(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, summary);

    if (neighbor->row.status == NEIGHBOR_RESTARTING || send_summaries(neighbor, now))
        rsvp_reduction_start_summaries(neighbor, now);
}

void rsvp_reduction_start_summaries(struct rsvp_neighbor *neighbor, usec_t now)
{
    const struct rsvp_interface_settings *settings = neighbor->interface->settings;
    usec_t period = settings->refresh_interval * USEC_PER_SEC * settings->srefresh_period / 100;

    /* One that is running may be on a longer interval than is now configured. */
    if (!timer_is_running(&neighbor->summary) || neighbor->summary.deadline > now + period * 3 / 2)
        timer_start(rsvp_timers_of(neighbor), &neighbor->summary,
                    now + rsvp_jitter(rsvp_router_of(neighbor), period), on_summary);
}
