#include "tests/unit/brute_force.h"

#include <stdlib.h>
#include <string.h>

#define FAR (UINT64_MAX / 4)

struct judge {
    const struct world *world;
    const struct te_link *links;
    const struct path_request *request;
    bool with_best_effort;
    uint64_t igp[BRUTE_NODES][BRUTE_NODES];
};

static bool same(const struct ip_address *a, const struct ip_address *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static bool has_srlg(const struct te_link *link, uint32_t srlg)
{
    for (size_t i = 0; i < link->srlg_count; i++)
        if (link->srlgs[i] == srlg)
            return true;
    return false;
}

static bool share_srlg(const struct te_link *a, const struct te_link *b)
{
    for (size_t i = 0; i < a->srlg_count; i++)
        if (has_srlg(b, a->srlgs[i]))
            return true;
    return false;
}

static double left_on(const struct world *world, uint32_t link, uint32_t priority)
{
    double left = world->topology->links[link].unreserved[priority];

    for (uint32_t i = 0; i <= priority; i++)
        left -= world->load[link].held[i];
    return left < 0 ? 0 : left;
}

static bool names_node(const struct judge *judge, const struct path_place *place, uint32_t node)
{
    const struct topology *topology = judge->world->topology;
    const struct ip_address *address = &place->prefix.address;

    for (size_t i = 0; place->kind == PLACE_NODE && i < topology->link_count; i++)
        if ((judge->links[i].from == node && same(&judge->links[i].near.address, address)) ||
            (judge->links[i].to == node && same(&judge->links[i].far.address, address)))
            return true;
    return (place->kind == PLACE_NODE || place->kind == PLACE_ADDRESS) &&
           same(&topology->nodes[node].id, address);
}

static bool names_link(const struct judge *judge, const struct path_place *place, uint32_t index,
                       bool to_include)
{
    const struct topology *topology = judge->world->topology;
    const struct ip_address *address = &place->prefix.address;
    const struct te_link *link = &judge->links[index];

    switch (place->kind) {
    case PLACE_LINK:
    case PLACE_ADDRESS:
        return same(&link->far.address, address) ||
               (!to_include && same(&link->near.address, address));
    case PLACE_UNNUMBERED:
        return (same(&topology->nodes[link->to].id, address) &&
                link->far.number == place->number) ||
               (same(&topology->nodes[link->from].id, address) &&
                link->near.number == place->number);
    case PLACE_SRLG:
        return has_srlg(link, place->number);
    case PLACE_LINK_SRLGS:
        for (size_t i = 0; i < topology->link_count; i++)
            if ((same(&judge->links[i].near.address, address) ||
                 same(&judge->links[i].far.address, address)) &&
                share_srlg(link, &judge->links[i]))
                return true;
        return false;
    default:
        return false;
    }
}

static bool link_will_do(const struct judge *judge, uint32_t index, struct walk *walk)
{
    const struct path_request *request = judge->request;
    const struct te_link *link = &judge->links[index];
    double left = left_on(judge->world, index, request->setup_priority);
    double bottleneck = request->objective == OBJECTIVE_MBP   ? -left
                        : request->objective == OBJECTIVE_MLP ? 1 - left / link->capacity
                                                              : 0;

    walk->bottleneck = GREATER(walk->bottleneck, bottleneck);
    for (size_t i = 0; i < request->excluded.count; i++) {
        const struct path_place *place = &request->excluded.items[i];
        if ((judge->with_best_effort || !place->best_effort) &&
            (names_link(judge, place, index, false) || names_node(judge, place, link->from) ||
             names_node(judge, place, link->to)))
            return false;
    }
    return left >= request->bandwidth && !(link->admin_group & request->exclude_any) &&
           !(request->include_all & ~link->admin_group) &&
           (!request->include_any || link->admin_group & request->include_any);
}

/* Nodes are at the even positions of a walk, and links at the odd ones. */
static bool includes_all(const struct judge *judge, const struct walk *walk)
{
    uint32_t positions = 1;

    for (size_t i = 0; i < judge->request->included.count; i++) {
        const struct path_place *place = &judge->request->included.items[i];
        uint32_t next = 0;
        for (size_t before = 0; before <= 2 * walk->count; before++)
            for (size_t at = before; positions >> before & 1 && at <= 2 * walk->count; at++)
                if ((!place->strict || at <= before + before % 2 + 2) &&
                    (at % 2 ? names_link(judge, place, walk->links[at / 2], true)
                            : names_node(judge, place, walk->nodes[at / 2])))
                    next |= 1U << at;
        positions = next;
    }
    return positions;
}

static void find_igp_distances(struct judge *judge)
{
    for (size_t a = 0; a < BRUTE_NODES; a++)
        for (size_t b = 0; b < BRUTE_NODES; b++)
            judge->igp[a][b] = a == b ? 0 : FAR;
    for (size_t round = 0; round < BRUTE_NODES; round++)
        for (size_t i = 0; i < judge->world->topology->link_count; i++) {
            const struct te_link *link = &judge->links[i];
            for (size_t a = 0; link->metrics[METRIC_IGP] != TE_NONE && a < BRUTE_NODES; a++)
                judge->igp[a][link->to] = LESSER(
                    judge->igp[a][link->to], judge->igp[a][link->from] + link->metrics[METRIC_IGP]);
        }
}

static bool is_only_last_link(const struct judge *judge, uint32_t root, uint32_t wanted)
{
    for (uint32_t i = 0; i < judge->world->topology->link_count; i++) {
        const struct te_link *link = &judge->links[i];
        bool is_least =
            link->metrics[METRIC_IGP] != TE_NONE &&
            judge->igp[root][link->from] + link->metrics[METRIC_IGP] == judge->igp[root][link->to];
        if (link->to == judge->links[wanted].to && is_least != (i == wanted))
            return false;
    }
    return true;
}

static uint32_t fewest_segments(const struct judge *judge, const struct walk *walk)
{
    uint64_t fewest[BRUTE_NODES + 1] = {0};

    for (size_t i = 1; i <= walk->count; i++)
        fewest[i] = TE_NONE;
    for (size_t i = 0; i < walk->count; i++) {
        if (judge->links[walk->links[i]].sid != TE_NONE)
            fewest[i + 1] = LESSER(fewest[i + 1], fewest[i] + 1);
        for (size_t j = i;
             j < walk->count && is_only_last_link(judge, walk->nodes[i], walk->links[j]); j++)
            if (judge->world->topology->nodes[walk->nodes[j + 1]].sid != TE_NONE)
                fewest[j + 1] = LESSER(fewest[j + 1], fewest[i] + 1);
    }
    return (uint32_t)fewest[walk->count];
}

static bool walk_will_do(const struct judge *judge, struct walk *walk)
{
    const struct path_request *request = judge->request;

    for (int metric = 0; metric < TE_METRICS; metric++)
        if (walk->totals[metric] > request->bounds[metric])
            return false;
    if (request->segment_routing)
        walk->segments = fewest_segments(judge, walk);
    return walk->totals[request->metric] != PATH_UNBOUNDED && walk->segments != TE_NONE &&
           walk->segments <= request->max_segments && includes_all(judge, walk);
}

static bool visits(const struct walk *walk, uint32_t node)
{
    for (size_t i = 0; i <= walk->count; i++)
        if (walk->nodes[i] == node)
            return true;
    return false;
}

static bool lengthen(const struct judge *judge, struct walk *walk, uint32_t index)
{
    const struct te_link *link = &judge->links[index];

    if (visits(walk, link->to) || !link_will_do(judge, index, walk) ||
        (judge->request->bidirectional &&
         (link->reverse == TE_NONE || !link_will_do(judge, link->reverse, walk))))
        return false;
    for (int metric = 0; metric < TE_METRICS; metric++)
        if (link->metrics[metric] == TE_NONE)
            walk->totals[metric] = PATH_UNBOUNDED;
        else if (walk->totals[metric] != PATH_UNBOUNDED)
            walk->totals[metric] += link->metrics[metric];
    walk->links[walk->count++] = index;
    walk->nodes[walk->count] = link->to;
    return true;
}

static void append(struct walks *walks, const struct walk *walk)
{
    if (!(walks->count & (walks->count - 1)))
        walks->items = xrealloc(walks->items, 2 * walks->count + 1, sizeof *walk);
    walks->items[walks->count++] = *walk;
}

static int compare_walks(const void *first, const void *second, void *metric)
{
    const struct walk *a = first;
    const struct walk *b = second;
    int order = COMPARE(a->bottleneck, b->bottleneck);

    return order ? order
                 : COMPARE(a->totals[*(enum te_metric *)metric],
                           b->totals[*(enum te_metric *)metric]);
}

struct walks brute_paths(const struct world *world, const struct path_request *request,
                         bool with_best_effort)
{
    const struct topology *topology = world->topology;
    struct judge judge = {world, topology->links, request, with_best_effort, {{0}}};
    struct walks begun = {0};
    struct walks found = {0};

    if (request->segment_routing)
        find_igp_distances(&judge);
    for (uint32_t i = 0; i < topology->node_count; i++)
        if (same(&topology->nodes[i].id, &request->source))
            append(&begun, &(struct walk){.nodes = {i}, .bottleneck = -1e9});
    for (size_t i = 0; i < begun.count; i++)
        for (uint32_t link = 0; link < topology->link_count; link++) {
            if (topology->links[link].from != begun.items[i].nodes[begun.items[i].count])
                continue;

            struct walk walk = begun.items[i];
            if (!lengthen(&judge, &walk, link))
                continue;
            if (!same(&topology->nodes[walk.nodes[walk.count]].id, &request->destination))
                append(&begun, &walk);
            else if (walk_will_do(&judge, &walk))
                append(&found, &walk);
        }
    free(begun.items);
    if (found.count)
        qsort_r(found.items, found.count, sizeof *found.items, compare_walks,
                &(enum te_metric){request->metric});
    return found;
}

static bool ends_at(const struct walk *walk, uint32_t node)
{
    return walk->nodes[0] == node || walk->nodes[walk->count] == node;
}

static bool are_diverse(const struct te_link *links, const struct walk *a, const struct walk *b,
                        unsigned diversity)
{
    for (size_t i = 0; diversity && i < a->count; i++)
        for (size_t j = 0; j < b->count; j++)
            if (a->links[i] == b->links[j] || links[a->links[i]].reverse == b->links[j] ||
                (diversity & DIVERSE_SRLG && share_srlg(&links[a->links[i]], &links[b->links[j]])))
                return false;
    for (size_t i = 0; diversity & DIVERSE_NODE && i <= a->count; i++)
        if (visits(b, a->nodes[i]) && !(ends_at(a, a->nodes[i]) && ends_at(b, a->nodes[i])))
            return false;
    return true;
}

static bool group_holds(const struct te_link *links, const struct path_group *group,
                        const struct walk *const *chosen, bool is_relaxed)
{
    for (size_t i = 0; !is_relaxed && i < group->member_count; i++)
        for (size_t j = 0; j < i; j++)
            if (!are_diverse(links, chosen[group->members[i]], chosen[group->members[j]],
                             group->diversity))
                return false;
    for (int metric = 0; metric < TE_METRICS; metric++) {
        uint64_t sum = 0;
        for (size_t i = 0; i < group->member_count; i++)
            sum += LESSER(chosen[group->members[i]]->totals[metric], UINT32_MAX);
        if (sum > group->bounds[metric])
            return false;
    }
    return true;
}

static bool bandwidth_fits(const struct world *world, const struct path_problem *problem,
                           const struct walk *const *chosen, uint32_t link)
{
    double sum = 0;
    double least = 1e9;

    for (size_t i = 0; i < problem->request_count; i++) {
        const struct path_request *request = &problem->requests[i];
        for (size_t j = 0; request->bandwidth > 0 && j < chosen[i]->count; j++)
            if (chosen[i]->links[j] == link ||
                (request->bidirectional &&
                 chosen[i]->links[j] == world->topology->links[link].reverse)) {
                sum += request->bandwidth;
                least = LESSER(least, left_on(world, link, request->setup_priority));
            }
    }
    return sum <= least;
}

bool brute_set_holds(const struct world *world, const struct path_problem *problem,
                     const struct walk *const *chosen, const bool *is_relaxed)
{
    for (size_t i = 0; i < problem->group_count; i++)
        if (!group_holds(world->topology->links, &problem->groups[i], chosen, is_relaxed[i]))
            return false;
    for (uint32_t link = 0; link < world->topology->link_count; link++)
        if (!bandwidth_fits(world, problem, chosen, link))
            return false;
    return true;
}
