#include "tests/unit/rsvp_rig.h"

#include <stdlib.h>

static bool record(struct rsvp_network *network, size_t from, const struct rsvp_packet *packet,
                   const struct rsvp_message *message)
{
    struct rsvp_rig *rig = network->context;
    struct rig_message *kept = xcalloc(1, sizeof *kept + message->whole.left);
    struct cursor bytes = cursor_over(kept->bytes, message->whole.left);

    memcpy(kept->bytes, message->whole.at, bytes.left);
    kept->at = (network->now - rig->cleared_at) / USEC_PER_MSEC;
    kept->from = from;
    kept->packet = *packet;
    kept->packet.bytes = NULL;
    rsvp_decode(&bytes, &kept->message);
    sorted_append(&rig->record, kept);
    return !(rig->routers[from].loses & TYPE_BIT(message->type));
}

static void copy_own_settings(struct rsvp_settings *to, const struct rsvp_settings *from)
{
    to->restarts_gracefully = from->restarts_gracefully;
    to->restart_time = from->restart_time;
    to->recovery_time = from->recovery_time;
    to->helps = from->helps;
    to->help_restart_time = from->help_restart_time;
    to->help_recovery_time = from->help_recovery_time;
    to->egress_label = from->egress_label;
}

struct rsvp_rig *rig_new(size_t count)
{
    struct rsvp_rig *rig = xcalloc(1, sizeof *rig);
    struct rsvp_settings *defaults = rsvp_settings_new();

    rig->network = rig->clients.network = rsvp_network_new(count);
    rig->network->tap = record;
    rig->network->context = rig;
    rig->cleared_at = rig->network->now;
    for (size_t node = 0; node < count; node++) {
        struct rig_router *router = &rig->routers[node];
        if (node)
            rsvp_network_join(rig->network, node - 1, node);
        router->interface = rsvp_interface_defaults;
        router->interface.runs_rsvp = router->neighbor.reduces_refreshes = true;
        router->neighbor.expiry_time = RSVP_NEIGHBOR_EXPIRY;
        copy_own_settings(&router->settings, defaults);
        rsvp_clients_attach(&rig->clients, node);
    }
    rsvp_settings_release(defaults);
    return rig;
}

void rig_free(struct rsvp_rig *rig)
{
    for (size_t node = 0; node < rig->network->node_count; node++) {
        rsvp_network_stop(rig->network, node);
        rsvp_clients_forget(&rig->clients, node);
    }
    rig_run(rig, 1000);
    CHECK_NUMBER(rig->network->timers.count, 0);
    rsvp_network_free(rig->network);
    sorted_free(&rig->record, free);
    buffer_free(&rig->text);
    free(rig);
}

void rig_configure(struct rsvp_rig *rig, size_t node)
{
    const struct rig_router *router = &rig->routers[node];
    struct rsvp_settings *settings = rsvp_network_settings(rig->network, node);

    copy_own_settings(settings, &router->settings);
    for (size_t i = 0; i < settings->interface_count; i++) {
        struct rsvp_interface_settings interface = router->interface;
        memcpy(interface.name, settings->interfaces[i].name, sizeof interface.name);
        interface.keys = key_chain_copy(&interface.keys);
        settings->interfaces[i] = interface;
    }
    if (router->neighbor.address.family) {
        settings->neighbors = xmemdup(&router->neighbor, sizeof router->neighbor);
        settings->neighbor_count = 1;
    }
    rsvp_router_configure(rig_router(rig, node), settings, rig->network->now);
    rsvp_settings_release(settings);
}

void rig_configure_all(struct rsvp_rig *rig)
{
    for (size_t node = 0; node < rig->network->node_count; node++)
        rig_configure(rig, node);
}

void rig_restart(struct rsvp_rig *rig, size_t node, usec_t pause)
{
    rsvp_network_stop(rig->network, node);
    rig_run(rig, pause);
    rsvp_network_start(rig->network, node);
    rsvp_clients_attach(&rig->clients, node);
    rig_configure(rig, node);
}

void rig_run(struct rsvp_rig *rig, usec_t time)
{
    rsvp_network_run(rig->network, time * USEC_PER_MSEC);
}

void rig_signal(struct rsvp_rig *rig, const char *way, uint16_t count)
{
    for (uint16_t tunnel = 1; tunnel <= count; tunnel++)
        CHECK_NUMBER(
            rsvp_clients_signal(&rig->clients, way, rsvp_clients_request(way, tunnel, 1, 0)), 0);
}

