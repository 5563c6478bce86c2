/* The router as a whole: its life, its settings, and what the operator may clear. */
#include <stdlib.h>

#include "rsvp/session.h"

/* SplitMix64. */
uint64_t rsvp_random(struct rsvp_router *router)
{
    uint64_t value = router->random += 0x9e3779b97f4a7c15;

    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
    value = (value ^ value >> 27) * 0x94d049bb133111eb;
    return value ^ value >> 31;
}

usec_t rsvp_jitter(struct rsvp_router *router, usec_t period)
{
    return period / 2 + (usec_t)(rsvp_random(router) % (uint64_t)period);
}

bool rsvp_is_local(struct rsvp_router *router, const struct ip_address *address, unsigned length)
{
    struct ip_prefix prefix = {*address, (uint8_t)length};

    return ip_prefix_contains(&prefix, &router->settings->router_id) ||
           router->transport->is_local(router->transport, &prefix);
}

void rsvp_tell_links_changed(struct rsvp_router *router, usec_t now)
{
    if (router->client)
        router->client->links_changed(router->client, now);
}

bool rsvp_bytes_equal(struct rsvp_bytes bytes, const struct buffer *content)
{
    return bytes.length == content->length &&
           (!bytes.length || memcmp(bytes.at, content->data, bytes.length) == 0);
}

bool rsvp_bytes_set(struct rsvp_bytes *bytes, const struct buffer *content)
{
    if (rsvp_bytes_equal(*bytes, content))
        return false;
    free(bytes->at);
    *bytes = (struct rsvp_bytes){xmemdup(content->data, content->length), content->length};
    return true;
}

/* RFC 2747 section 3.2: by the clock, so that they go on rising after a restart. */
static uint64_t first_sequence(void)
{
    usec_t wall = clock_wall();

    return (uint64_t)(wall / USEC_PER_SEC) << 32 | (uint64_t)(wall % USEC_PER_SEC) << 12;
}

struct rsvp_router *rsvp_router_new(struct model *model, struct timer_queue *timers,
                                    struct rsvp_transport *transport, uint64_t seed)
{
    struct rsvp_router *router = xcalloc(1, sizeof *router);

    router->state = &model->rsvp;
    router->state->statistics.discontinuity_wall = clock_wall();
    router->timers = timers;
    router->transport = transport;
    router->random = seed;
    router->epoch = rsvp_random(router) & 0xffffff;
    router->sequence = router->first_sequence = first_sequence();
    TAILQ_INIT(&router->unsettled);
    transport->router = router;
    return router;
}

void rsvp_router_set_client(struct rsvp_router *router, struct rsvp_client *client)
{
    router->client = client;
}

static void touch_session(struct rsvp_path *path, usec_t now)
{
    rsvp_session_touch(path->session, now);
}

/* Every message is written again, and only those that come out differently are sent. */
static void follow_change(struct rsvp_router *router, bool is_reconfigured, usec_t now)
{
    bool have_links_changed = rsvp_interfaces_refresh(router, now) || is_reconfigured;

    if (have_links_changed)
        rsvp_neighbors_configure(router, now);
    rsvp_each_path(router, rsvp_path_reroute, now);
    if (have_links_changed)
        rsvp_each_path(router, touch_session, now);
    rsvp_settle(router, now);
    if (have_links_changed)
        rsvp_tell_links_changed(router, now);
}

void rsvp_network_changed(struct rsvp_router *router, usec_t now)
{
    if (!router->is_shut_down)
        follow_change(router, false, now);
}

void rsvp_router_configure(struct rsvp_router *router, struct rsvp_settings *settings, usec_t now)
{
    struct rsvp_settings *old = router->settings;
    bool runs = settings && settings->is_enabled;

    if (router->is_shut_down)
        return;
    if (!runs)
        rsvp_each_path(router, rsvp_path_abandon, now);
    rsvp_interfaces_retire(router, settings, now);
    rsvp_settle(router, now);

    router->settings = rsvp_settings_retain(settings);
    router->state->is_running = runs;
    rsvp_recovery_review(router, now);
    if (runs)
        rsvp_labels_configure(router);
    rsvp_interfaces_configure(router);
    follow_change(router, true, now);
    rsvp_settings_release(old);
}

void rsvp_router_shut_down(struct rsvp_router *router, usec_t now)
{
    router->is_shut_down = true;
    if (router->state->is_running && router->settings->restarts_gracefully) {
        router->is_silent = true;
        router->client = NULL;
        return;
    }
    rsvp_each_path(router, rsvp_path_abandon, now);
    rsvp_settle(router, now);
}

bool rsvp_router_is_busy(const struct rsvp_router *router)
{
    for (size_t i = 0; !router->is_silent && i < router->state->neighbors.count; i++) {
        const struct rsvp_neighbor *neighbor = router->state->neighbors.items[i];
        if (!(TAILQ_EMPTY(&neighbor->queue) && TAILQ_EMPTY(&neighbor->express)) &&
            neighbor->row.status != NEIGHBOR_RESTARTING)
            return true;
    }
    return false;
}

void rsvp_router_free(struct rsvp_router *router)
{
    if (!router)
        return;

    struct rsvp_state *state = router->state;
    router->client = NULL;
    rsvp_each_path(router, rsvp_path_free, 0);
    rsvp_settle(router, 0);
    while (state->neighbors.count)
        rsvp_neighbor_free(state->neighbors.items[state->neighbors.count - 1]);
    sorted_free(&state->interfaces, free);
    ordered_free(&state->sessions, NULL);
    *state = (struct rsvp_state){0};
    timer_stop(router->timers, &router->recovery);
    rsvp_labels_free(&router->labels);
    rsvp_settings_release(router->settings);
    router->transport->router = NULL;
    free(router);
}

/* No error is sent: the next refresh from upstream sets it up again. */
static void clear_path(struct rsvp_path *path, usec_t now)
{
    rsvp_answer_tear(path, now);
    rsvp_path_remove(path, now);
}

bool rsvp_clear_session(struct rsvp_router *router, const struct rsvp_session_id *id, usec_t now)
{
    struct rsvp_session *session = id ? rsvp_session_find(router, id) : NULL;

    if (!id)
        rsvp_each_path(router, clear_path, now);
    for (size_t i = session ? session->row.paths.count : 0; i--;)
        clear_path(rsvp_path_at(session, i), now);
    rsvp_settle(router, now);
    return !id || session;
}

bool rsvp_clear_neighbor(struct rsvp_router *router, const struct ip_address *address, usec_t now)
{
    bool is_found = !address;

    for (size_t i = 0; i < router->state->neighbors.count; i++) {
        struct rsvp_neighbor *neighbor = router->state->neighbors.items[i];
        if (address && ip_address_compare(address, &neighbor->row.address) != 0)
            continue;
        rsvp_hello_fail(neighbor, "it was cleared", now);
        rsvp_hello_poll(neighbor, now);
        is_found = true;
    }
    rsvp_settle(router, now);
    return is_found;
}

bool rsvp_clear_authentication(struct rsvp_router *router, const char *interface)
{
    const struct interface_row *row =
        interface ? rsvp_state_interface(router->state, interface) : NULL;

    for (size_t i = 0; i < router->state->neighbors.count; i++) {
        struct rsvp_neighbor *neighbor = router->state->neighbors.items[i];
        if (!interface || &neighbor->interface->row == row)
            rsvp_integrity_forget(neighbor);
    }
    return !interface || (row && row->runs_rsvp);
}
