#include "yang/datastore.h"

#include "yang/tree.h"

/* Each node's counterpart is kept in its `priv`, for its children. */
void datastore_drop_unset_defaults(struct lyd_node *tree, const struct lyd_node *configured)
{
    struct lyd_node *pcep = lyd_parent(yang_entity_node(tree));

    for (struct lyd_node *node = pcep, *next; node && (node == pcep || node->parent); node = next) {
        bool is_config = node->schema->flags & LYS_CONFIG_W;
        const struct lyd_node *siblings = node->parent ? lyd_child(node->parent->priv) : configured;
        struct lyd_node *match = is_config ? tree_find_same(siblings, node) : NULL;

        node->priv = match;
        next = is_config ? tree_next(node) : tree_next_beside(node);
        if (is_config && node->schema->nodetype == LYS_LEAF && lyd_is_default(node) &&
            (!match || match->flags & LYD_DEFAULT))
            lyd_free_tree(node);
    }
}

bool datastore_add_state(const struct yang_schema *schema, struct lyd_node **tree,
                         const struct buffer *state, struct error *error)
{
    struct lyd_node *live = NULL;

    if (!state->length)
        return true;
    if (lyd_parse_data_mem(schema->context, state->data, LYD_JSON,
                           LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &live))
        return yang_fail(schema, error);

    /* Another speaker's values are no defaults of ours. */
    if (yang_entity_node(*tree))
        datastore_drop_unset_defaults(live, *tree);
    lyd_free_all(*tree);
    *tree = live;
    return true;
}
