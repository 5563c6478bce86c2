/* What is said of a path besides its links: its totals, and its route. */
#include "path/internal.h"

void path_add_up(const struct topology *topology, struct path *path)
{
    for (int metric = 0; metric < TE_METRICS; metric++) {
        uint64_t total = 0;
        for (size_t i = 0; i < path->link_count && total != PATH_UNBOUNDED; i++) {
            uint32_t value = topology->links[path->links[i]].metrics[metric];
            total = value == TE_NONE ? PATH_UNBOUNDED : total + value;
        }
        path->totals[metric] = total;
    }
}

static struct hop far_end(const struct topology *topology, const struct te_link *link)
{
    const struct ip_address *address = &link->far.address;

    if (address->family == IP_UNKNOWN) {
        address = &topology->nodes[link->to].id;
        if (link->far.number)
            return (struct hop){*address, HOP_UNNUMBERED, false, link->far.number};
    }
    return (struct hop){*address, HOP_ADDRESS, false,
                        8 * (uint32_t)ip_family_size(address->family)};
}

/* How many of these links one node segment can stand for. */
static size_t node_segment_reach(struct path_engine *engine, const uint32_t *links, size_t count)
{
    const struct topology *topology = engine->topology;
    uint32_t root = topology->links[links[0]].from;
    size_t reach = 0;

    for (size_t i = 0; i < count && igp_is_only_way(engine, root, links[i]); i++)
        if (topology->nodes[topology->links[links[i]].to].sid != TE_NONE)
            reach = i + 1;
    return reach;
}

/* A part of an only way is an only way too, so the longest segment first gives the fewest. */
static bool write_segments(struct path_engine *engine, uint32_t most, struct path *path)
{
    for (size_t done = 0; done < path->link_count;) {
        size_t reach = node_segment_reach(engine, path->links + done, path->link_count - done);
        done += GREATER(reach, 1);

        const struct te_link *last = &engine->topology->links[path->links[done - 1]];
        const struct te_node *node = &engine->topology->nodes[last->to];
        uint32_t sid = reach ? node->sid : last->sid;
        if (sid == TE_NONE || path->route.count == most)
            return false;
        route_add(&path->route, (struct hop){node->id, HOP_LABEL, false, sid});
    }
    return !work_is_spent(engine);
}

bool path_write_route(struct path_engine *engine, const struct path_request *request,
                      struct path *path)
{
    const struct topology *topology = engine->topology;

    if (request->segment_routing)
        return write_segments(engine, request->max_segments, path);
    path->route = (struct route){xcalloc(path->link_count, sizeof(struct hop)), path->link_count};
    for (size_t i = 0; i < path->link_count; i++)
        path->route.hops[i] = far_end(topology, &topology->links[path->links[i]]);
    return true;
}
