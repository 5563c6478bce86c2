/*
 * A chain of simulated routers, with a record of all that they send, for testing what goes on
 * between neighbours. Link K joins routers K and K+1. Times are in milliseconds.
 */
#ifndef TESTS_RSVP_RIG_H
#define TESTS_RSVP_RIG_H

#include "tests/unit/rsvp_clients.h"
#include "tests/unit/unit.h"

#define EVERY_TYPE UINT32_MAX
#define TYPE_BIT(type) (1U << (type))

struct rig_router {
    /* These three take effect at rig_configure. */
    struct rsvp_interface_settings interface; /* for each of its links; it borrows its keys */
    struct rsvp_neighbor_settings neighbor;   /* unless its address is of unknown family */
    struct rsvp_settings settings;            /* the restart settings and `egress_label` only */

    uint32_t loses; /* a bit for each type of message that it sends in vain */
};

struct rig_message {
    usec_t at; /* since the record was cleared */
    size_t from;
    struct rsvp_packet packet; /* that it was in, without the bytes */
    struct rsvp_message message;
    uint8_t bytes[];
};

struct rsvp_rig {
    struct rsvp_network *network;
    struct rsvp_clients clients;
    struct rig_router routers[NETWORK_NODE_LIMIT];
    struct sorted record;
    usec_t cleared_at;
    struct buffer text;
};

/* No router is configured yet. One that never is can be played by rsvp_script.h. */
struct rsvp_rig *rig_new(size_t count);
void rig_free(struct rsvp_rig *rig);

void rig_configure(struct rsvp_rig *rig, size_t node);
void rig_configure_all(struct rsvp_rig *rig);
void rig_restart(struct rsvp_rig *rig, size_t node, usec_t pause);
void rig_run(struct rsvp_rig *rig, usec_t time);

/* One LSP for each of the tunnels from 1 on. */
void rig_signal(struct rsvp_rig *rig, const char *way, uint16_t count);
struct rsvp_lsp_id rig_lsp_id(const char *way, uint16_t tunnel);
const char *rig_trace(struct rsvp_rig *rig, const char *way);
struct seen_lsp *rig_lsp(struct rsvp_rig *rig, size_t node, const char *way);

struct rsvp_router *rig_router(const struct rsvp_rig *rig, size_t node);
const struct rsvp_state *rig_state(const struct rsvp_rig *rig, size_t node);
uint64_t rig_counter(const struct rsvp_rig *rig, size_t node, enum rsvp_count count);

/* NULL if there is none. */
const struct rsvp_neighbor_row *rig_neighbor(const struct rsvp_rig *rig, size_t node,
                                             const char *address);

void rig_clear(struct rsvp_rig *rig);
size_t rig_count(const struct rsvp_rig *rig, size_t from, enum rsvp_type type);

/* From 0, or from the end with -1. The test ends if there is none. */
const struct rig_message *rig_sent(const struct rsvp_rig *rig, size_t from, enum rsvp_type type,
                                   int place);

/* Such as "0 500 1500". Both are good until the next call of either. */
const char *rig_times(struct rsvp_rig *rig, size_t from, enum rsvp_type type);
const char *rig_sizes(struct rsvp_rig *rig, size_t from, enum rsvp_type type);

/* The shortest and the longest time between two. */
struct rig_gaps {
    usec_t least;
    usec_t most;
};

struct rig_gaps rig_gaps(const struct rsvp_rig *rig, size_t from, enum rsvp_type type);

struct ip_address rig_address(const char *text);

/* It may always be sent and accepted. */
struct key rig_key(uint64_t id, const char *secret);

#endif
