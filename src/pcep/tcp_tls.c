/*
 * TLS on a connection. Once it has started, the socket's input goes to OpenSSL alone, and the
 * session is given only what comes out, from a buffer of its own.
 *
 * A step of a handshake takes a millisecond or more, and hundreds may be due at once. So they
 * queue, and are taken without the state lock, a slice of time in each turn of the loop.
 */
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdlib.h>

#include "pcep/tcp_internal.h"

#define HANDSHAKE_SLICE (5 * USEC_PER_MSEC)

struct tcp_tls {
    struct pcep_connection *connection;
    struct tls *end;
    struct evbuffer *plain; /* from the end of the handshake */
    bool has_heard;         /* so the peer has accepted us too */
    TAILQ_ENTRY(tcp_tls) turn_link;
};

bool tcp_tls_prepare(struct pcep_connection *connection, struct auth *auth,
                     const struct ip_address *remote, struct error *error)
{
    struct tls *end = tls_new(&connection->tcp->tls_contexts, auth, remote, error);

    if (!end)
        return false;

    struct tcp_tls *tls = xcalloc(1, sizeof *tls);
    *tls = (struct tcp_tls){.connection = connection, .end = end};
    tcp_guard_of(connection, remote)->tls = tls;
    return true;
}

static void request_turn(struct tcp *tcp)
{
    if (!TAILQ_EMPTY(&tcp->handshakes) && !evtimer_pending(tcp->handshake_turn, NULL))
        evtimer_add(tcp->handshake_turn, &(struct timeval){0});
}

static void join_queue(struct pcep_connection *connection)
{
    if (!connection->awaits_turn)
        TAILQ_INSERT_TAIL(&connection->tcp->handshakes, connection->guard->tls, turn_link);
    connection->awaits_turn = true;
    request_turn(connection->tcp);
}

static void leave_queue(struct pcep_connection *connection)
{
    if (connection->awaits_turn)
        TAILQ_REMOVE(&connection->tcp->handshakes, connection->guard->tls, turn_link);
    connection->awaits_turn = false;
}

void tcp_tls_start(struct pcep_connection *connection)
{
    connection->has_started_tls = true;
    join_queue(connection);
}

static void pass_output_on(struct tcp_tls *tls)
{
    uint8_t bytes[4096];

    for (size_t length; (length = tls_take_output(tls->end, bytes, sizeof bytes));)
        tcp_write(tls->connection, bytes, length);
}

void tcp_tls_send(struct pcep_connection *connection, const void *bytes, size_t length)
{
    tls_write(connection->guard->tls->end, bytes, length);
    pass_output_on(connection->guard->tls);
}

static void report_end(struct tcp_tls *tls, enum tls_outcome outcome,
                       const struct tls_failure *failure)
{
    struct pcep_connection *connection = tls->connection;
    usec_t now = loop_enter(connection->tcp->loop);

    if (outcome == TLS_CLOSED)
        pcep_session_disconnected(connection->session, "the peer closed the connection", now);
    else if (tls->has_heard)
        pcep_session_disconnected(connection->session, failure->why.text, now);
    else
        pcep_session_not_secured(connection->session, failure->kind, failure->why.text, now);
    loop_leave(connection->tcp->loop);
}

static void read_records(struct tcp_tls *tls)
{
    struct pcep_connection *connection = tls->connection;
    struct tls_failure failure;
    enum tls_outcome outcome =
        tls_read(tls->end, bufferevent_get_input(connection->stream), tls->plain, &failure);

    pass_output_on(tls);
    if (evbuffer_get_length(tls->plain)) {
        tls->has_heard = true;
        tcp_deliver(connection, tls->plain);
    }
    if (outcome != TLS_WAITING && connection->session)
        report_end(tls, outcome, &failure);
}

void tcp_tls_receive(struct pcep_connection *connection)
{
    if (connection->guard->tls->plain)
        read_records(connection->guard->tls);
    else
        join_queue(connection);
}

static void report_secured(struct tcp_tls *tls)
{
    struct pcep_connection *connection = tls->connection;
    char *subject = tls_peer_subject(tls->end);
    usec_t now = loop_enter(connection->tcp->loop);

    pcep_session_secured(connection->session, tls_version_of(tls->end), subject, now);
    loop_leave(connection->tcp->loop);
    free(subject);
}

static void take_step(struct tcp_tls *tls)
{
    struct pcep_connection *connection = tls->connection;
    struct tls_failure failure;
    enum tls_outcome outcome =
        tls_handshake(tls->end, bufferevent_get_input(connection->stream), &failure);

    leave_queue(connection);
    pass_output_on(tls);
    if (outcome == TLS_SECURED) {
        tls->plain = evbuffer_new();
        report_secured(tls);
        read_records(tls);
    } else if (outcome != TLS_WAITING) {
        report_end(tls, outcome, &failure);
    }
    tcp_resume_reading(connection);
}

void tcp_tls_on_turn(int unused, short what, void *argument)
{
    struct tcp *tcp = argument;
    usec_t end = clock_now() + HANDSHAKE_SLICE;

    (void)unused;
    (void)what;
    while (!TAILQ_EMPTY(&tcp->handshakes)) {
        take_step(TAILQ_FIRST(&tcp->handshakes));
        if (clock_now() >= end)
            break;
    }
    request_turn(tcp);
}

bool tcp_tls_still_trusts(struct pcep_connection *connection, struct auth *auth, struct error *why)
{
    return tls_is_allowed_by(connection->guard->tls->end, &connection->tcp->tls_contexts, auth,
                             why);
}

void tcp_tls_close(struct pcep_connection *connection)
{
    leave_queue(connection);
    if (!connection->established)
        return;
    tls_shut_down(connection->guard->tls->end);
    pass_output_on(connection->guard->tls);
    tcp_resume_reading(connection);
}

void tcp_tls_free(struct pcep_connection *connection)
{
    struct tcp_tls *tls = connection->guard->tls;

    if (!tls)
        return;
    leave_queue(connection);
    if (tls->plain)
        evbuffer_free(tls->plain);
    tls_free(tls->end);
    free(tls);
}
