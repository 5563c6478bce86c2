/* RFC 2747: keyed digests, the replay window, and the handshake that finds where it stands. */
#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <openssl/rand.h>
#include <stdlib.h>

#include "rsvp/internal.h"

#define CHECKSUM_OFFSET 2
#define DIGEST_OFFSET (RSVP_HEADER_SIZE + RSVP_OBJECT_HEADER_SIZE + 16)
#define CHALLENGE_INTERVAL USEC_PER_SEC

/* Anyone can send a challenge, so it must not be a way to have all state sent again and again. */
#define RESEND_INTERVAL (5 * USEC_PER_SEC)

static const EVP_MD *hash_of(const struct key *key)
{
    static const EVP_MD *(*const hashes[])(void) = {
        [KEY_MD5] = EVP_md5,        [KEY_SHA_1] = EVP_sha1,     [KEY_SHA_256] = EVP_sha256,
        [KEY_SHA_384] = EVP_sha384, [KEY_SHA_512] = EVP_sha512,
    };

    return hashes[key->algorithm]();
}

static size_t digest_size(const struct key *key)
{
    return (size_t)EVP_MD_get_size(hash_of(key));
}

static bool make_digest(const struct key *key, const void *message, size_t length, uint8_t *digest)
{
    return HMAC(hash_of(key), key->secret, (int)key->secret_length, message, length, digest, NULL);
}

void rsvp_integrity_put(struct rsvp_router *router, struct buffer *out, const struct key *key)
{
    size_t start = rsvp_begin_object(out, CLASS_INTEGRITY, TYPE_PLAIN);

    buffer_put_u64(out, (uint64_t)RSVP_HANDSHAKE << 56 | key->id);
    buffer_put_u64(out, ++router->sequence);
    memset(buffer_extend(out, digest_size(key)), 0, digest_size(key));
    rsvp_end_object(out, start);
}

void rsvp_integrity_sign(struct buffer *message, const struct key *key)
{
    uint8_t digest[EVP_MAX_MD_SIZE];

    if (make_digest(key, message->data, message->length, digest))
        memcpy(message->data + DIGEST_OFFSET, digest, digest_size(key));
}

const char *rsvp_integrity_forgery(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct cursor given = message->integrity.digest;
    uint8_t digest[EVP_MAX_MD_SIZE];

    if (!(message->parts & PART_INTEGRITY))
        return "it is not signed";

    const struct key *key = key_chain_accepted_key(&arrival->interface->settings->keys,
                                                   message->integrity.key_id, clock_wall());
    if (!key)
        return "no key of its id is accepted now";
    if (given.left != digest_size(key))
        return "its digest is of another algorithm";

    uint8_t *copy = xmemdup(message->whole.at, message->whole.left);
    memset(copy + CHECKSUM_OFFSET, 0, sizeof(uint16_t));
    memset(copy + (given.at - message->whole.at), 0, given.left);

    bool is_right = make_digest(key, copy, message->whole.left, digest) &&
                    CRYPTO_memcmp(digest, given.at, given.left) == 0;
    free(copy);
    return is_right ? NULL : "its digest is wrong";
}

static usec_t end_of(const struct rsvp_neighbor *neighbor,
                     const struct rsvp_association *association)
{
    return association->last_used
               ? association->last_used +
                     neighbor->interface->settings->association_lifetime * USEC_PER_SEC
               : 0;
}

usec_t rsvp_integrity_end(const struct rsvp_neighbor *neighbor)
{
    usec_t end = 0;

    for (size_t i = 0; i < RSVP_ASSOCIATION_LIMIT; i++)
        end = GREATER(end, end_of(neighbor, &neighbor->associations[i]));
    return end;
}

/* The key's, or else the one to give up for it. */
static struct rsvp_association *place_for(struct rsvp_neighbor *neighbor, uint64_t key_id)
{
    struct rsvp_association *oldest = neighbor->associations;

    for (size_t i = 0; i < RSVP_ASSOCIATION_LIMIT; i++) {
        struct rsvp_association *association = &neighbor->associations[i];
        if (association->last_used && association->key_id == key_id)
            return association;
        if (association->last_used < oldest->last_used)
            oldest = association;
    }
    return oldest;
}

/* Nothing from before the first message is accepted: it may have been seen before we began. */
static void establish(const struct rsvp_arrival *arrival)
{
    const struct rsvp_integrity *integrity = &arrival->message->integrity;

    *place_for(arrival->neighbor, integrity->key_id) =
        (struct rsvp_association){integrity->key_id, integrity->sequence, UINT64_MAX, arrival->now};
}

