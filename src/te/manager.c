/* The manager's life, and its side of the router. */
#include <stdlib.h>

#include "te/internal.h"

static struct te_manager *manager_of(struct rsvp_client *client)
{
    return CONTAINER_OF(client, struct te_manager, client);
}

static bool is_instance(const void *cookie)
{
    return cookie && *(const enum cookie *)cookie == COOKIE_INSTANCE;
}

static void on_changed(struct rsvp_client *client, void **cookie, struct rsvp_lsp *lsp, usec_t now)
{
    if (manager_of(client)->is_shut_down)
        return;
    if (is_instance(*cookie))
        instance_changed(*cookie, lsp, now);
    else
        passing_changed(manager_of(client), cookie, lsp, now);
}

static void on_failed(struct rsvp_client *client, void *cookie, enum rsvp_type type,
                      const struct rsvp_error *error, usec_t now)
{
    if (manager_of(client)->is_shut_down || !cookie)
        return;
    if (is_instance(cookie))
        instance_note_error(cookie, type, error, now);
    else
        passing_note_error(cookie, type, error);
}

static void on_removed(struct rsvp_client *client, void *cookie, usec_t now)
{
    if (manager_of(client)->is_shut_down || !cookie)
        return;
    if (is_instance(cookie))
        instance_removed(cookie, now);
    else
        passing_removed(manager_of(client), cookie, now);
}

static bool depends_on_links(const struct tunnel *tunnel, usec_t now)
{
    for (size_t i = 0; i < tunnel->path_count; i++) {
        const struct tunnel_path *path = tunnel->paths[i];
        if (path->settings->method == METHOD_STATIC || path->retry_at > now ||
            path->avoidance_count)
            return true;
    }
    return false;
}

static void on_links_timer(struct timer *timer, usec_t now)
{
    struct te_manager *manager = CONTAINER_OF(timer, struct te_manager, links_timer);

    manager->links_changes++;
    static_lsps_publish(manager, NULL, manager->settings, now);
    for (size_t i = 0; i < manager->tunnels.count; i++) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        if (tunnel->is_awake || depends_on_links(tunnel, now))
            tunnel_wake(tunnel, now);
        else
            tunnel->links_seen = manager->links_changes;
    }
}

/* The timer makes one pass over the tunnels of a burst of changes. */
static void on_links_changed(struct rsvp_client *client, usec_t now)
{
    struct te_manager *manager = manager_of(client);

    if (!manager->is_shut_down)
        timer_start(manager->timers, &manager->links_timer, now, on_links_timer);
}

static void on_recovery_ended(struct rsvp_client *client, usec_t now)
{
    struct forwarding_event event = {FORWARDING_RECOVERY_ENDED, now, .wall_time = clock_wall()};

    if (!manager_of(client)->is_shut_down)
        event_hub_publish(&manager_of(client)->model->forwarding_events, &event);
}

struct te_manager *te_manager_new(struct model *model, struct timer_queue *timers,
                                  struct rsvp_router *router, struct path_service *paths)
{
    struct te_manager *manager = xcalloc(1, sizeof *manager);

    manager->model = manager->book.model = model;
    manager->timers = timers;
    manager->router = router;
    manager->paths = paths;
    manager->client = (struct rsvp_client){on_changed, on_failed, on_removed, on_links_changed,
                                           on_recovery_ended};
    TAILQ_INIT(&manager->awake);
    TAILQ_INIT(&manager->doomed);
    rsvp_router_set_client(router, &manager->client);
    return manager;
}

static void stop_timers(struct te_manager *manager)
{
    manager->is_shut_down = true;
    timer_stop(manager->timers, &manager->work_timer);
    timer_stop(manager->timers, &manager->links_timer);
    for (size_t i = 0; i < manager->tunnels.count; i++)
        tunnel_stop_waking(ordered_at(&manager->tunnels, i));
}

/* The LSPs are left to the router, which tears them all down unless it is to restart. */
void te_manager_shut_down(struct te_manager *manager, bool is_graceful, usec_t now)
{
    if (manager->is_shut_down)
        return;
    stop_timers(manager);
    if (is_graceful)
        return;
    while (manager->tunnels.count)
        tunnel_remove(ordered_at(&manager->tunnels, manager->tunnels.count - 1), now);
    static_lsps_publish(manager, manager->settings, NULL, now);
    passing_withdraw_labels(manager, now);
}

static void free_tunnel(void *tunnel)
{
    tunnel_free(tunnel);
}

void te_manager_free(struct te_manager *manager)
{
    if (!manager)
        return;
    stop_timers(manager);
    ordered_free(&manager->tunnels, free_tunnel);
    ordered_free(&manager->symbols, NULL);
    for (struct instance *instance = TAILQ_FIRST(&manager->doomed), *next; instance;
         instance = next) {
        next = TAILQ_NEXT(instance, doomed);
        instance_free(instance);
    }
    passing_free_all(manager);
    tunnel_state_free(&manager->model->tunnels);
    path_engine_free(manager->tracer);
    topology_release(manager->topology);
    te_settings_release(manager->settings);
    free(manager);
}
