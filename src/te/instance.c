/* An LSP that begins here, and its row. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

static const char *name_to_signal(const struct tunnel *tunnel)
{
    const struct te_tunnel_settings *settings = tunnel->settings;

    return settings->signalled_name ? settings->signalled_name : settings->name;
}

bool instance_matches(const struct instance *instance, const struct plan *plan)
{
    const struct tunnel *tunnel = instance->path->tunnel;

    return instance->plan == plan &&
           instance->row->lsp->session_flags == tunnel->settings->session_flags &&
           strcmp(instance->signalled_name, name_to_signal(tunnel)) == 0;
}

/* After they have wrapped, the ids of LSPs that still live are passed over. */
static struct rsvp_lsp_id next_id(struct tunnel *tunnel)
{
    struct rsvp_lsp_id id = tunnel_session(tunnel);
    uint32_t index[TUNNEL_INDEX_PARTS];
    const struct tunnel_row *row;

    do {
        id.sender.port = tunnel->last_lsp_id = tunnel->last_lsp_id % UINT16_MAX + 1;
        rows_index(&id, index);
        row = tunnel_state_find(&tunnel->manager->model->tunnels, TABLE_TUNNELS, index);
    } while (row && row->role == TUNNEL_HEAD);
    passing_make_room(tunnel->manager, index);
    return id;
}

static struct rsvp_request request_for(struct instance *instance)
{
    const struct plan *plan = instance->plan;
    struct rsvp_request request = {
        .id = instance->id,
        .attributes = {plan->setup_priority, plan->hold_priority,
                       instance->path->tunnel->settings->session_flags, plan->exclude_any,
                       plan->include_any, .include_all = plan->include_all},
        .bandwidth = (float)plan->bandwidth,
        .route = &plan->route,
        .cookie = instance,
    };

    request.attributes.name_length = (uint8_t)strnlen(instance->signalled_name, UINT8_MAX);
    memcpy(request.attributes.name, instance->signalled_name, request.attributes.name_length);
    return request;
}

static void add_row(struct instance *instance, const struct rsvp_request *request)
{
    struct tunnel *tunnel = instance->path->tunnel;
    struct row_book *book = &tunnel->manager->book;
    struct tunnel_row *row = rows_add(book, rows_new_lsp(&instance->id, TUNNEL_HEAD));

    instance->row = row;
    rows_set_text(&row->name, tunnel->settings->name);
    rows_set_attributes(row, &request->attributes);
    rows_set_resource(book, row, &(struct token_bucket){.rate = request->bandwidth, .size = NAN});
}

/* The routing problem that keeps it from being asked of the router, or 0. */
static uint16_t find_flaw(const struct rsvp_request *request)
{
    if (request->id.sender.address.family != IP_V4 ||
        request->id.session.destination.family != IP_V4)
        return ROUTING_NO_ROUTE;
    for (size_t i = 0; i < request->route->count; i++) {
        const struct hop *hop = &request->route->hops[i];
        if (i == TUNNEL_HOP_LIMIT || (hop->kind != HOP_ADDRESS && hop->kind != HOP_UNNUMBERED))
            return ROUTING_BAD_EXPLICIT_ROUTE;
    }
    return 0;
}

struct instance *instance_start(struct tunnel_path *path, usec_t now)
{
    struct tunnel *tunnel = path->tunnel;
    struct instance *instance = xcalloc(1, sizeof *instance);

    instance->cookie = COOKIE_INSTANCE;
    instance->path = path;
    instance->id = next_id(tunnel);
    instance->plan = plan_retain(path->plan);
    instance->signalled_name = xstrdup(name_to_signal(tunnel));
    instance->started_at = now;

    struct rsvp_request request = request_for(instance);
    struct rsvp_error error = {.code = ERROR_ROUTING, .value = find_flaw(&request)};
    add_row(instance, &request);

    /* It may need the bandwidth of those that this step has ended. */
    work_tear_doomed(tunnel->manager, now);
    instance->is_known =
        !error.value && rsvp_signal(tunnel->manager->router, &request, &error, now);
    if (!instance->is_known)
        instance_note_error(instance, RSVP_PATH_ERR, &error, now);
    return instance;
}

