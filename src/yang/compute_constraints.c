/* What one path is chosen by. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "yang/compute_internal.h"

const struct input_identity compute_metrics[] = {
    {"path-metric-te", METRIC_TE},
    {"path-metric-igp", METRIC_IGP},
    {"path-metric-delay-average", METRIC_DELAY},
    {"path-metric-hop", METRIC_HOPS},
    {0},
};

void compute_read_demand(struct compute_reader *reader, const struct lyd_node *parent,
                         struct te_demand *demand)
{
    static const struct input_identity uses_segments[] = {
        {"path-setup-rsvp", false}, {"path-setup-sr", true}, {0}};
    const struct lyd_node *bandwidth = input_take(input_take(parent, "te-bandwidth"), "generic");

    if (bandwidth) {
        char *end;
        demand->bandwidth = strtod(lyd_get_value(bandwidth), &end);
        if (*end || !isfinite(demand->bandwidth))
            input_refuse(&reader->input, bandwidth, "it must be one number, of bytes a second");
    }
    demand->setup_priority =
        (uint32_t)input_number(parent, "setup-priority", demand->setup_priority);
    demand->hold_priority = (uint32_t)input_number(parent, "hold-priority", demand->hold_priority);
    demand->segment_routing = input_identity(&reader->input, parent, "signaling-type",
                                             uses_segments, demand->segment_routing);
}

int compute_read_least_metric(struct compute_reader *reader, const struct lyd_node *parent,
                              const struct input_identity *metrics)
{
    const struct lyd_node *entry =
        input_take(input_take(parent, "optimizations"), "optimization-metric");

    if (!entry)
        return -1;
    if (yang_next_instance(entry))
        input_refuse(&reader->input, yang_next_instance(entry),
                     "a weighted sum of several metrics is not supported");
    if (!input_number(entry, "weight", 1))
        input_refuse(&reader->input, entry, "a weight of 0 leaves nothing to optimise");
    return input_identity(&reader->input, entry, "metric-type", metrics, -1);
}

int compute_read_objective(struct compute_reader *reader, const struct lyd_node *parent,
                           const struct input_identity *objectives, int otherwise)
{
    return input_identity(&reader->input,
                          input_take(input_take(parent, "optimizations"), "objective-function"),
                          "objective-function-type", objectives, otherwise);
}

unsigned compute_read_disjointness(const struct lyd_node *parent)
{
    const char *bits = input_text(parent, "disjointness");

    if (!bits)
        return 0;
    return (strstr(bits, "link") ? DIVERSE_LINK : 0U) | (strstr(bits, "node") ? DIVERSE_NODE : 0U) |
           (strstr(bits, "srlg") ? DIVERSE_SRLG : 0U);
}

static void read_optimisation(struct compute_reader *reader, struct request_nodes *nodes,
                              struct path_request *asked)
{
    static const struct input_identity objectives[] = {
        {"of-minimize-cost-path", OBJECTIVE_MCP},
        {"of-minimize-load-path", OBJECTIVE_MLP},
        {"of-maximize-residual-bandwidth", OBJECTIVE_MBP},
        {0},
    };
    int metric = compute_read_least_metric(reader, nodes->entry, compute_metrics);

    nodes->has_metric = metric >= 0;
    asked->metric = metric < 0 ? METRIC_TE : (enum te_metric)metric;
    asked->objective = (enum path_objective)compute_read_objective(reader, nodes->entry, objectives,
                                                                   OBJECTIVE_MCP);
}

static void read_bounds(struct compute_reader *reader, const struct lyd_node *entry,
                        struct path_request *asked)
{
    INPUT_EACH (bound, input_take(entry, "path-metric-bounds"), "path-metric-bound") {
        int metric = input_identity(&reader->input, bound, "metric-type", compute_metrics, 0);
        uint64_t most = input_number(bound, "upper-bound", 0);
        asked->bounds[metric] = most ? most : PATH_UNBOUNDED;
    }
}

static uint32_t read_mask(struct compute_reader *reader, const struct lyd_node *leaf)
{
    const char *text = leaf ? lyd_get_value(leaf) : "";
    size_t length = strlen(text);
    uint32_t mask = 0;

    if (length > strlen("00:00:00:00"))
        input_refuse(&reader->input, leaf, "extended administrative groups are not supported");
    for (size_t at = 0; at < length; at += strlen("00:"))
        mask = mask << 8 | (uint32_t)strtoul(text + at, NULL, 16);
    return mask;
}

static void read_affinities(struct compute_reader *reader, const struct lyd_node *entry,
                            struct path_request *asked)
{
    static const struct input_identity usages[] = {
        {"resource-aff-exclude-any", 0},
        {"resource-aff-include-any", 1},
        {"resource-aff-include-all", 2},
        {0},
    };
    uint32_t *masks[] = {&asked->exclude_any, &asked->include_any, &asked->include_all};

    INPUT_EACH (value, input_take(entry, "path-affinities-values"), "path-affinities-value")
        *masks[input_identity(&reader->input, value, "usage", usages, 0)] =
            read_mask(reader, input_take(value, "value"));
}

static void set_ends_and_demand(struct path_request *asked, const struct te_path *path)
{
    bool is_reverse = path->role == TE_PRIMARY_REVERSE || path->role == TE_SECONDARY_REVERSE;

    asked->source = is_reverse ? path->tunnel.destination : path->tunnel.source;
    asked->destination = is_reverse ? path->tunnel.source : path->tunnel.destination;
    asked->bandwidth = path->demand.bandwidth;
    asked->setup_priority = path->demand.setup_priority;
    asked->hold_priority = path->demand.hold_priority;
    asked->segment_routing = path->demand.segment_routing;
}

void compute_read_constraints(struct compute_reader *reader, struct te_request *request)
{
    struct request_nodes *nodes = compute_nodes_of(reader, request);
    struct path_problem *problem = &reader->computation->problem;
    struct path_request *asked = path_problem_add_request(problem);
    struct te_path *path = request->path;
    bool is_forward = path->role == TE_PRIMARY || path->role == TE_SECONDARY;

    request->asked = problem->request_count - 1;
    path->demand = path->tunnel.demand;
    compute_read_demand(reader, nodes->entry, &path->demand);
    set_ends_and_demand(asked, path);
    asked->bidirectional =
        path->co_routed || (is_forward && path->tunnel.bidirectional && !nodes->has_own_reverse);
    asked->wanted =
        (uint32_t)input_number(nodes->role ? nodes->role : nodes->entry, "k-requested-paths", 1);
    if (!asked->wanted)
        input_refuse(&reader->input, nodes->entry, "k-requested-paths must be at least 1");
    path->disjointness = compute_read_disjointness(nodes->entry);
    read_optimisation(reader, nodes, asked);
    read_bounds(reader, nodes->entry, asked);
    read_affinities(reader, nodes->entry, asked);
    compute_read_srlgs(reader, nodes->entry, &asked->excluded);
    request->lacks_inclusion = !compute_read_route_objects(reader, nodes->entry, asked);

    /* It cannot be met, and the engine must know, so that its whole set fails with it. */
    if (request->lacks_inclusion || request->names_other_network)
        asked->bounds[METRIC_HOPS] = 0;
}
