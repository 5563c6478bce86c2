/* Walks as text: what snmpwalk and its kin print, read and written. */
#ifndef MAPPING_WALK_H
#define MAPPING_WALK_H

#include "mapping/mib_view.h"
#include "mapping/recording.h"

/* `text` is decoded, with its line ends as they were: an address's octet may be a CR or an LF. */
bool walk_read(const char *name, struct buffer *text, struct recording *recording,
               struct error *error);

/* Every cell, as `snmpwalk -On` prints it with no MIBs loaded. */
void walk_write(const struct mapping *mapping, const struct model *model, struct buffer *out);

#endif
