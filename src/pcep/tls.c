#include <event2/buffer.h>
#include <openssl/err.h>
#include <stdlib.h>

#include "pcep/tls_internal.h"

struct tls {
    struct tls_context *context;
    SSL *ssl;
    struct ip_address remote;
    struct tls_failure *failure; /* during a step of the handshake */
    bool is_proved;
    bool is_rejected;
    bool has_failed;
};

static int check_certificate(X509_STORE_CTX *store, void *unused)
{
    SSL *ssl = X509_STORE_CTX_get_ex_data(store, SSL_get_ex_data_X509_STORE_CTX_idx());
    struct tls *tls = SSL_get_app_data(ssl);
    struct tls_claim claim = {X509_STORE_CTX_get0_cert(store), X509_STORE_CTX_get0_untrusted(store),
                              &tls->remote, false};
    int verdict = tls_judge(tls->context, &claim);

    (void)unused;
    tls->is_proved = verdict == X509_V_OK;
    tls->is_rejected = !tls->is_proved;
    if (tls->is_rejected && tls->failure)
        tls_explain_verdict(tls->context, &claim, verdict, tls->failure);
    X509_STORE_CTX_set_error(store, verdict); /* which picks the alert */
    return tls->is_proved;
}

static SSL *ssl_new(const struct tls_context *context)
{
    const struct auth *auth = context->auth;

    SSL_CTX_set_cert_verify_callback(context->ssl, check_certificate, NULL);

    SSL *ssl = SSL_new(context->ssl);
    if (!ssl)
        return NULL;
    SSL_set_bio(ssl, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
    if (!SSL_get_rbio(ssl) || !SSL_get_wbio(ssl)) {
        SSL_free(ssl);
        return NULL;
    }
    if (auth->kind == AUTH_TLS_SERVER) {
        SSL_set_accept_state(ssl);
        return ssl;
    }
    SSL_set_connect_state(ssl);
    if (auth->tls.peer_name)
        SSL_set_tlsext_host_name(ssl, auth->tls.peer_name);
    return ssl;
}

struct tls *tls_new(struct tls_contexts *contexts, struct auth *auth,
                    const struct ip_address *remote, struct error *error)
{
    struct tls_context *context = tls_context_for(contexts, auth);
    SSL *ssl = context->ssl ? ssl_new(context) : NULL;

    if (!ssl) {
        error_format(error, "our own TLS settings cannot be used: %s",
                     context->refusal ? context->refusal : tls_take_reason());
        return NULL;
    }

    struct tls *tls = xcalloc(1, sizeof *tls);
    *tls = (struct tls){.context = context, .ssl = ssl, .remote = *remote};
    context->users++;
    SSL_set_app_data(ssl, tls);
    return tls;
}

void tls_free(struct tls *tls)
{
    SSL_free(tls->ssl);
    tls->context->users--;
    free(tls);
}

static void feed(struct tls *tls, struct evbuffer *input)
{
    size_t length = evbuffer_get_length(input);

    if (length)
        BIO_write(SSL_get_rbio(tls->ssl), evbuffer_pullup(input, -1), (int)length);
    evbuffer_drain(input, length);
    ERR_clear_error();
}

static enum tls_outcome fail(struct tls *tls, const char *what, struct tls_failure *failure)
{
    bool showed_none = ERR_GET_REASON(ERR_peek_error()) == SSL_R_PEER_DID_NOT_RETURN_A_CERTIFICATE;
    const char *reason = tls_take_reason();

    tls->has_failed = true;
    if (showed_none) {
        failure->kind = AUTH_NO_CERTIFICATE;
        error_format(&failure->why, "it showed no certificate");
    } else if (!tls->is_rejected) {
        failure->kind = AUTH_HANDSHAKE_FAILED;
        error_format(&failure->why, "%s failed: %s", what, reason);
    }
    return TLS_FAILED;
}

enum tls_outcome tls_handshake(struct tls *tls, struct evbuffer *input, struct tls_failure *failure)
{
    feed(tls, input);
    tls->failure = failure;

    int status = SSL_get_error(tls->ssl, SSL_do_handshake(tls->ssl));
    tls->failure = NULL;
    if (status == SSL_ERROR_WANT_READ)
        return TLS_WAITING;
    if (status == SSL_ERROR_NONE && tls->is_proved)
        return TLS_SECURED;
    return fail(tls, "the TLS handshake", failure);
}

enum tls_outcome tls_read(struct tls *tls, struct evbuffer *input, struct evbuffer *plain,
                          struct tls_failure *failure)
{
    uint8_t record[SSL3_RT_MAX_PLAIN_LENGTH];
    int length;

    feed(tls, input);
    while ((length = SSL_read(tls->ssl, record, sizeof record)) > 0)
        evbuffer_add(plain, record, (size_t)length);

    int status = SSL_get_error(tls->ssl, length);
    if (status == SSL_ERROR_WANT_READ)
        return TLS_WAITING;
    return status == SSL_ERROR_ZERO_RETURN ? TLS_CLOSED : fail(tls, "TLS", failure);
}

/* Into memory, so it takes everything at once. */
void tls_write(struct tls *tls, const void *bytes, size_t length)
{
    if (!tls->has_failed)
        tls->has_failed = SSL_write(tls->ssl, bytes, (int)length) <= 0;
}

void tls_shut_down(struct tls *tls)
{
    if (!tls->has_failed && SSL_is_init_finished(tls->ssl))
        SSL_shutdown(tls->ssl);
}

size_t tls_take_output(struct tls *tls, void *bytes, size_t room)
{
    size_t length = 0;

    return BIO_read_ex(SSL_get_wbio(tls->ssl), bytes, room, &length) ? length : 0;
}

enum tls_version tls_version_of(const struct tls *tls)
{
    return (enum tls_version)SSL_version(tls->ssl);
}

char *tls_peer_subject(const struct tls *tls)
{
    return tls_subject_of(SSL_get0_peer_certificate(tls->ssl));
}

bool tls_is_allowed_by(const struct tls *tls, struct tls_contexts *contexts, struct auth *auth,
                       struct error *why)
{
    const struct tls_context *context = tls_context_for(contexts, auth);
    struct tls_claim claim = {SSL_get0_peer_certificate(tls->ssl),
                              SSL_get_peer_cert_chain(tls->ssl), &tls->remote, true};
    enum tls_version version = tls_version_of(tls);
    struct tls_failure failure;

    if (version < auth->tls.least_version || version > auth->tls.greatest_version)
        return FAIL(why, "%s is not allowed", SSL_get_version(tls->ssl));

    int verdict = tls_judge(context, &claim);
    if (verdict == X509_V_OK)
        return true;
    tls_explain_verdict(context, &claim, verdict, &failure);
    *why = failure.why;
    return false;
}
