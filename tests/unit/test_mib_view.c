/* OID order without snmpd: lookups against a plain sorted list of every cell. */
#include <stdlib.h>

#include "mapping/mib_view.h"
#include "tests/unit/unit.h"

static const uint32_t awkward[] = {0,   1,   2,   3,          4,          16,
                                   227, 255, 256, 0x7fffffff, 0x80000000, UINT32_MAX};

static uint32_t awkward_number(void)
{
    return awkward[unit_random(COUNT_OF(awkward))];
}

static void punch_holes(struct row *row)
{
    for (int i = 0; i < 20; i++)
        row_set_has(row, 4 * (size_t)unit_random(ROW_SIZE_LIMIT / 4), false);
}

static void add_random_peer(struct entity *entity)
{
    struct ip_address address = {.family = unit_random(2) ? IP_V4 : IP_V6};

    for (size_t i = 0; i < ip_family_size(address.family); i += 3)
        address.octets[i] = (uint8_t)awkward_number();
    if (entity_find_peer(entity, &address))
        return;

    struct peer *peer = entity_add_peer(entity, &address);
    punch_holes(&peer->row);
    for (enum initiator initiator = INITIATOR_LOCAL; initiator <= INITIATOR_REMOTE; initiator++)
        if (unit_random(2))
            punch_holes(&entity_add_session(entity, peer, initiator)->status.row);
}

static void fill_model(struct model *model)
{
    static const uint32_t indexes[] = {UINT32_MAX, 0, 3, 2};

    model_init(model, 1);
    for (size_t i = 0; i < COUNT_OF(indexes); i++) {
        struct entity *entity = entity_new(indexes[i]);
        for (struct map_iterator at = {0}; map_next(&pcep_mapping, &at);)
            if (at.table->kind == ROW_ENTITY && at.object->type->min)
                map_write(at.object, &entity->row, &recorded_clock,
                          &(struct map_value){.number = 1});
        for (int peers = indexes[i] == 2 ? 0 : 8; peers > 0; peers--)
            add_random_peer(entity);
        model_add_entity(model, entity);
    }
}

static void list_cell(struct sorted *cells, const struct mapping *mib, struct map_iterator at,
                      const struct row *row)
{
    struct mib_oid *oid = xcalloc(1, sizeof *oid);

    mib_oid_make(oid, mib, at.table, at.object->column, row);
    if (row_has(row, at.object->offset))
        sorted_append(cells, oid);
    else
        free(oid);
}

static struct sorted list_cells(const struct model *model)
{
    struct sorted cells = {0};

    for (struct map_iterator at = {0}; map_next(&pcep_mapping, &at);) {
        size_t entities = at.table->index == INDEX_SCALAR ? 1 : model->entities.count;
        for (size_t i = 0; at.object->name && !(at.object->flags & MAP_INDEX) && i < entities;
             i++) {
            const struct entity *entity = model->entities.items[i];
            const struct sorted *rows =
                at.table->kind == ROW_PEER ? &entity->peers : &entity->sessions;
            if (at.table->kind == ROW_ENTITY)
                list_cell(&cells, &pcep_mapping, at, &entity->row);
            for (size_t j = 0; at.table->kind != ROW_ENTITY && j < rows->count; j++)
                list_cell(&cells, &pcep_mapping, at, rows->items[j]);
        }
    }
    sorted_sort(&cells, mib_oid_compare);
    return cells;
}

static struct mib_oid spoil(struct mib_oid oid)
{
    if (unit_random(3) == 0)
        oid.length = unit_random(oid.length + 1);
    if (oid.length && unit_random(2))
        oid.ids[oid.length - 1 - unit_random(1 + unit_random(oid.length))] = awkward_number();
    for (size_t extra = unit_random(3) ? 0 : unit_random(MIB_OID_LIMIT - oid.length + 1); extra;
         extra--)
        oid.ids[oid.length++] = awkward_number();
    return oid;
}

static void check_lookups(const struct mib_view *view, const struct sorted *cells, int count)
{
    for (int i = 0; i < count; i++) {
        struct mib_oid start = spoil(*(struct mib_oid *)cells->items[unit_random(cells->count)]);
        bool exists = sorted_find(cells, mib_oid_compare, &start) != NULL;
        bool inclusive = unit_random(2);
        size_t expected =
            sorted_lower_bound(cells, mib_oid_compare, &start) + (exists && !inclusive);
        struct mib_cell next;

        CHECK_NUMBER(mib_get(view, mib_oid_span(&start), &next.value) == MIB_FOUND, exists);
        if (mib_get_next(view, mib_oid_span(&start), inclusive, &next))
            CU_ASSERT(expected < cells->count &&
                      !mib_oid_compare(&next.oid, cells->items[expected]))
        else
            CHECK_NUMBER(expected, cells->count);
    }
}

TEST(get_and_get_next_agree_with_a_sorted_list_from_any_oid)
{
    struct model model;

    fill_model(&model);
    struct sorted cells = list_cells(&model);
    CU_ASSERT(cells.count > 1500);
    check_lookups(&(struct mib_view){&pcep_mapping, &model, 1}, &cells, 30000);
    sorted_free(&cells, free);
    model_free(&model);
}

