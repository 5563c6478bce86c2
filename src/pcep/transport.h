/*
 * What the speaker needs of the network, and what it wants to hear from it. The speaker holds no
 * socket, so tests give it a transport of their own; pcep/tcp.h is the real one. No operation may
 * call back into the speaker before it returns.
 */
#ifndef PCEP_TRANSPORT_H
#define PCEP_TRANSPORT_H

#include "base/address.h"
#include "base/clock.h"
#include "base/cursor.h"
#include "base/error.h"

struct pcep_connection;
struct pcep_session;
struct pcep_speaker;

struct pcep_transport {
    /* Listens on these addresses and no others; keeps those that work even if some fail. */
    bool (*listen)(struct pcep_transport *transport, struct pcep_speaker *speaker,
                   const struct ip_address *addresses, size_t count, uint16_t port,
                   struct error *error);
    struct pcep_connection *(*connect)(struct pcep_transport *transport,
                                       struct pcep_session *session, const struct ip_address *local,
                                       const struct ip_address *remote, uint16_t port,
                                       struct error *error);
    void (*send)(struct pcep_connection *connection, const void *bytes, size_t length);

    /* What was sent is still delivered. The session hears no more of the connection. */
    void (*close)(struct pcep_connection *connection, usec_t now);
};

/* Returns the connection's session, or closes the connection and returns NULL. */
struct pcep_session *pcep_speaker_accept(struct pcep_speaker *speaker,
                                         struct pcep_connection *connection,
                                         const struct ip_address *local,
                                         const struct ip_address *remote, usec_t now);

void pcep_session_connected(struct pcep_session *session, const struct ip_address *local,
                            usec_t now);

/* Consumes the whole messages; the rest is to be offered again when more has come. */
void pcep_session_receive(struct pcep_session *session, struct cursor *stream, usec_t now);
void pcep_session_disconnected(struct pcep_session *session, const char *why, usec_t now);

#endif
