#include "yang/constraints.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct input_identity constraints_metrics[] = {
    {"path-metric-te", METRIC_TE},
    {"path-metric-igp", METRIC_IGP},
    {"path-metric-delay-average", METRIC_DELAY},
    {"path-metric-hop", METRIC_HOPS},
    {0},
};

const struct input_identity constraints_affinities[] = {
    {"resource-aff-exclude-any", 0},
    {"resource-aff-include-any", 1},
    {"resource-aff-include-all", 2},
    {0},
};

bool constraints_read_bandwidth(struct input *input, const struct lyd_node *parent,
                                double *bandwidth)
{
    const struct lyd_node *leaf = input_take(input_take(parent, "te-bandwidth"), "generic");
    char *end;

    if (!leaf)
        return false;
    *bandwidth = strtod(lyd_get_value(leaf), &end);
    if (*end || !isfinite(*bandwidth))
        input_refuse(input, leaf, "it must be one number, of bytes a second");
    return true;
}

int constraints_read_least_metric(struct input *input, const struct lyd_node *parent,
                                  const struct input_identity *metrics)
{
    const struct lyd_node *entry =
        input_take(input_take(parent, "optimizations"), "optimization-metric");

    if (!entry)
        return -1;
    if (yang_next_instance(entry))
        input_refuse(input, yang_next_instance(entry),
                     "a weighted sum of several metrics is not supported");
    if (!input_number(entry, "weight", 1))
        input_refuse(input, entry, "a weight of 0 leaves nothing to optimise");
    return input_identity(input, entry, "metric-type", metrics, -1);
}

int constraints_read_objective(struct input *input, const struct lyd_node *parent,
                               const struct input_identity *objectives, int otherwise)
{
    return input_identity(input,
                          input_take(input_take(parent, "optimizations"), "objective-function"),
                          "objective-function-type", objectives, otherwise);
}

unsigned constraints_read_disjointness(const struct lyd_node *parent)
{
    const char *bits = input_text(parent, "disjointness");

    if (!bits)
        return 0;
    return (strstr(bits, "link") ? DIVERSE_LINK : 0U) | (strstr(bits, "node") ? DIVERSE_NODE : 0U) |
           (strstr(bits, "srlg") ? DIVERSE_SRLG : 0U);
}

bool constraints_read_optimisation(struct input *input, const struct lyd_node *parent,
                                   struct path_request *asked)
{
    static const struct input_identity objectives[] = {
        {"of-minimize-cost-path", OBJECTIVE_MCP},
        {"of-minimize-load-path", OBJECTIVE_MLP},
        {"of-maximize-residual-bandwidth", OBJECTIVE_MBP},
        {0},
    };
    int metric = constraints_read_least_metric(input, parent, constraints_metrics);

    if (metric >= 0)
        asked->metric = (enum te_metric)metric;
    asked->objective = (enum path_objective)constraints_read_objective(input, parent, objectives,
                                                                       (int)asked->objective);
    return metric >= 0;
}

void constraints_read_bounds(struct input *input, const struct lyd_node *parent,
                             struct path_request *asked)
{
    INPUT_EACH (bound, input_take(parent, "path-metric-bounds"), "path-metric-bound") {
        int metric = input_identity(input, bound, "metric-type", constraints_metrics, 0);
        uint64_t most = input_number(bound, "upper-bound", 0);
        asked->bounds[metric] = most ? most : PATH_UNBOUNDED;
    }
}

uint32_t constraints_read_mask(struct input *input, const struct lyd_node *leaf)
{
    const char *text = leaf ? lyd_get_value(leaf) : "";
    size_t length = strlen(text);
    uint32_t mask = 0;

    if (length > strlen("00:00:00:00"))
        input_refuse(input, leaf, "extended administrative groups are not supported");
    for (size_t at = 0; at < length; at += strlen("00:"))
        mask = mask << 8 | (uint32_t)strtoul(text + at, NULL, 16);
    return mask;
}

void constraints_read_affinities(struct input *input, const struct lyd_node *parent,
                                 struct path_request *asked)
{
    uint32_t *masks[] = {&asked->exclude_any, &asked->include_any, &asked->include_all};

    INPUT_EACH (value, input_take(parent, "path-affinities-values"), "path-affinities-value")
        *masks[input_identity(input, value, "usage", constraints_affinities, 0)] =
            constraints_read_mask(input, input_take(value, "value"));
}

void constraints_read_technology(struct input *input, const struct lyd_node *tunnel)
{
    static const struct input_identity encodings[] = {{"lsp-encoding-packet", 0}, {0}};
    static const struct input_identity switchings[] = {{"switching-psc1", 0}, {0}};

    input_identity(input, tunnel, "encoding", encodings, 0);
    input_identity(input, tunnel, "switching-type", switchings, 0);
}
