#include "yang/credentials.h"

#include <openssl/cms.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <stdlib.h>
#include <string.h>

/* Debian's OpenSSL makes no handshake with less, and none at all with more. */
#define LEAST_SECURITY_BITS 112
#define KEY_BITS_LIMIT 16384

/* Each of a chain is held against each other. */
#define CHAIN_LIMIT 100

/* OpenSSL's complaints would be taken for those of this thread's next call. */
static const char *verdict(const char *cause)
{
    ERR_clear_error();
    return cause;
}

/* Without this, OpenSSL would ask at the terminal. */
/* NOLINTNEXTLINE(readability-non-const-parameter) */
static int give_no_passphrase(char *room, int size, int is_writing, void *was_asked)
{
    (void)room;
    (void)size;
    (void)is_writing;
    if (was_asked)
        *(bool *)was_asked = true;
    return -1;
}

static struct der take_encoding(uint8_t *bytes, int length)
{
    if (length <= 0)
        return (struct der){0};

    struct der der = der_copy((struct der){bytes, (size_t)length});
    OPENSSL_clear_free(bytes, der.length);
    return der;
}

static X509 *open_certificate(struct der der)
{
    const uint8_t *at = der.bytes;

    return d2i_X509(NULL, &at, (long)der.length);
}

static EVP_PKEY *open_key(struct der der)
{
    const uint8_t *at = der.bytes;
    PKCS8_PRIV_KEY_INFO *info = d2i_PKCS8_PRIV_KEY_INFO(NULL, &at, (long)der.length);
    EVP_PKEY *key = info && at == der.bytes + der.length ? EVP_PKCS82PKEY(info) : NULL;

    PKCS8_PRIV_KEY_INFO_free(info);
    return key;
}

static const char *take_key(EVP_PKEY *parsed, struct der *key)
{
    PKCS8_PRIV_KEY_INFO *info = EVP_PKEY2PKCS8(parsed);
    uint8_t *bytes = NULL;
    int length = info ? i2d_PKCS8_PRIV_KEY_INFO(info, &bytes) : 0;
    const char *cause = NULL;

    *key = take_encoding(bytes, length);
    if (!key->length || !EVP_PKEY_can_sign(parsed) || EVP_PKEY_get_bits(parsed) > KEY_BITS_LIMIT)
        cause = "TLS cannot sign with this private key";
    else if (EVP_PKEY_get_security_bits(parsed) < LEAST_SECURITY_BITS)
        cause = "the private key is too weak; RSA needs 2048 bits, and a curve 224";
    PKCS8_PRIV_KEY_INFO_free(info);
    EVP_PKEY_free(parsed);
    return verdict(cause);
}

const char *credentials_key_from_der(struct der given, enum private_key_format format,
                                     struct der *key)
{
    const uint8_t *at = given.bytes;
    int type = format == PRIVATE_KEY_RSA ? EVP_PKEY_RSA : EVP_PKEY_EC;
    bool is_pkcs8 = format == PRIVATE_KEY_PKCS8;
    EVP_PKEY *parsed =
        is_pkcs8 ? open_key(given) : d2i_PrivateKey(type, NULL, &at, (long)given.length);

    if (parsed &&
        (is_pkcs8 || (EVP_PKEY_get_base_id(parsed) == type && at == given.bytes + given.length)))
        return take_key(parsed, key);
    EVP_PKEY_free(parsed);
    return verdict("it is not the DER of a private key in that private-key-format");
}

const char *credentials_key_from_pem(const struct buffer *text, struct der *key)
{
    BIO *input = BIO_new_mem_buf(buffer_text(text), (int)text->length);
    bool is_encrypted = false;
    EVP_PKEY *parsed = PEM_read_bio_PrivateKey(input, NULL, give_no_passphrase, &is_encrypted);

    BIO_free(input);
    if (parsed)
        return take_key(parsed, key);
    return verdict(is_encrypted ? "the private key has a passphrase; `openssl pkey` removes it"
                                : "the file holds no private key in PEM");
}

