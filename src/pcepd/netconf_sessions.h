/*
 * NETCONF's sessions, and the lock of the running configuration. A session is a control connection
 * that stays open, so the kernel tells us of its end however its process dies. Any thread but the
 * loop's may call these; the store's mutex comes before the one here.
 */
#ifndef PCEPD_NETCONF_SESSIONS_H
#define PCEPD_NETCONF_SESSIONS_H

#include <pthread.h>

#include "base/arguments.h"
#include "base/clock.h"
#include "base/rpc_error.h"
#include "pcepd/access.h"

/* Each includes the one before it. A session uses up to three control connections. */
#define NETCONF_READER_LIMIT 8
#define NETCONF_GROUP_LIMIT 16
#define NETCONF_SESSION_LIMIT 20

#define NETCONF_COUNTERS 4

struct netconf_caller {
    uint32_t session;
    struct user_name user;
};

struct netconf_session {
    uint32_t id; /* 0 for a free place */
    int fd;
    struct credentials credentials;
    struct user_name user;
    struct ip_address host; /* as the client says; it may be unknown */
    usec_t login_wall;
    uint32_t counters[NETCONF_COUNTERS];
};

struct netconf_sessions {
    pthread_mutex_t mutex;
    struct netconf_session places[NETCONF_SESSION_LIMIT];
    uint32_t last_id;
    uint32_t lock_holder; /* or 0 */
    usec_t locked_wall;
    usec_t start_wall;
    uint32_t opened;
    uint32_t counters[NETCONF_COUNTERS];
};

void netconf_sessions_init(struct netconf_sessions *sessions);

/* Gives the id, or 0. The descriptor must stay open until netconf_session_close. */
uint32_t netconf_session_open(struct netconf_sessions *sessions, int fd,
                              struct credentials credentials, const char *host,
                              struct rpc_error *error);

/* It may have been killed already. */
void netconf_session_close(struct netconf_sessions *sessions, uint32_t id);
bool netconf_session_kill(struct netconf_sessions *sessions, uint32_t killer, uint32_t id,
                          struct rpc_error *error);

/* For each command of a session: it must be that user's. This adds up the `counter` arguments. */
bool netconf_session_join(struct netconf_sessions *sessions, uint32_t id, uid_t uid,
                          const struct arguments *arguments, struct rpc_error *error);

bool netconf_lock(struct netconf_sessions *sessions, uint32_t id, struct rpc_error *error);
bool netconf_unlock(struct netconf_sessions *sessions, uint32_t id, struct rpc_error *error);

/* Whether that session, or with 0 anything else, may change the configuration now. */
bool netconf_check_unlocked(struct netconf_sessions *sessions, uint32_t id,
                            struct rpc_error *error);

/* As ietf-netconf-monitoring JSON. */
void netconf_sessions_print(struct netconf_sessions *sessions, struct buffer *out);

#endif
