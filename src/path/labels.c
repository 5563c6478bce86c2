/*
 * The search for bounds, inclusions and segments: A* that keeps, at each node and stage, every walk
 * (a label) that no other beats in all respects.
 *
 * Remembering every node of a walk would leave nothing to compare, so loops are allowed at first.
 * If the best walk has one, a node that it repeats is watched, and the search starts again.
 */
#include <stdlib.h>
#include <string.h>

#include "path/waypoints.h"

#define MOST_WATCHED 64

struct label {
    uint64_t totals[TE_METRICS]; /* 0 for those that do not count */
    uint64_t visited;            /* a bit for each watched node */
    uint32_t node;
    uint32_t stage;
    uint32_t segments; /* 0 if any number will do */
    uint32_t root;     /* of a node segment that has not ended, or TE_NONE */
    uint32_t link;
    uint32_t parent;
    uint32_t next_settled;
};

struct search {
    struct path_engine *engine;
    const struct query *query;
    size_t states;
    uint32_t segment_cost;
    uint64_t *remaining[TE_METRICS]; /* NULL for those that do not count */
    uint64_t *watch_bits;            /* of each node */
    unsigned watched;
    uint32_t *settled; /* the first label of each state */
    struct label *labels;
    size_t count;
    size_t room;
    struct heap heap;
};

static size_t state_of(const struct search *search, const struct label *label)
{
    return label->stage * search->engine->topology->node_count + label->node;
}

static bool dominates(const struct search *search, const struct label *a, const struct label *b)
{
    for (int metric = 0; metric < TE_METRICS; metric++)
        if (a->totals[metric] > b->totals[metric])
            return false;
    if (a->visited & ~b->visited)
        return false;
    if (a->root == b->root)
        return a->segments <= b->segments;
    return a->root == TE_NONE && a->segments + search->segment_cost <= b->segments;
}

static bool is_dominated(const struct search *search, const struct label *label)
{
    for (uint32_t i = search->settled[state_of(search, label)]; i != TE_NONE;
         i = search->labels[i].next_settled) {
        search->engine->steps++;
        if (dominates(search, &search->labels[i], label))
            return true;
    }
    return false;
}

static void offer(struct search *search, const struct label *label)
{
    const struct query *query = search->query;
    size_t state = state_of(search, label);
    uint64_t estimate = 0;

    for (enum te_metric metric = 0; metric < TE_METRICS; metric++) {
        if (!search->remaining[metric])
            continue;

        uint64_t rest = search->remaining[metric][state];
        if (rest == UNREACHED || label->totals[metric] + rest > query->bounds[metric])
            return;
        if (metric == query->metric)
            estimate = label->totals[metric] + rest;
    }
    if (label->segments > query->request->max_segments || is_dominated(search, label) ||
        !work_spend_on_memory(search->engine, sizeof *label + sizeof(struct heap_entry)))
        return;
    if (search->count == search->room) {
        search->room = GREATER(2 * search->room, 64);
        search->labels = xrealloc(search->labels, search->room, sizeof *label);
    }
    search->labels[search->count] = *label;
    heap_push(&search->heap, estimate, (uint32_t)search->count++);
}

/* The link is an adjacency segment, or a part of a node segment, which may end with it. */
static void offer_as_segments(struct search *search, struct label label)
{
    const struct topology *topology = search->engine->topology;
    const struct te_link *link = &topology->links[label.link];

    if (label.root == TE_NONE) {
        label.segments += search->segment_cost;
        if (link->sid != TE_NONE)
            offer(search, &label);
        label.root = link->from;
    }
    if (label.segments > search->query->request->max_segments ||
        !igp_is_only_way(search->engine, label.root, label.link))
        return;
    offer(search, &label);
    label.root = TE_NONE;
    if (topology->nodes[link->to].sid != TE_NONE)
        offer(search, &label);
}

static void cross(struct search *search, uint32_t parent, const struct arc *arc)
{
    struct label label = search->labels[parent];
    struct stages stages = waypoints_after_link(search->query, label.stage, arc->link, arc->node);

    if (label.visited & search->watch_bits[arc->node])
        return;
    label.visited |= search->watch_bits[arc->node];
    label.node = arc->node;
    label.link = arc->link;
    label.parent = parent;
    for (int metric = 0; metric < TE_METRICS; metric++)
        label.totals[metric] += search->remaining[metric] ? arc->metrics[metric] : 0;
    for (label.stage = stages.first; label.stage <= stages.last; label.stage++) {
        search->engine->steps++;
        if (search->query->request->segment_routing)
            offer_as_segments(search, label);
        else
            offer(search, &label);
    }
}

