/* Interfaces, and RSVP's own statistics and neighbours. */
#include <string.h>

#include "yang/routing_state_internal.h"
#include "yang/rsvp_names.h"

/* if-index is mandatory, also where the kernel has no such interface. */
#define NO_IF_INDEX INT32_MAX

static struct lyd_node *top_node(struct lyd_node *tree, const char *name)
{
    struct lyd_node *node = tree ? lyd_first_sibling(tree) : NULL;

    while (node && strcmp(LYD_NAME(node), name) != 0)
        node = node->next;
    return node;
}

/* An interface has no row while a new configuration is on its way to the router. */
static void put_interface(struct state_writer *writer, const struct routing_state *state,
                          struct lyd_node *entry)
{
    const struct interface_row *row = rsvp_state_interface(state->rsvp, routing_state_key(entry));
    usec_t since = row ? row->statistics.discontinuity_wall : 0;

    since = since ? since : state->rsvp->statistics.discontinuity_wall;
    state_put(writer, entry, "admin-status", row && row->is_admin_up ? "up" : "down");
    state_put(writer, entry, "oper-status", row ? interface_status_name(row) : "unknown");
    state_put_number(writer, entry, "if-index", row && row->index ? row->index : NO_IF_INDEX);
    state_put_date(writer, state_enter(writer, entry, "statistics"), "discontinuity-time",
                   since ? since : state->wall_time);
}

static void put_statistics(struct state_writer *writer, struct lyd_node *parent,
                           const struct rsvp_statistics *statistics)
{
    struct lyd_node *node = state_enter(writer, parent, "statistics");

    for (const struct rsvp_counter *counter = rsvp_counters; counter->leaf; counter++)
        state_put_number(writer, state_enter(writer, node, counter->container), counter->leaf,
                         rsvp_counter_read(counter, statistics));
    state_put_date(writer, state_enter(writer, node, "packets"),
                   "ietf-rsvp-extended:discontinuity-time", statistics->discontinuity_wall);
}

static void put_bandwidth(struct state_writer *writer, struct lyd_node *te, const char *name,
                          const struct interface_row *row)
{
    struct lyd_node *bandwidth =
        state_add_entry(writer, te, OWN "interface-bandwidth", name, NULL, NULL);

    if (row->reservable != BANDWIDTH_UNLIMITED)
        state_put_number(writer, bandwidth, "reservable", row->reservable);
    for (size_t i = 0; i < TE_PRIORITIES; i++)
        state_put_number(
            writer,
            state_add_entry(writer, bandwidth, "priority", state_number(i).text, NULL, NULL),
            "reserved", row->reserved[i]);
}

/* The leaves are seconds, and give "no limit" the number that the wire does. */
static uint32_t restart_seconds(uint32_t milliseconds)
{
    return milliseconds == UINT32_MAX ? UINT32_MAX
                                      : state_seconds_left(milliseconds * USEC_PER_MSEC, 0);
}

static void put_restart(struct state_writer *writer, struct lyd_node *entry,
                        const struct rsvp_neighbor_row *row, usec_t now)
{
    struct lyd_node *restart = state_enter(writer, entry, "graceful-restart");

    if (row->has_restart_times) {
        state_put_number(writer, restart, "neighbor-restart-time",
                         restart_seconds(row->restart_time));
        state_put_number(writer, restart, "neighbor-recovery-time",
                         restart_seconds(row->recovery_time));
    }
    if (row->status == NEIGHBOR_RESTARTING || row->status == NEIGHBOR_RECOVERING)
        state_put_seconds_left(writer, state_enter(writer, restart, "helper-mode"),
                               row->status == NEIGHBOR_RESTARTING
                                   ? "neighbor-restart-time-remaining"
                                   : "neighbor-recovery-time-remaining",
                               row->help_until, now);
    state_put_number(writer, entry, "restart-count", row->restart_count);
    state_put_date(writer, entry, "restart-time", row->restart_wall);
}

