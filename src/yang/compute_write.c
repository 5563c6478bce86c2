/* Computed paths as ietf-te has them, in the RPC's reply and in the state. */
#include <inttypes.h>
#include <openssl/evp.h>
#include <stdarg.h>
#include <string.h>

#include "yang/compute_internal.h"
#include "yang/state_writer.h"

#define REASON TE_TYPES "path-computation-error-"

/* After a failure it does nothing, so only the end needs a check. */
struct writer {
    uint32_t options;
    bool failed;
};

/* Makes the nodes of a relative path, and returns the last. The value may be NULL. */
PRINTF_LIKE(4, 5)
static struct lyd_node *put(struct writer *writer, struct lyd_node *parent, const char *value,
                            const char *format, ...)
{
    struct lyd_node *node = NULL;
    char path[256];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(path, sizeof path, format, arguments);
    va_end(arguments);
    writer->failed = writer->failed || lyd_new_path2(parent, NULL, path, value, 0, 0,
                                                     writer->options, NULL, &node) != LY_SUCCESS;
    return node;
}

static void put_number(struct writer *writer, struct lyd_node *parent, uint64_t value,
                       const char *path)
{
    put(writer, parent, state_number(value).text, "%s", path);
}

/* Not by path, since a name may hold both kinds of quote. A keyless list takes NULL. */
static struct lyd_node *put_entry(struct writer *writer, struct lyd_node *parent, const char *list,
                                  const char *key)
{
    struct lyd_node *entry = NULL;

    writer->failed =
        writer->failed || lyd_new_list(parent, NULL, list, writer->options, &entry, key);
    return entry;
}

static struct lyd_node *container(struct writer *writer, struct lyd_node *parent, const char *name)
{
    struct lyd_node *node = yang_child(parent, name);

    return node ? node : put(writer, parent, NULL, "%s", name);
}

static void put_bandwidth(struct writer *writer, struct lyd_node *parent, double bandwidth)
{
    struct buffer text = {0};

    /* Only the hexadecimal form has fractions, and it is that of a float. */
    if (bandwidth < 0x1p53 && bandwidth != (double)(uint64_t)bandwidth)
        buffer_printf(&text, "%a", bandwidth);
    else
        buffer_printf(&text, "%.0f", bandwidth);
    if (bandwidth > 0)
        put(writer, parent, text.data, "te-bandwidth/generic");
    buffer_free(&text);
}

static void put_diversity(struct writer *writer, struct lyd_node *parent, unsigned diversity,
                          const char *leaf)
{
    char bits[sizeof "node link srlg "];

    snprintf(bits, sizeof bits, "%s%s%s", diversity & DIVERSE_NODE ? "node " : "",
             diversity & DIVERSE_LINK ? "link " : "", diversity & DIVERSE_SRLG ? "srlg " : "");
    put(writer, parent, bits, "%s", leaf);
}

static void put_mask(struct writer *writer, struct lyd_node *properties, uint32_t mask,
                     const char *usage)
{
    char text[sizeof "00:00:00:00"];

    snprintf(text, sizeof text, "%02x:%02x:%02x:%02x", mask >> 24, mask >> 16 & 0xff,
             mask >> 8 & 0xff, mask & 0xff);
    put(writer, properties, text,
        "path-affinities-values/path-affinities-value[usage='" TE_TYPES "resource-aff-%s']/value",
        usage);
}

static struct lyd_node *put_hop(struct writer *writer, struct lyd_node *objects, size_t *index,
                                const char *kind)
{
    return put(writer, objects, NULL, "path-route-object[index='%zu']/%s", ++*index, kind);
}

