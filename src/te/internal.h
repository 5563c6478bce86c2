/*
 * The manager's parts. What happens to a tunnel (a message, an answer, an order, a reload) is only
 * noted, and wakes it. Its next step compares what it has with what it should have, and mends the
 * difference. So nothing calls back into its caller, and the steps of many tunnels can be paced.
 */
#ifndef TE_INTERNAL_H
#define TE_INTERNAL_H

#include "path/engine.h"
#include "te/lsp_rows.h"
#include "te/pce.h"

#define TE_AVOIDANCE_LIMIT 8

/* Of an ERROR_SPEC. */
#define ERROR_ADMISSION 1
#define ERROR_ROUTING 24
#define ROUTING_BAD_EXPLICIT_ROUTE 1
#define ROUTING_NO_ROUTE 5
#define ERROR_NOTIFY 25
#define NOTIFY_LOCALLY_REPAIRED 3
#define NOTIFY_PREFERABLE_PATH 6
#define NOTIFY_LINK_MAINTENANCE 7
#define NOTIFY_NODE_MAINTENANCE 8
#define ERROR_REROUTE 34

/* A route, and what is to be reserved on it. A path and its instances share it. */
struct plan {
    unsigned references;
    uint32_t revision; /* of its path, when it was made */
    struct route route;
    bool is_computed; /* and not configured */
    struct computed_path computed;
    struct plan *runner_up;       /* the next of the k best */
    struct path_request *ordered; /* the constraints that a PCE sent with it; may be NULL */
    double bandwidth;
    uint8_t setup_priority;
    uint8_t hold_priority;
    uint32_t exclude_any;
    uint32_t include_any;
    uint32_t include_all;
    bool has_been_up;
};

/* The router's cookies point to one. */
enum cookie {
    COOKIE_INSTANCE,
    COOKIE_PASSING,
};

enum stage {
    STAGE_CURRENT,
    STAGE_NEXT, /* being set up, or waiting for the install time */
    STAGE_OLD,  /* waiting for the cleanup time */
    STAGES,
};

/* An LSP that begins here. */
struct instance {
    enum cookie cookie;
    struct tunnel_path *path;     /* NULL once it only waits to be torn down */
    TAILQ_ENTRY(instance) doomed; /* meanwhile */
    struct rsvp_lsp_id id;
    struct plan *plan;
    struct tunnel_row *row;
    char *signalled_name;
    usec_t started_at;
    usec_t up_at; /* 0 until it has come up */
    bool has_failed;
    bool is_known;   /* to the router */
    bool has_notice; /* its row's error is a notice, which has yet to be heeded */
    bool was_reported;
    bool needs_report;
    enum lsp_state reported_state;
    struct meter *meter; /* NULL until metrics come */
};

/* A link or node that an LSP failed at. */
struct avoidance {
    struct path_place place;
    struct ip_address reporter;
    usec_t learned_at;
    bool is_hearsay; /* only another path's LSP has failed there */
};

enum need {
    NEED_NOTHING,
    NEED_PLAN,
    NEED_LSP,
};

/* Why a path that has a plan looks for another. */
enum review {
    REVIEW_NONE,
    REVIEW_VALIDITY, /* it moves only if its route no longer meets the constraints */
    REVIEW_COST,
};

struct tunnel_path {
    struct tunnel *tunnel;
    const struct te_path_settings *settings;
    struct path_detail *detail;
    uint32_t revision; /* grows with each change that calls for a new plan */
    struct plan *plan;
    struct instance *instances[STAGES];

    struct search *search;
    enum review review;
    bool may_disrupt;
    usec_t retry_at;
    usec_t restore_at;   /* unlike the retry, nothing in the network brings it forward */
    usec_t trying_since; /* when the present run of attempts without a pause began */
    unsigned attempts;
    struct avoidance *avoidances;
    size_t avoidance_count;
    struct route unanswered; /* of an LSP that got neither a Resv nor an error */
    struct route lost;       /* of the last LSP that was up */

    usec_t up_since;  /* 0 while it is down */
    bool is_failed;   /* it lost its LSP or cannot get one, so the paths after it are tried */
    bool was_left;    /* through a failure or a command: going back to it is a reversion */
    uint8_t priority; /* among the tunnel's paths; 0 is the last */

    uint64_t owner; /* of its claim; the next number owns that for the LSP that it is leaving */
    struct plan *claimed;
    struct plan *claimed_leaving;

