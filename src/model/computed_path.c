#include "model/computed_path.h"

#include <stdlib.h>
#include <string.h>

#include "base/sorted.h"

struct te_path *te_path_new(void)
{
    struct te_path *path = xcalloc(1, sizeof *path);

    atomic_init(&path->references, 1);
    path->preference = 1;
    path->tunnel.demand.setup_priority = TE_PRIORITIES - 1;
    path->tunnel.demand.hold_priority = TE_PRIORITIES - 1;
    return path;
}

struct te_path *te_path_retain(struct te_path *path)
{
    atomic_fetch_add(&path->references, 1);
    return path;
}

void te_path_release(struct te_path *path)
{
    if (atomic_fetch_sub(&path->references, 1) != 1)
        return;
    for (size_t i = 0; i < path->route_count; i++) {
        free(path->routes[i].steps);
        free(path->routes[i].srlgs);
        route_free(&path->routes[i].segments);
    }
    free(path->routes);
    free(path->tunnel.name);
    free(path->name);
    free(path->primary_name);
    free(path->transaction);
    free(path);
}

static void sort_srlgs(struct te_route *route)
{
    size_t distinct = 0;

    if (!route->srlg_count)
        return;
    qsort(route->srlgs, route->srlg_count, sizeof *route->srlgs, sorted_compare_u32);
    for (size_t i = 0; i < route->srlg_count; i++)
        if (!distinct || route->srlgs[i] != route->srlgs[distinct - 1])
            route->srlgs[distinct++] = route->srlgs[i];
    route->srlg_count = distinct;
    route->srlgs = xrealloc(route->srlgs, distinct, sizeof *route->srlgs);
}

static void add_link(struct te_route *route, const struct topology *topology,
                     const struct te_link *link)
{
    route->groups_of_any |= link->admin_group;
    route->groups_of_all = link->admin_group & (route->step_count ? route->groups_of_all : ~0U);
    route->steps[route->step_count++] = (struct te_step){link->far, topology->nodes[link->to].id};
    for (size_t metric = 0; metric < TE_METRICS; metric++)
        if (link->metrics[metric] == TE_NONE)
            route->totals[metric] = PATH_UNBOUNDED;
        else if (route->totals[metric] != PATH_UNBOUNDED)
            route->totals[metric] += link->metrics[metric];
    if (!link->srlg_count)
        return;
    route->srlgs = xrealloc(route->srlgs, route->srlg_count + link->srlg_count, sizeof(uint32_t));
    memcpy(route->srlgs + route->srlg_count, link->srlgs, link->srlg_count * sizeof(uint32_t));
    route->srlg_count += link->srlg_count;
}

static struct te_route route_of(const struct path *found, const struct topology *topology,
                                bool mirrored)
{
    struct te_route route = {.steps = xcalloc(found->link_count, sizeof *route.steps)};

    for (size_t i = 0; i < found->link_count; i++) {
        uint32_t link = mirrored ? topology->links[found->links[found->link_count - 1 - i]].reverse
                                 : found->links[i];
        add_link(&route, topology, &topology->links[link]);
    }
    sort_srlgs(&route);
    return route;
}

void te_path_take_routes(struct te_path *path, const struct path_request *answer,
                         const struct topology *topology, bool mirrored)
{
    path->routes = xcalloc(answer->path_count, sizeof *path->routes);
    path->route_count = answer->path_count;
    for (size_t i = 0; i < answer->path_count; i++) {
        path->routes[i] = route_of(&answer->paths[i], topology, mirrored);
        if (answer->segment_routing)
            path->routes[i].segments = route_copy(&answer->paths[i].route);
    }
}

void te_path_note_diversity(struct te_path *path, unsigned diversity)
{
    unsigned implied = diversity ? diversity | DIVERSE_LINK : 0;

    path->diversity = path->shows_diversity ? path->diversity & implied : implied;
    path->shows_diversity = true;
}

const char *te_path_key(const struct te_path *path)
{
    return path->role == TE_PRIMARY_REVERSE ? path->primary_name : path->name;
}

size_t te_path_size(const struct te_path *path)
{
    const char *texts[] = {path->tunnel.name, path->name, path->primary_name, path->transaction};
    size_t size = sizeof *path;

    for (size_t i = 0; i < COUNT_OF(texts); i++)
        size += texts[i] ? strlen(texts[i]) : 0;
    for (size_t i = 0; i < path->route_count; i++) {
        const struct te_route *route = &path->routes[i];
        size += sizeof *route + route->step_count * sizeof *route->steps +
                route->srlg_count * sizeof *route->srlgs +
                route->segments.count * sizeof *route->segments.hops;
    }
    return size;
}

const char *te_role_name(enum te_role role)
{
    static const char *const names[] = {
        [TE_PRIMARY] = "primary-path",
        [TE_PRIMARY_REVERSE] = "primary-reverse-path",
        [TE_SECONDARY] = "secondary-path",
        [TE_SECONDARY_REVERSE] = "secondary-reverse-path",
    };

    return names[role];
}

struct path_place te_node_place(const struct ip_address *address)
{
    return (struct path_place){
        .kind = PLACE_NODE,
        .prefix = {*address, ip_family_bits(address->family)},
    };
}

bool te_step_place(const struct te_step *step, struct path_place *place)
{
    bool is_numbered = step->far.address.family != IP_UNKNOWN;

    *place = te_node_place(is_numbered ? &step->far.address : &step->node);
    place->kind = is_numbered ? PLACE_LINK : PLACE_UNNUMBERED;
    place->number = step->far.number;
    return is_numbered || step->far.number;
}

bool te_route_avoid(const struct te_route *route, unsigned diversity, struct path_places *excluded)
{
    for (size_t i = 0; i < route->step_count; i++) {
        struct path_place link;
        if (!te_step_place(&route->steps[i], &link))
            return false;
        path_places_add(excluded, link);
        if (diversity & DIVERSE_NODE && i + 1 < route->step_count)
            path_places_add(excluded, te_node_place(&route->steps[i].node));
    }
    for (size_t i = 0; diversity & DIVERSE_SRLG && i < route->srlg_count; i++)
        path_places_add(excluded,
                        (struct path_place){.kind = PLACE_SRLG, .number = route->srlgs[i]});
    return true;
}
