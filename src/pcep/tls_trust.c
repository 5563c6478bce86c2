/* Whether a certificate proves its peer (RFC 8253 section 3.4). */
#include <openssl/x509v3.h>
#include <stdlib.h>

#include "pcep/tls_internal.h"

#define SUBJECT_LIMIT 512
#define ISSUER_LIMIT 8

char *tls_subject_of(const X509 *certificate)
{
    char text[SUBJECT_LIMIT + 1] = "";
    BIO *out = BIO_new(BIO_s_mem());

    /* These flags escape all but printable ASCII. */
    if (out && X509_NAME_print_ex(out, X509_get_subject_name(certificate), 0, XN_FLAG_RFC2253) > 0)
        BIO_read(out, text, SUBJECT_LIMIT);
    BIO_free(out);
    return xstrdup(text);
}

static bool is_pinned(const struct der_list *pinned, const X509 *certificate)
{
    uint8_t *bytes = NULL;
    int length = pinned->count ? i2d_X509(certificate, &bytes) : 0;
    bool found = false;

    for (size_t i = 0; length > 0 && i < pinned->count; i++)
        found |= pinned->items[i].length == (size_t)length &&
                 memcmp(pinned->items[i].bytes, bytes, (size_t)length) == 0;
    OPENSSL_free(bytes);
    return found;
}

static int judge_dates(const X509 *certificate)
{
    if (X509_cmp_current_time(X509_get0_notBefore(certificate)) >= 0)
        return X509_V_ERR_CERT_NOT_YET_VALID;
    return X509_cmp_current_time(X509_get0_notAfter(certificate)) > 0 ? X509_V_OK
                                                                      : X509_V_ERR_CERT_HAS_EXPIRED;
}

/* An authority is trusted because it is configured, whether or not it is a root. */
static int judge_chain(const struct tls_context *context, const struct tls_claim *claim)
{
    const char *purpose = context->auth->kind == AUTH_TLS_SERVER ? "ssl_client" : "ssl_server";
    X509_STORE_CTX *check = X509_STORE_CTX_new();
    int verdict = X509_V_ERR_UNSPECIFIED;

    if (check &&
        X509_STORE_CTX_init(check, context->authorities, claim->certificate, claim->issuers) &&
        X509_STORE_CTX_set_default(check, purpose)) {
        X509_VERIFY_PARAM *rules = X509_STORE_CTX_get0_param(check);

        X509_VERIFY_PARAM_set_auth_level(rules, TLS_SECURITY_LEVEL);
        X509_VERIFY_PARAM_set_depth(rules, ISSUER_LIMIT);
        X509_VERIFY_PARAM_set_flags(rules,
                                    X509_V_FLAG_PARTIAL_CHAIN |
                                        (claim->ignores_dates ? X509_V_FLAG_NO_CHECK_TIME : 0));
        if (X509_verify_cert(check) == 1)
            verdict = X509_V_OK;
        else if (X509_STORE_CTX_get_error(check) != X509_V_OK)
            verdict = X509_STORE_CTX_get_error(check);
    }
    X509_STORE_CTX_free(check);
    return verdict;
}

static bool lists_addresses(const X509 *certificate)
{
    GENERAL_NAMES *names = X509_get_ext_d2i(certificate, NID_subject_alt_name, NULL, NULL);
    bool found = false;

    for (int i = 0; i < sk_GENERAL_NAME_num(names); i++)
        found |= sk_GENERAL_NAME_value(names, i)->type == GEN_IPADD;
    GENERAL_NAMES_free(names);
    return found;
}

static bool spells_address(const X509_NAME_ENTRY *entry, const struct ip_address *address)
{
    uint8_t *text = NULL;
    int length = ASN1_STRING_to_UTF8(&text, X509_NAME_ENTRY_get_data(entry));
    struct ip_address named;
    bool is_equal = length > 0 && strlen((char *)text) == (size_t)length &&
                    ip_address_parse((char *)text, &named) &&
                    ip_address_compare(&named, address) == 0;

    OPENSSL_free(text);
    return is_equal;
}

/* OpenSSL falls back on the common name for a DNS name, but not for an address. */
static bool has_address(X509 *certificate, const struct ip_address *address)
{
    const X509_NAME *subject = X509_get_subject_name(certificate);

    if (lists_addresses(certificate))
        return X509_check_ip(certificate, address->octets, ip_family_size(address->family), 0) == 1;
    for (int i = -1; (i = X509_NAME_get_index_by_NID(subject, NID_commonName, i)) >= 0;)
        if (spells_address(X509_NAME_get_entry(subject, i), address))
            return true;
    return false;
}

static int judge_name(const char *name, const struct tls_claim *claim)
{
    if (!name)
        return has_address(claim->certificate, claim->address) ? X509_V_OK
                                                               : X509_V_ERR_IP_ADDRESS_MISMATCH;
    return X509_check_host(claim->certificate, name, 0, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS,
                           NULL) == 1
               ? X509_V_OK
               : X509_V_ERR_HOSTNAME_MISMATCH;
}

int tls_judge(const struct tls_context *context, const struct tls_claim *claim)
{
    const struct tls_settings *settings = &context->auth->tls;
    int verdict = X509_V_OK;

    if (!is_pinned(&settings->pinned, claim->certificate))
        verdict = judge_chain(context, claim);
    else if (!claim->ignores_dates)
        verdict = judge_dates(claim->certificate);
    return verdict == X509_V_OK ? judge_name(settings->peer_name, claim) : verdict;
}

void tls_explain_verdict(const struct tls_context *context, const struct tls_claim *claim,
                         int verdict, struct tls_failure *failure)
{
    const char *name = context->auth->tls.peer_name;
    const char *reason = X509_verify_cert_error_string(verdict);
    char *subject = tls_subject_of(claim->certificate);

    if (verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH) {
        failure->kind = AUTH_WRONG_NAME;
        error_format(&failure->why, "its certificate (%s) is not for %s", subject,
                     name ? name : ip_address_text(claim->address).text);
    } else if (verdict == X509_V_ERR_CERT_HAS_EXPIRED || verdict == X509_V_ERR_CERT_NOT_YET_VALID) {
        failure->kind = AUTH_EXPIRED;
        error_format(&failure->why, "its certificate (%s) is not valid now: %s", subject, reason);
    } else {
        failure->kind = AUTH_UNTRUSTED;
        error_format(&failure->why, "its certificate (%s) is not trusted: %s", subject, reason);
    }
    free(subject);
}
