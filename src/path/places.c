/* The links and nodes that a place names. */
#include <stdlib.h>

#include "base/sorted.h"
#include "path/internal.h"

bool link_is_in_srlg(const struct te_link *link, uint32_t srlg)
{
    return link->srlg_count &&
           bsearch(&srlg, link->srlgs, link->srlg_count, sizeof srlg, sorted_compare_u32);
}

static bool covers(const struct path_place *place, const struct ip_address *address)
{
    return address->family != IP_UNKNOWN && ip_prefix_contains(&place->prefix, address);
}

static bool mark_node_ids(const struct topology *topology, const struct path_place *place,
                          bool *nodes)
{
    bool any = false;

    for (size_t i = 0; i < topology->node_count; i++) {
        nodes[i] = covers(place, &topology->nodes[i].id);
        any |= nodes[i];
    }
    return any;
}

static void mark_nodes(const struct topology *topology, const struct path_place *place, bool *nodes)
{
    for (size_t i = 0; i < topology->node_address_count; i++)
        if (covers(place, &topology->node_addresses[i].address))
            nodes[topology->node_addresses[i].index] = true;
}

static void mark_links(const struct topology *topology, const struct path_place *place,
                       bool only_far, bool *links)
{
    for (size_t i = 0; i < topology->link_count; i++)
        links[i] = covers(place, &topology->links[i].far.address) ||
                   (!only_far && covers(place, &topology->links[i].near.address));
}

static bool is_unnumbered(const struct te_interface *interface, uint32_t number)
{
    return interface->address.family == IP_UNKNOWN && interface->number == number;
}

static void mark_unnumbered(const struct topology *topology, const struct path_place *place,
                            bool *links)
{
    uint32_t router = topology_node_at(topology, &place->prefix.address);

    for (size_t i = 0; i < topology->link_count; i++) {
        const struct te_link *link = &topology->links[i];
        links[i] = (link->from == router && is_unnumbered(&link->near, place->number)) ||
                   (link->to == router && is_unnumbered(&link->far, place->number));
    }
}

static void mark_srlg(struct path_engine *engine, uint32_t srlg, bool *links)
{
    if (work_spend(engine, engine->topology->link_count))
        for (size_t i = 0; i < engine->topology->link_count; i++)
            links[i] |= link_is_in_srlg(&engine->topology->links[i], srlg);
}

static void mark_link_srlgs(struct path_engine *engine, const struct path_place *place, bool *links)
{
    for (size_t i = 0; i < engine->topology->link_count; i++) {
        const struct te_link *link = &engine->topology->links[i];
        if (covers(place, &link->near.address) || covers(place, &link->far.address))
            for (size_t j = 0; j < link->srlg_count; j++)
                mark_srlg(engine, link->srlgs[j], links);
    }
}

struct marks place_marks(struct path_engine *engine, const struct path_place *place,
                         bool to_include)
{
    const struct topology *topology = engine->topology;
    struct marks marks = {xcalloc(topology->link_count, sizeof(bool)),
                          xcalloc(topology->node_count, sizeof(bool))};

    work_spend(engine, topology->node_count + 2 * topology->link_count);
    switch (place->kind) {
    case PLACE_NODE:
        mark_nodes(topology, place, marks.nodes);
        break;
    case PLACE_ADDRESS:
    case PLACE_LINK:
        if (place->kind == PLACE_LINK || !mark_node_ids(topology, place, marks.nodes))
            mark_links(topology, place, to_include, marks.links);
        break;
    case PLACE_UNNUMBERED:
        mark_unnumbered(topology, place, marks.links);
        break;
    case PLACE_SRLG:
        mark_srlg(engine, place->number, marks.links);
        break;
    case PLACE_LINK_SRLGS:
        mark_link_srlgs(engine, place, marks.links);
        break;
    }
    return marks;
}

void marks_free(struct marks *marks)
{
    free(marks->links);
    free(marks->nodes);
}
