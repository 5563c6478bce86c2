#include "model/replace.h"

static bool is_up(const struct session *session)
{
    return session && ROW_HAS(&session->status, state) && session->status.state == SESSION_UP;
}

static bool is_down(const struct session *session)
{
    return !session || (ROW_HAS(&session->status, state) && !is_up(session));
}

/* Up in both, but not the same session. One sign alone could be a reset or an agent's restart. */
static bool has_flapped(const struct session *before, const struct session *after)
{
    return ROW_HAS(&before->status, state_last_change) &&
           ROW_HAS(&after->status, state_last_change) &&
           after->status.state_last_change != before->status.state_last_change &&
           ROW_HAS(before->peer, setups_ok) && after->peer->setups_ok > before->peer->setups_ok;
}

/* The row has gone; its time is the peer's last failure if the file has a new one, or else now. */
static void raise_down(struct model *model, const struct session *before, const struct peer *peer,
                       usec_t now)
{
    struct session_status status = before->status;
    struct view_clock clock = model_clock(model, NULL, now);

    status.state = SESSION_IDLE;
    if (peer && peer->session_fail_up_time &&
        peer->session_fail_up_time != before->peer->session_fail_up_time)
        status.state_last_change = peer->session_fail_up_time;
    else
        status.state_last_change =
            recorded_clock.uptime_origin + view_clock_ticks(&clock, now) * USEC_PER_TICK;
    row_set_has(&status.row, offsetof(struct session_status, state_last_change), true);
    event_hub_raise_recorded(&model->events, EVENT_SESSION_DOWN, &status, now);
}

static void raise_overloads(struct model *model, const struct session *before,
                            const struct session *after, usec_t now)
{
    for (size_t side = 0; side < SIDES; side++) {
        bool active = after->status.overload[side].active;
        if (ROW_HAS(&after->status, overload[side].active) &&
            active != (before && before->status.overload[side].active))
            event_hub_raise_recorded(&model->events, event_of_overload(side, active),
                                     &after->status, now);
    }
}

/* Whether two rows with one key are the same session. Either may be NULL. */
static bool continues(const struct session *before, const struct session *after)
{
    return before && after && !(is_up(before) && (is_down(after) || has_flapped(before, after)));
}

void entity_raise_differences(struct model *model, const struct entity *before,
                              const struct entity *after, usec_t now)
{
    for (size_t i = 0; before && i < before->sessions.count; i++) {
        const struct session *old = before->sessions.items[i];
        const struct session *new = after ? sorted_find(&after->sessions, row_compare, old) : NULL;
        if (is_up(old) && !continues(old, new))
            raise_down(model, old, after ? entity_find_peer(after, &old->peer->row.address) : NULL,
                       now);
    }
    for (size_t i = 0; after && i < after->sessions.count; i++) {
        const struct session *new = after->sessions.items[i];
        const struct session *old =
            before ? sorted_find(&before->sessions, row_compare, new) : NULL;
        old = continues(old, new) ? old : NULL;
        if (is_up(new) && is_down(old))
            event_hub_raise_recorded(&model->events, EVENT_SESSION_UP, &new->status, now);
        raise_overloads(model, old, new, now);
    }
}
