/* A tunnel of this router, and its paths. */
#include <stdio.h>
#include <string.h>

#include "yang/routing_state_internal.h"

static void put_totals(struct state_writer *writer, struct lyd_node *path, size_t rank,
                       const struct computed_path *computed)
{
    static const char *const metrics[TE_METRICS] = {
        [METRIC_TE] = TE_TYPES "path-metric-te",
        [METRIC_IGP] = TE_TYPES "path-metric-igp",
        [METRIC_DELAY] = TE_TYPES "path-metric-delay-average",
        [METRIC_HOPS] = TE_TYPES "path-metric-hop",
    };
    struct lyd_node *entry =
        state_enter_entry(writer, state_enter(writer, path, "computed-paths-properties"),
                          "computed-path-properties", state_number(rank).text);
    struct lyd_node *properties = state_enter(writer, entry, "path-properties");

    for (size_t i = 0; i < TE_METRICS; i++)
        if (computed->totals[i] != UINT64_MAX)
            state_put_number(
                writer, state_add_entry(writer, properties, "path-metric", metrics[i], NULL, NULL),
                "accumulative-value", computed->totals[i]);
}

static struct lyd_node *put_failure(struct state_writer *writer, struct lyd_node *errors,
                                    const char *list, const struct path_failure *failure)
{
    struct lyd_node *entry = state_add_entry(writer, errors, list, NULL, NULL, NULL);
    char reason[128];

    if (failure->reason) {
        snprintf(reason, sizeof reason, "%s%s", strchr(failure->reason, ':') ? "" : TE_TYPES,
                 failure->reason);
        state_put(writer, entry, "error-reason", reason);
    }
    state_put_text(writer, entry, "error-description", failure->description);
    state_put_date(writer, entry, "error-timestamp", failure->wall_time);
    return entry;
}

static void put_failures(struct state_writer *writer, struct lyd_node *node,
                         const struct path_detail *path)
{
    if (path->computation.wall_time)
        put_failure(writer, state_enter(writer, node, "computed-path-error-infos"),
                    "computed-path-error-info", &path->computation);
    if (!path->provisioning.wall_time)
        return;

    struct lyd_node *entry =
        put_failure(writer, state_enter(writer, node, "lsp-provisioning-error-infos"),
                    "lsp-provisioning-error-info", &path->provisioning);
    state_put_address(writer, entry, "error-node-id", &path->provisioning.node);
    if (path->provisioning.lsp_id)
        state_put_number(writer, entry, "lsp-id", path->provisioning.lsp_id);
}

/* A secondary path has no such leaf of its own: it is in each primary path that names it. */
static void put_candidate(struct state_writer *writer, struct lyd_node *tunnel,
                          const struct path_detail *path)
{
    EACH_ENTRY (primary, yang_child(tunnel, "primary-paths"), "primary-path")
        EACH_ENTRY (candidate, yang_child(primary, "candidate-secondary-paths"),
                    "candidate-secondary-path")
            if (strcmp(routing_state_key(candidate), path->name) == 0)
                state_put_truth(writer, candidate, "active", path->is_active);
}

static struct lyd_node *find_path(struct lyd_node *tunnel, const struct path_detail *path)
{
    EACH_ENTRY (entry, yang_child(tunnel, path->is_secondary ? "secondary-paths" : "primary-paths"),
                path->is_secondary ? "secondary-path" : "primary-path")
        if (strcmp(routing_state_key(entry), path->name) == 0)
            return entry;
    return NULL;
}

static void put_path(struct state_writer *writer, struct lyd_node *tunnel,
                     const struct path_detail *path)
{
    struct lyd_node *node = find_path(tunnel, path);

    if (!node)
        return;
    if (path->is_secondary)
        put_candidate(writer, tunnel, path);
    else
        state_put_truth(writer, node, "active", path->is_active);
    state_put_truth(writer, node, OWN "delegated", path->is_delegated);
    for (size_t i = 0; i < path->computed_count; i++)
        put_totals(writer, node, i + 1, &path->computed[i]);
    put_failures(writer, node, path);
}

/* The tunnel's own resource is what it wants. An LSP that reserves nothing has none. */
static void put_signalled_bandwidth(struct state_writer *writer, const struct tunnel_state *rows,
                                    const struct tunnel_row *row, struct lyd_node *tunnel)
{
    const uint32_t *index = row->at.index;
    const struct tunnel_row *carrier = tunnel_state_find(
        rows, TABLE_TUNNELS, (uint32_t[]){index[0], row->primary_instance, index[2], index[3]});

    if (!row->primary_instance || !carrier)
        return;

    const struct resource_row *resource = tunnel_state_find(
        rows, TABLE_RESOURCES, (uint32_t[TUNNEL_INDEX_PARTS]){tunnel_row_resource(carrier)});
    state_put_number(writer, state_enter(writer, tunnel, "ietf-te-mpls:packet-bandwidth"),
                     "signaled-bandwidth", resource ? resource->mean_rate : 0);
}

bool routing_state_add_tunnel(const struct routing_state *state, const struct tunnel_row *row,
                              struct lyd_node *tunnel)
{
    const struct tunnel_detail *detail = row->tunnel;
    struct state_writer writer = {0};

    if (detail->initiator.family != IP_UNKNOWN) {
        state_remove(tunnel, "controller");

        struct lyd_node *controller = state_enter(&writer, tunnel, "controller");
        state_put(&writer, controller, "protocol-origin", TE_TYPES "protocol-origin-pcep");
        state_put_address(&writer, controller, "controller-entity-id", &detail->initiator);
    }
    put_signalled_bandwidth(&writer, state->tunnels, row, tunnel);
    if (detail->has_traffic_rate)
        state_put_number(&writer, tunnel, OWN "traffic-rate", detail->traffic_rate);
    for (size_t i = 0; i < detail->path_count; i++)
        put_path(&writer, tunnel, &detail->paths[i]);
    return !writer.failed;
}
