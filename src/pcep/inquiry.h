/*
 * Asking for paths on a user's behalf. A PCC sends one PCReq to its PCE; a PCE with nobody to
 * ask answers for itself. The caller owns the inquiry, and may read it again once it has ended.
 */
#ifndef PCEP_INQUIRY_H
#define PCEP_INQUIRY_H

#include "pcep/answer.h"
#include "pcep/ledger.h"
#include "pcep/speaker.h"

#define PCEP_INQUIRY_LIMIT 256
#define PCEP_INQUIRY_PATHS_LIMIT 255

struct pcep_inquiry_item {
    struct pcep_question question;
    struct pcep_inquiry *inquiry;
    bool open;
    enum pcep_outcome outcome;
    struct buffer objects;               /* those that ended the request */
    const struct path_request *computed; /* in the inquiry's problem, if our engine answered */
};

struct pcep_inquiry {
    struct pcep_inquiry_item *items; /* the caller fills in each one's ends, or its key and flag */
    size_t count;
    bool synchronised;
    uint32_t svec_flags;
    const struct path_request *constraints; /* for every request; may be NULL */
    bool names_te_metric;                   /* the default, which otherwise is not sent */
    bool is_local;                          /* no other PCE will do */
    struct ip_address pce; /* chosen if left unknown; stays so for our own answer */
    int wakeup;            /* rings when every request has ended */

    struct pcep_session *session;
    struct pcep_inquiry_job *job;
    struct path_problem problem; /* if our engine was not asked, only its topology, for names */
    size_t open;
};

/*
 * Fills an inquiry in from the operands and options of `pcepctl path`. It points at `constraints`,
 * and both are the caller's to free, also after a failure.
 */
bool pcep_inquiry_read(struct pcep_inquiry *inquiry, struct path_request *constraints,
                       const struct arguments *arguments, struct error *error);

bool pcep_inquiry_start(struct pcep_inquiry *inquiry, struct pcep_speaker *speaker, usec_t now,
                        struct error *error);

/* Withdraws the requests that are still pending. */
void pcep_inquiry_end(struct pcep_inquiry *inquiry, usec_t now);
void pcep_inquiry_free(struct pcep_inquiry *inquiry);

#endif
