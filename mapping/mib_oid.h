/* Object identifiers, and the indexes of the tables in them. */
#ifndef MAPPING_MIB_OID_H
#define MAPPING_MIB_OID_H

#include "base/buffer.h"
#include "mapping/mapping.h"

#define MIB_OID_LIMIT 128
#define MIB_INDEX_LIMIT 20
#define MIB_BAD_INDEX "its index is not one that this table can have"

struct mib_oid {
    size_t length;
    uint32_t ids[MIB_OID_LIMIT];
};

/* Part of an OID, in place. */
struct oid_span {
    const uint32_t *ids;
    size_t length;
};

struct oid_span mib_oid_span(const struct mib_oid *oid);
int oid_span_compare(struct oid_span a, struct oid_span b);

/* For sorted sets of items that start with a struct mib_oid. */
int mib_oid_compare(const void *a, const void *b);

/* Steps over the prefix if the span starts with it. */
bool oid_span_skip(struct oid_span *span, const uint32_t *prefix, size_t length);

/* Dotted numbers, with or without a leading dot. */
bool mib_oid_parse(const char *text, struct mib_oid *oid);
void mib_oid_put(struct buffer *out, const struct mib_oid *oid);

/* The OID of a column, or with a row of one of its cells. */
void mib_oid_make(struct mib_oid *oid, const struct mapping *mapping, const struct map_table *table,
                  uint32_t column, const struct row *row);
void mib_oid_of_trap(struct mib_oid *oid, const struct mapping *mapping,
                     const struct map_notification *notification);

/* Returns the number of sub-identifiers, at most MIB_INDEX_LIMIT. */
size_t mib_index_encode(enum index_shape shape, const struct row *row, uint32_t *ids);

/* Fills in the key parts of a row; false if the span is not exactly one well-formed index. */
bool mib_index_decode(enum index_shape shape, struct oid_span index, struct row *key);

/* The same for an index of plain numbers, or a scalar's. It fills in TUNNEL_INDEX_PARTS of them. */
bool mib_index_decode_numbers(enum index_shape shape, struct oid_span index, uint32_t *numbers);

#endif
