#include "pcep/inquiry.h"

#include <stdlib.h>

#include "base/thread.h"
#include "pcep/internal.h"
#include "pcep/route_object.h"

/* An RP with its TLV, IPv6 END-POINTS, and its id in an SVEC. */
#define REQUEST_SIZE 60

struct pcep_inquiry_job {
    struct path_job job;
    struct pcep_inquiry *inquiry; /* NULL once that has ended */
};

static void finish_item(struct pcep_inquiry_item *item, enum pcep_outcome outcome,
                        struct cursor objects)
{
    size_t length = objects.left;

    item->open = false;
    item->outcome = outcome;
    cursor_copy(&objects, buffer_extend(&item->objects, length), length);
    if (--item->inquiry->open == 0)
        wakeup_ring(item->inquiry->wakeup);
}

void pcep_inquiry_settled(const struct pcep_pending *request, enum pcep_outcome outcome,
                          struct cursor objects)
{
    finish_item(request->waiter, outcome, objects);
}

static bool is_expansion(const struct pcep_question *question)
{
    return question->rp.flags & PCEP_RP_PATH_KEY;
}

static struct path_request constraints_of(const struct pcep_inquiry *inquiry)
{
    return inquiry->constraints ? *inquiry->constraints : path_no_constraints();
}

static void put_constraints(struct pcep_builder *builder, const struct pcep_inquiry *inquiry)
{
    if (inquiry->constraints)
        pcep_put_constraints_naming(builder, inquiry->constraints, inquiry->names_te_metric);
}

static size_t size_of_constraints(const struct pcep_inquiry *inquiry)
{
    struct pcep_builder builder = pcep_build(PCEP_PCREQ);

    put_constraints(&builder, inquiry);

    size_t size = builder.bytes.length - PCEP_HEADER_SIZE;
    buffer_free(&builder.bytes);
    return size;
}

static void on_solved(struct path_job *job, usec_t now)
{
    struct pcep_inquiry_job *own = CONTAINER_OF(job, struct pcep_inquiry_job, job);
    struct pcep_inquiry *inquiry = own->inquiry;

    (void)now;
    if (inquiry) {
        const struct path_request *request = job->problem.requests;
        path_problem_free(&inquiry->problem);
        inquiry->problem = job->problem;
        inquiry->job = NULL;
        for (struct pcep_inquiry_item *item = inquiry->items; inquiry->open; item++) {
            if (!item->open)
                continue;
            item->computed = request++;
            finish_item(item, item->computed->path_count ? PCEP_OUTCOME_PATH : PCEP_OUTCOME_NO_PATH,
                        (struct cursor){0});
        }
    } else {
        path_problem_free(&job->problem);
    }
    free(own);
}

static void ask_engine(struct pcep_inquiry *inquiry, const struct pcep_speaker *speaker)
{
    struct path_request constraints = constraints_of(inquiry);

    inquiry->job = xcalloc(1, sizeof *inquiry->job);
    inquiry->job->inquiry = inquiry;
    inquiry->job->job.done = on_solved;

    struct path_problem *problem = &inquiry->job->job.problem;
    for (size_t i = 0; i < inquiry->count; i++)
        if (inquiry->items[i].open)
            pcep_question_pose(&inquiry->items[i].question, &constraints, problem);
    if (inquiry->synchronised) {
        struct path_group *group = path_problem_add_group(problem);
        group->diversity = inquiry->svec_flags;
        for (size_t i = 0; i < problem->request_count; i++)
            path_group_add(group, i);
    }
    path_service_submit(speaker->paths, &inquiry->job->job);
}

/* As a peer would be answered, but that nothing is hidden. It may leave the item to the engine. */
static void answer_at_once(struct pcep_inquiry_item *item, const struct pcep_speaker *speaker)
{
    const struct pcep_question *question = &item->question;
    struct pcep_builder reply = pcep_build(PCEP_PCREP);
    const struct route *route = NULL;
    struct route configured = {0};

    if (is_expansion(question))
        route = pcep_path_key_look_up(speaker, &question->key);
    else if (pcep_static_route(pcep_settings(speaker), question, &configured))
        route = &configured;
    if (route)
        pcep_put_answer(&reply, question, route, false);
    else
        pcep_put_refusal(&reply, question,
                         is_expansion(question) ? PCEP_NO_PATH_EXPANSION_FAILED : 0);
    if (route || is_expansion(question) || !pcep_settings(speaker)->topology)
        finish_item(item, route ? PCEP_OUTCOME_PATH : PCEP_OUTCOME_NO_PATH,
                    pcep_build_finish(&reply).objects);
    buffer_free(&reply.bytes);
    route_free(&configured);
}

