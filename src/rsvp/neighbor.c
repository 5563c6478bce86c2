/* Neighbours: who they are, how long they are remembered, and what goes with them. */
#include <stdlib.h>

#include "rsvp/session.h"

struct rsvp_neighbor *rsvp_neighbor_find(const struct rsvp_router *router,
                                         const struct ip_address *address)
{
    return sorted_find(&router->state->neighbors, sorted_compare_address, address);
}

struct ip_address rsvp_own_address(const struct rsvp_neighbor *neighbor)
{
    return rsvp_interface_address(neighbor->interface, &neighbor->row.address);
}

static bool has_state(const struct rsvp_neighbor *neighbor)
{
    return !LIST_EMPTY(&neighbor->incoming) || !LIST_EMPTY(&neighbor->outgoing);
}

bool rsvp_neighbor_is_alive(const struct rsvp_neighbor *neighbor)
{
    return neighbor->row.status == NEIGHBOR_UP || rsvp_is_being_helped(neighbor);
}

static void on_expiry(struct timer *timer, usec_t now)
{
    (void)now;
    rsvp_neighbor_free(CONTAINER_OF(timer, struct rsvp_neighbor, expiry));
}

/* To forget it sooner than its sequence numbers would let its old messages in again. */
void rsvp_neighbor_review(struct rsvp_neighbor *neighbor, usec_t now)
{
    usec_t seconds = neighbor->settings ? neighbor->settings->expiry_time : RSVP_NEIGHBOR_EXPIRY;

    if (has_state(neighbor) || rsvp_neighbor_is_alive(neighbor) || neighbor->is_sought) {
        neighbor->row.expires_at = 0;
        timer_stop(rsvp_timers_of(neighbor), &neighbor->expiry);
        return;
    }
    if (!neighbor->row.expires_at)
        neighbor->idle_since = now;

    usec_t last_association = rsvp_integrity_end(neighbor);
    neighbor->row.expires_at =
        GREATER(neighbor->idle_since + seconds * USEC_PER_SEC, last_association);
    timer_start(rsvp_timers_of(neighbor), &neighbor->expiry, neighbor->row.expires_at, on_expiry);
}

static void take_settings(struct rsvp_neighbor *neighbor, usec_t now)
{
    const struct rsvp_settings *settings = rsvp_router_of(neighbor)->settings;

    neighbor->settings =
        settings->neighbor_count
            ? bsearch(&neighbor->row.address, settings->neighbors, settings->neighbor_count,
                      sizeof *settings->neighbors, sorted_compare_address)
            : NULL;
    rsvp_reduction_review(neighbor, now);
    rsvp_hello_configure(neighbor, now);
    rsvp_help_review(neighbor, now);
    rsvp_neighbor_review(neighbor, now);
}

static bool is_in_use(const struct rsvp_neighbor *neighbor)
{
    return has_state(neighbor) || rsvp_neighbor_is_alive(neighbor) ||
           neighbor == rsvp_router_of(neighbor)->speaker ||
           (neighbor->is_sought && rsvp_interface_is_usable(neighbor->interface));
}

/* Or one message from each of many addresses would keep the real neighbours out. */
static bool make_room(struct rsvp_interface *interface, usec_t now)
{
    struct rsvp_neighbor *oldest = NULL;
    struct rsvp_neighbor *neighbor;

    if (interface->neighbor_count < RSVP_NEIGHBOR_LIMIT)
        return true;
    LIST_FOREACH (neighbor, &interface->neighbors, link)
        if (neighbor->row.expires_at && !is_in_use(neighbor) &&
            rsvp_integrity_end(neighbor) <= now &&
            (!oldest || neighbor->idle_since <= oldest->idle_since))
            oldest = neighbor;
    if (oldest)
        rsvp_neighbor_free(oldest);
    return oldest;
}

/* Its sequence numbers move with it, or its messages could be replayed on each link in turn. */
struct rsvp_neighbor *rsvp_neighbor_on(struct rsvp_interface *interface,
                                       const struct ip_address *address, usec_t now)
{
    struct rsvp_neighbor *old = rsvp_neighbor_find(interface->router, address);

    if (old && old->interface == interface)
        return old;
    if ((old && is_in_use(old)) || !make_room(interface, now))
        return NULL;

    struct rsvp_neighbor *neighbor = xcalloc(1, sizeof *neighbor);
    neighbor->row.address = *address;
    if (old) {
        neighbor->associations = old->associations;
        old->associations = (struct sorted){0};
        rsvp_neighbor_free(old);
    }
    memcpy(neighbor->row.interface, interface->row.name, sizeof interface->row.name);
    neighbor->interface = interface;
    TAILQ_INIT(&neighbor->queue);
    TAILQ_INIT(&neighbor->express);
    LIST_INSERT_HEAD(&interface->neighbors, neighbor, link);
    interface->neighbor_count++;
    sorted_insert(&interface->router->state->neighbors, sorted_compare_address,
                  &neighbor->row.address, neighbor);
    take_settings(neighbor, now);
    return neighbor;
}

