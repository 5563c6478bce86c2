/* Progress through the places to include. A walk's stage is the number that it has passed. */
#ifndef PATH_WAYPOINTS_H
#define PATH_WAYPOINTS_H

#include "path/internal.h"

/* A place may be passed by without being counted, so a step leads to a range. It may be empty. */
struct stages {
    uint32_t first;
    uint32_t last;
};

uint32_t waypoints_at_node(const struct query *query, uint32_t stage, uint32_t node);
struct stages waypoints_after_link(const struct query *query, uint32_t stage, uint32_t link,
                                   uint32_t far_node);

/* Whether a loop-free path for the query can have this link at all. */
bool query_allows(const struct query *query, uint32_t from, uint32_t to, const struct arc *arc);

/*
 * The least metric from each stage and node to the end, at [stage * node_count + node]. Loops and
 * bounds are disregarded, so it is never too high. NULL at the work limit.
 */
uint64_t *waypoints_remaining(struct path_engine *engine, const struct query *query,
                              enum te_metric metric);

#endif
