/* Where the IGP takes a packet. Trees are kept, since many segments start at the same nodes. */
#include <stdlib.h>

#include "path/internal.h"

/* Nodes in all the trees that are kept between requests, at five bytes each. */
#define KEPT_NODES 8000000

/* A kept tree costs the same steps as a new one, or answers would depend on earlier requests. */
const struct igp_tree *igp_tree(struct path_engine *engine, uint32_t root)
{
    const struct topology *topology = engine->topology;
    struct igp_tree *tree = &engine->trees[root];

    if (!tree->via) {
        tree->via = xcalloc(topology->node_count, sizeof *tree->via);
        tree->is_tied = xcalloc(topology->node_count, sizeof *tree->is_tied);
        dijkstra_tree(engine, root, tree);
        engine->tree_count++;
    }
    if (tree->round != engine->round)
        work_spend(engine, 2 * topology->node_count + topology->link_count);
    tree->round = engine->round;
    return tree;
}

bool igp_is_only_way(struct path_engine *engine, uint32_t root, uint32_t link)
{
    if (work_is_spent(engine))
        return false;

    const struct igp_tree *tree = igp_tree(engine, root);
    uint32_t node = engine->topology->links[link].to;
    return tree->via[node] == link && !tree->is_tied[node];
}

void igp_forget(struct path_engine *engine)
{
    for (size_t i = 0; i < engine->topology->node_count; i++) {
        free(engine->trees[i].via);
        free(engine->trees[i].is_tied);
        engine->trees[i] = (struct igp_tree){0};
    }
    engine->tree_count = 0;
}

void igp_trim(struct path_engine *engine)
{
    if (engine->tree_count * engine->topology->node_count > KEPT_NODES)
        igp_forget(engine);
}
