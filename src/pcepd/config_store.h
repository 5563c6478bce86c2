/*
 * The running configuration: the user's file, or what was made of it while running. A change is
 * checked, then stored, then put in force, so a failure at any step leaves things as they were.
 * All of it blocks; it is called from the SNMP and control threads, and never on the loop.
 */
#ifndef PCEPD_CONFIG_STORE_H
#define PCEPD_CONFIG_STORE_H

#include "agent/agent.h"
#include "pcepd/netconf_sessions.h"
#include "pcepd/state_folder.h"
#include "yang/config.h"
#include "yang/edit.h"

/* Puts a configuration in force, and returns when that is done. */
typedef void config_apply_fn(void *context, const struct yang_config *wanted);

/* A configuration, and the text that it was read from; that is empty if it was made from rows. */
struct config_version {
    struct yang_config config;
    struct buffer written;
};

/* What can be done about the last SNMP SET. */
enum config_undo {
    UNDO_NOTHING,
    UNDO_POSSIBLE,
    UNDO_OVERTAKEN, /* by an edit or a reload, which going back would overwrite */
};

struct config_store {
    struct agent_editor editor;
    const struct yang_schema *schema;
    const struct state_folder *folder;
    struct model *model;               /* for the indexes that other sources hold */
    struct netconf_sessions *sessions; /* for their lock; may be NULL */
    const char *path;                  /* NULL for an empty configuration */
    bool may_be_empty;
    bool (*may_run_rsvp)(struct error *error); /* NULL if nothing is to be run */
    config_apply_fn *apply;
    void *apply_context;

    pthread_mutex_t lock;
    struct yang_config running;
    struct buffer written;
    struct digest digest; /* of the user's file, as last read */
    struct entity *users_rows;
    struct yang_network *users_network;
    struct config_version before_set;
    enum config_undo undo;
};

/* Reads the configuration, and does not apply it. Fill in the fields up to `lock` first. */
bool config_store_open(struct config_store *store, struct error *error);
bool config_store_reload(struct config_store *store, struct error *error);

/* NETCONF's edit-config and copy-config. The change is logged under the session's name. */
bool config_store_edit(struct config_store *store, const struct netconf_caller *caller,
                       const struct edit_request *request, bool test_only, struct rpc_error *error);

/* NETCONF's lock. It waits for a change that is under way. */
bool config_store_lock(struct config_store *store, uint32_t session, struct rpc_error *error);

/* All of it without secrets. The caller frees the tree, and releases the network either way. */
bool config_store_public_tree(struct config_store *store, struct lyd_node **tree,
                              struct yang_network **network, struct error *error);

/* NULL if there is no speaker. The caller frees the copy, and releases the network. */
struct entity *config_store_copy_rows(struct config_store *store, struct yang_network **network);

/* Retained for the caller to release, or NULL. */
struct yang_network *config_store_network(struct config_store *store);
void config_store_close(struct config_store *store);

#endif
