/*
 * Requests on their way through the path service: one alone, or a set. The service works in order
 * of arrival, so each session has only a few batches with it and the rest wait in the session. That
 * way peers take turns, however much one of them asks.
 */
#ifndef PCEP_BATCH_H
#define PCEP_BATCH_H

#include "pcep/internal.h"

struct pcep_batch_member {
    uint32_t id;
    bool open; /* neither answered nor withdrawn */
    struct pcep_batch *batch;
    struct pcep_question question;
};

struct pcep_batch {
    struct path_job job;
    struct pcep_session *session; /* NULL once that has ended */
    TAILQ_ENTRY(pcep_batch) link;
    bool submitted;
    struct sorted members; /* one for each request of the problem, in that order */
    size_t open;
    uint32_t *metrics_wanted; /* for each group, a bit for each METRIC type */
};

/* Answers at once if that needs no search. Otherwise it adds to `*batch`, which may start NULL. */
void pcep_batch_take(struct pcep_batch **batch, struct pcep_session *session,
                     const struct pcep_question *question, const struct path_request *constraints,
                     usec_t now);

/*
 * Takes over the batch, which may be NULL, and cancels it if there is no room. `svecs` are those of
 * its set, each with the objects that apply to it.
 */
void pcep_batch_queue(struct pcep_batch *batch, struct cursor svecs, usec_t now);

/* batch_set.c */

/* The next SVEC, with the objects up to another or to an RP. */
bool pcep_next_svec(struct cursor *objects, struct cursor *svec);
enum pcep_error pcep_svec_objection(const struct entity_settings *settings, struct cursor svec);

/* False if a request would have too many exclusions. */
bool pcep_batch_add_groups(struct pcep_batch *batch, struct cursor svecs);

/* Starts a PCRep with what was asked about the sets as a whole. False if there is nothing. */
bool pcep_batch_put_sets(struct pcep_builder *reply, const struct pcep_batch *batch);

/* reply.c */

bool pcep_reply_at_once(struct pcep_session *session, const struct pcep_question *question,
                        usec_t now);
void pcep_reply_to_batch(const struct pcep_batch *batch, usec_t now);

#endif
