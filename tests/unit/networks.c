#include "tests/unit/networks.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/unit.h"

struct ip_address node_address(uint32_t node)
{
    return ip_address_from_u32(0x0a000001 + node);
}

struct ip_address end_address(uint32_t end)
{
    return ip_address_from_u32(0xac100000 + end);
}

struct topology *network_draft(size_t node_count, const struct wire *wires, size_t wire_count)
{
    struct topology *topology = topology_new(node_count, 2 * wire_count);

    for (uint32_t i = 0; i < node_count; i++)
        topology->nodes[i] = (struct te_node){.id = node_address(i), .sid = 16000 + i};
    for (uint32_t i = 0; i < 2 * wire_count; i++) {
        const struct wire *wire = &wires[i / 2];
        topology->links[i] = (struct te_link){
            .from = i % 2 ? wire->b : wire->a,
            .to = i % 2 ? wire->a : wire->b,
            .near.address = end_address(i),
            .far.address = end_address(i ^ 1),
            .metrics = {wire->metric, wire->metric, wire->metric},
            .capacity = 100,
            .unreserved = {100, 100, 100, 100, 100, 100, 100, 100},
            .sid = 24000 + i,
        };
    }
    return topology;
}

struct topology *network_finish(struct topology *topology)
{
    struct error error;

    CHECK_NUMBER(topology_finish(topology, &error), true);
    return topology;
}

struct topology *network_grid(uint32_t side)
{
    size_t nodes = (size_t)side * side;
    struct wire *wires = xcalloc(2 * nodes, sizeof *wires);
    size_t count = 0;

    for (uint32_t i = 0; i < nodes; i++) {
        if ((i + 1) % side)
            wires[count++] = (struct wire){i, i + 1, 1};
        if (i + side < nodes)
            wires[count++] = (struct wire){i, i + side, 1};
    }

    struct topology *topology = network_finish(network_draft(nodes, wires, count));
    free(wires);
    return topology;
}

struct path_request *ask(struct path_problem *problem, uint32_t source, uint32_t destination)
{
    struct path_request *request = path_problem_add_request(problem);

    request->source = node_address(source);
    request->destination = node_address(destination);
    return request;
}

struct path_place node_place(uint32_t node)
{
    return (struct path_place){.kind = PLACE_NODE, .prefix = {node_address(node), 32}};
}

static const char *kept(struct buffer *text)
{
    static char copy[512];

    buffer_put_u8(text, 0);
    snprintf(copy, sizeof copy, "%s", (const char *)text->data);
    buffer_free(text);
    return copy;
}

const char *nodes_text(const struct topology *topology, const struct path *path)
{
    struct buffer text = {0};

    for (size_t i = 0; i < path->link_count; i++) {
        if (!i)
            buffer_printf(&text, "%u", topology->links[path->links[0]].from);
        buffer_printf(&text, " %u", topology->links[path->links[i]].to);
    }
    return kept(&text);
}

const char *route_text(const struct route *route)
{
    struct buffer text = {0};

    for (size_t i = 0; i < route->count; i++) {
        buffer_puts(&text, i ? ", " : "");
        hop_put_text(&text, &route->hops[i]);
    }
    return kept(&text);
}