struct rsvp_lsp_id rig_lsp_id(const char *way, uint16_t tunnel)
{
    return rsvp_clients_request(way, tunnel, 1, 0).id;
}

const char *rig_trace(struct rsvp_rig *rig, const char *way)
{
    struct rsvp_lsp_id id = rig_lsp_id(way, 1);

    return rsvp_clients_trace(&rig->clients, &id);
}

struct seen_lsp *rig_lsp(struct rsvp_rig *rig, size_t node, const char *way)
{
    struct rsvp_lsp_id id = rig_lsp_id(way, 1);
    struct seen_lsp *seen = rsvp_clients_find(&rig->clients, node, &id);

    CU_ASSERT_FATAL(seen != NULL);
    return seen;
}

struct rsvp_router *rig_router(const struct rsvp_rig *rig, size_t node)
{
    return rig->network->nodes[node].router;
}

const struct rsvp_state *rig_state(const struct rsvp_rig *rig, size_t node)
{
    return &rig->network->nodes[node].model.rsvp;
}

uint64_t rig_counter(const struct rsvp_rig *rig, size_t node, enum rsvp_count count)
{
    return rig_state(rig, node)->statistics.counts[count];
}

const struct rsvp_neighbor_row *rig_neighbor(const struct rsvp_rig *rig, size_t node,
                                             const char *address)
{
    const struct sorted *neighbors = &rig_state(rig, node)->neighbors;
    struct ip_address wanted = rig_address(address);

    for (size_t i = 0; i < neighbors->count; i++)
        if (ip_address_compare(neighbors->items[i], &wanted) == 0)
            return neighbors->items[i];
    return NULL;
}

void rig_clear(struct rsvp_rig *rig)
{
    sorted_free(&rig->record, free);
    rig->cleared_at = rig->network->now;
}

static const struct rig_message *next_sent(const struct rsvp_rig *rig, size_t from,
                                           enum rsvp_type type, size_t *at)
{
    while (*at < rig->record.count) {
        const struct rig_message *sent = rig->record.items[(*at)++];
        if (sent->from == from && sent->message.type == type)
            return sent;
    }
    return NULL;
}

size_t rig_count(const struct rsvp_rig *rig, size_t from, enum rsvp_type type)
{
    size_t count = 0;

    for (size_t at = 0; next_sent(rig, from, type, &at);)
        count++;
    return count;
}

const struct rig_message *rig_sent(const struct rsvp_rig *rig, size_t from, enum rsvp_type type,
                                   int place)
{
    const struct rig_message *sent = NULL;
    size_t at = 0;

    for (int left = place < 0 ? (int)rig_count(rig, from, type) + place : place; left >= 0; left--)
        sent = next_sent(rig, from, type, &at);
    CU_ASSERT_FATAL(sent != NULL);
    return sent;
}

static const char *list(struct rsvp_rig *rig, size_t from, enum rsvp_type type, bool of_sizes)
{
    const struct rig_message *sent;

    buffer_truncate(&rig->text, 0);
    for (size_t at = 0; (sent = next_sent(rig, from, type, &at));)
        buffer_printf(&rig->text, "%s%zu", rig->text.length ? " " : "",
                      of_sizes ? sent->message.whole.left : (size_t)sent->at);
    return buffer_text(&rig->text);
}

const char *rig_times(struct rsvp_rig *rig, size_t from, enum rsvp_type type)
{
    return list(rig, from, type, false);
}

const char *rig_sizes(struct rsvp_rig *rig, size_t from, enum rsvp_type type)
{
    return list(rig, from, type, true);
}

struct rig_gaps rig_gaps(const struct rsvp_rig *rig, size_t from, enum rsvp_type type)
{
    struct rig_gaps gaps = {USEC_NEVER, 0};
    size_t at = 0;
    const struct rig_message *last = next_sent(rig, from, type, &at);

    for (const struct rig_message *sent; last && (sent = next_sent(rig, from, type, &at));
         last = sent)
        gaps = (struct rig_gaps){LESSER(gaps.least, sent->at - last->at),
                                 GREATER(gaps.most, sent->at - last->at)};
    return gaps;
}

struct ip_address rig_address(const char *text)
{
    struct ip_address address = {0};

    CU_ASSERT(ip_address_parse(text, &address));
    return address;
}

struct key rig_key(uint64_t id, const char *secret)
{
    return (struct key){
        id, KEY_MD5, {0, USEC_NEVER}, {0, USEC_NEVER}, (uint8_t *)secret, strlen(secret)};
}
