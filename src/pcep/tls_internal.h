/* The parts of pcep/tls.h, for each other. */
#ifndef PCEP_TLS_INTERNAL_H
#define PCEP_TLS_INTERNAL_H

#include <openssl/ssl.h>

#include "pcep/tls.h"

/* 112 bits: RSA of 2048, and no SHA-1. */
#define TLS_SECURITY_LEVEL 2

struct tls_context {
    LIST_ENTRY(tls_context) link;
    struct auth *auth;
    size_t users;
    X509_STORE *authorities;
    SSL_CTX *ssl;  /* NULL if OpenSSL refused the settings */
    char *refusal; /* then, why */
};

/* tls_context.c */

struct tls_context *tls_context_for(struct tls_contexts *contexts, struct auth *auth);

/* The first reason in OpenSSL's queue of errors, which is emptied. */
const char *tls_take_reason(void);

/* tls_trust.c */

struct tls_claim {
    X509 *certificate;
    STACK_OF(X509) * issuers;
    const struct ip_address *address;
    bool ignores_dates;
};

/* X509_V_OK, or what is wrong with it. */
int tls_judge(const struct tls_context *context, const struct tls_claim *claim);
void tls_explain_verdict(const struct tls_context *context, const struct tls_claim *claim,
                         int verdict, struct tls_failure *failure);

/* The caller frees it. */
char *tls_subject_of(const X509 *certificate);

#endif