static void add_random_rows(struct tunnel_state *state, const struct map_table *table)
{
    for (int i = 0; i < 12; i++) {
        uint32_t index[TUNNEL_INDEX_PARTS] = {0};
        for (size_t part = 0; part < map_index_numbers(table->index); part++)
            index[part] = unit_random(2) ? awkward_number() : 1;
        if (!tunnel_state_find(state, map_tunnel_table(table->kind), index))
            punch_holes(tunnel_state_add(state, map_tunnel_table(table->kind), index));
    }
}

static struct sorted list_tunnel_cells(const struct tunnel_state *state)
{
    struct sorted cells = {0};

    for (struct map_iterator at = {0}; map_next(&te_mapping, &at);) {
        if (!at.object->name || at.object->flags & MAP_INDEX)
            continue;
        if (at.table->kind == ROW_TE) {
            list_cell(&cells, &te_mapping, at, &state->summary.row);
            continue;
        }

        const struct ordered *rows = &state->tables[map_tunnel_table(at.table->kind)];
        for (size_t i = 0; i < rows->count; i++)
            list_cell(&cells, &te_mapping, at, ordered_at(rows, i));
    }
    sorted_sort(&cells, mib_oid_compare);
    return cells;
}

TEST(so_they_do_among_tunnels_with_scalars_between_the_tables)
{
    struct model model;

    model_init(&model, 1);
    model.tunnels.summary = (struct tunnel_summary){0};
    ROW_SET_HAS(&model.tunnels.summary, next_hop_list, false);
    for (enum row_kind kind = ROW_TUNNEL; kind <= ROW_COMPUTED_HOP; kind++)
        add_random_rows(&model.tunnels, map_find_table(&te_mapping, kind));

    struct sorted cells = list_tunnel_cells(&model.tunnels);
    CU_ASSERT(cells.count > 500);
    check_lookups(&(struct mib_view){&te_mapping, &model, 1}, &cells, 10000);
    sorted_free(&cells, free);
    model_free(&model);
}

static struct mib_value get_tunnel_cell(const struct model *model, const char *name, usec_t now)
{
    struct mib_value value = {0};
    struct mib_oid oid;

    CU_ASSERT(mib_oid_parse(name, &oid));
    CHECK_NUMBER(mib_get(&(struct mib_view){&te_mapping, model, now}, mib_oid_span(&oid), &value),
                 MIB_FOUND);
    return value;
}

TEST(a_tunnel_s_durations_run_and_wrap_and_its_bits_start_at_the_top)
{
    const usec_t wrap = ((usec_t)UINT32_MAX + 1) * USEC_PER_TICK;
    struct model model;

    model_init(&model, 1);
    struct tunnel_row *row =
        tunnel_state_add(&model.tunnels, TABLE_TUNNELS, (uint32_t[]){7, 0, 1, 2});
    row->total_up = (struct stopwatch){.total = 3 * USEC_PER_SEC, .since = USEC_PER_SEC};
    row->attributes = TUNNEL_FAST_REROUTE | TUNNEL_RECORD_ROUTE;

    const char *total = "1.3.6.1.2.1.10.166.3.2.2.1.27.7.0.1.2";
    CHECK_NUMBER(get_tunnel_cell(&model, total, 2 * USEC_PER_SEC).number, 400);
    CHECK_NUMBER(get_tunnel_cell(&model, total, wrap).number, 200);

    struct mib_value bits = get_tunnel_cell(&model, "1.3.6.1.2.1.10.166.3.2.2.1.15.7.0.1.2", 1);
    CHECK_NUMBER(bits.length, 1);
    CHECK_NUMBER(bits.octets[0], 0x88);
    model_free(&model);
}

TEST(an_index_is_type_length_and_octets)
{
    struct row row = {7, INITIATOR_REMOTE, {IP_V4, {192, 0, 2, 255}}, {0}};
    struct buffer text = {0};
    struct mib_address at;
    struct mib_oid oid;
    struct row key;

    mib_oid_make(&oid, &pcep_mapping, map_find_table(&pcep_mapping, ROW_SESSION), 3, &row);
    mib_oid_put(&text, &oid);
    CHECK_TEXT(text.data, ".1.3.6.1.2.1.227.1.3.1.3.7.1.4.192.0.2.255.2");
    CU_ASSERT_FATAL(mib_resolve(&pcep_mapping, mib_oid_span(&oid), &at));
    CHECK_TEXT(at.object->name, "pcePcepSessState");
    CU_ASSERT(mib_index_decode(INDEX_SESSION, at.index, &key) && row_compare(&key, &row) == 0);
    CU_ASSERT_FALSE(mib_index_decode(INDEX_PEER, at.index, &key));
    oid.ids[oid.length - 2] = 256;
    CU_ASSERT_FALSE(mib_index_decode(INDEX_SESSION, at.index, &key));
    buffer_free(&text);
}

TEST(the_mib_has_121_accessible_objects_in_column_order)
{
    size_t accessible = 0;

    for (struct map_iterator at = {0}; map_next(&pcep_mapping, &at);) {
        accessible += at.object->name && !(at.object->flags & MAP_INDEX);
        if (at.object->name && at.object != at.table->objects)
            CHECK_NUMBER(at.object->column, at.object[-1].column + 1);
    }
    CHECK_NUMBER(accessible, 121);
}
