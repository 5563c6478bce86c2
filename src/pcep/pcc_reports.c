/*
 * Our PCC's own LSPs, which PCEs have initiated, and what those PCEs are told of them. Nothing
 * signals them, so they are reported as down.
 */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/route_object.h"
#include "pcep/stateful.h"

/* How many removals are remembered for an incremental synchronisation. */
#define REMOVAL_LIMIT 1024

#define FOR_EVER UINT32_MAX

struct removal {
    uint32_t plsp_id;
    uint8_t setup_type;
    uint64_t version;
};

static const struct ip_address *own_address(const struct pcep_speaker *speaker)
{
    return &pcep_settings(speaker)->address;
}

struct report {
    const struct lsp *lsp;
    const struct lsp *before; /* may be NULL */
    uint32_t srp_id;
    bool answers_deletion;
    unsigned flags;
};

/* A synchronisation is written in one go, so it is over once it has begun. */
static bool is_with_a_synchronised_pce(const struct pcep_session *session)
{
    return session && pcep_is_pcc_towards(session->neighbor) &&
           PCEP_BOTH_CAN(&session->ledger, stateful) && session->row->lspdb_sync != SYNC_PENDING;
}

static bool knows_setup_type(const struct pcep_session *session, const struct lsp *lsp)
{
    return lsp->setup_type == SETUP_RSVP || PCEP_BOTH_CAN(&session->ledger, sr_mpls);
}

bool pcep_pcc_shows(const struct pcep_session *session, const struct lsp *lsp)
{
    return lsp->version && knows_setup_type(session, lsp);
}

static bool can_control(const struct pcep_session *session, const struct lsp *lsp)
{
    return pcep_pcc_shows(session, lsp) && PCEP_BOTH_CAN(&session->ledger, active);
}

static bool is_delegated_to(const struct lsp *lsp, const struct pcep_session *session)
{
    return ip_address_compare(&lsp->delegated, &session->neighbor->address) == 0 &&
           can_control(session, lsp);
}

static void put_version(struct pcep_builder *builder, const struct pcep_session *session)
{
    if (PCEP_BOTH_CAN(&session->ledger, include_db_ver))
        pcep_put_db_version(builder, session->speaker->entity->lsp_db.version);
}

/* A PCE keeps an LSP in a group until it is told otherwise (RFC 8697 section 6.3.1). */
static void put_associations(struct pcep_builder *builder, const struct report *report)
{
    const struct lsp *before = report->before;

    for (size_t i = 0; before && i < before->association_count; i++)
        if (!pcep_is_in_association(report->lsp, &before->associations[i]))
            pcep_put_association(builder, &before->associations[i], true);
    for (size_t i = 0; i < report->lsp->association_count; i++)
        pcep_put_association(builder, &report->lsp->associations[i], false);
}

static unsigned flags_of(const struct lsp *lsp, const struct pcep_session *session)
{
    return (unsigned)lsp->state << PCEP_LSP_STATE_SHIFT | (lsp->admin_up ? PCEP_LSP_ADMIN_UP : 0) |
           (lsp->initiated.family ? PCEP_LSP_CREATE : 0) |
           (is_delegated_to(lsp, session) ? PCEP_LSP_DELEGATE : 0);
}

static void send_report(struct pcep_session *session, const struct report *report, usec_t now)
{
    const struct lsp *lsp = report->lsp;

    /* Its version no longer says what it has, should it come back with other capabilities. */
    if (!knows_setup_type(session, lsp)) {
        session->neighbor->has_our_lsps = false;
        return;
    }

    struct pcep_builder builder = pcep_build(PCEP_PCRPT);
    if (report->srp_id || lsp->setup_type != SETUP_RSVP)
        pcep_put_srp(&builder,
                     &(struct pcep_srp){report->srp_id, report->answers_deletion, lsp->setup_type});
    pcep_put_lsp(&builder, lsp->key.plsp_id, report->flags | flags_of(lsp, session));
    pcep_put_identifiers(&builder, lsp);
    if (lsp->name)
        pcep_put_tlv(&builder, PCEP_TLV_SYMBOLIC_NAME, lsp->name, strlen(lsp->name));
    put_version(&builder, session);
    put_associations(&builder, report);
    pcep_put_route(&builder, PCEP_OBJ_ERO, &lsp->route);
    pcep_put_objects(&builder, cursor_over(lsp->constraints, lsp->constraints_length));
    pcep_session_send(session, &builder, now);
}

