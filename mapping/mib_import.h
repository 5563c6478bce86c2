/* From MIB cells, in any order and with any missing, to model rows. */
#ifndef MAPPING_MIB_IMPORT_H
#define MAPPING_MIB_IMPORT_H

#include "mapping/mib_view.h"
#include "mapping/recording.h"

struct mib_import;

/* Gives the cells of the PCEP MIBs, or else those of the tunnels' MIB. */
typedef bool mib_source_fn(void *source, bool of_tunnels, struct mib_import *import,
                           struct error *error);

/*
 * Fails if there are no rows. A fault among the tunnels does not cost a source its entities: the
 * tunnels are then skipped, with a warning. `name` is the source's, for warnings.
 */
bool mib_import(const char *name, mib_source_fn *read, void *source, struct recording *recording,
                struct error *error);

/* Any kind of number is taken for any other, as agents and tools mix them up. */
bool mib_import_cell(struct mib_import *import, const struct mapping *mapping,
                     const struct mib_address *at, const struct mib_value *value,
                     struct error *error);

/* Counts a cell of the tunnels' MIB that is in none of our tables. */
void mib_import_skip(struct mib_import *import);

#endif
