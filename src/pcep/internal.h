/* The speaker's parts, for each other. Nothing outside src/pcep includes this. */
#ifndef PCEP_INTERNAL_H
#define PCEP_INTERNAL_H

#include <sys/queue.h>

#include "pcep/answer.h"
#include "pcep/encode.h"
#include "pcep/ledger.h"
#include "pcep/speaker.h"
#include "te/pce.h"

/* Our PCC's own LSPs. */
struct pcep_pcc {
    struct ordered by_id;
    struct ordered by_name;
    size_t initiated_count;
    uint32_t last_plsp_id;
    struct sorted removals;     /* the latest, oldest first */
    uint64_t forgotten_version; /* of the last removal that is no longer among them */
    struct timer orphans;
    bool may_redelegate; /* a PCE has come since they were last looked at */
};

/* The PLSP-IDs among which a PCC's LSPs may be waiting for new paths. */
struct pcep_reroute {
    uint32_t from;
    uint32_t to;
    struct pcep_reroute_job *search;
};

/* The tunnels' requests to one PCE. */
struct pcep_askings {
    TAILQ_HEAD(, pcep_asking) waiting;
    struct sorted pending; /* by request id */
    struct timer timer;
};

enum pcep_stage {
    PCEP_STAGE_CONNECTING,
    PCEP_STAGE_START_TLS_WAIT,
    PCEP_STAGE_HANDSHAKE,
    PCEP_STAGE_PROTECTED,
};

/* What only a session with authentication needs. */
struct pcep_protection {
    struct pcep_session *session;
    struct auth *auth;
    enum pcep_stage stage;
    bool is_half_open; /* the peer connected, and has not proved itself yet */
    TAILQ_ENTRY(pcep_protection) half_open_link;
};

/* TCP-MD5's keys are those of this stretch of the wall clock. */
struct pcep_signing {
    bool has_keys;
    usec_t from;
    usec_t until;
    struct timer check;
};

struct pcep_speaker {
    struct pcep_pcc pcc;
    struct model *model;
    struct entity *entity;
    struct timer_queue *timers;
    struct pcep_transport *transport;
    struct path_service *paths; /* it outlives the speaker, and so may a job */
    struct path_engine *tracer; /* for the loop's own use; made when it is first needed */
    bool shut_down;

    struct te_manager *manager; /* may be NULL */
    struct te_pce tunnels;
    bool is_attached; /* the manager has `tunnels` */
    uint32_t last_order;

    struct sorted neighbors;          /* by address */
    TAILQ_HEAD(, pcep_neighbor) idle; /* discovered and without a session, oldest first */
    size_t idle_count;
    LIST_HEAD(, pcep_session) ended; /* freed on the next turn; callers may still look */
    struct timer tidy_up;

    struct timer listen_retry;
    struct error listen_failure;
    uint64_t refused_connections;

    struct pcep_signing signing;
    TAILQ_HEAD(, pcep_protection) half_open; /* oldest first */
    size_t half_open_count;

    size_t held_requests; /* for their set, or for the engine */
    size_t batch_load;    /* requests in batches, with the withdrawn ones that still take room */
    uint32_t last_path_key;
    bool backlogged;
    bool overload_commanded;
    struct timer overload_command_end;
    bool overload_announced;
    usec_t overload_announced_until;
};

/* The speaker's side of a peer's row. */
struct pcep_neighbor {
    struct ip_address address;
    struct pcep_speaker *speaker;
    struct peer *row;
    struct pcep_session *sessions[2]; /* by initiator, less one */
    bool configured;
    enum role configured_role;
    bool is_idle;
    bool has_been_up;
    TAILQ_ENTRY(pcep_neighbor) idle_link;
    uint8_t next_session_id;
    uint32_t back_off; /* the last wait in seconds; 0 after a success */
    struct timer redial;

    /* What outlasts a stateful session. */
    uint64_t db_version; /* of its LSPs, as we hold them; 0 if that is not known */
    char *entity_id;
    struct timer state_timeout;
    bool has_our_lsps;
};

struct pcep_session {
    struct pcep_speaker *speaker;
    struct pcep_neighbor *neighbor;
    struct session *row; /* NULL once the session has ended */
    struct pcep_connection *connection;
    struct pcep_protection *protection; /* NULL without authentication */
    struct ip_address local_address;
    uint16_t dialled_port;
    LIST_ENTRY(pcep_session) ended_link;

