#include "pcep/stateful.h"

#include <stdlib.h>

#include "base/log.h"

#define FOR_EVER UINT32_MAX

static void on_lsp_changed(struct pcep_ledger *ledger, struct lsp *lsp, bool is_removed)
{
    struct pcep_session *session = CONTAINER_OF(ledger, struct pcep_session, ledger);

    if (is_removed) {
        pcep_claims_withdraw(session, lsp);
        pcep_reroute_hand_over(session, lsp);
    } else {
        pcep_claims_renew(session, lsp);
        pcep_reroute_review(session, lsp);
    }
}

/* The flags of RFC 8232 and RFC 8281 mean nothing without the capability that they extend. */
static struct capabilities advertised(const struct entity_settings *settings)
{
    struct capabilities capabilities = settings->capabilities;

    if (!capabilities.stateful)
        return (struct capabilities){.sr_mpls = capabilities.sr_mpls};
    capabilities.incremental_sync &= capabilities.include_db_ver;
    return capabilities;
}

void pcep_stateful_prepare_open(struct pcep_session *session)
{
    const struct entity_settings *settings = pcep_settings(session->speaker);
    const struct pcep_neighbor *neighbor = session->neighbor;
    struct pcep_open *open = &session->local_open;

    open->capabilities = advertised(settings);
    open->objectives = settings->role & ROLE_PCE ? settings->objectives : 0;

    /* Our versions start again with the daemon, so a PCE from before must not compare with them. */
    if (pcep_is_pcc_towards(neighbor))
        open->db_version = neighbor->has_our_lsps ? session->speaker->entity->lsp_db.version : 0;
    else
        open->db_version = neighbor->db_version;
    open->has_db_version = open->db_version && open->capabilities.include_db_ver;
    /* The database tells PCCs apart by address, and our own LSPs are under ours. */
    bool would_be_us = settings->role & ROLE_PCC &&
                       ip_address_compare(&neighbor->address, &settings->address) == 0;
    session->ledger.takes_reports =
        open->capabilities.stateful && settings->role & ROLE_PCE && !would_be_us;
    session->opened_as_pcc = pcep_is_pcc_towards(neighbor);
    session->ledger.lsp_changed = on_lsp_changed;
}

bool pcep_stateful_open_differs(const struct entity_settings *a, const struct entity_settings *b)
{
    struct capabilities before = advertised(a);
    struct capabilities after = advertised(b);

    return memcmp(&before, &after, sizeof before) != 0 || a->objectives != b->objectives ||
           strcmp(a->speaker_entity_id ?: "", b->speaker_entity_id ?: "") != 0;
}

static bool goes_with_its_peer(struct lsp *lsp, void *speaker)
{
    pcep_claims_release(speaker, lsp);
    return true;
}

static bool goes_if_stale(struct lsp *lsp, void *speaker)
{
    return lsp->is_stale && goes_with_its_peer(lsp, speaker);
}

static void flush(struct pcep_neighbor *neighbor, bool (*goes)(struct lsp *, void *))
{
    timer_stop(neighbor->speaker->timers, &neighbor->state_timeout);
    lsp_db_remove_if(&neighbor->speaker->entity->lsp_db, &neighbor->address, goes,
                     neighbor->speaker);
    neighbor->db_version = 0;
    free(neighbor->entity_id);
    neighbor->entity_id = NULL;
}

/* A PCC may share its address with its PCE, and its own LSPs are never stale. */
void pcep_stateful_forget_peer(struct pcep_neighbor *neighbor)
{
    flush(neighbor, goes_if_stale);
}

static void on_state_timeout(struct timer *timer, usec_t now)
{
    (void)now;
    flush(CONTAINER_OF(timer, struct pcep_neighbor, state_timeout), goes_if_stale);
}

/* The other peer that last went by this session's Speaker Entity Identifier, or NULL. */
static struct pcep_neighbor *namesake_of(const struct pcep_session *session)
{
    const struct sorted *neighbors = &session->speaker->neighbors;
    const char *id = session->row->speaker_entity_id;

    for (size_t i = 0; id && i < neighbors->count; i++) {
        struct pcep_neighbor *other = neighbors->items[i];
        if (other != session->neighbor && other->entity_id && strcmp(other->entity_id, id) == 0)
            return other;
    }
    return NULL;
}

enum pcep_error pcep_stateful_judge_open(struct pcep_session *session)
{
    const struct capabilities *ours = &session->local_open.capabilities;
    const struct pcep_open *open = &session->remote_open;
    const struct capabilities *theirs = &open->capabilities;
    const struct pcep_neighbor *namesake = ours->stateful ? namesake_of(session) : NULL;

    if (ours->sr_mpls && open->setup_types & 1U << SETUP_SR && !theirs->sr_mpls)
        return PCEP_ERR_SR_CAPABILITY_MISSING;
    if (ours->sr_mpls && theirs->sr_mpls && !pcep_is_pcc_towards(session->neighbor) &&
        !theirs->no_msd_limit && !theirs->msd)
        return PCEP_ERR_ZERO_MSD;
    if (ours->include_db_ver && theirs->include_db_ver && open->has_db_version &&
        (!open->db_version || open->db_version == UINT64_MAX))
        return PCEP_ERR_INVALID_DB_VERSION;
    return namesake && pcep_neighbor_up_session(namesake) ? PCEP_ERR_INVALID_ENTITY_ID
                                                          : PCEP_NO_ERROR;
}

