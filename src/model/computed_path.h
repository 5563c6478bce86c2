/*
 * A computed path of a tunnel, with all that a reply or the state shows of it. It names places by
 * address, so it outlives its topology. Once kept it never changes, and threads share it by
 * counting references.
 */
#ifndef MODEL_COMPUTED_PATH_H
#define MODEL_COMPUTED_PATH_H

#include "model/path_problem.h"

enum te_role {
    TE_PRIMARY,
    TE_PRIMARY_REVERSE,
    TE_SECONDARY,
    TE_SECONDARY_REVERSE,
    TE_ROLES,
};

/* What a path takes from its tunnel, unless it has its own. */
struct te_demand {
    double bandwidth;
    uint32_t setup_priority;
    uint32_t hold_priority;
    bool segment_routing;
};

struct te_tunnel {
    char *name; /* NULL until it is kept, if the client gave none */
    struct ip_address source;
    struct ip_address destination;
    bool bidirectional;
    struct te_demand demand;
};

/* A link, by the interface and the node that it leads to. */
struct te_step {
    struct te_interface far;
    struct ip_address node;
};

struct te_route {
    struct te_step *steps;
    size_t step_count;
    struct route segments; /* of an SR path */
    uint64_t totals[TE_METRICS];
    uint32_t *srlgs; /* ascending */
    size_t srlg_count;
    uint32_t groups_of_any; /* administrative groups that some link is in */
    uint32_t groups_of_all;
};

struct te_path {
    atomic_size_t references;
    struct te_tunnel tunnel;
    enum te_role role;
    char *name;
    char *primary_name; /* of a primary reverse path: the path that it is the way back of */
    char *transaction;  /* may be NULL */
    uint32_t minutes;   /* to keep it for */
    uint32_t preference;
    bool co_routed;
    unsigned disjointness; /* as asked for, in enum path_diversity's bits */
    struct te_demand demand;

    bool shows_metric[TE_METRICS];
    bool shows_srlgs;
    bool shows_affinities;
    bool shows_diversity;
    unsigned diversity; /* as achieved */

    struct te_route *routes; /* the best first */
    size_t route_count;
};

struct te_path *te_path_new(void);
struct te_path *te_path_retain(struct te_path *path);
void te_path_release(struct te_path *path);

/* Copies the engine's answer; `mirrored` takes each of its paths backwards. */
void te_path_take_routes(struct te_path *path, const struct path_request *answer,
                         const struct topology *topology, bool mirrored);

/* Notes diversity from one more path. What is shown is the least over all of them. */
void te_path_note_diversity(struct te_path *path, unsigned diversity);

/* What names it in its tunnel and role: a primary reverse path goes by its primary's name. */
const char *te_path_key(const struct te_path *path);

/* The memory that it takes. */
size_t te_path_size(const struct te_path *path);

/* As ietf-te has it, such as "primary-reverse-path". */
const char *te_role_name(enum te_role role);

/* False if the interface has neither address nor number. */
bool te_step_place(const struct te_step *step, struct path_place *place);
struct path_place te_node_place(const struct ip_address *address);

/* Adds what another route must avoid to be diverse from this one. False if a link has no name. */
bool te_route_avoid(const struct te_route *route, unsigned diversity, struct path_places *excluded);

#endif
