/*
 * A libyang context with a mapping bound to it: each row's leaf is looked up once, so export and
 * import go from row to schema node and back without parsing paths. Once open, a schema is only
 * read, and threads may share it.
 */
#ifndef YANG_SCHEMA_H
#define YANG_SCHEMA_H

#include <libyang/libyang.h>
#include <libyang/version.h>

#include "base/buffer.h"
#include "base/error.h"
#include "mapping/mapping.h"

#define YANG_OWN_MODULE "pcep-bridge"
#define YANG_ROUTE_LIMIT 5

#if LY_VERSION_MAJOR < 3
#define LYD_NEW_VAL_OUTPUT LYD_NEW_PATH_OUTPUT
#endif

/* The way from a row's node down to a leaf. */
struct yang_route {
    const struct lysc_node *steps[YANG_ROUTE_LIMIT];
    size_t length; /* 0 if there is no such leaf */
    const struct map_object *object;
    bool is_refuge;
};

static inline const struct lysc_node *yang_route_leaf(const struct yang_route *route)
{
    return route->steps[route->length - 1];
}

/* For a row of tunnels, the refuge is the leaf of our own, and the other may be missing. */
struct yang_binding {
    struct yang_route leaf;
    struct yang_route refuge;
};

struct yang_schema {
    struct ly_ctx *context;
    const struct mapping *mapping;
    const struct lys_module *own_module;      /* NULL for the 2017 revision */
    const struct lys_module *own_rsvp_module; /* likewise */
    struct yang_schema *older;                /* that revision, in the current one's schema */
    const struct lysc_node *row_nodes[ROW_KINDS];
    struct yang_binding *bindings[ROW_KINDS];
    size_t binding_counts[ROW_KINDS];
};

/*
 * With a folder, the standard modules are the published ones in it. Only those that PCEP and path
 * computation do not need may be missing, and are then the built-in ones.
 */
struct yang_schema *yang_schema_open(const char *folder, struct error *error);

/* Only the context, with the YANG library, for a caller that loads more modules into it. */
struct yang_schema *yang_schema_open_unbound(const char *folder, struct error *error);

/* The current revision for NULL. */
const struct yang_schema *yang_schema_of(const struct yang_schema *schema, const char *revision);
void yang_schema_free(struct yang_schema *schema);

/* Moves libyang's complaint on this thread into the error, with its place. Returns false. */
bool yang_fail(const struct yang_schema *schema, struct error *error);

/* Our own complaint about a node, with its path. Returns false. */
bool yang_fail_at(const struct lyd_node *node, const char *cause, struct error *error);

/* The child of a data node by name, or NULL; and the next sibling of the same schema node. */
struct lyd_node *yang_child(const struct lyd_node *parent, const char *name);
struct lyd_node *yang_next_instance(const struct lyd_node *node);

/* This one and those after it; 0 for NULL. */
size_t yang_count_instances(const struct lyd_node *node);

/* Appends a tree and its siblings, with every value that was set, default or not. */
bool yang_print(const struct lyd_node *tree, LYD_FORMAT format, bool one_line, struct buffer *out);

/* The entity of a data tree, or NULL. */
struct lyd_node *yang_entity_node(const struct lyd_node *tree);

#endif
