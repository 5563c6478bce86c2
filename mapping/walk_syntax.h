/* The two halves of a line of a walk, in every spelling that we know. */
#ifndef MAPPING_WALK_SYNTAX_H
#define MAPPING_WALK_SYNTAX_H

#include "base/error.h"
#include "mapping/mib_view.h"

#define WALK_HEX_LINE 16 /* net-snmp breaks the line after so many octets */

enum name_kind {
    NAME_FOREIGN, /* no OID, or one of another MIB */
    NAME_OURS,
    NAME_GARBLED, /* it starts as one of ours */
};

struct walk_name {
    bool of_tunnels; /* ours are then the names of their MIB, and else those of PCEP's */
    const struct mapping *mapping;
    struct mib_oid oid;
    const char *end;

    /* The object that was named last, since a walk repeats it for every row. */
    const struct mapping *recent_mapping;
    struct map_iterator recent;
};

/* Reads the name that the text starts with. Zero the struct before the first call. */
enum name_kind walk_parse_name(const char *text, struct walk_name *name);

/* An OID that is a value, and fills the text. */
bool walk_parse_pointer(const char *text, struct mib_value *value);

enum value_kind {
    VALUE_GIVEN,
    VALUE_UNQUOTED,  /* given, as a text that nothing ends but its line */
    VALUE_DOUBTFUL,  /* given; the error says why it may be wrong */
    VALUE_EXCEPTION, /* "No Such Instance" and its like */
    VALUE_BAD,
};

/* `text` is all that follows the name. */
enum value_kind walk_parse_value(const char *text, const struct map_type *type,
                                 struct mib_value *value, struct error *error);

/* walk_string.c: the same for octets of any length, BITS and OIDs. */
enum value_kind walk_parse_string(const char *text, const struct map_type *type,
                                  struct mib_value *value, struct error *error);

static inline bool walk_is_string(const struct map_type *type)
{
    return type->syntax >= MIB_OCTETS && type->field != FIELD_ADDRESS;
}

/* Reads a number up to 4294967295 and steps over it. */
bool walk_take_number(const char **text, uint32_t *number);

/* Hex octets, bare or parted by spaces or colons, that fill the whole span. */
bool walk_parse_hex(const char *text, size_t length, struct mib_value *value);

/* An IPv4 or IPv6 address in any textual form, as its 4 or 16 octets. */
bool walk_parse_address(const char *text, size_t length, struct mib_value *value);

/* Whether net-snmp would print the octets as a string. */
bool walk_is_printable(const struct mib_value *value);

#endif