/* What is in use takes the place of what was configured. */
static void put_neighbor(struct state_writer *writer, struct lyd_node *entry,
                         const struct rsvp_neighbor_row *row, const struct lyd_node *interfaces)
{
    if (row->has_epoch) {
        state_remove(entry, "epoch");
        state_put_number(writer, entry, "epoch", row->epoch);
    }
    if (state_find_entry(interfaces, "interface", row->interface)) {
        state_remove(entry, "interface");
        state_put(writer, entry, "interface", row->interface);
    }
    state_remove(entry, "refresh-reduction-capable");
    state_put_truth(writer, entry, "refresh-reduction-capable", row->reduces_refreshes);
    state_put(writer, entry, "hello-status",
              row->status == NEIGHBOR_NO_HELLOS    ? "disabled"
              : row->status == NEIGHBOR_RESTARTING ? "restarting"
                                                   : "enabled");
    state_put(writer, entry, "neighbor-status", rsvp_neighbor_status_name(row->status));
}

static void put_rsvp(struct state_writer *writer, const struct routing_state *state,
                     struct lyd_node *rsvp, struct lyd_node **tree)
{
    const struct lyd_node *all_interfaces = top_node(*tree, "interfaces");
    struct lyd_node *interfaces = state_enter(writer, rsvp, "interfaces");
    struct lyd_node *neighbors = state_enter(writer, rsvp, "neighbors");

    put_statistics(writer, interfaces, &state->rsvp->statistics);
    EACH_ENTRY (entry, interfaces, "interface") {
        const struct interface_row *row =
            rsvp_state_interface(state->rsvp, routing_state_key(entry));
        if (row) {
            put_statistics(writer, entry, &row->statistics);
            put_bandwidth(writer, state_enter_top(writer, state->schema->row_nodes[ROW_TE], tree),
                          routing_state_key(entry), row);
        }
    }
    for (size_t i = 0; i < state->rsvp->neighbors.count; i++) {
        const struct rsvp_neighbor_row *row = state->rsvp->neighbors.items[i];
        struct lyd_node *entry =
            state_enter_entry(writer, neighbors, "neighbor", ip_address_text(&row->address).text);
        put_neighbor(writer, entry, row, all_interfaces);
        put_restart(writer, entry, row, state->now);
    }
    routing_state_put_sessions(writer, state, rsvp);
}

bool routing_state_add_rsvp(const struct routing_state *state, struct lyd_node **tree)
{
    struct lyd_node *interfaces = top_node(*tree, "interfaces");
    struct lyd_node *routing = top_node(*tree, "routing");
    struct state_writer writer = {0};

    EACH_ENTRY (entry, interfaces, "interface")
        put_interface(&writer, state, entry);
    EACH_ENTRY (protocol, yang_child(routing, "control-plane-protocols"), "control-plane-protocol")
        if (yang_child(protocol, "rsvp"))
            put_rsvp(&writer, state, yang_child(protocol, "rsvp"), tree);
    routing_state_put_key_chains(&writer, top_node(*tree, "key-chains"), state->wall_time);
    routing_state_put_label_blocks(&writer,
                                   yang_child(yang_child(routing, "mpls"), "mpls-label-blocks"),
                                   &state->tunnels->forwarding);
    return !writer.failed;
}

static bool holds_keys(const char *name)
{
    return strcmp(name, "key-chains") == 0 || strcmp(name, "keystore") == 0 ||
           strcmp(name, "truststore") == 0;
}

/* Keys and the scalars of the MIB need no module that implements ietf-routing. */
static bool needs_rib(const struct lyd_node *tree)
{
    for (const struct lyd_node *node = lyd_first_sibling(tree); node; node = node->next)
        if ((strcmp(LYD_NAME(node), "te") != 0 && !holds_keys(LYD_NAME(node))) ||
            yang_child(node, "tunnels") || yang_child(node, "lsps"))
            return true;
    return false;
}

bool routing_state_add_rib(const struct yang_schema *schema, struct lyd_node **tree)
{
    const struct lys_module *module =
        ly_ctx_get_module_implemented(schema->context, "ietf-routing");
    const struct lysc_node *top = lys_find_child(NULL, module, "routing-state", 0, 0, 0);
    struct state_writer writer = {0};

    /* A libyang that does not compile obsolete nodes does not demand them either. */
    if (!top || !needs_rib(*tree))
        return true;

    struct lyd_node *ribs = state_enter(&writer, state_enter_top(&writer, top, tree), "ribs");
    state_put(&writer, state_enter_entry(&writer, ribs, "rib", "main"), "address-family",
              "ietf-routing:ipv4");
    return !writer.failed;
}
