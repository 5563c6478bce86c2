#include "pcep/tcp.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/log.h"
#include "pcep/protocol.h"

/* With this much unsent we stop reading, so a peer that never reads cannot fill our memory. */
#define OUTPUT_HIGH_WATER ((size_t)64 * 1024)

/*
 * That does not stop what we send unasked. After this much more of it, the peer is given up. A
 * burst to a peer that had read everything is not held against it.
 */
#define UNASKED_LIMIT ((size_t)512 * 1024)

/* Reports have a limit of their own: one link's failure may change every LSP several times. */
#define REPORTS_LIMIT ((size_t)64 << 20)

/*
 * A peer whose messages have taken this much time is left unread for as long. Otherwise a flood
 * has the loop take the model's lock again before a thread that waits for it can wake.
 */
#define WORK_SLICE (5 * USEC_PER_MSEC)
#define LONGEST_REST (USEC_PER_SEC / 4)

/*
 * Closing a socket with unread input resets it, and the peer may then lose our last PCErr or Close.
 * So a closed connection is read to its end first, for a while, and only so many at once.
 */
#define LINGER_TIME (2 * USEC_PER_SEC)
#define LINGER_LIMIT 256

#define ACCEPT_PAUSE (USEC_PER_SEC / 2)

/* Then timers and sessions get a turn, and the refused connections are freed. */
#define ACCEPTS_PER_TURN 64

/* What peers must leave for control clients, SNMP and files; at most a quarter of all. */
#define RESERVED_DESCRIPTORS 160

struct tcp {
    struct pcep_transport transport;
    struct loop *loop;
    struct pcep_speaker *speaker;
    LIST_HEAD(, listener) listeners;
    LIST_HEAD(, pcep_connection) connections;
    TAILQ_HEAD(, pcep_connection) to_flush;
    struct event *flush;
    size_t lingering;
};

struct listener {
    LIST_ENTRY(listener) link;
    struct tcp *tcp;
    struct ip_address address;
    uint16_t port;
    struct event *readable;
    bool failing;
    struct timer resume;
};

struct pcep_connection {
    LIST_ENTRY(pcep_connection) link;
    struct tcp *tcp;
    struct bufferevent *stream;
    struct pcep_session *session; /* NULL once closed */
    bool established;             /* and not broken since */
    bool lingering;
    bool answering; /* what is sent now, the peer has asked for */
    bool resting;
    bool awaits_flush;
    TAILQ_ENTRY(pcep_connection) flush_link;
    size_t unasked;     /* queued above the high water */
    size_t reported;    /* likewise */
    usec_t worked;      /* since the last rest */
    struct timer timer; /* ends a rest, a stalled session, or a closed connection */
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
    timer_stop(loop_timers(connection->tcp->loop), &connection->timer);
    if (connection->awaits_flush)
        TAILQ_REMOVE(&connection->tcp->to_flush, connection, flush_link);
    bufferevent_free(connection->stream);
    LIST_REMOVE(connection, link);
    free(connection);
}

static void on_discard(struct timer *timer, usec_t now)
{
    (void)now;
    connection_free(CONTAINER_OF(timer, struct pcep_connection, timer));
}

