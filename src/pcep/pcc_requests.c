/*
 * The tunnels' path requests. Thousands may come at once, so a session has only a few pending, and
 * the others wait in order. One that is cancelled after it was sent is not withdrawn: its reply
 * might cross that, and a few replies to unknown requests close the session.
 */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/pcc.h"
#include "pcep/route_object.h"

#define WINDOW 64
#define OVERLOAD_POLL USEC_PER_SEC

struct pcep_asking {
    uint32_t id;                  /* 0 while it waits */
    struct te_question *question; /* NULL once cancelled */
    struct pcep_session *session;
    TAILQ_ENTRY(pcep_asking) link;
};

static bool is_overloaded(const struct pcep_session *session)
{
    return session->row->status.overload[SIDE_PEER].active;
}

/* Half the session's limit is left to `pcepctl path`. No request precedes the synchronisation. */
static bool has_room(const struct pcep_session *session)
{
    uint32_t limit = pcep_settings(session->speaker)->max_requests_per_session;
    bool is_to_synchronise = session->opened_as_pcc && PCEP_BOTH_CAN(&session->ledger, stateful) &&
                             session->row->lspdb_sync == SYNC_PENDING;

    return !is_to_synchronise && session->ledger.pending[SIDE_LOCAL].count < limit &&
           session->asking.pending.count < LESSER(WINDOW, (limit + 1) / 2);
}

/* It lets the PCE count the bandwidth that the LSP holds as free (RFC 8231 section 6.4). */
static void put_identity(struct pcep_builder *builder, const struct pcep_session *session,
                         const struct te_question *question)
{
    const struct pcep_own *own = pcep_own_find(session->speaker, question->name);

    if (own && pcep_pcc_reports_to(session))
        pcep_put_lsp(builder, own->plsp_id, 0);
}

static void send_request(struct pcep_asking *asking, usec_t now)
{
    const struct path_request *constraints = &asking->question->constraints;
    struct pcep_session *session = asking->session;
    struct pcep_builder builder = pcep_build(PCEP_PCREQ);

    asking->id = pcep_next_request_id(session);
    sorted_insert(&session->asking.pending, sorted_compare_u32, asking, asking);
    pcep_put_rp(&builder, &(struct pcep_rp){.id = asking->id});
    pcep_put_end_points(&builder, &constraints->source, &constraints->destination);
    put_identity(&builder, session, asking->question);
    pcep_put_constraints_asking_total(&builder, constraints);
    session->ledger.request_timeout = pcep_settings(session->speaker)->request_timer * USEC_PER_SEC;
    pcep_session_send(session, &builder, now);
}

static void finish(struct pcep_asking *asking, enum te_answer answer, usec_t now)
{
    struct te_question *question = asking->question;

    free(asking);
    if (!question)
        return;
    question->asker = NULL;
    question->answer = answer;
    question->answered(question, now);
}

static void take_turn(struct pcep_session *session, usec_t now);

static void enqueue(struct pcep_asking *asking, struct pcep_session *session, usec_t now)
{
    asking->id = 0;
    asking->session = session;
    TAILQ_INSERT_TAIL(&session->asking.waiting, asking, link);
    take_turn(session, now);
}

/* `other` may be NULL. */
static void hand_on(struct pcep_asking *asking, struct pcep_session *other, usec_t now)
{
    if (other && asking->question && !asking->question->pce.family)
        enqueue(asking, other, now);
    else
        finish(asking, ANSWER_NO_PCE, now);
}

void pcep_pcc_hand_requests_on(struct pcep_session *session, struct pcep_session *other, usec_t now)
{
    struct pcep_askings *askings = &session->asking;

    timer_stop(session->speaker->timers, &askings->timer);
    for (size_t i = 0; i < askings->pending.count; i++)
        hand_on(askings->pending.items[i], other, now);
    sorted_free(&askings->pending, NULL);
    for (struct pcep_asking *asking = TAILQ_FIRST(&askings->waiting), *next; asking;
         asking = next) {
        next = TAILQ_NEXT(asking, link);
        hand_on(asking, other, now);
    }
    TAILQ_INIT(&askings->waiting);
}

/* Those that another PCE may answer go there, if there is one. */
static void sit_out_overload(struct pcep_session *session, usec_t now)
{
    struct pcep_session *other = pcep_best_pce(session->speaker);

    if (!other || is_overloaded(other))
        return;
    for (struct pcep_asking *asking = TAILQ_FIRST(&session->asking.waiting), *next; asking;
         asking = next) {
        next = TAILQ_NEXT(asking, link);
        if (asking->question->pce.family)
            continue;
        TAILQ_REMOVE(&session->asking.waiting, asking, link);
        enqueue(asking, other, now);
    }
}

