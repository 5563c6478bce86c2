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

static void answer_alone(struct path_engine *engine, struct path_request *request)
{
    struct query query;

    if (!query_open(engine, request, &query))
        return;
    request->verdict = PATH_NONE;
    if (request_has_best_effort(request)) {
        struct query wished = query_copy(engine, &query);
        query_exclude(engine, &wished, true);
        ranking_answer(engine, &wished, request);
        free(wished.blocked);
    }
    if (request->verdict == PATH_NONE)
        ranking_answer(engine, &query, request);
    query_close(&query);
}

void path_engine_solve(struct path_engine *engine, struct path_problem *problem,
                       const struct link_load *load, const atomic_bool *abandoned)
{
    size_t *set_of = sets_find(problem);

    for (size_t i = 0; i < problem->request_count; i++) {
        size_t set = set_of[i];
        if (set != i && set != NO_SET)
            continue;
        work_begin(engine, load, abandoned);
        if (set == NO_SET)
            answer_alone(engine, &problem->requests[i]);
        else
            set_answer(engine, problem, set_of, set);
    }
    free(set_of);
}
