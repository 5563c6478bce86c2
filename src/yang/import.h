/* From a data tree to model rows, through the mapping. */
#ifndef YANG_IMPORT_H
#define YANG_IMPORT_H

#include "yang/schema.h"

/* A field that the tree has no leaf for is marked as not given. NULL on failure. */
struct entity *yang_import(const struct yang_schema *schema, const struct lyd_node *entity_node,
                           struct error *error);

#endif
