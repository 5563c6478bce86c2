/* What a leaf is when a document does not say. */
#ifndef YANG_DEFAULTS_H
#define YANG_DEFAULTS_H

#include "yang/schema.h"

#define STATE_TIMEOUT 60
#define REDELEGATION_TIMEOUT 30
#define NOTIFICATION_MAX_RATE 100

/* Ours, for a leaf that the standard makes mandatory; NULL for any other. */
const char *yang_mandatory_default(enum row_kind kind, const char *leaf);

/* The standard's. Those of pcep-bridge describe our speaker and no other device, so give NULL. */
const char *yang_schema_default(const struct lysc_node *leaf);

/* Adds the mandatory leaves that a configuration lacks. */
bool yang_fill_defaults(struct lyd_node *entity);

#endif
