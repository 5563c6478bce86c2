#include "pcep/lsp_ledger.h"

#include <stdlib.h>

/* More than one message can hold. */
#define AWAITED_LIMIT 4096

/* An update or an initiation that the local side has yet to answer. */
struct awaited_answer {
    uint32_t srp_id;
    bool is_update;
};

/* By message type, then by sender. */
static const struct {
    enum counter messages[SIDES];
    enum counter items[SIDES];
} counters[] = {
    [PCEP_PCRPT] = {{COUNT_PCRPT_SENT, COUNT_PCRPT_RCVD}, {COUNT_RPT_SENT, COUNT_RPT_RCVD}},
    [PCEP_PCUPD] = {{COUNT_PCUPD_SENT, COUNT_PCUPD_RCVD}, {COUNT_UPD_SENT, COUNT_UPD_RCVD}},
    [PCEP_PCINITIATE] = {{COUNT_PCINITIATE_SENT, COUNT_PCINITIATE_RCVD},
                         {COUNT_INITIATE_SENT, COUNT_INITIATE_RCVD}},
};

static void show_capabilities(struct row *row, size_t offset,
                              const struct capabilities *capabilities)
{
    *(struct capabilities *)((char *)row + offset) = *capabilities;
    row_set_has_range(row, offset, offset + sizeof *capabilities, true);
    row_set_has(row, offset + offsetof(struct capabilities, msd),
                capabilities->sr_mpls && !capabilities->no_msd_limit);
}

void pcep_lsp_ledger_open(struct pcep_ledger *ledger, enum side sender, struct cursor objects)
{
    struct pcep_open *open = &ledger->opens[sender];
    struct session *row = ledger->row;
    struct pcep_object object;

    pcep_find_object(objects, PCEP_OBJ_OPEN, &object);
    pcep_read_open(&object, open);
    ledger->has_open[sender] = true;
    if (sender == SIDE_LOCAL) {
        if (ledger->entity->observed)
            show_capabilities(&ledger->entity->row, offsetof(struct entity, settings.capabilities),
                              &open->capabilities);
        return;
    }
    show_capabilities(&row->peer->row, offsetof(struct peer, capabilities), &open->capabilities);
    row->setup_types = open->setup_types;
    row->objectives = open->objectives;
    row->association_types = open->association_types;
    free(row->speaker_entity_id);
    row->speaker_entity_id = pcep_read_text_tlv(object.tail, PCEP_TLV_SPEAKER_ENTITY_ID);
}

static bool both_have_versions(const struct pcep_ledger *ledger)
{
    return ledger->opens[SIDE_LOCAL].has_db_version && ledger->opens[SIDE_PEER].has_db_version;
}

bool pcep_lsp_ledger_is_incremental(const struct pcep_ledger *ledger)
{
    return both_have_versions(ledger) && PCEP_BOTH_CAN(ledger, include_db_ver) &&
           PCEP_BOTH_CAN(ledger, incremental_sync);
}

void pcep_lsp_ledger_begin(struct pcep_ledger *ledger)
{
    const struct pcep_open *opens = ledger->opens;
    bool is_skipped =
        both_have_versions(ledger) && opens[SIDE_LOCAL].db_version == opens[SIDE_PEER].db_version;

    if (!PCEP_BOTH_CAN(ledger, stateful))
        return;
    ROW_GIVE(ledger->row, lspdb_sync, is_skipped ? SYNC_FINISHED : SYNC_PENDING);
    if (is_skipped && PCEP_BOTH_CAN(ledger, include_db_ver))
        ledger->row->received_db_version = opens[SIDE_PEER].db_version;
    for (size_t side = 0; side < SIDES; side++)
        pcep_lsp_ledger_set_stale(ledger, side,
                                  !is_skipped && !pcep_lsp_ledger_is_incremental(ledger));
}

static bool take_awaited(struct pcep_ledger *ledger, uint32_t srp_id, bool *is_update)
{
    struct awaited_answer *awaited = sorted_find(&ledger->awaited, sorted_compare_u32, &srp_id);

    if (!awaited)
        return false;
    *is_update = awaited->is_update;
    sorted_remove(&ledger->awaited, sorted_compare_u32, awaited, awaited);
    free(awaited);
    return true;
}

static void await_answer(struct pcep_ledger *ledger, struct awaited_answer awaited)
{
    bool unused;

    if (ledger->awaited.count == AWAITED_LIMIT)
        take_awaited(ledger, *(const uint32_t *)ledger->awaited.items[0], &unused);
    sorted_insert(&ledger->awaited, sorted_compare_u32, &awaited,
                  xmemdup(&awaited, sizeof awaited));
}

static void record_resync(struct pcep_ledger *ledger, enum side pce,
                          const struct pcep_lsp_item *item)
{
    if (item->has_srp && item->has_lsp && !item->plsp_id && item->flags & PCEP_LSP_SYNC &&
        ledger->row->lspdb_sync == SYNC_FINISHED && PCEP_BOTH_CAN(ledger, trigger_resync)) {
        ROW_GIVE(ledger->row, lspdb_sync, SYNC_ONGOING);
        ledger->has_missed_reports = false;
        pcep_lsp_ledger_set_stale(ledger, pce == SIDE_LOCAL ? SIDE_PEER : SIDE_LOCAL, true);
    }
}

