/*
 * Holding a prepared document against a schema, by its names alone. libyang can skip unknown nodes,
 * but not say which; and both revisions of ietf-pcep have one namespace, so only the names tell
 * them apart.
 */
#ifndef YANG_PRUNE_H
#define YANG_PRUNE_H

#include "base/buffer.h"
#include "yang/schema.h"

/* The revision that the document fits best. */
const struct yang_schema *yang_recognise(const struct yang_schema *schema, struct buffer *text,
                                         LYD_FORMAT format);

/* Blanks out annotations and the nodes that the schema lacks, with a warning for each kind. Fails
 * if a node is given twice. */
bool yang_prune(const struct yang_schema *schema, struct buffer *text, LYD_FORMAT format,
                const char *name, struct error *error);

#endif
