/* From ietf-key-chain to the keys that protocols sign with. */
#ifndef YANG_KEY_CHAINS_H
#define YANG_KEY_CHAINS_H

#include "model/key_chain.h"
#include "yang/schema.h"

struct input;

/* Keys whose algorithm is not given. */
#define KEY_DEFAULT_ALGORITHM KEY_MD5

struct key_chain_entry {
    struct key_chain chain; /* its keys are in the order of their ids */
    const struct lyd_node *node;
    bool is_used_by_rsvp;
    bool is_used_by_tcp;
};

/* A zeroed struct is empty. */
struct key_chains {
    struct key_chain_entry *entries; /* by name */
    size_t count;
};

/* `container` is /key-chains, or NULL. */
struct key_chains key_chains_read(struct input *input, struct lyd_node *container);
void key_chains_free(struct key_chains *chains);

/* The chain that a leaf names, or NULL. */
struct key_chain_entry *key_chains_find(const struct key_chains *chains,
                                        const struct lyd_node *reference);

/* The same, but a chain that is missing or empty is refused. The second also marks it as used. */
struct key_chain_entry *key_chains_follow(const struct key_chains *chains, struct input *input,
                                          const struct lyd_node *reference);
const struct key_chain_entry *key_chains_use(struct key_chains *chains, struct input *input,
                                             const struct lyd_node *reference);

/* `parent`'s crypto-algorithm. */
enum key_algorithm key_chains_read_algorithm(struct input *input, const struct lyd_node *parent,
                                             enum key_algorithm otherwise);

/* A chain of one key for all time, whose secret is the leaf's text. */
struct key_chain key_chains_read_single(struct input *input, const struct lyd_node *leaf,
                                        enum key_algorithm algorithm);

#endif
