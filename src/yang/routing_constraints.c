/* What a path is chosen by: its own constraints, laid over those that it names. */

#include "yang/routing_reader.h"

#define ADMIN_GROUP_BITS 32

void routing_read_priorities(const struct lyd_node *parent, struct path_request *asked)
{
    asked->setup_priority = (uint32_t)input_number(parent, "setup-priority", asked->setup_priority);
    asked->hold_priority = (uint32_t)input_number(parent, "hold-priority", asked->hold_priority);
}

bool routing_read_is_static(struct routing_reader *reader, const struct lyd_node *parent,
                            bool otherwise)
{
    static const struct input_identity types[] = {
        {"path-setup-rsvp", false}, {"path-setup-static", true}, {0}};

    return input_identity(&reader->input, parent, "signaling-type", types, otherwise);
}

static uint32_t read_group_names(struct routing_reader *reader, const struct lyd_node *list)
{
    uint32_t mask = 0;

    INPUT_EACH (name, list, "affinity-name") {
        const struct lyd_node *group = input_find(&reader->admin_groups, input_key(name));
        if (!group)
            input_refuse(&reader->input, name, "there is no named-admin-group of that name");
        mask |= 1U << input_number(group, "bit-position", 0) % ADMIN_GROUP_BITS;
    }
    return mask;
}

/* Each usage that is given replaces the inherited one; its value and its names add up. */
static void read_affinities(struct routing_reader *reader, const struct lyd_node *parent,
                            struct path_request *asked)
{
    uint32_t *masks[AFFINITY_USAGES] = {&asked->exclude_any, &asked->include_any,
                                        &asked->include_all};
    uint32_t named[AFFINITY_USAGES] = {0};

    INPUT_EACH (list, input_take(parent, "path-affinity-names"), "path-affinity-name") {
        int usage = input_identity(&reader->input, list, "usage", constraints_affinities, 0);
        named[usage] = read_group_names(reader, list);
        *masks[usage] = 0;
    }
    constraints_read_affinities(&reader->input, parent, asked);
    for (size_t i = 0; i < AFFINITY_USAGES; i++)
        *masks[i] |= named[i];
}

static void read_srlgs(struct routing_reader *reader, const struct lyd_node *parent,
                       struct path_places *excluded)
{
    places_read_srlgs(&reader->places, parent, excluded);
    INPUT_EACH (list, input_take(parent, "path-srlgs-names"), "path-srlgs-name") {
        places_read_srlg_usage(&reader->places, list);
        INPUT_EACH (name, list, "names") {
            const struct lyd_node *srlg = input_find(&reader->srlgs, lyd_get_value(name));
            if (!srlg)
                input_refuse(&reader->input, name, "there is no named-srlg of that name");
            path_places_add(
                excluded, (struct path_place){.kind = PLACE_SRLG,
                                              .number = (uint32_t)input_number(srlg, "value", 0)});
        }
    }
}

static void refuse_what_is_idle(struct routing_reader *reader, const struct lyd_node *parent,
                                const struct te_path_settings *path)
{
    static const char *const computed[] = {"optimizations", "path-metric-bounds",
                                           "path-srlgs-lists", "path-srlgs-names"};
    static const char *const signalled[] = {"path-affinities-values", "path-affinity-names",
                                            "explicit-route-objects"};

    for (size_t i = 0; !routing_is_computed(path) && i < COUNT_OF(computed); i++)
        routing_refuse_idle(reader, parent, computed[i], NOT_COMPUTED);
    for (size_t i = 0; path->method == METHOD_STATIC && i < COUNT_OF(signalled); i++)
        routing_refuse_idle(reader, parent, signalled[i], NOT_SIGNALLED);
}

static void read_layer(struct routing_reader *reader, struct lyd_node *parent,
                       struct te_path_settings *path)
{
    struct path_request *asked = &path->constraints;

    refuse_what_is_idle(reader, parent, path);
    path->has_own_bandwidth |= routing_read_bandwidth(reader, parent, &asked->bandwidth, NULL);
    routing_read_priorities(parent, asked);
    constraints_read_optimisation(&reader->input, parent, asked);
    constraints_read_bounds(&reader->input, parent, asked);
    read_affinities(reader, parent, asked);
    read_srlgs(reader, parent, &asked->excluded);
    if (input_take(parent, "disjointness"))
        path->disjointness = constraints_read_disjointness(parent);
}

static size_t count_srlgs(const struct path_places *places)
{
    size_t count = 0;

    for (size_t i = 0; i < places->count; i++)
        count += places->items[i].kind == PLACE_SRLG;
    return count;
}

void routing_read_constraints(struct routing_reader *reader, struct lyd_node *named,
                              struct lyd_node *entry, struct te_path_settings *path)
{
    read_layer(reader, named, path);
    read_layer(reader, entry, path);
    routing_read_hops(reader, input_take(entry, "explicit-route-objects") ? entry : named, path);
    if (count_srlgs(&path->constraints.excluded) > PATH_SRLG_LIMIT)
        input_refuse(&reader->input, entry, "more than the limit of %d SRLGs", PATH_SRLG_LIMIT);
}

static struct sorted read_names(struct routing_reader *reader, const struct lyd_node *container,
                                const char *list, const char *leaf, uint32_t most)
{
    INPUT_EACH (entry, container, list) {
        if (!input_take(entry, leaf))
            input_refuse(&reader->input, entry, "it needs a %s", leaf);
        input_bounded(&reader->input, entry, leaf, 0, most, 0);
    }
    return input_index(container, list);
}

/* It is read as a PCE's path, for which all is legal, so that one that no path names is checked. */
static void check_named_constraint(struct routing_reader *reader, struct lyd_node *entry)
{
    struct te_tunnel_settings tunnel = {.paths = xcalloc(1, sizeof *tunnel.paths), .path_count = 1};

    tunnel.paths->method = METHOD_PCE;
    routing_read_is_static(reader, entry, false);
    routing_read_constraints(reader, NULL, entry, tunnel.paths);
    te_tunnel_settings_free(&tunnel);
}

void routing_read_named_constraints(struct routing_reader *reader, const struct lyd_node *globals)
{
    reader->admin_groups = read_names(reader, input_take(globals, "named-admin-groups"),
                                      "named-admin-group", "bit-position", ADMIN_GROUP_BITS - 1);
    reader->srlgs =
        read_names(reader, input_take(globals, "named-srlgs"), "named-srlg", "value", UINT32_MAX);
    reader->named_constraints =
        input_index(input_take(globals, "named-path-constraints"), "named-path-constraint");
    for (size_t i = 0; i < reader->named_constraints.count; i++)
        check_named_constraint(reader, reader->named_constraints.items[i]);
}
