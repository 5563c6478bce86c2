/* PathErr, ResvErr and ResvConf: they change no state on their way, but for RFC 3473's removal. */
#include "base/log.h"
#include "rsvp/session.h"

void rsvp_send_path_error(struct rsvp_neighbor *neighbor, struct cursor path_objects,
                          const struct rsvp_error *error, struct cursor explicit_route, usec_t now)
{
    struct buffer out = {0};

    rsvp_copy_object(&out, path_objects, CLASS_SESSION);
    if (!out.length)
        return;
    rsvp_put_error(&out, error);
    if (explicit_route.left) {
        size_t start = rsvp_begin_object(&out, CLASS_EXPLICIT_ROUTE, TYPE_PLAIN);
        rsvp_put_bytes(&out, explicit_route);
        rsvp_end_object(&out, start);
    }
    rsvp_copy_object(&out, path_objects, CLASS_SENDER_TEMPLATE);
    rsvp_copy_object(&out, path_objects, CLASS_SENDER_TSPEC);
    rsvp_send(neighbor, (struct rsvp_envelope){.type = RSVP_PATH_ERR}, &out, now);
}

void rsvp_path_fail(struct rsvp_path *path, rsvp_fault fault, struct ip_address node, usec_t now)
{
    struct rsvp_neighbor *upstream = path->from.neighbor;
    struct rsvp_error error = rsvp_error_of(fault, node);
    bool removes = upstream && upstream->interface->settings->patherr_removes_state &&
                   error.code != RSVP_NOTICE;

    if (!node.family)
        error.node = upstream ? rsvp_own_address(upstream) : path->row.sender.address;
    error.flags = removes ? RSVP_PATH_STATE_REMOVED : 0;
    rsvp_client_report_error(path, RSVP_PATH_ERR, &error, now);
    if (upstream)
        rsvp_send_path_error(upstream, rsvp_bytes_cursor(path->objects), &error, (struct cursor){0},
                             now);
    if (removes)
        rsvp_path_remove(path, now);
}

static void put_own_hop(struct buffer *out, const struct rsvp_neighbor *neighbor)
{
    struct ip_address own = rsvp_own_address(neighbor);

    rsvp_put_hop(out, &own, neighbor->interface->link.index);
}

static struct buffer passed_on(struct cursor objects, const struct rsvp_neighbor *to,
                               const struct rsvp_error *error)
{
    struct buffer out = {0};
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object)) {
        if (object.class == CLASS_HOP)
            put_own_hop(&out, to);
        else if (object.class == CLASS_ERROR_SPEC)
            rsvp_put_error(&out, error);
        else if (!rsvp_is_hop_by_hop(&object))
            rsvp_put_bytes(&out, object.whole);
    }
    return out;
}

/* RFC 3473 section 4.6: the flag stays set only as far as every router has removed its state. */
void rsvp_receive_path_error(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_path *path =
        rsvp_path_find(rsvp_session_find(arrival->router, &message->session), &message->sender);
    struct rsvp_error error = message->error;

    if (!path || !rsvp_is_downstream(path, arrival->neighbor))
        return;

    struct rsvp_neighbor *upstream = path->from.neighbor;
    bool is_gone = error.flags & RSVP_PATH_STATE_REMOVED;
    bool removes = is_gone && upstream && upstream->interface->settings->patherr_removes_state;
    rsvp_client_report_error(path, RSVP_PATH_ERR, &error, arrival->now);
    if (!removes)
        error.flags &= ~RSVP_PATH_STATE_REMOVED;
    if (upstream) {
        struct buffer out = passed_on(message->objects, upstream, &error);
        rsvp_send(upstream, (struct rsvp_envelope){.type = RSVP_PATH_ERR}, &out, arrival->now);
    }
    if (is_gone)
        rsvp_reservation_free(rsvp_reservation_of(path), arrival->now);
    if (removes) {
        rsvp_withdraw(&path->onward, arrival->now);
        rsvp_path_remove(path, arrival->now);
    }
}

static void put_flow(struct buffer *out, const struct rsvp_flow *flow, bool is_te)
{
    if (flow->has_flowspec)
        rsvp_put_flowspec(out, &flow->flowspec);
    if (flow->has_sender)
        rsvp_put_sender(out, CLASS_FILTER_SPEC, is_te, &flow->sender);
}

static void copy_flows(struct buffer *out, struct cursor objects)
{
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object))
        if (object.class == CLASS_FLOWSPEC || object.class == CLASS_FILTER_SPEC)
            rsvp_put_bytes(out, object.whole);
}

