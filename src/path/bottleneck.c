/* MLP and MBP (RFC 5541, 4): a binary search for how good a path's worst link can be. */
#include <math.h>
#include <stdlib.h>

#include "path/internal.h"

bool request_has_bottleneck(const struct path_request *request)
{
    return request->objective == OBJECTIVE_MLP || request->objective == OBJECTIVE_MBP;
}

static double badness_one_way(const struct path_engine *engine, const struct path_request *request,
                              uint32_t link)
{
    double left = link_available(engine, link, request->setup_priority);
    double capacity = engine->topology->links[link].capacity;

    if (request->objective == OBJECTIVE_MBP)
        return -left;
    if (!(capacity > 0))
        return 1;
    return isinf(capacity) || left >= capacity ? 0 : (capacity - left) / capacity;
}

static double badness(const struct path_engine *engine, const struct path_request *request,
                      uint32_t link)
{
    uint32_t reverse = engine->topology->links[link].reverse;
    double forward = badness_one_way(engine, request, link);

    if (!request->bidirectional || reverse == TE_NONE)
        return forward;
    return fmax(forward, badness_one_way(engine, request, reverse));
}

double bottleneck_of(const struct path_engine *engine, const struct path_request *request,
                     const struct path *path)
{
    double worst = -INFINITY;

    for (size_t i = 0; request_has_bottleneck(request) && i < path->link_count; i++)
        worst = fmax(worst, badness(engine, request, path->links[i]));
    return worst;
}

static int compare_doubles(const void *a, const void *b)
{
    return COMPARE(*(const double *)a, *(const double *)b);
}

/* The values that links have, ascending, each once. */
static size_t list_levels(const double *values, size_t count, double *levels)
{
    size_t distinct = 0;

    for (size_t i = 0; i < count; i++)
        levels[i] = values[i];
    qsort(levels, count, sizeof *levels, compare_doubles);
    for (size_t i = 0; i < count; i++)
        if (!distinct || levels[i] > levels[distinct - 1])
            levels[distinct++] = levels[i];
    return distinct;
}

void bottleneck_narrow(struct path_engine *engine, struct query *query, solvable_fn *is_solvable,
                       void *context)
{
    size_t count = engine->topology->link_count;

    if (!request_has_bottleneck(query->request) || !count || !work_spend(engine, 8 * count))
        return;

    double *values = xcalloc(count, sizeof *values);
    double *levels = xcalloc(count, sizeof *levels);
    for (uint32_t i = 0; i < count; i++)
        values[i] = badness(engine, query->request, i);
    for (size_t low = 0, high = list_levels(values, count, levels) - 1; low < high;) {
        size_t middle = (low + high) / 2;
        struct query wider = *query;

        *query = query_copy(engine, &wider);
        for (size_t i = 0; i < count; i++)
            query->blocked[i] |= values[i] > levels[middle];
        if (is_solvable(engine, context)) {
            free(wider.blocked);
            high = middle;
        } else {
            free(query->blocked);
            *query = wider;
            low = middle + 1;
        }
    }
    free(values);
    free(levels);
}
