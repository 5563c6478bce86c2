/*
 * An observed session's row. The MIB has room for one session of each initiator, and the wire may
 * show more: a second connection that the speaker is about to refuse, or the successor of one whose
 * end was missed. So a newcomer takes the row when it comes up, or when the row is free.
 */
#include <stdlib.h>

#include "base/log.h"
#include "observe/internal.h"
#include "pcep/lsp_ledger.h"
#include "pcep/negotiate.h"

static struct observed_session **place_of(const struct observed_session *session)
{
    return &session->peer->shown[session->row->status.row.initiator - 1];
}

static bool is_shown(const struct observed_session *session)
{
    return *place_of(session) == session;
}

static void tell_log(const struct observed_session *session, const char *what, const char *why)
{
    const struct observed_peer *peer = session->peer;

    if (observer_of(session)->is_live)
        log_info("%s: peer %s: session %s%s%s", ip_address_text(&peer->speaker->address).text,
                 ip_address_text(&peer->address).text, what, *why ? ": " : "", why);
}

static void show(struct observed_session *session)
{
    struct session *unshown = session->row;
    struct session *row = session_begin(session->peer->speaker->entity, session->peer->row,
                                        unshown->status.row.initiator, unshown->creation_time);

    *row = *unshown;
    free(unshown);
    session->row = session->ledger.row = row;
    *place_of(session) = session;
}

struct observed_session *observed_session_new(struct observed_peer *peer, enum initiator initiator,
                                              usec_t now)
{
    struct observer *observer = peer->speaker->observer;
    struct observed_session *session = xcalloc(1, sizeof *session);
    struct session *row = xcalloc(1, sizeof *row);

    row->status.row =
        (struct row){peer->row->row.entity_index, initiator, .address = peer->address};
    row->peer = peer->row;
    row->creation_time = row->statistics.discontinuity_time = now;
    ROW_SET_HAS(row, statistics.counters[COUNT_REQ_SENT_TIMEOUT], false);
    ROW_SET_HAS(row, lspdb_sync, false);
    session->peer = peer;
    session->row = row;
    session->ledger = (struct pcep_ledger){observer->model, row, .timers = &observer->timers,
                                           .entity = peer->speaker->entity, .takes_reports = true};
    LIST_INSERT_HEAD(&peer->sessions, session, link);
    observer->sessions++;
    observed_peer_review(peer);
    if (!*place_of(session))
        show(session);
    return session;
}

void observed_session_attach(struct observed_session *session, struct witness *witness)
{
    if (session->witness)
        witness_set_session(session->witness, NULL);
    session->witness = witness;
    if (witness)
        witness_set_session(witness, session);
}

/* A value of an Open that was not seen is absent, once the state is one that shows it. */
static void show_opens(struct observed_session *session, enum session_state state)
{
    const struct observed_side *local = &session->sides[SIDE_LOCAL];
    const struct observed_side *remote = &session->sides[SIDE_PEER];
    bool has_remote = remote->has_open || state < SESSION_KEEP_WAIT;
    bool has_local = local->has_open || state < SESSION_OPEN_WAIT;
    struct session *row = session->row;

    pcep_show_opens(row, state, &local->open, &remote->open);
    ROW_SET_HAS(row, local_id, has_local);
    ROW_SET_HAS(row, dead_timer, has_local);
    ROW_SET_HAS(row, keepalive_timer, has_local || state < SESSION_UP);
    ROW_SET_HAS(row, remote_id, has_remote);
    ROW_SET_HAS(row, peer_dead_timer, has_remote);
    ROW_SET_HAS(row, peer_keepalive_timer, has_remote);
    ROW_SET_HAS(row, hold_until, has_remote);
}

static void free_unshown(struct session *row)
{
    free(row->speaker_entity_id);
    free(row);
}

static void unlink_session(struct observed_session *session)
{
    struct observer *observer = observer_of(session);

    observed_session_attach(session, NULL);
    timer_stop(&observer->timers, &session->patience);
    timer_stop(&observer->timers, &session->sides[SIDE_LOCAL].silence);
    timer_stop(&observer->timers, &session->sides[SIDE_PEER].silence);
    observer->requests -= pcep_ledger_size(&session->ledger);
    observer->buffered -= session->early.length;
    buffer_free(&session->early);
    LIST_REMOVE(session, link);
    observer->sessions--;
}

