/*
 * What a search leaves out beyond its constraints: the links that LSPs have failed at, since no
 * IGP takes them out of the topology, and the route of the path that a secondary one protects.
 */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

#define AVOIDANCE_TIME (60 * USEC_PER_SEC)

static bool is_same_address(const struct ip_address *a, const struct ip_address *b)
{
    return ip_address_compare(a, b) == 0;
}

static const struct interface_row *own_interface(const struct tunnel *tunnel,
                                                 const struct ip_address *address)
{
    const struct sorted *interfaces = &tunnel->manager->model->rsvp.interfaces;

    for (size_t i = 0; address->family && i < interfaces->count; i++) {
        const struct interface_row *interface = interfaces->items[i];
        if (is_same_address(&interface->address, address))
            return interface;
    }
    return NULL;
}

static bool is_this_router(const struct tunnel *tunnel, const struct ip_address *address)
{
    struct ip_address source = tunnel_source(tunnel);

    return !address->family || is_same_address(address, &source) ||
           is_same_address(address, &tunnel->manager->settings->router_id) ||
           own_interface(tunnel, address);
}

/* The link that leaves the node that complains, or the last if that is the egress. */
static const struct leg *leg_after(const struct tunnel *tunnel, const struct legs *legs,
                                   const struct ip_address *node)
{
    const struct topology *topology = tunnel->manager->topology;

    if (legs->count && is_this_router(tunnel, node))
        return legs->items;
    for (size_t i = 0; i < legs->count; i++) {
        const struct leg *leg = &legs->items[i];
        if (leg->link ? leg->link->to == topology_node_at(topology, node)
                      : is_same_address(&leg->far_node, node))
            return i + 1 < legs->count ? leg + 1 : leg;
    }
    return NULL;
}

/* An address that the route does not show is taken for the near end of the link. */
static bool find_culprit(const struct instance *instance, const struct rsvp_error *error,
                         struct path_place *place)
{
    struct legs legs = legs_of(instance->path->tunnel, &instance->plan->route);
    const struct leg *leg = leg_after(instance->path->tunnel, &legs, &error->node);
    bool is_of_node = error->code == ERROR_NOTIFY && error->value == NOTIFY_NODE_MAINTENANCE;
    bool is_found = leg && !is_of_node ? leg->has_place : error->node.family != IP_UNKNOWN;

    *place = leg && !is_of_node ? leg->place
                                : place_of_hop(&(struct hop){.address = error->node},
                                               is_of_node ? PLACE_NODE : PLACE_LINK);
    free(legs.items);
    return is_found;
}

static bool is_same_place(const struct path_place *a, const struct path_place *b)
{
    return a->kind == b->kind && a->number == b->number &&
           is_same_address(&a->prefix.address, &b->prefix.address);
}

static void forget(struct tunnel_path *path, size_t at)
{
    memmove(path->avoidances + at, path->avoidances + at + 1,
            (--path->avoidance_count - at) * sizeof *path->avoidances);
}

/* What it heard from another path may have come too late for the route that has now failed. */
static bool remember(struct tunnel_path *path, struct avoidance avoidance)
{
    bool is_news = true;

    for (size_t i = path->avoidance_count; i--;)
        if (is_same_place(&path->avoidances[i].place, &avoidance.place)) {
            is_news = path->avoidances[i].is_hearsay;
            avoidance.is_hearsay &= is_news;
            forget(path, i);
        }
    if (path->avoidance_count == TE_AVOIDANCE_LIMIT)
        forget(path, 0);
    path->avoidances = xrealloc(path->avoidances, path->avoidance_count + 1, sizeof avoidance);
    path->avoidances[path->avoidance_count++] = avoidance;
    return is_news;
}

/* A path that was computed ahead of need is computed again if it has the link too. */
static void drop_plan_through(struct tunnel_path *path, const struct path_place *place)
{
    if (!path->plan || path->plan->ordered || path->plan->has_been_up ||
        path->instances[STAGE_NEXT] || path->up_since || tunnel_path_obeys(path))
        return;

    struct legs legs = legs_of(path->tunnel, &path->plan->route);
    for (size_t i = 0; i < legs.count; i++)
        if (is_same_place(&legs.items[i].place, place))
            plan_replace(path->tunnel->manager, &path->plan, NULL);
    free(legs.items);
}

