#include <stdlib.h>

#include "base/log.h"
#include "base/thread.h"
#include "pcep/route_object.h"
#include "pcep/stateful.h"

/* How Cisco gives an SR policy its colour, which FRR follows. */
#define CISCO_ENTERPRISE 9
#define CISCO_COLOR_TLV 0x00010004

struct error pcep_operation_failure(const struct pcep_operation *operation)
{
    static const char *const lsp_errors[] = {"unassigned",
                                             "unknown reason",
                                             "limit reached for PCE-controlled LSPs",
                                             "too many pending updates",
                                             "unacceptable parameters",
                                             "internal error",
                                             "administratively down",
                                             "preempted",
                                             "RSVP signalling error"};
    struct error error = {"the session closed before the router answered"};

    if (operation->outcome == OPERATION_REFUSED)
        error_format(&error, "the router answered %s", pcep_error_text(operation->code).text);
    else if (operation->outcome == OPERATION_LSP_ERROR)
        error_format(&error, "the router reported LSP error %u (%s)", operation->code,
                     lsp_errors[operation->code < COUNT_OF(lsp_errors) ? operation->code : 0]);
    else if (operation->outcome == OPERATION_REMOVED)
        error_format(&error, "the router reported the LSP as removed");
    else if (operation->outcome == OPERATION_SUPERSEDED)
        error_format(&error, "the router answered a later order for the LSP instead");
    else if (operation->outcome == OPERATION_TIMED_OUT)
        error_format(&error, "the router did not answer within the request timer");
    if (operation->rsvp_error.code) {
        struct error outcome = error;
        error_format(&error, "%s: %s", outcome.text, rsvp_error_text(&operation->rsvp_error).text);
    }
    return error;
}

struct path_claim pcep_operation_claim(const struct pcep_operation *operation)
{
    struct lsp asked = {0};

    pcep_read_lsp_constraints(
        cursor_over(operation->constraints.data, operation->constraints.length), &asked);
    free(asked.constraints);
    return (struct path_claim){operation->owner,
                               operation->source.family ? operation->source : operation->pcc,
                               operation->route, asked.bandwidth, asked.hold_priority};
}

const struct pcep_operation *pcep_operation_owned_by(const struct pcep_session *session,
                                                     uint64_t owner)
{
    for (size_t i = session->operations.count; i-- > 0;) {
        const struct pcep_operation *operation = session->operations.items[i];
        if (operation->owner == owner)
            return operation;
    }
    return NULL;
}

struct pcep_operation *pcep_operation_latest_update(const struct pcep_session *session,
                                                    uint32_t plsp_id)
{
    for (size_t i = session->operations.count; i-- > 0;) {
        struct pcep_operation *operation = session->operations.items[i];
        if (operation->kind == OPERATION_UPDATE && operation->plsp_id == plsp_id)
            return operation;
    }
    return NULL;
}

/* The path that was claimed gives way to those that the LSP's instances were reported with. */
static void forget(struct pcep_operation *operation)
{
    struct pcep_session *session = operation->session;
    bool has_owner = false;

    timer_stop(session->speaker->timers, &operation->timeout);
    sorted_remove(&session->operations, sorted_compare_u32, operation, operation);
    operation->session = NULL;
    for (struct lsp *lsp = pcep_first_instance(session, operation->plsp_id); lsp;
         lsp = pcep_next_instance(session, lsp)) {
        pcep_claims_renew(session, lsp);
        has_owner |= lsp->serial == operation->owner;
    }
    if (operation->owner && !has_owner && !pcep_operation_owned_by(session, operation->owner))
        path_service_release(session->speaker->paths, operation->owner);
}

void pcep_operation_abandon(struct pcep_operation *operation, usec_t now)
{
    struct pcep_session *session = operation->session;

    if (!session)
        return;
    forget(operation);
    pcep_reroute_resume(session, now);
}

void pcep_operation_free(struct pcep_operation *operation)
{
    route_free(&operation->route);
    buffer_free(&operation->constraints);
    buffer_free(&operation->next_constraints);
}

static void conclude(struct pcep_operation *operation, enum pcep_operation_outcome outcome,
                     unsigned code)
{
    struct pcep_session *session = operation->session;

    forget(operation);
    operation->outcome = outcome;
    operation->code = code;
    if (operation->wakeup >= 0) {
        wakeup_ring(operation->wakeup);
        return;
    }
    if (outcome != OPERATION_DONE && outcome != OPERATION_SUPERSEDED && outcome != OPERATION_CLOSED)
        log_warning("peer %s: LSP %u was not rerouted: %s", ip_address_text(&operation->pcc).text,
                    operation->plsp_id, pcep_operation_failure(operation).text);
    pcep_reroute_follow_up(session, operation);
    pcep_operation_free(operation);
    free(operation);
}