struct route instance_route(const struct instance *instance)
{
    struct route route = {0};

    rows_add_recorded(&route, &instance->row->lsp->downstream.recorded_route, false);
    return route.count ? route : route_copy(&instance->plan->route);
}

static void publish_recorded(struct row_book *book, struct tunnel_row *row)
{
    struct route route = {0};

    /* The tunnel's row may point to the list, which therefore lasts as long as the LSP. */
    rows_add_recorded(&route, &row->lsp->downstream.recorded_route, false);
    if (route.count)
        row->actual_hop_list =
            rows_set_route(book, TABLE_ACTUAL_HOPS, row->actual_hop_list, &route);
    route_free(&route);
}

void instance_changed(struct instance *instance, struct rsvp_lsp *lsp, usec_t now)
{
    if (!instance->path || instance->has_failed)
        return;

    struct tunnel *tunnel = instance->path->tunnel;
    struct row_book *book = &tunnel->manager->book;
    struct tunnel_row *row = instance->row;

    if (rows_take_sides(row, lsp) && instance->up_at && lsp->is_up)
        rows_count_path_change(row, now);
    publish_recorded(book, row);
    rows_set_resource(book, row, &lsp->tspec);
    rows_set_status(book, row, lsp->is_up, now);
    instance->has_failed = instance->up_at && !lsp->is_up;
    instance->needs_report |= lsp->is_up;
    if (lsp->is_up && !instance->up_at)
        instance->up_at = now;
    if (instance->up_at)
        tunnel_wake_first(tunnel, now);
}

static void fail(struct instance *instance, usec_t now)
{
    struct tunnel *tunnel = instance->path->tunnel;

    instance->has_failed = true;
    rows_set_status(&tunnel->manager->book, instance->row, false, now);
    tunnel_wake_first(tunnel, now);
}

void instance_note_error(struct instance *instance, enum rsvp_type type,
                         const struct rsvp_error *error, usec_t now)
{
    bool is_notice = failure_is_notice(error);

    if (!instance->path || (is_notice && instance->has_failed))
        return;
    instance->row->lsp->error_type = type;
    instance->row->lsp->error = *error;
    if (is_notice) {
        instance->has_notice = true;
        tunnel_wake(instance->path->tunnel, now);
    } else {
        fail(instance, now);
    }
}

void instance_removed(struct instance *instance, usec_t now)
{
    instance->is_known = false;
    if (instance->path)
        fail(instance, now);
}

void instance_end(struct tunnel_path *path, enum stage stage, usec_t now)
{
    struct te_manager *manager = path->tunnel->manager;
    struct instance *instance = path->instances[stage];

    if (!instance)
        return;
    path->instances[stage] = NULL;
    if (instance->was_reported)
        path->gone[path->gone_count++] = instance->id.sender.port;

    struct tunnel_row *row = rows_take(&manager->book, instance->row);
    rows_set_route(&manager->book, TABLE_ACTUAL_HOPS, row->actual_hop_list, NULL);
    rows_set_resource(&manager->book, row, &(struct token_bucket){0});
    passing_fill_room(manager, row->at.index);
    tunnel_row_free(TABLE_TUNNELS, row);
    plan_replace(manager, &instance->plan, NULL);
    instance->row = NULL;
    instance->path = NULL;
    work_add_doomed(manager, instance, now);
}

void instance_retire(struct tunnel_path *path, enum stage stage, usec_t now)
{
    struct instance *instance = path->instances[stage];

    if (!instance)
        return;
    instance_end(path, STAGE_OLD, now);
    path->instances[stage] = NULL;
    path->instances[STAGE_OLD] = instance;
    instance->row->lsp->destroy_at = now + seconds(path->tunnel->settings->cleanup_time);
}

void instance_free(struct instance *instance)
{
    if (!instance)
        return;
    if (instance->path)
        plan_release(instance->path->tunnel->manager, instance->plan);
    free(instance->signalled_name);
    free(instance->meter);
    free(instance);
}
