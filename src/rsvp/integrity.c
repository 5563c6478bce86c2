/* RFC 2747: keyed digests, the replay window, and the handshake that finds where it stands. */
#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <openssl/rand.h>
#include <stdlib.h>

#include "rsvp/internal.h"

#define CHECKSUM_OFFSET 2
#define DIGEST_OFFSET (RSVP_HEADER_SIZE + RSVP_OBJECT_HEADER_SIZE + 16)
#define CHALLENGE_INTERVAL USEC_PER_SEC

/* Anyone can send a challenge. An interface answers as many in a second as it has neighbours. */
#define RESPONSE_INTERVAL (USEC_PER_SEC / RSVP_NEIGHBOR_LIMIT)

/* More than a sender uses up between two messages to us. */
#define LARGE_STEP (1 << 24)

/* What has been received under one key. A sender's numbers need not be consecutive. */
struct association {
    uint64_t key_id;
    usec_t last_used;
    size_t count;
    uint64_t latest[RSVP_WINDOW_LIMIT]; /* the highest first */
};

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

static usec_t end_of(const struct rsvp_neighbor *neighbor, const struct association *association)
{
    return association->last_used +
           neighbor->interface->settings->association_lifetime * USEC_PER_SEC;
}

usec_t rsvp_integrity_end(const struct rsvp_neighbor *neighbor)
{
    usec_t end = 0;

    for (size_t i = 0; i < neighbor->associations.count; i++)
        end = GREATER(end, end_of(neighbor, neighbor->associations.items[i]));
    return end;
}

/* The key's if it has one, and otherwise the one that was used longest ago, or NULL. */
static struct association *closest_to(const struct rsvp_neighbor *neighbor, uint64_t key_id)
{
    struct association *oldest = NULL;

    for (size_t i = 0; i < neighbor->associations.count; i++) {
        struct association *association = neighbor->associations.items[i];
        if (association->key_id == key_id)
            return association;
        if (!oldest || association->last_used < oldest->last_used)
            oldest = association;
    }
    return oldest;
}

static struct association *association_of(const struct rsvp_arrival *arrival)
{
    uint64_t key_id = arrival->message->integrity.key_id;
    struct association *found = closest_to(arrival->neighbor, key_id);

    return found && found->key_id == key_id && end_of(arrival->neighbor, found) > arrival->now
               ? found
               : NULL;
}

/* Nothing from before the first message is accepted: it may have been seen before we began. */
static void establish(const struct rsvp_arrival *arrival)
{
    const struct rsvp_integrity *integrity = &arrival->message->integrity;
    struct sorted *associations = &arrival->neighbor->associations;
    struct association *place = closest_to(arrival->neighbor, integrity->key_id);

    if (!place ||
        (place->key_id != integrity->key_id && associations->count < RSVP_ASSOCIATION_LIMIT)) {
        place = xcalloc(1, sizeof *place);
        sorted_append(associations, place);
    }
    *place = (struct association){integrity->key_id, arrival->now, 1, {integrity->sequence}};
}

static bool take_sequence(struct association *association, uint64_t sequence, uint32_t window)
{
    uint64_t *latest = association->latest;

    for (size_t at = 0; at < LESSER(association->count, window) && latest[at] != sequence; at++) {
        if ((int64_t)(sequence - latest[at]) < 0)
            continue;
        association->count = LESSER(association->count + 1, RSVP_WINDOW_LIMIT);
        memmove(latest + at + 1, latest + at, (association->count - at - 1) * sizeof *latest);
        latest[at] = sequence;
        return true;
    }
    return false;
}

/*
 * The digest does not cover the IP header, so a message of ours that has no RSVP_HOP can be sent
 * back in the neighbour's name. Its number would then put all of the neighbour's behind the window.
 */
static bool is_our_own(const struct rsvp_arrival *arrival, const struct association *association)
{
    const struct rsvp_router *router = arrival->router;
    uint64_t sequence = arrival->message->integrity.sequence;

    return !(arrival->message->parts & PART_HOP) && sequence > router->first_sequence &&
           sequence <= router->sequence && sequence - association->latest[0] > LARGE_STEP &&
           association->latest[0] - sequence > LARGE_STEP;
}

