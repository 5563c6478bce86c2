/*
 * Which PCE has each of our LSPs (RFC 8231 section 5.7, RFC 8281 section 6). A configured path is
 * delegated once it is up, since a report is no request for a path. While it stays down, we and
 * its PCE take turns: either may be the only one that would do something about it.
 */
#include "base/log.h"
#include "pcep/pcc.h"

#define FOR_EVER UINT32_MAX

/* Seconds. The PCE's turn is the request timer. */
#define OUR_TURN 5

static usec_t after(usec_t moment, uint32_t seconds)
{
    return !moment || seconds == FOR_EVER ? USEC_NEVER : moment + seconds * USEC_PER_SEC;
}

static void drop_next_order(struct pcep_own *own)
{
    pcep_order_free(own->next_order);
    own->next_order = NULL;
}

void pcep_pcc_delegate(struct pcep_own *own, const struct pcep_session *pce,
                       struct pcep_pcc_cause cause, usec_t now)
{
    struct ip_address address = pce ? pce->neighbor->address : (struct ip_address){0};
    const struct lsp *newest = pcep_own_newest(own);

    if (own->is_signalled && !pce != !own->delegated.family)
        te_manager_set_delegated(own->speaker->manager, own->name, pce != NULL, now);
    if (ip_address_compare(&address, &own->delegated) != 0) {
        drop_next_order(own);
        own->has_had_order = false;
    }
    own->delegated = address;
    own->abandoned_at = pce ? 0 : own->abandoned_at;
    own->down_since = own->down_since ? now : 0;
    for (struct lsp *lsp = pcep_own_first(own); lsp; lsp = pcep_own_next(own, lsp)) {
        lsp->delegated = address;
        pcep_pcc_publish(own->speaker, lsp, lsp == newest ? cause : (struct pcep_pcc_cause){0},
                         now);
    }
}

static size_t place_among_returners(const struct pcep_own *own, const struct pcep_session *session)
{
    size_t i = 0;

    while (i < own->returned_by.count && own->returned_by.items[i] != session)
        i++;
    return i;
}

static bool may_have(const struct pcep_own *own, const struct ip_address *pce)
{
    return own->wants_delegation &&
           (!own->named_pce.family || ip_address_compare(&own->named_pce, pce) == 0);
}

static bool would_take(const struct pcep_session *session, const struct pcep_own *own)
{
    if (!pcep_pcc_reports_to(session) || !pcep_pcc_can_control(session, own))
        return false;
    if (!pcep_own_is_configured(own))
        return PCEP_BOTH_CAN(&session->ledger, pce_initiated);
    return may_have(own, &session->neighbor->address) &&
           place_among_returners(own, session) == own->returned_by.count;
}

static const struct pcep_session *heir_of(const struct pcep_own *own)
{
    const struct sorted *neighbors = &own->speaker->neighbors;
    const struct pcep_session *best = NULL;

    for (size_t i = 0; i < neighbors->count; i++) {
        const struct pcep_session *session = pcep_neighbor_up_session(neighbors->items[i]);
        if (would_take(session, own) &&
            (!best || session->row->peer->delegation_pref > best->row->peer->delegation_pref))
            best = session;
    }
    return best;
}

static usec_t revocation_of(const struct pcep_own *own)
{
    return after(own->abandoned_at, pcep_settings(own->speaker)->redelegation_timeout);
}

static usec_t flush_of(const struct pcep_own *own)
{
    return after(own->abandoned_at, pcep_settings(own->speaker)->state_timeout);
}

/* Of an LSP that a PCE initiated. Returns when it is next to be looked at. */
static usec_t review_orphan(struct pcep_own *own, usec_t now)
{
    bool is_revoked = own->delegated.family && revocation_of(own) <= now;
    const struct pcep_session *heir =
        is_revoked || (!own->delegated.family && own->speaker->pcc.may_redelegate) ? heir_of(own)
                                                                                   : NULL;

    if (heir || is_revoked)
        pcep_pcc_delegate(own, heir, (struct pcep_pcc_cause){0}, now);
    return own->delegated.family ? revocation_of(own) : flush_of(own);
}

/* Configured paths */

static bool is_up(const struct pcep_own *own)
{
    for (const struct lsp *lsp = pcep_own_first(own); lsp; lsp = pcep_own_next(own, lsp))
        if (lsp->state == LSP_UP || lsp->state == LSP_ACTIVE)
            return true;
    return false;
}

/* When it may be given to a PCE. One that is down has a route to mend only if RSVP refused it. */
static usec_t readiness_of(const struct pcep_own *own)
{
    if (is_up(own) || own->is_stopped)
        return 0;
    return pcep_own_newest(own)->rsvp_error.code ? after(own->down_since, OUR_TURN) : USEC_NEVER;
}

static usec_t end_of_pces_turn(const struct pcep_own *own)
{
    return own->order || own->abandoned_at
               ? USEC_NEVER
               : after(own->down_since, pcep_settings(own->speaker)->request_timer);
}

static void go_back_to_configuration(struct pcep_own *own, usec_t now)
{
    own->abandoned_at = 0;
    own->is_stopped = own->is_ordered_down = false;
    te_manager_forget_orders(own->speaker->manager, own->name, now);
}

static bool is_preferred(const struct pcep_session *heir, const struct pcep_own *own)
{
    const struct pcep_neighbor *holder = pcep_neighbor_find(own->speaker, &own->delegated);

    return heir && holder && !own->order && !own->abandoned_at &&
           heir->row->peer->delegation_pref > holder->row->delegation_pref;
}

