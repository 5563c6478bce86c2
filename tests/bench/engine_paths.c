/* Asks the path engine. It prints the totals of each answer's paths, and last the seconds taken. */
#include <arpa/inet.h>
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "path/engine.h"
#include "tests/bench/graph_file.h"

static struct ip_address address_of(uint32_t node)
{
    return ip_address_make(IP_V4, &(uint32_t){htonl(0x0a000001 + node)});
}

static struct topology *topology_of(const struct graph *graph)
{
    struct topology *topology = topology_new(graph->node_count, graph->edge_count);
    struct error error;

    for (uint32_t i = 0; i < graph->node_count; i++)
        topology->nodes[i] = (struct te_node){.id = address_of(i), .sid = TE_NONE};
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        const struct graph_edge *edge = &graph->edges[i];
        topology->links[i] = (struct te_link){
            .from = edge->from,
            .to = edge->to,
            .metrics = {edge->weight, edge->weight, edge->delay},
            .capacity = edge->bandwidth,
            .sid = TE_NONE,
        };
        for (int priority = 0; priority < TE_PRIORITIES; priority++)
            topology->links[i].unreserved[priority] = edge->bandwidth;
    }
    if (!topology_finish(topology, &error))
        errx(EXIT_FAILED, "the graph is not a topology");
    return topology;
}

static struct path_problem problem_of(const uint32_t *question)
{
    struct path_problem problem = {0};
    struct path_group *group = question[ASK_DIVERSITY] ? path_problem_add_group(&problem) : NULL;

    for (size_t i = 0; i < (group ? question[ASK_PATHS] : 1); i++) {
        struct path_request *request = path_problem_add_request(&problem);
        request->source = address_of(question[ASK_SOURCE]);
        request->destination = address_of(question[ASK_DESTINATION]);
        request->metric = question[ASK_METRIC];
        request->bandwidth = question[ASK_BANDWIDTH];
        if (question[ASK_MOST_HOPS])
            request->bounds[METRIC_HOPS] = question[ASK_MOST_HOPS];
        if (group) {
            group->diversity = question[ASK_DIVERSITY];
            path_group_add(group, i);
        } else {
            request->wanted = GREATER(question[ASK_PATHS], 1);
        }
    }
    return problem;
}

static void print_answer(const struct path_problem *problem)
{
    for (size_t i = 0; i < problem->request_count; i++) {
        const struct path_request *request = &problem->requests[i];
        if ((request->verdict != PATH_FOUND && request->verdict != PATH_NONE) ||
            request->is_cut_short)
            printf("undecided ");
        for (size_t j = 0; j < request->path_count; j++)
            printf("%" PRIu64 " ", request->paths[j].totals[request->metric]);
    }
    putchar('\n');
}

int main(int count, char **arguments)
{
    struct graph graph = graph_read(count == 2 ? arguments[1] : NULL);
    struct topology *topology = topology_of(&graph);
    struct path_engine *engine = path_engine_new(topology);
    double seconds = 0;

    for (uint32_t question[QUESTION_PARTS]; question_read(question);) {
        double start = seconds_now();
        struct path_problem problem = problem_of(question);

        path_engine_solve(engine, &problem, NULL, NULL);
        seconds += seconds_now() - start;
        print_answer(&problem);
        path_problem_free(&problem);
    }
    printf("%.6f\n", seconds);
    path_engine_free(engine);
    topology_release(topology);
    free(graph.edges);
    return EXIT_DONE;
}
