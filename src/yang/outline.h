/*
 * A document that is only built and printed. A libyang data tree hashes every node and interns
 * every value, which makes writing a large state as slow as parsing it. libyang still gives the
 * order, the names and the verdict on each value, and the text is what it would print.
 */
#ifndef YANG_OUTLINE_H
#define YANG_OUTLINE_H

#include <libyang/libyang.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/sorted.h"

struct outline_node {
    const struct lysc_node *schema; /* NULL for the root */
    struct outline_node *next;
    struct outline_node *first_child;
    struct outline_node *last_child;
    bool is_literal;  /* a number or a boolean, which JSON does not quote */
    bool is_identity; /* "module:name", whose prefix XML must declare */
    bool is_empty;    /* of the type that has no value */
    char value[];
};

/* A zeroed struct is empty. After a failure nothing more is added, so callers check at the end. */
struct outline {
    struct sorted blocks;
    size_t free_in_block;
    struct outline_node *root;
    bool failed;
    struct error error;
};

/* Call it once for a context, before threads share it. It takes the schema nodes' `priv`. */
void outline_prepare_context(const struct ly_ctx *context);

/* A NULL parent is the root. `value` is in JSON's spelling, and NULL for a container or an entry.
 */
struct outline_node *outline_add(struct outline *outline, struct outline_node *parent,
                                 const struct lysc_node *schema, const char *value);

/* A NULL module is the parent's. */
struct outline_node *outline_add_named(struct outline *outline, struct outline_node *parent,
                                       const struct lys_module *module, const char *name,
                                       const char *value);

struct outline_node *outline_add_number(struct outline *outline, struct outline_node *parent,
                                        const struct lys_module *module, const char *name,
                                        uint64_t number);

/* The container, which is added if it is not there. */
struct outline_node *outline_enter(struct outline *outline, struct outline_node *parent,
                                   const struct lysc_node *schema);
struct outline_node *outline_enter_named(struct outline *outline, struct outline_node *parent,
                                         const char *name);

/* Copies a libyang tree and its siblings to the root, without the defaults that libyang put in. */
void outline_add_tree(struct outline *outline, const struct lyd_node *tree);

/* The same for one container, below a parent. */
void outline_add_subtree(struct outline *outline, struct outline_node *parent,
                         const struct lyd_node *container);

/* Takes out a module's nodes, and tells of the topmost ones. */
void outline_drop_module(struct outline_node *node, const struct lys_module *module,
                         void (*dropped)(void *context, const struct lysc_node *schema),
                         void *context);

void outline_print(const struct outline *outline, LYD_FORMAT format, struct buffer *out);
void outline_free(struct outline *outline);

#endif
