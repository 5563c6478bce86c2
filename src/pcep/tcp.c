#include "pcep/tcp.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <unistd.h>

#include "base/log.h"

/* With this much unsent we stop reading, so a peer that never reads cannot fill our memory. */
#define OUTPUT_HIGH_WATER ((size_t)64 * 1024)

/*
 * Closing a socket with unread input resets it, and the peer may then lose our last PCErr or Close.
 * So a closed connection is read to its end first, for a while, and only so many at once.
 */
#define LINGER_TIME (2 * USEC_PER_SEC)
#define LINGER_LIMIT 256

#define ACCEPT_PAUSE (USEC_PER_SEC / 2)

struct tcp {
    struct pcep_transport transport;
    struct loop *loop;
    struct pcep_speaker *speaker;
    LIST_HEAD(, listener) listeners;
    LIST_HEAD(, pcep_connection) connections;
    size_t lingering;
};

struct listener {
    LIST_ENTRY(listener) link;
    struct tcp *tcp;
    struct ip_address address;
    uint16_t port;
    struct evconnlistener *socket;
    struct timer resume;
};

struct pcep_connection {
    LIST_ENTRY(pcep_connection) link;
    struct tcp *tcp;
    struct bufferevent *stream;
    struct pcep_session *session; /* NULL once closed */
    bool established;             /* and not broken since */
    bool lingering;
    struct timer discard;
};

static struct tcp *tcp_of(const struct pcep_transport *transport)
{
    return CONTAINER_OF(transport, struct tcp, transport);
}

static size_t unsent(const struct pcep_connection *connection)
{
    return evbuffer_get_length(bufferevent_get_output(connection->stream));
}

static struct ip_address local_address_of(int fd)
{
    struct sockaddr_storage address = {0};
    socklen_t length = sizeof address;

    getsockname(fd, (struct sockaddr *)&address, &length);
    return ip_address_from_socket((struct sockaddr *)&address);
}

static void connection_free(struct pcep_connection *connection)
{
    connection->tcp->lingering -= connection->lingering;
    timer_stop(loop_timers(connection->tcp->loop), &connection->discard);
    bufferevent_free(connection->stream);
    LIST_REMOVE(connection, link);
    free(connection);
}

static void on_discard(struct timer *timer, usec_t now)
{
    (void)now;
    connection_free(CONTAINER_OF(timer, struct pcep_connection, discard));
}

static void discard_at(struct pcep_connection *connection, usec_t deadline)
{
    timer_start(loop_timers(connection->tcp->loop), &connection->discard, deadline, on_discard);
}

/* Our side of a closed connection has nothing more to say. */
static void finish_sending(struct pcep_connection *connection)
{
    if (connection->tcp->lingering < LINGER_LIMIT && !connection->lingering) {
        connection->lingering = true;
        connection->tcp->lingering++;
        shutdown(bufferevent_getfd(connection->stream), SHUT_WR);
    } else {
        discard_at(connection, 0);
    }
}

static void close_connection(struct pcep_connection *connection, usec_t now)
{
    connection->session = NULL;
    discard_at(connection, connection->established ? now + LINGER_TIME : now);
    if (connection->established && !unsent(connection))
        finish_sending(connection);
}

static void send_bytes(struct pcep_connection *connection, const void *bytes, size_t length)
{
    bufferevent_write(connection->stream, bytes, length);
}

static void on_readable(struct bufferevent *stream, void *argument)
{
    struct pcep_connection *connection = argument;
    struct evbuffer *input = bufferevent_get_input(stream);
    size_t length = evbuffer_get_length(input);
    struct cursor bytes = cursor_over(evbuffer_pullup(input, -1), length);

    if (connection->session) {
        pcep_session_receive(connection->session, &bytes, loop_enter(connection->tcp->loop));
        loop_leave(connection->tcp->loop);
    }
    evbuffer_drain(input, connection->session ? length - bytes.left : length);
    if (connection->session && unsent(connection) > OUTPUT_HIGH_WATER)
        bufferevent_disable(stream, EV_READ);
}

