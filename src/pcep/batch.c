#include "pcep/batch.h"

#include <stdlib.h>

/* How many of a session's batches the service has at a time. */
#define WINDOW 4

static void batch_free(struct pcep_batch *batch)
{
    path_problem_free(&batch->job.problem);
    sorted_free(&batch->members, free);
    free(batch->metrics_wanted);
    free(batch);
}

static void close_member(struct pcep_batch_member *member)
{
    struct pcep_session *session = member->batch->session;

    sorted_remove(&session->batched, sorted_compare_u32, member, member);
    member->open = false;
    member->batch->open--;
    session->speaker->held_requests--;
}

/* It leaves its session. One that the service still has is freed when it comes back. */
static void dismiss(struct pcep_batch *batch)
{
    struct pcep_session *session = batch->session;

    for (size_t i = batch->members.count; i-- > 0;)
        if (((struct pcep_batch_member *)batch->members.items[i])->open)
            close_member(batch->members.items[i]);
    session->speaker->batch_load -= batch->members.count;
    session->batch_load -= batch->members.count;
    TAILQ_REMOVE(&session->batches, batch, link);
    batch->session = NULL;
    if (batch->submitted)
        batch->job.abandoned = true;
    else
        batch_free(batch);
}

/* The submitted ones lead the list. */
static void fill_window(struct pcep_session *session)
{
    struct pcep_batch *batch = TAILQ_FIRST(&session->batches);

    for (size_t i = 0; batch && i < WINDOW; i++, batch = TAILQ_NEXT(batch, link)) {
        if (!batch->submitted)
            path_service_submit(session->speaker->paths, &batch->job);
        batch->submitted = true;
    }
}

static void on_done(struct path_job *job, usec_t now)
{
    struct pcep_batch *batch = CONTAINER_OF(job, struct pcep_batch, job);
    struct pcep_session *session = batch->session;

    if (session) {
        pcep_reply_to_batch(batch, now);
        dismiss(batch);
        fill_window(session);
        pcep_overload_review(session->speaker, now);
    }
    batch_free(batch);
}

void pcep_batch_take(struct pcep_batch **batch, struct pcep_session *session,
                     const struct pcep_question *question, const struct path_request *constraints,
                     usec_t now)
{
    if (pcep_reply_at_once(session, question, now))
        return;
    if (!*batch) {
        *batch = xcalloc(1, sizeof **batch);
        (*batch)->session = session;
        (*batch)->job.done = on_done;
    }

    struct pcep_batch_member member = {question->rp.id, true, *batch, *question};
    sorted_append(&(*batch)->members, xmemdup(&member, sizeof member));
    pcep_question_pose(question, constraints, &(*batch)->job.problem);
}

/* A peer that asks for little is served even while others have filled the queue. */
static bool has_room(const struct pcep_session *session)
{
    const struct pcep_speaker *speaker = session->speaker;

    return session->batch_load < WINDOW || GREATER(speaker->held_requests, speaker->batch_load) <=
                                               pcep_settings(speaker)->max_pending_requests;
}

static void cancel(struct pcep_batch *batch, usec_t now)
{
    pcep_overload_review(batch->session->speaker, now);
    for (size_t i = 0; i < batch->members.count; i++) {
        const struct pcep_batch_member *member = batch->members.items[i];
        pcep_session_send_notification(batch->session, &member->question.rp,
                                       PCEP_NOTIFY_PCE_CANCELS, now);
    }
    batch_free(batch);
}

void pcep_batch_queue(struct pcep_batch *batch, struct cursor svecs, usec_t now)
{
    if (!batch)
        return;

    struct pcep_session *session = batch->session;
    if (!has_room(session) || !pcep_batch_add_groups(batch, svecs)) {
        cancel(batch, now);
        return;
    }
    batch->open = batch->members.count;
    for (size_t i = 0; i < batch->open; i++)
        sorted_insert(&session->batched, sorted_compare_u32, batch->members.items[i],
                      batch->members.items[i]);
    session->batch_load += batch->open;
    session->speaker->batch_load += batch->open;
    session->speaker->held_requests += batch->open;
    TAILQ_INSERT_TAIL(&session->batches, batch, link);
    fill_window(session);
}

/* One that is abandoned keeps its place in the window, or withdrawing would get round that. */
void pcep_batch_withdraw(struct pcep_session *session, uint32_t id)
{
    struct pcep_batch_member *member = sorted_find(&session->batched, sorted_compare_u32, &id);

    if (!member)
        return;
    close_member(member);
    if (!member->batch->open && member->batch->submitted)
        member->batch->job.abandoned = true;
    else if (!member->batch->open)
        dismiss(member->batch);
}

void pcep_batch_abandon_all(struct pcep_session *session)
{
    for (struct pcep_batch *batch = TAILQ_LAST(&session->batches, pcep_batches), *previous; batch;
         batch = previous) {
        previous = TAILQ_PREV(batch, pcep_batches, link);
        dismiss(batch);
    }
    sorted_free(&session->batched, NULL);
}
