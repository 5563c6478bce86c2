/*
 * The Resv and ResvTear messages that go upstream. A previous hop gets one Resv for each sender in
 * the fixed-filter style, and one for all of them in the shared styles.
 */
#include "rsvp/session.h"

/* The senders that one Resv is for. */
struct group {
    struct rsvp_path *paths[RSVP_SENDER_LIMIT];
    size_t count;
    enum rsvp_style style;
    struct rsvp_flowspec flowspec;
};

static bool is_in_scope(const struct rsvp_reservation *wildcard, const struct rsvp_path *path)
{
    struct rsvp_object scope;
    uint8_t octets[4];

    if (!rsvp_find_object(rsvp_bytes_cursor(wildcard->objects), CLASS_SCOPE, &scope))
        return true;
    while (scope.body.left) {
        cursor_copy(&scope.body, octets, sizeof octets);
        if (memcmp(octets, path->row.sender.address.octets, sizeof octets) == 0)
            return true;
    }
    return false;
}

static struct rsvp_reservation *reservation_for(const struct rsvp_path *path)
{
    struct rsvp_reservation *wildcard = rsvp_wildcard_of(path->session);

    if (!wildcard)
        return rsvp_reservation_of(path);
    if (!wildcard->from.neighbor)
        return path->is_egress ? wildcard : NULL;
    return rsvp_is_downstream(path, wildcard->from.neighbor) && is_in_scope(wildcard, path)
               ? wildcard
               : NULL;
}

static struct rsvp_reservation *answer_for(const struct rsvp_path *path)
{
    return path->from.neighbor && !path->from.is_stale ? reservation_for(path) : NULL;
}

static struct group group_of(struct rsvp_path *path)
{
    const struct rsvp_session *session = path->session;
    struct group group = {.style = answer_for(path)->row.style};

    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_path *other = rsvp_path_at(session, i);
        const struct rsvp_reservation *reservation = answer_for(other);
        if (other == path ||
            (group.style != RSVP_FIXED_FILTER && other->from.neighbor == path->from.neighbor &&
             reservation && reservation->row.style == group.style)) {
            struct rsvp_flowspec flowspec = rsvp_reservation_flowspec(reservation);
            rsvp_merge_flowspec(&group.flowspec, &flowspec);
            group.paths[group.count++] = other;
        }
    }
    return group;
}

static void put_session_and_hop(struct buffer *out, const struct rsvp_path *path)
{
    struct ip_address own = rsvp_own_address(path->from.neighbor);

    rsvp_copy_object(out, rsvp_bytes_cursor(path->objects), CLASS_SESSION);
    rsvp_put_hop(out, &own, path->handle);
}

/* RFC 2205 section 3.4: a wildcard that fans out names its senders, or it could loop. */
static void put_scope(struct buffer *out, const struct group *group)
{
    const struct rsvp_session *session = group->paths[0]->session;
    const struct ip_address *last = NULL;

    if (group->count == session->row.paths.count)
        return;

    size_t start = rsvp_begin_object(out, CLASS_SCOPE, TYPE_PLAIN);
    for (size_t i = 0; i < group->count; i++) {
        const struct ip_address *sender = &group->paths[i]->row.sender.address;
        if (!last || ip_address_compare(last, sender) != 0)
            rsvp_put_address(out, sender);
        last = sender;
    }
    rsvp_end_object(out, start);
}

static void put_recorded_route(struct buffer *out, const struct rsvp_path *path)
{
    struct rsvp_object downstream = {0};

    if (!path->records_route ||
        (!path->is_egress && !rsvp_find_object(rsvp_bytes_cursor(answer_for(path)->objects),
                                               CLASS_RECORD_ROUTE, &downstream)))
        return;

    size_t start = rsvp_begin_object(out, CLASS_RECORD_ROUTE, TYPE_PLAIN);
    rsvp_put_subobject(
        out, &(struct hop){rsvp_own_address(path->from.neighbor), HOP_ADDRESS, false, 32});
    if (path->flags & RSVP_LABEL_RECORDING && path->in_label != LABEL_NONE)
        rsvp_put_subobject(out, &(struct hop){.kind = HOP_LABEL, .number = path->in_label});
    rsvp_put_bytes(out, downstream.body);
    rsvp_end_object(out, start);
}