static void on_all_sent(struct bufferevent *stream, void *argument)
{
    struct pcep_connection *connection = argument;

    if (!(bufferevent_get_enabled(stream) & EV_READ))
        bufferevent_enable(stream, EV_READ);
    if (!connection->session && !connection->lingering)
        finish_sending(connection);
}

static void on_stream_event(struct bufferevent *stream, short what, void *argument)
{
    struct pcep_connection *connection = argument;
    const char *why = what & BEV_EVENT_EOF ? "the peer closed the connection" : strerror(errno);
    struct ip_address local = local_address_of(bufferevent_getfd(stream));
    usec_t now = loop_enter(connection->tcp->loop);

    /* A peer that has only stopped sending still gets what we owe it. */
    connection->established =
        what & BEV_EVENT_CONNECTED ||
        (what & BEV_EVENT_EOF && what & BEV_EVENT_READING && unsent(connection));
    if (!connection->session && !connection->established)
        discard_at(connection, now);
    else if (connection->session && what & BEV_EVENT_CONNECTED)
        pcep_session_connected(connection->session, &local, now);
    else if (connection->session)
        pcep_session_disconnected(connection->session, why, now);
    loop_leave(connection->tcp->loop);
}

static struct pcep_connection *connection_new(struct tcp *tcp, int fd)
{
    struct pcep_connection *connection = xcalloc(1, sizeof *connection);
    int on = 1;

    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    connection->tcp = tcp;
    connection->stream =
        bufferevent_socket_new(loop_event_base(tcp->loop), fd, BEV_OPT_CLOSE_ON_FREE);
    bufferevent_setcb(connection->stream, on_readable, on_all_sent, on_stream_event, connection);
    bufferevent_enable(connection->stream, EV_READ);
    LIST_INSERT_HEAD(&tcp->connections, connection, link);
    return connection;
}

