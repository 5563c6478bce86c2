/* Which path carries the traffic, and which are kept ready: RFC 4427, at the head end alone. */
#include "te/internal.h"

struct ranking {
    struct tunnel_path *paths[TE_TUNNEL_PATH_LIMIT];
    size_t count;
};

bool selection_is_candidate(const struct tunnel_path *primary, const struct tunnel_path *path)
{
    const struct te_path_settings *settings = primary->settings;

    for (size_t i = 0; i < settings->candidate_count; i++)
        if (primary->tunnel->paths[settings->candidates[i]] == path)
            return true;
    return false;
}

static size_t add_once(struct tunnel_path **ranked, size_t count, struct tunnel_path *path)
{
    for (size_t i = 0; i < count; i++)
        if (ranked[i] == path)
            return count;
    if (!path->settings->is_compute_only && !path->is_ordered_down)
        ranked[count++] = path;
    return count;
}

/* Each primary path, and after it those that protect it. */
size_t selection_rank(const struct tunnel *tunnel, struct tunnel_path **ranked)
{
    size_t count = 0;

    for (size_t i = 0; i < tunnel->path_count && !tunnel->paths[i]->settings->is_secondary; i++) {
        const struct te_path_settings *settings = tunnel->paths[i]->settings;
        count = add_once(ranked, count, tunnel->paths[i]);
        for (size_t j = 0; j < settings->candidate_count; j++)
            count = add_once(ranked, count, tunnel->paths[settings->candidates[j]]);
    }
    return count;
}

static struct ranking rank(const struct tunnel *tunnel)
{
    struct ranking ranking = {0};

    if (tunnel_is_admin_up(tunnel))
        ranking.count = selection_rank(tunnel, ranking.paths);
    return ranking;
}

static bool is_ranked(const struct ranking *ranking, const struct tunnel_path *path)
{
    for (size_t i = 0; i < ranking->count; i++)
        if (ranking->paths[i] == path)
            return true;
    return false;
}

static bool is_locked_out(const struct tunnel_path *path)
{
    const struct tunnel_protection *protection = &path->tunnel->protection;

    return path->settings->is_secondary &&
           (protection->is_normal_locked_out || protection->command == COMMAND_LOCK_OUT_PROTECTION);
}

static bool is_back_as_it_was(const struct tunnel_path *path)
{
    const struct instance *current = path->instances[STAGE_CURRENT];
    struct route route = current ? instance_route(current) : (struct route){0};
    bool is_same = path == path->tunnel->selected && route_equal(&route, &path->lost);

    route_free(&route);
    return is_same;
}

static bool is_ready(struct tunnel_path *path, usec_t now)
{
    struct tunnel *tunnel = path->tunnel;
    usec_t hold_off = path->settings->recovery.hold_off_time * USEC_PER_MSEC;

    return path->up_since && !is_locked_out(path) &&
           (!tunnel->failed_at || is_back_as_it_was(path) ||
            tunnel_is_due(tunnel, tunnel->failed_at + hold_off, now));
}

/* For traffic that has no path. At the start, a standby does not overtake the path that it guards.
 */
static struct tunnel_path *best_ready(const struct ranking *ranking, usec_t now)
{
    for (size_t i = 0; i < ranking->count; i++) {
        struct tunnel_path *path = ranking->paths[i];
        if (is_ready(path, now))
            return path;
        if (!path->tunnel->selected && !path->tunnel->failed_at && !path->is_failed &&
            !is_locked_out(path))
            break;
    }
    return NULL;
}

static bool has_been_up_for(struct tunnel_path *path, uint32_t time, usec_t now)
{
    time = GREATER(time, path->tunnel->settings->install_time);
    return tunnel_is_due(path->tunnel, path->up_since + seconds(time), now);
}

/* For traffic that has a path. A path that it never left is taken even without reversion. */
static struct tunnel_path *better_ready(struct tunnel *tunnel, const struct ranking *ranking,
                                        usec_t now)
{
    const struct te_recovery *recovery = &tunnel->selected->settings->recovery;

    for (size_t i = 0; i < ranking->count && ranking->paths[i] != tunnel->selected; i++) {
        struct tunnel_path *path = ranking->paths[i];
        bool waits = path->was_left && !tunnel->protection.skips_wait;
        if (is_ready(path, now) && (recovery->reverts || !path->was_left) &&
            has_been_up_for(path, waits ? recovery->wait_to_revert : 0, now))
            return path;
    }
    return tunnel->selected;
}

static struct tunnel_path *choose(struct tunnel *tunnel, const struct ranking *ranking, usec_t now)
{
    struct tunnel_path *target = tunnel->protection.target;
    struct tunnel_path *selected = tunnel->selected;
    bool is_up = selected && selected->up_since;
    bool may_stay = is_up && tunnel->is_carrying && !is_locked_out(selected);

    if (selected && tunnel->protection.is_frozen)
        return is_up && is_ranked(ranking, selected) ? selected : NULL;
    if (target && is_ready(target, now) &&
        (!may_stay || target == selected || has_been_up_for(target, 0, now)))
        return target;
    if (!may_stay)
        return best_ready(ranking, now);
    return target ? selected : better_ready(tunnel, ranking, now);
}

/* A manual switch yields to a failure, and one to the first path is over once it is made. */
static void drop_spent_switch(struct tunnel *tunnel, const struct ranking *ranking)
{
    struct tunnel_protection *protection = &tunnel->protection;
    const struct tunnel_path *target = protection->target;

    if (!target)
        return;

    bool is_made = target == ranking->paths[0] && target == tunnel->selected;
    if (!is_ranked(ranking, target) ||
        (protection->command == COMMAND_MANUAL_SWITCH &&
         (is_made || target->is_failed || ranking->paths[0]->is_failed))) {
        protection->command = COMMAND_CLEAR;
        protection->target = NULL;
    }
}

