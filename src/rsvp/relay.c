/* PathErr, ResvErr and ResvConf on their way: they change no state, but for RFC 3473's removal. */
#include "base/log.h"
#include "rsvp/session.h"

/* They follow state and have no TTL, so in a routing loop nothing else would stop them. */
#define RELAY_LIMIT 16
#define RELAY_PERIOD (10 * USEC_PER_SEC)

static bool may_relay(const struct rsvp_arrival *arrival, struct rsvp_path *path)
{
    if (arrival->now >= path->relays_reset_at) {
        path->relays_reset_at = arrival->now + RELAY_PERIOD;
        path->relays = 0;
    }
    if (path->relays == RELAY_LIMIT) {
        rsvp_count_drop(arrival);
        return false;
    }
    path->relays++;
    return true;
}

/* A PathErr has no RSVP_HOP, and the next hop may send it from its router id. */
static bool may_report(const struct rsvp_path *path, const struct rsvp_neighbor *neighbor)
{
    const struct rsvp_neighbor *next = path->onward.neighbor;

    return rsvp_is_downstream(path, neighbor) ||
           (next && next->interface == neighbor->interface &&
            !rsvp_interface_facing(neighbor->interface, &neighbor->row.address));
}

static void pass_upstream(const struct rsvp_arrival *arrival, struct rsvp_neighbor *upstream,
                          const struct rsvp_error *error)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_object object;
    struct buffer out = {0};

    while (rsvp_next_object(&objects, &object)) {
        if (object.class == CLASS_ERROR_SPEC)
            rsvp_put_error(&out, error);
        else if (object.class != CLASS_HOP && !rsvp_is_hop_by_hop(&object))
            rsvp_put_bytes(&out, object.whole);
    }
    rsvp_send(upstream, (struct rsvp_envelope){.type = RSVP_PATH_ERR}, &out, arrival->now);
}

/* RFC 3473 section 4.6: the flag stays set only as far as every router has removed its state. */
void rsvp_receive_path_error(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_path *path =
        rsvp_path_find(rsvp_session_find(arrival->router, &message->session), &message->sender);
    struct rsvp_error error = message->error;
    rsvp_fault fault = rsvp_fault_of(&error);

    if (!path || !may_report(path, arrival->neighbor))
        return;

    struct rsvp_neighbor *upstream = path->from.neighbor;
    bool is_gone = error.flags & RSVP_PATH_STATE_REMOVED;
    bool removes = is_gone && upstream && upstream->interface->settings->patherr_removes_state;
    rsvp_client_report_error(path, RSVP_PATH_ERR, &error, arrival->now);
    if (!removes)
        error.flags &= ~RSVP_PATH_STATE_REMOVED;
    if (upstream && (removes || may_relay(arrival, path)))
        pass_upstream(arrival, upstream, &error);
    if (is_gone)
        rsvp_reservation_free(rsvp_reservation_of(path), arrival->now);
    if (removes) {
        rsvp_withdraw(&path->onward, arrival->now);
        rsvp_path_remove(path, arrival->now);
    } else if (!upstream && (fault == FAULT_RECORD_TOO_LARGE || fault == FAULT_RECORD_NOTICE)) {
        rsvp_client_stop_recording(path, arrival->now);
    }
}

/* A ResvConf has no RSVP_HOP either, and may keep the address of the router that began it. */
static bool concerns(const struct rsvp_arrival *arrival, const struct rsvp_path *path)
{
    const struct rsvp_message *message = arrival->message;
    const struct rsvp_neighbor *upstream = path->from.neighbor;

    if (!upstream || upstream->interface != arrival->interface ||
        (message->type == RSVP_RESV_ERR && upstream != arrival->neighbor))
        return false;
    return message->parts & PART_FILTER
               ? rsvp_lists_sender(message->objects, &path->row.sender)
               : rsvp_is_in_scope(message->objects, &path->row.sender.address);
}

/* The senders of a message that are reserved for by one next hop. */
struct branch {
    struct rsvp_neighbor *next;
    const struct rsvp_path *paths[RSVP_SENDER_LIMIT];
    size_t count;
};