bool avoidance_learn(const struct instance *instance, const struct rsvp_error *error, usec_t now)
{
    struct tunnel *tunnel = instance->path->tunnel;
    struct avoidance avoidance = {.reporter = error->node, .learned_at = now};
    bool is_news = false;

    if (!tunnel->manager->model->rsvp.is_running ||
        !find_culprit(instance, error, &avoidance.place))
        return false;
    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct tunnel_path *path = tunnel->paths[i];
        if (!tunnel_path_is_signalled(path))
            continue;
        avoidance_forget_before(path, now - AVOIDANCE_TIME);
        avoidance.is_hearsay = path != instance->path;
        if (path == instance->path) {
            is_news = remember(path, avoidance);
        } else if (path->settings->method != METHOD_EXPLICIT) {
            remember(path, avoidance);
            drop_plan_through(path, &avoidance.place);
        }
    }
    return is_news;
}

bool avoidance_forget_before(struct tunnel_path *path, usec_t moment)
{
    size_t count = path->avoidance_count;

    while (path->avoidance_count && path->avoidances[0].learned_at < moment)
        forget(path, 0);
    return path->avoidance_count != count;
}

bool avoidance_forget_own_links(struct tunnel_path *path)
{
    size_t count = path->avoidance_count;

    for (size_t i = count; i--;) {
        const struct avoidance *avoidance = &path->avoidances[i];
        const struct interface_row *interface = own_interface(path->tunnel, &avoidance->reporter);
        if (interface && interface->is_up)
            forget(path, i);
    }
    return path->avoidance_count != count;
}

static void add_place(struct path_places *excluded, struct path_place place, bool is_wish)
{
    place.best_effort = is_wish;
    path_places_add(excluded, place);
}

static void add_srlgs(struct path_places *excluded, const struct leg *leg, bool is_wish)
{
    struct path_place place = leg->place;

    for (size_t i = 0; leg->link && i < leg->link->srlg_count; i++)
        add_place(excluded, (struct path_place){.kind = PLACE_SRLG, .number = leg->link->srlgs[i]},
                  is_wish);
    place.kind = PLACE_LINK_SRLGS;
    if (!leg->link && leg->place.kind == PLACE_LINK)
        add_place(excluded, place, is_wish);
}

static void add_route(struct tunnel *tunnel, const struct route *route, unsigned diversity,
                      bool is_wish, struct path_places *excluded)
{
    struct legs legs = legs_of(tunnel, route);

    for (size_t i = 0; i < legs.count; i++) {
        const struct leg *leg = &legs.items[i];
        if (leg->has_place)
            add_place(excluded, leg->place, is_wish);
        if (diversity & DIVERSE_NODE && i + 1 < legs.count)
            add_place(excluded, place_of_hop(&(struct hop){.address = leg->far_node}, PLACE_NODE),
                      is_wish);
        if (diversity & DIVERSE_SRLG)
            add_srlgs(excluded, leg, is_wish);
    }
    free(legs.items);
}

/* Silence does not tell which link is at fault, so a route without any of them is preferred. */
void avoidance_add_failures(struct tunnel_path *path, struct path_places *excluded, usec_t now)
{
    avoidance_forget_before(path, now - AVOIDANCE_TIME);
    for (size_t i = 0; i < path->avoidance_count; i++)
        path_places_add(excluded, path->avoidances[i].place);
    add_route(path->tunnel, &path->unanswered, DIVERSE_LINK, true, excluded);
    route_free(&path->unanswered);
}

struct tunnel_path *avoidance_primary(const struct tunnel_path *path)
{
    const struct tunnel *tunnel = path->tunnel;
    struct tunnel_path *first = NULL;

    for (size_t i = 0; path->settings->disjointness && i < tunnel->path_count; i++) {
        struct tunnel_path *primary = tunnel->paths[i];
        if (!selection_is_candidate(primary, path))
            continue;
        if (primary->up_since)
            return primary;
        if (!first)
            first = primary;
    }
    return first;
}

static bool is_whole(const struct plan *plan)
{
    for (size_t i = 0; i < plan->route.count; i++)
        if (plan->route.hops[i].loose)
            return false;
    return plan->is_computed;
}

/* While the primary path is down, any route is better than none. */
void avoidance_add_primary(const struct tunnel_path *path, struct path_places *excluded)
{
    const struct tunnel_path *primary = avoidance_primary(path);

    if (!primary)
        return;

    const struct instance *current = primary->instances[STAGE_CURRENT];
    const struct plan *plan = current                              ? current->plan
                              : primary->settings->is_compute_only ? primary->plan
                                                                   : NULL;
    struct route route = current && !is_whole(plan)
                             ? instance_route(current)
                             : route_copy(plan ? &plan->route : &primary->lost);

    add_route(path->tunnel, &route, path->settings->disjointness, !plan, excluded);
    route_free(&route);
}
