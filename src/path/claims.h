/* The bandwidth that LSPs hold on the links of the current topology. */
#ifndef PATH_CLAIMS_H
#define PATH_CLAIMS_H

#include "base/sorted.h"
#include "path/engine.h"
#include "path/service.h"

/* A zeroed struct has none, and no topology. */
struct claims {
    struct sorted held; /* by owner */
    size_t ended;       /* among them */
    struct path_engine *engine;
    struct link_load *load;
    uint32_t *users; /* of each link */
};

/* Traces every claim anew. The engine may be NULL. */
void claims_move_to(struct claims *claims, struct path_engine *engine, size_t link_count);

/* It takes over the route. */
void claims_set(struct claims *claims, struct path_claim claim);

/* Takes an owner's bandwidth off the links for a while, and puts it back. Each may be repeated. */
void claims_lift(struct claims *claims, uint64_t owner);
void claims_restore(struct claims *claims, uint64_t owner);
void claims_free(struct claims *claims);

#endif
