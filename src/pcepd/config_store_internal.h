/* For config_load.c, config_snmp.c and config_edit.c. The caller holds the store's mutex. */
#ifndef PCEPD_CONFIG_STORE_INTERNAL_H
#define PCEPD_CONFIG_STORE_INTERNAL_H

#include "pcepd/config_store.h"

extern const struct agent_editor config_snmp_editor;

void config_version_free(struct config_version *version);

/* For a change that is no NETCONF session's. The error names the lock's holder. */
bool config_store_check_unlocked(const struct config_store *store, struct error *error);

/* What a configuration that has been read must also meet, in this daemon. */
bool config_store_check_not_empty(const struct config_store *store,
                                  const struct yang_config *config, struct error *error);
bool config_store_check_index(const struct config_store *store, const struct entity *wanted,
                              struct error *error);
bool config_store_check_routing(const struct config_store *store, const struct yang_config *config,
                                struct error *error);

void config_share_equal_network(struct yang_config *config, struct yang_network *network);
void config_store_share_equal_parts(const struct config_store *store, struct yang_config *config);
void config_log_topology(const struct yang_network *network);

bool config_store_save(const struct config_store *store, const struct config_version *version,
                       struct error *error);

/* Saves and applies. On success the new version is running, and `version` holds the old one. */
bool config_store_commit(struct config_store *store, struct config_version *version,
                         struct error *error);

/* After any other change, an SNMP SET that is still under way can no longer be undone. */
void config_store_overtake_set(struct config_store *store);

#endif