static bool take_sequence(struct rsvp_association *association, uint64_t sequence, uint32_t window)
{
    uint64_t ahead = sequence - association->highest;
    uint64_t behind = association->highest - sequence;

    if ((int64_t)ahead > 0) {
        association->seen = (ahead < RSVP_WINDOW_LIMIT ? association->seen << ahead : 0) | 1;
        association->highest = sequence;
        return true;
    }
    if (behind >= window || association->seen >> behind & 1)
        return false;
    association->seen |= (uint64_t)1 << behind;
    return true;
}

static void send_challenge(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, challenge_again);
    struct buffer objects = {0};

    if (neighbor->challenges_sent++ > neighbor->interface->settings->challenge_retransmits) {
        neighbor->challenges_sent = 0;
        return;
    }
    rsvp_put_challenge(&objects, &neighbor->challenge);
    rsvp_transmit(neighbor, (struct rsvp_envelope){.type = RSVP_CHALLENGE}, &objects);
    buffer_free(&objects);
    timer_start(rsvp_timers_of(neighbor), timer, now + CHALLENGE_INTERVAL, send_challenge);
}

static const char *challenge(const struct rsvp_arrival *arrival)
{
    const struct rsvp_integrity *integrity = &arrival->message->integrity;
    struct rsvp_neighbor *neighbor = arrival->neighbor;

    if (!(integrity->flags & (RSVP_HANDSHAKE | RSVP_HANDSHAKE_AS_CISCO)))
        return "its sender takes no challenges";
    if (!neighbor->challenges_sent &&
        RAND_bytes((uint8_t *)&neighbor->challenge.cookie, sizeof(uint64_t)) == 1) {
        neighbor->challenge.key_id = integrity->key_id;
        send_challenge(&neighbor->challenge_again, arrival->now);
    }
    return "";
}

static const char *take_response(const struct rsvp_arrival *arrival)
{
    const struct rsvp_message *message = arrival->message;
    struct rsvp_neighbor *neighbor = arrival->neighbor;

    /* A challenge that was sent twice is answered twice. */
    if (!neighbor->challenges_sent)
        return "";
    if (message->challenge.cookie != neighbor->challenge.cookie ||
        message->challenge.key_id != neighbor->challenge.key_id ||
        message->integrity.key_id != neighbor->challenge.key_id)
        return "it answers another challenge";
    neighbor->challenges_sent = 0;
    timer_stop(rsvp_timers_of(neighbor), &neighbor->challenge_again);
    establish(arrival);
    return NULL;
}

const char *rsvp_integrity_replay(const struct rsvp_arrival *arrival)
{
    const struct rsvp_interface_settings *settings = arrival->interface->settings;
    const struct rsvp_integrity *integrity = &arrival->message->integrity;
    struct rsvp_association *association = place_for(arrival->neighbor, integrity->key_id);

    if (arrival->message->type == RSVP_RESPONSE)
        return take_response(arrival);
    if (association->key_id != integrity->key_id ||
        end_of(arrival->neighbor, association) <= arrival->now) {
        if (settings->challenges)
            return challenge(arrival);
        establish(arrival);
        return NULL;
    }
    if (take_sequence(association, integrity->sequence, settings->window_size)) {
        association->last_used = arrival->now;
        return NULL;
    }

    /* A sender that has restarted without a clock counts from the start again. */
    if (settings->challenges)
        challenge(arrival);
    return "its sequence number is old";
}

bool rsvp_integrity_answer(const struct rsvp_arrival *arrival)
{
    const struct rsvp_challenge *asked = &arrival->message->challenge;
    const struct key *key =
        key_chain_accepted_key(&arrival->interface->settings->keys, asked->key_id, clock_wall());
    struct rsvp_neighbor *neighbor = rsvp_neighbor_find(arrival->router, &arrival->packet->source);
    struct buffer objects = {0};

    if (!key)
        return false;
    rsvp_put_challenge(&objects, asked);
    rsvp_transmit_to(arrival->interface, &arrival->packet->source,
                     &(struct rsvp_letter){
                         {.type = RSVP_RESPONSE}, cursor_over(objects.data, objects.length), key});
    buffer_free(&objects);

    /* It has dropped what we sent before. */
    if (neighbor && neighbor->interface == arrival->interface &&
        arrival->now >= neighbor->next_resend) {
        neighbor->next_resend = arrival->now + RESEND_INTERVAL;
        rsvp_outgoing_resend_all(neighbor, arrival->now);
    }
    return true;
}

void rsvp_integrity_forget(struct rsvp_neighbor *neighbor)
{
    memset(neighbor->associations, 0, sizeof neighbor->associations);
    neighbor->challenges_sent = 0;
    timer_stop(rsvp_timers_of(neighbor), &neighbor->challenge_again);
}
