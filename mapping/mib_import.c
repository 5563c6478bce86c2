#include "mapping/mib_import.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "mapping/types.h"

/* A walk goes column by column, so each cell has to find its row: hence a hash table. */
struct slot {
    struct row *row; /* NULL if the slot is free */
    enum row_kind kind;
    bool has_address_length;
    uint8_t address_length; /* of an entity, by its address or its address type */
    struct row from_draft;  /* "absent" marks the fields that only the draft MIB has given */
};

struct mib_import {
    const char *name;
    struct slot *slots;
    size_t capacity;
    size_t count;
    size_t counts[ROW_KINDS];
    struct sorted entities;
    struct entity scalars;
    struct sorted draft_sessions; /* they have no initiator, and so no place yet */
    bool has_rfc_cells;
    bool has_rfc_only_cells; /* a walk with bare names does not say whose a shared name is */
    bool has_draft_cells;
    bool warned_of_length;

    struct tunnel_state tunnels;
    size_t skipped;
    size_t illegal; /* values that were kept all the same */
    const char *first_illegal;
};

static struct mib_import *mib_import_new(const char *name)
{
    struct mib_import *import = xcalloc(1, sizeof *import);

    import->name = name;
    import->capacity = 64;
    import->slots = xcalloc(import->capacity, sizeof *import->slots);
    row_mark_all_absent(&import->scalars.row);
    tunnel_state_init(&import->tunnels);
    return import;
}

static void free_entity(void *entity)
{
    entity_free(entity);
}

static void mib_import_free(struct mib_import *import)
{
    sorted_free(&import->entities, free_entity);
    sorted_free(&import->draft_sessions, free);
    tunnel_state_free(&import->tunnels);
    free(import->slots);
    free(import);
}

static struct slot *probe(const struct mib_import *import, enum row_kind kind,
                          const struct row *key)
{
    const uint64_t odd = 0x9e3779b97f4a7c15;
    uint64_t words[2];

    memcpy(words, key->address.octets, sizeof words);
    uint64_t hash = ((uint64_t)key->entity_index << 8 | key->initiator << 2 | kind) * odd;
    for (size_t i = 0; i < 3; i++)
        hash = (hash ^ hash >> 32 ^ (i < COUNT_OF(words) ? words[i] : 0)) * odd;
    for (size_t at = hash >> 32;; at++) {
        struct slot *slot = &import->slots[at & (import->capacity - 1)];
        if (!slot->row || (slot->kind == kind && row_compare(slot->row, key) == 0))
            return slot;
    }
}

static struct slot *add_slot(struct mib_import *import, enum row_kind kind, struct row *row)
{
    if (2 * ++import->count > import->capacity) {
        struct slot *old = import->slots;
        import->capacity *= 2;
        import->slots = xcalloc(import->capacity, sizeof *old);
        for (size_t i = 0; i < import->capacity / 2; i++)
            if (old[i].row)
                *probe(import, old[i].kind, old[i].row) = old[i];
        free(old);
    }

    struct slot *slot = probe(import, kind, row);
    *slot = (struct slot){.row = row, .kind = kind};
    row_mark_all_absent(row);
    import->counts[kind]++;
    return slot;
}

static struct slot *entity_slot(struct mib_import *import, uint32_t index)
{
    struct slot *slot = probe(import, ROW_ENTITY, &(struct row){.entity_index = index});

    if (slot->row)
        return slot;

    struct entity *entity = entity_new(index);
    entity->recorded = true;
    sorted_append(&import->entities, entity);
    return add_slot(import, ROW_ENTITY, &entity->row);
}

static struct entity *entity_of(struct mib_import *import, const struct row *key)
{
    return (struct entity *)entity_slot(import, key->entity_index)->row;
}

static struct slot *peer_slot(struct mib_import *import, struct row key)
{
    key.initiator = 0;

    struct slot *slot = probe(import, ROW_PEER, &key);
    if (slot->row)
        return slot;
    return add_slot(import, ROW_PEER,
                    &entity_append_peer(entity_of(import, &key), &key.address)->row);
}

static struct slot *session_slot(struct mib_import *import, const struct row *key)
{
    struct slot *slot = probe(import, ROW_SESSION, key);
    struct session *session;

