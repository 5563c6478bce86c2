#include "yang/export.h"

#include <stdlib.h>
#include <string.h>

#include "mapping/types.h"
#include "mapping/value.h"
#include "yang/auth_state.h"
#include "yang/capabilities.h"
#include "yang/defaults.h"
#include "yang/outline.h"
#include "yang/stateful.h"

struct builder {
    const struct yang_schema *schema;
    struct yang_export *export;
    const struct entity *entity;
    const struct lys_module *own_module;
    bool zeros_omitted;
    struct outline outline;
    struct auth_writer auth;
};

static void add_leaf(struct builder *builder, struct outline_node *parent,
                     const struct lys_module *module, const char *name, const char *text)
{
    outline_add_named(&builder->outline, parent, module, name, text);
}

/* A container, or a list entry whose keys are added next. */
static struct outline_node *add_container(struct builder *builder, struct outline_node *parent,
                                          const struct lys_module *module, const char *name)
{
    return outline_add_named(&builder->outline, parent, module, name, NULL);
}

static void add_by_route(struct builder *builder, struct outline_node *node,
                         const struct yang_route *route, const struct map_value *value)
{
    struct map_text text;

    if (!map_to_yang(route->object->type, value, &text))
        return;
    for (size_t i = 0; i + 1 < route->length; i++)
        node = outline_enter(&builder->outline, node, route->steps[i]);
    outline_add(&builder->outline, node, yang_route_leaf(route), text.text);
}

static void note_path(struct builder *builder, const char *before, const struct lysc_node *node,
                      const char *after)
{
    char *path = lysc_path(node, LYSC_PATH_DATA, NULL, 0);

    tally_add(&builder->export->notes, "%s%s%s", before, path, after);
    free(path);
}

/* Our own state leaves, which a configuration and the 2017 revision have no place for. */
static void add_own_state(struct builder *builder, struct outline_node *node, const char *name,
                          const char *text)
{
    if (builder->schema->own_module && !builder->export->config_only)
        add_leaf(builder, node, builder->schema->own_module, name, text);
}

static enum map_fit fit_of(const struct map_object *object, const struct map_place *place,
                           struct map_value *value)
{
    return object->rule ? object->rule->fit(place, &value->number) : FIT_EXACT;
}

/* A field that the source did not give has no leaf, unless the document would be invalid without.
 */
static void add_gap(struct builder *builder, struct outline_node *node,
                    const struct yang_binding *binding, enum row_kind kind,
                    const struct map_place *place)
{
    const struct map_object *object = binding->leaf.object;
    const struct lysc_node *leaf = yang_route_leaf(&binding->leaf);
    bool is_mandatory = leaf->flags & LYS_MAND_TRUE;
    const char *fallback =
        is_mandatory ? yang_mandatory_default(kind, object->leaf) : yang_schema_default(leaf);
    struct map_value value = {0};
    bool has_fallback = fallback && map_from_yang(object->type, fallback, &value);
    enum map_fit fit = fit_of(object, place, &value);

    if (has_fallback && (fit == FIT_NEAREST || (is_mandatory && fit == FIT_EXACT))) {
        add_by_route(builder, node, &binding->leaf, &value);
        if (object->name || !builder->own_module)
            note_path(builder, "not given, so it holds a placeholder: ", leaf, "");
    } else if (has_fallback && !builder->own_module) {
        note_path(builder, "not given, so its default will seem to hold: ", leaf, "");
    }
    if (object->name &&
        (has_fallback || (builder->zeros_omitted && binding->refuge.length && fit == FIT_NOWHERE)))
        add_own_state(builder, node, "not-given", leaf->name);
}

