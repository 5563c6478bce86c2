#include "tests/unit/rsvp_network.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/common/pretend.h"
#include "tests/unit/unit.h"

#define LATENCY USEC_PER_MSEC
#define NOWHERE SIZE_MAX

struct rsvp_flight {
    struct timer arrival;
    struct rsvp_node *to;
    struct rsvp_packet packet;
    LIST_ENTRY(rsvp_flight) link;
    uint8_t bytes[];
};

struct ip_address rsvp_network_id(size_t node)
{
    return (struct ip_address){IP_V4, {10, 255, 0, (uint8_t)(node + 1)}};
}

struct ip_address rsvp_network_address(const struct rsvp_network *network, size_t link, size_t node)
{
    return (struct ip_address){
        IP_V4, {10, 0, (uint8_t)link, network->links[link].ends[0] == node ? 1 : 2}};
}

static size_t far_end(const struct rsvp_network *network, size_t link, size_t node)
{
    const size_t *ends = network->links[link].ends;

    return ends[0] == node ? ends[1] : ends[1] == node ? ends[0] : NOWHERE;
}

static struct rsvp_node *node_of(struct rsvp_transport *transport)
{
    return CONTAINER_OF(transport, struct rsvp_node, transport);
}

static size_t number_of(const struct rsvp_node *node)
{
    return (size_t)(node - node->network->nodes);
}

static size_t link_named(const struct rsvp_node *node, const char *name)
{
    uint32_t link;

    return strncmp(name, "link", 4) == 0 && parse_u32(name + 4, &link) &&
                   link < node->network->link_count &&
                   far_end(node->network, link, number_of(node)) != NOWHERE
               ? link
               : NOWHERE;
}

static void use_interfaces(struct rsvp_transport *transport, const char *const *names, size_t count,
                           bool watches)
{
    struct rsvp_node *node = node_of(transport);

    (void)watches;
    node->open_links = 0;
    for (size_t i = 0; i < count; i++) {
        size_t link = link_named(node, names[i]);
        node->open_links |= link == NOWHERE ? 0 : 1U << link;
    }
}

static struct rsvp_link describe(struct rsvp_transport *transport, const char *name)
{
    const struct rsvp_node *node = node_of(transport);
    size_t link = link_named(node, name);

    if (link == NOWHERE)
        return (struct rsvp_link){0};

    struct ip_address own = rsvp_network_address(node->network, link, number_of(node));
    return (struct rsvp_link){.index = (uint32_t)link + 1,
                              .is_admin_up = true,
                              .is_up = !node->network->links[link].is_cut,
                              .is_open = node->open_links >> link & 1,
                              .mtu = 1500,
                              .speed = 125000000,
                              .addresses = {{own, {own, 30}}},
                              .address_count = 1};
}

static bool has_address_in(const struct rsvp_network *network, size_t node,
                           const struct ip_prefix *prefix)
{
    struct ip_address address = rsvp_network_id(node);

    for (size_t link = 0; link < network->link_count && !ip_prefix_contains(prefix, &address);
         link++)
        if (far_end(network, link, node) != NOWHERE)
            address = rsvp_network_address(network, link, node);
    return ip_prefix_contains(prefix, &address);
}

static bool is_local(struct rsvp_transport *transport, const struct ip_prefix *prefix)
{
    const struct rsvp_node *node = node_of(transport);

    return has_address_in(node->network, number_of(node), prefix);
}

/* Breadth first, from the destination. */
static bool route(struct rsvp_transport *transport, const struct ip_address *destination,
                  struct rsvp_route *found)
{
    const struct rsvp_network *network = node_of(transport)->network;
    size_t queue[NETWORK_NODE_LIMIT];
    size_t count = 0;
    uint32_t seen = 0;

    for (size_t node = 0; node < network->node_count; node++)
        if (has_address_in(network, node, &(struct ip_prefix){*destination, 32})) {
            queue[count++] = node;
            seen |= 1U << node;
        }
    for (size_t at = 0; at < count; at++)
        for (size_t link = 0; link < network->link_count; link++) {
            size_t next = far_end(network, link, queue[at]);
            if (next == NOWHERE || network->links[link].is_cut || seen >> next & 1)
                continue;
            if (next == number_of(node_of(transport))) {
                *found = (struct rsvp_route){(uint32_t)link + 1,
                                             rsvp_network_address(network, link, queue[at]),
                                             destination->octets[1] == 255};
                return true;
            }
            queue[count++] = next;
            seen |= 1U << next;
        }
    return false;
}

static void land(struct timer *timer, usec_t now)
{
    struct rsvp_flight *flight = CONTAINER_OF(timer, struct rsvp_flight, arrival);
    size_t link = flight->packet.interface - 1;

    LIST_REMOVE(flight, link);
    if (flight->to->router && flight->to->open_links >> link & 1 &&
        !flight->to->network->links[link].is_cut)
        rsvp_receive(flight->to->router, &flight->packet, now);
    free(flight);
}

