#include "yang/import.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mapping/recording.h"
#include "mapping/types.h"
#include "mapping/value.h"
#include "yang/auth_state.h"
#include "yang/capabilities.h"
#include "yang/defaults.h"
#include "yang/stateful.h"

/* Where several leaves give one field, the later of these wins. */
enum authority {
    BY_DEFAULT,
    BY_LEAF,
    BY_REFUGE,
    AUTHORITIES,
};

struct importer {
    const struct yang_schema *schema;
    struct entity *entity;
    bool zeros_omitted;
};

static bool read_address(const struct lyd_node *leaf, struct ip_address *address,
                         struct error *error)
{
    return ip_address_parse(lyd_get_value(leaf), address) ||
           yang_fail_at(leaf, "not a plain IP address", error);
}

/* Nothing has validated a document that is only read, so a node may be there twice. */
static bool follow(const struct lyd_node *node, const struct yang_route *route,
                   struct lyd_node **found, struct error *error)
{
    *found = NULL;
    for (size_t i = 0; i < route->length; i++, node = *found) {
        if (lyd_find_sibling_val(lyd_child(node), route->steps[i], NULL, 0, found) != LY_SUCCESS)
            return true;
        if (yang_next_instance(*found) ||
            ((*found)->prev != *found && (*found)->prev->schema == (*found)->schema))
            return yang_fail_at(*found, "given twice", error);
    }
    return true;
}

static bool is_listed(const struct lyd_node *gaps, const char *name)
{
    while (gaps && strcmp(lyd_get_value(gaps), name) != 0)
        gaps = yang_next_instance(gaps);
    return gaps != NULL;
}

/* Defaults would claim abilities for a speaker of which the document says nothing. */
static bool is_unmentioned(const struct lyd_node *node, const struct yang_route *route,
                           const struct lyd_node *leaf)
{
    if (route->length == 1)
        return !leaf;
    for (size_t i = 0; node && i + 1 < route->length; i++)
        node = yang_child(node, route->steps[i]->name);
    return !node || (node->flags & LYD_DEFAULT && !(route->object->flags & MAP_CONFIG));
}

/* ietf-te has identities and IPv6 addresses that its MIB lacks. Those just give no cell. */
static bool may_have_no_counterpart(const struct lyd_node *row_node, const struct yang_route *route)
{
    return !route->is_refuge && strcmp(row_node->schema->module->name, "ietf-te") == 0;
}

static bool import_leaf(const struct lyd_node *row_node, const struct yang_route *route,
                        struct row *row, uint8_t *authorities, struct error *error)
{
    const struct map_object *object = route->object;
    struct lyd_node *leaf;
    struct mib_value room;
    struct map_value value;

    if (!route->length || object->flags & MAP_DERIVED)
        return true;
    if (!follow(row_node, route, &leaf, error))
        return false;
    if (object->flags & MAP_SPARSE && is_unmentioned(row_node, route, leaf))
        return true;

    const char *text = leaf ? lyd_get_value(leaf) : yang_schema_default(yang_route_leaf(route));
    enum authority authority = !leaf || leaf->flags & LYD_DEFAULT ? BY_DEFAULT
                               : route->is_refuge                 ? BY_REFUGE
                                                                  : BY_LEAF;
    if (!text || (row_has(row, object->offset) && authorities[object->offset / 4] >= authority))
        return true;
    if (!map_parse_yang(object->type, text, &room, &value))
        return may_have_no_counterpart(row_node, route) ||
               yang_fail_at(leaf ? leaf : row_node, "the value has no counterpart in the MIB",
                            error);
    map_write(object, row, &recorded_clock, &value);
    authorities[object->offset / 4] = (uint8_t)authority;
    return true;
}

/* What our own exports say between the lines: zeros that they left out, and placeholders. */
static void settle_gaps(const struct importer *importer, enum row_kind kind,
                        const struct lyd_node *node, struct row *row)
{
    struct map_place place = map_place_of(importer->entity, kind, row, recorded_clock);
    const struct lyd_node *gaps = yang_child(node, "not-given");
    /* A walk has none of the counters that the MIB lacks, so they were not left out as zeros. */
    bool is_beyond_mib = yang_child(yang_child(node, "stats"), "stateful") != NULL;

    for (size_t i = 0; i < importer->schema->binding_counts[kind]; i++) {
        const struct yang_binding *binding = &importer->schema->bindings[kind][i];
        const struct map_object *object = binding->leaf.object;
        struct map_value zero = {0};

        if (object->name && is_listed(gaps, map_leaf_name(object))) {
            map_write(object, row, &recorded_clock, &zero);
            row_set_has(row, object->offset, false);
        } else if (importer->zeros_omitted && binding->refuge.length &&
                   (object->name || is_beyond_mib) && !row_has(row, object->offset) &&
                   object->rule->fit(&place, &zero.number) == FIT_NOWHERE) {
            map_write(object, row, &recorded_clock, &zero);
        }
    }
}

