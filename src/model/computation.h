/* One call of tunnels-path-compute: its requests, and the problem that they make for the engine. */
#ifndef MODEL_COMPUTATION_H
#define MODEL_COMPUTATION_H

#include "model/transient.h"

#define COMPUTATION_REQUEST_LIMIT 1024

struct te_request {
    uint32_t id;
    struct te_path *path;
    size_t asked; /* the problem's request that answers it */

    /* A co-routed reverse path asks nothing itself: it is this one's answer, backwards. */
    const struct te_request *mirror_of;
    bool names_other_network;
    bool lacks_inclusion; /* a hop to include is not in the topology */
    bool wants_state;

    bool is_kept;
    const char *why_not_kept;
};

struct te_computation {
    struct te_request *requests;
    size_t count;
    struct path_problem problem;
};

/* Once the problem is solved: gives each path its routes and its diversity. */
void te_computation_collect(struct te_computation *computation);

/* Keeps the paths that were found and want it. */
void te_computation_keep(struct te_computation *computation, struct transient_state *state,
                         struct timer_queue *timers, usec_t now);
void te_computation_free(struct te_computation *computation);

#endif
