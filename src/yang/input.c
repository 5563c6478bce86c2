#include "yang/input.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct lyd_node *mark(struct lyd_node *node)
{
    if (node)
        node->priv = node;
    return node;
}

struct lyd_node *input_take(const struct lyd_node *parent, const char *name)
{
    struct lyd_node *child = yang_child(parent, name);

    return child && !(child->flags & LYD_DEFAULT) ? mark(child) : NULL;
}

struct lyd_node *input_next(const struct lyd_node *entry)
{
    return mark(yang_next_instance(entry));
}

bool input_was_taken(const struct lyd_node *node)
{
    return node->priv != NULL;
}

const char *input_text(const struct lyd_node *parent, const char *name)
{
    const struct lyd_node *leaf = input_take(parent, name);

    return leaf ? lyd_get_value(leaf) : NULL;
}

bool input_is(const struct lyd_node *parent, const char *name, const char *value)
{
    const char *text = input_text(parent, name);

    return text && strcmp(text, value) == 0;
}

uint64_t input_number(const struct lyd_node *parent, const char *name, uint64_t otherwise)
{
    const char *text = input_text(parent, name);

    return text ? strtoull(text, NULL, 10) : otherwise;
}

bool input_flag(const struct lyd_node *parent, const char *name, bool otherwise)
{
    const char *text = input_text(parent, name);

    return text ? strcmp(text, "false") != 0 : otherwise;
}

uint64_t input_bounded(struct input *input, const struct lyd_node *parent, const char *name,
                       uint64_t least, uint64_t most, uint64_t otherwise)
{
    const struct lyd_node *leaf = input_take(parent, name);
    uint64_t number = input_number(parent, name, otherwise);

    if (!leaf || (least <= number && number <= most))
        return number;
    input_refuse(input, leaf, "it must be from %" PRIu64 " to %" PRIu64, least, most);
    return otherwise;
}

int input_identity(struct input *input, const struct lyd_node *parent, const char *name,
                   const struct input_identity *table, int otherwise)
{
    return input_identity_of(input, input_take(parent, name), table, otherwise);
}

int input_identity_of(struct input *input, const struct lyd_node *leaf,
                      const struct input_identity *table, int otherwise)
{
    if (!leaf)
        return otherwise;

    const char *identity = ((const struct lyd_node_term *)leaf)->value.ident->name;
    for (; table->name; table++)
        if (strcmp(table->name, identity) == 0)
            return table->value;
    input_refuse(input, leaf, "%s is not supported here", identity);
    return otherwise;
}

void input_refuse(struct input *input, const struct lyd_node *node, const char *format, ...)
{
    char cause[256];
    va_list arguments;

    if (input->refused)
        return;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    yang_fail_at(node, cause, input->error);
    input->refused = true;
}

const char *input_key(const struct lyd_node *entry)
{
    return entry ? lyd_get_value(mark(lyd_child(entry))) : NULL;
}

static int compare_with_key(const void *entry, const void *key)
{
    return strcmp(lyd_get_value(lyd_child(entry)), key);
}

static int compare_entries(const void *entry, const void *other)
{
    return compare_with_key(entry, lyd_get_value(lyd_child(other)));
}

struct sorted input_index(const struct lyd_node *parent, const char *name)
{
    struct sorted index = {0};

    INPUT_EACH (entry, parent, name) {
        input_key(entry);
        sorted_append(&index, entry);
    }
    sorted_sort(&index, compare_entries);
    return index;
}

struct lyd_node *input_find(const struct sorted *index, const char *key)
{
    return sorted_find(index, compare_with_key, key);
}

static bool says_something(const struct lyd_node *node)
{
    return node->schema->nodetype & LYD_NODE_TERM && !lysc_is_key(node->schema) &&
           !lyd_is_default(node);
}

const struct lyd_node *input_take_whole(const struct lyd_node *parent, const char *name)
{
    const struct lyd_node *first = NULL;

    INPUT_EACH (top, parent, name)
        for (struct lyd_node *node = top; node; node = input_next_below(node, top))
            if (says_something(mark(node)) && !first)
                first = node;
    return first;
}

static struct lyd_node *supplied(struct input *input, const struct lyd_node *parent,
                                 const char *name, struct lyd_node *node)
{
    if (!node) {
        ly_err_clean((struct ly_ctx *)LYD_CTX(parent), NULL);
        input_refuse(input, parent, "%s cannot be added to it", name);
    }
    return mark(node);
}

struct lyd_node *input_supply(struct input *input, struct lyd_node *parent, const char *name,
                              const char *value)
{
    struct lyd_node *node = yang_child(parent, name);

    if (!parent || node)
        return mark(node);
    if (value)
        lyd_new_term(parent, NULL, name, value, 0, &node);
    else
        lyd_new_inner(parent, NULL, name, 0, &node);
    return supplied(input, parent, name, node);
}

struct lyd_node *input_supply_entry(struct input *input, struct lyd_node *parent, const char *name,
                                    const char *key)
{
    struct lyd_node *entry = NULL;

    if (!parent)
        return NULL;
    lyd_new_list(parent, NULL, name, 0, &entry, key);
    input_key(entry);
    return supplied(input, parent, name, entry);
}

/* A container without presence says nothing by itself. */
static bool is_unread(const struct lyd_node *node)
{
    return !input_was_taken(node) && !(node->flags & LYD_DEFAULT) && !lysc_is_np_cont(node->schema);
}

struct lyd_node *input_next_below(const struct lyd_node *node, const struct lyd_node *top)
{
    if (lyd_child(node))
        return lyd_child(node);
    while (node != top && !node->next)
        node = lyd_parent(node);
    return node == top ? NULL : node->next;
}

static bool is_repeated(const struct lyd_node *node)
{
    struct lyd_node *first = NULL;

    if (!(node->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return yang_next_instance(node) != NULL;
    lyd_find_sibling_first(node, node, &first);
    return first != node;
}

bool input_are_rivals(const struct lysc_node *a, const struct lysc_node *b)
{
    const uint16_t in_choice = LYS_CHOICE | LYS_CASE;

    for (a = a->parent; a && a->nodetype & in_choice; a = a->parent)
        for (const struct lysc_node *other = b->parent; other && other->nodetype & in_choice;
             other = other->parent)
            if (a->nodetype == LYS_CASE && a != other && a->parent == other->parent)
                return true;
    return false;
}

/* libyang 3 keeps the index of a sorted list in an annotation of its first entry. */
static const char *given_annotation(const struct lyd_node *node)
{
    for (const struct lyd_meta *meta = node->meta; meta; meta = meta->next)
        if (strcmp(meta->name, "lyds_tree") != 0)
            return meta->name;
    return NULL;
}

/* Siblings are in the schema's order, so the nodes of one choice are neighbours. */
bool input_check_shape(struct input *input, const struct lyd_node *top)
{
    for (const struct lyd_node *node = top; node && !input->refused;
         node = input_next_below(node, top)) {
        if (is_repeated(node))
            input_refuse(input, node, "given twice");
        else if (node->next && input_are_rivals(node->schema, node->next->schema))
            input_refuse(input, node, "it excludes %s", LYD_NAME(node->next));
        else if (given_annotation(node))
            input_refuse(input, node, "the annotation %s cannot be honoured",
                         given_annotation(node));
    }
    return !input->refused;
}

bool input_finish(struct input *input, const struct lyd_node *operation)
{
    for (const struct lyd_node *node = lyd_child(operation); node && !input->refused;
         node = input_next_below(node, operation))
        if (is_unread(node))
            input_refuse(input, node, "%s is not supported here", LYD_NAME(node));
    return !input->refused;
}
