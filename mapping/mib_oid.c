#include "mapping/mib_oid.h"

#include <stdlib.h>
#include <string.h>

struct oid_span mib_oid_span(const struct mib_oid *oid)
{
    return (struct oid_span){oid->ids, oid->length};
}

int oid_span_compare(struct oid_span a, struct oid_span b)
{
    for (size_t i = 0; i < a.length && i < b.length; i++)
        if (a.ids[i] != b.ids[i])
            return COMPARE(a.ids[i], b.ids[i]);
    return COMPARE(a.length, b.length);
}

int mib_oid_compare(const void *a, const void *b)
{
    return oid_span_compare(mib_oid_span(a), mib_oid_span(b));
}

bool oid_span_skip(struct oid_span *span, const uint32_t *prefix, size_t length)
{
    if (span->length < length || memcmp(span->ids, prefix, length * sizeof *prefix) != 0)
        return false;
    span->ids += length;
    span->length -= length;
    return true;
}

bool mib_oid_parse(const char *text, struct mib_oid *oid)
{
    text += *text == '.';
    for (oid->length = 0; oid->length < MIB_OID_LIMIT && *text >= '0' && *text <= '9'; text++) {
        uint64_t id = 0;
        while (*text >= '0' && *text <= '9' && id <= UINT32_MAX)
            id = id * 10 + (uint64_t)(*text++ - '0');
        if (id > UINT32_MAX)
            return false;
        oid->ids[oid->length++] = (uint32_t)id;
        if (*text != '.')
            return !*text;
    }
    return false;
}

void mib_oid_put(struct buffer *out, const struct mib_oid *oid)
{
    for (size_t i = 0; i < oid->length; i++)
        buffer_printf(out, ".%u", oid->ids[i]);
}

static void append(struct mib_oid *oid, const uint32_t *ids, size_t length)
{
    memcpy(oid->ids + oid->length, ids, length * sizeof *ids);
    oid->length += length;
}

void mib_oid_make(struct mib_oid *oid, const struct mapping *mapping, const struct map_table *table,
                  uint32_t column, const struct row *row)
{
    oid->length = 0;
    append(oid, mapping->root, mapping->root_length);
    append(oid, table->entry, table->entry_length);
    append(oid, &column, 1);
    if (row)
        oid->length += mib_index_encode(table->index, row, oid->ids + oid->length);
}

void mib_oid_of_trap(struct mib_oid *oid, const struct mapping *mapping,
                     const struct map_notification *notification)
{
    oid->length = 0;
    append(oid, mapping->root, mapping->root_length);
    append(oid, (uint32_t[]){0, notification->number}, 2);
}

size_t mib_index_encode(enum index_shape shape, const struct row *row, uint32_t *ids)
{
    size_t length = map_index_numbers(shape);

    if (length) {
        memcpy(ids, ((const struct indexed_row *)row)->index, length * sizeof *ids);
        return length;
    }

    size_t size = ip_family_size(row->address.family);
    ids[length++] = shape == INDEX_SCALAR ? 0 : row->entity_index;
    if (shape >= INDEX_PEER) {
        ids[length++] = row->address.family;
        ids[length++] = (uint32_t)size;
        for (size_t i = 0; i < size; i++)
            ids[length++] = row->address.octets[i];
    }
    if (shape == INDEX_SESSION)
        ids[length++] = row->initiator;
    return length;
}

static bool take_id(struct oid_span *span, uint32_t low, uint32_t high, uint32_t *id)
{
    if (!span->length || span->ids[0] < low || span->ids[0] > high)
        return false;
    *id = *span->ids++;
    span->length--;
    return true;
}

static bool take_address(struct oid_span *span, struct ip_address *address)
{
    uint32_t family;
    uint32_t size;

    if (!take_id(span, IP_UNKNOWN, IP_V6, &family) || !take_id(span, 0, UINT8_MAX, &size) ||
        size != ip_family_size(family))
        return false;
    address->family = (uint8_t)family;
    for (uint32_t i = 0, octet; i < size; i++) {
        if (!take_id(span, 0, UINT8_MAX, &octet))
            return false;
        address->octets[i] = (uint8_t)octet;
    }
    return true;
}

bool mib_index_decode(enum index_shape shape, struct oid_span index, struct row *key)
{
    *key = (struct row){0};
    return take_id(&index, 0, shape == INDEX_SCALAR ? 0 : UINT32_MAX, &key->entity_index) &&
           (shape < INDEX_PEER || take_address(&index, &key->address)) &&
           (shape < INDEX_SESSION ||
            take_id(&index, INITIATOR_LOCAL, INITIATOR_REMOTE, &key->initiator)) &&
           !index.length;
}

bool mib_index_decode_numbers(enum index_shape shape, struct oid_span index, uint32_t *numbers)
{
    memset(numbers, 0, TUNNEL_INDEX_PARTS * sizeof *numbers);
    if (shape == INDEX_SCALAR)
        return index.length == 1 && index.ids[0] == 0;
    if (index.length != map_index_numbers(shape))
        return false;
    memcpy(numbers, index.ids, index.length * sizeof *numbers);
    return true;
}