    if (slot->row)
        return slot;

    struct peer *peer = (struct peer *)peer_slot(import, *key)->row;
    if (key->initiator) {
        session = entity_append_session(entity_of(import, key), peer, key->initiator);
    } else {
        session = xcalloc(1, sizeof *session);
        session->status.row = *key;
        session->peer = peer;
        sorted_append(&import->draft_sessions, session);
    }
    return add_slot(import, ROW_SESSION, &session->status.row);
}

/* Some agents leave the length out of an InetAddress index. */
static bool decode_without_length(const struct mib_address *at, struct row *key)
{
    uint32_t ids[MIB_INDEX_LIMIT];
    size_t length = at->index.length;

    if (at->table->index < INDEX_PEER || length < 2 || length >= MIB_INDEX_LIMIT)
        return false;
    memcpy(ids, at->index.ids, 2 * sizeof *ids);
    ids[2] = (uint32_t)ip_family_size(ids[1]);
    memcpy(ids + 3, at->index.ids + 2, (length - 2) * sizeof *ids);
    return mib_index_decode(at->table->index, (struct oid_span){ids, length + 1}, key);
}

static bool read_key(struct mib_import *import, const struct mib_address *at, struct row *key,
                     struct error *error)
{
    if (!mib_index_decode(at->table->index, at->index, key)) {
        if (!decode_without_length(at, key))
            return FAIL(error, MIB_BAD_INDEX);
        if (!import->warned_of_length)
            log_warning("%s: address indexes lack their length; accepted", import->name);
        import->warned_of_length = true;
    }
    key->address = ip_address_make(key->address.family, key->address.octets);
    return true;
}

static bool read_value(const struct map_object *object, const struct mib_value *mib,
                       struct map_value *value, struct error *error)
{
    const struct map_type *type = object->type;
    struct mib_value number;

    mib_value_start(&number, type->syntax);
    number.number = mib->number;
    switch (map_from_mib(
        type, mib->syntax < MIB_OCTETS && type->syntax < MIB_OCTETS ? &number : mib, value)) {
    case MIB_NO_ERROR:
        if (object->flags & MAP_ROW_STATUS)
            value->number = value->number == ROW_STATUS_ACTIVE;
        return true;
    case MIB_WRONG_TYPE:
        return FAIL(error, "its value is no %s", type->name);
    case MIB_WRONG_LENGTH:
        if (type->field != FIELD_ADDRESS)
            return FAIL(error, "its value is longer than the limit of %d octets", MIB_OCTET_LIMIT);
        return FAIL(error, "an address has 4 or 16 octets, not %zu", mib->length);
    default:
        if (type->field == FIELD_BITS)
            return FAIL(error, "it has a bit above 31");
        if (type->labels)
            return FAIL(error, "%u is not one of its values", mib->number);
        return FAIL(error, "%u is outside its range, %u to %u", mib->number, type->min, type->max);
    }
}

/* Where both MIBs give a field, RFC 7420's value counts: it is never the coarser one. */
static bool store(struct slot *slot, const struct map_object *object, const struct map_value *value,
                  bool is_draft, struct error *error)
{
    bool was_draft = !row_has(&slot->from_draft, object->offset);
    struct map_value earlier;

    if (row_has(slot->row, object->offset) && (is_draft || !was_draft))
        return is_draft != was_draft || object->flags & MAP_ROW_STATUS ||
               !map_read(object, slot->row, &recorded_clock, &earlier) ||
               map_values_equal(object->type, &earlier, value) ||
               FAIL(error, "it came before with another value; are two walks in one file?");
    map_write(object, slot->row, &recorded_clock, value);
    row_set_has(&slot->from_draft, object->offset, !is_draft);
    return true;
}

/* Lengths are compared as given, since an IPv4-mapped address is IPv4 once it is stored. */
static bool check_address(struct slot *slot, const struct map_object *object,
                          const struct mib_value *mib, struct error *error)
{
    if (object->type != &type_address && object->type != &type_address_type)
        return true;

    size_t length = mib->syntax == MIB_OCTETS ? mib->length : ip_family_size(mib->number);
    if (slot->has_address_length && slot->address_length != length)
        return FAIL(error,
                    "the entity's address and its type do not fit: %u octets before, %zu here",
                    slot->address_length, length);
    slot->has_address_length = true;
    slot->address_length = (uint8_t)length;
    return true;
}

