/*
 * Reading an RPC's input or a configuration so that nothing is ignored: each node that is read gets
 * a mark, and at the end any that the client gave and that has none is refused by name. Only the
 * first refusal is kept, and every function takes NULL for a node, so that a reader need not check
 * each step.
 */
#ifndef YANG_INPUT_H
#define YANG_INPUT_H

#include "base/sorted.h"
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
bool input_flag(const struct lyd_node *parent, const char *name, bool otherwise);

/* A number outside the bounds is refused. */
uint64_t input_bounded(struct input *input, const struct lyd_node *parent, const char *name,
                       uint64_t least, uint64_t most, uint64_t otherwise);

/* The value of an identity, whatever its module. One that the table lacks is refused. */
int input_identity(struct input *input, const struct lyd_node *parent, const char *name,
                   const struct input_identity *table, int otherwise);
int input_identity_of(struct input *input, const struct lyd_node *leaf,
                      const struct input_identity *table, int otherwise);

void input_refuse(struct input *input, const struct lyd_node *node, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The value of a list entry's first key, which it marks. */
const char *input_key(const struct lyd_node *entry);

/* A list's entries in the order of that value, and the one that has a given value or NULL. */
struct sorted input_index(const struct lyd_node *parent, const char *name);
struct lyd_node *input_find(const struct sorted *index, const char *key);

/*
 * Marks a node and all below it. It returns the first leaf there, keys aside, that has another
 * value than its YANG default, or NULL.
 */
const struct lyd_node *input_take_whole(const struct lyd_node *parent, const char *name);

/* The child, which is added if it is missing; the value is NULL for a container. */
struct lyd_node *input_supply(struct input *input, struct lyd_node *parent, const char *name,
                              const char *value);

/* Adds an entry to a list that has one key. */
struct lyd_node *input_supply_entry(struct input *input, struct lyd_node *parent, const char *name,
                                    const char *key);

/* The next node in document order that lies below `top`, or NULL. */
struct lyd_node *input_next_below(const struct lyd_node *node, const struct lyd_node *top);

/* Whether they are in different cases of one choice. */
bool input_are_rivals(const struct lysc_node *a, const struct lysc_node *b);

/* For a tree that libyang has not validated: refuses what is there twice, and rival cases. */
bool input_check_shape(struct input *input, const struct lyd_node *top);

/* False if anything was refused, or is left unread below the operation. */
bool input_finish(struct input *input, const struct lyd_node *operation);

#endif
