/*
 * Entities and tunnels read from a walk or a document. They sit in a model of their own, so the
 * same views print, compare and export them as serve live ones.
 */
#ifndef MAPPING_RECORDING_H
#define MAPPING_RECORDING_H

#include "base/error.h"
#include "mapping/mapping.h"

#define RECORDING_PEER_LIMIT 1000000
#define RECORDING_ENTITY_LIMIT 10000
#define RECORDING_ROW_LIMIT 1000000 /* for each table of tunnels */

struct recording {
    struct model model;
    bool is_walk;
    bool has_index;            /* false for a document that names none, and so has 1 */
    const struct mapping *mib; /* of a walk: RFC 7420's, unless it has only the draft's */
    bool has_draft_cells;

    bool has_tunnel_numbers; /* false if its lists of hops and its resources were numbered by us */
    struct sorted te_nodes;  /* of a document: the schema nodes that its ietf-te data has */
    bool is_daemons;         /* so what it has beyond the MIBs is no surprise */
};

void recording_init(struct recording *recording);
void recording_free(struct recording *recording);

/* Gives the entities the indexes from `first` up, in their present order. */
bool recording_renumber(struct recording *recording, uint32_t first, struct error *error);

/*
 * Moves every entity of `from`, and its tunnels. Fails, and moves none, if an index is in both. If
 * both have tunnels, those of `from` are skipped; or, if it has nothing else, that fails too.
 */
bool recording_merge(struct recording *into, struct recording *from, struct error *error);

#endif
