#include "model/topology.h"

#include <stdlib.h>

#include "base/sorted.h"

struct topology *topology_new(size_t node_count, size_t link_count)
{
    struct topology *topology = xcalloc(1, sizeof *topology);

    topology->references = 1;
    topology->nodes = xcalloc(node_count, sizeof *topology->nodes);
    topology->node_count = node_count;
    topology->links = xcalloc(link_count, sizeof *topology->links);
    topology->link_count = link_count;
    return topology;
}

/* A counting sort, so that a node's links keep the order in which they were given. */
static void order_links(struct topology *topology)
{
    uint32_t *first = xcalloc(topology->node_count + 2, sizeof *first);
    struct te_link *ordered = xcalloc(topology->link_count, sizeof *ordered);

    for (size_t i = 0; i < topology->link_count; i++)
        first[topology->links[i].from + 2]++;
    for (size_t i = 2; i < topology->node_count + 2; i++)
        first[i] += first[i - 1];
    for (size_t i = 0; i < topology->link_count; i++)
        ordered[first[topology->links[i].from + 1]++] = topology->links[i];
    free(topology->links);
    topology->links = ordered;
    topology->first_link = first;
}

bool te_interface_equal(const struct te_interface *a, const struct te_interface *b)
{
    return a->number == b->number && ip_address_compare(&a->address, &b->address) == 0;
}

/* One to one, even among parallel links whose interfaces have no names. */
static void pair_with_reverse(struct topology *topology, uint32_t index)
{
    struct te_link *link = &topology->links[index];

    for (uint32_t i = topology->first_link[link->to]; i < topology->first_link[link->to + 1]; i++) {
        struct te_link *back = &topology->links[i];
        if (back->reverse == TE_NONE && back->to == link->from &&
            te_interface_equal(&back->near, &link->far) &&
            te_interface_equal(&back->far, &link->near)) {
            link->reverse = i;
            back->reverse = index;
            return;
        }
    }
}

static void add_name(struct topology *topology, const struct ip_address *address, uint32_t node)
{
    if (address->family != IP_UNKNOWN)
        topology->node_addresses[topology->node_address_count++] =
            (struct topology_name){*address, node};
}

static bool index_addresses(struct topology *topology, struct error *error)
{
    struct topology_name *names =
        xcalloc(topology->node_count + 2 * topology->link_count, sizeof *names);

    topology->node_addresses = names;
    for (uint32_t i = 0; i < topology->node_count; i++)
        add_name(topology, &topology->nodes[i].id, i);
    for (size_t i = 0; i < topology->link_count; i++) {
        add_name(topology, &topology->links[i].near.address, topology->links[i].from);
        add_name(topology, &topology->links[i].far.address, topology->links[i].to);
    }
    qsort(names, topology->node_address_count, sizeof *names, sorted_compare_address);
    for (size_t i = 1; i < topology->node_address_count; i++)
        if (sorted_compare_address(&names[i - 1], &names[i]) == 0 &&
            names[i - 1].index != names[i].index)
            return FAIL(error, "%s is an address of both \"%s\" and \"%s\"",
                        ip_address_text(&names[i].address).text,
                        topology->nodes[LESSER(names[i - 1].index, names[i].index)].name,
                        topology->nodes[GREATER(names[i - 1].index, names[i].index)].name);
    return true;
}

bool topology_finish(struct topology *topology, struct error *error)
{
    order_links(topology);
    for (size_t i = 0; i < topology->link_count; i++) {
        struct te_link *link = &topology->links[i];
        link->metrics[METRIC_HOPS] = 1;
        link->reverse = TE_NONE;
        if (link->srlg_count)
            qsort(link->srlgs, link->srlg_count, sizeof *link->srlgs, sorted_compare_u32);
    }
    for (uint32_t i = 0; i < topology->link_count; i++)
        if (topology->links[i].reverse == TE_NONE)
            pair_with_reverse(topology, i);
    return index_addresses(topology, error);
}

struct topology *topology_retain(struct topology *topology)
{
    if (topology)
        topology->references++;
    return topology;
}

void topology_release(struct topology *topology)
{
    if (!topology || --topology->references)
        return;
    for (size_t i = 0; i < topology->node_count; i++)
        free(topology->nodes[i].name);
    for (size_t i = 0; i < topology->link_count; i++) {
        free(topology->links[i].name);
        free(topology->links[i].srlgs);
    }
    free(topology->name);
    free(topology->nodes);
    free(topology->links);
    free(topology->first_link);
    free(topology->node_addresses);
    free(topology);
}

uint32_t topology_node_at(const struct topology *topology, const struct ip_address *address)
{
    const struct topology_name *found =
        bsearch(address, topology->node_addresses, topology->node_address_count, sizeof *found,
                sorted_compare_address);

    return found ? found->index : TE_NONE;
}
