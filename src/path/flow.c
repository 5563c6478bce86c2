/*
 * Paths between the same two nodes, as a flow of least cost (Suurballe's method, for any number).
 * The flow knows only how many paths a link or node can take, so it solves an easier problem: if
 * that has no solution there is none, and if its solution happens to meet the rest, none is better.
 */
#include <math.h>
#include <stdlib.h>

#include "path/waypoints.h"

/* An edge and its way back are neighbours: their indexes differ in the last bit. */
struct edge {
    uint32_t to;
    uint32_t next;
    uint32_t room;
    int64_t cost;
};

/* A node is two vertices, an entry and an exit. The edges of links come first, in their order. */
struct vertex {
    uint32_t first_edge;
    uint32_t via;
    uint64_t distance;
    int64_t potential;
};

struct network {
    const struct set *set;
    struct vertex *vertices;
    size_t vertex_count;
    struct edge *edges;
    uint32_t edge_count;
    struct heap heap;
};

static uint32_t entry_of(uint32_t node)
{
    return 2 * node;
}

static uint32_t exit_of(uint32_t node)
{
    return 2 * node + 1;
}

static bool are_alike(const struct set *set)
{
    const struct query *first = &set->members[0];

    for (size_t i = 1; i < set->member_count; i++)
        if (set->members[i].source != first->source || set->members[i].metric != first->metric ||
            set->members[i].destination != first->destination)
            return false;
    return set->member_count > 1;
}

static unsigned common_diversity(const struct set *set)
{
    unsigned diversity = 0;

    for (size_t i = 0; i < set->group_count; i++)
        if (set->groups[i].member_count == set->member_count && !set->groups[i].was_relaxed)
            diversity |= set->groups[i].diversity;
    return diversity;
}

static void add_edge(struct network *network, uint32_t from, uint32_t to, uint32_t room,
                     int64_t cost)
{
    struct vertex *vertices = network->vertices;

    network->edges[network->edge_count] = (struct edge){to, vertices[from].first_edge, room, cost};
    vertices[from].first_edge = network->edge_count++;
    network->edges[network->edge_count] = (struct edge){from, vertices[to].first_edge, 0, -cost};
    vertices[to].first_edge = network->edge_count++;
}

/* No more members than this can share the link. */
static uint32_t room_on(const struct set *set, uint32_t link)
{
    const struct arc *arc = &set->engine->sides[FORWARD].arcs[link];
    uint32_t from = set->engine->topology->links[link].from;
    uint32_t room = 0;
    uint32_t takers = 0;
    double taken = 0;
    double least_taken = INFINITY;
    double most_available = 0;

    for (size_t i = 0; i < set->member_count; i++) {
        const struct path_request *request = set->members[i].request;
        if (!query_allows(&set->members[i], from, arc->node, arc))
            continue;
        if (request->bandwidth > 0) {
            takers++;
            least_taken = fmin(least_taken, request->bandwidth);
            most_available =
                fmax(most_available, link_available(set->engine, link, request->setup_priority));
        } else {
            room++;
        }
    }
    while (takers--) {
        taken += least_taken;
        room += taken <= most_available;
    }
    return room;
}

static void build(struct network *network)
{
    const struct set *set = network->set;
    const struct topology *topology = set->engine->topology;
    unsigned diversity = common_diversity(set);

    for (size_t i = 0; i < network->vertex_count; i++)
        network->vertices[i].first_edge = TE_NONE;
    for (uint32_t i = 0; i < topology->link_count; i++) {
        const struct te_link *link = &topology->links[i];
        uint32_t room = room_on(set, i);
        add_edge(network, exit_of(link->from), entry_of(link->to),
                 diversity ? LESSER(room, 1) : room, link->metrics[set->members[0].metric]);
    }
    for (uint32_t i = 0; i < topology->node_count; i++)
        add_edge(network, entry_of(i), exit_of(i),
                 diversity & DIVERSE_NODE ? 1 : (uint32_t)set->member_count, 0);
}

static void relax_edges(struct network *network, const struct vertex *from)
{
    for (uint32_t i = from->first_edge; i != TE_NONE; i = network->edges[i].next) {
        const struct edge *edge = &network->edges[i];
        struct vertex *to = &network->vertices[edge->to];
        uint64_t distance =
            from->distance + (uint64_t)(edge->cost + from->potential - to->potential);
        if (edge->room && distance < to->distance) {
            to->distance = distance;
            to->via = i;
            heap_push(&network->heap, distance, edge->to);
        }
    }
}

