/* A tunnel's new settings: which paths stay, and which need a new route. */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

static bool are_same_places(const struct path_places *a, const struct path_places *b)
{
    for (size_t i = 0; a->count == b->count && i < a->count; i++) {
        const struct path_place *one = &a->items[i];
        const struct path_place *other = &b->items[i];
        if (one->kind != other->kind || one->number != other->number ||
            one->strict != other->strict || one->best_effort != other->best_effort ||
            one->prefix.length != other->prefix.length ||
            ip_address_compare(&one->prefix.address, &other->prefix.address) != 0)
            return false;
    }
    return a->count == b->count;
}

/* But for the bandwidth. */
static bool are_same_constraints(const struct path_request *a, const struct path_request *b)
{
    return ip_address_compare(&a->source, &b->source) == 0 &&
           ip_address_compare(&a->destination, &b->destination) == 0 && a->metric == b->metric &&
           a->objective == b->objective && memcmp(a->bounds, b->bounds, sizeof a->bounds) == 0 &&
           a->setup_priority == b->setup_priority && a->hold_priority == b->hold_priority &&
           a->exclude_any == b->exclude_any && a->include_any == b->include_any &&
           a->include_all == b->include_all && a->wanted == b->wanted &&
           are_same_places(&a->excluded, &b->excluded) &&
           are_same_places(&a->included, &b->included);
}

static bool have_same_hops(const struct te_path_settings *a, const struct te_path_settings *b)
{
    for (size_t i = 0; a->hop_count == b->hop_count && i < a->hop_count; i++)
        if (a->hops[i].is_included != b->hops[i].is_included ||
            !route_equal(&(struct route){&a->hops[i].hop, 1}, &(struct route){&b->hops[i].hop, 1}))
            return false;
    return a->hop_count == b->hop_count && a->method == b->method;
}

static bool is_same_path(const struct te_path_settings *a, const struct te_path_settings *b)
{
    return strcmp(a->name, b->name) == 0 && a->is_secondary == b->is_secondary &&
           a->is_compute_only == b->is_compute_only &&
           (a->method == METHOD_STATIC) == (b->method == METHOD_STATIC);
}

static bool have_same_candidates(const struct te_path_settings *a, const struct te_path_settings *b)
{
    for (size_t i = 0; a->candidate_count == b->candidate_count && i < a->candidate_count; i++)
        if (a->candidates[i] != b->candidates[i])
            return false;
    return a->candidate_count == b->candidate_count;
}

static bool have_same_options(const struct te_tunnel_settings *a,
                              const struct te_tunnel_settings *b)
{
    for (size_t i = 0; a->path_count == b->path_count && i < a->path_count; i++)
        if (!is_same_path(&a->paths[i], &b->paths[i]) ||
            !have_same_hops(&a->paths[i], &b->paths[i]) ||
            !have_same_candidates(&a->paths[i], &b->paths[i]))
            return false;
    return a->path_count == b->path_count;
}

static void update_path(struct tunnel_path *path, const struct te_path_settings *settings,
                        double bandwidth_before)
{
    const struct te_path_settings *before = path->settings;
    bool has_other_pce = ip_address_compare(&before->pce, &settings->pce) != 0;

    path->settings = settings;
    path->needs_report |= has_other_pce || before->delegates != settings->delegates;
    if (!are_same_constraints(&before->constraints, &settings->constraints) ||
        !have_same_hops(before, settings) || before->disjointness != settings->disjointness ||
        (has_other_pce && settings->method == METHOD_PCE))
        tunnel_path_outdate(path);
    else if (tunnel_path_constraints(path).bandwidth !=
             (before->has_own_bandwidth ? before->constraints.bandwidth : bandwidth_before))
        tunnel_path_change_bandwidth(path);
}

/* Takes it from among the old ones, where NULL is left. */
static struct tunnel_path *find_or_add(struct tunnel *tunnel, struct tunnel_path **old,
                                       size_t old_count, const struct te_path_settings *settings,
                                       struct path_detail *detail)
{
    struct tunnel_path *path = NULL;

    for (size_t i = 0; !path && i < old_count; i++)
        if (old[i] && is_same_path(old[i]->settings, settings)) {
            path = old[i];
            old[i] = NULL;
            *detail = *path->detail;
            *path->detail = (struct path_detail){0};
        }
    if (!path) {
        path = tunnel_path_new(tunnel);
        path->settings = settings;
        *detail =
            (struct path_detail){xstrdup(settings->name), .is_secondary = settings->is_secondary};
    }
    path->detail = detail;
    return path;
}

