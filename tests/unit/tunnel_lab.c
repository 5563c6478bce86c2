#include "tests/unit/tunnel_lab.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

#define SETTLING_TIME 0.05

struct lab lab;

static struct {
    struct rsvp_network *network;
    struct path_service *paths[LAB_ROUTERS];
    bool holds_searches;
    struct event_queue tunnel_events;
    struct event_queue forwarding_events[LAB_ROUTERS];
} own;

usec_t lab_now(void)
{
    return own.network->now;
}

const char *lab_interface(uint32_t wire)
{
    static const char *const names[] = {"link0", "link1", "link2", "link3", "link4", "link5"};

    return names[wire];
}

static struct ip_address address_on(uint32_t wire, uint32_t router)
{
    return rsvp_network_address(own.network, wire, router);
}

struct topology *lab_topology(void)
{
    struct topology *topology = network_draft(LAB_ROUTERS, lab.wires, LAB_WIRES);

    for (uint32_t i = 0; i < LAB_ROUTERS; i++)
        topology->nodes[i].id = rsvp_network_id(i);
    for (uint32_t i = 0; i < 2 * LAB_WIRES; i++) {
        struct te_link *link = &topology->links[i];
        link->near.address = address_on(i / 2, link->from);
        link->far.address = address_on(i / 2, link->to);
        link->admin_group = lab.groups[i / 2];
        link->srlg_count = lab.srlgs[i / 2] != 0;
        link->srlgs = xmemdup(&lab.srlgs[i / 2], sizeof *link->srlgs);
        link->capacity = LAB_CAPACITY;
        for (size_t priority = 0; priority < TE_PRIORITIES; priority++)
            link->unreserved[priority] = LAB_CAPACITY;
    }
    return network_finish(topology);
}

struct route lab_route(const char *way)
{
    struct route route = {0};

    for (; way[0] && way[1]; way++)
        for (uint32_t i = 0; i < LAB_WIRES; i++) {
            uint32_t from = way[0] - 'A';
            uint32_t to = way[1] - 'A';
            if (lab.wires[i].a == LESSER(from, to) && lab.wires[i].b == GREATER(from, to))
                route_add(&route, (struct hop){address_on(i, to), HOP_ADDRESS, false, 32});
        }
    return route;
}

const char *lab_way_of(const struct route *route)
{
    static char text[TUNNEL_HOP_LIMIT + 1];

    for (size_t i = 0; i < route->count; i++) {
        const uint8_t *octets = route->hops[i].address.octets;
        const struct wire *wire = &lab.wires[octets[2] % LAB_WIRES];
        text[i] = (char)(octets[1] ? '?' : 'A' + (octets[3] == 1 ? wire->a : wire->b));
    }
    text[route->count] = '\0';
    return text;
}

void lab_set_hops(struct te_path_settings *path, const char *way)
{
    struct route route = lab_route(way);

    free(path->hops);
    path->hops = xcalloc(route.count, sizeof *path->hops);
    path->hop_count = route.count;
    path->method = METHOD_EXPLICIT;
    for (size_t i = 0; i < route.count; i++)
        path->hops[i] = (struct te_hop_setting){route.hops[i], true};
    route_free(&route);
}

struct path_request lab_constraints(void)
{
    struct path_request constraints = path_no_constraints();

    constraints.source = rsvp_network_id(A);
    constraints.destination = rsvp_network_id(D);
    return constraints;
}

struct te_path_settings *lab_add_path(struct te_tunnel_settings *tunnel, const char *name,
                                      bool is_secondary)
{
    struct te_path_settings *first = tunnel->paths;
    struct te_path_settings *path = &tunnel->paths[tunnel->path_count++];

    *path = (struct te_path_settings){
        .name = xstrdup(name),
        .is_secondary = is_secondary,
        .constraints = lab_constraints(),
        .candidates = xcalloc(LAB_PATH_LIMIT, sizeof *path->candidates),
        .recovery = {.restores = true, .reverts = true},
    };
    if (is_secondary)
        first->candidates[first->candidate_count++] = tunnel->path_count - 1;
    return path;
}

