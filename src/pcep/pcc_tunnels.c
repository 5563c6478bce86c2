/*
 * Where the speaker meets the tunnel manager: its reports become instances of our LSPs. Nothing
 * here that the manager calls may call it back.
 */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/pcc.h"

/* RFC 2205 and RFC 2750. */
#define RSVP_POLICY_FAILURE 2
#define RSVP_FLOW_PREEMPTED 5
#define RSVP_SERVICE_PREEMPTED 12

static struct pcep_speaker *speaker_of(struct te_pce *pce)
{
    return CONTAINER_OF(pce, struct pcep_speaker, tunnels);
}

static struct pcep_own *find_path(struct te_pce *pce, const char *name)
{
    struct pcep_own *own = pcep_own_find(speaker_of(pce), name);

    return own && own->is_signalled ? own : NULL;
}

/* The configuration has the first right to a name. */
static struct pcep_own *add_path(struct pcep_speaker *speaker, const char *name, usec_t now)
{
    struct pcep_own *held = pcep_own_find(speaker, name);

    if (held) {
        log_warning("LSP %s is removed: a configured path has its name", name);
        pcep_pcc_remove(held, (struct pcep_pcc_cause){0}, now);
    }

    struct pcep_own *own = pcep_own_new(speaker, name, NULL);
    if (own)
        own->is_signalled = true;
    return own;
}

static struct ip_address address_of(uint32_t number)
{
    return (struct ip_address){
        IP_V4, {number >> 24, number >> 16 & 0xff, number >> 8 & 0xff, number & 0xff}};
}

static bool is_preemption(const struct rsvp_error *error)
{
    return error->code == RSVP_SERVICE_PREEMPTED ||
           (error->code == RSVP_POLICY_FAILURE && error->value == RSVP_FLOW_PREEMPTED);
}

/* The manager is told to bring up a path that only its configuration keeps down, and cannot. */
static bool has_order_failed(const struct pcep_own *own, const struct te_report *report)
{
    return report->order_failed && (!own->order || own->order->is_admin_up);
}

/* An LSP that is down because its PCE said so has no error, which would mean a failed update. */
static uint8_t error_of(const struct pcep_own *own, const struct te_report *report)
{
    if (!has_order_failed(own, report) &&
        (report->state != LSP_DOWN || report->order || own->is_stopped))
        return 0;
    if (!report->is_admin_up)
        return LSP_ERROR_ADMIN_DOWN;
    if (report->error)
        return is_preemption(report->error) ? LSP_ERROR_PREEMPTED : LSP_ERROR_SIGNALLING;
    return report->order_failed ? LSP_ERROR_UNKNOWN : 0;
}

/* Its routes are the report's, and its constraints are the caller's to free. */
static struct lsp describe(const struct pcep_own *own, const struct te_report *report)
{
    struct pcep_builder builder = pcep_build(PCEP_PCRPT);
    struct lsp lsp = {.source = report->id.sender.address,
                      .destination = report->id.session.destination,
                      .extended_tunnel_id = address_of(report->id.session.extended_id),
                      .tunnel_id = report->id.session.port,
                      .state = (uint8_t)report->state,
                      .admin_up = report->is_admin_up,
                      .route = *report->intended,
                      .error = error_of(own, report)};

    pcep_put_intended_attributes(&builder, report->constraints);
    pcep_read_lsp_constraints(pcep_build_finish(&builder).objects, &lsp);
    buffer_free(&builder.bytes);
    if (report->state == LSP_UP || report->state == LSP_ACTIVE) {
        lsp.recorded = *report->actual;
        lsp.signalled_bandwidth = report->signalled_bandwidth;
    }
    if (lsp.error == LSP_ERROR_PREEMPTED || lsp.error == LSP_ERROR_SIGNALLING)
        lsp.rsvp_error = *report->error;
    return lsp;
}

