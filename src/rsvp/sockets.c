#include "rsvp/sockets.h"

#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "rsvp/netlink_watch.h"
#include "rsvp/sockets_raw.h"

/* Then the rest of the loop gets a turn. The time is shared, since all may be flooded at once. */
#define PACKETS_PER_TURN 512
#define TURN_TIME (10 * USEC_PER_MSEC)

/* An interface that is in use, whether it exists or not. */
struct port {
    char name[IF_NAMESIZE];
    struct sockets *sockets;
    struct raw_socket raw;
    struct event *readable; /* NULL while it is closed */
    bool has_complained;
    bool was_up;
    uint32_t mtu;
    uint64_t speed;
};

struct sockets {
    struct rsvp_transport transport;
    struct loop *loop;
    struct kernel_watch kernel;
    struct sorted ports;      /* by name */
    struct sorted open_ports; /* by index */
    struct raw_sender sender;
    uint32_t warned_of; /* the interface that was last said not to forward; 0 for none */
    uint8_t room[RAW_PACKET_LIMIT];
};

static struct sockets *sockets_of(struct rsvp_transport *transport)
{
    return CONTAINER_OF(transport, struct sockets, transport);
}

static int compare_name(const void *port, const void *name)
{
    return strcmp(((const struct port *)port)->name, name);
}

static int compare_index(const void *port, const void *index)
{
    return COMPARE(((const struct port *)port)->raw.interface, *(const uint32_t *)index);
}

static const struct kernel_link *link_of(const struct port *port)
{
    return kernel_links_find(&port->sockets->kernel.links, port->name);
}

static bool has_just_come_up(const struct port *port)
{
    const struct kernel_link *link = port->was_up ? NULL : link_of(port);

    return link && link->is_up;
}

static bool receive_one(struct port *port)
{
    struct sockets *sockets = port->sockets;
    struct rsvp_packet packet;
    uint32_t lost;
    enum raw_reading reading = raw_socket_read(&port->raw, sockets->room, &packet, &lost);

    if (reading == RAW_NOTHING)
        return false;

    usec_t now = loop_enter(sockets->loop);
    if (lost)
        rsvp_note_overflow(sockets->transport.router, port->raw.interface, lost);
    if (reading == RAW_PACKET)
        rsvp_receive(sockets->transport.router, &packet, now);
    loop_leave(sockets->loop);
    return true;
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
    struct port *port = argument;
    usec_t deadline = clock_now() + TURN_TIME / (usec_t)port->sockets->open_ports.count;

    (void)fd;
    (void)what;
    /* The router would drop what comes over a link that it takes to be down. We are called again.
     */
    if (has_just_come_up(port)) {
        kernel_watch_report(&port->sockets->kernel);
        return;
    }
    for (int i = 0; i < PACKETS_PER_TURN; i++)
        if (!receive_one(port) || clock_now() >= deadline)
            break;
}

static void open_port(struct port *port, uint32_t index)
{
    struct sockets *sockets = port->sockets;
    int cause = raw_socket_open(&port->raw, index);

    if (cause && !port->has_complained)
        log_error("cannot open %s for RSVP: %s; trying again", port->name, strerror(cause));
    port->has_complained = cause != 0;
    if (cause) {
        kernel_watch_retry(&sockets->kernel);
        return;
    }
    port->readable = event_new(loop_event_base(sockets->loop), port->raw.fd, EV_READ | EV_PERSIST,
                               on_readable, port);
    event_add(port->readable, NULL);
    sorted_insert(&sockets->open_ports, compare_index, &index, port);
}

static void close_port(struct port *port)
{
    if (!port->readable)
        return;
    sorted_remove(&port->sockets->open_ports, compare_index, &port->raw.interface, port);
    event_free(port->readable);
    raw_socket_close(&port->raw);
    port->readable = NULL;
    port->was_up = false;
    port->speed = 0;
}

static void free_port(void *port)
{
    close_port(port);
    free(port);
}

static void follow_link(struct port *port)
{
    const struct kernel_link *link = link_of(port);

    if (port->readable && (!link || link->index != port->raw.interface))
        close_port(port);
    if (link && !port->readable)
        open_port(port, link->index);
    if (!link || !port->readable)
        return;
    /* A speed is agreed on when the carrier comes. */
    if (link->is_up && !port->was_up)
        port->speed = raw_socket_speed(&port->raw, port->name);
    port->was_up = link->is_up;
    port->mtu = link->mtu;
}

