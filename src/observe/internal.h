/* The observer's parts, for each other. */
#ifndef OBSERVE_INTERNAL_H
#define OBSERVE_INTERNAL_H

#include "observe/flow.h"
#include "observe/observer.h"
#include "pcep/ledger.h"

struct observer {
    struct model *model;
    uint16_t port;
    bool is_live; /* and so logs what it sees */
    bool discovers;
    usec_t now;
    struct timer_queue timers;
    struct flow_table flows;
    struct sorted speakers; /* by address */
    size_t sessions;
    size_t buffered;
    size_t requests;
};

struct observed_speaker {
    struct ip_address address;
    struct observer *observer;
    struct entity *entity;
    struct sorted peers;              /* by address */
    TAILQ_HEAD(, observed_peer) idle; /* without a session, oldest first */
    size_t idle_count;
    size_t sessions_up;
};

struct observed_peer {
    struct ip_address address;
    struct observed_speaker *speaker;
    struct peer *row;
    struct observed_session *shown[2];      /* by initiator, less one */
    LIST_HEAD(, observed_session) sessions; /* those, and any that wait for a row; newest first */
    bool is_idle;
    TAILQ_ENTRY(observed_peer) idle_link;
};

/* One end of a connection, if it is a speaker that we observe. */
struct witness {
    struct flow *flow;
    struct observed_speaker *speaker;
    struct observed_session *session;
    bool is_over;      /* nothing more on this connection is a session */
    bool was_given_up; /* by our timers; if it goes on after all, its return is announced */
};

/* How far one side has come in setting up. */
struct observed_side {
    struct pcep_open open;
    bool has_open;
    bool has_accepted; /* the other's Open */
    bool was_unheard;  /* part of its set-up is not in the capture */
    bool sends_keepalives;
    struct timer silence;
};

struct observed_session {
    struct observed_peer *peer;
    LIST_ENTRY(observed_session) link;
    struct witness *witness; /* NULL between two attempts to connect */

    /* A second connection from the same initiator has a row outside the model, until it wins. */
    struct session *row;
    bool initiator_is_a_guess;

    struct observed_side sides[SIDES];
    struct buffer early; /* what the peer sent without waiting for the session to be up */
    bool is_closing;
    struct timer patience; /* with a set-up, or with the speaker's answer to the peer's end */
    struct pcep_ledger ledger;
};

static inline struct observer *observer_of(const struct observed_session *session)
{
    return session->peer->speaker->observer;
}

static inline enum session_state observed_state(const struct observed_session *session)
{
    return session ? session->row->status.state : SESSION_IDLE;
}

/* speaker.c: entities and peers, and what is known of them */

/* NULL if the address is not observed. */
struct observed_speaker *observed_speaker_at(struct observer *observer,
                                             const struct ip_address *address);
void observed_speaker_free(void *speaker);
void observed_speaker_count_up(struct observed_speaker *speaker, int change, usec_t now);
void observed_speaker_learn_timers(struct observed_speaker *speaker, const struct pcep_open *open,
                                   usec_t now);

/* Adds the peer if it is new. Give it a session before the next call. */
struct observed_peer *observed_peer_at(struct observed_speaker *speaker,
                                       const struct ip_address *address, usec_t now);
void observed_peer_review(struct observed_peer *peer);
void observed_peer_set_readable(struct observed_peer *peer, bool readable, usec_t now);

/* `role` is the sender's, and the other side has the other. */
void observed_peer_learn_role(struct observed_peer *peer, enum side sender, enum role role);

/* session.c: a session's row, from its beginning to its end */

struct observed_session *observed_session_new(struct observed_peer *peer, enum initiator initiator,
                                              usec_t now);
void observed_session_attach(struct observed_session *session, struct witness *witness);
void observed_session_enter(struct observed_session *session, enum session_state state, usec_t now);

/* For one that was running before it was seen. */
void observed_session_adopt(struct observed_session *session, bool announce, usec_t now);
void observed_session_mark_unreadable(struct observed_session *session, usec_t now);
void observed_session_correct_initiator(struct observed_session *session, enum initiator initiator);
void observed_session_end(struct observed_session *session, bool failed, const char *why,
                          usec_t now);

/* Without a trace in the model. */
void observed_session_free(struct observed_session *session);

/* progress.c: what TCP events and messages say of a session */

void progress_dialled(struct witness *witness, const struct ip_address *remote, usec_t now);
void progress_connected(struct observed_session *session, usec_t now);
void progress_message(struct observed_session *session, enum side sender,
                      const struct pcep_message *message, usec_t now);

/* Something of the sender's is not in the capture. Only `is_gap` is counted. */
void progress_unheard(struct observed_session *session, enum side sender, bool is_gap, usec_t now);
void progress_hung_up(struct observed_session *session, enum side sender, bool is_reset,
                      usec_t now);

/* At the end of the capture: the sessions that a peer has closed. */
void progress_finish(struct observed_speaker *speaker, usec_t now);

/* conversation.c: from a flow's events to the sessions at its ends */

flow_listener conversation_listen;
void witness_set_session(struct witness *witness, struct observed_session *session);

#endif
