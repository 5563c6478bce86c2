/*
 * RFC 5440's state machine, as far as it shows on the wire. We decide nothing: a side has accepted
 * an Open when it sends a Keepalive, and a set-up has failed when the connection ends.
 */
#include "observe/internal.h"
#include "pcep/lsp_ledger.h"
#include "pcep/negotiate.h"

/* Longer than OpenWait and KeepWait together, and than the usual pauses between two SYNs. */
#define SETUP_PATIENCE (150 * USEC_PER_SEC)

/* What the speaker sent before it had read the peer's Close or FIN is still part of the session. */
#define CLOSING_PATIENCE USEC_PER_SEC

/* The speakers' own timers get the first word, and a packet may be late in the capture. */
#define DEAD_TIMER_GRACE (FLOW_REORDER_TIME + USEC_PER_SEC / 2)
#define LONGEST_DEAD_TIMER UINT8_MAX

/* How long the answer to a request that was not seen may take. */
#define BLIND_TIME (60 * USEC_PER_SEC)

#define EARLY_LIMIT 16384

static void give_up(struct observed_session *session, const char *why, usec_t now)
{
    if (session->witness)
        session->witness->was_given_up = true;
    observed_session_end(session, true, why, now);
}

static void on_patience_over(struct timer *timer, usec_t now)
{
    struct observed_session *session = CONTAINER_OF(timer, struct observed_session, patience);

    if (session->is_closing)
        observed_session_end(session, true, "the peer closed it", now);
    else
        give_up(session, "nothing more was heard", now);
}

static void be_patient(struct observed_session *session, usec_t time, usec_t now)
{
    timer_start(&observer_of(session)->timers, &session->patience, now + time, on_patience_over);
}

static void on_local_silence(struct timer *timer, usec_t now)
{
    give_up(CONTAINER_OF(timer, struct observed_session, sides[SIDE_LOCAL].silence),
            "the speaker was silent for its dead timer", now);
}

static void on_peer_silence(struct timer *timer, usec_t now)
{
    give_up(CONTAINER_OF(timer, struct observed_session, sides[SIDE_PEER].silence),
            "the peer was silent for its dead timer", now);
}

static void heard_from(struct observed_session *session, enum side sender, usec_t now)
{
    struct observed_side *side = &session->sides[sender];
    uint32_t seconds = side->has_open           ? pcep_effective_dead_timer(&side->open)
                       : side->sends_keepalives ? LONGEST_DEAD_TIMER
                                                : 0;

    if (sender == SIDE_PEER)
        pcep_show_hold_time(session->row, &side->open, now);
    if (seconds && observed_state(session) == SESSION_UP)
        timer_start(&observer_of(session)->timers, &side->silence,
                    now + seconds * USEC_PER_SEC + DEAD_TIMER_GRACE,
                    sender == SIDE_LOCAL ? on_local_silence : on_peer_silence);
}

static struct observed_session *dialling_session_of(const struct observed_peer *peer)
{
    struct observed_session *session;

    LIST_FOREACH (session, &peer->sessions, link)
        if (observed_state(session) == SESSION_TCP_PENDING)
            break;
    return session;
}

/* Attempts to connect are one session with a count of retries, as they are in the speaker. */
void progress_dialled(struct witness *witness, const struct ip_address *remote, usec_t now)
{
    struct observed_peer *peer = observed_peer_at(witness->speaker, remote, now);
    struct observed_session *session = dialling_session_of(peer);

    if (!session)
        session = observed_session_new(peer, INITIATOR_LOCAL, now);
    else if (session->witness)
        session->row->connect_retry++;
    ROW_GIVE(peer->row, initiate_session, true);
    observed_session_attach(session, witness);
    observed_session_enter(session, SESSION_TCP_PENDING, now);
    be_patient(session, SETUP_PATIENCE, now);
}

void progress_connected(struct observed_session *session, usec_t now)
{
    observed_session_enter(session, SESSION_OPEN_WAIT, now);
    be_patient(session, SETUP_PATIENCE, now);
}

static void break_continuity(struct observed_session *session, usec_t now)
{
    observer_of(session)->requests -= pcep_ledger_size(&session->ledger);
    pcep_ledger_forget_requests(&session->ledger, now + BLIND_TIME);
    session_mark_discontinuity(session->row, now);
    session->peer->speaker->entity->capture.gaps++;
}

