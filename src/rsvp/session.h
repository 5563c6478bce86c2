/*
 * The router's upper layer, which keeps sessions. It never sends a Resv in answer to anything: each
 * change touches the session, and settling a session works out what should be going upstream.
 */
#ifndef RSVP_SESSION_H
#define RSVP_SESSION_H

#include "rsvp/internal.h"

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
    struct rsvp_bytes objects; /* as they came, less those that are not state */
    uint32_t handle;
    uint32_t path_mtu; /* 0 if it is not told */
    uint8_t ttl;       /* for the next hop */
    bool crossed_plain_router;
    uint8_t setup_priority;
    uint8_t hold_priority;
    uint8_t flags;
    uint16_t payload;
    bool wants_null_service;
    bool records_route;

    bool is_egress;
    struct rsvp_outgoing onward; /* without a neighbour at the egress, and while there is no way */

    uint32_t in_label;
    struct rsvp_outgoing answer; /* a shared style's is in the first path from that neighbour */
    enum rsvp_style answered_as; /* 0 unless a Resv is going upstream for it */
    struct rsvp_reservation *answers_with; /* good only within rsvp_answer_session */

    uint8_t relays; /* errors and confirmations that were passed on */
    usec_t relays_reset_at;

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

/* `path` is NULL for the wildcard. */
static inline struct rsvp_reservation *rsvp_reservation_at(const struct rsvp_session *session,
                                                           const struct rsvp_path *path)
{
    return path ? rsvp_reservation_of(path) : rsvp_wildcard_of(session);
}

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

void rsvp_put_own_hop(struct buffer *out, const struct rsvp_neighbor *neighbor);
void rsvp_onward_send(struct rsvp_path *path, const struct rsvp_way *way, usec_t now);

/* `tear` is the objects of a PathTear that is being passed on; it may be empty. */
void rsvp_onward_tear(struct rsvp_path *path, struct cursor tear, usec_t now);

/* Adds the label that the next hop gave before it restarted, until it answers. */
void rsvp_onward_remind(struct rsvp_path *path, usec_t now);

/* resv.c */

void rsvp_resv_receive(const struct rsvp_arrival *arrival);
void rsvp_resv_receive_tear(const struct rsvp_arrival *arrival);

/* reservation.c */

/* `path` is NULL for a wildcard. */
struct rsvp_reservation *rsvp_reservation_new(struct rsvp_session *session, struct rsvp_path *path);

/* It takes NULL. */
void rsvp_reservation_free(struct rsvp_reservation *reservation, usec_t now);

/* For one that never came into force. */
void rsvp_reservation_discard(struct rsvp_reservation *reservation, usec_t now);
void rsvp_reservation_touch(const struct rsvp_reservation *reservation, usec_t now);
void rsvp_reservations_mark_partial(const struct rsvp_session *session,
                                    const struct rsvp_neighbor *neighbor, uint32_t id);

/* The sender's own, or a wildcard that covers it. */
struct rsvp_reservation *rsvp_reservation_for(const struct rsvp_path *path);
struct rsvp_flowspec rsvp_reservation_flowspec(const struct rsvp_reservation *reservation);
void rsvp_reservation_set(struct rsvp_reservation *reservation, enum rsvp_style style,
                          const struct rsvp_flowspec *flowspec, usec_t now);

/* Both may preempt, and so remove, other paths. The second is for after a Path has changed. */
bool rsvp_reservation_book(struct rsvp_reservation *reservation, struct rsvp_interface *interface,
                           enum rsvp_style style, const struct rsvp_flowspec *flowspec, usec_t now);
void rsvp_reservation_follow(struct rsvp_path *path, usec_t now);
void rsvp_reservation_preempt(struct rsvp_reservation *reservation, usec_t now);
void rsvp_drop_needless_wildcard(struct rsvp_session *session, usec_t now);

/* Whether the neighbour is one that a Resv or a PathErr for the sender may come from. */
bool rsvp_is_downstream(const struct rsvp_path *path, const struct rsvp_neighbor *neighbor);
bool rsvp_has_path_to(const struct rsvp_session *session, const struct rsvp_neighbor *neighbor);

/* answer.c: the Resv and ResvTear messages that go upstream */

void rsvp_answer_session(struct rsvp_session *session, usec_t now);
void rsvp_answer_tear(struct rsvp_path *path, usec_t now);

/* path_labels.c */

/* Gives each LSP that needs one an incoming label. It may remove paths. */
void rsvp_assign_labels(struct rsvp_session *session, usec_t now);
bool rsvp_can_label(const struct rsvp_path *path);
void rsvp_recover_label(const struct rsvp_arrival *arrival, struct rsvp_path *path);

/* egress.c */

void rsvp_egress_reserve(struct rsvp_session *session, usec_t now);

/* errors.c: PathErr, ResvErr and ResvConf */

void rsvp_send_path_error(struct rsvp_neighbor *neighbor, struct cursor path_objects,
                          const struct rsvp_error *error, struct cursor explicit_route, usec_t now);

/* Tells upstream and the client. False if that removed it. `node` may be of unknown family. */
bool rsvp_path_fail(struct rsvp_path *path, rsvp_fault fault, struct ip_address node, usec_t now);

/* For one flow, or with NULL for the whole message. */
void rsvp_refuse_resv(const struct rsvp_arrival *arrival, const struct rsvp_flow *flow,
                      rsvp_fault fault, uint8_t flags);
void rsvp_send_resv_error(const struct rsvp_reservation *reservation, rsvp_fault fault, usec_t now);
void rsvp_send_confirmation(const struct rsvp_reservation *reservation, usec_t now);
struct rsvp_envelope rsvp_confirmation_to(struct ip_address receiver);

/* relay.c */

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

/* client.c: the client's side */

/* For one of its own LSPs, whose recorded route has grown too large. */
void rsvp_client_stop_recording(struct rsvp_path *path, usec_t now);
void rsvp_client_report(struct rsvp_path *path, usec_t now);
void rsvp_client_report_error(struct rsvp_path *path, enum rsvp_type type,
                              const struct rsvp_error *error, usec_t now);

#endif
