/* The operations. Even a replacement works in place, so that only real changes are counted. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/document.h"
#include "yang/edit_internal.h"
#include "yang/input.h"
#include "yang/secrets.h"

/* A container or an entry whose elements are being gone through. */
struct level {
    xmlNode *next;
    struct lyd_node *node;       /* NULL at the top */
    struct lyd_node *last_entry; /* of a user-ordered list, in a replacement */
    enum edit_operation operation;
    bool is_new; /* it lies in an entry that this edit made, so its changes are not named */
};

static bool is_secret(const struct lyd_node *node)
{
    return node->schema->nodetype & LYD_NODE_TERM && secrets_is_named(LYD_NAME(node));
}

/* A container without presence exists only through what is in it. */
static bool has_content(const struct lyd_node *top, bool counts_secrets)
{
    for (const struct lyd_node *node = top; node; node = input_next_below(node, top))
        if (!lysc_is_np_cont(node->schema) && (counts_secrets || !is_secret(node)))
            return true;
    return false;
}

static bool refuse_repeat(const struct edit *edit, const struct lyd_node *node)
{
    return edit_refuse(edit, "bad-element", node, NULL, "given twice") ||
           edit_blame(edit, LYD_NAME(node), NULL);
}

/* The probe may be NULL; it is linked in to have a path. */
static bool refuse_missing(struct edit *edit, const struct edit_item *item, struct lyd_node *probe)
{
    bool is_linked = probe && item->parent && !lyd_insert_child(item->parent, probe);

    edit_refuse(edit, "data-missing", is_linked ? probe : item->parent,
                is_linked ? NULL : item->schema, "it does not exist");
    lyd_free_tree(probe);
    return false;
}

