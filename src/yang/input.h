/*
 * Reading an RPC's input so that nothing is ignored: each node that is read gets a mark, and at the
 * end any that the client gave and that has none is refused by name. Only the first refusal is
 * kept, and every function takes NULL for a node, so that a reader need not check each step.
 */
#ifndef YANG_INPUT_H
#define YANG_INPUT_H

#include "yang/schema.h"

/* Visits and marks the entries of a list or leaf-list. */
#define INPUT_EACH(entry, parent, name)                                                            \
    for (struct lyd_node * (entry) = input_take(parent, name); (entry); (entry) = input_next(entry))

struct input {
    struct error *error;
    bool refused;
};

/* A table of these ends with a NULL name. */
struct input_identity {
    const char *name;
    int value;
};

/* The child, marked; NULL unless the client gave it. Defaults are the reader's to know. */
struct lyd_node *input_take(const struct lyd_node *parent, const char *name);
struct lyd_node *input_next(const struct lyd_node *entry);
bool input_was_taken(const struct lyd_node *node);

/* These take a child. The text is NULL if it was not given. */
const char *input_text(const struct lyd_node *parent, const char *name);
bool input_is(const struct lyd_node *parent, const char *name, const char *value);
uint64_t input_number(const struct lyd_node *parent, const char *name, uint64_t otherwise);

/* The value of an identity, whatever its module. One that the table lacks is refused. */
int input_identity(struct input *input, const struct lyd_node *parent, const char *name,
                   const struct input_identity *table, int otherwise);

void input_refuse(struct input *input, const struct lyd_node *node, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* False if anything was refused, or is left unread below the operation. */
bool input_finish(struct input *input, const struct lyd_node *operation);

#endif
