/* A tunnel's primary and secondary paths: how each is found, and which stands in for which. */
#include <stdlib.h>
#include <string.h>

#include "model/entity.h"
#include "yang/routing_reader.h"

#define IMPLIED_PATH "primary"

static struct lyd_node *find_named(struct routing_reader *reader, const struct lyd_node *entry)
{
    const struct lyd_node *name = input_take(entry, "named-path-constraint");
    struct lyd_node *named =
        name ? input_find(&reader->named_constraints, lyd_get_value(name)) : NULL;

    if (name && !named)
        input_refuse(&reader->input, name, "there is no named-path-constraint of that name");
    return named;
}

static void read_server(struct routing_reader *reader, const struct lyd_node *server,
                        struct te_path_settings *path)
{
    const struct lyd_node *id = input_take(server, "id");

    if (input_is(server, "type", "node-id") || !id ||
        !ip_address_parse(lyd_get_value(id), &path->pce))
        input_refuse(&reader->input, server, "its id must be the IP address of a PCE");
    else if (reader->entity && !entity_find_peer(reader->entity, &path->pce))
        routing_warn(reader, id, "it is not one of the entity's peers");
}

static enum te_method read_method(struct routing_reader *reader, const struct lyd_node *entry,
                                  struct te_path_settings *path)
{
    static const struct input_identity methods[] = {
        {"path-locally-computed", METHOD_LOCAL},
        {"path-externally-queried", METHOD_PCE},
        {"path-explicitly-defined", METHOD_EXPLICIT},
        {0},
    };
    const struct lyd_node *server = input_take(entry, "path-computation-server");
    const struct lyd_node *computes = input_take(entry, "use-path-computation");
    enum te_method method = (enum te_method)input_identity(
        &reader->input, entry, "path-computation-method", methods, METHOD_LOCAL);

    if (server && method != METHOD_PCE)
        input_refuse(&reader->input, server, "it needs the method path-externally-queried");
    else if (server)
        read_server(reader, server, path);
    if (computes && method != METHOD_LOCAL)
        input_refuse(&reader->input, computes, "it needs the method path-locally-computed");
    return input_flag(entry, "use-path-computation", true) ? method : METHOD_EXPLICIT;
}

/* A static-lsp-name says what the type is. */
static bool is_static(struct routing_reader *reader, const struct lyd_node *tunnel,
                      const struct lyd_node *named, struct lyd_node *entry)
{
    const struct lyd_node *name = input_take(entry, "static-lsp-name");
    bool inherited =
        routing_read_is_static(reader, named, routing_read_is_static(reader, tunnel, false));

    if (name)
        input_supply(&reader->input, entry, "signaling-type", "ietf-te-types:path-setup-static");
    if (routing_read_is_static(reader, entry, inherited))
        return true;
    if (name)
        input_refuse(&reader->input, name, "it needs the signaling-type path-setup-static");
    return false;
}

static void read_static(struct routing_reader *reader, const struct lyd_node *entry,
                        struct te_path_settings *path)
{
    const struct lyd_node *name = input_take(entry, "static-lsp-name");

    if (name)
        path->static_lsp = routing_use_static_lsp(reader, name);
    else
        input_refuse(&reader->input, entry, "a static path needs ietf-te-mpls:static-lsp-name");
    if (path->method == METHOD_PCE)
        routing_refuse_idle(reader, entry, "path-computation-method", NOT_SIGNALLED);
    routing_refuse_idle(reader, entry, "lockdown", NOT_SIGNALLED);
    path->method = METHOD_STATIC;
}

static void read_use(struct routing_reader *reader, const struct lyd_node *entry,
                     struct te_path_settings *path)
{
    const struct lyd_node *delegate = input_take(entry, "delegate");

    path->is_compute_only = input_take(entry, "compute-only") != NULL;
    path->is_locked_down = input_take(entry, "lockdown") != NULL;
    path->constraints.wanted =
        (uint32_t)input_bounded(&reader->input, entry, "k-requested-paths", 1, UINT8_MAX, 1);
    if (path->method != METHOD_LOCAL)
        routing_refuse_idle(reader, entry, "k-requested-paths",
                            "only a locally computed path can have several routes");
    if (path->method != METHOD_LOCAL && path->method != METHOD_PCE)
        routing_refuse_idle(reader, entry, "compute-only", NOT_COMPUTED);
    if (path->method == METHOD_EXPLICIT)
        routing_refuse_idle(reader, entry, "lockdown", NOT_COMPUTED);

