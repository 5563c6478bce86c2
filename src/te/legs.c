/* A route as links that a search can be told to leave out. */
#include "te/internal.h"

static struct path_place place_at(enum place_kind kind, const struct ip_address *address,
                                  uint32_t number)
{
    return (struct path_place){
        .kind = kind,
        .prefix = {*address, ip_family_bits(address->family)},
        .number = number,
    };
}

struct path_place place_of_hop(const struct hop *hop, enum place_kind kind_of_address)
{
    return hop->kind == HOP_UNNUMBERED ? place_at(PLACE_UNNUMBERED, &hop->address, hop->number)
                                       : place_at(kind_of_address, &hop->address, 0);
}

static bool name_end(const struct te_interface *end, const struct te_node *node,
                     struct path_place *place)
{
    *place = end->address.family ? place_at(PLACE_LINK, &end->address, 0)
                                 : place_at(PLACE_UNNUMBERED, &node->id, end->number);
    return end->address.family || end->number;
}

/* Where neither end has a name, the far node stands for the link, unless it is the egress. */
static struct leg leg_of_link(const struct topology *topology, const struct te_link *link,
                              bool is_last)
{
    struct leg leg = {.far_node = topology->nodes[link->to].id, .link = link, .has_place = true};

    if (!name_end(&link->far, &topology->nodes[link->to], &leg.place) &&
        !name_end(&link->near, &topology->nodes[link->from], &leg.place)) {
        leg.place = place_at(PLACE_NODE, &leg.far_node, 0);
        leg.has_place = !is_last;
    }
    return leg;
}

static struct legs trace(struct tunnel *tunnel, const struct route *route)
{
    struct te_manager *manager = tunnel->manager;
    const struct topology *topology = manager->topology;
    struct ip_address source = tunnel_source(tunnel);
    struct legs legs = {0};

    if (!manager->tracer)
        manager->tracer = path_engine_new(manager->topology);

    struct path path = path_engine_trace(manager->tracer, &source, route);
    if (path.link_count && topology->links[path.links[path.link_count - 1]].to ==
                               topology_node_at(topology, &route->hops[route->count - 1].address))
        legs = (struct legs){xcalloc(path.link_count, sizeof *legs.items), path.link_count};
    for (size_t i = 0; i < legs.count; i++)
        legs.items[i] = leg_of_link(topology, &topology->links[path.links[i]], i + 1 == legs.count);
    path_free(&path);
    return legs;
}

/* Without the topology, each hop is taken for the far end of a link. */
struct legs legs_of(struct tunnel *tunnel, const struct route *route)
{
    struct legs legs = {0};

    if (route->count && tunnel->manager->topology)
        legs = trace(tunnel, route);
    if (legs.count || !route->count)
        return legs;
    legs.items = xcalloc(route->count, sizeof *legs.items);
    for (size_t i = 0; i < route->count; i++) {
        const struct hop *hop = &route->hops[i];
        if (hop->kind == HOP_ADDRESS || hop->kind == HOP_UNNUMBERED)
            legs.items[legs.count++] =
                (struct leg){true, place_of_hop(hop, PLACE_LINK), hop->address, NULL};
    }
    return legs;
}
