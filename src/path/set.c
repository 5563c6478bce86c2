/* Requests that groups join: which they are, which wishes can be granted, and their answers. */
#include <stdlib.h>

#include "path/internal.h"

static size_t leader_of(size_t *set_of, size_t request)
{
    if (set_of[request] == NO_SET)
        set_of[request] = request;
    while (set_of[request] != request) {
        set_of[request] = set_of[set_of[request]];
        request = set_of[request];
    }
    return request;
}

size_t *sets_find(const struct path_problem *problem)
{
    size_t *set_of = xcalloc(problem->request_count, sizeof *set_of);

    for (size_t i = 0; i < problem->request_count; i++)
        set_of[i] = NO_SET;
    for (size_t i = 0; i < problem->group_count; i++)
        for (size_t j = 0; j < problem->groups[i].member_count; j++) {
            size_t a = leader_of(set_of, problem->groups[i].members[0]);
            size_t b = leader_of(set_of, problem->groups[i].members[j]);
            set_of[GREATER(a, b)] = LESSER(a, b);
        }
    for (size_t i = 0; i < problem->request_count; i++)
        if (set_of[i] != NO_SET)
            set_of[i] = leader_of(set_of, i);
    return set_of;
}

static bool solve(const struct set *set, struct path *paths)
{
    enum flow_outcome outcome = flow_solve(set, paths);

    return outcome == FLOW_UNDECIDED ? branch_and_bound(set, paths) : outcome == FLOW_SOLVED;
}

static bool is_solvable(struct path_engine *engine, void *context)
{
    const struct set *set = context;

    if (!work_spend(engine, set->member_count))
        return false;

    struct path *paths = xcalloc(set->member_count, sizeof *paths);
    bool found = solve(set, paths);
    for (size_t i = 0; found && i < set->member_count; i++)
        path_free(&paths[i]);
    free(paths);
    return found;
}

/* Each wish is kept if it can be, with those before it: diversity first, and then exclusions. */
static void grant_wishes(struct set *set)
{
    for (size_t i = 0; i < set->group_count; i++)
        set->groups[i].was_relaxed = set->groups[i].relaxable && set->groups[i].diversity;
    for (size_t i = 0; i < set->group_count; i++)
        if (set->groups[i].was_relaxed) {
            set->groups[i].was_relaxed = false;
            set->groups[i].was_relaxed = !is_solvable(set->engine, set);
        }
    for (struct query *member = set->members; member < set->members + set->member_count; member++) {
        if (!request_has_best_effort(member->request))
            continue;

        struct query without = *member;
        *member = query_copy(set->engine, &without);
        query_exclude(set->engine, member, true);
        if (is_solvable(set->engine, set)) {
            free(without.blocked);
        } else {
            free(member->blocked);
            *member = without;
        }
    }
}

static bool is_in_set(const struct path_group *group, const size_t *set_of, size_t first)
{
    return group->member_count && set_of[group->members[0]] == first;
}

/* A request that is listed twice is one member. No member can exceed a bound on the sum. */
static void add_group(struct set *set, const struct path_group *given, const size_t *member_of)
{
    struct path_group *group = &set->groups[set->group_count++];
    bool *is_listed = xcalloc(set->member_count, sizeof *is_listed);

    *group = *given;
    group->members = NULL;
    group->member_count = 0;
    for (size_t i = 0; i < given->member_count; i++) {
        size_t member = member_of[given->members[i]];
        uint64_t *bounds = set->members[member].bounds;
        if (!is_listed[member])
            path_group_add(group, member);
        is_listed[member] = true;
        for (int metric = 0; metric < TE_METRICS; metric++)
            bounds[metric] = LESSER(bounds[metric], group->bounds[metric]);
    }
    free(is_listed);
}

/* False if an end point is unknown. The other members then have their verdict too. */
static bool set_open(struct set *set, struct path_problem *problem, const size_t *set_of,
                     size_t first)
{
    size_t *member_of = xcalloc(problem->request_count, sizeof *member_of);
    size_t count = 0;

    for (size_t i = first; i < problem->request_count; i++)
        if (set_of[i] == first)
            member_of[i] = count++;
    set->members = xcalloc(count, sizeof *set->members);
    set->groups = xcalloc(problem->group_count, sizeof *set->groups);
    for (size_t i = first; i < problem->request_count; i++)
        if (set_of[i] == first) {
            problem->requests[i].verdict = PATH_NONE;
            if (query_open(set->engine, &problem->requests[i], &set->members[set->member_count]))
                set->member_count++;
        }
    for (size_t i = 0; set->member_count == count && i < problem->group_count; i++)
        if (is_in_set(&problem->groups[i], set_of, first))
            add_group(set, &problem->groups[i], member_of);
    free(member_of);
    return set->member_count == count;
}

static void set_close(struct set *set)
{
    for (size_t i = 0; i < set->member_count; i++)
        query_close(&set->members[i]);
    for (size_t i = 0; i < set->group_count; i++)
        free(set->groups[i].members);
    free(set->members);
    free(set->groups);
}

static bool answer_members(struct set *set, struct path_problem *problem)
{
    struct path *paths = xcalloc(set->member_count, sizeof *paths);

    grant_wishes(set);
    for (size_t i = 0; i < set->member_count; i++)
        bottleneck_narrow(set->engine, &set->members[i], is_solvable, set);

    bool found = solve(set, paths);
    for (size_t i = 0; i < set->member_count; i++) {
        struct path_request *request =
            &problem->requests[set->members[i].request - problem->requests];
        if (found) {
            request->verdict = PATH_FOUND;
            request->paths = xmemdup(&paths[i], sizeof *paths);
            request->path_count = 1;
        } else if (work_is_spent(set->engine)) {
            request->verdict = PATH_WORK_LIMIT;
        }
    }
    free(paths);
    return found;
}

void set_answer(struct path_engine *engine, struct path_problem *problem, const size_t *set_of,
                size_t first)
{
    struct set set = {.engine = engine};

    if (set_open(&set, problem, set_of, first) && answer_members(&set, problem))
        for (size_t i = 0, ours = 0; i < problem->group_count; i++)
            if (is_in_set(&problem->groups[i], set_of, first))
                problem->groups[i].was_relaxed = set.groups[ours++].was_relaxed;
    set_close(&set);
}
