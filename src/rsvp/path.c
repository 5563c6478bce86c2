/* Path state: what a Path may set up, and how it ends. */
#include "rsvp/session.h"

void rsvp_path_adopt(struct rsvp_path *path, const struct rsvp_message *message,
                     const struct rsvp_way *way, usec_t now)
{
    path->row.tspec = message->tspec;
    path->setup_priority = message->attributes.setup_priority;
    path->hold_priority = message->attributes.hold_priority;
    path->flags = message->attributes.flags;
    path->payload = message->payload;
    path->wants_null_service = message->tspec_service == SERVICE_NULL;
    path->records_route = message->parts & PART_RECORDED_ROUTE;
    path->path_mtu = rsvp_adspec_mtu(message->adspec);
    rsvp_path_touch(path, now);
    rsvp_onward_send(path, way, now);
    rsvp_reservation_follow(path, now);
}

static void remove_passing_on(struct rsvp_path *path, struct cursor tear, usec_t now)
{
    struct rsvp_client *client = path->session->router->client;

    rsvp_onward_tear(path, tear, now);
    if (client && path->session->row.id.is_te && (path->is_reported || path->cookie))
        client->removed(client, path->cookie, now);
    rsvp_path_free(path, now);
}

void rsvp_path_remove(struct rsvp_path *path, usec_t now)
{
    remove_passing_on(path, (struct cursor){0}, now);
}

void rsvp_path_abandon(struct rsvp_path *path, usec_t now)
{
    struct rsvp_neighbor *upstream = path->from.neighbor;

    if (upstream) {
        struct rsvp_error error = rsvp_error_of(FAULT_NO_ROUTE, rsvp_own_address(upstream));
        error.flags =
            upstream->interface->settings->patherr_removes_state ? RSVP_PATH_STATE_REMOVED : 0;
        rsvp_send_path_error(upstream, rsvp_bytes_cursor(path->objects), &error, (struct cursor){0},
                             now);
        rsvp_answer_tear(path, now);
    }
    rsvp_path_remove(path, now);
}

/* RFC 2205 section 3.2: ports are used by all or by none. */
static rsvp_fault port_conflict(const struct rsvp_router *router,
                                const struct rsvp_message *message)
{
    const struct ordered *sessions = &router->state->sessions;
    struct rsvp_session_id portless = message->session;

    portless.port = 0;

    const struct rsvp_session *first =
        ordered_at(sessions, ordered_lower_bound(sessions, rsvp_session_id_compare, &portless));
    if (first && !first->row.id.is_te && first->row.id.protocol == portless.protocol &&
        ip_address_compare(&first->row.id.destination, &portless.destination) == 0 &&
        !first->row.id.port != !message->session.port)
        return FAULT_DESTINATION_PORTS;
    if (!message->session.port && message->sender.port)
        return FAULT_SENDER_PORTS;

    const struct rsvp_session *session = rsvp_session_find(router, &message->session);
    for (size_t i = 0; session && i < session->row.paths.count; i++) {
        const struct rsvp_sender *other = &rsvp_path_at(session, i)->row.sender;
        if (ip_address_compare(&other->address, &message->sender.address) == 0 &&
            !other->port != !message->sender.port)
            return FAULT_SENDER_PORTS;
    }
    return 0;
}

static bool has_room(const struct rsvp_arrival *arrival, const struct rsvp_path *path, size_t size)
{
    const struct rsvp_session *session =
        rsvp_session_find(arrival->router, &arrival->message->session);

    if (!path && (arrival->router->path_count >= RSVP_PATH_LIMIT ||
                  (session && session->row.paths.count >= RSVP_SENDER_LIMIT)))
        return false;
    return ((path && path->from.neighbor == arrival->neighbor) ||
            arrival->neighbor->path_count < RSVP_NEIGHBOR_PATH_LIMIT) &&
           rsvp_incoming_fits(path ? &path->from : NULL, arrival, size);
}

/* All that can be told without knowing where it goes. */
static rsvp_fault fault_of(const struct rsvp_arrival *arrival, const struct rsvp_path *path,
                           size_t size)
{
    const struct rsvp_message *message = arrival->message;
    bool wants_label = message->parts & PART_LABEL_REQUEST;

    if (!has_room(arrival, path, size)) {
        rsvp_count_drop(arrival);
        return FAULT_NO_ROOM;
    }
    if ((path && !path->from.neighbor) || rsvp_has_loop(arrival->router, message->recorded_route))
        return FAULT_LOOP;
    if (wants_label != message->session.is_te)
        return FAULT_NO_LABEL;
    if (!message->session.is_te)
        return port_conflict(arrival->router, message);
    return arrival->plain_hops ? FAULT_PLAIN_ROUTER : 0;
}

/* A change that is refused leaves the old state in force, unless errors are to remove state. */
static void refuse(const struct rsvp_arrival *arrival, struct rsvp_path *path, rsvp_fault fault,
                   const struct rsvp_way *way)
{
    struct rsvp_error error = rsvp_error_of(
        fault, way->blamed.family ? way->blamed : rsvp_own_address(arrival->neighbor));
    bool is_its_own = path && path->from.neighbor == arrival->neighbor;
    bool removes = arrival->interface->settings->patherr_removes_state && (is_its_own || !path);

    error.flags = removes ? RSVP_PATH_STATE_REMOVED : 0;
    rsvp_send_path_error(
        arrival->neighbor, arrival->message->objects, &error,
        fault == FAULT_BAD_EXPLICIT_ROUTE ? way->explicit_route : (struct cursor){0}, arrival->now);
    if (is_its_own && removes)
        rsvp_path_remove(path, arrival->now);
    else if (is_its_own)
        rsvp_incoming_prolong(&path->from, arrival->now);
}

