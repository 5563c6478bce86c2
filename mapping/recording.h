/*
 * Entities read from a walk or a document. They sit in a model of their own, so the same views
 * print, compare and export them as serve live ones.
 */
#ifndef MAPPING_RECORDING_H
#define MAPPING_RECORDING_H

#include "base/error.h"
#include "mapping/mapping.h"

#define RECORDING_PEER_LIMIT 1000000
#define RECORDING_ENTITY_LIMIT 10000

struct recording {
    struct model model;
    bool is_walk;
    bool has_index;            /* false for a document that names none, and so has 1 */
    const struct mapping *mib; /* of a walk: RFC 7420's, unless it has only the draft's */
    bool has_draft_cells;
};

void recording_init(struct recording *recording);
void recording_free(struct recording *recording);

/* Gives the entities the indexes from `first` up, in their present order. */
bool recording_renumber(struct recording *recording, uint32_t first, struct error *error);

/* Moves every entity of `from`. Fails, and moves none, if an index is in both. */
bool recording_merge(struct recording *into, struct recording *from, struct error *error);

#endif
