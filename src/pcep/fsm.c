/*
 * The state machine of RFC 5440 Appendix A, as a table.
 *
 * The appendix expects each message in one state only, but when both ends renegotiate, a correct
 * peer may send its second Open before or after its answer to ours. So OpenWait and KeepWait share
 * their handlers, and LocalOK and RemoteOK decide what is still expected.
 */
#include "pcep/fsm.h"

#include "base/log.h"
#include "pcep/negotiate.h"
#include "pcep/stateful.h"

/* The first pause before a failed TCP connection is tried again; it doubles each time. */
#define FIRST_CONNECT_PAUSE (USEC_PER_SEC / 4)

static const char *const event_names[FSM_EVENTS] = {
    "TCP connection", "TCP failure", "timer expiry", "Open",    "Keepalive",
    "PCErr",          "Close",       "StartTLS",     "message", "malformed message",
};

static void dispatch(struct pcep_session *session, const struct fsm_input *input);

static void on_wait_expired(struct timer *timer, usec_t now)
{
    dispatch(CONTAINER_OF(timer, struct pcep_session, wait),
             &(struct fsm_input){.event = EV_WAIT_EXPIRED, .now = now, .why = "timed out"});
}

void pcep_fsm_wait_for(struct pcep_session *session, uint32_t seconds, usec_t now)
{
    if (seconds)
        timer_start(session->speaker->timers, &session->wait, now + seconds * USEC_PER_SEC,
                    on_wait_expired);
    else
        timer_stop(session->speaker->timers, &session->wait);
}

static void heard_from_peer(struct pcep_session *session, usec_t now)
{
    uint32_t hold = pcep_show_hold_time(session->row, &session->remote_open, now);

    if (pcep_session_state(session) == SESSION_UP)
        pcep_fsm_wait_for(session, hold, now);
}

void pcep_fsm_enter(struct pcep_session *session, enum session_state state, usec_t now)
{
    pcep_show_opens(session->row, state, &session->local_open, &session->remote_open);
    session_set_state(session->speaker->model, session->row, state, now);

    if (state == SESSION_TCP_PENDING)
        pcep_fsm_wait_for(session, pcep_settings(session->speaker)->connect_timer, now);
    else if (state == SESSION_OPEN_WAIT)
        pcep_fsm_wait_for(session, pcep_settings(session->speaker)->open_wait_timer, now);
    else if (state == SESSION_KEEP_WAIT)
        pcep_fsm_wait_for(session, pcep_settings(session->speaker)->keep_wait_timer, now);
    heard_from_peer(session, now);
}

static struct pcep_session *rival_of(const struct pcep_session *session)
{
    struct pcep_session *const *sessions = session->neighbor->sessions;

    return sessions[0] == session ? sessions[1] : sessions[0];
}

static void come_up(struct pcep_session *session, usec_t now)
{
    struct pcep_session *rival = rival_of(session);

    if (pcep_session_state(rival) == SESSION_TCP_PENDING)
        pcep_session_stop(rival, "the peer connected first", now);
    else if (rival)
        pcep_session_abort(rival, PCEP_ERR_SECOND_SESSION, now);

    session->neighbor->back_off = 0;
    session->neighbor->has_been_up = true;
    pcep_neighbor_reset_role(session->neighbor);
    pcep_fsm_enter(session, SESSION_UP, now);
    log_info("peer %s: session up", ip_address_text(&session->neighbor->address).text);
    pcep_session_restart_keepalive(session, now);
    pcep_overload_greet(session, now);
    pcep_stateful_session_up(session, now);
}

/* Comes up if both Opens are accepted, and otherwise waits in the given state. */
static void advance(struct pcep_session *session, enum session_state otherwise, usec_t now)
{
    if (session->local_ok && session->remote_ok)
        come_up(session, now);
    else
        pcep_fsm_enter(session, otherwise, now);
}

static void send_open(struct pcep_session *session, usec_t now)
{
    struct pcep_builder builder = pcep_build(PCEP_OPEN);

    const char *name = pcep_settings(session->speaker)->speaker_entity_id;

    pcep_stateful_prepare_open(session);
    pcep_put_open(&builder, &session->local_open);
    if (name && *name)
        pcep_put_tlv(&builder, PCEP_TLV_SPEAKER_ENTITY_ID, name, strnlen(name, PCEP_TEXT_LIMIT));
    pcep_session_send(session, &builder, now);
}

