/* One query's best path. The plain shortest path is quick to find, and most often it will do. */
#include "path/internal.h"

/* Completes the path, or frees it if it breaks a bound or cannot be written. */
static bool complete(struct path_engine *engine, const struct query *query, struct path *path)
{
    bool fits = work_spend_on_memory(engine, path->link_count * sizeof(struct hop));

    path_add_up(engine->topology, path);
    for (int metric = 0; metric < TE_METRICS; metric++)
        fits &= path->totals[metric] <= query->bounds[metric];
    if (fits && path_write_route(engine, query->request, path))
        return true;
    path_free(path);
    *path = (struct path){0};
    return false;
}

bool search_path(struct path_engine *engine, const struct query *query, struct path *path)
{
    *path = (struct path){0};
    if (query->source == query->destination || !work_spend(engine, 1))
        return false;
    if (!query->request->included.count) {
        if (!dijkstra_path(engine, query, path))
            return false;
        if (complete(engine, query, path))
            return true;
    }
    return labels_path(engine, query, path) && complete(engine, query, path);
}
