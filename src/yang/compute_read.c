/* The requests of tunnels-path-compute, and the tunnels that they belong to. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/compute_internal.h"

#define DEFAULT_MINUTES 10

static struct ip_address read_end(struct compute_reader *reader, const struct lyd_node *tunnel,
                                  const char *name)
{
    const struct lyd_node *end = input_take(tunnel, name);

    if (!input_take(end, "node-id") && !input_take(end, "te-node-id"))
        input_refuse(&reader->input, tunnel, "it needs a %s: transit segments are not supported",
                     name);
    return places_read_node(&reader->places, end, "node-id", "te-node-id");
}

/* A request by value has the same leaves as an entry of tunnel-attributes. */
static void read_tunnel(struct compute_reader *reader, const struct lyd_node *node,
                        struct te_request *request)
{
    struct te_tunnel *tunnel = &request->path->tunnel;
    const char *network = input_text(node, "network-id");

    tunnel->name = xstrdup(input_text(node, "tunnel-name"));
    constraints_read_technology(&reader->input, node);
    tunnel->source = read_end(reader, node, "source");
    tunnel->destination = read_end(reader, node, "destination");
    tunnel->bidirectional = input_is(node, "bidirectional", "true");
    compute_read_demand(reader, node, &tunnel->demand);
    request->names_other_network =
        network && reader->places.topology && strcmp(network, reader->places.topology->name) != 0;
}

static void read_referenced_tunnel(struct compute_reader *reader, const struct lyd_node *reference,
                                   struct te_request *request)
{
    const char *listed = input_text(reference, "tunnel-attributes-ref");
    const char *kept = input_text(reference, "tunnel-ref");
    const struct te_tunnel *tunnel = kept ? transient_find_tunnel(reader->kept, kept) : NULL;

    if (tunnel) {
        request->path->tunnel = *tunnel;
        request->path->tunnel.name = xstrdup(tunnel->name);
        return;
    }
    for (struct lyd_node *entry = yang_child(reader->info, "tunnel-attributes"); listed && entry;
         entry = yang_next_instance(entry))
        if (strcmp(lyd_get_value(lyd_child(entry)), listed) == 0) {
            read_tunnel(reader, entry, request);
            return;
        }
    input_refuse(&reader->input, reference, "there is no tunnel %s", kept ? kept : listed);
}

static struct lyd_node *read_role(const struct lyd_node *reference, struct te_path *path)
{
    for (enum te_role role = 0; role < TE_ROLES; role++) {
        struct lyd_node *node = input_take(reference, te_role_name(role));
        if (!node)
            continue;
        path->role = role;
        path->preference = (uint32_t)input_number(node, "preference", path->preference);
        path->co_routed = input_is(node, "co-routed", "true");
        return node;
    }
    return NULL;
}

static void read_what_is_wanted(struct compute_reader *reader, const struct lyd_node *entry,
                                struct te_request *request)
{
    const struct lyd_node *state = input_take(entry, "requested-state");
    struct te_path *path = request->path;

    INPUT_EACH (metric, entry, "requested-metrics")
        path->shows_metric[input_identity(&reader->input, metric, "metric-type",
                                          constraints_metrics, 0)] = true;
    path->shows_srlgs = input_is(entry, "return-srlgs", "true");
    path->shows_affinities = input_is(entry, "return-affinities", "true");
    request->wants_state = state != NULL;
    path->minutes = (uint32_t)input_number(state, "timer", DEFAULT_MINUTES);
    path->transaction = xstrdup(input_text(state, "transaction-id"));
}

static void read_request(struct compute_reader *reader, struct lyd_node *entry)
{
    struct te_request *request = &reader->computation->requests[reader->computation->count++];
    const struct lyd_node *reference = input_take(entry, "tunnel-reference");
    const char *name = input_text(reference ? reference : entry, "path-name");
    char default_name[sizeof "path-4294967295"];

    request->id = (uint32_t)input_number(entry, "request-id", 0);
    request->path = te_path_new();
    snprintf(default_name, sizeof default_name, "path-%u", request->id);
    request->path->name = xstrdup(name ? name : default_name);
    *compute_nodes_of(reader, request) =
        (struct request_nodes){.entry = entry, .role = read_role(reference, request->path)};
    if (reference)
        read_referenced_tunnel(reader, reference, request);
    else
        read_tunnel(reader, entry, request);
    read_what_is_wanted(reader, entry, request);
}

static void read_requests(struct compute_reader *reader, const struct lyd_node *operation)
{
    size_t count = 0;

    INPUT_EACH (entry, reader->info, "path-request")
        count++;
    if (!count || count > COMPUTATION_REQUEST_LIMIT) {
        input_refuse(&reader->input, operation, "it needs 1 to %d entries of path-request",
                     COMPUTATION_REQUEST_LIMIT);
        return;
    }
    reader->computation->requests = xcalloc(count, sizeof(struct te_request));
    reader->nodes = xcalloc(count, sizeof *reader->nodes);
    INPUT_EACH (entry, reader->info, "path-request")
        read_request(reader, entry);
    INPUT_EACH (entry, reader->info, "tunnel-attributes")
        if (!input_was_taken(lyd_child(entry)))
            input_refuse(&reader->input, entry, "no request refers to it");
}

/* Its own constraints stay unread, and so are refused. */
static void follow_forward_path(struct compute_reader *reader, struct te_request *mirror)
{
    mirror->asked = mirror->mirror_of->asked;
    mirror->lacks_inclusion = mirror->mirror_of->lacks_inclusion;
    mirror->path->demand = mirror->mirror_of->path->demand;
    if (mirror->path->demand.segment_routing)
        input_refuse(&reader->input, compute_nodes_of(reader, mirror)->role,
                     "a co-routed reverse path is not supported with path-setup-sr");
}

static void make_problem(struct compute_reader *reader)
{
    struct te_request *requests = reader->computation->requests;
    size_t count = reader->computation->count;

    compute_pair_reverses(reader);
    for (size_t i = 0; i < count; i++)
        if (!requests[i].mirror_of)
            compute_read_constraints(reader, &requests[i]);
    for (size_t i = 0; i < count; i++)
        if (requests[i].mirror_of)
            follow_forward_path(reader, &requests[i]);
    compute_read_sets(reader);
    for (size_t i = 0; i < count; i++) {
        enum te_metric least = reader->computation->problem.requests[requests[i].asked].metric;
        requests[i].path->shows_metric[least] = true;
    }
}

bool compute_read(struct te_computation *computation, struct lyd_node *operation,
                  const struct topology *topology, const struct transient_snapshot *kept,
                  struct error *error)
{
    struct compute_reader reader = {
        .input.error = error,
        .computation = computation,
        .info = input_take(operation, "path-compute-info"),
        .places = {.input = &reader.input, .topology = topology},
        .kept = kept,
    };

    read_requests(&reader, operation);
    if (!reader.input.refused)
        make_problem(&reader);
    free(reader.nodes);
    place_reader_free(&reader.places);
    return input_finish(&reader.input, operation);
}
