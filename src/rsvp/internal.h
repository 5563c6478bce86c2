/*
 * The router's parts, for each other. There are two layers. The lower keeps neighbours, and state
 * alive between them: an `outgoing` message is refreshed until it is withdrawn, and `incoming`
 * state lapses unless it is. The upper keeps sessions. It never sends a Resv in answer to anything:
 * each change touches the session, and settling a session works out what should be going upstream.
 */
#ifndef RSVP_INTERNAL_H
#define RSVP_INTERNAL_H

#include <sys/queue.h>

#include "rsvp/encode.h"

/* Of messages kept as state: from one neighbour, and in all. */
#define RSVP_NEIGHBOR_BYTE_LIMIT ((size_t)32 << 20)
#define RSVP_BYTE_LIMIT ((size_t)128 << 20)

#define RSVP_ASSOCIATION_LIMIT 8
#define RSVP_ONCE_SIZE 8

struct rsvp_bytes {
    uint8_t *at;
    size_t length;
};

struct rsvp_labels {
    uint64_t *taken;   /* a bit for each label */
    uint64_t *allowed; /* by the settings */
    uint32_t next;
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
    struct timer recovery;

    uint64_t random;
    uint32_t epoch;
    uint32_t last_message_id;
    uint64_t sequence;
    struct rsvp_labels labels;

    size_t path_count;
    size_t held_bytes;
    size_t one_off_bytes;
    TAILQ_HEAD(, rsvp_session) unsettled;
    struct timer settling;
};

struct rsvp_interface {
    struct interface_row row;
    struct rsvp_router *router;
    const struct rsvp_interface_settings *settings;
    struct rsvp_link link;
    struct rsvp_link_address last_address;
    size_t neighbor_count;
    usec_t next_complaint;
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

struct rsvp_outgoing {
    struct rsvp_neighbor *neighbor; /* NULL while nothing is being sent */
    struct rsvp_envelope envelope;
    bool is_one_off;
    bool is_queued;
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
    usec_t lifetime;
    struct timer expiry;
    size_t size;
    bool has_id;
    bool is_stale;   /* from before the neighbour's restart */
    bool is_partial; /* other state of its message is missing, so a summary must not do */
    struct rsvp_id id;
    LIST_ENTRY(rsvp_incoming) link;
};

/* What has been received under one key. */
struct rsvp_association {
    uint64_t key_id;
    uint64_t highest;
    uint64_t seen;    /* bit N is for `highest` less N */
    usec_t last_used; /* 0 if there is none */
};

struct rsvp_neighbor {
    struct rsvp_neighbor_row row;
    struct rsvp_interface *interface;
    const struct rsvp_neighbor_settings *settings; /* may be NULL */
    bool is_sought; /* it is configured, or the far end of a link, and so is never forgotten */
    bool has_spoken;
    struct timer expiry;

    LIST_HEAD(, rsvp_incoming) incoming;
    struct ordered incoming_by_id;
    size_t path_count;
    size_t held_bytes;

    LIST_HEAD(, rsvp_outgoing) outgoing;
    struct ordered outgoing_by_id;
    TAILQ_HEAD(, rsvp_outgoing) queue;
    size_t one_off_bytes;
    size_t in_window;
    usec_t next_burst;
    struct timer flush;

    bool claims_reduction;
    struct buffer acks;
    struct timer ack_hold;
    struct timer summary;

    uint32_t own_instance;
    uint32_t its_instance;          /* 0 while it is not known */
    struct ip_address hello_source; /* the address of ours that its Hellos are sent to */
    usec_t last_request;
    struct timer hello;
    struct timer silence;
    usec_t silence_interval; /* the Hello interval that it was started by */
    struct timer help;

