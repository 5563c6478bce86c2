/* The daemon's parts, which its commands work on, and its life from start to exit. */
#ifndef PCEPD_DAEMON_H
#define PCEPD_DAEMON_H

#include "base/loop.h"
#include "model/transient.h"
#include "pcep/speaker.h"
#include "pcepd/config_store.h"
#include "pcepd/options.h"
#include "te/manager.h"

struct daemon {
    const struct options *options;
    usec_t started;
    struct model model;
    struct yang_schema *schema;
    struct state_folder state;
    struct config_store config;
    struct loop *loop;
    struct pcep_transport *transport;
    struct path_service *paths;
    struct pcep_speaker
        *speaker; /* comes and goes with the configuration, under the model's lock */
    struct transient_state tunnels; /* changes on the loop, under the model's lock */
    struct rsvp_transport *rsvp_transport;
    struct rsvp_router *rsvp;
    struct te_manager *te;
    struct yang_routing *routing; /* these two are in force, under the model's lock; may be NULL */
    struct topology *topology;
    struct served *served;
    struct observed *observed;
    struct access_groups groups;
    struct netconf_sessions sessions;
    struct control *control;
    bool stopping;
};

/* On the loop: makes the speaker, RSVP and the tunnels match a configuration. */
void daemon_apply(struct daemon *daemon, const struct yang_config *wanted, usec_t now);

/* Makes the router and the manager, once there is a path service. They are not configured. */
void daemon_add_routing(struct daemon *daemon);

/* On the loop: closes the sessions and tears the LSPs down, for good. */
void daemon_shut_down(struct daemon *daemon, usec_t now);

/* Frees the speaker, the path service and what daemon_add_routing made. */
void daemon_free_protocols(struct daemon *daemon);

/* On the loop, after the main entity may have changed. */
void daemon_follow_rate(struct daemon *daemon);

/* Off the loop: reads the configuration and the served files again. */
bool daemon_reload(struct daemon *daemon, struct error *error);

enum exit_status daemon_check(const struct options *options);
enum exit_status daemon_run(const struct options *options);

#endif
