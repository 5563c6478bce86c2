#include <stdlib.h>

#include "path/internal.h"

struct path_engine *path_engine_new(struct topology *topology)
{
    struct path_engine *engine = xcalloc(1, sizeof *engine);

    engine->topology = topology_retain(topology);
    engine->trees = xcalloc(topology->node_count, sizeof *engine->trees);
    sides_build(engine);
    sids_build(engine);
    return engine;
}

void path_engine_free(struct path_engine *engine)
{
    if (!engine)
        return;
    igp_forget(engine);
    sides_free(engine);
    free(engine->trees);
    free(engine->sids);
    topology_release(engine->topology);
    free(engine);
}

void path_engine_solve(struct path_engine *engine, struct path_problem *problem,
                       const struct link_load *load, const atomic_bool *abandoned)
{
    for (size_t i = 0; i < problem->request_count; i++) {
        struct path_request *request = &problem->requests[i];
        struct query query;
        struct path path = {0};
        work_begin(engine, load, abandoned);
        if (!query_open(engine, request, &query))
            continue;
        if (query.source != query.destination && dijkstra_path(engine, &query, &path) &&
            path_write_route(engine, request, &path)) {
            path_add_up(engine->topology, &path);
            request->paths = xmemdup(&path, sizeof path);
            request->path_count = 1;
            request->verdict = PATH_FOUND;
        } else {
            path_free(&path);
            request->verdict = work_is_spent(engine) ? PATH_WORK_LIMIT : PATH_NONE;
        }
        query_close(&query);
    }
}
