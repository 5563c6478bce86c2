/* Cases that chance would seldom make: traps, exact routes, and the work limit. */
#include <stdlib.h>

#include "path/engine.h"
#include "tests/unit/networks.h"
#include "tests/unit/unit.h"

/* The shortest path from 0 to 3 leaves no second one. */
static const struct wire trap[] = {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {0, 2, 3}, {1, 3, 4}};

static struct topology *trap_network(void)
{
    return network_finish(network_draft(4, trap, COUNT_OF(trap)));
}

/* The problem takes over the topology. */
static void solve(struct path_problem *problem, struct topology *topology)
{
    struct path_engine *engine = path_engine_new(topology);

    problem->topology = topology;
    path_engine_solve(engine, problem, NULL, NULL);
    path_engine_free(engine);
}

static const char *answer(const struct path_problem *problem, size_t index)
{
    const struct path_request *request = &problem->requests[index];

    return request->path_count ? nodes_text(problem->topology, request->paths)
                               : path_verdict_text(request->verdict);
}

static struct path_group *join_all(struct path_problem *problem, unsigned diversity)
{
    struct path_group *group = path_problem_add_group(problem);

    group->diversity = diversity;
    for (size_t i = 0; i < problem->request_count; i++)
        path_group_add(group, i);
    return group;
}

TEST(a_diverse_pair_escapes_the_trap)
{
    for (enum te_metric second = METRIC_TE; second <= METRIC_IGP; second++) {
        struct path_problem problem = {0};

        ask(&problem, 0, 3)->bounds[METRIC_DELAY] = 4;
        ask(&problem, 0, 3)->metric = second;
        join_all(&problem, DIVERSE_NODE);
        ask(&problem, 0, 3);
        solve(&problem, trap_network());
        CHECK_TEXT(answer(&problem, 0), "0 2 3");
        CHECK_TEXT(answer(&problem, 1), "0 1 3");
        CHECK_TEXT(answer(&problem, 2), "0 1 2 3");
        path_problem_free(&problem);
    }
}

TEST(unknown_ends_are_named_and_fail_their_set)
{
    struct path_problem problem = {0};

    ask(&problem, 0, 3);
    ask(&problem, 9, 3);
    join_all(&problem, 0);
    ask(&problem, 0, 9);
    ask(&problem, 8, 9);
    ask(&problem, 1, 1);
    solve(&problem, trap_network());
    CHECK_NUMBER(problem.requests[0].verdict, PATH_NONE);
    CHECK_NUMBER(problem.requests[1].verdict, PATH_UNKNOWN_SOURCE);
    CHECK_NUMBER(problem.requests[2].verdict, PATH_UNKNOWN_DESTINATION);
    CHECK_NUMBER(problem.requests[3].verdict, PATH_UNKNOWN_END_POINTS);
    CHECK_NUMBER(problem.requests[4].verdict, PATH_NONE);
    path_problem_free(&problem);
}

TEST(routes_name_far_ends_or_the_fewest_segments)
{
    struct topology *topology = network_draft(4, trap, COUNT_OF(trap));
    struct path_problem problem = {0};

    topology->links[2].far = topology->links[3].near = (struct te_interface){.number = 7};
    ask(&problem, 0, 3);
    ask(&problem, 0, 3)->segment_routing = true;
    ask(&problem, 0, 3)->segment_routing = true;
    path_places_add(&problem.requests[2].excluded, node_place(1));
    solve(&problem, network_finish(topology));
    CHECK_TEXT(route_text(&problem.requests[0].paths->route),
               "172.16.0.1, 10.0.0.3 interface 7, 172.16.0.5");
    CHECK_TEXT(route_text(&problem.requests[1].paths->route), "label 16003");
    CHECK_TEXT(route_text(&problem.requests[2].paths->route), "label 24006, label 16003");
    path_problem_free(&problem);
}

TEST(a_prefix_excludes_all_that_it_covers)
{
    struct path_problem problem = {0};

    path_places_add(&ask(&problem, 0, 3)->excluded,
                    (struct path_place){.kind = PLACE_LINK, .prefix = {end_address(0), 30}});
    path_places_add(&ask(&problem, 0, 3)->excluded,
                    (struct path_place){.kind = PLACE_NODE, .prefix = {node_address(1), 31}});
    solve(&problem, trap_network());
    CHECK_TEXT(answer(&problem, 0), "0 2 3");
    CHECK_NUMBER(problem.requests[1].verdict, PATH_NONE);
    path_problem_free(&problem);
}

