/* A session's beginning, its sending and its end. What happens between is in fsm.c. */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/stateful.h"

static void on_settled(const struct pcep_pending *request, enum pcep_outcome outcome,
                       struct cursor objects)
{
    struct pcep_session *session = CONTAINER_OF(request->ledger, struct pcep_session, ledger);

    if (request->waiter)
        pcep_inquiry_settled(request, outcome, objects);
    if (request->asker == SIDE_LOCAL)
        pcep_pcc_request_settled(session, request->id, outcome, objects, session->ledger.now);
    else if (outcome == PCEP_OUTCOME_WITHDRAWN && !pcep_sync_withdraw(session, request->id))
        pcep_batch_withdraw(session, request->id);
}

struct pcep_session *pcep_session_new(struct pcep_neighbor *neighbor, enum initiator initiator,
                                      usec_t now)
{
    struct pcep_speaker *speaker = neighbor->speaker;
    const struct entity_settings *settings = pcep_settings(speaker);
    struct pcep_session *session = xcalloc(1, sizeof *session);

    session->speaker = speaker;
    session->neighbor = neighbor;
    session->row = session_begin(speaker->entity, neighbor->row, initiator, now);
    session->local_open = (struct pcep_open){
        .keepalive = (uint8_t)settings->keepalive_timer,
        /* RFC 5440 section 7.3; the standard leaves cannot both be 0. */
        .dead_timer = settings->keepalive_timer ? (uint8_t)settings->dead_timer : 0,
        .session_id = neighbor->next_session_id++,
    };
    session->ledger = (struct pcep_ledger){
        .model = speaker->model,
        .row = session->row,
        .timers = speaker->timers,
        .settled = on_settled,
        .entity = speaker->entity,
    };
    LIST_INIT(&session->sync_sets);
    TAILQ_INIT(&session->batches);
    TAILQ_INIT(&session->asking.waiting);
    neighbor->sessions[initiator - 1] = session;
    pcep_protection_begin(session);
    pcep_neighbor_review(neighbor, false, now);
    return session;
}

static void on_keepalive_due(struct timer *timer, usec_t now)
{
    pcep_session_send_keepalive(CONTAINER_OF(timer, struct pcep_session, keepalive), now);
}

void pcep_session_restart_keepalive(struct pcep_session *session, usec_t now)
{
    usec_t deadline = session->last_sent + session->local_open.keepalive * USEC_PER_SEC;

    if (pcep_session_state(session) == SESSION_UP && session->local_open.keepalive)
        timer_start(session->speaker->timers, &session->keepalive, GREATER(deadline, now),
                    on_keepalive_due);
}

void pcep_session_send(struct pcep_session *session, struct pcep_builder *builder, usec_t now)
{
    struct pcep_message message = pcep_build_finish(builder);

    if (session->connection && !pcep_session_is_in_handshake(session)) {
        session->speaker->transport->send(session->connection, builder->bytes.data,
                                          builder->bytes.length);
        pcep_ledger_record(&session->ledger, SIDE_LOCAL, &message, NULL, now);
        session->last_sent = now;
        pcep_session_restart_keepalive(session, now);
    }
    buffer_free(&builder->bytes);
}

static void send_code(struct pcep_session *session, enum pcep_message_type type,
                      const struct pcep_rp *rp, enum pcep_object_kind kind, unsigned code,
                      usec_t now)
{
    struct pcep_builder builder = pcep_build(type);

    if (rp)
        pcep_put_rp(&builder, rp);
    pcep_put_code(&builder, kind, code);
    pcep_session_send(session, &builder, now);
}

void pcep_session_send_keepalive(struct pcep_session *session, usec_t now)
{
    struct pcep_builder builder = pcep_build(PCEP_KEEPALIVE);

    pcep_session_send(session, &builder, now);
}

void pcep_session_log_error(const struct pcep_session *session, const char *verb, unsigned code)
{
    if (session->row)
        log_warning("peer %s: %s %s", ip_address_text(&session->neighbor->address).text, verb,
                    pcep_error_text(code).text);
}

void pcep_session_send_error(struct pcep_session *session, const struct pcep_rp *rp,
                             enum pcep_error code, usec_t now)
{
    pcep_session_log_error(session, "sent", code);
    send_code(session, PCEP_PCERR, rp, PCEP_OBJ_ERROR, code, now);
}

void pcep_session_send_notification(struct pcep_session *session, const struct pcep_rp *rp,
                                    enum pcep_notification code, usec_t now)
{
    send_code(session, PCEP_PCNTF, rp, PCEP_OBJ_NOTIFICATION, code, now);
}

static void end(struct pcep_session *session, bool failed, const char *why, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    struct pcep_neighbor *neighbor = session->neighbor;

    if (!session->row)
        return;
    log_info("peer %s: session %s: %s", ip_address_text(&neighbor->address).text,
             pcep_session_state(session) == SESSION_UP ? "down" : "not set up", why);
    if (session->connection)
        speaker->transport->close(session->connection, now);
    session->connection = NULL;
    timer_stop(speaker->timers, &session->wait);
    timer_stop(speaker->timers, &session->keepalive);
    pcep_protection_end(session);
    pcep_sync_free(session);
    pcep_stateful_session_ends(session, now);
    pcep_batch_abandon_all(session);
    pcep_ledger_close(&session->ledger);
    free(session->unknown_messages);
    free(session->unknown_requests);

    neighbor->sessions[session->row->status.row.initiator - 1] = NULL;
    session_end(speaker->model, speaker->entity, session->row, failed, now);
    session->row = NULL;
    LIST_INSERT_HEAD(&speaker->ended, session, ended_link);
    pcep_neighbor_review(neighbor, true, now);
    pcep_speaker_schedule_tidy_up(speaker, now);
}

void pcep_session_release(struct pcep_session *session, const char *why, usec_t now)
{
    end(session, true, why, now);
}

void pcep_session_abort(struct pcep_session *session, enum pcep_error code, usec_t now)
{
    struct error why;

    send_code(session, PCEP_PCERR, NULL, PCEP_OBJ_ERROR, code, now);
    error_format(&why, "sent %s", pcep_error_text(code).text);
    end(session, true, why.text, now);
}

void pcep_session_close(struct pcep_session *session, enum pcep_close_reason reason, usec_t now)
{
    send_code(session, PCEP_CLOSE, NULL, PCEP_OBJ_CLOSE, reason, now);
    end(session, true, pcep_close_reason_name(reason), now);
}

void pcep_session_stop(struct pcep_session *session, const char *why, usec_t now)
{
    if (pcep_session_state(session) == SESSION_UP)
        send_code(session, PCEP_CLOSE, NULL, PCEP_OBJ_CLOSE, PCEP_CLOSE_UNEXPLAINED, now);
    end(session, false, why, now);
}
