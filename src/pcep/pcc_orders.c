/* What our PCC does about a PCUpd or a PCInitiate. */
#include <stdlib.h>

#include "pcep/constraints.h"
#include "pcep/pcc.h"

#define INITIATED_LIMIT 16384

struct order {
    struct pcep_session *session;
    struct pcep_speaker *speaker;
    struct pcep_lsp_item item;
    usec_t now;
};

static struct pcep_own *named_lsp(const struct order *order)
{
    struct pcep_own *own = pcep_own_by_id(order->speaker, order->item.plsp_id);

    return own && pcep_own_first(own) && pcep_pcc_shows(order->session, own) ? own : NULL;
}

static bool is_askers(const struct order *order, const struct pcep_own *own)
{
    return pcep_pcc_is_delegated_to(order->session, own);
}

static bool awaits_trigger(const struct order *order)
{
    return order->session->row->lspdb_sync == SYNC_PENDING;
}

static struct pcep_pcc_cause cause_of(const struct order *order)
{
    return (struct pcep_pcc_cause){.asker = order->session, .srp_id = order->item.srp.id};
}

/* A report without constraints is taken to leave them alone, so one must say that they are gone. */
static void take_constraints(struct cursor objects, struct lsp *lsp)
{
    struct pcep_builder none = pcep_build(PCEP_PCRPT);

    pcep_put_bandwidth(&none, 0, false);
    if (lsp->constraints_length && !pcep_has_constraints(objects))
        objects = pcep_build_finish(&none).objects;
    pcep_read_lsp_constraints(objects, lsp);
    buffer_free(&none.bytes);
}

/* A label is kept as it is reported, without its NAI. */
static void take_path(const struct order *order, struct lsp *lsp)
{
    lsp->setup_type = order->item.srp.setup_type;
    lsp->admin_up = order->item.flags & PCEP_LSP_ADMIN_UP;
    pcep_read_lsp_route(order->item.objects, lsp);
    for (size_t i = 0; lsp->setup_type == SETUP_SR && i < lsp->route.count; i++)
        lsp->route.hops[i].address = (struct ip_address){0};
    take_constraints(order->item.objects, lsp);
    pcep_read_associations(order->item.objects, lsp);
}

/* RFC 8232 sections 5 and 6. */
static enum pcep_error resynchronise(const struct order *order)
{
    struct pcep_session *session = order->session;
    const struct pcep_lsp_item *item = &order->item;

    if (awaits_trigger(order) ? item->plsp_id != 0
                              : !PCEP_BOTH_CAN(&session->ledger, trigger_resync))
        return PCEP_ERR_SYNC_NOT_ADVERTISED;
    if (item->plsp_id)
        pcep_pcc_report_again(session, named_lsp(order), item->plsp_id, item->srp.id, order->now);
    else
        pcep_pcc_synchronise(session, item->srp.id, order->now);
    return PCEP_NO_ERROR;
}

static void change_path(const struct order *order, struct lsp *lsp)
{
    struct pcep_pcc_cause cause = cause_of(order);
    struct lsp_db scratch = {0};
    struct lsp *before = lsp_db_add(&scratch, &lsp->key);

    lsp_inherit(before, lsp);
    cause.before = before;
    take_path(order, lsp);
    pcep_pcc_publish(order->speaker, lsp, cause, order->now);
    lsp_db_free(&scratch);
}

static enum pcep_error update(const struct order *order)
{
    struct pcep_own *own = named_lsp(order);

    if (order->item.flags & PCEP_LSP_SYNC)
        return resynchronise(order);
    if (!PCEP_BOTH_CAN(&order->session->ledger, active))
        return PCEP_ERR_UPDATE_NOT_STATEFUL;
    if (!own)
        return PCEP_ERR_UNKNOWN_PLSP_ID;
    if (!is_askers(order, own) || awaits_trigger(order))
        return PCEP_ERR_NOT_DELEGATED;
    if (!(order->item.flags & PCEP_LSP_DELEGATE)) {
        pcep_pcc_take_back(own, order->session, order->item.srp.id, order->now);
        return PCEP_NO_ERROR;
    }

