/* What our PCC does about a PCUpd or a PCInitiate. */
#include <stdlib.h>

#include "pcep/route_object.h"
#include "pcep/stateful.h"

#define OWN_LSP_LIMIT 16384

/* RFC 3032: it never stands in a label stack. */
#define IMPLICIT_NULL 3

struct order {
    struct pcep_session *session;
    struct pcep_speaker *speaker;
    struct lsp_db *db;
    const struct ip_address *own;
    struct pcep_lsp_item item;
    usec_t now;
};

static struct lsp *named_lsp(const struct order *order)
{
    return lsp_db_newest(order->db, order->own, order->item.plsp_id);
}

static bool is_askers(const struct order *order, const struct lsp *lsp)
{
    return ip_address_compare(&lsp->delegated, &order->session->neighbor->address) == 0;
}

/* RFC 8664 section 5.2.1. We know no SRGB and resolve no NAI, so a segment must be a label. */
static enum pcep_error hop_fault(const struct hop *hop, bool segment_routing)
{
    if ((hop->kind == HOP_LABEL || hop->kind == HOP_SEGMENT) != segment_routing)
        return PCEP_ERR_MIXED_ERO;
    if (hop->kind == HOP_LABEL && hop->number == IMPLICIT_NULL)
        return PCEP_ERR_BAD_LABEL;
    return hop->kind == HOP_SEGMENT || hop->kind == HOP_OTHER ? PCEP_CODE(4, 4) : PCEP_NO_ERROR;
}

static enum pcep_error path_fault(const struct order *order)
{
    unsigned setup_type = order->item.srp.setup_type;
    enum pcep_error fault = PCEP_NO_ERROR;
    struct pcep_object ero;

    if (setup_type != SETUP_RSVP &&
        (setup_type != SETUP_SR || !PCEP_BOTH_CAN(&order->session->ledger, sr_mpls)))
        return PCEP_CODE(21, 1);
    if (!pcep_find_object(order->item.objects, PCEP_OBJ_ERO, &ero))
        return PCEP_ERR_ERO_MISSING;

    struct route route = pcep_read_route(ero.tail);
    for (size_t i = 0; i < route.count && !fault; i++)
        fault = hop_fault(&route.hops[i], setup_type == SETUP_SR);
    if (route.count == PCEP_ROUTE_LIMIT)
        fault = PCEP_CODE(4, 4);
    route_free(&route);
    return fault;
}

static void take_path(const struct order *order, struct lsp *lsp)
{
    lsp->setup_type = order->item.srp.setup_type;
    lsp->admin_up = order->item.flags & PCEP_LSP_ADMIN_UP;
    pcep_read_lsp_route(order->item.objects, lsp);
    pcep_read_lsp_constraints(order->item.objects, lsp);
    pcep_read_associations(order->item.objects, lsp);
}

static void publish(const struct order *order, struct lsp *lsp)
{
    pcep_pcc_publish(order->speaker, lsp, order->session, order->item.srp.id, order->now);
}

/* RFC 8232 sections 5 and 6. */
static enum pcep_error resynchronise(const struct order *order)
{
    struct pcep_session *session = order->session;
    const struct pcep_lsp_item *item = &order->item;
    const struct lsp *lsp = named_lsp(order);
    bool is_first = session->row->lspdb_sync == SYNC_PENDING;

    if (is_first ? item->plsp_id != 0 : !PCEP_BOTH_CAN(&session->ledger, trigger_resync))
        return PCEP_ERR_SYNC_NOT_ADVERTISED;
    if (!item->plsp_id)
        pcep_pcc_synchronise(session, item->srp.id, order->now);
    else
        pcep_pcc_send_report(session, lsp ? lsp : &(struct lsp){.key.plsp_id = item->plsp_id},
                             item->srp.id, lsp ? 0 : PCEP_LSP_REMOVE, order->now);
    return PCEP_NO_ERROR;
}

static enum pcep_error update(const struct order *order)
{
    struct lsp *lsp = named_lsp(order);
    enum pcep_error fault = path_fault(order);

    if (order->item.flags & PCEP_LSP_SYNC)
        return resynchronise(order);
    if (!lsp)
        return PCEP_ERR_UNKNOWN_PLSP_ID;
    if (!is_askers(order, lsp) || order->session->row->lspdb_sync != SYNC_FINISHED)
        return PCEP_ERR_NOT_DELEGATED;
    if (!(order->item.flags & PCEP_LSP_DELEGATE)) {
        lsp->delegated = (struct ip_address){0};
        lsp->abandoned_at = order->now;
        pcep_pcc_review_orphans(order->speaker, order->now);
    } else if (fault) {
        return fault;
    } else {
        take_path(order, lsp);
    }
    publish(order, lsp);
    return PCEP_NO_ERROR;
}

/* A PLSP-ID of 0 stands for all that are delegated to the PCE that asks. */
static enum pcep_error delete_lsps(const struct order *order)
{
    struct lsp *lsp = named_lsp(order);

    if (order->item.plsp_id && (!lsp || !is_askers(order, lsp)))
        return lsp ? PCEP_ERR_NOT_DELEGATED : PCEP_ERR_UNKNOWN_PLSP_ID;
    if (lsp)
        pcep_pcc_remove(order->speaker, lsp, order->session, order->item.srp.id, order->now);
    for (size_t at = lsp_db_position(order->db, order->own, 0);
         !order->item.plsp_id && (lsp = lsp_db_at(order->db, at, order->own));) {
        if (is_askers(order, lsp))
            pcep_pcc_remove(order->speaker, lsp, order->session, order->item.srp.id, order->now);
        else
            at++;
    }
    return PCEP_NO_ERROR;
}

