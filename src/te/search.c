/*
 * Asking the path service or a PCE for a route. A path that has one asks up to three questions:
 * which route is the best; if that is another, what its own costs now; and if that is more, for the
 * best again, this time to book it. So a review that changes nothing books nothing.
 */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

#define REASON(name) ("path-computation-error-" name)

enum purpose {
    TO_FIND,
    TO_LOOK,
    TO_WEIGH,
    TO_BOOK,
};

struct search {
    struct tunnel_path *path; /* NULL once it is cancelled */
    uint32_t revision;
    enum purpose purpose;
    enum review review;
    bool is_local;
    bool is_answered;
    struct plan *rival; /* the best route, while the path's own is weighed */
    uint64_t own_cost;  /* PATH_UNBOUNDED if its route no longer meets the constraints */
    union {
        struct path_job job;
        struct te_question question;
    };
};

static void note_answer(struct search *search, usec_t now)
{
    search->is_answered = true;
    if (search->path)
        tunnel_wake(search->path->tunnel, now);
    else
        search_free(search);
}

static void on_done(struct path_job *job, usec_t now)
{
    note_answer(CONTAINER_OF(job, struct search, job), now);
}

static void on_answered(struct te_question *question, usec_t now)
{
    note_answer(CONTAINER_OF(question, struct search, question), now);
}

/* The route as the only one that may be taken. The LSP on it has its bandwidth already. */
static void ask_for_own_route(const struct tunnel_path *path, struct path_request *request)
{
    const struct route *route = &path->plan->route;

    request->included.count = 0;
    request->bandwidth = 0;
    request->wanted = 1;
    for (size_t i = 0; i < route->count; i++) {
        struct path_place place = place_of_hop(&route->hops[i], PLACE_ADDRESS);
        place.strict = !route->hops[i].loose;
        path_places_add(&request->included, place);
    }
}

static struct path_request request_for(struct tunnel_path *path, enum purpose purpose, usec_t now)
{
    struct path_request wanted = tunnel_path_constraints(path);
    struct path_request request = path_constraints_copy(&wanted);

    request.owner = path->owner;
    avoidance_add_primary(path, &request.excluded);
    if (purpose == TO_WEIGH)
        ask_for_own_route(path, &request);
    else
        avoidance_add_failures(path, &request.excluded, now);
    return request;
}

static void ask_pce(struct search *search, const struct path_request *request, usec_t now)
{
    struct te_pce *pce = search->path->tunnel->manager->pce;

    search->question = (struct te_question){
        .name = xstrdup(search->path->symbol ? search->path->symbol : ""),
        .constraints = *request,
        .pce = search->path->settings->pce,
        .answer = ANSWER_NO_PCE,
        .answered = on_answered,
    };
    if (!pce || !pce->ask(pce, &search->question, now)) {
        search->question.answer = ANSWER_NO_PCE;
        search->is_answered = true;
        tunnel_wake(search->path->tunnel, now);
    }
}

static struct search *ask(struct tunnel_path *path, enum purpose purpose, bool claims, usec_t now)
{
    struct search *search = xcalloc(1, sizeof *search);
    struct path_request request = request_for(path, purpose, now);

    search->path = path;
    search->revision = path->revision;
    search->purpose = purpose;
    search->is_local = path->settings->method == METHOD_LOCAL;
    path->search = search;
    if (!search->is_local) {
        ask_pce(search, &request, now);
        return search;
    }
    *path_problem_add_request(&search->job.problem) = request;
    search->job.claims = claims && request.bandwidth > 0;
    search->job.done = on_done;
    booking_submit(path, &search->job);
    return search;
}

/* A plan that no LSP depends on is simply found again. */
void search_start(struct tunnel_path *path, enum need need, usec_t now)
{
    bool is_review = path->up_since && path->plan && path->plan->revision == path->revision;
    bool stays =
        path->settings->is_locked_down && path->plan && path->plan->revision == path->revision;
    struct search *search = is_review || stays ? ask(path, TO_LOOK, false, now)
                                               : ask(path, TO_FIND, need == NEED_LSP, now);

    search->review = path->review;
    path->review = REVIEW_NONE;
}

bool search_is_claiming(const struct search *search)
{
    return search && search->is_local && search->job.claims;
}

bool search_lacked_pce(const struct search *search)
{
    return search && !search->is_local && search->is_answered &&
           search->question.answer == ANSWER_NO_PCE;
}

void search_free(struct search *search)
{
    if (!search)
        return;
    if (search->path)
        plan_release(search->path->tunnel->manager, search->rival);
    if (search->is_local) {
        path_problem_free(&search->job.problem);
    } else {
        free(search->question.name);
        path_constraints_free(&search->question.constraints);
        route_free(&search->question.route);
    }
    free(search);
}

void search_cancel(struct tunnel_path *path, usec_t now)
{
    struct te_manager *manager = path->tunnel->manager;
    struct search *search = path->search;

    if (!search)
        return;
    path->search = NULL;
    path->review = GREATER(path->review, search->review);
    if (search_is_claiming(search))
        booking_repeat(path, NULL);
    if (search_is_claiming(search) && path->tunnel->path_count > 1)
        tunnel_wake(path->tunnel, now); /* the others may be waiting for this answer */
    if (search->is_local && !search->is_answered) {
        plan_replace(manager, &search->rival, NULL);
        search->path = NULL;
        search->job.abandoned = true;
        return;
    }
    if (!search->is_answered && manager->pce)
        manager->pce->cancel(manager->pce, &search->question, now);
    search_free(search);
}

