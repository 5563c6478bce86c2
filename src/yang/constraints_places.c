/* The nodes, links and SRLGs that constraints name. */
#include <string.h>

#include "yang/constraints.h"

static int compare_node_names(const void *item, const void *key)
{
    return strcmp(((const struct te_node *)item)->name, ((const struct te_node *)key)->name);
}

uint32_t places_node_named(struct place_reader *reader, const char *name)
{
    const struct topology *topology = reader->topology;

    if (!topology)
        return TE_NONE;
    if (!reader->nodes_by_name.count) {
        for (size_t i = 0; i < topology->node_count; i++)
            sorted_append(&reader->nodes_by_name, &topology->nodes[i]);
        sorted_sort(&reader->nodes_by_name, compare_node_names);
    }

    const struct te_node *node = sorted_find(&reader->nodes_by_name, compare_node_names,
                                             &(struct te_node){.name = (char *)name});
    return node ? (uint32_t)(node - topology->nodes) : TE_NONE;
}

uint32_t places_node_at(const struct place_reader *reader, const struct ip_address *address)
{
    return reader->topology && address->family != IP_UNKNOWN
               ? topology_node_at(reader->topology, address)
               : TE_NONE;
}

void place_reader_free(struct place_reader *reader)
{
    sorted_free(&reader->nodes_by_name, NULL);
    sorted_free(&reader->links_by_far_node, NULL);
}

static struct ip_address read_address(struct place_reader *reader, const struct lyd_node *leaf)
{
    struct ip_address address = {0};

    if (leaf && !ip_address_parse(lyd_get_value(leaf), &address))
        input_refuse(reader->input, leaf, "it must be an IP address without a zone");
    return address;
}

struct ip_address places_read_node(struct place_reader *reader, const struct lyd_node *parent,
                                   const char *name_leaf, const char *address_leaf)
{
    const char *name = input_text(parent, name_leaf);
    struct ip_address address = read_address(reader, input_take(parent, address_leaf));
    uint32_t named = name ? places_node_named(reader, name) : TE_NONE;

    if (address.family == IP_UNKNOWN)
        return named == TE_NONE ? address : reader->topology->nodes[named].id;
    if (name && named != places_node_at(reader, &address))
        input_refuse(reader->input, parent, "%s and %s are not the same node", name_leaf,
                     address_leaf);
    return address;
}

/* The node is of unknown family if the hop has none. */
struct te_step places_read_link_end(struct place_reader *reader, const struct lyd_node *link)
{
    const struct lyd_node *id = input_take(link, "link-tp-id");
    struct te_step end = {.node = places_read_node(reader, link, "node-id-uri", "node-id")};
    bool has_node = strcmp(LYD_NAME(link), "unnumbered-link-hop") == 0;

    if (id && !(has_node && parse_u32(lyd_get_value(id), &end.far.number)))
        end.far.address = read_address(reader, id);
    return end;
}

struct lyd_node *places_take_link(const struct lyd_node *hop)
{
    struct lyd_node *link = input_take(hop, "numbered-link-hop");

    return link ? link : input_take(hop, "unnumbered-link-hop");
}

/* A link is excluded both ways, whichever end is named. */
void places_read_exclusion(struct place_reader *reader, const struct lyd_node *hop,
                           struct path_places *excluded)
{
    const struct lyd_node *node = input_take(hop, "numbered-node-hop");
    const struct lyd_node *link = places_take_link(hop);
    const struct lyd_node *srlg = input_take(hop, "srlg");
    struct path_place place = {.kind = PLACE_SRLG};

    if (node) {
        struct ip_address address = places_read_node(reader, node, "node-id-uri", "node-id");
        place = te_node_place(&address);
    } else if (link) {
        struct te_step end = places_read_link_end(reader, link);
        input_take(link, "direction");
        te_step_place(&end, &place);
    } else if (input_take(srlg, "srlg")) {
        place.number = (uint32_t)input_number(srlg, "srlg", 0);
    } else {
        input_refuse(reader->input, hop, "it names no node, link or SRLG");
    }
    if (input_is(node ? node : link, "hop-type", "loose"))
        input_refuse(reader->input, hop, "only a hop to include can be loose");
    if (place.kind == PLACE_SRLG || place.prefix.address.family != IP_UNKNOWN)
        path_places_add(excluded, place);
    else if (reader->topology)
        input_refuse(reader->input, hop, "the topology has no node of that name");
}

void places_read_srlg_usage(struct place_reader *reader, const struct lyd_node *list)
{
    static const struct input_identity usages[] = {
        {"route-exclude-srlg", 0}, {"route-exclude-object", 0}, {0}};

    input_identity(reader->input, list, "usage", usages, 0);
}

void places_read_srlgs(struct place_reader *reader, const struct lyd_node *parent,
                       struct path_places *excluded)
{
    INPUT_EACH (list, input_take(parent, "path-srlgs-lists"), "path-srlgs-list") {
        places_read_srlg_usage(reader, list);
        INPUT_EACH (value, list, "values") {
            struct path_place place = {.kind = PLACE_SRLG};
            parse_u32(lyd_get_value(value), &place.number);
            path_places_add(excluded, place);
        }
    }
}

