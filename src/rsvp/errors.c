/* The PathErr, ResvErr and ResvConf messages that begin at this router. */
#include "rsvp/session.h"

/* Of what is copied into one error after another. Only padding or an unknown C-Type is larger. */
#define REPEATED_SIZE_LIMIT 128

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

bool rsvp_path_fail(struct rsvp_path *path, rsvp_fault fault, struct ip_address node, usec_t now)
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
    return !removes;
}

/* All before the flow descriptor. False if the Resv lacks what that takes. */
static bool begin_refusal(struct buffer *out, const struct rsvp_arrival *arrival, rsvp_fault fault,
                          uint8_t flags)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_error error = rsvp_error_of(fault, rsvp_own_address(arrival->neighbor));
    struct rsvp_object session;
    struct rsvp_object style;

    if (!rsvp_find_object(objects, CLASS_SESSION, &session) ||
        !rsvp_find_object(objects, CLASS_STYLE, &style))
        return false;
    error.flags = flags;
    rsvp_put_bytes(out, session.whole);
    rsvp_put_own_hop(out, arrival->neighbor);
    rsvp_put_error(out, &error);
    if (arrival->message->style == RSVP_WILDCARD_FILTER)
        rsvp_copy_object(out, objects, CLASS_SCOPE);
    rsvp_put_bytes(out, style.whole);
    return true;
}

/* `flow` is NULL for all that the Resv has. */
static void send_refusal(const struct rsvp_arrival *arrival, const struct buffer *head,
                         const struct rsvp_flow *flow)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_object object;
    struct buffer out = {0};

    buffer_append(&out, head->data, head->length);
    if (flow && flow->flowspec_object.left <= REPEATED_SIZE_LIMIT)
        rsvp_put_bytes(&out, flow->flowspec_object);
    if (flow)
        rsvp_put_bytes(&out, flow->filter_object);
    while (!flow && rsvp_next_object(&objects, &object))
        if (object.class == CLASS_FLOWSPEC || object.class == CLASS_FILTER_SPEC)
            rsvp_put_bytes(&out, object.whole);
    rsvp_send(arrival->neighbor, (struct rsvp_envelope){.type = RSVP_RESV_ERR}, &out, arrival->now);
}

/* RFC 2205 section 3.1.8: a ResvErr has one flow descriptor, and each fixed filter is one. */
void rsvp_refuse_resv(const struct rsvp_arrival *arrival, const struct rsvp_flow *flow,
                      rsvp_fault fault, uint8_t flags)
{
    struct cursor objects = arrival->message->objects;
    struct rsvp_flow each = {0};
    struct buffer head = {0};
    size_t sent = 0;

    if (!begin_refusal(&head, arrival, fault, flags))
        return;
    if (!flow && arrival->message->style == RSVP_FIXED_FILTER && head.length <= REPEATED_SIZE_LIMIT)
        for (; sent < RSVP_SENDER_LIMIT && rsvp_next_flow(&objects, &each); sent++)
            send_refusal(arrival, &head, &each);
    if (!sent)
        send_refusal(arrival, &head, flow);
    buffer_free(&head);
}

static void put_reservation(struct buffer *out, const struct rsvp_reservation *reservation)
{
    struct rsvp_flowspec flowspec = rsvp_reservation_flowspec(reservation);

    rsvp_put_word(out, CLASS_STYLE, reservation->row.style);
    rsvp_put_flowspec(out, &flowspec);
    if (reservation->path)
        rsvp_put_sender(out, CLASS_FILTER_SPEC, reservation->session->row.id.is_te,
                        &reservation->path->row.sender);
}

void rsvp_send_resv_error(const struct rsvp_reservation *reservation, rsvp_fault fault, usec_t now)
{
    struct rsvp_neighbor *neighbor = reservation->from.neighbor;
    struct rsvp_error error = rsvp_error_of(fault, rsvp_own_address(neighbor));
    struct buffer out = {0};

    rsvp_put_session(&out, &reservation->session->row.id);
    rsvp_put_own_hop(&out, neighbor);
    rsvp_put_error(&out, &error);
    rsvp_copy_object(&out, rsvp_bytes_cursor(reservation->objects), CLASS_SCOPE);
    put_reservation(&out, reservation);
    rsvp_send(neighbor, (struct rsvp_envelope){.type = RSVP_RESV_ERR}, &out, now);
}

struct rsvp_envelope rsvp_confirmation_to(struct ip_address receiver)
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
    rsvp_send(neighbor, rsvp_confirmation_to(reservation->confirm), &out, now);
}
