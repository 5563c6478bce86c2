#include "yang/key_chains.h"

#include <stdlib.h>
#include <string.h>

#include "yang/input.h"

/* The start of the year 9999. In some time zones, libyang cannot read later dates that it wrote. */
#define DATE_LIMIT 253370764800

static const struct key_lifetime for_ever = {0, USEC_NEVER};

enum key_algorithm key_chains_read_algorithm(struct input *input, const struct lyd_node *parent,
                                             enum key_algorithm otherwise)
{
    static const struct input_identity algorithms[] = {
        {"md5", KEY_MD5},
        {"hmac-sha-1", KEY_SHA_1},
        {"hmac-sha-256", KEY_SHA_256},
        {"hmac-sha-384", KEY_SHA_384},
        {"hmac-sha-512", KEY_SHA_512},
        {0},
    };

    return (enum key_algorithm)input_identity(input, parent, "crypto-algorithm", algorithms,
                                              (int)otherwise);
}

static usec_t read_date(struct input *input, const struct lyd_node *parent, const char *name,
                        usec_t otherwise)
{
    const struct lyd_node *leaf = input_take(parent, name);
    struct timespec time = {0};

    if (!leaf)
        return otherwise;
    if (strcspn(lyd_get_value(leaf), "-") != strlen("1970") ||
        ly_time_str2ts(lyd_get_value(leaf), &time) != LY_SUCCESS || time.tv_sec < 0 ||
        time.tv_sec >= DATE_LIMIT) {
        input_refuse(input, leaf,
                     "it must be in the years 1970 to 9998; for no limit, leave it out");
        return otherwise;
    }
    return time.tv_sec * USEC_PER_SEC + time.tv_nsec / 1000;
}

static struct key_lifetime read_lifetime(struct input *input, const struct lyd_node *node)
{
    struct key_lifetime lifetime = {read_date(input, node, "start-date-time", for_ever.start),
                                    read_date(input, node, "end-date-time", for_ever.end)};
    usec_t duration = (usec_t)input_number(node, "duration", 0) * USEC_PER_SEC;

    input_take(node, "always");
    input_take(node, "no-end-time");
    if (duration && !input_take(node, "start-date-time"))
        input_refuse(input, node, "a duration needs a start-date-time");
    if (duration)
        lifetime.end = lifetime.start + duration;
    if (lifetime.end <= lifetime.start)
        input_refuse(input, node, "it must end after it starts");
    return lifetime;
}

static void read_lifetimes(struct input *input, const struct lyd_node *lifetimes, usec_t tolerance,
                           struct key *key)
{
    const struct lyd_node *both = input_take(lifetimes, "send-accept-lifetime");

    key->send = read_lifetime(input, both ? both : input_take(lifetimes, "send-lifetime"));
    key->accept = read_lifetime(input, both ? both : input_take(lifetimes, "accept-lifetime"));
    key->accept.start = GREATER(key->accept.start - tolerance, 0);
    if (key->accept.end != USEC_NEVER)
        key->accept.end += tolerance;
}

static void read_secret(struct input *input, const struct lyd_node *leaf, struct key *key)
{
    const char *text = lyd_get_value(leaf);
    bool is_hex = strcmp(LYD_NAME(leaf), "hexadecimal-string") == 0;
    const size_t step = is_hex ? strlen("00:") : 1;

    key->secret_length = (strlen(text) + step - 1) / step;
    key->secret = xcalloc(key->secret_length + 1, 1);
    for (size_t i = 0; i < key->secret_length; i++)
        key->secret[i] = is_hex ? (uint8_t)strtoul(text + i * step, NULL, 16) : (uint8_t)text[i];
    if (!key->secret_length)
        input_refuse(input, leaf, "it is empty");
}

static void read_key(struct input *input, struct lyd_node *entry, usec_t tolerance, struct key *key)
{
    const struct lyd_node *string = input_take(entry, "key-string");
    const struct lyd_node *text = input_take(string, "keystring");
    const struct lyd_node *secret = text ? text : input_take(string, "hexadecimal-string");

    key->id = input_number(entry, "key-id", 0);
    input_supply(input, entry, "crypto-algorithm", "ietf-key-chain:md5");
    key->algorithm = key_chains_read_algorithm(input, entry, KEY_DEFAULT_ALGORITHM);
    read_lifetimes(input, input_take(entry, "lifetime"), tolerance, key);
    if (secret)
        read_secret(input, secret, key);
    else
        input_refuse(input, entry, "it needs a key-string; an export leaves secrets out");
}

static int compare_keys(const void *a, const void *b)
{
    return COMPARE(((const struct key *)a)->id, ((const struct key *)b)->id);
}

static struct key_chain read_chain(struct input *input, const struct lyd_node *node)
{
    usec_t tolerance = (usec_t)input_number(input_take(node, "accept-tolerance"), "duration", 0);
    struct sorted entries = input_index(node, "key");
    struct key_chain chain = {xstrdup(input_key(node)), xcalloc(entries.count, sizeof(struct key)),
                              entries.count};

    input_take(node, "description");
    for (size_t i = 0; i < chain.count; i++)
        read_key(input, entries.items[i], tolerance * USEC_PER_SEC, &chain.keys[i]);
    qsort(chain.keys, chain.count, sizeof *chain.keys, compare_keys);
    sorted_free(&entries, NULL);
    return chain;
}

struct key_chains key_chains_read(struct input *input, struct lyd_node *container)
{
    struct sorted nodes = input_index(container, "key-chain");
    struct key_chains chains = {xcalloc(nodes.count, sizeof *chains.entries), nodes.count};

    for (size_t i = 0; i < chains.count; i++)
        chains.entries[i] =
            (struct key_chain_entry){read_chain(input, nodes.items[i]), .node = nodes.items[i]};
    sorted_free(&nodes, NULL);
    return chains;
}

void key_chains_free(struct key_chains *chains)
{
    for (size_t i = 0; i < chains->count; i++)
        key_chain_free(&chains->entries[i].chain);
    free(chains->entries);
    *chains = (struct key_chains){0};
}

static int compare_with_entry(const void *name, const void *entry)
{
    return strcmp(name, ((const struct key_chain_entry *)entry)->chain.name);
}

struct key_chain_entry *key_chains_find(const struct key_chains *chains,
                                        const struct lyd_node *reference)
{
    return chains->count ? bsearch(lyd_get_value(reference), chains->entries, chains->count,
                                   sizeof *chains->entries, compare_with_entry)
                         : NULL;
}

/* The name is not quoted, since this is a likely place to write a secret by mistake. */
struct key_chain_entry *key_chains_follow(const struct key_chains *chains, struct input *input,
                                          const struct lyd_node *reference)
{
    struct key_chain_entry *entry = key_chains_find(chains, reference);

    if (entry && entry->chain.count)
        return entry;
    input_refuse(input, reference,
                 entry ? "that chain has no key" : "there is no key chain of that name");
    return NULL;
}

const struct key_chain_entry *key_chains_use(struct key_chains *chains, struct input *input,
                                             const struct lyd_node *reference)
{
    struct key_chain_entry *entry = key_chains_follow(chains, input, reference);

    if (entry)
        entry->is_used_by_rsvp = true;
    return entry;
}

struct key_chain key_chains_read_single(struct input *input, const struct lyd_node *leaf,
                                        enum key_algorithm algorithm)
{
    struct key key = {.id = 1, .algorithm = algorithm, .send = for_ever, .accept = for_ever};

    read_secret(input, leaf, &key);
    return (struct key_chain){.keys = xmemdup(&key, sizeof key), .count = 1};
}
