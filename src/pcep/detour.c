/*
 * The topology does not know which links are down, but RSVP finds out. So a delegated LSP keeps
 * off the links at which it has failed. They are forgotten when no other way is left, and after a
 * time in any case. Both waits double, which bounds the updates that a lasting fault causes.
 */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/stateful.h"

#define FAILED_LINK_LIMIT 32
#define FIRST_WAIT USEC_PER_SEC
#define LONGEST_WAIT (32 * USEC_PER_SEC)
#define FIRST_AGE (60 * USEC_PER_SEC)
#define GREATEST_AGE (960 * USEC_PER_SEC)

/* RFC 3209's code for what is only a notice. */
#define RSVP_NOTICE 25

struct detour {
    uint32_t plsp_id;
    struct pcep_session *session;
    struct path_places failed;
    usec_t wait; /* while it is down, until they are forgotten */
    usec_t age;  /* likewise while it is up, from the last failure */
    usec_t ages_at;
    struct timer timer;
};

static struct detour *find(const struct pcep_session *session, uint32_t plsp_id)
{
    return ordered_find(&session->detours, sorted_compare_u32, &plsp_id);
}

static struct lsp *newest_of(const struct pcep_session *session, uint32_t plsp_id)
{
    return lsp_db_newest(&session->speaker->entity->lsp_db, &session->neighbor->address, plsp_id);
}

static void detour_free(void *item)
{
    struct detour *detour = item;

    timer_stop(detour->session->speaker->timers, &detour->timer);
    free(detour->failed.items);
    free(detour);
}

void pcep_detour_forget(struct pcep_session *session, uint32_t plsp_id)
{
    struct detour *detour = find(session, plsp_id);

    if (!detour)
        return;
    ordered_remove(&session->detours, sorted_compare_u32, detour, detour);
    detour_free(detour);
}

void pcep_detour_forget_all(struct pcep_session *session)
{
    for (size_t i = 0; i < session->detours.count; i++) {
        const struct detour *detour = ordered_at(&session->detours, i);
        struct lsp *lsp = newest_of(session, detour->plsp_id);
        if (lsp && detour->failed.count)
            lsp->needs_path = true;
    }
    ordered_free(&session->detours, detour_free);
}

bool pcep_detour_exists(const struct pcep_session *session, uint32_t plsp_id)
{
    return find(session, plsp_id) != NULL;
}

void pcep_detour_exclude(const struct pcep_session *session, uint32_t plsp_id,
                         struct path_request *request)
{
    const struct detour *detour = find(session, plsp_id);

    for (size_t i = 0; detour && i < detour->failed.count; i++)
        path_places_add(&request->excluded, detour->failed.items[i]);
}

static void on_due(struct timer *timer, usec_t now);

static void look_again(struct detour *detour, usec_t when)
{
    if (!timer_is_running(&detour->timer) || when < detour->timer.deadline)
        timer_start(detour->session->speaker->timers, &detour->timer, when, on_due);
}

static void start_afresh(struct detour *detour, struct lsp *lsp, usec_t now)
{
    detour->failed.count = 0;
    detour->ages_at = now + detour->age;
    look_again(detour, detour->ages_at);
    pcep_reroute_mark(detour->session, lsp);
    pcep_reroute_resume(detour->session, now);
}

static void on_due(struct timer *timer, usec_t now)
{
    struct detour *detour = CONTAINER_OF(timer, struct detour, timer);
    struct pcep_session *session = detour->session;
    struct lsp *lsp = newest_of(session, detour->plsp_id);
    const struct lsp *live = lsp ? lsp_db_live(&session->speaker->entity->lsp_db, &lsp->key) : NULL;

    if (!lsp || !lsp->delegated.family || !lsp->admin_up ||
        (!detour->failed.count && detour->ages_at <= now)) {
        pcep_detour_forget(session, detour->plsp_id);
    } else if (pcep_reroute_is_busy(session, lsp) || (live && live->state == LSP_GOING_UP)) {
        look_again(detour, now + detour->wait);
    } else if (!live) {
        detour->wait = LESSER(2 * detour->wait, LONGEST_WAIT);
        start_afresh(detour, lsp, now);
    } else if (now < detour->ages_at) {
        detour->wait = FIRST_WAIT;
        look_again(detour, detour->ages_at);
    } else {
        detour->age = LESSER(2 * detour->age, GREATEST_AGE);
        start_afresh(detour, lsp, now);
    }
}

