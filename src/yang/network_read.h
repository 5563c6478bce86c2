/*
 * From RFC 8795 data to a topology. libyang has checked names and values, and the rest is checked
 * here: its validation would evaluate an XPath for every node and link, and still let through a
 * link to nowhere, since RFC 8345's references need no instance.
 */
#ifndef YANG_NETWORK_READ_H
#define YANG_NETWORK_READ_H

#include "model/topology.h"
#include "yang/schema.h"

/* `networks` has no siblings, and at least one network. NULL on failure. */
struct topology *network_read(const struct lyd_node *networks, struct error *error);

/* The next node in document order, or NULL. */
struct lyd_node *network_next_node(const struct lyd_node *node);

#endif
