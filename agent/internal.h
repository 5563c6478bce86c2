/* The agent's parts, for each other. Nothing outside agent/ includes this. */
#ifndef AGENT_INTERNAL_H
#define AGENT_INTERNAL_H

/* First, for net-snmp's headers. */
#include "agent/varbind.h"

#include <errno.h>
#include <net-snmp/agent/agent_callbacks.h>
#include <unistd.h>

#include "agent/agent.h"

#define AGENT_NAME "pcepd"
#define AGENT_MIB_LIMIT 4

enum agent_queue {
    QUEUE_SESSIONS,
    QUEUE_TUNNELS,
    AGENT_QUEUES,
};

struct agent {
    struct agent_options options;
    const struct mapping *mibs[AGENT_MIB_LIMIT]; /* all of them, in OID order */
    size_t mib_count;
    struct model *model;
    struct agent_editor *editor;
    unsigned config_errors; /* that net-snmp has logged */

    /* Under the model's lock. */
    struct agent_status status;
    bool serves_tunnels; /* their subtree is registered */
    struct event_queue traps[AGENT_QUEUES];
};

extern struct agent agent;

/* Whether the tunnels' subtree is to be registered. Both take the model's lock. */
bool agent_wants_tunnels(void);
void agent_set_serves_tunnels(bool serves);

/* The two ways to serve. */
struct agent_mode {
    /* Between init_agent and init_snmp, and then after both. */
    bool (*configure)(struct error *error);
    bool (*open)(struct error *error);

    /* Before each wait. Returns when it wants to be called again at the latest. */
    usec_t (*attend)(usec_t now);
    void (*close)(void);
};

extern const struct agent_mode agent_subagent_mode;
extern const struct agent_mode agent_standalone_mode;

/* handler.c: requests that come through net-snmp's registry */

/* NULL if net-snmp refuses it. */
netsnmp_handler_registration *agent_register_handler(const struct mapping *mapping);
bool agent_register_handlers(struct error *error);
struct mib_view agent_view(const struct mapping *mapping);

/* Checks one varbind of a SET. It takes the model's lock. */
enum mib_status agent_check_set(const netsnmp_variable_list *varbind, struct mib_change *change);

/* The ASN.1 exception for a GET that found nothing. */
u_char agent_exception_for(enum mib_lookup lookup);

/* traps.c */

/*
 * Takes the next event if it is due, and gives its trap in each MIB that has one, as varbind lists
 * that the caller frees. Otherwise it says when to come back.
 */
struct agent_traps {
    struct event_queue *queue;
    netsnmp_variable_list *lists[AGENT_MIB_LIMIT];
    size_t count;
};

bool agent_take_traps(struct agent_traps *traps, usec_t *due);

/* The oldest event taken from the queue is done with. */
void agent_release_traps(struct event_queue *queue);

#endif
