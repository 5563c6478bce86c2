/* From a data tree to model rows, through the mapping. */
#ifndef YANG_IMPORT_H
#define YANG_IMPORT_H

#include "yang/schema.h"

/* The rows are recorded ones. A field with no leaf and no standard default is not given. */
struct entity *yang_import(const struct yang_schema *schema, const struct lyd_node *entity_node,
                           struct error *error);

/* The same for one zeroed row of tunnels, or their scalars. After a failure it is still to be
 * freed. */
bool yang_import_row(const struct yang_schema *schema, enum row_kind kind,
                     const struct lyd_node *node, struct row *row, struct error *error);

#endif
