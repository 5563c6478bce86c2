/* Plans, with the rows of their computed hops. */
#include <stdlib.h>

#include "te/internal.h"

struct plan *plan_new(struct tunnel_path *path, const struct route *route, const uint64_t *totals,
                      const struct path_request *constraints)
{
    struct plan plan = {
        .references = 1,
        .revision = path->revision,
        .route = route_copy(route),
        .is_computed = totals != NULL,
        .bandwidth = constraints->bandwidth > 0 ? constraints->bandwidth : 0,
        .setup_priority = (uint8_t)LESSER(constraints->setup_priority, TE_PRIORITIES - 1),
        .hold_priority = (uint8_t)LESSER(constraints->hold_priority, TE_PRIORITIES - 1),
        .exclude_any = constraints->exclude_any,
        .include_any = constraints->include_any,
        .include_all = constraints->include_all,
    };

    for (size_t i = 0; i < TE_METRICS; i++)
        plan.computed.totals[i] = totals ? totals[i] : PATH_UNBOUNDED;
    return xmemdup(&plan, sizeof plan);
}

void plan_publish(struct te_manager *manager, struct plan *plan)
{
    for (; plan; plan = plan->runner_up)
        if (plan->is_computed != (plan->computed.hop_list != 0))
            plan->computed.hop_list =
                rows_set_route(&manager->book, TABLE_COMPUTED_HOPS, plan->computed.hop_list,
                               plan->is_computed ? &plan->route : NULL);
}

struct plan *plan_retain(struct plan *plan)
{
    if (plan)
        plan->references++;
    return plan;
}

void plan_release(struct te_manager *manager, struct plan *plan)
{
    while (plan && !--plan->references) {
        struct plan *runner_up = plan->runner_up;
        rows_set_route(&manager->book, TABLE_COMPUTED_HOPS, plan->computed.hop_list, NULL);
        if (plan->ordered)
            path_constraints_free(plan->ordered);
        free(plan->ordered);
        route_free(&plan->route);
        free(plan);
        plan = runner_up;
    }
}

void plan_replace(struct te_manager *manager, struct plan **place, struct plan *plan)
{
    struct plan *before = *place;

    *place = plan_retain(plan);
    plan_release(manager, before);
}

/* On the wire, a bandwidth is a float. */
bool plan_signals_same(const struct plan *a, const struct plan *b)
{
    return route_equal(&a->route, &b->route) && (float)a->bandwidth == (float)b->bandwidth &&
           a->setup_priority == b->setup_priority && a->hold_priority == b->hold_priority &&
           a->exclude_any == b->exclude_any && a->include_any == b->include_any &&
           a->include_all == b->include_all;
}
