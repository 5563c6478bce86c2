/*
 * Hellos (RFC 3209 section 5). A neighbour that never answers is never declared lost: it may not
 * know Hellos at all. Silence is counted in requests, so a pause of our own is not blamed on it.
 */
#include "base/log.h"
#include "rsvp/session.h"

#define HELLO_TTL 1

/* To lose a neighbour costs work and an error for each LSP, which its every Hello must not. */
#define LONGEST_SETTLING USEC_PER_SEC

static usec_t interval_of(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->settings->hello_interval * USEC_PER_MSEC;
}

static bool is_answering(const struct rsvp_neighbor *neighbor)
{
    return neighbor->row.status == NEIGHBOR_UP || neighbor->row.status == NEIGHBOR_RECOVERING;
}

void rsvp_hello_set_status(struct rsvp_neighbor *neighbor, enum rsvp_neighbor_status status,
                           const char *why, usec_t now)
{
    static const char *const words[] = {[NEIGHBOR_DOWN] = "down",
                                        [NEIGHBOR_UP] = "up",
                                        [NEIGHBOR_RESTARTING] = "restarting",
                                        [NEIGHBOR_RECOVERING] = "recovering"};
    enum rsvp_neighbor_status old = neighbor->row.status;

    if (status != old && why)
        log_info("RSVP neighbour %s on %s is %s: %s", ip_address_text(&neighbor->row.address).text,
                 neighbor->row.interface, words[status], why);
    neighbor->row.status = status;
    neighbor->row.help_until = 0;
    neighbor->unanswered = 0;
    timer_stop(rsvp_timers_of(neighbor), &neighbor->help);
    timer_stop(rsvp_timers_of(neighbor), &neighbor->silence);
    if (old == NEIGHBOR_RESTARTING)
        rsvp_outgoing_resend_all(neighbor, now);
    rsvp_neighbor_review(neighbor, now);
}

static void send_hello(struct rsvp_neighbor *neighbor, uint8_t type)
{
    bool is_awaited = type == TYPE_HELLO_REQUEST && neighbor->row.status == NEIGHBOR_RESTARTING;
    struct buffer objects = {0};
    size_t start = rsvp_begin_object(&objects, CLASS_HELLO, type);

    buffer_put_u32(&objects, neighbor->own_instance);
    buffer_put_u32(&objects, is_awaited ? 0 : neighbor->its_instance);
    rsvp_end_object(&objects, start);
    rsvp_put_restart_times(&objects, neighbor);
    rsvp_transmit(neighbor,
                  (struct rsvp_envelope){RSVP_HELLO, HELLO_TTL, .source = neighbor->hello_source},
                  &objects);
    buffer_free(&objects);
}

static void renew_instance(struct rsvp_neighbor *neighbor)
{
    uint32_t old = neighbor->own_instance;

    while (!neighbor->own_instance || neighbor->own_instance == old)
        neighbor->own_instance = (uint32_t)rsvp_random(rsvp_router_of(neighbor));
}

static enum rsvp_neighbor_status resting_status(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->settings->sends_hellos ? NEIGHBOR_DOWN : NEIGHBOR_NO_HELLOS;
}

/* A new instance tells it that we have dropped its state. */
void rsvp_hello_fail(struct rsvp_neighbor *neighbor, const char *why, usec_t now)
{
    enum rsvp_neighbor_status status = resting_status(neighbor);

    neighbor->is_given_up |= rsvp_neighbor_is_alive(neighbor);
    neighbor->its_instance = 0;
    renew_instance(neighbor);
    rsvp_hello_set_status(neighbor, status, status == NEIGHBOR_DOWN ? why : NULL, now);
    rsvp_neighbor_lose(neighbor, now);
}

static void lose_touch(struct rsvp_neighbor *neighbor, const char *why, usec_t now)
{
    if (is_answering(neighbor) && !rsvp_help_restart(neighbor, why, now))
        rsvp_hello_fail(neighbor, why, now);
}

static void on_silence(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, silence);

    lose_touch(neighbor, "its Hellos have stopped", now);
    rsvp_settle(rsvp_router_of(neighbor), now);
}

static void on_hello_due(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, hello);
    struct timer_queue *timers = rsvp_timers_of(neighbor);

    send_hello(neighbor, TYPE_HELLO_REQUEST);
    timer_start(timers, timer, now + interval_of(neighbor), on_hello_due);
    if (is_answering(neighbor) && !timer_is_running(&neighbor->silence) &&
        ++neighbor->unanswered >= neighbor->interface->settings->hello_misses)
        timer_start(timers, &neighbor->silence, now + interval_of(neighbor) / 2, on_silence);
}

void rsvp_hello_poll(struct rsvp_neighbor *neighbor, usec_t now)
{
    if (timer_is_running(&neighbor->hello))
        on_hello_due(&neighbor->hello, now);
}

