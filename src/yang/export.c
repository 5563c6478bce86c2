#include "yang/export.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "mapping/value.h"

/* After a failure nothing more is added, so callers check once, at the end. */
struct builder {
    const struct yang_schema *schema;
    const struct yang_export *export;
    const struct entity *entity;
    const struct lys_module *own_module;
    bool failed;
};

static void add_leaf(struct builder *builder, struct lyd_node *parent,
                     const struct lys_module *module, const char *name, const char *text)
{
    builder->failed = builder->failed || lyd_new_term(parent, module, name, text, 0, NULL);
}

static struct lyd_node *add_container(struct builder *builder, struct lyd_node *parent,
                                      const struct lys_module *module, const char *name)
{
    struct lyd_node *node = NULL;

    builder->failed = builder->failed || lyd_new_inner(parent, module, name, 0, &node);
    return node;
}

/* `second_key` is not looked at if the list has one key. */
static struct lyd_node *add_entry(struct builder *builder, struct lyd_node *parent,
                                  const struct lys_module *module, const char *name,
                                  const char *key, const char *second_key)
{
    struct lyd_node *node = NULL;

    builder->failed =
        builder->failed || lyd_new_list(parent, module, name, 0, &node, key, second_key);
    return node;
}

static void add_by_route(struct builder *builder, struct lyd_node *node,
                         const struct yang_route *route, const struct map_value *value)
{
    const struct lysc_node *leaf = route->steps[route->length - 1];
    struct map_text text;

    if (!map_to_yang(route->object->type, value, &text))
        return;
    for (size_t i = 0; i + 1 < route->length && !builder->failed; i++) {
        const struct lysc_node *step = route->steps[i];
        struct lyd_node *child = NULL;
        lyd_find_sibling_val(lyd_child(node), step, NULL, 0, &child);
        node = child ? child : add_container(builder, node, step->module, step->name);
    }
    add_leaf(builder, node, leaf->module, leaf->name, text.text);
}

static void add_field(struct builder *builder, struct lyd_node *node,
                      const struct yang_binding *binding, const struct map_place *place)
{
    const struct map_object *object = binding->leaf.object;
    struct map_value truth;

    if ((builder->export->config_only && !(object->flags & MAP_CONFIG)) ||
        !map_read(object, place->row, &place->clock, &truth))
        return;

    struct map_value legal = truth;
    enum map_fit fit = object->rule ? object->rule->fit(place, &legal.number) : FIT_EXACT;
    if (fit == FIT_EXACT || fit == FIT_NEAREST)
        add_by_route(builder, node, &binding->leaf, &legal);
    if (fit == FIT_NEAREST || fit == FIT_ELSEWHERE)
        add_by_route(builder, node, &binding->refuge, &truth);
}

static void add_fields(struct builder *builder, struct lyd_node *node, enum row_kind kind,
                       const void *row, const char *description)
{
    struct map_place place = map_place_of(builder->entity, kind, row, builder->export->clock);

    if (description)
        add_leaf(builder, node, NULL, "description", description);
    for (size_t i = 0; i < builder->schema->binding_counts[kind]; i++)
        add_field(builder, node, &builder->schema->bindings[kind][i], &place);
}

static void add_peer(struct builder *builder, struct lyd_node *peers, const struct peer *peer)
{
    struct lyd_node *node =
        add_entry(builder, peers, NULL, "peer", ip_address_text(&peer->row.address).text, NULL);
    struct lyd_node *sessions = NULL;

    add_fields(builder, node, ROW_PEER, peer, peer->description);
    for (size_t i = 0; i < COUNT_OF(peer->sessions) && !builder->export->config_only; i++) {
        if (!peer->sessions[i])
            continue;
        sessions = sessions ? sessions : add_container(builder, node, NULL, "sessions");
        const char *key = i + 1 == INITIATOR_LOCAL ? "local" : "remote";
        add_fields(builder, add_entry(builder, sessions, NULL, "session", key, NULL), ROW_SESSION,
                   peer->sessions[i], NULL);
    }
}

static void add_addresses(struct builder *builder, struct lyd_node *node, const char *name,
                          const struct ip_address *addresses, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_leaf(builder, node, NULL, name, ip_address_text(&addresses[i]).text);
}

static void add_lists_of_settings(struct builder *builder, struct lyd_node *node)
{
    const struct entity_settings *settings = &builder->entity->settings;

    add_addresses(builder, node, "addr", settings->addresses, settings->address_count);
    for (size_t i = 0; i < settings->accept_from_count; i++) {
        const struct ip_prefix *prefix = &settings->accept_from[i];
        char text[sizeof(struct ip_text) + 8];
        snprintf(text, sizeof text, "%s/%u", ip_address_text(&prefix->address).text,
                 prefix->length);
        add_leaf(builder, node, builder->own_module, "accept-from", text);
    }
    for (size_t i = 0; i < settings->static_path_count; i++) {
        const struct static_path *path = &settings->static_paths[i];
        struct lyd_node *entry = add_entry(builder, node, builder->own_module, "static-path",
                                           ip_address_text(&path->source).text,
                                           ip_address_text(&path->destination).text);
        add_addresses(builder, entry, "hop", path->hops, path->hop_count);
    }
}

