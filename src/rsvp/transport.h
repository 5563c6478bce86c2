/*
 * All that the RSVP router needs of the network and the kernel, so that it can be tested without
 * either. Every call is on the loop with the model's lock held, none blocks, and none calls back.
 */
#ifndef RSVP_TRANSPORT_H
#define RSVP_TRANSPORT_H

#include "base/address.h"
#include "base/clock.h"

#define RSVP_LINK_ADDRESS_LIMIT 8

struct rsvp_router;

/* An interface, as the kernel has it. A zeroed struct is one that does not exist. */
struct rsvp_link {
    uint32_t index;
    bool is_admin_up;
    bool is_up;
    bool is_open; /* RSVP can be sent and received on it */
    uint32_t mtu;
    uint64_t speed; /* bytes a second; 0 if it is not known */
    struct rsvp_link_address {
        struct ip_address own;
        struct ip_prefix subnet;          /* the peer's, where the address has one */
    } addresses[RSVP_LINK_ADDRESS_LIMIT]; /* IPv4, the primary one first */
    size_t address_count;
};

struct rsvp_packet {
    uint32_t interface;
    struct ip_address source;
    struct ip_address destination;
    struct ip_address next_hop; /* when sending: whose link-layer address it goes to */
    uint8_t ttl;
    bool router_alert;
    const void *bytes; /* from the RSVP header on; whole, so a large one is fragmented */
    size_t length;
};

struct rsvp_route {
    uint32_t interface;
    struct ip_address next_hop; /* the destination itself, if it is on the link */
    bool is_host_route;
};

enum rsvp_sending {
    RSVP_SENT,
    RSVP_NO_ROOM,
    RSVP_REFUSED,
};

struct rsvp_transport {
    struct rsvp_router *router; /* to call rsvp_receive and the two after it on */

    /*
     * Speaks RSVP on these interfaces from now on, and on no other, whenever they exist. With
     * `watches`, changes in the kernel are reported even if there are none.
     */
    void (*use_interfaces)(struct rsvp_transport *transport, const char *const *names, size_t count,
                           bool watches);
    struct rsvp_link (*describe)(struct rsvp_transport *transport, const char *name);

    /* Whether an address of this host, on any interface, lies in the prefix; 127/8 aside. */
    bool (*is_local)(struct rsvp_transport *transport, const struct ip_prefix *prefix);
    bool (*route)(struct rsvp_transport *transport, const struct ip_address *destination,
                  struct rsvp_route *route);
    enum rsvp_sending (*send)(struct rsvp_transport *transport, const struct rsvp_packet *packet);
};

void rsvp_receive(struct rsvp_router *router, const struct rsvp_packet *packet, usec_t now);

/* Packets that were lost for want of room in the interface's socket. */
void rsvp_note_overflow(struct rsvp_router *router, uint32_t interface, uint32_t count);

/* After links, addresses or routes have changed. It looks at every LSP, so report bursts once. */
void rsvp_network_changed(struct rsvp_router *router, usec_t now);

#endif