static void tell_all(struct pcep_speaker *speaker, const struct lsp *lsp,
                     struct pcep_pcc_cause cause, unsigned flags, usec_t now)
{
    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        bool has_asked = session == cause.asker;

        if (is_with_a_synchronised_pce(session))
            send_report(session,
                        &(struct report){lsp, cause.before, has_asked ? cause.srp_id : 0,
                                         has_asked && flags & PCEP_LSP_REMOVE, flags},
                        now);
    }
}

static void note_srp_id(struct lsp *lsp, uint32_t srp_id)
{
    if (srp_id && srp_id <= PCEP_LAST_SRP_ID)
        lsp->srp_id = srp_id;
}

void pcep_pcc_report_again(struct pcep_session *session, struct lsp *lsp, uint32_t plsp_id,
                           uint32_t srp_id, usec_t now)
{
    struct lsp unknown = {.key.plsp_id = plsp_id};

    if (lsp)
        note_srp_id(lsp, srp_id);
    send_report(session,
                &(struct report){lsp ? lsp : &unknown, .srp_id = srp_id,
                                 .flags = lsp ? 0 : PCEP_LSP_REMOVE},
                now);
}

static int compare_name(const void *lsp, const void *name)
{
    return strcmp(((const struct lsp *)lsp)->name, name);
}

struct lsp *pcep_pcc_find(const struct pcep_speaker *speaker, const char *name)
{
    return sorted_find(&speaker->pcc.by_name, compare_name, name);
}

struct lsp *pcep_pcc_add(struct pcep_speaker *speaker, char *name)
{
    struct lsp_db *db = &speaker->entity->lsp_db;
    struct pcep_pcc *pcc = &speaker->pcc;

    do
        pcc->last_plsp_id = pcc->last_plsp_id % PCEP_LAST_PLSP_ID + 1;
    while (lsp_db_newest(db, own_address(speaker), pcc->last_plsp_id));

    struct lsp *lsp =
        lsp_db_add(db, &(struct lsp_key){*own_address(speaker), 0, pcc->last_plsp_id});
    lsp->name = name;
    sorted_insert(&pcc->by_name, compare_name, name, lsp);
    pcc->lsp_count++;
    return lsp;
}

void pcep_pcc_publish(struct pcep_speaker *speaker, struct lsp *lsp, struct pcep_pcc_cause cause,
                      usec_t now)
{
    lsp->version = ++speaker->entity->lsp_db.version;
    note_srp_id(lsp, cause.srp_id);
    lsp_db_weigh(&speaker->entity->lsp_db, lsp);
    tell_all(speaker, lsp, cause, 0, now);
}

static void remember_removal(struct pcep_pcc *pcc, struct removal removal)
{
    if (pcc->removals.count == REMOVAL_LIMIT) {
        struct removal *oldest = pcc->removals.items[0];
        pcc->forgotten_version = oldest->version;
        memmove(pcc->removals.items, pcc->removals.items + 1,
                --pcc->removals.count * sizeof(void *));
        free(oldest);
    }
    sorted_append(&pcc->removals, xmemdup(&removal, sizeof removal));
}

void pcep_pcc_remove(struct pcep_speaker *speaker, struct lsp *lsp, struct pcep_pcc_cause cause,
                     usec_t now)
{
    struct lsp_db *db = &speaker->entity->lsp_db;
    struct pcep_pcc *pcc = &speaker->pcc;

    remember_removal(pcc, (struct removal){lsp->key.plsp_id, lsp->setup_type, ++db->version});
    tell_all(speaker, lsp, cause, PCEP_LSP_REMOVE, now);
    sorted_remove(&pcc->by_name, compare_name, lsp->name, lsp);
    pcc->lsp_count--;
    lsp_db_remove(db, lsp);
}