static bool has_same_ends(const struct lsp *a, const struct lsp *b)
{
    return ip_address_compare(&a->source, &b->source) == 0 &&
           ip_address_compare(&a->destination, &b->destination) == 0 &&
           ip_address_compare(&a->extended_tunnel_id, &b->extended_tunnel_id) == 0 &&
           a->tunnel_id == b->tunnel_id;
}

static bool has_same_error(const struct lsp *a, const struct lsp *b)
{
    return a->error == b->error && a->rsvp_error.code == b->rsvp_error.code &&
           a->rsvp_error.value == b->rsvp_error.value &&
           ip_address_compare(&a->rsvp_error.node, &b->rsvp_error.node) == 0;
}

static bool is_no_news(const struct lsp *a, const struct lsp *b)
{
    return a->state == b->state && a->admin_up == b->admin_up && has_same_ends(a, b) &&
           has_same_error(a, b) && route_equal(&a->route, &b->route) &&
           route_equal(&a->recorded, &b->recorded) &&
           a->signalled_bandwidth == b->signalled_bandwidth &&
           a->constraints_length == b->constraints_length &&
           memcmp(a->constraints, b->constraints, a->constraints_length) == 0;
}

static void set_route(struct route *route, const struct route *from)
{
    route_free(route);
    *route = route_copy(from);
}

static void take_description(struct lsp *instance, const struct lsp *from)
{
    instance->source = from->source;
    instance->destination = from->destination;
    instance->extended_tunnel_id = from->extended_tunnel_id;
    instance->tunnel_id = from->tunnel_id;
    instance->state = from->state;
    instance->admin_up = from->admin_up;
    instance->error = from->error;
    instance->last_error = from->error ? from->error : instance->last_error;
    instance->rsvp_error = from->rsvp_error;
    set_route(&instance->route, &from->route);
    set_route(&instance->recorded, &from->recorded);
    pcep_read_lsp_constraints(cursor_over(from->constraints, from->constraints_length), instance);
    instance->signalled_bandwidth = from->signalled_bandwidth;
}

/* An instance takes the place of "none", which cannot be removed alone: its id stands for all. */
static struct lsp *add_instance(struct pcep_own *own, uint16_t lsp_id)
{
    struct lsp *none = pcep_own_instance(own, 0);
    struct lsp *instance = pcep_own_add_instance(own, lsp_id);

    if (none)
        lsp_db_remove(&own->speaker->entity->lsp_db, none);
    return instance;
}

/* The groups that an order names are joined and left when it has succeeded. */
static void answer_order(struct pcep_own *own, struct lsp *instance, bool has_failed, usec_t now)
{
    struct pcep_order *order = own->order;
    struct lsp_db scratch = {0};
    struct lsp *before = lsp_db_add(&scratch, &instance->key);

    lsp_inherit(before, instance);
    for (struct lsp *lsp = pcep_own_first(own); !has_failed && lsp; lsp = pcep_own_next(own, lsp)) {
        pcep_read_associations(cursor_over(order->objects.data, order->objects.length), lsp);
        lsp_db_weigh(&own->speaker->entity->lsp_db, lsp);
    }
    pcep_pcc_publish(
        own->speaker, instance,
        (struct pcep_pcc_cause){.asker = order->asker, .srp_id = order->srp_id, .before = before},
        now);
    lsp_db_free(&scratch);
    pcep_order_free(order);
    own->order = NULL;
    own->down_since = 0;
}

static void take_report(struct pcep_own *own, const struct te_report *report, bool is_outcome,
                        usec_t now)
{
    struct lsp *instance = pcep_own_instance(own, report->id.sender.port);
    struct lsp described = describe(own, report);

    if (is_outcome || !instance || !is_no_news(instance, &described)) {
        instance = instance ? instance : add_instance(own, report->id.sender.port);
        take_description(instance, &described);
        if (is_outcome)
            answer_order(own, instance, has_order_failed(own, report), now);
        else
            pcep_pcc_publish(own->speaker, instance, (struct pcep_pcc_cause){0}, now);
    }
    free(described.constraints);

    /* For one that stays up, the error was only that of the order. */
    if (instance->state != LSP_DOWN) {
        instance->error = 0;
        instance->rsvp_error = (struct rsvp_error){0};
    }
}

