/* The observed speakers' entities and peers. A field is absent until the wire has shown it. */
#include <stdlib.h>

#include "observe/internal.h"

void observer_add_speaker(struct observer *observer, const struct ip_address *address,
                          uint32_t index)
{
    struct observed_speaker *speaker = xcalloc(1, sizeof *speaker);
    struct entity *entity = entity_new(index);

    row_mark_all_absent(&entity->row);
    entity->observed = true;
    entity->settings.addresses = xmemdup(address, sizeof *address);
    entity->settings.address_count = 1;
    ROW_GIVE(entity, settings.address, *address);
    ROW_GIVE(entity, settings.address_family, address->family);
    ROW_GIVE(entity, capture.gaps, 0);
    ROW_GIVE(entity, capture.unreadable, 0);
    ROW_GIVE(entity, capture.untracked, 0);
    model_add_entity(observer->model, entity);

    *speaker = (struct observed_speaker){*address, observer, .entity = entity};
    TAILQ_INIT(&speaker->idle);
    sorted_insert(&observer->speakers, sorted_compare_address, address, speaker);
}

struct observed_speaker *observed_speaker_at(struct observer *observer,
                                             const struct ip_address *address)
{
    struct sorted *speakers = &observer->speakers;
    struct observed_speaker *speaker = sorted_find(speakers, sorted_compare_address, address);

    if (speaker || !observer->discovers || speakers->count == OBSERVER_SPEAKER_LIMIT)
        return speaker;
    observer_add_speaker(observer, address, (uint32_t)speakers->count + 1);
    return sorted_find(speakers, sorted_compare_address, address);
}

static void peer_free(void *item)
{
    struct observed_peer *peer = item;

    for (struct observed_session *session = LIST_FIRST(&peer->sessions), *next; session;
         session = next) {
        next = LIST_NEXT(session, link);
        observed_session_free(session);
    }
    free(peer);
}

void observed_speaker_free(void *speaker)
{
    sorted_free(&((struct observed_speaker *)speaker)->peers, peer_free);
    free(speaker);
}

static void mark_own_lsps_stale(const struct observed_speaker *speaker)
{
    const struct lsp_db *db = &speaker->entity->lsp_db;
    struct lsp *lsp;

    for (size_t at = lsp_db_position(db, &speaker->address, 0);
         (lsp = lsp_db_at(db, at, &speaker->address)); at++)
        lsp->is_stale = true;
}

/* With no session up, a speaker that is down looks like one that nobody calls. */
void observed_speaker_count_up(struct observed_speaker *speaker, int change, usec_t now)
{
    struct entity *entity = speaker->entity;
    bool is_up = (speaker->sessions_up += (size_t)change) > 0;

    if (is_up == ROW_HAS(entity, oper_status))
        return;
    if (!is_up)
        mark_own_lsps_stale(speaker);
    entity->oper_status = OPER_UP;
    entity->settings.admin_status = true;
    ROW_SET_HAS(entity, oper_status, is_up);
    ROW_SET_HAS(entity, settings.admin_status, is_up);
    model_note_change(speaker->observer->model, now);
}

void observed_speaker_learn_timers(struct observed_speaker *speaker, const struct pcep_open *open,
                                   usec_t now)
{
    struct entity *entity = speaker->entity;

    if (ROW_HAS(entity, settings.keepalive_timer) &&
        entity->settings.keepalive_timer == open->keepalive &&
        entity->settings.dead_timer == open->dead_timer)
        return;
    ROW_GIVE(entity, settings.keepalive_timer, open->keepalive);
    ROW_GIVE(entity, settings.dead_timer, open->dead_timer);
    model_note_change(speaker->observer->model, now);
}

static void set_idle(struct observed_peer *peer, bool idle)
{
    struct observed_speaker *speaker = peer->speaker;

    if (idle && !peer->is_idle)
        TAILQ_INSERT_TAIL(&speaker->idle, peer, idle_link);
    else if (!idle && peer->is_idle)
        TAILQ_REMOVE(&speaker->idle, peer, idle_link);
    speaker->idle_count += (size_t)(idle - peer->is_idle);
    peer->is_idle = idle;
}

static bool is_stale(struct lsp *lsp, void *unused)
{
    (void)unused;
    return lsp->is_stale;
}

void observed_peer_review(struct observed_peer *peer)
{
    struct observed_speaker *speaker = peer->speaker;

    set_idle(peer, LIST_EMPTY(&peer->sessions));
    if (speaker->idle_count <= OBSERVER_IDLE_PEER_LIMIT)
        return;

    struct observed_peer *oldest = TAILQ_FIRST(&speaker->idle);
    set_idle(oldest, false);
    sorted_remove(&speaker->peers, sorted_compare_address, oldest, oldest);
    lsp_db_remove_if(&speaker->entity->lsp_db, &oldest->address, is_stale, NULL);
    entity_remove_peer(speaker->entity, oldest->row);
    free(oldest);
}

/* Under TLS the counters would stand still while messages flow, so they are not shown at all. */
void observed_peer_set_readable(struct observed_peer *peer, bool readable, usec_t now)
{
    struct peer *row = peer->row;

    if (readable == ROW_HAS(row, setups_ok))
        return;
    row_set_has_range(&row->row, offsetof(struct peer, setups_ok), sizeof *row, readable);
    ROW_SET_HAS(row, statistics.counters[COUNT_REQ_SENT_TIMEOUT], false);
    ROW_GIVE(row, statistics.discontinuity_time, now);
}

struct observed_peer *observed_peer_at(struct observed_speaker *speaker,
                                       const struct ip_address *address, usec_t now)
{
    struct observed_peer *peer = sorted_find(&speaker->peers, sorted_compare_address, address);

    if (peer)
        return peer;
    peer = xcalloc(1, sizeof *peer);
    *peer =
        (struct observed_peer){*address, speaker, .row = entity_add_peer(speaker->entity, address)};
    row_mark_all_absent(&peer->row->row);
    ROW_GIVE(peer->row, role, ROLE_UNKNOWN);
    ROW_GIVE(peer->row, session_exists, false);
    observed_peer_set_readable(peer, true, now);
    sorted_insert(&speaker->peers, sorted_compare_address, address, peer);
    return peer;
}

void observed_peer_learn_role(struct observed_peer *peer, enum side sender, enum role role)
{
    struct entity *entity = peer->speaker->entity;
    enum role local = sender == SIDE_LOCAL ? role : ROLE_PCC_AND_PCE & ~role;

    ROW_GIVE(entity, settings.role, entity->settings.role | local);
    peer_set_role(peer->row, peer->row->role | (ROLE_PCC_AND_PCE & ~local));
}
