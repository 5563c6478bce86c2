/* /te as a whole: what all tunnels share, and what must differ between them. */
#include <stdlib.h>
#include <string.h>

#include "yang/routing_reader.h"

#define LOOPBACK_NETWORK 127

static struct performance read_thresholds(const struct lyd_node *throttle, const char *name)
{
    const struct lyd_node *container = input_take(throttle, name);
    struct performance thresholds = {0};

    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++) {
        const char *text = input_text(container, performance_metric_names[metric]);
        thresholds.given |= (uint32_t)(text != NULL) << metric;
        thresholds.values[metric] = text ? strtod(text, NULL) : 0;
    }
    return thresholds;
}

static void read_throttle(struct routing_reader *reader, const struct lyd_node *node,
                          struct te_throttle *throttle)
{
    throttle->delay_offset = (uint32_t)input_number(node, "one-way-delay-offset", 0);
    throttle->measure_interval =
        (uint32_t)input_number(node, "measure-interval", throttle->measure_interval);
    throttle->advertisement_interval = (uint32_t)input_number(node, "advertisement-interval", 0);
    throttle->suppression_interval =
        (uint32_t)input_number(node, "suppression-interval", throttle->suppression_interval);
    throttle->out = read_thresholds(node, "threshold-out");
    throttle->in = read_thresholds(node, "threshold-in");
    throttle->accelerated = read_thresholds(node, "threshold-accelerated-advertisement");
    if (throttle->suppression_interval < throttle->measure_interval)
        input_refuse(&reader->input, node,
                     "suppression-interval, %u, is below measure-interval, %u",
                     throttle->suppression_interval, throttle->measure_interval);
}

static struct ip_address entity_address(const struct entity *entity, bool takes_loopback)
{
    for (size_t i = 0; entity && i < entity->settings.address_count; i++) {
        const struct ip_address *address = &entity->settings.addresses[i];
        if (address->family == IP_V4 && !ip_address_is_wildcard(address) &&
            address->octets[0] < FIRST_MULTICAST_NETWORK &&
            (takes_loopback || address->octets[0] != LOOPBACK_NETWORK))
            return *address;
    }
    return (struct ip_address){0};
}

static struct ip_address default_router_id(struct routing_reader *reader,
                                           const struct sorted *tunnels)
{
    struct ip_address id = entity_address(reader->entity, false);

    for (size_t i = 0; !id.family && i < tunnels->count; i++)
        id = routing_read_end(reader, tunnels->items[i], "source");
    return id.family || !tunnels->count ? id : entity_address(reader->entity, true);
}

/* A default goes into the tree, so that an SNMP SET of the entity's address leaves tunnels be. */
static void read_router_id(struct routing_reader *reader, const struct sorted *tunnels)
{
    struct ip_address id =
        routing_read_host(reader, input_take(routing_top(reader, "routing"), "router-id"));

    if (!id.family && (reader->rsvp->is_enabled || tunnels->count)) {
        id = default_router_id(reader, tunnels);
        if (id.family)
            input_supply(&reader->input, routing_supply_top(reader, "ietf-routing", "routing"),
                         "router-id", ip_address_text(&id).text);
    }
    reader->rsvp->router_id = reader->te->router_id = id;
}

static void check_identifiers(struct routing_reader *reader, const struct sorted *entries)
{
    const struct te_tunnel_settings *tunnels = reader->te->tunnels;
    const char **holders = xcalloc(TE_TUNNEL_LIMIT + 1, sizeof *holders);

    for (size_t i = 0; i < entries->count; i++) {
        if (tunnels[i].id && holders[tunnels[i].id])
            input_refuse(&reader->input, yang_child(entries->items[i], "identifier"),
                         "the tunnel %s has it too", holders[tunnels[i].id]);
        holders[tunnels[i].id] = tunnels[i].name;
    }
    free(holders);
}

struct lsp_name {
    const struct lyd_node *tunnel;
    char text[];
};

static int compare_lsp_names(const void *a, const void *b)
{
    return strcmp(((const struct lsp_name *)a)->text, ((const struct lsp_name *)b)->text);
}

static struct lsp_name *lsp_name_new(const struct lyd_node *entry,
                                     const struct te_tunnel_settings *tunnel, size_t path)
{
    const char *own = path ? tunnel->paths[path].name : "";
    struct lsp_name *name = xcalloc(1, sizeof *name + strlen(tunnel->name) + strlen(own) + 2);

    name->tunnel = entry;
    stpcpy(stpcpy(stpcpy(name->text, tunnel->name), path ? "/" : ""), own);
    return name;
}

/* PCEP knows a tunnel's first path by the tunnel's name, and the others as TUNNEL/PATH. */
static void check_lsp_names(struct routing_reader *reader, const struct sorted *entries)
{
    const struct te_tunnel_settings *tunnels = reader->te->tunnels;
    struct sorted names = {0};

    for (size_t i = 0; i < entries->count; i++)
        for (size_t path = 0; path < tunnels[i].path_count; path++)
            sorted_append(&names, lsp_name_new(entries->items[i], &tunnels[i], path));
    sorted_sort(&names, compare_lsp_names);
    for (size_t i = 0; i < names.count; i++) {
        const struct lsp_name *name = names.items[i];
        if (strlen(name->text) >= TUNNEL_NAME_SIZE)
            input_refuse(&reader->input, name->tunnel,
                         "its name, a slash and a path's name take more than %d bytes",
                         TUNNEL_NAME_SIZE - 1);
        if (i && compare_lsp_names(name, names.items[i - 1]) == 0)
            input_refuse(&reader->input, name->tunnel, "two paths would have the name %s in PCEP",
                         name->text);
    }
    sorted_free(&names, free);
}

static void read_tunnels(struct routing_reader *reader, const struct lyd_node *container)
{
    struct sorted entries = input_index(container, "tunnel");
    struct te_settings *te = reader->te;

    if (entries.count > TE_TUNNEL_LIMIT)
        input_refuse(&reader->input, container, "more than the limit of %d tunnels",
                     TE_TUNNEL_LIMIT);
    read_router_id(reader, &entries);
    te->tunnels = xcalloc(entries.count, sizeof *te->tunnels);
    for (; te->tunnel_count < entries.count && !reader->input.refused; te->tunnel_count++)
        routing_read_tunnel(reader, entries.items[te->tunnel_count],
                            &te->tunnels[te->tunnel_count]);
    if (entries.count && !reader->input.refused) {
        check_identifiers(reader, &entries);
        check_lsp_names(reader, &entries);
    }
    sorted_free(&entries, NULL);
}

void routing_read_te(struct routing_reader *reader)
{
    const struct lyd_node *node = routing_top(reader, "te");
    const struct lyd_node *globals = input_take(node, "globals");
    struct te_settings *te = reader->te;

    te->is_enabled = input_flag(node, "enable", te->is_enabled);
    te->notifies = input_flag(node, "notification-enable", te->notifies);
    te->notification_max_rate = (uint32_t)input_number(node, "notification-max-rate", 0);
    te->install_time = (uint32_t)input_number(globals, "lsp-install-interval", te->install_time);
    te->cleanup_time = (uint32_t)input_number(globals, "lsp-cleanup-interval", te->cleanup_time);
    read_throttle(reader, input_take(input_take(node, "performance-thresholds"), "throttle"),
                  &te->throttle);
    routing_read_named_constraints(reader, globals);
    read_tunnels(reader, input_take(node, "tunnels"));
}
