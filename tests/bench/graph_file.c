#include "tests/bench/graph_file.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The numbers of a line, after some words that are skipped. */
static bool read_line(FILE *file, size_t skipped, uint32_t *numbers, size_t count)
{
    char line[512];
    char *rest = line;

    do {
        if (!fgets(line, sizeof line, file))
            return false;
    } while (line[0] == '\n');
    for (size_t i = 0; i < skipped + count; i++) {
        const char *word = strsep(&rest, " \n");
        if (i >= skipped && !parse_u32(word && *word ? word : "0", &numbers[i - skipped]))
            errx(EXIT_FAILED, "%s is not a number", word);
    }
    return true;
}

static void need_line(FILE *file, uint32_t *numbers, size_t count)
{
    if (!read_line(file, 1, numbers, count))
        errx(EXIT_FAILED, "the graph is cut short");
}

struct graph graph_read(const char *path)
{
    FILE *file = path ? fopen(path, "re") : NULL;
    struct graph graph = {0};

    if (!file)
        errx(EXIT_USAGE, "give a graph's file, and questions as input");
    need_line(file, &graph.node_count, 1);
    for (uint32_t i = 0; i <= graph.node_count; i++)
        need_line(file, NULL, 0);
    need_line(file, &graph.edge_count, 1);
    need_line(file, NULL, 0);
    graph.edges = xcalloc(graph.edge_count, sizeof *graph.edges);
    for (uint32_t i = 0; i < graph.edge_count; i++) {
        uint32_t row[5] = {0};
        need_line(file, row, COUNT_OF(row));
        graph.edges[i] = (struct graph_edge){row[0], row[1], row[2], row[3], row[4]};
    }
    fclose(file);
    return graph;
}

bool question_read(uint32_t parts[QUESTION_PARTS])
{
    return read_line(stdin, 0, parts, QUESTION_PARTS);
}

double seconds_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
