/*
 * The speaker's stateful parts, for each other. On a session we are either the PCC, which reports
 * and obeys, or the PCE; a speaker with both roles is the PCC towards the peers that it dials.
 */
#ifndef PCEP_STATEFUL_H
#define PCEP_STATEFUL_H

#include "pcep/internal.h"
#include "pcep/lsp_ledger.h"
#include "pcep/operation.h"

static inline bool pcep_is_pcc_towards(const struct pcep_neighbor *neighbor)
{
    enum role role = pcep_settings(neighbor->speaker)->role;

    return role == ROLE_PCC || (role == ROLE_PCC_AND_PCE && neighbor->row->initiate_session);
}

/* stateful.c: hooks in the lives of speakers, peers and sessions */

void pcep_stateful_prepare_open(struct pcep_session *session);

/* What is wrong with the peer's Open, beyond its timers. */
enum pcep_error pcep_stateful_judge_open(struct pcep_session *session);
void pcep_stateful_session_up(struct pcep_session *session, usec_t now);
void pcep_stateful_session_ends(struct pcep_session *session, usec_t now);
void pcep_stateful_forget_peer(struct pcep_neighbor *neighbor);

/* Whether sessions must start anew for the peers to hear of the change. */
bool pcep_stateful_open_differs(const struct entity_settings *a, const struct entity_settings *b);

/* `faults` is what the ledger found. */
void pcep_stateful_receive_reports(struct pcep_session *session, const struct pcep_message *message,
                                   const struct buffer *faults, usec_t now);

static inline const struct ip_address *pcep_source_of(const struct lsp *lsp)
{
    return lsp->source.family ? &lsp->source : &lsp->key.pcc;
}

/* The instances of an LSP that the session's PCC has reported. */
static inline struct lsp *pcep_first_instance(const struct pcep_session *session, uint32_t plsp_id)
{
    return lsp_db_first_instance(&session->speaker->entity->lsp_db, &session->neighbor->address,
                                 plsp_id);
}

static inline struct lsp *pcep_next_instance(const struct pcep_session *session,
                                             const struct lsp *lsp)
{
    return lsp_db_next_instance(&session->speaker->entity->lsp_db, lsp);
}

/* lsp_claims.c: what a PCC's LSPs hold */

/* After a change to an instance or to the updates of its LSP, and before an instance goes. */
void pcep_claims_renew(struct pcep_session *session, struct lsp *lsp);
void pcep_claims_withdraw(struct pcep_session *session, struct lsp *lsp);

/* For one that goes with all the others of its PCC. */
void pcep_claims_release(struct pcep_speaker *speaker, struct lsp *lsp);

/* Submits a job to which all that the LSP holds is free. */
void pcep_claims_submit(struct pcep_session *session, struct lsp *lsp, struct path_job *job);

/* The links of a route, as far as the topology shows them. */
struct path pcep_trace(struct pcep_speaker *speaker, const struct ip_address *source,
                       const struct route *route);
void pcep_trace_forget_topology(struct pcep_speaker *speaker);

/* detour.c: the links at which delegated LSPs have failed */

/* Before the operation that the report answers is ended. */
void pcep_detour_take_report(struct pcep_session *session, const struct pcep_lsp_item *item,
                             usec_t now);
bool pcep_detour_exists(const struct pcep_session *session, uint32_t plsp_id);
void pcep_detour_exclude(const struct pcep_session *session, uint32_t plsp_id,
                         struct path_request *request);
void pcep_detour_forget(struct pcep_session *session, uint32_t plsp_id);

/* The LSPs are to get their best paths when their PCC is back. */
void pcep_detour_forget_all(struct pcep_session *session);

/* operation.c: what the PCE asks of a PCC */

/* The operation is ours to free if it has no wakeup. */
void pcep_operation_send(struct pcep_session *session, struct pcep_operation *operation,
                         usec_t now);
void pcep_operation_take_report(struct pcep_session *session, const struct pcep_lsp_item *item);
void pcep_operation_take_errors(struct pcep_session *session, struct cursor objects, usec_t now);

/* Of those under way, the latest; or NULL. */
const struct pcep_operation *pcep_operation_owned_by(const struct pcep_session *session,
                                                     uint64_t owner);
struct pcep_operation *pcep_operation_latest_update(const struct pcep_session *session,
                                                    uint32_t plsp_id);

/* It shares the operation's route. */
struct path_claim pcep_operation_claim(const struct pcep_operation *operation);
void pcep_operation_close_all(struct pcep_session *session);
void pcep_operation_trigger_sync(struct pcep_session *session, usec_t now);

/* reroute.c: new paths for delegated LSPs */

void pcep_reroute_mark(struct pcep_session *session, struct lsp *lsp);

/* After each report that leaves the instance in the database, and before one goes. */
void pcep_reroute_review(struct pcep_session *session, struct lsp *lsp);
void pcep_reroute_hand_over(struct pcep_session *session, const struct lsp *lsp);

/* When an update of our own making has ended. */
void pcep_reroute_follow_up(struct pcep_session *session, const struct pcep_operation *update);

/* Whether it waits for a search, or for the answer to an update. */
bool pcep_reroute_is_busy(const struct pcep_session *session, const struct lsp *lsp);
void pcep_reroute_all(struct pcep_speaker *speaker, usec_t now);
void pcep_reroute_resume(struct pcep_session *session, usec_t now);
void pcep_reroute_stop(struct pcep_session *session);
bool pcep_reroute_is_searching(const struct pcep_session *session, const struct lsp *lsp);

/* The request for an LSP's path, by its own constraints. */
enum pcep_error pcep_reroute_request(const struct pcep_session *session, const struct lsp *lsp,
                                     struct path_request *request);

/* Our PCC, whose parts are in pcc.h */

void pcep_pcc_session_up(struct pcep_session *session, usec_t now);
void pcep_pcc_session_ends(struct pcep_session *session, usec_t now);
void pcep_pcc_receive_orders(struct pcep_session *session, const struct pcep_message *message,
                             usec_t now);

/* For each of our requests, whoever made it. */
void pcep_pcc_request_settled(struct pcep_session *session, uint32_t id, enum pcep_outcome outcome,
                              struct cursor objects, usec_t now);

/* After a PCE has gone or let go of an LSP, or the configuration has changed. */
void pcep_pcc_review_orphans(struct pcep_speaker *speaker, usec_t now);

/* Does nothing unless there is a manager and we are a PCC. */
void pcep_pcc_attach(struct pcep_speaker *speaker, usec_t now);

/* These two say nothing to the PCEs, so the sessions must end. The first keeps what is only held.
 */
void pcep_pcc_detach(struct pcep_speaker *speaker, usec_t now);
void pcep_pcc_forget_all(struct pcep_speaker *speaker);

#endif