    char *symbol; /* NULL unless it is reported */
    bool is_ordered_down;
    bool is_routeless; /* the last order had no route, and has yet to be carried out */
    bool was_reported;
    bool needs_report;
    uint32_t order; /* whose outcome has yet to be reported */
    bool has_order_failed;
    bool has_error;
    struct rsvp_error error;
    uint16_t gone[STAGES]; /* instances that have yet to be withdrawn */
    uint8_t gone_count;
};

struct tunnel_protection {
    enum te_protection_command command; /* a lockout of protection, a switch, or COMMAND_CLEAR */
    struct tunnel_path *target;         /* of a switch */
    bool is_frozen;
    bool is_normal_locked_out;
    bool skips_wait;
    enum protection_state state;
};

/* The samples of an adjustment interval. */
struct traffic {
    usec_t interval_ends;
    bool has_peak;
    double peak;
    struct streak {
        uint32_t count;
        double peak;
    } over, under;
};

struct tunnel {
    struct te_manager *manager;
    const struct te_tunnel_settings *settings;
    struct te_tunnel_settings *initiated; /* the same, if a PCE created it */
    uint16_t id;                          /* 0 while it has no row */
    uint16_t last_lsp_id;
    struct tunnel_row *row;
    struct tunnel_detail *detail;
    struct tunnel_path **paths; /* as in the settings */
    size_t path_count;
    double bandwidth;
    double proven_bandwidth; /* the last that carried the traffic, or else the first */
    struct traffic traffic;
    struct tunnel_protection protection;

    struct tunnel_path *selected; /* it carries the traffic, or did last */
    bool is_carrying;
    uint16_t carrier; /* the LSP id; 0 for a static path */
    struct route carried_route;
    struct tunnel_path *carried_path;
    usec_t failed_at; /* when the traffic lost its LSP; 0 once it has another */
    bool is_repaired; /* its LSP is on a detour, so leaving that is a reroute */

    usec_t reoptimize_at;
    bool wants_resetup;
    uint32_t links_seen;

    struct timer timer;
    usec_t next_step;
    bool is_awake;
    TAILQ_ENTRY(tunnel) awake;
};

struct te_manager {
    struct model *model;
    struct timer_queue *timers;
    struct rsvp_router *router;
    struct path_service *paths;
    struct rsvp_client client;
    struct te_pce *pce;
    struct te_settings *settings;
    struct topology *topology;
    struct path_engine *tracer; /* made when it is first needed */
    bool is_shut_down;
    usec_t router_was_busy_at;

    struct row_book book;
    struct ordered tunnels; /* by name */
    struct ordered symbols; /* the paths that are reported, by symbolic name */
    struct ordered passing; /* LSPs that others began, by their rows' index */
    uint8_t ids_in_use[(UINT16_MAX + 1) / 8];
    uint64_t last_serial;
    uint32_t links_changes;
    struct timer links_timer;

    TAILQ_HEAD(, tunnel) awake;
    TAILQ_HEAD(, instance) doomed;
    struct timer work_timer;
    usec_t slice_ends;
    unsigned slice_spent;
};

static inline usec_t seconds(uint32_t count)
{
    return count * USEC_PER_SEC;
}

/* work.c: the pace of steps. */

void tunnel_wake(struct tunnel *tunnel, usec_t now);
void tunnel_wake_first(struct tunnel *tunnel, usec_t now);
void tunnel_stop_waking(struct tunnel *tunnel);

/* Within a step. If the moment is yet to come, there will be a step then. */
bool tunnel_is_due(struct tunnel *tunnel, usec_t moment, usec_t now);

/* It is torn down and freed before any tunnel's next step, so its id is free by then. */
void work_add_doomed(struct te_manager *manager, struct instance *instance, usec_t now);
void work_tear_doomed(struct te_manager *manager, usec_t now);

/* tunnel.c */

struct tunnel *tunnel_new(struct te_manager *manager, const struct te_tunnel_settings *settings,
                          usec_t now);
struct tunnel *tunnel_find(const struct te_manager *manager, const char *name);

/* Its own, or else the router's id. */
struct ip_address tunnel_source(const struct tunnel *tunnel);

/* With the LSP id 0. */
struct rsvp_lsp_id tunnel_session(const struct tunnel *tunnel);

/* 0 if none is free. */
uint16_t tunnel_choose_id(const struct te_manager *manager, const char *name);

/* A tunnel has a row and LSPs only while it is open. */
void tunnel_open(struct tunnel *tunnel, uint16_t id);
void tunnel_close(struct tunnel *tunnel, usec_t now);
void tunnel_remove(struct tunnel *tunnel, usec_t now);

/* Tells nobody, and leaves its rows in the model. */
void tunnel_free(struct tunnel *tunnel);

