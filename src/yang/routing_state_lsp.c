/* An LSP at this router: its signalling, its two sides, its protection and its metrics. */
#include <stdio.h>
#include <string.h>

#include "yang/routing_state_internal.h"

#define DEVICE "ietf-te-device:"

/* A list of hops. An explicit route names nodes, and a recorded one the links that were used. */
struct hop_list {
    const char *container;
    const char *name;
    bool is_explicit;
};

/* NULL for what the model has no place for: a prefix, a path key, an unknown subobject. */
static const char *hop_container(const struct hop *hop, bool is_explicit)
{
    bool has_address = hop->address.family != IP_UNKNOWN;

    if (hop->kind == HOP_ADDRESS && has_address &&
        hop->number == ip_family_bits(hop->address.family))
        return is_explicit ? "numbered-node-hop" : "numbered-link-hop";
    if (hop->kind == HOP_UNNUMBERED && has_address)
        return "unnumbered-link-hop";
    if (hop->kind == HOP_LABEL && hop->number != LABEL_NONE)
        return "label-hop";
    return hop->kind == HOP_AS && is_explicit ? "as-number-hop" : NULL;
}

static void put_hop(struct state_writer *writer, struct lyd_node *node, const struct hop *hop,
                    bool is_explicit)
{
    if (hop->kind == HOP_LABEL) {
        state_put_label(writer, state_enter(writer, node, "te-label"), "generic", hop->number);
        return;
    }
    if (hop->kind == HOP_ADDRESS) {
        state_put_address(writer, node, is_explicit ? "node-id" : "link-tp-id", &hop->address);
    } else if (hop->kind == HOP_UNNUMBERED) {
        state_put_number(writer, node, "link-tp-id", hop->number);
        state_put_address(writer, node, "node-id", &hop->address);
    } else {
        state_put_number(writer, node, "as-number", hop->number);
    }
    if (is_explicit)
        state_put(writer, node, "hop-type", hop->loose ? "loose" : "strict");
}

/* The index is the place in the route, so a hop that is left out leaves a gap. */
static void put_route(struct state_writer *writer, struct lyd_node *lsp, struct hop_list list,
                      const struct route *route)
{
    struct lyd_node *hops = route->count ? state_enter(writer, lsp, list.container) : NULL;

    for (size_t i = 0; i < route->count; i++) {
        const char *kind = hop_container(&route->hops[i], list.is_explicit);
        if (!kind)
            continue;

        struct lyd_node *entry =
            state_add_entry(writer, hops, list.name, state_number(i + 1).text, NULL, NULL);
        put_hop(writer, state_enter(writer, entry, kind), &route->hops[i], list.is_explicit);
    }
}

static bool has_upstream(const struct tunnel_row *row)
{
    return row->role == TUNNEL_TRANSIT || row->role == TUNNEL_TAIL;
}

static bool has_downstream(const struct tunnel_row *row)
{
    return row->role == TUNNEL_HEAD || row->role == TUNNEL_TRANSIT;
}

static void put_routes(struct state_writer *writer, const struct tunnel_row *row,
                       struct lyd_node *lsp)
{
    static const struct hop_list lists[] = {
        {RSVP_TE "explicit-route-objects", "incoming-explicit-route-hop", true},
        {RSVP_TE "incoming-record-route-subobjects", "incoming-record-route-subobject", false},
        {RSVP_TE "explicit-route-objects", "outgoing-explicit-route-hop", true},
        {RSVP_TE "outgoing-record-route-subobjects", "outgoing-record-route-subobject", false},
    };

    if (has_upstream(row)) {
        put_route(writer, lsp, lists[0], &row->lsp->upstream.explicit_route);
        put_route(writer, lsp, lists[1], &row->lsp->upstream.recorded_route);
    }
    if (has_downstream(row)) {
        put_route(writer, lsp, lists[2], &row->lsp->downstream.explicit_route);
        put_route(writer, lsp, lists[3], &row->lsp->downstream.recorded_route);
    }
}

static void put_session_flags(struct state_writer *writer, struct lyd_node *lsp, uint8_t flags)
{
    /* By bit, from the lowest. The second is label recording, whatever its name says. */
    static const char *const names[] = {
        TE_TYPES "local-protection-desired", TE_TYPES "local-recording-desired",
        TE_TYPES "se-style-desired",         TE_TYPES "bandwidth-protection-desired",
        TE_TYPES "node-protection-desired",  TE_TYPES "path-reevaluation-request",
        TE_TYPES "soft-preemption-desired",
    };

    for (size_t bit = 0; bit < COUNT_OF(names); bit++)
        if (flags & 1U << bit)
            state_put(writer, lsp, RSVP_TE "session-attribute", names[bit]);
}

static void put_signalling(struct state_writer *writer, const struct routing_state *state,
                           const struct tunnel_row *row, struct lyd_node *lsp)
{
    const struct lsp_detail *detail = row->lsp;
    struct rsvp_session_id session = {
        .is_te = true,
        .destination = ip_address_from_u32(row->at.index[3]),
        .port = (uint16_t)row->at.index[0],
        .extended_id = detail->extended_tunnel_id,
    };

    if (ordered_find(&state->rsvp->sessions, rsvp_session_id_compare, &session))
        state_put_number(writer, lsp, RSVP_TE "associated-rsvp-session", session.port);
    state_put_text(writer, lsp, RSVP_TE "lsp-signaled-name", detail->signalled_name);
    put_session_flags(writer, lsp, detail->session_flags);
    if (detail->error_type) {
        state_put(writer, lsp, RSVP_TE "rsvp-message-type",
                  detail->error_type == RSVP_RESV_ERR ? RSVP_TE "rsvp-message-resv-err"
                                                      : RSVP_TE "rsvp-message-path-err");
        state_put_number(writer, lsp, RSVP_TE "rsvp-error-code", detail->error.code);
        state_put_number(writer, lsp, RSVP_TE "rsvp-error-subcode", detail->error.value);
    }
    put_routes(writer, row, lsp);
}

