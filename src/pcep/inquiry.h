/*
 * Asking for paths on a user's behalf. A PCC sends one PCReq to its PCE; a speaker that is only a
 * PCE answers for itself. The caller owns the inquiry, and may read it again once it has ended.
 */
#ifndef PCEP_INQUIRY_H
#define PCEP_INQUIRY_H

#include "pcep/answer.h"
#include "pcep/ledger.h"
#include "pcep/speaker.h"

#define PCEP_INQUIRY_LIMIT 256

struct pcep_inquiry_item {
    struct pcep_question question;
    struct pcep_inquiry *inquiry;
    bool open;
    enum pcep_outcome outcome;
    struct buffer objects; /* those that ended the request */
};

struct pcep_inquiry {
    struct pcep_inquiry_item *items; /* the caller fills in each source and destination */
    size_t count;
    bool synchronised;
    uint32_t svec_flags;
    struct ip_address pce; /* chosen if left unknown; stays so for our own answer */
    int wakeup;            /* rings when every request has ended */

    struct pcep_session *session;
    size_t open;
};

bool pcep_inquiry_start(struct pcep_inquiry *inquiry, struct pcep_speaker *speaker, usec_t now,
                        struct error *error);

/* Withdraws the requests that are still pending. */
void pcep_inquiry_end(struct pcep_inquiry *inquiry, usec_t now);
void pcep_inquiry_free(struct pcep_inquiry *inquiry);

#endif
