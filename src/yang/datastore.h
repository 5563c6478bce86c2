/*
 * Trees that were made from rows say the value in use of every leaf, where NETCONF, in RFC 6243's
 * mode `explicit`, must leave out a default that nobody set.
 */
#ifndef YANG_DATASTORE_H
#define YANG_DATASTORE_H

#include "yang/schema.h"

/* From ietf-pcep: the leaves that have their YANG default, and that `configured` does not set. */
void datastore_drop_unset_defaults(struct lyd_node *tree, const struct lyd_node *configured);

/* Turns a configuration's public tree into that of an export in JSON, which may be empty. */
bool datastore_add_state(const struct yang_schema *schema, struct lyd_node **tree,
                         const struct buffer *state, struct error *error);

#endif