static void review_delegated(struct pcep_own *own, const struct pcep_session *heir, usec_t now)
{
    bool is_stuck = end_of_pces_turn(own) <= now;

    if (is_stuck)
        log_warning("LSP %s is taken back: its PCE has left it down", own->name);
    if (is_stuck || !may_have(own, &own->delegated)) {
        pcep_pcc_delegate(own, NULL, (struct pcep_pcc_cause){0}, now);
        go_back_to_configuration(own, now);
    } else if (revocation_of(own) <= now || is_preferred(heir, own)) {
        pcep_pcc_delegate(own, heir, (struct pcep_pcc_cause){0}, now);
    }
}

/* Returns when it is next to be looked at. */
static usec_t review_configured(struct pcep_own *own, usec_t now)
{
    const struct pcep_session *heir = heir_of(own);

    if (own->delegated.family)
        review_delegated(own, readiness_of(own) <= now ? heir : NULL, now);
    if (!own->delegated.family && heir && readiness_of(own) <= now)
        pcep_pcc_delegate(own, heir, (struct pcep_pcc_cause){0}, now);
    if (own->delegated.family)
        return LESSER(revocation_of(own), end_of_pces_turn(own));
    if (flush_of(own) <= now || (own->abandoned_at && !own->wants_delegation))
        go_back_to_configuration(own, now);
    return LESSER(flush_of(own), heir ? readiness_of(own) : USEC_NEVER);
}

static void on_review(struct timer *timer, usec_t now)
{
    struct pcep_own *own = CONTAINER_OF(timer, struct pcep_own, review);

    if (own->has_failed) {
        pcep_pcc_delete(own, (struct pcep_pcc_cause){0}, now);
        return;
    }
    pcep_pcc_continue_orders(own, now);

    usec_t next = pcep_own_is_configured(own) ? review_configured(own, now) : USEC_NEVER;
    if (next != USEC_NEVER)
        timer_start(own->speaker->timers, timer, next, on_review);
}

void pcep_pcc_note_change(struct pcep_own *own, usec_t now)
{
    const struct lsp *newest = pcep_own_newest(own);

    if (!newest || !newest->admin_up || own->is_stopped || is_up(own))
        own->down_since = 0;
    else if (!own->down_since)
        own->down_since = now;
    timer_start(own->speaker->timers, &own->review, now, on_review);
}

/* All of them */

static void on_orphans_due(struct timer *timer, usec_t now)
{
    struct pcep_speaker *speaker = CONTAINER_OF(timer, struct pcep_speaker, pcc.orphans);
    usec_t next = USEC_NEVER;
    struct pcep_own *own;

    for (size_t at = 0; (own = ordered_at(&speaker->pcc.by_id, at));) {
        usec_t due = USEC_NEVER;
        if (pcep_own_is_configured(own))
            on_review(&own->review, now);
        else if (own->abandoned_at)
            due = review_orphan(own, now);
        if (due <= now) {
            log_info("LSP %s is removed: no PCE has taken it over", own->name);
            pcep_pcc_delete(own, (struct pcep_pcc_cause){0}, now);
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
    if (speaker->pcc.by_id.count)
        timer_start(speaker->timers, &speaker->pcc.orphans, now, on_orphans_due);
}

void pcep_pcc_offer(struct pcep_session *session, usec_t now)
{
    session->speaker->pcc.may_redelegate = session->speaker->pcc.by_id.count != 0;
    pcep_pcc_review_orphans(session->speaker, now);
    pcep_pcc_resume_requests(session, now);
}

/* The answer acknowledges the order that is under way as well (RFC 8231 section 7.2). */
void pcep_pcc_take_back(struct pcep_own *own, struct pcep_session *from, uint32_t srp_id,
                        usec_t now)
{
    if (own->order && own->order->asker == from)
        own->order->asker = NULL;
    own->abandoned_at = now;
    pcep_pcc_delegate(own, NULL, (struct pcep_pcc_cause){.asker = from, .srp_id = srp_id}, now);
    if (pcep_own_is_configured(own)) {
        sorted_append(&own->returned_by, from);
        pcep_pcc_note_change(own, now);
    } else {
        pcep_pcc_review_orphans(own->speaker, now);
    }
}

void pcep_pcc_session_up(struct pcep_session *session, usec_t now)
{
    struct pcep_own *own;

    for (size_t at = 0; (own = ordered_at(&session->speaker->pcc.by_id, at)); at++) {
        if (!pcep_pcc_is_delegated_to(session, own))
            continue;
        own->abandoned_at = 0;
        own->has_had_order = false;
        own->down_since = own->down_since ? now : 0;
    }
    pcep_pcc_begin_reports(session, now);
}

static void forget_session(struct pcep_own *own, const struct pcep_session *session)
{
    size_t place = place_among_returners(own, session);

    if (place < own->returned_by.count)
        own->returned_by.items[place] = own->returned_by.items[--own->returned_by.count];
    if (own->order && own->order->asker == session)
        own->order->asker = NULL;
    if (own->next_order && own->next_order->asker == session)
        drop_next_order(own);
}

void pcep_pcc_session_ends(struct pcep_session *session, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    struct pcep_own *own;

    if (speaker->is_attached)
        pcep_pcc_hand_requests_on(session, pcep_best_pce(speaker), now);
    if (!PCEP_BOTH_CAN(&session->ledger, stateful) || !session->opened_as_pcc)
        return;
    for (size_t at = 0; (own = ordered_at(&speaker->pcc.by_id, at)); at++) {
        forget_session(own, session);
        if (pcep_pcc_is_delegated_to(session, own) && !own->abandoned_at)
            own->abandoned_at = now;
    }
    pcep_pcc_review_orphans(speaker, now);
}