    /* PCEP cannot tell a PCE to leave a path where it is. */
    path->delegates =
        input_flag(entry, "delegate",
                   path->method == METHOD_PCE && !path->is_compute_only && !path->is_locked_down);
    if (path->delegates && (path->is_compute_only || path->method == METHOD_STATIC))
        input_refuse(&reader->input, delegate, "only a path that is signalled can be delegated");
}

static void warn_of_missing_help(struct routing_reader *reader, const struct lyd_node *entry,
                                 const struct te_path_settings *path)
{
    const struct entity_settings *speaker = reader->entity ? &reader->entity->settings : NULL;
    bool is_pcc = speaker && speaker->role & ROLE_PCC;

    if (path->method == METHOD_LOCAL && !reader->places.topology && !path->delegates)
        routing_warn(reader, entry,
                     "there is no topology to compute it on; with use-path-computation false, its "
                     "hops or IP routing decide");
    else if (path->method == METHOD_LOCAL && reader->places.topology &&
             (places_node_at(&reader->places, &path->constraints.source) == TE_NONE ||
              places_node_at(&reader->places, &path->constraints.destination) == TE_NONE))
        routing_warn(reader, entry, "the topology lacks the tunnel's source or destination");
    if (path->method == METHOD_PCE && !is_pcc)
        routing_warn(reader, entry, "there is no PCC entity to ask a PCE for it");
    else if (input_is(entry, "delegate", "true") && !(is_pcc && speaker->capabilities.active))
        routing_warn(reader, entry, "only a PCC with the capability active can delegate it");
}

static void read_path(struct routing_reader *reader, const struct lyd_node *tunnel,
                      struct lyd_node *entry, struct te_path_settings *path)
{
    const struct path_request *asked = &path->constraints;
    struct lyd_node *named = find_named(reader, entry);

    path->name = routing_read_name(reader, lyd_child(entry), TUNNEL_NAME_SIZE - 1);
    path->preference = (uint32_t)input_number(entry, "preference", 1);
    path->method = read_method(reader, entry, path);
    if (is_static(reader, tunnel, named, entry))
        read_static(reader, entry, path);
    read_use(reader, entry, path);
    routing_read_constraints(reader, named, entry, path);
    if (asked->setup_priority < asked->hold_priority)
        input_refuse(&reader->input, entry,
                     "its setup-priority, %u, is stronger than its hold-priority, %u, so such LSPs "
                     "would preempt each other for ever",
                     asked->setup_priority, asked->hold_priority);
    warn_of_missing_help(reader, entry, path);
}

static int compare_preferences(const void *a, const void *b)
{
    int order = COMPARE(input_number(a, "preference", 1), input_number(b, "preference", 1));

    return order ? order : strcmp(input_key(a), input_key(b));
}

static void append_by_preference(struct sorted *all, const struct lyd_node *container,
                                 const char *list)
{
    struct sorted entries = input_index(container, list);

    sorted_sort(&entries, compare_preferences);
    for (size_t i = 0; i < entries.count; i++)
        sorted_append(all, entries.items[i]);
    sorted_free(&entries, NULL);
}

static void supply_primary(struct routing_reader *reader, struct lyd_node *tunnel)
{
    struct input *input = &reader->input;
    struct lyd_node *path = input_supply_entry(
        input, input_supply(input, tunnel, "primary-paths", NULL), "primary-path", IMPLIED_PATH);

    if (!reader->places.topology)
        input_supply(input, path, "use-path-computation", "false");
}

/* The index of the first path of that name, or the count. */
static size_t find_path(const struct te_tunnel_settings *tunnel, const char *name)
{
    size_t i = 0;

    while (i < tunnel->path_count && strcmp(tunnel->paths[i].name, name) != 0)
        i++;
    return i;
}

static void read_candidates(struct routing_reader *reader, const struct lyd_node *entry,
                            const struct te_tunnel_settings *tunnel,
                            struct te_path_settings *primary)
{
    const struct lyd_node *listed = input_take(entry, "candidate-secondary-paths");