    enum pcep_error fault = pcep_pcc_path_fault(order->session, &order->item, pcep_own_newest(own));
    if (!fault && own->is_signalled)
        pcep_pcc_signal_update(own, order->session, &order->item, order->now);
    else if (!fault)
        change_path(order, pcep_own_newest(own));
    return fault;
}

static void delete_lsp(const struct order *order, struct pcep_own *own)
{
    struct pcep_pcc_cause cause = cause_of(order);

    cause.is_deletion = true;
    pcep_pcc_delete(own, cause, order->now);
}

static enum pcep_error delete_one(const struct order *order)
{
    struct pcep_own *own = named_lsp(order);

    if (!own || pcep_own_is_configured(own))
        return own ? PCEP_ERR_NOT_INITIATED : PCEP_ERR_UNKNOWN_PLSP_ID;
    if (!is_askers(order, own))
        return PCEP_ERR_NOT_DELEGATED;
    delete_lsp(order, own);
    return PCEP_NO_ERROR;
}

static enum pcep_error delete_all_of_askers(const struct order *order)
{
    struct pcep_own *own;

    for (size_t at = 0; (own = ordered_at(&order->speaker->pcc.by_id, at));) {
        if (!pcep_own_is_configured(own) && is_askers(order, own))
            delete_lsp(order, own);
        else
            at++;
    }
    return PCEP_NO_ERROR;
}

/*
 * RFC 8281 section 6. With a path it is an instantiation, which section 5.3 refuses. The asker may
 * have been given the LSP while its message was on the way.
 */
static enum pcep_error take_over(const struct order *order)
{
    struct pcep_own *own = named_lsp(order);
    bool is_orphan = own && !pcep_own_is_configured(own) && !own->delegated.family;

    if (!is_orphan && pcep_has_object(order->item.objects, PCEP_OBJ_ERO))
        return PCEP_ERR_NONZERO_PLSP_ID;
    if (!own || pcep_own_is_configured(own))
        return own ? PCEP_ERR_NOT_INITIATED : PCEP_ERR_UNKNOWN_PLSP_ID;
    if (!is_orphan && !is_askers(order, own))
        return PCEP_ERR_NOT_DELEGATED;
    pcep_pcc_delegate(own, order->session, cause_of(order), order->now);
    return PCEP_NO_ERROR;
}

struct ends {
    struct ip_address source;
    struct ip_address destination;
};

static struct ip_address end_of_route(struct cursor objects)
{
    struct ip_address end = {0};
    struct lsp read = {0};

    pcep_read_lsp_route(objects, &read);
    if (read.route.count && read.route.hops[read.route.count - 1].kind != HOP_PATH_KEY)
        end = read.route.hops[read.route.count - 1].address;
    route_free(&read.route);
    return end;
}

static bool is_to_be_signalled(const struct order *order)
{
    return order->item.srp.setup_type == SETUP_RSVP && pcep_pcc_can_signal(order->speaker);
}

/* Without END-POINTS, it goes to the end of its route. The manager chooses its own source. */
static struct ends ends_of(const struct order *order)
{
    struct cursor objects = order->item.objects;
    struct pcep_object object;
    struct ends ends = {0};

    while (pcep_next_object(&objects, &object) &&
           !pcep_read_end_points(&object, &ends.source, &ends.destination))
        continue;
    if (!ends.destination.family)
        ends.destination = end_of_route(order->item.objects);
    ends.source.family = ends.destination.family;
    if (ip_address_is_wildcard(&ends.source) && !is_to_be_signalled(order) &&
        order->session->local_address.family == ends.source.family)
        ends.source = order->session->local_address;
    return ends;
}

/* A PCE knows its LSP by the name, so one that would be reported in another form is refused. */
static bool is_kept_as_given(struct cursor tlvs, const char *name)
{
    struct cursor given;

    pcep_find_tlv(tlvs, PCEP_TLV_SYMBOLIC_NAME, &given);
    for (; given.left; name += *name != '\0')
        if (cursor_u8(&given) != (uint8_t)*name)
            return false;
    return !*name;
}

/* The name of an LSP that is waiting for its state time-out is free (RFC 8281 section 5.3). */
static bool gives_up_its_name(const struct pcep_own *own)
{
    return !pcep_own_is_configured(own) && (own->abandoned_at || own->has_failed);
}