bool tunnel_is_admin_up(const struct tunnel *tunnel);

/* The LSP that has the traffic; NULL while it is down, or on a static path. */
struct instance *tunnel_carrier(const struct tunnel *tunnel);
void tunnel_step(struct tunnel *tunnel, usec_t now);

/* tunnel_reload.c */

/* The settings that it had, if any, must still be there. */
void tunnel_take_settings(struct tunnel *tunnel, const struct te_tunnel_settings *settings,
                          usec_t now);

/* tunnel_rows.c */

void tunnel_add_row(struct tunnel *tunnel);
void tunnel_publish_settings(struct tunnel *tunnel, bool have_hops_changed);
void tunnel_publish(struct tunnel *tunnel, usec_t now);
void tunnel_remove_row(struct tunnel *tunnel, usec_t now);

/* selection.c: which path carries the traffic, and which are kept ready. */

/* The paths that may carry traffic, the best first. It returns their number. */
size_t selection_rank(const struct tunnel *tunnel, struct tunnel_path **ranked);
bool selection_is_candidate(const struct tunnel_path *primary, const struct tunnel_path *path);
void selection_choose(struct tunnel *tunnel, usec_t now);

/* Fills in one for each path. */
void selection_find_needs(struct tunnel *tunnel, enum need *needs, usec_t now);

/* tunnel_path.c: from a plan to an LSP. */

struct tunnel_path *tunnel_path_new(struct tunnel *tunnel);
void tunnel_path_free(struct tunnel_path *path);
bool tunnel_path_is_signalled(const struct tunnel_path *path);

/* Whether only a PCE gives it routes. */
bool tunnel_path_obeys(const struct tunnel_path *path);

/* Whether it looks for its routes itself, here or by asking a PCE. */
bool tunnel_path_searches(const struct tunnel_path *path);

/* With the bandwidth that is wanted now. The places are still those of the settings. */
struct path_request tunnel_path_constraints(const struct tunnel_path *path);

void tunnel_path_outdate(struct tunnel_path *path);
void tunnel_path_change_bandwidth(struct tunnel_path *path);
void tunnel_path_review(struct tunnel_path *path, enum review review);
void tunnel_path_review_secondaries(const struct tunnel_path *primary);

/* It takes over the reference. */
void tunnel_path_set_plan(struct tunnel_path *path, struct plan *plan);

/* Ends its LSPs and its search, and forgets its failures. */
void tunnel_path_reset(struct tunnel_path *path, usec_t now);

/* A step's two halves: taking in what has happened, and then acting. */
void tunnel_path_settle(struct tunnel_path *path, usec_t now);
void tunnel_path_pursue(struct tunnel_path *path, enum need need, usec_t now);

/* failure.c */

/* The LSP still works. */
bool failure_is_notice(const struct rsvp_error *error);
void failure_note(struct path_failure *failure, const char *reason, const char *description);
void failure_clear(struct path_failure *failure);

/* Ends the instance, and decides what is tried next, and when. */
void failure_of_instance(struct tunnel_path *path, enum stage stage, usec_t now);
void failure_of_search(struct tunnel_path *path, const char *reason, const char *description,
                       bool is_for_want_of_links, usec_t now);
void failure_heed_notice(struct tunnel_path *path, struct instance *instance, usec_t now);

/* It may choose for itself again, so a route that has failed is not tried once more. */
void failure_reconsider(struct tunnel_path *path);

/* instance.c */

/* If it cannot leave this router, it has failed when this returns. */
struct instance *instance_start(struct tunnel_path *path, usec_t now);
bool instance_matches(const struct instance *instance, const struct plan *plan);
void instance_changed(struct instance *instance, struct rsvp_lsp *lsp, usec_t now);
void instance_note_error(struct instance *instance, enum rsvp_type type,
                         const struct rsvp_error *error, usec_t now);
void instance_removed(struct instance *instance, usec_t now);

/* Now, or after the cleanup time. The stage may be empty. */
void instance_end(struct tunnel_path *path, enum stage stage, usec_t now);
void instance_retire(struct tunnel_path *path, enum stage stage, usec_t now);
void instance_free(struct instance *instance);

/* The route as it was recorded, or else as it was signalled. The caller frees it. */
struct route instance_route(const struct instance *instance);

/* plan.c */

/* It copies the route. Without totals, the route was not computed. */
struct plan *plan_new(struct tunnel_path *path, const struct route *route, const uint64_t *totals,
                      const struct path_request *constraints);
struct plan *plan_retain(struct plan *plan);

