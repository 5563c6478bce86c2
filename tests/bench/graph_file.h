/* What the two path programs read: a graph in REPETITA's format, and questions, one a line. */
#ifndef TESTS_GRAPH_FILE_H
#define TESTS_GRAPH_FILE_H

#include "base/util.h"

struct graph_edge {
    uint32_t from;
    uint32_t to;
    uint32_t weight;
    uint32_t bandwidth;
    uint32_t delay;
};

struct graph {
    uint32_t node_count;
    uint32_t edge_count;
    struct graph_edge *edges;
};

/* The numbers of a line, in this order. Those that are left out are 0, which asks for nothing. */
enum question_part {
    ASK_SOURCE,
    ASK_DESTINATION,
    ASK_METRIC,
    ASK_BANDWIDTH,
    ASK_MOST_HOPS,
    ASK_PATHS,
    ASK_DIVERSITY, /* with it, the paths are a set, and not the k shortest */
    QUESTION_PARTS,
};

/* They end the program if the input is not what it should be. */
struct graph graph_read(const char *path);
bool question_read(uint32_t parts[QUESTION_PARTS]);

double seconds_now(void);

#endif
