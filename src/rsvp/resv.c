/* The Resv and ResvTear messages that come from downstream. */
#include "rsvp/session.h"

static bool is_usable_label(const struct rsvp_flow *flow)
{
    return flow->has_label && flow->label <= LABEL_LAST &&
           (flow->label >= LABEL_FIRST_UNRESERVED || flow->label == LABEL_IMPLICIT_NULL ||
            flow->label == LABEL_EXPLICIT_NULL || flow->label == LABEL_EXPLICIT_NULL_IPV6);
}

static rsvp_fault fault_of(const struct rsvp_session *session, const struct rsvp_path *path,
                           const struct rsvp_flow *flow)
{
    uint8_t service = flow->flowspec.service;

    if (service && service != SERVICE_CONTROLLED_LOAD && service != SERVICE_GUARANTEED &&
        service != SERVICE_NULL)
        return FAULT_UNSUPPORTED_SERVICE;
    if (!service || !flow->has_flowspec)
        return FAULT_BAD_FLOWSPEC;
    if (!path || !session->row.id.is_te)
        return 0;
    if (!is_usable_label(flow))
        return FAULT_UNACCEPTABLE_LABEL;

    /* Asked before booking, so that nothing is preempted for an LSP that cannot come up. */
    return rsvp_can_label(path) ? 0 : FAULT_NO_LABEL;
}

static void take_details(const struct rsvp_arrival *arrival, struct rsvp_reservation *reservation,
                         const struct rsvp_flow *flow, const struct buffer *objects)
{
    const struct rsvp_message *message = arrival->message;
    uint32_t label = message->session.is_te ? flow->label : LABEL_NONE;
    bool is_news = reservation->label != label || reservation->from.neighbor != arrival->neighbor ||
                   message->parts & PART_CONFIRM;

    if (rsvp_bytes_set(&reservation->objects, objects) || is_news)
        rsvp_reservation_touch(reservation, arrival->now);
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
    struct rsvp_reservation *old = rsvp_reservation_at(session, path);
    rsvp_fault fault = fault_of(session, path, flow);

    if (fault)
        return fault;
    if (!rsvp_incoming_fits(old ? &old->from : NULL, arrival, objects->length)) {
        rsvp_count_drop(arrival);
        return FAULT_NO_ROOM;
    }

    struct rsvp_reservation *reservation = old ? old : rsvp_reservation_new(session, path);
    if (!rsvp_reservation_book(reservation, arrival->interface, arrival->message->style,
                               &flow->flowspec, arrival->now)) {
        if (!old)
            rsvp_reservation_discard(reservation, arrival->now);
        return FAULT_NO_BANDWIDTH;
    }
    take_details(arrival, reservation, flow, objects);
    return 0;
}

static void keep(const struct rsvp_arrival *arrival, struct rsvp_reservation *reservation,
                 uint32_t label)
{
    if (reservation->label != label)
        rsvp_reservation_touch(reservation, arrival->now);
    reservation->label = label;
    rsvp_incoming_prolong(&reservation->from, arrival->now);
}

/*
 * An old reservation stays, but an LSP's only with the label that the next hop now gives. The
 * ingress of an LSP that is left without one would wait for it, so it is told too.
 */
static void refuse_flow(const struct rsvp_arrival *arrival, struct rsvp_reservation *old,
                        struct rsvp_path *path, const struct rsvp_flow *flow, rsvp_fault fault)
{
    bool is_lsp = path && arrival->message->session.is_te;
    bool stays = old && (!is_lsp || is_usable_label(flow));

    if (fault != FAULT_NO_LABEL)
        rsvp_refuse_resv(arrival, flow, fault,
                         stays && fault == FAULT_NO_BANDWIDTH ? RSVP_IN_PLACE : 0);
    if (stays) {
        keep(arrival, old, is_lsp ? flow->label : LABEL_NONE);
        return;
    }
    rsvp_reservation_free(old, arrival->now);
    if (is_lsp)
        rsvp_path_fail(path, fault,
                       fault == FAULT_NO_LABEL ? (struct ip_address){0}
                                               : rsvp_own_address(arrival->neighbor),
                       arrival->now);
}

static bool take_flow(const struct rsvp_arrival *arrival, struct rsvp_session *session,
                      struct rsvp_path *path, const struct rsvp_flow *flow)
{
    struct rsvp_reservation *old = rsvp_reservation_at(session, path);
    struct cursor record = flow->recorded_route;
    struct buffer objects = {0};

    cursor_take(&record, RSVP_OBJECT_HEADER_SIZE);
    if (old && rsvp_incoming_is_newer(&old->from, arrival))
        return false;
    if (rsvp_has_loop(arrival->router, record)) {
        rsvp_count_drop(arrival);
        return false;
    }
    rsvp_put_bytes(&objects, flow->recorded_route);
    if (!path)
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
        rsvp_count_drop(arrival);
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
        rsvp_reservations_mark_partial(session, arrival->neighbor, arrival->message->id.number);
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
    else if (!rsvp_has_path_to(session, arrival->neighbor))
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