/* Gives it and its runners-up the rows of their hops, if they are computed. */
void plan_publish(struct te_manager *manager, struct plan *plan);

/* Puts `plan`, which it retains, in the place of another. Either may be NULL. */
void plan_replace(struct te_manager *manager, struct plan **place, struct plan *plan);
void plan_release(struct te_manager *manager, struct plan *plan);
bool plan_signals_same(const struct plan *a, const struct plan *b);

/* search.c: routes from the path service or a PCE. */

void search_start(struct tunnel_path *path, enum need need, usec_t now);
void search_take_answer(struct tunnel_path *path, usec_t now);
void search_cancel(struct tunnel_path *path, usec_t now);
bool search_is_claiming(const struct search *search);
bool search_lacked_pce(const struct search *search);
void search_free(struct search *search);

/* legs.c */

/* A link of a route. */
struct leg {
    bool has_place;
    struct path_place place;
    struct ip_address far_node;
    const struct te_link *link; /* NULL if the topology does not show the whole route */
};

struct legs {
    struct leg *items;
    size_t count;
};

struct legs legs_of(struct tunnel *tunnel, const struct route *route);
struct path_place place_of_hop(const struct hop *hop, enum place_kind kind_of_address);

/* avoidance.c: what a search leaves out, beyond its constraints. */

/* Tells all the tunnel's paths. True if it is news to this instance's. */
bool avoidance_learn(const struct instance *instance, const struct rsvp_error *error, usec_t now);
void avoidance_add_failures(struct tunnel_path *path, struct path_places *excluded, usec_t now);
void avoidance_add_primary(const struct tunnel_path *path, struct path_places *excluded);

/* The primary path that it is to be disjoint from, or NULL. */
struct tunnel_path *avoidance_primary(const struct tunnel_path *path);

/* Both give true if there were any. The second forgets our own links that are up. */
bool avoidance_forget_before(struct tunnel_path *path, usec_t moment);
bool avoidance_forget_own_links(struct tunnel_path *path);

/* booking.c: the path service's claims. */

void booking_update(struct tunnel_path *path);

/* After a search that may have changed its claim. `coming` is about to be signalled, or NULL. */
void booking_repeat(struct tunnel_path *path, struct plan *coming);

/* Submits the job, with the bandwidth of the tunnel's own LSPs counting as free. */
void booking_submit(struct tunnel_path *path, struct path_job *job);

/* report.c */

/* Gives it a symbolic name, made from that of its tunnel, unless it has one. */
void report_enrol(struct tunnel_path *path, const char *symbol);

/* Both take the name away again, and with it the delegation. The second tells the PCC. */
void report_leave(struct tunnel_path *path);
void report_withdraw(struct tunnel_path *path, usec_t now);
void report_changes(struct tunnel_path *path, usec_t now);
struct tunnel_path *report_find(const struct te_manager *manager, const char *symbol);

/* order.c */

void order_forget(struct tunnel_path *path);

/* auto_bandwidth.c */

/* `before` is NULL for a new tunnel. */
void auto_bandwidth_configure(struct tunnel *tunnel, const struct te_tunnel_settings *before,
                              usec_t now);
void auto_bandwidth_sample(struct tunnel *tunnel, double rate, usec_t now);
void auto_bandwidth_step(struct tunnel *tunnel, usec_t now);

/* Once the traffic's path has been chosen. */
void auto_bandwidth_heed_outcome(struct tunnel *tunnel);

/* throttle.c */

void throttle_sample(struct instance *instance, const struct performance *metrics, usec_t now);
void throttle_step(struct instance *instance, usec_t now);

/* passing.c: LSPs that pass or end here. */

void passing_changed(struct te_manager *manager, void **cookie, struct rsvp_lsp *lsp, usec_t now);
void passing_note_error(void *cookie, enum rsvp_type type, const struct rsvp_error *error);
void passing_removed(struct te_manager *manager, void *cookie, usec_t now);

/* Before and after a row of our own has that index. */
void passing_make_room(struct te_manager *manager, const uint32_t *index);
void passing_fill_room(struct te_manager *manager, const uint32_t *index);

void passing_withdraw_labels(struct te_manager *manager, usec_t now);
void passing_free_all(struct te_manager *manager);

/* static_lsps.c */

bool static_lsp_is_up(const struct te_manager *manager, const struct static_lsp *lsp);

/* Brings the label entries from those of some settings to those of others. Either may be NULL. */
void static_lsps_publish(struct te_manager *manager, const struct te_settings *before,
                         const struct te_settings *after, usec_t now);

#endif