static void put_scope(struct buffer *out, const struct branch *branch)
{
    struct ip_address senders[RSVP_SENDER_LIMIT];

    for (size_t i = 0; i < branch->count; i++)
        senders[i] = branch->paths[i]->row.sender.address;
    rsvp_put_scope(out, senders, branch->count);
}

static bool has_sender(const struct branch *branch, struct cursor filter)
{
    for (size_t i = 0; i < branch->count; i++)
        if (rsvp_lists_sender(filter, &branch->paths[i]->row.sender))
            return true;
    return false;
}

/* RFC 2205 sections 3.1.8 and 3.4: the filters and the SCOPE name only the branch's senders. */
static void send_down(const struct rsvp_arrival *arrival, const struct branch *branch,
                      struct rsvp_envelope envelope)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_object object;
    struct buffer out = {0};
    bool is_of_branch = true;
    bool has_scope = false;

    while (rsvp_next_object(&objects, &object)) {
        if (object.class == CLASS_FILTER_SPEC)
            is_of_branch = has_sender(branch, object.whole);
        else if (object.class != CLASS_LABEL && object.class != CLASS_RECORD_ROUTE)
            is_of_branch = true;
        if (object.class == CLASS_HOP)
            rsvp_put_own_hop(&out, branch->next);
        else if (object.class == CLASS_SCOPE && !has_scope)
            put_scope(&out, branch);
        else if (object.class != CLASS_SCOPE && is_of_branch && !rsvp_is_hop_by_hop(&object))
            rsvp_put_bytes(&out, object.whole);
        has_scope |= object.class == CLASS_SCOPE;
    }
    rsvp_send(branch->next, envelope, &out, arrival->now);
}

/* The next hop that it is to be passed on to for this sender; NULL for none. */
static struct rsvp_neighbor *take_for(const struct rsvp_arrival *arrival, struct rsvp_path *path)
{
    const struct rsvp_message *message = arrival->message;

    if (message->type == RSVP_RESV_ERR) {
        rsvp_client_report_error(path, RSVP_RESV_ERR, &message->error, arrival->now);
        if (path->is_egress && rsvp_fault_of(&message->error) == FAULT_RECORD_TOO_LARGE)
            rsvp_path_fail(path, FAULT_RECORD_NOTICE, (struct ip_address){0}, arrival->now);
    }

    const struct rsvp_reservation *reservation = rsvp_reservation_for(path);
    return reservation ? reservation->from.neighbor : NULL;
}

/* Once to each next hop whose reservation it concerns. */
static void pass_downstream(const struct rsvp_arrival *arrival, struct rsvp_envelope envelope)
{
    const struct rsvp_session *session =
        rsvp_session_find(arrival->router, &arrival->message->session);
    size_t count = session ? session->row.paths.count : 0;
    struct rsvp_neighbor *next[RSVP_SENDER_LIMIT] = {0};

    for (size_t i = 0; i < count; i++) {
        struct rsvp_path *path = rsvp_path_at(session, i);
        if (concerns(arrival, path) && may_relay(arrival, path))
            next[i] = take_for(arrival, path);
    }
    for (size_t i = 0; i < count; i++) {
        struct branch branch = {.next = next[i]};
        for (size_t j = i; branch.next && j < count; j++)
            if (next[j] == branch.next) {
                branch.paths[branch.count++] = rsvp_path_at(session, j);
                next[j] = NULL;
            }
        if (branch.next)
            send_down(arrival, &branch, envelope);
    }
}

void rsvp_receive_resv_error(const struct rsvp_arrival *arrival)
{
    pass_downstream(arrival, (struct rsvp_envelope){.type = RSVP_RESV_ERR});
}

void rsvp_receive_confirmation(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;

    if (rsvp_is_local(arrival->router, &message->confirm, 32))
        log_info("%s confirms our RSVP reservation for %s, %s %u",
                 ip_address_text(&message->error.node).text,
                 ip_address_text(&message->session.destination).text,
                 message->session.is_te ? "tunnel" : "port", message->session.port);
    else if (rsvp_is_unicast(&message->confirm))
        pass_downstream(arrival, rsvp_confirmation_to(message->confirm));
}
