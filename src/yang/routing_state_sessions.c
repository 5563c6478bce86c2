/* RSVP's sessions, with their path and reservation state blocks. */
#include "yang/routing_state_internal.h"
#include "yang/rsvp_names.h"

static struct lyd_node *add_block(struct state_writer *writer, struct lyd_node *session,
                                  bool is_path)
{
    return state_add_entry(writer, state_enter(writer, session, is_path ? "psbs" : "rsbs"),
                           is_path ? "psb" : "rsb", NULL, NULL, NULL);
}

static void put_bucket(struct state_writer *writer, struct lyd_node *session, bool is_path,
                       const struct token_bucket *bucket)
{
    struct lyd_node *block = add_block(writer, session, is_path);

    state_put_float(writer, block, is_path ? "tspec-average-rate" : "fspec-average-rate",
                    bucket->rate);
    state_put_float(writer, block, is_path ? "tspec-size" : "fspec-size", bucket->size);
    state_put_float(writer, block, is_path ? "tspec-peak-rate" : "fspec-peak-rate", bucket->peak);
    state_put_number(writer, block, "min-policed-unit", bucket->min_policed_unit);
    state_put_number(writer, block, "max-packet-size", bucket->max_packet_size);
}

static void put_te_session(struct state_writer *writer, struct lyd_node *sessions,
                           const struct rsvp_session_row *session)
{
    struct ip_address extended_id = ip_address_from_u32(session->id.extended_id);
    struct lyd_node *entry = state_add_entry(
        writer, sessions, RSVP_TE "session-te", ip_address_text(&session->id.destination).text,
        state_number(session->id.port).text, ip_address_text(&extended_id).text);

    for (size_t i = 0; i < session->paths.count; i++) {
        const struct rsvp_path_row *path = session->paths.items[i];
        put_bucket(writer, entry, true, &path->tspec);
        if (path->reservation)
            put_bucket(writer, entry, false, &path->reservation->flowspec);
    }
    if (session->wildcard)
        put_bucket(writer, entry, false, &session->wildcard->flowspec);
}

/* A wildcard reservation names no sender. */
static void put_ip_reservation(struct state_writer *writer, struct lyd_node *session,
                               const struct rsvp_reservation_row *reservation,
                               const struct rsvp_sender *sender, usec_t now)
{
    struct lyd_node *block = add_block(writer, session, false);

    if (sender)
        state_put_number(writer, block, "source-port", sender->port);
    state_put(writer, block, "reservation-style",
              reservation->style == RSVP_FIXED_FILTER ? "ietf-rsvp:reservation-fixed-filter"
              : reservation->style == RSVP_WILDCARD_FILTER
                  ? "ietf-rsvp:reservation-wildcard-filter"
                  : "ietf-rsvp:reservation-shared-explicit");
    state_put_seconds_left(writer, block, "expires-in", reservation->expires_at, now);
}

static void put_ip_session(struct state_writer *writer, struct lyd_node *sessions,
                           const struct rsvp_session_row *session, usec_t now)
{
    const struct rsvp_path_row *first = session->paths.items[0];
    const struct rsvp_path_row *last = session->paths.items[session->paths.count - 1];
    struct lyd_node *entry = state_add_entry(
        writer, sessions, "session-ip", ip_address_text(&session->id.destination).text,
        state_number(session->id.protocol).text, state_number(session->id.port).text);

    /* There is one leaf for the source, and senders are in the order of their addresses. */
    if (ip_address_compare(&first->sender.address, &last->sender.address) == 0)
        state_put_address(writer, entry, "source", &first->sender.address);
    state_put(writer, entry, "session-status", rsvp_session_is_up(session) ? "up" : "down");
    state_put(writer, entry, "session-type", "ietf-rsvp:rsvp-session-ip");
    for (size_t i = 0; i < session->paths.count; i++) {
        const struct rsvp_path_row *path = session->paths.items[i];
        struct lyd_node *block = add_block(writer, entry, true);
        state_put_number(writer, block, "source-port", path->sender.port);
        state_put_seconds_left(writer, block, "expires-in", path->expires_at, now);
        if (path->reservation)
            put_ip_reservation(writer, entry, path->reservation, &path->sender, now);
    }
    if (session->wildcard)
        put_ip_reservation(writer, entry, session->wildcard, NULL, now);
}

void routing_state_put_sessions(struct state_writer *writer, const struct routing_state *state,
                                struct lyd_node *rsvp)
{
    struct lyd_node *sessions = state_enter(writer, rsvp, "sessions");

    for (size_t i = 0; i < state->rsvp->sessions.count; i++) {
        const struct rsvp_session_row *session = ordered_at(&state->rsvp->sessions, i);
        if (session->id.is_te)
            put_te_session(writer, sessions, session);
        else
            put_ip_session(writer, sessions, session, state->now);
    }
}
