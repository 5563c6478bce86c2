#include "pcepd/show.h"
#include "yang/compute.h"

static void show_path(struct report *report, const struct transient_view *view, usec_t now)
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

static bool show_as_table(struct command *command, const struct transient_snapshot *kept)
{
    struct report *report = report_new_list();
    usec_t now = clock_now();

    for (size_t i = 0; i < kept->count; i++)
        show_path(report, &kept->views[i], now);
    report_finish(report, REPORT_TEXT, &command->output);
    return true;
}

static bool show_as_state(struct command *command, const struct transient_snapshot *kept)
{
    const struct yang_schema *schema = command->daemon->schema;
    struct lyd_node *tree = NULL;
    bool ok = (compute_write_state(schema, kept, &tree) &&
               yang_print(tree, LYD_JSON, false, &command->output)) ||
              yang_fail(schema, &command->error);

    lyd_free_all(tree);
    return ok;
}

bool show_tunnels(struct command *command)
{
    if (arguments_get(&command->arguments, "entity"))
        return FAIL(&command->error, "tunnels belong to the whole daemon, and not to an entity");

    model_lock(&command->daemon->model);
    struct transient_snapshot kept = transient_snapshot(&command->daemon->tunnels);
    model_unlock(&command->daemon->model);

    bool ok = command_format(command) == REPORT_JSON ? show_as_state(command, &kept)
                                                     : show_as_table(command, &kept);
    transient_snapshot_free(&kept);
    return ok;
}