static void answer_ourselves(struct pcep_inquiry *inquiry, const struct pcep_speaker *speaker)
{
    bool constrained = inquiry->svec_flags || inquiry->is_local || size_of_constraints(inquiry);

    for (size_t i = 0; i < inquiry->count; i++) {
        inquiry->items[i].question.constrained = constrained;
        answer_at_once(&inquiry->items[i], speaker);
    }
    if (inquiry->open)
        ask_engine(inquiry, speaker);
}

static bool is_overloaded(const struct pcep_session *session)
{
    return session->row->status.overload[SIDE_PEER].active;
}

static bool is_better(const struct pcep_session *session, const struct pcep_session *best)
{
    if (is_overloaded(session) != is_overloaded(best))
        return is_overloaded(best);
    return session->row->peer->delegation_pref > best->row->peer->delegation_pref;
}

/* One that is ending has no connection. */
struct pcep_session *pcep_best_pce(const struct pcep_speaker *speaker)
{
    struct pcep_session *best = NULL;

    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        if (session && session->connection && session->row->peer->role & ROLE_PCE &&
            (!best || is_better(session, best)))
            best = session;
    }
    return best;
}

static bool choose_session(struct pcep_inquiry *inquiry, const struct pcep_speaker *speaker,
                           struct error *error)
{
    if (!(pcep_settings(speaker)->role & ROLE_PCC))
        return FAIL(error, "this speaker is only a PCE, and sends no requests");
    if (inquiry->pce.family == IP_UNKNOWN) {
        inquiry->session = pcep_best_pce(speaker);
        if (!inquiry->session)
            return FAIL(error, "no session with a PCE is up");
        inquiry->pce = inquiry->session->neighbor->address;
    }

    const struct pcep_neighbor *neighbor = pcep_neighbor_find(speaker, &inquiry->pce);
    struct ip_text name = ip_address_text(&inquiry->pce);
    inquiry->session = neighbor ? pcep_neighbor_up_session(neighbor) : NULL;
    if (!inquiry->session)
        return FAIL(error, "no session with %s is up", name.text);
    if (neighbor->configured_role == ROLE_PCC)
        return FAIL(error, "%s is configured as a PCC", name.text);
    if (inquiry->session->ledger.pending[SIDE_LOCAL].count + inquiry->count >
        pcep_settings(speaker)->max_requests_per_session)
        return FAIL(error, "more than max-requests-per-session, %u, would be pending with %s",
                    pcep_settings(speaker)->max_requests_per_session, name.text);
    if (constraints_of(inquiry).segment_routing &&
        !(inquiry->session->local_open.capabilities.sr_mpls &&
          inquiry->session->remote_open.capabilities.sr_mpls))
        return FAIL(error, "segment routing was not negotiated with %s", name.text);
    if (inquiry->count * (REQUEST_SIZE + size_of_constraints(inquiry)) > UINT16_MAX - REQUEST_SIZE)
        return FAIL(error, "so many requests with these constraints do not fit in a message");
    return !is_overloaded(inquiry->session) ||
           FAIL(error, "the PCE %s is overloaded and takes no requests", name.text);
}

uint32_t pcep_next_request_id(struct pcep_session *session)
{
    do
        session->last_request_id++;
    while (session->last_request_id == 0 ||
           pcep_ledger_find(&session->ledger, SIDE_LOCAL, session->last_request_id));
    return session->last_request_id;
}

static void put_request(struct pcep_builder *builder, const struct pcep_inquiry *inquiry,
                        struct pcep_question *question)
{
    pcep_put_rp(builder, &question->rp);
    if (is_expansion(question)) {
        pcep_start_object(builder, PCEP_OBJ_PATH_KEY, true);
        pcep_put_hops(builder, &(struct route){&question->key, 1});
    } else {
        pcep_put_end_points(builder, &question->source, &question->destination);
        put_constraints(builder, inquiry);
    }
}

