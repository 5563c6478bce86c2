/* A connection's bytes in both directions, the limits on them, and its closing. */
#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>

#include "pcep/protocol.h"
#include "pcep/tcp_internal.h"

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

size_t tcp_unsent(const struct pcep_connection *connection)
{
    return evbuffer_get_length(bufferevent_get_output(connection->stream));
}

void tcp_connection_free(struct pcep_connection *connection)
{
    connection->tcp->lingering -= connection->lingering;
    timer_stop(loop_timers(connection->tcp->loop), &connection->timer);
    if (connection->awaits_flush)
        TAILQ_REMOVE(&connection->tcp->to_flush, connection, flush_link);
    if (connection->guard) {
        tcp_drops_collect(connection);
        tcp_tls_free(connection);
        free(connection->guard);
    }
    bufferevent_free(connection->stream);
    LIST_REMOVE(connection, link);
    free(connection);
}

static void on_discard(struct timer *timer, usec_t now)
{
    (void)now;
    tcp_connection_free(CONTAINER_OF(timer, struct pcep_connection, timer));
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

void tcp_resume_reading(struct pcep_connection *connection)
{
    if (!connection->resting && !connection->awaits_turn &&
        tcp_unsent(connection) <= OUTPUT_HIGH_WATER &&
        !(bufferevent_get_enabled(connection->stream) & EV_READ))
        bufferevent_enable(connection->stream, EV_READ);
}

void tcp_close(struct pcep_connection *connection, usec_t now)
{
    connection->session = NULL;
    if (connection->has_started_tls)
        tcp_tls_close(connection);
    discard_at(connection, connection->established ? now + LINGER_TIME : now);
    if (connection->resting) {
        connection->resting = false;
        tcp_resume_reading(connection);
    }
    if (connection->established && !tcp_unsent(connection))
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

void tcp_write(struct pcep_connection *connection, const void *bytes, size_t length)
{
    if (!tcp_unsent(connection) && !connection->awaits_flush) {
        connection->awaits_flush = true;
        TAILQ_INSERT_TAIL(&connection->tcp->to_flush, connection, flush_link);
        event_active(connection->tcp->flush, 0, 0);
    }
    bufferevent_write(connection->stream, bytes, length);
}

void tcp_send(struct pcep_connection *connection, const void *bytes, size_t length)
{
    if (has_stalled(connection))
        return;
    if (tcp_unsent(connection) <= OUTPUT_HIGH_WATER)
        connection->unasked = connection->reported = 0;
    else if (!connection->answering && !connection->awaits_flush)
        count_unasked(connection, bytes, length);
    if (connection->has_started_tls)
        tcp_tls_send(connection, bytes, length);
    else
        tcp_write(connection, bytes, length);
    if (has_stalled(connection))
        timer_start(loop_timers(connection->tcp->loop), &connection->timer, 0, on_stalled);
}

static void on_rested(struct timer *timer, usec_t now)
{
    struct pcep_connection *connection = CONTAINER_OF(timer, struct pcep_connection, timer);

    (void)now;
    connection->resting = false;
    tcp_resume_reading(connection);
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

void tcp_deliver(struct pcep_connection *connection, struct evbuffer *input)
{
    size_t length = evbuffer_get_length(input);
    struct cursor bytes = cursor_over(evbuffer_pullup(input, -1), length);

    if (connection->session)
        deliver(connection, &bytes);
    evbuffer_drain(input, connection->session ? length - bytes.left : length);
}

static void on_readable(struct bufferevent *stream, void *argument)
{
    struct pcep_connection *connection = argument;

    if (connection->session && connection->has_started_tls)
        tcp_tls_receive(connection);
    else
        tcp_deliver(connection, bufferevent_get_input(stream));
    if (connection->session && (connection->resting || connection->awaits_turn ||
                                tcp_unsent(connection) > OUTPUT_HIGH_WATER))
        bufferevent_disable(stream, EV_READ);
}

static void on_all_sent(struct bufferevent *stream, void *argument)
{
    struct pcep_connection *connection = argument;

    if (bufferevent_get_enabled(stream) & EV_WRITE)
        bufferevent_disable(stream, EV_WRITE);
    tcp_resume_reading(connection);
    if (!connection->session && !connection->lingering)
        finish_sending(connection);
}

/*
 * A socket nearly always has room, and asking epoll first would triple the system calls of a
 * Keepalive. What does not go at once, errors too, is left to the bufferevent.
 */
void tcp_on_flush(evutil_socket_t unused, short what, void *argument)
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
        if (tcp_unsent(connection))
            bufferevent_enable(connection->stream, EV_WRITE);
        else
            on_all_sent(connection->stream, connection);
    }
}

static void on_stream_event(struct bufferevent *stream, short what, void *argument)
{
    struct pcep_connection *connection = argument;
    const char *why = what & BEV_EVENT_EOF ? "the peer closed the connection" : strerror(errno);
    struct ip_address local = tcp_local_address(bufferevent_getfd(stream));
    usec_t now = loop_enter(connection->tcp->loop);

    /* A peer that has only stopped sending still gets what we owe it. */
    connection->established =
        what & BEV_EVENT_CONNECTED ||
        (what & BEV_EVENT_EOF && what & BEV_EVENT_READING && tcp_unsent(connection));
    if (!connection->session && !connection->established)
        discard_at(connection, now);
    else if (connection->session && what & BEV_EVENT_CONNECTED)
        pcep_session_connected(connection->session, &local, now);
    else if (connection->session)
        pcep_session_disconnected(connection->session, why, now);
    loop_leave(connection->tcp->loop);
}

struct pcep_connection *tcp_connection_new(struct tcp *tcp, int fd)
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

struct tcp_guard *tcp_guard_of(struct pcep_connection *connection, const struct ip_address *remote)
{
    if (!connection->guard)
        connection->guard = xcalloc(1, sizeof *connection->guard);
    connection->guard->remote = *remote;
    return connection->guard;
}
