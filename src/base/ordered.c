#include "base/ordered.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_LIMIT 2048

struct ordered_block {
    size_t start; /* the position of its first item */
    struct sorted items;
};

/* The last block that does not begin after the key, or else the first. */
static size_t block_of_key(const struct ordered *set, sorted_compare_fn *compare, const void *key)
{
    size_t low = 0;

    for (size_t high = set->block_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (compare(set->blocks[middle].items.items[0], key) > 0)
            high = middle;
        else
            low = middle;
    }
    return low;
}

size_t ordered_lower_bound(const struct ordered *set, sorted_compare_fn *compare, const void *key)
{
    if (!set->count)
        return 0;

    const struct ordered_block *block = &set->blocks[block_of_key(set, compare, key)];
    return block->start + sorted_lower_bound(&block->items, compare, key);
}

void *ordered_find(const struct ordered *set, sorted_compare_fn *compare, const void *key)
{
    return set->count
               ? sorted_find(&set->blocks[block_of_key(set, compare, key)].items, compare, key)
               : NULL;
}

void *ordered_at(const struct ordered *set, size_t position)
{
    size_t low = 0;

    if (position >= set->count)
        return NULL;
    for (size_t high = set->block_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (set->blocks[middle].start > position)
            high = middle;
        else
            low = middle;
    }
    return set->blocks[low].items.items[position - set->blocks[low].start];
}

static void add_block(struct ordered *set, size_t at, struct ordered_block block)
{
    set->blocks = xrealloc(set->blocks, set->block_count + 1, sizeof block);
    memmove(set->blocks + at + 1, set->blocks + at, (set->block_count++ - at) * sizeof block);
    set->blocks[at] = block;
}

static void split(struct ordered *set, size_t at)
{
    struct sorted *full = &set->blocks[at].items;
    size_t half = full->count / 2;
    struct ordered_block upper = {.start = set->blocks[at].start + half};

    for (size_t i = half; i < full->count; i++)
        sorted_append(&upper.items, full->items[i]);
    full->count = half;
    add_block(set, at + 1, upper);
}

void ordered_insert(struct ordered *set, sorted_compare_fn *compare, const void *key, void *item)
{
    if (!set->block_count)
        add_block(set, 0, (struct ordered_block){0});

    size_t at = block_of_key(set, compare, key);
    sorted_insert(&set->blocks[at].items, compare, key, item);
    set->count++;
    for (size_t i = at + 1; i < set->block_count; i++)
        set->blocks[i].start++;
    if (set->blocks[at].items.count == BLOCK_LIMIT)
        split(set, at);
}

void ordered_remove(struct ordered *set, sorted_compare_fn *compare, const void *key,
                    const void *item)
{
    size_t at = block_of_key(set, compare, key);

    sorted_remove(&set->blocks[at].items, compare, key, item);
    set->count--;
    for (size_t i = at + 1; i < set->block_count; i++)
        set->blocks[i].start--;
    if (set->blocks[at].items.count)
        return;
    sorted_free(&set->blocks[at].items, NULL);
    memmove(set->blocks + at, set->blocks + at + 1,
            (--set->block_count - at) * sizeof *set->blocks);
}

void ordered_free(struct ordered *set, void (*free_item)(void *))
{
    for (size_t i = 0; i < set->block_count; i++)
        sorted_free(&set->blocks[i].items, free_item);
    free(set->blocks);
    *set = (struct ordered){0};
}
