#include "model/entity.h"

#include <stdlib.h>
#include <string.h>

void row_mark_all_absent(struct row *row)
{
    memset(row->absent, 0xff, sizeof row->absent);
    ROW_SET_HAS(row, entity_index, true);
    ROW_SET_HAS(row, initiator, true);
    ROW_SET_HAS(row, address, true);
}

void row_set_has_range(struct row *row, size_t from, size_t to, bool has)
{
    for (size_t offset = from; offset < to; offset += sizeof(uint32_t))
        row_set_has(row, offset, has);
}

int row_compare(const void *a, const void *b)
{
    const struct row *left = a;
    const struct row *right = b;

    if (left->entity_index != right->entity_index)
        return COMPARE(left->entity_index, right->entity_index);
    int order = ip_address_compare(&left->address, &right->address);
    return order ? order : COMPARE(left->initiator, right->initiator);
}

int static_path_compare(const void *a, const void *b)
{
    const struct static_path *left = a;
    const struct static_path *right = b;
    int order = ip_address_compare(&left->source, &right->source);

    return order ? order : ip_address_compare(&left->destination, &right->destination);
}

static struct entity_settings settings_copy(const struct entity_settings *from)
{
    struct entity_settings copy = *from;

    copy.description = xstrdup(from->description);
    copy.speaker_entity_id = xstrdup(from->speaker_entity_id);
    topology_retain(copy.topology);
    auth_retain(copy.auth);
    copy.addresses = xmemdup(from->addresses, from->address_count * sizeof *from->addresses);
    copy.accept_from =
        xmemdup(from->accept_from, from->accept_from_count * sizeof *from->accept_from);
    copy.static_paths =
        xmemdup(from->static_paths, from->static_path_count * sizeof *from->static_paths);
    return copy;
}

static void settings_free(struct entity_settings *settings)
{
    free(settings->description);
    free(settings->speaker_entity_id);
    topology_release(settings->topology);
    auth_release(settings->auth);
    free(settings->addresses);
    free(settings->accept_from);
    free(settings->static_paths);
}

static void peer_free(void *item)
{
    struct peer *peer = item;

    free(peer->description);
    auth_release(peer->auth);
    free(peer);
}

static void session_free(void *item)
{
    struct session *session = item;

    free(session->speaker_entity_id);
    free(session->protection.peer_subject);
    free(session);
}

struct entity *entity_new(uint32_t index)
{
    struct entity *entity = xcalloc(1, sizeof *entity);

    entity->row.entity_index = index;
    return entity;
}

static void append_peer_copy(struct entity *entity, const struct peer *from)
{
    struct peer *peer = xmemdup(from, sizeof *from);

    peer->description = xstrdup(from->description);
    auth_retain(peer->auth);
    sorted_append(&entity->peers, peer);
    for (size_t i = 0; i < COUNT_OF(peer->sessions); i++) {
        if (!from->sessions[i])
            continue;
        peer->sessions[i] = xmemdup(from->sessions[i], sizeof(struct session));
        peer->sessions[i]->peer = peer;
        peer->sessions[i]->speaker_entity_id = xstrdup(from->sessions[i]->speaker_entity_id);
        peer->sessions[i]->protection.peer_subject =
            xstrdup(from->sessions[i]->protection.peer_subject);
        sorted_append(&entity->sessions, peer->sessions[i]);
    }
}

struct entity *entity_copy_rows(const struct entity *entity)
{
    struct entity *copy = xmemdup(entity, sizeof *entity);

    copy->settings = settings_copy(&entity->settings);
    copy->peers = copy->sessions = copy->path_keys = (struct sorted){0};
    copy->lsp_db.lsps = (struct ordered){0};
    for (size_t i = 0; i < entity->peers.count; i++)
        append_peer_copy(copy, entity->peers.items[i]);
    return copy;
}

struct entity *entity_copy(const struct entity *entity)
{
    struct entity *copy = entity_copy_rows(entity);

    copy->lsp_db = lsp_db_copy(&entity->lsp_db);
    copy->path_keys = path_keys_copy(&entity->path_keys);
    return copy;
}

void entity_free(struct entity *entity)
{
    if (!entity)
        return;
    lsp_db_free(&entity->lsp_db);
    sorted_free(&entity->path_keys, path_key_free);
    sorted_free(&entity->sessions, session_free);
    sorted_free(&entity->peers, peer_free);
    settings_free(&entity->settings);
    free(entity);
}

static void set_index_of_rows(const struct sorted *rows, uint32_t index)
{
    for (size_t i = 0; i < rows->count; i++)
        ((struct row *)rows->items[i])->entity_index = index;
}

void entity_set_index(struct entity *entity, uint32_t index)
{
    entity->row.entity_index = index;
    set_index_of_rows(&entity->peers, index);
    set_index_of_rows(&entity->sessions, index);
}

