/* A dotted OID, as the name in a GET and a GETNEXT, and as an index. */
#include "mapping/mib_view.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/network.h"

static void add_entity(struct model *model, uint32_t index)
{
    const struct ip_address peers[] = {{IP_UNKNOWN, {0}},
                                       {IP_V4, {255, 255, 255, 255}},
                                       {IP_V6, {0x20, 0x01, 0x0d, 0xb8, [15] = 1}}};
    struct entity *entity = entity_copy(network_entity());

    entity_set_index(entity, index);
    entity->oper_status = OPER_UP;
    for (size_t i = 0; i < COUNT_OF(peers); i++) {
        struct peer *peer = entity_add_peer(entity, &peers[i]);
        for (size_t initiator = INITIATOR_LOCAL; initiator <= i; initiator++)
            entity_add_session(entity, peer, initiator)->status.state = SESSION_UP;
        ROW_SET_HAS(peer, setups_ok, i % 2);
    }
    model_add_entity(model, entity);
}

static const struct model *sample_model(void)
{
    static struct model model;

    if (!model.entities.count) {
        model_init(&model, 0);
        add_entity(&model, 0);
        add_entity(&model, 1);
        add_entity(&model, UINT32_MAX);
        model_note_change(&model, 0);
    }
    return &model;
}

/* The names of one whole walk, which must only move forward. */
static void list_cells(const struct mib_view *view, struct sorted *names)
{
    for (struct mib_cell cell = {0}; mib_step(view, &cell);) {
        REQUIRE(!names->count || mib_oid_compare(names->items[names->count - 1], &cell.oid) < 0);
        sorted_append(names, xmemdup(&cell.oid, sizeof cell.oid));
    }
}

/* From anywhere, a lookup finds what that walk has at the same place. */
static void check_lookups(const struct mib_view *view, const struct sorted *names,
                          const struct mib_oid *oid)
{
    bool exists = sorted_find(names, mib_oid_compare, oid) != NULL;
    struct mib_value value;
    struct mib_cell next;

    REQUIRE((mib_get(view, mib_oid_span(oid), &value) == MIB_FOUND) == exists);
    for (int inclusive = 0; inclusive <= 1; inclusive++) {
        size_t place = sorted_lower_bound(names, mib_oid_compare, oid) + (exists && !inclusive);
        REQUIRE(mib_get_next(view, mib_oid_span(oid), inclusive, &next) == (place < names->count));
        REQUIRE(place == names->count || mib_oid_compare(names->items[place], &next.oid) == 0);
    }
}

static void check_index(const struct mapping *mib, const struct mib_oid *oid)
{
    uint32_t ids[MIB_INDEX_LIMIT];
    struct mib_address at;
    struct row key;

    if (mib_resolve(mib, mib_oid_span(oid), &at) &&
        mib_index_decode(at.table->index, at.index, &key)) {
        struct oid_span again = {ids, mib_index_encode(at.table->index, &key, ids)};
        REQUIRE(oid_span_compare(at.index, again) == 0);
    }
}

static void check_spelling(const struct mib_oid *oid)
{
    struct buffer text = {0};
    struct mib_oid again;

    mib_oid_put(&text, oid);
    REQUIRE(mib_oid_parse(buffer_text(&text), &again) && mib_oid_compare(oid, &again) == 0);
    buffer_free(&text);
}

void fuzz_one(struct cursor input)
{
    static struct sorted names[2];
    struct buffer text = fuzz_copy(input);
    struct mib_oid oid;
    bool ok = mib_oid_parse(buffer_text(&text), &oid);

    buffer_free(&text);
    if (!ok)
        return;
    check_spelling(&oid);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct mib_view view = {known_mibs[i], sample_model(), USEC_PER_SEC};
        if (!names[i].count)
            list_cells(&view, &names[i]);
        check_lookups(&view, &names[i], &oid);
        check_index(view.mapping, &oid);
    }
}
