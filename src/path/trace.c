/* From a route back to links. */
#include <stdlib.h>

#include "base/sorted.h"
#include "path/internal.h"

struct tracer {
    struct path_engine *engine;
    uint32_t at;
    struct path path;
};

static int compare_sids(const void *a, const void *b)
{
    const struct node_sid *one = a;
    const struct node_sid *other = b;

    return one->sid != other->sid ? COMPARE(one->sid, other->sid) : COMPARE(one->node, other->node);
}

void sids_build(struct path_engine *engine)
{
    const struct topology *topology = engine->topology;

    engine->sids = xcalloc(topology->node_count, sizeof *engine->sids);
    for (uint32_t i = 0; i < topology->node_count; i++)
        engine->sids[i] = (struct node_sid){topology->nodes[i].sid, i};
    qsort(engine->sids, topology->node_count, sizeof *engine->sids, compare_sids);
}

static uint32_t node_of(const struct path_engine *engine, const struct hop *hop)
{
    if (hop->kind == HOP_LABEL) {
        const struct node_sid *found =
            bsearch(&hop->number, engine->sids, engine->topology->node_count, sizeof *found,
                    sorted_compare_u32);
        if (found)
            return found->node;
    }
    if (hop->kind == HOP_AS || hop->kind == HOP_PATH_KEY || hop->kind == HOP_OTHER)
        return TE_NONE;
    return topology_node_at(engine->topology, &hop->address);
}

static bool names_interface(const struct hop *hop, const struct te_interface *interface)
{
    if (hop->kind == HOP_UNNUMBERED)
        return interface->address.family == IP_UNKNOWN && interface->number == hop->number;
    return hop->kind != HOP_LABEL && ip_address_compare(&interface->address, &hop->address) == 0;
}

static uint32_t adjacency(const struct tracer *tracer, uint32_t sid)
{
    const struct topology *topology = tracer->engine->topology;

    for (uint32_t i = topology->first_link[tracer->at]; i < topology->first_link[tracer->at + 1];
         i++)
        if (topology->links[i].sid == sid)
            return i;
    return TE_NONE;
}

/* The link by which a hop enters its node, or leaves it if we are there. */
static uint32_t named_link(const struct tracer *tracer, const struct hop *hop, uint32_t node)
{
    const struct side *side = &tracer->engine->sides[node == tracer->at ? FORWARD : BACKWARD];

    for (uint32_t i = side->first[node]; i < side->first[node + 1]; i++) {
        const struct te_link *link = &tracer->engine->topology->links[side->arcs[i].link];
        if (names_interface(hop, node == tracer->at ? &link->near : &link->far) &&
            (link->from == tracer->at || hop->loose))
            return side->arcs[i].link;
    }
    return TE_NONE;
}

static uint32_t best_link_to(const struct tracer *tracer, uint32_t node)
{
    const struct topology *topology = tracer->engine->topology;
    const struct te_link *links = topology->links;
    uint32_t best = TE_NONE;

    for (uint32_t i = topology->first_link[tracer->at]; i < topology->first_link[tracer->at + 1];
         i++)
        if (links[i].to == node &&
            (best == TE_NONE || links[i].metrics[METRIC_IGP] < links[best].metrics[METRIC_IGP]))
            best = i;
    return best;
}

static uint32_t *extend(struct path *path, size_t count)
{
    path->link_count += count;
    path->links = xrealloc(path->links, path->link_count, sizeof *path->links);
    return path->links + path->link_count - count;
}

static bool take(struct tracer *tracer, uint32_t link)
{
    if (link == TE_NONE)
        return false;
    *extend(&tracer->path, 1) = link;
    tracer->at = tracer->engine->topology->links[link].to;
    return true;
}

static bool follow_igp(struct tracer *tracer, uint32_t node)
{
    const struct te_link *links = tracer->engine->topology->links;
    size_t count = 0;

    if (node == tracer->at)
        return true;
    igp_trim(tracer->engine);

    const uint32_t *via = igp_tree(tracer->engine, tracer->at)->via;
    for (uint32_t link = via[node]; link != TE_NONE; link = via[links[link].from])
        count++;
    if (!count)
        return false;

    uint32_t *added = extend(&tracer->path, count);
    for (uint32_t link = via[node]; link != TE_NONE; link = via[links[link].from])
        added[--count] = link;
    tracer->at = node;
    return true;
}

static bool follow(struct tracer *tracer, const struct hop *hop)
{
    const struct te_link *links = tracer->engine->topology->links;

    if (hop->kind == HOP_LABEL && take(tracer, adjacency(tracer, hop->number)))
        return true;

    uint32_t node = node_of(tracer->engine, hop);
    if (node == TE_NONE)
        return false;

    /* A route may name both ends of a link, and the second is not a way back. */
    uint32_t link = named_link(tracer, hop, node);
    if (tracer->path.link_count && node == tracer->at &&
        names_interface(hop, &links[tracer->path.links[tracer->path.link_count - 1]].far))
        return true;
    if (link != TE_NONE)
        return follow_igp(tracer, links[link].from) && take(tracer, link);
    if (node == tracer->at || hop->loose || hop->kind == HOP_LABEL || hop->kind == HOP_SEGMENT)
        return follow_igp(tracer, node);
    return take(tracer, best_link_to(tracer, node));
}

struct path path_engine_trace(struct path_engine *engine, const struct ip_address *source,
                              const struct route *route)
{
    struct tracer tracer = {.engine = engine, .at = topology_node_at(engine->topology, source)};

    work_begin(engine, NULL, NULL);
    for (size_t i = 0; tracer.at != TE_NONE && i < route->count; i++)
        if (!follow(&tracer, &route->hops[i]))
            break;
    return tracer.path;
}
