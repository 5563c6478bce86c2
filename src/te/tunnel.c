/* A tunnel's life, and the order of things in its step. */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

static int compare_name(const void *tunnel, const void *name)
{
    return strcmp(((const struct tunnel *)tunnel)->settings->name, name);
}

struct tunnel *tunnel_find(const struct te_manager *manager, const char *name)
{
    return ordered_find(&manager->tunnels, compare_name, name);
}

struct tunnel *tunnel_new(struct te_manager *manager, const struct te_tunnel_settings *settings,
                          usec_t now)
{
    struct tunnel *tunnel = xcalloc(1, sizeof *tunnel);

    tunnel->manager = manager;
    tunnel->detail = xcalloc(1, sizeof *tunnel->detail);
    tunnel->links_seen = manager->links_changes;
    tunnel_take_settings(tunnel, settings, now);
    ordered_insert(&manager->tunnels, compare_name, settings->name, tunnel);
    return tunnel;
}

struct ip_address tunnel_source(const struct tunnel *tunnel)
{
    const struct ip_address *source = &tunnel->settings->source;

    return source->family ? *source : tunnel->manager->settings->router_id;
}

struct rsvp_lsp_id tunnel_session(const struct tunnel *tunnel)
{
    struct rsvp_lsp_id id = {
        .session = {.is_te = true,
                    .destination = tunnel->settings->destination,
                    .port = tunnel->id},
        .sender.address = tunnel_source(tunnel),
    };

    id.session.extended_id = rows_lsr_id(&id.sender.address);
    return id;
}

/* From the name (FNV-1a), so that it is the same after a restart, whatever else has changed. */
uint16_t tunnel_choose_id(const struct te_manager *manager, const char *name)
{
    uint32_t hash = 2166136261;

    for (; *name; name++)
        hash = (hash ^ (uint8_t)*name) * 16777619;
    for (uint32_t i = 0; i < UINT16_MAX; i++) {
        uint16_t id = (hash % UINT16_MAX + i) % UINT16_MAX + 1;
        if (!(manager->ids_in_use[id / 8] >> id % 8 & 1))
            return id;
    }
    return 0;
}

static void flip_id(const struct tunnel *tunnel)
{
    tunnel->manager->ids_in_use[tunnel->id / 8] ^= 1 << tunnel->id % 8;
}

void tunnel_open(struct tunnel *tunnel, uint16_t id)
{
    tunnel->id = id;
    flip_id(tunnel);
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel->paths[i]->needs_report = true;
    tunnel_add_row(tunnel);
}

static void start_over(struct tunnel *tunnel, usec_t now)
{
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel_path_reset(tunnel->paths[i], now);
    if (!tunnel->protection.is_frozen)
        tunnel->selected = NULL;
    tunnel->is_carrying = tunnel->is_repaired = false;
    tunnel->failed_at = 0;
}

void tunnel_close(struct tunnel *tunnel, usec_t now)
{
    if (!tunnel->id)
        return;
    start_over(tunnel, now);
    for (size_t i = 0; !tunnel->initiated && i < tunnel->path_count; i++)
        plan_replace(tunnel->manager, &tunnel->paths[i]->plan, NULL);
    tunnel_remove_row(tunnel, now);
    route_free(&tunnel->carried_route);
    tunnel->carried_path = NULL;
    flip_id(tunnel);
    tunnel->id = 0;
}

void tunnel_remove(struct tunnel *tunnel, usec_t now)
{
    for (size_t i = 0; i < tunnel->path_count; i++)
        report_withdraw(tunnel->paths[i], now);
    tunnel_close(tunnel, now);
    ordered_remove(&tunnel->manager->tunnels, compare_name, tunnel->settings->name, tunnel);
    tunnel_stop_waking(tunnel);
    tunnel_free(tunnel);
}

void tunnel_free(struct tunnel *tunnel)
{
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel_path_free(tunnel->paths[i]);
    if (!tunnel->row)
        tunnel_detail_free(tunnel->detail);
    if (tunnel->initiated)
        te_tunnel_settings_free(tunnel->initiated);
    free(tunnel->initiated);
    route_free(&tunnel->carried_route);
    free(tunnel->paths);
    free(tunnel);
}

bool tunnel_is_admin_up(const struct tunnel *tunnel)
{
    if (!tunnel->manager->settings->is_enabled || !tunnel->settings->is_admin_up)
        return false;
    for (size_t i = 0; i < tunnel->path_count; i++)
        if (!tunnel->paths[i]->is_ordered_down)
            return true;
    return false;
}

struct instance *tunnel_carrier(const struct tunnel *tunnel)
{
    return tunnel->is_carrying ? tunnel->selected->instances[STAGE_CURRENT] : NULL;
}

/* After the failures, since a link may have come back while they waited for this step. */
static void heed_links(struct tunnel *tunnel, usec_t now)
{
    if (tunnel->links_seen == tunnel->manager->links_changes)
        return;
    tunnel->links_seen = tunnel->manager->links_changes;
    for (size_t i = 0; i < tunnel->path_count; i++) {
        if (avoidance_forget_own_links(tunnel->paths[i]))
            search_cancel(tunnel->paths[i], now);
        tunnel->paths[i]->retry_at = 0;
    }
}

static void reoptimize_in_time(struct tunnel *tunnel, usec_t now)
{
    usec_t interval = seconds(tunnel->settings->reoptimize_time);

    if (!interval || !tunnel_is_due(tunnel, tunnel->reoptimize_at, now))
        return;
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel_path_review(tunnel->paths[i], REVIEW_COST);
    tunnel->reoptimize_at = now + interval;
    tunnel_is_due(tunnel, tunnel->reoptimize_at, now);
}

/*
 * Failures are taken in before the traffic's path is chosen, so a standby takes over without the
 * tunnel's going down. LSPs that end here are torn down after the step, and so after the traffic
 * has left them.
 */
void tunnel_step(struct tunnel *tunnel, usec_t now)
{
    enum need needs[TE_TUNNEL_PATH_LIMIT];

    if (tunnel->wants_resetup || (tunnel->selected && !tunnel_is_admin_up(tunnel)))
        start_over(tunnel, now);
    tunnel->wants_resetup = false;
    auto_bandwidth_step(tunnel, now);
    reoptimize_in_time(tunnel, now);
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel_path_settle(tunnel->paths[i], now);
    heed_links(tunnel, now);
    selection_choose(tunnel, now);
    auto_bandwidth_heed_outcome(tunnel);
    selection_find_needs(tunnel, needs, now);
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel_path_pursue(tunnel->paths[i], needs[i], now);
    tunnel_publish(tunnel, now);
    for (size_t i = 0; i < tunnel->path_count; i++)
        report_changes(tunnel->paths[i], now);
}
