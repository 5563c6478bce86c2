/* The configuration in effect as a tree, with marks that tell what was written from defaults. */
#include <stdlib.h>
#include <string.h>

#include "yang/edit_internal.h"

/* A node's `priv` points into this, and the place is its marks. */
static char combinations[MARK_COMBINATIONS];

static unsigned marks_of(const struct lyd_node *node)
{
    return node->priv ? (unsigned)((const char *)node->priv - combinations) : 0;
}

bool edit_has_mark(const struct lyd_node *node, enum edit_mark mark)
{
    return marks_of(node) & mark;
}

void edit_mark(struct lyd_node *node, unsigned marks)
{
    node->priv = &combinations[marks_of(node) | marks];
}

static bool is_entry(const struct lyd_node *node)
{
    return node->schema->nodetype & (LYS_LIST | LYS_LEAFLIST);
}

/*
 * Readers supply entries only to an empty list. Once a list is edited, what get-config showed of it
 * must stay, so such an entry is kept whole, by its parent's mark.
 */
void edit_mark_upwards(struct lyd_node *node, unsigned marks)
{
    for (; node; node = lyd_parent(node)) {
        edit_mark(node, is_entry(node) ? marks & ~(unsigned)MARK_WRITTEN : marks);
        if (is_entry(node) && lyd_parent(node))
            edit_mark(lyd_parent(node), MARK_OWNS_LIST);
    }
}

struct lyd_node *edit_first_child(const struct edit *edit, const struct lyd_node *parent)
{
    return parent ? lyd_child(parent) : edit->tree;
}

void edit_free_node(struct edit *edit, struct lyd_node *node)
{
    if (edit->tree == node)
        edit->tree = node->next;
    lyd_free_tree(node);
}

void edit_note(struct edit *edit, const char *verb, struct lyd_node *node)
{
    edit_mark_upwards(node, MARK_WRITTEN | MARK_TOUCHED);
    if (edit->result->change_count++ >= EDIT_NAMED_CHANGES)
        return;

    char *path = lyd_path(node, LYD_PATH_STD, NULL, 0);
    struct buffer line = {0};
    buffer_printf(&line, "%s %s", verb, path);
    sorted_append(&edit->result->changes, line.data);
    free(path);
}

static bool lies_in_entry_of_reader(const struct lyd_node *node)
{
    while ((node = lyd_parent(node)))
        if (is_entry(node) && !edit_has_mark(node, MARK_WRITTEN))
            return true;
    return false;
}

void edit_drop(struct edit *edit, struct lyd_node *node)
{
    if (edit_has_mark(node, MARK_WRITTEN) || is_entry(node) || lies_in_entry_of_reader(node))
        edit_note(edit, "deleted", node);
    edit_free_node(edit, node);
}

static bool parse(const struct edit *edit, const struct buffer *document, struct lyd_node **tree)
{
    const char *text = buffer_text(document);
    LYD_FORMAT format = text[strspn(text, " \t\n")] == '{' ? LYD_JSON : LYD_XML;

    if (!lyd_parse_data_mem(edit->schema->context, text, format, LYD_PARSE_ONLY | LYD_PARSE_STRICT,
                            0, tree))
        return true;
    /* The complaint could quote a secret. */
    ly_err_clean(edit->schema->context, NULL);
    return rpc_error_fail(edit->error, "operation-failed",
                          "the running configuration cannot be read back");
}

/* A reader may also have added to a value, as to the capabilities. */
static void mark_written(const struct edit *edit, struct lyd_node *written)
{
    for (struct lyd_node *node = written; node;) {
        struct lyd_node *match =
            tree_find_same(edit_first_child(edit, node->parent ? node->parent->priv : NULL), node);
        node->priv = match;
        if (match)
            edit_mark(match, MARK_WRITTEN);
        if (match && node->schema->nodetype == LYS_LEAF && lyd_compare_single(node, match, 0))
            lyd_change_term(match, lyd_get_value(node));
        node = match ? tree_next(node) : tree_next_beside(node);
    }
}

/* Were it to follow the entity's address, an edit of PCEP would signal every tunnel anew. */
static void pin_router_id(const struct edit *edit)
{
    for (const struct lyd_node *top = edit->tree; top; top = top->next)
        if (strcmp(LYD_NAME(top), "routing") == 0)
            edit_mark_upwards(yang_child(top, "router-id"), MARK_WRITTEN);
}

bool edit_draft_open(struct edit *edit, const struct buffer *effective,
                     const struct buffer *written)
{
    struct lyd_node *own = NULL;

    if (!parse(edit, effective, &edit->tree) || (written->length && !parse(edit, written, &own)))
        return false;
    for (struct lyd_node *node = edit->tree; node && !written->length; node = tree_next(node))
        edit_mark(node, MARK_WRITTEN);
    mark_written(edit, own);
    pin_router_id(edit);
    lyd_free_all(own);
    return true;
}

static void drop_defaults(struct edit *edit)
{
    for (struct lyd_node *node = edit->tree, *next; node; node = next) {
        bool is_written = edit_has_mark(node, MARK_WRITTEN) || lysc_is_key(node->schema);
        next = is_written ? tree_next(node) : tree_next_beside(node);
        if (!is_written &&
            !(is_entry(node) && node->parent && edit_has_mark(lyd_parent(node), MARK_OWNS_LIST)))
            edit_free_node(edit, node);
    }
}

static void drop_empty_containers(struct edit *edit)
{
    struct sorted containers = {0};

    for (struct lyd_node *node = edit->tree; node; node = tree_next(node))
        if (lysc_is_np_cont(node->schema))
            sorted_append(&containers, node);
    for (size_t i = containers.count; i--;)
        if (!lyd_child(containers.items[i]))
            edit_free_node(edit, containers.items[i]);
    sorted_free(&containers, NULL);
}

bool edit_draft_print(struct edit *edit)
{
    struct buffer *out = &edit->result->written;

    drop_defaults(edit);
    drop_empty_containers(edit);
    if (!edit->tree)
        buffer_puts(out, "{}");
    else if (!yang_print(edit->tree, LYD_JSON, true, out))
        return edit_fail_in_libyang(edit);
    buffer_puts(out, "\n");
    return true;
}
