/* What is published for a forwarding plane: the entries, their events, and the labels in use. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "yang/notification.h"
#include "yang/routing_state_internal.h"

static void put_next_hop(struct state_writer *writer, struct lyd_node *node,
                         const struct next_hop *hop)
{
    for (size_t i = 0; i < hop->label_count; i++)
        state_put_number(
            writer,
            state_add_entry(writer, node, "out-label", state_number(i + 1).text, NULL, NULL),
            "label", hop->labels[i]);
    state_put_address(writer, node, "next-hop", &hop->address);
    state_put_text(writer, node, "out-interface", *hop->interface ? hop->interface : NULL);
}

/* These two leave the key to the caller. */
static void put_label_entry(struct state_writer *writer, struct lyd_node *node,
                            const struct label_entry *entry)
{
    state_put_text(writer, node, "in-interface", *entry->in_interface ? entry->in_interface : NULL);
    put_next_hop(writer, node, &entry->out);
}

static void put_shortcut(struct state_writer *writer, struct lyd_node *node,
                         const struct tunnel_steering *steering)
{
    static const char *const metric_types[] = {
        [SHORTCUT_INHERITED] = "inherited",
        [SHORTCUT_ABSOLUTE] = "absolute",
        [SHORTCUT_RELATIVE] = "relative",
    };
    static const char *const families[] = {
        [IP_UNKNOWN] = "unknown", [IP_V4] = "ipv4", [IP_V6] = "ipv6"};
    struct number_text metric;

    snprintf(metric.text, sizeof metric.text, "%" PRId32, steering->metric);
    state_put_truth(writer, node, "shortcut-eligible", steering->is_shortcut);
    state_put(writer, node, "metric-type", metric_types[steering->metric_type]);
    if (steering->has_metric)
        state_put(writer, node, "metric", metric.text);
    for (size_t family = 0; family < COUNT_OF(families); family++)
        if (steering->families & 1U << family)
            state_put(writer, node, "routing-afs", families[family]);
}

static void put_tunnel_entry(struct state_writer *writer, struct lyd_node *node,
                             const struct tunnel_entry *entry)
{
    const struct tunnel_steering *steering = &entry->steering;

    state_put_address(writer, node, "destination", &entry->destination);
    put_next_hop(writer, node, &entry->out);
    if (steering->binding_label != LABEL_NONE)
        state_put_number(writer, node, "binding-label", steering->binding_label);
    if (steering->load_share)
        state_put_number(writer, node, "load-share", steering->load_share);
    if (steering->policy_class)
        state_put_number(writer, node, "policy-class", steering->policy_class);
    if (steering->has_color)
        state_put_number(writer, node, "color", steering->color);
    put_shortcut(writer, node, steering);
}

bool routing_state_add_forwarding(const struct routing_state *state, struct lyd_node *te)
{
    const struct forwarding_table *table = &state->tunnels->forwarding;
    struct state_writer writer = {0};
    struct lyd_node *node = state_enter(&writer, te, OWN "forwarding");
    struct buffer name = {0};

    state_put_truth(&writer, node, "recovering", state->rsvp->recovering_until != 0);
    for (size_t i = 0; i < table->labels.count; i++) {
        const struct label_entry *entry = ordered_at(&table->labels, i);
        put_label_entry(&writer,
                        state_add_entry(&writer, node, "label-entry",
                                        state_number(entry->in_label).text, NULL, NULL),
                        entry);
    }
    for (size_t i = 0; i < table->tunnels.count; i++) {
        const struct tunnel_entry *entry = ordered_at(&table->tunnels, i);
        buffer_truncate(&name, 0);
        state_escape(&name, entry->name);
        put_tunnel_entry(
            &writer, state_add_entry(&writer, node, "tunnel-entry", buffer_text(&name), NULL, NULL),
            entry);
    }
    buffer_free(&name);
    return !writer.failed;
}

static void put_advertisement(struct state_writer *writer, struct lyd_node *node,
                              const struct forwarding_event *event)
{
    const struct performance *metrics = &event->advertised.metrics;

    state_put_text(writer, node, "tunnel", event->advertised.tunnel);
    state_put_number(writer, node, "lsp-id", event->advertised.lsp_id);
    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++) {
        state_put_metric(writer, node, metrics, metric);
        if (metrics->given & metrics->abnormal & 1U << metric)
            state_put(writer, node, "abnormal", performance_metric_names[metric]);
    }
}

static void put_event(struct state_writer *writer, struct lyd_node *node,
                      const struct forwarding_event *event)
{
    if (event->kind == FORWARDING_LABEL_SET || event->kind == FORWARDING_LABEL_REMOVED) {
        state_put_number(writer, node, "in-label", event->label.in_label);
        put_label_entry(writer, node, &event->label);
    } else if (event->kind == FORWARDING_TUNNEL_SET || event->kind == FORWARDING_TUNNEL_REMOVED) {
        state_put_text(writer, node, "name", event->tunnel.name);
        put_tunnel_entry(writer, node, &event->tunnel);
    } else if (event->kind == FORWARDING_PERFORMANCE) {
        put_advertisement(writer, node, event);
    }
}

bool yang_forwarding_notification_line(const struct yang_schema *schema,
                                       const struct forwarding_event *event, struct buffer *out,
                                       struct error *error)
{
    static const char *const names[] = {
        [FORWARDING_LABEL_SET] = "label-entry-set",
        [FORWARDING_LABEL_REMOVED] = "label-entry-removed",
        [FORWARDING_TUNNEL_SET] = "tunnel-entry-set",
        [FORWARDING_TUNNEL_REMOVED] = "tunnel-entry-removed",
        [FORWARDING_RECOVERY_ENDED] = "recovery-ended",
        [FORWARDING_PERFORMANCE] = "performance-advertised",
    };
    struct lyd_node *node = NULL;
    struct state_writer writer = {
        .failed =
            lyd_new_inner(NULL, schema->own_module, names[event->kind], 0, &node) != LY_SUCCESS};

    put_event(&writer, node, event);

    bool ok = !writer.failed && yang_notification_print(node, event->wall_time, out);
    lyd_free_all(node);
    return ok || yang_fail(schema, error);
}

static size_t count_labels(const struct forwarding_table *table, uint32_t first, uint32_t last)
{
    size_t count = ordered_lower_bound(&table->labels, sorted_compare_u32, &(uint32_t){last + 1}) -
                   ordered_lower_bound(&table->labels, sorted_compare_u32, &first);

    for (size_t i = 0; i < table->tunnels.count; i++) {
        const struct tunnel_entry *entry = ordered_at(&table->tunnels, i);
        count += entry->steering.binding_label >= first && entry->steering.binding_label <= last;
    }
    return count;
}

static bool read_label(const struct lyd_node *block, const char *leaf, uint32_t *label)
{
    const struct lyd_node *node = yang_child(block, leaf);

    return node && parse_u32(lyd_get_value(node), label);
}

/* RFC 8960 has the count only for a block that says that a manager allocates from it. */
void routing_state_put_label_blocks(struct state_writer *writer, struct lyd_node *blocks,
                                    const struct forwarding_table *table)
{
    EACH_ENTRY (block, blocks, "mpls-label-block") {
        const struct lyd_node *mode = yang_child(block, "block-allocation-mode");
        uint32_t first;
        uint32_t last;
        if (mode && strcmp(lyd_get_value(mode), "ietf-mpls:label-block-alloc-mode-manager") == 0 &&
            read_label(block, "start-label", &first) && read_label(block, "end-label", &last))
            state_put_number(writer, block, "inuse-labels-count", count_labels(table, first, last));
    }
}
