/* What a report does to the LSP database. */
#include <stdlib.h>

#include "pcep/answer.h"
#include "pcep/lsp_ledger.h"

/* Our own PCC's LSPs are where its reports come from; an observed one's are known only by them. */
static const struct ip_address *reporter_of(const struct pcep_ledger *ledger, enum side side)
{
    if (side == SIDE_PEER)
        return &ledger->row->status.row.address;
    return ledger->entity->observed ? &ledger->entity->settings.address : NULL;
}

/* Our PCC may share its address with the peer. An observed one may have SR LSPs for other PCEs. */
static bool is_for_session_to_report(const struct pcep_ledger *ledger, enum side pcc,
                                     const struct lsp *lsp)
{
    if (pcc == SIDE_PEER)
        return !lsp->version;
    return lsp->setup_type != SETUP_SR || PCEP_BOTH_CAN(ledger, sr_mpls) ||
           !ledger->has_open[SIDE_PEER] || ledger->entity->sessions.count == 1;
}

void pcep_lsp_ledger_set_stale(struct pcep_ledger *ledger, enum side pcc, bool stale)
{
    const struct ip_address *address = reporter_of(ledger, pcc);
    const struct lsp_db *db = &ledger->entity->lsp_db;
    struct lsp *lsp;

    for (size_t at = address ? lsp_db_position(db, address, 0) : 0;
         address && (lsp = lsp_db_at(db, at, address)); at++)
        if (is_for_session_to_report(ledger, pcc, lsp))
            lsp->is_stale = stale;
}

static void tell(struct pcep_ledger *ledger, struct lsp *lsp, bool is_removed)
{
    if (ledger->lsp_changed)
        ledger->lsp_changed(ledger, lsp, is_removed);
}

static bool goes_if_stale(struct lsp *lsp, void *ledger)
{
    if (lsp->is_stale)
        tell(ledger, lsp, true);
    return lsp->is_stale;
}

static void remove_lsp(struct pcep_ledger *ledger, struct lsp *lsp)
{
    tell(ledger, lsp, true);
    lsp_db_remove(&ledger->entity->lsp_db, lsp);
}

/* An LSP id of 0 stands for every instance (RFC 8231 section 7.3.1). */
static void take_removal(struct pcep_ledger *ledger, const struct lsp_key *key)
{
    struct lsp_db *db = &ledger->entity->lsp_db;
    struct lsp *lsp = lsp_db_find(db, key);

    if (lsp && key->lsp_id)
        remove_lsp(ledger, lsp);
    while (!key->lsp_id && (lsp = lsp_db_newest(db, &key->pcc, key->plsp_id)))
        remove_lsp(ledger, lsp);
}

/* Only an LSP's first report need have its name. An instance takes the place of "none yet". */
static struct lsp *add_instance(struct pcep_ledger *ledger, const struct lsp_key *key)
{
    struct lsp_db *db = &ledger->entity->lsp_db;
    struct lsp *sibling = lsp_db_newest(db, &key->pcc, key->plsp_id);
    struct lsp *lsp = lsp_db_add(db, key);

    if (!sibling)
        return lsp;
    lsp_inherit(lsp, sibling);
    if (!sibling->key.lsp_id)
        remove_lsp(ledger, sibling);
    return lsp;
}

static void read_attributes(const struct pcep_lsp_item *item, struct lsp *lsp)
{
    char *name = pcep_read_text_tlv(item->tlvs, PCEP_TLV_SYMBOLIC_NAME);
    unsigned state = item->flags >> PCEP_LSP_STATE_SHIFT & PCEP_LSP_STATE_MASK;
    struct cursor tlvs = item->tlvs;
    uint32_t error;

    if (name) {
        free(lsp->name);
        lsp->name = name;
    }
    if (pcep_next_tlv_word(&tlvs, PCEP_TLV_LSP_ERROR, &error))
        lsp->last_error = (uint8_t)LESSER(error, UINT8_MAX);
    if (item->srp.id && item->srp.id <= PCEP_LAST_SRP_ID)
        lsp->srp_id = item->srp.id;
    pcep_read_identifiers(item->tlvs, lsp);
    lsp->state = (uint8_t)(state <= LSP_GOING_UP ? state : LSP_DOWN);
    lsp->admin_up = item->flags & PCEP_LSP_ADMIN_UP;
    lsp->setup_type = item->srp.setup_type;
    pcep_read_lsp_route(item->objects, lsp);

    /* Routers repeat only some of the constraints that a PCE gave them. */
    if (lsp->constraints_length && (item->flags & PCEP_LSP_CREATE || item->srp.id))
        pcep_amend_lsp_constraints(item->objects,
                                   cursor_over(lsp->constraints, lsp->constraints_length), lsp);
    else
        pcep_read_lsp_constraints(item->objects, lsp);
}

