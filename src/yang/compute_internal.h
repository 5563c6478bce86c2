/* What the files that read and write tunnels-path-compute share. */
#ifndef YANG_COMPUTE_INTERNAL_H
#define YANG_COMPUTE_INTERNAL_H

#include "yang/compute.h"
#include "yang/constraints.h"

/* The nodes of a request that later passes come back to. */
struct request_nodes {
    struct lyd_node *entry;
    struct lyd_node *role; /* NULL if the tunnel is given by value */
    bool has_own_reverse;  /* another request finds its way back */
    bool has_metric;       /* it, or a set that it is in, says which to make least */
};

struct compute_reader {
    struct input input;
    struct te_computation *computation;
    struct request_nodes *nodes; /* beside the computation's requests */
    struct lyd_node *info;
    struct place_reader places;
    const struct transient_snapshot *kept;
    size_t copied_places;
};

/* compute_constraints.c. The first overwrites only what is given. */
void compute_read_demand(struct compute_reader *reader, const struct lyd_node *parent,
                         struct te_demand *demand);
void compute_read_constraints(struct compute_reader *reader, struct te_request *request);

/* compute_relations.c: what ties requests to each other, before and after their constraints. */
void compute_pair_reverses(struct compute_reader *reader);
void compute_read_sets(struct compute_reader *reader);

static inline struct request_nodes *compute_nodes_of(const struct compute_reader *reader,
                                                     const struct te_request *request)
{
    return &reader->nodes[request - reader->computation->requests];
}

#endif
