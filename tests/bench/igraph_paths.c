/* The baseline for engine_paths: igraph's single-pair Dijkstra, which stops at the destination. */
#include <igraph/igraph.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/graph_file.h"

static void load(const struct graph *given, igraph_t *graph, igraph_vector_t *weights)
{
    igraph_vector_int_t ends;

    igraph_vector_int_init(&ends, 0);
    igraph_vector_init(weights, 0);
    for (uint32_t i = 0; i < given->edge_count; i++) {
        igraph_vector_int_push_back(&ends, given->edges[i].from);
        igraph_vector_int_push_back(&ends, given->edges[i].to);
        igraph_vector_push_back(weights, given->edges[i].weight);
    }
    igraph_create(graph, &ends, given->node_count, IGRAPH_DIRECTED);
    igraph_vector_int_destroy(&ends);
}

int main(int count, char **arguments)
{
    struct graph given = graph_read(count == 2 ? arguments[1] : NULL);
    igraph_t graph;
    igraph_vector_t weights;
    igraph_vector_int_t path;
    double seconds = 0;

    load(&given, &graph, &weights);
    igraph_vector_int_init(&path, 0);
    for (uint32_t question[QUESTION_PARTS]; question_read(question);) {
        double start = seconds_now();
        double total = 0;

        igraph_get_shortest_path_dijkstra(&graph, NULL, &path, question[ASK_SOURCE],
                                          question[ASK_DESTINATION], &weights, IGRAPH_OUT);
        seconds += seconds_now() - start;
        for (igraph_integer_t i = 0; i < igraph_vector_int_size(&path); i++)
            total += VECTOR(weights)[VECTOR(path)[i]];
        printf("%.0f \n", total);
    }
    printf("%.6f\n", seconds);
    igraph_vector_int_destroy(&path);
    igraph_vector_destroy(&weights);
    igraph_destroy(&graph);
    free(given.edges);
    return EXIT_DONE;
}
