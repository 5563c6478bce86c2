/*
 * RFC 2961. Ids are sent only to a neighbour that has shown the capable bit, since any other must
 * reject the whole message for them.
 */
#include "rsvp/internal.h"

/* So that a sender with a window like ours never waits for the hold time. */
#define PROMPT_ACKS 48

/* The least time between two catch-ups, and what each state adds to it. */
#define CATCH_UP_INTERVAL USEC_PER_SEC
#define CATCH_UP_COST USEC_PER_MSEC

bool rsvp_reduction_is_allowed(const struct rsvp_interface *interface,
                               const struct rsvp_neighbor *neighbor)
{
    return interface->settings->reduces_refreshes &&
           (!neighbor || !neighbor->settings || neighbor->settings->reduces_refreshes);
}

static bool is_allowed(const struct rsvp_neighbor *neighbor)
{
    return rsvp_reduction_is_allowed(neighbor->interface, neighbor);
}

void rsvp_reduction_review(struct rsvp_neighbor *neighbor, usec_t now)
{
    bool reduces = neighbor->claims_reduction && is_allowed(neighbor);

    if (timer_is_running(&neighbor->summary))
        rsvp_reduction_start_summaries(neighbor, now);
    if (reduces == neighbor->row.reduces_refreshes)
        return;
    neighbor->row.reduces_refreshes = reduces;
    rsvp_reduction_catch_up(neighbor, now);
}

static void send_acks(struct rsvp_neighbor *neighbor)
{
    timer_stop(rsvp_timers_of(neighbor), &neighbor->ack_hold);
    rsvp_transmit(neighbor, (struct rsvp_envelope){.type = RSVP_ACK}, &neighbor->acks);
    buffer_free(&neighbor->acks);
    neighbor->awaited_acks = 0;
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
    neighbor->awaited_acks += type == TYPE_ACK;
    if (neighbor->acks.length + RSVP_ID_OBJECT_SIZE > room || neighbor->awaited_acks == PROMPT_ACKS)
        send_acks(neighbor);
    else if (!timer_is_running(&neighbor->ack_hold))
        timer_start(rsvp_timers_of(neighbor), &neighbor->ack_hold,
                    now + settings->ack_hold_time * USEC_PER_MSEC, on_hold_end);
}

/* Where there are Hellos, the next will tell of the restart too, and of what it has kept. */
static void note_epoch(struct rsvp_neighbor *neighbor, uint32_t epoch, usec_t now)
{
    struct rsvp_neighbor_row *row = &neighbor->row;
    bool is_new = row->has_epoch && row->epoch != epoch;

    row->has_epoch = true;
    row->epoch = epoch;
    neighbor->has_new_epoch |= is_new;
    if (!is_new || rsvp_neighbor_is_alive(neighbor))
        return;
    row->restart_count++;
    row->restart_wall = clock_wall();
    rsvp_reduction_catch_up(neighbor, now);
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

/* Routers often make Hellos and Responses apart from the rest, and never give them the bit. */
static void take_claim(struct rsvp_neighbor *neighbor, const struct rsvp_message *message,
                       usec_t now)
{
    bool claims = message->flags & RSVP_REDUCTION_CAPABLE;
    bool is_telling =
        message->type == RSVP_HELLO ? neighbor->claims_in_hellos : message->type != RSVP_RESPONSE;

    if (message->type == RSVP_HELLO)
        neighbor->claims_in_hellos = claims;
    if (claims == neighbor->claims_reduction || !(claims || is_telling))
        return;
    neighbor->claims_reduction = claims;
    rsvp_reduction_review(neighbor, now);
}

void rsvp_reduction_receive(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;

    take_claim(neighbor, message, arrival->now);
    if (message->parts & PART_ACK)
        take_acks(arrival);
    if (!(message->parts & PART_ID))
        return;
    note_epoch(neighbor, message->id.epoch, arrival->now);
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

static bool has_unsent_summaries(const struct rsvp_neighbor *neighbor)
{
    const struct rsvp_outgoing *outgoing;

    TAILQ_FOREACH (outgoing, &neighbor->express, queue_link)
        if (!outgoing->has_id)
            return true;
    return false;
}

/* It may have stopped taking summaries so lately that we have not caught up. */
static void on_summary(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, summary);

    if (!neighbor->row.reduces_refreshes)
        rsvp_outgoing_resend_unsummarized(neighbor, now);
    else if (neighbor->row.status == NEIGHBOR_RESTARTING || has_unsent_summaries(neighbor) ||
             send_summaries(neighbor, now))
        rsvp_reduction_start_summaries(neighbor, now);
}

static void on_catch_up(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, catch_up);

    timer_stop(rsvp_timers_of(neighbor), timer);
    neighbor->next_catch_up =
        now + CATCH_UP_INTERVAL + CATCH_UP_COST * (usec_t)neighbor->state_count;
    rsvp_outgoing_resend_unsummarized(neighbor, now);
    if (neighbor->row.reduces_refreshes)
        on_summary(&neighbor->summary, now);
}

void rsvp_reduction_catch_up(struct rsvp_neighbor *neighbor, usec_t now)
{
    if (LIST_EMPTY(&neighbor->outgoing))
        return;
    if (now >= neighbor->next_catch_up)
        on_catch_up(&neighbor->catch_up, now);
    else
        timer_start(rsvp_timers_of(neighbor), &neighbor->catch_up, neighbor->next_catch_up,
                    on_catch_up);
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
