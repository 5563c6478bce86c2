/* The reservations that this router makes itself, for senders whose sessions end here. */
#include "rsvp/session.h"

/* RFC 3209 section 4.7.1: shared if an ingress asks, so that it can make before it breaks. */
static enum rsvp_style style_of(const struct rsvp_session *session)
{
    if (!session->row.id.is_te)
        return session->router->settings->ip_style;
    for (size_t i = 0; i < session->row.paths.count; i++)
        if (rsvp_path_at(session, i)->flags & RSVP_SE_STYLE)
            return RSVP_SHARED_EXPLICIT;
    return RSVP_FIXED_FILTER;
}

static struct rsvp_flowspec flowspec_for(const struct rsvp_path *path)
{
    struct rsvp_flowspec flowspec = {path->wants_null_service ? SERVICE_NULL
                                                              : SERVICE_CONTROLLED_LOAD,
                                     .bucket = path->row.tspec};

    if (path->path_mtu)
        flowspec.bucket.max_packet_size = LESSER(flowspec.bucket.max_packet_size, path->path_mtu);
    return flowspec;
}

static void reserve(struct rsvp_session *session, struct rsvp_path *path, enum rsvp_style style,
                    const struct rsvp_flowspec *flowspec, usec_t now)
{
    struct rsvp_reservation *reservation = rsvp_reservation_at(session, path);

    if (!reservation) {
        reservation = rsvp_reservation_new(session, path);
        if (session->router->settings->wants_confirmation)
            reservation->confirm = session->row.id.destination;
    }
    rsvp_reservation_set(reservation, style, flowspec, now);
}

void rsvp_egress_reserve(struct rsvp_session *session, usec_t now)
{
    enum rsvp_style style = style_of(session);
    struct rsvp_flowspec merged = {0};

    for (size_t i = 0; i < session->row.paths.count; i++) {
        struct rsvp_path *path = rsvp_path_at(session, i);
        struct rsvp_flowspec flowspec = flowspec_for(path);
        if (!path->is_egress)
            continue;
        if (style == RSVP_WILDCARD_FILTER) {
            rsvp_merge_flowspec(&merged, &flowspec);
            rsvp_reservation_free(rsvp_reservation_of(path), now);
        } else {
            reserve(session, path, style, &flowspec, now);
        }
    }

    struct rsvp_reservation *wildcard = rsvp_wildcard_of(session);
    if (wildcard && (wildcard->from.neighbor ? merged.service : !merged.service))
        rsvp_reservation_free(wildcard, now);
    if (merged.service)
        reserve(session, NULL, style, &merged, now);
}