static void send_requests(struct pcep_inquiry *inquiry, usec_t now)
{
    struct pcep_session *session = inquiry->session;
    struct pcep_builder builder = pcep_build(PCEP_PCREQ);
    struct pcep_rp rps[PCEP_INQUIRY_LIMIT];

    for (size_t i = 0; i < inquiry->count; i++) {
        inquiry->items[i].question.rp.id = pcep_next_request_id(session);
        rps[i] = inquiry->items[i].question.rp;
    }
    if (inquiry->synchronised)
        pcep_put_svec(&builder, inquiry->svec_flags, rps, inquiry->count);
    for (size_t i = 0; i < inquiry->count; i++)
        put_request(&builder, inquiry, &inquiry->items[i].question);
    session->ledger.request_timeout = pcep_settings(session->speaker)->request_timer * USEC_PER_SEC;
    pcep_session_send(session, &builder, now);
    for (size_t i = 0; i < inquiry->count; i++)
        pcep_ledger_find(&session->ledger, SIDE_LOCAL, rps[i].id)->waiter = &inquiry->items[i];
}

static bool is_for_us(const struct pcep_inquiry *inquiry, const struct pcep_speaker *speaker)
{
    const struct entity_settings *settings = pcep_settings(speaker);

    if (!(settings->role & ROLE_PCE) || inquiry->pce.family != IP_UNKNOWN)
        return false;
    return settings->role == ROLE_PCE || inquiry->is_local ||
           (settings->topology && !pcep_best_pce(speaker));
}

bool pcep_inquiry_start(struct pcep_inquiry *inquiry, struct pcep_speaker *speaker, usec_t now,
                        struct error *error)
{
    bool ours = is_for_us(inquiry, speaker);
    struct path_request constraints = constraints_of(inquiry);

    if (inquiry->is_local && !(ours && pcep_settings(speaker)->topology))
        return FAIL(error, "--paths and --dot need this speaker to be a PCE with a topology");
    if (!ours && !choose_session(inquiry, speaker, error))
        return false;
    inquiry->open = inquiry->count;
    inquiry->problem.topology = topology_retain(pcep_settings(speaker)->topology);
    for (size_t i = 0; i < inquiry->count; i++) {
        inquiry->items[i].inquiry = inquiry;
        inquiry->items[i].open = true;
        inquiry->items[i].question.rp.flags |=
            constraints.bidirectional ? PCEP_RP_BIDIRECTIONAL : 0;
        inquiry->items[i].question.rp.setup_type =
            constraints.segment_routing ? SETUP_SR : SETUP_RSVP;
    }
    if (ours)
        answer_ourselves(inquiry, speaker);
    else
        send_requests(inquiry, now);
    return true;
}

static void abandon_job(struct pcep_inquiry *inquiry)
{
    inquiry->job->job.abandoned = true;
    inquiry->job->inquiry = NULL;
    inquiry->job = NULL;
    for (size_t i = 0; i < inquiry->count; i++)
        if (inquiry->items[i].open)
            finish_item(&inquiry->items[i], PCEP_OUTCOME_WITHDRAWN, (struct cursor){0});
}

void pcep_inquiry_end(struct pcep_inquiry *inquiry, usec_t now)
{
    if (inquiry->job)
        abandon_job(inquiry);
    if (!inquiry->open)
        return;

    struct pcep_builder builder = pcep_build(PCEP_PCNTF);
    for (size_t i = 0; i < inquiry->count; i++)
        if (inquiry->items[i].open)
            pcep_put_rp(&builder, &inquiry->items[i].question.rp);
    pcep_put_code(&builder, PCEP_OBJ_NOTIFICATION, PCEP_NOTIFY_PCC_CANCELS);
    pcep_session_send(inquiry->session, &builder, now);
}

void pcep_inquiry_free(struct pcep_inquiry *inquiry)
{
    for (size_t i = 0; i < inquiry->count; i++)
        buffer_free(&inquiry->items[i].objects);
    free(inquiry->items);
    path_problem_free(&inquiry->problem);
}
