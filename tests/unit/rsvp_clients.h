/* A client for each router of a simulated network, which keeps what it was last told of each LSP.
 */
#ifndef TESTS_RSVP_CLIENTS_H
#define TESTS_RSVP_CLIENTS_H

#include "tests/unit/rsvp_network.h"

struct seen_lsp {
    struct rsvp_lsp lsp; /* without its routes */
    struct rsvp_error error;
    size_t errors;
    size_t times_down; /* after it was up */
    LIST_ENTRY(seen_lsp) link;
};

struct rsvp_clients {
    struct rsvp_network *network;
    struct recording_client {
        struct rsvp_client client;
        LIST_HEAD(, seen_lsp) lsps;
        size_t recoveries;
    } of[NETWORK_NODE_LIMIT];
};

/* Both forget what the node's client knew. */
void rsvp_clients_attach(struct rsvp_clients *clients, size_t node);
void rsvp_clients_forget(struct rsvp_clients *clients, size_t node);

/* From the first node of the way, such as "012", to its last; shared, at the weakest priorities. */
struct rsvp_request rsvp_clients_request(const char *way, uint16_t tunnel, uint16_t lsp_id,
                                         float bandwidth);

/* With the way as its strict route, or with only its ends by routing. Returns the fault, or 0. */
rsvp_fault rsvp_clients_signal(struct rsvp_clients *clients, const char *way,
                               struct rsvp_request request);
void rsvp_clients_tear(struct rsvp_clients *clients, size_t node, const struct rsvp_lsp_id *id);

struct seen_lsp *rsvp_clients_find(struct rsvp_clients *clients, size_t node,
                                   const struct rsvp_lsp_id *id);

/* Follows the labels from the ingress: such as "012", or "01 down". Good until the next call. */
const char *rsvp_clients_trace(struct rsvp_clients *clients, const struct rsvp_lsp_id *id);

#endif
