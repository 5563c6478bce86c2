/* The mapping in words, for `pcepctl map` and the docs. */
#ifndef MAPPING_DESCRIBE_H
#define MAPPING_DESCRIBE_H

#include "base/report.h"
#include "mapping/mapping.h"

/*
 * Adds a row for each object and notification that the query names: by MIB name, OID, YANG path or
 * the end of one. An OID or a path may name a subtree or an instance; NULL, or the MIB's own name,
 * names everything. Returns how many it added.
 */
size_t map_describe(const struct mapping *mapping, const char *query, struct report *report);

#endif
