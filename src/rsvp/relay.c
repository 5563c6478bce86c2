/* PathErr, ResvErr and ResvConf on their way: they change no state, but for RFC 3473's removal. */
#include "base/log.h"
#include "rsvp/session.h"

static struct buffer passed_on(struct cursor objects, const struct rsvp_neighbor *to,
                               const struct rsvp_error *error)
{
    struct buffer out = {0};
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object)) {
        if (object.class == CLASS_HOP)
            rsvp_put_own_hop(&out, to);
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
        pass_downstream(arrival, rsvp_confirmation_to(message->confirm));
}
