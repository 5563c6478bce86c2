/*
 * NETCONF's get. An export says the value in use of every leaf of the rows, where RFC 6243's mode
 * `explicit` must leave out a default that nobody set.
 */
#ifndef YANG_DATASTORE_H
#define YANG_DATASTORE_H

#include "yang/schema.h"

/* Turns a configuration's public tree into that of an export in JSON, which may be empty. */
bool datastore_add_state(const struct yang_schema *schema, struct lyd_node **tree,
                         const struct buffer *state, struct error *error);

#endif
