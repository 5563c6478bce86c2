/* What the state machine's two parts share: RFC 5440's in fsm.c, and RFC 8253's in fsm_tls.c. */
#ifndef PCEP_FSM_H
#define PCEP_FSM_H

#include "pcep/internal.h"

enum fsm_event {
    EV_TCP_UP,
    EV_TCP_FAILED,
    EV_WAIT_EXPIRED,
    EV_OPEN,
    EV_KEEPALIVE,
    EV_PCERR,
    EV_CLOSE,
    EV_START_TLS, /* only in a session with TLS; to others it is an unknown message */
    EV_OTHER_MESSAGE,
    EV_MALFORMED,
    FSM_EVENTS,
};

struct fsm_input {
    enum fsm_event event;
    usec_t now;
    const struct pcep_message *message;
    const struct buffer *strays;
    const char *why;
};

typedef void fsm_action(struct pcep_session *session, const struct fsm_input *input);

void pcep_fsm_enter(struct pcep_session *session, enum session_state state, usec_t now);

/* Starts the state's timer anew; 0 seconds means that it does not run. */
void pcep_fsm_wait_for(struct pcep_session *session, uint32_t seconds, usec_t now);

/* Sends our Open. */
void pcep_fsm_start_opening(struct pcep_session *session, usec_t now);

/* Of two connections, the one that the higher address initiated lives. Ends the other. */
bool pcep_fsm_survives_collision(struct pcep_session *session, usec_t now);

/* For a session with TLS: what is done in place of RFC 5440's action, or NULL. */
fsm_action *pcep_fsm_tls_action(const struct pcep_session *session, enum fsm_event event);

#endif
