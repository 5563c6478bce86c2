/* From model rows to an instance document, through the mapping. Give it a copy, not live rows. */
#ifndef YANG_EXPORT_H
#define YANG_EXPORT_H

#include "base/arguments.h"
#include "base/buffer.h"
#include "base/tally.h"
#include "yang/schema.h"

struct yang_export {
    LYD_FORMAT format;
    const char *revision; /* NULL for the current one */
    bool config_only;
    bool standard_only;
    bool omits_auth; /* for a caller that puts it back, with its secrets */

    struct view_clock clock;
    usec_t wall_time;                  /* of live rows */
    const struct event_totals *events; /* optional */
    struct lyd_node *tree; /* other modules' data, to go beside the entity; yang_export frees it */

    struct buffer document;
    struct tally notes; /* on what was left out or made up */
};

/* From the options that every exporting command has, for recorded rows. */
struct yang_export yang_export_options(const struct arguments *arguments);

/* The entity may be NULL. */
bool yang_export(const struct yang_schema *schema, const struct entity *entity,
                 struct yang_export *export, struct error *error);
void yang_export_free(struct yang_export *export);

#endif
