/* Paths, routes and bandwidth in ietf-te's own nodes, for the numbers in a row of tunnels. */
#include <stdio.h>

#include "mapping/te_routes.h"
#include "mapping/value.h"
#include "yang/te_export_internal.h"

/* A recorded route names the links that were used, and any other the nodes. */
static void put_hop(struct state_writer *writer, struct lyd_node *entry, const struct te_hop *from,
                    bool is_recorded)
{
    const struct hop *hop = &from->hop;
    struct lyd_node *node = state_enter(writer, entry,
                                        hop->kind == HOP_AS           ? "as-number-hop"
                                        : hop->kind == HOP_UNNUMBERED ? "unnumbered-link-hop"
                                        : is_recorded                 ? "numbered-link-hop"
                                                                      : "numbered-node-hop");

    if (hop->kind != HOP_ADDRESS)
        state_put_number(writer, node, hop->kind == HOP_AS ? "as-number" : "link-tp-id",
                         hop->number);
    state_put_address(writer, node,
                      is_recorded && hop->kind == HOP_ADDRESS ? "link-tp-id" : "node-id",
                      &hop->address);
    if (!is_recorded)
        state_put(writer, node, "hop-type", hop->loose ? "loose" : "strict");
    if (!from->is_included)
        state_put(writer, entry, "explicit-route-usage", TE_TYPES "route-exclude-object");
}

/* Only without our own nodes is anything lost. */
static void note_loss(struct te_builder *builder, const char *what)
{
    if (builder->export->config_only || builder->export->standard_only)
        tally_add(&builder->export->notes, "left out %s", what);
}

static void read_list(struct te_builder *builder, enum tunnel_table table, uint32_t list,
                      struct te_hops *hops)
{
    te_hops_of(builder->source->tunnels, table, list, hops);
    if (hops->is_too_long)
        note_loss(builder, "a list of more than " TEXT_OF(TE_LIST_LIMIT) " hops");
}

static void put_listed_hop(struct te_builder *builder, struct lyd_node *parent,
                           enum tunnel_table table, const struct te_hop *hop)
{
    static const char *const names[TUNNEL_TABLES][2] = {
        [TABLE_HOPS] = {"explicit-route-objects", "route-object-include-exclude"},
        [TABLE_ACTUAL_HOPS] = {"lsp-actual-route-information", "lsp-actual-route-information"},
        [TABLE_COMPUTED_HOPS] = {"path-route-objects", "path-route-object"},
    };
    struct state_writer *writer = &builder->writer;
    uint32_t index = hop->row->at.index[table == TABLE_HOPS ? 2 : 1];

    if (hop->fits)
        put_hop(writer,
                state_add_entry(writer, state_enter(writer, parent, names[table][0]),
                                names[table][1], state_number(index).text, NULL, NULL),
                hop, table == TABLE_ACTUAL_HOPS);
    else
        note_loss(builder, "a hop that ietf-te cannot name");
}

void te_put_actual_route(struct te_builder *builder, const struct tunnel_row *row,
                         struct lyd_node *lsp)
{
    struct te_hops hops;

    read_list(builder, TABLE_ACTUAL_HOPS, te_is_ingress(row) ? row->actual_hop_list : 0, &hops);
    for (size_t i = 0; i < hops.count; i++)
        put_listed_hop(builder, lsp, TABLE_ACTUAL_HOPS, &hops.hops[i]);
}

static void put_computed(struct te_builder *builder, struct lyd_node *path, size_t rank,
                         uint32_t list)
{
    struct state_writer *writer = &builder->writer;
    struct te_hops hops;

    read_list(builder, TABLE_COMPUTED_HOPS, list, &hops);
    if (!hops.count)
        return;

    struct lyd_node *entry =
        state_add_entry(writer, state_enter(writer, path, "computed-paths-properties"),
                        "computed-path-properties", state_number(rank).text, NULL, NULL);
    for (size_t i = 0; i < hops.count; i++)
        put_listed_hop(builder, state_enter(writer, entry, "path-properties"), TABLE_COMPUTED_HOPS,
                       &hops.hops[i]);
}

static void put_affinity(struct state_writer *writer, struct lyd_node *path, const char *usage,
                         uint32_t colours)
{
    char text[sizeof "00:00:00:00"];

    if (!colours)
        return;
    snprintf(text, sizeof text, "%02x:%02x:%02x:%02x", colours >> 24, colours >> 16 & 0xff,
             colours >> 8 & 0xff, colours & 0xff);
    state_put(writer,
              state_add_entry(writer, state_enter(writer, path, "path-affinities-values"),
                              "path-affinities-value", usage, NULL, NULL),
              "value", text);
}

/* For a path that no configuration describes. */
static void put_constraints(struct te_builder *builder, const struct tunnel_row *row,
                            const struct te_hops *hops, const struct te_path_entry *path)
{
    struct state_writer *writer = &builder->writer;
    bool is_explicit = false;

    for (const struct te_hop *hop = hops->hops; hop < hops->hops + hops->count; hop++) {
        if (hop->row->at.index[1] != path->option)
            continue;
        is_explicit |= hop->row->computation == PATH_EXPLICIT;
        put_listed_hop(builder, path->node, TABLE_HOPS, hop);
    }
    if (is_explicit)
        state_put(writer, path->node, "path-computation-method",
                  TE_TYPES "path-explicitly-defined");
    put_affinity(writer, path->node, TE_TYPES "resource-aff-include-any", row->include_any);
    put_affinity(writer, path->node, TE_TYPES "resource-aff-include-all", row->include_all);
    put_affinity(writer, path->node, TE_TYPES "resource-aff-exclude-any", row->exclude_any);
}