static bool import_cell(struct mib_import *import, bool is_draft, const struct mib_address *at,
                        const struct mib_value *mib, struct error *error)
{
    enum row_kind kind = at->table->kind;
    struct slot scalars = {.row = &import->scalars.row};
    struct map_value value;
    struct row key;

    if (!read_key(import, at, &key, error) || !read_value(at->object, mib, &value, error))
        return false;
    if (kind == ROW_SUMMARY)
        return true; /* it describes the agent's table, not an entity */

    struct slot *slot = at->table->index == INDEX_SCALAR ? &scalars
                        : kind == ROW_ENTITY             ? entity_slot(import, key.entity_index)
                        : kind == ROW_PEER               ? peer_slot(import, key)
                                                         : session_slot(import, &key);
    if (import->counts[ROW_PEER] > RECORDING_PEER_LIMIT)
        return FAIL(error, "more than the limit of %d peers", RECORDING_PEER_LIMIT);
    if (import->counts[ROW_ENTITY] > RECORDING_ENTITY_LIMIT)
        return FAIL(error, "more than the limit of %d entities", RECORDING_ENTITY_LIMIT);
    if (at->object->flags & MAP_ROW_STATUS && mib->number == ROW_STATUS_NOT_READY) {
        struct entity *entity = (struct entity *)slot->row;
        entity->settings.address_pending = true;
        ROW_SET_HAS(entity, settings.address_pending, true);
    }
    return store(slot, at->object, &value, is_draft, error) &&
           check_address(slot, at->object, mib, error);
}

/* NULL at the limit. */
static struct row *tunnel_row_of(struct tunnel_state *state, enum row_kind kind,
                                 const uint32_t *index)
{
    if (kind == ROW_TE)
        return &state->summary.row;

    enum tunnel_table table = map_tunnel_table(kind);
    struct row *row = tunnel_state_find(state, table, index);
    if (!row && state->tables[table].count < RECORDING_ROW_LIMIT)
        row_mark_all_absent(row = tunnel_state_add(state, table, index));
    return row;
}

static bool import_tunnel_cell(struct mib_import *import, const struct mib_address *at,
                               const struct mib_value *mib, struct error *error)
{
    uint32_t index[TUNNEL_INDEX_PARTS];
    struct map_value value;

    if (!mib_index_decode_numbers(at->table->index, at->index, index))
        return FAIL(error, MIB_BAD_INDEX);
    if (!read_value(at->object, mib, &value, error))
        return false;
    if (!map_is_legal(at->object->type, &value) && !import->illegal++)
        import->first_illegal = at->object->name;

    struct slot slot = {.row = tunnel_row_of(&import->tunnels, at->table->kind, index)};
    if (!slot.row)
        return FAIL(error, "more than the limit of %d rows in a table", RECORDING_ROW_LIMIT);
    return store(&slot, at->object, &value, false, error);
}

void mib_import_skip(struct mib_import *import)
{
    import->skipped++;
}

static bool draft_has_name(const char *name)
{
    for (struct map_iterator at = {0}; map_next(&draft_mib_mapping, &at);)
        if (strcmp(at.object->name, name) == 0)
            return true;
    return false;
}

bool mib_import_cell(struct mib_import *import, const struct mapping *mapping,
                     const struct mib_address *at, const struct mib_value *value,
                     struct error *error)
{
    bool is_draft = mapping != &pcep_mapping;

    if (at->object->flags & MAP_INDEX)
        return true;
    if (mapping == &te_mapping)
        return import_tunnel_cell(import, at, value, error) ||
               FAIL_IN(error, "%s", at->object->name);
    import->has_draft_cells |= is_draft;
    import->has_rfc_cells |= !is_draft;
    if (!is_draft && !import->has_rfc_only_cells)
        import->has_rfc_only_cells = !draft_has_name(at->object->name);
    return import_cell(import, is_draft, at, value, error) ||
           FAIL_IN(error, "%s", at->object->name);
}

