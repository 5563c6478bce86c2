/*
 * The router, and the lower of its two layers, which keeps neighbours and state alive between them:
 * an `outgoing` message is refreshed until it is withdrawn, and `incoming` state lapses unless it
 * is. The upper layer is in session.h.
 */
#ifndef RSVP_INTERNAL_H
#define RSVP_INTERNAL_H

#include <sys/queue.h>

#include "rsvp/encode.h"
#include "rsvp/labels.h"

/* Of messages kept as state: from one neighbour, and in all. */
#define RSVP_NEIGHBOR_BYTE_LIMIT ((size_t)32 << 20)
#define RSVP_BYTE_LIMIT ((size_t)128 << 20)

#define RSVP_ASSOCIATION_LIMIT 32 /* with one neighbour */
#define RSVP_ONCE_SIZE 8

struct rsvp_bytes {
    uint8_t *at;
    size_t length;
};

/* Messages that are not state, in bytes. Errors are apart, as any neighbour can provoke them. */
struct rsvp_backlog {
    size_t tears;
    size_t errors;
};

struct rsvp_router {
    struct rsvp_state *state;
    struct timer_queue *timers;
    struct rsvp_transport *transport;
    struct rsvp_client *client;     /* may be NULL */
    struct rsvp_settings *settings; /* may be NULL */
    bool has_run;
    bool is_shut_down;
    bool is_silent; /* shut down for a graceful restart */
    usec_t recovery_start;
    struct timer recovery;

    /* While a message is handled. */
    const struct rsvp_neighbor *speaker;
    bool has_counted_drop;

    uint64_t random;
    uint32_t epoch;
    uint32_t last_message_id;
    uint64_t first_sequence;
    uint64_t sequence;
    struct rsvp_labels labels;

    size_t path_count;
    size_t held_bytes;
    struct rsvp_backlog backlog;
    TAILQ_HEAD(, rsvp_session) unsettled;
    struct timer settling;
};

struct rsvp_interface {
    struct interface_row row;
    struct rsvp_router *router;
    const struct rsvp_interface_settings *settings;
    struct rsvp_link link;
    struct rsvp_link_address last_address;
    LIST_HEAD(, rsvp_neighbor) neighbors;
    size_t neighbor_count;
    usec_t next_complaint;
    usec_t responses_paid_at;     /* when those sent so far will be within their rate */
    usec_t last_key_end_reported; /* on the wall clock */
    LIST_HEAD(, rsvp_reservation) holders[TE_PRIORITIES]; /* of bandwidth, the newest first */
};

/* Where the addresses are of unknown family, it goes from our interface to the neighbour. */
struct rsvp_envelope {
    uint8_t type;
    uint8_t ttl; /* 0 for the most */
    bool router_alert;
    struct ip_address source;
    struct ip_address destination;
};

TAILQ_HEAD(rsvp_queue, rsvp_outgoing);

struct rsvp_outgoing {
    struct rsvp_neighbor *neighbor; /* NULL while nothing is being sent */
    struct rsvp_envelope envelope;
    bool is_one_off;
    struct rsvp_queue *queue; /* NULL while it is in none */
    usec_t queued_at;
    usec_t period; /* of its refreshes; 0 until it is first sent */
    struct rsvp_bytes objects;

    /* An object that refreshes leave out, such as RESV_CONFIRM; `once_at` is 0 for none. */
    uint32_t once_at;
    uint8_t once[RSVP_ONCE_SIZE];
    bool once_stays;

    uint8_t transmissions; /* with this id */
    bool has_id;
    bool is_acknowledged;
    bool fills_window;
    uint32_t id;
    struct timer again;
    LIST_ENTRY(rsvp_outgoing) link;
    TAILQ_ENTRY(rsvp_outgoing) queue_link;
};

struct rsvp_incoming {
    struct rsvp_neighbor *neighbor; /* NULL for state that this router made */
    void (*lapse)(struct rsvp_incoming *incoming, usec_t now);
    usec_t *expires_at; /* in the row */
    usec_t period;      /* of the neighbour's refreshes */
    struct timer expiry;
    size_t size;
    bool has_id;
    bool is_stale;   /* from before the neighbour's restart */
    bool is_partial; /* other state of its message is missing, so a summary must not do */
    struct rsvp_id id;
    LIST_ENTRY(rsvp_incoming) link;
};