static void report_changes(struct pcep_session *session, uint64_t since, uint32_t srp_id,
                           unsigned flags, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    const struct lsp_db *db = &speaker->entity->lsp_db;
    struct lsp *lsp;

    for (size_t i = 0; since && i < speaker->pcc.removals.count; i++) {
        const struct removal *removal = speaker->pcc.removals.items[i];
        struct lsp gone = {.key.plsp_id = removal->plsp_id, .setup_type = removal->setup_type};
        if (removal->version > since)
            send_report(session,
                        &(struct report){&gone, .srp_id = srp_id, .flags = flags | PCEP_LSP_REMOVE},
                        now);
    }
    for (size_t at = lsp_db_position(db, own_address(speaker), 0);
         (lsp = lsp_db_at(db, at, own_address(speaker))); at++) {
        if (lsp->version <= since)
            continue;
        note_srp_id(lsp, pcep_pcc_shows(session, lsp) ? srp_id : 0);
        send_report(session, &(struct report){lsp, .srp_id = srp_id, .flags = flags}, now);
    }
}

static void offer_orphans(struct pcep_speaker *speaker, usec_t now)
{
    speaker->pcc.may_redelegate = speaker->pcc.lsp_count != 0;
    pcep_pcc_review_orphans(speaker, now);
}

void pcep_pcc_synchronise(struct pcep_session *session, uint32_t srp_id, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    bool is_first = session->row->lspdb_sync == SYNC_PENDING;
    bool is_incremental = is_first && pcep_lsp_ledger_is_incremental(&session->ledger);
    uint64_t since = is_incremental ? session->remote_open.db_version : 0;

    /* The next Open has no version, so that synchronisation is a full one. */
    if (is_incremental &&
        (since < speaker->pcc.forgotten_version || since > speaker->entity->lsp_db.version)) {
        session->neighbor->has_our_lsps = false;
        pcep_session_send_error(session, NULL, PCEP_ERR_CANNOT_SYNC, now);
        pcep_session_close(session, PCEP_CLOSE_UNEXPLAINED, now);
        return;
    }
    session->neighbor->has_our_lsps = true;
    report_changes(session, since, srp_id, PCEP_LSP_SYNC, now);

    struct pcep_builder marker = pcep_build(PCEP_PCRPT);
    if (srp_id)
        pcep_put_srp(&marker, &(struct pcep_srp){.id = srp_id});
    pcep_put_lsp(&marker, 0, 0);
    put_version(&marker, session);
    pcep_put_route(&marker, PCEP_OBJ_ERO, &(struct route){0});
    pcep_session_send(session, &marker, now);
    if (is_first)
        offer_orphans(speaker, now);
}

void pcep_pcc_session_up(struct pcep_session *session, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    struct lsp_db *db = &speaker->entity->lsp_db;
    struct lsp *lsp;

    db->version = GREATER(db->version, 1);
    for (size_t at = lsp_db_position(db, own_address(speaker), 0);
         (lsp = lsp_db_at(db, at, own_address(speaker))); at++)
        if (is_delegated_to(lsp, session))
            lsp->abandoned_at = 0;

    if (session->row->lspdb_sync == SYNC_FINISHED) {
        /* Something may have changed while the Opens were on their way. */
        report_changes(session, session->local_open.db_version, 0, 0, now);
        offer_orphans(speaker, now);
    } else if (!PCEP_BOTH_CAN(&session->ledger, trigger_initial_sync)) {
        pcep_pcc_synchronise(session, 0, now);
    }
}

/* RFC 8281 section 6: what becomes of an LSP whose PCE has gone */

static const struct pcep_session *heir_of(const struct pcep_speaker *speaker, const struct lsp *lsp)
{
    const struct pcep_session *best = NULL;

    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        const struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        if (is_with_a_synchronised_pce(session) && can_control(session, lsp) &&
            PCEP_BOTH_CAN(&session->ledger, pce_initiated) &&
            (!best || session->row->peer->delegation_pref > best->row->peer->delegation_pref))
            best = session;
    }
    return best;
}

