/* Reservation state: what a Resv may set up, and how it ends. */
#include <stdlib.h>

#include "rsvp/session.h"

#define WEAKEST (TE_PRIORITIES - 1)

static void lapse(struct rsvp_incoming *incoming, usec_t now)
{
    rsvp_reservation_free(CONTAINER_OF(incoming, struct rsvp_reservation, from), now);
}

static struct rsvp_reservation_row **place_of(struct rsvp_session *session, struct rsvp_path *path)
{
    return path ? &path->row.reservation : &session->row.wildcard;
}

static void touch(const struct rsvp_reservation *reservation, usec_t now)
{
    if (reservation->path)
        rsvp_path_touch(reservation->path, now);
    else
        rsvp_session_touch(reservation->session, now);
}

struct rsvp_reservation *rsvp_reservation_new(struct rsvp_session *session, struct rsvp_path *path)
{
    struct rsvp_reservation *reservation = xcalloc(1, sizeof *reservation);

    reservation->session = session;
    reservation->path = path;
    reservation->label = LABEL_NONE;
    reservation->from =
        (struct rsvp_incoming){.lapse = lapse, .expires_at = &reservation->row.expires_at};
    *place_of(session, path) = &reservation->row;
    return reservation;
}

/* One Resv may hold several reservations. With one gone, only the whole message can bring it back.
 */
static void mark_partial(const struct rsvp_session *session, const struct rsvp_neighbor *neighbor,
                         uint32_t id)
{
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_reservation *other = rsvp_reservation_of(rsvp_path_at(session, i));
        if (other && other->from.neighbor == neighbor && other->from.id.number == id)
            other->from.is_partial = true;
    }
}

static void discard(struct rsvp_reservation *reservation, usec_t now)
{
    mark_partial(reservation->session, reservation->from.neighbor, reservation->from.id.number);
    rsvp_admission_release(reservation);
    rsvp_incoming_end(&reservation->from, now);
    *place_of(reservation->session, reservation->path) = NULL;
    free(reservation->objects.at);
    free(reservation);
}

void rsvp_reservation_free(struct rsvp_reservation *reservation, usec_t now)
{
    if (!reservation)
        return;
    if (reservation->path)
        reservation->path->onward.once_at = 0;
    touch(reservation, now);
    discard(reservation, now);
}

struct rsvp_flowspec rsvp_reservation_flowspec(const struct rsvp_reservation *reservation)
{
    return (struct rsvp_flowspec){reservation->service, reservation->row.flowspec,
                                  reservation->guaranteed_rate, reservation->slack};
}

static bool is_same_flowspec(const struct rsvp_flowspec *a, const struct rsvp_flowspec *b)
{
    return a->service == b->service && a->guaranteed_rate == b->guaranteed_rate &&
           a->slack == b->slack && a->bucket.rate == b->bucket.rate &&
           a->bucket.size == b->bucket.size && a->bucket.peak == b->bucket.peak &&
           a->bucket.min_policed_unit == b->bucket.min_policed_unit &&
           a->bucket.max_packet_size == b->bucket.max_packet_size;
}

void rsvp_reservation_set(struct rsvp_reservation *reservation, enum rsvp_style style,
                          const struct rsvp_flowspec *flowspec, usec_t now)
{
    struct rsvp_flowspec old = rsvp_reservation_flowspec(reservation);

    if (reservation->row.style != style || !is_same_flowspec(&old, flowspec))
        touch(reservation, now);
    reservation->row.style = style;
    reservation->row.flowspec = flowspec->bucket;
    reservation->service = flowspec->service;
    reservation->guaranteed_rate = flowspec->guaranteed_rate;
    reservation->slack = flowspec->slack;
}

/* RFC 5711: the ingress must hear of it, which a ResvTear alone would not tell it. */
void rsvp_reservation_preempt(struct rsvp_reservation *reservation, usec_t now)
{
    struct rsvp_path *path = reservation->session->row.id.is_te ? reservation->path : NULL;
    struct ip_address node = rsvp_own_address(reservation->from.neighbor);

    rsvp_send_resv_error(reservation, FAULT_PREEMPTED, now);
    rsvp_reservation_free(reservation, now);
    if (path)
        rsvp_path_fail(path, FAULT_PREEMPTED, node, now);
}

/* Beyond a router without RSVP, the Resv comes from another than the Path was sent to. */
bool rsvp_is_downstream(const struct rsvp_path *path, const struct rsvp_neighbor *neighbor)
{
    const struct rsvp_neighbor *next = path->onward.neighbor;

    return next == neighbor || (next && next->interface == neighbor->interface &&
                                (!next->has_spoken || !path->session->row.id.is_te));
}

static struct rsvp_path *any_path_to(const struct rsvp_session *session,
                                     const struct rsvp_neighbor *neighbor)
{
    for (size_t i = 0; i < session->row.paths.count; i++)
        if (rsvp_is_downstream(rsvp_path_at(session, i), neighbor))
            return rsvp_path_at(session, i);
    return NULL;
}

