/* What our PCC tells its PCEs of its LSPs: each change, and the synchronisations. */
#include <stdlib.h>

#include "pcep/pcc.h"
#include "pcep/route_object.h"

/* How many removals are remembered for an incremental synchronisation. */
#define REMOVAL_LIMIT 1024

/* A configured name has no bound, and a message has. */
#define NAME_LIMIT 1024

struct removal {
    struct lsp_key key; /* with the LSP id 0 and no addresses for all instances */
    struct ip_address source;
    struct ip_address destination;
    struct ip_address extended_tunnel_id;
    uint16_t tunnel_id;
    uint8_t setup_type;
    uint64_t version;
};

struct report {
    const struct lsp *lsp;
    const struct lsp *before; /* may be NULL */
    uint32_t srp_id;
    bool answers_deletion;
    unsigned flags;
};

/* A synchronisation is written in one go, so it is over once it has begun. */
bool pcep_pcc_reports_to(const struct pcep_session *session)
{
    return session && pcep_is_pcc_towards(session->neighbor) &&
           PCEP_BOTH_CAN(&session->ledger, stateful) && session->row->lspdb_sync != SYNC_PENDING;
}

static bool knows_setup_type(const struct pcep_session *session, const struct lsp *lsp)
{
    return lsp->setup_type == SETUP_RSVP || PCEP_BOTH_CAN(&session->ledger, sr_mpls);
}

bool pcep_pcc_shows(const struct pcep_session *session, const struct pcep_own *own)
{
    return own->is_signalled || knows_setup_type(session, pcep_own_first(own));
}

bool pcep_pcc_can_control(const struct pcep_session *session, const struct pcep_own *own)
{
    return PCEP_BOTH_CAN(&session->ledger, active) && pcep_pcc_shows(session, own);
}

static bool is_with(const struct pcep_session *session, const struct ip_address *pce)
{
    return ip_address_compare(pce, &session->neighbor->address) == 0;
}

bool pcep_pcc_is_delegated_to(const struct pcep_session *session, const struct pcep_own *own)
{
    return is_with(session, &own->delegated) && pcep_pcc_can_control(session, own);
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
    bool is_theirs = is_with(session, &lsp->delegated) && PCEP_BOTH_CAN(&session->ledger, active);

    return (unsigned)lsp->state << PCEP_LSP_STATE_SHIFT | (lsp->admin_up ? PCEP_LSP_ADMIN_UP : 0) |
           (lsp->initiated.family ? PCEP_LSP_CREATE : 0) | (is_theirs ? PCEP_LSP_DELEGATE : 0);
}

static void put_tlvs(struct pcep_builder *builder, const struct lsp *lsp)
{
    pcep_put_identifiers(builder, lsp);
    if (lsp->name && *lsp->name)
        pcep_put_tlv(builder, PCEP_TLV_SYMBOLIC_NAME, lsp->name, strnlen(lsp->name, NAME_LIMIT));
    if (lsp->error)
        pcep_put_tlv_word(builder, PCEP_TLV_LSP_ERROR, lsp->error);
    if (lsp->rsvp_error.code)
        pcep_put_rsvp_error(builder, &lsp->rsvp_error);
}

/* RFC 8231 section 6.1: it is the RRO that parts the actual attributes from the intended ones. */
static void put_path(struct pcep_builder *builder, const struct lsp *lsp)
{
    pcep_put_route(builder, PCEP_OBJ_ERO, &lsp->route);
    if (lsp->recorded.count) {
        pcep_put_existing_bandwidth(builder, lsp->signalled_bandwidth);
        pcep_put_recorded_route(builder, &lsp->recorded);
    }
    pcep_put_objects(builder, cursor_over(lsp->constraints, lsp->constraints_length));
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
    put_tlvs(&builder, lsp);
    put_version(&builder, session);
    put_associations(&builder, report);
    put_path(&builder, lsp);
    pcep_session_send(session, &builder, now);
}

static void tell_all(struct pcep_speaker *speaker, const struct lsp *lsp,
                     struct pcep_pcc_cause cause, unsigned flags, usec_t now)
{
    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        bool has_asked = session == cause.asker;

        if (pcep_pcc_reports_to(session))
            send_report(session,
                        &(struct report){lsp, cause.before, has_asked ? cause.srp_id : 0,
                                         has_asked && cause.is_deletion, flags},
                        now);
    }
}

static void note_srp_id(struct lsp *lsp, uint32_t srp_id)
{
    if (srp_id && srp_id <= PCEP_LAST_SRP_ID)
        lsp->srp_id = srp_id;
}

void pcep_pcc_report_again(struct pcep_session *session, struct pcep_own *own, uint32_t plsp_id,
                           uint32_t srp_id, usec_t now)
{
    struct lsp unknown = {.key.plsp_id = plsp_id};

    if (!own) {
        send_report(session, &(struct report){&unknown, .srp_id = srp_id, .flags = PCEP_LSP_REMOVE},
                    now);
        return;
    }
    for (struct lsp *lsp = pcep_own_first(own); lsp; lsp = pcep_own_next(own, lsp)) {
        note_srp_id(lsp, srp_id);
        send_report(session, &(struct report){lsp, .srp_id = srp_id}, now);
    }
}

