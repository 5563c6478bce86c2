/* Dijkstra's algorithm: from both ends for one path, and from one for a tree. */
#include <stdlib.h>
#include <string.h>

#include "path/internal.h"

static void side_build(struct side *side, const struct topology *topology, enum direction direction)
{
    size_t nodes = topology->node_count;
    uint32_t *first = xcalloc(nodes + 2, sizeof *first);

    side->first = first;
    side->arcs = xcalloc(topology->link_count, sizeof *side->arcs);
    side->distance = xcalloc(nodes, sizeof *side->distance);
    side->via = xcalloc(nodes, sizeof *side->via);
    side->reached = xcalloc(nodes + 1, sizeof *side->reached);
    memset(side->distance, 0xff, nodes * sizeof *side->distance);
    for (size_t i = 0; i < topology->link_count; i++)
        first[(direction == FORWARD ? topology->links[i].from : topology->links[i].to) + 2]++;
    for (size_t i = 2; i < nodes + 2; i++)
        first[i] += first[i - 1];
    for (uint32_t i = 0; i < topology->link_count; i++) {
        const struct te_link *link = &topology->links[i];
        struct arc *arc = &side->arcs[first[(direction == FORWARD ? link->from : link->to) + 1]++];
        arc->node = direction == FORWARD ? link->to : link->from;
        arc->link = i;
        memcpy(arc->metrics, link->metrics, sizeof arc->metrics);
    }
}

void sides_build(struct path_engine *engine)
{
    side_build(&engine->sides[FORWARD], engine->topology, FORWARD);
    side_build(&engine->sides[BACKWARD], engine->topology, BACKWARD);
}

void sides_free(struct path_engine *engine)
{
    for (struct side *side = engine->sides; side < engine->sides + DIRECTIONS; side++) {
        free(side->first);
        free(side->arcs);
        free(side->distance);
        free(side->via);
        free(side->reached);
        free(side->heap.entries);
    }
}

static inline void reach(struct side *side, uint32_t node, uint64_t distance, uint32_t via)
{
    side->reached[side->reached_count] = node;
    side->reached_count += side->distance[node] == UNREACHED;
    side->distance[node] = distance;
    side->via[node] = via;
    heap_push(&side->heap, distance, node);
}

static void side_clear(struct side *side)
{
    for (size_t i = 0; i < side->reached_count; i++)
        side->distance[side->reached[i]] = UNREACHED;
    side->reached_count = 0;
    side->heap.count = 0;
}

/* The best place so far where the two searches touch. */
struct meeting {
    uint64_t total;
    uint32_t node;
};

/* Settles the nearest node, and returns the steps that it took. */
static inline size_t advance(struct side *side, const struct side *other, enum te_metric metric,
                             const bool *blocked, struct meeting *meeting)
{
    struct heap_entry nearest = heap_pop(&side->heap);
    const struct arc *begin = &side->arcs[side->first[nearest.item]];
    const struct arc *end = &side->arcs[side->first[nearest.item + 1]];
    const uint64_t *distances = side->distance;

    if (nearest.key > distances[nearest.item])
        return 1;
    for (const struct arc *arc = begin; arc < end; arc++) {
        uint64_t distance = nearest.key + arc->metrics[metric];
        if (distance >= distances[arc->node] || arc->metrics[metric] == TE_NONE ||
            (blocked && blocked[arc->link]))
            continue;
        reach(side, arc->node, distance, arc->link);

        uint64_t rest = other->distance[arc->node];
        if (rest != UNREACHED && distance + rest < meeting->total)
            *meeting = (struct meeting){distance + rest, arc->node};
    }
    return 2 + (size_t)(end - begin);
}

static struct path join_halves(const struct path_engine *engine, uint32_t middle)
{
    const struct te_link *links = engine->topology->links;
    const uint32_t *before = engine->sides[FORWARD].via;
    const uint32_t *after = engine->sides[BACKWARD].via;
    size_t head = 0;
    size_t tail = 0;

    for (uint32_t link = before[middle]; link != TE_NONE; link = before[links[link].from])
        head++;
    for (uint32_t link = after[middle]; link != TE_NONE; link = after[links[link].to])
        tail++;

    struct path path = {.links = xcalloc(head + tail, sizeof *path.links), .link_count = head};
    for (uint32_t link = before[middle]; link != TE_NONE; link = before[links[link].from])
        path.links[--head] = link;
    for (uint32_t link = after[middle]; link != TE_NONE; link = after[links[link].to])
        path.links[path.link_count++] = link;
    return path;
}

bool dijkstra_path(struct path_engine *engine, const struct query *query, struct path *path)
{
    struct side *forward = &engine->sides[FORWARD];
    struct side *backward = &engine->sides[BACKWARD];
    struct meeting meeting = {UNREACHED, TE_NONE};
    uint64_t steps = 0;

    reach(forward, query->source, 0, TE_NONE);
    reach(backward, query->destination, 0, TE_NONE);
    while (forward->heap.count && backward->heap.count &&
           forward->heap.entries[0].key + backward->heap.entries[0].key < meeting.total) {
        bool is_forward = forward->heap.count <= backward->heap.count;
        steps += advance(is_forward ? forward : backward, is_forward ? backward : forward,
                         query->metric, query->blocked, &meeting);
    }

    bool found = work_spend(engine, steps) && meeting.node != TE_NONE;
    if (found)
        *path = join_halves(engine, meeting.node);
    side_clear(forward);
    side_clear(backward);
    return found;
}

void dijkstra_tree(struct path_engine *engine, uint32_t root, struct igp_tree *tree)
{
    struct side *side = &engine->sides[FORWARD];
    struct meeting none = {UNREACHED, TE_NONE};

    reach(side, root, 0, TE_NONE);
    while (side->heap.count)
        advance(side, &engine->sides[BACKWARD], METRIC_IGP, NULL, &none);
    memset(tree->via, 0xff, engine->topology->node_count * sizeof *tree->via);
    for (size_t i = 0; i < side->reached_count; i++) {
        uint32_t node = side->reached[i];
        tree->via[node] = side->via[node];
        for (uint32_t j = side->first[node]; j < side->first[node + 1]; j++) {
            const struct arc *arc = &side->arcs[j];
            if (arc->metrics[METRIC_IGP] != TE_NONE && arc->node != node &&
                arc->link != side->via[arc->node] &&
                side->distance[node] + arc->metrics[METRIC_IGP] == side->distance[arc->node])
                tree->is_tied[arc->node] = true;
        }
    }
    side_clear(side);
}