static bool is_only_a_pce(const struct observed_session *session, enum side side)
{
    const struct observed_peer *peer = session->peer;

    return (side == SIDE_PEER ? peer->row->role : peer->speaker->entity->settings.role) == ROLE_PCE;
}

/* Any of the sender's LSPs may have changed or gone, and its synchronisation may have ended. */
static void miss_reports(struct observed_session *session, enum side sender)
{
    struct session *row = session->row;

    session->ledger.has_missed_reports = true;
    if (observed_state(session) != SESSION_UP)
        return;
    pcep_lsp_ledger_set_stale(&session->ledger, sender, true);
    if (sender == SIDE_PEER)
        row->received_db_version = 0;
    else
        session->ledger.entity->lsp_db.version = 0;
    if (row->lspdb_sync != SYNC_FINISHED)
        ROW_SET_HAS(row, lspdb_sync, false);
    row->lspdb_sync = SYNC_FINISHED; /* so that no report is refused for coming too early */
}

void progress_unheard(struct observed_session *session, enum side sender, bool is_gap, usec_t now)
{
    if (session->row->unreadable)
        return;
    session->sides[sender].was_unheard = true;
    session->ledger.blind_until = now + BLIND_TIME;
    if (sender == SIDE_PEER)
        session->ledger.last_stateful_message = 0;
    if (!is_gap || !is_only_a_pce(session, sender))
        miss_reports(session, sender);
    if (is_gap) {
        break_continuity(session, now);
        heard_from(session, sender, now);
    }
}

/* Who may send each message. */
static enum role role_of_sender(const struct pcep_message *message)
{
    switch (message->fault ? 0 : message->type) {
    case PCEP_PCREQ:
    case PCEP_PCRPT:
        return ROLE_PCC;
    case PCEP_PCREP:
    case PCEP_PCUPD:
    case PCEP_PCINITIATE:
        return ROLE_PCE;
    default:
        return ROLE_UNKNOWN;
    }
}

static void record(struct observed_session *session, enum side sender,
                   const struct pcep_message *message, usec_t now)
{
    struct observer *observer = observer_of(session);
    enum role role = observed_state(session) == SESSION_UP ? role_of_sender(message) : ROLE_UNKNOWN;

    /* A stray reply does not make the peer a PCE; the ledger notes one that answers a request. */
    if (role && (sender == SIDE_LOCAL || role == ROLE_PCC))
        observed_peer_learn_role(session->peer, sender, role);
    if (role && session->initiator_is_a_guess) /* it is the PCC that connects */
        observed_session_correct_initiator(session, (role == ROLE_PCC) == (sender == SIDE_LOCAL)
                                                        ? INITIATOR_LOCAL
                                                        : INITIATOR_REMOTE);

    observer->requests -= pcep_ledger_size(&session->ledger);
    pcep_ledger_record(&session->ledger, sender, message, NULL, now);
    observer->requests += pcep_ledger_size(&session->ledger);
    if (observer->requests > OBSERVER_REQUEST_LIMIT)
        break_continuity(session, now);
}

static void keep_for_later(struct observed_session *session, const struct pcep_message *message)
{
    struct cursor objects = message->objects;
    size_t length = PCEP_HEADER_SIZE + objects.left;

    buffer_put_u16(&session->early, PCEP_VERSION << 13 | message->type);
    buffer_put_u16(&session->early, (uint16_t)length);
    cursor_copy(&objects, buffer_extend(&session->early, objects.left), objects.left);
    observer_of(session)->buffered += length;
}

static void record_what_came_early(struct observed_session *session, usec_t now)
{
    struct cursor stream = cursor_over(session->early.data, session->early.length);
    struct pcep_message message;

    while (pcep_next_message(&stream, &message))
        record(session, SIDE_PEER, &message, now);
    observer_of(session)->buffered -= session->early.length;
    buffer_free(&session->early);
}

static bool belongs_to_setup(const struct pcep_message *message)
{
    return message->fault || message->type == PCEP_OPEN || message->type == PCEP_KEEPALIVE ||
           message->type == PCEP_PCERR || message->type == PCEP_CLOSE;
}

/* An Open that follows another is the answer to a proposal, and not what the speaker is set to. */
static void take_open(struct observed_session *session, enum side sender, struct cursor objects,
                      usec_t now)
{
    struct observed_side *side = &session->sides[sender];
    struct pcep_object object;

    pcep_find_object(objects, PCEP_OBJ_OPEN, &object);
    pcep_read_open(&object, &side->open);
    if (sender == SIDE_LOCAL && !side->has_open)
        observed_speaker_learn_timers(session->peer->speaker, &side->open, now);
    side->has_open = true;
}