void pcep_fsm_dial(struct pcep_session *session, usec_t now)
{
    struct pcep_transport *transport = session->speaker->transport;
    const struct ip_address *remote = &session->neighbor->address;
    struct error error;

    session->local_address = *entity_address_for(session->speaker->entity, remote->family);
    session->dialled_port = pcep_neighbor_port(session->neighbor);
    pcep_fsm_enter(session, SESSION_TCP_PENDING, now);
    session->connection = transport->connect(transport, session, &session->local_address, remote,
                                             session->dialled_port, &error);
    if (!session->connection)
        pcep_session_disconnected(session, error.text, now);
}

static void on_connect_pause_over(struct timer *timer, usec_t now)
{
    pcep_fsm_dial(CONTAINER_OF(timer, struct pcep_session, wait), now);
}

static void retry_connect(struct pcep_session *session, const struct fsm_input *input)
{
    const struct entity_settings *settings = pcep_settings(session->speaker);
    uint32_t failures = ++session->row->connect_retry;

    if (failures >= settings->connect_max_retry) {
        pcep_session_release(session, input->why, input->now);
        return;
    }
    if (session->connection)
        session->speaker->transport->close(session->connection, input->now);
    session->connection = NULL;

    usec_t pause = FIRST_CONNECT_PAUSE << LESSER(failures - 1, 20);
    pause =
        input->event == EV_WAIT_EXPIRED ? 0 : LESSER(pause, settings->connect_timer * USEC_PER_SEC);
    timer_start(session->speaker->timers, &session->wait, input->now + pause,
                on_connect_pause_over);
}

void pcep_fsm_start_opening(struct pcep_session *session, usec_t now)
{
    pcep_fsm_enter(session, SESSION_OPEN_WAIT, now);
    send_open(session, now);
}

static void start_opening(struct pcep_session *session, const struct fsm_input *input)
{
    if (session->protection)
        pcep_protection_set_stage(session, PCEP_STAGE_PROTECTED);
    pcep_fsm_start_opening(session, input->now);
}

bool pcep_fsm_survives_collision(struct pcep_session *session, usec_t now)
{
    struct pcep_session *rival = rival_of(session);

    if (pcep_session_state(rival) < SESSION_OPEN_WAIT)
        return true;

    bool we_are_higher =
        ip_address_compare(&session->local_address, &session->neighbor->address) > 0;
    bool survives = we_are_higher == (session->row->status.row.initiator == INITIATOR_LOCAL);
    pcep_session_release(survives ? rival : session, "two connections collided", now);
    return survives;
}

static void propose_timers(struct pcep_session *session, usec_t now)
{
    struct pcep_open proposal =
        pcep_timers_proposal(pcep_settings(session->speaker), &session->remote_open);
    struct pcep_builder builder = pcep_build(PCEP_PCERR);

    proposal = (struct pcep_open){proposal.keepalive, proposal.dead_timer,
                                  .session_id = proposal.session_id};
    pcep_put_code(&builder, PCEP_OBJ_ERROR, PCEP_ERR_NEGOTIABLE);
    pcep_put_open(&builder, &proposal);
    pcep_session_log_error(session, "sent", PCEP_ERR_NEGOTIABLE);
    pcep_session_send(session, &builder, now);
    session->open_retried = true;
    pcep_fsm_enter(session, session->local_ok ? SESSION_OPEN_WAIT : SESSION_KEEP_WAIT, now);
}

static void refuse_message(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_abort(session, PCEP_ERR_INVALID_OPEN, input->now);
}

static void take_open(struct pcep_session *session, const struct fsm_input *input)
{
    const struct entity_settings *settings = pcep_settings(session->speaker);
    struct pcep_object object;

    if (session->remote_ok) {
        refuse_message(session, input);
        return;
    }
    if (!pcep_fsm_survives_collision(session, input->now))
        return;
    pcep_find_object(input->message->objects, PCEP_OBJ_OPEN, &object);
    pcep_read_open(&object, &session->remote_open);

    enum pcep_error objection = pcep_stateful_judge_open(session);
    if (objection) {
        pcep_session_abort(session, objection, input->now);
    } else if (pcep_timers_acceptable(settings, &session->remote_open)) {
        pcep_session_send_keepalive(session, input->now);
        session->remote_ok = true;
        advance(session, SESSION_KEEP_WAIT, input->now);
    } else if (session->open_retried) {
        pcep_session_abort(session, PCEP_ERR_SECOND_OPEN_UNACCEPTABLE, input->now);
    } else if (!settings->allow_negotiation) {
        pcep_session_abort(session, PCEP_ERR_NOT_NEGOTIABLE, input->now);
    } else {
        propose_timers(session, input->now);
    }
}

