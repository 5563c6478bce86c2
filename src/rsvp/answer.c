/*
 * The Resv and ResvTear messages that go upstream. A previous hop gets one Resv for each sender in
 * the fixed-filter style, and one for all of them in the shared styles.
 */
#include "rsvp/session.h"

#define UNION_LIMIT 64 /* objects */

/* The senders that one Resv is for. */
struct group {
    struct rsvp_path *paths[RSVP_SENDER_LIMIT];
    size_t count;
    enum rsvp_style style;
    struct rsvp_flowspec flowspec;
};

static struct group group_of(struct rsvp_path *path)
{
    const struct rsvp_session *session = path->session;
    struct group group = {.style = path->answers_with->row.style};

    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_path *other = rsvp_path_at(session, i);
        const struct rsvp_reservation *reservation = other->answers_with;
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

/* RFC 2205 section 3.4: once a wildcard has fanned out it names its senders, or it could loop. */
static void put_scope(struct buffer *out, const struct group *group)
{
    const struct rsvp_path *first = group->paths[0];
    struct ip_address senders[RSVP_SENDER_LIMIT];
    struct rsvp_object scope;

    for (size_t i = 0; i < group->count; i++)
        senders[i] = group->paths[i]->row.sender.address;
    if (group->count < first->session->row.paths.count ||
        rsvp_find_object(rsvp_bytes_cursor(first->answers_with->objects), CLASS_SCOPE, &scope))
        rsvp_put_scope(out, senders, group->count);
}

static bool is_among(struct cursor object, const struct cursor *others, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (others[i].left == object.left && memcmp(others[i].at, object.at, object.left) == 0)
            return true;
    return false;
}

/* RFC 2205 section 3.10: what merged reservations pass on unread, each object once. */
static void put_opaque_union(struct buffer *out, const struct group *group)
{
    struct cursor written[UNION_LIMIT];
    struct rsvp_object object;
    size_t count = 0;

    for (size_t i = 0; i < group->count; i++) {
        struct cursor objects = rsvp_bytes_cursor(group->paths[i]->answers_with->objects);
        for (size_t seen = 0; seen <= UNION_LIMIT && rsvp_next_object(&objects, &object); seen++)
            if (rsvp_is_opaque(&object) && count < UNION_LIMIT &&
                !is_among(object.whole, written, count) &&
                out->length + object.whole.left <= RSVP_MESSAGE_LIMIT / 2) {
                rsvp_put_bytes(out, object.whole);
                written[count++] = object.whole;
            }
    }
}

static void put_recorded_route(struct buffer *out, const struct rsvp_path *path)
{
    struct rsvp_object downstream = {0};

    if (!path->records_route ||
        (!path->is_egress && !rsvp_find_object(rsvp_bytes_cursor(path->answers_with->objects),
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
    if (group->count > 1 && group->style == RSVP_SHARED_EXPLICIT)
        put_opaque_union(out, group);
    else
        rsvp_copy_opaque(out, rsvp_bytes_cursor(first->answers_with->objects));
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
        struct rsvp_reservation *reservation = group->paths[i]->answers_with;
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

/* RFC 3209 section 4.4.3. The receiver tells the sender, which may then stop recording. */
static void report_dropped_records(const struct group *group, usec_t now)
{
    for (size_t i = 0; i < group->count; i++) {
        struct rsvp_path *path = group->paths[i];
        if (path->records_route && path->is_egress)
            rsvp_path_fail(path, FAULT_RECORD_NOTICE, (struct ip_address){0}, now);
        else if (path->records_route)
            rsvp_send_resv_error(path->answers_with, FAULT_RECORD_TOO_LARGE, now);
    }
}

static void answer_group(const struct group *group, usec_t now)
{
    struct rsvp_path *first = group->paths[0];
    struct buffer out = {0};
    size_t confirm_at = write_resv(&out, group, true);
    bool is_too_large = out.length + RSVP_ID_OBJECT_SIZE + RSVP_ONCE_SIZE >
                        rsvp_interface_room(first->from.neighbor->interface, SIZE_MAX);

    if (is_too_large) {
        buffer_truncate(&out, 0);
        write_resv(&out, group, false);
    }
    if (!rsvp_advertise(&first->answer, first->from.neighbor,
                        (struct rsvp_envelope){.type = RSVP_RESV}, &out, now))
        return;
    pass_confirmation_on(group, confirm_at, now);
    if (is_too_large)
        report_dropped_records(group, now);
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
        const struct rsvp_reservation *reservation = other->answers_with;
        if (other != path && other->from.neighbor == path->from.neighbor &&
            (other->answered_as == RSVP_WILDCARD_FILTER || (reservation && !reservation->path)))
            return true;
    }
    return false;
}

/* Only an LSP's style can change in place. A neighbour that is recovering is told nothing. */
static void tear_if_lost(struct rsvp_path *path, usec_t now)
{
    const struct rsvp_reservation *reservation = path->answers_with;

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
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_path *path = rsvp_path_at(session, i);
        path->answers_with =
            path->from.neighbor && !path->from.is_stale ? rsvp_reservation_for(path) : NULL;
    }
    for (size_t i = 0; i < session->row.paths.count; i++)
        tear_if_lost(rsvp_path_at(session, i), now);
    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_path *path = rsvp_path_at(session, i);
        struct group group = path->answers_with ? group_of(path) : (struct group){0};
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