static bool import_leaves(const struct yang_schema *schema, enum row_kind kind,
                          const struct lyd_node *node, struct row *row, struct error *error)
{
    const struct yang_binding *bindings = schema->bindings[kind];
    uint8_t authorities[ROW_SIZE_LIMIT / 4] = {0};

    row_mark_all_absent(row);
    row_set_has(row, offsetof(struct row, entity_index), kind != ROW_ENTITY);
    for (size_t i = 0; i < schema->binding_counts[kind]; i++)
        if (!import_leaf(node, &bindings[i].leaf, row, authorities, error) ||
            !import_leaf(node, &bindings[i].refuge, row, authorities, error))
            return false;
    return true;
}

static bool import_fields(const struct importer *importer, enum row_kind kind,
                          const struct lyd_node *node, struct row *row, struct error *error)
{
    if (!import_leaves(importer->schema, kind, node, row, error))
        return false;
    settle_gaps(importer, kind, node, row);
    return true;
}

bool yang_import_row(const struct yang_schema *schema, enum row_kind kind,
                     const struct lyd_node *node, struct row *row, struct error *error)
{
    const struct lyd_node *gaps = yang_child(yang_child(node, "mib"), "not-given");

    if (!import_leaves(schema, kind, node, row, error))
        return false;
    for (size_t i = 0; gaps && i < schema->binding_counts[kind]; i++) {
        const struct map_object *object = schema->bindings[kind][i].refuge.object;
        if (!(object->flags & MAP_INDEX) && is_listed(gaps, map_leaf_name(object))) {
            map_write(object, row, &recorded_clock, &(struct map_value){0});
            row_set_has(row, object->offset, false);
        }
    }
    return true;
}

/* An export would hold it twice. To libyang an IPv4-mapped value differs from the IPv4 one. */
static bool check_not_twice(const struct lyd_node *leaf, const char *plain, struct error *error)
{
    bool is_mapped = !strchr(plain, ':') && strchr(lyd_get_value(leaf), ':');
    struct lyd_node *first = NULL;

    lyd_find_sibling_val(leaf, leaf->schema, plain, 0, &first);
    return !first || first == leaf ||
           yang_fail_at(leaf, is_mapped ? "also given in its IPv4 form" : "given twice", error);
}

static bool read_addresses(const struct lyd_node *leaf, struct ip_address *addresses, size_t *count,
                           struct error *error)
{
    for (; leaf; leaf = yang_next_instance(leaf))
        if (!read_address(leaf, &addresses[(*count)++], error) ||
            !check_not_twice(leaf, ip_address_text(&addresses[*count - 1]).text, error))
            return false;
    return true;
}

static bool import_addresses(const struct lyd_node *node, struct entity *entity,
                             struct error *error)
{
    struct entity_settings *settings = &entity->settings;
    const struct lyd_node *first = yang_child(node, "addr");

    settings->addresses = xcalloc(yang_count_instances(first), sizeof *settings->addresses);
    if (!read_addresses(first, settings->addresses, &settings->address_count, error))
        return false;
    settings->address = settings->addresses[0];
    settings->address_family = settings->address.family;

    const struct lyd_node *type = yang_child(node, "addr-type");
    const struct lyd_node *gaps = yang_child(node, "not-given");
    bool has_address = first && !is_listed(gaps, "addr");
    for (const struct map_label *label = type_address_type.labels; type && label->mib; label++)
        if (strcmp(label->mib, lyd_get_value(type)) == 0)
            settings->address_family = label->value;
    if (type || !has_address) {
        settings->address = (struct ip_address){0};
        settings->address_count = 0;
    }
    ROW_SET_HAS(entity, settings.address, has_address);
    ROW_SET_HAS(entity, settings.address_family, first && !is_listed(gaps, "addr-type"));
    return true;
}

static bool import_prefixes(const struct lyd_node *leaf, struct entity_settings *settings,
                            struct error *error)
{
    settings->accept_from = xcalloc(yang_count_instances(leaf), sizeof *settings->accept_from);
    for (; leaf; leaf = yang_next_instance(leaf)) {
        struct ip_prefix *prefix = &settings->accept_from[settings->accept_from_count++];
        char plain[sizeof(struct ip_text) + 8];
        if (!ip_prefix_parse(lyd_get_value(leaf), prefix))
            return yang_fail_at(leaf, "not a prefix", error);
        snprintf(plain, sizeof plain, "%s/%u", ip_address_text(&prefix->address).text,
                 prefix->length);
        if (!check_not_twice(leaf, plain, error))
            return false;
    }
    return true;
}

static bool import_static_path(const struct lyd_node *node, struct static_path *path,
                               struct error *error)
{
    const struct lyd_node *hops = yang_child(node, "hop");

    if (yang_count_instances(hops) > STATIC_PATH_HOP_LIMIT)
        return yang_fail_at(node, "more than " TEXT_OF(STATIC_PATH_HOP_LIMIT) " hops", error);
    if (!read_address(yang_child(node, "source"), &path->source, error) ||
        !read_address(yang_child(node, "destination"), &path->destination, error) ||
        !read_addresses(hops, path->hops, &path->hop_count, error))
        return false;
    return path->source.family == path->destination.family ||
           yang_fail_at(node, "a request's two end points are of one address family", error);
}