/* What an instance was to be before its report, and what it was. */
struct wishes {
    bool was_delegated; /* false for a new one, too */
    float bandwidth;    /* of a new one, that of the one before it */
    float signalled_bandwidth;
    struct buffer others; /* only of one that was delegated */
};

/* In one form, however they were written. The caller frees them. */
static struct buffer other_wishes_of(const struct lsp *lsp)
{
    struct path_request request = path_no_constraints();
    struct pcep_builder builder = pcep_build(PCEP_PCRPT);

    pcep_read_constraints(cursor_over(lsp->constraints, lsp->constraints_length), &request);
    request.bandwidth = 0;
    pcep_put_constraints(&builder, &request);
    pcep_build_finish(&builder);
    path_constraints_free(&request);
    return builder.bytes;
}

static struct wishes wishes_of(const struct lsp *lsp, bool is_new)
{
    if (is_new || !lsp->delegated.family || lsp->is_stale)
        return (struct wishes){.bandwidth = lsp->bandwidth};
    return (struct wishes){true, lsp->bandwidth, lsp->signalled_bandwidth, other_wishes_of(lsp)};
}

static bool has_other_wishes(const struct lsp *lsp, const struct buffer *before)
{
    struct buffer now = other_wishes_of(lsp);
    bool differs = now.length != before->length || memcmp(now.data, before->data, now.length) != 0;

    buffer_free(&now);
    return differs;
}

/*
 * A PCC does not change a delegated LSP itself: it reports what it wants, and waits. A report that
 * lacks BANDWIDTH or LSPA may only be leaving things out. Each bandwidth is asked for once, since a
 * router may round it.
 */
static void read_wishes(const struct pcep_lsp_item *item, struct lsp *lsp,
                        const struct wishes *before)
{
    bool is_own_wish = lsp->delegated.family && (!item->srp.id || item->flags & PCEP_LSP_SYNC) &&
                       pcep_has_intended_bandwidth(item->objects);

    if (!pcep_read_signalled_bandwidth(item->objects, lsp) && is_own_wish && before->was_delegated)
        lsp->signalled_bandwidth = before->signalled_bandwidth;
    if (!is_own_wish)
        return;
    if (lsp->bandwidth != before->bandwidth) {
        lsp->was_offered_bandwidth = false;
        lsp->asks_for_change = true;
    }
    if (lsp->bandwidth != lsp->signalled_bandwidth && !lsp->was_offered_bandwidth)
        lsp->asks_for_change = lsp->was_offered_bandwidth = true;
    if (before->was_delegated && pcep_has_object(item->objects, PCEP_OBJ_LSPA) &&
        has_other_wishes(lsp, &before->others))
        lsp->asks_for_change = lsp->awaits_update = true;
}

/* A PCC tells each of its PCEs whether the LSP is delegated to that one. */
static enum pcep_error read_control(const struct pcep_ledger *ledger, enum side sender,
                                    const struct pcep_lsp_item *item, struct lsp *lsp)
{
    const struct ip_address *peer = &ledger->row->status.row.address;
    bool may_delegate = PCEP_BOTH_CAN(ledger, active) || !ledger->has_open[SIDE_LOCAL] ||
                        !ledger->has_open[SIDE_PEER];
    bool was_ours = ip_address_compare(&lsp->delegated, peer) == 0;
    bool delegates = item->flags & PCEP_LSP_DELEGATE;
    bool is_initiated = item->flags & PCEP_LSP_CREATE;

    if (delegates && may_delegate)
        lsp->delegated = *peer;
    else if (was_ours)
        lsp->delegated = (struct ip_address){0};
    if (!is_initiated && lsp->is_stale)
        lsp->initiated = (struct ip_address){0};
    if (!was_ours || lsp->is_stale)
        lsp->was_offered_path = lsp->was_offered_bandwidth = false;
    if (is_initiated && !lsp->initiated.family && (sender == SIDE_PEER || delegates))
        lsp->initiated = *peer;
    if (delegates && !may_delegate)
        return PCEP_ERR_NOT_DELEGATED;
    return was_ours && !delegates && is_initiated && !(item->flags & PCEP_LSP_SYNC) &&
                   !lsp->is_stale
               ? PCEP_ERR_CANNOT_REVOKE
               : PCEP_NO_ERROR;
}

