/* Sessions and their senders: making, finding, ending, and settling after a change. */
#include <stdlib.h>

#include "rsvp/session.h"

struct rsvp_session *rsvp_session_find(const struct rsvp_router *router,
                                       const struct rsvp_session_id *id)
{
    return ordered_find(&router->state->sessions, rsvp_session_id_compare, id);
}

struct rsvp_path *rsvp_path_find(const struct rsvp_session *session,
                                 const struct rsvp_sender *sender)
{
    return session ? sorted_find(&session->row.paths, rsvp_sender_compare, sender) : NULL;
}

static void lapse(struct rsvp_incoming *incoming, usec_t now)
{
    rsvp_path_remove(CONTAINER_OF(incoming, struct rsvp_path, from), now);
}

struct rsvp_path *rsvp_path_new(struct rsvp_router *router, const struct rsvp_lsp_id *id)
{
    struct rsvp_session *session = rsvp_session_find(router, &id->session);
    struct rsvp_path *path = xcalloc(1, sizeof *path);

    if (!session) {
        session = xcalloc(1, sizeof *session);
        session->row.id = id->session;
        session->router = router;
        ordered_insert(&router->state->sessions, rsvp_session_id_compare, &id->session, session);
    }
    path->row.sender = id->sender;
    path->session = session;
    path->from = (struct rsvp_incoming){.lapse = lapse, .expires_at = &path->row.expires_at};
    path->in_label = LABEL_NONE;
    sorted_insert(&session->row.paths, rsvp_sender_compare, &id->sender, path);
    router->path_count++;
    return path;
}

void rsvp_path_free(struct rsvp_path *path, usec_t now)
{
    struct rsvp_session *session = path->session;

    rsvp_reservation_free(rsvp_reservation_of(path), now);
    rsvp_withdraw(&path->onward, now);
    rsvp_withdraw(&path->answer, now);
    if (path->from.neighbor)
        path->from.neighbor->path_count--;
    rsvp_incoming_end(&path->from, now);
    rsvp_label_return(&session->router->labels, path->in_label);
    sorted_remove(&session->row.paths, rsvp_sender_compare, &path->row.sender, path);
    session->router->path_count--;
    free(path->objects.at);
    free(path);
    rsvp_session_touch(session, now);
}

void rsvp_session_free(struct rsvp_session *session, usec_t now)
{
    struct rsvp_router *router = session->router;

    rsvp_reservation_free(rsvp_wildcard_of(session), now);
    if (session->is_unsettled)
        TAILQ_REMOVE(&router->unsettled, session, link);
    ordered_remove(&router->state->sessions, rsvp_session_id_compare, &session->row.id, session);
    free(session);
}

static void on_settling(struct timer *timer, usec_t now)
{
    rsvp_settle(CONTAINER_OF(timer, struct rsvp_router, settling), now);
}

void rsvp_session_touch(struct rsvp_session *session, usec_t now)
{
    struct rsvp_router *router = session->router;

    if (session->is_unsettled)
        return;
    session->is_unsettled = true;
    TAILQ_INSERT_TAIL(&router->unsettled, session, link);
    if (!timer_is_running(&router->settling))
        timer_start(router->timers, &router->settling, now, on_settling);
}

void rsvp_path_touch(struct rsvp_path *path, usec_t now)
{
    path->has_changed = true;
    rsvp_session_touch(path->session, now);
}

/* The session stays marked meanwhile, so that what this changes does not bring it back. */
static void settle_session(struct rsvp_session *session, usec_t now)
{
    rsvp_assign_labels(session, now);
    if (!session->row.paths.count) {
        rsvp_session_free(session, now);
        return;
    }
    rsvp_drop_needless_wildcard(session, now);
    rsvp_egress_reserve(session, now);
    rsvp_answer_session(session, now);
    for (size_t i = 0; i < session->row.paths.count; i++)
        if (rsvp_path_at(session, i)->has_changed)
            rsvp_client_report(rsvp_path_at(session, i), now);
    session->tear = (struct cursor){0};
    session->is_unsettled = false;
    TAILQ_REMOVE(&session->router->unsettled, session, link);
}

void rsvp_settle(struct rsvp_router *router, usec_t now)
{
    for (struct rsvp_session *session = TAILQ_FIRST(&router->unsettled), *next; session;
         session = next) {
        next = TAILQ_NEXT(session, link);
        settle_session(session, now);
    }
    if (TAILQ_EMPTY(&router->unsettled))
        timer_stop(router->timers, &router->settling);
}

void rsvp_each_path(struct rsvp_router *router, void (*visit)(struct rsvp_path *, usec_t),
                    usec_t now)
{
    struct rsvp_session *session;

    for (size_t at = 0; (session = ordered_at(&router->state->sessions, at)); at++)
        for (size_t i = session->row.paths.count; i--;)
            visit(rsvp_path_at(session, i), now);
}
