#include "mapping/value.h"

#include <stdlib.h>
#include <string.h>

/* Rounded up, so that 0 is shown only when the time is over. */
static uint32_t in_units(int64_t amount, int64_t unit, uint32_t most)
{
    int64_t units = amount > 0 ? (amount + unit - 1) / unit : 0;

    return (uint32_t)LESSER(units, most);
}

static usec_t time_unit(const struct map_type *type)
{
    return USEC_PER_SEC / GREATER(type->scale, 1);
}

static const uint32_t zero_dot_zero[] = {0, 0};

static void read_pointer(const struct row_pointer *pointer, struct map_value *value)
{
    value->items = pointer->ids ? pointer->ids : zero_dot_zero;
    value->length = pointer->ids ? pointer->length : COUNT_OF(zero_dot_zero);
}

static void write_pointer(struct row_pointer *pointer, const struct map_value *value)
{
    size_t size = value->length * sizeof *pointer->ids;
    bool is_null =
        !size || (size == sizeof zero_dot_zero && !memcmp(value->items, zero_dot_zero, size));
    struct row_pointer copy = {is_null ? NULL : xmemdup(value->items, size),
                               is_null ? 0 : value->length};

    free(pointer->ids);
    *pointer = copy;
}

bool map_read(const struct map_object *object, const struct row *row,
              const struct view_clock *clock, struct map_value *value)
{
    const void *field = (const char *)row + object->offset;

    *value = (struct map_value){0};
    if (object->flags & MAP_DERIVED)
        return true;
    if (object->type->derive)
        return object->type->derive(row, &value->number);
    if (!row_has(row, object->offset) && !(object->flags & MAP_INDEX))
        return false;

    switch (object->type->field) {
    case FIELD_NUMBER:
        value->number = *(const uint32_t *)field;
        if (object->type->scale)
            value->number = in_units(value->number, object->type->scale, object->type->max);
        break;
    case FIELD_MOMENT:
        value->number = view_clock_ticks(clock, *(const usec_t *)field);
        break;
    case FIELD_DEADLINE:
        value->number = in_units(*(const usec_t *)field - clock->now, time_unit(object->type),
                                 object->type->max);
        break;
    case FIELD_ADDRESS:
        value->address = *(const struct ip_address *)field;
        value->number = value->address.family;
        break;
    case FIELD_DURATION:
        value->number = (uint32_t)(stopwatch_read(field, clock->now) / USEC_PER_TICK);
        break;
    case FIELD_BITS:
        value->number = ((const uint32_t *)field)[0];
        value->length = ((const bits_size_t *)field)[1] ? ((const bits_size_t *)field)[1] - 1 : 1;
        break;
    case FIELD_OCTETS:
        value->items = ((const struct octets *)field)->bytes;
        value->length = ((const struct octets *)field)->length;
        break;
    case FIELD_POINTER:
        read_pointer(field, value);
        break;
    }
    return true;
}

void map_write(const struct map_object *object, struct row *row, const struct view_clock *clock,
               const struct map_value *value)
{
    void *field = (char *)row + object->offset;

    switch (object->type->field) {
    case FIELD_NUMBER:
        *(uint32_t *)field = value->number * GREATER(object->type->scale, 1);
        break;
    case FIELD_MOMENT:
        *(usec_t *)field = value->number ? clock->uptime_origin + value->number * USEC_PER_TICK : 0;
        break;
    case FIELD_DEADLINE:
        *(usec_t *)field = value->number ? clock->now + value->number * time_unit(object->type) : 0;
        break;
    case FIELD_ADDRESS:
        *(struct ip_address *)field = value->address;
        break;
    case FIELD_DURATION:
        *(struct stopwatch *)field = (struct stopwatch){.total = value->number * USEC_PER_TICK};
        break;
    case FIELD_BITS:
        ((uint32_t *)field)[0] = value->number;
        ((bits_size_t *)field)[1] = value->length == 1 ? 0 : value->length + 1;
        break;
    case FIELD_OCTETS:
        octets_set(field, value->items, value->length);
        break;
    case FIELD_POINTER:
        write_pointer(field, value);
        break;
    }
    row_set_has(row, object->offset, true);
}

bool map_values_equal(const struct map_type *type, const struct map_value *a,
                      const struct map_value *b)
{
    size_t size = a->length * (type->field == FIELD_POINTER ? sizeof(uint32_t) : 1);

    if (type->field == FIELD_ADDRESS)
        return ip_address_compare(&a->address, &b->address) == 0;
    return a->number == b->number && a->length == b->length &&
           (type->field == FIELD_BITS || !size || memcmp(a->items, b->items, size) == 0);
}

bool map_rows_differ(const struct map_table *table, const struct row *a, const struct row *b)
{
    for (size_t i = 0; i < table->count; i++) {
        const struct map_object *object = &table->objects[i];
        struct map_value left;
        struct map_value right;
        if (map_read(object, a, &recorded_clock, &left) !=
                map_read(object, b, &recorded_clock, &right) ||
            !map_values_equal(object->type, &left, &right))
            return true;
    }
    return false;
}

