/* RFC 7950 section 8.3.2: an edit deletes rival cases, and nodes whose `when` it makes false. */
#include <string.h>

#include "yang/defaults.h"
#include "yang/edit_internal.h"
#include "yang/input.h"

static bool is_in_choice(const struct lyd_node *node)
{
    return node->schema->parent && node->schema->parent->nodetype & (LYS_CHOICE | LYS_CASE);
}

static bool drop_rivals(struct edit *edit, const struct lyd_node *chosen)
{
    for (struct lyd_node *other = lyd_first_sibling(chosen), *next; other; other = next) {
        next = other->next;
        if (!input_are_rivals(chosen->schema, other->schema))
            continue;
        if (edit_has_mark(other, MARK_GIVEN))
            return edit_refuse(edit, "bad-element", other, NULL, "it excludes %s",
                               LYD_NAME(chosen)) ||
                   edit_blame(edit, LYD_NAME(other), NULL);
        edit_drop(edit, other);
    }
    return true;
}

bool edit_settle_choices(struct edit *edit, struct lyd_node *parent)
{
    const struct lysc_node *settled = NULL;

    for (struct lyd_node *node = edit_first_child(edit, parent); node; node = node->next) {
        if (node->schema == settled || !is_in_choice(node) || !edit_has_mark(node, MARK_GIVEN))
            continue;
        if (!drop_rivals(edit, node))
            return false;
        settled = node->schema;
    }
    return true;
}

static bool holds(const struct lyd_node *node, const struct lysc_node *owner,
                  const struct lysc_when *when)
{
    const struct lyd_node *context = when->context == node->schema ? node : lyd_parent(node);
    ly_bool is_true = true;

    if (context && lyd_eval_xpath3(context, owner->module, lyxp_get_expr(when->cond),
                                   LY_VALUE_SCHEMA_RESOLVED, when->prefixes, NULL, &is_true))
        return true;
    return is_true;
}

static bool is_allowed(const struct lyd_node *node)
{
    const struct lysc_node *owner = node->schema;

    do {
        struct lysc_when **whens = lysc_node_when(owner);
        for (LY_ARRAY_COUNT_TYPE i = 0; i < LY_ARRAY_COUNT(whens); i++)
            if (!holds(node, owner, whens[i]))
                return false;
        owner = owner->parent;
    } while (owner && owner->nodetype & (LYS_CHOICE | LYS_CASE));
    return true;
}

/* A condition may read a default. They are many, so they are added only where one has failed. */
static void add_defaults_around(struct lyd_node *node)
{
    struct lyd_node *scope = node;

    while (lyd_parent(scope) && (scope == node || scope->schema->nodetype != LYS_LIST))
        scope = lyd_parent(scope);
    if (edit_has_mark(scope, MARK_HAS_DEFAULTS))
        return;
    edit_mark(scope, MARK_HAS_DEFAULTS);
    for (struct lyd_node *below = scope; below; below = input_next_below(below, scope))
        below->flags |= LYD_WHEN_TRUE;
    lyd_new_implicit_tree(scope, LYD_IMPLICIT_NO_STATE, NULL);
}

/*
 * PCEP's conditions read the entity's role. The others read their own entry, so those of thousands
 * of other tunnels and links are not looked at.
 */
static bool may_have_changed(const struct lyd_node *node)
{
    if (edit_has_mark(node, MARK_TOUCHED))
        return true;
    if (!node->parent || node->flags & LYD_DEFAULT)
        return false;
    return node->schema->nodetype != LYS_LIST ||
           strcmp(lyd_owner_module(node)->name, "ietf-pcep") == 0;
}

static bool is_obsolete(struct lyd_node *node)
{
    if (edit_has_mark(node, MARK_GIVEN) || !edit_has_mark(node, MARK_WRITTEN) || is_allowed(node))
        return false;
    add_defaults_around(node);
    return !is_allowed(node);
}

/* What the edit itself gives stays, for the reader to refuse. */
void edit_settle_conditions(struct edit *edit)
{
    struct lyd_node *entity = yang_entity_node(edit->tree);

    if (entity && !yang_child(entity, "role"))
        lyd_new_term(entity, NULL, "role", yang_mandatory_default(ROW_ENTITY, "role"), 0, NULL);
    for (struct lyd_node *node = edit->tree, *next; node; node = next) {
        bool is_suspect = may_have_changed(node);
        bool goes = is_suspect && is_obsolete(node);
        next = is_suspect && !goes ? tree_next(node) : tree_next_beside(node);
        if (goes)
            edit_drop(edit, node);
    }
    ly_err_clean(edit->schema->context, NULL);
}
