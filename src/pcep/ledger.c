#include "pcep/ledger.h"

#include <stdlib.h>

#include "pcep/lsp_ledger.h"

/* More than one message can name. */
#define LISTED_LIMIT 16384

/* By message type, then by sender. */
static const enum counter message_counters[][SIDES] = {
    [PCEP_KEEPALIVE] = {COUNT_KEEPALIVE_SENT, COUNT_KEEPALIVE_RCVD},
    [PCEP_PCREQ] = {COUNT_PCREQ_SENT, COUNT_PCREQ_RCVD},
    [PCEP_PCREP] = {COUNT_PCREP_SENT, COUNT_PCREP_RCVD},
    [PCEP_PCNTF] = {COUNT_PCNTF_SENT, COUNT_PCNTF_RCVD},
    [PCEP_PCERR] = {COUNT_PCERR_SENT, COUNT_PCERR_RCVD},
};

/* The rest are by the side that asks. */
static const enum counter request_counters[SIDES] = {COUNT_REQ_SENT, COUNT_REQ_RCVD};
static const enum counter svec_counters[SIDES] = {COUNT_SVEC_SENT, COUNT_SVEC_RCVD};
static const enum counter in_svec_counters[SIDES] = {COUNT_SVEC_REQ_SENT, COUNT_SVEC_REQ_RCVD};
static const enum counter pending_counters[SIDES] = {COUNT_REQ_SENT_PEND_REP,
                                                     COUNT_REQ_RCVD_PEND_REP};
static const enum counter outcome_counters[PCEP_OUTCOMES][SIDES] = {
    [PCEP_OUTCOME_PATH] = {COUNT_REQ_SENT_ERO_RCVD, COUNT_REQ_RCVD_ERO_SENT},
    [PCEP_OUTCOME_NO_PATH] = {COUNT_REQ_SENT_NOPATH_RCVD, COUNT_REQ_RCVD_NOPATH_SENT},
    [PCEP_OUTCOME_EMPTY] = {COUNT_NOTHING, COUNT_NOTHING},
    [PCEP_OUTCOME_WITHDRAWN] = {COUNT_REQ_SENT_CANCEL_SENT, COUNT_REQ_RCVD_CANCEL_RCVD},
    [PCEP_OUTCOME_CANCELLED] = {COUNT_REQ_SENT_CANCEL_RCVD, COUNT_REQ_RCVD_CANCEL_SENT},
    [PCEP_OUTCOME_REJECTED] = {COUNT_REQ_SENT_ERROR_RCVD, COUNT_REQ_RCVD_ERROR_SENT},
    [PCEP_OUTCOME_TIMED_OUT] = {COUNT_REQ_SENT_TIMEOUT, COUNT_NOTHING},
    [PCEP_OUTCOME_CLOSED] = {COUNT_REQ_SENT_CLOSED, COUNT_REQ_RCVD_CLOSED},
    [PCEP_OUTCOME_UNSEEN] = {COUNT_NOTHING, COUNT_NOTHING},
};

static enum side other(enum side side)
{
    return side == SIDE_LOCAL ? SIDE_PEER : SIDE_LOCAL;
}

static void count(struct pcep_ledger *ledger, enum counter counter)
{
    session_count(ledger->row, counter, 1);
}

static void learn_role(struct pcep_ledger *ledger, enum side sender, enum role role)
{
    if (sender == SIDE_PEER)
        peer_set_role(ledger->row->peer, ledger->row->peer->role | role);
}

struct pcep_pending *pcep_ledger_find(const struct pcep_ledger *ledger, enum side asker,
                                      uint32_t id)
{
    return sorted_find(&ledger->pending[asker], sorted_compare_u32, &id);
}

/* Counts and reports the end of a request that has already left the pending set. */
static void conclude(struct pcep_pending *request, enum pcep_outcome outcome, struct cursor objects)
{
    struct pcep_ledger *ledger = request->ledger;

    timer_stop(ledger->timers, &request->timeout);
    session_count(ledger->row, pending_counters[request->asker], -1);
    count(ledger, outcome_counters[outcome][request->asker]);
    if (ledger->settled)
        ledger->settled(request, outcome, objects);
    free(request);
}

static void settle(struct pcep_pending *request, enum pcep_outcome outcome, struct cursor objects)
{
    sorted_remove(&request->ledger->pending[request->asker], sorted_compare_u32, request, request);
    conclude(request, outcome, objects);
}