static enum pcep_error take_over(const struct order *order)
{
    struct lsp *lsp = named_lsp(order);

    if (!lsp || lsp->delegated.family)
        return PCEP_ERR_NONZERO_PLSP_ID;
    lsp->delegated = order->session->neighbor->address;
    lsp->abandoned_at = 0;
    publish(order, lsp);
    return PCEP_NO_ERROR;
}

static bool is_name_taken(const struct order *order, const char *name)
{
    const struct lsp *lsp;

    for (size_t at = lsp_db_position(order->db, order->own, 0);
         (lsp = lsp_db_at(order->db, at, order->own)); at++)
        if (lsp->name && strcmp(lsp->name, name) == 0)
            return true;
    return false;
}

static struct lsp *add_lsp(const struct order *order)
{
    struct pcep_pcc *pcc = &order->speaker->pcc;

    do
        pcc->last_plsp_id = pcc->last_plsp_id % PCEP_LAST_PLSP_ID + 1;
    while (lsp_db_newest(order->db, order->own, pcc->last_plsp_id));
    pcc->lsp_count++;
    return lsp_db_add(order->db, &(struct lsp_key){*order->own, 0, pcc->last_plsp_id});
}

/* Without END-POINTS, the LSP goes from here to the end of its route. */
static void take_ends(const struct order *order, struct lsp *lsp)
{
    struct cursor objects = order->item.objects;
    struct pcep_object object;

    while (pcep_next_object(&objects, &object) &&
           !pcep_read_end_points(&object, &lsp->source, &lsp->destination))
        continue;
    if (!lsp->destination.family && lsp->route.count)
        lsp->destination = lsp->route.hops[lsp->route.count - 1].address;
    if ((!lsp->source.family || ip_address_is_wildcard(&lsp->source)) &&
        order->session->local_address.family == lsp->destination.family)
        lsp->source = order->session->local_address;
    if (!lsp->source.family)
        lsp->source.family = lsp->destination.family;
    lsp->extended_tunnel_id = lsp->source;
    lsp->tunnel_id = (uint16_t)lsp->key.plsp_id;
}

static enum pcep_error create(const struct order *order)
{
    char *name = pcep_read_text_tlv(order->item.tlvs, PCEP_TLV_SYMBOLIC_NAME);
    enum pcep_error fault = !name                                            ? PCEP_ERR_NAME_MISSING
                            : is_name_taken(order, name)                     ? PCEP_ERR_NAME_IN_USE
                            : order->speaker->pcc.lsp_count == OWN_LSP_LIMIT ? PCEP_ERR_LSP_LIMIT
                                                                             : path_fault(order);

    if (fault) {
        free(name);
        return fault;
    }

    struct lsp *lsp = add_lsp(order);
    lsp->name = name;
    lsp->delegated = lsp->initiated = order->session->neighbor->address;
    take_path(order, lsp);
    take_ends(order, lsp);
    publish(order, lsp);
    return PCEP_NO_ERROR;
}

static enum pcep_error initiate(const struct order *order)
{
    if (order->session->row->lspdb_sync != SYNC_FINISHED)
        return PCEP_ERR_UNACCEPTABLE_INSTANTIATION;
    if (order->item.srp.removes)
        return delete_lsps(order);
    return order->item.plsp_id ? take_over(order) : create(order);
}

static void refuse(const struct order *order, enum pcep_error code)
{
    struct pcep_builder builder = pcep_build(PCEP_PCERR);

    if (order->item.has_srp)
        pcep_put_srp(&builder, &order->item.srp);
    pcep_put_code(&builder, PCEP_OBJ_ERROR, code);
    if (code == PCEP_ERR_NOT_DELEGATED)
        pcep_put_lsp(&builder, order->item.plsp_id, 0);
    pcep_session_log_error(order->session, "sent", code);
    pcep_session_send(order->session, &builder, order->now);
    if (code == PCEP_CODE(21, 1))
        pcep_session_close(order->session, PCEP_CLOSE_UNEXPLAINED, order->now);
}

void pcep_pcc_receive_orders(struct pcep_session *session, const struct pcep_message *message,
                             usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    struct order order = {session, speaker, &speaker->entity->lsp_db,
                          &pcep_settings(speaker)->address, .now = now};
    bool is_update = message->type == PCEP_PCUPD;
    struct cursor objects = message->objects;

    if (!pcep_is_pcc_towards(session->neighbor) || !PCEP_BOTH_CAN(&session->ledger, stateful) ||
        (!is_update && !PCEP_BOTH_CAN(&session->ledger, pce_initiated))) {
        pcep_session_send_error(
            session, NULL, is_update ? PCEP_ERR_UPDATE_NOT_STATEFUL : PCEP_ERR_CAPABILITY, now);
        return;
    }
    if (!objects.left)
        refuse(&order, PCEP_ERR_SRP_MISSING);
    while (session->row && pcep_next_lsp_item(&objects, &order.item)) {
        enum pcep_error fault = !order.item.has_srp   ? PCEP_ERR_SRP_MISSING
                                : !order.item.has_lsp ? PCEP_ERR_LSP_MISSING
                                : is_update           ? update(&order)
                                                      : initiate(&order);
        if (fault)
            refuse(&order, fault);
    }
}