/* Returns the place of a RESV_CONFIRM. */
static size_t write_resv(struct buffer *out, const struct group *group, bool records_routes)
{
    const struct rsvp_path *first = group->paths[0];
    bool is_te = first->session->row.id.is_te;

    put_session_and_hop(out, first);
    rsvp_put_word(out, CLASS_TIME_VALUES,
                  first->from.neighbor->interface->settings->refresh_interval * 1000);

    size_t confirm_at = out->length;
    if (group->style == RSVP_WILDCARD_FILTER)
        put_scope(out, group);
    rsvp_copy_opaque(out, rsvp_bytes_cursor(answer_for(first)->objects));
    rsvp_put_word(out, CLASS_STYLE, group->style);
    rsvp_put_flowspec(out, &group->flowspec);
    for (size_t i = 0; group->style != RSVP_WILDCARD_FILTER && i < group->count; i++) {
        rsvp_put_sender(out, CLASS_FILTER_SPEC, is_te, &group->paths[i]->row.sender);
        if (is_te)
            rsvp_put_word(out, CLASS_LABEL, group->paths[i]->in_label);
        if (records_routes)
            put_recorded_route(out, group->paths[i]);
    }
    return confirm_at;
}

/* A request for confirmation goes upstream with the change that it caused, if it caused one. */
static void pass_confirmation_on(const struct group *group, size_t at, usec_t now)
{
    const struct ip_address *receiver = NULL;
    struct buffer object = {0};

    for (size_t i = 0; i < group->count; i++) {
        struct rsvp_reservation *reservation = answer_for(group->paths[i]);
        if (reservation->confirm.family) {
            receiver = &reservation->confirm;
            reservation->is_confirmed_upstream = true;
        }
    }
    if (!receiver)
        return;
    rsvp_put_confirm(&object, receiver);
    rsvp_outgoing_add_once(&group->paths[0]->answer, at, &object, false, now);
}

static void answer_group(const struct group *group, usec_t now)
{
    struct rsvp_path *first = group->paths[0];
    struct buffer out = {0};
    size_t confirm_at = write_resv(&out, group, true);

    if (out.length + RSVP_ID_OBJECT_SIZE + RSVP_ONCE_SIZE >
        rsvp_interface_room(first->from.neighbor->interface, SIZE_MAX)) {
        buffer_truncate(&out, 0);
        write_resv(&out, group, false);
    }
    if (rsvp_advertise(&first->answer, first->from.neighbor,
                       (struct rsvp_envelope){.type = RSVP_RESV}, &out, now))
        pass_confirmation_on(group, confirm_at, now);
}

void rsvp_answer_tear(struct rsvp_path *path, usec_t now)
{
    struct buffer out = {0};

    if (!path->answered_as)
        return;
    put_session_and_hop(&out, path);
    rsvp_copy_opaque(&out, path->session->tear);
    rsvp_put_word(&out, CLASS_STYLE, path->answered_as);
    if (path->answered_as != RSVP_WILDCARD_FILTER)
        rsvp_put_sender(&out, CLASS_FILTER_SPEC, path->session->row.id.is_te, &path->row.sender);
    rsvp_send(path->from.neighbor, (struct rsvp_envelope){.type = RSVP_RESV_TEAR}, &out, now);
    path->answered_as = 0;
}

/* A wildcard is torn down once, by the last of a previous hop's senders to lose it. */
static bool shares_wildcard(const struct rsvp_path *path)
{
    for (size_t i = 0; i < path->session->row.paths.count; i++) {
        const struct rsvp_path *other = rsvp_path_at(path->session, i);
        const struct rsvp_reservation *reservation = answer_for(other);
        if (other != path && other->from.neighbor == path->from.neighbor &&
            (other->answered_as == RSVP_WILDCARD_FILTER || (reservation && !reservation->path)))
            return true;
    }
    return false;
}

/* Only an LSP's style can change in place. A neighbour that is recovering is told nothing. */
static void tear_if_lost(struct rsvp_path *path, usec_t now)
{
    const struct rsvp_reservation *reservation = answer_for(path);

    if (reservation && (reservation->row.style == path->answered_as || path->session->row.id.is_te))
        return;
    if (path->from.is_stale || (path->answered_as == RSVP_WILDCARD_FILTER && shares_wildcard(path)))
        path->answered_as = 0;
    rsvp_answer_tear(path, now);
}

static void confirm_here(struct rsvp_reservation *reservation, usec_t now)
{
    if (!reservation || !reservation->confirm.family)
        return;
    if (!reservation->is_confirmed_upstream && reservation->from.neighbor)
        rsvp_send_confirmation(reservation, now);
    reservation->confirm = (struct ip_address){0};
    reservation->is_confirmed_upstream = false;
}

void rsvp_answer_session(struct rsvp_session *session, usec_t now)
{
    for (size_t i = 0; i < session->row.paths.count; i++)
        tear_if_lost(rsvp_path_at(session, i), now);
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_path *path = rsvp_path_at(session, i);
        struct group group = answer_for(path) ? group_of(path) : (struct group){0};
        path->answered_as = group.style;
        if (group.paths[0] == path)
            answer_group(&group, now);
        else
            rsvp_withdraw(&path->answer, now);
    }
    for (size_t i = 0; i < session->row.paths.count; i++)
        confirm_here(rsvp_reservation_of(rsvp_path_at(session, i)), now);
    confirm_here(rsvp_wildcard_of(session), now);
}