static void add_number(struct builder *builder, struct lyd_node *parent, const char *name,
                       uint64_t number)
{
    char text[24];

    snprintf(text, sizeof text, "%" PRIu64, number);
    add_leaf(builder, parent, NULL, name, text);
}

static void add_daemon_facts(struct builder *builder, struct lyd_node *root)
{
    const struct yang_export *export = builder->export;

    if (export->wall_time) {
        struct lyd_node *node = add_container(builder, root, builder->own_module, "export");
        add_leaf(builder, node, NULL, "time", clock_date_text(export->wall_time).text);
        add_number(builder, node, "uptime", view_clock_ticks(&export->clock, export->clock.now));
    }
    if (export->events) {
        struct lyd_node *node = add_container(builder, root, builder->own_module, "notifications");
        add_number(builder, node, "raised", export->events->raised);
        add_number(builder, node, "discarded", export->events->discarded);
        add_number(builder, node, "traps-dropped", export->events->dropped[CONSUMER_SNMP]);
        add_number(builder, node, "subscriber-dropped",
                   export->events->dropped[CONSUMER_SUBSCRIBER]);
    }
}

static struct lyd_node *build_tree(struct builder *builder)
{
    const struct entity *entity = builder->entity;
    struct lyd_node *root =
        add_container(builder, NULL, builder->schema->row_nodes[ROW_ENTITY]->module, "pcep");
    struct lyd_node *node = add_container(builder, root, NULL, "entity");

    add_lists_of_settings(builder, node);
    add_fields(builder, node, ROW_ENTITY, entity, entity->settings.description);

    struct lyd_node *peers =
        entity->peers.count ? add_container(builder, node, NULL, "peers") : NULL;
    for (size_t i = 0; i < entity->peers.count; i++)
        add_peer(builder, peers, entity->peers.items[i]);
    if (!builder->export->config_only)
        add_daemon_facts(builder, root);
    return root;
}

static void collect_own_nodes(const struct builder *builder, struct lyd_node *root,
                              struct sorted *found)
{
    struct lyd_node *node;

    LYD_TREE_DFS_BEGIN(root, node)
    {
        if (node->schema->module == builder->own_module) {
            sorted_append(found, node);
            LYD_TREE_DFS_continue = true;
        }
        LYD_TREE_DFS_END(root, node);
    }
}

static void drop_own_nodes(const struct builder *builder, struct lyd_node *root,
                           struct buffer *report)
{
    struct sorted nodes = {0};

    collect_own_nodes(builder, root, &nodes);
    for (size_t first = 0; first < nodes.count; first++) {
        if (!nodes.items[first])
            continue;
        const struct lysc_node *kind = ((struct lyd_node *)nodes.items[first])->schema;
        size_t count = 0;
        for (size_t i = first; i < nodes.count; i++) {
            if (nodes.items[i] && ((struct lyd_node *)nodes.items[i])->schema == kind) {
                lyd_free_tree(nodes.items[i]);
                nodes.items[i] = NULL;
                count++;
            }
        }
        char *path = lysc_path(kind, LYSC_PATH_DATA, NULL, 0);
        buffer_printf(report, "left out %s (%zu)\n", path, count);
        free(path);
    }
    sorted_free(&nodes, NULL);
}

static ssize_t append_output(void *out, const void *bytes, size_t length)
{
    buffer_append(out, bytes, length);
    return (ssize_t)length;
}

bool yang_print(const struct lyd_node *tree, LYD_FORMAT format, bool one_line, struct buffer *out)
{
    uint32_t options = LYD_PRINT_WITHSIBLINGS | (one_line ? LYD_PRINT_SHRINK : 0);

    return lyd_print_clb(append_output, out, tree, format, options) == LY_SUCCESS;
}

bool yang_export(const struct yang_schema *schema, const struct entity *entity,
                 struct yang_export *export, struct error *error)
{
    struct builder builder = {schema, export, entity,
                              ly_ctx_get_module_implemented(schema->context, YANG_OWN_MODULE),
                              false};
    struct lyd_node *root = build_tree(&builder);

    if (!builder.failed && export->standard_only)
        drop_own_nodes(&builder, root, &export->dropped);

    bool ok = !builder.failed && yang_print(root, export->format, false, &export->document);
    lyd_free_all(root);
    return ok || yang_fail(schema, error);
}

void yang_export_free(struct yang_export *export)
{
    buffer_free(&export->document);
    buffer_free(&export->dropped);
}
