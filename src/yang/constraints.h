/* ietf-te-types' path constraints, which tunnels-path-compute and configured tunnels both have. */
#ifndef YANG_CONSTRAINTS_H
#define YANG_CONSTRAINTS_H

#include "model/computed_path.h"
#include "yang/input.h"

/* In the order of enum te_metric. */
extern const struct input_identity constraints_metrics[];

/* Of exclude-any, include-any and include-all, numbered in that order. */
#define AFFINITY_USAGES 3
extern const struct input_identity constraints_affinities[];

/* `parent`'s te-bandwidth. False if it has none. */
bool constraints_read_bandwidth(struct input *input, const struct lyd_node *parent,
                                double *bandwidth);

/* The metric is -1 if none is given. */
int constraints_read_least_metric(struct input *input, const struct lyd_node *parent,
                                  const struct input_identity *metrics);
int constraints_read_objective(struct input *input, const struct lyd_node *parent,
                               const struct input_identity *objectives, int otherwise);
unsigned constraints_read_disjointness(const struct lyd_node *parent);

/* Administrative groups; 0 for NULL. */
uint32_t constraints_read_mask(struct input *input, const struct lyd_node *leaf);

/* These overwrite only what is given. The first tells whether a metric is. */
bool constraints_read_optimisation(struct input *input, const struct lyd_node *parent,
                                   struct path_request *asked);
void constraints_read_bounds(struct input *input, const struct lyd_node *parent,
                             struct path_request *asked);
void constraints_read_affinities(struct input *input, const struct lyd_node *parent,
                                 struct path_request *asked);

/* Refuses any encoding and switching type but those of packets. */
void constraints_read_technology(struct input *input, const struct lyd_node *tunnel);

/* Finds what hops name. Fill in the first two fields; the indexes are made when they are needed. */
struct place_reader {
    struct input *input;
    const struct topology *topology; /* may be NULL */
    struct sorted nodes_by_name;
    struct sorted links_by_far_node;
};

void place_reader_free(struct place_reader *reader);

/* The node of that name, or with that address; TE_NONE if there is none. */
uint32_t places_node_named(struct place_reader *reader, const char *name);
uint32_t places_node_at(const struct place_reader *reader, const struct ip_address *address);

/* A node that cannot be found has an address of unknown family. */
struct ip_address places_read_node(struct place_reader *reader, const struct lyd_node *parent,
                                   const char *name_leaf, const char *address_leaf);

/* A hop's numbered or unnumbered link, or NULL; and the end of it that it names. */
struct lyd_node *places_take_link(const struct lyd_node *hop);
struct te_step places_read_link_end(struct place_reader *reader, const struct lyd_node *link);

/* Whether an entry of route-object-include-exclude is to be included. */
bool places_is_included(struct place_reader *reader, const struct lyd_node *hop);

/* The path is at the node `at`. It returns where the hop leaves it, or TE_NONE if it is unknown. */
uint32_t places_read_inclusion(struct place_reader *reader, const struct lyd_node *hop, uint32_t at,
                               struct path_places *included);
void places_read_exclusion(struct place_reader *reader, const struct lyd_node *hop,
                           struct path_places *excluded);

/* Refuses a list of SRLGs whose usage is not to exclude them. */
void places_read_srlg_usage(struct place_reader *reader, const struct lyd_node *list);
void places_read_srlgs(struct place_reader *reader, const struct lyd_node *parent,
                       struct path_places *excluded);

/* False if a hop to include is not in the topology. */
bool places_read_route_objects(struct place_reader *reader, const struct lyd_node *parent,
                               struct path_request *asked);

#endif
