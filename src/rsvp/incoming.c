/* State that a neighbour must keep refreshing (RFC 2205 section 3.7), found by its message's id. */
#include "rsvp/session.h"

/* One Resv may be the source of several states, so the address breaks ties. */
struct id_key {
    uint32_t number;
    const struct rsvp_incoming *incoming;
};

static int compare_id(const void *item, const void *key)
{
    const struct rsvp_incoming *incoming = item;
    const struct id_key *wanted = key;

    return incoming->id.number != wanted->number
               ? COMPARE(incoming->id.number, wanted->number)
               : COMPARE((uintptr_t)incoming, (uintptr_t)wanted->incoming);
}

static void forget_id(struct rsvp_incoming *incoming)
{
    if (incoming->has_id)
        ordered_remove(&incoming->neighbor->incoming_by_id, compare_id,
                       &(struct id_key){incoming->id.number, incoming}, incoming);
    incoming->has_id = false;
}

bool rsvp_incoming_is_newer(const struct rsvp_incoming *incoming, const struct rsvp_arrival *than)
{
    const struct rsvp_id *id = &than->message->id;
    bool is_newer = incoming->neighbor == than->neighbor && incoming->has_id &&
                    than->message->parts & PART_ID && incoming->id.epoch == id->epoch &&
                    (int32_t)(incoming->id.number - id->number) > 0;

    if (is_newer)
        rsvp_count_drop(than);
    return is_newer;
}

bool rsvp_incoming_fits(const struct rsvp_incoming *incoming, const struct rsvp_arrival *arrival,
                        size_t size)
{
    size_t freed = incoming && incoming->neighbor == arrival->neighbor ? incoming->size : 0;

    return arrival->neighbor->held_bytes - freed + size <= RSVP_NEIGHBOR_BYTE_LIMIT &&
           arrival->router->held_bytes - freed + size <= RSVP_BYTE_LIMIT;
}

static void on_expiry(struct timer *timer, usec_t now)
{
    struct rsvp_incoming *incoming = CONTAINER_OF(timer, struct rsvp_incoming, expiry);
    struct rsvp_neighbor *neighbor = incoming->neighbor;
    struct rsvp_router *router = rsvp_router_of(neighbor);

    if (rsvp_is_being_helped(neighbor) &&
        (neighbor->row.status == NEIGHBOR_RESTARTING || incoming->is_stale)) {
        rsvp_incoming_prolong(incoming, now);
        return;
    }
    incoming->lapse(incoming, now);
    rsvp_settle(router, now);
}

/* For (K + 0.5) * 1.5 * R. */
void rsvp_incoming_prolong(struct rsvp_incoming *incoming, usec_t now)
{
    usec_t misses = incoming->neighbor->interface->settings->refresh_misses;

    *incoming->expires_at = now + (2 * misses + 1) * 3 * incoming->period / 4;
    timer_start(rsvp_timers_of(incoming->neighbor), &incoming->expiry, *incoming->expires_at,
                on_expiry);
}

static void resize(struct rsvp_incoming *incoming, size_t size)
{
    incoming->neighbor->held_bytes += size - incoming->size;
    rsvp_router_of(incoming->neighbor)->held_bytes += size - incoming->size;
    incoming->size = size;
}

void rsvp_incoming_take(struct rsvp_incoming *incoming, const struct rsvp_arrival *arrival,
                        size_t size)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;

    if (incoming->neighbor != neighbor) {
        rsvp_incoming_end(incoming, arrival->now);
        incoming->neighbor = neighbor;
        LIST_INSERT_HEAD(&neighbor->incoming, incoming, link);
        neighbor->state_count++;
        rsvp_neighbor_review(neighbor, arrival->now);
    }

    /* One that has restarted sends no ids until it hears from us, so no epoch tells of it. */
    if (incoming->has_id && !(message->parts & PART_ID))
        rsvp_reduction_catch_up(neighbor, arrival->now);
    forget_id(incoming);
    incoming->id = message->id;
    incoming->has_id = message->parts & PART_ID;
    if (incoming->has_id)
        ordered_insert(&neighbor->incoming_by_id, compare_id,
                       &(struct id_key){incoming->id.number, incoming}, incoming);
    incoming->is_stale = incoming->is_partial = false;
    resize(incoming, size);
    incoming->period = message->refresh_period * USEC_PER_MSEC;
    rsvp_incoming_prolong(incoming, arrival->now);
}

bool rsvp_incoming_refresh(struct rsvp_neighbor *neighbor, struct rsvp_id id, usec_t now)
{
    const struct ordered *index = &neighbor->incoming_by_id;
    struct rsvp_incoming *incoming;
    bool is_known = false;
    bool is_whole = true;

    for (size_t at = ordered_lower_bound(index, compare_id, &(struct id_key){id.number, NULL});
         (incoming = ordered_at(index, at)) && incoming->id.number == id.number; at++) {
        if (incoming->id.epoch != id.epoch)
            continue;
        rsvp_incoming_prolong(incoming, now);
        is_known = true;
        is_whole &= !incoming->is_partial;
    }
    return is_known && is_whole;
}

void rsvp_incoming_mark_stale(struct rsvp_incoming *incoming)
{
    forget_id(incoming);
    incoming->is_stale = true;
}

void rsvp_incoming_end(struct rsvp_incoming *incoming, usec_t now)
{
    struct rsvp_neighbor *neighbor = incoming->neighbor;

    if (!neighbor)
        return;
    forget_id(incoming);
    resize(incoming, 0);
    timer_stop(rsvp_timers_of(neighbor), &incoming->expiry);
    LIST_REMOVE(incoming, link);
    neighbor->state_count--;
    incoming->neighbor = NULL;
    *incoming->expires_at = 0;
    rsvp_neighbor_review(neighbor, now);
}
