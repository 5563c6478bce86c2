/*
 * The descriptors that keep SNMP and YANG in lockstep. One row names a model field, its MIB column,
 * its YANG leaf and the conversion between them; every view is a loop over such rows, and none has
 * code for a particular object. A row may lack either side.
 */
#ifndef MAPPING_MAPPING_H
#define MAPPING_MAPPING_H

#include "model/model.h"

enum field_kind {
    FIELD_NUMBER,   /* uint32_t */
    FIELD_MOMENT,   /* usec_t, shown as sysUpTime */
    FIELD_DEADLINE, /* usec_t, shown as the time left */
    FIELD_ADDRESS,  /* struct ip_address */
    FIELD_DURATION, /* struct stopwatch, shown in hundredths of a second */
    FIELD_BITS,     /* uint32_t, and then a bits_size_t */
    FIELD_OCTETS,   /* struct octets */
    FIELD_POINTER,  /* struct row_pointer */
};

enum mib_syntax {
    MIB_INTEGER,
    MIB_UNSIGNED,
    MIB_COUNTER,
    MIB_TIMETICKS,
    MIB_OCTETS,
    MIB_OID,
};

/* In YANG. Octets that do not fit their spelling are written in hex, after "0x". */
enum map_spelling {
    SPELL_USUAL,
    SPELL_ADDRESS, /* a number as a dotted quad; 4 or 16 octets as an IP address */
    SPELL_NUMBER,  /* 4 octets */
    SPELL_TEXT,    /* as it is, if a YANG string can hold it; or else escaped */
    SPELL_ESCAPED, /* \xNN for a backslash, and for each octet that a string cannot hold */
};

/* One value of an enumeration, in all three spellings. A list ends with a zeroed label. */
struct map_label {
    uint32_t value;
    uint32_t mib_value;
    const char *mib;
    const char *yang;
};

struct map_type {
    const char *name; /* in the MIB */
    enum mib_syntax syntax;
    enum field_kind field;
    uint32_t min;
    uint32_t max;
    const char *units;
    const struct map_label *labels;
    uint32_t scale; /* model units in one of a number's; a deadline's units in a second; 0 for 1 */
    bool (*derive)(const struct row *row, uint32_t *number); /* reads it, if more than a field */
    enum map_spelling spelling;
    bool is_open; /* routers give values outside its range, labels or size, and those are kept */
};

/* A row of the model with the rows above it, and the clock that its times are read by. */
struct map_place {
    const struct entity *entity;
    const struct peer *peer;
    const struct row *row;
    struct view_clock clock;
};

/* How a true value fits into the standard leaf. */
enum map_fit {
    FIT_EXACT,
    FIT_NEAREST,   /* the leaf gets the nearest legal value, and the refuge the true one */
    FIT_ELSEWHERE, /* only the refuge gets it */
    FIT_NOWHERE,   /* there is nothing to say */
};

/* For a leaf that the YANG model constrains more than the MIB does. */
struct map_rule {
    enum map_fit (*fit)(const struct map_place *place, uint32_t *value);
    const char *refuge; /* what precedes the leaf's name in its pcep-bridge path */
    const char *note;
};

enum map_flag {
    MAP_CONFIG = 1 << 0,    /* the leaf is configuration */
    MAP_WRITABLE = 1 << 1,  /* by SNMP SET */
    MAP_INDEX = 1 << 2,     /* part of the MIB index, and not accessible */
    MAP_STRUCTURE = 1 << 3, /* a list key or a leaf-list: made with the tree, not as a plain leaf */
    MAP_DERIVED = 1 << 4,   /* has no field: its rule gives the value, and import skips it */
    MAP_ROW_STATUS = 1 << 5,
    MAP_SPARSE = 1 << 6, /* the leaf's default holds only where a document has its container */
    MAP_LAST = 1 << 7,   /* a walk of the MIB ends with it */
};

struct map_object {
    const char *name; /* NULL if the MIB lacks it */
    uint32_t column;
    const struct map_type *type;
    size_t offset;
    const char *leaf; /* below the row's node; NULL if YANG lacks it */
    unsigned flags;
    const struct map_rule *rule;
};

