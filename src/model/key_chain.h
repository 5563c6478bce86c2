/* Secret keys with their lifetimes (RFC 8177). No view shows a secret. */
#ifndef MODEL_KEY_CHAIN_H
#define MODEL_KEY_CHAIN_H

#include "base/clock.h"

enum key_algorithm {
    KEY_MD5,
    KEY_SHA_1,
    KEY_SHA_256,
    KEY_SHA_384,
    KEY_SHA_512,
};

/* On the wall clock; the end is USEC_NEVER if there is none. */
struct key_lifetime {
    usec_t start;
    usec_t end;
};

struct key {
    uint64_t id;
    enum key_algorithm algorithm;
    struct key_lifetime send;
    struct key_lifetime accept; /* with the chain's tolerance added */
    uint8_t *secret;
    size_t secret_length;
};

/* A zeroed struct is empty. */
struct key_chain {
    char *name; /* NULL for a key that was given directly */
    struct key *keys;
    size_t count;
};

bool key_lifetime_holds(const struct key_lifetime *lifetime, usec_t wall);

/*
 * Of the keys that may be sent, the one that began last. Once all have ended the last one stays in
 * use, rather than none (RFC 2747 section 5.3). NULL if none has begun.
 */
const struct key *key_chain_sending_key(const struct key_chain *chain, usec_t wall);

/* The key of that id, if it may be sent at that time. */
const struct key *key_chain_answering_key(const struct key_chain *chain, uint64_t id, usec_t wall);

/* NULL unless it is accepted at that time, as the last is, and one that is sent beyond its end. */
const struct key *key_chain_accepted_key(const struct key_chain *chain, uint64_t id, usec_t wall);

struct key_chain key_chain_copy(const struct key_chain *chain);
void key_chain_free(struct key_chain *chain);

#endif
