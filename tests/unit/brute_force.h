/* docs/path-engine.md, applied to every loop-free path in turn. It uses nothing of the engine's. */
#ifndef TESTS_BRUTE_FORCE_H
#define TESTS_BRUTE_FORCE_H

#include "path/engine.h"

#define BRUTE_NODES 8

struct world {
    struct topology *topology;
    struct link_load *load;
};

struct walk {
    uint32_t links[BRUTE_NODES];
    uint32_t nodes[BRUTE_NODES + 1];
    size_t count; /* of links */
    uint64_t totals[TE_METRICS];
    double bottleneck; /* less is better */
    uint32_t segments;
};

struct walks {
    struct walk *items;
    size_t count;
};

/* All paths that meet the request, the best first. Its places must be single addresses. */
struct walks brute_paths(const struct world *world, const struct path_request *request,
                         bool with_best_effort);

/* Whether one path for each request meets the groups, but for the diversity of the relaxed. */
bool brute_set_holds(const struct world *world, const struct path_problem *problem,
                     const struct walk *const *chosen, const bool *is_relaxed);

#endif
