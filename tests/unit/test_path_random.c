/* The engine against brute force, on small networks with parallel links, zero metrics and ties. */
#include <stdlib.h>
#include <string.h>

#include "tests/unit/brute_force.h"
#include "tests/unit/networks.h"
#include "tests/unit/unit.h"

#define ROUNDS 500
#define MOST_MEMBERS 3
#define MOST_GROUPS 2
#define SRLGS 8

enum feature {
    BANDWIDTH = 1 << 0,
    BOUNDS = 1 << 1,
    AFFINITIES = 1 << 2,
    EXCLUSIONS = 1 << 3,
    INCLUSIONS = 1 << 4,
    BIDIRECTIONAL = 1 << 5,
    BOTTLENECK = 1 << 6,
    SEGMENTS = 1 << 7,
    FEATURES = 1 << 8,
};

static bool one_in(uint32_t count)
{
    return !unit_random(count);
}

static void vary_link(struct te_link *link)
{
    for (int metric = 0; metric < METRIC_HOPS; metric++)
        link->metrics[metric] = one_in(30) ? TE_NONE : unit_random(5);
    link->capacity = 16 << unit_random(2);
    for (int priority = 0, left = 16; priority < TE_PRIORITIES; priority++)
        link->unreserved[priority] = left -= one_in(2);
    link->admin_group = one_in(4) ? 7 : unit_random(8);
    link->sid = one_in(5) ? TE_NONE : link->sid;
    link->srlg_count = one_in(2) ? 0 : 1 + unit_random(2);
    link->srlgs = xcalloc(link->srlg_count, sizeof *link->srlgs);
    for (size_t i = 0; i < link->srlg_count; i++)
        link->srlgs[i] = unit_random(SRLGS);
}

static struct world random_world(uint32_t most_nodes)
{
    uint32_t nodes = 4 + unit_random(most_nodes - 3);
    uint32_t count = nodes + 2 + unit_random(nodes - 1);
    struct wire wires[2 * BRUTE_NODES];

    for (uint32_t i = 0; i < count; i++)
        wires[i] = (struct wire){i % nodes, (i + 1 + unit_random(nodes - 1)) % nodes, 0};

    struct topology *topology = network_draft(nodes, wires, count);
    for (uint32_t i = 0; i < nodes; i++)
        topology->nodes[i].sid = one_in(5) ? TE_NONE : topology->nodes[i].sid;
    for (uint32_t i = 0; i < topology->link_count; i++) {
        vary_link(&topology->links[i]);
        if (i / 2 % 4 == 1) {
            topology->links[i].near = (struct te_interface){.number = 1 + i % 2 + i / 2};
            topology->links[i].far = (struct te_interface){.number = 2 - i % 2 + i / 2};
        }
    }
    if (one_in(2))
        free(topology->links[--topology->link_count].srlgs);

    struct world world = {network_finish(topology),
                          xcalloc(topology->link_count, sizeof *world.load)};
    for (size_t i = 0; i < topology->link_count; i++)
        world.load[i].held[unit_random(TE_PRIORITIES)] = unit_random(10);
    return world;
}

static struct path_place random_place(const struct topology *topology)
{
    const struct te_link *link = &topology->links[unit_random(topology->link_count)];
    struct path_place place = node_place(link->to);

    place.kind = unit_random(PLACE_LINK_SRLGS + 1);
    place.number = place.kind == PLACE_SRLG ? unit_random(SRLGS) : link->far.number;
    if (place.kind == PLACE_UNNUMBERED && !place.number)
        place.kind = PLACE_NODE;
    if (place.kind != PLACE_UNNUMBERED && link->far.address.family && !one_in(4))
        place.prefix.address = link->far.address;
    place.strict = one_in(4);
    place.best_effort = one_in(2);
    return place;
}

static void constrain(struct path_request *request, const struct topology *topology,
                      unsigned features)
{
    request->setup_priority = unit_random(TE_PRIORITIES);
    request->bandwidth = features & BANDWIDTH ? 1 + unit_random(9) : 0;
    for (int metric = 0; features & BOUNDS && metric < TE_METRICS; metric++)
        request->bounds[metric] = one_in(2) ? PATH_UNBOUNDED : 2 + unit_random(7);
    if (features & AFFINITIES) {
        request->exclude_any = one_in(4) ? 1 : 0;
        request->include_any = unit_random(8);
        request->include_all = one_in(2) ? unit_random(8) & 6 : 0;
    }
    for (uint32_t i = features & EXCLUSIONS ? 1 + unit_random(2) : 0; i; i--)
        path_places_add(&request->excluded, random_place(topology));
    for (uint32_t i = features & INCLUSIONS ? 1 + unit_random(3) : 0; i; i--)
        path_places_add(&request->included, random_place(topology));
    request->bidirectional = features & BIDIRECTIONAL;
    if (features & BOTTLENECK)
        request->objective = one_in(2) ? OBJECTIVE_MLP : OBJECTIVE_MBP;
    request->segment_routing = features & SEGMENTS;
    request->max_segments = one_in(4) ? TE_NONE : unit_random(4);
}

