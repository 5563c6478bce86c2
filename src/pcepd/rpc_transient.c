/* tunnels-path-compute, and the deletion of the paths that it keeps. */
#include "path/service.h"
#include "pcepd/rpc_operations.h"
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

static struct topology *current_topology(struct daemon *daemon)
{
    model_lock(&daemon->model);
    struct topology *topology = topology_retain(daemon->topology);
    model_unlock(&daemon->model);
    return topology;
}

/* Kept paths outlast the topology that they were computed on. */
static bool check_can_compute(struct rpc *rpc)
{
    struct topology *topology = current_topology(rpc->daemon);
    struct transient_snapshot kept = kept_paths(rpc->daemon);
    bool needs_no_speaker = topology || kept.count;

    topology_release(topology);
    transient_snapshot_free(&kept);
    return needs_no_speaker || rpc_has_speaker(rpc);
}

bool rpc_refer_to_kept_paths(const struct rpc *rpc, struct lyd_node **referents)
{
    struct transient_snapshot kept = kept_paths(rpc->daemon);
    bool ok = compute_write_referents(rpc->daemon->schema, &kept, referents);

    transient_snapshot_free(&kept);
    return ok;
}

static void keep(void *argument, usec_t now)
{
    const struct keeping *keeping = argument;

    te_computation_keep(keeping->computation, &keeping->daemon->tunnels,
                        loop_timers(keeping->daemon->loop), now);
}

bool rpc_path_compute(struct rpc *rpc)
{
    struct daemon *daemon = rpc->daemon;

    if (!check_can_compute(rpc))
        return false;

    struct transient_snapshot kept = kept_paths(daemon);
    struct topology *topology = current_topology(daemon);
    struct te_computation computation = {0};
    bool ok = compute_read(&computation, rpc->input, topology, &kept, rpc->error);

    topology_release(topology);
    transient_snapshot_free(&kept);
    if (ok) {
        path_service_solve(daemon->paths, &computation.problem);
        te_computation_collect(&computation);
        loop_call(daemon->loop, keep, &(struct keeping){daemon, &computation});
        ok =
            compute_write_reply(&computation, rpc->output) || yang_fail(daemon->schema, rpc->error);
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
    const struct lyd_node *filter = input_take(operation, "tunnel-info");
    struct input input = {.error = error};

    input_take(input_take(operation, "action-info"), "action");
    input_take(filter, "all");
    input_take(filter, "tunnel");
    for (const struct lyd_node *id = input_take(filter, TRANSACTION_LEAF); id;)
        id = input_next(id);
    return input_finish(&input, operation);
}

bool rpc_delete_kept_paths(struct rpc *rpc)
{
    const struct lyd_node *filter = yang_child(rpc->input, "tunnel-info");
    bool all_found = true;

    if (!check_can_compute(rpc) || !check_deletion(rpc->input, rpc->error))
        return false;
    if (yang_child(filter, "all"))
        delete_paths(rpc->daemon, NULL, NULL);
    if (yang_child(filter, "tunnel"))
        all_found = delete_paths(rpc->daemon, input_text(filter, "tunnel"), NULL);
    INPUT_EACH (id, filter, TRANSACTION_LEAF) {
        if (!delete_paths(rpc->daemon, NULL, lyd_get_value(id)))
            all_found = false;
        else if (!rpc_put_output(
                     rpc, "ietf-te-path-computation:path-computed-delete-result/" TRANSACTION_LEAF,
                     lyd_get_value(id)))
            return false;
    }
    return rpc_put_output(rpc, "action-result",
                          all_found ? "ietf-te-types:te-action-success"
                                    : "ietf-te-types:te-action-fail");
}