    /* RFC 5440 Appendix A */
    struct pcep_open local_open;
    struct pcep_open remote_open;
    bool local_ok;
    bool remote_ok;
    bool open_retried;
    bool proposal_taken;
    struct timer wait; /* Connect, OpenWait, KeepWait or DeadTimer, by state */
    struct timer keepalive;
    usec_t last_sent;

    struct pcep_ledger ledger;
    struct rate_window *unknown_messages; /* these two exist from the first offence */
    struct rate_window *unknown_requests;
    bool opened_as_pcc;
    uint32_t last_srp_id;
    struct sorted operations; /* by SRP-ID */
    struct pcep_reroute reroute;
    struct ordered detours; /* by PLSP-ID */
    uint32_t last_request_id;
    struct pcep_askings asking;
    struct sorted sync_members; /* by request id */
    LIST_HEAD(, pcep_sync_set) sync_sets;
    size_t svec_bytes; /* that those keep */
    TAILQ_HEAD(pcep_batches, pcep_batch) batches;
    struct sorted batched; /* their open requests, by id */
    size_t batch_load;
};

static inline const struct entity_settings *pcep_settings(const struct pcep_speaker *speaker)
{
    return &speaker->entity->settings;
}

static inline enum session_state pcep_session_state(const struct pcep_session *session)
{
    return session && session->row ? session->row->status.state : SESSION_IDLE;
}

static inline bool pcep_session_has_tls(const struct pcep_session *session)
{
    return session->protection && session->protection->auth->kind != AUTH_TCP_MD5;
}

/* Then no message can be sent or received. */
static inline bool pcep_session_is_in_handshake(const struct pcep_session *session)
{
    return session->protection && session->protection->stage == PCEP_STAGE_HANDSHAKE;
}

/* neighbor.c: who may connect, whom to dial and when */

struct pcep_neighbor *pcep_neighbor_find(const struct pcep_speaker *speaker,
                                         const struct ip_address *address);
struct pcep_neighbor *pcep_neighbor_new(struct pcep_speaker *speaker,
                                        const struct ip_address *address, usec_t now);
void pcep_neighbor_free(struct pcep_neighbor *neighbor);
struct pcep_session *pcep_neighbor_up_session(const struct pcep_neighbor *neighbor);
uint16_t pcep_neighbor_port(const struct pcep_neighbor *neighbor);
bool pcep_speaker_accepts_from(const struct pcep_speaker *speaker,
                               const struct ip_address *address);

/* Forgets the role that the peer's messages showed. */
void pcep_neighbor_reset_role(struct pcep_neighbor *neighbor);

/* After any change to it: dials, backs off, or lists it as idle, as is now due. */
void pcep_neighbor_review(struct pcep_neighbor *neighbor, bool back_off, usec_t now);

/* speaker.c */

bool pcep_speaker_is_enabled(const struct pcep_speaker *speaker);
void pcep_speaker_schedule_tidy_up(struct pcep_speaker *speaker, usec_t now);

/* Hands the transport the keys of this moment, and then listens as configured. */
void pcep_speaker_update_transport(struct pcep_speaker *speaker, usec_t now);

/* protection.c: which authentication a session has, and the count of those who fail it */

/* The peer's own, or else the entity's; NULL for none. `peer` is NULL for one that has no row. */
struct auth *pcep_auth_of(const struct pcep_speaker *speaker, const struct peer *peer);

void pcep_protection_begin(struct pcep_session *session);
void pcep_protection_set_stage(struct pcep_session *session, enum pcep_stage stage);
void pcep_protection_end(struct pcep_session *session);

/* Moves the session to the authentication that is now configured, or says why it must end. */
bool pcep_protection_follow(struct pcep_session *session, struct error *why);

/* Ends the oldest half-open session, if it has had time enough. */
void pcep_protection_end_slowest(struct pcep_speaker *speaker, usec_t now);

/* Whether one more peer may begin to prove itself. One that takes too long makes way. */
bool pcep_protection_make_room(struct pcep_speaker *speaker, usec_t now);

/* Counts and logs. */
void pcep_note_auth_failure(struct pcep_speaker *speaker, const struct ip_address *remote,
                            enum auth_failure failure, const char *why);

