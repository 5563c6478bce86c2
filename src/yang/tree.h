/* Going through a data tree that has several top-level nodes, and matching it with another. */
#ifndef YANG_TREE_H
#define YANG_TREE_H

#include <libyang/libyang.h>

/* In document order; the second skips what is below the node. NULL at the end. */
struct lyd_node *tree_next(const struct lyd_node *node);
struct lyd_node *tree_next_beside(const struct lyd_node *node);

/* The sibling that is the same leaf, container or entry as a node of another tree, or NULL. */
struct lyd_node *tree_find_same(const struct lyd_node *siblings, const struct lyd_node *node);

#endif
