#include "pcep/keys.h"

#include <stdlib.h>
#include <string.h>

static bool is_power_of_two_or_zero(size_t number)
{
    return !(number & (number - 1));
}

/* Not by realloc, which would leave secrets behind. */
static void grow(struct pcep_keys *keys)
{
    struct pcep_keys larger = {xcalloc(GREATER(2 * keys->count, 1), sizeof *keys->items),
                               keys->count};

    for (size_t i = 0; i < keys->count; i++)
        larger.items[i] = keys->items[i];
    pcep_keys_free(keys);
    *keys = larger;
}

void pcep_keys_add(struct pcep_keys *keys, const struct ip_prefix *prefix, const struct key *key)
{
    if (is_power_of_two_or_zero(keys->count))
        grow(keys);

    struct pcep_key *added = &keys->items[keys->count++];
    added->prefix = *prefix;
    if (key && key->secret_length && key->secret_length <= sizeof added->secret) {
        added->length = (uint8_t)key->secret_length;
        memcpy(added->secret, key->secret, key->secret_length);
    }
}

static struct ip_prefix half_of(struct ip_prefix prefix, bool upper)
{
    uint8_t *octet = &prefix.address.octets[prefix.length / 8];
    uint8_t bit = (uint8_t)(0x80 >> prefix.length % 8);

    *octet = (uint8_t)(upper ? *octet | bit : *octet & ~bit);
    prefix.length++;
    return prefix;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than an address has bits
void pcep_keys_add_around(struct pcep_keys *keys, const struct ip_prefix *prefix,
                          const struct key *key, const struct ip_address *holes, size_t count)
{
    while (count && !ip_prefix_contains(prefix, holes)) {
        holes++;
        count--;
    }
    while (count && !ip_prefix_contains(prefix, &holes[count - 1]))
        count--;
    if (!count) {
        pcep_keys_add(keys, prefix, key);
    } else if (prefix->length < ip_family_bits(holes->family)) {
        struct ip_prefix lower = half_of(*prefix, false);
        struct ip_prefix upper = half_of(*prefix, true);

        pcep_keys_add_around(keys, &lower, key, holes, count);
        pcep_keys_add_around(keys, &upper, key, holes, count);
    }
}

/* A key starts with its prefix. */
static int compare_prefixes(const void *a, const void *b)
{
    const struct ip_prefix *first = a;
    const struct ip_prefix *second = b;
    int order = COMPARE(first->length, second->length);

    return order ? order : ip_address_compare(&first->address, &second->address);
}

void pcep_keys_sort(struct pcep_keys *keys)
{
    if (keys->count)
        qsort(keys->items, keys->count, sizeof *keys->items, compare_prefixes);
}

struct ip_prefix pcep_prefix_of(const struct ip_address *address)
{
    return (struct ip_prefix){*address, ip_family_bits(address->family)};
}

struct pcep_key *pcep_keys_find_prefix(const struct pcep_keys *keys, const struct ip_prefix *prefix)
{
    if (!keys->count)
        return NULL;
    return bsearch(prefix, keys->items, keys->count, sizeof *keys->items, compare_prefixes);
}

struct pcep_key *pcep_keys_find(const struct pcep_keys *keys, const struct ip_address *address)
{
    struct ip_prefix own = pcep_prefix_of(address);
    struct pcep_key *key = pcep_keys_find_prefix(keys, &own);

    for (size_t i = 0; !key && i < keys->count && keys->items[i].prefix.length < own.length; i++)
        if (ip_prefix_contains(&keys->items[i].prefix, address))
            key = &keys->items[i];
    return key;
}

struct pcep_keys pcep_keys_copy(const struct pcep_keys *keys)
{
    if (!keys->count)
        return (struct pcep_keys){0};
    return (struct pcep_keys){xmemdup(keys->items, keys->count * sizeof *keys->items), keys->count};
}

void pcep_keys_free(struct pcep_keys *keys)
{
    if (keys->items)
        explicit_bzero(keys->items, keys->count * sizeof *keys->items);
    free(keys->items);
    *keys = (struct pcep_keys){0};
}
