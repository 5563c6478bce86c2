/*
 * Path keys (RFC 5520). A key stands for its hops until it is discarded. It then stays in the list
 * without them until it may be used again, which is how an expired key is told from an unknown one.
 */
#include <stdlib.h>

#include "pcep/internal.h"

#define KEY_COUNT UINT16_MAX /* from 1 */
#define USEC_PER_MINUTE (60 * USEC_PER_SEC)

struct live_key {
    struct path_key row; /* first, as the entity's list holds and frees it */
    struct ip_address pce_id;
    struct pcep_speaker *speaker;
    struct timer timer;
};

static struct live_key *find(const struct pcep_speaker *speaker, uint32_t number)
{
    return sorted_find(&speaker->entity->path_keys, sorted_compare_u32, &number);
}

static void on_reusable(struct timer *timer, usec_t now)
{
    struct live_key *key = CONTAINER_OF(timer, struct live_key, timer);

    (void)now;
    sorted_remove(&key->speaker->entity->path_keys, sorted_compare_u32, key, key);
    path_key_free(key);
}

/* The session that asked for the path may be gone by now. */
static void count_unused(const struct live_key *key)
{
    const struct pcep_neighbor *neighbor = pcep_neighbor_find(key->speaker, &key->row.requester);
    const struct pcep_session *session = neighbor ? pcep_neighbor_up_session(neighbor) : NULL;

    if (session)
        session_count(session->row, COUNT_PATH_KEY_NO_ATTEMPT, 1);
    else if (neighbor)
        neighbor->row->statistics.counters[COUNT_PATH_KEY_NO_ATTEMPT]++;
}

static void on_discard(struct timer *timer, usec_t now)
{
    struct live_key *key = CONTAINER_OF(timer, struct live_key, timer);

    (void)now;
    if (key->row.retriever.family == IP_UNKNOWN)
        count_unused(key);
    route_free(&key->row.segment);
    timer_start(key->speaker->timers, timer, key->row.reuse_at, on_reusable);
}

/* The first comes from the clock, so that a restart is unlikely to repeat the keys before it. */
static uint32_t next_free_number(struct pcep_speaker *speaker, usec_t now)
{
    if (!speaker->last_path_key)
        speaker->last_path_key = (uint32_t)(now % KEY_COUNT);
    do
        speaker->last_path_key = speaker->last_path_key % KEY_COUNT + 1;
    while (find(speaker, speaker->last_path_key));
    return speaker->last_path_key;
}

static struct live_key *key_new(struct pcep_session *session, uint32_t request_id, usec_t now)
{
    struct pcep_speaker *speaker = session->speaker;
    const struct entity_settings *settings = pcep_settings(speaker);
    struct live_key *key = xcalloc(1, sizeof *key);
    usec_t discard_at = now + settings->path_key_discard_minutes * USEC_PER_MINUTE;

    key->row = (struct path_key){
        .key = next_free_number(speaker, now),
        .requester = session->neighbor->address,
        .request_id = request_id,
        .creation_time = now,
        .discard_at = discard_at,
        .reuse_at = discard_at + settings->path_key_reuse_minutes * USEC_PER_MINUTE,
    };
    key->pce_id = settings->pce_id.family ? settings->pce_id : session->local_address;
    key->speaker = speaker;
    sorted_insert(&speaker->entity->path_keys, sorted_compare_u32, key, key);
    timer_start(speaker->timers, &key->timer, discard_at, on_discard);
    return key;
}

bool pcep_path_key_hide(struct pcep_session *session, const struct pcep_rp *rp, struct route *route,
                        usec_t now)
{
    const struct entity *entity = session->speaker->entity;

    if (!entity->settings.path_key_enabled || rp->setup_type != SETUP_RSVP || route->count < 3)
        return true;
    if (entity->path_keys.count >= KEY_COUNT)
        return false;

    struct live_key *key = key_new(session, rp->id, now);
    key->row.segment = route_copy(&(struct route){route->hops + 1, route->count - 2});
    route->hops[1] =
        (struct hop){.address = key->pce_id, .kind = HOP_PATH_KEY, .number = key->row.key};
    route->hops[2] = route->hops[route->count - 1];
    route->count = 3;
    return true;
}

static struct live_key *find_named(const struct pcep_speaker *speaker, const struct hop *name)
{
    struct live_key *key = find(speaker, name->number);

    return key && ip_address_compare(&key->pce_id, &name->address) == 0 ? key : NULL;
}

const struct route *pcep_path_key_look_up(const struct pcep_speaker *speaker,
                                          const struct hop *name)
{
    const struct live_key *key = find_named(speaker, name);

    return key && key->row.segment.count ? &key->row.segment : NULL;
}

const struct route *pcep_path_key_retrieve(struct pcep_session *session, const struct hop *name)
{
    struct live_key *key = find_named(session->speaker, name);

    if (!key || !key->row.segment.count) {
        session_count(session->row, key ? COUNT_EXP_PATH_KEY : COUNT_UNKNOWN_PATH_KEY, 1);
        return NULL;
    }
    if (key->row.retriever.family == IP_UNKNOWN)
        key->row.retriever = session->neighbor->address;
    else
        session_count(session->row, COUNT_DUP_PATH_KEY, 1);
    return &key->row.segment;
}

void pcep_path_keys_free(struct pcep_speaker *speaker)
{
    struct sorted *keys = &speaker->entity->path_keys;

    for (size_t i = 0; i < keys->count; i++)
        timer_stop(speaker->timers, &((struct live_key *)keys->items[i])->timer);
    sorted_free(keys, path_key_free);
}
