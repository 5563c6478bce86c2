/*
 * Finding a node that a document gives twice. libyang files equal nodes under one hash, so its time
 * grows with the square of their number: they must be found before it parses.
 */
#ifndef YANG_DOCUMENT_REPEATS_H
#define YANG_DOCUMENT_REPEATS_H

#include <libyang/libyang.h>
#include <stdbool.h>

/* A list's key or a leaf-list's value, as it stands in the text. */
struct document_entry {
    size_t owner; /* where the node that holds the list starts */
    const struct lysc_node *node;
    const char *value;
    size_t length;
};

struct document_entries {
    void *tree;
};

/* False if an equal one is there already. */
bool document_entries_add(struct document_entries *entries, struct document_entry entry);
void document_entries_free(struct document_entries *entries);

#endif
