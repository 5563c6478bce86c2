/* Rows of hops and of resources, from ietf-te's own nodes. A hop that the MIB cannot name has none.
 */
#include <stdlib.h>
#include <string.h>

#include "mapping/value.h"
#include "yang/routing_state_internal.h"
#include "yang/te_import.h"

/* A list of hops that is being filled. */
struct list {
    struct tunnel_state *state;
    enum tunnel_table table;
    uint32_t number;
    uint32_t option;
    uint32_t hops; /* of the option */
    bool is_used;
};

static const char *text_of(const struct lyd_node *parent, const char *name)
{
    const struct lyd_node *leaf = yang_child(parent, name);

    return leaf ? lyd_get_value(leaf) : "";
}

static bool is(const struct lyd_node *parent, const char *name, const char *value)
{
    return strcmp(text_of(parent, name), value) == 0;
}

/* One above the last; or, if there is none such, the first that is free. */
static uint32_t free_number(const struct tunnel_state *state, enum tunnel_table table)
{
    const struct ordered *rows = &state->tables[table];
    const struct indexed_row *row = rows->count ? ordered_at(rows, rows->count - 1) : NULL;
    uint32_t index[TUNNEL_INDEX_PARTS] = {row && row->index[0] < INT32_MAX ? row->index[0] + 1 : 1};

    while ((row = ordered_at(rows, tunnel_state_lower_bound(state, table, index))) &&
           row->index[0] == index[0])
        index[0]++;
    return index[0];
}

static struct list list_new(struct tunnel_state *state, enum tunnel_table table)
{
    return (struct list){state, table, .number = free_number(state, table)};
}

static bool read_hop(const struct lyd_node *entry, struct hop *hop)
{
    const struct lyd_node *link = yang_child(entry, "numbered-link-hop");
    const struct lyd_node *unnumbered = yang_child(entry, "unnumbered-link-hop");
    const struct lyd_node *as = yang_child(entry, "as-number-hop");
    const struct lyd_node *node = link ?: unnumbered ?: as ?: yang_child(entry, "numbered-node-hop");

    *hop = (struct hop){.kind = as           ? HOP_AS
                                : unnumbered ? HOP_UNNUMBERED
                                             : HOP_ADDRESS,
                        .loose = is(node, "hop-type", "loose")};
    if (as)
        return parse_u32(text_of(as, "as-number"), &hop->number);
    if (!ip_address_parse(text_of(node, link ? "link-tp-id" : "node-id"), &hop->address))
        return false;
    hop->number = 8 * (uint32_t)ip_family_size(hop->address.family);
    return !unnumbered || parse_u32(text_of(node, "link-tp-id"), &hop->number);
}

/* NULL if the hop gets no row. */
static struct hop_row *add_hop(struct list *list, const struct lyd_node *entry)
{
    struct hop hop;

    if (!read_hop(entry, &hop))
        return NULL;
    list->is_used = true;
    list->hops++;

    uint32_t index[TUNNEL_INDEX_PARTS] = {list->number, list->option ?: list->hops,
                                          list->option ? list->hops : 0};
    struct hop_row *row = tunnel_state_add(list->state, list->table, index);
    hop_row_set(row, &hop);
    ROW_SET_HAS(row, row_status, false);
    ROW_SET_HAS(row, storage_type, false);
    return row;
}

void te_import_actual_route(struct tunnel_state *state, const struct lyd_node *lsp,
                            struct tunnel_row *row)
{
    struct list list = list_new(state, TABLE_ACTUAL_HOPS);

    EACH_ENTRY (entry, yang_child(lsp, "lsp-actual-route-information"),
                "lsp-actual-route-information")
        add_hop(&list, entry);
    if (list.is_used)
        ROW_GIVE(row, actual_hop_list, list.number);
}

/* The path's own container, or else that of its named constraint. */
static const struct lyd_node *constraint_of(const struct lyd_node *path, const char *name)
{
    const struct lyd_node *own = yang_child(path, name);
    const struct lyd_node *te = path;

    if (lyd_child(own) || !yang_child(path, "named-path-constraint"))
        return own;
    while (lyd_parent(te))
        te = lyd_parent(te);
    return yang_child(
        state_find_entry(yang_child(yang_child(te, "globals"), "named-path-constraints"),
                         "named-path-constraint", text_of(path, "named-path-constraint")),
        name);
}

static void add_configured_hop(struct list *list, const struct lyd_node *path,
                               const struct lyd_node *entry, bool is_included)
{
    const struct map_type *type =
        map_find_standard(ROW_TUNNEL, offsetof(struct tunnel_row, name))->type;
    struct hop_row *row = add_hop(list, entry);
    struct mib_value room;
    struct map_value name;

    if (!row)
        return;
    if (map_parse_yang(type, text_of(path, "name"), &room, &name))
        octets_set(&row->option_name, name.items, name.length);
    row->include = is_included;
    row->computation = is(path, "path-computation-method", TE_TYPES "path-explicitly-defined")
                           ? PATH_EXPLICIT
                           : PATH_DYNAMIC;
}

