/* What a PCE asks of the tunnels. It is only noted here, so the PCC is not called back. */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

bool te_manager_can_signal(const struct te_manager *manager)
{
    return !manager->is_shut_down && manager->settings && manager->settings->is_enabled &&
           manager->model->rsvp.is_running;
}

void te_manager_pce_is_up(struct te_manager *manager, usec_t now)
{
    for (size_t i = 0; i < manager->tunnels.count; i++) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        for (size_t j = 0; j < tunnel->path_count; j++) {
            struct tunnel_path *path = tunnel->paths[j];
            /* Another PCE's failure to answer may have yet to be taken in. */
            if (search_lacked_pce(path->search))
                search_cancel(path, now);
            if (path->settings->method == METHOD_PCE && path->detail->computation.wall_time) {
                path->retry_at = 0;
                tunnel_wake(tunnel, now);
            }
        }
    }
}

void te_manager_set_delegated(struct te_manager *manager, const char *name, bool is_delegated,
                              usec_t now)
{
    struct tunnel_path *path = report_find(manager, name);

    if (!path || path->detail->is_delegated == is_delegated)
        return;
    path->detail->is_delegated = is_delegated;
    if (!is_delegated)
        failure_reconsider(path);
    tunnel_wake(path->tunnel, now);
}

void order_forget(struct tunnel_path *path)
{
    const struct instance *current = path->instances[STAGE_CURRENT];

    if (path->tunnel->initiated)
        return;
    if (path->is_ordered_down || (path->plan && path->plan->ordered) ||
        (current && current->plan->ordered))
        tunnel_path_outdate(path);
    path->is_ordered_down = false;
}

void te_manager_forget_orders(struct te_manager *manager, const char *name, usec_t now)
{
    struct tunnel_path *path = report_find(manager, name);

    if (!path)
        return;
    order_forget(path);
    tunnel_wake(path->tunnel, now);
}

static void take_order(struct tunnel_path *path, const struct te_order *order, bool has_route,
                       usec_t now)
{
    static const uint64_t unknown[] = {PATH_UNBOUNDED, PATH_UNBOUNDED, PATH_UNBOUNDED,
                                       PATH_UNBOUNDED};
    struct tunnel *tunnel = path->tunnel;

    path->order = order->number;
    path->is_ordered_down = !order->is_admin_up;
    path->has_order_failed = order->is_admin_up && !tunnel_is_admin_up(tunnel);
    path->has_error = false;
    path->is_routeless = !has_route;
    path->retry_at = path->restore_at = 0;
    path->attempts = 0;
    if (has_route) {
        struct plan *plan = plan_new(path, order->route, unknown, order->constraints);
        struct path_request constraints = path_constraints_copy(order->constraints);
        plan->ordered = xmemdup(&constraints, sizeof constraints);
        tunnel_path_set_plan(path, plan);
    } else if (order->is_admin_up) {
        failure_note(&path->detail->computation, "path-computation-error-path-not-found",
                     "the PCE has no path");
    }
    tunnel_wake_first(tunnel, now);
}

bool te_manager_update(struct te_manager *manager, const char *name, const struct te_order *order,
                       usec_t now)
{
    struct tunnel_path *path = report_find(manager, name);

    if (path)
        take_order(path, order, order->route->count != 0, now);
    return path != NULL;
}

static struct te_tunnel_settings *initiated_settings(const struct te_settings *common, char *name,
                                                     const struct ip_address *pce,
                                                     const struct path_request *constraints)
{
    struct te_path_settings path = {
        .name = xstrdup("primary"),
        .preference = 1,
        .method = METHOD_PCE,
        .pce = *pce,
        .delegates = true,
        .constraints = path_constraints_copy(constraints),
        .recovery = {.restores = true, .reverts = true},
    };
    struct te_tunnel_settings settings = {
        .name = name,
        .is_admin_up = true,
        .destination = constraints->destination,
        .bandwidth = constraints->bandwidth,
        .steering.binding_label = LABEL_NONE,
        .session_flags = TE_SESSION_FLAGS,
        .retry_time = TE_RETRY_TIME,
        .install_time = common->install_time,
        .cleanup_time = common->cleanup_time,
        .paths = xmemdup(&path, sizeof path),
        .path_count = 1,
    };

    if (constraints->source.family && !ip_address_is_wildcard(&constraints->source))
        settings.source = constraints->source;
    return xmemdup(&settings, sizeof settings);
}

bool te_manager_initiate(struct te_manager *manager, const char *name, const struct ip_address *pce,
                         const struct te_order *order, usec_t now)
{
    char *printable = rows_printable(name, strlen(name));
    uint16_t id = tunnel_choose_id(manager, printable);

    if (!manager->settings || manager->is_shut_down || !id || !*printable ||
        strlen(printable) >= TUNNEL_NAME_SIZE || tunnel_find(manager, printable) ||
        report_find(manager, name)) {
        free(printable);
        return false;
    }

    struct te_tunnel_settings *settings =
        initiated_settings(manager->settings, printable, pce, order->constraints);
    struct tunnel *tunnel = tunnel_new(manager, settings, now);
    struct tunnel_path *path = tunnel->paths[0];
    tunnel->initiated = settings;
    tunnel->detail->initiator = *pce;
    report_leave(path);
    report_enrol(path, name);
    path->detail->is_delegated = true;
    take_order(path, order, true, now);
    tunnel_open(tunnel, id);
    return true;
}

void te_manager_delete(struct te_manager *manager, const char *name, usec_t now)
{
    struct tunnel_path *path = report_find(manager, name);

    if (!path || !path->tunnel->initiated || manager->is_shut_down)
        return;
    report_leave(path);
    tunnel_remove(path->tunnel, now);
}
