/*
 * New paths for delegated LSPs. Each session has one search under way at a time, and each path is
 * claimed before the next is looked for, so that two LSPs are never given the same bandwidth.
 */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/constraints.h"
#include "pcep/route_object.h"
#include "pcep/stateful.h"

/* Updates that a PCC has yet to answer. */
#define UPDATES_IN_FLIGHT 64

struct pcep_reroute_job {
    struct path_job job;
    struct path_service *paths;
    struct pcep_session *session; /* NULL once it has ended */
    struct lsp_key key;
    uint64_t serial;
};

enum pcep_error pcep_reroute_request(const struct pcep_session *session, const struct lsp *lsp,
                                     struct path_request *request)
{
    const struct capabilities *theirs = &session->remote_open.capabilities;
    enum pcep_error objection =
        pcep_read_constraints(cursor_over(lsp->constraints, lsp->constraints_length), request);

    request->source = *pcep_source_of(lsp);
    request->destination = lsp->destination;
    request->bandwidth = lsp->bandwidth;
    request->owner = lsp->serial;
    request->segment_routing = lsp->setup_type == SETUP_SR;
    if (request->segment_routing && !theirs->no_msd_limit)
        request->max_segments = LESSER(request->max_segments, theirs->msd);
    return objection;
}

bool pcep_reroute_is_searching(const struct pcep_session *session, const struct lsp *lsp)
{
    const struct pcep_reroute_job *search = session->reroute.search;

    return search && lsp_key_compare(&search->key, &lsp->key) == 0 && search->serial == lsp->serial;
}

void pcep_reroute_mark(struct pcep_session *session, struct lsp *lsp)
{
    struct pcep_reroute *reroute = &session->reroute;
    bool was_idle = reroute->from >= reroute->to;

    lsp->needs_path = lsp->delegated.family && pcep_settings(session->speaker)->topology;
    if (!lsp->needs_path)
        return;
    reroute->from = was_idle ? lsp->key.plsp_id : LESSER(reroute->from, lsp->key.plsp_id);
    reroute->to = was_idle ? lsp->key.plsp_id + 1 : GREATER(reroute->to, lsp->key.plsp_id + 1);
}

static struct lsp *newest_of(const struct pcep_session *session, const struct lsp_key *key)
{
    return lsp_db_newest(&session->speaker->entity->lsp_db, &key->pcc, key->plsp_id);
}

static bool is_being_given_its_bandwidth(const struct pcep_session *session, const struct lsp *lsp)
{
    const struct pcep_operation *update = pcep_operation_latest_update(session, lsp->key.plsp_id);

    return update && pcep_operation_claim(update).bandwidth == lsp->bandwidth;
}

/*
 * An update that is under way will undo the wish, so that is kept until it has ended. But the old
 * instance may only be showing the update's own bandwidth.
 */
static void take_wish(struct pcep_session *session, struct lsp *lsp)
{
    struct pcep_operation *update = pcep_operation_latest_update(session, lsp->key.plsp_id);
    bool is_news = lsp->awaits_update || !is_being_given_its_bandwidth(session, lsp);

    if (!update) {
        if (lsp->awaits_update || lsp->bandwidth != lsp->signalled_bandwidth)
            pcep_reroute_mark(session, lsp);
        return;
    }
    buffer_truncate(&update->next_constraints, 0);
    if (is_news)
        buffer_append(&update->next_constraints, lsp->constraints, lsp->constraints_length);
}

/*
 * A delegated LSP that has no path is asking for one. The wish of one that is administratively down
 * waits: the update would say so too, and might cross its coming up.
 */
void pcep_reroute_review(struct pcep_session *session, struct lsp *lsp)
{
    if (lsp->asks_for_change && !lsp->admin_up) {
        lsp->awaits_update |= lsp->bandwidth != lsp->signalled_bandwidth;
    } else if (lsp->asks_for_change) {
        lsp->asks_for_change = false;
        if (lsp == newest_of(session, &lsp->key))
            take_wish(session, lsp);
    }
    if (lsp->needs_path || (!lsp->route.count && !lsp->was_offered_path))
        pcep_reroute_mark(session, lsp);
}

/* An update that went with its session may not have arrived, and no synchronisation need show it.
 */
