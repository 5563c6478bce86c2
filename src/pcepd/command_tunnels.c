#include "pcepd/command_tunnels.h"

#include <stdlib.h>

#include "path/service.h"
#include "yang/compute.h"
#include "yang/input.h"

#define TRANSACTION_LEAF "path-compute-transaction-id"

struct keeping {
    struct daemon *daemon;
    struct te_computation *computation;
};

struct deletion {
    struct daemon *daemon;
    const char *tunnel;
    const char *transaction;
    bool found;
};

static struct transient_snapshot kept_paths(struct daemon *daemon)
{
    model_lock(&daemon->model);
    struct transient_snapshot kept = transient_snapshot(&daemon->tunnels);
    model_unlock(&daemon->model);
    return kept;
}

static struct topology *current_topology(struct model *model)
{
    model_lock(model);
    struct topology *topology = topology_retain(model->own ? model->own->settings.topology : NULL);
    model_unlock(model);
    return topology;
}

bool command_tunnel_referents(struct command *command, struct lyd_node **tree)
{
    struct transient_snapshot kept = kept_paths(command->daemon);
    bool ok = compute_write_referents(command->daemon->schema, &kept, tree) ||
              yang_fail(command->daemon->schema, &command->error);

    transient_snapshot_free(&kept);
    return ok;
}

static void keep(void *argument, usec_t now)
{
    const struct keeping *keeping = argument;

    te_computation_keep(keeping->computation, &keeping->daemon->tunnels,
                        loop_timers(keeping->daemon->loop), now);
}

bool command_tunnels_path_compute(struct command *command, struct lyd_node *input,
                                  struct lyd_node *output)
{
    struct daemon *daemon = command->daemon;
    struct transient_snapshot kept = kept_paths(daemon);
    struct topology *topology = current_topology(&daemon->model);
    struct te_computation computation = {0};
    bool ok = compute_read(&computation, input, topology, &kept, &command->error);

    topology_release(topology);
    transient_snapshot_free(&kept);
    if (ok) {
        path_service_solve(daemon->paths, &computation.problem);
        te_computation_collect(&computation);
        loop_call(daemon->loop, keep, &(struct keeping){daemon, &computation});
        ok =
            compute_write_reply(&computation, output) || yang_fail(daemon->schema, &command->error);
    }
    te_computation_free(&computation);
    return ok;
}

static void delete_on_loop(void *argument, usec_t now)
{
    struct deletion *deletion = argument;

    (void)now;
    deletion->found =
        transient_delete(&deletion->daemon->tunnels, deletion->tunnel, deletion->transaction);
}

static bool delete_paths(struct daemon *daemon, const char *tunnel, const char *transaction)
{
    struct deletion deletion = {daemon, tunnel, transaction, false};

    loop_call(daemon->loop, delete_on_loop, &deletion);
    return deletion.found;
}

static bool check_deletion(struct lyd_node *operation, struct error *error)
{
    static const struct input_identity deletes[] = {{"tunnel-action-path-compute-delete", true},
                                                    {0}};
    const struct lyd_node *filter = input_take(operation, "tunnel-info");
    struct input input = {.error = error};

    if (!input_identity(&input, input_take(operation, "action-info"), "action", deletes, false))
        input_refuse(&input, operation, "it needs an action");
    input_take(filter, "all");
    input_take(filter, "tunnel");
    for (const struct lyd_node *id = input_take(filter, TRANSACTION_LEAF); id;)
        id = input_next(id);
    return input_finish(&input, operation);
}

static bool put_output(struct command *command, struct lyd_node *output, const char *path,
                       const char *value)
{
    return !lyd_new_path(output, NULL, path, value, LYD_NEW_VAL_OUTPUT, NULL) ||
           yang_fail(command->daemon->schema, &command->error);
}

bool command_tunnels_actions(struct command *command, struct lyd_node *input,
                             struct lyd_node *output)
{
    const struct lyd_node *filter = yang_child(input, "tunnel-info");
    bool all_found = true;

    if (!check_deletion(input, &command->error))
        return false;
    if (yang_child(filter, "all"))
        delete_paths(command->daemon, NULL, NULL);
    if (yang_child(filter, "tunnel"))
        all_found = delete_paths(command->daemon, input_text(filter, "tunnel"), NULL);
    INPUT_EACH (id, filter, TRANSACTION_LEAF) {
        if (!delete_paths(command->daemon, NULL, lyd_get_value(id)))
            all_found = false;
        else if (!put_output(
                     command, output,
                     "ietf-te-path-computation:path-computed-delete-result/" TRANSACTION_LEAF,
                     lyd_get_value(id)))
            return false;
    }
    return put_output(command, output, "action-result",
                      all_found ? "ietf-te-types:te-action-success"
                                : "ietf-te-types:te-action-fail");
}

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

bool command_show_tunnels(struct command *command)
{
    if (arguments_get(&command->arguments, "entity"))
        return FAIL(&command->error, "tunnels belong to the whole daemon, and not to an entity");

    struct transient_snapshot kept = kept_paths(command->daemon);
    bool ok = command_format(command) == REPORT_JSON ? show_as_state(command, &kept)
                                                     : show_as_table(command, &kept);
    transient_snapshot_free(&kept);
    return ok;
}