/* We keep our own instance: were we to change it in turn, two like us would never stop. */
static void note_restart(struct rsvp_neighbor *neighbor, usec_t now)
{
    neighbor->row.restart_count++;
    neighbor->row.restart_wall = clock_wall();
    neighbor->row.has_epoch = neighbor->has_new_epoch;
    if (!rsvp_help_recover(neighbor, now)) {
        rsvp_hello_set_status(neighbor, NEIGHBOR_DOWN, "it has restarted, or lost us", now);
        rsvp_neighbor_lose(neighbor, now);
    }
    rsvp_outgoing_resend_all(neighbor, now);
}

/* What was stale when it fell silent in its recovery has the usual lifetime to come back. */
static void come_up(struct rsvp_neighbor *neighbor, usec_t now)
{
    struct rsvp_incoming *incoming;

    LIST_FOREACH (incoming, &neighbor->incoming, link)
        rsvp_incoming_prolong(incoming, now);
    rsvp_hello_set_status(neighbor, NEIGHBOR_UP, "Hellos come", now);
    rsvp_outgoing_resend_all(neighbor, now);
    rsvp_tell_links_changed(rsvp_router_of(neighbor), now);
}

/* Its request stands for ours. */
static void note_life(const struct rsvp_arrival *arrival)
{
    struct rsvp_neighbor *neighbor = arrival->neighbor;
    struct timer_queue *timers = rsvp_timers_of(neighbor);

    neighbor->unanswered = 0;
    timer_stop(timers, &neighbor->silence);
    if (arrival->message->is_hello_request)
        timer_start(timers, &neighbor->hello, arrival->now + interval_of(neighbor), on_hello_due);
    if (!is_answering(neighbor))
        come_up(neighbor, arrival->now);
}

static bool reflects_us(const struct rsvp_arrival *arrival)
{
    uint32_t instance = arrival->message->destination_instance;

    return !instance || instance == arrival->neighbor->own_instance;
}

static void take_restart_times(struct rsvp_neighbor_row *row, const struct rsvp_message *message)
{
    row->has_restart_times = message->parts & PART_RESTART;
    row->restart_time = message->restart_time;
    row->recovery_time = message->recovery_time;
}

/* False if it is too soon after the last break: the next Hello will say the same. */
static bool take_break(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;

    if (arrival->now < neighbor->settled_at)
        return false;
    neighbor->settled_at = arrival->now + LESSER(interval_of(neighbor), LONGEST_SETTLING);
    if (!message->source_instance) {
        lose_touch(neighbor, "its Hello has no instance", arrival->now);
    } else if (message->source_instance == neighbor->its_instance) {
        lose_touch(neighbor, "it answers with a wrong instance", arrival->now);
    } else {
        take_restart_times(&neighbor->row, message);
        neighbor->claims_reduction = message->flags & RSVP_REDUCTION_CAPABLE;
        rsvp_reduction_review(neighbor, arrival->now);
        note_restart(neighbor, arrival->now);
    }
    return true;
}

void rsvp_hello_receive(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;
    bool is_same = message->source_instance == neighbor->its_instance;
    bool is_broken = rsvp_neighbor_is_alive(neighbor) &&
                     (!is_same || (!message->is_hello_request && !reflects_us(arrival)));

    if (is_broken && !take_break(arrival)) {
        rsvp_count_drop(arrival);
        return;
    }
    neighbor->has_new_epoch = false;
    neighbor->hello_source = arrival->packet->destination;
    if (message->source_instance && !(is_broken && is_same)) {
        neighbor->its_instance = message->source_instance;
        take_restart_times(&neighbor->row, message);
    }
    if (message->is_hello_request)
        send_hello(neighbor, TYPE_HELLO_ACK);
    if (message->source_instance && reflects_us(arrival))
        note_life(arrival);
}

/* The first goes at once, so that a neighbour learns of our restart before anything else. */
void rsvp_hello_configure(struct rsvp_neighbor *neighbor, usec_t now)
{
    bool sends = neighbor->interface->settings->sends_hellos;

    if (!neighbor->own_instance)
        renew_instance(neighbor);
    if (neighbor->hello_source.family &&
        !rsvp_is_local(rsvp_router_of(neighbor), &neighbor->hello_source, 32))
        neighbor->hello_source = (struct ip_address){0};
    if (sends == (neighbor->row.status == NEIGHBOR_NO_HELLOS))
        rsvp_hello_set_status(neighbor, resting_status(neighbor), NULL, now);
    if (!sends || !rsvp_interface_is_usable(neighbor->interface))
        timer_stop(rsvp_timers_of(neighbor), &neighbor->hello);
    else if (!timer_is_running(&neighbor->hello) ||
             neighbor->hello.deadline > now + interval_of(neighbor))
        on_hello_due(&neighbor->hello, now);
}