static void on_timeout(struct timer *timer, usec_t now)
{
    struct pcep_operation *operation = CONTAINER_OF(timer, struct pcep_operation, timeout);
    struct pcep_session *session = operation->session;

    conclude(operation, OPERATION_TIMED_OUT, 0);
    pcep_reroute_resume(session, now);
}

static uint32_t next_srp_id(struct pcep_session *session)
{
    return session->last_srp_id = session->last_srp_id % PCEP_LAST_SRP_ID + 1;
}

static void put_new_lsp(struct pcep_builder *builder, const struct pcep_operation *operation)
{
    pcep_put_lsp(builder, 0, PCEP_LSP_DELEGATE | PCEP_LSP_ADMIN_UP);
    pcep_put_tlv(builder, PCEP_TLV_SYMBOLIC_NAME, operation->name, strlen(operation->name));
    pcep_put_end_points(builder, &operation->source, &operation->destination);
}

/* Nothing signals an SR path, so an XRO is of no use to it, and FRR drops a message with one. */
static void put_constraints(struct pcep_builder *builder, const struct pcep_operation *operation)
{
    struct cursor rest = cursor_over(operation->constraints.data, operation->constraints.length);
    struct pcep_object object;

    for (struct cursor from = rest; pcep_next_object(&rest, &object); from = rest)
        if (object.kind != PCEP_OBJ_XRO || !operation->segment_routing)
            pcep_put_objects(builder, cursor_take(&from, from.left - rest.left));
}

static struct pcep_builder build(const struct pcep_operation *operation)
{
    bool deletes = operation->kind == OPERATION_DELETE;
    struct pcep_builder builder =
        pcep_build(operation->kind == OPERATION_UPDATE ? PCEP_PCUPD : PCEP_PCINITIATE);

    pcep_put_srp(&builder, &(struct pcep_srp){operation->srp_id, deletes,
                                              operation->segment_routing ? SETUP_SR : SETUP_RSVP});
    if (operation->kind == OPERATION_INITIATE)
        put_new_lsp(&builder, operation);
    else
        pcep_put_lsp(&builder, operation->plsp_id,
                     PCEP_LSP_DELEGATE |
                         (deletes || operation->is_admin_down ? 0 : PCEP_LSP_ADMIN_UP));
    if (deletes)
        return builder;
    pcep_put_route(&builder, PCEP_OBJ_ERO, &operation->route);
    put_constraints(&builder, operation);
    if (operation->color) {
        pcep_start_object(&builder, PCEP_OBJ_VENDOR, false);
        buffer_put_u32(&builder.bytes, CISCO_ENTERPRISE);
        buffer_put_u32(&builder.bytes, CISCO_COLOR_TLV);
        buffer_put_u32(&builder.bytes, operation->color);
    }
    return builder;
}

/* A path that is given by hand stands, whatever has failed before. */
static void begin_update(struct pcep_session *session, const struct pcep_operation *operation)
{
    bool is_by_hand = operation->wakeup >= 0;

    for (struct lsp *lsp = pcep_first_instance(session, operation->plsp_id); lsp;
         lsp = pcep_next_instance(session, lsp)) {
        lsp->was_moved_by_hand = is_by_hand;
        lsp->was_offered_bandwidth = true;
        pcep_claims_renew(session, lsp);
    }
    if (is_by_hand)
        pcep_detour_forget(session, operation->plsp_id);
}

void pcep_operation_send(struct pcep_session *session, struct pcep_operation *operation, usec_t now)
{
    operation->srp_id = next_srp_id(session);
    operation->session = session;
    sorted_insert(&session->operations, sorted_compare_u32, operation, operation);
    timer_start(session->speaker->timers, &operation->timeout,
                now + pcep_settings(session->speaker)->request_timer * USEC_PER_SEC, on_timeout);
    if (operation->kind == OPERATION_INITIATE) {
        operation->owner = ++session->speaker->entity->lsp_db.last_serial;

        struct path_claim claim = pcep_operation_claim(operation);
        path_service_claim(session->speaker->paths, &claim);
    } else if (operation->kind == OPERATION_UPDATE) {
        begin_update(session, operation);
    }

    struct pcep_builder builder = build(operation);
    pcep_session_send(session, &builder, now);
}

