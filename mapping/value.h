/* A field's value, and its conversions to and from SNMP and YANG. */
#ifndef MAPPING_VALUE_H
#define MAPPING_VALUE_H

#include "mapping/mapping.h"

/* In the type's units, with the model's numbers for enumerations. */
struct map_value {
    uint32_t number;
    struct ip_address address;
};

struct mib_value {
    enum mib_syntax syntax;
    uint32_t number;
    size_t length; /* may exceed the room below, in a value from outside */
    uint8_t octets[16];
};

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

bool map_rows_differ(const struct map_table *table, const struct row *a, const struct row *b);

const struct map_label *map_label_of(const struct map_type *type, uint32_t value);

struct mib_value map_to_mib(const struct map_type *type, const struct map_value *value);
enum mib_status map_from_mib(const struct map_type *type, const struct mib_value *mib,
                             struct map_value *value);

struct map_text {
    char text[48];
};

/* False if YANG has no spelling for the value. */
bool map_to_yang(const struct map_type *type, const struct map_value *value, struct map_text *out);
bool map_from_yang(const struct map_type *type, const char *text, struct map_value *value);

#endif
