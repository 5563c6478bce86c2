/* The parts of `show` that no mapping row describes: LSPs, and what speakers offer in their Opens.
 */
#ifndef PCEPD_SHOW_STATEFUL_H
#define PCEPD_SHOW_STATEFUL_H

#include "base/report.h"
#include "model/rows.h"

/* `whole` gives every field, and not only those that fit a terminal. */
struct report *show_lsps(const struct lsp_db *db, bool whole);

void show_entity_offer(struct report *report, const struct entity *entity);
void show_peer_offer(struct report *report, const struct peer *peer);
void show_session_offer(struct report *report, const struct session *session);

#endif
