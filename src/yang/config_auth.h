/*
 * ietf-pcep's `auth` in a configuration. It refers to key chains and stores, which are kept in
 * another tree, so libyang does not validate it and the reader checks all that libyang would.
 */
#ifndef YANG_CONFIG_AUTH_H
#define YANG_CONFIG_AUTH_H

#include "yang/config.h"

/* Validates a tree of ietf-pcep, but for its `auth` containers. */
bool config_auth_validate_the_rest(struct lyd_node **tree);

/* Marks the chains that the entity of a tree, or a peer of it, names. The tree may be NULL. */
void config_auth_mark_chains(const struct lyd_node *tree, struct key_chains *chains);

/* Gives the rows the auth that the tree and the routing part say, and reads the files for that. */
bool config_auth_read(struct yang_config *config, struct error *error);

/* Gives a tree and rows that have no auth that of rows with the same peers. No file is read. */
bool config_auth_copy(const struct entity *from, struct yang_config *config);

void config_auth_warn(const struct yang_config *config, const char *name);

/* Adds one of struct auth's documents to the node of the entity or a peer. NULL on failure. */
struct lyd_node *config_auth_parse(struct lyd_node *row_node, const char *document);

#endif
