/* From MIB cells, in any order and with any missing, to model rows. */
#ifndef MAPPING_MIB_IMPORT_H
#define MAPPING_MIB_IMPORT_H

#include "mapping/mib_view.h"
#include "mapping/recording.h"

struct mib_import;

/* `name` is the source's, for warnings. */
struct mib_import *mib_import_new(const char *name);
void mib_import_free(struct mib_import *import);

/* Any kind of number is taken for any other, as agents and tools mix them up. */
bool mib_import_cell(struct mib_import *import, const struct mapping *mapping,
                     const struct mib_address *at, const struct mib_value *value,
                     struct error *error);

/* Hands the rows over. Fails if there are none. */
bool mib_import_finish(struct mib_import *import, struct recording *recording, struct error *error);

#endif
