/* From one configuration to the next. */
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "te/internal.h"

static bool is_same_link(const struct te_link *a, const struct te_link *b)
{
    for (size_t i = 0; i < TE_PRIORITIES; i++)
        if (a->unreserved[i] != b->unreserved[i])
            return false;
    return a->from == b->from && a->to == b->to && te_interface_equal(&a->near, &b->near) &&
           te_interface_equal(&a->far, &b->far) &&
           memcmp(a->metrics, b->metrics, sizeof a->metrics) == 0 && a->capacity == b->capacity &&
           a->admin_group == b->admin_group && a->srlg_count == b->srlg_count &&
           (!a->srlg_count || memcmp(a->srlgs, b->srlgs, a->srlg_count * sizeof *a->srlgs) == 0);
}

/* Every reload brings a new topology, though most change nothing in it. */
static bool gives_same_routes(const struct topology *a, const struct topology *b)
{
    if (!a || !b || a == b)
        return a == b;
    if (a->node_count != b->node_count || a->link_count != b->link_count)
        return false;
    for (size_t i = 0; i < a->node_count; i++)
        if (ip_address_compare(&a->nodes[i].id, &b->nodes[i].id) != 0)
            return false;
    for (size_t i = 0; i < a->link_count; i++)
        if (!is_same_link(&a->links[i], &b->links[i]))
            return false;
    return true;
}

static bool take_topology(struct te_manager *manager, struct topology *topology)
{
    bool has_changed = !gives_same_routes(manager->topology, topology);

    if (topology == manager->topology)
        return false;
    path_engine_free(manager->tracer);
    manager->tracer = NULL;
    topology_release(manager->topology);
    manager->topology = topology_retain(topology);
    return has_changed;
}

static void publish_scalars(struct te_manager *manager)
{
    const struct te_settings *settings = manager->settings;
    struct tunnel_summary *summary = &manager->model->tunnels.summary;
    struct event_hub *events = &manager->model->tunnel_events;

    if (manager->model->tunnels.recorded)
        return; /* they are a served file's, and we have no settings */
    row_set_has_range(&summary->row, sizeof summary->row, sizeof *summary, settings != NULL);
    if (!settings) {
        /* It wakes the agent, which then stops serving the MIB. */
        event_hub_set_rate(events, events->rate);
        return;
    }
    summary->max_hops = TUNNEL_HOP_LIMIT;
    summary->notification_max_rate = settings->notification_max_rate;
    summary->notifications_enabled = settings->notifies;

    uint32_t rate = settings->notification_max_rate ? settings->notification_max_rate : UINT32_MAX;
    event_hub_set_rate(events, settings->notifies ? rate : 0);
}

static int compare_name(const void *name, const void *settings)
{
    return strcmp(name, ((const struct te_tunnel_settings *)settings)->name);
}

static bool is_configured(const struct te_settings *settings, const char *name)
{
    return settings && settings->tunnel_count &&
           bsearch(name, settings->tunnels, settings->tunnel_count, sizeof *settings->tunnels,
                   compare_name);
}

/* A tunnel that a PCE created gives its name up to a configured one. */
static void remove_unwanted(struct te_manager *manager, const struct te_settings *settings,
                            usec_t now)
{
    for (size_t i = manager->tunnels.count; i--;) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        bool is_named = is_configured(settings, tunnel->settings->name);
        if (tunnel->initiated ? is_named || !settings : !is_named)
            tunnel_remove(tunnel, now);
    }
}

static void take_tunnels(struct te_manager *manager, usec_t now)
{
    for (size_t i = 0; i < manager->settings->tunnel_count; i++) {
        const struct te_tunnel_settings *settings = &manager->settings->tunnels[i];
        struct tunnel *tunnel = tunnel_find(manager, settings->name);
        if (tunnel)
            tunnel_take_settings(tunnel, settings, now);
        else
            tunnel_new(manager, settings, now);
    }
    for (size_t i = 0; i < manager->tunnels.count; i++) {
        const struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        if (tunnel->initiated) {
            tunnel->initiated->install_time = manager->settings->install_time;
            tunnel->initiated->cleanup_time = manager->settings->cleanup_time;
        }
    }
}

