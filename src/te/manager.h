/*
 * The tunnels of this router: it finds their paths, has RSVP signal them, and chooses the LSP that
 * carries the traffic. As RSVP's client it also keeps the rows and the forwarding entries of LSPs
 * that pass or end here. It runs on the protocol loop with the model's lock held.
 */
#ifndef TE_MANAGER_H
#define TE_MANAGER_H

#include "model/te_settings.h"
#include "path/service.h"
#include "rsvp/router.h"

/* It becomes the router's client, and does nothing until it is configured. */
struct te_manager *te_manager_new(struct model *model, struct timer_queue *timers,
                                  struct rsvp_router *router, struct path_service *paths);

/*
 * Call it after rsvp_router_configure. It retains both; the topology is the one that the path
 * service has, and may be NULL. Tunnels that did not change are left alone, and those that did move
 * by make-before-break. NULL settings, as when neither RSVP nor tunnels are configured, end them
 * all.
 */
void te_manager_configure(struct te_manager *manager, struct te_settings *settings,
                          struct topology *topology, usec_t now);

/* Before the speaker and the router shut down. With a graceful restart, no entry is withdrawn. */
void te_manager_shut_down(struct te_manager *manager, bool is_graceful, usec_t now);

/* After the router, the path service and the PCEP speaker have been freed. It takes NULL. */
void te_manager_free(struct te_manager *manager);

enum te_action {
    ACTION_RESETUP,     /* break before make */
    ACTION_REOPTIMIZE,  /* make before break; if it may disrupt, break where there is no room */
    ACTION_SWITCH_PATH, /* a manual switch to the next path */
};

/* Begins it, for one tunnel or with NULL for all. */
bool te_manager_act(struct te_manager *manager, const char *tunnel, enum te_action action,
                    bool may_disrupt, usec_t now, struct error *error);

/* ietf-te-types' protection-external-commands. */
enum te_protection_command {
    COMMAND_CLEAR,
    COMMAND_FREEZE,
    COMMAND_CLEAR_FREEZE,
    COMMAND_LOCK_OUT_NORMAL,
    COMMAND_CLEAR_LOCKOUT_OF_NORMAL,
    COMMAND_LOCK_OUT_PROTECTION,
    COMMAND_FORCED_SWITCH,
    COMMAND_MANUAL_SWITCH,
};

/* `path` is the one to switch to; NULL for the best secondary one. */
bool te_manager_command(struct te_manager *manager, const char *tunnel,
                        enum te_protection_command command, const char *path, usec_t now,
                        struct error *error);

struct te_measurement {
    const char *tunnel;
    const char *path; /* that the metrics are of; NULL for the active one */
    bool has_traffic_rate;
    uint64_t traffic_rate; /* kilobits a second */
    struct performance metrics;
};

/* All of them, or if one names no tunnel or path, none. */
bool te_manager_measure(struct te_manager *manager, const struct te_measurement *measurements,
                        size_t count, usec_t now, struct error *error);

#endif
