/* What ties requests to each other: ways back, protection and synchronization. */
#include <stdlib.h>
#include <string.h>

#include "yang/compute_internal.h"

#define COPIED_PLACE_LIMIT 100000

static const struct input_identity set_metrics[] = {
    {"svec-metric-cumulative-te", METRIC_TE},
    {"svec-metric-cumulative-igp", METRIC_IGP},
    {"svec-metric-cumulative-hop", METRIC_HOPS},
    {0},
};

static struct te_request *request_named(struct compute_reader *reader, const struct lyd_node *leaf)
{
    uint32_t id = 0;

    parse_u32(lyd_get_value(leaf), &id);
    for (size_t i = 0; i < reader->computation->count; i++)
        if (reader->computation->requests[i].id == id)
            return &reader->computation->requests[i];
    input_refuse(&reader->input, leaf, "there is no request %u", id);
    return NULL;
}

static bool share_tunnel(const struct compute_reader *reader, const struct te_request *a,
                         const struct te_request *b)
{
    return compute_nodes_of(reader, a)->role && compute_nodes_of(reader, b)->role &&
           strcmp(a->path->tunnel.name, b->path->tunnel.name) == 0;
}

/* The request that a leaf refers to, if it is given and has that role in the same tunnel. */
static struct te_request *partner(struct compute_reader *reader, const struct te_request *request,
                                  const struct lyd_node *leaf, enum te_role role)
{
    struct te_request *other = leaf ? request_named(reader, leaf) : NULL;

    if (!other || (other->path->role == role && share_tunnel(reader, request, other)))
        return other;
    input_refuse(&reader->input, leaf, "request %u is not a %s of the same tunnel", other->id,
                 te_role_name(role));
    return NULL;
}

static const struct te_path *kept_partner(struct compute_reader *reader,
                                          const struct te_request *request,
                                          const struct lyd_node *leaf, enum te_role role)
{
    const struct te_path *path = leaf
                                     ? transient_find_path(reader->kept, request->path->tunnel.name,
                                                           role, lyd_get_value(leaf))
                                     : NULL;

    if (leaf && !path)
        input_refuse(&reader->input, leaf, "no such %s is kept", te_role_name(role));
    return path;
}

static void pair_primary_reverse(struct compute_reader *reader, struct te_request *request)
{
    const struct lyd_node *role = compute_nodes_of(reader, request)->role;
    const struct te_request *forward =
        partner(reader, request, input_take(role, "path-request-ref"), TE_PRIMARY);
    const struct te_path *kept =
        kept_partner(reader, request, input_take(role, "primary-path-ref"), TE_PRIMARY);

    if (kept && kept->co_routed)
        input_refuse(&reader->input, role, "a co-routed pair must be requested in one call");
    if (kept)
        request->path->primary_name = xstrdup(kept->name);
    if (kept || !forward)
        return;
    if (compute_nodes_of(reader, forward)->has_own_reverse)
        input_refuse(&reader->input, role, "request %u has a reverse path already", forward->id);
    compute_nodes_of(reader, forward)->has_own_reverse = true;
    request->path->primary_name = xstrdup(forward->path->name);
    request->mirror_of = forward->path->co_routed ? forward : NULL;
}

static void pair_secondary(struct compute_reader *reader, struct te_request *request)
{
    struct request_nodes *nodes = compute_nodes_of(reader, request);
    const struct lyd_node *leaf = input_take(nodes->role, "secondary-reverse-path");
    struct te_request *reverse = partner(reader, request, leaf, TE_SECONDARY_REVERSE);

    for (size_t i = 0; i < reader->computation->count; i++) {
        const struct te_request *other = &reader->computation->requests[i];
        nodes->has_own_reverse |=
            other->path->role == TE_SECONDARY_REVERSE && share_tunnel(reader, request, other);
    }
    if (!reverse)
        return;
    if (reverse->mirror_of)
        input_refuse(&reader->input, leaf, "request %u is co-routed with another", reverse->id);
    reverse->mirror_of = request;
    request->path->co_routed = true;
}

void compute_pair_reverses(struct compute_reader *reader)
{
    for (size_t i = 0; i < reader->computation->count; i++) {
        struct te_request *request = &reader->computation->requests[i];
        if (request->path->role == TE_PRIMARY_REVERSE)
            pair_primary_reverse(reader, request);
        else if (request->path->role == TE_SECONDARY)
            pair_secondary(reader, request);
    }
}

/* A short input can multiply into many exclusions, which are counted before they are copied. */
static bool has_room(struct compute_reader *reader, const struct lyd_node *node, size_t places)
{
    reader->copied_places += places;
    if (reader->copied_places > COPIED_PLACE_LIMIT)
        input_refuse(&reader->input, node, "the requests have more than %d exclusions in all",
                     COPIED_PLACE_LIMIT);
    return !reader->input.refused;
}

static void join(struct compute_reader *reader, struct path_group *group,
                 const struct te_request *request)
{
    const struct path_request *asked = &reader->computation->problem.requests[request->asked];
    const struct lyd_node *entry = compute_nodes_of(reader, request)->entry;

    if (asked->wanted > 1)
        input_refuse(&reader->input, entry,
                     "k-requested-paths above 1 is not supported for paths computed together");
    if (asked->objective != OBJECTIVE_MCP)
        input_refuse(&reader->input, entry,
                     "that objective-function is not supported for paths computed together");
    path_group_add(group, request->asked);
}