static struct path_place place_of(const struct topology *topology, const struct te_link *link)
{
    bool is_numbered = link->near.address.family || link->far.address.family;
    struct path_place place = {.kind = is_numbered ? PLACE_LINK : PLACE_UNNUMBERED};

    place.prefix.address = link->near.address.family ? link->near.address
                           : is_numbered             ? link->far.address
                                                     : topology->nodes[link->from].id;
    place.prefix.length = ip_family_bits(place.prefix.address.family);
    place.number = is_numbered ? 0 : link->near.number;
    return place;
}

/* The one that leaves the node, or that enters it where the route ends. NULL if it is not on it. */
static const struct te_link *link_at(struct pcep_speaker *speaker, const struct lsp *lsp,
                                     const struct route *route, const struct ip_address *address)
{
    const struct topology *topology = pcep_settings(speaker)->topology;
    struct path path = pcep_trace(speaker, pcep_source_of(lsp), route);
    uint32_t node = topology_node_at(topology, address);
    const struct te_link *found = NULL;

    for (size_t i = 0; i < path.link_count; i++) {
        const struct te_link *link = &topology->links[path.links[i]];
        if (link->from == node || link->to == node)
            found = link;
    }
    path_free(&path);
    return found;
}

static bool add_failed_link(struct detour *detour, struct path_place place)
{
    for (size_t i = 0; i < detour->failed.count; i++) {
        const struct path_place *known = &detour->failed.items[i];
        if (known->number == place.number &&
            ip_address_compare(&known->prefix.address, &place.prefix.address) == 0)
            return false;
    }
    if (detour->failed.count == FAILED_LINK_LIMIT)
        return false;
    path_places_add(&detour->failed, place);
    return true;
}

static struct detour *ensure(struct pcep_session *session, uint32_t plsp_id)
{
    struct detour *detour = find(session, plsp_id);

    if (detour)
        return detour;
    detour = xcalloc(1, sizeof *detour);
    *detour = (struct detour){plsp_id, session, .wait = FIRST_WAIT, .age = FIRST_AGE};
    ordered_insert(&session->detours, sorted_compare_u32, detour, detour);
    return detour;
}

static void note_failure(struct pcep_session *session, struct lsp *lsp, const struct route *route,
                         const struct rsvp_error *error, usec_t now)
{
    const struct te_link *link = link_at(session->speaker, lsp, route, &error->node);
    struct detour *detour = ensure(session, lsp->key.plsp_id);

    if (link &&
        add_failed_link(detour, place_of(pcep_settings(session->speaker)->topology, link))) {
        log_info("peer %s: LSP %u is to avoid the link %s: %s", ip_address_text(&lsp->key.pcc).text,
                 lsp->key.plsp_id, link->name, rsvp_error_text(error).text);
        pcep_reroute_mark(session, lsp);
    }
    detour->ages_at = now + detour->age;
    look_again(detour, now + detour->wait);
}

/* The LSP id 0 says that nothing is signalled, though the others have yet to be removed. */
static bool stays_by_hand(const struct pcep_session *session, const struct lsp *newest)
{
    return newest->was_moved_by_hand && (newest->key.lsp_id || newest->state != LSP_DOWN) &&
           lsp_db_live(&session->speaker->entity->lsp_db, &newest->key);
}

/* A failed update may be reported on the instance that stays, with that one's route. */
void pcep_detour_take_report(struct pcep_session *session, const struct pcep_lsp_item *item,
                             usec_t now)
{
    const struct pcep_operation *update =
        sorted_find(&session->operations, sorted_compare_u32, &item->srp.id);
    unsigned state = item->flags >> PCEP_LSP_STATE_SHIFT & PCEP_LSP_STATE_MASK;
    struct rsvp_error error;

    if (!pcep_read_rsvp_error(item->tlvs, &error) || !pcep_settings(session->speaker)->topology)
        return;
    if (update && (update->kind != OPERATION_UPDATE || update->plsp_id != item->plsp_id))
        update = NULL;

    bool has_failed =
        state == LSP_DOWN || state == LSP_GOING_DOWN || (update && error.code != RSVP_NOTICE);
    struct lsp *lsp = newest_of(session, item->plsp_id);
    if (!has_failed || !lsp || !lsp->delegated.family || !lsp->admin_up ||
        stays_by_hand(session, lsp))
        return;

    struct lsp reported = {0};
    pcep_read_lsp_route(item->objects, &reported);
    note_failure(session, lsp,
                 update                 ? &update->route
                 : reported.route.count ? &reported.route
                                        : &lsp->route,
                 &error, now);
    route_free(&reported.route);
}
