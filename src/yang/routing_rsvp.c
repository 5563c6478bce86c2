/* The one instance of ietf-rsvp: its neighbours, its graceful restart, and our leaves. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/routing_reader.h"

static void read_neighbor(struct routing_reader *reader, const struct lyd_node *entry,
                          struct rsvp_neighbor_settings *neighbor)
{
    const struct lyd_node *interface = input_take(entry, "interface");

    neighbor->address = routing_read_host(reader, input_take(entry, "address"));
    neighbor->expiry_time = (uint32_t)input_bounded(&reader->input, entry, "expiry-time", 1,
                                                    UINT32_MAX, RSVP_NEIGHBOR_EXPIRY);
    neighbor->reduces_refreshes = input_flag(entry, "refresh-reduction-capable", true);
    routing_refuse_idle(reader, entry, "epoch", "it is learnt from the neighbour's messages");
    if (!interface)
        return;
    snprintf(neighbor->interface, sizeof neighbor->interface, "%s", lyd_get_value(interface));
    if (!routing_lists_interface(reader, neighbor->interface))
        input_refuse(&reader->input, interface, "that interface is not in RSVP's list");
}

static int compare_neighbors(const void *a, const void *b)
{
    return ip_address_compare(&((const struct rsvp_neighbor_settings *)a)->address,
                              &((const struct rsvp_neighbor_settings *)b)->address);
}

static void read_neighbors(struct routing_reader *reader, const struct lyd_node *container)
{
    struct rsvp_settings *rsvp = reader->rsvp;
    struct sorted entries = input_index(container, "neighbor");
    size_t *counts = xcalloc(rsvp->interface_count, sizeof *counts);

    rsvp->neighbor_count = entries.count;
    rsvp->neighbors = xcalloc(entries.count, sizeof *rsvp->neighbors);
    for (size_t i = 0; i < entries.count; i++) {
        const char *interface = rsvp->neighbors[i].interface;
        read_neighbor(reader, entries.items[i], &rsvp->neighbors[i]);
        if (*interface &&
            ++counts[routing_interface(reader, interface) - rsvp->interfaces] > RSVP_NEIGHBOR_LIMIT)
            input_refuse(&reader->input, entries.items[i],
                         "more than the limit of %d neighbours on an interface",
                         RSVP_NEIGHBOR_LIMIT);
    }
    qsort(rsvp->neighbors, rsvp->neighbor_count, sizeof *rsvp->neighbors, compare_neighbors);
    free(counts);
    sorted_free(&entries, NULL);
}

static uint32_t read_seconds(struct routing_reader *reader, const struct lyd_node *parent,
                             const char *name, uint32_t otherwise)
{
    return (uint32_t)input_bounded(&reader->input, parent, name, 0, SECONDS_LIMIT, otherwise);
}

static void read_graceful_restart(struct routing_reader *reader, const struct lyd_node *container)
{
    struct rsvp_settings *rsvp = reader->rsvp;
    const struct lyd_node *helper = input_take(container, "helper-mode");
    bool is_mentioned = input_take(container, "enabled") != NULL;

    rsvp->restarts_gracefully = input_flag(container, "enabled", false);
    rsvp->restart_time =
        input_number(container, "local-restart-time", 0) == UINT32_MAX
            ? UINT32_MAX
            : read_seconds(reader, container, "local-restart-time", rsvp->restart_time);
    rsvp->recovery_time =
        read_seconds(reader, container, "local-recovery-time", rsvp->recovery_time);
    rsvp->helps = input_flag(helper, "enabled", rsvp->restarts_gracefully);
    rsvp->help_restart_time =
        (uint32_t)input_number(helper, "max-helper-restart-time", rsvp->help_restart_time);
    rsvp->help_recovery_time =
        (uint32_t)input_number(helper, "max-helper-recovery-time", rsvp->help_recovery_time);
    if (!rsvp->restarts_gracefully)
        routing_note_disabled(reader, container, is_mentioned);
    if (!rsvp->helps)
        routing_note_disabled(reader, helper, is_mentioned || input_take(helper, "enabled"));
    for (size_t i = 0; (rsvp->restarts_gracefully || rsvp->helps) && i < rsvp->interface_count; i++)
        if (rsvp->interfaces[i].runs_rsvp && !rsvp->interfaces[i].sends_hellos)
            routing_warn(reader, input_find(&reader->rsvp_interfaces, rsvp->interfaces[i].name),
                         "without hellos there is no graceful restart on it");
}

static void read_own_leaves(struct routing_reader *reader, const struct lyd_node *node)
{
    static const struct input_identity styles[] = {
        {"reservation-fixed-filter", RSVP_FIXED_FILTER},
        {"reservation-wildcard-filter", RSVP_WILDCARD_FILTER},
        {"reservation-shared-explicit", RSVP_SHARED_EXPLICIT},
        {0},
    };
    struct rsvp_settings *rsvp = reader->rsvp;

    if (input_is(node, "egress-label", "explicit-null"))
        rsvp->egress_label = EGRESS_EXPLICIT_NULL;
    if (input_is(node, "egress-label", "allocated"))
        rsvp->egress_label = EGRESS_ALLOCATED;
    rsvp->ip_style = (enum rsvp_style)input_identity(&reader->input, node, "ip-session-style",
                                                     styles, (int)rsvp->ip_style);
    rsvp->wants_confirmation = input_flag(node, "confirm-reservations", false);
}

static void read_instance(struct routing_reader *reader, const struct lyd_node *protocol)
{
    const struct lyd_node *node = input_take(protocol, "rsvp");

    reader->rsvp->is_enabled = true;
    reader->rsvp->name = xstrdup(input_text(protocol, "name"));
    input_take(protocol, "description");
    routing_read_rsvp_interfaces(reader, input_take(node, "interfaces"));
    read_neighbors(reader, input_take(node, "neighbors"));
    read_graceful_restart(reader, input_take(node, "graceful-restart"));
    read_own_leaves(reader, node);
    if (!node)
        input_refuse(&reader->input, protocol, "it needs the container ietf-rsvp:rsvp");
    else if (!reader->rsvp_interfaces.count)
        routing_warn(reader, node, "it lists no interface, so RSVP runs nowhere");
}

void routing_read_rsvp(struct routing_reader *reader)
{
    INPUT_EACH (protocol, input_take(routing_top(reader, "routing"), "control-plane-protocols"),
                "control-plane-protocol") {
        if (!input_is(protocol, "type", "ietf-rsvp:rsvp"))
            input_refuse(&reader->input, protocol, "the only protocol here is ietf-rsvp:rsvp");
        else if (reader->rsvp->is_enabled)
            input_refuse(&reader->input, protocol, "there can be only one instance of RSVP");
        else
            read_instance(reader, protocol);
    }
}
