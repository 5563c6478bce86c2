/* From our TLS settings to OpenSSL's. */
#include <openssl/err.h>
#include <stdlib.h>

#include "pcep/tls_internal.h"

/* For TLS 1.2: forward secrecy and authenticated encryption, which include RFC 8253's two suites.
 */
#define CIPHERS "ECDHE+AESGCM:ECDHE+CHACHA20"

const char *tls_take_reason(void)
{
    const char *reason = ERR_reason_error_string(ERR_peek_error());

    ERR_clear_error();
    return reason ? reason : "no reason given";
}

static X509 *parse_certificate(const struct der *der)
{
    return d2i_X509(NULL, &(const uint8_t *){der->bytes}, (long)der->length);
}

static bool use_chain(SSL_CTX *ssl, const struct der_list *chain)
{
    bool ok = true;

    for (size_t i = 0; ok && i < chain->count; i++) {
        X509 *certificate = parse_certificate(&chain->items[i]);

        ok = certificate && (i ? SSL_CTX_add1_chain_cert(ssl, certificate)
                               : SSL_CTX_use_certificate(ssl, certificate)) == 1;
        X509_free(certificate);
    }
    return ok;
}

static bool use_key(SSL_CTX *ssl, const struct der *der)
{
    EVP_PKEY *key = d2i_AutoPrivateKey(NULL, &(const uint8_t *){der->bytes}, (long)der->length);
    bool ok = key && SSL_CTX_use_PrivateKey(ssl, key) == 1 && SSL_CTX_check_private_key(ssl) == 1;

    EVP_PKEY_free(key);
    return ok;
}

/* Nothing is resumed or renegotiated, so every connection's certificate is checked, and stays. */
static bool configure(SSL_CTX *ssl, const struct tls_settings *settings)
{
    SSL_CTX_set_security_level(ssl, TLS_SECURITY_LEVEL);
    SSL_CTX_set_options(ssl, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_COMPRESSION);
    SSL_CTX_set_session_cache_mode(ssl, SSL_SESS_CACHE_OFF);
    SSL_CTX_set_mode(ssl, SSL_MODE_RELEASE_BUFFERS | SSL_MODE_NO_AUTO_CHAIN);
    SSL_CTX_set_verify(ssl, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
    return SSL_CTX_set_num_tickets(ssl, 0) && SSL_CTX_set_cipher_list(ssl, CIPHERS) &&
           SSL_CTX_set_min_proto_version(ssl, GREATER(settings->least_version, TLS_1_2)) &&
           SSL_CTX_set_max_proto_version(ssl, settings->greatest_version) &&
           use_chain(ssl, &settings->chain) && use_key(ssl, &settings->private_key);
}

/* A server names them to its client, unless a pinned certificate from elsewhere would do too. */
static void add_authorities(struct tls_context *context)
{
    const struct tls_settings *settings = &context->auth->tls;
    bool are_named =
        context->ssl && context->auth->kind == AUTH_TLS_SERVER && !settings->pinned.count;

    for (size_t i = 0; context->authorities && i < settings->authorities.count; i++) {
        X509 *certificate = parse_certificate(&settings->authorities.items[i]);

        if (certificate && X509_STORE_add_cert(context->authorities, certificate) && are_named)
            SSL_CTX_add_client_CA(context->ssl, certificate);
        X509_free(certificate);
    }
}

static struct tls_context *context_new(struct auth *auth)
{
    struct tls_context *context = xcalloc(1, sizeof *context);

    ERR_clear_error();
    context->auth = auth_retain(auth);
    context->authorities = X509_STORE_new();
    context->ssl = SSL_CTX_new(TLS_method());
    if (!context->ssl || !configure(context->ssl, &auth->tls)) {
        context->refusal = xstrdup(tls_take_reason());
        SSL_CTX_free(context->ssl);
        context->ssl = NULL;
    }
    add_authorities(context);
    return context;
}

struct tls_context *tls_context_for(struct tls_contexts *contexts, struct auth *auth)
{
    struct tls_context *context;

    LIST_FOREACH (context, contexts, link)
        if (context->auth == auth || auth_equal(context->auth, auth))
            return context;
    context = context_new(auth);
    LIST_INSERT_HEAD(contexts, context, link);
    return context;
}

void tls_contexts_prune(struct tls_contexts *contexts)
{
    for (struct tls_context *context = LIST_FIRST(contexts), *next; context; context = next) {
        next = LIST_NEXT(context, link);
        if (context->users)
            continue;
        LIST_REMOVE(context, link);
        SSL_CTX_free(context->ssl);
        X509_STORE_free(context->authorities);
        auth_release(context->auth);
        free(context->refusal);
        free(context);
    }
}
