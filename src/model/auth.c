#include "model/auth.h"

#include <stdlib.h>
#include <string.h>

struct auth *auth_new(enum auth_kind kind)
{
    struct auth *auth = xcalloc(1, sizeof *auth);

    auth->references = 1;
    auth->kind = kind;
    auth->tls.least_version = TLS_1_2;
    auth->tls.greatest_version = TLS_1_3;
    return auth;
}

struct auth *auth_retain(struct auth *auth)
{
    if (auth)
        auth->references++;
    return auth;
}

static void free_secret(void *bytes, size_t length)
{
    if (bytes)
        explicit_bzero(bytes, length);
    free(bytes);
}

struct der der_copy(struct der der)
{
    return (struct der){xmemdup(der.bytes, der.length), der.length};
}

void der_free(struct der *der)
{
    free_secret(der->bytes, der->length);
    *der = (struct der){0};
}

void der_list_append(struct der_list *list, struct der item)
{
    list->items = xrealloc(list->items, list->count + 1, sizeof item);
    list->items[list->count++] = item;
}

void der_list_add_copies(struct der_list *list, const struct der_list *from)
{
    for (size_t i = 0; i < from->count; i++)
        der_list_append(list, der_copy(from->items[i]));
}

void der_list_free(struct der_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i].bytes);
    free(list->items);
}

void auth_release(struct auth *auth)
{
    if (!auth || --auth->references)
        return;
    key_chain_free(&auth->keys);
    der_free(&auth->tls.private_key);
    der_list_free(&auth->tls.chain);
    der_list_free(&auth->tls.authorities);
    der_list_free(&auth->tls.pinned);
    free(auth->tls.peer_name);
    free_secret(auth->document, auth->document ? strlen(auth->document) : 0);
    free(auth->public_document);
    free(auth);
}

static bool der_equal(struct der a, struct der b)
{
    return a.length == b.length && (!a.length || memcmp(a.bytes, b.bytes, a.length) == 0);
}

static bool der_lists_equal(const struct der_list *a, const struct der_list *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (!der_equal(a->items[i], b->items[i]))
            return false;
    return true;
}

static bool keys_equal(const struct key *a, const struct key *b)
{
    return a->id == b->id && a->algorithm == b->algorithm &&
           memcmp(&a->send, &b->send, sizeof a->send) == 0 &&
           memcmp(&a->accept, &b->accept, sizeof a->accept) == 0 &&
           der_equal((struct der){a->secret, a->secret_length},
                     (struct der){b->secret, b->secret_length});
}

static bool chains_equal(const struct key_chain *a, const struct key_chain *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (!keys_equal(&a->keys[i], &b->keys[i]))
            return false;
    return true;
}

static bool tls_equal(const struct tls_settings *a, const struct tls_settings *b)
{
    return der_equal(a->private_key, b->private_key) && der_lists_equal(&a->chain, &b->chain) &&
           der_lists_equal(&a->authorities, &b->authorities) &&
           der_lists_equal(&a->pinned, &b->pinned) &&
           strcmp(a->peer_name ? a->peer_name : "", b->peer_name ? b->peer_name : "") == 0 &&
           a->least_version == b->least_version && a->greatest_version == b->greatest_version;
}

bool auth_equal(const struct auth *a, const struct auth *b)
{
    if (!a || !b)
        return (!a || a->kind == AUTH_NONE) && (!b || b->kind == AUTH_NONE);
    return a == b ||
           (a->kind == b->kind && chains_equal(&a->keys, &b->keys) && tls_equal(&a->tls, &b->tls));
}

const char *auth_kind_name(enum auth_kind kind)
{
    static const char *const names[] = {
        [AUTH_NONE] = "none",
        [AUTH_TCP_MD5] = "tcp-md5",
        [AUTH_TLS_SERVER] = "tls-server",
        [AUTH_TLS_CLIENT] = "tls-client",
    };

    return names[kind];
}

const char *auth_failure_name(enum auth_failure failure)
{
    static const char *const names[AUTH_FAILURES] = {
        [AUTH_BAD_SIGNATURE] = "bad-signature",
        [AUTH_PLAIN_PEER] = "plain-peer",
        [AUTH_STARTTLS_REFUSED] = "starttls-refused",
        [AUTH_STARTTLS_TIMEOUT] = "starttls-timeout",
        [AUTH_NO_CERTIFICATE] = "no-certificate",
        [AUTH_UNTRUSTED] = "untrusted",
        [AUTH_EXPIRED] = "expired",
        [AUTH_WRONG_NAME] = "wrong-name",
        [AUTH_HANDSHAKE_FAILED] = "handshake-failed",
    };

    return names[failure];
}

const char *tls_version_name(enum tls_version version)
{
    return version == TLS_1_2 ? "1.2" : "1.3";
}

bool auth_has_failures(const uint64_t failures[AUTH_FAILURES])
{
    for (size_t i = 0; i < AUTH_FAILURES; i++)
        if (failures[i])
            return true;
    return false;
}
