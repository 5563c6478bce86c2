/*
 * Each neighbour has one queue, so messages keep their order. It is paced, and towards a neighbour
 * that acknowledges it has a window too: RSVP has no flow control, and a burst that overflows the
 * neighbour's socket would otherwise wait for the next refresh.
 */
#include <stdlib.h>

#include "rsvp/internal.h"

#define BURST 32
#define BURST_INTERVAL (2 * USEC_PER_MSEC)
#define WINDOW 128
#define TRANSMISSION_LIMIT 3 /* RFC 2961's Rl */

/* Room to tear down all that may be held at once. */
#define ONE_OFF_NEIGHBOR_LIMIT RSVP_NEIGHBOR_BYTE_LIMIT
#define ONE_OFF_LIMIT RSVP_BYTE_LIMIT

static void on_flush(struct timer *timer, usec_t now);

static int compare_id(const void *outgoing, const void *id)
{
    return COMPARE(((const struct rsvp_outgoing *)outgoing)->id, *(const uint32_t *)id);
}

static void schedule_flush(struct rsvp_neighbor *neighbor, usec_t now)
{
    if (!TAILQ_EMPTY(&neighbor->queue) && !timer_is_running(&neighbor->flush))
        timer_start(rsvp_timers_of(neighbor), &neighbor->flush, GREATER(now, neighbor->next_burst),
                    on_flush);
}

static void dequeue(struct rsvp_outgoing *outgoing)
{
    if (outgoing->is_queued)
        TAILQ_REMOVE(&outgoing->neighbor->queue, outgoing, queue_link);
    outgoing->is_queued = false;
    timer_stop(rsvp_timers_of(outgoing->neighbor), &outgoing->again);
}

/* What has an id takes no room in the window, and must not wait behind what does. */
static void enqueue(struct rsvp_outgoing *outgoing, usec_t now)
{
    dequeue(outgoing);
    if (outgoing->has_id)
        TAILQ_INSERT_HEAD(&outgoing->neighbor->queue, outgoing, queue_link);
    else
        TAILQ_INSERT_TAIL(&outgoing->neighbor->queue, outgoing, queue_link);
    outgoing->is_queued = true;
    schedule_flush(outgoing->neighbor, now);
}

static void leave_window(struct rsvp_outgoing *outgoing, usec_t now)
{
    if (!outgoing->fills_window)
        return;
    outgoing->fills_window = false;
    outgoing->neighbor->in_window--;
    schedule_flush(outgoing->neighbor, now);
}

static void forget_id(struct rsvp_outgoing *outgoing, usec_t now)
{
    leave_window(outgoing, now);
    if (outgoing->has_id)
        ordered_remove(&outgoing->neighbor->outgoing_by_id, compare_id, &outgoing->id, outgoing);
    outgoing->has_id = outgoing->is_acknowledged = false;
    outgoing->transmissions = 0;
}

static void trigger(struct rsvp_outgoing *outgoing, usec_t now)
{
    forget_id(outgoing, now);
    enqueue(outgoing, now);
}

static size_t weight_of(size_t length)
{
    return sizeof(struct rsvp_outgoing) + length;
}

void rsvp_withdraw(struct rsvp_outgoing *outgoing, usec_t now)
{
    struct rsvp_neighbor *neighbor = outgoing->neighbor;

    if (!neighbor)
        return;
    dequeue(outgoing);
    forget_id(outgoing, now);
    LIST_REMOVE(outgoing, link);
    free(outgoing->objects.at);
    if (outgoing->is_one_off) {
        neighbor->one_off_bytes -= weight_of(outgoing->objects.length);
        rsvp_router_of(neighbor)->one_off_bytes -= weight_of(outgoing->objects.length);
        free(outgoing);
    } else {
        *outgoing = (struct rsvp_outgoing){0};
    }
    rsvp_neighbor_review(neighbor, now);
}

bool rsvp_advertise(struct rsvp_outgoing *outgoing, struct rsvp_neighbor *neighbor,
                    struct rsvp_envelope envelope, struct buffer *objects, usec_t now)
{
    if (outgoing->neighbor != neighbor) {
        if (outgoing->neighbor)
            rsvp_withdraw(outgoing, now);
        outgoing->neighbor = neighbor;
        LIST_INSERT_HEAD(&neighbor->outgoing, outgoing, link);
        rsvp_neighbor_review(neighbor, now);
    }

    bool has_changed = rsvp_bytes_set(&outgoing->objects, objects);
    buffer_free(objects);
    outgoing->envelope = envelope;
    if (has_changed) {
        /* One that stays is at the end. */
        outgoing->once_at = outgoing->once_at && outgoing->once_stays ? outgoing->objects.length
                                                                      : outgoing->once_at;
        trigger(outgoing, now);
    }
    return has_changed;
}

void rsvp_send(struct rsvp_neighbor *neighbor, struct rsvp_envelope envelope,
               struct buffer *objects, usec_t now)
{
    struct rsvp_router *router = rsvp_router_of(neighbor);
    size_t weight = weight_of(objects->length);

    if (!neighbor->interface->link.is_up || neighbor->one_off_bytes > ONE_OFF_NEIGHBOR_LIMIT ||
        router->one_off_bytes > ONE_OFF_LIMIT) {
        rsvp_count(neighbor->interface, RSVP_OUT_DROPPED, 1);
        buffer_free(objects);
        return;
    }

    struct rsvp_outgoing *outgoing = xcalloc(1, sizeof *outgoing);
    outgoing->is_one_off = true;
    neighbor->one_off_bytes += weight;
    router->one_off_bytes += weight;
    rsvp_advertise(outgoing, neighbor, envelope, objects, now);
}

