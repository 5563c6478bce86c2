/*
 * Each neighbour has one queue for what is new, so that keeps its order. It is paced, and towards a
 * neighbour that acknowledges it has a window too: RSVP has no flow control, and a burst that
 * overflows the neighbour's socket would otherwise wait for the next refresh. The window never lets
 * state lapse: summaries and repeats pass it by, and nothing waits for more than half its period.
 */
#include <stdlib.h>

#include "rsvp/internal.h"

#define BURST 32
#define BURST_INTERVAL (2 * USEC_PER_MSEC)
#define WINDOW 128

/* A turn that is late makes up for it, or on a busy core receiving would starve sending. */
#define LATE_BURST_LIMIT 512
#define TRANSMISSION_LIMIT 3 /* RFC 2961's Rl */

/* Errors may wait for a few that answer a neighbour's messages, and a few for each of its states.
 */
#define ERROR_ALLOWANCE ((size_t)256 << 10)
#define ERROR_ALLOWANCE_PER_STATE 1024

static void on_flush(struct timer *timer, usec_t now);

static int compare_id(const void *outgoing, const void *id)
{
    return COMPARE(((const struct rsvp_outgoing *)outgoing)->id, *(const uint32_t *)id);
}

static bool needs_id(const struct rsvp_outgoing *outgoing)
{
    const struct rsvp_neighbor *neighbor = outgoing->neighbor;

    return !outgoing->has_id && neighbor->row.reduces_refreshes &&
           (outgoing->envelope.type != RSVP_SREFRESH ||
            neighbor->interface->settings->srefresh_wants_ack);
}

static usec_t configured_period(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->settings->refresh_interval * USEC_PER_SEC;
}

static struct rsvp_outgoing *next_of(const struct rsvp_neighbor *neighbor)
{
    return TAILQ_FIRST(TAILQ_EMPTY(&neighbor->express) ? &neighbor->queue : &neighbor->express);
}

/* When the next message may leave. */
static usec_t next_turn(const struct rsvp_neighbor *neighbor)
{
    const struct rsvp_outgoing *next = next_of(neighbor);

    if (!next || neighbor->row.status == NEIGHBOR_RESTARTING)
        return USEC_NEVER;
    if (next->queue == &neighbor->express || neighbor->in_window < WINDOW || !needs_id(next))
        return neighbor->next_burst;

    usec_t period = next->period ? next->period : configured_period(neighbor);
    return GREATER(next->queued_at + period / 2, neighbor->next_burst);
}

static void schedule_flush(struct rsvp_neighbor *neighbor, usec_t now)
{
    usec_t turn = next_turn(neighbor);

    turn = GREATER(turn, now);
    if (turn < (timer_is_running(&neighbor->flush) ? neighbor->flush.deadline : USEC_NEVER))
        timer_start(rsvp_timers_of(neighbor), &neighbor->flush, turn, on_flush);
}

void rsvp_outgoing_hold(struct rsvp_neighbor *neighbor, usec_t until)
{
    neighbor->next_burst = until;
}

static void dequeue(struct rsvp_outgoing *outgoing)
{
    if (outgoing->queue)
        TAILQ_REMOVE(outgoing->queue, outgoing, queue_link);
    outgoing->queue = NULL;
    timer_stop(rsvp_timers_of(outgoing->neighbor), &outgoing->again);
}

