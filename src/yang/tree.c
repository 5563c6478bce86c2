#include "yang/tree.h"

struct lyd_node *tree_next_beside(const struct lyd_node *node)
{
    while (node && !node->next)
        node = lyd_parent(node);
    return node ? node->next : NULL;
}

struct lyd_node *tree_next(const struct lyd_node *node)
{
    return lyd_child(node) ? lyd_child(node) : tree_next_beside(node);
}

struct lyd_node *tree_find_same(const struct lyd_node *siblings, const struct lyd_node *node)
{
    struct lyd_node *match = NULL;

    if (siblings && node->schema->nodetype & (LYS_LIST | LYS_LEAFLIST))
        lyd_find_sibling_first(siblings, node, &match);
    else if (siblings)
        lyd_find_sibling_val(siblings, node->schema, NULL, 0, &match);
    return match;
}
