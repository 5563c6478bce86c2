#include "path/engine.h"

#include <stdlib.h>

struct path_engine {
    struct topology *topology;
};

struct path_engine *path_engine_new(struct topology *topology)
{
    return xmemdup(&(struct path_engine){topology_retain(topology)}, sizeof(struct path_engine));
}

void path_engine_free(struct path_engine *engine)
{
    if (engine)
        topology_release(engine->topology);
    free(engine);
}

void path_engine_solve(struct path_engine *engine, struct path_problem *problem,
                       const struct link_load *load, const atomic_bool *abandoned)
{
    (void)engine, (void)problem, (void)load, (void)abandoned;
    abort();
}

struct path path_engine_trace(struct path_engine *engine, const struct ip_address *source,
                              const struct route *route)
{
    (void)engine, (void)source, (void)route;
    abort();
}