static void put_step(struct writer *writer, struct lyd_node *objects, size_t *index,
                     const struct te_step *step)
{
    struct ip_text node = ip_address_text(&step->node);
    struct lyd_node *link = NULL;

    if (step->far.address.family != IP_UNKNOWN) {
        link = put_hop(writer, objects, index, "numbered-link-hop");
        put(writer, link, ip_address_text(&step->far.address).text, "link-tp-id");
    } else if (step->far.number) {
        link = put_hop(writer, objects, index, "unnumbered-link-hop");
        put_number(writer, link, step->far.number, "link-tp-id");
        put(writer, link, node.text, "node-id");
    }
    if (link)
        put(writer, link, "incoming", "direction");
    put(writer, put_hop(writer, objects, index, "numbered-node-hop"), node.text, "node-id");
}

static void put_segment(struct writer *writer, struct lyd_node *objects, size_t *index,
                        uint32_t label)
{
    uint8_t octets[] = {0, (uint8_t)(label >> 16), (uint8_t)(label >> 8), (uint8_t)label};
    unsigned char base64[sizeof "AAAAAA=="];

    EVP_EncodeBlock(base64, octets, sizeof octets);
    put(writer, put_hop(writer, objects, index, "label-hop"), (char *)base64, "te-label/generic");
}

static void put_hops(struct writer *writer, struct lyd_node *properties,
                     const struct te_route *route)
{
    struct lyd_node *objects = container(writer, properties, "path-route-objects");
    size_t index = 0;

    for (size_t i = 0; i < route->segments.count; i++)
        put_segment(writer, objects, &index, route->segments.hops[i].number);
    for (size_t i = 0; !route->segments.count && i < route->step_count; i++)
        put_step(writer, objects, &index, &route->steps[i]);
}

static void put_metrics(struct writer *writer, struct lyd_node *properties,
                        const struct te_path *path, const struct te_route *route)
{
    for (size_t metric = 0; metric < TE_METRICS; metric++) {
        if (!path->shows_metric[metric])
            continue;
        struct lyd_node *entry =
            put(writer, properties, NULL, "path-metric[metric-type='" TE_TYPES "%s']",
                constraints_metrics[metric].name);
        if (route->totals[metric] != PATH_UNBOUNDED)
            put_number(writer, entry, route->totals[metric], "accumulative-value");
    }
}

static void put_srlgs(struct writer *writer, struct lyd_node *properties,
                      const struct te_route *route)
{
    struct lyd_node *list =
        put(writer, properties, NULL,
            "path-srlgs-lists/path-srlgs-list[usage='" TE_TYPES "route-include-object']");

    for (size_t i = 0; i < route->srlg_count; i++)
        put_number(writer, list, route->srlgs[i], "values");
}

static void put_routes(struct writer *writer, struct lyd_node *parent, const struct te_path *path)
{
    for (size_t i = 0; i < path->route_count; i++) {
        const struct te_route *route = &path->routes[i];
        struct lyd_node *properties =
            put(writer, parent, NULL,
                "computed-paths-properties/computed-path-properties[k-index='%zu']/path-properties",
                i + 1);
        put_metrics(writer, properties, path, route);
        if (path->shows_affinities) {
            put_mask(writer, properties, route->groups_of_any, "include-any");
            put_mask(writer, properties, route->groups_of_all, "include-all");
        }
        if (path->shows_srlgs)
            put_srlgs(writer, properties, route);
        put_hops(writer, properties, route);
        put_bandwidth(writer, properties, path->demand.bandwidth);
        if (path->shows_diversity)
            put_diversity(writer, properties, path->diversity, "disjointness-type");
    }
}

static void put_error(struct writer *writer, struct lyd_node *response, const char *reason,
                      const char *description)
{
    struct lyd_node *entry =
        put_entry(writer, container(writer, response, "computed-path-error-infos"),
                  "computed-path-error-info", NULL);

    put(writer, entry, description, "error-description");
    put(writer, entry, clock_date_text(clock_wall()).text, "error-timestamp");
    put(writer, entry, reason, "error-reason");
}