void pcep_reroute_follow_up(struct pcep_session *session, const struct pcep_operation *update)
{
    const struct buffer *wish = &update->next_constraints;
    struct lsp *lsp = newest_of(session, &(struct lsp_key){update->pcc, 0, update->plsp_id});

    if (lsp && wish->length) {
        float signalled = lsp->signalled_bandwidth;
        pcep_read_lsp_constraints(cursor_over(wish->data, wish->length), lsp);
        lsp_db_weigh(&session->speaker->entity->lsp_db, lsp);
        lsp->signalled_bandwidth = signalled;
        lsp->awaits_update = true;
    }
    if (lsp && (wish->length || update->outcome == OPERATION_CLOSED))
        pcep_reroute_mark(session, lsp);
}

/* One that came up and goes before the old one does leaves the change to be made again. */
void pcep_reroute_hand_over(struct pcep_session *session, const struct lsp *lsp)
{
    bool was_to_replace =
        (lsp->state == LSP_UP || lsp->state == LSP_ACTIVE) && lsp == newest_of(session, &lsp->key);

    if (!lsp->needs_path && !was_to_replace)
        return;
    for (struct lsp *other = pcep_first_instance(session, lsp->key.plsp_id); other;
         other = pcep_next_instance(session, other))
        if (other != lsp && (lsp->needs_path || other->bandwidth != other->signalled_bandwidth))
            pcep_reroute_mark(session, other);
}

bool pcep_reroute_is_busy(const struct pcep_session *session, const struct lsp *lsp)
{
    return lsp->needs_path || pcep_reroute_is_searching(session, lsp) ||
           pcep_operation_latest_update(session, lsp->key.plsp_id);
}

/* The LSPs of a PCC that is away keep their marks until it is back. */
void pcep_reroute_all(struct pcep_speaker *speaker, usec_t now)
{
    const struct lsp_db *db = &speaker->entity->lsp_db;
    struct lsp *lsp;

    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        const struct pcep_neighbor *neighbor = speaker->neighbors.items[i];
        struct pcep_session *session = pcep_neighbor_up_session(neighbor);

        for (size_t at = lsp_db_position(db, &neighbor->address, 0);
             (lsp = lsp_db_at(db, at, &neighbor->address)); at++) {
            lsp->needs_path = true;
            if (session)
                pcep_reroute_mark(session, lsp);
        }
        if (session)
            pcep_reroute_resume(session, now);
    }
}

static void send_update(struct pcep_session *session, const struct lsp *lsp,
                        const struct route *route, usec_t now)
{
    struct pcep_operation *update = xcalloc(1, sizeof *update);

    *update = (struct pcep_operation){.kind = OPERATION_UPDATE,
                                      .pcc = lsp->key.pcc,
                                      .plsp_id = lsp->key.plsp_id,
                                      .owner = lsp->serial,
                                      .source = lsp->source,
                                      .is_admin_down = !lsp->admin_up,
                                      .route = route_copy(route),
                                      .segment_routing = lsp->setup_type == SETUP_SR,
                                      .wakeup = -1};
    buffer_append(&update->constraints, lsp->constraints, lsp->constraints_length);
    log_info("peer %s: LSP %u gets a new path", ip_address_text(&lsp->key.pcc).text,
             lsp->key.plsp_id);
    pcep_operation_send(session, update, now);
}

/* One that has failed is not signalled again without an update (RFC 8231 section 6.2). */
static bool needs_update(const struct pcep_session *session, const struct lsp *lsp,
                         const struct route *route)
{
    const struct pcep_operation *update = pcep_operation_latest_update(session, lsp->key.plsp_id);
    const struct lsp *live = lsp_db_live(&session->speaker->entity->lsp_db, &lsp->key);

    if (update)
        return !route_equal(route, &update->route) || !is_being_given_its_bandwidth(session, lsp);
    if (lsp->awaits_update || (!live && pcep_detour_exists(session, lsp->key.plsp_id)))
        return true;
    live = live ? live : lsp;
    return !route_equal(route, &live->route) || live->signalled_bandwidth != lsp->bandwidth;
}

/* With no path, the LSP keeps the one it has: the topology may be wrong, and the router knows. */
static void take_answer(struct pcep_session *session, struct lsp *lsp,
                        const struct path_request *request, usec_t now)
{
    const struct route *route = request->path_count ? &request->paths[0].route : NULL;

    if (!route && request->verdict != PATH_NO_TOPOLOGY)
        log_warning("peer %s: LSP %u stays as it is: %s", ip_address_text(&lsp->key.pcc).text,
                    lsp->key.plsp_id, path_verdict_text(request->verdict));
    if (route && route->count <= PCEP_ROUTE_LIMIT && lsp->delegated.family && !lsp->needs_path &&
        needs_update(session, lsp, route))
        send_update(session, lsp, route, now);
    else
        pcep_claims_renew(session, lsp);
}

