#include "yang/import.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mapping/value.h"

/* Where several leaves give one field, the later of these wins. */
enum authority {
    BY_DEFAULT,
    BY_LEAF,
    BY_REFUGE,
    AUTHORITIES,
};

static const struct view_clock document_clock = {1, 1};

static bool read_address(const struct lyd_node *leaf, struct ip_address *address,
                         struct error *error)
{
    return ip_address_parse(lyd_get_value(leaf), address) ||
           yang_fail_at(leaf, "not a plain IP address", error);
}

static const struct lyd_node *follow(const struct lyd_node *node, const struct yang_route *route)
{
    struct lyd_node *found = NULL;

    for (size_t i = 0; i < route->length; i++, node = found)
        if (lyd_find_sibling_val(lyd_child(node), route->steps[i], NULL, 0, &found) != LY_SUCCESS)
            return NULL;
    return found;
}

static bool import_leaf(const struct lyd_node *row_node, const struct yang_route *route,
                        struct row *row, uint8_t *authorities, struct error *error)
{
    const struct map_object *object = route->object;
    const struct lyd_node *leaf = follow(row_node, route);
    struct map_value value;

    if (!leaf || object->flags & MAP_DERIVED)
        return true;

    enum authority authority = route->is_refuge            ? BY_REFUGE
                               : leaf->flags & LYD_DEFAULT ? BY_DEFAULT
                                                           : BY_LEAF;
    if (row_has(row, object->offset) && authorities[object->offset / 4] >= authority)
        return true;
    if (!map_from_yang(object->type, lyd_get_value(leaf), &value))
        return yang_fail_at(leaf, "the value has no counterpart in the MIB", error);
    map_write(object, row, &document_clock, &value);
    authorities[object->offset / 4] = (uint8_t)authority;
    return true;
}

static bool import_fields(const struct yang_schema *schema, enum row_kind kind,
                          const struct lyd_node *node, struct row *row, struct error *error)
{
    const struct yang_binding *bindings = schema->bindings[kind];
    uint8_t authorities[ROW_SIZE_LIMIT / 4] = {0};

    for (size_t i = 0; i < schema->binding_counts[kind]; i++)
        if (!(bindings[i].leaf.object->flags & MAP_DERIVED))
            row_set_has(row, bindings[i].leaf.object->offset, false);
    for (size_t i = 0; i < schema->binding_counts[kind]; i++)
        if (!import_leaf(node, &bindings[i].leaf, row, authorities, error) ||
            !import_leaf(node, &bindings[i].refuge, row, authorities, error))
            return false;
    return true;
}

static size_t count_instances(const struct lyd_node *node)
{
    size_t count = 0;

    for (; node; node = yang_next_instance(node))
        count++;
    return count;
}

/* To libyang an IPv4-mapped value differs from the IPv4 one; an export would hold it twice. */
static bool check_not_twice(const struct lyd_node *leaf, const char *plain, struct error *error)
{
    return strchr(plain, ':') || !strchr(lyd_get_value(leaf), ':') ||
           lyd_find_sibling_val(leaf, leaf->schema, plain, 0, NULL) != LY_SUCCESS ||
           yang_fail_at(leaf, "also given in its IPv4 form", error);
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

    settings->addresses = xcalloc(count_instances(first), sizeof *settings->addresses);
    if (!read_addresses(first, settings->addresses, &settings->address_count, error))
        return false;
    settings->address = settings->addresses[0];
    row_set_has(&entity->row, offsetof(struct entity, settings.address), first != NULL);
    return true;
}

static bool import_prefixes(const struct lyd_node *leaf, struct entity_settings *settings,
                            struct error *error)
{
    settings->accept_from = xcalloc(count_instances(leaf), sizeof *settings->accept_from);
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

    if (count_instances(hops) > STATIC_PATH_HOP_LIMIT)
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
    settings->static_paths = xcalloc(count_instances(node), sizeof *settings->static_paths);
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

static char *copy_description(const struct lyd_node *node)
{
    const struct lyd_node *leaf = yang_child(node, "description");

    return leaf ? xstrdup(lyd_get_value(leaf)) : NULL;
}

static bool import_peer(const struct yang_schema *schema, const struct lyd_node *node,
                        struct entity *entity, struct error *error)
{
    struct ip_address address;

    if (!read_address(yang_child(node, "addr"), &address, error))
        return false;

    struct peer *peer = entity_append_peer(entity, &address);
    peer->description = copy_description(node);
    return import_fields(schema, ROW_PEER, node, &peer->row, error);
}

static bool import_entity(const struct yang_schema *schema, const struct lyd_node *node,
                          struct entity *entity, struct error *error)
{
    entity->settings.description = copy_description(node);
    if (!import_fields(schema, ROW_ENTITY, node, &entity->row, error) ||
        !import_addresses(node, entity, error) ||
        !import_prefixes(yang_child(node, "accept-from"), &entity->settings, error) ||
        !import_static_paths(yang_child(node, "static-path"), &entity->settings, error))
        return false;
    for (const struct lyd_node *peer = yang_child(yang_child(node, "peers"), "peer"); peer;
         peer = yang_next_instance(peer))
        if (!import_peer(schema, peer, entity, error))
            return false;

    const struct peer *twice = entity_sort(entity);
    return !twice || FAIL(error, "%s: peer %s is there twice", map_row_paths[ROW_PEER],
                          ip_address_text(&twice->row.address).text);
}

struct entity *yang_import(const struct yang_schema *schema, const struct lyd_node *entity_node,
                           struct error *error)
{
    struct entity *entity = entity_new(1);

    if (import_entity(schema, entity_node, entity, error))
        return entity;
    entity_free(entity);
    return NULL;
}
