#include "pcepd/show_stateful.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "pcepd/show.h"
#include "yang/capabilities.h"
#include "yang/identities.h"
#include "yang/stateful.h"

static void show_unless_zero(struct report *report, const char *name, uint64_t number)
{
    if (number)
        report_number(report, name, number);
    else
        report_string(report, name, NULL);
}

/* By its name without the module, or by number if it has none. */
static void show_code(struct report *report, const char *field, const char *name, uint32_t code)
{
    if (name)
        report_string(report, field, strchr(name, ':') ? strchr(name, ':') + 1 : name);
    else
        report_number(report, field, code);
}

/* Frees the buffer, which holds the members of a JSON array. */
static void show_array(struct report *report, const char *name, struct buffer *members)
{
    struct buffer json = {0};

    buffer_printf(&json, "[%s]", buffer_text(members));
    report_json(report, name, json.data, members->length ? members->data : "-");
    buffer_free(&json);
    buffer_free(members);
}

static void show_route(struct report *report, const struct route *route, bool as_json)
{
    struct buffer hops = {0};
    struct buffer hop = {0};

    for (size_t i = 0; i < route->count; i++) {
        buffer_truncate(&hop, 0);
        hop_put_text(&hop, &route->hops[i]);
        buffer_puts(&hops, i ? ", " : "");
        (as_json ? text_put_json : buffer_puts)(&hops, hop.data);
    }
    buffer_free(&hop);
    show_array(report, "path", &hops);
}

static void show_associations(struct report *report, const struct lsp *lsp)
{
    struct buffer json = {0};

    for (size_t i = 0; i < lsp->association_count; i++) {
        const struct lsp_association *group = &lsp->associations[i];
        buffer_printf(&json,
                      "%s{\"type\": %u, \"id\": %u, \"source\": \"%s\", \"global-source\": %u, "
                      "\"extended-id\": ",
                      i ? ", " : "", group->type, group->id, ip_address_text(&group->source).text,
                      group->global_source);
        text_put_json(&json, group->extended_id ? group->extended_id : "");
        buffer_puts(&json, "}");
    }
    show_array(report, "associations", &json);
}

static void show_state(struct report *report, const struct lsp *lsp, bool whole)
{
    if (lsp->is_stale && !whole)
        report_string(report, "state", "stale");
    else if (lsp->state == LSP_STATE_NOT_GIVEN)
        report_string(report, "state", NULL);
    else
        show_code(report, "state",
                  lsp->state < COUNT_OF(lsp_state_names) ? lsp_state_names[lsp->state] : NULL,
                  lsp->state);
}

static void show_summary(struct report *report, const struct lsp *lsp, bool whole)
{
    static const char *const types[] = {[SETUP_RSVP] = "rsvp", [SETUP_SR] = "sr"};
    struct bandwidth_text bandwidth = bandwidth_text(lsp->bandwidth);

    show_address(report, "pcc", &lsp->key.pcc);
    report_number(report, "plsp-id", lsp->key.plsp_id);
    report_string(report, "name", lsp->name);
    show_address(report, "source", &lsp->source);
    show_address(report, "destination", &lsp->destination);
    show_state(report, lsp, whole);
    show_truth(report, "delegated", lsp->delegated.family != IP_UNKNOWN);
    show_truth(report, "initiated", lsp->initiated.family != IP_UNKNOWN);
    show_code(report, "type", lsp->setup_type < COUNT_OF(types) ? types[lsp->setup_type] : NULL,
              lsp->setup_type);
    report_json(report, "bandwidth", isfinite(lsp->bandwidth) ? bandwidth.text : "null",
                bandwidth.text);
    show_route(report, &lsp->route, whole);
}

static void show_party(struct report *report, const char *name, const struct ip_address *peer)
{
    show_address(report, name, ip_address_is_wildcard(peer) ? &(struct ip_address){0} : peer);
}

static void show_details(struct report *report, const struct lsp *lsp)
{
    struct buffer hex = {0};

    report_number(report, "lsp-id", lsp->key.lsp_id);
    report_number(report, "tunnel-id", lsp->tunnel_id);
    show_address(report, "extended-tunnel-id", &lsp->extended_tunnel_id);
    show_truth(report, "admin-state", lsp->admin_up);
    show_truth(report, "stale", lsp->is_stale);
    show_party(report, "delegated-peer", &lsp->delegated);
    show_party(report, "initiated-peer", &lsp->initiated);
    show_unless_zero(report, "srp-id", lsp->srp_id);
    if (lsp->last_error)
        show_code(report, "last-error", identity_name(lsp_error_identities, lsp->last_error),
                  lsp->last_error);
    else
        report_string(report, "last-error", NULL);
    report_number(report, "setup-priority", lsp->setup_priority);
    report_number(report, "hold-priority", lsp->hold_priority);
    show_associations(report, lsp);
    for (size_t i = 0; i < lsp->constraints_length; i++)
        buffer_printf(&hex, "%02x", lsp->constraints[i]);
    report_string(report, "constraints", hex.data);
    buffer_free(&hex);
}

struct report *show_lsps(const struct lsp_db *db, bool whole)
{
    struct report *report = report_new_list();

    for (size_t i = 0; i < db->lsps.count; i++) {
        show_summary(report, ordered_at(&db->lsps, i), whole);
        if (whole)
            show_details(report, ordered_at(&db->lsps, i));
        report_end_row(report);
    }
    return report;
}

static void show_codes(struct report *report, const char *name, uint32_t codes)
{
    struct buffer json = {0};

    for (; codes; codes &= codes - 1)
        buffer_printf(&json, "%s%d", json.length ? ", " : "", __builtin_ctz(codes));
    show_array(report, name, &json);
}

void show_entity_offer(struct report *report, const struct entity *entity)
{
    struct buffer bits = {0};

    capabilities_put(&bits, &entity->settings.capabilities);
    report_string(report, "capability",
                  ROW_HAS(entity, settings.capabilities.stateful) ? buffer_text(&bits) : NULL);
    buffer_free(&bits);
    show_codes(report, "of-list", entity->settings.objectives);
    report_string(report, "speaker-entity-id", entity->settings.speaker_entity_id);
    show_unless_zero(report, "db-ver", entity->lsp_db.version);
}

void show_peer_offer(struct report *report, const struct peer *peer)
{
    struct buffer bits = {0};

    capabilities_put(&bits, &peer->capabilities);
    report_string(report, "capability",
                  ROW_HAS(peer, capabilities.stateful) ? buffer_text(&bits) : NULL);
    buffer_free(&bits);
}

void show_session_offer(struct report *report, const struct session *session)
{
    show_unless_zero(report, "recv-db-ver", session->received_db_version);
    show_codes(report, "of-list", session->objectives);
    show_codes(report, "pst-list", session->setup_types);
    show_codes(report, "assoc-type-list", session->association_types);
    report_string(report, "speaker-entity-id", session->speaker_entity_id);
}