static enum pcep_error creation_fault(const struct order *order, const char *name)
{
    if (!name)
        return PCEP_ERR_NAME_MISSING;
    if (!is_kept_as_given(order->item.tlvs, name))
        return PCEP_ERR_UNACCEPTABLE_INSTANTIATION;

    const struct pcep_own *namesake = pcep_own_find(order->speaker, name);
    if (namesake && !gives_up_its_name(namesake))
        return PCEP_ERR_NAME_IN_USE;
    if (!namesake && order->speaker->pcc.initiated_count == INITIATED_LIMIT)
        return PCEP_ERR_LSP_LIMIT;

    enum pcep_error fault = pcep_pcc_path_fault(order->session, &order->item, NULL);
    enum ip_family family = ends_of(order).destination.family;
    if (fault || !family)
        return fault ? fault : PCEP_ERR_END_POINTS_MISSING;
    if (is_to_be_signalled(order) &&
        (family != IP_V4 || !pcep_pcc_is_signallable(order->item.objects)))
        return PCEP_ERR_UNACCEPTABLE_INSTANTIATION;
    return PCEP_NO_ERROR;
}

static void hold(const struct order *order, struct pcep_own *own, struct ends ends)
{
    struct lsp *lsp = pcep_own_add_instance(own, 0);

    lsp->source = lsp->extended_tunnel_id = ends.source;
    lsp->destination = ends.destination;
    lsp->tunnel_id = (uint16_t)lsp->key.plsp_id;
    take_path(order, lsp);
    pcep_pcc_publish(order->speaker, lsp, cause_of(order), order->now);
}

static enum pcep_error create_named(const struct order *order, const char *name)
{
    struct pcep_own *namesake = pcep_own_find(order->speaker, name);
    struct ends ends = ends_of(order);

    if (namesake)
        pcep_pcc_delete(namesake, (struct pcep_pcc_cause){0}, order->now);

    struct pcep_own *own = pcep_own_new(order->speaker, name, &order->session->neighbor->address);
    if (!own)
        return PCEP_ERR_LSP_LIMIT;
    if (is_to_be_signalled(order))
        return pcep_pcc_signal_new(own, order->session, &order->item, &ends.source,
                                   &ends.destination, order->now);
    hold(order, own, ends);
    return PCEP_NO_ERROR;
}

static enum pcep_error create(const struct order *order)
{
    char *name = pcep_read_text_tlv(order->item.tlvs, PCEP_TLV_SYMBOLIC_NAME);
    enum pcep_error fault = creation_fault(order, name);

    if (!fault)
        fault = create_named(order, name);
    free(name);
    return fault;
}

static enum pcep_error initiate(const struct order *order)
{
    if (awaits_trigger(order))
        return PCEP_ERR_UNACCEPTABLE_INSTANTIATION;
    if (order->item.srp.removes)
        return order->item.plsp_id ? delete_one(order) : delete_all_of_askers(order);
    return order->item.plsp_id ? take_over(order) : create(order);
}

/* What is initiated is delegated, so that takes both capabilities. */
static enum pcep_error obey(const struct order *order, bool is_update)
{
    const struct pcep_ledger *ledger = &order->session->ledger;

    if (!pcep_is_pcc_towards(order->session->neighbor) || !PCEP_BOTH_CAN(ledger, stateful))
        return is_update ? PCEP_ERR_UPDATE_NOT_STATEFUL : PCEP_ERR_CAPABILITY;
    if (!is_update && !(PCEP_BOTH_CAN(ledger, pce_initiated) && PCEP_BOTH_CAN(ledger, active)))
        return PCEP_ERR_CAPABILITY;
    if (!order->item.has_srp)
        return PCEP_ERR_SRP_MISSING;
    if (!order->item.has_lsp)
        return PCEP_ERR_LSP_MISSING;
    return is_update ? update(order) : initiate(order);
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
    struct order order = {session, session->speaker, .now = now};
    struct cursor objects = message->objects;

    /* An empty message is one order that lacks everything. */
    pcep_next_lsp_item(&objects, &order.item);
    do {
        enum pcep_error fault = obey(&order, message->type == PCEP_PCUPD);
        if (fault)
            refuse(&order, fault);
    } while (session->row && pcep_next_lsp_item(&objects, &order.item));
}