static bool take_away(struct edit *edit, const struct edit_item *item)
{
    struct lyd_node *siblings = edit_first_child(edit, item->parent);
    struct lyd_node *probe = NULL;
    struct lyd_node *node = NULL;

    if (!(item->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        lyd_find_sibling_val(siblings, item->schema, NULL, 0, &node);
    else if ((probe = edit_node_of(edit, item)))
        node = tree_find_same(siblings, probe);
    else
        return false;
    if (item->operation == EDIT_DELETE && !has_content(node, true))
        return refuse_missing(edit, item, probe);
    lyd_free_tree(probe);
    if (node && edit_has_mark(node, MARK_MENTIONED))
        return refuse_repeat(edit, node);
    if (node)
        edit_drop(edit, node);
    return true;
}

static struct lyd_node *first_entry(const struct lyd_node *entry)
{
    struct lyd_node *first = lyd_first_sibling(entry);

    while (first->schema != entry->schema)
        first = first->next;
    return first;
}

static struct lyd_node *last_entry(const struct lyd_node *entry, bool only_mentioned)
{
    struct lyd_node *last = NULL;

    for (struct lyd_node *other = first_entry(entry); other; other = yang_next_instance(other))
        if (!only_mentioned || (other != entry && edit_has_mark(other, MARK_MENTIONED)))
            last = other;
    return last;
}

static struct lyd_node *find_anchor(const struct edit *edit, const struct edit_item *item)
{
    struct lyd_node *probe = edit_node_of_anchor(edit, item);
    struct lyd_node *anchor = probe ? tree_find_same(lyd_child(item->parent), probe) : NULL;

    if (probe && !anchor) {
        edit_refuse(edit, "bad-attribute", item->parent, item->schema,
                    "the entry to insert it beside does not exist");
        edit_blame(edit, item->schema->name, (const char *)item->anchor->name);
        snprintf(edit->error->app_tag, sizeof edit->error->app_tag, "missing-instance");
    }
    lyd_free_tree(probe);
    return anchor;
}

/* A replacement also gives the order of the entries in it. */
static bool place(struct edit *edit, struct level *level, const struct edit_item *item,
                  struct lyd_node *entry, bool is_new)
{
    struct lyd_node *previous = level->last_entry;
    struct lyd_node *anchor = NULL;

    level->last_entry = item->insert == INSERT_UNSAID ? entry : NULL;
    if (item->insert == INSERT_UNSAID && level->operation != EDIT_REPLACE)
        return true;
    if (item->anchor && !(anchor = find_anchor(edit, item)))
        return false;
    if (item->insert == INSERT_LAST)
        anchor = last_entry(entry, false);
    if (item->insert == INSERT_UNSAID)
        anchor = previous && previous->schema == entry->schema ? previous : last_entry(entry, true);

    bool goes_before = !anchor || item->insert == INSERT_BEFORE;
    anchor = anchor ? anchor : first_entry(entry);
    if (anchor == entry || (goes_before ? entry->next == anchor : anchor->next == entry))
        return true;
    if (goes_before ? lyd_insert_before(anchor, entry) : lyd_insert_after(anchor, entry))
        return edit_fail_in_libyang(edit);
    if (!is_new)
        edit_note(edit, "moved", entry);
    return true;
}

static bool link_in(struct edit *edit, struct lyd_node *parent, struct lyd_node *node)
{
    if (!(parent ? lyd_insert_child(parent, node)
                 : lyd_insert_sibling(edit->tree, node, &edit->tree)))
        return true;
    lyd_free_tree(node);
    return edit_fail_in_libyang(edit);
}

static void record(struct edit *edit, const struct level *level, struct lyd_node *node, bool is_new,
                   bool differs)
{
    bool is_leaf = node->schema->nodetype == LYS_LEAF;
    bool adopts_default = !is_new && !edit_has_mark(node, MARK_WRITTEN);

    if (!level->is_new && (is_new || differs || adopts_default))
        edit_note(edit, is_new && !is_leaf ? "created" : "set", node);
    edit_mark_upwards(node, MARK_WRITTEN | MARK_GIVEN);
    if (is_new)
        edit_mark(node, MARK_WRITTEN | MARK_TOUCHED);
}

/* RFC 6243 section 4.5.2: the leaf goes back to its default. This takes the probe over. */
static bool reset(struct edit *edit, const struct edit_item *item, struct lyd_node *probe,
                  struct lyd_node *node)
{
    bool is_default = lyd_is_default(probe);

    lyd_free_tree(probe);
    if (!is_default)
        return edit_refuse(edit, "invalid-value", item->parent, item->schema,
                           "it is marked as the default, and has another value");
    if (node)
        edit_drop(edit, node);
    return true;
}

static bool check_existing(const struct edit *edit, const struct edit_item *item,
                           const struct lyd_node *node)
{
    if (edit_has_mark(node, MARK_MENTIONED))
        return refuse_repeat(edit, node);
    return item->operation != EDIT_CREATE || !has_content(node, true) ||
           edit_refuse(edit, "data-exists", node, NULL, "it exists already");
}

/* Takes the probe over. `inner` gets the node, if its elements are to be gone through. */
static bool put(struct edit *edit, struct level *level, const struct edit_item *item,
                struct lyd_node *probe, struct level *inner)
{
    struct lyd_node *node = tree_find_same(edit_first_child(edit, item->parent), probe);
    bool is_frame = lysc_is_np_cont(item->schema);
    bool sets = item->operation != EDIT_NONE && !is_frame;
    bool is_new = !node;

    if (node && !check_existing(edit, item, node)) {
        lyd_free_tree(probe);
        return false;
    }
    if (item->is_default)
        return reset(edit, item, probe, node);
    if (is_new && !sets && !is_frame)
        return refuse_missing(edit, item, probe);

    bool differs = node && sets && item->schema->nodetype == LYS_LEAF &&
                   (is_secret(node) || lyd_compare_single(node, probe, 0));
    if (differs)
        edit_free_node(edit, node);
    if (!is_new && !differs)
        lyd_free_tree(probe);
    else if (!link_in(edit, item->parent, node = probe))
        return false;
    edit_mark(node, MARK_MENTIONED);
    if (sets)
        record(edit, level, node, is_new, differs);
    if (!(item->schema->nodetype & LYD_NODE_TERM))
        *inner = (struct level){xmlFirstElementChild(item->element), node, NULL, item->operation,
                                level->is_new || (is_new && sets)};
    return !sets || !lysc_is_userordered(item->schema) || place(edit, level, item, node, is_new);
}

static bool take_key(struct edit *edit, const struct edit_item *item)
{
    struct lyd_node *key = yang_child(item->parent, item->schema->name);

    if (edit_has_mark(key, MARK_MENTIONED))
        return refuse_repeat(edit, key);
    edit_mark(key, MARK_MENTIONED);
    return true;
}

/* get-config shows a private key as a hidden one, without its format. Sent back, it means that key.
 */
static bool keeps_private_key(const struct edit_item *item)
{
    struct lyd_node *key = yang_child(item->parent, "cleartext-private-key");
    struct lyd_node *format = yang_child(item->parent, "private-key-format");

    if (!key || strcmp(item->schema->name, "hidden-private-key") != 0 ||
        item->operation > EDIT_NONE)
        return false;
    if (format)
        edit_mark(format, MARK_KEPT);
    return true;
}

static bool take_element(struct edit *edit, struct level *level, struct level *inner)
{
    struct edit_item item = {level->next, level->node, .operation = level->operation};

    level->next = xmlNextElementSibling(level->next);
    if (!edit_xml_read(edit, &item))
        return false;
    if (lysc_is_key(item.schema))
        return take_key(edit, &item);
    if (keeps_private_key(&item))
        return true;
    if (item.operation == EDIT_DELETE || item.operation == EDIT_REMOVE)
        return take_away(edit, &item);

    struct lyd_node *probe = edit_node_of(edit, &item);
    return probe && put(edit, level, &item, probe, inner) &&
           (!inner->node || edit_xml_check_no_text(edit, item.element, inner->node));
}

/*
 * What get-config does not show, a client cannot send back. So a replacement keeps the secrets of
 * what it keeps, and the containers that hold nothing else.
 */
static void drop_unmentioned(struct edit *edit, const struct lyd_node *parent)
{
    for (struct lyd_node *node = edit_first_child(edit, parent), *next; node; node = next) {
        next = node->next;
        if (!edit_has_mark(node, MARK_MENTIONED) && !edit_has_mark(node, MARK_KEPT) &&
            has_content(node, false))
            edit_drop(edit, node);
    }
}

static bool walk(struct edit *edit, xmlNode *content)
{
    struct level levels[DOCUMENT_DEPTH_LIMIT] = {
        {xmlFirstElementChild(content), .operation = edit->request->default_operation}};

    /* No schema is as deep as the limit. */
    for (size_t depth = 1; depth;) {
        struct level *level = &levels[depth - 1];
        struct level inner = {0};

        if (level->next) {
            if (!take_element(edit, level, &inner))
                return false;
            if (inner.node)
                levels[depth++] = inner;
            continue;
        }
        if (level->operation == EDIT_REPLACE)
            drop_unmentioned(edit, level->node);
        if (!edit_settle_choices(edit, level->node))
            return false;
        depth--;
    }
    return true;
}

bool edit_apply(const struct yang_schema *schema, const struct buffer *effective,
                const struct buffer *written, const struct edit_request *request,
                struct edit_result *result, struct rpc_error *error)
{
    struct edit edit = {schema, request, NULL, result, error};
    xmlNode *content = NULL;

    *result = (struct edit_result){0};
    *error = (struct rpc_error){0};

    xmlDoc *document = edit_xml_parse(&edit, &content);
    bool ok = document && edit_xml_check_no_text(&edit, content, NULL) &&
              edit_draft_open(&edit, effective, written) && walk(&edit, content);
    xmlFreeDoc(document);
    if (ok && result->change_count) {
        edit_settle_conditions(&edit);
        ok = edit_draft_print(&edit);
    }
    lyd_free_all(edit.tree);
    return ok;
}

void edit_result_free(struct edit_result *result)
{
    buffer_free(&result->written);
    sorted_free(&result->changes, free);
}