static void copy_scalars(const struct mib_import *import, struct entity *entity)
{
    struct map_value value;

    for (struct map_iterator at = {0}; map_next(&pcep_mapping, &at);)
        if (at.table->index == INDEX_SCALAR &&
            map_read(at.object, &import->scalars.row, &recorded_clock, &value))
            map_write(at.object, &entity->row, &recorded_clock, &value);
}

static void settle_address(struct entity *entity)
{
    struct entity_settings *settings = &entity->settings;

    if (!ROW_HAS(entity, settings.address))
        return;
    settings->address_family = settings->address.family;
    settings->address_count = settings->address.family != IP_UNKNOWN;
    settings->addresses = xmemdup(&settings->address, sizeof settings->address);
}

static void place_draft_sessions(struct mib_import *import)
{
    size_t placed = 0;
    size_t idle = 0;

    for (size_t i = 0; i < import->draft_sessions.count; i++) {
        const struct session *draft = import->draft_sessions.items[i];
        const struct session_status *status = &draft->status;
        if (draft->peer->sessions[0] || draft->peer->sessions[1])
            continue;
        if (ROW_HAS(status, state) && status->state == SESSION_IDLE) {
            idle++;
            continue;
        }
        struct session *session =
            entity_append_session(entity_of(import, &status->row), draft->peer, INITIATOR_REMOTE);
        *session = *draft;
        session->status.row.initiator = INITIATOR_REMOTE;
        placed++;
    }
    if (placed)
        log_warning("%s: the draft MIB does not say who initiated a session; \"remote\" stands in",
                    import->name);
    if (idle)
        log_warning("%s: %zu idle sessions left out, as YANG has none", import->name, idle);
}

static void hand_over_entities(struct mib_import *import, struct recording *recording)
{
    place_draft_sessions(import);
    for (size_t i = 0; i < import->entities.count; i++) {
        struct entity *entity = import->entities.items[i];
        settle_address(entity);
        copy_scalars(import, entity);
        entity_sort(entity);
        entity_infer_role(entity);
    }
    sorted_sort(&import->entities, row_compare);
    recording->model.entities = import->entities;
    import->entities = (struct sorted){0};
    recording->is_walk = recording->has_index = true;
    recording->has_draft_cells = import->has_draft_cells;
    recording->mib =
        import->has_draft_cells && !import->has_rfc_only_cells ? &draft_mib_mapping : &pcep_mapping;
}

static void hand_over_tunnels(struct mib_import *import, struct recording *recording)
{
    if (import->skipped)
        log_warning("%s: %zu values are of the performance or CR-LDP tables, or of objects that %s "
                    "does not define; skipped",
                    import->name, import->skipped, te_mapping.mib);
    if (import->illegal)
        log_warning("%s: %zu values, first of %s, are not ones that %s allows; kept as they are",
                    import->name, import->illegal, import->first_illegal, te_mapping.mib);
    recording->model.tunnels = import->tunnels;
    recording->model.tunnels.recorded = recording->has_tunnel_numbers = true;
    tunnel_state_init(&import->tunnels);
}

static bool read_all(struct mib_import *import, mib_source_fn *read, void *source,
                     struct recording *recording, struct error *error)
{
    if (!read(source, false, import, error))
        return false;
    if (!import->entities.count && import->has_rfc_cells)
        entity_slot(import, 1);
    if (read(source, true, import, error))
        hand_over_tunnels(import, recording);
    else if (import->entities.count)
        log_warning("%s: %s; %s is skipped until that is mended", import->name, error->text,
                    te_mapping.mib);
    else
        return false;
    if (!import->entities.count && tunnel_state_is_empty(&recording->model.tunnels))
        return FAIL(error,
                    "it has no PCEP objects: nothing of PCE-PCEP-MIB (.1.3.6.1.2.1.227), and "
                    "no entity of its draft");
    hand_over_entities(import, recording);
    return true;
}

bool mib_import(const char *name, mib_source_fn *read, void *source, struct recording *recording,
                struct error *error)
{
    struct mib_import *import = mib_import_new(name);
    bool ok = read_all(import, read, source, recording, error);

    mib_import_free(import);
    return ok;
}
