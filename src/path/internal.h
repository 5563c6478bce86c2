/*
 * The engine's parts. Whatever rules out a link by itself becomes a mark in a query's `blocked`.
 * One search then finds a query's best path, and k paths, bottlenecks and sets are all found by
 * asking it again with more links blocked.
 *
 * Once the work limit is reached every search fails, so a failure proves nothing until
 * work_is_spent has been asked.
 */
#ifndef PATH_INTERNAL_H
#define PATH_INTERNAL_H

#include "path/engine.h"
#include "path/heap.h"

#define UNREACHED UINT64_MAX

enum direction {
    FORWARD,
    BACKWARD,
    DIRECTIONS,
};

/* What a search needs of a link, packed for the cache. */
struct arc {
    uint32_t node; /* at the other end */
    uint32_t link;
    uint32_t metrics[TE_METRICS];
};

/* The arcs of each node in one direction, and a search's scratch, which is UNREACHED when idle. */
struct side {
    uint32_t *first;
    struct arc *arcs;
    uint64_t *distance;
    uint32_t *via;
    uint32_t *reached;
    size_t reached_count;
    struct heap heap;
};

/* The least-IGP paths from one node. */
struct igp_tree {
    uint32_t *via;  /* the last link to each node, or TE_NONE */
    bool *is_tied;  /* another last link is as good */
    uint64_t round; /* in which it was last paid for */
};

struct node_sid {
    uint32_t sid;
    uint32_t node;
};

struct path_engine {
    struct topology *topology;
    struct side sides[DIRECTIONS];
    struct node_sid *sids; /* of all nodes, ascending */
    struct igp_tree *trees;
    size_t tree_count;

    /* Of the request or set in hand. */
    const struct link_load *load;
    const atomic_bool *abandoned;
    uint64_t round;
    uint64_t steps;
};

/* A place, as flags for each link and each node. */
struct marks {
    bool *links;
    bool *nodes;
};

/* A request, in the topology's terms. */
struct query {
    const struct path_request *request;
    uint32_t source;
    uint32_t destination;
    enum te_metric metric;
    uint64_t bounds[TE_METRICS];
    bool *blocked;           /* for each link; NULL if none is */
    struct marks *waypoints; /* one for each included place */
};

/* Requests that groups join. */
struct set {
    struct path_engine *engine;
    struct query *members;
    size_t member_count;
    struct path_group *groups; /* whose members are indexes of ours */
    size_t group_count;
};

/* work.c. The first two are false once the limit is reached. */
bool work_spend(struct path_engine *engine, uint64_t steps);
bool work_spend_on_memory(struct path_engine *engine, uint64_t bytes);
bool work_is_spent(const struct path_engine *engine);
void work_begin(struct path_engine *engine, const struct link_load *load,
                const atomic_bool *abandoned);

/* dijkstra.c */
void sides_build(struct path_engine *engine);
void sides_free(struct path_engine *engine);
bool dijkstra_path(struct path_engine *engine, const struct query *query, struct path *path);
void dijkstra_tree(struct path_engine *engine, uint32_t root, struct igp_tree *tree);

/* igp.c. A tree is good until the next work_begin or igp_trim. */
const struct igp_tree *igp_tree(struct path_engine *engine, uint32_t root);
bool igp_is_only_way(struct path_engine *engine, uint32_t root, uint32_t link);
void igp_trim(struct path_engine *engine);
void igp_forget(struct path_engine *engine);

/* places.c */
struct marks place_marks(struct path_engine *engine, const struct path_place *place,
                         bool to_include);
void marks_free(struct marks *marks);
bool link_is_in_srlg(const struct te_link *link, uint32_t srlg);

/* query.c. A copy has its own `blocked`, never NULL, and that is all there is to free of it. */
bool query_open(struct path_engine *engine, struct path_request *request, struct query *query);
void query_close(struct query *query);
struct query query_copy(struct path_engine *engine, const struct query *query);
void query_exclude(struct path_engine *engine, struct query *query, bool best_effort);
void query_block_node(const struct path_engine *engine, struct query *query, uint32_t node);
bool request_has_best_effort(const struct path_request *request);
double link_available(const struct path_engine *engine, uint32_t link, uint32_t priority);

/* answer.c. Writing fails if the segments are too many, or SIDs are missing. */
void path_add_up(const struct topology *topology, struct path *path);
bool path_write_route(struct path_engine *engine, const struct path_request *request,
                      struct path *path);

/* trace.c */
void sids_build(struct path_engine *engine);

/* search.c and labels.c: the least metric under all of a query's constraints. */
bool search_path(struct path_engine *engine, const struct query *query, struct path *path);
bool labels_path(struct path_engine *engine, const struct query *query, struct path *path);

/* bottleneck.c. Narrowing blocks the worst links for as long as a solution is left. */
typedef bool solvable_fn(struct path_engine *engine, void *context);
bool request_has_bottleneck(const struct path_request *request);
double bottleneck_of(const struct path_engine *engine, const struct path_request *request,
                     const struct path *path);
void bottleneck_narrow(struct path_engine *engine, struct query *query, solvable_fn *is_solvable,
                       void *context);

/* ranking.c */
void ranking_answer(struct path_engine *engine, const struct query *query,
                    struct path_request *request);

/* set.c. A set goes by the index of its first request, and sets_find gives that of each request. */
#define NO_SET SIZE_MAX
size_t *sets_find(const struct path_problem *problem);
void set_answer(struct path_engine *engine, struct path_problem *problem, const size_t *set_of,
                size_t first);

/* conflict.c. A conflict lists restrictions, of which every solution obeys at least one. */
enum restriction_kind {
    AVOID_LINK,
    AVOID_BOTH_WAYS,
    AVOID_NODE,
    AVOID_SRLG,
    STAY_BELOW,
};

struct restriction {
    size_t member;
    enum restriction_kind kind;
    uint32_t what; /* the link, node, SRLG or metric */
    uint64_t total;
};

/* It returns false to hear of no more. */
typedef bool conflict_fn(void *context, const struct restriction *ways_out, size_t count);
void conflicts_visit(const struct set *set, const struct path *paths, conflict_fn *visit,
                     void *context);
bool conflicts_exist(const struct set *set, const struct path *paths);
void restriction_apply(struct path_engine *engine, const struct restriction *restriction,
                       struct query *query);

/* branch.c and flow.c. On success there is a path for each member. */
enum flow_outcome {
    FLOW_SOLVED,
    FLOW_IMPOSSIBLE,
    FLOW_UNDECIDED,
};

bool branch_and_bound(const struct set *set, struct path *paths);
enum flow_outcome flow_solve(const struct set *set, struct path *paths);

#endif
