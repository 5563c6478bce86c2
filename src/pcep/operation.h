/*
 * What our PCE asks of a PCC about one LSP. It ends with the report or the PCErr that has its
 * SRP-ID, with the request timer, or with the session. All of this is called on the loop.
 */
#ifndef PCEP_OPERATION_H
#define PCEP_OPERATION_H

#include "pcep/speaker.h"

enum pcep_operation_kind {
    OPERATION_UPDATE,
    OPERATION_INITIATE,
    OPERATION_DELETE,
};

enum pcep_operation_outcome {
    OPERATION_PENDING,
    OPERATION_DONE,
    OPERATION_REFUSED,   /* by a PCErr */
    OPERATION_LSP_ERROR, /* reported, with an LSP-ERROR-CODE */
    OPERATION_REMOVED,   /* reported as gone, which was not asked for */
    OPERATION_SUPERSEDED,
    OPERATION_TIMED_OUT,
    OPERATION_CLOSED,
};

struct pcep_operation {
    uint32_t srp_id;
    enum pcep_operation_kind kind;
    struct ip_address pcc;
    uint32_t plsp_id; /* 0 to find the LSP by name; of a new one, once it is done */
    const char *name;
    uint32_t color; /* of a new SR policy; 0 for none */
    struct route route;
    bool segment_routing;
    struct buffer constraints;      /* PCEP objects */
    struct buffer next_constraints; /* those that the PCC has come to want meanwhile */
    bool is_admin_down;             /* a new path leaves that as it is */
    uint64_t owner; /* under which the path's bandwidth is claimed meanwhile; 0 for none */
    struct ip_address source;
    struct ip_address destination; /* of a new LSP */
    int wakeup;                    /* rings when it has ended; -1 if nobody waits */

    enum pcep_operation_outcome outcome;
    unsigned code;                /* of the PCErr, or the LSP error */
    struct rsvp_error rsvp_error; /* that came with it; its code is 0 if none did */
    struct pcep_session *session;
    struct timer timeout;
};

/*
 * Checks that the PCC can be asked, and finds the LSP. `request` gets what a path for it must meet:
 * the LSP's own ends and constraints if it exists, and the PCC's limit on segments.
 */
bool pcep_operation_prepare(struct pcep_operation *operation, struct pcep_speaker *speaker,
                            struct path_request *request, struct error *error);

/* It checks again, since a path may have been computed meanwhile. */
bool pcep_operation_start(struct pcep_operation *operation, struct pcep_speaker *speaker,
                          usec_t now, struct error *error);

/* Stops waiting, if it has not ended. */
void pcep_operation_abandon(struct pcep_operation *operation, usec_t now);
void pcep_operation_free(struct pcep_operation *operation);

/* Why it failed. */
struct error pcep_operation_failure(const struct pcep_operation *operation);

/* RFC 8232 section 6. */
bool pcep_speaker_trigger_resync(struct pcep_speaker *speaker, const struct ip_address *pcc,
                                 usec_t now, struct error *error);

#endif
