/* The order of the service's work, and the bandwidth that it keeps for LSPs. */
#include <math.h>

#include "path/service.h"
#include "tests/unit/networks.h"
#include "tests/unit/unit.h"

#define DIRECT "0 1"
#define DETOUR "0 2 1"

static void set_triangle(struct path_service *service)
{
    static const struct wire wires[] = {{0, 1, 1}, {0, 2, 1}, {2, 1, 1}};
    struct topology *topology = network_finish(network_draft(3, wires, COUNT_OF(wires)));

    path_service_set_topology(service, topology);
    topology_release(topology);
}

static struct path_service *on_triangle(void)
{
    struct path_service *service = path_service_new(NULL);

    set_triangle(service);
    return service;
}

static void claim_direct(struct path_service *service, uint64_t owner, double bandwidth,
                         uint32_t priority)
{
    struct hop hop = {end_address(1), HOP_ADDRESS, false, 32};

    path_service_claim(
        service, &(struct path_claim){owner, node_address(0), {&hop, 1}, bandwidth, priority});
}

static const char *outcome(struct path_problem *problem)
{
    const struct path_request *request = problem->requests;
    const char *text = request->path_count ? nodes_text(problem->topology, request->paths)
                                           : path_verdict_text(request->verdict);

    path_problem_free(problem);
    return text;
}

static const char *way_for(struct path_service *service, uint64_t owner, double bandwidth,
                           uint32_t priority)
{
    struct path_problem problem = {0};
    struct path_request *request = ask(&problem, 0, 1);

    request->owner = owner;
    request->bandwidth = bandwidth;
    request->setup_priority = priority;
    path_service_solve(service, &problem);
    return outcome(&problem);
}

TEST(a_claim_holds_against_its_own_priority_and_weaker_ones)
{
    struct path_service *service = on_triangle();

    claim_direct(service, 1, 60, 3);
    CHECK_TEXT(way_for(service, 0, 40, 3), DIRECT);
    CHECK_TEXT(way_for(service, 0, 41, 3), DETOUR);
    CHECK_TEXT(way_for(service, 0, 41, 7), DETOUR);
    CHECK_TEXT(way_for(service, 0, 100, 2), DIRECT);
    path_service_free(service);
}

TEST(a_claim_is_free_to_its_owner_and_is_replaced_and_released)
{
    struct path_service *service = on_triangle();

    claim_direct(service, 1, 60, 0);
    claim_direct(service, 2, 10, 0);
    CHECK_TEXT(way_for(service, 1, 90, 7), DIRECT);
    CHECK_TEXT(way_for(service, 1, 91, 7), DETOUR);
    CHECK_TEXT(way_for(service, 3, 31, 7), DETOUR);
    claim_direct(service, 1, 20, 0);
    CHECK_TEXT(way_for(service, 0, 70, 7), DIRECT);
    CHECK_TEXT(way_for(service, 0, 71, 7), DETOUR);
    path_service_release(service, 1);
    claim_direct(service, 2, 0, 0);
    CHECK_TEXT(way_for(service, 0, 100, 7), DIRECT);
    path_service_free(service);
}

TEST(an_absurd_claim_leaves_no_mark_on_the_others)
{
    const double absurd[] = {3e38, INFINITY, NAN, -5};
    struct path_service *service = on_triangle();

    claim_direct(service, 1, 60, 0);
    for (size_t i = 0; i < COUNT_OF(absurd); i++) {
        claim_direct(service, 2, absurd[i], 0);
        path_service_release(service, 2);
        CHECK_TEXT(way_for(service, 0, 40, 7), DIRECT);
        CHECK_TEXT(way_for(service, 0, 41, 7), DETOUR);
    }
    path_service_free(service);
}

TEST(claims_outlive_topologies)
{
    struct path_service *service = path_service_new(NULL);

    claim_direct(service, 1, 60, 0);
    for (int round = 0; round < 2; round++) {
        CHECK_TEXT(way_for(service, 1, 1, 7), path_verdict_text(PATH_NO_TOPOLOGY));
        set_triangle(service);
        CHECK_TEXT(way_for(service, 0, 40, 7), DIRECT);
        CHECK_TEXT(way_for(service, 0, 41, 7), DETOUR);
        path_service_set_topology(service, NULL);
    }
    path_service_free(service);
}

struct counted_job {
    struct path_job job;
    unsigned calls;
};

static void count_call(struct path_job *job, usec_t now)
{
    (void)now;
    CONTAINER_OF(job, struct counted_job, job)->calls++;
}

static void submit(struct path_service *service, struct counted_job *counted, uint64_t owner)
{
    *counted = (struct counted_job){.job = {.claims = true, .done = count_call}};
    ask(&counted->job.problem, 0, 1)->bandwidth = 60;
    counted->job.problem.requests->owner = owner;
    path_service_submit(service, &counted->job);
}

TEST(each_job_sees_what_those_before_it_claimed)
{
    const char *expected[] = {path_verdict_text(PATH_WORK_LIMIT), DIRECT, DETOUR,
                              path_verdict_text(PATH_NONE)};
    struct path_service *service = on_triangle();
    struct counted_job jobs[COUNT_OF(expected)];

    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        submit(service, &jobs[i], i + 1);
    jobs[0].job.abandoned = true;
    path_service_drain(service, 0);
    path_service_free(service);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        CHECK_NUMBER(jobs[i].calls, 1);
        CHECK_TEXT(outcome(&jobs[i].job.problem), expected[i]);
    }
}

TEST(a_job_that_is_left_at_the_end_is_handed_back)
{
    struct path_service *service = on_triangle();
    struct counted_job left;

    submit(service, &left, 1);
    path_service_free(service);
    CHECK_NUMBER(left.calls, 1);
    CHECK_TEXT(outcome(&left.job.problem), path_verdict_text(PATH_WORK_LIMIT));
}