static const char *traced(struct hop *hops, size_t count)
{
    struct topology *topology = trap_network();
    struct path_engine *engine = path_engine_new(topology);
    struct ip_address source = node_address(0);
    struct path path = path_engine_trace(engine, &source, &(struct route){hops, count});
    const char *text = nodes_text(topology, &path);

    path_free(&path);
    path_engine_free(engine);
    topology_release(topology);
    return text;
}

TEST(routes_are_traced_as_far_as_they_are_known)
{
    struct hop loose[] = {{node_address(3), HOP_ADDRESS, true, 32}};
    struct hop strict[] = {{node_address(0), HOP_ADDRESS, false, 32},
                           {node_address(2), HOP_ADDRESS, false, 32},
                           {node_address(9), HOP_ADDRESS, false, 32},
                           {node_address(3), HOP_ADDRESS, false, 32}};
    struct hop both_ends[] = {{end_address(0), HOP_ADDRESS, false, 32},
                              {end_address(1), HOP_ADDRESS, false, 32},
                              {end_address(8), HOP_ADDRESS, false, 32},
                              {end_address(9), HOP_ADDRESS, false, 32}};
    struct hop loose_link[] = {{end_address(9), HOP_ADDRESS, true, 32}};

    CHECK_TEXT(traced(loose, COUNT_OF(loose)), "0 1 2 3");
    CHECK_TEXT(traced(strict, COUNT_OF(strict)), "0 2");
    CHECK_TEXT(traced(both_ends, COUNT_OF(both_ends)), "0 1 3");
    CHECK_TEXT(traced(loose_link, COUNT_OF(loose_link)), "0 1 3");
}

/* Paths between the opposite corners of a grid must cross, but no search can see that. */
TEST(the_work_limit_is_not_taken_for_a_proof)
{
    struct path_problem problem = {0};

    ask(&problem, 0, 1599);
    ask(&problem, 39, 1560);
    join_all(&problem, DIVERSE_NODE)->relaxable = true;
    ask(&problem, 0, 2);
    solve(&problem, network_grid(40));
    CHECK_NUMBER(problem.requests[0].verdict, PATH_WORK_LIMIT);
    CHECK_NUMBER(problem.requests[1].verdict, PATH_WORK_LIMIT);
    CHECK_NUMBER(problem.groups[0].was_relaxed, false);
    CHECK_TEXT(answer(&problem, 2), "0 1 2");
    path_problem_free(&problem);
}

/* Branching on the many equal ways would reach the work limit. */
TEST(like_requests_fill_a_grid_to_its_capacity)
{
    for (size_t count = 8; count <= 9; count++) {
        struct path_problem problem = {0};
        uint64_t sum = 0;

        for (size_t i = 0; i < count; i++)
            ask(&problem, 42, 357)->bandwidth = 50;
        join_all(&problem, 0);
        solve(&problem, network_grid(20));
        for (size_t i = 0; i < count; i++) {
            CHECK_NUMBER(problem.requests[i].verdict, count == 8 ? PATH_FOUND : PATH_NONE);
            sum += problem.requests[i].path_count ? problem.requests[i].paths->link_count : 0;
        }

        /* At each end, half of them must take a step away from the other end. */
        CHECK_NUMBER(sum, count == 8 ? 8 * 30 + 2 * 4 * 2 : 0);
        path_problem_free(&problem);
    }
}

TEST(a_ranking_that_is_cut_short_keeps_its_best)
{
    struct path_problem problem = {0};
    const struct path_request *request = ask(&problem, 0, 1599);

    problem.requests[0].wanted = UINT32_MAX;
    solve(&problem, network_grid(40));
    CHECK_NUMBER(request->verdict, PATH_FOUND);
    CHECK_NUMBER(request->is_cut_short, true);
    for (size_t i = 0; i < request->path_count; i++)
        CHECK_NUMBER(request->paths[i].totals[METRIC_TE], 78);
    path_problem_free(&problem);
}

TEST(an_abandoned_search_proves_nothing)
{
    struct path_problem problem = {.topology = trap_network()};
    struct path_engine *engine = path_engine_new(problem.topology);
    atomic_bool abandoned = true;

    path_places_add(&ask(&problem, 0, 3)->included, node_place(2));
    ask(&problem, 0, 3)->bandwidth = 1;
    join_all(&problem, DIVERSE_LINK);
    ask(&problem, 0, 3)->objective = OBJECTIVE_MBP;
    path_engine_solve(engine, &problem, NULL, &abandoned);
    for (size_t i = 0; i < problem.request_count; i++)
        CHECK_NUMBER(problem.requests[i].verdict, PATH_WORK_LIMIT);
    path_engine_free(engine);
    path_problem_free(&problem);
}