static void send_challenge(struct timer *timer, usec_t now)
{
    struct rsvp_neighbor *neighbor = CONTAINER_OF(timer, struct rsvp_neighbor, challenge_again);
    const struct rsvp_interface_settings *settings = neighbor->interface->settings;
    struct buffer objects = {0};

    if (neighbor->challenges_sent++ > settings->challenge_retransmits || !settings->challenges ||
        !settings->keys.count) {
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

    /* What we dropped meanwhile may have been a Hello. */
    rsvp_hello_poll(neighbor, arrival->now);
    return NULL;
}

const char *rsvp_integrity_replay(const struct rsvp_arrival *arrival)
{
    const struct rsvp_interface_settings *settings = arrival->interface->settings;
    const struct rsvp_integrity *integrity = &arrival->message->integrity;
    struct association *association = association_of(arrival);

    if (arrival->message->type == RSVP_RESPONSE)
        return take_response(arrival);
    if (!association) {
        if (settings->challenges)
            return challenge(arrival);
        establish(arrival);
        return NULL;
    }
    if (is_our_own(arrival, association))
        return "it is one of our own";
    if (take_sequence(association, integrity->sequence, settings->window_size)) {
        association->last_used = arrival->now;
        return NULL;
    }

    /* A sender that has restarted without a clock counts from the start again. */
    if (settings->challenges)
        challenge(arrival);
    return "its sequence number is old";
}

void rsvp_integrity_note(const struct rsvp_arrival *arrival)
{
    struct association *association =
        arrival->message->parts & PART_INTEGRITY ? association_of(arrival) : NULL;

    if (association)
        take_sequence(association, arrival->message->integrity.sequence, RSVP_WINDOW_LIMIT);
}

static bool may_respond(struct rsvp_interface *interface, usec_t now)
{
    usec_t paid_at = GREATER(interface->responses_paid_at, now) + RESPONSE_INTERVAL;

    if (paid_at > now + USEC_PER_SEC)
        return false;
    interface->responses_paid_at = paid_at;
    return true;
}

static bool is_open_challenge(const struct rsvp_router *router, const struct rsvp_challenge *asked)
{
    for (size_t i = 0; i < router->state->neighbors.count; i++) {
        const struct rsvp_neighbor *neighbor = router->state->neighbors.items[i];
        if (neighbor->challenges_sent && neighbor->challenge.cookie == asked->cookie)
            return true;
    }
    return false;
}

const char *rsvp_integrity_answer(const struct rsvp_arrival *arrival)
{
    const struct rsvp_challenge *asked = &arrival->message->challenge;
    const struct key *key =
        key_chain_answering_key(&arrival->interface->settings->keys, asked->key_id, clock_wall());
    struct rsvp_neighbor *neighbor = rsvp_neighbor_find(arrival->router, &arrival->packet->source);
    struct buffer objects = {0};

    if (!key)
        return "it names no key that we send";
    if (!rsvp_is_unicast(&arrival->packet->source))
        return "no neighbour can have that address";
    if (!may_respond(arrival->interface, arrival->now))
        return "there are too many challenges";
    if (is_open_challenge(arrival->router, asked))
        return "it is one of our own";
    rsvp_put_challenge(&objects, asked);
    rsvp_transmit_to(arrival->interface, &arrival->packet->source,
                     &(struct rsvp_letter){
                         {.type = RSVP_RESPONSE}, cursor_over(objects.data, objects.length), key});
    buffer_free(&objects);

    /* It has dropped what we sent before. */
    if (neighbor && neighbor->interface == arrival->interface)
        rsvp_reduction_catch_up(neighbor, arrival->now);
    return NULL;
}

void rsvp_integrity_forget(struct rsvp_neighbor *neighbor)
{
    sorted_free(&neighbor->associations, free);
    neighbor->challenges_sent = 0;
    timer_stop(rsvp_timers_of(neighbor), &neighbor->challenge_again);
}
