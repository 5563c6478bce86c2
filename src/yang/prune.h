/*
 * Holding a prepared document against a schema, by its names alone. libyang can skip unknown nodes,
 * but not say which; and both revisions of ietf-pcep have one namespace, so only the names tell
 * them apart.
 */
#ifndef YANG_PRUNE_H
#define YANG_PRUNE_H

#include "base/buffer.h"
#include "base/tally.h"
#include "yang/schema.h"

/* The revision that the document fits best. */
const struct yang_schema *yang_recognise(const struct yang_schema *schema, struct buffer *text,
                                         LYD_FORMAT format);

/*
 * Blanks out annotations, and the nodes that the schema lacks or that are outside ietf-pcep and,
 * `with_te`, ietf-te. Each kind but routing-state is added to `skipped`. Fails if a node is given
 * twice.
 */
bool yang_prune(const struct yang_schema *schema, struct buffer *text, LYD_FORMAT format,
                bool with_te, struct tally *skipped, struct error *error);

/* A warning for each kind, with its first line. */
void yang_warn_of_skipped(const struct tally *skipped, const char *name);

#endif