static bool has_seen_open(const struct pcep_session *session)
{
    return session->remote_ok || session->open_retried;
}

static void take_keepalive(struct pcep_session *session, const struct fsm_input *input)
{
    if (!has_seen_open(session)) {
        refuse_message(session, input);
    } else if (!session->local_ok) {
        session->local_ok = true;
        advance(session, SESSION_OPEN_WAIT, input->now);
    }
}

static void take_proposal(struct pcep_session *session, struct cursor objects, usec_t now)
{
    const struct entity_settings *settings = pcep_settings(session->speaker);
    struct pcep_object object;
    struct pcep_open proposal;

    if (!settings->allow_negotiation || session->proposal_taken || session->local_ok ||
        !pcep_find_object(objects, PCEP_OBJ_OPEN, &object) || !pcep_read_open(&object, &proposal) ||
        !pcep_timers_acceptable(settings, &proposal)) {
        pcep_session_abort(session, PCEP_ERR_PROPOSAL_UNACCEPTABLE, now);
        return;
    }
    session->proposal_taken = true;
    session->local_open.keepalive = proposal.keepalive;
    session->local_open.dead_timer = pcep_effective_dead_timer(&proposal);
    send_open(session, now);
    pcep_fsm_enter(session, session->remote_ok ? SESSION_KEEP_WAIT : SESSION_OPEN_WAIT, now);
}

static void take_error(struct pcep_session *session, const struct fsm_input *input)
{
    struct cursor objects = input->message->objects;
    struct pcep_object error;
    bool negotiable = false;

    while (pcep_next_of_kind(&objects, PCEP_OBJ_ERROR, &error)) {
        pcep_session_log_error(session, "received", pcep_read_code(&error));
        negotiable |= pcep_read_code(&error) == PCEP_ERR_NEGOTIABLE;
    }
    if (!has_seen_open(session))
        refuse_message(session, input);
    else if (negotiable)
        take_proposal(session, input->message->objects, input->now);
    else
        pcep_session_release(session, "the peer refused it", input->now);
}

static void give_up_open_wait(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_abort(session, PCEP_ERR_OPEN_WAIT_EXPIRED, input->now);
}

static void give_up_keep_wait(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_abort(session, PCEP_ERR_KEEP_WAIT_EXPIRED, input->now);
}

static void lose_connection(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_release(session, input->why, input->now);
}

static void take_close(struct pcep_session *session, const struct fsm_input *input)
{
    struct pcep_object close;
    struct error why;

    pcep_find_object(input->message->objects, PCEP_OBJ_CLOSE, &close);
    error_format(&why, "the peer sent Close, reason %u (%s)", pcep_read_code(&close),
                 pcep_close_reason_name(pcep_read_code(&close)));
    pcep_session_release(session, why.text, input->now);
}

static void declare_dead(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_close(session, PCEP_CLOSE_DEAD_TIMER, input->now);
}

static void close_malformed(struct pcep_session *session, const struct fsm_input *input)
{
    pcep_session_close(session, PCEP_CLOSE_MALFORMED, input->now);
}

static void exchange(struct pcep_session *session, const struct fsm_input *input)
{
    heard_from_peer(session, input->now);
    pcep_exchange_receive(session, input->message, input->strays, input->now);
}