void rsvp_refuse_resv(const struct rsvp_arrival *arrival, const struct rsvp_flow *flow,
                      rsvp_fault fault, uint8_t flags)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_error error = rsvp_error_of(fault, rsvp_own_address(arrival->neighbor));
    struct rsvp_object style;
    struct buffer out = {0};

    if (!rsvp_find_object(objects, CLASS_STYLE, &style))
        return;
    rsvp_copy_object(&out, objects, CLASS_SESSION);
    if (!out.length)
        return;
    error.flags = flags;
    put_own_hop(&out, arrival->neighbor);
    rsvp_put_error(&out, &error);
    rsvp_copy_object(&out, objects, CLASS_SCOPE);
    rsvp_put_bytes(&out, style.whole);
    if (flow)
        put_flow(&out, flow, arrival->message->session.is_te);
    else
        copy_flows(&out, objects);
    rsvp_send(arrival->neighbor, (struct rsvp_envelope){.type = RSVP_RESV_ERR}, &out, arrival->now);
}

static void put_reservation(struct buffer *out, const struct rsvp_reservation *reservation)
{
    struct rsvp_flow flow = {true, rsvp_reservation_flowspec(reservation),
                             .has_sender = reservation->path != NULL};

    if (reservation->path)
        flow.sender = reservation->path->row.sender;
    rsvp_put_word(out, CLASS_STYLE, reservation->row.style);
    put_flow(out, &flow, reservation->session->row.id.is_te);
}

void rsvp_send_resv_error(const struct rsvp_reservation *reservation, rsvp_fault fault, usec_t now)
{
    struct rsvp_neighbor *neighbor = reservation->from.neighbor;
    struct rsvp_error error = rsvp_error_of(fault, rsvp_own_address(neighbor));
    struct buffer out = {0};

    rsvp_put_session(&out, &reservation->session->row.id);
    put_own_hop(&out, neighbor);
    rsvp_put_error(&out, &error);
    put_reservation(&out, reservation);
    rsvp_send(neighbor, (struct rsvp_envelope){.type = RSVP_RESV_ERR}, &out, now);
}

static struct rsvp_envelope confirmation_to(struct ip_address receiver)
{
    return (struct rsvp_envelope){RSVP_RESV_CONF, .router_alert = true, .destination = receiver};
}

void rsvp_send_confirmation(const struct rsvp_reservation *reservation, usec_t now)
{
    struct rsvp_neighbor *neighbor = reservation->from.neighbor;
    struct buffer out = {0};

    if (!rsvp_is_unicast(&reservation->confirm))
        return;
    rsvp_put_session(&out, &reservation->session->row.id);
    rsvp_put_error(&out, &(struct rsvp_error){.node = rsvp_own_address(neighbor)});
    rsvp_put_confirm(&out, &reservation->confirm);
    put_reservation(&out, reservation);
    rsvp_send(neighbor, confirmation_to(reservation->confirm), &out, now);
}

/* Whether a ResvErr or a ResvConf is about the sender. Without filters it is about all. */
static bool concerns(const struct rsvp_message *message, const struct rsvp_path *path)
{
    return !(message->parts & PART_FILTER) ||
           rsvp_lists_sender(message->objects, &path->row.sender);
}

static struct rsvp_neighbor *reserver_of(const struct rsvp_path *path)
{
    const struct rsvp_reservation *reservation =
        path->row.reservation ? rsvp_reservation_of(path) : rsvp_wildcard_of(path->session);

    return reservation ? reservation->from.neighbor : NULL;
}

/* Once to each next hop whose reservation it concerns. */
static void pass_downstream(const struct rsvp_arrival *arrival, struct rsvp_envelope envelope)
{
    const struct rsvp_message *message = arrival->message;
    const struct rsvp_session *session = rsvp_session_find(arrival->router, &message->session);
    struct rsvp_neighbor *told[RSVP_SENDER_LIMIT];
    size_t told_count = 0;

    for (size_t i = 0; session && i < session->row.paths.count; i++) {
        struct rsvp_path *path = rsvp_path_at(session, i);
        struct rsvp_neighbor *next = reserver_of(path);
        if (!path->from.neighbor || path->from.neighbor->interface != arrival->interface ||
            !concerns(message, path))
            continue;
        if (message->type == RSVP_RESV_ERR)
            rsvp_client_report_error(path, RSVP_RESV_ERR, &message->error, arrival->now);
        for (size_t j = 0; j < told_count; j++)
            next = told[j] == next ? NULL : next;
        if (!next)
            continue;

        struct buffer out = passed_on(message->objects, next, &message->error);
        rsvp_send(next, envelope, &out, arrival->now);
        told[told_count++] = next;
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
        pass_downstream(arrival, confirmation_to(message->confirm));
}
