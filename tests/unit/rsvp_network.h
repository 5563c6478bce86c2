/*
 * RSVP routers joined by links, on a simulated clock. Router N has the id 10.255.0.(N+1). Link K is
 * 10.0.K.0/30 and is called "linkK" at both ends: the router named first has .1, the other .2.
 * Routing takes the fewest links that are up. A packet takes a millisecond.
 */
#ifndef TESTS_RSVP_NETWORK_H
#define TESTS_RSVP_NETWORK_H

#include "rsvp/message.h"

#define NETWORK_NODE_LIMIT 8
#define NETWORK_LINK_LIMIT 16

struct rsvp_node {
    struct rsvp_transport transport;
    struct rsvp_network *network;
    struct model model;
    struct rsvp_router *router; /* NULL while it is stopped */
    uint32_t open_links;        /* a bit for each */
};

struct rsvp_cable {
    size_t ends[2];
    bool is_cut;
    bool is_deaf; /* it stays up, and carries nothing */
};

struct rsvp_network {
    usec_t now;
    struct timer_queue timers;
    struct rsvp_node nodes[NETWORK_NODE_LIMIT];
    size_t node_count;
    struct rsvp_cable links[NETWORK_LINK_LIMIT];
    size_t link_count;
    uint32_t loss_percent;

    /* Sees each message that is sent, also those in Bundles. False loses its whole packet. */
    bool (*tap)(struct rsvp_network *network, size_t from, const struct rsvp_packet *packet,
                const struct rsvp_message *message);
    void *context;
    LIST_HEAD(, rsvp_flight) flights;
};

/* Its routers are started, and not configured. Every packet that they send must decode. */
struct rsvp_network *rsvp_network_new(size_t node_count);
void rsvp_network_free(struct rsvp_network *network);
size_t rsvp_network_join(struct rsvp_network *network, size_t a, size_t b);

struct ip_address rsvp_network_id(size_t node);
struct ip_address rsvp_network_address(const struct rsvp_network *network, size_t link,
                                       size_t node);

/* New default settings with RSVP on all the node's links, to change, configure with and release. */
struct rsvp_settings *rsvp_network_settings(const struct rsvp_network *network, size_t node);

void rsvp_network_run(struct rsvp_network *network, usec_t time);

/* Takes the carrier away or gives it back, and tells every router that routes have changed. */
void rsvp_network_cut(struct rsvp_network *network, size_t link, bool is_cut);

/* As a crash does. Starting gives a new router that is not configured. */
void rsvp_network_stop(struct rsvp_network *network, size_t node);
void rsvp_network_start(struct rsvp_network *network, size_t node);

#endif