static void seek(struct rsvp_interface *interface, const struct ip_address *address, usec_t now)
{
    struct rsvp_neighbor *neighbor =
        interface && interface->row.runs_rsvp ? rsvp_neighbor_on(interface, address, now) : NULL;

    if (neighbor) {
        neighbor->is_sought = true;
        rsvp_neighbor_review(neighbor, now);
    }
}

static void seek_far_ends(struct rsvp_interface *interface, usec_t now)
{
    for (size_t i = 0; i < interface->link.address_count; i++) {
        const struct rsvp_link_address *near = &interface->link.addresses[i];
        struct ip_address far = near->subnet.length == 32 ? near->subnet.address : near->own;

        far.octets[3] ^= near->subnet.length == 30 ? 3 : near->subnet.length == 31;
        if (ip_address_compare(&far, &near->own) != 0)
            seek(interface, &far, now);
    }
}

void rsvp_neighbors_configure(struct rsvp_router *router, usec_t now)
{
    const struct rsvp_state *state = router->state;

    for (size_t i = 0; i < state->neighbors.count; i++) {
        struct rsvp_neighbor *neighbor = state->neighbors.items[i];
        neighbor->is_sought = false;
        take_settings(neighbor, now);
    }
    for (size_t i = 0; router->settings && i < router->settings->neighbor_count; i++) {
        const struct rsvp_neighbor_settings *settings = &router->settings->neighbors[i];
        seek((struct rsvp_interface *)rsvp_state_interface(state, settings->interface),
             &settings->address, now);
    }
    for (size_t i = 0; i < state->interfaces.count; i++) {
        struct rsvp_interface *interface = state->interfaces.items[i];
        if (interface->settings->sends_hellos && interface->settings->hellos_without_state)
            seek_far_ends(interface, now);
    }
}

struct sorted rsvp_neighbor_onward_paths(const struct rsvp_neighbor *neighbor)
{
    struct sorted paths = {0};
    struct rsvp_outgoing *outgoing;

    LIST_FOREACH (outgoing, &neighbor->outgoing, link)
        if (outgoing->envelope.type == RSVP_PATH)
            sorted_append(&paths, CONTAINER_OF(outgoing, struct rsvp_path, onward));
    return paths;
}

void rsvp_neighbor_lose(struct rsvp_neighbor *neighbor, usec_t now)
{
    while (!LIST_EMPTY(&neighbor->incoming)) {
        struct rsvp_incoming *incoming = LIST_FIRST(&neighbor->incoming);
        incoming->lapse(incoming, now);
    }

    struct sorted paths = rsvp_neighbor_onward_paths(neighbor);
    for (size_t i = 0; i < paths.count; i++)
        rsvp_path_fail(paths.items[i], FAULT_NO_ROUTE, rsvp_own_address(neighbor), now);
    sorted_free(&paths, NULL);
}

/* To end a path ends its reservation, which may be the next: so they get a list of their own. */
void rsvp_neighbor_drop_stale(struct rsvp_neighbor *neighbor, usec_t now)
{
    LIST_HEAD(, rsvp_incoming) stale = LIST_HEAD_INITIALIZER(stale);
    struct rsvp_incoming *incoming;

    for (struct rsvp_incoming *next = LIST_FIRST(&neighbor->incoming); (incoming = next);) {
        next = LIST_NEXT(incoming, link);
        if (incoming->is_stale) {
            LIST_REMOVE(incoming, link);
            LIST_INSERT_HEAD(&stale, incoming, link);
        }
    }
    while ((incoming = LIST_FIRST(&stale)))
        incoming->lapse(incoming, now);
}

void rsvp_neighbor_free(struct rsvp_neighbor *neighbor)
{
    struct rsvp_router *router = rsvp_router_of(neighbor);
    struct timer *timers[] = {&neighbor->expiry,  &neighbor->flush,   &neighbor->ack_hold,
                              &neighbor->summary, &neighbor->hello,   &neighbor->silence,
                              &neighbor->help,    &neighbor->catch_up};

    rsvp_outgoing_empty(neighbor, false, 0);
    rsvp_integrity_forget(neighbor);
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        timer_stop(router->timers, timers[i]);
    sorted_remove(&router->state->neighbors, sorted_compare_address, &neighbor->row.address,
                  neighbor);
    LIST_REMOVE(neighbor, link);
    neighbor->interface->neighbor_count--;
    ordered_free(&neighbor->incoming_by_id, NULL);
    ordered_free(&neighbor->outgoing_by_id, NULL);
    buffer_free(&neighbor->acks);
    free(neighbor);
}
