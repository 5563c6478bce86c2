/* Which addresses sign their TCP segments with MD5 (RFC 2385), and with what, at one moment. */
#ifndef PCEP_KEYS_H
#define PCEP_KEYS_H

#include "base/address.h"
#include "model/auth.h"

struct pcep_key {
    struct ip_prefix prefix;
    uint8_t length; /* 0 if no key has begun, so that nobody may get in */
    uint8_t secret[TCP_MD5_KEY_LIMIT];
    bool is_recent; /* on a listener: connections that are waiting may be older */
};

/* A zeroed struct is empty. Prefixes that overlap have the same key, unless one is of one address.
 */
struct pcep_keys {
    struct pcep_key *items;
    size_t count;
};

/* `key` is NULL if none has begun. Sort after the last one. */
void pcep_keys_add(struct pcep_keys *keys, const struct ip_prefix *prefix, const struct key *key);

/*
 * The same for all of a prefix but some addresses, which are in order. The kernel knows no
 * exceptions from a prefix, so it is cut into the largest pieces that go around them.
 */
void pcep_keys_add_around(struct pcep_keys *keys, const struct ip_prefix *prefix,
                          const struct key *key, const struct ip_address *holes, size_t count);
void pcep_keys_sort(struct pcep_keys *keys);

struct ip_prefix pcep_prefix_of(const struct ip_address *address);

/* Both give NULL if there is none. */
struct pcep_key *pcep_keys_find(const struct pcep_keys *keys, const struct ip_address *address);
struct pcep_key *pcep_keys_find_prefix(const struct pcep_keys *keys,
                                       const struct ip_prefix *prefix);

/* Nothing can be added to a copy. */
struct pcep_keys pcep_keys_copy(const struct pcep_keys *keys);
void pcep_keys_free(struct pcep_keys *keys);

#endif
