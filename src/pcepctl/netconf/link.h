/* The session as the daemon knows it; base/channel.h has the commands. */
#ifndef PCEPCTL_NETCONF_LINK_H
#define PCEPCTL_NETCONF_LINK_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/arguments.h"
#include "base/rpc_error.h"

struct link {
    const char *path;
    char id[16];
    int lifeline;
    pthread_t watcher;
    bool is_open;
    atomic_bool is_closing;
    struct arguments counts; /* that the daemon has yet to hear of */
};

/* From here on the process ends when the daemon ends the session, whatever it is blocked in. */
bool link_open(struct link *link, const char *path, const char *host, struct error *error);

/* When this returns, the session's lock is free. */
void link_close(struct link *link);

/* `arguments` are freed; they and `output` may be NULL. */
bool link_run(struct link *link, const char *command, struct arguments *arguments,
              struct buffer *output, struct rpc_error *error);

/* A connection on which events follow, or -1. */
int link_subscribe(struct link *link, struct rpc_error *error);

/* Counts travel with the next command, or on their own when flushed. */
void link_count(struct link *link, const char *counter);
void link_flush(struct link *link);

#endif
