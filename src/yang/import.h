/* From a data tree to model rows, through the mapping. */
#ifndef YANG_IMPORT_H
#define YANG_IMPORT_H

#include "yang/schema.h"

/* The rows are recorded ones. A field with no leaf and no standard default is not given. */
struct entity *yang_import(const struct yang_schema *schema, const struct lyd_node *entity_node,
                           struct error *error);

#endif