/* A shared FLOWSPEC may cover a larger LSP on another route, so an LSP books only its own rate. */
static bool book(const struct rsvp_arrival *arrival, struct rsvp_reservation *reservation,
                 const struct rsvp_flowspec *flowspec)
{
    const struct rsvp_path *lsp = reservation->session->row.id.is_te ? reservation->path : NULL;
    float rate = GREATER(flowspec->bucket.rate, flowspec->guaranteed_rate);
    struct rsvp_booking booking = {
        arrival->interface,
        rsvp_whole_rate(lsp ? LESSER(rate, lsp->row.tspec.rate) : rate),
        lsp ? lsp->hold_priority : WEAKEST,
        arrival->message->style != RSVP_FIXED_FILTER,
    };

    return rsvp_admission_book(reservation, booking, lsp ? lsp->setup_priority : WEAKEST,
                               arrival->now);
}

static bool is_usable_label(const struct rsvp_flow *flow)
{
    return flow->has_label && flow->label <= LABEL_LAST &&
           (flow->label >= LABEL_FIRST_UNRESERVED || flow->label == LABEL_IMPLICIT_NULL ||
            flow->label == LABEL_EXPLICIT_NULL || flow->label == LABEL_EXPLICIT_NULL_IPV6);
}

static void take_details(const struct rsvp_arrival *arrival, struct rsvp_reservation *reservation,
                         const struct rsvp_flow *flow, const struct buffer *objects)
{
    const struct rsvp_message *message = arrival->message;
    uint32_t label = message->session.is_te ? flow->label : LABEL_NONE;
    bool is_news = reservation->label != label || reservation->from.neighbor != arrival->neighbor ||
                   message->parts & PART_CONFIRM;

    if (rsvp_bytes_set(&reservation->objects, objects) || is_news)
        touch(reservation, arrival->now);
    reservation->label = label;
    reservation->confirm = message->confirm;
    rsvp_reservation_set(reservation, message->style, &flow->flowspec, arrival->now);
    rsvp_incoming_take(&reservation->from, arrival, objects->length);
    if (reservation->path)
        reservation->path->onward.once_at = 0;
}

static rsvp_fault reserve(const struct rsvp_arrival *arrival, struct rsvp_session *session,
                          struct rsvp_path *path, const struct rsvp_flow *flow,
                          const struct buffer *objects)
{
    struct rsvp_reservation *old = (struct rsvp_reservation *)*place_of(session, path);

    if (!flow->has_flowspec)
        return FAULT_BAD_FLOWSPEC;
    if (session->row.id.is_te && !is_usable_label(flow))
        return FAULT_UNACCEPTABLE_LABEL;
    if (!rsvp_incoming_fits(old ? &old->from : NULL, arrival, objects->length))
        return FAULT_NO_ROOM;

    struct rsvp_reservation *reservation = old ? old : rsvp_reservation_new(session, path);
    if (!book(arrival, reservation, &flow->flowspec)) {
        if (!old)
            discard(reservation, arrival->now);
        return FAULT_NO_BANDWIDTH;
    }
    take_details(arrival, reservation, flow, objects);
    return 0;
}

/* The ingress of an LSP that got no reservation would wait for one, so it is told too. */
static void refuse_flow(const struct rsvp_arrival *arrival, struct rsvp_reservation *old,
                        struct rsvp_path *path, const struct rsvp_flow *flow, rsvp_fault fault)
{
    rsvp_refuse_resv(arrival, flow, fault, old && fault == FAULT_NO_BANDWIDTH ? RSVP_IN_PLACE : 0);
    if (old)
        rsvp_incoming_prolong(&old->from, arrival->now);
    else if (path && arrival->message->session.is_te)
        rsvp_path_fail(path, fault, rsvp_own_address(arrival->neighbor), arrival->now);
}

static bool take_flow(const struct rsvp_arrival *arrival, struct rsvp_session *session,
                      struct rsvp_path *path, const struct rsvp_flow *flow)
{
    struct rsvp_reservation *old = (struct rsvp_reservation *)*place_of(session, path);
    struct cursor record = flow->recorded_route;
    struct buffer objects = {0};

    cursor_take(&record, RSVP_OBJECT_HEADER_SIZE);
    if (old && rsvp_incoming_is_newer(&old->from, arrival))
        return false;
    if (rsvp_has_loop(arrival->router, record)) {
        rsvp_count(arrival->interface, RSVP_IN_DROPPED, 1);
        return false;
    }
    rsvp_put_bytes(&objects, flow->recorded_route);
    rsvp_copy_object(&objects, arrival->message->objects, CLASS_SCOPE);
    rsvp_copy_opaque(&objects, arrival->message->objects);

    rsvp_fault fault = reserve(arrival, session, path, flow, &objects);
    buffer_free(&objects);
    if (fault)
        refuse_flow(arrival, old, path, flow, fault);
    return !fault;
}

