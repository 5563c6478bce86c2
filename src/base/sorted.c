#include "base/sorted.h"

#include <stdlib.h>
#include <string.h>

#include "base/address.h"

/* The place of the first item that compares as `least` or more. */
static size_t search(const struct sorted *set, sorted_compare_fn *compare, const void *key,
                     int least)
{
    size_t low = 0;
    size_t high = set->count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare(set->items[middle], key) < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t sorted_lower_bound(const struct sorted *set, sorted_compare_fn *compare, const void *key)
{
    return search(set, compare, key, 0);
}

void *sorted_find(const struct sorted *set, sorted_compare_fn *compare, const void *key)
{
    size_t at = search(set, compare, key, 0);

    return at < set->count && compare(set->items[at], key) == 0 ? set->items[at] : NULL;
}

void sorted_append(struct sorted *set, void *item)
{
    if (set->count == set->capacity) {
        set->capacity = GREATER(set->capacity * 2, 4);
        set->items = xrealloc(set->items, set->capacity, sizeof(void *));
    }
    set->items[set->count++] = item;
}

void sorted_insert(struct sorted *set, sorted_compare_fn *compare, const void *key, void *item)
{
    size_t at = search(set, compare, key, 1);

    sorted_append(set, item);
    memmove(set->items + at + 1, set->items + at, (set->count - 1 - at) * sizeof(void *));
    set->items[at] = item;
}

void sorted_remove(struct sorted *set, sorted_compare_fn *compare, const void *key,
                   const void *item)
{
    size_t at = search(set, compare, key, 0);

    while (set->items[at] != item)
        at++;
    set->count--;
    memmove(set->items + at, set->items + at + 1, (set->count - at) * sizeof(void *));
    if (!set->count)
        sorted_free(set, NULL);
}

static int compare_slots(const void *a, const void *b, void *context)
{
    sorted_compare_fn **compare = context;

    return (*compare)(*(void *const *)a, *(void *const *)b);
}

void sorted_sort(struct sorted *set, sorted_compare_fn *compare)
{
    if (set->count)
        qsort_r(set->items, set->count, sizeof(void *), compare_slots, &compare);
}

void sorted_free(struct sorted *set, void (*free_item)(void *))
{
    for (size_t i = 0; free_item && i < set->count; i++)
        free_item(set->items[i]);
    free(set->items);
    *set = (struct sorted){0};
}

int sorted_compare_u32(const void *item, const void *key)
{
    return COMPARE(*(const uint32_t *)item, *(const uint32_t *)key);
}

int sorted_compare_address(const void *item, const void *address)
{
    return ip_address_compare(item, address);
}
