/* Turns a request into end nodes, blocked links and waypoints. */
#include <stdlib.h>
#include <string.h>

#include "path/internal.h"

double link_available(const struct path_engine *engine, uint32_t link, uint32_t priority)
{
    priority = LESSER(priority, TE_PRIORITIES - 1);

    double available = engine->topology->links[link].unreserved[priority];
    for (uint32_t i = 0; engine->load && i <= priority; i++)
        available -= engine->load[link].held[i];
    return GREATER(available, 0);
}

static bool suits(const struct path_engine *engine, const struct path_request *request,
                  uint32_t link)
{
    uint32_t groups = engine->topology->links[link].admin_group;

    return !(groups & request->exclude_any) &&
           (!request->include_any || groups & request->include_any) &&
           (groups & request->include_all) == request->include_all &&
           (request->bandwidth == 0 ||
            link_available(engine, link, request->setup_priority) >= request->bandwidth);
}

static void block(const struct path_engine *engine, struct query *query, uint32_t link)
{
    uint32_t reverse = engine->topology->links[link].reverse;

    query->blocked[link] = true;
    if (query->request->bidirectional && reverse != TE_NONE)
        query->blocked[reverse] = true;
}

static void block_unsuitable(struct path_engine *engine, struct query *query)
{
    const struct topology *topology = engine->topology;

    work_spend(engine, topology->link_count);
    for (uint32_t i = 0; i < topology->link_count; i++)
        if (!suits(engine, query->request, i) ||
            (query->request->bidirectional && topology->links[i].reverse == TE_NONE))
            block(engine, query, i);
}

void query_block_node(const struct path_engine *engine, struct query *query, uint32_t node)
{
    for (const struct side *side = engine->sides; side < engine->sides + DIRECTIONS; side++)
        for (uint32_t i = side->first[node]; i < side->first[node + 1]; i++)
            query->blocked[side->arcs[i].link] = true;
}

void query_exclude(struct path_engine *engine, struct query *query, bool best_effort)
{
    const struct path_places *places = &query->request->excluded;

    for (size_t i = 0; i < places->count && !work_is_spent(engine); i++) {
        if (places->items[i].best_effort != best_effort)
            continue;

        struct marks marks = place_marks(engine, &places->items[i], false);
        for (uint32_t link = 0; link < engine->topology->link_count; link++)
            if (marks.links[link])
                block(engine, query, link);
        for (uint32_t node = 0; node < engine->topology->node_count; node++)
            if (marks.nodes[node])
                query_block_node(engine, query, node);
        marks_free(&marks);
    }
}

bool request_has_best_effort(const struct path_request *request)
{
    for (size_t i = 0; i < request->excluded.count; i++)
        if (request->excluded.items[i].best_effort)
            return true;
    return false;
}

static bool may_block_links(const struct path_request *request)
{
    return request->bandwidth != 0 || request->exclude_any || request->include_any ||
           request->include_all || request->bidirectional || request->excluded.count;
}

/* If it fails, the request has its verdict and there is nothing to close. */
bool query_open(struct path_engine *engine, struct path_request *request, struct query *query)
{
    *query = (struct query){
        .request = request,
        .source = topology_node_at(engine->topology, &request->source),
        .destination = topology_node_at(engine->topology, &request->destination),
        .metric = request->metric,
    };
    if (query->source == TE_NONE || query->destination == TE_NONE) {
        request->verdict = query->source != TE_NONE        ? PATH_UNKNOWN_DESTINATION
                           : query->destination != TE_NONE ? PATH_UNKNOWN_SOURCE
                                                           : PATH_UNKNOWN_END_POINTS;
        return false;
    }
    memcpy(query->bounds, request->bounds, sizeof query->bounds);
    if (may_block_links(request) && !work_is_spent(engine)) {
        query->blocked = xcalloc(engine->topology->link_count, sizeof *query->blocked);
        block_unsuitable(engine, query);
        query_exclude(engine, query, false);
    }
    if (request->included.count)
        query->waypoints = xcalloc(request->included.count, sizeof *query->waypoints);
    for (size_t i = 0; i < request->included.count && !work_is_spent(engine); i++)
        query->waypoints[i] = place_marks(engine, &request->included.items[i], true);
    return true;
}

void query_close(struct query *query)
{
    for (size_t i = 0; query->waypoints && i < query->request->included.count; i++)
        marks_free(&query->waypoints[i]);
    free(query->waypoints);
    free(query->blocked);
}

struct query query_copy(struct path_engine *engine, const struct query *query)
{
    size_t count = engine->topology->link_count;
    struct query copy = *query;

    /* Copies are quick to make and short-lived, so they cost less than other memory. */
    work_spend(engine, count / 64 + 8);
    copy.blocked = xcalloc(count, sizeof *copy.blocked);
    if (query->blocked)
        memcpy(copy.blocked, query->blocked, count * sizeof *copy.blocked);
    return copy;
}