/* Sends one more unit. The potentials keep every edge with room from costing less than nothing. */
static bool augment(struct network *network, uint32_t source, uint32_t sink)
{
    struct vertex *vertices = network->vertices;

    if (!work_spend(network->set->engine, network->edge_count + network->vertex_count))
        return false;
    for (size_t i = 0; i < network->vertex_count; i++)
        vertices[i].distance = UNREACHED;
    vertices[source].distance = 0;
    network->heap.count = 0;
    heap_push(&network->heap, 0, source);
    while (network->heap.count && network->heap.entries[0].key < vertices[sink].distance) {
        struct heap_entry nearest = heap_pop(&network->heap);
        if (nearest.key == vertices[nearest.item].distance)
            relax_edges(network, &vertices[nearest.item]);
    }
    if (vertices[sink].distance == UNREACHED)
        return false;
    for (size_t i = 0; i < network->vertex_count; i++)
        vertices[i].potential += (int64_t)LESSER(vertices[i].distance, vertices[sink].distance);
    for (uint32_t at = sink; at != source; at = network->edges[vertices[at].via ^ 1].to) {
        network->edges[vertices[at].via].room--;
        network->edges[vertices[at].via ^ 1].room++;
    }
    return true;
}

static uint32_t *flow_on(const struct network *network, size_t link)
{
    return &network->edges[2 * link + 1].room;
}

/* Flow both ways on one link, which a metric of 0 allows, carries nothing. */
static void cancel_opposites(struct network *network)
{
    const struct topology *topology = network->set->engine->topology;

    for (size_t i = 0; i < topology->link_count; i++) {
        uint32_t reverse = topology->links[i].reverse;
        if (reverse == TE_NONE)
            continue;

        uint32_t both = LESSER(*flow_on(network, i), *flow_on(network, reverse));
        *flow_on(network, i) -= both;
        *flow_on(network, reverse) -= both;
    }
}

/* The member's best path among the links that carry flow, which then carry one less. */
static bool extract(struct network *network, const struct query *member, struct path *path)
{
    struct path_engine *engine = network->set->engine;
    struct query query = query_copy(engine, member);

    for (size_t i = 0; i < engine->topology->link_count; i++)
        query.blocked[i] |= !*flow_on(network, i);

    bool found = search_path(engine, &query, path);
    for (size_t i = 0; i < path->link_count; i++)
        --*flow_on(network, path->links[i]);
    free(query.blocked);
    return found;
}

/* No set is cheaper than the flow, so a bound on that sum is decided at once. */
static bool costs_too_much(const struct network *network)
{
    const struct set *set = network->set;
    enum te_metric metric = set->members[0].metric;
    uint64_t cost = 0;

    for (size_t i = 0; i < set->engine->topology->link_count; i++)
        cost += *flow_on(network, i) * (uint64_t)network->edges[2 * i].cost;
    for (size_t i = 0; i < set->group_count; i++)
        if (set->groups[i].member_count == set->member_count &&
            cost > set->groups[i].bounds[metric])
            return true;
    return false;
}

static enum flow_outcome solve(struct network *network, struct path *paths)
{
    const struct set *set = network->set;
    size_t found = 0;

    for (size_t i = 0; i < set->member_count; i++)
        if (!augment(network, exit_of(set->members[0].source),
                     entry_of(set->members[0].destination)))
            return FLOW_IMPOSSIBLE;
    if (costs_too_much(network))
        return FLOW_IMPOSSIBLE;
    cancel_opposites(network);
    while (found < set->member_count && extract(network, &set->members[found], &paths[found]))
        found++;
    if (found == set->member_count && !conflicts_exist(set, paths))
        return FLOW_SOLVED;
    while (found--)
        path_free(&paths[found]);
    return FLOW_UNDECIDED;
}

enum flow_outcome flow_solve(const struct set *set, struct path *paths)
{
    const struct topology *topology = set->engine->topology;
    size_t edges = 2 * (topology->link_count + topology->node_count);

    if (!are_alike(set) ||
        !work_spend(set->engine, edges + set->member_count * topology->link_count))
        return FLOW_UNDECIDED;

    struct network network = {
        .set = set,
        .vertices = xcalloc(2 * topology->node_count, sizeof *network.vertices),
        .vertex_count = 2 * topology->node_count,
        .edges = xcalloc(edges, sizeof *network.edges),
    };
    build(&network);

    enum flow_outcome outcome = solve(&network, paths);
    free(network.vertices);
    free(network.edges);
    free(network.heap.entries);
    return outcome;
}
