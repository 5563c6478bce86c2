#include "yang/stateful.h"

#include <stdio.h>
#include <string.h>

const char *const lsp_state_names[] = {"down", "up", "active", "going-down", "going-up"};
const char *const hop_kind_names[] = {"address", "unnumbered", "as",   "label",
                                      "segment", "path-key",   "other"};

void stateful_add_peer(const struct stateful_writer *writer, struct outline_node *node,
                       const char *name, const struct ip_address *peer)
{
    if (peer->family != IP_UNKNOWN && !ip_address_is_wildcard(peer))
        outline_add_named(writer->outline, node,
                          entity_find_peer(writer->entity, peer) ? NULL : writer->own, name,
                          ip_address_text(peer).text);
}

void stateful_add_hop(const struct stateful_writer *writer, struct outline_node *node,
                      const struct hop *hop)
{
    struct outline *outline = writer->outline;
    size_t implied = hop->kind == HOP_ADDRESS ? ip_family_bits(hop->address.family) : 0;

    outline_add_named(outline, node, writer->own, "kind", hop_kind_names[hop->kind]);
    if (hop->address.family != IP_UNKNOWN)
        outline_add_named(outline, node, writer->own, "address",
                          ip_address_text(&hop->address).text);
    if (hop->number != implied)
        outline_add_number(outline, node, writer->own, "number", hop->number);
    if (hop->loose)
        outline_add_named(outline, node, writer->own, "loose", "true");
}

int association_compare(const struct lsp_association *a, const struct lsp_association *b)
{
    int order = a->type != b->type ? COMPARE(a->type, b->type) : COMPARE(a->id, b->id);

    order = order ? order : ip_address_compare(&a->source, &b->source);
    order = order ? order : COMPARE(a->global_source, b->global_source);
    return order
               ? order
               : strcmp(a->extended_id ? a->extended_id : "", b->extended_id ? b->extended_id : "");
}

struct bandwidth_text bandwidth_text(float bandwidth)
{
    const float all_whole_from = 0x1p23F;
    struct bandwidth_text out;

    snprintf(out.text, sizeof out.text, bandwidth >= all_whole_from ? "%.0f" : "%.9g",
             (double)bandwidth);
    return out;
}

static void note_if(bool is_there, struct yang_export *export, enum row_kind kind, const char *node)
{
    if (is_there)
        tally_add(&export->notes, "left out %s/%s: it is not written in this revision",
                  map_row_paths[kind], node);
}

static void note_session(const struct session *session, struct yang_export *export)
{
    note_if(session->received_db_version, export, ROW_SESSION, "recv-db-ver");
    note_if(session->objectives, export, ROW_SESSION, "of-list");
    note_if(session->setup_types, export, ROW_SESSION, "pst-list");
    note_if(session->association_types, export, ROW_SESSION, "assoc-type-list");
    note_if(session->speaker_entity_id, export, ROW_SESSION, "speaker-entity-id");
}

void stateful_note_left_out(const struct entity *entity, struct yang_export *export)
{
    const struct entity_settings *settings = &entity->settings;

    note_if(settings->capabilities.stateful || settings->capabilities.listed, export, ROW_ENTITY,
            "capabilities/capability");
    note_if(settings->speaker_entity_id, export, ROW_ENTITY, "speaker-entity-id");
    note_if(settings->objectives, export, ROW_ENTITY, "of-list");
    if (export->config_only)
        return;
    note_if(entity->lsp_db.lsps.count || entity->lsp_db.version, export, ROW_ENTITY, "lsp-db");
    note_if(entity->path_keys.count, export, ROW_ENTITY, "path-keys");
    for (size_t i = 0; i < entity->peers.count; i++) {
        const struct peer *peer = entity->peers.items[i];
        note_if(ROW_HAS(peer, capabilities.stateful), export, ROW_PEER, "capabilities/capability");
    }
    for (size_t i = 0; i < entity->sessions.count; i++)
        note_session(entity->sessions.items[i], export);
}
