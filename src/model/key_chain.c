#include "model/key_chain.h"

#include <stdlib.h>
#include <string.h>

bool key_lifetime_holds(const struct key_lifetime *lifetime, usec_t wall)
{
    return lifetime->start <= wall && wall < lifetime->end;
}

static bool is_better_to_send(const struct key *key, const struct key *best, usec_t wall)
{
    bool holds = key_lifetime_holds(&key->send, wall);

    if (holds != key_lifetime_holds(&best->send, wall))
        return holds;

    int order =
        holds ? COMPARE(key->send.start, best->send.start) : COMPARE(key->send.end, best->send.end);
    return order ? order > 0 : key->id > best->id;
}

const struct key *key_chain_sending_key(const struct key_chain *chain, usec_t wall)
{
    const struct key *best = NULL;

    for (size_t i = 0; i < chain->count; i++) {
        const struct key *key = &chain->keys[i];
        if (key->send.start <= wall && (!best || is_better_to_send(key, best, wall)))
            best = key;
    }
    return best;
}

const struct key *key_chain_answering_key(const struct key_chain *chain, uint64_t id, usec_t wall)
{
    const struct key *usual = key_chain_sending_key(chain, wall);

    for (size_t i = 0; i < chain->count; i++) {
        const struct key *key = &chain->keys[i];
        if (key->id == id && (key == usual || key_lifetime_holds(&key->send, wall)))
            return key;
    }
    return NULL;
}

const struct key *key_chain_accepted_key(const struct key_chain *chain, uint64_t id, usec_t wall)
{
    const struct key *wanted = NULL;
    usec_t last_end = 0;

    for (size_t i = 0; i < chain->count; i++) {
        const struct key *key = &chain->keys[i];
        if (key->id == id || !chain->name)
            wanted = key;
        if (key->accept.start <= wall)
            last_end = GREATER(last_end, key->accept.end);
    }
    if (!wanted || wanted->accept.start > wall)
        return NULL;

    bool is_overdue = wanted->send.end <= wall && wanted == key_chain_sending_key(chain, wall);
    return wall < wanted->accept.end || wanted->accept.end == last_end || is_overdue ? wanted
                                                                                     : NULL;
}

struct key_chain key_chain_copy(const struct key_chain *chain)
{
    struct key_chain copy = {xstrdup(chain->name),
                             xmemdup(chain->keys, chain->count * sizeof *chain->keys),
                             chain->count};

    for (size_t i = 0; i < copy.count; i++)
        copy.keys[i].secret = xmemdup(chain->keys[i].secret, chain->keys[i].secret_length);
    return copy;
}

void key_chain_free(struct key_chain *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        if (chain->keys[i].secret)
            explicit_bzero(chain->keys[i].secret, chain->keys[i].secret_length);
        free(chain->keys[i].secret);
    }
    free(chain->keys);
    free(chain->name);
    *chain = (struct key_chain){0};
}
