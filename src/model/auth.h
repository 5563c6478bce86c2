/*
 * How a PCEP peer must prove itself: ietf-pcep's `auth`, resolved. Once made it never changes, and
 * threads share it by counting references. No view shows a secret.
 */
#ifndef MODEL_AUTH_H
#define MODEL_AUTH_H

#include <stdatomic.h>

#include "model/key_chain.h"

#define TCP_MD5_KEY_LIMIT 80

enum auth_kind {
    AUTH_NONE, /* for a peer that is let off what the entity asks of the others */
    AUTH_TCP_MD5,
    AUTH_TLS_SERVER,
    AUTH_TLS_CLIENT,
};

struct der {
    uint8_t *bytes;
    size_t length;
};

struct der_list {
    struct der *items;
    size_t count;
};

enum tls_version {
    TLS_1_2 = 0x0303,
    TLS_1_3 = 0x0304,
};

/* All of it has been parsed by OpenSSL, and the key is known to be the certificate's. */
struct tls_settings {
    struct der private_key; /* PKCS #8 */
    struct der_list chain;  /* our certificate, and then its issuers */

    /* A peer's certificate must come from an authority, or be one of those that are pinned. */
    struct der_list authorities;
    struct der_list pinned;
    char *peer_name; /* a DNS name that it must have; if NULL, it must have the peer's address */
    enum tls_version least_version;
    enum tls_version greatest_version;
};

struct auth {
    atomic_size_t references;
    enum auth_kind kind;
    struct key_chain keys; /* for TCP-MD5 */
    struct tls_settings tls;

    /* The `auth` container as JSON: as it was given, with its secrets, and as it may be shown. */
    char *document;
    char *public_document;
};

/* What protects a session. A zeroed struct is nothing. */
struct protection {
    enum auth_kind kind;
    enum tls_version tls_version; /* 0 until the handshake has ended */
    char *peer_subject;           /* of its certificate, in ASCII; the session frees it */
};

/* Why a peer did not get in. */
enum auth_failure {
    AUTH_BAD_SIGNATURE,    /* a TCP segment with a wrong, missing or unexpected MD5 signature */
    AUTH_PLAIN_PEER,       /* it did not start TLS where that is required */
    AUTH_STARTTLS_REFUSED, /* it answered our StartTLS with a PCErr */
    AUTH_STARTTLS_TIMEOUT,
    AUTH_NO_CERTIFICATE,
    AUTH_UNTRUSTED,
    AUTH_EXPIRED, /* or not yet valid */
    AUTH_WRONG_NAME,
    AUTH_HANDSHAKE_FAILED, /* for any other cause, as when it refuses our certificate */
    AUTH_FAILURES,
};

struct auth *auth_new(enum auth_kind kind);

/* Both take NULL. */
struct auth *auth_retain(struct auth *auth);
void auth_release(struct auth *auth);

/* Whether they have the same effect, however they were written. NULL is as AUTH_NONE. */
bool auth_equal(const struct auth *a, const struct auth *b);

/* As pcep-bridge.yang has them. */
const char *auth_kind_name(enum auth_kind kind);
const char *auth_failure_name(enum auth_failure failure);
const char *tls_version_name(enum tls_version version);

bool auth_has_failures(const uint64_t failures[AUTH_FAILURES]);

struct der der_copy(struct der der);

/* It may be a secret, so it is wiped. */
void der_free(struct der *der);

/* The list takes the bytes over. */
void der_list_append(struct der_list *list, struct der item);
void der_list_add_copies(struct der_list *list, const struct der_list *from);
void der_list_free(struct der_list *list);

#endif
