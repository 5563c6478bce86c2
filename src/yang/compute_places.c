/* The nodes, links and SRLGs that a request names. */
#include <string.h>

#include "yang/compute_internal.h"

static uint32_t node_named(const struct topology *topology, const char *name)
{
    for (uint32_t i = 0; topology && i < topology->node_count; i++)
        if (strcmp(topology->nodes[i].name, name) == 0)
            return i;
    return TE_NONE;
}

static uint32_t node_at(const struct topology *topology, const struct ip_address *address)
{
    return topology && address->family != IP_UNKNOWN ? topology_node_at(topology, address)
                                                     : TE_NONE;
}

static struct ip_address read_address(struct compute_reader *reader, const struct lyd_node *leaf)
{
    struct ip_address address = {0};

    if (leaf && !ip_address_parse(lyd_get_value(leaf), &address))
        input_refuse(&reader->input, leaf, "it must be an IP address without a zone");
    return address;
}

struct ip_address compute_read_node(struct compute_reader *reader, const struct lyd_node *parent,
                                    const char *name_leaf, const char *address_leaf)
{
    const char *name = input_text(parent, name_leaf);
    struct ip_address address = read_address(reader, input_take(parent, address_leaf));
    uint32_t named = name ? node_named(reader->topology, name) : TE_NONE;

    if (address.family == IP_UNKNOWN)
        return named == TE_NONE ? address : reader->topology->nodes[named].id;
    if (name && named != node_at(reader->topology, &address))
        input_refuse(&reader->input, parent, "%s and %s are not the same node", name_leaf,
                     address_leaf);
    return address;
}

/* The end of a link that a hop names; the node is of unknown family if the hop has none. */
static struct te_step read_link_end(struct compute_reader *reader, const struct lyd_node *link)
{
    const struct lyd_node *id = input_take(link, "link-tp-id");
    struct te_step end = {.node = compute_read_node(reader, link, "node-id-uri", "node-id")};
    bool has_node = strcmp(LYD_NAME(link), "unnumbered-link-hop") == 0;

    if (id && !(has_node && parse_u32(lyd_get_value(id), &end.far.number)))
        end.far.address = read_address(reader, id);
    return end;
}

static struct lyd_node *take_link(const struct lyd_node *hop)
{
    struct lyd_node *link = input_take(hop, "numbered-link-hop");

    return link ? link : input_take(hop, "unnumbered-link-hop");
}

/* A link is excluded both ways, whichever end is named. */
void compute_read_exclusion(struct compute_reader *reader, const struct lyd_node *hop,
                            struct path_places *excluded)
{
    const struct lyd_node *node = input_take(hop, "numbered-node-hop");
    const struct lyd_node *link = take_link(hop);
    const struct lyd_node *srlg = input_take(hop, "srlg");
    struct path_place place = {.kind = PLACE_SRLG};

    if (node) {
        struct ip_address address = compute_read_node(reader, node, "node-id-uri", "node-id");
        place = te_node_place(&address);
    } else if (link) {
        struct te_step end = read_link_end(reader, link);
        input_take(link, "direction");
        te_step_place(&end, &place);
    } else if (input_take(srlg, "srlg")) {
        place.number = (uint32_t)input_number(srlg, "srlg", 0);
    } else {
        input_refuse(&reader->input, hop, "it names no node, link or SRLG");
    }
    if (input_is(node ? node : link, "hop-type", "loose"))
        input_refuse(&reader->input, hop, "only a hop to include can be loose");
    if (place.kind == PLACE_SRLG || place.prefix.address.family != IP_UNKNOWN)
        path_places_add(excluded, place);
    else if (reader->topology)
        input_refuse(&reader->input, hop, "the topology has no node of that name");
}

void compute_read_srlgs(struct compute_reader *reader, const struct lyd_node *parent,
                        struct path_places *excluded)
{
    static const struct input_identity usages[] = {
        {"route-exclude-srlg", 0}, {"route-exclude-object", 0}, {0}};