void pcep_pcc_report_unacceptable(struct pcep_session *session, const struct pcep_own *own,
                                  uint32_t srp_id, usec_t now)
{
    struct lsp *newest = pcep_own_newest(own);

    note_srp_id(newest, srp_id);
    newest->last_error = LSP_ERROR_UNACCEPTABLE;

    struct lsp shown = *newest;
    shown.error = LSP_ERROR_UNACCEPTABLE;
    shown.rsvp_error = (struct rsvp_error){0};
    send_report(session, &(struct report){&shown, .srp_id = srp_id}, now);
}

void pcep_pcc_publish(struct pcep_speaker *speaker, struct lsp *instance,
                      struct pcep_pcc_cause cause, usec_t now)
{
    instance->version = ++speaker->entity->lsp_db.version;
    note_srp_id(instance, cause.srp_id);
    lsp_db_weigh(&speaker->entity->lsp_db, instance);
    tell_all(speaker, instance, cause, 0, now);
}

static void remember_removal(struct pcep_speaker *speaker, const struct lsp *lsp)
{
    struct removal removal = {.key = lsp->key,
                              .setup_type = lsp->setup_type,
                              .version = ++speaker->entity->lsp_db.version};
    struct pcep_pcc *pcc = &speaker->pcc;

    if (lsp->key.lsp_id) {
        removal.source = lsp->source;
        removal.destination = lsp->destination;
        removal.extended_tunnel_id = lsp->extended_tunnel_id;
        removal.tunnel_id = lsp->tunnel_id;
    }
    if (pcc->removals.count == REMOVAL_LIMIT) {
        struct removal *oldest = pcc->removals.items[0];
        pcc->forgotten_version = oldest->version;
        memmove(pcc->removals.items, pcc->removals.items + 1,
                --pcc->removals.count * sizeof(void *));
        free(oldest);
    }
    sorted_append(&pcc->removals, xmemdup(&removal, sizeof removal));
}

/* It shares what it points to with the instance. */
static struct lsp as_gone(const struct lsp *instance)
{
    struct lsp gone = *instance;

    gone.state = LSP_DOWN;
    gone.recorded = (struct route){0};
    gone.error = 0;
    gone.rsvp_error = (struct rsvp_error){0};
    return gone;
}

void pcep_pcc_remove_instance(struct pcep_speaker *speaker, struct lsp *instance, usec_t now)
{
    struct lsp gone = as_gone(instance);

    remember_removal(speaker, &gone);
    tell_all(speaker, &gone, (struct pcep_pcc_cause){0}, PCEP_LSP_REMOVE, now);
    lsp_db_remove(&speaker->entity->lsp_db, instance);
}

/* Identifiers that are all zero stand for every instance (RFC 8231 section 7.3). */
void pcep_pcc_remove(struct pcep_own *own, struct pcep_pcc_cause cause, usec_t now)
{
    const struct lsp *newest = pcep_own_newest(own);

    if (newest) {
        struct lsp gone = as_gone(newest);
        if (own->is_signalled) {
            gone.source = gone.destination = gone.extended_tunnel_id = (struct ip_address){0};
            gone.key.lsp_id = gone.tunnel_id = 0;
        }
        remember_removal(own->speaker, &gone);
        tell_all(own->speaker, &gone, cause, PCEP_LSP_REMOVE, now);
    }
    pcep_own_free(own);
}

/* Where other instances stay, a report without the D flag would revoke their delegation. */
static void report_removal(struct pcep_session *session, const struct removal *removal,
                           uint32_t srp_id, unsigned flags, usec_t now)
{
    const struct pcep_own *own =
        removal->key.lsp_id ? pcep_own_by_id(session->speaker, removal->key.plsp_id) : NULL;
    struct lsp gone = {.key = removal->key,
                       .source = removal->source,
                       .destination = removal->destination,
                       .extended_tunnel_id = removal->extended_tunnel_id,
                       .tunnel_id = removal->tunnel_id,
                       .setup_type = removal->setup_type};

    if (own) {
        gone.delegated = own->delegated;
        gone.initiated = own->initiated;
    }
    send_report(session,
                &(struct report){&gone, .srp_id = srp_id, .flags = flags | PCEP_LSP_REMOVE}, now);
}

static void report_changes(struct pcep_session *session, uint64_t since, uint32_t srp_id,
                           unsigned flags, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    const struct ip_address *own = &pcep_settings(speaker)->address;
    const struct lsp_db *db = &speaker->entity->lsp_db;
    struct lsp *lsp;

    for (size_t i = 0; since && i < speaker->pcc.removals.count; i++) {
        const struct removal *removal = speaker->pcc.removals.items[i];
        if (removal->version > since)
            report_removal(session, removal, srp_id, flags, now);
    }
    for (size_t at = lsp_db_position(db, own, 0); (lsp = lsp_db_at(db, at, own)); at++) {
        if (lsp->version <= since)
            continue;
        note_srp_id(lsp, knows_setup_type(session, lsp) ? srp_id : 0);
        send_report(session, &(struct report){lsp, .srp_id = srp_id, .flags = flags}, now);
    }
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
        pcep_pcc_offer(session, now);
}

void pcep_pcc_begin_reports(struct pcep_session *session, usec_t now)
{
    struct lsp_db *db = &session->speaker->entity->lsp_db;

    db->version = GREATER(db->version, 1);
    if (session->row->lspdb_sync == SYNC_FINISHED) {
        /* Something may have changed while the Opens were on their way. */
        report_changes(session, session->local_open.db_version, 0, 0, now);
        pcep_pcc_offer(session, now);
    } else if (!PCEP_BOTH_CAN(&session->ledger, trigger_initial_sync)) {
        pcep_pcc_synchronise(session, 0, now);
    }
}