bool credentials_key_has_public(struct der key, struct der public_key_info)
{
    const uint8_t *at = public_key_info.bytes;
    EVP_PKEY *public = d2i_PUBKEY(NULL, &at, (long)public_key_info.length);
    EVP_PKEY *private = open_key(key);
    bool ok = public && private && at == public_key_info.bytes + public_key_info.length &&
              EVP_PKEY_eq(public, private) == 1;

    EVP_PKEY_free(public);
    EVP_PKEY_free(private);
    ERR_clear_error();
    return ok;
}

/* OpenSSL looks at the key and the extensions only when they are asked for. */
static bool add_certificate(X509 *certificate, struct der_list *list)
{
    uint8_t *bytes = NULL;

    if (!X509_get0_pubkey(certificate) || X509_get_extension_flags(certificate) & EXFLAG_INVALID)
        return false;

    int length = i2d_X509(certificate, &bytes);
    der_list_append(list, take_encoding(bytes, length));
    return length > 0;
}

const char *credentials_from_cms(struct der cms, struct der_list *certificates)
{
    const uint8_t *at = cms.bytes;
    CMS_ContentInfo *content = d2i_CMS_ContentInfo(NULL, &at, (long)cms.length);
    STACK_OF(X509) *found = content ? CMS_get1_certs(content) : NULL;
    const char *cause = NULL;

    if (!content || at != cms.bytes + cms.length)
        cause = "it is not CMS; `openssl crl2pkcs7 -nocrl -certfile FILE -outform DER` makes that";
    else if (sk_X509_num(found) <= 0)
        cause = "it holds no certificate";
    for (int i = 0; !cause && i < sk_X509_num(found); i++)
        if (!add_certificate(sk_X509_value(found, i), certificates))
            cause = "a certificate in it cannot be parsed";
    sk_X509_pop_free(found, X509_free);
    CMS_ContentInfo_free(content);
    return verdict(cause);
}

static size_t count_marks(const struct buffer *text, const char *mark)
{
    const char *end = buffer_text(text) + text->length;
    size_t count = 0;

    for (const char *at = buffer_text(text);
         (at = memmem(at, (size_t)(end - at), mark, strlen(mark))); at++)
        count++;
    return count;
}

/* OpenSSL passes over a block whose first line is damaged, so the marks are counted too. */
const char *credentials_from_pem(const struct buffer *text, struct der_list *certificates)
{
    BIO *input = BIO_new_mem_buf(buffer_text(text), (int)text->length);
    size_t marks = count_marks(text, "CERTIFICATE-----");
    size_t count = 0;

    for (X509 *next; (next = PEM_read_bio_X509(input, NULL, give_no_passphrase, NULL));) {
        count += add_certificate(next, certificates);
        X509_free(next);
    }
    BIO_free(input);
    return verdict(!marks               ? "the file holds no certificate in PEM"
                   : marks != 2 * count ? "a certificate in the file cannot be parsed"
                                        : NULL);
}

static X509 **open_all(const struct der_list *list)
{
    X509 **all = xcalloc(list->count + 1, sizeof(X509 *));

    for (size_t i = 0; i < list->count; i++)
        all[i] = open_certificate(list->items[i]);
    return all;
}

static void close_all(X509 **all, size_t count)
{
    for (size_t i = 0; i < count; i++)
        X509_free(all[i]);
    free(all);
}

