/* Tunnels, their paths, every LSP at this router, and the paths that tunnels-path-compute keeps. */
#include "pcepd/show.h"
#include "yang/state_writer.h"

static const char *status_name(uint32_t status)
{
    static const char *const names[] = {
        [TUNNEL_UP] = "up",
        [TUNNEL_DOWN] = "down",
        [TUNNEL_TESTING] = "testing",
        [TUNNEL_UNKNOWN] = "unknown",
        [TUNNEL_DORMANT] = "dormant",
        [TUNNEL_NOT_PRESENT] = "not-present",
        [TUNNEL_LOWER_LAYER_DOWN] = "lower-layer-down",
    };

    return status < COUNT_OF(names) ? names[status] : NULL;
}

static const char *role_name(const struct tunnel_row *row)
{
    static const char *const names[] = {
        [TUNNEL_HEAD] = "ingress",
        [TUNNEL_TRANSIT] = "transit",
        [TUNNEL_TAIL] = "egress",
        [TUNNEL_HEAD_TAIL] = "ingress-and-egress",
    };

    return ROW_HAS(row, role) && row->role < COUNT_OF(names) ? names[row->role] : NULL;
}

static void show_end(struct report *report, const char *name, uint32_t lsr_id)
{
    struct ip_address address = ip_address_from_u32(lsr_id);

    show_address(report, name, &address);
}

static void show_bandwidth(struct report *report, const struct tunnel_state *state,
                           const struct tunnel_row *row)
{
    const struct resource_row *resource = tunnel_state_find(
        state, TABLE_RESOURCES, (uint32_t[TUNNEL_INDEX_PARTS]){tunnel_row_resource(row)});
    bool is_best_effort = ROW_HAS(row, resource) && !row->resource.ids;

    show_number_if(report, "kbps", resource ? ROW_HAS(resource, mean_rate) : is_best_effort,
                   resource ? resource->mean_rate : 0);
}

static const char *path_problem(const struct path_detail *path)
{
    return (path->provisioning.wall_time > path->computation.wall_time ? &path->provisioning
                                                                       : &path->computation)
        ->description;
}

static const char *why_down(const struct tunnel_row *row)
{
    if (!row->tunnel || row->oper_status == TUNNEL_UP)
        return NULL;
    if (row->admin_status != TUNNEL_UP)
        return "it is administratively down";
    for (size_t i = 0; i < row->tunnel->path_count; i++)
        if (path_problem(&row->tunnel->paths[i]))
            return path_problem(&row->tunnel->paths[i]);
    return "no LSP is up";
}

static const char *active_path(const struct tunnel_detail *detail)
{
    for (size_t i = 0; detail && i < detail->path_count; i++)
        if (detail->paths[i].is_active)
            return detail->paths[i].name;
    return NULL;
}

static void show_tunnel(struct report *report, const struct tunnel_state *state,
                        const struct tunnel_row *row)
{
    show_text(report, "tunnel", (const char *)row->name.bytes);
    report_number(report, "id", row->at.index[0]);
    show_end(report, "destination", row->at.index[3]);
    show_text(report, "state", ROW_HAS(row, oper_status) ? status_name(row->oper_status) : NULL);
    show_text(report, "path", active_path(row->tunnel));
    show_bandwidth(report, state, row);
    show_address(report, "initiator",
                 row->tunnel ? &row->tunnel->initiator : &(struct ip_address){0});
    show_text(report, "problem", why_down(row));
    report_end_row(report);
}

static void show_hops(struct report *report, const char *name, const struct tunnel_state *state,
                      enum tunnel_table table, uint32_t list)
{
    size_t at = tunnel_state_lower_bound(state, table, (uint32_t[TUNNEL_INDEX_PARTS]){list});
    struct buffer text = {0};
    const struct hop_row *row;
    struct hop hop;

    while (list && (row = ordered_at(&state->tables[table], at++)) && row->at.index[0] == list)
        if (hop_row_get(row, &hop)) {
            buffer_puts(&text, text.length ? ", " : "");
            hop_put_text(&text, &hop);
        }
    show_text(report, name, buffer_text(&text));
    buffer_free(&text);
}

static void show_paths(struct report *report, const struct tunnel_state *state,
                       const struct tunnel_row *row)
{
    for (size_t i = 0; row->tunnel && i < row->tunnel->path_count; i++) {
        const struct path_detail *path = &row->tunnel->paths[i];
        show_text(report, "tunnel", (const char *)row->name.bytes);
        show_text(report, "path", path->name);
        report_string(report, "role", path->is_secondary ? "secondary" : "primary");
        show_truth(report, "active", path->is_active);
        show_truth(report, "delegated", path->is_delegated);
        show_hops(report, "computed", state, TABLE_COMPUTED_HOPS,
                  path->computed_count ? path->computed->hop_list : 0);
        show_text(report, "problem", path_problem(path));
        report_end_row(report);
    }
}

