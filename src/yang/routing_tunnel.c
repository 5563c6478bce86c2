/* One tunnel, but for its paths and its bandwidth. */
#include <string.h>

#include "yang/routing_reader.h"

struct ip_address routing_read_end(struct routing_reader *reader, const struct lyd_node *tunnel,
                                   const char *name)
{
    const struct lyd_node *end = input_take(tunnel, name);
    const struct lyd_node *node_name = input_take(end, "node-id");
    struct ip_address address = {0};

    if (node_name && places_node_named(&reader->places, lyd_get_value(node_name)) == TE_NONE)
        input_refuse(&reader->input, node_name,
                     "the topology has no node of that name; te-node-id takes an address");
    else if (end)
        address = places_read_node(&reader->places, end, "node-id", "te-node-id");
    return end && routing_check_host(reader, end, &address) ? address : (struct ip_address){0};
}

static void read_ends(struct routing_reader *reader, const struct lyd_node *entry,
                      struct te_tunnel_settings *tunnel)
{
    tunnel->source = routing_read_end(reader, entry, "source");
    tunnel->destination = routing_read_end(reader, entry, "destination");
    if (!tunnel->source.family)
        tunnel->source = reader->te->router_id;
    if (!tunnel->destination.family)
        input_refuse(&reader->input, entry, "it needs a destination");
    else if (!tunnel->source.family)
        input_refuse(&reader->input, entry,
                     "it needs a source, or /ietf-routing:routing/router-id");
    else if (ip_address_compare(&tunnel->source, &tunnel->destination) == 0)
        input_refuse(&reader->input, entry, "its destination is its source, %s",
                     ip_address_text(&tunnel->source).text);
    routing_refuse_idle(reader, entry, "bidirectional", "tunnels have one direction");
    routing_refuse_idle(reader, entry, "secondary-reverse-paths", "tunnels have one direction");
}

static void read_shortcut_metric(struct routing_reader *reader, const struct lyd_node *shortcut,
                                 struct tunnel_steering *steering)
{
    static const struct input_identity types[] = {
        {"lsp-metric-inherited", SHORTCUT_INHERITED},
        {"lsp-metric-absolute", SHORTCUT_ABSOLUTE},
        {"lsp-metric-relative", SHORTCUT_RELATIVE},
        {0},
    };
    const struct lyd_node *metric = input_take(shortcut, "metric");

    steering->metric_type = (enum shortcut_metric)input_identity(
        &reader->input, shortcut, "metric-type", types, SHORTCUT_INHERITED);
    steering->has_metric = metric != NULL;
    steering->metric = metric ? ((const struct lyd_node_term *)metric)->value.int32 : 0;
    if (steering->metric_type == SHORTCUT_INHERITED)
        routing_refuse_idle(reader, shortcut, "metric",
                            "it has no effect unless metric-type is absolute or relative");
    else if (!metric)
        input_refuse(&reader->input, shortcut, "that metric-type needs a metric");
    else if (steering->metric_type == SHORTCUT_ABSOLUTE && steering->metric < 0)
        input_refuse(&reader->input, metric, "an absolute metric cannot be negative");
}

static void read_steering(struct routing_reader *reader, const struct lyd_node *entry,
                          struct tunnel_steering *steering)
{
    const struct lyd_node *forwarding = input_take(entry, "forwarding");
    const struct lyd_node *shortcut = input_take(entry, "tunnel-igp-shortcut");

    steering->binding_label =
        routing_read_incoming_label(reader, input_take(forwarding, "binding-label"));
    steering->load_share = (uint32_t)input_number(forwarding, "load-share", 0);
    steering->policy_class = (uint32_t)input_number(forwarding, "policy-class", 0);
    steering->has_color = input_take(entry, "color") != NULL;
    steering->color = (uint32_t)input_number(entry, "color", 0);
    steering->is_shortcut = input_flag(shortcut, "shortcut-eligible", true);
    read_shortcut_metric(reader, shortcut, steering);
    INPUT_EACH (family, shortcut, "routing-afs") {
        if (strcmp(lyd_get_value(family), "unknown") == 0)
            input_refuse(&reader->input, family, "it must be ipv4 or ipv6");
        steering->families |= 1U << (strcmp(lyd_get_value(family), "ipv4") == 0 ? IP_V4 : IP_V6);
    }
}