static void add_field(struct builder *builder, struct outline_node *node,
                      const struct yang_binding *binding, enum row_kind kind,
                      const struct map_place *place)
{
    const struct map_object *object = binding->leaf.object;
    struct map_value truth;

    if (builder->export->config_only && !(object->flags & MAP_CONFIG))
        return;
    if (!map_read(object, place->row, &place->clock, &truth)) {
        add_gap(builder, node, binding, kind, place);
        return;
    }

    struct map_value legal = truth;
    enum map_fit fit = fit_of(object, place, &legal);
    if (fit == FIT_EXACT || fit == FIT_NEAREST)
        add_by_route(builder, node, &binding->leaf, &legal);
    if ((fit == FIT_NEAREST || fit == FIT_ELSEWHERE) && binding->refuge.length)
        add_by_route(builder, node, &binding->refuge, &truth);
    else if (fit == FIT_NEAREST || fit == FIT_ELSEWHERE)
        note_path(builder, "left out the value of ", yang_route_leaf(&binding->leaf),
                  ": this revision does not allow it");
}

static void add_fields(struct builder *builder, struct outline_node *node, enum row_kind kind,
                       const void *row, const char *description)
{
    struct map_place place = map_place_of(builder->entity, kind, row, builder->export->clock);

    if (description)
        add_leaf(builder, node, NULL, "description", description);
    for (size_t i = 0; i < builder->schema->binding_counts[kind]; i++)
        add_field(builder, node, &builder->schema->bindings[kind][i], kind, &place);
}

/* The MIB allows one peer without an address. Its key is the lowest address that no other has. */
static struct outline_node *add_peer_entry(struct builder *builder, struct outline_node *peers,
                                           const struct peer *peer)
{
    struct ip_address key = peer->row.address;

    for (uint32_t n = 0; peer->row.address.family == IP_UNKNOWN &&
                         (n == 0 || entity_find_peer(builder->entity, &key));
         n++)
        key = ip_address_from_u32(n);

    struct outline_node *node = add_container(builder, peers, NULL, "peer");
    add_leaf(builder, node, NULL, "addr", ip_address_text(&key).text);
    if (peer->row.address.family == IP_UNKNOWN) {
        add_own_state(builder, node, "addr-type", "unknown");
        tally_add(&builder->export->notes, "a peer has no address; %s stands in",
                  ip_address_text(&key).text);
    }
    return node;
}

static void add_peer(struct builder *builder, struct outline_node *peers, const struct peer *peer)
{
    if (builder->export->config_only && peer->row.address.family == IP_UNKNOWN) {
        tally_add(&builder->export->notes, "left out a peer that has no address");
        return;
    }

    struct outline_node *node = add_peer_entry(builder, peers, peer);
    struct outline_node *sessions = NULL;

    add_fields(builder, node, ROW_PEER, peer, peer->description);
    auth_state_export_row(&builder->auth, node, peer);
    if (builder->own_module && !builder->export->config_only)
        capabilities_export_peer(&builder->outline, node, peer);
    for (size_t i = 0; i < COUNT_OF(peer->sessions) && !builder->export->config_only; i++) {
        if (!peer->sessions[i])
            continue;
        sessions = sessions ? sessions : add_container(builder, node, NULL, "sessions");
        struct outline_node *session = add_container(builder, sessions, NULL, "session");
        add_leaf(builder, session, NULL, "initiator",
                 map_label_of(&type_initiator, peer->sessions[i]->status.row.initiator)->yang);
        add_fields(builder, session, ROW_SESSION, peer->sessions[i], NULL);
        auth_state_export_session(&builder->auth, session, peer->sessions[i]);
        if (builder->own_module)
            capabilities_export_session(&builder->outline, session, builder->own_module,
                                        peer->sessions[i]);
    }
}

static void add_addresses(struct builder *builder, struct outline_node *node, const char *name,
                          const struct ip_address *addresses, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_leaf(builder, node, NULL, name, ip_address_text(&addresses[i]).text);
}

static void add_entity_addresses(struct builder *builder, struct outline_node *node)
{
    const struct entity *entity = builder->entity;
    const struct entity_settings *settings = &entity->settings;
    size_t count =
        builder->schema->own_module ? settings->address_count : LESSER(settings->address_count, 1);

    add_addresses(builder, node, "addr", settings->addresses, count);
    if (count < settings->address_count)
        tally_add(&builder->export->notes,
                  "left out all addresses but the first: this revision has one");
    if (!count) {
        add_leaf(builder, node, NULL, "addr", "0.0.0.0");
        tally_add(&builder->export->notes, "the entity has no address; 0.0.0.0 stands in");
    }
    if (!ROW_HAS(entity, settings.address))
        add_own_state(builder, node, "not-given", "addr");
    if (!ROW_HAS(entity, settings.address_family))
        add_own_state(builder, node, "not-given", "addr-type");
    if (!count && (ROW_HAS(entity, settings.address_family) || ROW_HAS(entity, settings.address)))
        add_own_state(builder, node, "addr-type",
                      map_label_of(&type_address_type, settings->address_family)->mib);
}

