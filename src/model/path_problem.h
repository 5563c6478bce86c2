/*
 * What is asked of the path engine, and what it answers. Places are named by address, so a problem
 * holds for whichever topology is current when its turn comes.
 */
#ifndef MODEL_PATH_PROBLEM_H
#define MODEL_PATH_PROBLEM_H

#include "model/route.h"
#include "model/topology.h"

#define PATH_UNBOUNDED UINT64_MAX

enum place_kind {
    PLACE_NODE,       /* the nodes that have an address in the prefix */
    PLACE_LINK,       /* the links with an end in the prefix; to be included, with their far end */
    PLACE_ADDRESS,    /* as an IRO has it: a node if it is a node's id, and otherwise a link */
    PLACE_UNNUMBERED, /* the link of the interface `number` of the router `prefix.address` */
    PLACE_SRLG,       /* the links in the group `number` */
    PLACE_LINK_SRLGS, /* the links that share a group with one that has an end in the prefix */
};

struct path_place {
    enum place_kind kind;
    struct ip_prefix prefix;
    uint32_t number;
    bool strict;      /* to include: directly after the place before it */
    bool best_effort; /* to exclude: all such are given up if there is no path without them */
};

struct path_places {
    struct path_place *items;
    size_t count;
};

/* RFC 5541's numbers. Ties in load or bandwidth go to the least metric. */
enum path_objective {
    OBJECTIVE_MCP = 1, /* least metric */
    OBJECTIVE_MLP = 2, /* least load on the most loaded link */
    OBJECTIVE_MBP = 3, /* most bandwidth left on the tightest link */
    OBJECTIVE_MCC = 6, /* least metric of a whole set, which is how every set is solved */
};

enum path_diversity {
    DIVERSE_LINK = 1, /* a link and its reverse are one */
    DIVERSE_NODE = 2, /* but for end points that the two have in common; implies links */
    DIVERSE_SRLG = 4, /* implies links */
};

enum path_verdict {
    PATH_FOUND,
    PATH_NONE, /* proven */
    PATH_NO_TOPOLOGY,
    PATH_UNKNOWN_SOURCE,
    PATH_UNKNOWN_DESTINATION,
    PATH_UNKNOWN_END_POINTS, /* both */
    PATH_WORK_LIMIT,         /* the search was given up: there may be a path */
};

struct path {
    uint32_t *links; /* of the problem's topology */
    size_t link_count;
    uint64_t totals[TE_METRICS]; /* PATH_UNBOUNDED if a link lacks that metric */
    struct route route;          /* the far end of each link, or the segments */
};

struct path_request {
    struct ip_address source;
    struct ip_address destination;
    enum te_metric metric;
    enum path_objective objective;
    uint64_t bounds[TE_METRICS];
    double bandwidth;
    uint32_t setup_priority;
    uint32_t hold_priority;
    uint32_t exclude_any;
    uint32_t include_any;
    uint32_t include_all;
    struct path_places excluded;
    struct path_places included; /* in this order */
    bool bidirectional;          /* each link's reverse must do too; metrics are the forward ones */
    bool segment_routing;
    uint32_t max_segments; /* TE_NONE for any number */
    uint32_t wanted;       /* the k of "k shortest"; only 1 in a set */
    uint64_t owner;        /* of a claim whose bandwidth counts as free; 0 for none */

    /* The answer: loop-free paths, the best first, and fewer than wanted if there are no more. */
    enum path_verdict verdict;
    struct path *paths;
    size_t path_count;
    bool is_cut_short; /* by the work limit, so there may be more than these */
};

/* Requests whose paths must be diverse, each from each, and together within bounds. */
struct path_group {
    size_t *members; /* indexes of requests */
    size_t member_count;
    unsigned diversity;
    bool relaxable;              /* diversity is given up if it is proven impossible */
    uint64_t bounds[TE_METRICS]; /* on the sum over the members */
    bool was_relaxed;            /* part of the answer */
};

/* Requests that groups join are a set: they share the links' bandwidth, and all get a path or none.
 */
struct path_problem {
    struct path_request *requests;
    size_t request_count;
    struct path_group *groups;
    size_t group_count;
    struct topology *topology; /* a reference to the one that it was solved on; may be NULL */
};

/* A request outside any problem, as constraints: it owns its places, and a copy has no paths. */
struct path_request path_no_constraints(void);
struct path_request path_constraints_copy(const struct path_request *constraints);
void path_constraints_free(struct path_request *constraints);

/* These give one without constraints. The pointer is good until the next is added. */
struct path_request *path_problem_add_request(struct path_problem *problem);
struct path_group *path_problem_add_group(struct path_problem *problem);
void path_group_add(struct path_group *group, size_t request);
void path_places_add(struct path_places *places, struct path_place place);
bool path_takes_link(const struct path *path, uint32_t link);
void path_free(struct path *path);
void path_problem_free(struct path_problem *problem);

/* Such as "no path meets the constraints". */
const char *path_verdict_text(enum path_verdict verdict);

#endif
