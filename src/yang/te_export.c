/* The cells of each row, by the mapping. */
#include <stdlib.h>
#include <string.h>

#include "mapping/te_routes.h"
#include "mapping/value.h"
#include "yang/defaults.h"
#include "yang/te_export_internal.h"

static struct lyd_node *find_leaf(struct lyd_node *node, const struct yang_route *route)
{
    for (size_t i = 0; node && i < route->length; i++)
        if (lyd_find_sibling_val(lyd_child(node), route->steps[i], NULL, 0, &node) != LY_SUCCESS)
            return NULL;
    return route->length ? node : NULL;
}

static struct lyd_node *add_leaf(struct state_writer *writer, struct lyd_node *node,
                                 const struct yang_route *route, const char *text)
{
    for (size_t i = 0; !writer->failed && i < route->length; i++) {
        const struct lysc_node *step = route->steps[i];
        struct lyd_node *parent = node;
        if (i + 1 == route->length)
            writer->failed = lyd_new_term(parent, step->module, step->name, text, 0, &node);
        else if (lyd_find_sibling_val(lyd_child(parent), step, NULL, 0, &node) != LY_SUCCESS)
            writer->failed = lyd_new_inner(parent, step->module, step->name, 0, &node);
    }
    return writer->failed ? NULL : node;
}

/* A key or a configured value stays as it is. NULL if the entry ends up without the leaf. */
static struct lyd_node *put_standard(struct te_builder *builder, struct lyd_node *entry,
                                     const struct yang_route *route, const struct map_value *value)
{
    const struct map_object *object = route->object;
    struct lyd_node *leaf = find_leaf(entry, route);
    struct map_text text;

    if (leaf && !(leaf->flags & LYD_DEFAULT))
        return leaf;
    lyd_free_tree(leaf);
    if (!route->length || !value || (builder->export->config_only && !(object->flags & MAP_CONFIG)))
        return NULL;
    if ((!object->type->is_open && !map_is_legal(object->type, value)) ||
        !map_to_yang(object->type, value, &text))
        return NULL;
    return add_leaf(&builder->writer, entry, route, text.text);
}

static bool says(const struct lyd_node *leaf, const struct map_type *type,
                 const struct map_value *truth)
{
    struct mib_value room;
    struct map_value said;

    return leaf && map_parse_yang(type, lyd_get_value(leaf), &room, &said) &&
           map_values_equal(type, &said, truth) &&
           (type->spelling != SPELL_TEXT || strlen(lyd_get_value(leaf)) == truth->length);
}

static bool has_default(const struct yang_route *route)
{
    return route->length && !(route->object->flags & MAP_SPARSE) &&
           yang_schema_default(yang_route_leaf(route));
}

static void put_cell(struct te_builder *builder, struct lyd_node *entry,
                     const struct yang_binding *binding, const struct row *row)
{
    const struct map_object *object = binding->refuge.object;
    struct state_writer *writer = &builder->writer;
    struct map_value truth;
    struct map_text text;
    bool is_given = map_read(object, row, &builder->source->clock, &truth);
    struct lyd_node *leaf = put_standard(builder, entry, &binding->leaf, is_given ? &truth : NULL);

    if (is_given && leaf && says(leaf, binding->leaf.object->type, &truth))
        return;
    if (builder->export->config_only) {
        if (is_given && binding->leaf.length && binding->leaf.object->flags & MAP_CONFIG)
            tally_add(&builder->export->notes, "left out a value of %s that ietf-te cannot hold",
                      object->name);
    } else if (is_given && map_to_yang(object->type, &truth, &text)) {
        add_leaf(writer, entry, &binding->refuge, text.text);
    } else if ((leaf || has_default(&binding->leaf)) && entry != builder->te) {
        state_put(writer, state_enter(writer, entry, OWN "mib"), "not-given",
                  map_leaf_name(object));
    }
}

static void put_cells(struct te_builder *builder, struct lyd_node *entry, enum row_kind kind,
                      const void *row)
{
    for (size_t i = 0; !builder->writer.failed && i < builder->schema->binding_counts[kind]; i++)
        put_cell(builder, entry, &builder->schema->bindings[kind][i], row);
}

