/*
 * Pointers in the order of their keys, in blocks: for sets so large, and changed so often, that in
 * one array each change would move half of them. No two keys are equal. A zeroed struct is empty.
 */
#ifndef BASE_ORDERED_H
#define BASE_ORDERED_H

#include "base/sorted.h"

struct ordered {
    size_t count;
    struct ordered_block *blocks; /* none is empty */
    size_t block_count;
};

/* The place of the first item that is not before the key. */
size_t ordered_lower_bound(const struct ordered *set, sorted_compare_fn *compare, const void *key);
void *ordered_find(const struct ordered *set, sorted_compare_fn *compare, const void *key);

/* NULL past the end. */
void *ordered_at(const struct ordered *set, size_t position);

void ordered_insert(struct ordered *set, sorted_compare_fn *compare, const void *key, void *item);

/* The item must be in the set, under that key. */
void ordered_remove(struct ordered *set, sorted_compare_fn *compare, const void *key,
                    const void *item);

/* Frees the set and, if a function is given, each item. */
void ordered_free(struct ordered *set, void (*free_item)(void *));

#endif