struct te_tunnel_settings *lab_add_tunnel(const char *name, double bandwidth)
{
    struct te_settings *draft = lab.drafts[A];

    draft->tunnels = xrealloc(draft->tunnels, draft->tunnel_count + 1, sizeof *draft->tunnels);

    struct te_tunnel_settings *tunnel = &draft->tunnels[draft->tunnel_count++];
    *tunnel = (struct te_tunnel_settings){
        .name = xstrdup(name),
        .is_admin_up = true,
        .source = rsvp_network_id(A),
        .destination = rsvp_network_id(D),
        .bandwidth = bandwidth,
        .steering.binding_label = LABEL_NONE,
        .session_flags = TE_SESSION_FLAGS,
        .retry_time = TE_RETRY_TIME,
        .paths = xcalloc(LAB_PATH_LIMIT, sizeof *tunnel->paths),
    };
    lab_add_path(tunnel, "first", false);
    return tunnel;
}

void lab_remove_tunnel(struct te_tunnel_settings *tunnel)
{
    te_tunnel_settings_free(tunnel);
    *tunnel = lab.drafts[A]->tunnels[--lab.drafts[A]->tunnel_count];
}

/* Each of these makes a shallow copy a deep one. */

static void own_tunnel(struct te_tunnel_settings *tunnel, const struct te_settings *settings)
{
    tunnel->name = xstrdup(tunnel->name);
    tunnel->description = xstrdup(tunnel->description);
    tunnel->signalled_name = xstrdup(tunnel->signalled_name);
    tunnel->paths = xmemdup(tunnel->paths, tunnel->path_count * sizeof *tunnel->paths);
    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct te_path_settings *path = &tunnel->paths[i];
        path->name = xstrdup(path->name);
        path->constraints = path_constraints_copy(&path->constraints);
        path->hops = xmemdup(path->hops, path->hop_count * sizeof *path->hops);
        path->candidates = xmemdup(path->candidates, LAB_PATH_LIMIT * sizeof *path->candidates);
        path->static_lsp = path->static_lsp ? settings->static_lsps : NULL;
    }
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static struct te_settings *own_settings(struct te_settings *settings)
{
    settings->static_lsps =
        xmemdup(settings->static_lsps, settings->static_lsp_count * sizeof *settings->static_lsps);
    for (size_t i = 0; i < settings->static_lsp_count; i++)
        settings->static_lsps[i].name = xstrdup(settings->static_lsps[i].name);
    settings->tunnels =
        xmemdup(settings->tunnels, settings->tunnel_count * sizeof *settings->tunnels);
    for (size_t i = 0; i < settings->tunnel_count; i++)
        own_tunnel(&settings->tunnels[i], settings);
    if (settings->tunnel_count)
        qsort(settings->tunnels, settings->tunnel_count, sizeof *settings->tunnels, compare_names);
    return settings;
}

void lab_configure_rsvp(uint32_t router, enum egress_label egress_label)
{
    struct rsvp_settings *settings = rsvp_network_settings(own.network, router);

    settings->egress_label = egress_label;
    settings->label_blocks[0] = (struct label_block){1000, 49999};
    for (size_t i = 0; i < settings->interface_count; i++) {
        settings->interfaces[i].reservable = (uint64_t)LAB_CAPACITY;
        settings->interfaces[i].has_reservable_percent = false;
        settings->interfaces[i].sends_hellos = false;
    }
    rsvp_router_configure(lab.routers[router], settings, lab_now());
    rsvp_settings_release(settings);
}

