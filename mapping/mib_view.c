#include "mapping/mib_view.h"

#include <string.h>

struct index_key {
    enum index_shape shape;
    struct oid_span index;
};

static int compare_index(const void *row, const void *key)
{
    const struct index_key *wanted = key;
    uint32_t ids[MIB_INDEX_LIMIT];
    size_t length = mib_index_encode(wanted->shape, row, ids);

    return oid_span_compare((struct oid_span){ids, length}, wanted->index);
}

/* A search of one column for the first cell at or after an index. */
struct search {
    const struct mib_view *view;
    const struct map_table *table;
    const struct map_object *object;
    struct index_key from;
    bool inclusive;
    bool exact; /* for GET: do not go on to later rows */

    struct mib_value *value;

    const struct entity *entity;
    const struct row *found;
};

static struct view_clock clock_of(const struct search *search)
{
    const struct mib_view *view = search->view;

    return view->mapping == &te_mapping ? model_tunnel_clock(view->model, view->now)
                                        : model_clock(view->model, search->entity, view->now);
}

static bool try_row(struct search *search, const struct row *row)
{
    struct view_clock clock = clock_of(search);
    const struct map_type *type = search->object->type;
    int order = compare_index(row, &search->from);
    struct map_value value;

    if (order < 0 || (order == 0 && !search->inclusive) || (order > 0 && search->exact) ||
        (search->table->shows && !search->table->shows(row)) ||
        !map_read(search->object, row, &clock, &value))
        return false;

    /* One MIB's range may be narrower than another's; a value outside it has no cell. */
    if (type->max && !type->is_open && (value.number < type->min || value.number > type->max))
        return false;
    search->found = row;
    map_to_mib(type, &value, search->value);
    return true;
}

static bool search_entity(struct search *search, const struct entity *entity)
{
    search->entity = entity;
    if (search->table->kind == ROW_ENTITY)
        return try_row(search, &entity->row);

    const struct sorted *rows =
        search->table->kind == ROW_PEER ? &entity->peers : &entity->sessions;
    for (size_t i = sorted_lower_bound(rows, compare_index, &search->from); i < rows->count; i++) {
        if (try_row(search, rows->items[i]))
            return true;
        if (search->exact && compare_index(rows->items[i], &search->from) > 0)
            break;
    }
    return false;
}

static bool search_numbered_rows(struct search *search)
{
    const struct ordered *rows =
        &search->view->model->tunnels.tables[map_tunnel_table(search->table->kind)];

    for (size_t i = ordered_lower_bound(rows, compare_index, &search->from); i < rows->count; i++) {
        if (try_row(search, ordered_at(rows, i)))
            return true;
        if (search->exact)
            break;
    }
    return false;
}

static bool search_column(struct search *search)
{
    const struct model *model = search->view->model;
    uint32_t first = search->from.index.length ? search->from.index.ids[0] : 0;

    if (search->object->flags & MAP_INDEX)
        return false;
    if (search->table->kind == ROW_SUMMARY)
        return try_row(search, &model->summary.row);
    if (search->table->kind == ROW_TE)
        return try_row(search, &model->tunnels.summary.row);
    if (map_index_numbers(search->table->index))
        return search_numbered_rows(search);
    if (search->table->index == INDEX_SCALAR)
        return model_main_entity(model) && search_entity(search, model_main_entity(model));

    for (size_t i = sorted_lower_bound(&model->entities, sorted_compare_u32, &first);
         i < model->entities.count; i++) {
        if (search_entity(search, model->entities.items[i]))
            return true;
        if (search->exact)
            break;
    }
    return false;
}

bool mib_resolve(const struct mapping *mapping, struct oid_span oid, struct mib_address *address)
{
    if (!oid_span_skip(&oid, mapping->root, mapping->root_length))
        return false;
    for (size_t i = 0; i < mapping->table_count; i++) {
        const struct map_table *table = &mapping->tables[i];
        struct oid_span rest = oid;
        if (!table->entry_length || !oid_span_skip(&rest, table->entry, table->entry_length) ||
            !rest.length)
            continue;
        *address = (struct mib_address){
            table, map_find_column(table, rest.ids[0]), {rest.ids + 1, rest.length - 1}};
        if (address->object)
            return true;
    }
    return false;
}

enum mib_lookup mib_get(const struct mib_view *view, struct oid_span oid, struct mib_value *value)
{
    struct mib_address at;

