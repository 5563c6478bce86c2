/* What one path is chosen by. */
#include "yang/compute_internal.h"

void compute_read_demand(struct compute_reader *reader, const struct lyd_node *parent,
                         struct te_demand *demand)
{
    static const struct input_identity uses_segments[] = {
        {"path-setup-rsvp", false}, {"path-setup-sr", true}, {0}};

    constraints_read_bandwidth(&reader->input, parent, &demand->bandwidth);
    demand->setup_priority =
        (uint32_t)input_number(parent, "setup-priority", demand->setup_priority);
    demand->hold_priority = (uint32_t)input_number(parent, "hold-priority", demand->hold_priority);
    demand->segment_routing = input_identity(&reader->input, parent, "signaling-type",
                                             uses_segments, demand->segment_routing);
}

static void set_ends_and_demand(struct path_request *asked, const struct te_path *path)
{
    bool is_reverse = path->role == TE_PRIMARY_REVERSE || path->role == TE_SECONDARY_REVERSE;

    asked->source = is_reverse ? path->tunnel.destination : path->tunnel.source;
    asked->destination = is_reverse ? path->tunnel.source : path->tunnel.destination;
    asked->bandwidth = path->demand.bandwidth;
    asked->setup_priority = path->demand.setup_priority;
    asked->hold_priority = path->demand.hold_priority;
    asked->segment_routing = path->demand.segment_routing;
}

void compute_read_constraints(struct compute_reader *reader, struct te_request *request)
{
    struct request_nodes *nodes = compute_nodes_of(reader, request);
    struct path_problem *problem = &reader->computation->problem;
    struct path_request *asked = path_problem_add_request(problem);
    struct te_path *path = request->path;
    bool is_forward = path->role == TE_PRIMARY || path->role == TE_SECONDARY;

    request->asked = problem->request_count - 1;
    path->demand = path->tunnel.demand;
    compute_read_demand(reader, nodes->entry, &path->demand);
    set_ends_and_demand(asked, path);
    asked->bidirectional =
        path->co_routed || (is_forward && path->tunnel.bidirectional && !nodes->has_own_reverse);
    asked->wanted =
        (uint32_t)input_number(nodes->role ? nodes->role : nodes->entry, "k-requested-paths", 1);
    if (!asked->wanted)
        input_refuse(&reader->input, nodes->entry, "k-requested-paths must be at least 1");
    path->disjointness = constraints_read_disjointness(nodes->entry);
    nodes->has_metric = constraints_read_optimisation(&reader->input, nodes->entry, asked);
    constraints_read_bounds(&reader->input, nodes->entry, asked);
    constraints_read_affinities(&reader->input, nodes->entry, asked);
    places_read_srlgs(&reader->places, nodes->entry, &asked->excluded);
    request->lacks_inclusion = !places_read_route_objects(&reader->places, nodes->entry, asked);

    /* It cannot be met, and the engine must know, so that its whole set fails with it. */
    if (request->lacks_inclusion || request->names_other_network)
        asked->bounds[METRIC_HOPS] = 0;
}
