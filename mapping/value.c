#include "mapping/value.h"

#include <stdio.h>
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

bool map_read(const struct map_object *object, const struct row *row,
              const struct view_clock *clock, struct map_value *value)
{
    const void *field = (const char *)row + object->offset;

    *value = (struct map_value){0};
    if (object->flags & MAP_DERIVED)
        return true;
    if (object->type->derive)
        return object->type->derive(row, &value->number);
    if (!row_has(row, object->offset))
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
    }
    row_set_has(row, object->offset, true);
}

bool map_rows_differ(const struct map_table *table, const struct row *a, const struct row *b)
{
    for (size_t i = 0; i < table->count; i++) {
        struct map_value left;
        struct map_value right;
        if (map_read(&table->objects[i], a, &recorded_clock, &left) !=
                map_read(&table->objects[i], b, &recorded_clock, &right) ||
            left.number != right.number || ip_address_compare(&left.address, &right.address) != 0)
            return true;
    }
    return false;
}

const struct map_label *map_label_of(const struct map_type *type, uint32_t value)
{
    for (const struct map_label *label = type->labels; label && label->mib; label++)
        if (label->value == value)
            return label;
    return NULL;
}

struct mib_value map_to_mib(const struct map_type *type, const struct map_value *value)
{
    const struct map_label *label = map_label_of(type, value->number);
    struct mib_value mib = {.syntax = type->syntax};

    if (type->syntax == MIB_OCTETS) {
        mib.length = ip_family_size(value->address.family);
        memcpy(mib.octets, value->address.octets, mib.length);
    } else {
        mib.number = label ? label->mib_value : value->number;
    }
    return mib;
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

enum mib_status map_from_mib(const struct map_type *type, const struct mib_value *mib,
                             struct map_value *value)
{
    *value = (struct map_value){.number = mib->number};
    if (mib->syntax != type->syntax)
        return MIB_WRONG_TYPE;
    if (type->syntax == MIB_OCTETS)
        return address_from_mib(mib, value);
    if (!type->labels)
        return mib->number >= type->min && mib->number <= type->max ? MIB_NO_ERROR
                                                                    : MIB_WRONG_VALUE;

    for (const struct map_label *label = type->labels; label->mib; label++) {
        if (label->mib_value == mib->number) {
            value->number = label->value;
            return MIB_NO_ERROR;
        }
    }
    return MIB_WRONG_VALUE;
}

bool map_to_yang(const struct map_type *type, const struct map_value *value, struct map_text *out)
{
    if (type->field == FIELD_ADDRESS) {
        snprintf(out->text, sizeof out->text, "%s", ip_address_text(&value->address).text);
        return value->address.family != IP_UNKNOWN;
    }
    if (!type->labels) {
        format_u32(value->number, out->text);
        return true;
    }

    const struct map_label *label = map_label_of(type, value->number);
    if (!label || !label->yang)
        return false;
    snprintf(out->text, sizeof out->text, "%s", label->yang);
    return true;
}

bool map_from_yang(const struct map_type *type, const char *text, struct map_value *value)
{
    *value = (struct map_value){0};
    if (type->field == FIELD_ADDRESS)
        return ip_address_parse(text, &value->address);
    if (!type->labels)
        return parse_u32(text, &value->number);

    for (const struct map_label *label = type->labels; label->mib; label++) {
        if (label->yang && strcmp(label->yang, text) == 0) {
            value->number = label->value;
            return true;
        }
    }
    return false;
}