    struct rsvp_association associations[RSVP_ASSOCIATION_LIMIT];
    struct rsvp_challenge challenge;
    uint32_t challenges_sent; /* 0 if none is open */
    struct timer challenge_again;
    usec_t next_resend; /* the earliest, after answering a challenge of its */
};

struct rsvp_session {
    struct rsvp_session_row row;
    struct rsvp_router *router;
    bool is_unsettled;
    TAILQ_ENTRY(rsvp_session) link;
    struct cursor tear; /* the objects of the ResvTear that is being passed on */
};

struct rsvp_path {
    struct rsvp_path_row row;
    struct rsvp_session *session;
    struct rsvp_incoming from;
    struct rsvp_bytes objects; /* as they came, less those that are hop by hop */
    uint32_t handle;
    uint32_t path_mtu; /* 0 if it is not told */
    uint8_t ttl;       /* for the next hop */
    bool crossed_plain_router;
    uint8_t setup_priority;
    uint8_t hold_priority;
    uint8_t flags;
    bool records_route;

    bool is_egress;
    struct rsvp_outgoing onward; /* without a neighbour at the egress, and while there is no way */

    uint32_t in_label;
    struct rsvp_outgoing answer; /* a shared style's is in the first path from that neighbour */
    enum rsvp_style answered_as; /* 0 unless a Resv is going upstream for it */

    bool has_changed;
    bool is_reported;
    void *cookie;
};

struct rsvp_reservation {
    struct rsvp_reservation_row row;
    struct rsvp_session *session;
    struct rsvp_path *path; /* NULL for a wildcard */
    struct rsvp_incoming from;
    uint8_t service;
    float guaranteed_rate;
    uint32_t slack;
    uint32_t label;
    struct rsvp_bytes objects; /* its RECORD_ROUTE, SCOPE and what is passed on unread */
    struct ip_address confirm; /* a receiver that waits for a ResvConf */
    bool is_confirmed_upstream;