/* The container of our own is there even if it is empty: it says that the index is the MIB's. */
static void put_row(struct te_builder *builder, struct lyd_node *entry, enum row_kind kind,
                    const void *row)
{
    if (!builder->export->config_only)
        state_enter(&builder->writer, entry, OWN "mib");
    put_cells(builder, entry, kind, row);
}

static void put_tunnel(struct te_builder *builder, const struct tunnel_row *row)
{
    struct state_writer *writer = &builder->writer;
    struct te_name *name = te_name_of(builder, row);

    if (!name->tunnel)
        name->tunnel = state_add_entry(writer, state_enter(writer, builder->te, "tunnels"),
                                       "tunnel", name->text, NULL, NULL);
    put_row(builder, name->tunnel, ROW_TUNNEL, row);
    te_put_paths(builder, row, name);
    if (row->tunnel && !writer->failed)
        writer->failed = !routing_state_add_tunnel(builder->source->live, row, name->tunnel);
}

static void put_uptime(struct te_builder *builder, const struct tunnel_row *row,
                       struct lyd_node *lsp)
{
    usec_t uptime = stopwatch_read(&row->instance_up, builder->source->clock.now);

    if (!row->lsp && te_is_ingress(row) && ROW_HAS(row, instance_up))
        state_put_number(&builder->writer,
                         state_enter(&builder->writer, lsp, "ietf-te-device:lsp-timers"), "uptime",
                         (uint64_t)(uptime / USEC_PER_SEC));
}

static void put_lsp(struct te_builder *builder, const struct tunnel_row *row)
{
    struct state_writer *writer = &builder->writer;
    const struct te_name *name = te_name_of(builder, row);

    if (builder->export->config_only) {
        if (te_is_ingress(row) && !name->tunnel && row->at.index[1] <= UINT16_MAX)
            tally_add(&builder->export->notes,
                      "left out an LSP that begins here, as its tunnel has no row of instance 0");
        return;
    }

    struct lyd_node *lsp =
        state_add_entry(writer, state_enter(writer, builder->te, "lsps"), "lsp", name->text,
                        state_number(row->at.index[1] & UINT16_MAX).text, builder->node.text);
    put_row(builder, lsp, ROW_LSP, row);
    put_uptime(builder, row, lsp);
    te_put_actual_route(builder, row, lsp);
    te_put_path_lsp(builder, row, name);
    if (row->lsp && !writer->failed)
        writer->failed = !routing_state_add_lsp(builder->source->live, row, lsp);
}

/* A walk does not name its router, but that is where its own LSPs begin or end. */
static struct ip_address router_of(const struct te_source *source)
{
    const struct ordered *rows = &source->tunnels->tables[TABLE_TUNNELS];

    for (size_t i = 0; source->router_id.family == IP_UNKNOWN && i < rows->count; i++) {
        const struct tunnel_row *row = ordered_at(rows, i);
        if (te_is_ingress(row) || row->role == TUNNEL_TAIL)
            return ip_address_from_u32(row->at.index[te_is_ingress(row) ? 2 : 3]);
    }
    return source->router_id.family == IP_UNKNOWN ? ip_address_from_u32(0) : source->router_id;
}

static void put_tunnel_table(struct te_builder *builder)
{
    const struct ordered *rows = &builder->source->tunnels->tables[TABLE_TUNNELS];
    struct ip_address router = router_of(builder->source);

    builder->node = ip_address_text(&router);
    te_names_open(builder);
    for (size_t i = 0; !builder->writer.failed && i < rows->count; i++)
        if (!tunnel_row_is_lsp(ordered_at(rows, i)))
            put_tunnel(builder, ordered_at(rows, i));
    for (size_t i = 0; !builder->writer.failed && i < rows->count; i++)
        if (tunnel_row_is_lsp(ordered_at(rows, i)))
            put_lsp(builder, ordered_at(rows, i));
    te_names_close(builder);
}