/* The best route, and its totals; false if there is none. */
static bool best_of(const struct search *search, const struct route **route,
                    const uint64_t **totals)
{
    if (!search->is_local) {
        *route = &search->question.route;
        *totals = search->question.totals;
        return search->question.answer == ANSWER_PATH && (*route)->count;
    }

    const struct path_request *request = search->job.problem.requests;
    if (!request->path_count)
        return false;
    *route = &request->paths[0].route;
    *totals = request->paths[0].totals;
    return true;
}

static struct plan *plan_from(const struct search *search)
{
    struct tunnel_path *path = search->path;

    if (!search->is_local)
        return plan_new(path, &search->question.route, search->question.totals,
                        &search->question.constraints);

    const struct path_request *request = search->job.problem.requests;
    struct plan *first = NULL;
    struct plan **place = &first;
    for (size_t i = 0; i < request->path_count; i++) {
        *place = plan_new(path, &request->paths[i].route, request->paths[i].totals, request);
        place = &(*place)->runner_up;
    }
    return first;
}

static void fail(const struct search *search, usec_t now)
{
    static const char *const reasons[] = {
        [PATH_NONE] = REASON("path-not-found"),
        [PATH_NO_TOPOLOGY] = REASON("no-topology"),
        [PATH_UNKNOWN_SOURCE] = REASON("source-unknown"),
        [PATH_UNKNOWN_DESTINATION] = REASON("destination-unknown"),
        [PATH_UNKNOWN_END_POINTS] = REASON("source-unknown"),
        [PATH_WORK_LIMIT] = REASON("path-not-found"),
    };

    if (search->purpose != TO_FIND)
        tunnel_path_review(search->path, search->review);
    if (search->is_local) {
        enum path_verdict verdict = search->job.problem.requests->verdict;
        failure_of_search(search->path, reasons[verdict], path_verdict_text(verdict),
                          verdict == PATH_NONE, now);
    } else if (search->question.answer == ANSWER_NO_PCE) {
        failure_of_search(search->path, REASON("pce-unavailable"), "no PCE answers", false, now);
    } else {
        failure_of_search(search->path, reasons[PATH_NONE], "the PCE has no path", true, now);
    }
}

/* Only the engine knows the links' load, so for those objectives its choice is the better one. */
static bool beats(const struct search *search, const uint64_t *totals)
{
    const struct path_request *constraints = &search->path->settings->constraints;
    bool is_by_load =
        constraints->objective == OBJECTIVE_MLP || constraints->objective == OBJECTIVE_MBP;

    return search->own_cost == PATH_UNBOUNDED ||
           (search->review == REVIEW_COST &&
            (is_by_load || totals[constraints->metric] < search->own_cost));
}

static struct search *ask_next(const struct search *search, enum purpose purpose, usec_t now)
{
    struct search *next = ask(search->path, purpose, purpose == TO_BOOK, now);

    next->review = search->review;
    next->own_cost = search->own_cost;
    return next;
}

/* A PCE that does not tell the costs is taken at its word that the other route is the best. */
static void take_weight(struct search *search, const uint64_t *totals, usec_t now)
{
    struct tunnel_path *path = search->path;

    if (search_lacked_pce(search)) {
        fail(search, now);
        return;
    }
    failure_clear(&path->detail->computation);
    search->own_cost = totals ? totals[path->settings->constraints.metric] : PATH_UNBOUNDED;
    if (totals)
        memcpy(path->plan->computed.totals, totals, sizeof path->plan->computed.totals);
    if ((totals && search->review != REVIEW_COST) || !beats(search, search->rival->computed.totals))
        return;
    if (search->is_local && search->rival->bandwidth > 0 && path->up_since)
        ask_next(search, TO_BOOK, now);
    else
        tunnel_path_set_plan(path, plan_retain(search->rival));
}

static void conclude(struct search *search, usec_t now)
{
    struct tunnel_path *path = search->path;
    const struct route *route = NULL;
    const uint64_t *totals = NULL;
    bool is_found = best_of(search, &route, &totals);

    if (search->purpose == TO_WEIGH)
        take_weight(search, is_found ? totals : NULL, now);
    else if (!is_found && search->purpose != TO_BOOK)
        fail(search, now);
    else if (!is_found)
        return;
    else if (search->purpose == TO_LOOK && !route_equal(route, &path->plan->route))
        ask_next(search, TO_WEIGH, now)->rival = plan_from(search);
    else if (search->purpose != TO_BOOK || beats(search, totals))
        tunnel_path_set_plan(path, plan_from(search));
}

void search_take_answer(struct tunnel_path *path, usec_t now)
{
    struct search *search = path->search;

    if (search && (search->revision != path->revision || tunnel_path_obeys(path) ||
                   (search->purpose != TO_FIND && !path->plan))) {
        search_cancel(path, now);
        return;
    }
    if (!search || !search->is_answered)
        return;
    path->search = NULL;

    bool was_claiming = search_is_claiming(search);
    conclude(search, now);
    if (!path->search && path->plan && path->instances[STAGE_CURRENT] &&
        path->instances[STAGE_CURRENT]->plan == path->plan)
        path->may_disrupt = false;
    if (was_claiming)
        booking_repeat(path, path->plan);
    search_free(search);
}
