/*
 * The model as a MIB: GET, GETNEXT and the checks of a SET, free of net-snmp. A starting OID is
 * never decoded; it is compared with the rows' encoded indexes in a binary search, so one that is
 * cut short, too long or out of range needs no case of its own. The caller holds the model's lock.
 */
#ifndef MAPPING_MIB_VIEW_H
#define MAPPING_MIB_VIEW_H

#include "mapping/mib_oid.h"
#include "mapping/value.h"

struct mib_view {
    const struct mapping *mapping;
    const struct model *model;
    usec_t now;
};

struct mib_cell {
    struct mib_oid oid;
    struct mib_value value;

    /* Where it came from; good while the lock is held. */
    const struct map_table *table;
    const struct map_object *object;
    const struct entity *entity;
    const struct row *row;
};

enum mib_lookup {
    MIB_FOUND,
    MIB_NO_SUCH_OBJECT,
    MIB_NO_SUCH_INSTANCE,
};

/* The object that an OID lies in, and what follows it. */
struct mib_address {
    const struct map_table *table;
    const struct map_object *object;
    struct oid_span index;
};

bool mib_resolve(const struct mapping *mapping, struct oid_span oid, struct mib_address *address);

enum mib_lookup mib_get(const struct mib_view *view, struct oid_span oid, struct mib_value *value);

/* The first cell after the OID, or at it if `inclusive`. `next` must not hold the OID. */
bool mib_get_next(const struct mib_view *view, struct oid_span oid, bool inclusive,
                  struct mib_cell *next);

/* For a walk: moves a cell, zeroed at first, on to the next. */
bool mib_step(const struct mib_view *view, struct mib_cell *cell);

#define MIB_TRAP_CELL_LIMIT 2

struct mib_trap {
    struct mib_oid oid;
    uint32_t uptime;
    struct mib_cell cells[MIB_TRAP_CELL_LIMIT];
    size_t cell_count;
};

/* False if the MIB has no trap for the event. */
bool mib_make_trap(const struct mapping *mapping, const struct session_event *event,
                   usec_t uptime_origin, struct mib_trap *trap);
void mib_make_tunnel_trap(const struct tunnel_event *event, usec_t uptime_origin,
                          struct mib_trap *trap);

#endif
