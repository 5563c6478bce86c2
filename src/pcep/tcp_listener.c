/* The listening sockets, and the connections that they bring. */
#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/log.h"
#include "pcep/tcp_internal.h"

#define ACCEPT_PAUSE (USEC_PER_SEC / 2)

/* Then timers and sessions get a turn, and the refused connections are freed. */
#define ACCEPTS_PER_TURN 64

static void take_connection(struct listener *listener, int fd, const struct sockaddr *name)
{
    struct tcp *tcp = listener->tcp;
    struct pcep_connection *connection = tcp_connection_new(tcp, fd);
    struct ip_address local = tcp_local_address(fd);
    struct ip_address remote = ip_address_from_socket(name);
    struct error why;
    bool is_admitted = tcp_md5_admit(listener, connection, &remote, &why);
    usec_t now = loop_enter(tcp->loop);

    connection->established = true;
    if (is_admitted)
        connection->session = pcep_speaker_accept(tcp->speaker, connection, &local, &remote, now);
    else
        pcep_speaker_refuse_unsigned(tcp->speaker, connection, &remote, why.text, now);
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
        int fd = tcp_unless_reserved(
            accept4(socket, (struct sockaddr *)&name, &length, SOCK_NONBLOCK | SOCK_CLOEXEC));

        if (fd < 0) {
            if (errno != EAGAIN && errno != ECONNABORTED && errno != EINTR)
                pause_accepting(listener, errno);
            return;
        }
        listener->failing = false;
        take_connection(listener, fd, (struct sockaddr *)&name);
    }
}

static void listener_free(struct listener *listener)
{
    int fd = event_get_fd(listener->readable);

    timer_stop(loop_timers(listener->tcp->loop), &listener->resume);
    event_free(listener->readable);
    close(fd);
    pcep_keys_free(&listener->keys);
    free(listener);
}

static bool listens_on(const struct listener *listener, const struct ip_address *address,
                       uint16_t port)
{
    return listener->port == port && ip_address_compare(&listener->address, address) == 0;
}

/* The keys come first, so that there is no moment at which it is open without them. */
static bool start_listening(struct listener *listener, struct error *error)
{
    if (!tcp_md5_key_listener(listener, error))
        return false;
    if (listen(event_get_fd(listener->readable), SOMAXCONN) != 0)
        return FAIL(error, "%s", strerror(errno));
    event_add(listener->readable, NULL);
    return true;
}

static bool add_listener(struct tcp *tcp, const struct ip_address *address, uint16_t port,
                         struct error *error)
{
    int fd = tcp_bound_socket(address, port);

    if (fd < 0)
        return FAIL(error, "%s", strerror(errno));

    struct listener *listener = xcalloc(1, sizeof *listener);
    *listener = (struct listener){.tcp = tcp, .address = *address, .port = port};
    listener->readable =
        event_new(loop_event_base(tcp->loop), fd, EV_READ | EV_PERSIST, on_acceptable, listener);
    if (!start_listening(listener, error)) {
        listener_free(listener);
        return false;
    }
    SLIST_INSERT_HEAD(&tcp->listeners, listener, link);
    return true;
}

static bool ensure_listener(struct tcp *tcp, const struct ip_address *address, uint16_t port,
                            struct error *error)
{
    struct listener *listener;
    struct error cause;

    SLIST_FOREACH (listener, &tcp->listeners, link)
        if (listens_on(listener, address, port))
            return true;
    return add_listener(tcp, address, port, &cause) ||
           FAIL(error, "cannot listen on %s port %u: %s", ip_address_text(address).text, port,
                cause.text);
}

bool tcp_set_listeners(struct tcp *tcp, const struct ip_address *addresses, size_t count,
                       uint16_t port, struct error *error)
{
    bool ok = true;

    for (struct listener **place = &SLIST_FIRST(&tcp->listeners), *listener; (listener = *place);) {
        size_t i = 0;
        while (i < count && !listens_on(listener, &addresses[i], port))
            i++;

        /* A new socket may have room for keys that fail here, as it need not hold the old too. */
        if (i < count && tcp_md5_key_listener(listener, &(struct error){""})) {
            place = &SLIST_NEXT(listener, link);
        } else {
            *place = SLIST_NEXT(listener, link);
            listener_free(listener);
        }
    }
    for (size_t i = 0; i < count; i++)
        ok &= ensure_listener(tcp, &addresses[i], port, error);
    return ok;
}
