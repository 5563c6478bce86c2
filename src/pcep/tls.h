/*
 * One end of a TLS connection, on OpenSSL. It holds no socket: its owner moves the bytes, so the
 * limits on a connection's input and output are the same with TLS and without.
 */
#ifndef PCEP_TLS_H
#define PCEP_TLS_H

#include <sys/queue.h>

#include "base/address.h"
#include "base/error.h"
#include "model/auth.h"

struct evbuffer;
struct tls;

/* Settings as OpenSSL wants them, kept because they are slow to make. A zeroed struct is empty. */
LIST_HEAD(tls_contexts, tls_context);

/* Frees those that no connection uses. */
void tls_contexts_prune(struct tls_contexts *contexts);

/* NULL if OpenSSL cannot work with the settings. */
struct tls *tls_new(struct tls_contexts *contexts, struct auth *auth,
                    const struct ip_address *remote, struct error *error);
void tls_free(struct tls *tls);

enum tls_outcome {
    TLS_WAITING, /* for more input */
    TLS_SECURED,
    TLS_CLOSED,
    TLS_FAILED,
};

struct tls_failure {
    enum auth_failure kind;
    struct error why;
};

/* Both take all of `input`. Reading is for after the handshake, and never gives TLS_SECURED. */
enum tls_outcome tls_handshake(struct tls *tls, struct evbuffer *input,
                               struct tls_failure *failure);
enum tls_outcome tls_read(struct tls *tls, struct evbuffer *input, struct evbuffer *plain,
                          struct tls_failure *failure);
void tls_write(struct tls *tls, const void *bytes, size_t length);
void tls_shut_down(struct tls *tls);

/* Takes some of what is to go on the wire, and returns how much. */
size_t tls_take_output(struct tls *tls, void *bytes, size_t room);

enum tls_version tls_version_of(const struct tls *tls);

/* As RFC 2253 has it. The caller frees it. */
char *tls_peer_subject(const struct tls *tls);

/* Whether other settings allow the version, and the certificate whatever its dates. */
bool tls_is_allowed_by(const struct tls *tls, struct tls_contexts *contexts, struct auth *auth,
                       struct error *why);

#endif