static void put_verdict(struct writer *writer, struct lyd_node *response, enum path_verdict verdict)
{
    /* No identity means a work limit. This one at least does not deny that there is a path. */
    static const char *const reasons[] = {
        [PATH_NONE] = REASON "path-not-found",
        [PATH_NO_TOPOLOGY] = REASON "no-topology",
        [PATH_UNKNOWN_SOURCE] = REASON "source-unknown",
        [PATH_UNKNOWN_DESTINATION] = REASON "destination-unknown",
        [PATH_WORK_LIMIT] = REASON "pce-unavailable",
    };

    put_error(writer, response, reasons[verdict], path_verdict_text(verdict));
}

static void put_errors(struct writer *writer, struct lyd_node *response,
                       const struct te_request *request, const struct path_request *answer)
{
    if (request->names_other_network) {
        put_error(writer, response, REASON "no-topology", "no topology has that network-id");
    } else if (request->lacks_inclusion &&
               (answer->verdict == PATH_NONE || answer->verdict == PATH_FOUND)) {
        put_error(writer, response, REASON "no-inclusion-hop",
                  "a hop to include is not in the topology");
    } else if (answer->verdict == PATH_UNKNOWN_END_POINTS) {
        put_verdict(writer, response, PATH_UNKNOWN_SOURCE);
        put_verdict(writer, response, PATH_UNKNOWN_DESTINATION);
    } else if (answer->verdict != PATH_FOUND) {
        put_verdict(writer, response, answer->verdict);
    } else if (answer->is_cut_short) {
        put_error(writer, response, REASON "pce-unavailable",
                  "the search reached its work limit; there may be more paths");
    }
}

static void put_keeping(struct writer *writer, struct lyd_node *response,
                        const struct te_request *request)
{
    if (request->is_kept) {
        put(writer, response, request->path->tunnel.name, "tunnel-ref");
        put(writer, response, te_path_key(request->path), "%s-ref",
            te_role_name(request->path->role));
    } else if (request->why_not_kept) {
        struct error description;
        error_format(&description, "the path was not kept: %s", request->why_not_kept);
        put_error(writer, response, REASON "no-resource", description.text);
    }
}

bool compute_write_reply(const struct te_computation *computation, struct lyd_node *output)
{
    struct writer writer = {.options = LYD_NEW_VAL_OUTPUT};

    for (size_t i = 0; i < computation->count; i++) {
        const struct te_request *request = &computation->requests[i];
        struct lyd_node *response = put(
            &writer, output, NULL,
            "path-compute-result/ietf-te-path-computation:response[response-id='%u']", request->id);
        put_routes(&writer, response, request->path);
        put_errors(&writer, response, request, &computation->problem.requests[request->asked]);
        put_keeping(&writer, response, request);
    }
    return !writer.failed;
}

static void put_tunnel(struct writer *writer, struct lyd_node *entry,
                       const struct te_tunnel *tunnel)
{
    put(writer, entry, ip_address_text(&tunnel->source).text, "source/te-node-id");
    put(writer, entry, ip_address_text(&tunnel->destination).text, "destination/te-node-id");
    put_bandwidth(writer, entry, tunnel->demand.bandwidth);
    put_number(writer, entry, tunnel->demand.setup_priority, "setup-priority");
    put_number(writer, entry, tunnel->demand.hold_priority, "hold-priority");
    put(writer, entry,
        tunnel->demand.segment_routing ? TE_TYPES "path-setup-sr" : TE_TYPES "path-setup-rsvp",
        "signaling-type");
}

static struct lyd_node *put_path_node(struct writer *writer, struct lyd_node *tunnel,
                                      const struct te_path *path)
{
    char name[sizeof "secondary-reverse-paths"];

    if (path->role != TE_PRIMARY_REVERSE) {
        snprintf(name, sizeof name, "%ss", te_role_name(path->role));
        return put_entry(writer, container(writer, tunnel, name), te_role_name(path->role),
                         path->name);
    }

    struct lyd_node *primary = lyd_child(yang_child(tunnel, "primary-paths"));
    while (primary && strcmp(lyd_get_value(lyd_child(primary)), path->primary_name) != 0)
        primary = primary->next;
    put(writer, primary, path->name, "primary-reverse-path/name");
    return yang_child(primary, "primary-reverse-path");
}

