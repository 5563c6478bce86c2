#include "model/forwarding.h"

#include <stdlib.h>
#include <string.h>

const char *const performance_metric_names[PERFORMANCE_METRICS] = {
    [ONE_WAY_DELAY] = "one-way-delay",
    [ONE_WAY_MIN_DELAY] = "one-way-min-delay",
    [ONE_WAY_MAX_DELAY] = "one-way-max-delay",
    [ONE_WAY_DELAY_VARIATION] = "one-way-delay-variation",
    [ONE_WAY_PACKET_LOSS] = "one-way-packet-loss",
    [ONE_WAY_RESIDUAL_BANDWIDTH] = "one-way-residual-bandwidth",
    [ONE_WAY_AVAILABLE_BANDWIDTH] = "one-way-available-bandwidth",
    [ONE_WAY_UTILIZED_BANDWIDTH] = "one-way-utilized-bandwidth",
    [TWO_WAY_DELAY] = "two-way-delay",
    [TWO_WAY_MIN_DELAY] = "two-way-min-delay",
    [TWO_WAY_MAX_DELAY] = "two-way-max-delay",
    [TWO_WAY_DELAY_VARIATION] = "two-way-delay-variation",
    [TWO_WAY_PACKET_LOSS] = "two-way-packet-loss",
};

static int compare_name(const void *entry, const void *name)
{
    return strcmp(((const struct tunnel_entry *)entry)->name, name);
}

static bool is_same_hop(const struct next_hop *a, const struct next_hop *b)
{
    return a->label_count == b->label_count &&
           memcmp(a->labels, b->labels, a->label_count * sizeof *a->labels) == 0 &&
           ip_address_compare(&a->address, &b->address) == 0 &&
           strcmp(a->interface, b->interface) == 0;
}

static bool is_same_steering(const struct tunnel_steering *a, const struct tunnel_steering *b)
{
    return a->binding_label == b->binding_label && a->load_share == b->load_share &&
           a->policy_class == b->policy_class && a->has_color == b->has_color &&
           a->color == b->color && a->is_shortcut == b->is_shortcut &&
           a->metric_type == b->metric_type && a->has_metric == b->has_metric &&
           a->metric == b->metric && a->families == b->families;
}

static void raise_event(struct event_hub *events, struct forwarding_event event, usec_t now)
{
    event.time = now;
    event.wall_time = clock_wall();
    event_hub_publish(events, &event);
}

void forwarding_set_label(struct forwarding_table *table, struct event_hub *events,
                          const struct label_entry *entry, usec_t now)
{
    struct label_entry *old = ordered_find(&table->labels, sorted_compare_u32, entry);

    if (old && is_same_hop(&old->out, &entry->out) &&
        strcmp(old->in_interface, entry->in_interface) == 0)
        return;
    if (old)
        *old = *entry;
    else
        ordered_insert(&table->labels, sorted_compare_u32, entry, xmemdup(entry, sizeof *entry));
    raise_event(events, (struct forwarding_event){FORWARDING_LABEL_SET, .label = *entry}, now);
}

void forwarding_remove_label(struct forwarding_table *table, struct event_hub *events,
                             uint32_t in_label, usec_t now)
{
    struct label_entry *old = ordered_find(&table->labels, sorted_compare_u32, &in_label);

    if (!old)
        return;
    ordered_remove(&table->labels, sorted_compare_u32, old, old);
    raise_event(events, (struct forwarding_event){FORWARDING_LABEL_REMOVED, .label = *old}, now);
    free(old);
}

void forwarding_set_tunnel(struct forwarding_table *table, struct event_hub *events,
                           const struct tunnel_entry *entry, usec_t now)
{
    struct tunnel_entry *old = ordered_find(&table->tunnels, compare_name, entry->name);

    if (old && is_same_hop(&old->out, &entry->out) &&
        ip_address_compare(&old->destination, &entry->destination) == 0 &&
        is_same_steering(&old->steering, &entry->steering))
        return;
    if (old)
        *old = *entry;
    else
        ordered_insert(&table->tunnels, compare_name, entry->name, xmemdup(entry, sizeof *entry));
    raise_event(events, (struct forwarding_event){FORWARDING_TUNNEL_SET, .tunnel = *entry}, now);
}

void forwarding_remove_tunnel(struct forwarding_table *table, struct event_hub *events,
                              const char *name, usec_t now)
{
    struct tunnel_entry *old = ordered_find(&table->tunnels, compare_name, name);

    if (!old)
        return;
    ordered_remove(&table->tunnels, compare_name, name, old);
    raise_event(events, (struct forwarding_event){FORWARDING_TUNNEL_REMOVED, .tunnel = *old}, now);
    free(old);
}

struct forwarding_table forwarding_table_copy(const struct forwarding_table *table)
{
    struct forwarding_table copy = {0};

    for (size_t i = 0; i < table->labels.count; i++) {
        struct label_entry *entry = xmemdup(ordered_at(&table->labels, i), sizeof *entry);
        ordered_insert(&copy.labels, sorted_compare_u32, entry, entry);
    }
    for (size_t i = 0; i < table->tunnels.count; i++) {
        struct tunnel_entry *entry = xmemdup(ordered_at(&table->tunnels, i), sizeof *entry);
        ordered_insert(&copy.tunnels, compare_name, entry->name, entry);
    }
    return copy;
}

void forwarding_table_free(struct forwarding_table *table)
{
    ordered_free(&table->labels, free);
    ordered_free(&table->tunnels, free);
}
