/* What a leaf is when a document does not say. */
#ifndef YANG_DEFAULTS_H
#define YANG_DEFAULTS_H

#include "yang/schema.h"

#define REDELEGATION_TIMEOUT 30
#define NOTIFICATION_MAX_RATE 100

/* Ours, for a leaf that the standard makes mandatory; NULL for any other. */
const char *yang_mandatory_default(enum row_kind kind, const char *leaf);

/* The standard's. Those of pcep-bridge describe our speaker and no other device, so give NULL. */
const char *yang_schema_default(const struct lysc_node *leaf);

/* It stays below the state time-out. */
uint32_t yang_default_redelegation_timeout(uint32_t state_timeout);

/* Adds the mandatory leaves that a configuration lacks, and our speaker's capabilities. */
bool yang_fill_defaults(struct lyd_node *entity);

#endif