static void follow_setup(struct observed_session *session, enum side sender,
                         const struct pcep_message *message, usec_t now)
{
    struct observed_side *sides = session->sides;
    bool is_keepalive = !message->fault && message->type == PCEP_KEEPALIVE;

    /* Such a message shows that the sender has had the acceptance that we may have missed. */
    bool is_past_setup = !belongs_to_setup(message) || (is_keepalive && sides[sender].has_accepted);

    if (!message->fault && message->type == PCEP_OPEN)
        take_open(session, sender, message->objects, now);
    if (is_keepalive)
        sides[sender].has_accepted |= sides[sender].has_open || sides[sender].was_unheard;
    for (size_t side = 0; side < SIDES && is_past_setup; side++)
        sides[side].has_accepted |= sides[side].was_unheard;

    if (sides[SIDE_LOCAL].has_accepted && sides[SIDE_PEER].has_accepted) {
        observed_session_enter(session, SESSION_UP, now);
        heard_from(session, SIDE_LOCAL, now);
        heard_from(session, SIDE_PEER, now);
        record_what_came_early(session, now);
        return;
    }

    bool awaits_keepalive = sides[SIDE_PEER].has_open && !sides[SIDE_PEER].has_accepted;
    observed_session_enter(session, awaits_keepalive ? SESSION_KEEP_WAIT : SESSION_OPEN_WAIT, now);
    be_patient(session, SETUP_PATIENCE, now);
}

/* A peer need not wait for the speaker's Keepalive; the speaker reads on once it has sent that. */
static bool comes_early(const struct observed_session *session, enum side sender,
                        const struct pcep_message *message)
{
    return observed_state(session) != SESSION_UP && sender == SIDE_PEER &&
           session->sides[SIDE_PEER].has_accepted && !belongs_to_setup(message) &&
           session->early.length + message->objects.left < EARLY_LIMIT &&
           observer_of(session)->buffered < OBSERVER_BUFFER_LIMIT;
}

static void end_or_wait(struct observed_session *session, enum side sender, const char *why,
                        usec_t now)
{
    if (sender == SIDE_LOCAL) {
        observed_session_end(session, true, session->is_closing ? "the peer closed it" : why, now);
    } else if (!session->is_closing) {
        session->is_closing = true;
        be_patient(session, CLOSING_PATIENCE, now);
    }
}

void progress_message(struct observed_session *session, enum side sender,
                      const struct pcep_message *message, usec_t now)
{
    if (session->is_closing && sender == SIDE_PEER)
        return;
    if (observed_state(session) != SESSION_UP && !session->is_closing)
        follow_setup(session, sender, message, now);
    if (comes_early(session, sender, message))
        keep_for_later(session, message);
    else
        record(session, sender, message, now);
    session->sides[sender].sends_keepalives |= !message->fault && message->type == PCEP_KEEPALIVE;
    heard_from(session, sender, now);
    if (!message->fault && message->type == PCEP_CLOSE)
        end_or_wait(session, sender, "the speaker sent Close", now);
}

void progress_hung_up(struct observed_session *session, enum side sender, bool is_reset, usec_t now)
{
    if (observed_state(session) == SESSION_TCP_PENDING) {
        session->row->connect_retry++;
        observed_session_attach(session, NULL);
        /* Without a flow, it would be under no limit. */
        if (observer_of(session)->sessions > OBSERVER_REDIAL_LIMIT)
            observed_session_end(session, true, "the connection was refused", now);
    } else if (is_reset) {
        observed_session_end(session, true, "the connection was reset", now);
    } else {
        end_or_wait(session, sender, "the speaker closed the connection", now);
    }
}

/* Ending a session may remove an idle peer from the array, so they are collected first. */
void progress_finish(struct observed_speaker *speaker, usec_t now)
{
    struct sorted closing = {0};
    struct observed_session *session;

    for (size_t i = 0; i < speaker->peers.count; i++)
        LIST_FOREACH (session, &((struct observed_peer *)speaker->peers.items[i])->sessions, link)
            if (session->is_closing)
                sorted_append(&closing, session);
    for (size_t i = 0; i < closing.count; i++)
        observed_session_end(closing.items[i], true, "the peer closed it", now);
    sorted_free(&closing, NULL);
}
