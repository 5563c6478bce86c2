/*
 * The bandwidth of our LSPs, as claims in the path service. A path claims its newest route, and
 * during make-before-break also the stretch of the other LSP that the newest does not share.
 */
#include "te/internal.h"

static struct plan *plan_at(const struct tunnel_path *path, enum stage stage)
{
    return path->instances[stage] ? path->instances[stage]->plan : NULL;
}

static void claim(const struct tunnel_path *path, uint64_t owner, const struct plan *plan,
                  const struct ip_address *source, struct route route, double bandwidth)
{
    path_service_claim(path->tunnel->manager->paths,
                       &(struct path_claim){owner, *source, route, bandwidth, plan->hold_priority});
}

static void claim_newest(const struct tunnel_path *path)
{
    const struct plan *plan = path->claimed;
    const struct plan *other = path->claimed_leaving;

    if (!plan) {
        path_service_release(path->tunnel->manager->paths, path->owner);
        return;
    }

    struct ip_address source = tunnel_source(path->tunnel);
    bool is_shared = other && route_equal(&plan->route, &other->route);
    claim(path, path->owner, plan, &source, plan->route,
          is_shared ? GREATER(plan->bandwidth, other->bandwidth) : plan->bandwidth);
}

static bool has_hop(const struct route *route, struct hop *hop)
{
    for (size_t i = 0; i < route->count; i++)
        if (route_equal(&(struct route){&route->hops[i], 1}, &(struct route){hop, 1}))
            return true;
    return false;
}

static void claim_leaving(const struct tunnel_path *path)
{
    const struct plan *plan = path->claimed_leaving;

    if (!plan) {
        path_service_release(path->tunnel->manager->paths, path->owner + 1);
        return;
    }

    struct ip_address source = tunnel_source(path->tunnel);
    struct route stretch = plan->route;
    for (; stretch.count && has_hop(&path->claimed->route, stretch.hops); stretch.count--)
        source = stretch.hops++->address;
    while (stretch.count && has_hop(&path->claimed->route, &stretch.hops[stretch.count - 1]))
        stretch.count--;
    claim(path, path->owner + 1, plan, &source, stretch, stretch.count ? plan->bandwidth : 0);
}

static void book(struct tunnel_path *path, struct plan *newest, struct plan *leaving,
                 bool is_forced)
{
    struct te_manager *manager = path->tunnel->manager;
    bool has_other = leaving || path->claimed_leaving;

    if (!is_forced && newest == path->claimed && leaving == path->claimed_leaving)
        return;
    plan_replace(manager, &path->claimed, newest);
    plan_replace(manager, &path->claimed_leaving, leaving);
    claim_newest(path);
    if (has_other)
        claim_leaving(path);
}

static void book_instances(struct tunnel_path *path, struct plan *coming, bool is_forced)
{
    struct plan *plans[] = {coming, plan_at(path, STAGE_NEXT), plan_at(path, STAGE_CURRENT),
                            plan_at(path, STAGE_OLD)};
    struct plan *held[COUNT_OF(plans)] = {0};
    size_t count = 0;

    for (size_t i = 0; i < COUNT_OF(plans); i++)
        if (plans[i] && plans[i]->bandwidth > 0 && plans[i] != held[0])
            held[count++] = plans[i];
    book(path, held[0], held[1], is_forced);
}

/* While a search books for the path, a claim from here would undo that. */
void booking_update(struct tunnel_path *path)
{
    if (!search_is_claiming(path->search))
        book_instances(path, NULL, false);
}

void booking_repeat(struct tunnel_path *path, struct plan *coming)
{
    book_instances(path, coming, true);
}

static void set_aside(const struct tunnel_path *asking, bool is_aside)
{
    const struct tunnel *tunnel = asking->tunnel;

    for (size_t i = 0; i < tunnel->path_count; i++) {
        const struct tunnel_path *path = tunnel->paths[i];
        if (path->claimed_leaving && is_aside)
            path_service_release(tunnel->manager->paths, path->owner + 1);
        else if (path->claimed_leaving)
            claim_leaving(path);
        if (path == asking || !path->claimed || search_is_claiming(path->search))
            continue;
        if (is_aside)
            path_service_release(tunnel->manager->paths, path->owner);
        else
            claim_newest(path);
    }
}

/* The LSPs of a session share their reservations, and the service works in order. */
void booking_submit(struct tunnel_path *path, struct path_job *job)
{
    set_aside(path, true);
    path_service_submit(path->tunnel->manager->paths, job);
    set_aside(path, false);
}
