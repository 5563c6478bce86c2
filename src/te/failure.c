/* What a path does when an LSP or a search has failed. */
#include <stdlib.h>

#include "base/log.h"
#include "te/internal.h"

/* Attempts in a row without the retry time between them. */
#define ATTEMPT_LIMIT TE_AVOIDANCE_LIMIT

/* An LSP that was up for less does not end such a run, so one that flaps is held back too. */
#define STABLE_TIME USEC_PER_SEC

bool failure_is_notice(const struct rsvp_error *error)
{
    return error->code == ERROR_NOTIFY || error->code == ERROR_REROUTE;
}

void failure_clear(struct path_failure *failure)
{
    free(failure->description);
    *failure = (struct path_failure){0};
}

void failure_note(struct path_failure *failure, const char *reason, const char *description)
{
    failure_clear(failure);
    *failure = (struct path_failure){clock_wall(), reason, .description = xstrdup(description)};
}

static void try_again(struct tunnel_path *path, bool at_once, usec_t began, usec_t now)
{
    if (!path->attempts++)
        path->trying_since = now;
    if (at_once && path->attempts <= ATTEMPT_LIMIT) {
        path->retry_at = 0;
        return;
    }
    path->retry_at = began + seconds(GREATER(path->tunnel->settings->retry_time, 1));
    path->attempts = 0;
    if (!path->up_since)
        path->is_failed = path->was_left = true;
}

static void describe(struct tunnel_path *path, const struct instance *instance)
{
    const struct lsp_detail *lsp = instance->row->lsp;
    struct path_failure *failure = &path->detail->provisioning;
    struct error text = rsvp_error_text(&lsp->error);
    bool is_news = !failure->wall_time;

    path->has_error = instance->has_failed && lsp->error_type && !failure_is_notice(&lsp->error);
    path->error = lsp->error;
    path->needs_report = true;
    if (!path->tunnel->manager->model->rsvp.is_running)
        error_format(&text, "RSVP is not running");
    else if (!path->has_error)
        error_format(&text, !instance->has_failed ? "no Resv came"
                            : instance->is_known  ? "its reservation has gone"
                                                  : "its session was cleared");
    failure_note(failure, NULL, text.text);
    failure->lsp_id = instance->id.sender.port;
    if (path->has_error)
        failure->node = lsp->error.node;
    if (is_news)
        log_warning("tunnel %s, path %s: %s", path->tunnel->settings->name, path->settings->name,
                    text.text);
}

/* The LSP that it replaced may still be there to go back to. */
static void lose_current(struct tunnel_path *path, usec_t now)
{
    struct tunnel *tunnel = path->tunnel;
    struct instance *old = path->instances[STAGE_OLD];
    const struct instance *next = path->instances[STAGE_NEXT];
    bool is_replaced = next && next->up_at;
    bool was_carrying = tunnel->is_carrying && tunnel->selected == path;

    route_free(&path->lost);
    path->lost = instance_route(path->instances[STAGE_CURRENT]);
    instance_end(path, STAGE_CURRENT, now);
    if (was_carrying)
        tunnel->failed_at = now;
    if (is_replaced)
        return;
    if (old) {
        old->row->lsp->destroy_at = 0;
        path->instances[STAGE_CURRENT] = old;
        path->instances[STAGE_OLD] = NULL;
        return;
    }
    path->up_since = 0;
    path->is_failed = path->was_left = true;
    tunnel->is_carrying &= !was_carrying;
}

static bool can_take_other_route(const struct tunnel_path *path, const struct plan *plan)
{
    return !tunnel_path_obeys(path) &&
           (path->settings->method != METHOD_EXPLICIT || plan->ordered) &&
           (path->settings->recovery.restores || !plan->has_been_up);
}

static bool leaves_choice_to_others(const struct route *route)
{
    for (size_t i = 0; i < route->count; i++)
        if (route->hops[i].loose)
            return true;
    return !route->count;
}

/* Its plan is given up for that of an LSP that still works, or for a new search. */
static void give_up_plan(struct tunnel_path *path, bool was_news)
{
    const struct instance *survivor = path->instances[STAGE_CURRENT];
    struct te_manager *manager = path->tunnel->manager;

    path->has_order_failed = path->order != 0;
    path->may_disrupt &= was_news;
    if (survivor) {
        plan_replace(manager, &path->plan, survivor->plan);
        if (was_news)
            tunnel_path_review(path, REVIEW_COST);
    } else if (can_take_other_route(path, path->plan)) {
        plan_replace(manager, &path->plan, NULL);
    }
}