static enum pcep_error take_state(struct pcep_ledger *ledger, enum side sender,
                                  const struct pcep_lsp_item *item, const struct ip_address *pcc)
{
    struct lsp_db *db = &ledger->entity->lsp_db;
    struct lsp named = {.key = {*pcc, 0, item->plsp_id}};
    bool has_identifiers = pcep_read_identifiers(item->tlvs, &named);
    struct lsp *lsp =
        has_identifiers ? lsp_db_find(db, &named.key) : lsp_db_newest(db, pcc, item->plsp_id);

    if (item->flags & PCEP_LSP_REMOVE) {
        take_removal(ledger, &named.key);
        return PCEP_NO_ERROR;
    }
    if (db->bytes > PCEP_LSP_DB_BYTE_LIMIT)
        return PCEP_ERR_CANNOT_PROCESS_REPORT;

    bool is_new = !lsp;
    lsp = is_new ? add_instance(ledger, &named.key) : lsp;

    struct wishes before = wishes_of(lsp, is_new);
    enum pcep_error fault = read_control(ledger, sender, item, lsp);
    read_attributes(item, lsp);
    read_wishes(item, lsp, &before);
    buffer_free(&before.others);
    if (item->flags & PCEP_LSP_SYNC)
        lsp_clear_associations(lsp);
    if (!pcep_read_associations(item->objects, lsp) && !fault)
        fault = PCEP_ERR_UNKNOWN_ASSOCIATION;
    lsp->is_stale = false;
    lsp_db_weigh(db, lsp);
    tell(ledger, lsp, false);
    return fault;
}

/* RFC 8232 section 3.2. Each of these ends the session. */
static enum pcep_error take_version(struct pcep_ledger *ledger, enum side sender,
                                    const struct pcep_lsp_item *item)
{
    uint64_t version;

    if (!PCEP_BOTH_CAN(ledger, include_db_ver))
        return PCEP_NO_ERROR;
    if (!pcep_find_db_version(item->tlvs, &version))
        return PCEP_ERR_DB_VERSION_MISSING;
    if (!version || version == UINT64_MAX)
        return PCEP_ERR_INVALID_DB_VERSION;
    if (ledger->row->lspdb_sync == SYNC_PENDING && item->plsp_id && !(item->flags & PCEP_LSP_SYNC))
        return PCEP_ERR_DB_VERSION_MISMATCH;
    if (sender == SIDE_PEER)
        ledger->row->received_db_version = version;
    else if (ledger->entity->observed)
        ledger->entity->lsp_db.version = version;
    return PCEP_NO_ERROR;
}

/*
 * A PCC that could skip the synchronisation may do it all the same (RFC 8232 section 3.2). Later
 * on, a SYNC flag starts nothing, for no marker need follow.
 */
static void follow_sync(struct pcep_ledger *ledger, enum side sender, unsigned flags,
                        bool is_marker)
{
    bool is_finished = ledger->row->lspdb_sync == SYNC_FINISHED;

    if (is_marker) {
        ROW_GIVE(ledger->row, lspdb_sync, SYNC_FINISHED);
    } else if (flags & PCEP_LSP_SYNC && !(is_finished && ledger->has_seen_report)) {
        if (is_finished && !pcep_lsp_ledger_is_incremental(ledger))
            pcep_lsp_ledger_set_stale(ledger, sender, true);
        ROW_GIVE(ledger->row, lspdb_sync, SYNC_ONGOING);
    }
    ledger->has_seen_report = true;
}

static enum pcep_error take_sound_report(struct pcep_ledger *ledger, enum side sender,
                                         const struct pcep_lsp_item *item)
{
    const struct ip_address *pcc = reporter_of(ledger, sender);
    bool is_marker = !item->plsp_id && !(item->flags & PCEP_LSP_SYNC);

    follow_sync(ledger, sender, item->flags, is_marker);
    if (pcc && is_marker && !ledger->has_missed_reports)
        lsp_db_remove_if(&ledger->entity->lsp_db, pcc, goes_if_stale, ledger);
    return pcc && item->plsp_id ? take_state(ledger, sender, item, pcc) : PCEP_NO_ERROR;
}

void pcep_lsp_ledger_take_report(struct pcep_ledger *ledger, enum side sender,
                                 const struct pcep_lsp_item *item, struct buffer *faults)
{
    struct pcep_report_fault fault = {PCEP_ERR_LSP_MISSING, .plsp_id = item->plsp_id};

    if (ledger->has_failed_sync || (sender == SIDE_PEER && !ledger->takes_reports))
        return;
    if (item->has_lsp && (fault.code = take_version(ledger, sender, item)))
        fault.is_fatal = true;
    else if (item->has_lsp)
        fault.code = take_sound_report(ledger, sender, item);
    fault.is_fatal |= fault.code == PCEP_ERR_CANNOT_PROCESS_REPORT;
    ledger->has_failed_sync = fault.is_fatal && faults;
    if (fault.code && faults)
        buffer_append(faults, &fault, sizeof fault);
}