static unsigned some_features(int rarity)
{
    unsigned features = FEATURES - 1;

    while (rarity--)
        features &= unit_random(FEATURES);
    return features;
}

static struct path_request *ask_at_random(struct path_problem *problem, size_t nodes)
{
    uint32_t source = unit_random(nodes);
    struct path_request *request =
        ask(problem, source, (source + 1 + unit_random(nodes - 1)) % nodes);

    request->metric = unit_random(TE_METRICS);
    return request;
}

static bool has_links(const struct path *path, const uint32_t *links, size_t count)
{
    return path->link_count == count && memcmp(path->links, links, count * sizeof *links) == 0;
}

/* The path must be among the walks, with its totals, and its route must lead along it. */
static const struct walk *check_path(struct path_engine *engine, const struct path_request *request,
                                     const struct path *path, const struct walks *walks)
{
    struct path traced = path_engine_trace(engine, &request->source, &path->route);
    const struct walk *walk = NULL;

    CHECK_NUMBER(has_links(&traced, path->links, path->link_count), true);
    path_free(&traced);
    for (size_t i = 0; i < walks->count; i++)
        if (has_links(path, walks->items[i].links, walks->items[i].count))
            walk = &walks->items[i];
    CU_ASSERT_PTR_NOT_NULL(walk);
    if (walk) {
        CHECK_NUMBER(memcmp(path->totals, walk->totals, sizeof path->totals), 0);
        CHECK_NUMBER(path->route.count, request->segment_routing ? walk->segments : walk->count);
    }
    return walk;
}

static void check_ranking(struct path_engine *engine, const struct world *world,
                          const struct path_request *request)
{
    struct walks walks = brute_paths(world, request, true);

    if (!walks.count)
        walks = brute_paths(world, request, false);
    CHECK_NUMBER(request->verdict, walks.count ? PATH_FOUND : PATH_NONE);
    CHECK_NUMBER(request->path_count, LESSER(walks.count, request->wanted));
    CHECK_NUMBER(request->is_cut_short, false);
    for (size_t i = 0; i < LESSER(request->path_count, walks.count); i++) {
        const struct path *path = &request->paths[i];
        const struct walk *walk = check_path(engine, request, path, &walks);
        CU_ASSERT(walk && walk->bottleneck == walks.items[i].bottleneck);
        CHECK_NUMBER(path->totals[request->metric], walks.items[i].totals[request->metric]);
        for (size_t j = 0; j < i; j++)
            CHECK_NUMBER(has_links(&request->paths[j], path->links, path->link_count), false);
    }
    free(walks.items);
}

static void close_round(struct world *world, struct path_engine *engine,
                        struct path_problem *problem)
{
    path_problem_free(problem);
    path_engine_free(engine);
    topology_release(world->topology);
    free(world->load);
}

/* Each kind of constraint alone, and then mixtures. Both verdicts must be common for each. */
TEST(lone_requests_agree_with_brute_force)
{
    unsigned found[12] = {0};

    for (int round = 0; round < ROUNDS; round++) {
        struct world world = random_world(BRUTE_NODES);
        struct path_engine *engine = path_engine_new(world.topology);
        struct path_problem problem = {0};

        for (unsigned i = 0; i < COUNT_OF(found); i++) {
            struct path_request *request = ask_at_random(&problem, world.topology->node_count);
            constrain(request, world.topology, 1U << i < FEATURES ? 1U << i : some_features(2));
            request->wanted = one_in(2) ? 1 : 1 + unit_random(8);
        }
        path_engine_solve(engine, &problem, world.load, NULL);
        for (size_t i = 0; i < COUNT_OF(found); i++) {
            check_ranking(engine, &world, &problem.requests[i]);
            found[i] += problem.requests[i].verdict == PATH_FOUND;
        }
        close_round(&world, engine, &problem);
    }
    for (size_t i = 0; i < COUNT_OF(found); i++)
        CU_ASSERT(found[i] > ROUNDS / 8 && found[i] < ROUNDS);
}

/* Sets are ranked by each member's bottleneck in turn, and then by the sum. */
struct score {
    double parts[MOST_MEMBERS + 1];
};

struct trial {
    const struct world *world;
    const struct path_problem *problem;
    struct walks walks[MOST_MEMBERS];
    bool is_relaxed[MOST_GROUPS];
    struct score best;
};

static struct score score_of(const struct path_problem *problem, const struct walk *const *chosen)
{
    struct score score = {{0}};

    for (size_t i = 0; i < problem->request_count; i++) {
        score.parts[i] = chosen[i]->bottleneck;
        score.parts[MOST_MEMBERS] += (double)chosen[i]->totals[problem->requests[i].metric];
    }
    return score;
}

static int compare_scores(struct score a, struct score b)
{
    int order = 0;

    for (size_t i = 0; !order && i < COUNT_OF(a.parts); i++)
        order = COMPARE(a.parts[i], b.parts[i]);
    return order;
}