/* The traffic keeps its LSP, as one that the best path without any has yet to replace. */
static void bequeath(struct tunnel *tunnel, struct tunnel_path *leaving)
{
    struct tunnel_path *ranked[TE_TUNNEL_PATH_LIMIT];
    struct instance *instance = leaving->instances[STAGE_CURRENT];
    size_t count = selection_rank(tunnel, ranked);

    for (size_t i = 0; instance && i < count && !ranked[i]->up_since; i++) {
        struct tunnel_path *heir = ranked[i];
        if (!tunnel_path_is_signalled(heir))
            continue;
        leaving->instances[STAGE_CURRENT] = NULL;
        heir->instances[STAGE_CURRENT] = instance;
        heir->up_since = leaving->up_since;
        heir->is_failed = false;
        instance->path = heir;
        instance->plan->revision = heir->revision - 1;
        tunnel->selected = tunnel->carried_path = heir;
        return;
    }
}

static void remove_path(struct tunnel *tunnel, struct tunnel_path *path, usec_t now)
{
    if (tunnel->selected == path)
        bequeath(tunnel, path);
    if (tunnel->selected == path) {
        tunnel->selected = NULL;
        tunnel->is_carrying = false;
    }
    if (tunnel->carried_path == path)
        tunnel->carried_path = NULL;
    if (tunnel->protection.target == path) {
        tunnel->protection.target = NULL;
        tunnel->protection.command = COMMAND_CLEAR;
    }
    tunnel_path_reset(path, now);
    tunnel_path_free(path);
}

/* The first path has the tunnel's name in PCEP, so one that gains or loses that place is renamed.
 */
static void withdraw_renamed(struct tunnel *tunnel, struct tunnel_path **old, size_t old_count,
                             struct tunnel_path *old_first, usec_t now)
{
    for (size_t i = 0; i < old_count; i++)
        if (old[i])
            report_withdraw(old[i], now);
    if (old_first && old_first != tunnel->paths[0]) {
        report_withdraw(old_first, now);
        report_withdraw(tunnel->paths[0], now);
    }
}

static void take_paths(struct tunnel *tunnel, double bandwidth_before, usec_t now)
{
    const struct te_tunnel_settings *settings = tunnel->settings;
    struct tunnel_detail *old_details = xmemdup(tunnel->detail, sizeof *tunnel->detail);
    struct tunnel_path **old = tunnel->paths;
    size_t old_count = tunnel->path_count;
    struct tunnel_path *old_first = old_count ? old[0] : NULL;

    tunnel->path_count = tunnel->detail->path_count = settings->path_count;
    tunnel->paths = xcalloc(settings->path_count, sizeof(struct tunnel_path *));
    tunnel->detail->paths = xcalloc(settings->path_count, sizeof *tunnel->detail->paths);
    for (size_t i = 0; i < settings->path_count; i++) {
        struct path_detail *detail = &tunnel->detail->paths[i];
        tunnel->paths[i] = find_or_add(tunnel, old, old_count, &settings->paths[i], detail);
        detail->option = (uint32_t)i + 1;
        update_path(tunnel->paths[i], &settings->paths[i], bandwidth_before);
    }
    withdraw_renamed(tunnel, old, old_count, old_first, now);
    for (size_t i = 0; i < old_count; i++)
        if (old[i])
            remove_path(tunnel, old[i], now);
    for (size_t i = 0; i < settings->path_count; i++)
        report_enrol(tunnel->paths[i], settings->name);
    tunnel_detail_free(old_details);
    free(old);
}

void tunnel_take_settings(struct tunnel *tunnel, const struct te_tunnel_settings *settings,
                          usec_t now)
{
    const struct te_tunnel_settings *before = tunnel->settings;
    double bandwidth_before = tunnel->bandwidth;

    tunnel->settings = settings;
    if (!before || before->reoptimize_time != settings->reoptimize_time)
        tunnel->reoptimize_at = now + seconds(settings->reoptimize_time);
    auto_bandwidth_configure(tunnel, before, now);
    take_paths(tunnel, before ? bandwidth_before : tunnel->bandwidth, now);
    if (!before || !tunnel->row)
        return;

    bool have_options_changed = !have_same_options(before, settings);
    for (size_t i = 0; before->retry_time != settings->retry_time && i < tunnel->path_count; i++)
        tunnel->paths[i]->retry_at =
            LESSER(tunnel->paths[i]->retry_at, now + seconds(settings->retry_time));
    tunnel_publish_settings(tunnel, have_options_changed);
    if (!have_options_changed)
        return;
    for (size_t i = 0; i < tunnel->path_count; i++)
        tunnel_path_review_secondaries(tunnel->paths[i]);
    tunnel_wake_first(tunnel, now);
}
