/*
 * The part of a configuration that is about interfaces, keys, RSVP and tunnels. Once read it never
 * changes, and threads share it by counting references.
 *
 * libyang has checked names and values, and the readers check the rest. Its validation would add
 * dozens of default nodes to each tunnel, and with the published modules take quadratic time. So
 * the tree holds what was written, and what the readers supply to make that valid YANG.
 */
#ifndef YANG_ROUTING_H
#define YANG_ROUTING_H

#include "base/sorted.h"
#include "model/rsvp_settings.h"
#include "model/te_settings.h"
#include "yang/key_chains.h"
#include "yang/key_stores.h"

struct yang_routing {
    atomic_size_t references;
    struct lyd_node
        *tree; /* interfaces, key-chains, the stores, routing and te; with the secrets */
    struct key_chains chains;
    struct key_stores stores;
    struct rsvp_settings *rsvp;
    struct te_settings *te; /* NULL with neither RSVP nor anything under te or mpls */
    struct buffer json;     /* the tree as a whole document, on one line */
    struct sorted warnings; /* strings: what is legal and probably not meant */
    size_t secret_count;
};

/* Unlinks this part from a parsed tree. NULL if it has none. */
struct lyd_node *yang_routing_split(struct lyd_node **tree);

/* It takes that part over. The tree of PCEP, its rows and the topology may be NULL, as is a
 * failure. */
struct yang_routing *yang_routing_read(const struct yang_schema *schema, struct lyd_node *tree,
                                       const struct lyd_node *pcep, const struct entity *entity,
                                       const struct topology *topology, struct error *error);

/* These take NULL. Equal ones have equal settings, if they were read with the same topology. */
bool yang_routing_equal(const struct yang_routing *a, const struct yang_routing *b);
bool yang_routing_runs_rsvp(const struct yang_routing *routing);
bool yang_routing_has_te(const struct yang_routing *routing);

/* Both take NULL. */
struct yang_routing *yang_routing_retain(struct yang_routing *routing);
void yang_routing_release(struct yang_routing *routing);

/* A copy of the tree that may be shown, for the caller to free. It adds up the secrets left out. */
struct lyd_node *yang_routing_public_tree(const struct yang_routing *routing, size_t *secrets);

#endif
