/* From a packet to messages that have passed every check, and on to whoever handles them. */
#include "base/log.h"
#include "rsvp/session.h"

#define FIRST_MULTICAST 224
#define LOOPBACK 127
#define COMPLAINT_INTERVAL (10 * USEC_PER_SEC)

static const struct {
    void (*receive)(const struct rsvp_arrival *arrival);
    bool may_pass_by; /* it is addressed beyond us, and Router Alert brings it here */
    bool answers_faults;
} handlers[RSVP_TYPES] = {
    [RSVP_PATH] = {rsvp_path_receive, true, true},
    [RSVP_RESV] = {rsvp_resv_receive, false, true},
    [RSVP_PATH_ERR] = {rsvp_receive_path_error, false, false},
    [RSVP_RESV_ERR] = {rsvp_receive_resv_error, false, false},
    [RSVP_PATH_TEAR] = {rsvp_path_receive_tear, true, false},
    [RSVP_RESV_TEAR] = {rsvp_resv_receive_tear, false, false},
    [RSVP_RESV_CONF] = {rsvp_receive_confirmation, true, false},
    [RSVP_SREFRESH] = {rsvp_reduction_receive_summary, true, false},
};

bool rsvp_is_unicast(const struct ip_address *address)
{
    return address->family == IP_V4 && address->octets[0] && address->octets[0] != LOOPBACK &&
           address->octets[0] < FIRST_MULTICAST;
}

static const struct ip_address *author_of(const struct rsvp_arrival *arrival)
{
    return arrival->message->parts & PART_HOP ? &arrival->message->hop : &arrival->packet->source;
}

/* The counters have the rest. */
static void complain(const struct rsvp_arrival *arrival, const char *why)
{
    const char *name = rsvp_type_name(arrival->message->type);

    if (arrival->now < arrival->interface->next_complaint)
        return;
    arrival->interface->next_complaint = arrival->now + COMPLAINT_INTERVAL;
    log_warning("RSVP %s from %s on %s is refused: %s", name ? name : "message",
                ip_address_text(author_of(arrival)).text, arrival->interface->row.name, why);
}

static bool refuse(const struct rsvp_arrival *arrival, enum rsvp_count count, const char *why)
{
    rsvp_count(arrival->interface, RSVP_IN_ERRORS, 1);
    if (count != RSVP_IN_ERRORS)
        rsvp_count(arrival->interface, count, 1);
    complain(arrival, why);
    return false;
}

void rsvp_count_drop(const struct rsvp_arrival *arrival)
{
    rsvp_count(arrival->interface, RSVP_IN_DROPPED, !arrival->router->has_counted_drop);
    arrival->router->has_counted_drop = true;
}

static bool drop(const struct rsvp_arrival *arrival, const char *why)
{
    rsvp_count(arrival->interface, RSVP_IN_DROPPED, 1);
    if (why)
        complain(arrival, why);
    return false;
}

static bool is_sound(const struct rsvp_arrival *arrival, enum rsvp_verdict verdict)
{
    return verdict == RSVP_WRONG_LENGTH     ? refuse(arrival, RSVP_BAD_LENGTH, "a length is wrong")
           : verdict == RSVP_WRONG_CHECKSUM ? refuse(arrival, RSVP_BAD_CHECKSUM, "bad checksum")
           : verdict == RSVP_MALFORMED      ? refuse(arrival, RSVP_IN_ERRORS, "it is malformed")
                                            : true;
}

static void count_received(const struct rsvp_arrival *arrival)
{
    arrival->interface->row.statistics.received[arrival->message->type]++;
    arrival->router->state->statistics.received[arrival->message->type]++;
}

/* A message in our own name may be one of ours, signed and sent back. */
static bool is_for_us(const struct rsvp_arrival *arrival)
{
    const struct ip_address *author = author_of(arrival);

    if (!rsvp_is_unicast(author) || rsvp_is_local(arrival->router, author, 32))
        return drop(arrival, "no neighbour can have that address");
    return handlers[arrival->message->type].may_pass_by ||
           rsvp_is_local(arrival->router, &arrival->packet->destination, 32) ||
           drop(arrival, "it is addressed to another router");
}

static bool is_authentic(const struct rsvp_arrival *arrival)
{
    const char *why = rsvp_integrity_forgery(arrival);

    return !why || refuse(arrival, RSVP_BAD_AUTHENTICATION, why);
}

/* Or a sender on one link could take the place of the neighbour on another. */
static bool belongs_elsewhere(const struct rsvp_arrival *arrival)
{
    const struct sorted *interfaces = &arrival->router->state->interfaces;
    const struct rsvp_neighbor *known = rsvp_neighbor_find(arrival->router, author_of(arrival));

    if ((known && known->interface == arrival->interface) ||
        rsvp_interface_facing(arrival->interface, author_of(arrival)))
        return false;
    for (size_t i = 0; i < interfaces->count; i++)
        if (rsvp_interface_is_usable(interfaces->items[i]) &&
            rsvp_interface_facing(interfaces->items[i], author_of(arrival)))
            return true;
    return false;
}

