#include "yang/document_repeats.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

static int compare_entries(const void *left, const void *right)
{
    const struct document_entry *a = left;
    const struct document_entry *b = right;

    if (a->owner != b->owner)
        return a->owner < b->owner ? -1 : 1;
    if (a->node != b->node)
        return (uintptr_t)a->node < (uintptr_t)b->node ? -1 : 1;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return memcmp(a->value, b->value, a->length);
}

bool document_entries_add(struct document_entries *entries, struct document_entry entry)
{
    struct document_entry *copy = xcalloc(1, sizeof *copy);

    *copy = entry;

    struct document_entry **kept = tsearch(copy, &entries->tree, compare_entries);
    bool is_new = !kept || *kept == copy;
    if (!kept || !is_new)
        free(copy);
    return is_new;
}

void document_entries_free(struct document_entries *entries)
{
    tdestroy(entries->tree, free);
    entries->tree = NULL;
}
