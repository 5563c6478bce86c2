/*
 * Pointers kept in order in one array: binary search to find, a block move to insert. At the sizes
 * met here that beats a tree, and walking in order is a plain loop. A zeroed struct is empty.
 */
#ifndef BASE_SORTED_H
#define BASE_SORTED_H

#include "base/util.h"

struct sorted {
    void **items;
    size_t count;
    size_t capacity;
};

/* Negative, zero or positive as the item is before, at or after the key. */
typedef int sorted_compare_fn(const void *item, const void *key);

/* The place of the first item that is not before the key. */
size_t sorted_lower_bound(const struct sorted *set, sorted_compare_fn *compare, const void *key);
void *sorted_find(const struct sorted *set, sorted_compare_fn *compare, const void *key);

/* Goes after any equal items. */
void sorted_insert(struct sorted *set, sorted_compare_fn *compare, const void *key, void *item);

/* The item must be in the set, under that key. */
void sorted_remove(struct sorted *set, sorted_compare_fn *compare, const void *key,
                   const void *item);

/* For bulk loading: append in any order, then sort once. Items must be their own keys. */
void sorted_append(struct sorted *set, void *item);
void sorted_sort(struct sorted *set, sorted_compare_fn *compare);

/* Frees the array and, if a function is given, each item. */
void sorted_free(struct sorted *set, void (*free_item)(void *));

/* For items that start with their key: a uint32_t, or a struct ip_address. */
int sorted_compare_u32(const void *item, const void *key);
int sorted_compare_address(const void *item, const void *address);

#endif
