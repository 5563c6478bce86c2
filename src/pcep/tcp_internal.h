/* The TCP transport's parts, for each other. */
#ifndef PCEP_TCP_INTERNAL_H
#define PCEP_TCP_INTERNAL_H

#include <sys/queue.h>

#include "base/loop.h"
#include "pcep/tls.h"
#include "pcep/transport.h"

struct evbuffer;

struct tcp {
    struct pcep_transport transport;
    struct loop *loop;
    struct pcep_speaker *speaker;
    SLIST_HEAD(, listener) listeners;
    LIST_HEAD(, pcep_connection) connections;
    TAILQ_HEAD(, pcep_connection) to_flush;
    struct event *flush;
    size_t lingering;

    struct pcep_keys keys;
    struct tcp_drops *drops; /* NULL while there are no keys */

    struct tls_contexts tls_contexts;
    TAILQ_HEAD(, tcp_tls) handshakes; /* that have work to do */
    struct event *handshake_turn;
};

struct listener {
    SLIST_ENTRY(listener) link;
    struct tcp *tcp;
    struct ip_address address;
    uint16_t port;
    struct event *readable;
    bool failing;
    struct timer resume;

    struct pcep_keys keys;      /* as the kernel has them, those of the other family aside */
    uint32_t older_connections; /* that were waiting when its keys were last set */
    uint32_t drops;             /* when they were last looked at */
};

/* What only a connection with authentication needs. */
struct tcp_guard {
    struct ip_address remote;
    bool is_signed;
    uint32_t drops; /* when they were last looked at */
    struct tcp_tls *tls;
};

struct pcep_connection {
    LIST_ENTRY(pcep_connection) link;
    struct tcp *tcp;
    struct bufferevent *stream;
    struct pcep_session *session; /* NULL once closed */
    struct tcp_guard *guard;      /* may be NULL */
    bool established;             /* and not broken since */
    bool lingering;
    bool answering; /* what is sent now, the peer has asked for */
    bool resting;
    bool awaits_flush;
    bool awaits_turn; /* for a step of its handshake */
    bool has_started_tls;
    TAILQ_ENTRY(pcep_connection) flush_link;
    size_t unasked;     /* queued above the high water */
    size_t reported;    /* likewise */
    usec_t worked;      /* since the last rest */
    struct timer timer; /* ends a rest, a stalled session, or a closed connection */
};

/* tcp_socket.c */

struct ip_address tcp_local_address(int fd);

/* Returns -1 with errno set if it fails. */
int tcp_bound_socket(const struct ip_address *address, uint16_t port);

/* Passes a connection's new descriptor on, or closes it and fails as if there had been none. */
int tcp_unless_reserved(int fd);

/* tcp_connection.c */

struct pcep_connection *tcp_connection_new(struct tcp *tcp, int fd);
void tcp_connection_free(struct pcep_connection *connection);

/* Makes it if there is none. */
struct tcp_guard *tcp_guard_of(struct pcep_connection *connection, const struct ip_address *remote);

/* A message, under the limits on output; and bytes as they go on the wire. */
void tcp_send(struct pcep_connection *connection, const void *bytes, size_t length);
void tcp_write(struct pcep_connection *connection, const void *bytes, size_t length);
size_t tcp_unsent(const struct pcep_connection *connection);
void tcp_on_flush(int unused, short what, void *argument);

/* Gives the session the whole messages. Takes the state lock. */
void tcp_deliver(struct pcep_connection *connection, struct evbuffer *input);
void tcp_resume_reading(struct pcep_connection *connection);
void tcp_close(struct pcep_connection *connection, usec_t now);

/* tcp_listener.c */

bool tcp_set_listeners(struct tcp *tcp, const struct ip_address *addresses, size_t count,
                       uint16_t port, struct error *error);

/* tcp_md5.c */

/* For a connection's socket, before it connects or later. */
bool tcp_md5_sign(int fd, const struct pcep_key *key, struct error *error);
bool tcp_md5_rekey(struct pcep_connection *connection, struct error *error);

/* Gives it the transport's keys. After a failure it must be closed. */
bool tcp_md5_key_listener(struct listener *listener, struct error *error);

/* False if a connection that was just accepted needs a key, and was not made with it. */
bool tcp_md5_admit(struct listener *listener, struct pcep_connection *connection,
                   const struct ip_address *remote, struct error *why);

/* tcp_drops.c */

void tcp_drops_watch(struct tcp *tcp, bool is_wanted);

/* Notes what its socket has dropped, for the next count. */
void tcp_drops_collect(struct pcep_connection *connection);

/* tcp_tls.c */

bool tcp_tls_prepare(struct pcep_connection *connection, struct auth *auth,
                     const struct ip_address *remote, struct error *error);
void tcp_tls_start(struct pcep_connection *connection);
void tcp_tls_on_turn(int unused, short what, void *argument);
bool tcp_tls_still_trusts(struct pcep_connection *connection, struct auth *auth, struct error *why);
void tcp_tls_send(struct pcep_connection *connection, const void *bytes, size_t length);

/* Takes the state lock. */
void tcp_tls_receive(struct pcep_connection *connection);
void tcp_tls_close(struct pcep_connection *connection);
void tcp_tls_free(struct pcep_connection *connection);

#endif