static void add_lists_of_settings(struct builder *builder, struct outline_node *node)
{
    const struct entity_settings *settings = &builder->entity->settings;

    for (size_t i = 0; i < settings->accept_from_count; i++) {
        const struct ip_prefix *prefix = &settings->accept_from[i];
        char text[sizeof(struct ip_text) + 8];
        snprintf(text, sizeof text, "%s/%u", ip_address_text(&prefix->address).text,
                 prefix->length);
        add_leaf(builder, node, builder->own_module, "accept-from", text);
    }
    for (size_t i = 0; i < settings->static_path_count; i++) {
        const struct static_path *path = &settings->static_paths[i];
        struct outline_node *entry =
            add_container(builder, node, builder->own_module, "static-path");
        add_addresses(builder, entry, "source", &path->source, 1);
        add_addresses(builder, entry, "destination", &path->destination, 1);
        add_addresses(builder, entry, "hop", path->hops, path->hop_count);
    }
}

static void add_number(struct builder *builder, struct outline_node *parent, const char *name,
                       uint64_t number)
{
    outline_add_number(&builder->outline, parent, NULL, name, number);
}

static void add_daemon_facts(struct builder *builder, struct outline_node *root)
{
    const struct yang_export *export = builder->export;

    if (builder->zeros_omitted) {
        struct outline_node *node = add_container(builder, root, builder->own_module, "export");
        add_leaf(builder, node, NULL, "zeros-omitted", "true");
        if (!builder->entity->recorded) {
            add_leaf(builder, node, NULL, "time", clock_date_text(export->wall_time).text);
            add_number(builder, node, "uptime",
                       view_clock_ticks(&export->clock, export->clock.now));
        }
    }
    if (export->events) {
        struct outline_node *node =
            add_container(builder, root, builder->own_module, "notifications");
        add_number(builder, node, "raised", export->events->raised);
        add_number(builder, node, "discarded", export->events->discarded);
        add_number(builder, node, "traps-dropped", export->events->dropped[CONSUMER_SNMP]);
        add_number(builder, node, "subscriber-dropped",
                   export->events->dropped[CONSUMER_SUBSCRIBER]);
    }
}

static bool is_bound(const struct yang_schema *schema, enum row_kind kind,
                     const struct map_object *object)
{
    return object->flags & (MAP_STRUCTURE | MAP_DERIVED) ||
           map_find_field(schema->mapping, kind, object->offset);
}

/* What the current revision would say of the rows, and the one being written has no leaf for. */
static void note_unbound(struct builder *builder, enum row_kind kind, void *const *rows,
                         size_t count)
{
    for (struct map_iterator at = {0}; map_next(&pcep_mapping, &at);) {
        if (at.table->kind != kind || is_bound(builder->schema, kind, at.object) ||
            (builder->export->config_only && !(at.object->flags & MAP_CONFIG)))
            continue;
        for (size_t i = 0; i < count; i++) {
            struct map_place place =
                map_place_of(builder->entity, kind, rows[i], builder->export->clock);
            struct map_value value;
            if (map_read(at.object, place.row, &place.clock, &value) &&
                fit_of(at.object, &place, &value) != FIT_NOWHERE)
                tally_add(&builder->export->notes, "left out %s/%s: this revision has no such leaf",
                          map_row_paths[kind], at.object->leaf);
        }
    }
}

