/*
 * The SNMP side: an AgentX subagent, or an agent of its own. net-snmp blocks and is not
 * thread-safe, so it lives on one thread, which takes the model's lock only to read a cell or an
 * event. It also keeps its state in globals, so a process can have one agent, once.
 */
#ifndef AGENT_AGENT_H
#define AGENT_AGENT_H

#include "base/error.h"
#include "mapping/mib_set.h"

/* Whoever owns the configuration. These are called on the agent's thread, and may block it. */
struct agent_editor {
    /* A SET begins: what is in force now is what `undo` goes back to. */
    void (*begin)(struct agent_editor *editor);

    /* All the changes or none. With `commit` they are stored and in force on return. */
    enum mib_status (*change)(struct agent_editor *editor, struct mib_set *set, bool commit);
    enum mib_status (*undo)(struct agent_editor *editor);
};

struct agent_options {
    const char *agentx_address; /* NULL for snmpd's usual socket */
    const char *listen_address; /* not NULL for an agent of our own */
    const char *conf_path;
    const char *state_folder;          /* for the SNMPv3 engine's identity; may be NULL */
    const struct mapping *const *mibs; /* of PCEP, in OID order; that of tunnels is added */
    size_t mib_count;
};

struct agent_status {
    bool own_agent;
    const char *address;
    bool connected;
    bool serving;
    struct error problem; /* why it is not serving */
    uint64_t traps_sent;
    size_t traps_queued;
};

/* Call it before other threads exist: net-snmp sets the locale and reads the environment. */
bool agent_prepare(const struct agent_options *options, struct model *model, struct error *error);
bool agent_start(struct agent_editor *editor, struct error *error);

/* The caller holds the model's lock. */
struct agent_status agent_status(void);

/* A hung master can hold the thread up, so stopping is asked for and then checked on. */
void agent_request_stop(void);
bool agent_has_stopped(void);

#endif
