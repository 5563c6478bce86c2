/* Topologies for tests. Node n is 10.0.0.0 + n + 1, with the SID 16000 + n. */
#ifndef TESTS_NETWORKS_H
#define TESTS_NETWORKS_H

#include "model/path_problem.h"

/* Two links, one each way. The ends of wire w are 172.16.0.0 + 2w at `a`, and the next at `b`. */
struct wire {
    uint32_t a;
    uint32_t b;
    uint32_t metric;
};

struct ip_address node_address(uint32_t node);
struct ip_address end_address(uint32_t end);

/* Each link has a capacity of 100, and the SID 24000 + its near end. It is not yet finished. */
struct topology *network_draft(size_t node_count, const struct wire *wires, size_t wire_count);
struct topology *network_finish(struct topology *topology);
struct topology *network_grid(uint32_t side);

struct path_request *ask(struct path_problem *problem, uint32_t source, uint32_t destination);
struct path_place node_place(uint32_t node);

/* These are good until the next call: such as "0 2 3", and the hops with commas between them. */
const char *nodes_text(const struct topology *topology, const struct path *path);
const char *route_text(const struct route *route);

#endif