/* An LSP's egress may change the style for all its senders; a plain session's receiver may not. */
static rsvp_fault style_fault(const struct rsvp_session *session, uint32_t style)
{
    const struct rsvp_reservation_row *existing = session->row.wildcard;
    bool is_te = session->row.id.is_te;

    if (style != RSVP_FIXED_FILTER && style != RSVP_SHARED_EXPLICIT &&
        (style != RSVP_WILDCARD_FILTER || is_te))
        return FAULT_UNKNOWN_STYLE;
    for (size_t i = 0; !existing && i < session->row.paths.count; i++)
        existing = rsvp_path_at(session, i)->row.reservation;
    return !is_te && existing && existing->style != style ? FAULT_CONFLICTING_STYLE(existing->style)
                                                          : 0;
}

/* While we recover, the Path may be yet to come. */
static void refuse_unknown(const struct rsvp_arrival *arrival, const struct rsvp_flow *flow,
                           rsvp_fault fault)
{
    if (arrival->router->state->recovering_until)
        rsvp_count(arrival->interface, RSVP_IN_DROPPED, 1);
    else
        rsvp_refuse_resv(arrival, flow, fault, 0);
}

/* Not for LSPs, since some routers send a shared Resv for each of them. */
static void drop_unlisted(const struct rsvp_arrival *arrival, const struct rsvp_session *session)
{
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_reservation *reservation = rsvp_reservation_of(rsvp_path_at(session, i));
        if (reservation && reservation->from.neighbor == arrival->neighbor &&
            !rsvp_lists_sender(arrival->message->objects, &reservation->path->row.sender) &&
            !rsvp_incoming_is_newer(&reservation->from, arrival))
            rsvp_reservation_free(reservation, arrival->now);
    }
}

/* A shared Resv often crosses the PathTear of one of its senders, which is no error. */
static void take_flows(const struct rsvp_arrival *arrival, struct rsvp_session *session)
{
    bool is_shared = arrival->message->style == RSVP_SHARED_EXPLICIT;
    struct cursor objects = arrival->message->objects;
    struct rsvp_flow flow = {0};
    size_t known = 0;
    size_t taken = 0;
    size_t count = 0;

    for (; count < RSVP_SENDER_LIMIT && rsvp_next_flow(&objects, &flow); count++) {
        struct rsvp_path *path = rsvp_path_find(session, &flow.sender);
        if (path && rsvp_is_downstream(path, arrival->neighbor)) {
            taken += take_flow(arrival, session, path, &flow);
            known++;
        } else if (!is_shared) {
            refuse_unknown(arrival, &flow, FAULT_NO_SENDER);
        }
    }
    if (taken < count)
        mark_partial(session, arrival->neighbor, arrival->message->id.number);
    if (is_shared ? !known : !count)
        refuse_unknown(arrival, NULL, FAULT_NO_SENDER);
    if (is_shared && !session->row.id.is_te)
        drop_unlisted(arrival, session);
}

static void take_wildcard(const struct rsvp_arrival *arrival, struct rsvp_session *session)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_flow flow = {0};

    if (rsvp_next_flow(&objects, &flow))
        rsvp_refuse_resv(arrival, NULL, FAULT_UNKNOWN_STYLE, 0);
    else if (!any_path_to(session, arrival->neighbor))
        refuse_unknown(arrival, NULL, FAULT_NO_SENDER);
    else
        take_flow(arrival, session, NULL, &flow);
}

void rsvp_resv_receive(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_session *session = rsvp_session_find(arrival->router, &message->session);
    rsvp_fault fault =
        message->fault || !session ? message->fault : style_fault(session, message->style);

    if (fault)
        rsvp_refuse_resv(arrival, NULL, fault, 0);
    else if (!session)
        refuse_unknown(arrival, NULL, FAULT_NO_PATH_STATE);
    else if (message->style == RSVP_WILDCARD_FILTER)
        take_wildcard(arrival, session);
    else
        take_flows(arrival, session);
}

static void tear(const struct rsvp_arrival *arrival, struct rsvp_reservation *reservation)
{
    if (!reservation || reservation->from.neighbor != arrival->neighbor ||
        reservation->row.style != arrival->message->style ||
        rsvp_incoming_is_newer(&reservation->from, arrival))
        return;
    reservation->session->tear = arrival->message->objects;
    rsvp_reservation_free(reservation, arrival->now);
}

void rsvp_resv_receive_tear(const struct rsvp_arrival *arrival)
{
    struct rsvp_session *session = rsvp_session_find(arrival->router, &arrival->message->session);
    struct cursor objects = arrival->message->objects;

    if (!session)
        return;
    tear(arrival, rsvp_wildcard_of(session));
    for (struct rsvp_flow flow = {0}; rsvp_next_flow(&objects, &flow);) {
        const struct rsvp_path *path = rsvp_path_find(session, &flow.sender);
        tear(arrival, path ? rsvp_reservation_of(path) : NULL);
    }
}

void rsvp_drop_needless_wildcard(struct rsvp_session *session, usec_t now)
{
    struct rsvp_reservation *wildcard = rsvp_wildcard_of(session);

    if (wildcard && wildcard->from.neighbor && !any_path_to(session, wildcard->from.neighbor))
        rsvp_reservation_free(wildcard, now);
}
