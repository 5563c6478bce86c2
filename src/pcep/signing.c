/* Whose segments TCP-MD5 signs, and with which key of a chain. */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/internal.h"

/* Lifetimes are on the wall clock, which may step. */
#define CLOCK_CHECK_INTERVAL USEC_PER_SEC

static bool is_md5(const struct auth *auth)
{
    return auth && auth->kind == AUTH_TCP_MD5;
}

static void note_boundary(struct pcep_signing *signing, usec_t boundary, usec_t wall)
{
    if (boundary <= wall)
        signing->from = GREATER(signing->from, boundary);
    else
        signing->until = LESSER(signing->until, boundary);
}

/* Also narrows the stretch of time in which no key changes. */
static const struct key *choose_key(struct pcep_signing *signing, const struct key_chain *chain,
                                    const char *whose, usec_t wall)
{
    const struct key *key = key_chain_sending_key(chain, wall);

    for (size_t i = 0; i < chain->count; i++) {
        note_boundary(signing, chain->keys[i].send.start, wall);
        note_boundary(signing, chain->keys[i].send.end, wall);
    }
    if (!key)
        log_warning("no TCP-MD5 key has begun for %s, so no session is possible", whose);
    return key;
}

static void add_peers(struct pcep_speaker *speaker, struct pcep_keys *keys,
                      const struct key *entity_key, usec_t wall)
{
    for (size_t i = 0; i < speaker->entity->peers.count; i++) {
        const struct peer *peer = speaker->entity->peers.items[i];
        const struct ip_address *address = &peer->row.address;
        struct ip_prefix own = pcep_prefix_of(address);

        if (is_md5(peer->auth))
            pcep_keys_add(keys, &own,
                          choose_key(&speaker->signing, &peer->auth->keys,
                                     ip_address_text(address).text, wall));
        else if (is_md5(pcep_auth_of(speaker, peer)) &&
                 !pcep_speaker_accepts_from(speaker, address))
            pcep_keys_add(keys, &own, entity_key);
    }
}

static bool has_own_key(const struct pcep_speaker *speaker, const struct ip_prefix *prefix)
{
    const struct peer *peer = entity_find_peer(speaker->entity, &prefix->address);

    return peer && peer->auth && prefix->length == ip_family_bits(prefix->address.family);
}

static void add_prefixes(const struct pcep_speaker *speaker, struct pcep_keys *keys,
                         const struct key *key)
{
    const struct entity_settings *settings = pcep_settings(speaker);
    const struct sorted *peers = &speaker->entity->peers;
    struct ip_address *holes = xcalloc(peers->count + 1, sizeof *holes);
    struct pcep_keys pieces = {0};
    size_t count = 0;

    for (size_t i = 0; i < peers->count; i++) {
        const struct peer *peer = peers->items[i];
        if (peer->auth && !is_md5(peer->auth))
            holes[count++] = peer->row.address;
    }
    for (size_t i = 0; i < settings->accept_from_count; i++)
        pcep_keys_add_around(&pieces, &settings->accept_from[i], NULL, holes, count);
    for (size_t i = 0; i < pieces.count; i++)
        if (!has_own_key(speaker, &pieces.items[i].prefix))
            pcep_keys_add(keys, &pieces.items[i].prefix, key);
    pcep_keys_free(&pieces);
    free(holes);
}

static struct pcep_keys keys_at(struct pcep_speaker *speaker, usec_t wall)
{
    const struct auth *auth = pcep_settings(speaker)->auth;
    const struct key *entity_key = NULL;
    struct pcep_keys keys = {0};

    if (is_md5(auth)) {
        entity_key = choose_key(&speaker->signing, &auth->keys, "the entity", wall);
        add_prefixes(speaker, &keys, entity_key);
    }
    add_peers(speaker, &keys, entity_key, wall);
    pcep_keys_sort(&keys);
    return keys;
}

static void rekey_sessions(struct pcep_speaker *speaker, usec_t now)
{
    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_neighbor *neighbor = speaker->neighbors.items[i];

        for (size_t j = 0; j < COUNT_OF(neighbor->sessions); j++) {
            struct pcep_session *session = neighbor->sessions[j];
            struct error why;

            if (session && session->connection && session->protection &&
                is_md5(session->protection->auth) &&
                !speaker->transport->rekey(session->connection, &why))
                pcep_session_stop(session, why.text, now);
        }
    }
}

static void on_check(struct timer *timer, usec_t now);

static void schedule_check(struct pcep_speaker *speaker, usec_t wall, usec_t now)
{
    struct pcep_signing *signing = &speaker->signing;

    if (signing->from || signing->until != USEC_NEVER)
        timer_start(speaker->timers, &signing->check,
                    now + LESSER(signing->until - wall, CLOCK_CHECK_INTERVAL), on_check);
    else
        timer_stop(speaker->timers, &signing->check);
}

static void on_check(struct timer *timer, usec_t now)
{
    struct pcep_speaker *speaker = CONTAINER_OF(timer, struct pcep_speaker, signing.check);
    usec_t wall = clock_wall();

    if (speaker->signing.from <= wall && wall < speaker->signing.until)
        schedule_check(speaker, wall, now);
    else
        pcep_speaker_update_transport(speaker, now);
}

void pcep_signing_update(struct pcep_speaker *speaker, usec_t now)
{
    struct pcep_signing *signing = &speaker->signing;
    struct pcep_keys keys = {0};
    usec_t wall = clock_wall();

    signing->from = 0;
    signing->until = USEC_NEVER;
    if (pcep_speaker_is_enabled(speaker))
        keys = keys_at(speaker, wall);
    if (keys.count || signing->has_keys) {
        speaker->transport->set_keys(speaker->transport, &keys);
        rekey_sessions(speaker, now);
    }
    signing->has_keys = keys.count > 0;
    pcep_keys_free(&keys);
    schedule_check(speaker, wall, now);
}