static const char *path_of_lsp(const struct tunnel_state *state, const struct tunnel_row *row)
{
    const uint32_t *index = row->at.index;
    const struct tunnel_row *tunnel =
        tunnel_state_find(state, TABLE_TUNNELS, (uint32_t[]){index[0], 0, index[2], index[3]});
    const struct tunnel_detail *detail = tunnel && row->role == TUNNEL_HEAD ? tunnel->tunnel : NULL;

    for (size_t i = 0; detail && i < detail->path_count; i++)
        if (detail->paths[i].option == row->path_in_use)
            return detail->paths[i].name;
    return NULL;
}

static void show_lsp(struct report *report, const struct tunnel_state *state,
                     const struct tunnel_row *row)
{
    static const struct lsp_detail no_detail = {.upstream.label = LABEL_NONE,
                                                .downstream.label = LABEL_NONE};
    const struct lsp_detail *detail = row->lsp ? row->lsp : &no_detail;

    show_text(report, "tunnel", (const char *)row->name.bytes);
    report_number(report, "id", row->at.index[0]);
    report_number(report, "lsp", row->at.index[1]);
    show_text(report, "role", role_name(row));
    show_end(report, "source", row->at.index[2]);
    show_end(report, "destination", row->at.index[3]);
    show_text(report, "state", ROW_HAS(row, oper_status) ? status_name(row->oper_status) : NULL);
    show_text(report, "path", path_of_lsp(state, row));
    show_bandwidth(report, state, row);
    show_number_if(report, "in", detail->upstream.label != LABEL_NONE, detail->upstream.label);
    show_number_if(report, "out", detail->downstream.label != LABEL_NONE, detail->downstream.label);
    show_address(report, "next-hop", &detail->downstream.neighbor);
    show_text(report, "last-error",
              detail->error_type ? rsvp_error_text(&detail->error).text : NULL);
    report_end_row(report);
}

static void show_kept_path(struct report *report, const struct transient_view *view, usec_t now)
{
    const struct te_path *path = view->path;
    struct buffer nodes = {0};

    for (size_t i = 0; i < path->routes->step_count; i++)
        buffer_printf(&nodes, "%s%s", i ? " " : "",
                      ip_address_text(&path->routes->steps[i].node).text);
    report_string(report, "tunnel", path->tunnel.name);
    report_string(report, "role", te_role_name(path->role));
    report_string(report, "path", path->name);
    report_string(report, "transaction", path->transaction);
    report_number(report, "seconds-left",
                  (uint64_t)(GREATER(view->deadline - now, 0) / USEC_PER_SEC));
    report_string(report, "nodes", buffer_text(&nodes));
    report_end_row(report);
    buffer_free(&nodes);
}

static struct report *show_kept_paths(const struct transient_snapshot *kept)
{
    struct report *report = report_new_list();
    usec_t now = clock_now();

    for (size_t i = 0; i < kept->count; i++)
        show_kept_path(report, &kept->views[i], now);
    return report;
}

static void show_rows(struct command *command, const struct tunnel_state *state,
                      const struct transient_snapshot *kept)
{
    const struct ordered *rows = &state->tables[TABLE_TUNNELS];
    struct report *tunnels = report_new_list();
    struct report *paths = report_new_list();
    struct report *lsps = report_new_list();

    for (size_t i = 0; i < rows->count; i++) {
        const struct tunnel_row *row = ordered_at(rows, i);
        if (tunnel_row_is_lsp(row)) {
            show_lsp(lsps, state, row);
        } else {
            show_tunnel(tunnels, state, row);
            show_paths(paths, state, row);
        }
    }

    const struct show_section sections[] = {
        {"tunnels", tunnels},
        {"paths", paths},
        {"LSPs", lsps},
        {"transient-paths", kept->count ? show_kept_paths(kept) : NULL},
    };
    show_sections(command, sections, COUNT_OF(sections) - !kept->count);
}

/* With only transient paths, their table stands alone and has no heading. */
static bool show_as_tables(struct command *command, const struct transient_snapshot *kept)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    struct tunnel_state state = tunnel_state_copy(&model->tunnels);
    model_unlock(model);

    if (state.tables[TABLE_TUNNELS].count)
        show_rows(command, &state, kept);
    else
        report_finish(show_kept_paths(kept), REPORT_TEXT, &command->output);
    tunnel_state_free(&state);
    return true;
}

bool show_tunnels(struct command *command)
{
    if (arguments_get(&command->arguments, "entity"))
        return FAIL(&command->error, "tunnels belong to the whole daemon, and not to an entity");

    model_lock(&command->daemon->model);
    struct transient_snapshot kept = transient_snapshot(&command->daemon->tunnels);
    model_unlock(&command->daemon->model);

    bool ok = command_format(command) == REPORT_JSON ? show_tunnels_as_data(command, &kept)
                                                     : show_as_tables(command, &kept);
    transient_snapshot_free(&kept);
    return ok;
}