static void start(struct search *search)
{
    const struct query *query = search->query;
    struct label label = {.node = query->source, .root = TE_NONE, .parent = TE_NONE};

    search->count = search->heap.count = 0;
    work_spend(search->engine, search->states / 16);
    memset(search->settled, 0xff, search->states * sizeof *search->settled);
    for (uint32_t last = waypoints_at_node(query, 0, query->source); label.stage <= last;
         label.stage++)
        offer(search, &label);
}

/* The last label of the best walk, or TE_NONE. */
static uint32_t best_walk(struct search *search)
{
    const struct query *query = search->query;
    const struct side *side = &search->engine->sides[FORWARD];

    start(search);
    while (search->heap.count && work_spend(search->engine, 2)) {
        uint32_t best = heap_pop(&search->heap).item;
        struct label *label = &search->labels[best];
        uint32_t node = label->node;

        if (node == query->destination && label->stage == query->request->included.count &&
            label->root == TE_NONE)
            return best;
        if (is_dominated(search, label))
            continue;
        label->next_settled = search->settled[state_of(search, label)];
        search->settled[state_of(search, label)] = best;
        work_spend(search->engine, side->first[node + 1] - side->first[node]);
        for (uint32_t i = side->first[node]; i < side->first[node + 1]; i++)
            if (query_allows(query, node, side->arcs[i].node, &side->arcs[i]))
                cross(search, best, &side->arcs[i]);
    }
    return TE_NONE;
}

/* Of the nodes that the walk repeats, the one at the mouth of its last loop. */
static uint32_t repeated_node(const struct search *search, uint32_t last)
{
    bool *is_seen = xcalloc(search->engine->topology->node_count, sizeof *is_seen);
    uint32_t repeated = TE_NONE;

    for (uint32_t i = last; i != TE_NONE && repeated == TE_NONE; i = search->labels[i].parent) {
        uint32_t node = search->labels[i].node;
        repeated = is_seen[node] ? node : TE_NONE;
        is_seen[node] = true;
    }
    free(is_seen);
    return repeated;
}

static struct path path_of(const struct search *search, uint32_t last)
{
    size_t count = 0;

    for (uint32_t i = last; search->labels[i].parent != TE_NONE; i = search->labels[i].parent)
        count++;

    struct path path = {.links = xcalloc(count, sizeof *path.links), .link_count = count};
    for (uint32_t i = last; count; i = search->labels[i].parent)
        path.links[--count] = search->labels[i].link;
    return path;
}

static bool best_path(struct search *search, struct path *path)
{
    for (uint32_t last; (last = best_walk(search)) != TE_NONE;) {
        uint32_t repeated = repeated_node(search, last);
        if (repeated == TE_NONE) {
            *path = path_of(search, last);
            return true;
        }
        if (search->watched == MOST_WATCHED)
            return work_spend(search->engine, PATH_WORK_STEPS + 1);
        search->watch_bits[repeated] = (uint64_t)1 << search->watched++;
    }
    return false;
}

bool labels_path(struct path_engine *engine, const struct query *query, struct path *path)
{
    size_t nodes = engine->topology->node_count;
    struct search search = {
        .engine = engine,
        .query = query,
        .states = (query->request->included.count + 1) * nodes,
        .segment_cost = query->request->max_segments != TE_NONE,
    };
    bool found = false;

    for (enum te_metric metric = 0; metric < TE_METRICS; metric++)
        if (metric == query->metric || query->bounds[metric] != PATH_UNBOUNDED)
            search.remaining[metric] = waypoints_remaining(engine, query, metric);
    if (work_spend_on_memory(engine, search.states * sizeof *search.settled)) {
        search.settled = xcalloc(search.states, sizeof *search.settled);
        search.watch_bits = xcalloc(nodes, sizeof *search.watch_bits);
        found = best_path(&search, path);
    }
    for (int metric = 0; metric < TE_METRICS; metric++)
        free(search.remaining[metric]);
    free(search.settled);
    free(search.watch_bits);
    free(search.labels);
    free(search.heap.entries);
    return found;
}