struct rsvp_neighbor {
    struct rsvp_neighbor_row row;
    struct rsvp_interface *interface;
    LIST_ENTRY(rsvp_neighbor) link;
    const struct rsvp_neighbor_settings *settings; /* may be NULL */
    bool is_sought; /* it is configured, or the far end of a link, and so is never forgotten */
    bool has_spoken;
    usec_t idle_since;
    struct timer expiry;

    LIST_HEAD(, rsvp_incoming) incoming;
    struct ordered incoming_by_id;
    size_t state_count; /* incoming and outgoing */
    size_t path_count;
    size_t held_bytes;

    LIST_HEAD(, rsvp_outgoing) outgoing;
    struct ordered outgoing_by_id;
    struct rsvp_queue queue;
    struct rsvp_queue express; /* what needs no room in the window */
    struct rsvp_backlog backlog;
    size_t error_allowance;
    size_t in_window;
    usec_t next_burst;
    struct timer flush;

    bool claims_reduction;
    bool claims_in_hellos;
    bool has_new_epoch; /* since its last Hello */
    struct buffer acks;
    size_t awaited_acks; /* those among them that are not NACKs */
    struct timer ack_hold;
    struct timer summary;
    usec_t next_catch_up;
    struct timer catch_up;

    uint32_t own_instance;
    uint32_t its_instance;          /* 0 while it is not known */
    struct ip_address hello_source; /* the address of ours that its Hellos are sent to */
    uint32_t unanswered;            /* requests */
    usec_t settled_at;              /* until then, no Hello can make us lose it again */
    struct timer hello;
    struct timer silence;

    bool is_given_up; /* we have dropped its state since we started */
    bool was_waited_for;
    uint32_t help_asked; /* milliseconds */
    usec_t help_start;
    struct timer help;

    struct sorted associations;
    struct rsvp_challenge challenge;
    uint32_t challenges_sent; /* 0 if none is open */
    struct timer challenge_again;
};

/* A message that has passed every check. */
struct rsvp_arrival {
    const struct rsvp_message *message;
    const struct rsvp_packet *packet;
    struct rsvp_router *router;
    struct rsvp_interface *interface;
    struct rsvp_neighbor *neighbor;
    uint8_t plain_hops; /* routers without RSVP that it crossed */
    usec_t now;
};

static inline struct cursor rsvp_bytes_cursor(struct rsvp_bytes bytes)
{
    return cursor_over(bytes.at, bytes.length);
}

static inline struct rsvp_router *rsvp_router_of(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->router;
}

static inline struct timer_queue *rsvp_timers_of(const struct rsvp_neighbor *neighbor)
{
    return neighbor->interface->router->timers;
}

/* router.c */

uint64_t rsvp_random(struct rsvp_router *router);

/* Between half of the period and one and a half (RFC 2205 section 3.7). */
usec_t rsvp_jitter(struct rsvp_router *router, usec_t period);
bool rsvp_is_local(struct rsvp_router *router, const struct ip_address *address, unsigned length);
void rsvp_tell_links_changed(struct rsvp_router *router, usec_t now);

bool rsvp_bytes_equal(struct rsvp_bytes bytes, const struct buffer *content);

/* Makes a copy of the buffer's content the bytes. False if they were that already. */
bool rsvp_bytes_set(struct rsvp_bytes *bytes, const struct buffer *content);

/* interface.c */

/* Ends what the new settings rule out, while that can still be said; and then takes them. */
void rsvp_interfaces_retire(struct rsvp_router *router, const struct rsvp_settings *settings,
                            usec_t now);
void rsvp_interfaces_configure(struct rsvp_router *router);

/* Takes the kernel's view of each. False if nothing has changed. */
bool rsvp_interfaces_refresh(struct rsvp_router *router, usec_t now);
struct rsvp_interface *rsvp_interface_by_index(const struct rsvp_router *router, uint32_t index);
bool rsvp_interface_is_usable(const struct rsvp_interface *interface);

/* Ours on the subnet that the address is on; NULL if it is on none of the interface's. */
const struct ip_address *rsvp_interface_facing(const struct rsvp_interface *interface,
                                               const struct ip_address *address);

/* That, or else its first. */
struct ip_address rsvp_interface_address(const struct rsvp_interface *interface,
                                         const struct ip_address *towards);

/* The largest RSVP message that needs no fragments, and what is left of it for objects. */
size_t rsvp_interface_mtu(const struct rsvp_interface *interface);
size_t rsvp_interface_room(const struct rsvp_interface *interface, size_t message_size);
void rsvp_count(struct rsvp_interface *interface, enum rsvp_count count, uint64_t amount);

