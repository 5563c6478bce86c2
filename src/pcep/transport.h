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
#include "pcep/keys.h"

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

    /* The rest is used only if some peer has authentication. */

    /* For connections from now on. `listen` follows, and puts them on the listeners. */
    void (*set_keys)(struct pcep_transport *transport, const struct pcep_keys *keys);

    /* Gives a signed connection the key that is now its peer's. */
    bool (*rekey)(struct pcep_connection *connection, struct error *error);

    /* False if TLS is not possible with these settings. What is sent is still plain. */
    bool (*prepare_tls)(struct pcep_connection *connection, struct auth *auth,
                        const struct ip_address *remote, struct error *error);

    /* From here on, all is TLS, including what has come and is not consumed yet. */
    void (*start_tls)(struct pcep_connection *connection);

    /* Whether other settings would have let the peer of a secured connection in too. */
    bool (*still_trusts)(struct pcep_connection *connection, struct auth *auth, struct error *why);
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

/* The two outcomes of a handshake. In TLS 1.3 a server's refusal reaches a client after the first.
 */
void pcep_session_secured(struct pcep_session *session, enum tls_version version,
                          const char *subject, usec_t now);
void pcep_session_not_secured(struct pcep_session *session, enum auth_failure failure,
                              const char *why, usec_t now);

/* In place of pcep_speaker_accept, for a connection that lacks its key. Closes it. */
void pcep_speaker_refuse_unsigned(struct pcep_speaker *speaker, struct pcep_connection *connection,
                                  const struct ip_address *remote, const char *why, usec_t now);

/* Segments that the kernel dropped. `remote` is NULL if it is not known whose they were. */
void pcep_speaker_count_bad_signatures(struct pcep_speaker *speaker,
                                       const struct ip_address *remote, uint64_t count);

#endif
