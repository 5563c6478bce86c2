/*
 * Bandwidth on outgoing interfaces (RFC 3209 section 4.7.3). Shared reservations of a session hold
 * only the largest of their rates, so any change takes the session's whole demand off and on again.
 */
#include <math.h>

#include "rsvp/session.h"

/* No sum of such rates overflows. */
#define RATE_LIMIT 0x1p44F

struct demand {
    uint64_t shared[TE_PRIORITIES];
    uint64_t distinct[TE_PRIORITIES];
};

uint64_t rsvp_whole_rate(float rate)
{
    return (uint64_t)ceilf(fminf(rate, RATE_LIMIT));
}

/* Rates are floats on the wire, so an LSP of just the limit may have been rounded up. */
static bool exceeds(uint64_t amount, const struct rsvp_interface *interface)
{
    uint64_t limit = interface->row.reservable;

    return amount > limit && amount - limit > limit >> 23;
}

static void add_booking(struct demand *demand, const struct rsvp_booking *booking)
{
    for (size_t priority = booking->priority; priority < TE_PRIORITIES; priority++) {
        if (booking->is_shared)
            demand->shared[priority] = GREATER(demand->shared[priority], booking->rate);
        else
            demand->distinct[priority] += booking->rate;
    }
}

static struct demand demand_of(const struct rsvp_session *session,
                               const struct rsvp_interface *interface,
                               const struct rsvp_reservation *but_for)
{
    struct demand demand = {0};

    for (size_t i = 0; session && i <= session->row.paths.count; i++) {
        const struct rsvp_reservation *reservation =
            i ? rsvp_reservation_of(rsvp_path_at(session, i - 1)) : rsvp_wildcard_of(session);
        if (reservation && reservation != but_for && reservation->booking.interface == interface)
            add_booking(&demand, &reservation->booking);
    }
    return demand;
}

static uint64_t total(const struct demand *demand, size_t priority)
{
    return demand->shared[priority] + demand->distinct[priority];
}

/* `replaced` may be NULL. What asks for no more than it has is never refused. */
static bool fits(const struct rsvp_session *session, const struct rsvp_reservation *replaced,
                 const struct rsvp_booking *booking, uint8_t setup_priority)
{
    struct demand before = demand_of(session, booking->interface, NULL);
    struct demand after = demand_of(session, booking->interface, replaced);

    add_booking(&after, booking);
    return total(&after, setup_priority) <= total(&before, setup_priority) ||
           !exceeds(booking->interface->row.reserved[setup_priority] -
                        total(&before, setup_priority) + total(&after, setup_priority),
                    booking->interface);
}

bool rsvp_admission_has_room(const struct rsvp_interface *interface,
                             const struct rsvp_session *session, const struct rsvp_path *path,
                             const struct rsvp_message *message)
{
    const struct rsvp_attributes *attributes = &message->attributes;
    struct rsvp_booking booking = {(struct rsvp_interface *)interface,
                                   rsvp_whole_rate(message->tspec.rate), attributes->setup_priority,
                                   attributes->flags & RSVP_SE_STYLE};

    return fits(session, path ? rsvp_reservation_of(path) : NULL, &booking,
                attributes->setup_priority);
}

static void account(const struct rsvp_reservation *reservation, struct rsvp_interface *interface,
                    bool adds)
{
    struct demand before = demand_of(reservation->session, interface, reservation);
    struct demand after = demand_of(reservation->session, interface, NULL);

    for (size_t priority = 0; priority < TE_PRIORITIES; priority++) {
        uint64_t share = total(&after, priority) - total(&before, priority);
        interface->row.reserved[priority] += adds ? share : -share;
    }
}

void rsvp_admission_release(struct rsvp_reservation *reservation)
{
    if (!reservation->booking.interface)
        return;
    account(reservation, reservation->booking.interface, false);
    if (reservation->booking.rate)
        LIST_REMOVE(reservation, holder_link);
    reservation->booking = (struct rsvp_booking){0};
}

static bool is_overbooked(const struct rsvp_interface *interface)
{
    return exceeds(interface->row.reserved[TE_PRIORITIES - 1], interface);
}

/* It shares all its bandwidth with a stronger one, so that to preempt it would free nothing. */
static bool is_covered(const struct rsvp_reservation *reservation)
{
    const struct rsvp_booking *booking = &reservation->booking;

    return booking->is_shared && booking->priority &&
           demand_of(reservation->session, booking->interface, NULL)
                   .shared[booking->priority - 1] >= booking->rate;
}

/* One that was spared for being covered, and is so no longer. */
static struct rsvp_reservation *uncovered_in(const struct rsvp_session *session,
                                             const struct rsvp_interface *interface,
                                             size_t weaker_than)
{
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_reservation *other = rsvp_reservation_of(rsvp_path_at(session, i));
        if (other && other->booking.interface == interface && other->booking.rate &&
            other->booking.priority > weaker_than && !is_covered(other))
            return other;
    }
    return NULL;
}

static void preempt_at(struct rsvp_interface *interface, size_t priority, usec_t now)
{
    struct rsvp_reservation *next = LIST_FIRST(&interface->holders[priority]);

    while (next && is_overbooked(interface)) {
        const struct rsvp_session *session = next->session;
        struct rsvp_reservation *victim = is_covered(next) ? NULL : next;
        next = LIST_NEXT(next, holder_link);
        for (; victim && is_overbooked(interface);
             victim = uncovered_in(session, interface, priority))
            rsvp_reservation_preempt(victim, now);
    }
}

static void preempt_from(struct rsvp_interface *interface, size_t strongest, usec_t now)
{
    for (size_t priority = TE_PRIORITIES; priority-- > strongest;)
        preempt_at(interface, priority, now);
}

static bool is_same(const struct rsvp_booking *a, const struct rsvp_booking *b)
{
    return a->interface == b->interface && a->rate == b->rate && a->priority == b->priority &&
           a->is_shared == b->is_shared;
}

bool rsvp_admission_book(struct rsvp_reservation *reservation, struct rsvp_booking booking,
                         uint8_t setup_priority, usec_t now)
{
    /* Two LSPs that held less strongly than they set up would preempt each other for ever. */
    booking.priority = LESSER(booking.priority, setup_priority);
    if (is_same(&reservation->booking, &booking))
        return true;
    if (!fits(reservation->session, reservation, &booking, setup_priority))
        return false;
    rsvp_admission_release(reservation);
    reservation->booking = booking;
    account(reservation, booking.interface, true);
    if (booking.rate)
        LIST_INSERT_HEAD(&booking.interface->holders[booking.priority], reservation, holder_link);
    preempt_from(booking.interface, (size_t)setup_priority + 1, now);
    return true;
}

void rsvp_admission_enforce(struct rsvp_interface *interface, usec_t now)
{
    preempt_from(interface, 0, now);
}
