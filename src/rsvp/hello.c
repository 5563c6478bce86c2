/*
 * Hellos (RFC 3209 section 5), and the help that a restarting neighbour gets (RFC 3473 section 9).
 * One that never answers is never declared lost: it may not know Hellos at all.
 */
#include "base/log.h"
#include "rsvp/session.h"

#define HELLO_TTL 1
#define NO_LIMIT UINT32_MAX

static usec_t interval_of(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->settings->hello_interval * USEC_PER_MSEC;
}

bool rsvp_is_being_helped(const struct rsvp_neighbor *neighbor)
{
    return neighbor->row.status == NEIGHBOR_RESTARTING ||
           neighbor->row.status == NEIGHBOR_RECOVERING;
}

static void set_status(struct rsvp_neighbor *neighbor, enum rsvp_neighbor_status status,
                       const char *why, usec_t now)
{
    static const char *const words[] = {[NEIGHBOR_DOWN] = "down",
                                        [NEIGHBOR_UP] = "up",
                                        [NEIGHBOR_RESTARTING] = "restarting",
                                        [NEIGHBOR_RECOVERING] = "recovering"};

    if (status != neighbor->row.status && why)
        log_info("RSVP neighbour %s on %s is %s: %s", ip_address_text(&neighbor->row.address).text,
                 neighbor->row.interface, words[status], why);
    if (neighbor->row.status == NEIGHBOR_RESTARTING)
        rsvp_outgoing_resend_all(neighbor, now);
    neighbor->row.status = status;
    neighbor->row.help_until = 0;
    timer_stop(rsvp_timers_of(neighbor), &neighbor->help);
    rsvp_neighbor_review(neighbor, now);
}

static uint32_t milliseconds(uint32_t seconds)
{
    return seconds == NO_LIMIT ? NO_LIMIT : (uint32_t)LESSER(seconds * 1000ULL, NO_LIMIT - 1);
}

/* A recovery time says that forwarding was kept, which is news only just after our start. */
static void put_restart_times(struct buffer *out, const struct rsvp_router *router)
{
    const struct rsvp_settings *settings = router->settings;
    size_t start = rsvp_begin_object(out, CLASS_RESTART_CAP, TYPE_PLAIN);

    buffer_put_u32(out, settings->restarts_gracefully ? milliseconds(settings->restart_time) : 0);
    buffer_put_u32(out,
                   router->state->recovering_until ? milliseconds(settings->recovery_time) : 0);
    rsvp_end_object(out, start);
}

static void send_hello(struct rsvp_neighbor *neighbor, uint8_t type)
{
    const struct rsvp_router *router = rsvp_router_of(neighbor);
    bool is_awaited = type == TYPE_HELLO_REQUEST && neighbor->row.status == NEIGHBOR_RESTARTING;
    struct buffer objects = {0};
    size_t start = rsvp_begin_object(&objects, CLASS_HELLO, type);

    buffer_put_u32(&objects, neighbor->own_instance);
    buffer_put_u32(&objects, is_awaited ? 0 : neighbor->its_instance);
    rsvp_end_object(&objects, start);
    if (router->settings->restarts_gracefully || router->settings->helps)
        put_restart_times(&objects, router);
    rsvp_transmit(neighbor,
                  (struct rsvp_envelope){RSVP_HELLO, HELLO_TTL, .source = neighbor->hello_source},
                  &objects);
    buffer_free(&objects);
}

static void on_hello_due(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, hello);

    if (!neighbor->last_request || now - neighbor->last_request >= interval_of(neighbor))
        send_hello(neighbor, TYPE_HELLO_REQUEST);
    timer_start(rsvp_timers_of(neighbor), timer, now + interval_of(neighbor), on_hello_due);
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

    timer_stop(rsvp_timers_of(neighbor), &neighbor->silence);
    neighbor->its_instance = 0;
    neighbor->last_request = 0;
    renew_instance(neighbor);
    set_status(neighbor, status, status == NEIGHBOR_DOWN ? why : NULL, now);
    rsvp_neighbor_lose(neighbor, now);
}

static void end_recovery(struct rsvp_neighbor *neighbor, usec_t now)
{
    rsvp_neighbor_drop_stale(neighbor, now);
    set_status(neighbor, NEIGHBOR_UP, "its recovery time is over", now);
}

static void on_help_over(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, help);

    if (neighbor->row.status == NEIGHBOR_RESTARTING)
        rsvp_hello_fail(neighbor, "it did not come back in time", now);
    else
        end_recovery(neighbor, now);
    rsvp_settle(rsvp_router_of(neighbor), now);
}

/* How long we help: what it asks for, in milliseconds, up to our limit. 0 if we do not. */
static usec_t help_time(const struct rsvp_neighbor *neighbor, uint32_t asked, uint32_t limit)
{
    usec_t wanted = asked == NO_LIMIT ? USEC_NEVER : asked * USEC_PER_MSEC;

    return rsvp_router_of(neighbor)->settings->helps && neighbor->row.has_restart_times
               ? LESSER(wanted, limit * USEC_PER_SEC)
               : 0;
}

static void help(struct rsvp_neighbor *neighbor, enum rsvp_neighbor_status status, usec_t time,
                 const char *why, usec_t now)
{
    set_status(neighbor, status, why, now);
    neighbor->row.help_until = now + time;
    timer_start(rsvp_timers_of(neighbor), &neighbor->help, now + time, on_help_over);
}