static bool import_static_paths(const struct lyd_node *node, struct entity_settings *settings,
                                struct error *error)
{
    settings->static_paths = xcalloc(yang_count_instances(node), sizeof *settings->static_paths);
    for (; node; node = yang_next_instance(node))
        if (!import_static_path(node, &settings->static_paths[settings->static_path_count++],
                                error))
            return false;
    qsort(settings->static_paths, settings->static_path_count, sizeof *settings->static_paths,
          static_path_compare);
    for (size_t i = 1; i < settings->static_path_count; i++) {
        const struct static_path *path = &settings->static_paths[i];
        if (static_path_compare(path - 1, path) == 0)
            return FAIL(error, "%s/pcep-bridge:static-path: the path from %s to %s is there twice",
                        map_row_paths[ROW_ENTITY], ip_address_text(&path->source).text,
                        ip_address_text(&path->destination).text);
    }
    return true;
}

static bool import_description(const struct lyd_node *node, char **description, struct error *error)
{
    const struct lyd_node *leaf = yang_child(node, "description");

    *description = leaf ? xstrdup(lyd_get_value(leaf)) : NULL;
    return !leaf || !yang_next_instance(leaf) || yang_fail_at(leaf, "given twice", error);
}

/* The first entry of a list in its container. */
static bool find_list(const struct lyd_node *parent, const char *container, const char *list,
                      const struct lyd_node **first, struct error *error)
{
    const struct lyd_node *node = yang_child(parent, container);

    *first = yang_child(node, list);
    return !node || !yang_next_instance(node) || yang_fail_at(node, "given twice", error);
}

static bool import_session(const struct importer *importer, const struct lyd_node *node,
                           struct peer *peer, struct error *error)
{
    struct map_value initiator;

    map_from_yang(&type_initiator, lyd_get_value(yang_child(node, "initiator")), &initiator);
    if (peer->sessions[initiator.number - 1])
        return yang_fail_at(node, "given twice", error);

    struct session *session = entity_append_session(importer->entity, peer, initiator.number);
    capabilities_import_session(node, session);
    auth_state_import_protection(node, &session->protection);
    return import_fields(importer, ROW_SESSION, node, &session->status.row, error);
}

static bool import_peer(const struct importer *importer, const struct lyd_node *node,
                        struct error *error)
{
    struct ip_address address = {0};
    const struct lyd_node *session;

    if (importer->entity->peers.count == RECORDING_PEER_LIMIT)
        return FAIL(error, "more than the limit of %d peers", RECORDING_PEER_LIMIT);
    if (!yang_child(node, "addr-type") && !read_address(yang_child(node, "addr"), &address, error))
        return false;

    struct peer *peer = entity_append_peer(importer->entity, &address);
    if (!import_description(node, &peer->description, error) ||
        !import_fields(importer, ROW_PEER, node, &peer->row, error) ||
        !find_list(node, "sessions", "session", &session, error))
        return false;
    capabilities_import_peer(node, peer);
    auth_state_import_failures(node, peer->auth_failures);
    for (; session; session = yang_next_instance(session))
        if (!import_session(importer, session, peer, error))
            return false;
    return true;
}

static bool import_entity(const struct importer *importer, const struct lyd_node *node,
                          struct error *error)
{
    struct entity *entity = importer->entity;
    const struct lyd_node *peer;

    if (!import_description(node, &entity->settings.description, error) ||
        !import_fields(importer, ROW_ENTITY, node, &entity->row, error) ||
        !import_addresses(node, entity, error) ||
        !import_prefixes(yang_child(node, "accept-from"), &entity->settings, error) ||
        !import_static_paths(yang_child(node, "static-path"), &entity->settings, error) ||
        !find_list(node, "peers", "peer", &peer, error))
        return false;
    row_set_has(&entity->row, offsetof(struct row, entity_index), true);
    capabilities_import_entity(node, entity);
    auth_state_import_failures(node, entity->auth_failures);
    for (; peer; peer = yang_next_instance(peer))
        if (!import_peer(importer, peer, error))
            return false;
    if (entity->settings.role == ROLE_UNKNOWN)
        entity_infer_role(entity);
    if (!stateful_import(node, entity, error))
        return false;

    const struct peer *twice = entity_sort(entity);
    return !twice || FAIL(error, "%s: peer %s is there twice", map_row_paths[ROW_PEER],
                          ip_address_text(&twice->row.address).text);
}

struct entity *yang_import(const struct yang_schema *schema, const struct lyd_node *entity_node,
                           struct error *error)
{
    const struct lyd_node *omitted =
        yang_child(yang_child(lyd_parent(entity_node), "export"), "zeros-omitted");
    struct importer importer = {schema, entity_new(1),
                                omitted && strcmp(lyd_get_value(omitted), "true") == 0};

    importer.entity->recorded = true;
    if (import_entity(&importer, entity_node, error))
        return importer.entity;
    entity_free(importer.entity);
    return NULL;
}
