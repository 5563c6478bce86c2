/* A path of a tunnel: from a plan to an LSP, by make-before-break (RFC 3209 section 4.6.4). */
#include <stdlib.h>

#include "te/internal.h"

/* The PCE's owners are serial numbers from 1. */
#define OWN_CLAIM ((uint64_t)1 << 63)

/* Seconds that an LSP has to get its Resv: the retry time, within these. */
#define SETUP_TIME_LEAST 5
#define SETUP_TIME_MOST 30
#define QUEUE_TIME_MOST 90

struct tunnel_path *tunnel_path_new(struct tunnel *tunnel)
{
    struct tunnel_path *path = xcalloc(1, sizeof *path);

    path->tunnel = tunnel;
    path->owner = OWN_CLAIM | ++tunnel->manager->last_serial << 1;
    return path;
}

void tunnel_path_free(struct tunnel_path *path)
{
    struct plan *plans[] = {path->plan, path->claimed, path->claimed_leaving};

    for (size_t i = 0; i < COUNT_OF(plans); i++)
        plan_release(path->tunnel->manager, plans[i]);
    for (enum stage stage = 0; stage < STAGES; stage++)
        instance_free(path->instances[stage]);
    search_free(path->search);
    route_free(&path->unanswered);
    route_free(&path->lost);
    free(path->avoidances);
    free(path->symbol);
    free(path);
}

bool tunnel_path_is_signalled(const struct tunnel_path *path)
{
    return !path->settings->is_compute_only && path->settings->method != METHOD_STATIC;
}

bool tunnel_path_obeys(const struct tunnel_path *path)
{
    return path->detail->is_delegated || path->tunnel->initiated;
}

struct path_request tunnel_path_constraints(const struct tunnel_path *path)
{
    struct path_request constraints = path->settings->constraints;

    constraints.source = tunnel_source(path->tunnel);
    constraints.destination = path->tunnel->settings->destination;
    if (!path->settings->has_own_bandwidth)
        constraints.bandwidth = path->tunnel->bandwidth;
    return constraints;
}

static bool has_fresh_plan(const struct tunnel_path *path)
{
    return path->plan && path->plan->revision == path->revision;
}

bool tunnel_path_searches(const struct tunnel_path *path)
{
    enum te_method method = path->settings->method;

    return (method == METHOD_LOCAL || method == METHOD_PCE) && !tunnel_path_obeys(path) &&
           !(has_fresh_plan(path) && path->plan->ordered);
}

void tunnel_path_outdate(struct tunnel_path *path)
{
    path->revision++;
    path->may_disrupt = false;
    path->retry_at = 0;
    path->attempts = 0;
    path->needs_report = true;
}

/* A path that is locked down tries its own route first. */
void tunnel_path_change_bandwidth(struct tunnel_path *path)
{
    bool stays = path->settings->is_locked_down && has_fresh_plan(path) && path->up_since &&
                 !path->plan->ordered && !tunnel_path_obeys(path);

    tunnel_path_outdate(path);
    if (stays) {
        const struct plan *plan = path->plan;
        struct path_request constraints = tunnel_path_constraints(path);
        tunnel_path_set_plan(path, plan_new(path, &plan->route,
                                            plan->is_computed ? plan->computed.totals : NULL,
                                            &constraints));
    }
}

void tunnel_path_review(struct tunnel_path *path, enum review review)
{
    if (review == REVIEW_COST && path->settings->is_locked_down)
        review = REVIEW_VALIDITY;
    path->review = GREATER(path->review, review);
}

#define SWAP(a, b)                                                                                 \
    do {                                                                                           \
        __typeof__(a) swapped = (a);                                                               \
        (a) = (b);                                                                                 \
        (b) = swapped;                                                                             \
    } while (0)

/* A plan that signals the same as one in use renews that one, so that its rows keep their index. */
void tunnel_path_set_plan(struct tunnel_path *path, struct plan *plan)
{
    struct te_manager *manager = path->tunnel->manager;
    const struct instance *current = path->instances[STAGE_CURRENT];
    struct plan *kept = current && plan_signals_same(current->plan, plan)   ? current->plan
                        : path->plan && plan_signals_same(path->plan, plan) ? path->plan
                                                                            : plan;
    uint32_t hop_list = kept->computed.hop_list;

    kept->revision = plan->revision;
    kept->is_computed = plan->is_computed;
    kept->computed = plan->computed;
    kept->computed.hop_list = hop_list;
    SWAP(kept->runner_up, plan->runner_up);
    SWAP(kept->ordered, plan->ordered);
    plan_replace(manager, &path->plan, kept);
    plan_publish(manager, kept);
    failure_clear(&path->detail->computation);
    if (path->settings->is_compute_only && kept == plan)
        tunnel_path_review_secondaries(path);
    plan_release(manager, plan);
}