static bool inspect_one(struct rsvp_node *node, const struct rsvp_packet *packet,
                        struct cursor *bytes, struct rsvp_message *message)
{
    struct rsvp_network *network = node->network;

    CHECK_NUMBER(rsvp_decode(bytes, message), RSVP_SOUND);
    return !network->tap || network->tap(network, number_of(node), packet, message);
}

static bool inspect(struct rsvp_node *node, const struct rsvp_packet *packet)
{
    struct cursor bytes = cursor_over(packet->bytes, packet->length);
    struct rsvp_message message;
    bool passes = inspect_one(node, packet, &bytes, &message);

    if (message.type == RSVP_BUNDLE)
        for (bytes = message.objects; bytes.left;)
            passes &= inspect_one(node, packet, &bytes, &message);
    return passes;
}

static enum rsvp_sending send_packet(struct rsvp_transport *transport,
                                     const struct rsvp_packet *packet)
{
    struct rsvp_node *node = node_of(transport);
    struct rsvp_network *network = node->network;
    size_t link = packet->interface - 1;

    if (link >= network->link_count || network->links[link].is_cut ||
        !(node->open_links >> link & 1))
        return RSVP_REFUSED;
    if (!inspect(node, packet) || network->links[link].is_deaf ||
        (network->loss_percent && unit_random(100) < network->loss_percent))
        return RSVP_SENT;

    /* The timer queue keeps no order among equal times. */
    struct rsvp_flight *flight = xcalloc(1, sizeof *flight + packet->length);
    struct rsvp_flight *last = LIST_FIRST(&network->flights);
    usec_t arrival = GREATER(network->now + LATENCY, last ? last->arrival.deadline + 1 : 0);
    flight->to = &network->nodes[far_end(network, link, number_of(node))];
    flight->packet = *packet;
    flight->packet.bytes = memcpy(flight->bytes, packet->bytes, packet->length);
    LIST_INSERT_HEAD(&network->flights, flight, link);
    timer_start(&network->timers, &flight->arrival, arrival, land);
    return RSVP_SENT;
}

void rsvp_network_start(struct rsvp_network *network, size_t node)
{
    struct rsvp_node *started = &network->nodes[node];

    started->router = rsvp_router_new(&started->model, &network->timers, &started->transport,
                                      unit_random(UINT32_MAX));
}

void rsvp_network_stop(struct rsvp_network *network, size_t node)
{
    rsvp_router_free(network->nodes[node].router);
    network->nodes[node].router = NULL;
    network->nodes[node].open_links = 0;
}

struct rsvp_network *rsvp_network_new(size_t node_count)
{
    struct rsvp_network *network = xcalloc(1, sizeof *network);

    network->now = USEC_PER_SEC;
    network->node_count = node_count;
    for (size_t i = 0; i < node_count; i++) {
        network->nodes[i].transport =
            (struct rsvp_transport){NULL, use_interfaces, describe, is_local, route, send_packet};
        network->nodes[i].network = network;
        model_init(&network->nodes[i].model, network->now);
        rsvp_network_start(network, i);
    }
    return network;
}

void rsvp_network_free(struct rsvp_network *network)
{
    for (struct rsvp_flight *next = LIST_FIRST(&network->flights), *flight; (flight = next);) {
        next = LIST_NEXT(flight, link);
        timer_stop(&network->timers, &flight->arrival);
        free(flight);
    }
    for (size_t i = 0; i < network->node_count; i++) {
        rsvp_network_stop(network, i);
        model_free(&network->nodes[i].model);
    }
    timer_queue_free(&network->timers);
    free(network);
}

size_t rsvp_network_join(struct rsvp_network *network, size_t a, size_t b)
{
    network->links[network->link_count] = (struct rsvp_cable){.ends = {a, b}};
    return network->link_count++;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

struct rsvp_settings *rsvp_network_settings(const struct rsvp_network *network, size_t node)
{
    struct rsvp_settings *settings = rsvp_settings_new();

    settings->is_enabled = true;
    settings->name = xstrdup("rsvp");
    settings->router_id = rsvp_network_id(node);
    settings->interfaces = xcalloc(NETWORK_LINK_LIMIT, sizeof *settings->interfaces);
    for (size_t link = 0; link < network->link_count; link++) {
        if (far_end(network, link, node) == NOWHERE)
            continue;

        struct rsvp_interface_settings *interface =
            &settings->interfaces[settings->interface_count++];
        *interface = rsvp_interface_defaults;
        interface->runs_rsvp = true;
        snprintf(interface->name, sizeof interface->name, "link%u", (uint8_t)link);
    }
    qsort(settings->interfaces, settings->interface_count, sizeof *settings->interfaces,
          compare_names);
    return settings;
}

void rsvp_network_run(struct rsvp_network *network, usec_t time)
{
    pretend_time_passes(&network->timers, &network->now, time);
}

void rsvp_network_cut(struct rsvp_network *network, size_t link, bool is_cut)
{
    network->links[link].is_cut = is_cut;
    for (size_t i = 0; i < network->node_count; i++)
        if (network->nodes[i].router)
            rsvp_network_changed(network->nodes[i].router, network->now);
}