    struct rsvp_booking {
        struct rsvp_interface *interface; /* NULL for none */
        uint64_t rate;
        uint8_t priority;
        bool is_shared;
    } booking;
    LIST_ENTRY(rsvp_reservation) holder_link;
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

static inline struct rsvp_path *rsvp_path_at(const struct rsvp_session *session, size_t at)
{
    return session->row.paths.items[at];
}

static inline struct rsvp_reservation *rsvp_reservation_of(const struct rsvp_path *path)
{
    return (struct rsvp_reservation *)path->row.reservation;
}

static inline struct rsvp_reservation *rsvp_wildcard_of(const struct rsvp_session *session)
{
    return (struct rsvp_reservation *)session->row.wildcard;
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

/* hello.c: Hellos, and helping a neighbour through its restart */

void rsvp_hello_configure(struct rsvp_neighbor *neighbor, usec_t now);
void rsvp_hello_receive(const struct rsvp_arrival *arrival);

/* The adjacency has failed, whatever help it may have been due. */
void rsvp_hello_fail(struct rsvp_neighbor *neighbor, const char *why, usec_t now);
bool rsvp_is_being_helped(const struct rsvp_neighbor *neighbor);

/* integrity.c: RFC 2747 */

/* Writes an INTEGRITY object whose digest is zero, and then the digest of the finished message. */
void rsvp_integrity_put(struct rsvp_router *router, struct buffer *out, const struct key *key);
void rsvp_integrity_sign(struct buffer *message, const struct key *key);

/* Each says why not, or gives NULL. An empty reason means: wait for the handshake. */
const char *rsvp_integrity_forgery(const struct rsvp_arrival *arrival);
const char *rsvp_integrity_replay(const struct rsvp_arrival *arrival);

/* False if the challenge names no key of ours. */
bool rsvp_integrity_answer(const struct rsvp_arrival *arrival);
void rsvp_integrity_forget(struct rsvp_neighbor *neighbor);

/* When its last association ends; 0 if it has none. */
usec_t rsvp_integrity_end(const struct rsvp_neighbor *neighbor);

/* receive.c */

bool rsvp_is_unicast(const struct ip_address *address);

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
void rsvp_outgoing_resend_all(struct rsvp_neighbor *neighbor, usec_t now);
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

/* For every message: its capable bit, its id, and the acknowledgements in it. */
void rsvp_reduction_receive(const struct rsvp_arrival *arrival);
void rsvp_reduction_receive_summary(const struct rsvp_arrival *arrival);
void rsvp_reduction_start_summaries(struct rsvp_neighbor *neighbor, usec_t now);

/* session.c */

struct rsvp_session *rsvp_session_find(const struct rsvp_router *router,
                                       const struct rsvp_session_id *id);
struct rsvp_path *rsvp_path_find(const struct rsvp_session *session,
                                 const struct rsvp_sender *sender);

/* Makes the session too, if need be. */
struct rsvp_path *rsvp_path_new(struct rsvp_router *router, const struct rsvp_lsp_id *id);

/* Without a word to anyone. The session lasts until it is settled. */
void rsvp_path_free(struct rsvp_path *path, usec_t now);
void rsvp_session_free(struct rsvp_session *session, usec_t now);
void rsvp_session_touch(struct rsvp_session *session, usec_t now);
void rsvp_path_touch(struct rsvp_path *path, usec_t now);

/* Whatever touched a session calls this before it gives the lock up, but for the client's calls. */
void rsvp_settle(struct rsvp_router *router, usec_t now);

/* The function may remove the path that it is given, and no other. */
void rsvp_each_path(struct rsvp_router *router, void (*visit)(struct rsvp_path *, usec_t),
                    usec_t now);

/* path.c */

void rsvp_path_receive(const struct rsvp_arrival *arrival);
void rsvp_path_receive_tear(const struct rsvp_arrival *arrival);

/* After the network or the settings have changed. */
void rsvp_path_reroute(struct rsvp_path *path, usec_t now);

/* Tears it down downstream, and tells the client. */
void rsvp_path_remove(struct rsvp_path *path, usec_t now);

/* Likewise, and upstream too: this router will carry it no longer. */
void rsvp_path_abandon(struct rsvp_path *path, usec_t now);

/* way.c: where a Path goes next */

struct rsvp_way {
    bool is_egress;
    struct rsvp_neighbor *neighbor;
    struct cursor explicit_route; /* what is left of it; on failure, from the bad subobject on */
    bool names_next_hop;          /* which is to be put in front of that */
    struct ip_address blamed;     /* on failure: our end of the link, if it lay with one */
};

/* `path` is the sender's state so far, or NULL. */
rsvp_fault rsvp_find_way(struct rsvp_router *router, const struct rsvp_message *message,
                         const struct rsvp_path *path, bool is_ingress, struct rsvp_way *way,
                         usec_t now);

/* Whether a recorded route names this router. */
bool rsvp_has_loop(struct rsvp_router *router, struct cursor subobjects);

/* In path.c: takes what the Path that has just been stored says, and sends it on. */
void rsvp_path_adopt(struct rsvp_path *path, const struct rsvp_message *message,
                     const struct rsvp_way *way, usec_t now);

/* onward.c: the Path and PathTear messages that go downstream */

void rsvp_onward_send(struct rsvp_path *path, const struct rsvp_way *way, usec_t now);

/* `tear` is the objects of a PathTear that is being passed on; it may be empty. */
void rsvp_onward_tear(struct rsvp_path *path, struct cursor tear, usec_t now);

/* Adds the label that the next hop gave before it restarted, until it answers. */
void rsvp_onward_remind(struct rsvp_path *path, usec_t now);

/* reservation.c */

void rsvp_resv_receive(const struct rsvp_arrival *arrival);
void rsvp_resv_receive_tear(const struct rsvp_arrival *arrival);

/* `path` is NULL for a wildcard. */
struct rsvp_reservation *rsvp_reservation_new(struct rsvp_session *session, struct rsvp_path *path);

/* It takes NULL. */
void rsvp_reservation_free(struct rsvp_reservation *reservation, usec_t now);
struct rsvp_flowspec rsvp_reservation_flowspec(const struct rsvp_reservation *reservation);
void rsvp_reservation_set(struct rsvp_reservation *reservation, enum rsvp_style style,
                          const struct rsvp_flowspec *flowspec, usec_t now);
void rsvp_reservation_preempt(struct rsvp_reservation *reservation, usec_t now);
void rsvp_drop_needless_wildcard(struct rsvp_session *session, usec_t now);

/* Whether the neighbour is one that a Resv or a PathErr for the sender may come from. */
bool rsvp_is_downstream(const struct rsvp_path *path, const struct rsvp_neighbor *neighbor);

/* answer.c: the Resv and ResvTear messages that go upstream */

void rsvp_answer_session(struct rsvp_session *session, usec_t now);
void rsvp_answer_tear(struct rsvp_path *path, usec_t now);

/* Gives each LSP that needs one an incoming label. It may remove paths. */
void rsvp_assign_labels(struct rsvp_session *session, usec_t now);

/* egress.c */

void rsvp_egress_reserve(struct rsvp_session *session, usec_t now);

/* errors.c: PathErr, ResvErr and ResvConf */

void rsvp_send_path_error(struct rsvp_neighbor *neighbor, struct cursor path_objects,
                          const struct rsvp_error *error, struct cursor explicit_route, usec_t now);

/* Tells upstream and the client. It may remove the path. `node` may be of unknown family. */
void rsvp_path_fail(struct rsvp_path *path, rsvp_fault fault, struct ip_address node, usec_t now);

/* For one flow, or with NULL for the whole message. */
void rsvp_refuse_resv(const struct rsvp_arrival *arrival, const struct rsvp_flow *flow,
                      rsvp_fault fault, uint8_t flags);
void rsvp_send_resv_error(const struct rsvp_reservation *reservation, rsvp_fault fault, usec_t now);
void rsvp_send_confirmation(const struct rsvp_reservation *reservation, usec_t now);
void rsvp_receive_path_error(const struct rsvp_arrival *arrival);
void rsvp_receive_resv_error(const struct rsvp_arrival *arrival);
void rsvp_receive_confirmation(const struct rsvp_arrival *arrival);

/* admission.c */

uint64_t rsvp_whole_rate(float rate);

/* Whether a Path could have its bandwidth. `path` is its state so far, or NULL. */
bool rsvp_admission_has_room(const struct rsvp_interface *interface,
                             const struct rsvp_session *session, const struct rsvp_path *path,
                             const struct rsvp_message *message);

/* Preempts weaker ones if need be. On failure the old booking stands. */
bool rsvp_admission_book(struct rsvp_reservation *reservation, struct rsvp_booking booking,
                         uint8_t setup_priority, usec_t now);
void rsvp_admission_release(struct rsvp_reservation *reservation);

/* After the interface's limit may have fallen. */
void rsvp_admission_enforce(struct rsvp_interface *interface, usec_t now);

/* labels.c */

void rsvp_labels_configure(struct rsvp_router *router);

/* LABEL_NONE if none is free. */
uint32_t rsvp_label_take(struct rsvp_labels *labels);
bool rsvp_label_take_again(struct rsvp_labels *labels, uint32_t label);
bool rsvp_label_is_allowed(const struct rsvp_labels *labels, uint32_t label);

/* It takes any value, and LABEL_NONE. */
void rsvp_label_return(struct rsvp_labels *labels, uint32_t label);
void rsvp_labels_free(struct rsvp_labels *labels);

/* client.c: the client's side */

void rsvp_client_report(struct rsvp_path *path, usec_t now);
void rsvp_client_report_error(struct rsvp_path *path, enum rsvp_type type,
                              const struct rsvp_error *error, usec_t now);

#endif