/*
 * The version in our Open is void if the LSPs have timed out since, or if another speaker has the
 * address now. The PCC may skip its synchronisation on the strength of it, so we start again.
 */
static bool has_void_version(struct pcep_session *session)
{
    struct pcep_neighbor *neighbor = session->neighbor;

    if (pcep_is_pcc_towards(neighbor) || !session->local_open.has_db_version ||
        !session->remote_open.has_db_version)
        return false;
    if (strcmp(neighbor->entity_id ?: "", session->row->speaker_entity_id ?: "") != 0)
        flush(neighbor, goes_if_stale);
    return !neighbor->db_version;
}

/* A PCC that has moved to another address synchronises in full, and its old self is dropped. */
void pcep_stateful_session_up(struct pcep_session *session, usec_t now)
{
    struct pcep_neighbor *neighbor = session->neighbor;
    struct pcep_neighbor *namesake = namesake_of(session);
    const struct pcep_ledger *ledger = &session->ledger;

    if (has_void_version(session)) {
        pcep_session_stop(session, "the LSPs that our Open spoke of are gone", now);
        return;
    }
    pcep_lsp_ledger_begin(&session->ledger);
    if (session->speaker->is_attached && pcep_is_pcc_towards(neighbor))
        te_manager_pce_is_up(session->speaker->manager, now);
    if (!PCEP_BOTH_CAN(ledger, stateful))
        return;
    if (namesake)
        flush(namesake, goes_if_stale);
    if (ledger->takes_reports)
        timer_stop(session->speaker->timers, &neighbor->state_timeout);
    free(neighbor->entity_id);
    neighbor->entity_id = xstrdup(session->row->speaker_entity_id);
    session->reroute = (struct pcep_reroute){1, PCEP_LAST_PLSP_ID + 1, NULL};

    if (pcep_is_pcc_towards(neighbor))
        pcep_pcc_session_up(session, now);
    else if (session->row->lspdb_sync == SYNC_PENDING &&
             PCEP_BOTH_CAN(ledger, trigger_initial_sync))
        pcep_operation_trigger_sync(session, now);
    pcep_reroute_resume(session, now);
}

/* What a synchronisation left half done is of no use (RFC 8231 section 5.6). */
void pcep_stateful_session_ends(struct pcep_session *session, usec_t now)
{
    struct pcep_neighbor *neighbor = session->neighbor;
    uint32_t seconds = pcep_settings(session->speaker)->state_timeout;
    bool is_half_done =
        session->row->lspdb_sync == SYNC_ONGOING && !session->ledger.was_synchronised;

    pcep_reroute_stop(session);
    pcep_detour_forget_all(session);
    pcep_operation_close_all(session);
    if (pcep_session_state(session) != SESSION_UP)
        return;
    pcep_pcc_session_ends(session, now);
    if (!session->ledger.takes_reports)
        return;
    if (PCEP_BOTH_CAN(&session->ledger, stateful))
        neighbor->db_version =
            session->row->lspdb_sync == SYNC_FINISHED && !session->ledger.has_failed_sync
                ? session->row->received_db_version
                : 0;
    if (is_half_done || seconds != FOR_EVER)
        timer_start(session->speaker->timers, &neighbor->state_timeout,
                    now + (is_half_done ? 0 : seconds * USEC_PER_SEC), on_state_timeout);
}

static void answer_fault(struct pcep_session *session, const struct pcep_report_fault *fault,
                         usec_t now)
{
    if (fault->code == PCEP_ERR_CANNOT_PROCESS_REPORT) {
        log_error("peer %s: the LSP database is full",
                  ip_address_text(&session->neighbor->address).text);
        pcep_session_send_notification(session, NULL, PCEP_NOTIFY_RESOURCE_LIMIT, now);
    } else {
        struct pcep_builder builder = pcep_build(PCEP_PCERR);
        pcep_put_code(&builder, PCEP_OBJ_ERROR, fault->code);
        if (fault->plsp_id && !fault->is_fatal)
            pcep_put_lsp(&builder, fault->plsp_id, 0);
        pcep_session_log_error(session, "sent", fault->code);
        pcep_session_send(session, &builder, now);
    }
    if (fault->is_fatal)
        pcep_session_close(session, PCEP_CLOSE_UNEXPLAINED, now);
}

void pcep_stateful_receive_reports(struct pcep_session *session, const struct pcep_message *message,
                                   const struct buffer *faults, usec_t now)
{
    struct cursor found = cursor_over(faults->data, faults->length);
    struct cursor objects = message->objects;
    struct pcep_lsp_item item;

    while (found.left && session->row) {
        struct pcep_report_fault fault;
        cursor_copy(&found, &fault, sizeof fault);
        answer_fault(session, &fault, now);
    }
    while (session->row && pcep_next_lsp_item(&objects, &item)) {
        pcep_detour_take_report(session, &item, now);
        pcep_operation_take_report(session, &item);
    }
    pcep_reroute_resume(session, now);
}