/* The first report of what an order brings about must have its SRP-ID (RFC 8231 section 6.2). */
static bool is_premature(const struct pcep_own *own, const struct te_report *report)
{
    if (!pcep_own_is_configured(own) && !pcep_own_first(own))
        return true;
    return own->order && report->state == LSP_GOING_UP &&
           !pcep_own_instance(own, report->id.sender.port);
}

static void on_report(struct te_pce *pce, const struct te_report *report, usec_t now)
{
    struct pcep_speaker *speaker = speaker_of(pce);
    struct pcep_own *own = find_path(pce, report->name);

    if (!own && pcep_settings(speaker)->capabilities.stateful)
        own = add_path(speaker, report->name, now);
    if (!own)
        return;

    bool is_outcome = own->order && own->order->number == report->order;
    own->wants_delegation = report->wants_delegation;
    own->named_pce = report->pce;
    if (is_outcome && report->order_failed && !pcep_own_first(own))
        pcep_pcc_fail_initiation(own, report->error, now);
    else if (is_outcome || !is_premature(own, report))
        take_report(own, report, is_outcome, now);
    pcep_pcc_note_change(own, now);
}

/* The instance that is to follow it may not have been reported yet. */
static void keep_a_place(struct pcep_own *own, usec_t now)
{
    struct lsp *none = pcep_own_add_instance(own, 0);

    none->state = LSP_DOWN;
    none->last_error = none->error;
    route_free(&none->recorded);
    pcep_pcc_publish(own->speaker, none, (struct pcep_pcc_cause){0}, now);
}

static void on_withdraw_instance(struct te_pce *pce, const char *name, uint16_t lsp_id, usec_t now)
{
    struct pcep_own *own = find_path(pce, name);
    struct lsp *instance = own && lsp_id ? pcep_own_instance(own, lsp_id) : NULL;

    if (!instance)
        return;
    if (instance == pcep_own_first(own) && !pcep_own_next(own, instance))
        keep_a_place(own, now);
    pcep_pcc_remove_instance(own->speaker, instance, now);
    pcep_pcc_note_change(own, now);
}

static void on_withdraw_path(struct te_pce *pce, const char *name, usec_t now)
{
    struct pcep_own *own = find_path(pce, name);

    if (!own)
        return;
    if (own->order && !pcep_own_first(own))
        pcep_pcc_fail_initiation(own, NULL, now);

    const struct pcep_order *last = own->next_order ? own->next_order : own->order;
    pcep_pcc_remove(own,
                    (struct pcep_pcc_cause){.asker = last ? last->asker : NULL,
                                            .srp_id = last ? last->srp_id : 0},
                    now);
}

void pcep_pcc_attach(struct pcep_speaker *speaker, usec_t now)
{
    if (speaker->is_attached || !speaker->manager || !speaker->entity || speaker->shut_down ||
        !(pcep_settings(speaker)->role & ROLE_PCC))
        return;
    speaker->is_attached = true;
    speaker->tunnels = (struct te_pce){on_report, on_withdraw_instance, on_withdraw_path,
                                       pcep_pcc_ask, pcep_pcc_cancel};
    te_manager_set_pce(speaker->manager, &speaker->tunnels, now);
}

/* The manager ends the tunnels that PCEs began, and takes the others back. */
void pcep_pcc_detach(struct pcep_speaker *speaker, usec_t now)
{
    if (!speaker->is_attached)
        return;
    speaker->is_attached = false;
    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        if (session)
            pcep_pcc_hand_requests_on(session, NULL, now);
    }
    for (size_t at = speaker->pcc.by_id.count; at-- > 0;) {
        struct pcep_own *own = ordered_at(&speaker->pcc.by_id, at);
        if (own->is_signalled)
            pcep_own_free(own);
    }
    te_manager_set_pce(speaker->manager, NULL, now);
}
