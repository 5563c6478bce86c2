#include "mapping/mapping.h"

#include <string.h>

const char *const map_row_paths[ROW_KINDS] = {
    [ROW_ENTITY] = "/ietf-pcep:pcep/entity",
    [ROW_PEER] = "/ietf-pcep:pcep/entity/peers/peer",
    [ROW_SESSION] = "/ietf-pcep:pcep/entity/peers/peer/sessions/session",
    [ROW_TUNNEL] = "/ietf-te:te/tunnels/tunnel",
    [ROW_HOP] = "/ietf-te:te/pcep-bridge:mib/hop",
    [ROW_RESOURCE] = "/ietf-te:te/pcep-bridge:mib/resource",
    [ROW_ACTUAL_HOP] = "/ietf-te:te/pcep-bridge:mib/actual-hop",
    [ROW_COMPUTED_HOP] = "/ietf-te:te/pcep-bridge:mib/computed-hop",
    [ROW_LSP] = "/ietf-te:te/lsps/lsp",
    [ROW_TE] = "/ietf-te:te",
};

const struct mapping *const known_mibs[] = {&pcep_mapping, &draft_mib_mapping, NULL};

static bool lies_in(const struct mapping *mib, const uint32_t *ids, size_t length)
{
    return length >= mib->root_length &&
           memcmp(ids, mib->root, mib->root_length * sizeof *ids) == 0;
}

const struct mapping *map_mib_of(const uint32_t *ids, size_t length)
{
    for (const struct mapping *const *mib = known_mibs; *mib; mib++)
        if (lies_in(*mib, ids, length))
            return *mib;
    return lies_in(&te_mapping, ids, length) ? &te_mapping : NULL;
}

bool map_next(const struct mapping *mapping, struct map_iterator *at)
{
    if (at->table && ++at->object < at->table->objects + at->table->count)
        return true;
    at->table = at->table ? at->table + 1 : mapping->tables;
    if (at->table == mapping->tables + mapping->table_count)
        return false;
    at->object = at->table->objects;
    return true;
}

const struct map_object *map_find_column(const struct map_table *table, uint32_t column)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->objects[i].column == column)
            return &table->objects[i];
    return NULL;
}

const struct map_object *map_find_field(const struct mapping *mapping, enum row_kind kind,
                                        size_t offset)
{
    for (struct map_iterator at = {0}; map_next(mapping, &at);)
        if (at.table->kind == kind && at.object->offset == offset && at.object->leaf &&
            !(at.object->flags & MAP_DERIVED))
            return at.object;
    return NULL;
}

const struct map_object *map_find_standard(enum row_kind kind, size_t offset)
{
    for (size_t i = 0; i < te_mapping.table_count; i++) {
        const struct map_table *table = &te_mapping.tables[i];
        for (size_t j = 0; table->kind == kind && !table->entry_length && j < table->count; j++)
            if (table->objects[j].offset == offset)
                return &table->objects[j];
    }
    return NULL;
}

const struct map_table *map_find_table(const struct mapping *mapping, enum row_kind kind)
{
    for (size_t i = 0; i < mapping->table_count; i++)
        if (mapping->tables[i].kind == kind && mapping->tables[i].index != INDEX_SCALAR)
            return &mapping->tables[i];
    return NULL;
}

const struct map_notification *map_find_notification(const struct mapping *mapping, unsigned event)
{
    for (size_t i = 0; i < mapping->notification_count; i++)
        if (mapping->notifications[i].event == event)
            return &mapping->notifications[i];
    return NULL;
}

const char *map_leaf_name(const struct map_object *object)
{
    const char *name = object->leaf + strlen(object->leaf);

    while (name > object->leaf && name[-1] != '/' && name[-1] != ':')
        name--;
    return name;
}

struct map_place map_place_of(const struct entity *entity, enum row_kind kind, const void *row,
                              struct view_clock clock)
{
    struct map_place place = {.entity = entity, .row = row, .clock = clock};

    if (kind == ROW_PEER)
        place.peer = row;
    else if (kind == ROW_SESSION)
        place.peer = ((const struct session *)row)->peer;
    return place;
}