static void discard_at(struct pcep_connection *connection, usec_t deadline)
{
    timer_start(loop_timers(connection->tcp->loop), &connection->timer, deadline, on_discard);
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

static void resume_reading(struct pcep_connection *connection)
{
    if (!connection->resting && unsent(connection) <= OUTPUT_HIGH_WATER &&
        !(bufferevent_get_enabled(connection->stream) & EV_READ))
        bufferevent_enable(connection->stream, EV_READ);
}

static void close_connection(struct pcep_connection *connection, usec_t now)
{
    connection->session = NULL;
    discard_at(connection, connection->established ? now + LINGER_TIME : now);
    if (connection->resting) {
        connection->resting = false;
        resume_reading(connection);
    }
    if (connection->established && !unsent(connection))
        finish_sending(connection);
}

static void on_stalled(struct timer *timer, usec_t now)
{
    struct pcep_connection *connection = CONTAINER_OF(timer, struct pcep_connection, timer);

    connection->established = false;
    pcep_session_disconnected(connection->session, "the peer does not read", now);
}

static bool has_stalled(const struct pcep_connection *connection)
{
    return connection->unasked > UNASKED_LIMIT || connection->reported > REPORTS_LIMIT;
}

/* A computed path comes after the read that asked for it, and pending requests have their limit. */
static void count_unasked(struct pcep_connection *connection, const void *bytes, size_t length)
{
    struct cursor header = cursor_over(bytes, length);
    unsigned type = cursor_u16(&header) & 0xff;

    if (type == PCEP_PCRPT)
        connection->reported += length;
    else if (type != PCEP_PCREP)
        connection->unasked += length;
}

static void send_bytes(struct pcep_connection *connection, const void *bytes, size_t length)
{
    if (has_stalled(connection))
        return;
    if (unsent(connection) <= OUTPUT_HIGH_WATER)
        connection->unasked = connection->reported = 0;
    else if (!connection->answering && !connection->awaits_flush)
        count_unasked(connection, bytes, length);
    if (!unsent(connection) && !connection->awaits_flush) {
        connection->awaits_flush = true;
        TAILQ_INSERT_TAIL(&connection->tcp->to_flush, connection, flush_link);
        event_active(connection->tcp->flush, 0, 0);
    }
    bufferevent_write(connection->stream, bytes, length);
    if (has_stalled(connection))
        timer_start(loop_timers(connection->tcp->loop), &connection->timer, 0, on_stalled);
}

static void on_rested(struct timer *timer, usec_t now)
{
    struct pcep_connection *connection = CONTAINER_OF(timer, struct pcep_connection, timer);

    (void)now;
    connection->resting = false;
    resume_reading(connection);
}

static void charge_work(struct pcep_connection *connection, usec_t since)
{
    usec_t now = clock_now();

    connection->worked += now - since;
    if (connection->worked < WORK_SLICE || !connection->session || has_stalled(connection))
        return;
    timer_start(loop_timers(connection->tcp->loop), &connection->timer,
                now + LESSER(connection->worked, LONGEST_REST), on_rested);
    connection->resting = true;
    connection->worked = 0;
}

static void deliver(struct pcep_connection *connection, struct cursor *bytes)
{
    usec_t now = loop_enter(connection->tcp->loop);

    connection->answering = true;
    pcep_session_receive(connection->session, bytes, now);
    connection->answering = false;
    charge_work(connection, now);
    loop_leave(connection->tcp->loop);
}

static void on_readable(struct bufferevent *stream, void *argument)
{
    struct pcep_connection *connection = argument;
    struct evbuffer *input = bufferevent_get_input(stream);
    size_t length = evbuffer_get_length(input);
    struct cursor bytes = cursor_over(evbuffer_pullup(input, -1), length);

    if (connection->session)
        deliver(connection, &bytes);
    evbuffer_drain(input, connection->session ? length - bytes.left : length);
    if (connection->session && (connection->resting || unsent(connection) > OUTPUT_HIGH_WATER))
        bufferevent_disable(stream, EV_READ);
}

static void on_all_sent(struct bufferevent *stream, void *argument)
{
    struct pcep_connection *connection = argument;

    if (bufferevent_get_enabled(stream) & EV_WRITE)
        bufferevent_disable(stream, EV_WRITE);
    resume_reading(connection);
    if (!connection->session && !connection->lingering)
        finish_sending(connection);
}

/*
 * A socket nearly always has room, and asking epoll first would triple the system calls of a
 * Keepalive. What does not go at once, errors too, is left to the bufferevent.
 */
static void on_flush(evutil_socket_t unused, short what, void *argument)
{
    struct tcp *tcp = argument;
    struct pcep_connection *connection;

    (void)unused;
    (void)what;
    while ((connection = TAILQ_FIRST(&tcp->to_flush))) {
        struct evbuffer *output = bufferevent_get_output(connection->stream);

        TAILQ_REMOVE(&tcp->to_flush, connection, flush_link);
        connection->awaits_flush = false;
        evbuffer_unfreeze(output, true);
        evbuffer_write(output, bufferevent_getfd(connection->stream));
        evbuffer_freeze(output, true);
        if (unsent(connection))
            bufferevent_enable(connection->stream, EV_WRITE);
        else
            on_all_sent(connection->stream, connection);
    }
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
    bufferevent_disable(connection->stream, EV_WRITE);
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

/* A new descriptor is the lowest that is free, so its number tells how many are in use. */
static bool is_reserved(int fd)
{
    struct rlimit limit;

    return getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
           (rlim_t)fd >= limit.rlim_cur - LESSER(limit.rlim_cur / 4, RESERVED_DESCRIPTORS);
}

/* Passes a connection's new descriptor on, or closes it and fails as if there had been none. */
static int unless_reserved(int fd)
{
    if (fd < 0 || !is_reserved(fd))
        return fd;
    close(fd);
    errno = EMFILE;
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
    int fd = unless_reserved(open_bound_socket(local, 0));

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

static void take_connection(struct tcp *tcp, int fd, const struct sockaddr *name)
{
    struct pcep_connection *connection = connection_new(tcp, fd);
    struct ip_address local = local_address_of(fd);
    struct ip_address remote = ip_address_from_socket(name);

    connection->established = true;
    connection->session =
        pcep_speaker_accept(tcp->speaker, connection, &local, &remote, loop_enter(tcp->loop));
    loop_leave(tcp->loop);
}

static void on_accept_resume(struct timer *timer, usec_t now)
{
    (void)now;
    event_add(CONTAINER_OF(timer, struct listener, resume)->readable, NULL);
}

/* Out of descriptors, the socket stays readable; without a pause the loop would spin on it. */
static void pause_accepting(struct listener *listener, int cause)
{
    if (!listener->failing)
        log_error("cannot accept a PCEP connection: %s", strerror(cause));
    listener->failing = true;
    event_del(listener->readable);
    timer_start(loop_timers(listener->tcp->loop), &listener->resume, clock_now() + ACCEPT_PAUSE,
                on_accept_resume);
}

/* libevent's own listener accepts until none is waiting, which in a flood is never. */
static void on_acceptable(evutil_socket_t socket, short what, void *argument)
{
    struct listener *listener = argument;

    (void)what;
    for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
        struct sockaddr_storage name;
        socklen_t length = sizeof name;
        int fd = unless_reserved(
            accept4(socket, (struct sockaddr *)&name, &length, SOCK_NONBLOCK | SOCK_CLOEXEC));

        if (fd < 0) {
            if (errno != EAGAIN && errno != ECONNABORTED && errno != EINTR)
                pause_accepting(listener, errno);
            return;
        }
        listener->failing = false;
        take_connection(listener->tcp, fd, (struct sockaddr *)&name);
    }
}

static void listener_free(struct listener *listener)
{
    int fd = event_get_fd(listener->readable);

    timer_stop(loop_timers(listener->tcp->loop), &listener->resume);
    event_free(listener->readable);
    close(fd);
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
    listener->readable =
        event_new(loop_event_base(tcp->loop), fd, EV_READ | EV_PERSIST, on_acceptable, listener);
    event_add(listener->readable, NULL);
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
    TAILQ_INIT(&tcp->to_flush);
    tcp->flush = event_new(loop_event_base(loop), -1, 0, on_flush, tcp);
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
    event_free(tcp->flush);
    free(tcp);
}