/* The instances have changed meanwhile, so the search is made again for the newest. */
static void discard_answer(struct pcep_session *session, const struct pcep_reroute_job *search,
                           struct lsp *newest)
{
    path_service_release(search->paths, search->serial);
    if (!newest)
        return;
    pcep_claims_renew(session, newest);
    pcep_reroute_mark(session, newest);
}

static void on_answer(struct path_job *job, usec_t now)
{
    struct pcep_reroute_job *search = CONTAINER_OF(job, struct pcep_reroute_job, job);
    const struct path_request *request = &job->problem.requests[0];
    struct pcep_session *session = search->session;

    if (session) {
        struct lsp *lsp = newest_of(session, &search->key);
        session->reroute.search = NULL;
        if (lsp && lsp->serial == request->owner)
            take_answer(session, lsp, request, now);
        else
            discard_answer(session, search, lsp);
        pcep_reroute_resume(session, now);
    }
    path_problem_free(&job->problem);
    free(search);
}

static bool can_be_rerouted(const struct pcep_session *session, const struct lsp *lsp)
{
    return lsp->delegated.family && lsp->destination.family &&
           lsp == newest_of(session, &lsp->key) &&
           (lsp->setup_type == SETUP_RSVP ||
            (lsp->setup_type == SETUP_SR && PCEP_BOTH_CAN(&session->ledger, sr_mpls)));
}

static void search_for(struct pcep_session *session, struct lsp *lsp)
{
    struct pcep_reroute_job *search = xcalloc(1, sizeof *search);

    *search = (struct pcep_reroute_job){{.claims = true, .done = on_answer},
                                        session->speaker->paths,
                                        session,
                                        lsp->key,
                                        lsp->serial};

    struct path_request *request = path_problem_add_request(&search->job.problem);
    enum pcep_error objection = pcep_reroute_request(session, lsp, request);
    if (!objection) {
        pcep_detour_exclude(session, lsp->key.plsp_id, request);
        session->reroute.search = search;
        pcep_claims_submit(session, lsp, &search->job);
        return;
    }
    log_warning("peer %s: LSP %u has a constraint that we cannot meet: %s",
                ip_address_text(&lsp->key.pcc).text, lsp->key.plsp_id,
                pcep_error_text(objection).text);
    path_problem_free(&search->job.problem);
    free(search);
}

void pcep_reroute_resume(struct pcep_session *session, usec_t now)
{
    struct pcep_reroute *reroute = &session->reroute;

    (void)now;
    if (!session->row || reroute->search || reroute->from >= reroute->to ||
        session->row->lspdb_sync != SYNC_FINISHED ||
        session->operations.count >= UPDATES_IN_FLIGHT ||
        !PCEP_BOTH_CAN(&session->ledger, active) || pcep_is_pcc_towards(session->neighbor))
        return;

    const struct lsp_db *db = &session->speaker->entity->lsp_db;
    const struct ip_address *pcc = &session->neighbor->address;
    struct lsp *lsp;
    for (size_t at = lsp_db_position(db, pcc, reroute->from);
         !reroute->search && (lsp = lsp_db_at(db, at, pcc)) && lsp->key.plsp_id < reroute->to;
         at++) {
        bool is_due = lsp->needs_path && can_be_rerouted(session, lsp);
        reroute->from = lsp->key.plsp_id;
        lsp->needs_path = false;
        lsp->was_offered_path |= is_due;
        if (is_due)
            search_for(session, lsp);
    }
    if (!reroute->search)
        reroute->from = reroute->to;
}

/* The claim that the search may still make is undone by the one that follows it. */
void pcep_reroute_stop(struct pcep_session *session)
{
    struct pcep_reroute_job *search = session->reroute.search;

    if (!search)
        return;

    struct lsp *lsp = newest_of(session, &search->key);
    search->session = NULL;
    search->job.abandoned = true;
    session->reroute.search = NULL;
    path_service_release(search->paths, search->serial);
    if (lsp) {
        lsp->needs_path = true;
        pcep_claims_renew(session, lsp);
    }
}