static void take_source(const struct rsvp_arrival *arrival, struct rsvp_path *path, size_t size)
{
    if (path->from.neighbor != arrival->neighbor || path->from.is_stale) {
        rsvp_withdraw(&path->answer, arrival->now);
        path->answered_as = 0;
        rsvp_path_touch(path, arrival->now);
    }
    arrival->neighbor->path_count++;
    if (path->from.neighbor)
        path->from.neighbor->path_count--;
    rsvp_incoming_take(&path->from, arrival, size);
    rsvp_recover_label(arrival, path);
}

static bool belongs_in_path(const struct rsvp_object *object)
{
    switch (object->class) {
    case CLASS_SESSION:
    case CLASS_HOP:
    case CLASS_TIME_VALUES:
    case CLASS_EXPLICIT_ROUTE:
    case CLASS_LABEL_REQUEST:
    case CLASS_SESSION_ATTRIBUTE:
    case CLASS_SENDER_TEMPLATE:
    case CLASS_SENDER_TSPEC:
    case CLASS_ADSPEC:
    case CLASS_RECORD_ROUTE:
        return true;
    default:
        return rsvp_is_opaque(object);
    }
}

static void put_lasting_objects(struct buffer *out, struct cursor objects)
{
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object))
        if (belongs_in_path(&object))
            rsvp_put_bytes(out, object.whole);
}

/* A plain session's Path loses a hop as its data would. 0 if it can go no further. */
static uint8_t onward_ttl(const struct rsvp_arrival *arrival)
{
    int ttl = arrival->message->ttl - arrival->plain_hops - 1;

    return arrival->message->session.is_te ? RSVP_TTL : (uint8_t)GREATER(ttl, 0);
}

static void take_change(const struct rsvp_arrival *arrival, struct rsvp_path *path,
                        const struct buffer *objects)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_way way = {0};
    rsvp_fault fault = fault_of(arrival, path, objects->length);

    if (!fault)
        fault = rsvp_find_way(arrival->router, message, path, false, &way, arrival->now);
    if (!fault && !way.is_egress && !onward_ttl(arrival)) {
        fault = FAULT_NO_ROUTE;
        way.blamed = (struct ip_address){0};
    }
    if (fault) {
        refuse(arrival, path, fault, &way);
        return;
    }
    if (!path)
        path = rsvp_path_new(arrival->router,
                             &(struct rsvp_lsp_id){message->session, message->sender});
    rsvp_bytes_set(&path->objects, objects);
    path->handle = message->handle;
    path->ttl = onward_ttl(arrival);
    path->crossed_plain_router = arrival->plain_hops;
    take_source(arrival, path, objects->length);
    rsvp_path_adopt(path, message, &way, arrival->now);
}

static struct rsvp_path *path_of(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;

    return message->parts & PART_SESSION && message->parts & PART_SENDER
               ? rsvp_path_find(rsvp_session_find(arrival->router, &message->session),
                                &message->sender)
               : NULL;
}

/* One that has no way is tried anew each time. */
static bool is_refresh(const struct rsvp_arrival *arrival, const struct rsvp_path *path,
                       const struct buffer *objects)
{
    return path && path->from.neighbor == arrival->neighbor &&
           (path->is_egress || path->onward.neighbor) && path->ttl == onward_ttl(arrival) &&
           path->crossed_plain_router == (arrival->plain_hops > 0) &&
           rsvp_bytes_equal(path->objects, objects);
}

void rsvp_path_receive(const struct rsvp_arrival *arrival)
{
    struct rsvp_path *path = path_of(arrival);
    struct buffer objects = {0};

    if (path && rsvp_incoming_is_newer(&path->from, arrival))
        return;
    put_lasting_objects(&objects, arrival->message->objects);
    if (arrival->message->fault)
        refuse(arrival, path, arrival->message->fault, &(struct rsvp_way){0});
    else if (is_refresh(arrival, path, &objects))
        take_source(arrival, path, objects.length);
    else
        take_change(arrival, path, &objects);
    buffer_free(&objects);
}

void rsvp_path_receive_tear(const struct rsvp_arrival *arrival)
{
    struct rsvp_path *path = path_of(arrival);

    if (path && path->from.neighbor == arrival->neighbor &&
        !rsvp_incoming_is_newer(&path->from, arrival))
        remove_passing_on(path, arrival->message->objects, arrival->now);
}

void rsvp_path_reroute(struct rsvp_path *path, usec_t now)
{
    bool had_way = path->is_egress || path->onward.neighbor;
    struct rsvp_message message;
    struct rsvp_way way = {0};

    rsvp_decode_stored(rsvp_bytes_cursor(path->objects), &message);

    rsvp_fault fault =
        rsvp_find_way(path->session->router, &message, path, !path->from.neighbor, &way, now);
    if (!fault && !way.is_egress && !path->ttl)
        fault = FAULT_NO_ROUTE;
    if (!fault) {
        rsvp_onward_send(path, &way, now);
        return;
    }

    /* Bandwidth may come free without a change in the network, so each refresh must be whole. */
    path->from.is_partial = true;
    if (had_way) {
        rsvp_onward_tear(path, (struct cursor){0}, now);
        rsvp_path_fail(path, fault, way.blamed, now);
    }
}