static void put_sides(struct state_writer *writer, const struct routing_state *state,
                      const struct tunnel_row *row, struct lyd_node *lsp)
{
    const struct lsp_side *upstream = &row->lsp->upstream;
    const struct lsp_side *downstream = &row->lsp->downstream;

    if (has_upstream(row)) {
        struct lyd_node *node = state_enter(writer, lsp, DEVICE "upstream-info");
        state_put_address(writer, node, "phop", &upstream->neighbor);
        state_put_label(writer, node, "label", upstream->label);
    }
    if (has_downstream(row)) {
        struct lyd_node *node = state_enter(writer, lsp, DEVICE "downstream-info");
        state_put_address(writer, node, "nhop", &downstream->neighbor);
        if (rsvp_state_interface(state->rsvp, downstream->interface))
            state_put(writer, node, "outgoing-interface", downstream->interface);
        state_put_label(writer, node, "label", downstream->label);
    }
}

static void put_protection(struct state_writer *writer, const struct tunnel_row *row,
                           struct lyd_node *lsp)
{
    static const char *const states[] = {
        [PROTECTION_NORMAL] = TE_TYPES "normal",
        [PROTECTION_SIGNAL_FAIL] = TE_TYPES "signal-fail",
        [PROTECTION_SIGNAL_FAIL_OF_PROTECTION] = TE_TYPES "signal-fail-of-protection",
        [PROTECTION_LOCKOUT_OF_PROTECTION] = TE_TYPES "lockout-of-protection",
        [PROTECTION_FORCED_SWITCH] = TE_TYPES "forced-switch",
        [PROTECTION_MANUAL_SWITCH] = TE_TYPES "manual-switch",
        [PROTECTION_WAIT_TO_RESTORE] = TE_TYPES "wait-to-restore",
        [PROTECTION_DO_NOT_REVERT] = TE_TYPES "do-not-revert",
    };
    const struct lsp_detail *detail = row->lsp;

    /* In RFC 4872's sense: a standby LSP has its labels and its bandwidth too. */
    if (row->oper_status == TUNNEL_UP)
        state_put(writer, lsp, "lsp-resource-status", "primary");
    state_put_truth(writer, lsp, "lockout-of-normal", detail->is_normal_locked_out);
    state_put_truth(writer, lsp, "freeze", detail->is_frozen);
    if (detail->protection == PROTECTION_NONE)
        return;
    state_put(writer, lsp, "lsp-protection-role", detail->is_secondary ? "protecting" : "working");
    state_put(writer, lsp, "lsp-protection-state", states[detail->protection]);
}

bool routing_state_add_lsp(const struct routing_state *state, const struct tunnel_row *row,
                           struct lyd_node *lsp)
{
    const struct lsp_detail *detail = row->lsp;
    struct ip_address extended_id = ip_address_from_u32(detail->extended_tunnel_id);
    struct state_writer writer = {0};

    if (row->signalling == SIGNALLING_RSVP) {
        state_remove(lsp, "extended-tunnel-id");
        state_put_address(&writer, lsp, "extended-tunnel-id", &extended_id);
        put_signalling(&writer, state, row, lsp);
    }
    put_sides(&writer, state, row, lsp);
    if (row->role == TUNNEL_HEAD) {
        struct lyd_node *timers = state_enter(&writer, lsp, DEVICE "lsp-timers");
        if (row->oper_status == TUNNEL_UP)
            state_put_number(
                &writer, timers, "uptime",
                (uint64_t)(stopwatch_read(&row->instance_up, state->now) / USEC_PER_SEC));
        state_put_seconds_left(&writer, timers, "time-to-install", detail->install_at, state->now);
        state_put_seconds_left(&writer, timers, "time-to-destroy", detail->destroy_at, state->now);
        put_protection(&writer, row, lsp);
    }
    return !writer.failed;
}

/* A metric that was not measured is "unknown", since its leaf's default would pass for a value. */
static void put_performance(struct state_writer *writer, struct lyd_node *reference,
                            const struct performance *performance, enum performance_metric metric)
{
    const char *name = performance_metric_names[metric];
    struct lyd_node *node =
        state_enter(writer, reference,
                    metric < TWO_WAY_DELAY ? "ietf-te-mpls:performance-metrics-one-way"
                                           : "ietf-te-mpls:performance-metrics-two-way");
    char normality[64];

    snprintf(normality, sizeof normality, "%s-normality", name);
    state_put_metric(writer, node, performance, metric);
    state_put(writer, node, normality,
              !yang_child(node, name)                ? "unknown"
              : performance->abnormal & 1U << metric ? "abnormal"
                                                     : "normal");
}

/* ietf-te-mpls gives metrics only to the LSPs of primary paths. */
bool routing_state_add_path_lsp(const struct tunnel_row *row, struct lyd_node *reference)
{
    const struct performance *performance = row->lsp ? row->lsp->performance : NULL;
    struct state_writer writer = {0};

    if (!performance || strcmp(reference->schema->parent->parent->name, "primary-path") != 0)
        return true;
    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++)
        put_performance(&writer, reference, performance, metric);
    return !writer.failed;
}