void lab_configure(uint32_t router)
{
    struct te_settings *settings = own_settings(xmemdup(lab.drafts[router], sizeof *settings));
    struct topology *topology = lab.has_topology ? lab_topology() : NULL;

    path_service_set_topology(own.paths[router], topology);
    te_manager_configure(lab.managers[router], settings, topology, lab_now());
    te_settings_release(settings);
    topology_release(topology);
}

static void open_router(uint32_t router)
{
    struct rsvp_node *node = &own.network->nodes[router];

    lab.models[router] = &node->model;
    lab.routers[router] = node->router;
    lab.drafts[router] = te_settings_new();
    lab.drafts[router]->router_id = rsvp_network_id(router);
    own.paths[router] = path_service_new(NULL);
    lab.managers[router] =
        te_manager_new(&node->model, &own.network->timers, node->router, own.paths[router]);
    event_queue_open(&own.forwarding_events[router], &node->model.forwarding_events,
                     CONSUMER_SUBSCRIBER, -1);
    lab_configure_rsvp(router, EGRESS_IMPLICIT_NULL);
    lab_configure(router);
}

void lab_open(void)
{
    lab = (struct lab){
        .wires = {{A, B, 1}, {B, D, 1}, {A, C, 2}, {C, D, 2}, {B, C, 2}, {A, D, 10}},
        .has_topology = true,
    };
    own.network = rsvp_network_new(LAB_ROUTERS);
    for (uint32_t i = 0; i < LAB_WIRES; i++)
        rsvp_network_join(own.network, lab.wires[i].a, lab.wires[i].b);
    for (uint32_t router = 0; router < LAB_ROUTERS; router++)
        open_router(router);
    event_queue_open(&own.tunnel_events, &lab.models[A]->tunnel_events, CONSUMER_SUBSCRIBER, -1);
    lab_run(0);
}

void lab_free(void)
{
    event_queue_close(&own.tunnel_events);
    for (uint32_t router = 0; router < LAB_ROUTERS; router++) {
        event_queue_close(&own.forwarding_events[router]);
        rsvp_network_stop(own.network, router);
        path_service_free(own.paths[router]);
        te_manager_free(lab.managers[router]);
        te_settings_release(lab.drafts[router]);
    }
    rsvp_network_free(own.network);
}

void lab_close(void)
{
    lab_run_until_idle();
    lab_check();
    for (uint32_t router = 0; router < LAB_ROUTERS; router++) {
        const struct tunnel_state *state = &lab.models[router]->tunnels;
        rsvp_router_configure(lab.routers[router], NULL, lab_now());
        te_manager_configure(lab.managers[router], NULL, NULL, lab_now());
        CU_ASSERT_TRUE(tunnel_state_is_empty(state));
        CHECK_NUMBER(state->forwarding.labels.count + state->forwarding.tunnels.count, 0);
    }
    lab_free();
}

void lab_hold_searches(bool holds)
{
    own.holds_searches = holds;
}

static usec_t search_until_next_timer(void)
{
    if (!own.holds_searches)
        path_service_drain(own.paths[A], own.network->now);
    return timer_queue_next(&own.network->timers);
}

/* A search takes no time, but its answer comes only after the step that asked for it. */
void lab_run(double time)
{
    struct rsvp_network *network = own.network;
    usec_t end = network->now + (usec_t)(time * USEC_PER_SEC);

    for (usec_t next; (next = search_until_next_timer()) <= end;) {
        network->now = GREATER(network->now, next);
        timer_queue_fire(&network->timers, network->now);
    }
    network->now = end;
}

static bool is_idle(void)
{
    for (uint32_t router = 0; router < LAB_ROUTERS; router++)
        if (rsvp_router_is_busy(lab.routers[router]))
            return false;
    return !timer_is_running(&lab.managers[A]->work_timer) && LIST_EMPTY(&own.network->flights);
}

void lab_run_until_idle(void)
{
    int turns = 0;

    for (lab_run(0); turns < 1000 && !is_idle(); turns++)
        lab_run(0.001);
    CU_ASSERT_TRUE(turns < 1000);
}

