/*
 * What RFC 8253 puts before the Open, in its strict mode: StartTLS from both sides, and then the
 * handshake. The MIB has no state for either, so the session is shown in OpenWait.
 */
#include "pcep/fsm.h"

#define HANDSHAKE_SECONDS 20

static void note_failure(struct pcep_session *session, enum auth_failure failure, const char *why)
{
    pcep_note_auth_failure(session->speaker, &session->neighbor->address, failure, why);
}

void pcep_session_not_secured(struct pcep_session *session, enum auth_failure failure,
                              const char *why, usec_t now)
{
    note_failure(session, failure, why);
    pcep_session_release(session, "authentication failed", now);
}

void pcep_session_secured(struct pcep_session *session, enum tls_version version,
                          const char *subject, usec_t now)
{
    session->row->protection.tls_version = version;
    session->row->protection.peer_subject = xstrdup(subject);
    pcep_protection_set_stage(session, PCEP_STAGE_PROTECTED);
    pcep_fsm_start_opening(session, now);
}

/* StartTLSWait is as long as OpenWait, which is the least that section 3.3 allows. */
static void send_start_tls(struct pcep_session *session, const struct fsm_input *input)
{
    struct error why;

    pcep_protection_set_stage(session, PCEP_STAGE_START_TLS_WAIT);
    pcep_fsm_enter(session, SESSION_OPEN_WAIT, input->now);
    if (session->speaker->transport->prepare_tls(session->connection, session->protection->auth,
                                                 &session->neighbor->address, &why)) {
        struct pcep_builder builder = pcep_build(PCEP_START_TLS);
        pcep_session_send(session, &builder, input->now);
    } else {
        note_failure(session, AUTH_HANDSHAKE_FAILED, why.text);
        pcep_session_abort(session, PCEP_ERR_NO_TLS_NOR_PLAIN, input->now);
    }
}

static void start_handshake(struct pcep_session *session, const struct fsm_input *input)
{
    if (!pcep_fsm_survives_collision(session, input->now))
        return;
    pcep_protection_set_stage(session, PCEP_STAGE_HANDSHAKE);
    pcep_fsm_wait_for(session, HANDSHAKE_SECONDS, input->now);
    session->speaker->transport->start_tls(session->connection);
}

static void refuse_plain(struct pcep_session *session, const struct fsm_input *input)
{
    bool is_open_or_malformed = input->event == EV_OPEN || input->event == EV_MALFORMED;

    note_failure(session, AUTH_PLAIN_PEER, "TLS is required, and it did not send StartTLS");
    pcep_session_abort(
        session, is_open_or_malformed ? PCEP_ERR_INVALID_OPEN : PCEP_ERR_NOT_START_TLS, input->now);
}

static void take_refusal(struct pcep_session *session, const struct fsm_input *input)
{
    struct pcep_object error;
    struct error why;

    pcep_find_object(input->message->objects, PCEP_OBJ_ERROR, &error);
    error_format(&why, "it answered StartTLS with %s",
                 pcep_error_text(pcep_read_code(&error)).text);
    pcep_session_not_secured(session, AUTH_STARTTLS_REFUSED, why.text, input->now);
}

static void give_up_start_tls_wait(struct pcep_session *session, const struct fsm_input *input)
{
    note_failure(session, AUTH_STARTTLS_TIMEOUT, "it did not send StartTLS in time");
    pcep_session_abort(session, PCEP_ERR_START_TLS_WAIT_EXPIRED, input->now);
}

static void lose_handshake(struct pcep_session *session, const struct fsm_input *input)
{
    struct error why;

    error_format(&why, "the TLS handshake failed: %s", input->why);
    pcep_session_not_secured(session, AUTH_HANDSHAKE_FAILED, why.text, input->now);
}

static void refuse_late_start_tls(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_abort(session, PCEP_ERR_LATE_START_TLS, input->now);
}

static fsm_action *const transitions[][FSM_EVENTS] = {
    [PCEP_STAGE_CONNECTING] =
        {
            [EV_TCP_UP] = send_start_tls,
        },
    [PCEP_STAGE_START_TLS_WAIT] =
        {
            [EV_WAIT_EXPIRED] = give_up_start_tls_wait,
            [EV_START_TLS] = start_handshake,
            [EV_PCERR] = take_refusal,
            [EV_OPEN] = refuse_plain,
            [EV_KEEPALIVE] = refuse_plain,
            [EV_CLOSE] = refuse_plain,
            [EV_OTHER_MESSAGE] = refuse_plain,
            [EV_MALFORMED] = refuse_plain,
        },
    [PCEP_STAGE_HANDSHAKE] =
        {
            [EV_TCP_FAILED] = lose_handshake,
            [EV_WAIT_EXPIRED] = lose_handshake,
        },
    [PCEP_STAGE_PROTECTED] =
        {
            [EV_START_TLS] = refuse_late_start_tls,
        },
};

fsm_action *pcep_fsm_tls_action(const struct pcep_session *session, enum fsm_event event)
{
    return transitions[session->protection->stage][event];
}