void entity_set_settings(struct entity *entity, const struct entity_settings *settings)
{
    struct entity_settings copy = settings_copy(settings);

    settings_free(&entity->settings);
    entity->settings = copy;
    ROW_SET_HAS(entity, settings.address, !copy.address_pending);
}

void entity_infer_role(struct entity *entity)
{
    enum role role = ROLE_UNKNOWN;

    for (size_t i = 0; i < entity->peers.count; i++) {
        const struct peer *peer = entity->peers.items[i];
        const uint32_t *counters = peer->statistics.counters;
        if (peer->role & ROLE_PCC || counters[COUNT_PCREQ_RCVD])
            role |= ROLE_PCE;
        if (peer->role & ROLE_PCE || counters[COUNT_PCREQ_SENT])
            role |= ROLE_PCC;
    }
    for (size_t i = 0; i < entity->sessions.count; i++) {
        const uint32_t *counters =
            ((struct session *)entity->sessions.items[i])->statistics.counters;
        role |= (counters[COUNT_PCREQ_RCVD] ? ROLE_PCE : 0) |
                (counters[COUNT_PCREQ_SENT] ? ROLE_PCC : 0);
    }
    entity->settings.role = role ? role : ROLE_PCE;
    ROW_SET_HAS(entity, settings.role, true);
}

const struct ip_address *entity_address_for(const struct entity *entity, enum ip_family family)
{
    for (size_t i = 0; i < entity->settings.address_count; i++)
        if (entity->settings.addresses[i].family == family)
            return &entity->settings.addresses[i];
    return NULL;
}

struct auth *entity_auth_for(const struct entity *entity, const struct peer *peer)
{
    return peer && peer->auth ? peer->auth : entity->settings.auth;
}

bool entity_has_auth(const struct entity *entity)
{
    for (size_t i = 0; i < entity->peers.count; i++) {
        const struct peer *peer = entity->peers.items[i];
        if (peer->auth || auth_has_failures(peer->auth_failures))
            return true;
    }
    for (size_t i = 0; i < entity->sessions.count; i++)
        if (((const struct session *)entity->sessions.items[i])->protection.kind)
            return true;
    return entity->settings.auth || auth_has_failures(entity->auth_failures);
}

static struct row peer_key(const struct entity *entity, const struct ip_address *address)
{
    return (struct row){.entity_index = entity->row.entity_index, .address = *address};
}

struct peer *entity_find_peer(const struct entity *entity, const struct ip_address *address)
{
    struct row key = peer_key(entity, address);

    return sorted_find(&entity->peers, row_compare, &key);
}

static struct peer *peer_new(const struct entity *entity, const struct ip_address *address)
{
    struct peer *peer = xcalloc(1, sizeof *peer);

    peer->row = peer_key(entity, address);
    return peer;
}

struct peer *entity_add_peer(struct entity *entity, const struct ip_address *address)
{
    struct peer *peer = peer_new(entity, address);

    sorted_insert(&entity->peers, row_compare, peer, peer);
    return peer;
}

struct peer *entity_append_peer(struct entity *entity, const struct ip_address *address)
{
    struct peer *peer = peer_new(entity, address);

    sorted_append(&entity->peers, peer);
    return peer;
}

void entity_remove_peer(struct entity *entity, struct peer *peer)
{
    sorted_remove(&entity->peers, row_compare, peer, peer);
    peer_free(peer);
}

static struct session *session_new(const struct entity *entity, struct peer *peer,
                                   enum initiator initiator)
{
    struct session *session = xcalloc(1, sizeof *session);

    session->status.row = peer_key(entity, &peer->row.address);
    session->status.row.initiator = initiator;
    session->peer = peer;
    peer->sessions[initiator - 1] = session;
    return session;
}

struct session *entity_add_session(struct entity *entity, struct peer *peer,
                                   enum initiator initiator)
{
    struct session *session = session_new(entity, peer, initiator);

    sorted_insert(&entity->sessions, row_compare, session, session);
    return session;
}

struct session *entity_append_session(struct entity *entity, struct peer *peer,
                                      enum initiator initiator)
{
    struct session *session = session_new(entity, peer, initiator);

    sorted_append(&entity->sessions, session);
    return session;
}

void entity_remove_session(struct entity *entity, struct session *session)
{
    session->peer->sessions[session->status.row.initiator - 1] = NULL;
    sorted_remove(&entity->sessions, row_compare, session, session);
    session_free(session);
}

const struct peer *entity_sort(struct entity *entity)
{
    sorted_sort(&entity->peers, row_compare);
    sorted_sort(&entity->sessions, row_compare);
    for (size_t i = 1; i < entity->peers.count; i++)
        if (row_compare(entity->peers.items[i - 1], entity->peers.items[i]) == 0)
            return entity->peers.items[i];
    return NULL;
}