static bool try_all(struct trial *trial)
{
    const struct walk *chosen[MOST_MEMBERS] = {0};
    size_t count = trial->problem->request_count;
    size_t combinations = 1;
    bool found = false;

    for (size_t i = 0; i < count; i++)
        combinations *= trial->walks[i].count;
    while (combinations--) {
        for (size_t i = 0, rest = combinations; i < count; rest /= trial->walks[i++].count)
            chosen[i] = &trial->walks[i].items[rest % trial->walks[i].count];

        struct score score = score_of(trial->problem, chosen);
        if ((!found || compare_scores(score, trial->best) < 0) &&
            brute_set_holds(trial->world, trial->problem, chosen, trial->is_relaxed)) {
            trial->best = score;
            found = true;
        }
    }
    return found;
}

static void choose_walks(struct trial *trial, size_t member, bool with_best_effort)
{
    free(trial->walks[member].items);
    trial->walks[member] =
        brute_paths(trial->world, &trial->problem->requests[member], with_best_effort);
}

static bool try_with_wishes(struct trial *trial)
{
    const struct path_problem *problem = trial->problem;

    for (size_t i = 0; i < problem->request_count; i++)
        choose_walks(trial, i, false);
    for (size_t i = 0; i < problem->group_count; i++)
        trial->is_relaxed[i] = problem->groups[i].relaxable && problem->groups[i].diversity;
    for (size_t i = 0; i < problem->group_count; i++)
        if (trial->is_relaxed[i]) {
            trial->is_relaxed[i] = false;
            trial->is_relaxed[i] = !try_all(trial);
        }
    for (size_t i = 0; i < problem->request_count; i++)
        if (problem->requests[i].excluded.count) {
            choose_walks(trial, i, true);
            if (!try_all(trial))
                choose_walks(trial, i, false);
        }
    return try_all(trial);
}

static void check_set(struct path_engine *engine, const struct world *world,
                      const struct path_problem *problem)
{
    struct trial trial = {.world = world, .problem = problem};
    const struct walk *chosen[MOST_MEMBERS] = {0};
    bool found = try_with_wishes(&trial);
    bool is_whole = found;

    for (size_t i = 0; i < problem->request_count; i++) {
        const struct path_request *request = &problem->requests[i];
        CHECK_NUMBER(request->verdict, found ? PATH_FOUND : PATH_NONE);
        CHECK_NUMBER(request->path_count, found);
        if (request->path_count)
            chosen[i] = check_path(engine, request, request->paths, &trial.walks[i]);
        is_whole = is_whole && chosen[i];
    }
    for (size_t i = 0; i < problem->group_count; i++)
        CHECK_NUMBER(problem->groups[i].was_relaxed, found && trial.is_relaxed[i]);
    if (is_whole) {
        CHECK_NUMBER(brute_set_holds(world, problem, chosen, trial.is_relaxed), true);
        CHECK_NUMBER(compare_scores(score_of(problem, chosen), trial.best), 0);
    }
    for (size_t i = 0; i < MOST_MEMBERS; i++)
        free(trial.walks[i].items);
}

static void add_random_group(struct path_problem *problem, size_t first, size_t end)
{
    struct path_group *group = path_problem_add_group(problem);

    group->diversity = one_in(4) ? 0 : one_in(2) ? DIVERSE_LINK : unit_random(8);
    group->relaxable = one_in(4);
    if (one_in(3))
        group->bounds[unit_random(TE_METRICS)] = 3 + unit_random(10);
    while (first < end)
        path_group_add(group, first++);
}

static void compare_sets(bool have_same_ends)
{
    unsigned found = 0;

    for (int round = 0; round < 2 * ROUNDS; round++) {
        size_t count = one_in(3) ? MOST_MEMBERS : 2;
        struct world world = random_world(count == 2 ? 7 : 5);
        struct path_engine *engine = path_engine_new(world.topology);
        struct path_problem problem = {0};
        unsigned shared = one_in(3) ? BANDWIDTH : 0;

        for (size_t i = 0; i < count; i++) {
            struct path_request *request = ask_at_random(&problem, world.topology->node_count);
            if (have_same_ends) {
                request->source = problem.requests[0].source;
                request->destination = problem.requests[0].destination;
                request->metric = problem.requests[0].metric;
            }
            constrain(request, world.topology, shared | some_features(3));
        }
        add_random_group(&problem, one_in(2) ? 0 : count - 2, count);
        if (problem.groups[0].member_count < count)
            add_random_group(&problem, 0, 2);
        path_engine_solve(engine, &problem, world.load, NULL);
        check_set(engine, &world, &problem);
        found += problem.requests[0].verdict == PATH_FOUND;
        close_round(&world, engine, &problem);
    }
    CU_ASSERT(found > ROUNDS / 2 && found < 3 * ROUNDS / 2);
}

TEST(sets_between_the_same_ends_agree_with_brute_force)
{
    compare_sets(true);
}

TEST(sets_between_any_ends_agree_with_brute_force)
{
    compare_sets(false);
}