static bool is_end(const struct te_interface *interface, const struct te_step *end)
{
    return ip_address_compare(&interface->address, &end->far.address) == 0 &&
           (end->far.address.family != IP_UNKNOWN || interface->number == end->far.number);
}

static int compare_far_nodes(const void *item, const void *key)
{
    return COMPARE(((const struct te_link *)item)->to, ((const struct te_link *)key)->to);
}

static const struct te_link *link_into(struct place_reader *reader, uint32_t node,
                                       const struct te_step *end)
{
    struct sorted *links = &reader->links_by_far_node;

    if (!links->count) {
        for (size_t i = 0; i < reader->topology->link_count; i++)
            sorted_append(links, &reader->topology->links[i]);
        sorted_sort(links, compare_far_nodes);
    }
    for (size_t i = sorted_lower_bound(links, compare_far_nodes, &(struct te_link){.to = node});
         i < links->count; i++) {
        const struct te_link *link = links->items[i];
        if (link->to != node)
            break;
        if (is_end(&link->far, end))
            return link;
    }
    return NULL;
}

static const struct te_link *link_with_end(struct place_reader *reader, const struct te_step *end,
                                           bool incoming)
{
    const struct topology *topology = reader->topology;
    uint32_t node = places_node_at(reader, end->node.family ? &end->node : &end->far.address);

    if (node == TE_NONE)
        return NULL;
    if (incoming)
        return link_into(reader, node, end);
    for (uint32_t i = topology->first_link[node]; i < topology->first_link[node + 1]; i++)
        if (is_end(&topology->links[i].near, end))
            return &topology->links[i];
    return NULL;
}

static uint32_t include_link(struct place_reader *reader, const struct lyd_node *hop, uint32_t at,
                             struct path_places *included)
{
    struct te_step end = places_read_link_end(reader, hop);
    bool strict = !input_is(hop, "hop-type", "loose");
    const struct te_link *link =
        link_with_end(reader, &end, input_is(hop, "direction", "incoming"));
    struct path_place place;

    if (!link)
        return TE_NONE;
    if (!te_step_place(&(struct te_step){link->far, reader->topology->nodes[link->to].id}, &place))
        input_refuse(reader->input, hop, "the far end of that link has no te-tp-id");
    place.strict = strict;

    /* The engine takes an unnumbered link either way, unless the node before it is named. */
    if (place.kind == PLACE_UNNUMBERED && at != link->from && (!strict || at == link->to)) {
        struct path_place before = te_node_place(&reader->topology->nodes[link->from].id);
        before.strict = strict;
        path_places_add(included, before);
    }
    place.strict |= place.kind == PLACE_UNNUMBERED;
    path_places_add(included, place);
    return link->to;
}

/* Naming the node where the path is already, such as its source, asks for nothing. */
static uint32_t include_node(struct place_reader *reader, const struct lyd_node *hop, uint32_t at,
                             struct path_places *included)
{
    struct ip_address address = places_read_node(reader, hop, "node-id-uri", "node-id");
    uint32_t node = places_node_at(reader, &address);
    struct path_place place = te_node_place(&address);

    place.strict = !input_is(hop, "hop-type", "loose");
    if (node != TE_NONE && node != at)
        path_places_add(included, place);
    return node;
}

uint32_t places_read_inclusion(struct place_reader *reader, const struct lyd_node *hop, uint32_t at,
                               struct path_places *included)
{
    const struct lyd_node *node = input_take(hop, "numbered-node-hop");
    const struct lyd_node *link = places_take_link(hop);

    if (node)
        return include_node(reader, node, at, included);
    if (link)
        return include_link(reader, link, at, included);
    input_refuse(reader->input, hop, "only a node or a link can be included");
    return TE_NONE;
}

bool places_is_included(struct place_reader *reader, const struct lyd_node *hop)
{
    static const struct input_identity includes[] = {
        {"route-include-object", true},
        {"route-exclude-object", false},
        {"route-exclude-srlg", false},
        {0},
    };

    if (input_is(hop, "explicit-route-usage", "ietf-te-types:route-exclude-srlg") &&
        !yang_child(yang_child(hop, "srlg"), "srlg"))
        input_refuse(reader->input, hop, "route-exclude-srlg needs an srlg");
    return input_identity(reader->input, hop, "explicit-route-usage", includes, true);
}

bool places_read_route_objects(struct place_reader *reader, const struct lyd_node *parent,
                               struct path_request *asked)
{
    const struct lyd_node *objects = input_take(parent, "explicit-route-objects");
    uint32_t at = places_node_at(reader, &asked->source);
    bool all_known = true;

    INPUT_EACH (hop, objects, "route-object-exclude-always") {
        input_take(hop, "index");
        places_read_exclusion(reader, hop, &asked->excluded);
    }
    INPUT_EACH (hop, objects, "route-object-include-exclude") {
        input_take(hop, "index");
        if (places_is_included(reader, hop)) {
            at = places_read_inclusion(reader, hop, at, &asked->included);
            all_known &= at != TE_NONE;
        } else {
            places_read_exclusion(reader, hop, &asked->excluded);
        }
    }
    return all_known;
}