/* Returns -1 with errno set if it fails. */
static int open_bound_socket(const struct ip_address *address, uint16_t port)
{
    struct sockaddr_storage name;
    socklen_t length = ip_address_to_socket(address, port, &name);
    int fd = socket(name.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    int on = 1;

    if (fd < 0)
        return -1;
    if (port)
        setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    else
        setsockopt(fd, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &on, sizeof on);
    if (address->family == IP_V6)
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
    if (bind(fd, (struct sockaddr *)&name, length) == 0 && (!port || listen(fd, SOMAXCONN) == 0))
        return fd;

    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

static struct pcep_connection *connect_to(struct pcep_transport *transport,
                                          struct pcep_session *session,
                                          const struct ip_address *local,
                                          const struct ip_address *remote, uint16_t port,
                                          struct error *error)
{
    struct sockaddr_storage name;
    socklen_t length = ip_address_to_socket(remote, port, &name);
    int fd = open_bound_socket(local, 0);

    if (fd < 0) {
        error_format(error, "cannot dial from %s: %s", ip_address_text(local).text,
                     strerror(errno));
        return NULL;
    }
    if (connect(fd, (struct sockaddr *)&name, length) != 0 && errno != EINPROGRESS) {
        error_format(error, "%s", strerror(errno));
        close(fd);
        return NULL;
    }

    struct pcep_connection *connection = connection_new(tcp_of(transport), fd);
    connection->session = session;
    bufferevent_socket_connect(connection->stream, NULL, 0);
    return connection;
}

static void on_accept(struct evconnlistener *socket, evutil_socket_t fd, struct sockaddr *name,
                      int length, void *argument)
{
    struct tcp *tcp = ((struct listener *)argument)->tcp;
    struct pcep_connection *connection = connection_new(tcp, fd);
    struct ip_address local = local_address_of(fd);
    struct ip_address remote = ip_address_from_socket(name);

    (void)socket;
    (void)length;
    connection->established = true;
    connection->session =
        pcep_speaker_accept(tcp->speaker, connection, &local, &remote, loop_enter(tcp->loop));
    loop_leave(tcp->loop);
}

static void on_accept_resume(struct timer *timer, usec_t now)
{
    (void)now;
    evconnlistener_enable(CONTAINER_OF(timer, struct listener, resume)->socket);
}

/* Out of descriptors, the socket stays readable; without a pause the loop would spin on it. */
static void on_accept_error(struct evconnlistener *socket, void *argument)
{
    struct listener *listener = argument;

    log_error("cannot accept a PCEP connection: %s", strerror(errno));
    evconnlistener_disable(socket);
    timer_start(loop_timers(listener->tcp->loop), &listener->resume, clock_now() + ACCEPT_PAUSE,
                on_accept_resume);
}

static void listener_free(struct listener *listener)
{
    timer_stop(loop_timers(listener->tcp->loop), &listener->resume);
    evconnlistener_free(listener->socket);
    LIST_REMOVE(listener, link);
    free(listener);
}

static bool listens_on(const struct listener *listener, const struct ip_address *address,
                       uint16_t port)
{
    return listener->port == port && ip_address_compare(&listener->address, address) == 0;
}

static bool ensure_listener(struct tcp *tcp, const struct ip_address *address, uint16_t port,
                            struct error *error)
{
    struct listener *listener;

    LIST_FOREACH (listener, &tcp->listeners, link)
        if (listens_on(listener, address, port))
            return true;

    int fd = open_bound_socket(address, port);
    if (fd < 0)
        return FAIL(error, "cannot listen on %s port %u: %s", ip_address_text(address).text, port,
                    strerror(errno));
    listener = xcalloc(1, sizeof *listener);
    *listener = (struct listener){.tcp = tcp, .address = *address, .port = port};
    listener->socket = evconnlistener_new(loop_event_base(tcp->loop), on_accept, listener,
                                          LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, fd);
    evconnlistener_set_error_cb(listener->socket, on_accept_error);
    LIST_INSERT_HEAD(&tcp->listeners, listener, link);
    return true;
}

static bool set_listeners(struct pcep_transport *transport, struct pcep_speaker *speaker,
                          const struct ip_address *addresses, size_t count, uint16_t port,
                          struct error *error)
{
    struct tcp *tcp = tcp_of(transport);
    bool ok = true;

    tcp->speaker = speaker;
    for (struct listener *listener = LIST_FIRST(&tcp->listeners), *next; listener;
         listener = next) {
        size_t i = 0;
        next = LIST_NEXT(listener, link);
        while (i < count && !listens_on(listener, &addresses[i], port))
            i++;
        if (i == count)
            listener_free(listener);
    }
    for (size_t i = 0; i < count; i++)
        ok &= ensure_listener(tcp, &addresses[i], port, error);
    return ok;
}

struct pcep_transport *pcep_tcp_new(struct loop *loop)
{
    struct tcp *tcp = xcalloc(1, sizeof *tcp);

    tcp->transport =
        (struct pcep_transport){set_listeners, connect_to, send_bytes, close_connection};
    tcp->loop = loop;
    LIST_INIT(&tcp->listeners);
    LIST_INIT(&tcp->connections);
    return &tcp->transport;
}

bool pcep_tcp_is_busy(const struct pcep_transport *transport)
{
    const struct pcep_connection *connection;

    LIST_FOREACH (connection, &tcp_of(transport)->connections, link)
        if (unsent(connection))
            return true;
    return false;
}

void pcep_tcp_free(struct pcep_transport *transport)
{
    if (!transport)
        return;

    struct tcp *tcp = tcp_of(transport);
    set_listeners(transport, NULL, NULL, 0, 0, NULL);
    for (struct pcep_connection *connection = LIST_FIRST(&tcp->connections), *next; connection;
         connection = next) {
        next = LIST_NEXT(connection, link);
        connection_free(connection);
    }
    free(tcp);
}
