#include "model/path_problem.h"

#include <stdlib.h>

#define NO_BOUNDS                                                                                  \
    {                                                                                              \
        PATH_UNBOUNDED, PATH_UNBOUNDED, PATH_UNBOUNDED, PATH_UNBOUNDED                             \
    }

/* The array doubles whenever its count reaches a power of two. */
static void *with_room(void *items, size_t count, size_t size)
{
    return count & (count - 1) ? items : xrealloc(items, GREATER(2 * count, 1), size);
}

struct path_request path_no_constraints(void)
{
    return (struct path_request){
        .metric = METRIC_TE,
        .objective = OBJECTIVE_MCP,
        .bounds = NO_BOUNDS,
        .setup_priority = TE_PRIORITIES - 1,
        .hold_priority = TE_PRIORITIES - 1,
        .max_segments = TE_NONE,
        .wanted = 1,
        .verdict = PATH_NO_TOPOLOGY,
    };
}

static struct path_places places_copy(const struct path_places *places)
{
    struct path_places copy = {0};

    for (size_t i = 0; i < places->count; i++)
        path_places_add(&copy, places->items[i]);
    return copy;
}

struct path_request path_constraints_copy(const struct path_request *constraints)
{
    struct path_request copy = *constraints;

    copy.excluded = places_copy(&constraints->excluded);
    copy.included = places_copy(&constraints->included);
    copy.paths = NULL;
    copy.path_count = 0;
    return copy;
}

void path_constraints_free(struct path_request *constraints)
{
    free(constraints->excluded.items);
    free(constraints->included.items);
    constraints->excluded = constraints->included = (struct path_places){0};
}

struct path_request *path_problem_add_request(struct path_problem *problem)
{
    problem->requests =
        with_room(problem->requests, problem->request_count, sizeof *problem->requests);
    problem->requests[problem->request_count] = path_no_constraints();
    return &problem->requests[problem->request_count++];
}

struct path_group *path_problem_add_group(struct path_problem *problem)
{
    problem->groups = with_room(problem->groups, problem->group_count, sizeof *problem->groups);
    problem->groups[problem->group_count] = (struct path_group){.bounds = NO_BOUNDS};
    return &problem->groups[problem->group_count++];
}

void path_group_add(struct path_group *group, size_t request)
{
    group->members = with_room(group->members, group->member_count, sizeof request);
    group->members[group->member_count++] = request;
}

void path_places_add(struct path_places *places, struct path_place place)
{
    places->items = with_room(places->items, places->count, sizeof place);
    places->items[places->count++] = place;
}

bool path_takes_link(const struct path *path, uint32_t link)
{
    for (size_t i = 0; i < path->link_count; i++)
        if (path->links[i] == link)
            return true;
    return false;
}

void path_free(struct path *path)
{
    free(path->links);
    route_free(&path->route);
}

void path_problem_free(struct path_problem *problem)
{
    for (size_t i = 0; i < problem->request_count; i++) {
        struct path_request *request = &problem->requests[i];
        for (size_t j = 0; j < request->path_count; j++)
            path_free(&request->paths[j]);
        free(request->paths);
        path_constraints_free(request);
    }
    for (size_t i = 0; i < problem->group_count; i++)
        free(problem->groups[i].members);
    free(problem->requests);
    free(problem->groups);
    topology_release(problem->topology);
    *problem = (struct path_problem){0};
}

const char *path_verdict_text(enum path_verdict verdict)
{
    static const char *const texts[] = {
        [PATH_FOUND] = "found",
        [PATH_NONE] = "no path meets the constraints",
        [PATH_NO_TOPOLOGY] = "there is no topology",
        [PATH_UNKNOWN_SOURCE] = "the source is not in the topology",
        [PATH_UNKNOWN_DESTINATION] = "the destination is not in the topology",
        [PATH_UNKNOWN_END_POINTS] = "neither end is in the topology",
        [PATH_WORK_LIMIT] = "the search reached its work limit; there may be a path",
    };

    return texts[verdict];
}
