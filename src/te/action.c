/* What an operator asks of a tunnel: ietf-te's actions, and RFC 4427's external commands. */
#include <string.h>

#include "te/internal.h"

static struct tunnel *find(const struct te_manager *manager, const char *name, struct error *error)
{
    struct tunnel *tunnel = tunnel_find(manager, name);

    if (!tunnel)
        error_format(error, "there is no tunnel \"%s\"", name);
    return tunnel;
}

/* Gives false if a command or a failure of higher priority is in effect. */
static bool switch_to(struct tunnel *tunnel, enum te_protection_command command,
                      struct tunnel_path *target, const struct tunnel_path *first,
                      struct error *error)
{
    struct tunnel_protection *protection = &tunnel->protection;
    bool is_manual = command == COMMAND_MANUAL_SWITCH;

    if (protection->is_frozen)
        return FAIL(error, "it is frozen");
    if (protection->command == COMMAND_LOCK_OUT_PROTECTION)
        return FAIL(error, "a lockout of protection is in effect");
    if (protection->is_normal_locked_out && target->settings->is_secondary)
        return FAIL(error, "a lockout of normal traffic is in effect");
    if (is_manual && protection->command == COMMAND_FORCED_SWITCH)
        return FAIL(error, "a forced switch is in effect");
    if (target->is_failed || (is_manual && first->is_failed))
        return FAIL(error, "the path \"%s\" has failed",
                    (target->is_failed ? target : first)->settings->name);
    protection->command = command;
    protection->target = target;
    return true;
}

static bool switch_by_name(struct tunnel *tunnel, enum te_protection_command command,
                           const char *name, struct error *error)
{
    struct tunnel_path *ranked[TE_TUNNEL_PATH_LIMIT];
    size_t count = selection_rank(tunnel, ranked);

    for (size_t i = 0; i < count; i++) {
        struct tunnel_path *path = ranked[i];
        if (name ? strcmp(path->settings->name, name) == 0 : path->settings->is_secondary)
            return switch_to(tunnel, command, path, ranked[0], error);
    }
    return name ? FAIL(error, "it has no path \"%s\" that can carry traffic", name)
                : FAIL(error, "it has no secondary path");
}

static bool switch_to_next(struct tunnel *tunnel, struct error *error)
{
    struct tunnel_path *ranked[TE_TUNNEL_PATH_LIMIT];
    size_t count = selection_rank(tunnel, ranked);
    size_t at = 0;

    while (at < count && ranked[at] != tunnel->selected)
        at++;
    if (!tunnel->is_carrying)
        return FAIL(error, "it is down");
    for (size_t i = 1; i < count; i++) {
        struct tunnel_path *path = ranked[(at + i) % count];
        if (!path->is_failed)
            return switch_to(tunnel, COMMAND_MANUAL_SWITCH, path, ranked[0], error);
    }
    return FAIL(error, "it has no other path that works");
}

/* The operator may know that a link is back, and make-before-break makes trying it safe. */
static bool reoptimize(struct tunnel *tunnel, bool may_disrupt, usec_t now, struct error *error)
{
    bool has_effect = false;

    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct tunnel_path *path = tunnel->paths[i];
        has_effect |= tunnel_path_searches(path) || path->retry_at > now;
        avoidance_forget_before(path, USEC_NEVER);
        tunnel_path_review(path, REVIEW_COST);
        path->may_disrupt = may_disrupt && tunnel_path_searches(path);
        path->retry_at = 0;
    }
    return has_effect || FAIL(error, "its paths are explicit, static or delegated");
}

static bool act(struct tunnel *tunnel, enum te_action action, bool may_disrupt, usec_t now,
                struct error *error)
{
    if (!tunnel_is_admin_up(tunnel))
        return FAIL(error, "it is administratively down");
    tunnel_wake(tunnel, now);
    if (action == ACTION_SWITCH_PATH)
        return switch_to_next(tunnel, error);
    if (action == ACTION_REOPTIMIZE)
        return reoptimize(tunnel, may_disrupt, now, error);
    tunnel->wants_resetup = true;
    return true;
}

/* Among all tunnels, those that it does not apply to are passed over. */
bool te_manager_act(struct te_manager *manager, const char *tunnel, enum te_action action,
                    bool may_disrupt, usec_t now, struct error *error)
{
    if (tunnel) {
        struct tunnel *found = find(manager, tunnel, error);
        return found && (act(found, action, may_disrupt, now, error) ||
                         FAIL_IN(error, "tunnel \"%s\"", tunnel));
    }
    for (size_t i = 0; i < manager->tunnels.count; i++) {
        struct error passed_over;
        act(ordered_at(&manager->tunnels, i), action, may_disrupt, now, &passed_over);
    }
    return true;
}

static bool obey(struct tunnel *tunnel, enum te_protection_command command, const char *path,
                 struct error *error)
{
    struct tunnel_protection *protection = &tunnel->protection;

    if (protection->is_frozen && command != COMMAND_FREEZE && command != COMMAND_CLEAR_FREEZE)
        return FAIL(error, "it is frozen");
    switch (command) {
    case COMMAND_FREEZE:
    case COMMAND_CLEAR_FREEZE:
        protection->is_frozen = command == COMMAND_FREEZE;
        return true;
    case COMMAND_LOCK_OUT_NORMAL:
    case COMMAND_CLEAR_LOCKOUT_OF_NORMAL:
        protection->is_normal_locked_out = command == COMMAND_LOCK_OUT_NORMAL;
        return true;
    case COMMAND_CLEAR:
    case COMMAND_LOCK_OUT_PROTECTION:
        protection->command = command;
        protection->target = NULL;
        protection->skips_wait = true;
        return true;
    default:
        return tunnel_is_admin_up(tunnel) ? switch_by_name(tunnel, command, path, error)
                                          : FAIL(error, "it is administratively down");
    }
}

bool te_manager_command(struct te_manager *manager, const char *tunnel,
                        enum te_protection_command command, const char *path, usec_t now,
                        struct error *error)
{
    struct tunnel *found = find(manager, tunnel, error);

    if (!found)
        return false;
    if (!obey(found, command, path, error))
        return FAIL_IN(error, "tunnel \"%s\"", tunnel);
    tunnel_wake_first(found, now);
    return true;
}
