/* A path's explicit-route-objects: as they were written, and as places for an engine. */
#include <stdlib.h>
#include <string.h>

#include "yang/routing_reader.h"

#define IPV4_BITS 32

/* False unless the leaves that the module demands of a node or a link are there. */
static bool check_whole(struct routing_reader *reader, const struct lyd_node *place)
{
    const struct lyd_node *name = input_take(place, "node-id-uri");
    bool is_node = strcmp(LYD_NAME(place), "numbered-node-hop") == 0;
    bool has_node = is_node || strcmp(LYD_NAME(place), "unnumbered-link-hop") == 0;

    if (has_node && !name && !input_take(place, "node-id"))
        input_refuse(&reader->input, place, "it needs a node-id");
    else if (!is_node && !input_take(place, "link-tp-id"))
        input_refuse(&reader->input, place, "it needs a link-tp-id");
    else if (name && places_node_named(&reader->places, lyd_get_value(name)) == TE_NONE)
        input_refuse(&reader->input, name,
                     "the topology has no node of that name; node-id takes an address");
    return !reader->input.refused;
}

/* An ERO has no direction: a link's address, or its router's, tells which end is meant. */
static struct hop read_written(struct routing_reader *reader, const struct lyd_node *place,
                               bool is_node)
{
    struct hop hop = {.kind = HOP_ADDRESS, .number = IPV4_BITS};

    hop.loose = input_is(place, "hop-type", "loose");
    input_take(place, "direction");
    if (is_node) {
        hop.address = places_read_node(&reader->places, place, "node-id-uri", "node-id");
    } else {
        struct te_step end = places_read_link_end(&reader->places, place);
        hop.address = end.far.address.family ? end.far.address : end.node;
        hop.kind = end.far.address.family ? HOP_ADDRESS : HOP_UNNUMBERED;
        hop.number = end.far.address.family ? IPV4_BITS : end.far.number;
    }
    routing_check_host(reader, place, &hop.address);
    return hop;
}

static void add_written(struct routing_reader *reader, const struct lyd_node *entry,
                        struct te_hop_setting setting, struct te_path_settings *path)
{
    for (size_t i = 0; i < path->hop_count; i++) {
        const struct te_hop_setting *other = &path->hops[i];
        if ((setting.is_included || other->is_included) && other->hop.kind == setting.hop.kind &&
            other->hop.number == setting.hop.number &&
            ip_address_compare(&other->hop.address, &setting.hop.address) == 0)
            input_refuse(&reader->input, entry, "the path names this hop twice");
    }
    if (path->hop_count == TUNNEL_HOP_LIMIT)
        input_refuse(&reader->input, entry, "more than the limit of %d hops", TUNNEL_HOP_LIMIT);
    path->hops = xrealloc(path->hops, path->hop_count + 1, sizeof *path->hops);
    path->hops[path->hop_count++] = setting;
}

/* A PCE may know what our topology lacks. For our own engine, such a hop cannot be met. */
static void include_unknown(struct routing_reader *reader, const struct lyd_node *entry,
                            bool is_node, struct te_path_settings *path)
{
    const struct hop *hop = &path->hops[path->hop_count - 1].hop;
    struct path_place place = te_node_place(&hop->address);

    place.strict = !hop->loose;
    if (!is_node)
        place.kind = hop->kind == HOP_UNNUMBERED ? PLACE_UNNUMBERED : PLACE_ADDRESS;
    if (hop->kind == HOP_UNNUMBERED)
        place.number = hop->number;
    path_places_add(&path->constraints.included, place);
    if (path->method != METHOD_LOCAL || path->delegates || !reader->places.topology)
        return;
    path->constraints.bounds[METRIC_HOPS] = 0;
    routing_warn(reader, entry, "the topology does not have it, so no path will be found");
}

/* `at` is the node of the topology that the hops so far lead to. */
static void read_hop(struct routing_reader *reader, const struct lyd_node *entry, bool is_included,
                     uint32_t *at, struct te_path_settings *path)
{
    const struct lyd_node *node = input_take(entry, "numbered-node-hop");
    const struct lyd_node *place = node ? node : places_take_link(entry);

    input_key(entry);
    if (!place && is_included)
        input_refuse(&reader->input, entry, "only a node or a link can be included");
    if (!is_included && !routing_is_computed(path))
        input_refuse(&reader->input, entry,
                     "nothing can be excluded from a path that is not computed");
    if (place && check_whole(reader, place))
        add_written(reader, entry,
                    (struct te_hop_setting){read_written(reader, place, node != NULL), is_included},
                    path);
    if (reader->input.refused)
        return;
    if (!is_included) {
        places_read_exclusion(&reader->places, entry, &path->constraints.excluded);
    } else if (path->method != METHOD_EXPLICIT) {
        *at = places_read_inclusion(&reader->places, entry, *at, &path->constraints.included);
        if (*at == TE_NONE)
            include_unknown(reader, entry, node != NULL, path);
    }
}

void routing_read_hops(struct routing_reader *reader, const struct lyd_node *parent,
                       struct te_path_settings *path)
{
    const struct lyd_node *objects = input_take(parent, "explicit-route-objects");
    uint32_t at = places_node_at(&reader->places, &path->constraints.source);

    INPUT_EACH (entry, objects, "route-object-include-exclude")
        read_hop(reader, entry, places_is_included(&reader->places, entry), &at, path);
    INPUT_EACH (entry, objects, "route-object-exclude-always")
        read_hop(reader, entry, false, &at, path);
}
