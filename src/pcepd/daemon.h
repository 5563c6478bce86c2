/* The daemon's parts, which its commands work on, and its life from start to exit. */
#ifndef PCEPD_DAEMON_H
#define PCEPD_DAEMON_H

#include "base/loop.h"
#include "pcep/speaker.h"
#include "pcepd/config_store.h"
#include "pcepd/options.h"

struct daemon {
    const struct options *options;
    usec_t started;
    struct model model;
    struct yang_schema *schema;
    struct state_folder state;
    struct config_store config;
    struct loop *loop;
    struct pcep_transport *transport;
    struct pcep_speaker *speaker;
    struct control *control;
    bool stopping;
};

enum exit_status daemon_check(const struct options *options);
enum exit_status daemon_run(const struct options *options);

#endif
