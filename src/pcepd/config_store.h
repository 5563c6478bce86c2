/*
 * The running configuration: the user's file, or what was made of it while running. A change is
 * checked, then stored, then put in force, so a failure at any step leaves things as they were.
 * All of it blocks; it is called from the SNMP and control threads, and never on the loop.
 */
#ifndef PCEPD_CONFIG_STORE_H
#define PCEPD_CONFIG_STORE_H

#include "agent/agent.h"
#include "pcepd/state_folder.h"
#include "yang/config.h"

/* Puts a configuration in force, and returns when that is done. */
typedef void config_apply_fn(void *context, const struct yang_config *wanted);

struct config_store {
    struct agent_editor editor;
    const struct yang_schema *schema;
    const struct state_folder *folder;
    struct model *model; /* for the indexes that other sources hold */
    const char *path;    /* NULL for an empty configuration */
    bool may_be_empty;
    bool (*may_run_rsvp)(struct error *error); /* NULL if nothing is to be run */
    config_apply_fn *apply;
    void *apply_context;

    pthread_mutex_t lock;
    struct yang_config running;
    struct digest digest; /* of the user's file, as last read */
    struct entity *users_rows;
    struct yang_network *users_network;
    struct yang_config before_set;
    bool can_undo;
};

/* Reads the configuration, and does not apply it. Fill in the fields up to `lock` first. */
bool config_store_open(struct config_store *store, struct error *error);
bool config_store_reload(struct config_store *store, struct error *error);

/* NULL if there is no speaker. The caller frees the copy, and releases the network. */
struct entity *config_store_copy_rows(struct config_store *store, struct yang_network **network);

/* These are retained for the caller to release, or NULL. */
struct yang_routing *config_store_routing(struct config_store *store);
struct yang_network *config_store_network(struct config_store *store);
void config_store_close(struct config_store *store);

#endif
