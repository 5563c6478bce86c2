/* What the files that read and write tunnels-path-compute share. */
#ifndef YANG_COMPUTE_INTERNAL_H
#define YANG_COMPUTE_INTERNAL_H

#include "yang/compute.h"
#include "yang/input.h"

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
    const struct topology *topology;
    const struct transient_snapshot *kept;
    size_t copied_places;
};

/* In the order of enum te_metric. */
extern const struct input_identity compute_metrics[];

/* compute_places.c. A node that cannot be found has an address of unknown family. */
struct ip_address compute_read_node(struct compute_reader *reader, const struct lyd_node *parent,
                                    const char *name_leaf, const char *address_leaf);
void compute_read_exclusion(struct compute_reader *reader, const struct lyd_node *hop,
                            struct path_places *excluded);
void compute_read_srlgs(struct compute_reader *reader, const struct lyd_node *parent,
                        struct path_places *excluded);

/* False if a hop to include is not in the topology. */
bool compute_read_route_objects(struct compute_reader *reader, const struct lyd_node *entry,
                                struct path_request *asked);

/* compute_constraints.c. The first overwrites only what is given; the metric is -1 if none is. */
void compute_read_demand(struct compute_reader *reader, const struct lyd_node *parent,
                         struct te_demand *demand);
int compute_read_least_metric(struct compute_reader *reader, const struct lyd_node *parent,
                              const struct input_identity *metrics);
int compute_read_objective(struct compute_reader *reader, const struct lyd_node *parent,
                           const struct input_identity *objectives, int otherwise);
unsigned compute_read_disjointness(const struct lyd_node *parent);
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