    if (!mib_resolve(view->mapping, oid, &at) || at.object->flags & MAP_INDEX)
        return MIB_NO_SUCH_OBJECT;

    struct search search = {
        view,          at.table,      at.object, {at.table->index, at.index}, .inclusive = true,
        .exact = true, .value = value};
    return search_column(&search) ? MIB_FOUND : MIB_NO_SUCH_INSTANCE;
}

/*
 * Makes an OID relative to a subtree. One that comes before the subtree becomes empty, which is
 * before all that it holds. False if it comes after.
 */
static bool descend(struct oid_span *oid, const uint32_t *prefix, size_t length)
{
    if (oid_span_skip(oid, prefix, length))
        return true;

    bool before = oid_span_compare(*oid, (struct oid_span){prefix, length}) < 0;
    oid->length = 0;
    return before;
}

static bool next_in_table(const struct mib_view *view, const struct map_table *table,
                          struct oid_span oid, bool inclusive, struct mib_cell *next)
{
    for (size_t i = 0; i < table->count; i++) {
        const struct map_object *object = &table->objects[i];
        struct oid_span index = oid;
        if (oid.length && oid.ids[0] > object->column)
            continue;
        descend(&index, &object->column, 1);

        struct search search = {view,
                                table,
                                object,
                                {table->index, index},
                                .inclusive = inclusive,
                                .value = &next->value};
        if (search_column(&search)) {
            mib_oid_make(&next->oid, view->mapping, table, object->column, search.found);
            next->table = table;
            next->object = object;
            next->entity = search.entity;
            next->row = search.found;
            return true;
        }
    }
    return false;
}

bool mib_get_next(const struct mib_view *view, struct oid_span oid, bool inclusive,
                  struct mib_cell *next)
{
    const struct mapping *mapping = view->mapping;

    if (!descend(&oid, mapping->root, mapping->root_length))
        return false;
    for (size_t i = 0; i < mapping->table_count; i++) {
        const struct map_table *table = &mapping->tables[i];
        struct oid_span rest = oid;
        if (table->entry_length && descend(&rest, table->entry, table->entry_length) &&
            next_in_table(view, table, rest, inclusive, next))
            return true;
    }
    return false;
}

bool mib_step(const struct mib_view *view, struct mib_cell *cell)
{
    uint32_t ids[MIB_OID_LIMIT];

    memcpy(ids, cell->oid.ids, cell->oid.length * sizeof *ids);
    return mib_get_next(view, (struct oid_span){ids, cell->oid.length}, false, cell);
}

static void fill_trap(const struct mapping *mapping, const struct map_notification *notification,
                      const struct map_table *table, const struct row *row, struct view_clock clock,
                      struct mib_trap *trap)
{
    mib_oid_of_trap(&trap->oid, mapping, notification);
    trap->cell_count = 0;
    for (size_t i = 0; i < MIB_TRAP_CELL_LIMIT && notification->columns[i]; i++) {
        const struct map_object *object = map_find_column(table, notification->columns[i]);
        struct map_value value;
        if (!map_read(object, row, &clock, &value))
            continue;
        struct mib_cell *cell = &trap->cells[trap->cell_count++];
        mib_oid_make(&cell->oid, mapping, table, object->column, row);
        map_to_mib(object->type, &value, &cell->value);
    }
}

bool mib_make_trap(const struct mapping *mapping, const struct session_event *event,
                   usec_t uptime_origin, struct mib_trap *trap)
{
    const struct map_notification *notification = map_find_notification(mapping, event->kind);
    const struct map_table *peers = map_find_table(mapping, ROW_PEER);

    if (!notification || (peers->shows && !peers->shows(&event->status.row)))
        return false;
    trap->uptime = view_clock_ticks(&(struct view_clock){event->time, uptime_origin}, event->time);
    fill_trap(mapping, notification, map_find_table(mapping, ROW_SESSION), &event->status.row,
              event_clock(event, uptime_origin), trap);
    return true;
}

void mib_make_tunnel_trap(const struct tunnel_event *event, usec_t uptime_origin,
                          struct mib_trap *trap)
{
    struct view_clock clock = {event->time, uptime_origin};

    trap->uptime = view_clock_ticks(&clock, event->time);
    fill_trap(&te_mapping, map_find_notification(&te_mapping, event->kind),
              map_find_table(&te_mapping, ROW_TUNNEL), &event->row.at.row, clock, trap);
}