static uint8_t read_session_flags(struct routing_reader *reader, const struct lyd_node *entry)
{
    static const struct input_identity names[] = {
        {"local-protection-desired", RSVP_LOCAL_PROTECTION},
        {"local-recording-desired", RSVP_LABEL_RECORDING},
        {"se-style-desired", RSVP_SE_STYLE},
        {"bandwidth-protection-desired", RSVP_BANDWIDTH_PROTECTION},
        {"node-protection-desired", RSVP_NODE_PROTECTION},
        {"path-reevaluation-request", RSVP_PATH_REEVALUATION},
        {"soft-preemption-desired", RSVP_SOFT_PREEMPTION},
        {0},
    };
    int flags = 0;

    INPUT_EACH (flag, entry, "session-attribute")
        flags |= input_identity_of(&reader->input, flag, names, 0);
    return flags ? (uint8_t)flags : TE_SESSION_FLAGS;
}

static void read_signalling(struct routing_reader *reader, const struct lyd_node *entry,
                            struct te_tunnel_settings *tunnel)
{
    tunnel->signalled_name =
        routing_read_name(reader, input_take(entry, "lsp-signaled-name"), UINT8_MAX);
    tunnel->session_flags = read_session_flags(reader, entry);
    tunnel->retry_time = (uint32_t)input_number(entry, "retry-timer", TE_RETRY_TIME);
    tunnel->reoptimize_time = (uint32_t)input_number(entry, "reoptimize-timer", 0);
    tunnel->install_time =
        (uint32_t)input_number(entry, "lsp-install-interval", reader->te->install_time);
    tunnel->cleanup_time =
        (uint32_t)input_number(entry, "lsp-cleanup-interval", reader->te->cleanup_time);
}

static void refuse_all_idle(struct routing_reader *reader, const struct lyd_node *entry,
                            const char *const *names, const char *cause)
{
    for (; *names; names++)
        routing_refuse_idle(reader, entry, *names, cause);
}

/* The tunnel's leaves that none of its paths has a use for. */
static void check_against_paths(struct routing_reader *reader, const struct lyd_node *entry,
                                const struct te_tunnel_settings *tunnel)
{
    static const char *const signalled[] = {"lsp-signaled-name", "session-attribute",
                                            "lsp-install-interval", "lsp-cleanup-interval", NULL};
    static const char *const dynamic[] = {"retry-timer", "reoptimize-timer", NULL};
    bool any_signalled = false;
    bool any_dynamic = false;
    bool any_computed = false;
    bool any_adjusted = false;

    for (size_t i = 0; i < tunnel->path_count; i++) {
        const struct te_path_settings *path = &tunnel->paths[i];
        any_dynamic |= path->method != METHOD_STATIC;
        any_computed |= path->method == METHOD_LOCAL || path->method == METHOD_PCE;
        any_signalled |= path->method != METHOD_STATIC && !path->is_compute_only;
        any_adjusted |= path->method != METHOD_STATIC && !path->has_own_bandwidth;
    }
    if (!any_signalled)
        refuse_all_idle(reader, entry, signalled, "it has no effect, since no path is signalled");
    else if (!reader->rsvp->is_enabled)
        routing_warn(reader, entry, "RSVP is not configured, so it cannot be signalled");
    if (!any_dynamic)
        refuse_all_idle(reader, entry, dynamic, NOT_SIGNALLED);
    else if (!any_computed)
        routing_refuse_idle(reader, entry, "reoptimize-timer", NOT_COMPUTED);
    if (!any_adjusted && tunnel->auto_bandwidth.is_enabled)
        input_refuse(&reader->input, yang_child(entry, "packet-bandwidth"),
                     "auto-bandwidth has no effect: each path is static or has its own bandwidth");
}

void routing_read_tunnel(struct routing_reader *reader, struct lyd_node *entry,
                         struct te_tunnel_settings *tunnel)
{
    static const struct input_identity states[] = {
        {"tunnel-admin-state-up", true}, {"tunnel-admin-state-down", false}, {0}};
    struct input *input = &reader->input;

    tunnel->name = routing_read_name(reader, lyd_child(entry), TUNNEL_NAME_SIZE - 1);
    tunnel->description = xstrdup(input_text(entry, "description"));
    tunnel->id = (uint32_t)input_bounded(input, entry, "identifier", 1, TE_TUNNEL_LIMIT, 0);
    tunnel->is_admin_up = input_identity(input, entry, "admin-state", states, true);
    input_take_whole(entry, "controller");
    constraints_read_technology(input, entry);
    read_ends(reader, entry, tunnel);
    routing_read_bandwidth(reader, entry, &tunnel->bandwidth, &tunnel->auto_bandwidth);
    read_steering(reader, entry, &tunnel->steering);
    read_signalling(reader, entry, tunnel);
    routing_read_paths(reader, entry, tunnel);
    check_against_paths(reader, entry, tunnel);
}
