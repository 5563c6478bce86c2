/*
 * What ietf-te can hold of the rows that a tunnel refers to by number. Its nodes have no such
 * numbers, so each tunnel or LSP repeats the hops and the bandwidth that it refers to.
 */
#ifndef MAPPING_TE_ROUTES_H
#define MAPPING_TE_ROUTES_H

#include "mapping/mapping.h"

#define TE_LIST_LIMIT 1024

struct te_hop {
    const struct hop_row *row;
    bool fits; /* not so a prefix, an LSP, a recorded AS, or cells that make no sense together */
    bool is_included;
    struct hop hop;
};

struct te_hops {
    size_t count; /* 0 for a list above the limit, since a part of a route is another route */
    bool is_too_long;
    struct te_hop hops[TE_LIST_LIMIT];
};

/* The list 0 is empty. */
void te_hops_of(const struct tunnel_state *state, enum tunnel_table table, uint32_t list,
                struct te_hops *hops);

/* In kilobits a second: the mean rate, or else the peak. False if the row points to neither. */
bool te_bandwidth_of(const struct tunnel_state *state, const struct tunnel_row *row,
                     uint32_t *bandwidth);

/* ietf-te has a recorded route only for these. */
bool te_is_ingress(const struct tunnel_row *row);

/* A column of the tunnel table whose meaning, and not its value, has a place in ietf-te. */
struct te_reference {
    size_t offset;
    enum row_kind kind; /* ROW_TUNNEL or ROW_LSP */
    const char *path;   /* below that node */
};

/* NULL if the column is not such a one. */
const struct te_reference *te_reference_of(size_t offset);

/* The meaning in words. It appends nothing where ietf-te would have nothing. */
void te_reference_put(const struct te_reference *reference, const struct tunnel_state *state,
                      const struct tunnel_row *row, struct buffer *out);

#endif
