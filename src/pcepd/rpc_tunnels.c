/* The operations on this router's own tunnels. */
#include <stdlib.h>
#include <string.h>

#include "pcepd/rpc_operations.h"
#include "te/manager.h"
#include "yang/input.h"
#include "yang/routing.h"
#include "yang/state_writer.h"

struct action {
    const char *tunnel; /* NULL for all */
    enum te_action action;
    bool may_disrupt;
};

struct protection_call {
    const char *tunnel;
    enum te_protection_command command;
    const char *path; /* these two may be NULL */
    const char *path_type;
};

struct measurements {
    struct te_measurement *items;
    size_t count;
};

static int read_choice(struct input *input, const struct lyd_node *operation,
                       const struct lyd_node *parent, const char *leaf,
                       const struct input_identity *table)
{
    if (!input_take(parent, leaf))
        input_refuse(input, operation, "it needs %s %s", *leaf == 'a' ? "an" : "a", leaf);
    return input_identity(input, parent, leaf, table, 0);
}

static enum te_action read_action(struct input *input, const struct lyd_node *operation,
                                  const struct lyd_node *parent, const char *leaf)
{
    static const struct input_identity actions[] = {
        {"tunnel-action-resetup", ACTION_RESETUP},
        {"tunnel-action-reoptimize", ACTION_REOPTIMIZE},
        {"tunnel-action-switchpath", ACTION_SWITCH_PATH},
        {0},
    };

    return read_choice(input, operation, parent, leaf, actions);
}

static bool act(struct rpc *rpc, void *argument, usec_t now)
{
    const struct action *action = argument;

    return te_manager_act(rpc->daemon->te, action->tunnel, action->action, action->may_disrupt, now,
                          rpc->error);
}

/* The reply does not wait for paths to be computed and signalled. */
static bool begin(struct rpc *rpc, struct input *input, struct action *action)
{
    return input_finish(input, rpc->input) && rpc_on_loop(rpc, act, action) &&
           rpc_put_output(rpc, "action-result", TE_TYPES "tunnel-action-inprogress");
}

bool rpc_tunnel_action(struct rpc *rpc)
{
    struct input input = {.error = rpc->error};
    struct action action = {
        .tunnel = rpc_text(lyd_parent(rpc->input), "name"),
        .action = read_action(&input, rpc->input, rpc->input, "action-type"),
    };

    return begin(rpc, &input, &action);
}

bool rpc_tunnels_actions(struct rpc *rpc)
{
    const struct lyd_node *filter = input_take(rpc->input, "tunnel-info");
    const struct lyd_node *info = input_take(rpc->input, "action-info");
    struct input input = {.error = rpc->error};

    if (strcmp(rpc_text(info, "action"),
               "ietf-te-path-computation:tunnel-action-path-compute-delete") == 0)
        return rpc_delete_kept_paths(rpc);

    struct action action = {
        .tunnel = input_text(filter, "tunnel"),
        .action = read_action(&input, rpc->input, info, "action"),
        .may_disrupt = input_take(info, "disruptive") != NULL,
    };
    input_take(filter, "all");
    return begin(rpc, &input, &action);
}

/* The manager goes by the name alone, and takes a secondary path if it can. */
static const char *type_of_target(const struct yang_routing *routing,
                                  const struct protection_call *protection)
{
    const struct te_settings *settings = routing ? routing->te : NULL;

    for (size_t i = 0; protection->path && settings && i < settings->tunnel_count; i++) {
        const struct te_tunnel_settings *tunnel = &settings->tunnels[i];
        if (strcmp(tunnel->name, protection->tunnel) != 0)
            continue;
        for (size_t j = tunnel->path_count; j--;)
            if (strcmp(tunnel->paths[j].name, protection->path) == 0)
                return tunnel->paths[j].is_secondary ? "secondary-path" : "primary-path";
    }
    return protection->path ? NULL : "secondary-path";
}

static bool protect(struct rpc *rpc, void *argument, usec_t now)
{
    const struct protection_call *protection = argument;
    const char *type = type_of_target(rpc->daemon->routing, protection);

    if (type && protection->path_type && strcmp(type, protection->path_type) != 0)
        return FAIL(rpc->error, "tunnel \"%s\": the switch would be to a %s, not a %s",
                    protection->tunnel, type, protection->path_type);
    return te_manager_command(rpc->daemon->te, protection->tunnel, protection->command,
                              protection->path, now, rpc->error);
}

bool rpc_protection_command(struct rpc *rpc)
{
    static const struct input_identity commands[] = {
        {"clear", COMMAND_CLEAR},
        {"action-freeze", COMMAND_FREEZE},
        {"clear-freeze", COMMAND_CLEAR_FREEZE},
        {"action-lockout-of-normal", COMMAND_LOCK_OUT_NORMAL},
        {"clear-lockout-of-normal", COMMAND_CLEAR_LOCKOUT_OF_NORMAL},
        {"action-lockout-of-protection", COMMAND_LOCK_OUT_PROTECTION},
        {"action-forced-switch", COMMAND_FORCED_SWITCH},
        {"action-manual-switch", COMMAND_MANUAL_SWITCH},
        {0},
    };
    struct input input = {.error = rpc->error};
    struct protection_call protection = {
        .tunnel = rpc_text(lyd_parent(rpc->input), "name"),
        .command =
            read_choice(&input, rpc->input, rpc->input, "protection-external-command", commands),
    };

    if (protection.command == COMMAND_FORCED_SWITCH ||
        protection.command == COMMAND_MANUAL_SWITCH) {
        protection.path = input_text(rpc->input, "path-name");
        protection.path_type = input_text(rpc->input, "path-type");
    }
    return input_finish(&input, rpc->input) && rpc_on_loop(rpc, protect, &protection);
}

static struct te_measurement read_measurement(const struct lyd_node *entry)
{
    struct te_measurement measurement = {
        .tunnel = input_text(entry, "name"),
        .path = input_text(entry, "path"),
        .has_traffic_rate = input_take(entry, "traffic-rate") != NULL,
        .traffic_rate = input_number(entry, "traffic-rate", 0),
    };

    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++) {
        const char *text = input_text(entry, performance_metric_names[metric]);
        if (text) {
            measurement.metrics.given |= 1U << metric;
            measurement.metrics.values[metric] = strtod(text, NULL);
        }
    }
    return measurement;
}

static bool measure(struct rpc *rpc, void *argument, usec_t now)
{
    const struct measurements *measurements = argument;

    return te_manager_measure(rpc->daemon->te, measurements->items, measurements->count, now,
                              rpc->error);
}

bool rpc_report_measurements(struct rpc *rpc)
{
    struct measurements measurements = {0};
    size_t room = 0;

    INPUT_EACH (entry, rpc->input, "tunnel")
        room++;
    measurements.items = xcalloc(room, sizeof *measurements.items);
    INPUT_EACH (entry, rpc->input, "tunnel")
        measurements.items[measurements.count++] = read_measurement(entry);

    bool ok = rpc_on_loop(rpc, measure, &measurements);
    free(measurements.items);
    return ok;
}
