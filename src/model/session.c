#include "model/session.h"

#include <string.h>

struct session *session_begin(struct entity *entity, struct peer *peer, enum initiator initiator,
                              usec_t now)
{
    struct session *session = entity_add_session(entity, peer, initiator);

    ROW_SET_HAS(session, lspdb_sync, false);
    session->creation_time = now;
    session->statistics.discontinuity_time = now;
    peer->session_exists = true;
    return session;
}

void session_set_state(struct model *model, struct session *session, enum session_state state,
                       usec_t now)
{
    struct session_status *status = &session->status;
    enum session_state previous = status->state;

    if (state == previous)
        return;
    status->state = state;
    ROW_GIVE(status, state_last_change, now);
    if (state == SESSION_UP) {
        session->peer->setups_ok++;
        ROW_GIVE(session->peer, session_up_time, now);
        event_hub_raise(&model->events, EVENT_SESSION_UP, status, now);
    } else if (previous == SESSION_UP) {
        /* RFC 7420 wants this stamp zero while no set-up is counted, as after a reset. */
        if (session->peer->setups_ok)
            session->peer->session_fail_up_time = now;
        event_hub_raise(&model->events, EVENT_SESSION_DOWN, status, now);
    }
}

void session_adopt(struct model *model, struct session *session, bool announce, usec_t now)
{
    ROW_SET_HAS(session, creation_time, false);
    row_set_has_range(&session->status.row, offsetof(struct session_status, overload),
                      sizeof(struct session_status), false);
    if (announce) {
        session_set_state(model, session, SESSION_UP, now);
        return;
    }
    session->status.state = SESSION_UP;
    ROW_SET_HAS(session, status.state_last_change, false);
    ROW_SET_HAS(session->peer, session_up_time, false);
}

void session_end(struct model *model, struct entity *entity, struct session *session, bool failed,
                 usec_t now)
{
    struct peer *peer = session->peer;

    if (failed && session->status.state != SESSION_UP)
        peer_count_failed_setup(peer, now);
    session_set_state(model, session, SESSION_IDLE, now);
    entity_remove_session(entity, session);
    peer->session_exists = peer->sessions[0] || peer->sessions[1];
}

void session_set_overload(struct model *model, struct session *session, enum side side, bool active,
                          uint32_t seconds, usec_t now)
{
    struct overload *overload = &session->status.overload[side];

    size_t offset = (size_t)((char *)overload - (char *)session);

    overload->until = active && seconds ? now + seconds * USEC_PER_SEC : 0;
    if (overload->active == active && row_has(&session->status.row, offset))
        return;
    row_set_has_range(&session->status.row, offset, offset + sizeof *overload, true);
    overload->active = active;
    overload->changed = now;
    event_hub_raise(&model->events, event_of_overload(side, active), &session->status, now);
}

void session_count(struct session *session, enum counter counter, int change)
{
    if (counter == COUNT_NOTHING)
        return;
    session->statistics.counters[counter] += (uint32_t)change;
    session->peer->statistics.counters[counter] += (uint32_t)change;
}

/* Rounded up, and at least 1: the MIB keeps 0 for "no response yet". */
static uint32_t to_milliseconds(usec_t time)
{
    return (uint32_t)((GREATER(time, 1) + USEC_PER_MSEC - 1) / USEC_PER_MSEC);
}

static void add_response(struct statistics *statistics, usec_t time)
{
    uint32_t milliseconds = to_milliseconds(time);

    if (!statistics->responses || milliseconds < statistics->response_lwm_ms)
        statistics->response_lwm_ms = milliseconds;
    statistics->response_hwm_ms = GREATER(statistics->response_hwm_ms, milliseconds);
    statistics->responses++;
    statistics->response_total += time;
    statistics->response_avg_ms =
        to_milliseconds(statistics->response_total / (usec_t)statistics->responses);
}

void session_count_response(struct session *session, usec_t response_time)
{
    add_response(&session->statistics, response_time);
    add_response(&session->peer->statistics, response_time);
}

void session_mark_discontinuity(struct session *session, usec_t now)
{
    session->statistics.discontinuity_time = session->peer->statistics.discontinuity_time = now;
}

void peer_set_role(struct peer *peer, enum role role)
{
    struct statistics *statistics = &peer->statistics;

    peer->role = role;
    /* RFC 7420: a peer that is only a PCC has no response times. */
    if (role == ROLE_PCC) {
        statistics->response_avg_ms = statistics->response_lwm_ms = statistics->response_hwm_ms = 0;
        statistics->responses = 0;
        statistics->response_total = 0;
    }
}

void peer_count_failed_setup(struct peer *peer, usec_t now)
{
    peer->setups_failed++;
    peer->session_fail_time = now;
}

static void reset(struct statistics *statistics, usec_t now)
{
    *statistics = (struct statistics){
        .discontinuity_time = now,
        .counters[COUNT_REQ_SENT_PEND_REP] = statistics->counters[COUNT_REQ_SENT_PEND_REP],
        .counters[COUNT_REQ_RCVD_PEND_REP] = statistics->counters[COUNT_REQ_RCVD_PEND_REP],
    };
}

void session_reset_statistics(struct session *session, usec_t now)
{
    reset(&session->statistics, now);
}

void peer_reset_statistics(struct peer *peer, usec_t now)
{
    reset(&peer->statistics, now);
    peer->setups_ok = peer->setups_failed = 0;
    memset(peer->auth_failures, 0, sizeof peer->auth_failures);
    peer->session_up_time = peer->session_fail_time = peer->session_fail_up_time = 0;
}