enum row_kind {
    ROW_ENTITY,
    ROW_PEER,
    ROW_SESSION,
    ROW_TUNNEL, /* these five are in the order of enum tunnel_table */
    ROW_HOP,
    ROW_RESOURCE,
    ROW_ACTUAL_HOP,
    ROW_COMPUTED_HOP,
    ROW_LSP, /* a row of the tunnel table, where YANG has it as an LSP */
    ROW_TE,  /* struct tunnel_summary */
    ROW_KINDS,
    ROW_SUMMARY = ROW_KINDS, /* struct model_summary, which YANG has no node for */
};

static inline enum tunnel_table map_tunnel_table(enum row_kind kind)
{
    return kind == ROW_LSP ? TABLE_TUNNELS : (enum tunnel_table)(kind - ROW_TUNNEL);
}

/* RFC 2579. */
enum row_status {
    ROW_STATUS_ACTIVE = 1,
    ROW_STATUS_NOT_IN_SERVICE,
    ROW_STATUS_NOT_READY,
    ROW_STATUS_CREATE_AND_GO,
    ROW_STATUS_CREATE_AND_WAIT,
    ROW_STATUS_DESTROY,
};

enum index_shape {
    INDEX_SCALAR,   /* .0; for an entity's row, on the main entity */
    INDEX_ENTITY,   /* entity */
    INDEX_PEER,     /* entity, address */
    INDEX_SESSION,  /* entity, address, initiator */
    INDEX_1_NUMBER, /* these four are of a struct indexed_row */
    INDEX_2_NUMBERS,
    INDEX_3_NUMBERS,
    INDEX_4_NUMBERS,
};

/* How many plain numbers an index is; 0 for another shape. */
static inline size_t map_index_numbers(enum index_shape shape)
{
    return shape < INDEX_1_NUMBER ? 0 : (size_t)(shape - INDEX_1_NUMBER) + 1;
}

struct map_table {
    enum row_kind kind;
    enum index_shape index;
    uint32_t entry[4];                /* below the MIB's root; the columns follow it */
    size_t entry_length;              /* 0 for a table of leaves that the MIB lacks */
    const struct map_object *objects; /* in column order */
    size_t count;
    bool (*shows)(const struct row *row); /* if the table cannot hold every row */
};

struct map_notification {
    unsigned event; /* an enum event_kind, or an enum tunnel_event_kind */
    const char *name;
    uint32_t number;     /* below root.0 */
    uint32_t columns[2]; /* of the table of sessions, or of tunnels; 0 for none */
    const char *yang;
    const struct map_object *leaves; /* their offsets lie in the row that the event has */
    size_t leaf_count;
};

/* A MIB, a YANG revision, or both. */
struct mapping {
    const char *mib;
    uint32_t root[9];
    size_t root_length;
    const char *revision;
    const struct map_table *tables; /* those of the MIB in OID order */
    size_t table_count;
    const struct map_notification *notifications;
    size_t notification_count;
};

/* RFC 7420 and RFC 9826. */
extern const struct mapping pcep_mapping;

/* The drafts that preceded them. */
extern const struct mapping draft_mib_mapping;
extern const struct mapping yang_2017_mapping;

/* RFC 3812 and ietf-te. */
extern const struct mapping te_mapping;

/* Those of PCEP, in OID order, and ending with NULL. */
extern const struct mapping *const known_mibs[];

/* The MIB that an OID lies in, or NULL. */
const struct mapping *map_mib_of(const uint32_t *ids, size_t length);

/* The schema path of each kind of row. */
extern const char *const map_row_paths[ROW_KINDS];

/* Visits each object of a mapping. Start with a zeroed struct. */
struct map_iterator {
    const struct map_table *table;
    const struct map_object *object;
};

bool map_next(const struct mapping *mapping, struct map_iterator *at);

const struct map_object *map_find_column(const struct map_table *table, uint32_t column);
/* The first object with a YANG leaf for a field, or NULL. */
const struct map_object *map_find_field(const struct mapping *mapping, enum row_kind kind,
                                        size_t offset);
/* The leaf of a standard module for a field that te_mapping has a leaf of ours for; or NULL. */
const struct map_object *map_find_standard(enum row_kind kind, size_t offset);
const struct map_table *map_find_table(const struct mapping *mapping, enum row_kind kind);
const struct map_notification *map_find_notification(const struct mapping *mapping, unsigned event);

/* The leaf's own name, without its path and its module. */
const char *map_leaf_name(const struct map_object *object);

/* The place of a peer's or a session's row, or of the entity's own. */
struct map_place map_place_of(const struct entity *entity, enum row_kind kind, const void *row,
                              struct view_clock clock);

#endif
