#include "pcep/inquiry.h"

#include <stdlib.h>

#include "base/thread.h"
#include "pcep/internal.h"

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

static void answer_ourselves(struct pcep_inquiry *inquiry, const struct pcep_speaker *speaker)
{
    for (size_t i = 0; i < inquiry->count; i++) {
        struct pcep_inquiry_item *item = &inquiry->items[i];
        struct pcep_builder reply = pcep_build(PCEP_PCREP);

        item->question.constrained = inquiry->svec_flags & PCEP_SVEC_DIVERSITY;
        bool found = pcep_put_answer(&reply, pcep_settings(speaker), &item->question);
        finish_item(item, found ? PCEP_OUTCOME_PATH : PCEP_OUTCOME_NO_PATH,
                    pcep_build_finish(&reply).objects);
        buffer_free(&reply.bytes);
    }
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

static struct pcep_session *best_pce(const struct pcep_speaker *speaker)
{
    struct pcep_session *best = NULL;

    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        if (session && session->row->peer->role & ROLE_PCE && (!best || is_better(session, best)))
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
        inquiry->session = best_pce(speaker);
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
    return !is_overloaded(inquiry->session) ||
           FAIL(error, "the PCE %s is overloaded and takes no requests", name.text);
}

static uint32_t next_request_id(struct pcep_session *session)
{
    do
        session->last_request_id++;
    while (session->last_request_id == 0 ||
           pcep_ledger_find(&session->ledger, SIDE_LOCAL, session->last_request_id));
    return session->last_request_id;
}

static void send_requests(struct pcep_inquiry *inquiry, usec_t now)
{
    struct pcep_session *session = inquiry->session;
    struct pcep_builder builder = pcep_build(PCEP_PCREQ);
    struct pcep_rp rps[PCEP_INQUIRY_LIMIT];

    for (size_t i = 0; i < inquiry->count; i++)
        rps[i] = inquiry->items[i].question.rp = (struct pcep_rp){.id = next_request_id(session)};
    if (inquiry->synchronised)
        pcep_put_svec(&builder, inquiry->svec_flags, rps, inquiry->count);
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct pcep_question *question = &inquiry->items[i].question;
        pcep_put_rp(&builder, &question->rp);
        pcep_put_end_points(&builder, &question->source, &question->destination);
    }
    session->ledger.request_timeout = pcep_settings(session->speaker)->request_timer * USEC_PER_SEC;
    pcep_session_send(session, &builder, now);
    for (size_t i = 0; i < inquiry->count; i++)
        pcep_ledger_find(&session->ledger, SIDE_LOCAL, rps[i].id)->waiter = &inquiry->items[i];
}

bool pcep_inquiry_start(struct pcep_inquiry *inquiry, struct pcep_speaker *speaker, usec_t now,
                        struct error *error)
{
    bool ours = pcep_settings(speaker)->role == ROLE_PCE && inquiry->pce.family == IP_UNKNOWN;

    if (!ours && !choose_session(inquiry, speaker, error))
        return false;
    inquiry->open = inquiry->count;
    for (size_t i = 0; i < inquiry->count; i++) {
        inquiry->items[i].inquiry = inquiry;
        inquiry->items[i].open = true;
    }
    if (ours)
        answer_ourselves(inquiry, speaker);
    else
        send_requests(inquiry, now);
    return true;
}

void pcep_inquiry_end(struct pcep_inquiry *inquiry, usec_t now)
{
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
}
