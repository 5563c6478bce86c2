/*
 * The RFC 8795 part of a configuration. The engine's topology has no room for names of interfaces
 * or for what is down, and a libyang tree is many times the size of its text, so what was
 * configured is kept as text. It never changes, and is shared by counting references.
 */
#ifndef YANG_NETWORK_H
#define YANG_NETWORK_H

#include "model/topology.h"
#include "yang/export.h"

#define NETWORK_MODULE "ietf-network"

struct yang_network {
    atomic_size_t references;
    struct topology *topology;
    struct buffer json; /* a whole document, on one line */
};

/* Takes the networks out of a parsed tree. `*network` is NULL if there are none, or on failure. */
bool yang_network_take(const struct yang_schema *schema, struct lyd_node **tree,
                       struct yang_network **network, struct error *error);

/* Both take NULL. */
struct yang_network *yang_network_retain(struct yang_network *network);
void yang_network_release(struct yang_network *network);

/* False if either is NULL. */
bool yang_network_equal(const struct yang_network *a, const struct yang_network *b);

/* Adds it to a finished export of a configuration. This parses, and so may take seconds. */
bool yang_network_export(const struct yang_schema *schema, const struct yang_network *network,
                         struct yang_export *export, struct error *error);

#endif