static void settle_named(struct pcep_ledger *ledger, enum side asker, struct cursor group,
                         enum pcep_outcome outcome)
{
    struct cursor objects = group;
    struct pcep_rp rp;

    while (pcep_next_request(&objects, &rp, NULL)) {
        struct pcep_pending *request = pcep_ledger_find(ledger, asker, rp.id);
        if (request)
            settle(request, outcome, group);
    }
}

static void on_request_timeout(struct timer *timer, usec_t now)
{
    struct pcep_pending *request = CONTAINER_OF(timer, struct pcep_pending, timeout);

    request->ledger->now = now;
    settle(request, PCEP_OUTCOME_TIMED_OUT, (struct cursor){0});
}

static void mark_in_svec(struct pcep_pending *request)
{
    if (!request->in_svec)
        count(request->ledger, in_svec_counters[request->asker]);
    request->in_svec = true;
}

static bool unlist(struct sorted *listed, uint32_t id)
{
    uint32_t *item = sorted_find(listed, sorted_compare_u32, &id);

    if (!item)
        return false;
    sorted_remove(listed, sorted_compare_u32, &id, item);
    free(item);
    return true;
}

/*
 * One merge, since a message may name thousands of ids in any order. The ids of a cancelled set may
 * never come; ids rise, so the lowest are the ones to give up on.
 */
static void list(struct sorted *listed, struct sorted *fresh)
{
    struct sorted merged = {0};

    sorted_sort(fresh, sorted_compare_u32);
    for (size_t old = 0, new = 0; old < listed->count || new < fresh->count;) {
        bool takes_old =
            new == fresh->count ||
            (old < listed->count && sorted_compare_u32(listed->items[old], fresh->items[new]) <= 0);
        void *id = takes_old ? listed->items[old++] : fresh->items[new ++];
        if (merged.count && sorted_compare_u32(merged.items[merged.count - 1], id) == 0)
            free(id);
        else
            sorted_append(&merged, id);
    }
    sorted_free(fresh, NULL);
    listed->count = 0;
    for (size_t i = 0; i < merged.count; i++) {
        if (merged.count - i > LISTED_LIMIT)
            free(merged.items[i]);
        else
            sorted_append(listed, merged.items[i]);
    }
    sorted_free(&merged, NULL);
}

static void record_svecs(struct pcep_ledger *ledger, enum side asker, struct cursor objects)
{
    struct sorted fresh = {0};
    struct pcep_object svec;

    while (pcep_next_of_kind(&objects, PCEP_OBJ_SVEC, &svec)) {
        count(ledger, svec_counters[asker]);
        while (svec.tail.left) {
            uint32_t id = cursor_u32(&svec.tail);
            struct pcep_pending *request = pcep_ledger_find(ledger, asker, id);
            if (request)
                mark_in_svec(request);
            else
                sorted_append(&fresh, xmemdup(&id, sizeof id));
        }
    }
    if (fresh.count)
        list(&ledger->listed[asker], &fresh);
}

static void record_request(struct pcep_ledger *ledger, enum side asker, uint32_t id, usec_t now)
{
    struct pcep_pending *request = xcalloc(1, sizeof *request);

    *request = (struct pcep_pending){.id = id, .asker = asker, .since = now, .ledger = ledger};
    sorted_insert(&ledger->pending[asker], sorted_compare_u32, request, request);
    count(ledger, request_counters[asker]);
    count(ledger, pending_counters[asker]);
    if (unlist(&ledger->listed[asker], id))
        mark_in_svec(request);
    if (asker == SIDE_PEER && id == 0)
        count(ledger, COUNT_REQ_RCVD_UNKNOWN);
    if (asker == SIDE_LOCAL && ledger->request_timeout)
        timer_start(ledger->timers, &request->timeout, now + ledger->request_timeout,
                    on_request_timeout);
}

static void record_requests(struct pcep_ledger *ledger, enum side asker, struct cursor objects,
                            usec_t now)
{
    struct pcep_rp rp;

    learn_role(ledger, asker, ROLE_PCC);
    record_svecs(ledger, asker, objects);
    while (pcep_next_request(&objects, &rp, NULL))
        record_request(ledger, asker, rp.id, now);
}

static enum pcep_outcome outcome_of_response(struct cursor attributes)
{
    if (pcep_has_object(attributes, PCEP_OBJ_NO_PATH))
        return PCEP_OUTCOME_NO_PATH;
    return pcep_has_object(attributes, PCEP_OBJ_ERO) ? PCEP_OUTCOME_PATH : PCEP_OUTCOME_EMPTY;
}

