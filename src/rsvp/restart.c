/* Graceful restart (RFC 3473 section 9): our own recovery, and help for a neighbour's. */
#include "rsvp/session.h"

#define NO_LIMIT UINT32_MAX
#define LONGEST_WAIT_FOR_LABELS USEC_PER_SEC

static void end_own_recovery(struct timer *timer, usec_t now)
{
    struct rsvp_router *router = CONTAINER_OF(timer, struct rsvp_router, recovery);

    timer_stop(router->timers, timer);
    router->state->recovering_until = 0;
    if (router->client)
        router->client->recovery_ended(router->client, now);
}

void rsvp_recovery_review(struct rsvp_router *router, usec_t now)
{
    const struct rsvp_settings *settings = router->settings;
    bool recovers =
        router->state->is_running && settings->restarts_gracefully && settings->recovery_time;

    if (!router->has_run)
        router->recovery_start = now;
    if (recovers && (!router->has_run || router->state->recovering_until)) {
        router->state->recovering_until =
            router->recovery_start + settings->recovery_time * USEC_PER_SEC;
        timer_start(router->timers, &router->recovery, router->state->recovering_until,
                    end_own_recovery);
    } else if (router->state->recovering_until) {
        end_own_recovery(&router->recovery, now);
    }
    router->has_run = true;
}

/*
 * After a quick restart, a refresh may cross our first Hello. Its sender is about to send it again
 * with the old label, and must not be given a new one first.
 */
void rsvp_recovery_receive(const struct rsvp_arrival *arrival)
{
    struct rsvp_neighbor *neighbor = arrival->neighbor;
    usec_t interval = arrival->interface->settings->hello_interval * USEC_PER_MSEC;

    if (!arrival->router->state->recovering_until || neighbor->row.status != NEIGHBOR_DOWN ||
        neighbor->was_waited_for || arrival->message->type != RSVP_PATH ||
        arrival->message->parts & PART_RECOVERY_LABEL)
        return;
    neighbor->was_waited_for = true;
    rsvp_outgoing_hold(neighbor, arrival->now + LESSER(interval, LONGEST_WAIT_FOR_LABELS));
}

static uint32_t milliseconds(uint32_t seconds)
{
    return seconds == NO_LIMIT ? NO_LIMIT : (uint32_t)LESSER(seconds * 1000ULL, NO_LIMIT - 1);
}

/* A recovery time says that forwarding was kept, which is true only just after our start. */
void rsvp_put_restart_times(struct buffer *out, const struct rsvp_neighbor *neighbor)
{
    const struct rsvp_router *router = rsvp_router_of(neighbor);
    const struct rsvp_settings *settings = router->settings;
    bool has_kept = router->state->recovering_until && !neighbor->is_given_up;

    if (!settings->restarts_gracefully && !settings->helps)
        return;

    size_t start = rsvp_begin_object(out, CLASS_RESTART_CAP, TYPE_PLAIN);
    buffer_put_u32(out, settings->restarts_gracefully ? milliseconds(settings->restart_time) : 0);
    buffer_put_u32(out, has_kept ? milliseconds(settings->recovery_time) : 0);
    rsvp_end_object(out, start);
}

bool rsvp_is_being_helped(const struct rsvp_neighbor *neighbor)
{
    return neighbor->row.status == NEIGHBOR_RESTARTING ||
           neighbor->row.status == NEIGHBOR_RECOVERING;
}

static void on_help_over(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, help);

    if (neighbor->row.status == NEIGHBOR_RESTARTING) {
        rsvp_hello_fail(neighbor, "it did not come back in time", now);
    } else {
        rsvp_neighbor_drop_stale(neighbor, now);
        rsvp_hello_set_status(neighbor, NEIGHBOR_UP, "its recovery time is over", now);
    }
    rsvp_settle(rsvp_router_of(neighbor), now);
}

/* What it asked for, up to our limit. 0 if we do not help. */
static usec_t help_time(const struct rsvp_neighbor *neighbor, enum rsvp_neighbor_status status)
{
    const struct rsvp_settings *settings = rsvp_router_of(neighbor)->settings;
    uint32_t limit =
        status == NEIGHBOR_RESTARTING ? settings->help_restart_time : settings->help_recovery_time;
    usec_t wanted =
        neighbor->help_asked == NO_LIMIT ? USEC_NEVER : neighbor->help_asked * USEC_PER_MSEC;

    return settings->helps ? LESSER(wanted, limit * USEC_PER_SEC) : 0;
}

void rsvp_help_review(struct rsvp_neighbor *neighbor, usec_t now)
{
    if (!rsvp_is_being_helped(neighbor))
        return;

    usec_t end = neighbor->help_start + help_time(neighbor, neighbor->row.status);
    neighbor->row.help_until = GREATER(end, now);
    timer_start(rsvp_timers_of(neighbor), &neighbor->help, neighbor->row.help_until, on_help_over);
}

static bool help(struct rsvp_neighbor *neighbor, enum rsvp_neighbor_status status, uint32_t asked,
                 const char *why, usec_t now)
{
    neighbor->help_asked = asked;
    if (!help_time(neighbor, status))
        return false;
    rsvp_hello_set_status(neighbor, status, why, now);
    neighbor->help_start = now;
    rsvp_help_review(neighbor, now);
    return true;
}

bool rsvp_help_restart(struct rsvp_neighbor *neighbor, const char *why, usec_t now)
{
    return help(neighbor, NEIGHBOR_RESTARTING, neighbor->row.restart_time, why, now);
}

/* Its Hello may have been lost, and so come after some of what it has sent since it restarted. */
static bool is_from_new_life(const struct rsvp_incoming *incoming)
{
    const struct rsvp_neighbor *neighbor = incoming->neighbor;

    return neighbor->has_new_epoch && incoming->has_id && incoming->id.epoch == neighbor->row.epoch;
}

/* Settling brings back the Resv of a sender that is not stale. */
static void withhold_resv(struct rsvp_outgoing *outgoing, usec_t now)
{
    rsvp_session_touch(CONTAINER_OF(outgoing, struct rsvp_path, answer)->session, now);
    rsvp_withdraw(outgoing, now);
}

/* It gets no Resv until it has sent that Path again, and each Path has its old label. */
bool rsvp_help_recover(struct rsvp_neighbor *neighbor, usec_t now)
{
    struct rsvp_incoming *incoming;
    struct rsvp_outgoing *outgoing;

    if (!help(neighbor, NEIGHBOR_RECOVERING, neighbor->row.recovery_time, "it has restarted", now))
        return false;
    LIST_FOREACH (incoming, &neighbor->incoming, link)
        if (!is_from_new_life(incoming))
            rsvp_incoming_mark_stale(incoming);
    for (struct rsvp_outgoing *next = LIST_FIRST(&neighbor->outgoing); (outgoing = next);) {
        next = LIST_NEXT(outgoing, link);
        if (outgoing->envelope.type == RSVP_RESV)
            withhold_resv(outgoing, now);
        else if (outgoing->envelope.type == RSVP_PATH)
            rsvp_onward_remind(CONTAINER_OF(outgoing, struct rsvp_path, onward), now);
    }
    return true;
}