static bool has_same_ends(const struct tunnel *tunnel)
{
    struct rsvp_lsp_id id = tunnel_session(tunnel);
    uint32_t index[TUNNEL_INDEX_PARTS];

    rows_index(&id, index);
    return memcmp(index, tunnel->row->at.index, sizeof index) == 0;
}

/* To a PCE it is a new LSP too, which is not delegated until it has found a route of its own. */
static void close_session(struct tunnel *tunnel, usec_t now)
{
    for (size_t i = 0; !tunnel->initiated && i < tunnel->path_count; i++) {
        report_withdraw(tunnel->paths[i], now);
        report_enrol(tunnel->paths[i], tunnel->settings->name);
    }
    tunnel_close(tunnel, now);
}

/* An id or an end point is part of the session, so no LSP outlives a change to one. */
static void close_other_sessions(struct te_manager *manager, usec_t now)
{
    bool *is_given = xcalloc(UINT16_MAX + 1, sizeof *is_given);

    for (size_t i = 0; i < manager->settings->tunnel_count; i++)
        is_given[manager->settings->tunnels[i].id] = true;
    for (size_t i = 0; i < manager->tunnels.count; i++) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        uint32_t given = tunnel->settings->id;
        if (tunnel->id &&
            ((given ? given != tunnel->id : is_given[tunnel->id]) || !has_same_ends(tunnel)))
            close_session(tunnel, now);
    }
    free(is_given);
}

/* No more are configured than there are ids, so while none is free, a PCE has a tunnel. */
static void evict_initiated(struct te_manager *manager, usec_t now)
{
    for (size_t i = manager->tunnels.count; manager->tunnels.count > TE_TUNNEL_LIMIT && i--;) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        if (!tunnel->initiated)
            continue;
        log_warning("tunnel %s is removed: its id is needed", tunnel->settings->name);
        tunnel_remove(tunnel, now);
    }
}

static void open_closed(struct te_manager *manager, bool has_given_id)
{
    for (size_t i = 0; i < manager->tunnels.count; i++) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        const struct te_tunnel_settings *settings = tunnel->settings;
        if (tunnel->id || has_given_id != (settings->id != 0))
            continue;
        tunnel_open(tunnel, has_given_id ? (uint16_t)settings->id
                                         : tunnel_choose_id(manager, settings->name));
    }
}

static void heed_topology(struct tunnel *tunnel, usec_t now)
{
    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct tunnel_path *path = tunnel->paths[i];
        if (path->settings->method != METHOD_LOCAL)
            continue;
        path->retry_at = 0;
        search_cancel(path, now);
        tunnel_path_review(path, REVIEW_COST);
    }
}

/* The strongest first, so that they need not preempt the others. An idle step changes nothing. */
static void wake_all(struct te_manager *manager, usec_t now)
{
    for (uint32_t priority = 0; priority < TE_PRIORITIES; priority++)
        for (size_t i = 0; i < manager->tunnels.count; i++) {
            struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
            if (tunnel->row->setup_priority <= priority)
                tunnel_wake(tunnel, now);
        }
}

void te_manager_configure(struct te_manager *manager, struct te_settings *settings,
                          struct topology *topology, usec_t now)
{
    struct te_settings *before = manager->settings;

    if (manager->is_shut_down)
        return;
    remove_unwanted(manager, settings, now);
    manager->settings = te_settings_retain(settings);
    publish_scalars(manager);
    static_lsps_publish(manager, before, settings, now);

    bool has_new_topology = take_topology(manager, topology);
    if (settings) {
        take_tunnels(manager, now);
        evict_initiated(manager, now);
        close_other_sessions(manager, now);
        open_closed(manager, true);
        open_closed(manager, false);
    }
    for (size_t i = 0; has_new_topology && i < manager->tunnels.count; i++)
        heed_topology(ordered_at(&manager->tunnels, i), now);
    wake_all(manager, now);
    te_settings_release(before);
}
