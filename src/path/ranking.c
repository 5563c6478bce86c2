/*
 * The k best paths of a request, by Lawler's form of Yen's algorithm. A candidate is the best of
 * the paths that share its first links and then leave by none of some forbidden ones. Taking it
 * splits the rest of those paths by where they part from it.
 */
#include <stdlib.h>

#include "base/sorted.h"
#include "path/internal.h"

struct candidate {
    struct path path;
    double bottleneck;
    uint64_t total;
    size_t shared;                  /* links in common with its parent */
    const struct candidate *parent; /* which was taken before */
};

struct ranking {
    struct path_engine *engine;
    const struct query *query;
    struct sorted waiting; /* the best last */
    struct sorted taken;
};

static bool has_path(struct path_engine *engine, void *query)
{
    struct path path;
    bool found = search_path(engine, query, &path);

    path_free(&path);
    return found;
}

static int compare_worst_first(const void *item, const void *key)
{
    const struct candidate *a = item;
    const struct candidate *b = key;
    int order = COMPARE(b->bottleneck, a->bottleneck);

    return order ? order : COMPARE(b->total, a->total);
}

static void candidate_free(void *item)
{
    path_free(&((struct candidate *)item)->path);
    free(item);
}

static void confine(struct path_engine *engine, struct query *query, const struct candidate *parent,
                    size_t shared)
{
    for (size_t i = 0; i < shared; i++)
        query_block_node(engine, query, engine->topology->links[parent->path.links[i]].from);
    for (size_t i = 0; i < shared; i++)
        query->blocked[parent->path.links[i]] = false;
    for (; parent; parent = parent->shared == shared ? parent->parent : NULL)
        query->blocked[parent->path.links[shared]] = true;
    work_spend(engine, 4 * shared);
}

static void add_candidate(struct ranking *ranking, const struct candidate *parent, size_t shared)
{
    struct path_engine *engine = ranking->engine;
    bool is_copy = parent || request_has_bottleneck(ranking->query->request);
    struct query query = is_copy ? query_copy(engine, ranking->query) : *ranking->query;
    struct candidate found = {.shared = shared, .parent = parent};

    if (parent)
        confine(engine, &query, parent, shared);
    bottleneck_narrow(engine, &query, has_path, &query);
    if (search_path(engine, &query, &found.path)) {
        found.bottleneck = bottleneck_of(engine, query.request, &found.path);
        found.total = found.path.totals[query.metric];
        sorted_insert(&ranking->waiting, compare_worst_first, &found,
                      xmemdup(&found, sizeof found));
        work_spend_on_memory(engine, sizeof found + ranking->waiting.count / 8);
    }
    if (is_copy)
        free(query.blocked);
}

void ranking_answer(struct path_engine *engine, const struct query *query,
                    struct path_request *request)
{
    struct ranking ranking = {.engine = engine, .query = query};
    size_t wanted = GREATER(request->wanted, 1);

    add_candidate(&ranking, NULL, 0);
    while (ranking.waiting.count && !work_is_spent(engine)) {
        struct candidate *best = ranking.waiting.items[--ranking.waiting.count];
        sorted_append(&ranking.taken, best);
        if (ranking.taken.count == wanted)
            break;
        for (size_t i = best->shared; i < best->path.link_count && !work_is_spent(engine); i++)
            add_candidate(&ranking, best, i);
    }

    request->path_count = ranking.taken.count;
    request->paths = request->path_count ? xcalloc(request->path_count, sizeof(struct path)) : NULL;
    for (size_t i = 0; i < request->path_count; i++)
        request->paths[i] = ((struct candidate *)ranking.taken.items[i])->path;
    request->is_cut_short = request->path_count && work_is_spent(engine);
    request->verdict = request->path_count     ? PATH_FOUND
                       : work_is_spent(engine) ? PATH_WORK_LIMIT
                                               : PATH_NONE;
    sorted_free(&ranking.taken, free);
    sorted_free(&ranking.waiting, candidate_free);
}