static void finish(struct observed_session *session, bool failed, const char *why, usec_t now)
{
    struct observed_speaker *speaker = session->peer->speaker;
    bool was_up = observed_state(session) == SESSION_UP;

    tell_log(session, was_up ? "down" : session->row->unreadable ? "ended" : "not set up", why);
    if (session->witness)
        session->witness->is_over = !session->witness->was_given_up;
    failed &= !session->row->unreadable;
    unlink_session(session);
    pcep_ledger_close(&session->ledger);
    if (is_shown(session)) {
        *place_of(session) = NULL;
        session_end(speaker->observer->model, speaker->entity, session->row, failed, now);
    } else {
        if (failed)
            peer_count_failed_setup(session->peer->row, now);
        free_unshown(session->row);
    }
    observed_speaker_count_up(speaker, -was_up, now);
    free(session);
}

void observed_session_end(struct observed_session *session, bool failed, const char *why,
                          usec_t now)
{
    struct observed_peer *peer = session->peer;
    struct observed_session *waiting;

    finish(session, failed, why, now);
    LIST_FOREACH (waiting, &peer->sessions, link)
        if (!*place_of(waiting))
            show(waiting);
    observed_peer_review(peer);
}

/* A speaker has one session with a peer. Returns whether that was another, and up. */
static bool take_over(struct observed_session *session, usec_t now)
{
    bool is_sure = !session->row->unreadable; /* TLS does not show whether a session came up */
    bool had_one_up = false;

    for (size_t i = 0; i < COUNT_OF(session->peer->shown); i++) {
        struct observed_session *rival = session->peer->shown[i];
        enum session_state state = observed_state(rival);
        if (!rival || rival == session)
            continue;
        had_one_up |= state == SESSION_UP;
        if (!is_sure && state == SESSION_UP)
            rival->witness->was_given_up = true;
        if (rival == *place_of(session) || state == SESSION_TCP_PENDING || state == SESSION_UP ||
            (is_sure && rival->row->unreadable))
            finish(rival, state != SESSION_TCP_PENDING, "another connection took its place", now);
    }
    if (!is_shown(session))
        show(session);
    return had_one_up;
}

static void prepare_to_be_up(struct observed_session *session, usec_t now)
{
    observed_peer_set_readable(session->peer, true, now);
    observed_speaker_count_up(session->peer->speaker, 1, now);
    timer_stop(&observer_of(session)->timers, &session->patience);
}

static void begin_stateful(struct pcep_ledger *ledger)
{
    ledger->takes_reports =
        !ledger->has_open[SIDE_LOCAL] || ledger->opens[SIDE_LOCAL].capabilities.stateful;
    ledger->has_missed_reports = !ledger->has_open[SIDE_LOCAL] || !ledger->has_open[SIDE_PEER];
    pcep_lsp_ledger_begin(ledger);
}

void observed_session_enter(struct observed_session *session, enum session_state state, usec_t now)
{
    if (state == SESSION_UP && observed_state(session) != SESSION_UP) {
        take_over(session, now);
        prepare_to_be_up(session, now);
        begin_stateful(&session->ledger);
        tell_log(session, "up", "");
    }
    show_opens(session, state);
    session_set_state(observer_of(session)->model, session->row, state, now);
}

/* Whoever was told that the peer is down must hear that it is back. */
void observed_session_adopt(struct observed_session *session, bool announce, usec_t now)
{
    announce |= take_over(session, now);
    prepare_to_be_up(session, now);
    tell_log(session, "found running", "");
    show_opens(session, SESSION_UP);
    session_adopt(observer_of(session)->model, session->row, announce, now);
}

void observed_session_mark_unreadable(struct observed_session *session, usec_t now)
{
    const struct observed_peer *peer = session->peer;

    row_mark_all_absent(&session->row->status.row);
    ROW_GIVE(session->row, unreadable, true);
    take_over(session, now);
    timer_stop(&observer_of(session)->timers, &session->patience);
    observed_peer_set_readable(session->peer, false, now);
    peer->speaker->entity->capture.unreadable++;
    if (observer_of(session)->is_live)
        log_warning("%s: peer %s: the session is unreadable: it runs over TLS",
                    ip_address_text(&peer->speaker->address).text,
                    ip_address_text(&peer->address).text);
}

void observed_session_correct_initiator(struct observed_session *session, enum initiator initiator)
{
    struct session *row = session->row;

    session->initiator_is_a_guess = false;
    if (session->peer->shown[initiator - 1] || !is_shown(session))
        return;
    *place_of(session) = NULL;
    session->row = xmemdup(row, sizeof *row);
    session->row->status.row.initiator = initiator;
    row->speaker_entity_id = NULL;
    entity_remove_session(session->peer->speaker->entity, row);
    show(session);
}

void observed_session_free(struct observed_session *session)
{
    unlink_session(session);
    pcep_ledger_free(&session->ledger);
    if (!is_shown(session))
        free_unshown(session->row);
    free(session);
}