static void enqueue(struct rsvp_outgoing *outgoing, usec_t now)
{
    struct rsvp_neighbor *neighbor = outgoing->neighbor;
    bool is_express = outgoing->has_id || outgoing->envelope.type == RSVP_SREFRESH;

    dequeue(outgoing);
    outgoing->queue = is_express ? &neighbor->express : &neighbor->queue;
    outgoing->queued_at = now;
    TAILQ_INSERT_TAIL(outgoing->queue, outgoing, queue_link);
    schedule_flush(neighbor, now);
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

static bool is_error(uint8_t type)
{
    return type == RSVP_PATH_ERR || type == RSVP_RESV_ERR || type == RSVP_RESV_CONF;
}

static void add_to_backlog(struct rsvp_backlog *backlog, uint8_t type, size_t weight)
{
    if (type != RSVP_SREFRESH)
        *(is_error(type) ? &backlog->errors : &backlog->tears) += weight;
}

static void book(const struct rsvp_outgoing *outgoing, int sign)
{
    struct rsvp_neighbor *neighbor = outgoing->neighbor;
    size_t weight = (size_t)sign * (sizeof *outgoing + outgoing->objects.length);

    add_to_backlog(&neighbor->backlog, outgoing->envelope.type, weight);
    add_to_backlog(&rsvp_router_of(neighbor)->backlog, outgoing->envelope.type, weight);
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
        book(outgoing, -1);
        free(outgoing);
    } else {
        neighbor->state_count--;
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
        neighbor->state_count += !outgoing->is_one_off;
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

/*
 * Tears have room for all that may be held at once, and summaries are sent one round at a time. The
 * allowance for errors does not fall while they wait, since they may be about state that has ended.
 */
static bool has_room(struct rsvp_neighbor *neighbor, uint8_t type)
{
    const struct rsvp_backlog *own = &neighbor->backlog;
    const struct rsvp_backlog *all = &rsvp_router_of(neighbor)->backlog;
    size_t allowance = ERROR_ALLOWANCE + ERROR_ALLOWANCE_PER_STATE * neighbor->state_count;

    if (!is_error(type))
        return type == RSVP_SREFRESH ||
               (own->tears < RSVP_NEIGHBOR_BYTE_LIMIT && all->tears < RSVP_BYTE_LIMIT);
    if (!own->errors || allowance > neighbor->error_allowance)
        neighbor->error_allowance = LESSER(allowance, RSVP_NEIGHBOR_BYTE_LIMIT);
    return own->errors < neighbor->error_allowance && all->errors < RSVP_BYTE_LIMIT;
}

void rsvp_send(struct rsvp_neighbor *neighbor, struct rsvp_envelope envelope,
               struct buffer *objects, usec_t now)
{
    if (!neighbor->interface->link.is_up || !has_room(neighbor, envelope.type)) {
        rsvp_count(neighbor->interface, RSVP_OUT_DROPPED, 1);
        buffer_free(objects);
        return;
    }

    struct rsvp_outgoing *outgoing = xcalloc(1, sizeof *outgoing);
    outgoing->is_one_off = true;
    rsvp_advertise(outgoing, neighbor, envelope, objects, now);
    book(outgoing, 1);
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

static void resend(struct rsvp_neighbor *neighbor, bool trusts_summaries, usec_t now)
{
    struct rsvp_outgoing *outgoing;

    for (struct rsvp_outgoing *next = LIST_FIRST(&neighbor->outgoing); (outgoing = next);) {
        next = LIST_NEXT(outgoing, link);
        if (outgoing->envelope.type == RSVP_SREFRESH && !trusts_summaries)
            rsvp_withdraw(outgoing, now);
        else if (!outgoing->is_one_off && outgoing->queue != &neighbor->queue &&
                 !(outgoing->is_acknowledged && trusts_summaries))
            trigger(outgoing, now);
    }
    schedule_flush(neighbor, now);
}

void rsvp_outgoing_resend_all(struct rsvp_neighbor *neighbor, usec_t now)
{
    resend(neighbor, false, now);
}

void rsvp_outgoing_resend_unsummarized(struct rsvp_neighbor *neighbor, usec_t now)
{
    resend(neighbor, neighbor->row.reduces_refreshes, now);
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
    outgoing->period = configured_period(neighbor);
    if (!outgoing->is_one_off)
        rsvp_reduction_start_summaries(neighbor, now);
    conclude(outgoing, now);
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

/* RFC 2205 section 3.7: it grows by 30% at a time, lest the news of a longer one be lost. */
static usec_t next_period(struct rsvp_outgoing *outgoing)
{
    usec_t wanted = configured_period(outgoing->neighbor);

    outgoing->period = outgoing->period ? LESSER(wanted, outgoing->period * 13 / 10) : wanted;
    return outgoing->period;
}

/* Until it is acknowledged, state is refreshed in full, and asks again each time. */
static void send_one(struct rsvp_batch *batch, struct rsvp_outgoing *outgoing, usec_t now)
{
    struct rsvp_neighbor *neighbor = outgoing->neighbor;
    struct rsvp_router *router = rsvp_router_of(neighbor);
    const struct rsvp_interface_settings *settings = neighbor->interface->settings;
    usec_t wait = rsvp_jitter(router, next_period(outgoing));

    if (!neighbor->row.reduces_refreshes && outgoing->envelope.type == RSVP_SREFRESH) {
        rsvp_withdraw(outgoing, now);
        rsvp_outgoing_resend_all(neighbor, now);
        return;
    }
    dequeue(outgoing);
    if (!neighbor->row.reduces_refreshes)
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

static void on_flush(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, flush);
    struct rsvp_batch batch = {0};
    usec_t lateness = now - timer->deadline;
    usec_t burst = LESSER(BURST + BURST * lateness / BURST_INTERVAL, LATE_BURST_LIMIT);
    usec_t sent = 0;

    for (; sent < burst && next_turn(neighbor) <= now; sent++)
        send_one(&batch, next_of(neighbor), now);
    rsvp_batch_finish(&batch, neighbor);
    if (sent)
        neighbor->next_burst = now + BURST_INTERVAL * LESSER(sent, BURST) / BURST;
    timer_stop(rsvp_timers_of(neighbor), timer);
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