static fsm_action *const transitions[][FSM_EVENTS] = {
    [SESSION_IDLE] =
        {
            [EV_TCP_UP] = start_opening,
        },
    [SESSION_TCP_PENDING] =
        {
            [EV_TCP_UP] = start_opening,
            [EV_TCP_FAILED] = retry_connect,
            [EV_WAIT_EXPIRED] = retry_connect,
        },
    [SESSION_OPEN_WAIT] =
        {
            [EV_TCP_FAILED] = lose_connection,
            [EV_WAIT_EXPIRED] = give_up_open_wait,
            [EV_OPEN] = take_open,
            [EV_KEEPALIVE] = take_keepalive,
            [EV_PCERR] = take_error,
            [EV_CLOSE] = refuse_message,
            [EV_OTHER_MESSAGE] = refuse_message,
            [EV_MALFORMED] = refuse_message,
        },
    [SESSION_KEEP_WAIT] =
        {
            [EV_TCP_FAILED] = lose_connection,
            [EV_WAIT_EXPIRED] = give_up_keep_wait,
            [EV_OPEN] = take_open,
            [EV_KEEPALIVE] = take_keepalive,
            [EV_PCERR] = take_error,
            [EV_CLOSE] = take_close,
            [EV_OTHER_MESSAGE] = refuse_message,
            [EV_MALFORMED] = refuse_message,
        },
    [SESSION_UP] =
        {
            [EV_TCP_FAILED] = lose_connection,
            [EV_WAIT_EXPIRED] = declare_dead,
            [EV_OPEN] = exchange,
            [EV_KEEPALIVE] = exchange,
            [EV_PCERR] = exchange,
            [EV_CLOSE] = take_close,
            [EV_OTHER_MESSAGE] = exchange,
            [EV_MALFORMED] = close_malformed,
        },
};

static void dispatch(struct pcep_session *session, const struct fsm_input *input)
{
    fsm_action *action =
        pcep_session_has_tls(session) ? pcep_fsm_tls_action(session, input->event) : NULL;
    struct error why;

    if (!action)
        action = transitions[pcep_session_state(session)][input->event];
    if (action) {
        action(session, input);
        return;
    }
    error_format(&why, "unexpected %s", event_names[input->event]);
    pcep_session_release(session, why.text, input->now);
}

void pcep_session_connected(struct pcep_session *session, const struct ip_address *local,
                            usec_t now)
{
    session->local_address = *local;
    dispatch(session, &(struct fsm_input){.event = EV_TCP_UP, .now = now});
}

void pcep_session_disconnected(struct pcep_session *session, const char *why, usec_t now)
{
    dispatch(session, &(struct fsm_input){.event = EV_TCP_FAILED, .now = now, .why = why});
}

static enum fsm_event event_of(const struct pcep_session *session,
                               const struct pcep_message *message)
{
    if (message->fault)
        return EV_MALFORMED;
    switch (message->type) {
    case PCEP_OPEN:
        return EV_OPEN;
    case PCEP_KEEPALIVE:
        return EV_KEEPALIVE;
    case PCEP_PCERR:
        return EV_PCERR;
    case PCEP_CLOSE:
        return EV_CLOSE;
    case PCEP_START_TLS:
        return pcep_session_has_tls(session) ? EV_START_TLS : EV_OTHER_MESSAGE;
    default:
        return EV_OTHER_MESSAGE;
    }
}

/* The ledger would count a StartTLS as unknown, and believe an Open that anyone may have sent. */
static bool is_for_ledger(const struct pcep_session *session, enum fsm_event event)
{
    if (event == EV_OPEN && pcep_session_has_tls(session))
        return session->protection->stage == PCEP_STAGE_PROTECTED;
    return event != EV_START_TLS;
}

static void receive_message(struct pcep_session *session, struct pcep_message *message, usec_t now)
{
    struct buffer strays = {0};

    if (event_of(session, message) == EV_START_TLS && message->objects.left)
        message->fault = "a StartTLS has a body";
    if (message->fault)
        log_warning("peer %s: malformed message: %s",
                    ip_address_text(&session->neighbor->address).text, message->fault);

    enum fsm_event event = event_of(session, message);
    if (is_for_ledger(session, event))
        pcep_ledger_record(&session->ledger, SIDE_PEER, message, &strays, now);
    dispatch(session, &(struct fsm_input){event, now, message, &strays, NULL});
    buffer_free(&strays);
}

void pcep_session_receive(struct pcep_session *session, struct cursor *stream, usec_t now)
{
    struct pcep_message message;

    while (session->row && !pcep_session_is_in_handshake(session) &&
           pcep_next_message(stream, &message))
        receive_message(session, &message, now);
}
