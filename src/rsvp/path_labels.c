/* The incoming label of each LSP that passes or ends here. */
#include "rsvp/session.h"

static uint32_t null_label_for(const struct rsvp_path *path)
{
    enum egress_label choice = path->session->router->settings->egress_label;

    if (!path->is_egress || choice == EGRESS_ALLOCATED)
        return LABEL_NONE;
    return choice == EGRESS_IMPLICIT_NULL ? LABEL_IMPLICIT_NULL : LABEL_EXPLICIT_NULL;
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
    if (label == LABEL_NONE && needs_one) {
        rsvp_reservation_free(rsvp_reservation_of(path), now);
        rsvp_path_fail(path, FAULT_NO_LABEL, (struct ip_address){0}, now);
    }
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
