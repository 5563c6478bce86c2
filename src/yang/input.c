#include "yang/input.h"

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

int input_identity(struct input *input, const struct lyd_node *parent, const char *name,
                   const struct input_identity *table, int otherwise)
{
    const struct lyd_node *leaf = input_take(parent, name);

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

/* A container without presence says nothing by itself. */
static bool is_unread(const struct lyd_node *node)
{
    return !input_was_taken(node) && !(node->flags & LYD_DEFAULT) && !lysc_is_np_cont(node->schema);
}

static const struct lyd_node *next_below(const struct lyd_node *node, const struct lyd_node *top)
{
    if (lyd_child(node))
        return lyd_child(node);
    while (node != top && !node->next)
        node = lyd_parent(node);
    return node == top ? NULL : node->next;
}

bool input_finish(struct input *input, const struct lyd_node *operation)
{
    for (const struct lyd_node *node = lyd_child(operation); node && !input->refused;
         node = next_below(node, operation))
        if (is_unread(node))
            input_refuse(input, node, "%s is not supported here", LYD_NAME(node));
    return !input->refused;
}