/* A route that a PCE ordered stays, since nothing here would find it again. */
static void forget_attempts(struct tunnel_path *path, usec_t now)
{
    struct te_manager *manager = path->tunnel->manager;

    search_cancel(path, now);
    if (path->plan && !path->plan->ordered && !tunnel_path_obeys(path))
        plan_replace(manager, &path->plan, NULL);
    route_free(&path->unanswered);
    path->review = REVIEW_NONE;
    path->may_disrupt = path->is_failed = false;
    path->retry_at = path->restore_at = 0;
    path->attempts = 0;
}

void tunnel_path_reset(struct tunnel_path *path, usec_t now)
{
    for (enum stage stage = 0; stage < STAGES; stage++)
        instance_end(path, stage, now);
    forget_attempts(path, now);
    avoidance_forget_before(path, USEC_NEVER);
    route_free(&path->lost);
    path->up_since = 0;
    path->was_left = false;
    booking_update(path);
}

static void settle_static(struct tunnel_path *path, usec_t now)
{
    struct tunnel *tunnel = path->tunnel;
    const struct static_lsp *lsp = path->settings->static_lsp;
    bool is_up = lsp && lsp->out.interface[0] && static_lsp_is_up(tunnel->manager, lsp);

    if (!is_up && tunnel->is_carrying && tunnel->selected == path) {
        tunnel->failed_at = now;
        tunnel->is_carrying = false;
    }
    if (is_up)
        failure_clear(&path->detail->provisioning);
    else if (!path->detail->provisioning.wall_time)
        failure_note(&path->detail->provisioning, NULL, "it has no outgoing interface that is up");
    path->up_since = !is_up ? 0 : path->up_since ? path->up_since : now;
    path->is_failed = !is_up;
    path->was_left |= !is_up;
}

void tunnel_path_review_secondaries(const struct tunnel_path *primary)
{
    const struct tunnel *tunnel = primary->tunnel;

    for (size_t i = 0; i < tunnel->path_count; i++)
        if (avoidance_primary(tunnel->paths[i]) == primary) {
            tunnel_path_review(tunnel->paths[i], REVIEW_VALIDITY);
            tunnel->paths[i]->retry_at = 0;
        }
}

static void install(struct tunnel_path *path, usec_t now)
{
    struct instance *instance = path->instances[STAGE_NEXT];

    instance_retire(path, STAGE_CURRENT, now);
    path->instances[STAGE_CURRENT] = instance;
    path->instances[STAGE_NEXT] = NULL;
    instance->row->lsp->install_at = 0;
    instance->plan->has_been_up = true;
    if (!path->up_since)
        path->up_since = now;
    path->is_failed = path->may_disrupt = path->has_error = false;
    route_free(&path->unanswered);
    failure_clear(&path->detail->provisioning);
    tunnel_path_review_secondaries(path);
}

static void settle_next(struct tunnel_path *path, usec_t now)
{
    struct instance *next = path->instances[STAGE_NEXT];
    const struct te_tunnel_settings *settings = path->tunnel->settings;

    /* One that an order or a search has overtaken is not worth a move of the traffic. */
    if (!next || !next->up_at ||
        (path->instances[STAGE_CURRENT] && path->plan && !instance_matches(next, path->plan)))
        return;
    next->row->lsp->install_at = next->up_at + seconds(settings->install_time);
    if (!path->instances[STAGE_CURRENT] ||
        tunnel_is_due(path->tunnel, next->row->lsp->install_at, now))
        install(path, now);
}

static usec_t setup_deadline(const struct instance *instance)
{
    const struct tunnel *tunnel = instance->path->tunnel;
    uint32_t time =
        GREATER(LESSER(tunnel->settings->retry_time, SETUP_TIME_MOST), SETUP_TIME_LEAST);
    usec_t queued_until = LESSER(tunnel->manager->router_was_busy_at,
                                 instance->started_at + seconds(QUEUE_TIME_MOST));

    return GREATER(instance->started_at, queued_until) + seconds(time);
}

/* Its Path may be behind thousands of others, and giving it up would only lengthen that queue. */
static bool is_overdue(const struct instance *instance, usec_t now)
{
    struct te_manager *manager = instance->path->tunnel->manager;

    if (instance->up_at || now < setup_deadline(instance))
        return false;
    if (rsvp_router_is_busy(manager->router))
        manager->router_was_busy_at = now;
    return now >= setup_deadline(instance);
}

static void tear_down_as_ordered(struct tunnel_path *path, usec_t now)
{
    for (enum stage stage = 0; stage < STAGES; stage++)
        instance_end(path, stage, now);
    if (path->is_routeless)
        plan_replace(path->tunnel->manager, &path->plan, NULL);
    path->is_routeless = false;
    path->up_since = 0;
    path->is_failed = path->was_left = true;
}