/* The secondary's own disjointness counts, even if it is empty, and otherwise its primary's. */
static unsigned diversity_from(const struct compute_reader *reader,
                               const struct te_request *request, const struct te_path *primary)
{
    return yang_child(compute_nodes_of(reader, request)->entry, "disjointness")
               ? request->path->disjointness
               : primary->disjointness;
}

static void protect(struct compute_reader *reader, const struct te_request *request,
                    const struct lyd_node *reference, enum te_role role)
{
    struct path_problem *problem = &reader->computation->problem;
    const struct te_request *primary =
        partner(reader, request, input_take(reference, "path-request-ref"), role);
    const struct te_path *kept =
        kept_partner(reader, request, input_take(reference, "primary-path-ref"), role);
    unsigned diversity;

    if (primary && (diversity = diversity_from(reader, request, primary->path))) {
        struct path_group *group = path_problem_add_group(problem);
        group->diversity = diversity;
        join(reader, group, primary);
        join(reader, group, request);
    } else if (kept && (diversity = diversity_from(reader, request, kept))) {
        te_path_note_diversity(request->path, diversity);
        if (has_room(reader, reference, 2 * kept->routes->step_count + kept->routes->srlg_count) &&
            !te_route_avoid(kept->routes, diversity, &problem->requests[request->asked].excluded))
            input_refuse(&reader->input, reference, "a link of that path has no te-tp-id");
    }
}

static void read_protection(struct compute_reader *reader, const struct te_request *request)
{
    const struct lyd_node *role = compute_nodes_of(reader, request)->role;

    if (request->path->role == TE_SECONDARY)
        INPUT_EACH (reference, role, "primary-path-ref")
            protect(reader, request, reference, TE_PRIMARY);
    if (request->path->role == TE_SECONDARY_REVERSE)
        INPUT_EACH (reference, role, "primary-reverse-path")
            protect(reader, request, reference, TE_PRIMARY_REVERSE);
}

static bool is_member(const struct path_group *group, size_t asked)
{
    for (size_t i = 0; i < group->member_count; i++)
        if (group->members[i] == asked)
            return true;
    return false;
}

static void add_member(struct compute_reader *reader, struct path_group *group,
                       const struct lyd_node *id, int metric)
{
    const struct te_request *request = request_named(reader, id);

    if (!request)
        return;

    struct request_nodes *nodes = compute_nodes_of(reader, request);
    struct path_request *asked = &reader->computation->problem.requests[request->asked];
    if (request->mirror_of)
        input_refuse(&reader->input, id, "a co-routed reverse path cannot be synchronized");
    if (is_member(group, request->asked))
        input_refuse(&reader->input, id, "request %u is named twice", request->id);
    join(reader, group, request);
    if (metric < 0)
        return;
    if (nodes->has_metric && asked->metric != (enum te_metric)metric)
        input_refuse(&reader->input, id, "request %u optimises another metric", request->id);
    nodes->has_metric = true;
    asked->metric = (enum te_metric)metric;
}

static void read_set_exclusions(struct compute_reader *reader, const struct lyd_node *entry,
                                const struct path_group *group)
{
    struct path_request *requests = reader->computation->problem.requests;
    struct path_places excluded = {0};

    places_read_srlgs(&reader->places, entry, &excluded);
    INPUT_EACH (hop, input_take(entry, "exclude-objects"), "excludes")
        places_read_exclusion(&reader->places, hop, &excluded);
    for (size_t i = 0; i < group->member_count && has_room(reader, entry, excluded.count); i++)
        for (size_t j = 0; j < excluded.count; j++)
            path_places_add(&requests[group->members[i]].excluded, excluded.items[j]);
    free(excluded.items);
}

static void read_synchronization(struct compute_reader *reader, const struct lyd_node *entry)
{
    static const struct input_identity objectives[] = {
        {"svec-of-minimize-cost-path-set", OBJECTIVE_MCC}, {0}};
    struct path_group *group = path_problem_add_group(&reader->computation->problem);
    const struct lyd_node *svec = input_take(entry, "svec");
    int metric = constraints_read_least_metric(&reader->input, entry, set_metrics);

    constraints_read_objective(&reader->input, entry, objectives, OBJECTIVE_MCC);
    group->relaxable = !input_is(svec, "relaxable", "false");
    group->diversity = constraints_read_disjointness(svec);
    INPUT_EACH (id, svec, "request-id")
        add_member(reader, group, id, metric);
    if (!group->member_count)
        input_refuse(&reader->input, entry, "its svec has no request-id");
    INPUT_EACH (bound, input_take(entry, "svec-constraints"), "path-metric-bound")
        group->bounds[input_identity(&reader->input, bound, "metric-type", set_metrics, 0)] =
            input_number(bound, "upper-bound", PATH_UNBOUNDED);
    read_set_exclusions(reader, entry, group);
}

void compute_read_sets(struct compute_reader *reader)
{
    for (size_t i = 0; i < reader->computation->count; i++)
        read_protection(reader, &reader->computation->requests[i]);
    INPUT_EACH (entry, reader->info, "synchronization")
        read_synchronization(reader, entry);
}
