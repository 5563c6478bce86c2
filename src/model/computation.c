#include "model/computation.h"

#include <stdlib.h>

static void note_group(struct te_computation *computation, const struct path_group *group)
{
    for (size_t i = 0; i < computation->count; i++)
        for (size_t j = 0; j < group->member_count; j++)
            if (group->members[j] == computation->requests[i].asked)
                te_path_note_diversity(computation->requests[i].path,
                                       group->was_relaxed ? 0 : group->diversity);
}

void te_computation_collect(struct te_computation *computation)
{
    const struct path_problem *problem = &computation->problem;

    for (size_t i = 0; i < computation->count; i++) {
        const struct te_request *request = &computation->requests[i];
        const struct path_request *answer = &problem->requests[request->asked];
        if (answer->verdict == PATH_FOUND && !request->lacks_inclusion &&
            !request->names_other_network)
            te_path_take_routes(request->path, answer, problem->topology,
                                request->mirror_of != NULL);
    }
    for (size_t i = 0; i < problem->group_count; i++)
        if (problem->groups[i].diversity)
            note_group(computation, &problem->groups[i]);
}

/* By role, since a reverse path needs its primary to be there. */
void te_computation_keep(struct te_computation *computation, struct transient_state *state,
                         struct timer_queue *timers, usec_t now)
{
    for (enum te_role role = 0; role < TE_ROLES; role++)
        for (size_t i = 0; i < computation->count; i++) {
            struct te_request *request = &computation->requests[i];
            if (request->path->role != role || !request->wants_state || !request->path->route_count)
                continue;
            request->why_not_kept = transient_keep(state, request->path, timers, now);
            request->is_kept = !request->why_not_kept;
        }
}

void te_computation_free(struct te_computation *computation)
{
    for (size_t i = 0; i < computation->count; i++)
        te_path_release(computation->requests[i].path);
    free(computation->requests);
    path_problem_free(&computation->problem);
    *computation = (struct te_computation){0};
}