static void note_what_has_no_place(struct builder *builder)
{
    const struct entity *entity = builder->entity;

    if (entity->settings.accept_from_count || entity->settings.static_path_count)
        tally_add(&builder->export->notes,
                  "left out accept-from and static-path: this revision has neither");
    note_unbound(builder, ROW_ENTITY, (void *const *)&entity, 1);
    note_unbound(builder, ROW_PEER, entity->peers.items, entity->peers.count);
    note_unbound(builder, ROW_SESSION, entity->sessions.items, entity->sessions.count);
    stateful_note_left_out(entity, builder->export);
}

static void build_tree(struct builder *builder)
{
    const struct entity *entity = builder->entity;
    struct outline_node *root =
        add_container(builder, NULL, builder->schema->row_nodes[ROW_ENTITY]->module, "pcep");
    struct outline_node *node = add_container(builder, root, NULL, "entity");

    add_entity_addresses(builder, node);
    if (builder->own_module)
        add_lists_of_settings(builder, node);
    else
        note_what_has_no_place(builder);
    add_fields(builder, node, ROW_ENTITY, entity, entity->settings.description);
    auth_state_export_row(&builder->auth, node, NULL);
    if (builder->own_module)
        capabilities_export_entity(&builder->outline, node, entity);

    struct outline_node *peers =
        entity->peers.count ? add_container(builder, node, NULL, "peers") : NULL;
    for (size_t i = 0; i < entity->peers.count; i++)
        add_peer(builder, peers, entity->peers.items[i]);
    if (builder->own_module && !builder->export->config_only) {
        struct stateful_writer writer = {&builder->outline, builder->own_module, entity,
                                         builder->export};
        lsp_db_export(&writer, node);
        path_keys_export(&writer, node);
        add_daemon_facts(builder, root);
    }
}

static void note_dropped(void *builder, const struct lysc_node *node)
{
    note_path(builder, "left out ", node, "");
}

static bool omits_a_zero(const struct builder *builder, enum row_kind kind,
                         const struct sorted *rows)
{
    for (size_t i = 0; i < rows->count; i++) {
        struct map_place place =
            map_place_of(builder->entity, kind, rows->items[i], builder->export->clock);
        for (size_t j = 0; j < builder->schema->binding_counts[kind]; j++) {
            const struct yang_binding *binding = &builder->schema->bindings[kind][j];
            struct map_value value;
            if (binding->refuge.length &&
                map_read(binding->leaf.object, place.row, &place.clock, &value) &&
                fit_of(binding->leaf.object, &place, &value) == FIT_NOWHERE)
                return true;
        }
    }
    return false;
}

bool yang_export(const struct yang_schema *schema, const struct entity *entity,
                 struct yang_export *export, struct error *error)
{
    schema = yang_schema_of(schema, export->revision);

    struct builder builder = {schema, export, entity, .own_module = schema->own_module};
    struct outline *outline = &builder.outline;

    builder.auth = (struct auth_writer){schema, outline, entity, export};
    outline_add_tree(outline, export->tree);
    lyd_free_all(export->tree);
    export->tree = NULL;
    if (entity) {
        builder.zeros_omitted = !entity->recorded ||
                                omits_a_zero(&builder, ROW_PEER, &entity->peers) ||
                                omits_a_zero(&builder, ROW_SESSION, &entity->sessions);
        build_tree(&builder);
    }
    if (!outline->failed && export->standard_only) {
        outline_drop_module(outline->root, builder.own_module, note_dropped, &builder);
        outline_drop_module(outline->root, builder.schema->own_rsvp_module, note_dropped, &builder);
    }
    if (!outline->failed)
        outline_print(outline, export->format, &export->document);
    outline_free(outline);
    return !outline->failed || FAIL(error, "%s", outline->error.text);
}

struct yang_export yang_export_options(const struct arguments *arguments)
{
    return (struct yang_export){
        .format = arguments_equal(arguments, "format", "xml") ? LYD_XML : LYD_JSON,
        .revision = arguments_get(arguments, "revision"),
        .config_only = arguments_get(arguments, "config") != NULL,
        .standard_only = arguments_get(arguments, "standard-only") != NULL,
        .clock = recorded_clock,
    };
}

void yang_export_free(struct yang_export *export)
{
    lyd_free_all(export->tree);
    buffer_free(&export->document);
    tally_free(&export->notes);
}