/* neighbor.c */

struct rsvp_neighbor *rsvp_neighbor_find(const struct rsvp_router *router,
                                         const struct ip_address *address);

/* Finds or makes it. NULL if there is no room, or the address is in use on another interface. */
struct rsvp_neighbor *rsvp_neighbor_on(struct rsvp_interface *interface,
                                       const struct ip_address *address, usec_t now);
struct ip_address rsvp_own_address(const struct rsvp_neighbor *neighbor);

/* Whether Hellos show that it is there, or it is being helped. */
bool rsvp_neighbor_is_alive(const struct rsvp_neighbor *neighbor);

/* After anything that may have made it idle, or no longer so. */
void rsvp_neighbor_review(struct rsvp_neighbor *neighbor, usec_t now);

/* Applies the settings to each, and makes those that are neighbours unheard. */
void rsvp_neighbors_configure(struct rsvp_router *router, usec_t now);

/* Ends all that it told us, and fails the LSPs that go to it. */
void rsvp_neighbor_lose(struct rsvp_neighbor *neighbor, usec_t now);
void rsvp_neighbor_drop_stale(struct rsvp_neighbor *neighbor, usec_t now);

/* The paths that go on to it, in a list for the caller to free. */
struct sorted rsvp_neighbor_onward_paths(const struct rsvp_neighbor *neighbor);

/* It must hold no state, and be sent none. */
void rsvp_neighbor_free(struct rsvp_neighbor *neighbor);

/* hello.c */

void rsvp_hello_configure(struct rsvp_neighbor *neighbor, usec_t now);
void rsvp_hello_receive(const struct rsvp_arrival *arrival);

/* Sends a request now, if it gets any. */
void rsvp_hello_poll(struct rsvp_neighbor *neighbor, usec_t now);

/* `why` is for the log, and may be NULL. */
void rsvp_hello_set_status(struct rsvp_neighbor *neighbor, enum rsvp_neighbor_status status,
                           const char *why, usec_t now);

/* The adjacency has failed, whatever help it may have been due. */
void rsvp_hello_fail(struct rsvp_neighbor *neighbor, const char *why, usec_t now);

/* restart.c: graceful restart, our own and a neighbour's */

/* After the settings have changed. */
void rsvp_recovery_review(struct rsvp_router *router, usec_t now);
void rsvp_help_review(struct rsvp_neighbor *neighbor, usec_t now);

/* For every message. */
void rsvp_recovery_receive(const struct rsvp_arrival *arrival);
void rsvp_put_restart_times(struct buffer *out, const struct rsvp_neighbor *neighbor);

/* When it has fallen silent, and when it has restarted. False if it gets no help. */
bool rsvp_help_restart(struct rsvp_neighbor *neighbor, const char *why, usec_t now);
bool rsvp_help_recover(struct rsvp_neighbor *neighbor, usec_t now);
bool rsvp_is_being_helped(const struct rsvp_neighbor *neighbor);

/* integrity.c: RFC 2747 */

/* Writes an INTEGRITY object whose digest is zero, and then the digest of the finished message. */
void rsvp_integrity_put(struct rsvp_router *router, struct buffer *out, const struct key *key);
void rsvp_integrity_sign(struct buffer *message, const struct key *key);

/* Each says why not, or gives NULL. An empty reason means: wait for the handshake. */
const char *rsvp_integrity_forgery(const struct rsvp_arrival *arrival);
const char *rsvp_integrity_replay(const struct rsvp_arrival *arrival);

/* For a message that is accepted unchecked, so that it is not accepted again. */
void rsvp_integrity_note(const struct rsvp_arrival *arrival);

/* Answers a challenge, or says why not. */
const char *rsvp_integrity_answer(const struct rsvp_arrival *arrival);
void rsvp_integrity_forget(struct rsvp_neighbor *neighbor);

/* When its last association ends; 0 if it has none. */
usec_t rsvp_integrity_end(const struct rsvp_neighbor *neighbor);

/* receive.c */

bool rsvp_is_unicast(const struct ip_address *address);

/* Counts the message as dropped: once, however many of its parts are. */
void rsvp_count_drop(const struct rsvp_arrival *arrival);

/* transmit.c: from objects to packets */

