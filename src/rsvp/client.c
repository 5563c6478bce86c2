/* The client's LSPs, which enter as Paths from no neighbour; and what it is told of all LSPs. */
#include <math.h>

#include "rsvp/session.h"

/* What routers commonly put into an LSP's SENDER_TSPEC beside its rate. */
#define BURST_SIZE 1000
#define SMALLEST_PACKET 20
#define LARGEST_PACKET 1500

static bool put_explicit_route(struct buffer *out, const struct route *route)
{
    if (!route || !route->count)
        return true;

    size_t start = rsvp_begin_object(out, CLASS_EXPLICIT_ROUTE, TYPE_PLAIN);
    for (size_t i = 0; i < route->count; i++)
        if (i == RSVP_ROUTE_LIMIT || !rsvp_put_subobject(out, &route->hops[i]))
            return false;
    rsvp_end_object(out, start);
    return true;
}

/* The hop, the period and the recorded route are filled in when it is sent, as for any Path. */
static rsvp_fault write_request(struct buffer *out, const struct rsvp_request *request)
{
    rsvp_put_session(out, &request->id.session);
    rsvp_put_hop(out, &request->id.sender.address, 0);
    rsvp_put_word(out, CLASS_TIME_VALUES, 1);
    if (!put_explicit_route(out, request->route))
        return FAULT_BAD_EXPLICIT_ROUTE;
    rsvp_put_word(out, CLASS_LABEL_REQUEST, PAYLOAD_IPV4);
    rsvp_put_attributes(out, &request->attributes);
    rsvp_put_sender(out, CLASS_SENDER_TEMPLATE, true, &request->id.sender);
    rsvp_put_tspec(out, &(struct token_bucket){request->bandwidth, BURST_SIZE, INFINITY,
                                               SMALLEST_PACKET, LARGEST_PACKET});
    rsvp_end_object(out, rsvp_begin_object(out, CLASS_RECORD_ROUTE, TYPE_PLAIN));
    return isfinite(request->bandwidth) && request->bandwidth >= 0 ? 0 : FAULT_BAD_TSPEC;
}

static rsvp_fault begin(struct rsvp_router *router, const struct rsvp_request *request,
                        const struct buffer *objects, struct rsvp_way *way, usec_t now)
{
    const struct rsvp_session *session = rsvp_session_find(router, &request->id.session);
    struct rsvp_message message;

    if (!router->state->is_running || router->is_shut_down)
        return FAULT_NO_ROUTE;
    if (router->path_count >= RSVP_PATH_LIMIT || rsvp_path_find(session, &request->id.sender) ||
        (session && session->row.paths.count >= RSVP_SENDER_LIMIT))
        return FAULT_NO_ROOM;
    rsvp_decode_stored(cursor_over(objects->data, objects->length), &message);

    rsvp_fault fault = rsvp_find_way(router, &message, NULL, true, way, now);
    if (fault)
        return fault;

    struct rsvp_path *path = rsvp_path_new(router, &request->id);
    path->cookie = request->cookie;
    path->ttl = RSVP_TTL;
    rsvp_bytes_set(&path->objects, objects);
    rsvp_path_adopt(path, &message, way, now);
    return 0;
}

bool rsvp_signal(struct rsvp_router *router, const struct rsvp_request *request,
                 struct rsvp_error *error, usec_t now)
{
    struct buffer objects = {0};
    struct rsvp_way way = {0};
    rsvp_fault fault = write_request(&objects, request);

    if (!fault)
        fault = begin(router, request, &objects, &way, now);
    buffer_free(&objects);
    *error = rsvp_error_of(fault, way.blamed.family ? way.blamed : request->id.sender.address);
    return !fault;
}

void rsvp_tear(struct rsvp_router *router, const struct rsvp_lsp_id *id, usec_t now)
{
    struct rsvp_session *session = rsvp_session_find(router, &id->session);
    struct rsvp_path *path = rsvp_path_find(session, &id->sender);

    if (!path || path->from.neighbor)
        return;
    rsvp_onward_tear(path, (struct cursor){0}, now);
    rsvp_path_free(path, now);
    if (!session->row.paths.count)
        rsvp_session_free(session, now);
}

/* The object is the last that write_request wrote. */
void rsvp_client_stop_recording(struct rsvp_path *path, usec_t now)
{
    if (!path->records_route)
        return;
    path->records_route = false;
    path->objects.length -= RSVP_OBJECT_HEADER_SIZE;
    rsvp_path_touch(path, now);
    rsvp_path_reroute(path, now);
}

static struct route route_in(struct rsvp_bytes objects, enum rsvp_class class)
{
    struct rsvp_object object;

    return rsvp_find_object(rsvp_bytes_cursor(objects), class, &object)
               ? rsvp_read_route(object.body)
               : (struct route){0};
}

static struct lsp_side side_of(const struct rsvp_neighbor *neighbor, uint32_t label,
                               struct rsvp_bytes path, struct rsvp_bytes record)
{
    struct lsp_side side = {.label = LABEL_NONE};

    if (neighbor) {
        side = (struct lsp_side){label, neighbor->row.address, "",
                                 route_in(path, CLASS_EXPLICIT_ROUTE),
                                 route_in(record, CLASS_RECORD_ROUTE)};
        memcpy(side.interface, neighbor->row.interface, sizeof side.interface);
    }
    return side;
}

void rsvp_client_report(struct rsvp_path *path, usec_t now)
{
    struct rsvp_client *client = path->session->router->client;
    const struct rsvp_reservation *reservation = rsvp_reservation_of(path);
    struct rsvp_message message;

    path->has_changed = false;
    if (!client || !path->session->row.id.is_te)
        return;
    rsvp_decode_stored(rsvp_bytes_cursor(path->objects), &message);

    struct rsvp_lsp lsp = {
        .id = {path->session->row.id, path->row.sender},
        .role = path->is_egress       ? TUNNEL_TAIL
                : path->from.neighbor ? TUNNEL_TRANSIT
                                      : TUNNEL_HEAD,
        .attributes = message.attributes,
        .tspec = path->row.tspec,
        .records_route = path->records_route,
        .is_up = reservation != NULL,
        .upstream = side_of(path->from.neighbor, path->in_label, path->objects, path->objects),
        .downstream = side_of(path->onward.neighbor, reservation ? reservation->label : LABEL_NONE,
                              path->onward.objects,
                              reservation ? reservation->objects : (struct rsvp_bytes){0}),
    };
    path->is_reported = true;
    client->changed(client, &path->cookie, &lsp, now);
    route_free(&lsp.upstream.explicit_route);
    route_free(&lsp.upstream.recorded_route);
    route_free(&lsp.downstream.explicit_route);
    route_free(&lsp.downstream.recorded_route);
}

void rsvp_client_report_error(struct rsvp_path *path, enum rsvp_type type,
                              const struct rsvp_error *error, usec_t now)
{
    struct rsvp_client *client = path->session->router->client;

    if (client && path->session->row.id.is_te && (path->is_reported || path->cookie))
        client->failed(client, path->cookie, type, error, now);
}