static void put_path(struct writer *writer, struct lyd_node *node, const struct te_path *path)
{
    put(writer, node, NULL, "compute-only");
    if (path->role != TE_PRIMARY_REVERSE)
        put_number(writer, node, path->preference, "preference");
    if (path->role == TE_PRIMARY && path->co_routed)
        put(writer, node, "true", "co-routed");
    if (path->disjointness)
        put_diversity(writer, node, path->disjointness, "disjointness");
    put_routes(writer, node, path);
}

/* ietf-te lets only a bidirectional tunnel have a way back, though the RPC lets any. */
static bool goes_both_ways(const struct te_path *path)
{
    return path->tunnel.bidirectional || path->co_routed || path->role == TE_PRIMARY_REVERSE ||
           path->role == TE_SECONDARY_REVERSE;
}

static struct lyd_node *put_tunnels(struct writer *writer, const struct yang_schema *schema,
                                    const struct transient_snapshot *kept, bool only_names,
                                    struct lyd_node **tree)
{
    struct lyd_node *tunnels = NULL;
    struct lyd_node *tunnel = NULL;

    writer->failed = lyd_new_path2(NULL, schema->context, "/ietf-te:te/tunnels", NULL, 0, 0, 0,
                                   tree, &tunnels) != LY_SUCCESS;
    for (size_t i = 0; i < kept->count && !writer->failed; i++) {
        const struct te_path *path = kept->views[i].path;
        if (!i || strcmp(path->tunnel.name, kept->views[i - 1].path->tunnel.name) != 0) {
            tunnel = put_entry(writer, tunnels, "tunnel", path->tunnel.name);
            if (!only_names)
                put_tunnel(writer, tunnel, &path->tunnel);
        }
        if (goes_both_ways(path) && !yang_child(tunnel, "bidirectional"))
            put(writer, tunnel, "true", "bidirectional");

        struct lyd_node *node = put_path_node(writer, tunnel, path);
        if (!only_names)
            put_path(writer, node, path);
    }
    return tunnels;
}

static bool write_state(const struct yang_schema *schema, const struct transient_snapshot *kept,
                        struct lyd_node **tree)
{
    struct writer writer = {0};

    put_tunnels(&writer, schema, kept, false, tree);
    return !writer.failed;
}

bool compute_add_state(const struct yang_schema *schema, const struct transient_snapshot *kept,
                       struct lyd_node **tree, struct sorted *left_out)
{
    struct lyd_node *transient = NULL;
    struct state_writer writer = {.failed = !write_state(schema, kept, &transient)};
    struct lyd_node *tunnels =
        state_enter(&writer, state_enter_top(&writer, schema->row_nodes[ROW_TE], tree), "tunnels");

    for (const struct lyd_node *entry = lyd_child(yang_child(transient, "tunnels"));
         entry && !writer.failed; entry = entry->next) {
        if (lyd_find_sibling_first(lyd_child(tunnels), entry, NULL) != LY_SUCCESS)
            writer.failed = lyd_dup_single(entry, (struct lyd_node_inner *)tunnels,
                                           LYD_DUP_RECURSIVE, NULL) != LY_SUCCESS;
        else if (left_out)
            sorted_append(left_out, xstrdup(lyd_get_value(lyd_child(entry))));
    }
    lyd_free_all(transient);
    return !writer.failed;
}

/*
 * The module allows `co-routed` in a request only while some tunnel of the state, any at all, is
 * bidirectional. A stand-in spares the client from making one first.
 */
bool compute_write_referents(const struct yang_schema *schema,
                             const struct transient_snapshot *kept, struct lyd_node **tree)
{
    struct writer writer = {0};
    struct lyd_node *tunnels = put_tunnels(&writer, schema, kept, true, tree);
    struct lyd_node *stand_in =
        kept->count ? lyd_child(tunnels) : put_entry(&writer, tunnels, "tunnel", "");

    if (!yang_child(stand_in, "bidirectional"))
        put(&writer, stand_in, "true", "bidirectional");
    return !writer.failed;
}
