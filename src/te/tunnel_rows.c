/* What the model shows of a tunnel: its rows, its forwarding entry and its events. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "te/internal.h"

static void add_option(struct tunnel *tunnel, const struct tunnel_path *path)
{
    const struct te_path_settings *settings = path->settings;
    struct row_book *book = &tunnel->manager->book;
    struct tunnel_row *row = tunnel->row;

    for (uint32_t i = 0; i < settings->hop_count; i++) {
        if (!row->hop_list)
            row->hop_list = rows_next_number(book, TABLE_HOPS);

        uint32_t index[TUNNEL_INDEX_PARTS] = {row->hop_list, path->detail->option, i + 1};
        struct hop_row *hop = rows_add_hop(book, TABLE_HOPS, index, &settings->hops[i].hop);
        hop->include = settings->hops[i].is_included;
        hop->computation = settings->method == METHOD_EXPLICIT ? PATH_EXPLICIT : PATH_DYNAMIC;
        hop->storage_type = row->storage_type;
        rows_set_text(&hop->option_name, settings->name);
        ROW_SET_HAS(hop, option_name, true);
    }
}

static uint32_t attributes_of(const struct tunnel_path *path, uint8_t session_flags)
{
    const struct te_path_settings *settings = path->settings;

    return (session_flags & RSVP_LOCAL_PROTECTION ? TUNNEL_FAST_REROUTE : 0) |
           (settings->recovery.restores ? TUNNEL_IS_PERSISTENT : 0) |
           (settings->is_locked_down ? TUNNEL_IS_PINNED : 0) |
           (settings->method != METHOD_STATIC ? TUNNEL_RECORD_ROUTE : 0);
}

/* Those of the path in use, or else of the first. */
static void publish_constraints(struct tunnel *tunnel)
{
    const struct tunnel_path *path = tunnel->is_carrying ? tunnel->selected : tunnel->paths[0];
    struct path_request wanted =
        path->plan && path->plan->ordered ? *path->plan->ordered : tunnel_path_constraints(path);
    float rate = (float)wanted.bandwidth;
    struct tunnel_row *row = tunnel->row;

    row->signalling = path->settings->method == METHOD_STATIC ? SIGNALLING_NONE : SIGNALLING_RSVP;
    row->attributes = attributes_of(path, tunnel->settings->session_flags);
    row->setup_priority = wanted.setup_priority;
    row->hold_priority = wanted.hold_priority;
    row->exclude_any = wanted.exclude_any;
    row->include_any = wanted.include_any;
    row->include_all = wanted.include_all;
    rows_set_resource(&tunnel->manager->book, row,
                      &(struct token_bucket){.rate = rate, .size = NAN, .peak = rate});
}

static void publish_computed(const struct tunnel_path *path)
{
    struct path_detail *detail = path->detail;
    const struct plan *first = path->plan && path->plan->computed.hop_list ? path->plan : NULL;
    size_t count = 0;

    for (const struct plan *plan = first; plan; plan = plan->runner_up)
        count++;
    if (count != detail->computed_count) {
        free(detail->computed);
        detail->computed = count ? xcalloc(count, sizeof *detail->computed) : NULL;
    }
    detail->computed_count = 0;
    for (const struct plan *plan = first; plan; plan = plan->runner_up)
        detail->computed[detail->computed_count++] = plan->computed;
}

/* RFC 3812 has these for the tunnel as a whole, in the row of every instance. */
static void publish_instance(const struct tunnel *tunnel, const struct instance *instance)
{
    const struct tunnel_path *path = instance->path;
    struct tunnel_row *row = instance->row;

    rows_set_text(&row->description, tunnel->settings->description);
    row->attributes = attributes_of(path, row->lsp->session_flags);
    row->hop_list = tunnel->row->hop_list;
    row->path_in_use = path->detail->option;
    row->computed_hop_list = instance->plan->computed.hop_list;
    row->instance_priority = path->priority;
    row->primary_instance = tunnel->row->primary_instance;
    row->total_up = tunnel->row->total_up;
    row->primary_up = tunnel->row->primary_up;
    if (tunnel->row->creation_time)
        row->creation_time = tunnel->row->creation_time;
    row->lsp->is_secondary = path->settings->is_secondary;
    row->lsp->protection = tunnel->protection.state;
    row->lsp->is_frozen = tunnel->protection.is_frozen;
    row->lsp->is_normal_locked_out = tunnel->protection.is_normal_locked_out;
}

static void publish_paths(const struct tunnel *tunnel)
{
    for (size_t i = 0; i < tunnel->path_count; i++) {
        const struct tunnel_path *path = tunnel->paths[i];
        path->detail->is_active = tunnel->is_carrying && path == tunnel->selected;
        publish_computed(path);
        for (enum stage stage = 0; stage < STAGES; stage++)
            if (path->instances[stage])
                publish_instance(tunnel, path->instances[stage]);
    }
}

static void publish_carrier(struct tunnel *tunnel)
{
    const struct instance *carrier = tunnel_carrier(tunnel);
    struct tunnel_row *row = tunnel->row;

    row->path_in_use = tunnel->is_carrying ? tunnel->selected->detail->option : 0;
    row->primary_instance = carrier ? carrier->id.sender.port : 0;
    row->actual_hop_list = carrier ? carrier->row->actual_hop_list : 0;
    row->computed_hop_list = carrier ? carrier->plan->computed.hop_list : 0;
    row->local_protect_in_use = carrier && carrier->row->local_protect_in_use;
}