/* A key carries its public half, and comparing that would not notice a damaged private half. */
static bool signs_for(EVP_PKEY *key, X509 *certificate)
{
    static const uint8_t message[] = "a message";
    uint8_t signature[KEY_BITS_LIMIT / 8];
    size_t length = sizeof signature;
    EVP_MD_CTX *signer = EVP_MD_CTX_new();
    EVP_MD_CTX *verifier = EVP_MD_CTX_new();
    bool ok =
        X509_check_private_key(certificate, key) == 1 &&
        EVP_DigestSignInit(signer, NULL, NULL, NULL, key) == 1 &&
        EVP_DigestSign(signer, signature, &length, message, sizeof message) == 1 &&
        EVP_DigestVerifyInit(verifier, NULL, NULL, NULL, X509_get0_pubkey(certificate)) == 1 &&
        EVP_DigestVerify(verifier, signature, length, message, sizeof message) == 1;

    EVP_MD_CTX_free(signer);
    EVP_MD_CTX_free(verifier);
    return ok;
}

static bool issued(X509 *issuer, X509 *subject)
{
    return X509_check_issued(issuer, subject) == X509_V_OK;
}

static void swap(struct der_list *list, X509 **all, size_t a, size_t b)
{
    struct der der = list->items[a];
    X509 *certificate = all[a];

    list->items[a] = list->items[b];
    all[a] = all[b];
    list->items[b] = der;
    all[b] = certificate;
}

const char *credentials_order_chain(struct der key, struct der_list *certificates)
{
    if (certificates->count > CHAIN_LIMIT)
        return "it has more than " TEXT_OF(CHAIN_LIMIT) " certificates";

    EVP_PKEY *parsed = open_key(key);
    X509 **all = open_all(certificates);
    size_t placed = 0;

    for (size_t i = 0; parsed && i < certificates->count; i++) {
        if (placed ? issued(all[i], all[placed - 1]) : signs_for(parsed, all[i])) {
            swap(certificates, all, placed, i);
            i = placed++;
        }
    }
    close_all(all, certificates->count);
    EVP_PKEY_free(parsed);
    return verdict(placed ? NULL : "the private key is not this certificate's");
}

static bool issued_another(X509 **all, size_t count, size_t issuer)
{
    if (!X509_check_ca(all[issuer]))
        return false;
    for (size_t i = 0; i < count; i++)
        if (issued(all[issuer], all[i]) && !issued(all[i], all[i]))
            return true;
    return false;
}

void credentials_add_end_entities(const struct der_list *certificates, struct der_list *to)
{
    X509 **all = open_all(certificates);

    for (size_t i = 0; i < certificates->count; i++)
        if (!issued_another(all, certificates->count, i))
            der_list_append(to, der_copy(certificates->items[i]));
    close_all(all, certificates->count);
    ERR_clear_error();
}

const char *credentials_check_dates(struct der certificate, usec_t wall)
{
    X509 *parsed = open_certificate(certificate);
    time_t now = (time_t)(wall / USEC_PER_SEC);
    const char *cause = NULL;

    if (X509_cmp_time(X509_get0_notAfter(parsed), &now) <= 0)
        cause = "has expired";
    else if (X509_cmp_time(X509_get0_notBefore(parsed), &now) >= 0)
        cause = "is not valid yet";
    X509_free(parsed);
    return verdict(cause);
}

/* SignedData that nobody signed (RFC 5652 section 5.2). */
char *credentials_to_cms_text(const struct der_list *certificates)
{
    X509 **all = open_all(certificates);
    PKCS7 *content = PKCS7_new();
    uint8_t *bytes = NULL;
    bool ok = content && PKCS7_set_type(content, NID_pkcs7_signed);

    if (ok)
        content->d.sign->contents->type = OBJ_nid2obj(NID_pkcs7_data);
    for (size_t i = 0; ok && i < certificates->count; i++)
        ok = PKCS7_add_certificate(content, all[i]);

    int length = ok ? i2d_PKCS7(content, &bytes) : 0;
    struct der der = take_encoding(bytes, length);
    char *text = xcalloc(der.length / 3 + 2, 4);

    EVP_EncodeBlock((uint8_t *)text, der.bytes, (int)der.length);
    free(der.bytes);
    PKCS7_free(content);
    close_all(all, certificates->count);
    return text;
}