static void on_turn(struct timer *timer, usec_t now)
{
    struct pcep_session *session = CONTAINER_OF(timer, struct pcep_session, asking.timer);
    struct pcep_asking *asking;

    if (is_overloaded(session)) {
        sit_out_overload(session, now);
        if (!TAILQ_EMPTY(&session->asking.waiting))
            timer_start(session->speaker->timers, timer, now + OVERLOAD_POLL, on_turn);
        return;
    }
    while ((asking = TAILQ_FIRST(&session->asking.waiting)) && has_room(session)) {
        TAILQ_REMOVE(&session->asking.waiting, asking, link);
        send_request(asking, now);
    }
}

static void take_turn(struct pcep_session *session, usec_t now)
{
    timer_start(session->speaker->timers, &session->asking.timer, now, on_turn);
}

void pcep_pcc_resume_requests(struct pcep_session *session, usec_t now)
{
    if (!TAILQ_EMPTY(&session->asking.waiting))
        take_turn(session, now);
}

static struct pcep_session *session_for(const struct pcep_speaker *speaker,
                                        const struct ip_address *pce)
{
    if (!pce->family)
        return pcep_best_pce(speaker);

    const struct pcep_neighbor *neighbor = pcep_neighbor_find(speaker, pce);
    return neighbor && neighbor->configured_role != ROLE_PCC ? pcep_neighbor_up_session(neighbor)
                                                             : NULL;
}

bool pcep_pcc_ask(struct te_pce *pce, struct te_question *question, usec_t now)
{
    const struct path_request *constraints = &question->constraints;
    struct pcep_session *session =
        session_for(CONTAINER_OF(pce, struct pcep_speaker, tunnels), &question->pce);

    if (!session)
        return false;
    if (GREATER(constraints->excluded.count, constraints->included.count) > PCEP_PLACE_LIMIT) {
        log_warning("path %s is not asked for: it excludes or includes more than %d places",
                    question->name, PCEP_PLACE_LIMIT);
        return false;
    }

    struct pcep_asking *asking = xcalloc(1, sizeof *asking);
    asking->question = question;
    enqueue(asking, session, now);
    question->asker = asking;
    question->route = (struct route){0};
    for (size_t i = 0; i < TE_METRICS; i++)
        question->totals[i] = PATH_UNBOUNDED;
    return true;
}

void pcep_pcc_cancel(struct te_pce *pce, struct te_question *question, usec_t now)
{
    struct pcep_asking *asking = question->asker;

    (void)pce;
    (void)now;
    question->asker = NULL;
    asking->question = NULL;
    if (asking->id)
        return;
    TAILQ_REMOVE(&asking->session->asking.waiting, asking, link);
    free(asking);
}

/* Those of the first path, which follow its ERO. */
static void read_totals(struct cursor objects, uint64_t *totals)
{
    struct pcep_object object;

    while (pcep_next_object(&objects, &object) && object.kind != PCEP_OBJ_ERO) {
        struct pcep_metric metric = pcep_read_metric(object.body);
        if (object.kind != PCEP_OBJ_METRIC || metric.flags & PCEP_METRIC_BOUND ||
            !(metric.value >= 0 && metric.value < 0x1p63F))
            continue;
        for (size_t i = 0; i < TE_METRICS; i++)
            if (metric.type == pcep_metric_types[i])
                totals[i] = (uint64_t)metric.value;
    }
}

static enum te_answer read_path(struct te_question *question, struct cursor objects)
{
    struct pcep_object ero;

    pcep_next_of_kind(&objects, PCEP_OBJ_ERO, &ero);
    question->route = pcep_read_route(ero.tail);
    if (question->route.count && pcep_pcc_can_follow(&question->route)) {
        read_totals(objects, question->totals);
        return ANSWER_PATH;
    }
    log_warning("path %s: the PCE's route is not one that RSVP can signal", question->name);
    route_free(&question->route);
    return ANSWER_NO_PATH;
}

void pcep_pcc_request_settled(struct pcep_session *session, uint32_t id, enum pcep_outcome outcome,
                              struct cursor objects, usec_t now)
{
    struct pcep_asking *asking = sorted_find(&session->asking.pending, sorted_compare_u32, &id);

    pcep_pcc_resume_requests(session, now);
    if (!asking)
        return;
    sorted_remove(&session->asking.pending, sorted_compare_u32, asking, asking);
    if (asking->question && outcome == PCEP_OUTCOME_CANCELLED && is_overloaded(session))
        enqueue(asking, session, now);
    else if (asking->question && outcome == PCEP_OUTCOME_PATH)
        finish(asking, read_path(asking->question, objects), now);
    else
        finish(asking, outcome == PCEP_OUTCOME_NO_PATH ? ANSWER_NO_PATH : ANSWER_NO_PCE, now);
}