static void add_option(struct list *list, const struct lyd_node *path)
{
    const struct lyd_node *objects = constraint_of(path, "explicit-route-objects");

    list->option++;
    list->hops = 0;
    EACH_ENTRY (entry, objects, "route-object-include-exclude")
        add_configured_hop(list, path, entry,
                           !is(entry, "explicit-route-usage", TE_TYPES "route-exclude-object"));
    EACH_ENTRY (entry, objects, "route-object-exclude-always")
        add_configured_hop(list, path, entry, false);
}

static bool is_active_secondary(const struct lyd_node *tunnel, const struct lyd_node *path)
{
    EACH_ENTRY (primary, yang_child(tunnel, "primary-paths"), "primary-path")
        EACH_ENTRY (candidate, yang_child(primary, "candidate-secondary-paths"),
                    "candidate-secondary-path")
            if (is(candidate, "active", "true") &&
                is(candidate, "secondary-path", text_of(path, "name")))
                return true;
    return false;
}

/* The low 32 colours. */
static uint32_t colours_of(const char *text)
{
    uint32_t colours = 0;

    for (char *end; *text; text = end + (*end == ':'))
        colours = colours << 8 | (uint32_t)strtoul(text, &end, 16);
    return colours;
}

static void read_affinities(const struct lyd_node *path, struct tunnel_row *row)
{
    EACH_ENTRY (entry, constraint_of(path, "path-affinities-values"), "path-affinities-value") {
        uint32_t colours = colours_of(text_of(entry, "value"));
        if (is(entry, "usage", TE_TYPES "resource-aff-include-any"))
            ROW_GIVE(row, include_any, colours);
        else if (is(entry, "usage", TE_TYPES "resource-aff-include-all"))
            ROW_GIVE(row, include_all, colours);
        else if (is(entry, "usage", TE_TYPES "resource-aff-exclude-any"))
            ROW_GIVE(row, exclude_any, colours);
    }
}

static const struct lyd_node *computed_route_of(const struct lyd_node *path)
{
    const struct lyd_node *best =
        yang_child(yang_child(path, "computed-paths-properties"), "computed-path-properties");

    return yang_child(yang_child(best, "path-properties"), "path-route-objects");
}

static void add_computed_hops(struct tunnel_state *state, const struct lyd_node *path,
                              struct tunnel_row *row)
{
    struct list list = list_new(state, TABLE_COMPUTED_HOPS);

    EACH_ENTRY (entry, computed_route_of(path), "path-route-object")
        add_hop(&list, entry);
    if (list.is_used)
        ROW_GIVE(row, computed_hop_list, list.number);
}

/* In kilobits a second; negative if the node has none. */
static double bandwidth_of(const struct lyd_node *node)
{
    const struct lyd_node *packet = yang_child(node, "packet-bandwidth");
    const struct lyd_node *kilobits =
        yang_child(packet, "signaled-bandwidth") ?: yang_child(packet, "set-bandwidth");
    const struct lyd_node *bytes = yang_child(yang_child(node, "te-bandwidth"), "generic");

    if (kilobits)
        return strtod(lyd_get_value(kilobits), NULL);
    return bytes ? strtod(lyd_get_value(bytes), NULL) * 8 / 1000 : -1;
}

static void add_resource(struct tunnel_state *state, double bandwidth, struct tunnel_row *row)
{
    uint32_t index[TUNNEL_INDEX_PARTS] = {free_number(state, TABLE_RESOURCES)};
    struct resource_row *resource = tunnel_state_add(state, TABLE_RESOURCES, index);
    uint32_t rate = (uint32_t)LESSER(bandwidth + 0.5, UINT32_MAX);

    row_mark_all_absent(&resource->at.row);
    ROW_GIVE(resource, max_rate, rate);
    ROW_GIVE(resource, mean_rate, rate);
    tunnel_row_set_resource(row, index[0]);
}

/* Returns the path in use; or else the first that has a route; or the first; or NULL. */
static const struct lyd_node *add_options(struct list *list, const struct lyd_node *tunnel,
                                          struct tunnel_row *row)
{
    const struct lyd_node *shown = NULL;

    for (int is_secondary = 0; is_secondary <= 1; is_secondary++) {
        EACH_ENTRY (path, yang_child(tunnel, is_secondary ? "secondary-paths" : "primary-paths"),
                    is_secondary ? "secondary-path" : "primary-path") {
            add_option(list, path);
            if (row->path_in_use)
                continue;
            if (is_secondary ? is_active_secondary(tunnel, path) : is(path, "active", "true"))
                ROW_GIVE(row, path_in_use, list->option);
            if (row->path_in_use || !shown ||
                (computed_route_of(path) && !computed_route_of(shown)))
                shown = path;
        }
    }
    return shown;
}

void te_import_paths(struct tunnel_state *state, const struct lyd_node *tunnel,
                     struct tunnel_row *row)
{
    struct list list = list_new(state, TABLE_HOPS);
    const struct lyd_node *path = add_options(&list, tunnel, row);
    double bandwidth = bandwidth_of(tunnel) >= 0 ? bandwidth_of(tunnel) : bandwidth_of(path);

    if (list.is_used)
        ROW_GIVE(row, hop_list, list.number);
    read_affinities(path, row);
    add_computed_hops(state, path, row);
    if (bandwidth >= 0)
        add_resource(state, bandwidth, row);
}
