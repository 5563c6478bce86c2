/* Keeping authentication keys out of what is shown. Parsers quote the text that they object to. */
#ifndef YANG_SECRETS_H
#define YANG_SECRETS_H

#include "yang/schema.h"

#define SECRETS_WITHHELD "the text is not shown, since it may be a secret"
#define SECRETS_LEFT_OUT "left out a secret, which must be put back before this is used"

/* Whether a leaf of that name is a secret. */
bool secrets_is_named(const char *name);

/* Whether a node of that name is a secret, or is meant to hold one. */
bool secrets_lie_in(const char *name);

/*
 * The leaves that are secrets: how many a tree and its siblings have, and doing away with them. A
 * private key becomes a hidden one.
 */
size_t secrets_count(const struct lyd_node *tree);
void secrets_remove(struct lyd_node *tree);

/* As yang_fail, after libyang has refused this text. */
bool secrets_fail(const struct yang_schema *schema, const char *text, struct error *error);

#endif