/* Only what is authentic makes a neighbour, or anyone could fill the table. */
static bool admit(struct rsvp_arrival *arrival, bool is_checked)
{
    if (is_checked && !is_authentic(arrival))
        return false;
    if (belongs_elsewhere(arrival))
        return drop(arrival, "that address is on the subnet of another interface");
    arrival->neighbor = rsvp_neighbor_on(arrival->interface, author_of(arrival), arrival->now);
    if (!arrival->neighbor)
        return drop(arrival, "too many neighbours, or one of that address on another interface");

    const char *why = is_checked ? rsvp_integrity_replay(arrival) : NULL;
    if (why)
        return *why ? refuse(arrival, RSVP_BAD_AUTHENTICATION, why) : drop(arrival, NULL);
    if (!is_checked)
        rsvp_integrity_note(arrival);
    arrival->neighbor->has_spoken = true;
    arrival->neighbor->idle_since = arrival->now;
    rsvp_neighbor_review(arrival->neighbor, arrival->now);
    return true;
}

static bool is_understood(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;

    return !message->fault || message->type == RSVP_NOTIFY ||
           (handlers[message->type].answers_faults && message->parts & PART_HOP) ||
           refuse(arrival, RSVP_IN_ERRORS, "it has an object that is not understood");
}

/* A Hello goes first, since a restart that it tells of voids what we knew of the neighbour. */
static void dispatch(const struct rsvp_arrival *arrival)
{
    struct rsvp_router *router = arrival->router;
    uint8_t type = arrival->message->type;

    router->speaker = arrival->neighbor;
    router->has_counted_drop = false;
    if (type == RSVP_HELLO && !router->is_shut_down)
        rsvp_hello_receive(arrival);
    rsvp_recovery_receive(arrival);
    rsvp_reduction_receive(arrival);
    if (handlers[type].receive && !router->is_shut_down)
        handlers[type].receive(arrival);
    rsvp_settle(router, arrival->now);
    router->speaker = NULL;
}

static bool receive_challenge(const struct rsvp_arrival *arrival)
{
    const char *why = rsvp_integrity_answer(arrival);

    if (why)
        drop(arrival, why);
    return true;
}

/* False if it does not count as received. */
static bool handle(struct rsvp_arrival *arrival, bool is_checked)
{
    uint8_t type = arrival->message->type;

    if (type == RSVP_BUNDLE)
        return refuse(arrival, RSVP_IN_ERRORS, "it is inside another");
    if (!is_for_us(arrival))
        return false;
    if (type == RSVP_CHALLENGE)
        return is_understood(arrival) && receive_challenge(arrival);
    if (type == RSVP_HELLO && !arrival->interface->settings->sends_hellos)
        return !is_checked || is_authentic(arrival);
    if (!admit(arrival, is_checked) || !is_understood(arrival))
        return false;
    dispatch(arrival);
    return true;
}

static bool receive_message(struct rsvp_arrival *arrival, bool is_checked)
{
    if (!rsvp_type_name(arrival->message->type)) {
        rsvp_count(arrival->interface, RSVP_UNKNOWN_RECEIVED, 1);
        return false;
    }
    if (!handle(arrival, is_checked))
        return false;
    count_received(arrival);
    return true;
}

/* Either the Bundle is signed, or each message in it; and then it counts only if one of them does.
 */
static void receive_bundle(struct rsvp_arrival *bundle, bool is_checked)
{
    struct cursor rest = bundle->message->objects;
    bool vouches = is_checked && bundle->message->parts & PART_INTEGRITY;
    bool counts = vouches || !is_checked;
    struct rsvp_message message;

    if (!is_for_us(bundle) || (vouches && !admit(bundle, true)))
        return;
    while (rest.left) {
        struct rsvp_arrival arrival = *bundle;
        arrival.message = &message;

        enum rsvp_verdict verdict = rsvp_decode(&rest, &message);
        if (is_sound(&arrival, verdict))
            counts |= receive_message(&arrival, is_checked && !vouches);
        else if (verdict == RSVP_WRONG_LENGTH)
            break;
    }
    if (counts)
        count_received(bundle);
}

void rsvp_receive(struct rsvp_router *router, const struct rsvp_packet *packet, usec_t now)
{
    struct rsvp_interface *interface = rsvp_interface_by_index(router, packet->interface);
    struct cursor bytes = cursor_over(packet->bytes, packet->length);
    struct rsvp_message message;
    struct rsvp_arrival arrival = {&message, packet, router, interface, .now = now};

    if (!interface || !interface->row.runs_rsvp || router->is_silent)
        return;
    rsvp_count(interface, RSVP_PACKETS_RECEIVED, 1);

    enum rsvp_verdict verdict = rsvp_decode(&bytes, &message);
    if (!is_sound(&arrival, bytes.left ? RSVP_WRONG_LENGTH : verdict))
        return;
    arrival.plain_hops = message.ttl > packet->ttl ? message.ttl - packet->ttl : 0;
    if (!rsvp_interface_is_usable(interface))
        drop(&arrival, NULL);
    else if (message.type == RSVP_BUNDLE)
        receive_bundle(&arrival, interface->settings->keys.count);
    else
        receive_message(&arrival, interface->settings->keys.count);
}

void rsvp_note_overflow(struct rsvp_router *router, uint32_t index, uint32_t count)
{
    struct rsvp_interface *interface = rsvp_interface_by_index(router, index);

    if (interface)
        rsvp_count(interface, RSVP_IN_DROPPED, count);
}