bool map_is_legal(const struct map_type *type, const struct map_value *value)
{
    uint32_t measure = type->field == FIELD_OCTETS ? value->length : value->number;

    if (type->labels && type->field != FIELD_BITS)
        return map_label_of(type, value->number) != NULL;
    return !type->max || (measure >= type->min && measure <= type->max);
}

const struct map_label *map_label_of(const struct map_type *type, uint32_t value)
{
    for (const struct map_label *label = type->labels; label && label->mib; label++)
        if (label->value == value)
            return label;
    return NULL;
}

static const struct map_label *label_in_mib(const struct map_type *type, uint32_t number)
{
    for (const struct map_label *label = type->labels; label && label->mib; label++)
        if (label->mib_value == number)
            return label;
    return NULL;
}

/*
 * The model's false is 0 and the MIB's is 2, so a TruthValue of 0 is kept as 2. These two swap any
 * such pair of numbers.
 */
static uint32_t number_to_mib(const struct map_type *type, uint32_t number)
{
    const struct map_label *label = map_label_of(type, number);

    if (label)
        return label->mib_value;
    label = type->is_open ? label_in_mib(type, number) : NULL;
    return label ? label->value : number;
}

static uint32_t number_from_mib(const struct map_type *type, uint32_t number)
{
    const struct map_label *label = label_in_mib(type, number);

    if (label)
        return label->value;
    label = map_label_of(type, number);
    return label ? label->mib_value : number;
}

/* Bit 0 is the highest of the first octet. */
static void bits_to_mib(const struct map_value *value, struct mib_value *mib)
{
    mib->length = value->length;
    memset(mib->octets, 0, mib->length);
    for (size_t bit = 0; bit < 8 * LESSER(mib->length, sizeof value->number); bit++)
        mib->octets[bit / 8] |= (uint8_t)((value->number >> bit & 1) << (7 - bit % 8));
}

static enum mib_status bits_from_mib(const struct mib_value *mib, struct map_value *value)
{
    for (size_t bit = 0; bit < 8 * mib->length; bit++) {
        if (!(mib->octets[bit / 8] >> (7 - bit % 8) & 1))
            continue;
        if (bit >= 8 * sizeof value->number)
            return MIB_WRONG_VALUE;
        value->number |= (uint32_t)1 << bit;
    }
    return MIB_NO_ERROR;
}

void map_to_mib(const struct map_type *type, const struct map_value *value, struct mib_value *mib)
{
    mib_value_start(mib, type->syntax);
    switch (type->field) {
    case FIELD_ADDRESS:
        mib->length = ip_family_size(value->address.family);
        memcpy(mib->octets, value->address.octets, sizeof value->address.octets);
        break;
    case FIELD_BITS:
        bits_to_mib(value, mib);
        break;
    case FIELD_OCTETS:
        mib->length = LESSER(value->length, MIB_OCTET_LIMIT);
        if (mib->length)
            memcpy(mib->octets, value->items, mib->length);
        break;
    case FIELD_POINTER:
        mib->length = LESSER(value->length, MIB_OID_LIMIT);
        memcpy(mib->ids, value->items, mib->length * sizeof *mib->ids);
        break;
    default:
        mib->number = number_to_mib(type, value->number);
    }
}

static enum mib_status address_from_mib(const struct mib_value *mib, struct map_value *value)
{
    for (enum ip_family family = IP_UNKNOWN; family <= IP_V6; family++) {
        if (mib->length == ip_family_size(family)) {
            value->address = ip_address_make(family, mib->octets);
            value->number = value->address.family;
            return MIB_NO_ERROR;
        }
    }
    return MIB_WRONG_LENGTH;
}

static enum mib_status items_from_mib(const struct map_type *type, const struct mib_value *mib,
                                      struct map_value *value)
{
    if (mib->length > (type->field == FIELD_POINTER ? MIB_OID_LIMIT : MIB_OCTET_LIMIT))
        return MIB_WRONG_LENGTH;
    *value = (struct map_value){.length = (uint32_t)mib->length, .items = mib->octets};
    return type->field == FIELD_BITS ? bits_from_mib(mib, value) : MIB_NO_ERROR;
}

enum mib_status map_from_mib(const struct map_type *type, const struct mib_value *mib,
                             struct map_value *value)
{
    *value = (struct map_value){.number = mib->number};
    if (mib->syntax != type->syntax)
        return MIB_WRONG_TYPE;
    if (type->field == FIELD_ADDRESS)
        return address_from_mib(mib, value);
    if (type->syntax >= MIB_OCTETS)
        return items_from_mib(type, mib, value);

    bool is_legal = type->labels ? label_in_mib(type, mib->number) != NULL
                                 : mib->number >= type->min && mib->number <= type->max;
    value->number = number_from_mib(type, mib->number);
    return is_legal || type->is_open ? MIB_NO_ERROR : MIB_WRONG_VALUE;
}
