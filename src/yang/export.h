/* From model rows to an instance document, through the mapping. Give it a copy, not live rows. */
#ifndef YANG_EXPORT_H
#define YANG_EXPORT_H

#include "base/buffer.h"
#include "yang/schema.h"

struct yang_export {
    LYD_FORMAT format;
    bool config_only;
    bool standard_only;

    struct view_clock clock;
    usec_t wall_time;                  /* 0 if the rows are not of this moment */
    const struct event_totals *events; /* optional */

    struct buffer document;
    struct buffer dropped; /* by `standard_only`: a line for each kind of node */
};

bool yang_export(const struct yang_schema *schema, const struct entity *entity,
                 struct yang_export *export, struct error *error);
void yang_export_free(struct yang_export *export);

/* Appends a tree and its siblings, with every value that was set, default or not. */
bool yang_print(const struct lyd_node *tree, LYD_FORMAT format, bool one_line, struct buffer *out);

#endif