void pcep_operation_trigger_sync(struct pcep_session *session, usec_t now)
{
    struct pcep_builder builder = pcep_build(PCEP_PCUPD);

    pcep_put_srp(&builder, &(struct pcep_srp){.id = next_srp_id(session)});
    pcep_put_lsp(&builder, 0, PCEP_LSP_SYNC);
    pcep_put_route(&builder, PCEP_OBJ_ERO, &(struct route){0});
    pcep_session_send(session, &builder, now);
}

/* A router need not repeat the constraints, and the next path must meet them too. */
static void keep_constraints(struct pcep_session *session, const struct pcep_operation *operation,
                             const struct pcep_lsp_item *item)
{
    struct lsp_db *db = &session->speaker->entity->lsp_db;
    struct lsp *lsp = lsp_db_newest(db, &operation->pcc, item->plsp_id);

    if (!lsp)
        return;
    lsp->awaits_update = false;
    pcep_amend_lsp_constraints(
        item->objects, cursor_over(operation->constraints.data, operation->constraints.length),
        lsp);
    pcep_read_signalled_bandwidth(item->objects, lsp);
    lsp_db_weigh(db, lsp);
}

/* PENDING for a report that only says how a deletion is going, or is about another LSP. */
static enum pcep_operation_outcome outcome_of(const struct pcep_operation *operation,
                                              const struct pcep_lsp_item *item, uint32_t code)
{
    bool is_removed = item->flags & PCEP_LSP_REMOVE;
    bool deletes = operation->kind == OPERATION_DELETE;

    if (!item->plsp_id || (operation->plsp_id && operation->plsp_id != item->plsp_id))
        return OPERATION_PENDING;
    if (deletes && is_removed)
        return OPERATION_DONE;
    if (code)
        return OPERATION_LSP_ERROR;
    if (!is_removed)
        return deletes ? OPERATION_PENDING : OPERATION_DONE;
    return lsp_db_newest(&operation->session->speaker->entity->lsp_db, &operation->pcc,
                         item->plsp_id)
               ? OPERATION_PENDING
               : OPERATION_REMOVED;
}

/* A PCC may answer only the last of several updates of an LSP (RFC 8231 section 5.8.3). */
void pcep_operation_take_report(struct pcep_session *session, const struct pcep_lsp_item *item)
{
    struct pcep_operation *operation =
        sorted_find(&session->operations, sorted_compare_u32, &item->srp.id);
    struct cursor tlvs = item->tlvs;
    uint32_t code = 0;

    pcep_next_tlv_word(&tlvs, PCEP_TLV_LSP_ERROR, &code);

    enum pcep_operation_outcome outcome =
        operation ? outcome_of(operation, item, code) : OPERATION_PENDING;
    if (outcome == OPERATION_PENDING)
        return;
    for (size_t i = session->operations.count; i-- > 0;) {
        struct pcep_operation *earlier = session->operations.items[i];
        if (earlier->srp_id < item->srp.id && earlier->kind == OPERATION_UPDATE &&
            earlier->plsp_id == item->plsp_id)
            conclude(earlier, OPERATION_SUPERSEDED, 0);
    }
    if (outcome == OPERATION_DONE && operation->kind != OPERATION_DELETE)
        keep_constraints(session, operation, item);
    if (outcome == OPERATION_LSP_ERROR)
        pcep_read_rsvp_error(item->tlvs, &operation->rsvp_error);
    operation->plsp_id = item->plsp_id;
    conclude(operation, outcome, code);
}

void pcep_operation_take_errors(struct pcep_session *session, struct cursor objects, usec_t now)
{
    struct cursor message = objects;
    struct pcep_object error;

    for (uint32_t id; pcep_next_refused_srp(&objects, message, &id, &error);) {
        struct pcep_operation *operation =
            sorted_find(&session->operations, sorted_compare_u32, &id);
        if (!operation)
            continue;
        pcep_read_rsvp_error(error.tail, &operation->rsvp_error);
        conclude(operation, OPERATION_REFUSED, pcep_read_code(&error));
    }
    pcep_reroute_resume(session, now);
}

void pcep_operation_close_all(struct pcep_session *session)
{
    while (session->operations.count)
        conclude(session->operations.items[session->operations.count - 1], OPERATION_CLOSED, 0);
    sorted_free(&session->operations, NULL);
}