    primary->candidates = xcalloc(tunnel->path_count, sizeof *primary->candidates);
    INPUT_EACH (candidate, listed, "candidate-secondary-path") {
        size_t i = find_path(tunnel, input_key(candidate));
        if (i < tunnel->path_count && tunnel->paths[i].is_secondary)
            primary->candidates[primary->candidate_count++] = i;
        else
            input_refuse(&reader->input, candidate, "there is no secondary path of that name");
    }
    for (size_t i = 0; !listed && i < tunnel->path_count; i++)
        if (tunnel->paths[i].is_secondary)
            primary->candidates[primary->candidate_count++] = i;
}

static bool is_candidate(const struct te_path_settings *primary, size_t secondary)
{
    for (size_t i = 0; i < primary->candidate_count; i++)
        if (primary->candidates[i] == secondary)
            return true;
    return false;
}

/* A primary path's disjointness is for those of its secondary paths that have none of their own. */
static void tie_secondary(struct routing_reader *reader, const struct lyd_node *entry,
                          struct te_tunnel_settings *tunnel, size_t index)
{
    struct te_path_settings *path = &tunnel->paths[index];
    bool has_own =
        input_take(entry, "disjointness") || input_take(find_named(reader, entry), "disjointness");
    bool is_wanted = false;

    for (const struct te_path_settings *primary = tunnel->paths; !primary->is_secondary;
         primary++) {
        is_wanted |= is_candidate(primary, index);
        if (!has_own && is_candidate(primary, index))
            path->disjointness |= primary->disjointness;
    }
    if (!is_wanted)
        routing_warn(reader, entry, "it is no primary path's candidate");
    if (path->disjointness && !routing_is_computed(path))
        input_refuse(&reader->input, entry, "disjointness has no effect, since it is not computed");
}

static void tie_paths(struct routing_reader *reader, const struct sorted *entries,
                      struct te_tunnel_settings *tunnel)
{
    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct te_path_settings *path = &tunnel->paths[i];
        if (find_path(tunnel, path->name) != i)
            input_refuse(&reader->input, entries->items[i], "a primary path has the same name");
        if (path->is_secondary)
            tie_secondary(reader, entries->items[i], tunnel, i);
        else
            read_candidates(reader, entries->items[i], tunnel, path);
        if (!path->is_secondary && !path->candidate_count)
            routing_refuse_idle(reader, entries->items[i], "disjointness",
                                "it has no effect without a secondary path");
    }
    for (size_t i = 0; i < tunnel->path_count && !tunnel->paths[i].is_secondary; i++)
        tunnel->paths[i].disjointness = 0;
}

static void read_listed(struct routing_reader *reader, const struct lyd_node *entry,
                        const struct sorted *entries, size_t primaries,
                        struct te_tunnel_settings *tunnel)
{
    struct te_path_settings inherited = {
        .constraints = path_no_constraints(),
        .recovery = routing_read_recovery(reader, entry, entries->count),
    };

    inherited.constraints.source = tunnel->source;
    inherited.constraints.destination = tunnel->destination;
    inherited.constraints.bandwidth = tunnel->bandwidth;
    routing_read_priorities(entry, &inherited.constraints);
    tunnel->path_count = entries->count;
    tunnel->paths = xcalloc(tunnel->path_count, sizeof *tunnel->paths);
    for (size_t i = 0; i < tunnel->path_count; i++) {
        tunnel->paths[i] = inherited;
        tunnel->paths[i].is_secondary = i >= primaries;
        read_path(reader, entry, entries->items[i], &tunnel->paths[i]);
    }
    tie_paths(reader, entries, tunnel);
}

void routing_read_paths(struct routing_reader *reader, struct lyd_node *entry,
                        struct te_tunnel_settings *tunnel)
{
    struct sorted entries = {0};

    if (!input_take(entry, "primary-paths"))
        supply_primary(reader, entry);
    append_by_preference(&entries, input_take(entry, "primary-paths"), "primary-path");

    size_t primaries = entries.count;
    append_by_preference(&entries, input_take(entry, "secondary-paths"), "secondary-path");
    if (entries.count > TE_TUNNEL_PATH_LIMIT)
        input_refuse(&reader->input, entry, "more than the limit of %d paths",
                     TE_TUNNEL_PATH_LIMIT);
    else
        read_listed(reader, entry, &entries, primaries, tunnel);
    sorted_free(&entries, NULL);
}
