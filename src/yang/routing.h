/*
 * The part of a configuration that is about interfaces, RSVP and tunnels. Once read it never
 * changes, and threads share it by counting references.
 */
#ifndef YANG_ROUTING_H
#define YANG_ROUTING_H

#include "rsvp/settings.h"
#include "te/settings.h"
#include "yang/schema.h"

struct yang_routing {
    atomic_size_t references;
    struct lyd_node *tree; /* interfaces, key-chains, routing and te; with the secrets */
    struct rsvp_settings *rsvp;
    struct te_settings *te; /* NULL with neither RSVP nor anything under te or mpls */
};

/* Both take NULL. */
struct yang_routing *yang_routing_retain(struct yang_routing *routing);
void yang_routing_release(struct yang_routing *routing);

/* A copy of the tree that may be shown, for the caller to free. It adds up the secrets left out. */
struct lyd_node *yang_routing_public_tree(const struct yang_routing *routing, size_t *secrets);

#endif
