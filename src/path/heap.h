/* A priority queue of numbers. It is inline because searches spend most of their time in it. */
#ifndef PATH_HEAP_H
#define PATH_HEAP_H

#include "base/util.h"

struct heap_entry {
    uint64_t key;
    uint32_t item;
};

/* A zeroed struct is empty. The least key is in entries[0]. */
struct heap {
    struct heap_entry *entries;
    size_t count;
    size_t room;
};

static inline void heap_rise(struct heap_entry *entries, size_t at, struct heap_entry entry)
{
    for (; at && entries[(at - 1) / 2].key > entry.key; at = (at - 1) / 2)
        entries[at] = entries[(at - 1) / 2];
    entries[at] = entry;
}

static inline void heap_push(struct heap *heap, uint64_t key, uint32_t item)
{
    if (heap->count == heap->room) {
        heap->room = GREATER(2 * heap->room, 64);
        heap->entries = xrealloc(heap->entries, heap->room, sizeof *heap->entries);
    }
    heap_rise(heap->entries, heap->count++, (struct heap_entry){key, item});
}

/* The hole sinks to the bottom first, which takes no branch that is hard to predict. */
static inline struct heap_entry heap_pop(struct heap *heap)
{
    struct heap_entry *entries = heap->entries;
    struct heap_entry least = entries[0];
    size_t count = --heap->count;
    size_t hole = 0;

    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += entries[child + 1].key < entries[child].key;
        entries[hole] = entries[child];
        hole = child;
    }
    if (hole < count)
        heap_rise(entries, hole, entries[count]);
    return least;
}

#endif
