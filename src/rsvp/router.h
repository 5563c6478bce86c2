/*
 * An RSVP router: ingress, transit and egress. It runs on the protocol loop with the model's lock
 * held, takes time as an argument, and reaches the network through a transport. It knows nothing of
 * tunnels: a client asks it for LSPs, and is told of every LSP that begins, passes or ends here.
 */
#ifndef RSVP_ROUTER_H
#define RSVP_ROUTER_H

#include "base/timer.h"
#include "model/model.h"
#include "model/rsvp_settings.h"
#include "rsvp/transport.h"

/* Of senders: in all, from one neighbour, and in one session. */
#define RSVP_PATH_LIMIT 200000
#define RSVP_NEIGHBOR_PATH_LIMIT 50000
#define RSVP_SENDER_LIMIT 64

/* SESSION_ATTRIBUTE. */
struct rsvp_attributes {
    uint8_t setup_priority;
    uint8_t hold_priority;
    uint8_t flags;
    uint32_t exclude_any;
    uint32_t include_any;
    uint32_t include_all;
    uint8_t name_length;
    char name[UINT8_MAX + 1]; /* any bytes, and then a NUL */
};

struct rsvp_lsp_id {
    struct rsvp_session_id session;
    struct rsvp_sender sender;
};

struct rsvp_request {
    struct rsvp_lsp_id id;
    struct rsvp_attributes attributes;
    float bandwidth;           /* bytes a second */
    const struct route *route; /* of addresses and unnumbered links; if empty, routing decides */
    void *cookie;
};

struct rsvp_lsp {
    struct rsvp_lsp_id id;
    enum tunnel_role role;
    struct rsvp_attributes attributes;
    struct token_bucket tspec;
    bool records_route;
    bool is_up; /* reserved, with its labels */
    struct lsp_side upstream;
    struct lsp_side downstream;
};

/*
 * None of these may call the router: a client that must, does so from a timer. Nor are they called
 * from within rsvp_signal or rsvp_tear.
 */
struct rsvp_client {
    /*
     * The LSP is new, or something in it has changed. `*cookie` is the request's at the ingress,
     * and elsewhere NULL until the client sets it. The client may take the routes, leaving them
     * empty.
     */
    void (*changed)(struct rsvp_client *client, void **cookie, struct rsvp_lsp *lsp, usec_t now);

    /*
     * A PathErr or ResvErr came for it, or was sent by us, as when our own link fails or we preempt
     * it. Of a link that failed or is full, `error->node` is the near end if the node is one of
     * ours. Code 25 is only a notice. Unless `removed` follows, the Path is still being sent.
     */
    void (*failed)(struct rsvp_client *client, void *cookie, enum rsvp_type type,
                   const struct rsvp_error *error, usec_t now);

    /* Not after rsvp_tear. At the ingress: it was cleared, or RSVP was turned off. */
    void (*removed)(struct rsvp_client *client, void *cookie, usec_t now);

    /* An interface's row has changed in more than its numbers, or a neighbour has come up. */
    void (*links_changed)(struct rsvp_client *client, usec_t now);
    void (*recovery_ended)(struct rsvp_client *client, usec_t now);
};

/* It does nothing until it is configured. The seed is for jitter, epochs and instances. */
struct rsvp_router *rsvp_router_new(struct model *model, struct timer_queue *timers,
                                    struct rsvp_transport *transport, uint64_t seed);
void rsvp_router_set_client(struct rsvp_router *router, struct rsvp_client *client);

/* It retains the settings, and keeps all state that they allow. NULL turns everything off. */
void rsvp_router_configure(struct rsvp_router *router, struct rsvp_settings *settings, usec_t now);

/* For good. Everything is torn down, unless a graceful restart is to pick it up. */
void rsvp_router_shut_down(struct rsvp_router *router, usec_t now);

/* Whether messages are waiting to leave. */
bool rsvp_router_is_busy(const struct rsvp_router *router);

/* Sends nothing, and tells the client nothing. */
void rsvp_router_free(struct rsvp_router *router);

/* Begins an LSP, whose id must be new. False, with the cause, if it cannot leave this router. */
bool rsvp_signal(struct rsvp_router *router, const struct rsvp_request *request,
                 struct rsvp_error *error, usec_t now);
void rsvp_tear(struct rsvp_router *router, const struct rsvp_lsp_id *id, usec_t now);

/* NULL is for all. False if there is no such thing. */
bool rsvp_clear_session(struct rsvp_router *router, const struct rsvp_session_id *id, usec_t now);
bool rsvp_clear_neighbor(struct rsvp_router *router, const struct ip_address *address, usec_t now);
bool rsvp_clear_authentication(struct rsvp_router *router, const char *interface);

#endif