void rsvp_outgoing_add_once(struct rsvp_outgoing *outgoing, size_t at, struct buffer *object,
                            bool stays, usec_t now)
{
    memcpy(outgoing->once, object->data, sizeof outgoing->once);
    buffer_free(object);
    outgoing->once_at = (uint32_t)at;
    outgoing->once_stays = stays;
    trigger(outgoing, now);
}

void rsvp_outgoing_resend_all(struct rsvp_neighbor *neighbor, usec_t now)
{
    struct rsvp_outgoing *outgoing;

    LIST_FOREACH (outgoing, &neighbor->outgoing, link)
        if (!outgoing->is_one_off && (outgoing->has_id || !outgoing->is_queued))
            trigger(outgoing, now);
    schedule_flush(neighbor, now);
}

static void on_again(struct timer *timer, usec_t now)
{
    struct rsvp_outgoing *outgoing = CONTAINER_OF(timer, struct rsvp_outgoing, again);

    leave_window(outgoing, now);
    enqueue(outgoing, now);
}

/* It has arrived, or we have given up making sure. */
static void conclude(struct rsvp_outgoing *outgoing, usec_t now)
{
    if (outgoing->is_one_off)
        rsvp_withdraw(outgoing, now);
    else if (!outgoing->once_stays)
        outgoing->once_at = 0;
}

void rsvp_outgoing_take_ack(struct rsvp_neighbor *neighbor, uint32_t id, bool is_nack, usec_t now)
{
    struct rsvp_outgoing *outgoing = ordered_find(&neighbor->outgoing_by_id, compare_id, &id);

    if (!outgoing || (is_nack && outgoing->is_one_off))
        return;
    if (is_nack) {
        trigger(outgoing, now);
        return;
    }
    dequeue(outgoing);
    leave_window(outgoing, now);
    outgoing->is_acknowledged = true;
    if (!outgoing->is_one_off)
        rsvp_reduction_start_summaries(neighbor, now);
    conclude(outgoing, now);
}

static bool needs_id(const struct rsvp_outgoing *outgoing)
{
    const struct rsvp_neighbor *neighbor = outgoing->neighbor;

    return !outgoing->has_id && neighbor->row.reduces_refreshes &&
           (outgoing->envelope.type != RSVP_SREFRESH ||
            neighbor->interface->settings->srefresh_wants_ack);
}

static void give_id(struct rsvp_outgoing *outgoing)
{
    struct rsvp_neighbor *neighbor = outgoing->neighbor;

    /* Once the numbers have wrapped, old state may still have the next. */
    do
        outgoing->id = ++rsvp_router_of(neighbor)->last_message_id;
    while (ordered_find(&neighbor->outgoing_by_id, compare_id, &outgoing->id));
    ordered_insert(&neighbor->outgoing_by_id, compare_id, &outgoing->id, outgoing);
    outgoing->has_id = outgoing->fills_window = true;
    neighbor->in_window++;
}

/* Until it is acknowledged, state is refreshed in full, and asks again each time. */
static void send_one(struct rsvp_batch *batch, struct rsvp_outgoing *outgoing, usec_t now)
{
    struct rsvp_router *router = rsvp_router_of(outgoing->neighbor);
    const struct rsvp_interface_settings *settings = outgoing->neighbor->interface->settings;
    usec_t wait = rsvp_jitter(router, settings->refresh_interval * USEC_PER_SEC);

    dequeue(outgoing);
    if (!outgoing->neighbor->row.reduces_refreshes)
        forget_id(outgoing, now);
    if (needs_id(outgoing))
        give_id(outgoing);
    rsvp_batch_add(batch, outgoing);

    bool repeats = outgoing->has_id && outgoing->transmissions + 1 < TRANSMISSION_LIMIT;
    if (repeats) {
        usec_t back_off = settings->ack_retransmit_time * USEC_PER_MSEC
                          << outgoing->transmissions++;
        wait = LESSER(wait, back_off);
    }
    timer_start(router->timers, &outgoing->again, now + wait, on_again);
    if (!repeats)
        conclude(outgoing, now);
}

static bool may_send(const struct rsvp_neighbor *neighbor)
{
    const struct rsvp_outgoing *next = TAILQ_FIRST(&neighbor->queue);

    return next && neighbor->row.status != NEIGHBOR_RESTARTING &&
           (neighbor->in_window < WINDOW || !needs_id(next));
}

static void on_flush(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, flush);
    struct rsvp_batch batch = {0};
    usec_t sent = 0;

    for (; sent < BURST && may_send(neighbor); sent++)
        send_one(&batch, TAILQ_FIRST(&neighbor->queue), now);
    rsvp_batch_finish(&batch, neighbor);
    neighbor->next_burst = now + BURST_INTERVAL * sent / BURST;
    timer_stop(rsvp_timers_of(neighbor), timer);
    if (may_send(neighbor))
        schedule_flush(neighbor, now);
}

void rsvp_outgoing_empty(struct rsvp_neighbor *neighbor, bool sends, usec_t now)
{
    struct rsvp_batch batch = {0};
    struct rsvp_outgoing *outgoing;

    TAILQ_FOREACH (outgoing, &neighbor->queue, queue_link) {
        if (outgoing->is_one_off && sends)
            rsvp_batch_add(&batch, outgoing);
        else if (outgoing->is_one_off)
            rsvp_count(neighbor->interface, RSVP_OUT_DROPPED, 1);
    }
    rsvp_batch_finish(&batch, neighbor);
    for (struct rsvp_outgoing *next = LIST_FIRST(&neighbor->outgoing); (outgoing = next);) {
        next = LIST_NEXT(outgoing, link);
        if (outgoing->is_one_off)
            rsvp_withdraw(outgoing, now);
    }
}