static void record_responses(struct pcep_ledger *ledger, enum side sender, struct cursor objects,
                             struct buffer *strays, usec_t now)
{
    struct cursor attributes;
    struct pcep_rp rp;

    ledger->was_answered[other(sender)] = true;
    while (pcep_next_request(&objects, &rp, &attributes)) {
        struct pcep_pending *request = pcep_ledger_find(ledger, other(sender), rp.id);
        if (!request && now < ledger->blind_until) {
            count(ledger, outcome_counters[outcome_of_response(attributes)][other(sender)]);
            continue;
        }
        if (!request) {
            count(ledger, sender == SIDE_PEER ? COUNT_REP_RCVD_UNKNOWN : COUNT_NOTHING);
            if (strays)
                buffer_append(strays, &rp, sizeof rp);
            continue;
        }
        learn_role(ledger, sender, ROLE_PCE);
        if (sender == SIDE_PEER)
            session_count_response(ledger->row, now - request->since);
        settle(request, outcome_of_response(attributes), attributes);
    }
}

static void on_local_overload_end(struct timer *timer, usec_t now)
{
    struct pcep_ledger *ledger = CONTAINER_OF(timer, struct pcep_ledger, local_overload_end);

    session_set_overload(ledger->model, ledger->row, SIDE_LOCAL, false, 0, now);
}

static void on_peer_overload_end(struct timer *timer, usec_t now)
{
    struct pcep_ledger *ledger = CONTAINER_OF(timer, struct pcep_ledger, peer_overload_end);

    session_set_overload(ledger->model, ledger->row, SIDE_PEER, false, 0, now);
}

static void record_overload(struct pcep_ledger *ledger, enum side sender, bool active,
                            struct cursor tlvs, usec_t now)
{
    bool local = sender == SIDE_LOCAL;
    struct timer *end = local ? &ledger->local_overload_end : &ledger->peer_overload_end;
    uint32_t seconds = 0;

    pcep_next_tlv_word(&tlvs, PCEP_TLV_OVERLOAD_DURATION, &seconds);
    session_set_overload(ledger->model, ledger->row, sender, active, seconds, now);
    if (active && seconds)
        timer_start(ledger->timers, end, ledger->row->status.overload[sender].until,
                    local ? on_local_overload_end : on_peer_overload_end);
    else
        timer_stop(ledger->timers, end);
}

static void record_notifications(struct pcep_ledger *ledger, enum side sender, struct cursor group,
                                 usec_t now)
{
    struct cursor objects = group;
    struct pcep_object notification;
    bool withdraws = false;
    bool cancels = false;

    while (pcep_next_of_kind(&objects, PCEP_OBJ_NOTIFICATION, &notification)) {
        unsigned code = pcep_read_code(&notification);
        withdraws |= code == PCEP_NOTIFY_PCC_CANCELS;
        cancels |= code == PCEP_NOTIFY_PCE_CANCELS || code == PCEP_NOTIFY_OVERLOADED;
        if (code == PCEP_NOTIFY_OVERLOADED || code == PCEP_NOTIFY_OVERLOAD_OVER)
            record_overload(ledger, sender, code == PCEP_NOTIFY_OVERLOADED, notification.tail, now);
    }
    if (withdraws)
        settle_named(ledger, sender, group, PCEP_OUTCOME_WITHDRAWN);
    if (cancels)
        settle_named(ledger, other(sender), group, PCEP_OUTCOME_CANCELLED);
}

/*
 * Where both ends ask, their request ids are independent, so an RP in a PCErr may name a reply that
 * the sender got. "Unknown request" with a real id is taken that way.
 */
static bool is_about_a_reply(const struct pcep_ledger *ledger, enum side sender,
                             struct cursor group)
{
    struct pcep_object error;
    struct pcep_rp rp;

    return ledger->was_answered[sender] && pcep_find_object(group, PCEP_OBJ_ERROR, &error) &&
           PCEP_CODE_TYPE(pcep_read_code(&error)) == PCEP_CODE_TYPE(PCEP_ERR_UNKNOWN_REQUEST) &&
           pcep_next_request(&group, &rp, NULL) && rp.id != 0;
}