static void record_items(struct pcep_ledger *ledger, enum side sender,
                         const struct pcep_message *message, struct buffer *faults)
{
    struct cursor objects = message->objects;
    struct pcep_lsp_item item;
    bool unused;

    session_count(ledger->row, counters[message->type].messages[sender], 1);
    if (sender == SIDE_PEER)
        ledger->last_stateful_message = message->type;
    while (pcep_next_lsp_item(&objects, &item)) {
        session_count(ledger->row, counters[message->type].items[sender], item.has_lsp);
        if (message->type == PCEP_PCRPT)
            pcep_lsp_ledger_take_report(ledger, sender, &item, faults);
        if (message->type == PCEP_PCUPD)
            record_resync(ledger, sender, &item);
        if (item.has_srp && message->type == PCEP_PCRPT && sender == SIDE_LOCAL)
            take_awaited(ledger, item.srp.id, &unused);
        else if (item.has_srp && message->type != PCEP_PCRPT && sender == SIDE_PEER)
            await_answer(ledger, (struct awaited_answer){item.srp.id, message->type == PCEP_PCUPD});
    }
}

static void count_refusal(struct pcep_ledger *ledger, bool is_update, unsigned code)
{
    session_count(ledger->row,
                  is_update ? COUNT_UPD_RCVD_ERROR_SENT : COUNT_INITIATE_RCVD_ERROR_SENT, 1);
    session_count(ledger->row, COUNT_UPD_RCVD_UNKNOWN,
                  is_update && code == PCEP_ERR_UNKNOWN_PLSP_ID);
    session_count(ledger->row, COUNT_UPD_RCVD_UNDELEGATED,
                  is_update && code == PCEP_ERR_NOT_DELEGATED);
}

static bool is_about_an_lsp(unsigned code)
{
    unsigned type = PCEP_CODE_TYPE(code);

    return (code >= PCEP_ERR_LSP_MISSING && code <= PCEP_ERR_DB_VERSION_MISSING) ||
           type == PCEP_CODE_TYPE(PCEP_ERR_NOT_DELEGATED) ||
           type == PCEP_CODE_TYPE(PCEP_ERR_CANNOT_SYNC) ||
           type == PCEP_CODE_TYPE(PCEP_ERR_UNKNOWN_ASSOCIATION);
}

/* A PCErr without an SRP that we know is taken to be about the peer's last stateful message. */
static void record_own_errors(struct pcep_ledger *ledger, struct cursor message)
{
    struct cursor objects = message;
    struct pcep_object error;
    bool any_known = false;
    bool is_update;

    for (uint32_t id; pcep_next_refused_srp(&objects, message, &id, &error);) {
        if (take_awaited(ledger, id, &is_update)) {
            count_refusal(ledger, is_update, pcep_read_code(&error));
            any_known = true;
        }
    }
    pcep_find_object(message, PCEP_OBJ_ERROR, &error);

    unsigned code = pcep_read_code(&error);
    if (any_known || !ledger->last_stateful_message || !is_about_an_lsp(code) ||
        pcep_has_object(message, PCEP_OBJ_RP))
        return;
    if (ledger->last_stateful_message == PCEP_PCRPT)
        session_count(ledger->row, COUNT_RPT_RCVD_ERROR_SENT, 1);
    else
        count_refusal(ledger, ledger->last_stateful_message == PCEP_PCUPD, code);
}

/* RFC 8232 section 6.2: what a PCC cannot resynchronise stays as it was. */
static void record_failed_resync(struct pcep_ledger *ledger, enum side sender,
                                 struct cursor message)
{
    struct pcep_object error;

    pcep_find_object(message, PCEP_OBJ_ERROR, &error);
    if (pcep_read_code(&error) != PCEP_ERR_CANNOT_SYNC || !ledger->was_synchronised)
        return;
    ledger->row->lspdb_sync = SYNC_FINISHED;
    pcep_lsp_ledger_set_stale(ledger, sender, false);
}

void pcep_lsp_ledger_record(struct pcep_ledger *ledger, enum side sender,
                            const struct pcep_message *message, struct buffer *faults)
{
    ledger->was_synchronised |= ledger->row->lspdb_sync == SYNC_FINISHED;
    if (message->type != PCEP_PCERR) {
        record_items(ledger, sender, message, faults);
        return;
    }
    record_failed_resync(ledger, sender, message->objects);
    if (sender == SIDE_LOCAL)
        record_own_errors(ledger, message->objects);
}

/* An observed PCC that still has a PCE goes on reporting to that one. */
void pcep_lsp_ledger_close(struct pcep_ledger *ledger)
{
    if (ledger->row->status.state != SESSION_UP)
        return;
    pcep_lsp_ledger_set_stale(ledger, SIDE_PEER, true);
    if (ledger->entity->sessions.count == 1)
        pcep_lsp_ledger_set_stale(ledger, SIDE_LOCAL, true);
}
