/* A set of code points below 32: a bit mask in the model, and a list of identities in YANG. */
#ifndef YANG_CODE_SET_H
#define YANG_CODE_SET_H

#include "yang/identities.h"
#include "yang/outline.h"

struct code_set {
    const char *container;
    const char *list;
    const char *key;
    const struct identity *identities;
    const char *refuge; /* a session's leaf-list, for the codes that the list cannot hold */
};

extern const struct code_set objective_set;
extern const struct code_set setup_type_set;
extern const struct code_set association_type_set;

/* Both take the node above the container. Export returns the codes that have no identity. */
uint32_t code_set_import(const struct code_set *set, const struct lyd_node *node);
uint32_t code_set_export(const struct code_set *set, struct outline *outline,
                         struct outline_node *node, uint32_t codes);

#endif