static void record_errors(struct pcep_ledger *ledger, enum side sender, struct cursor group)
{
    struct cursor objects = group;
    struct pcep_object error;

    while (pcep_next_of_kind(&objects, PCEP_OBJ_ERROR, &error))
        for (uint32_t id; pcep_next_tlv_word(&error.tail, PCEP_TLV_REQ_MISSING, &id);)
            unlist(&ledger->listed[other(sender)], id);
    if (!is_about_a_reply(ledger, sender, group))
        settle_named(ledger, other(sender), group, PCEP_OUTCOME_REJECTED);
}

static enum counter counter_of(const struct pcep_message *message, enum side sender)
{
    if (message->fault)
        return sender == SIDE_PEER ? COUNT_CORRUPT_RCVD : COUNT_NOTHING;
    if (!pcep_message_name(message->type))
        return sender == SIDE_PEER ? COUNT_UNKNOWN_RCVD : COUNT_NOTHING;
    if (message->type >= PCEP_KEEPALIVE && message->type <= PCEP_PCERR)
        return message_counters[message->type][sender];
    return COUNT_NOTHING;
}

void pcep_ledger_record(struct pcep_ledger *ledger, enum side sender,
                        const struct pcep_message *message, struct buffer *strays, usec_t now)
{
    struct cursor objects = message->objects;
    struct cursor group;

    ledger->now = now;
    count(ledger, counter_of(message, sender));
    if (!message->fault && message->type == PCEP_OPEN && ledger->row->status.state != SESSION_UP)
        pcep_lsp_ledger_open(ledger, sender, objects);
    if (message->fault || ledger->row->status.state != SESSION_UP)
        return;

    switch (message->type) {
    case PCEP_PCREQ:
        record_requests(ledger, sender, objects, now);
        break;
    case PCEP_PCREP:
        record_responses(ledger, sender, objects, strays, now);
        break;
    case PCEP_PCNTF:
        while (pcep_next_group(&objects, PCEP_OBJ_NOTIFICATION, &group))
            record_notifications(ledger, sender, group, now);
        break;
    case PCEP_PCERR:
        while (pcep_next_group(&objects, PCEP_OBJ_ERROR, &group))
            record_errors(ledger, sender, group);
        pcep_lsp_ledger_record(ledger, sender, message, NULL);
        break;
    case PCEP_PCRPT:
        learn_role(ledger, sender, ROLE_PCC);
        pcep_lsp_ledger_record(ledger, sender, message, strays);
        break;
    case PCEP_PCUPD:
    case PCEP_PCINITIATE:
        pcep_lsp_ledger_record(ledger, sender, message, NULL);
        break;
    default:
        break;
    }
}

size_t pcep_ledger_size(const struct pcep_ledger *ledger)
{
    return ledger->pending[SIDE_LOCAL].count + ledger->pending[SIDE_PEER].count +
           ledger->listed[SIDE_LOCAL].count + ledger->listed[SIDE_PEER].count +
           ledger->awaited.count;
}

static void conclude_all(struct pcep_ledger *ledger, enum pcep_outcome outcome)
{
    for (size_t side = 0; side < SIDES; side++) {
        for (size_t i = 0; i < ledger->pending[side].count; i++)
            conclude(ledger->pending[side].items[i], outcome, (struct cursor){0});
        sorted_free(&ledger->pending[side], NULL);
        sorted_free(&ledger->listed[side], free);
    }
}

void pcep_ledger_forget_requests(struct pcep_ledger *ledger, usec_t blind_until)
{
    conclude_all(ledger, PCEP_OUTCOME_UNSEEN);
    sorted_free(&ledger->awaited, free);
    ledger->blind_until = blind_until;
}

void pcep_ledger_close(struct pcep_ledger *ledger)
{
    conclude_all(ledger, PCEP_OUTCOME_CLOSED);
    pcep_lsp_ledger_close(ledger);
    pcep_ledger_free(ledger);
}

void pcep_ledger_free(struct pcep_ledger *ledger)
{
    for (size_t side = 0; side < SIDES; side++) {
        for (size_t i = 0; i < ledger->pending[side].count; i++)
            timer_stop(ledger->timers,
                       &((struct pcep_pending *)ledger->pending[side].items[i])->timeout);
        sorted_free(&ledger->pending[side], free);
        sorted_free(&ledger->listed[side], free);
    }
    sorted_free(&ledger->awaited, free);
    timer_stop(ledger->timers, &ledger->local_overload_end);
    timer_stop(ledger->timers, &ledger->peer_overload_end);
}