void lab_settle(void)
{
    lab_run(SETTLING_TIME);
}

void lab_reload(void)
{
    lab_configure(A);
    lab_settle();
}

void lab_flip_wire(uint32_t wire, bool is_up)
{
    rsvp_network_cut(own.network, wire, !is_up);
}

void lab_set_wire(uint32_t wire, bool is_up)
{
    lab_flip_wire(wire, is_up);
    lab_settle();
}

void lab_mute(uint32_t wire)
{
    own.network->links[wire].is_deaf = true;
}

bool lab_act(const char *tunnel, enum te_action action)
{
    bool is_begun = te_manager_act(lab.managers[A], tunnel, action, false, lab_now(), &lab.error);

    lab_settle();
    return is_begun;
}

bool lab_command(const char *tunnel, enum te_protection_command command, const char *path)
{
    bool is_taken =
        te_manager_command(lab.managers[A], tunnel, command, path, lab_now(), &lab.error);

    lab_settle();
    return is_taken;
}

struct rsvp_client *lab_client(uint32_t router)
{
    return &lab.managers[router]->client;
}

void lab_notify(const char *tunnel, uint32_t node, uint8_t code, uint16_t value)
{
    struct rsvp_error error = {rsvp_network_id(node), 0, code, value};
    void *cookie = tunnel_find(lab.managers[A], tunnel)->selected->instances[STAGE_CURRENT];

    lab_client(A)->failed(lab_client(A), cookie, RSVP_PATH_ERR, &error, lab_now());
    lab_settle();
}

static const char *keep_text(struct buffer *out)
{
    static char text[512];

    snprintf(text, sizeof text, "%s", buffer_text(out));
    buffer_free(out);
    return text;
}

const char *lab_events(void)
{
    static const char *const kinds[] = {"up", "down", "rerouted", "reoptimized"};
    struct buffer out = {0};
    struct tunnel_event event;

    for (; event_queue_take(&own.tunnel_events, &event, lab_now());
         event_queue_release(&own.tunnel_events)) {
        buffer_printf(&out, "%s%s %s", out.length ? ", " : "", kinds[event.kind], event.name);
        CHECK_NUMBER(event.row.oper_status,
                     event.kind == TUNNEL_EVENT_DOWN ? TUNNEL_DOWN : TUNNEL_UP);
    }
    return keep_text(&out);
}

static void put_advertisement(struct buffer *out, const struct forwarding_event *event)
{
    const struct performance *metrics = &event->advertised.metrics;

    buffer_printf(out, "%s %u", event->advertised.tunnel, event->advertised.lsp_id);
    for (size_t i = 0; i < PERFORMANCE_METRICS; i++)
        if (metrics->given >> i & 1)
            buffer_printf(out, " %s %g%s", performance_metric_names[i], metrics->values[i],
                          metrics->abnormal >> i & 1 ? "!" : "");
}

const char *lab_forwarding(uint32_t router)
{
    struct event_queue *queue = &own.forwarding_events[router];
    struct buffer out = {0};
    struct forwarding_event event;

    for (; event_queue_take(queue, &event, lab_now()); event_queue_release(queue)) {
        bool is_set = event.kind == FORWARDING_LABEL_SET || event.kind == FORWARDING_TUNNEL_SET;
        buffer_puts(&out, out.length ? ", " : "");
        if (event.kind == FORWARDING_PERFORMANCE)
            put_advertisement(&out, &event);
        else if (event.kind == FORWARDING_RECOVERY_ENDED)
            buffer_puts(&out, "recovered");
        else if (event.kind == FORWARDING_LABEL_SET || event.kind == FORWARDING_LABEL_REMOVED)
            buffer_printf(&out, "%c%u", is_set ? '+' : '-', event.label.in_label);
        else
            buffer_printf(&out, "%c%s", is_set ? '+' : '-', event.tunnel.name);
    }
    return keep_text(&out);
}
