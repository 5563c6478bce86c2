/*
 * Updates and initiations that RSVP is to carry out. Each is answered once, when its outcome is
 * known. An LSP has one under way, and the latest of those that come meanwhile waits for it (RFC
 * 8231 section 6.2).
 */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/pcc.h"

bool pcep_pcc_can_signal(const struct pcep_speaker *speaker)
{
    return speaker->is_attached && te_manager_can_signal(speaker->manager);
}

static struct pcep_order *order_new(struct pcep_session *session, const struct pcep_lsp_item *item)
{
    struct pcep_order *order = xcalloc(1, sizeof *order);
    struct cursor objects = item->objects;

    *order = (struct pcep_order){
        .asker = session, .srp_id = item->srp.id, .is_admin_up = item->flags & PCEP_LSP_ADMIN_UP};
    cursor_copy(&objects, buffer_extend(&order->objects, item->objects.left), item->objects.left);
    return order;
}

/* An update for a path that is configured down may say so, and must not keep it down afterwards. */
static bool repeats_the_configuration(const struct pcep_own *own)
{
    return pcep_own_is_configured(own) && !own->is_ordered_down && !pcep_own_newest(own)->admin_up;
}

/* `present` has the ends, and the constraints that stand where the order has none of their kind. */
static bool hand_to_manager(struct pcep_own *own, struct pcep_order *order,
                            const struct lsp *present, usec_t now)
{
    struct cursor objects = cursor_over(order->objects.data, order->objects.length);
    struct path_request constraints = path_no_constraints();
    struct pcep_speaker *speaker = own->speaker;
    bool is_new = !pcep_own_first(own);
    struct lsp wanted = {0};

    pcep_read_lsp_route(objects, &wanted);
    pcep_amend_lsp_constraints(
        objects, cursor_over(present->constraints, present->constraints_length), &wanted);
    pcep_read_constraints(cursor_over(wanted.constraints, wanted.constraints_length), &constraints);
    constraints.source = present->source;
    constraints.destination = present->destination;

    order->number = speaker->last_order = speaker->last_order % UINT32_MAX + 1;
    pcep_order_free(own->order);
    own->order = order;
    own->has_had_order = true;
    own->is_ordered_down = !order->is_admin_up && !repeats_the_configuration(own);
    own->is_stopped = own->is_ordered_down || (!is_new && !wanted.route.count);

    struct te_order given = {order->number, !own->is_ordered_down, &wanted.route, &constraints};
    bool is_taken =
        is_new ? te_manager_initiate(speaker->manager, own->name, &own->initiated, &given, now)
               : te_manager_update(speaker->manager, own->name, &given, now);
    path_constraints_free(&constraints);
    route_free(&wanted.route);
    free(wanted.constraints);
    return is_taken;
}

void pcep_pcc_continue_orders(struct pcep_own *own, usec_t now)
{
    struct pcep_order *order = own->next_order;

    if (!order || own->order)
        return;
    own->next_order = NULL;
    if (hand_to_manager(own, order, pcep_own_newest(own), now))
        return;
    pcep_pcc_report_unacceptable(order->asker, own, order->srp_id, now);
    pcep_order_free(order);
    own->order = NULL;
}

/* RFC 8231 section 5.7.1: an empty update may only say that the delegation is accepted. */
static bool is_acknowledgement(const struct pcep_own *own, struct cursor objects)
{
    struct pcep_object ero;

    pcep_next_object(&objects, &ero);
    return !own->has_had_order && ero.kind == PCEP_OBJ_ERO && !ero.tail.left && !objects.left;
}

void pcep_pcc_signal_update(struct pcep_own *own, struct pcep_session *session,
                            const struct pcep_lsp_item *item, usec_t now)
{
    if (is_acknowledgement(own, item->objects)) {
        own->has_had_order = true;
        pcep_pcc_report_again(session, own, own->plsp_id, item->srp.id, now);
    } else if (!pcep_pcc_is_signallable(item->objects)) {
        pcep_pcc_report_unacceptable(session, own, item->srp.id, now);
    } else {
        pcep_order_free(own->next_order);
        own->next_order = order_new(session, item);
        own->has_had_order = true;
        pcep_pcc_continue_orders(own, now);
    }
}

enum pcep_error pcep_pcc_signal_new(struct pcep_own *own, struct pcep_session *session,
                                    const struct pcep_lsp_item *item,
                                    const struct ip_address *source,
                                    const struct ip_address *destination, usec_t now)
{
    own->is_signalled = true;
    if (hand_to_manager(own, order_new(session, item),
                        &(struct lsp){.source = *source, .destination = *destination}, now))
        return PCEP_NO_ERROR;
    pcep_own_free(own);
    return PCEP_ERR_NAME_IN_USE;
}

/* RFC 8281 section 5.3. No PCE has heard of the LSP, and none will. */
void pcep_pcc_fail_initiation(struct pcep_own *own, const struct rsvp_error *error, usec_t now)
{
    struct pcep_session *asker = own->order->asker;

    log_warning("LSP %s was not set up%s%s", own->name, error ? ": " : "",
                error ? rsvp_error_text(error).text : "");
    if (asker) {
        struct pcep_builder builder = pcep_build(PCEP_PCERR);
        pcep_put_srp(&builder, &(struct pcep_srp){.id = own->order->srp_id});
        pcep_put_code(&builder, PCEP_OBJ_ERROR, PCEP_ERR_SIGNALLING);
        if (error)
            pcep_put_rsvp_error(&builder, error);
        pcep_session_log_error(asker, "sent", PCEP_ERR_SIGNALLING);
        pcep_session_send(asker, &builder, now);
    }
    pcep_order_free(own->order);
    own->order = NULL;
    own->has_failed = true;
}

void pcep_pcc_delete(struct pcep_own *own, struct pcep_pcc_cause cause, usec_t now)
{
    if (own->order && !pcep_own_first(own))
        pcep_pcc_fail_initiation(own, NULL, now);
    if (own->is_signalled)
        te_manager_delete(own->speaker->manager, own->name, now);
    pcep_pcc_remove(own, cause, now);
}