static void on_silence(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, silence);
    struct rsvp_router *router = rsvp_router_of(neighbor);
    usec_t time =
        help_time(neighbor, neighbor->row.restart_time, router->settings->help_restart_time);

    if (time)
        help(neighbor, NEIGHBOR_RESTARTING, time, "its Hellos have stopped", now);
    else
        rsvp_hello_fail(neighbor, "its Hellos have stopped", now);
    rsvp_settle(router, now);
}

static void await_hellos(struct rsvp_neighbor *neighbor, usec_t now)
{
    usec_t misses = neighbor->interface->settings->hello_misses;

    timer_start(rsvp_timers_of(neighbor), &neighbor->silence,
                now + interval_of(neighbor) * (2 * misses + 1) / 2, on_silence);
}

/* It gets no Resv for a sender until it has sent that Path again, and each Path has its old label.
 */
static void begin_recovery(struct rsvp_neighbor *neighbor, usec_t now)
{
    struct rsvp_incoming *incoming;
    struct rsvp_outgoing *outgoing;

    LIST_FOREACH (incoming, &neighbor->incoming, link)
        rsvp_incoming_mark_stale(incoming);
    for (struct rsvp_outgoing *next = LIST_FIRST(&neighbor->outgoing); (outgoing = next);) {
        next = LIST_NEXT(outgoing, link);
        if (outgoing->envelope.type == RSVP_RESV)
            rsvp_withdraw(outgoing, now);
        else if (outgoing->envelope.type == RSVP_PATH)
            rsvp_onward_remind(CONTAINER_OF(outgoing, struct rsvp_path, onward), now);
    }
}

/* We keep our own instance: were we to change it in turn, two like us would never stop. */
static void note_restart(struct rsvp_neighbor *neighbor, usec_t now)
{
    usec_t time = help_time(neighbor, neighbor->row.recovery_time,
                            rsvp_router_of(neighbor)->settings->help_recovery_time);

    neighbor->row.restart_count++;
    neighbor->row.restart_wall = clock_wall();
    neighbor->row.has_epoch = false;
    if (time) {
        help(neighbor, NEIGHBOR_RECOVERING, time, "it has restarted", now);
        begin_recovery(neighbor, now);
        await_hellos(neighbor, now);
    } else {
        timer_stop(rsvp_timers_of(neighbor), &neighbor->silence);
        set_status(neighbor, NEIGHBOR_DOWN, "it has restarted, or lost us", now);
        rsvp_neighbor_lose(neighbor, now);
    }
    rsvp_outgoing_resend_all(neighbor, now);
}

static void note_life(struct rsvp_neighbor *neighbor, usec_t now)
{
    await_hellos(neighbor, now);
    if (neighbor->row.status == NEIGHBOR_UP || neighbor->row.status == NEIGHBOR_RECOVERING)
        return;

    /* Whatever was stale when it fell silent in its recovery has the usual lifetime to come back.
     */
    struct rsvp_incoming *incoming;
    LIST_FOREACH (incoming, &neighbor->incoming, link)
        rsvp_incoming_prolong(incoming, now);
    set_status(neighbor, NEIGHBOR_UP, "Hellos come", now);
    rsvp_outgoing_resend_all(neighbor, now);
    rsvp_tell_links_changed(rsvp_router_of(neighbor), now);
}

void rsvp_hello_receive(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;
    bool was_up = neighbor->row.status != NEIGHBOR_DOWN;

    if (!message->source_instance) {
        if (was_up)
            rsvp_hello_fail(neighbor, "its Hello has no instance", arrival->now);
        return;
    }
    neighbor->row.has_restart_times = message->parts & PART_RESTART;
    neighbor->row.restart_time = message->restart_time;
    neighbor->row.recovery_time = message->recovery_time;
    if (was_up && neighbor->its_instance != message->source_instance) {
        neighbor->claims_reduction = message->flags & RSVP_REDUCTION_CAPABLE;
        rsvp_reduction_review(neighbor, arrival->now);
        note_restart(neighbor, arrival->now);
    }
    neighbor->its_instance = message->source_instance;
    neighbor->hello_source = arrival->packet->destination;
    if (message->is_hello_request) {
        neighbor->last_request = arrival->now;
        send_hello(neighbor, TYPE_HELLO_ACK);
    }
    if (!message->destination_instance || message->destination_instance == neighbor->own_instance)
        note_life(neighbor, arrival->now);
}

/* The first goes at once, so that a neighbour learns of our restart before anything else. */
void rsvp_hello_configure(struct rsvp_neighbor *neighbor, usec_t now)
{
    struct timer_queue *timers = rsvp_timers_of(neighbor);
    bool sends = neighbor->interface->settings->sends_hellos;

    if (!neighbor->own_instance)
        renew_instance(neighbor);
    neighbor->hello_source = (struct ip_address){0};
    if (sends == (neighbor->row.status == NEIGHBOR_NO_HELLOS)) {
        timer_stop(timers, &neighbor->silence);
        set_status(neighbor, resting_status(neighbor), NULL, now);
        rsvp_outgoing_resend_all(neighbor, now);
    }
    if (!sends || !rsvp_interface_is_usable(neighbor->interface)) {
        timer_stop(timers, &neighbor->hello);
    } else if (!timer_is_running(&neighbor->hello) ||
               neighbor->hello.deadline > now + interval_of(neighbor)) {
        on_hello_due(&neighbor->hello, now);
    }

    /* The silence was measured by the old interval, and the next Hello goes by the new. */
    if (timer_is_running(&neighbor->silence) && neighbor->silence_interval != interval_of(neighbor))
        await_hellos(neighbor, now);
    neighbor->silence_interval = interval_of(neighbor);
}
