/*
 * TCP-MD5 keys on sockets. The kernel holds one key for each prefix, and uses the longest prefix
 * that matches. A connection has only one peer, so its key is put on the prefix of length 0.
 */
#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/random.h>

#include "pcep/tcp_internal.h"

/* A length of 0 removes the key. Sets errno if it fails. */
static bool set_option(int fd, const struct ip_prefix *prefix, const uint8_t *secret, size_t length)
{
    struct tcp_md5sig option = {.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX,
                                .tcpm_prefixlen = prefix->length,
                                .tcpm_keylen = (uint16_t)length};

    ip_address_to_socket(&prefix->address, 0, &option.tcpm_addr);
    if (length)
        memcpy(option.tcpm_key, secret, length);

    bool ok = setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG_EXT, &option, sizeof option) == 0;
    explicit_bzero(&option, sizeof option);
    return ok;
}

static bool explain_errno(struct error *error)
{
    if (errno == ENOPROTOOPT)
        return FAIL(error, "this kernel has no TCP-MD5");
    if (errno == ENOMEM)
        return FAIL(error, "no room for the TCP-MD5 keys; raise net.core.optmem_max");
    return FAIL(error, "cannot set a TCP-MD5 key: %s", strerror(errno));
}

bool tcp_md5_sign(int fd, const struct pcep_key *key, struct error *error)
{
    struct ip_prefix all = {.address.family = key ? key->prefix.address.family : IP_UNKNOWN};

    if (!key || !key->length)
        return FAIL(error, "no TCP-MD5 key has begun");
    return set_option(fd, &all, key->secret, key->length) || explain_errno(error);
}

bool tcp_md5_rekey(struct pcep_connection *connection, struct error *error)
{
    return tcp_md5_sign(bufferevent_getfd(connection->stream),
                        pcep_keys_find(&connection->tcp->keys, &connection->guard->remote), error);
}

/* Where no key has begun, one that nobody knows keeps everyone out. */
static bool put_on_listener(int fd, const struct pcep_key *key)
{
    uint8_t unknown[32];

    if (key->length)
        return set_option(fd, &key->prefix, key->secret, key->length);
    return getrandom(unknown, sizeof unknown, 0) == sizeof unknown &&
           set_option(fd, &key->prefix, unknown, sizeof unknown);
}

static bool have_same_secret(const struct pcep_key *a, const struct pcep_key *b)
{
    return a->length == b->length && memcmp(a->secret, b->secret, a->length) == 0;
}

static uint32_t waiting_connections(int fd)
{
    struct tcp_info info = {0};

    getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return info.tcpi_state == TCP_LISTEN ? info.tcpi_unacked : 0;
}

static bool add_keys(struct listener *listener, struct pcep_keys *wanted)
{
    int fd = event_get_fd(listener->readable);

    for (size_t i = 0; i < wanted->count; i++) {
        struct pcep_key *key = &wanted->items[i];
        const struct pcep_key *old = pcep_keys_find_prefix(&listener->keys, &key->prefix);

        if (old && have_same_secret(old, key)) {
            key->is_recent = old->is_recent && listener->older_connections;
        } else if (key->prefix.address.family == listener->address.family) {
            if (!put_on_listener(fd, key))
                return false;
            key->is_recent = true;
        }
    }
    return true;
}

static bool remove_keys(const struct listener *listener, struct pcep_keys *wanted)
{
    for (size_t i = 0; i < listener->keys.count; i++) {
        const struct pcep_key *old = &listener->keys.items[i];

        if (old->prefix.address.family != listener->address.family ||
            pcep_keys_find_prefix(wanted, &old->prefix))
            continue;
        if (!set_option(event_get_fd(listener->readable), &old->prefix, NULL, 0) && errno != ENOENT)
            return false;

        struct pcep_key *heir = pcep_keys_find(wanted, &old->prefix.address);
        if (heir && !have_same_secret(old, heir))
            heir->is_recent = true;
    }
    return true;
}

/* The new keys come before the old ones go, so that no address is without one in between. */
bool tcp_md5_key_listener(struct listener *listener, struct error *error)
{
    struct pcep_keys wanted = pcep_keys_copy(&listener->tcp->keys);
    bool ok =
        (add_keys(listener, &wanted) && remove_keys(listener, &wanted)) || explain_errno(error);

    if (wanted.count)
        listener->older_connections = waiting_connections(event_get_fd(listener->readable));
    pcep_keys_free(&listener->keys);
    listener->keys = wanted;
    return ok;
}

/*
 * A connection that was made with a key has inherited it, under its peer's address. Keys cannot be
 * read, but removing that one, once our own is beneath it, shows whether it was there.
 */
bool tcp_md5_admit(struct listener *listener, struct pcep_connection *connection,
                   const struct ip_address *remote, struct error *why)
{
    const struct pcep_key *key = pcep_keys_find(&listener->keys, remote);
    struct ip_prefix inherited = pcep_prefix_of(remote);
    int fd = bufferevent_getfd(connection->stream);
    bool is_older = listener->older_connections > 0;

    listener->older_connections -= is_older;
    if (!key)
        return true;
    if (is_older && key->is_recent)
        return FAIL(why, "it connected before its TCP-MD5 key was set");
    if (!tcp_md5_sign(fd, key, why))
        return false;
    if (!set_option(fd, &inherited, NULL, 0))
        return FAIL(why, "it connected without a TCP-MD5 key");
    tcp_guard_of(connection, remote)->is_signed = true;
    return true;
}
