/* Reservation state: what it holds, and how it ends. */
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

void rsvp_reservation_touch(const struct rsvp_reservation *reservation, usec_t now)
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

/* With one of the reservations of a Resv gone, only the whole message can bring it back. */
void rsvp_reservations_mark_partial(const struct rsvp_session *session,
                                    const struct rsvp_neighbor *neighbor, uint32_t id)
{
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_reservation *other = rsvp_reservation_of(rsvp_path_at(session, i));
        if (other && other->from.neighbor == neighbor && other->from.id.number == id)
            other->from.is_partial = true;
    }
}

void rsvp_reservation_discard(struct rsvp_reservation *reservation, usec_t now)
{
    rsvp_reservations_mark_partial(reservation->session, reservation->from.neighbor,
                                   reservation->from.id.number);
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
    rsvp_reservation_touch(reservation, now);
    rsvp_reservation_discard(reservation, now);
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
        rsvp_reservation_touch(reservation, now);
    reservation->row.style = style;
    reservation->row.flowspec = flowspec->bucket;
    reservation->service = flowspec->service;
    reservation->guaranteed_rate = flowspec->guaranteed_rate;
    reservation->slack = flowspec->slack;
}

/* A shared FLOWSPEC may cover a larger LSP on another route, so an LSP books only its own rate. */
bool rsvp_reservation_book(struct rsvp_reservation *reservation, struct rsvp_interface *interface,
                           enum rsvp_style style, const struct rsvp_flowspec *flowspec, usec_t now)
{
    const struct rsvp_path *lsp = reservation->session->row.id.is_te ? reservation->path : NULL;
    float rate = GREATER(flowspec->bucket.rate, flowspec->guaranteed_rate);
    struct rsvp_booking booking = {
        interface,
        rsvp_whole_rate(lsp ? LESSER(rate, lsp->row.tspec.rate) : rate),
        lsp ? lsp->hold_priority : WEAKEST,
        style != RSVP_FIXED_FILTER,
    };

    return rsvp_admission_book(reservation, booking, lsp ? lsp->setup_priority : WEAKEST, now);
}

/* Without room, the next refresh is made a whole Resv, which is then refused or tried again. */
void rsvp_reservation_follow(struct rsvp_path *path, usec_t now)
{
    struct rsvp_reservation *reservation = rsvp_reservation_of(path);

    if (!reservation || !reservation->booking.interface)
        return;

    struct rsvp_flowspec flowspec = rsvp_reservation_flowspec(reservation);
    if (!rsvp_reservation_book(reservation, reservation->booking.interface, reservation->row.style,
                               &flowspec, now))
        rsvp_reservations_mark_partial(path->session, reservation->from.neighbor,
                                       reservation->from.id.number);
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

bool rsvp_has_path_to(const struct rsvp_session *session, const struct rsvp_neighbor *neighbor)
{
    for (size_t i = 0; i < session->row.paths.count; i++)
        if (rsvp_is_downstream(rsvp_path_at(session, i), neighbor))
            return true;
    return false;
}

struct rsvp_reservation *rsvp_reservation_for(const struct rsvp_path *path)
{
    struct rsvp_reservation *wildcard = rsvp_wildcard_of(path->session);

    if (!wildcard)
        return rsvp_reservation_of(path);
    if (!wildcard->from.neighbor)
        return path->is_egress ? wildcard : NULL;
    return rsvp_is_downstream(path, wildcard->from.neighbor) &&
                   rsvp_is_in_scope(rsvp_bytes_cursor(wildcard->objects), &path->row.sender.address)
               ? wildcard
               : NULL;
}

void rsvp_drop_needless_wildcard(struct rsvp_session *session, usec_t now)
{
    struct rsvp_reservation *wildcard = rsvp_wildcard_of(session);

    if (wildcard && wildcard->from.neighbor && !rsvp_has_path_to(session, wildcard->from.neighbor))
        rsvp_reservation_free(wildcard, now);
}