void tunnel_publish_settings(struct tunnel *tunnel, bool have_hops_changed)
{
    struct tunnel_row *row = tunnel->row;

    rows_set_text(&row->description, tunnel->settings->description);
    if (have_hops_changed) {
        row->hop_list = rows_set_route(&tunnel->manager->book, TABLE_HOPS, row->hop_list, NULL);
        for (size_t i = 0; i < tunnel->path_count; i++)
            add_option(tunnel, tunnel->paths[i]);
    }
    publish_constraints(tunnel);
    publish_carrier(tunnel);
    publish_paths(tunnel);
}

void tunnel_add_row(struct tunnel *tunnel)
{
    struct rsvp_lsp_id id = tunnel_session(tunnel);
    uint32_t index[TUNNEL_INDEX_PARTS];

    rows_index(&id, index);
    passing_make_room(tunnel->manager, index);

    struct tunnel_row *row = rows_add(&tunnel->manager->book, rows_new(index, TUNNEL_HEAD));
    rows_set_text(&row->name, tunnel->settings->name);
    row->tunnel = tunnel->detail;
    row->storage_type = tunnel->initiated ? STORAGE_VOLATILE : STORAGE_NON_VOLATILE;
    row->admin_status = tunnel_is_admin_up(tunnel) ? TUNNEL_UP : TUNNEL_DOWN;
    tunnel->row = row;
    tunnel_publish_settings(tunnel, true);
}

static void publish_entry(const struct tunnel *tunnel, usec_t now)
{
    struct model *model = tunnel->manager->model;
    const struct te_tunnel_settings *settings = tunnel->settings;

    if (!tunnel->is_carrying) {
        forwarding_remove_tunnel(&model->tunnels.forwarding, &model->forwarding_events,
                                 settings->name, now);
        return;
    }

    const struct instance *carrier = tunnel_carrier(tunnel);
    struct tunnel_entry entry = {
        .destination = settings->destination,
        .out = carrier ? rows_next_hop(&carrier->row->lsp->downstream)
                       : tunnel->selected->settings->static_lsp->out,
        .steering = settings->steering,
    };
    snprintf(entry.name, sizeof entry.name, "%s", settings->name);
    forwarding_set_tunnel(&model->tunnels.forwarding, &model->forwarding_events, &entry, now);
}

static void publish_status(struct tunnel *tunnel, usec_t now)
{
    struct tunnel_row *row = tunnel->row;
    bool is_up = tunnel->is_carrying;

    stopwatch_run(&row->total_up, is_up, now);
    stopwatch_run(&row->primary_up, is_up && !tunnel->selected->settings->is_secondary, now);
    if (is_up != (row->oper_status == TUNNEL_UP))
        log_info("tunnel %s is %s", tunnel->settings->name, is_up ? "up" : "down");
    rows_set_status(&tunnel->manager->book, row, is_up, now);
}

/* Without hops to compare, two paths are taken to be two routes. */
static bool takes_other_route(struct tunnel *tunnel)
{
    const struct instance *carrier = tunnel_carrier(tunnel);
    struct route route = carrier ? instance_route(carrier) : (struct route){0};
    bool differs = !route_equal(&route, &tunnel->carried_route) ||
                   (!route.count && tunnel->selected != tunnel->carried_path);

    route_free(&tunnel->carried_route);
    tunnel->carried_route = route;
    tunnel->carried_path = tunnel->selected;
    return differs;
}

/* An LSP whose own route changes has been rerouted by a router on the way. */
static void announce_move(struct tunnel *tunnel, bool was_up, bool had_been_up, usec_t now)
{
    struct tunnel_row *row = tunnel->row;
    bool has_other_lsp = row->primary_instance != tunnel->carrier ||
                         (!row->primary_instance && tunnel->selected != tunnel->carried_path);
    bool has_other_route = takes_other_route(tunnel) && had_been_up;
    bool follows_failure = tunnel->failed_at || tunnel->is_repaired || (was_up && !has_other_lsp);
    struct event_hub *events = &tunnel->manager->model->tunnel_events;

    if (has_other_route)
        rows_count_path_change(row, now);
    if (follows_failure && has_other_route)
        tunnel_raise_event(events, TUNNEL_EVENT_REROUTED, row, now);
    else if (was_up && has_other_lsp && !tunnel->failed_at)
        tunnel_raise_event(events, TUNNEL_EVENT_REOPTIMIZED, row, now);
    tunnel->carrier = (uint16_t)row->primary_instance;
    tunnel->is_repaired = row->local_protect_in_use;
    tunnel->failed_at = 0;
}

void tunnel_publish(struct tunnel *tunnel, usec_t now)
{
    struct tunnel_row *row = tunnel->row;
    uint32_t admin_status = tunnel_is_admin_up(tunnel) ? TUNNEL_UP : TUNNEL_DOWN;
    bool was_up = row->oper_status == TUNNEL_UP;
    bool had_been_up = row->creation_time != 0;

    for (size_t i = 0; admin_status != row->admin_status && i < tunnel->path_count; i++)
        tunnel->paths[i]->needs_report = true;
    row->admin_status = admin_status;
    publish_constraints(tunnel);
    publish_carrier(tunnel);
    publish_entry(tunnel, now);
    publish_status(tunnel, now);
    if (tunnel->is_carrying)
        announce_move(tunnel, was_up, had_been_up, now);
    publish_paths(tunnel);
}

void tunnel_remove_row(struct tunnel *tunnel, usec_t now)
{
    struct row_book *book = &tunnel->manager->book;

    publish_carrier(tunnel);
    publish_entry(tunnel, now);
    publish_status(tunnel, now);

    struct tunnel_row *row = rows_take(book, tunnel->row);
    tunnel->row = NULL;
    rows_set_route(book, TABLE_HOPS, row->hop_list, NULL);
    rows_set_resource(book, row, &(struct token_bucket){0});
    passing_fill_room(tunnel->manager, row->at.index);
    row->tunnel = NULL;
    tunnel_row_free(TABLE_TUNNELS, row);
}