    INPUT_EACH (list, input_take(parent, "path-srlgs-lists"), "path-srlgs-list") {
        input_identity(&reader->input, list, "usage", usages, 0);
        INPUT_EACH (value, list, "values") {
            struct path_place place = {.kind = PLACE_SRLG};
            parse_u32(lyd_get_value(value), &place.number);
            path_places_add(excluded, place);
        }
    }
}

static const struct te_link *link_with_end(const struct topology *topology,
                                           const struct te_step *end, bool incoming)
{
    bool is_numbered = end->far.address.family != IP_UNKNOWN;
    uint32_t node =
        node_at(topology, is_numbered && !end->node.family ? &end->far.address : &end->node);

    for (size_t i = 0; node != TE_NONE && i < topology->link_count; i++) {
        const struct te_link *link = &topology->links[i];
        const struct te_interface *interface = incoming ? &link->far : &link->near;
        if ((incoming ? link->to : link->from) == node &&
            ip_address_compare(&interface->address, &end->far.address) == 0 &&
            (is_numbered || interface->number == end->far.number))
            return link;
    }
    return NULL;
}

/* These two return the node where the hop leaves the path, or TE_NONE. */
static uint32_t include_link(struct compute_reader *reader, const struct lyd_node *hop, uint32_t at,
                             struct path_places *included)
{
    struct te_step end = read_link_end(reader, hop);
    bool strict = !input_is(hop, "hop-type", "loose");
    const struct te_link *link =
        link_with_end(reader->topology, &end, input_is(hop, "direction", "incoming"));
    struct path_place place;

    if (!link)
        return TE_NONE;
    if (!te_step_place(&(struct te_step){link->far, reader->topology->nodes[link->to].id}, &place))
        input_refuse(&reader->input, hop, "the far end of that link has no te-tp-id");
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
static uint32_t include_node(struct compute_reader *reader, const struct lyd_node *hop, uint32_t at,
                             struct path_places *included)
{
    struct ip_address address = compute_read_node(reader, hop, "node-id-uri", "node-id");
    uint32_t node = node_at(reader->topology, &address);
    struct path_place place = te_node_place(&address);

    place.strict = !input_is(hop, "hop-type", "loose");
    if (node != TE_NONE && node != at)
        path_places_add(included, place);
    return node;
}

static uint32_t include(struct compute_reader *reader, const struct lyd_node *hop, uint32_t at,
                        struct path_places *included)
{
    const struct lyd_node *node = input_take(hop, "numbered-node-hop");
    const struct lyd_node *link = take_link(hop);

    if (node)
        return include_node(reader, node, at, included);
    if (link)
        return include_link(reader, link, at, included);
    input_refuse(&reader->input, hop, "only a node or a link can be included");
    return TE_NONE;
}

bool compute_read_route_objects(struct compute_reader *reader, const struct lyd_node *entry,
                                struct path_request *asked)
{
    static const struct input_identity includes[] = {
        {"route-include-object", true},
        {"route-exclude-object", false},
        {"route-exclude-srlg", false},
        {0},
    };
    const struct lyd_node *objects = input_take(entry, "explicit-route-objects");
    uint32_t at = node_at(reader->topology, &asked->source);
    bool all_known = true;

    INPUT_EACH (hop, objects, "route-object-exclude-always") {
        input_take(hop, "index");
        compute_read_exclusion(reader, hop, &asked->excluded);
    }
    INPUT_EACH (hop, objects, "route-object-include-exclude") {
        input_take(hop, "index");
        if (input_identity(&reader->input, hop, "explicit-route-usage", includes, true)) {
            at = include(reader, hop, at, &asked->included);
            all_known &= at != TE_NONE;
        } else if (input_is(hop, "explicit-route-usage", "ietf-te-types:route-exclude-srlg") &&
                   !yang_child(yang_child(hop, "srlg"), "srlg")) {
            input_refuse(&reader->input, hop, "route-exclude-srlg needs an srlg");
        } else {
            compute_read_exclusion(reader, hop, &asked->excluded);
        }
    }
    return all_known;
}