/* The kernel looks for Router Alert only in packets that it would forward. */
static void check_forwarding(struct sockets *sockets)
{
    const struct kernel_link *deaf = NULL;
    size_t count = 0;

    for (size_t i = 0; i < sockets->ports.count; i++) {
        const struct kernel_link *link = link_of(sockets->ports.items[i]);
        if (!link || link->is_loopback)
            continue;
        count++;
        if (!link->forwards && !deaf)
            deaf = link;
    }

    bool warns = deaf && count > 1;
    if (warns && sockets->warned_of != deaf->index)
        log_warning("IP forwarding is off on %s, so no LSP that arrives there can pass through "
                    "this router; `sysctl net.ipv4.ip_forward=1` turns it on",
                    deaf->name);
    sockets->warned_of = warns ? deaf->index : 0;
}

static void follow_links(struct sockets *sockets)
{
    for (size_t i = 0; i < sockets->ports.count; i++)
        follow_link(sockets->ports.items[i]);
    check_forwarding(sockets);
}

static void on_kernel_changed(struct kernel_watch *kernel)
{
    struct sockets *sockets = CONTAINER_OF(kernel, struct sockets, kernel);

    follow_links(sockets);
    usec_t now = loop_enter(sockets->loop);
    rsvp_network_changed(sockets->transport.router, now);
    loop_leave(sockets->loop);
}

/* One that is in use already keeps its socket, and what waits in it. */
static struct port *take_port(struct sockets *sockets, const char *name)
{
    struct port *port = sorted_find(&sockets->ports, compare_name, name);

    if (port) {
        sorted_remove(&sockets->ports, compare_name, name, port);
        return port;
    }
    port = xcalloc(1, sizeof *port);
    port->sockets = sockets;
    snprintf(port->name, sizeof port->name, "%s", name);
    return port;
}

static void use_interfaces(struct rsvp_transport *transport, const char *const *names, size_t count,
                           bool watches)
{
    struct sockets *sockets = sockets_of(transport);
    struct sorted ports = {0};

    for (size_t i = 0; i < count; i++)
        if (strlen(names[i]) < IF_NAMESIZE && !sorted_find(&ports, compare_name, names[i]))
            sorted_insert(&ports, compare_name, names[i], take_port(sockets, names[i]));
    sorted_free(&sockets->ports, free_port);
    sockets->ports = ports;
    if (count || watches)
        kernel_watch_start(&sockets->kernel, sockets->loop, on_kernel_changed);
    else
        kernel_watch_stop(&sockets->kernel);
    follow_links(sockets);
}

static struct rsvp_link describe(struct rsvp_transport *transport, const char *name)
{
    struct sockets *sockets = sockets_of(transport);
    const struct kernel_link *link = kernel_links_find(&sockets->kernel.links, name);
    const struct port *port = sorted_find(&sockets->ports, compare_name, name);

    if (!link)
        return (struct rsvp_link){0};

    struct rsvp_link described = kernel_link_describe(link);
    if (port && port->readable && port->raw.interface == link->index) {
        described.is_open = true;
        described.speed = port->speed;
    }
    return described;
}

static bool is_local(struct rsvp_transport *transport, const struct ip_prefix *prefix)
{
    return kernel_links_have_address(&sockets_of(transport)->kernel.links, prefix);
}

static bool find_route(struct rsvp_transport *transport, const struct ip_address *destination,
                       struct rsvp_route *route)
{
    return kernel_routes_find(&sockets_of(transport)->kernel.routes, destination, route);
}

static enum rsvp_sending send_packet(struct rsvp_transport *transport,
                                     const struct rsvp_packet *packet)
{
    struct sockets *sockets = sockets_of(transport);
    const struct port *port = sorted_find(&sockets->open_ports, compare_index, &packet->interface);

    return port ? raw_socket_send(&port->raw, &sockets->sender, port->mtu, packet) : RSVP_REFUSED;
}

struct rsvp_transport *rsvp_sockets_new(struct loop *loop)
{
    struct sockets *sockets = xcalloc(1, sizeof *sockets);

    sockets->transport = (struct rsvp_transport){
        .use_interfaces = use_interfaces,
        .describe = describe,
        .is_local = is_local,
        .route = find_route,
        .send = send_packet,
    };
    sockets->loop = loop;
    /* So that our fragments are unlikely to be joined with those from before a restart. */
    sockets->sender.last_id = (uint16_t)clock_now();
    return &sockets->transport;
}

void rsvp_sockets_free(struct rsvp_transport *transport)
{
    if (!transport)
        return;

    struct sockets *sockets = sockets_of(transport);
    sorted_free(&sockets->ports, free_port);
    sorted_free(&sockets->open_ports, NULL);
    kernel_watch_stop(&sockets->kernel);
    buffer_free(&sockets->sender.header);
    free(sockets);
}

/* A lack of descriptors or memory may pass, and opening an interface is tried again. */
bool rsvp_sockets_are_allowed(struct error *error)
{
    int cause = raw_socket_try();

    return (cause != EPERM && cause != EACCES) ||
           FAIL(error,
                "RSVP needs raw sockets: start pcepd as root or with CAP_NET_RAW (under "
                "--user or --observe, it keeps that only if RSVP is configured at the start)");
}
