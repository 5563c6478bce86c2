/* A field's value, and its conversions to and from SNMP and YANG. */
#ifndef MAPPING_VALUE_H
#define MAPPING_VALUE_H

#include "mapping/mib_oid.h"

#define MIB_OCTET_LIMIT 512

/* In the type's units, with the model's numbers for enumerations. */
struct map_value {
    uint32_t number;
    struct ip_address address;

    /* Octets or sub-identifiers, which stay where they were read from. BITS have only a length. */
    uint32_t length;
    const void *items;
};

/* It is large, so on a walk's path it is neither zeroed nor copied. */
struct mib_value {
    enum mib_syntax syntax;
    uint32_t number; /* an INTEGER is in two's complement */
    size_t length;   /* may exceed the room below, in a value from outside */
    union {
        uint8_t octets[MIB_OCTET_LIMIT];
        uint32_t ids[MIB_OID_LIMIT];
    };
};

static inline void mib_value_start(struct mib_value *value, enum mib_syntax syntax)
{
    value->syntax = syntax;
    value->number = 0;
    value->length = 0;
}

/* Why a value or a SET is refused; the names and numbers are RFC 3416's. */
enum mib_status {
    MIB_NO_ERROR = 0,
    MIB_WRONG_TYPE = 7,
    MIB_WRONG_LENGTH = 8,
    MIB_WRONG_VALUE = 10,
    MIB_NO_CREATION = 11,
    MIB_INCONSISTENT_VALUE = 12,
    MIB_RESOURCE_UNAVAILABLE = 13,
    MIB_COMMIT_FAILED = 14,
    MIB_UNDO_FAILED = 15,
    MIB_NOT_WRITABLE = 17,
    MIB_INCONSISTENT_NAME = 18,
};

/* False if the row's source did not give the field. */
bool map_read(const struct map_object *object, const struct row *row,
              const struct view_clock *clock, struct map_value *value);
void map_write(const struct map_object *object, struct row *row, const struct view_clock *clock,
               const struct map_value *value);

bool map_values_equal(const struct map_type *type, const struct map_value *a,
                      const struct map_value *b);
bool map_rows_differ(const struct map_table *table, const struct row *a, const struct row *b);

/* Whether the standard allows the value; that of an open type may be any. */
bool map_is_legal(const struct map_type *type, const struct map_value *value);

const struct map_label *map_label_of(const struct map_type *type, uint32_t value);

void map_to_mib(const struct map_type *type, const struct map_value *value, struct mib_value *mib);
enum mib_status map_from_mib(const struct map_type *type, const struct mib_value *mib,
                             struct map_value *value);

/* spelling.c */

struct map_text {
    char text[4 * MIB_OCTET_LIMIT + 1];
};

/* False if YANG has no spelling for the value. */
bool map_to_yang(const struct map_type *type, const struct map_value *value, struct map_text *out);

/* The value's octets or sub-identifiers are put in `room`. */
bool map_parse_yang(const struct map_type *type, const char *text, struct mib_value *room,
                    struct map_value *value);

/* The same for a type that has neither. */
bool map_from_yang(const struct map_type *type, const char *text, struct map_value *value);

#endif
