/*
 * Our PCC's parts, for each other. Each of its LSPs has one PLSP-ID, and its instances are in the
 * entity's database. An LSP is either a path of the tunnel manager's, which is signalled, or one
 * that a PCE initiated and that we only hold, as a single instance that is down.
 */
#ifndef PCEP_PCC_H
#define PCEP_PCC_H

#include "pcep/stateful.h"

/* An update or an initiation of an LSP that is signalled. */
struct pcep_order {
    uint32_t number;            /* the manager's; 0 while it waits */
    struct pcep_session *asker; /* NULL if it is to get no answer */
    uint32_t srp_id;
    bool is_admin_up;
    struct buffer objects;
};

struct pcep_own {
    uint32_t plsp_id;
    struct pcep_speaker *speaker;
    char *name;
    bool is_signalled;

    /* Its instances have copies of these two. */
    struct ip_address delegated;
    struct ip_address initiated;
    usec_t abandoned_at; /* by its PCE; 0 while it has one, and after the state time-out */

    /* The rest is for those that are signalled. Both orders may be NULL. */
    struct pcep_order *order;
    struct pcep_order *next_order;
    bool has_had_order;   /* since it was delegated */
    bool is_stopped;      /* by its last order */
    bool is_ordered_down; /* one of the two ways to be stopped */
    bool has_failed;      /* to be initiated, so that it is about to go */
    struct timer review;

    /* Of a configured path. */
    bool wants_delegation;
    struct ip_address named_pce;
    struct sorted returned_by; /* the sessions whose PCEs do not want it */
    usec_t down_since;         /* or since its last order or change of hands; 0 if all is well */
};

static inline bool pcep_own_is_configured(const struct pcep_own *own)
{
    return !own->initiated.family;
}

/* pcc_lsps.c: the LSPs and their instances */

struct pcep_own *pcep_own_find(const struct pcep_speaker *speaker, const char *name);
struct pcep_own *pcep_own_by_id(const struct pcep_speaker *speaker, uint32_t plsp_id);

/* The name must be free. `initiator` is NULL for a configured path. NULL if no PLSP-ID is free. */
struct pcep_own *pcep_own_new(struct pcep_speaker *speaker, const char *name,
                              const struct ip_address *initiator);

/* With its instances, and without a word to anyone. */
void pcep_own_free(struct pcep_own *own);
void pcep_order_free(struct pcep_order *order);

/* Each may give NULL: an LSP has no instance until its initiation has succeeded. */
struct lsp *pcep_own_instance(const struct pcep_own *own, uint16_t lsp_id);
struct lsp *pcep_own_newest(const struct pcep_own *own);
struct lsp *pcep_own_first(const struct pcep_own *own);
struct lsp *pcep_own_next(const struct pcep_own *own, const struct lsp *instance);

/* It starts as a copy of the newest. */
struct lsp *pcep_own_add_instance(struct pcep_own *own, uint16_t lsp_id);

/* pcc_reports.c: what the PCEs are told */

/* Whether it is a PCE's session, on which changes are reported as they happen. */
bool pcep_pcc_reports_to(const struct pcep_session *session);

/* Whether the LSP is of a kind that this PCE is told of. */
bool pcep_pcc_shows(const struct pcep_session *session, const struct pcep_own *own);
bool pcep_pcc_can_control(const struct pcep_session *session, const struct pcep_own *own);
bool pcep_pcc_is_delegated_to(const struct pcep_session *session, const struct pcep_own *own);

/* Why an LSP changed. All is optional. */
struct pcep_pcc_cause {
    const struct pcep_session *asker; /* only it gets the SRP-ID */
    uint32_t srp_id;
    bool is_deletion;
    const struct lsp *before; /* for the association groups that it has left */
};

/* These tell every PCE. Removing frees what is removed. */
void pcep_pcc_publish(struct pcep_speaker *speaker, struct lsp *instance,
                      struct pcep_pcc_cause cause, usec_t now);
void pcep_pcc_remove_instance(struct pcep_speaker *speaker, struct lsp *instance, usec_t now);
void pcep_pcc_remove(struct pcep_own *own, struct pcep_pcc_cause cause, usec_t now);

/* These answer one PCE, and change nothing. `own` is NULL if the PLSP-ID is unknown. */
void pcep_pcc_report_again(struct pcep_session *session, struct pcep_own *own, uint32_t plsp_id,
                           uint32_t srp_id, usec_t now);
void pcep_pcc_report_unacceptable(struct pcep_session *session, const struct pcep_own *own,
                                  uint32_t srp_id, usec_t now);
void pcep_pcc_synchronise(struct pcep_session *session, uint32_t srp_id, usec_t now);

/* At the start of a session. */
void pcep_pcc_begin_reports(struct pcep_session *session, usec_t now);

/* pcc_delegation.c: which PCE has an LSP */

/* `pce` is NULL for none. It tells the PCEs and the manager. */
void pcep_pcc_delegate(struct pcep_own *own, const struct pcep_session *pce,
                       struct pcep_pcc_cause cause, usec_t now);
void pcep_pcc_take_back(struct pcep_own *own, struct pcep_session *from, uint32_t srp_id,
                        usec_t now);

/* After a PCE's first synchronisation. */
void pcep_pcc_offer(struct pcep_session *session, usec_t now);

/* After the manager has told of a change. What follows from it is done on the next turn. */
void pcep_pcc_note_change(struct pcep_own *own, usec_t now);

/* pcc_signalling.c: orders that the manager carries out */

bool pcep_pcc_can_signal(const struct pcep_speaker *speaker);
void pcep_pcc_signal_update(struct pcep_own *own, struct pcep_session *session,
                            const struct pcep_lsp_item *item, usec_t now);

/* If it fails, the LSP has been freed. */
enum pcep_error pcep_pcc_signal_new(struct pcep_own *own, struct pcep_session *session,
                                    const struct pcep_lsp_item *item,
                                    const struct ip_address *source,
                                    const struct ip_address *destination, usec_t now);

/* Starts the order that has been waiting, if its turn has come. */
void pcep_pcc_continue_orders(struct pcep_own *own, usec_t now);

/* `error` may be NULL. */
void pcep_pcc_fail_initiation(struct pcep_own *own, const struct rsvp_error *error, usec_t now);

/* Removes an LSP that a PCE initiated, with its tunnel. */
void pcep_pcc_delete(struct pcep_own *own, struct pcep_pcc_cause cause, usec_t now);

/* pcc_requests.c: the manager's questions */

bool pcep_pcc_ask(struct te_pce *pce, struct te_question *question, usec_t now);
void pcep_pcc_cancel(struct te_pce *pce, struct te_question *question, usec_t now);

/* Sends those that have been waiting for the session's synchronisation. */
void pcep_pcc_resume_requests(struct pcep_session *session, usec_t now);

/* To another PCE, if `other` is not NULL and they name none. The rest get ANSWER_NO_PCE. */
void pcep_pcc_hand_requests_on(struct pcep_session *session, struct pcep_session *other,
                               usec_t now);

/* pcc_check.c: why the path of an update or an initiation cannot be taken */

/* `lsp` is NULL for a new one. */
enum pcep_error pcep_pcc_path_fault(const struct pcep_session *session,
                                    const struct pcep_lsp_item *item, const struct lsp *lsp);

/* Whether our RSVP can signal the route, and the route and the attributes among the objects. */
bool pcep_pcc_can_follow(const struct route *route);
bool pcep_pcc_is_signallable(struct cursor objects);

#endif