static enum protection_state state_of(const struct tunnel *tunnel, const struct ranking *ranking)
{
    const struct tunnel_protection *protection = &tunnel->protection;
    bool is_protection_failed = false;

    for (size_t i = 1; i < ranking->count; i++)
        is_protection_failed |= ranking->paths[i]->is_failed;
    if (ranking->count < 2)
        return PROTECTION_NONE;
    if (protection->command == COMMAND_LOCK_OUT_PROTECTION)
        return PROTECTION_LOCKOUT_OF_PROTECTION;
    if (protection->command == COMMAND_FORCED_SWITCH)
        return protection->target->is_failed ? PROTECTION_SIGNAL_FAIL_OF_PROTECTION
                                             : PROTECTION_FORCED_SWITCH;
    if (ranking->paths[0]->is_failed)
        return PROTECTION_SIGNAL_FAIL;
    if (protection->command == COMMAND_MANUAL_SWITCH)
        return PROTECTION_MANUAL_SWITCH;
    if (tunnel->is_carrying && tunnel->selected != ranking->paths[0] && ranking->paths[0]->was_left)
        return tunnel->selected->settings->recovery.reverts ? PROTECTION_WAIT_TO_RESTORE
                                                            : PROTECTION_DO_NOT_REVERT;
    return is_protection_failed ? PROTECTION_SIGNAL_FAIL_OF_PROTECTION : PROTECTION_NORMAL;
}

void selection_choose(struct tunnel *tunnel, usec_t now)
{
    struct ranking ranking = rank(tunnel);
    struct tunnel_path *before = tunnel->selected;

    for (size_t i = 0; i < ranking.count; i++)
        ranking.paths[i]->priority = (uint8_t)(ranking.count - 1 - i);
    drop_spent_switch(tunnel, &ranking);

    struct tunnel_path *chosen = choose(tunnel, &ranking, now);
    if (before && chosen && chosen != before && tunnel->protection.target)
        before->was_left = true;
    if (chosen) {
        tunnel->selected = chosen;
        chosen->was_left = false;
    }
    tunnel->is_carrying = chosen != NULL;
    tunnel->protection.skips_wait = false;
    drop_spent_switch(tunnel, &ranking);
    tunnel->protection.state = state_of(tunnel, &ranking);
}

/* Whether a path that ranks after the one that has failed may be given an LSP in its stead. */
static bool may_restore_on(struct tunnel_path *path, usec_t now)
{
    struct tunnel *tunnel = path->tunnel;
    const struct te_recovery *recovery = &path->settings->recovery;

    return !tunnel->failed_at || path->is_failed || path->up_since ||
           (recovery->restores &&
            tunnel_is_due(tunnel, tunnel->failed_at + seconds(recovery->wait_to_restore), now));
}

static void need_at_least(enum need *needs, const struct tunnel_path *path, enum need need)
{
    enum need *place = &needs[path->detail->option - 1];

    *place = GREATER(*place, need);
}

static void add_standbys(const struct ranking *ranking, const struct tunnel_path *primary,
                         enum need *needs)
{
    static const enum need needs_by_readiness[] = {
        [READY_ON_FAILURE] = NEED_NOTHING,
        [READY_COMPUTED] = NEED_PLAN,
        [READY_SIGNALLED] = NEED_LSP,
    };

    for (size_t i = 0; i < ranking->count; i++) {
        const struct tunnel_path *path = ranking->paths[i];
        if (selection_is_candidate(primary, path))
            need_at_least(needs, path, needs_by_readiness[path->settings->recovery.readiness]);
    }
}

/* ietf-te has secondary paths of one preference activated together. */
static bool goes_with_next(const struct ranking *ranking, size_t at)
{
    if (at + 1 == ranking->count)
        return false;

    const struct te_path_settings *own = ranking->paths[at]->settings;
    const struct te_path_settings *next = ranking->paths[at + 1]->settings;
    return own->is_secondary && next->is_secondary && own->preference == next->preference;
}

/* Paths are tried down the ranking, as far as the first that has not failed. */
void selection_find_needs(struct tunnel *tunnel, enum need *needs, usec_t now)
{
    struct ranking ranking = rank(tunnel);
    bool is_admin_up = tunnel_is_admin_up(tunnel);
    bool is_past_selected = false;
    bool has_sound_one = false;

    for (size_t i = 0; i < tunnel->path_count; i++)
        needs[i] =
            is_admin_up && tunnel->paths[i]->settings->is_compute_only ? NEED_PLAN : NEED_NOTHING;
    for (size_t i = 0; i < ranking.count; i++) {
        struct tunnel_path *path = ranking.paths[i];
        bool is_fallback = is_past_selected;
        is_past_selected |= path == tunnel->selected;
        if (!is_locked_out(path) && (!is_fallback || may_restore_on(path, now))) {
            need_at_least(needs, path, NEED_LSP);
            add_standbys(&ranking, path, needs);
            has_sound_one |= !path->is_failed;
        }
        if (has_sound_one && !goes_with_next(&ranking, i))
            break;
    }
    if (tunnel->is_carrying ||
        (tunnel->protection.is_frozen && is_ranked(&ranking, tunnel->selected)))
        need_at_least(needs, tunnel->selected, NEED_LSP);
    if (tunnel->protection.target)
        need_at_least(needs, tunnel->protection.target, NEED_LSP);
}