static void put_numbered_table(struct te_builder *builder, enum row_kind kind)
{
    const struct ordered *rows = &builder->source->tunnels->tables[map_tunnel_table(kind)];
    struct state_writer *writer = &builder->writer;
    struct lyd_node *mib = state_enter(writer, builder->te, OWN "mib");

    for (size_t i = 0; i < rows->count; i++) {
        const struct indexed_row *row = ordered_at(rows, i);
        struct lyd_node *entry = state_add_entry(
            writer, mib, builder->schema->row_nodes[kind]->name, state_number(row->index[0]).text,
            state_number(row->index[1]).text, state_number(row->index[2]).text);
        put_cells(builder, entry, kind, row);
    }
}

static void put_live_state(struct te_builder *builder)
{
    const struct te_source *source = builder->source;
    struct state_writer *writer = &builder->writer;

    state_put_number(writer, state_enter(writer, builder->te, OWN "mib"), "uptime",
                     view_clock_ticks(&source->clock, source->clock.now));
    writer->failed = writer->failed || !routing_state_add_forwarding(source->live, builder->te);
}

static void put_te(struct te_builder *builder)
{
    builder->te = state_enter_top(&builder->writer, builder->schema->row_nodes[ROW_TE],
                                  &builder->export->tree);
    put_row(builder, builder->te, ROW_TE, &builder->source->tunnels->summary);
    put_tunnel_table(builder);
    for (enum row_kind kind = ROW_HOP; !builder->export->config_only && kind <= ROW_COMPUTED_HOP;
         kind++)
        put_numbered_table(builder, kind);
    if (builder->source->live && !builder->source->tunnels->recorded)
        put_live_state(builder);
}

/* By their places in the schema, which outline_prepare_context has numbered. */
static int compare_nodes(const void *a, const void *b)
{
    return COMPARE((uintptr_t)((const struct lysc_node *)a)->priv,
                   (uintptr_t)((const struct lysc_node *)b)->priv);
}

void yang_te_collect_nodes(const struct lyd_node *tree, struct sorted *nodes)
{
    const struct lyd_node *node;

    LYD_TREE_DFS_BEGIN(tree, node)
    {
        if (!sorted_find(nodes, compare_nodes, node->schema))
            sorted_insert(nodes, compare_nodes, node->schema, (void *)node->schema);
        LYD_TREE_DFS_END(tree, node);
    }
}

static void note_what_no_row_holds(struct te_builder *builder)
{
    const struct sorted *read = builder->source->read_nodes;
    struct sorted written = {0};

    yang_te_collect_nodes(builder->te, &written);
    for (size_t i = 0; i < read->count; i++) {
        const struct lysc_node *node = read->items[i];
        const struct lysc_node *parent = lysc_data_parent(node);
        if (!parent || sorted_find(&written, compare_nodes, node) ||
            !sorted_find(&written, compare_nodes, parent) ||
            (builder->export->config_only && node->flags & LYS_CONFIG_R))
            continue;

        char *path = lysc_path(node, LYSC_PATH_DATA, NULL, 0);
        tally_add(&builder->export->notes, "left out %s: only what the MIB shows is converted",
                  path);
        free(path);
    }
    sorted_free(&written, NULL);
}

bool yang_te_export(const struct yang_schema *schema, const struct te_source *source,
                    struct yang_export *export, struct error *error)
{
    struct te_builder builder = {.schema = schema, .source = source, .export = export};

    if (yang_schema_of(schema, export->revision) != schema) {
        if (export->tree || !tunnel_state_is_empty(source->tunnels))
            tally_add(&export->notes,
                      "left out RSVP and tunnels: this revision has no place for them");
        lyd_free_all(export->tree);
        export->tree = NULL;
        return true;
    }
    if (source->live && !routing_state_add_rsvp(source->live, &export->tree))
        return yang_fail(schema, error);
    if (!tunnel_state_is_empty(source->tunnels))
        put_te(&builder);
    if (builder.te && !builder.writer.failed && source->read_nodes && source->read_nodes->count)
        note_what_no_row_holds(&builder);
    return (!builder.writer.failed &&
            (export->config_only || routing_state_add_rib(schema, &export->tree))) ||
           yang_fail(schema, error);
}