/* signing.c: whose segments TCP-MD5 signs, and with which key */

void pcep_signing_update(struct pcep_speaker *speaker, usec_t now);

/* session.c: a session's beginning, its sending and its end */

struct pcep_session *pcep_session_new(struct pcep_neighbor *neighbor, enum initiator initiator,
                                      usec_t now);

void pcep_session_restart_keepalive(struct pcep_session *session, usec_t now);

/* Frees the builder. Nothing is sent on a session that has ended. */
void pcep_session_send(struct pcep_session *session, struct pcep_builder *builder, usec_t now);
void pcep_session_send_keepalive(struct pcep_session *session, usec_t now);

/* `rp` may be NULL. */
void pcep_session_send_error(struct pcep_session *session, const struct pcep_rp *rp,
                             enum pcep_error code, usec_t now);
void pcep_session_send_notification(struct pcep_session *session, const struct pcep_rp *rp,
                                    enum pcep_notification code, usec_t now);
void pcep_session_log_error(const struct pcep_session *session, const char *verb, unsigned code);

/* Three ways to end: in silence, with a PCErr, with a Close. `why` is for the log. */
void pcep_session_release(struct pcep_session *session, const char *why, usec_t now);
void pcep_session_abort(struct pcep_session *session, enum pcep_error code, usec_t now);
void pcep_session_close(struct pcep_session *session, enum pcep_close_reason reason, usec_t now);

/* Our own decision, in any state; not counted as a failure. */
void pcep_session_stop(struct pcep_session *session, const char *why, usec_t now);

/* fsm.c: RFC 5440 Appendix A */

void pcep_fsm_dial(struct pcep_session *session, usec_t now);

/* exchange.c: the messages of an established session */

void pcep_exchange_receive(struct pcep_session *session, const struct pcep_message *message,
                           const struct buffer *strays, usec_t now);

/* Closes the session if this one reaches the limit for a minute. */
void pcep_exchange_note_unknown_request(struct pcep_session *session, usec_t now);

/* responder.c and sync.c: the PCE's side of a request */

void pcep_responder_receive(struct pcep_session *session, struct cursor objects, usec_t now);

/* Whether one with P set asks for something that a static path is not known to give. */
bool pcep_has_constraint(struct cursor objects);

/* With the objects that apply to it. */
void pcep_sync_declare(struct pcep_session *session, struct cursor svec, usec_t now);

/* Keeps the request, and takes its constraints over, if an SVEC is waiting for it. */
bool pcep_sync_hold(struct pcep_session *session, const struct pcep_question *question,
                    struct path_request *constraints);
void pcep_sync_reject(struct pcep_session *session, uint32_t id);

/* False if it is not held. */
bool pcep_sync_withdraw(struct pcep_session *session, uint32_t id);

/* Answers the sets that are complete, and ends those that cannot become so. */
void pcep_sync_resolve(struct pcep_session *session, usec_t now);
void pcep_sync_free(struct pcep_session *session);

/* batch.c: requests that wait for the engine */

void pcep_batch_withdraw(struct pcep_session *session, uint32_t id);
void pcep_batch_abandon_all(struct pcep_session *session);

/* path_key.c */

/* Puts a key in the place of a route's inner hops, if that is due. False if no key is free. */
bool pcep_path_key_hide(struct pcep_session *session, const struct pcep_rp *rp, struct route *route,
                        usec_t now);

/* The hops behind a key, or NULL. Only retrieving is noted and counted. */
const struct route *pcep_path_key_retrieve(struct pcep_session *session, const struct hop *name);
const struct route *pcep_path_key_look_up(const struct pcep_speaker *speaker,
                                          const struct hop *name);
void pcep_path_keys_free(struct pcep_speaker *speaker);

/* inquiry.c: the PCC's side */

void pcep_inquiry_settled(const struct pcep_pending *request, enum pcep_outcome outcome,
                          struct cursor objects);

/* The one to ask, which is overloaded only if all are; or NULL. */
struct pcep_session *pcep_best_pce(const struct pcep_speaker *speaker);
uint32_t pcep_next_request_id(struct pcep_session *session);

/* overload.c */

/* After the number of held requests or its limit changed. */
void pcep_overload_review(struct pcep_speaker *speaker, usec_t now);
void pcep_overload_greet(struct pcep_session *session, usec_t now);

#endif