static usec_t after(usec_t moment, uint32_t seconds)
{
    return seconds == FOR_EVER ? USEC_NEVER : moment + seconds * USEC_PER_SEC;
}

/* Returns when it is next to be looked at. */
static usec_t review_orphan(struct pcep_speaker *speaker, struct lsp *lsp, usec_t now)
{
    const struct entity_settings *settings = pcep_settings(speaker);
    usec_t revocation = after(lsp->abandoned_at, settings->redelegation_timeout);
    bool is_revoked = lsp->delegated.family && revocation <= now;
    const struct pcep_session *heir =
        is_revoked || (!lsp->delegated.family && speaker->pcc.may_redelegate)
            ? heir_of(speaker, lsp)
            : NULL;

    if (heir || is_revoked) {
        lsp->delegated = heir ? heir->neighbor->address : (struct ip_address){0};
        lsp->abandoned_at = heir ? 0 : lsp->abandoned_at;
        pcep_pcc_publish(speaker, lsp, (struct pcep_pcc_cause){0}, now);
    }
    if (heir)
        return USEC_NEVER;
    return lsp->delegated.family ? revocation : after(lsp->abandoned_at, settings->state_timeout);
}

static void on_orphans_due(struct timer *timer, usec_t now)
{
    struct pcep_speaker *speaker = CONTAINER_OF(timer, struct pcep_speaker, pcc.orphans);
    const struct lsp_db *db = &speaker->entity->lsp_db;
    usec_t next = USEC_NEVER;
    struct lsp *lsp;

    for (size_t at = lsp_db_position(db, own_address(speaker), 0);
         (lsp = lsp_db_at(db, at, own_address(speaker)));) {
        usec_t due = lsp->abandoned_at ? review_orphan(speaker, lsp, now) : USEC_NEVER;
        if (due <= now) {
            log_info("LSP %s is removed: no PCE has taken it over", lsp->name);
            pcep_pcc_remove(speaker, lsp, (struct pcep_pcc_cause){0}, now);
            continue;
        }
        next = LESSER(next, due);
        at++;
    }
    speaker->pcc.may_redelegate = false;
    if (next != USEC_NEVER)
        timer_start(speaker->timers, timer, next, on_orphans_due);
}

void pcep_pcc_review_orphans(struct pcep_speaker *speaker, usec_t now)
{
    if (speaker->pcc.lsp_count)
        timer_start(speaker->timers, &speaker->pcc.orphans, now, on_orphans_due);
}

void pcep_pcc_session_ends(struct pcep_session *session, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    const struct lsp_db *db = &speaker->entity->lsp_db;
    struct lsp *lsp;

    if (!speaker->pcc.lsp_count || !PCEP_BOTH_CAN(&session->ledger, stateful))
        return;
    for (size_t at = lsp_db_position(db, own_address(speaker), 0);
         (lsp = lsp_db_at(db, at, own_address(speaker))); at++)
        if (is_delegated_to(lsp, session) && !lsp->abandoned_at)
            lsp->abandoned_at = now;
    pcep_pcc_review_orphans(speaker, now);
}

static bool is_our_own(struct lsp *lsp, void *unused)
{
    (void)unused;
    return lsp->version != 0;
}

void pcep_pcc_forget_all(struct pcep_speaker *speaker)
{
    lsp_db_remove_if(&speaker->entity->lsp_db, own_address(speaker), is_our_own, NULL);
    speaker->entity->lsp_db.version = 0;
    timer_stop(speaker->timers, &speaker->pcc.orphans);
    sorted_free(&speaker->pcc.by_name, NULL);
    sorted_free(&speaker->pcc.removals, free);
    speaker->pcc = (struct pcep_pcc){0};
    for (size_t i = 0; i < speaker->neighbors.count; i++)
        ((struct pcep_neighbor *)speaker->neighbors.items[i])->has_our_lsps = false;
}