static const struct te_path_entry *remember(struct te_name *name, uint32_t option,
                                            struct lyd_node *node)
{
    name->paths = xrealloc(name->paths, name->path_count + 1, sizeof *name->paths);
    name->paths[name->path_count] = (struct te_path_entry){option, node};
    return &name->paths[name->path_count++];
}

static void put_live_path(struct te_builder *builder, const struct tunnel_row *row,
                          const struct te_hops *hops, struct te_name *name,
                          const struct path_detail *detail)
{
    struct state_writer *writer = &builder->writer;
    const char *list = detail->is_secondary ? "secondary-path" : "primary-path";
    struct lyd_node *paths = state_enter(
        writer, name->tunnel, detail->is_secondary ? "secondary-paths" : "primary-paths");
    struct buffer key = {0};

    state_escape(&key, detail->name);

    struct lyd_node *node = state_find_entry(paths, list, buffer_text(&key));
    const struct te_path_entry *path =
        remember(name, detail->option,
                 node ? node : state_add_entry(writer, paths, list, buffer_text(&key), NULL, NULL));
    if (!node)
        put_constraints(builder, row, hops, path);
    for (size_t i = 0; i < LESSER(detail->computed_count, UINT8_MAX); i++)
        put_computed(builder, path->node, i + 1, detail->computed[i].hop_list);
    buffer_free(&key);
}

static void put_recorded_path(struct te_builder *builder, const struct tunnel_row *row,
                              const struct te_hops *hops, struct te_name *name, uint32_t option,
                              struct octets option_name)
{
    const struct map_type *type =
        map_find_standard(ROW_TUNNEL, offsetof(struct tunnel_row, name))->type;
    struct state_writer *writer = &builder->writer;
    struct lyd_node *paths = state_enter(writer, name->tunnel, "primary-paths");
    struct map_value value = {.length = option_name.length, .items = option_name.bytes};
    struct map_text text;
    struct buffer key = {0};

    map_to_yang(type, &value, &text);
    buffer_puts(&key, text.text);
    while (!key.length || state_find_entry(paths, "primary-path", key.data))
        buffer_printf(&key, "%s%u", key.length ? "#" : "path-", option);

    const struct te_path_entry *path = remember(
        name, option, state_add_entry(writer, paths, "primary-path", key.data, NULL, NULL));
    state_put_number(writer, path->node, "preference", LESSER(name->path_count, UINT8_MAX));
    if (ROW_HAS(row, path_in_use) && !builder->export->config_only)
        state_put_truth(writer, path->node, "active", option && option == row->path_in_use);
    put_constraints(builder, row, hops, path);
    buffer_free(&key);
}

static struct lyd_node *path_in_use(const struct te_name *name, const struct tunnel_row *row)
{
    for (size_t i = 0; i < name->path_count; i++)
        if (name->paths[i].option == row->path_in_use)
            return name->paths[i].node;
    return NULL;
}

/* The MIB does not say which paths are secondary, so each option is a primary one. */
static void put_recorded_paths(struct te_builder *builder, const struct tunnel_row *row,
                               const struct te_hops *hops, struct te_name *name)
{
    bool has_computed = row->computed_hop_list && !builder->export->config_only;
    bool has_colours = row->include_any || row->include_all || row->exclude_any;

    for (size_t i = 0; i < hops->count; i++)
        if (!i || hops->hops[i].row->at.index[1] != hops->hops[i - 1].row->at.index[1])
            put_recorded_path(builder, row, hops, name, hops->hops[i].row->at.index[1],
                              hops->hops[i].row->option_name);
    if ((has_computed && !path_in_use(name, row)) || (has_colours && !name->path_count))
        put_recorded_path(builder, row, hops, name, row->path_in_use, (struct octets){0});
    if (has_computed)
        put_computed(builder, path_in_use(name, row), 1, row->computed_hop_list);
}

static void put_bandwidth(struct te_builder *builder, const struct tunnel_row *row,
                          struct lyd_node *tunnel)
{
    struct state_writer *writer = &builder->writer;
    uint32_t bandwidth;

    if (!te_bandwidth_of(builder->source->tunnels, row, &bandwidth))
        return;

    struct lyd_node *node = state_enter(writer, tunnel, "ietf-te-mpls:packet-bandwidth");
    state_put(writer, node, "specification-type", "specified-value");
    state_put_number(writer, node, "set-bandwidth", bandwidth);
}

void te_put_paths(struct te_builder *builder, const struct tunnel_row *row, struct te_name *name)
{
    struct te_hops hops;

    read_list(builder, TABLE_HOPS, row->hop_list, &hops);
    if (!row->tunnel || row->tunnel->initiator.family != IP_UNKNOWN)
        put_bandwidth(builder, row, name->tunnel);
    if (!row->tunnel)
        put_recorded_paths(builder, row, &hops, name);
    for (size_t i = 0; row->tunnel && i < row->tunnel->path_count; i++)
        put_live_path(builder, row, &hops, name, &row->tunnel->paths[i]);
}

void te_put_path_lsp(struct te_builder *builder, const struct tunnel_row *row,
                     const struct te_name *name)
{
    struct state_writer *writer = &builder->writer;
    struct lyd_node *path = te_is_ingress(row) ? path_in_use(name, row) : NULL;

    if (!path)
        return;

    struct lyd_node *reference =
        state_add_entry(writer, state_enter(writer, path, "lsps"), "lsp", builder->node.text,
                        state_number(row->at.index[1]).text, NULL);
    state_put(writer, reference, "tunnel-name", name->text);
    writer->failed = writer->failed || !routing_state_add_path_lsp(row, reference);
}