/* What it takes to send a message now, with no queue and no id. `key` is NULL for the usual. */
struct rsvp_letter {
    struct rsvp_envelope envelope;
    struct cursor objects;
    const struct key *key;
};

void rsvp_transmit_to(struct rsvp_interface *interface, const struct ip_address *next_hop,
                      const struct rsvp_letter *letter);
void rsvp_transmit(struct rsvp_neighbor *neighbor, struct rsvp_envelope envelope,
                   const struct buffer *objects);

/* Messages for one neighbour, which leave in Bundles if it takes them. A zeroed one is empty. */
struct rsvp_batch {
    struct buffer bytes;
    struct rsvp_envelope first;
    size_t count;
    uint32_t counts[RSVP_TYPES];
};

void rsvp_batch_add(struct rsvp_batch *batch, const struct rsvp_outgoing *outgoing);
void rsvp_batch_finish(struct rsvp_batch *batch, struct rsvp_neighbor *neighbor);

/* outgoing.c: queueing, retransmitting and refreshing. Each frees the buffer that it is given. */

/* Sends it, and keeps it refreshed, in place of the last. False if that was the same. */
bool rsvp_advertise(struct rsvp_outgoing *outgoing, struct rsvp_neighbor *neighbor,
                    struct rsvp_envelope envelope, struct buffer *objects, usec_t now);
void rsvp_withdraw(struct rsvp_outgoing *outgoing, usec_t now);
void rsvp_send(struct rsvp_neighbor *neighbor, struct rsvp_envelope envelope,
               struct buffer *objects, usec_t now);

/* Sends it anew with one more object, at that offset. */
void rsvp_outgoing_add_once(struct rsvp_outgoing *outgoing, size_t at, struct buffer *object,
                            bool stays, usec_t now);

/* Sends state anew: all of it, or what summaries do not refresh. */
void rsvp_outgoing_resend_all(struct rsvp_neighbor *neighbor, usec_t now);
void rsvp_outgoing_resend_unsummarized(struct rsvp_neighbor *neighbor, usec_t now);

/* Nothing that is queued for it leaves before then. */
void rsvp_outgoing_hold(struct rsvp_neighbor *neighbor, usec_t until);
void rsvp_outgoing_take_ack(struct rsvp_neighbor *neighbor, uint32_t id, bool is_nack, usec_t now);

/* Does away with the messages that are not state, after sending those that wait if `sends`. */
void rsvp_outgoing_empty(struct rsvp_neighbor *neighbor, bool sends, usec_t now);

/* incoming.c: soft state */

/* Whether a message is older than the one that the state came from. It is then counted. */
bool rsvp_incoming_is_newer(const struct rsvp_incoming *incoming, const struct rsvp_arrival *than);

/* Whether the limits allow state of that size; `incoming` is what it replaces, or NULL. */
bool rsvp_incoming_fits(const struct rsvp_incoming *incoming, const struct rsvp_arrival *arrival,
                        size_t size);
void rsvp_incoming_take(struct rsvp_incoming *incoming, const struct rsvp_arrival *arrival,
                        size_t size);

/* Keeps it alive on a message that could not be applied. */
void rsvp_incoming_prolong(struct rsvp_incoming *incoming, usec_t now);

/* False if no state has that id. */
bool rsvp_incoming_refresh(struct rsvp_neighbor *neighbor, struct rsvp_id id, usec_t now);
void rsvp_incoming_mark_stale(struct rsvp_incoming *incoming);
void rsvp_incoming_end(struct rsvp_incoming *incoming, usec_t now);

/* reduction.c: RFC 2961's acknowledgements and summary refreshes */

/* After the settings or what the neighbour claims have changed. */
void rsvp_reduction_review(struct rsvp_neighbor *neighbor, usec_t now);

/* Whether the settings allow it with the neighbour, which is NULL for a stranger. */
bool rsvp_reduction_is_allowed(const struct rsvp_interface *interface,
                               const struct rsvp_neighbor *neighbor);

/* Refreshes all state soon, since the neighbour may lack some. Anyone may be the cause of this. */
void rsvp_reduction_catch_up(struct rsvp_neighbor *neighbor, usec_t now);

/* For every message: its capable bit, its id, and the acknowledgements in it. */
void rsvp_reduction_receive(const struct rsvp_arrival *arrival);
void rsvp_reduction_receive_summary(const struct rsvp_arrival *arrival);
void rsvp_reduction_start_summaries(struct rsvp_neighbor *neighbor, usec_t now);

#endif
