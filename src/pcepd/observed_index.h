/*
 * Each observed speaker's entity index. An NMS knows a speaker by it, so it is kept in the state
 * folder, and outlasts a change in the order or the number of the --local options.
 */
#ifndef PCEPD_OBSERVED_INDEX_H
#define PCEPD_OBSERVED_INDEX_H

#include "pcepd/daemon.h"

/* One for each --local: that of --index, or else the stored one, or else the lowest free one. */
bool observed_index_assign(const struct daemon *daemon, uint32_t *indexes, struct error *error);

/* A failure is only logged: the indexes hold for this run all the same. */
void observed_index_store(const struct daemon *daemon, const uint32_t *indexes);

#endif
