/* The transport as a whole, and dialling. */
#include "pcep/tcp.h"

#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "pcep/tcp_internal.h"

static struct tcp *tcp_of(const struct pcep_transport *transport)
{
    return CONTAINER_OF(transport, struct tcp, transport);
}

static struct pcep_connection *connect_to(struct pcep_transport *transport,
                                          struct pcep_session *session,
                                          const struct ip_address *local,
                                          const struct ip_address *remote, uint16_t port,
                                          struct error *error)
{
    struct sockaddr_storage name;
    socklen_t length = ip_address_to_socket(remote, port, &name);
    const struct pcep_key *key = pcep_keys_find(&tcp_of(transport)->keys, remote);
    int fd = tcp_unless_reserved(tcp_bound_socket(local, 0));

    if (fd < 0) {
        error_format(error, "cannot dial from %s: %s", ip_address_text(local).text,
                     strerror(errno));
        return NULL;
    }
    if (key && !tcp_md5_sign(fd, key, error)) {
        close(fd);
        return NULL;
    }
    if (connect(fd, (struct sockaddr *)&name, length) != 0 && errno != EINPROGRESS) {
        error_format(error, "%s", strerror(errno));
        close(fd);
        return NULL;
    }

    struct pcep_connection *connection = tcp_connection_new(tcp_of(transport), fd);
    connection->session = session;
    if (key)
        tcp_guard_of(connection, remote)->is_signed = true;
    bufferevent_socket_connect(connection->stream, NULL, 0);
    return connection;
}

static bool listen_on(struct pcep_transport *transport, struct pcep_speaker *speaker,
                      const struct ip_address *addresses, size_t count, uint16_t port,
                      struct error *error)
{
    struct tcp *tcp = tcp_of(transport);

    /* This follows every configuration, after which some may never be asked for again. */
    tls_contexts_prune(&tcp->tls_contexts);
    tcp->speaker = speaker;
    return tcp_set_listeners(tcp, addresses, count, port, error);
}

static void set_keys(struct pcep_transport *transport, const struct pcep_keys *keys)
{
    struct tcp *tcp = tcp_of(transport);

    pcep_keys_free(&tcp->keys);
    tcp->keys = pcep_keys_copy(keys);
    tcp_drops_watch(tcp, keys->count > 0);
}

struct pcep_transport *pcep_tcp_new(struct loop *loop)
{
    struct tcp *tcp = xcalloc(1, sizeof *tcp);

    tcp->transport = (struct pcep_transport){
        .listen = listen_on,
        .connect = connect_to,
        .send = tcp_send,
        .close = tcp_close,
        .set_keys = set_keys,
        .rekey = tcp_md5_rekey,
        .prepare_tls = tcp_tls_prepare,
        .start_tls = tcp_tls_start,
        .still_trusts = tcp_tls_still_trusts,
    };
    tcp->loop = loop;
    SLIST_INIT(&tcp->listeners);
    LIST_INIT(&tcp->connections);
    TAILQ_INIT(&tcp->to_flush);
    TAILQ_INIT(&tcp->handshakes);
    tcp->flush = event_new(loop_event_base(loop), -1, 0, tcp_on_flush, tcp);
    tcp->handshake_turn = evtimer_new(loop_event_base(loop), tcp_tls_on_turn, tcp);
    return &tcp->transport;
}

bool pcep_tcp_is_busy(const struct pcep_transport *transport)
{
    const struct pcep_connection *connection;

    LIST_FOREACH (connection, &tcp_of(transport)->connections, link)
        if (tcp_unsent(connection))
            return true;
    return false;
}

void pcep_tcp_free(struct pcep_transport *transport)
{
    if (!transport)
        return;

    struct tcp *tcp = tcp_of(transport);
    tcp_set_listeners(tcp, NULL, 0, 0, NULL);
    for (struct pcep_connection *connection = LIST_FIRST(&tcp->connections), *next; connection;
         connection = next) {
        next = LIST_NEXT(connection, link);
        tcp_connection_free(connection);
    }
    tcp_drops_watch(tcp, false);
    pcep_keys_free(&tcp->keys);
    tls_contexts_prune(&tcp->tls_contexts);
    event_free(tcp->handshake_turn);
    event_free(tcp->flush);
    free(tcp);
}