/* A reoptimization that may disrupt makes room by ending the LSP that it is to replace. */
static bool breaks_before_making(struct tunnel_path *path, enum stage stage, usec_t now)
{
    bool does = stage == STAGE_NEXT && path->may_disrupt && path->up_since && path->has_error &&
                path->error.code == ERROR_ADMISSION;

    if (does) {
        for (enum stage each = 0; each < STAGES; each++)
            instance_end(path, each, now);
        path->up_since = 0;
        path->may_disrupt = false;
    }
    return does;
}

void failure_of_instance(struct tunnel_path *path, enum stage stage, usec_t now)
{
    struct instance *instance = path->instances[stage];

    if (stage == STAGE_OLD) {
        instance_end(path, stage, now);
        return;
    }
    describe(path, instance);
    if (breaks_before_making(path, stage, now))
        return;
    if (instance->up_at && now - instance->up_at >= STABLE_TIME)
        path->attempts = 0;
    if (!instance->has_failed) {
        route_free(&path->unanswered);
        path->unanswered = route_copy(&instance->plan->route);
    }

    bool is_news = path->has_error && avoidance_learn(instance, &path->error, now);
    bool is_loss = stage == STAGE_CURRENT;
    bool at_once =
        ((is_news || is_loss) && can_take_other_route(path, instance->plan)) ||
        (is_loss && (!path->has_error || leaves_choice_to_others(&instance->plan->route)));
    bool had_paths_plan = instance->plan == path->plan;
    usec_t began = instance->has_failed ? now : instance->started_at;

    if (is_loss)
        lose_current(path, now);
    else
        instance_end(path, stage, now);
    if (is_loss && !path->up_since)
        path->restore_at = now + seconds(path->settings->recovery.wait_to_restore);
    if (!had_paths_plan || path->instances[STAGE_NEXT])
        return;
    search_cancel(path, now);
    give_up_plan(path, is_news);
    try_again(path, at_once, began, now);
}

/*
 * When the links that failed leave no path, those from before this run of attempts get another
 * chance at once, and the others after the retry time.
 */
void failure_of_search(struct tunnel_path *path, const char *reason, const char *description,
                       bool is_for_want_of_links, usec_t now)
{
    bool at_once = is_for_want_of_links &&
                   avoidance_forget_before(path, path->attempts ? path->trying_since : now);

    if (!at_once && is_for_want_of_links)
        avoidance_forget_before(path, USEC_NEVER);
    if (!at_once && !path->detail->computation.wall_time)
        log_warning("tunnel %s, path %s: %s", path->tunnel->settings->name, path->settings->name,
                    description);
    if (!at_once)
        failure_note(&path->detail->computation, reason, description);
    if (!path->up_since)
        plan_replace(path->tunnel->manager, &path->plan, NULL);
    try_again(path, at_once, now, now);
}

/* RFC 4090 section 6.5.1, RFC 4736 and RFC 5710: the LSP still works, and is asked to move. */
void failure_heed_notice(struct tunnel_path *path, struct instance *instance, usec_t now)
{
    const struct rsvp_error *error = &instance->row->lsp->error;
    bool is_notify = error->code == ERROR_NOTIFY;

    instance->has_notice = false;
    if (is_notify && error->value == NOTIFY_PREFERABLE_PATH)
        tunnel_path_review(path, REVIEW_COST);
    if (is_notify && error->value == NOTIFY_LOCALLY_REPAIRED)
        instance->row->local_protect_in_use = true;
    else if (is_notify && error->value != NOTIFY_LINK_MAINTENANCE &&
             error->value != NOTIFY_NODE_MAINTENANCE)
        return;
    if (avoidance_learn(instance, error, now) && instance->plan == path->plan &&
        can_take_other_route(path, instance->plan))
        tunnel_path_outdate(path);
}

void failure_reconsider(struct tunnel_path *path)
{
    path->retry_at = 0;
    if (path->plan && path->has_error && !path->up_since && can_take_other_route(path, path->plan))
        tunnel_path_outdate(path);
}
