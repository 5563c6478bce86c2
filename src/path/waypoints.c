#include "path/waypoints.h"

#include <stdlib.h>
#include <string.h>

uint32_t waypoints_at_node(const struct query *query, uint32_t stage, uint32_t node)
{
    while (stage < query->request->included.count && query->waypoints[stage].nodes[node])
        stage++;
    return stage;
}

struct stages waypoints_after_link(const struct query *query, uint32_t stage, uint32_t link,
                                   uint32_t far_node)
{
    const struct path_places *places = &query->request->included;
    uint32_t first = stage + (stage < places->count && places->items[stage].strict);

    while (stage < places->count && query->waypoints[stage].links[link])
        stage++;
    return (struct stages){first, waypoints_at_node(query, stage, far_node)};
}

bool query_allows(const struct query *query, uint32_t from, uint32_t to, const struct arc *arc)
{
    if (from == to || from == query->destination || to == query->source ||
        (query->blocked && query->blocked[arc->link]))
        return false;
    for (enum te_metric metric = 0; metric < TE_METRICS; metric++)
        if (arc->metrics[metric] == TE_NONE &&
            (metric == query->metric || query->bounds[metric] != PATH_UNBOUNDED))
            return false;
    return true;
}

struct sweep {
    struct path_engine *engine;
    const struct query *query;
    enum te_metric metric;
    uint64_t *remaining;
    struct heap heap;
};

/* Reaches back over one link, to every stage from which it leads to this one. */
static void reach_back(struct sweep *sweep, const struct arc *arc, uint32_t node, uint32_t stage,
                       uint64_t distance)
{
    for (uint32_t before = stage + 1; before--;) {
        struct stages after = waypoints_after_link(sweep->query, before, arc->link, node);
        size_t state = before * sweep->engine->topology->node_count + arc->node;

        sweep->engine->steps += 1 + after.last - before;
        if (after.first <= stage && stage <= after.last && distance < sweep->remaining[state]) {
            sweep->remaining[state] = distance;
            heap_push(&sweep->heap, distance, (uint32_t)state);
        }

        const struct marks *passed = before ? &sweep->query->waypoints[before - 1] : NULL;
        if (!passed || !(passed->links[arc->link] || passed->nodes[node]))
            break;
    }
}

uint64_t *waypoints_remaining(struct path_engine *engine, const struct query *query,
                              enum te_metric metric)
{
    const struct side *side = &engine->sides[BACKWARD];
    size_t nodes = engine->topology->node_count;
    size_t states = (query->request->included.count + 1) * nodes;
    size_t end = states - nodes + query->destination;

    if (!work_spend_on_memory(engine, states * sizeof(uint64_t)))
        return NULL;

    struct sweep sweep = {engine, query, metric, xcalloc(states, sizeof(uint64_t)), {0}};
    memset(sweep.remaining, 0xff, states * sizeof(uint64_t));
    sweep.remaining[end] = 0;
    heap_push(&sweep.heap, 0, (uint32_t)end);
    while (sweep.heap.count && work_spend(engine, 2)) {
        struct heap_entry nearest = heap_pop(&sweep.heap);
        uint32_t node = nearest.item % nodes;
        if (nearest.key > sweep.remaining[nearest.item])
            continue;
        for (uint32_t i = side->first[node]; i < side->first[node + 1]; i++)
            if (query_allows(query, side->arcs[i].node, node, &side->arcs[i]))
                reach_back(&sweep, &side->arcs[i], node, nearest.item / nodes,
                           nearest.key + side->arcs[i].metrics[metric]);
    }
    free(sweep.heap.entries);
    if (!work_is_spent(engine))
        return sweep.remaining;
    free(sweep.remaining);
    return NULL;
}
