#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pcepd/rpc_operations.h"
#include "yang/input.h"

static const struct operation {
    const char *module;
    const char *name;
    rpc_perform_fn *perform;
    rpc_refer_fn *refer; /* may be NULL */
} operations[] = {
    {"ietf-pcep", "trigger-resync", rpc_trigger_resync, rpc_refer_to_pcc},
    {"ietf-pcep-stats", "reset-statistics", rpc_reset_statistics, NULL},
    {"ietf-pcep-stats", "reset-pcep-statistics-all", rpc_reset_all, NULL},
    {"ietf-rsvp", "clear-session", rpc_clear_session, rpc_refer_to_rsvp},
    {"ietf-rsvp", "clear-neighbor", rpc_clear_neighbor, rpc_refer_to_rsvp},
    {"ietf-rsvp", "clear-authentication", rpc_clear_authentication, rpc_refer_to_rsvp},
    {"ietf-te", "tunnels-path-compute", rpc_path_compute, rpc_refer_to_kept_paths},
    {"ietf-te", "tunnels-actions", rpc_tunnels_actions, rpc_refer_to_kept_paths},
    {"ietf-te", "tunnel-action", rpc_tunnel_action, NULL},
    {"ietf-te", "protection-external-commands", rpc_protection_command, NULL},
    {YANG_OWN_MODULE, "report-measurements", rpc_report_measurements, NULL},
    {YANG_OWN_MODULE, "set-overload", rpc_set_overload, NULL},
};

static const struct operation *find_operation(const struct lysc_node *schema)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (strcmp(operations[i].name, schema->name) == 0 &&
            strcmp(operations[i].module, schema->module->name) == 0)
            return &operations[i];
    return NULL;
}

static bool validate(const struct rpc *rpc, const struct operation *operation)
{
    struct lyd_node *referents = NULL;
    bool ok = ((!operation->refer || operation->refer(rpc, &referents)) &&
               !lyd_validate_op(rpc->input, referents, LYD_TYPE_RPC_YANG, NULL)) ||
              yang_fail(rpc->daemon->schema, rpc->error);

    lyd_free_all(referents);
    return ok;
}

bool rpc_changes_something(const struct lyd_node *input)
{
    const struct operation *operation = find_operation(input->schema);

    if (!operation || operation->perform != rpc_path_compute)
        return true;
    for (const struct lyd_node *node = input; node; node = input_next_below(node, input))
        if (strcmp(LYD_NAME(node), "requested-state") == 0)
            return true;
    return false;
}

/* A complaint without a path of its own is about the operation as a whole. */
void rpc_explain(const struct yang_schema *schema, const struct lyd_node *input,
                 const struct error *complaint, struct rpc_error *refusal)
{
    char *path = input ? lyd_path(input, LYD_PATH_STD, NULL, 0) : NULL;

    edit_explain(schema, complaint, refusal);
    if (path && !refusal->path[0] && strlen(path) < sizeof refusal->path)
        snprintf(refusal->path, sizeof refusal->path, "%s", path);
    if (input && !find_operation(input->schema))
        snprintf(refusal->tag, sizeof refusal->tag, "operation-not-supported");
    free(path);
}

struct lyd_node *rpc_perform(struct daemon *daemon, struct lyd_node *input, struct error *error)
{
    const struct operation *operation = find_operation(input->schema);
    struct rpc rpc = {daemon, input, NULL, error};

    if ((operation || FAIL(error, "%s is not implemented", input->schema->name)) &&
        validate(&rpc, operation) &&
        (!lyd_dup_single(input, NULL, LYD_DUP_WITH_PARENTS, &rpc.output) ||
         yang_fail(daemon->schema, error)) &&
        operation->perform(&rpc))
        return rpc.output;
    lyd_free_all(rpc.output);
    return NULL;
}

struct visit {
    struct rpc *rpc;
    rpc_step_fn *step;
    void *argument;
    bool needs_speaker;
    bool ok;
};

static void run_step(void *argument, usec_t now)
{
    struct visit *visit = argument;
    struct rpc *rpc = visit->rpc;

    if (visit->needs_speaker && !rpc->daemon->speaker)
        error_format(rpc->error, "this pcepd has no speaker of its own");
    else
        visit->ok = !visit->step || visit->step(rpc, visit->argument, now);
}

static bool visit_loop(struct visit visit)
{
    loop_call(visit.rpc->daemon->loop, run_step, &visit);
    return visit.ok;
}

bool rpc_on_loop(struct rpc *rpc, rpc_step_fn *step, void *argument)
{
    return visit_loop((struct visit){rpc, step, argument, .needs_speaker = false});
}

bool rpc_on_speaker(struct rpc *rpc, rpc_step_fn *step, void *argument)
{
    return visit_loop((struct visit){rpc, step, argument, .needs_speaker = true});
}

bool rpc_has_speaker(struct rpc *rpc)
{
    return rpc_on_speaker(rpc, NULL, NULL);
}

const char *rpc_text(const struct lyd_node *parent, const char *leaf)
{
    const struct lyd_node *child = yang_child(parent, leaf);

    return child ? lyd_get_value(child) : "";
}

bool rpc_put_output(struct rpc *rpc, const char *path, const char *value)
{
    return !lyd_new_path(rpc->output, NULL, path, value, LYD_NEW_VAL_OUTPUT, NULL) ||
           yang_fail(rpc->daemon->schema, rpc->error);
}
