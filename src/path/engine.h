/*
 * The path engine: exact and deterministic answers on one topology. It keeps scratch memory between
 * problems, so one thread uses it at a time.
 */
#ifndef PATH_ENGINE_H
#define PATH_ENGINE_H

#include "model/path_problem.h"

/* The steps that one request, or one set, may take. A step also buys four bytes of memory. */
#define PATH_WORK_STEPS 30000000

struct path_engine;

/* What is reserved on a link, by holding priority. */
struct link_load {
    double held[TE_PRIORITIES];
};

/* It takes a reference to the topology. */
struct path_engine *path_engine_new(struct topology *topology);
void path_engine_free(struct path_engine *engine);

/*
 * Answers every request. `load` has an entry for each link, or is NULL. If `abandoned` is given and
 * becomes true, the work limit counts as reached.
 */
void path_engine_solve(struct path_engine *engine, struct path_problem *problem,
                       const struct link_load *load, const atomic_bool *abandoned);

/*
 * The links that a route from a source takes, as far as the topology shows them. Loose hops and
 * node segments go by the least IGP metric. Only `links` and `link_count` are set.
 */
struct path path_engine_trace(struct path_engine *engine, const struct ip_address *source,
                              const struct route *route);

#endif
