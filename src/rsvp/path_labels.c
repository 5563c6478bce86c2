/* The incoming label of each LSP that passes or ends here. */
#include "rsvp/session.h"

static uint32_t null_label_for(const struct rsvp_path *path)
{
    enum egress_label choice = path->session->router->settings->egress_label;

    if (!path->is_egress || choice == EGRESS_ALLOCATED)
        return LABEL_NONE;
    if (choice == EGRESS_IMPLICIT_NULL)
        return LABEL_IMPLICIT_NULL;
    return path->payload == PAYLOAD_IPV6 ? LABEL_EXPLICIT_NULL_IPV6 : LABEL_EXPLICIT_NULL;
}

/* What needed the label goes, so that the neighbour's next refresh is another try. */
static void do_without(struct rsvp_path *path, usec_t now)
{
    bool is_egress = path->is_egress;

    rsvp_reservation_free(rsvp_reservation_of(path), now);
    if (rsvp_path_fail(path, FAULT_NO_LABEL, (struct ip_address){0}, now) && is_egress) {
        rsvp_answer_tear(path, now);
        rsvp_path_remove(path, now);
    }
}

bool rsvp_can_label(const struct rsvp_path *path)
{
    const struct rsvp_labels *labels = &path->session->router->labels;

    return !path->from.neighbor || rsvp_label_is_allowed(labels, path->in_label) ||
           rsvp_label_is_left(labels);
}

/* A label outlasts the reservation, so that it is the same when that comes back. */
static void assign_label(struct rsvp_path *path, usec_t now)
{
    struct rsvp_labels *labels = &path->session->router->labels;
    bool needs_one = path->is_egress || path->row.reservation;
    uint32_t label = null_label_for(path);

    if (label == LABEL_NONE && rsvp_label_is_allowed(labels, path->in_label))
        return;
    if (label == LABEL_NONE && needs_one)
        label = rsvp_label_take(labels);
    if (label != path->in_label)
        rsvp_path_touch(path, now);
    rsvp_label_return(labels, path->in_label);
    path->in_label = label;
    if (label == LABEL_NONE && needs_one)
        do_without(path, now);
}

void rsvp_assign_labels(struct rsvp_session *session, usec_t now)
{
    for (size_t i = session->row.id.is_te ? session->row.paths.count : 0; i--;)
        if (rsvp_path_at(session, i)->from.neighbor)
            assign_label(rsvp_path_at(session, i), now);
}

/* RFC 3473 section 9.5.2: the label that we gave this LSP before we restarted. */
void rsvp_recover_label(const struct rsvp_arrival *arrival, struct rsvp_path *path)
{
    struct rsvp_labels *labels = &arrival->router->labels;
    uint32_t label = arrival->message->recovery_label;

    if (!(arrival->message->parts & PART_RECOVERY_LABEL) || !path->session->row.id.is_te ||
        !arrival->router->state->recovering_until || !rsvp_label_take_again(labels, label))
        return;
    rsvp_label_return(labels, path->in_label);
    path->in_label = label;
    rsvp_path_touch(path, arrival->now);
}
