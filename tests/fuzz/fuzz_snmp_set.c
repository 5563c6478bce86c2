/*
 * A series of SETs. A varbind is an octet of flags; the number of sub-identifiers below the MIB's
 * root, and an octet for each; and a value: four octets, or a length and that many.
 */
#include "mapping/mib_set.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/network.h"
#include "tests/fuzz/round_trip.h"

#define VARBIND_LIMIT 16

enum varbind_flag {
    SYNTAX_MASK = 7,
    IN_DRAFT_MIB = 8,
    ENDS_THE_SET = 16,
};

static void read_name(struct cursor *input, const struct mapping *mib, struct mib_oid *oid)
{
    oid->length = mib->root_length;
    memcpy(oid->ids, mib->root, sizeof mib->root);
    for (size_t left = cursor_u8(input) % 32; left; left--) {
        uint8_t id = cursor_u8(input);
        oid->ids[oid->length++] = id == UINT8_MAX ? UINT32_MAX : id;
    }
}

static struct mib_value read_value(struct cursor *input, enum mib_syntax syntax)
{
    struct mib_value value = {.syntax = syntax};

    if (syntax == MIB_OCTETS) {
        value.length = cursor_u8(input);
        cursor_copy(input, value.octets, LESSER(value.length, sizeof value.octets));
    } else {
        value.number = cursor_u32(input);
    }
    return value;
}

/* Returns the number of changes, or 0 if a varbind is refused. */
static size_t read_set(struct cursor *input, const struct model *model, struct mib_change *changes)
{
    size_t count = 0;
    bool ok = true;

    for (uint8_t flags = 0; input->left && count < VARBIND_LIMIT && !(flags & ENDS_THE_SET);) {
        flags = cursor_u8(input);

        struct mib_view view = {flags & IN_DRAFT_MIB ? &draft_mib_mapping : &pcep_mapping, model,
                                0};
        struct mib_oid oid;
        read_name(input, view.mapping, &oid);

        struct mib_value value = read_value(input, flags & SYNTAX_MASK);
        ok &= !mib_check_set(&view, mib_oid_span(&oid), value.syntax <= MIB_OCTETS ? &value : NULL,
                             &changes[count++]);
    }
    return ok ? count : 0;
}

static void replace_entity(struct model *model, const struct entity *entity)
{
    struct entity *old = model->own;

    if (old) {
        model_remove_entity(model, old);
        entity_free(old);
    }
    model->own = entity ? entity_copy(entity) : NULL;
    if (model->own)
        model_add_entity(model, model->own);
}

static void apply(struct model *model, struct mib_set *set)
{
    struct entity *entity = model->own ? entity_copy(model->own) : NULL;
    struct yang_config config = {0};
    bool ok = !mib_apply_set(set, &entity, network_entity()) &&
              yang_config_from_rows(fuzz_schema(), entity, &config, &set->error);

    REQUIRE_CAUSE(ok, set->error);
    REQUIRE(set->culprit < set->count);

    /* What a SET stores, the next start must be able to read. */
    if (config.entity)
        require_config_round_trip(&config, LYD_JSON);
    if (ok)
        replace_entity(model, config.entity);
    yang_config_free(&config);
    entity_free(entity);
}

void fuzz_one(struct cursor input)
{
    struct model model;

    model_init(&model, 0);
    replace_entity(&model, network_entity());
    while (input.left) {
        struct mib_change changes[VARBIND_LIMIT];
        struct mib_set set = {.changes = changes, .count = read_set(&input, &model, changes)};
        if (set.count)
            apply(&model, &set);
    }
    model_free(&model);
}