void tunnel_path_settle(struct tunnel_path *path, usec_t now)
{
    if (path->settings->method == METHOD_STATIC) {
        settle_static(path, now);
        return;
    }
    /* The current one comes last, so that only sound ones are left to stand in for it. */
    for (enum stage stage = STAGES; stage--;) {
        struct instance *instance = path->instances[stage];
        if (!instance)
            continue;
        if (instance->has_failed || is_overdue(instance, now))
            failure_of_instance(path, stage, now);
        else if (instance->has_notice && stage != STAGE_OLD)
            failure_heed_notice(path, instance, now);
    }
    search_take_answer(path, now);
    if (path->is_routeless || path->is_ordered_down)
        tear_down_as_ordered(path, now);
    settle_next(path, now);
}

static bool may_try(const struct tunnel_path *path, usec_t now)
{
    return tunnel_is_due(path->tunnel, GREATER(path->retry_at, path->restore_at), now);
}

/* It cannot be disjoint from a route that is yet to be found. */
static bool waits_for_primary(const struct tunnel_path *path)
{
    const struct tunnel_path *primary = avoidance_primary(path);

    return primary && !primary->up_since && !primary->is_failed &&
           (primary->search || primary->instances[STAGE_NEXT]);
}

/* What another path is booking can be counted as shared only when its route is known. */
static bool waits_for_booking(const struct tunnel *tunnel)
{
    for (size_t i = 0; i < tunnel->path_count; i++)
        if (search_is_claiming(tunnel->paths[i]->search))
            return true;
    return false;
}

static void plan_explicitly(struct tunnel_path *path)
{
    const struct te_path_settings *settings = path->settings;
    struct path_request constraints = tunnel_path_constraints(path);
    struct route route = {0};

    for (size_t i = 0; i < settings->hop_count; i++)
        if (settings->hops[i].is_included)
            route_add(&route, settings->hops[i].hop);
    tunnel_path_set_plan(path, plan_new(path, &route, NULL, &constraints));
    route_free(&route);
}

static bool is_up_for_review(const struct tunnel_path *path, enum need need)
{
    return path->review && !path->instances[STAGE_NEXT] && (need == NEED_PLAN || path->up_since);
}

static void find_plan(struct tunnel_path *path, enum need need, usec_t now)
{
    bool is_fresh = has_fresh_plan(path);

    if (tunnel_path_obeys(path) || (is_fresh && path->plan->ordered)) {
        search_cancel(path, now);
        path->review = REVIEW_NONE;
        path->may_disrupt = false;
    } else if (path->settings->method == METHOD_EXPLICIT) {
        if (!is_fresh)
            plan_explicitly(path);
    } else if (path->search || waits_for_primary(path) || waits_for_booking(path->tunnel)) {
        return;
    } else if ((!is_fresh || is_up_for_review(path, need)) && may_try(path, now)) {
        search_start(path, need, now);
    }
}

static bool needs_instance(struct tunnel_path *path, usec_t now)
{
    const struct instance *current = path->instances[STAGE_CURRENT];
    const struct instance *next = path->instances[STAGE_NEXT];

    if (!path->plan || (!has_fresh_plan(path) && !tunnel_path_obeys(path)))
        return false;

    bool is_met = current && instance_matches(current, path->plan);
    if (next && (is_met || !instance_matches(next, path->plan)))
        instance_end(path, STAGE_NEXT, now);
    return !is_met && !path->instances[STAGE_NEXT] && may_try(path, now);
}

static void watch_instances(struct tunnel_path *path, usec_t now)
{
    struct tunnel *tunnel = path->tunnel;
    const struct instance *next = path->instances[STAGE_NEXT];
    const struct instance *old = path->instances[STAGE_OLD];

    if (next && !next->up_at)
        tunnel_is_due(tunnel, setup_deadline(next), now);
    if (old && tunnel_is_due(tunnel, old->row->lsp->destroy_at, now))
        instance_end(path, STAGE_OLD, now);
    for (enum stage stage = 0; stage < STAGES; stage++)
        if (path->instances[stage])
            throttle_step(path->instances[stage], now);
}

static void stand_down(struct tunnel_path *path, enum need need, usec_t now)
{
    instance_end(path, STAGE_NEXT, now);
    instance_retire(path, STAGE_CURRENT, now);
    if (!tunnel_is_admin_up(path->tunnel))
        instance_end(path, STAGE_OLD, now);
    path->up_since = 0;
    if (need == NEED_NOTHING)
        forget_attempts(path, now);
}

void tunnel_path_pursue(struct tunnel_path *path, enum need need, usec_t now)
{
    if (path->settings->method == METHOD_STATIC)
        return;
    if (need != NEED_LSP)
        stand_down(path, need, now);
    if (need != NEED_NOTHING)
        find_plan(path, need, now);
    if (need == NEED_LSP && needs_instance(path, now))
        path->instances[STAGE_NEXT] = instance_start(path, now);
    if (need == NEED_PLAN && path->plan)
        path->is_failed = false;
    watch_instances(path, now);
    booking_update(path);
}
