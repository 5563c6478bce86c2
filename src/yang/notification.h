/* Events as YANG notifications, through the mapping. */
#ifndef YANG_NOTIFICATION_H
#define YANG_NOTIFICATION_H

#include "base/buffer.h"
#include "model/forwarding.h"
#include "yang/schema.h"

bool yang_notification_add_leaves(struct lyd_node *node,
                                  const struct map_notification *notification,
                                  const struct row *row, struct view_clock clock);

/* Appends a notification's tree as a line. On failure libyang has the cause. */
bool yang_notification_print(const struct lyd_node *node, usec_t wall_time, struct buffer *out);

/* Appends one line, in the JSON form of RFC 8040 section 6.4; `with_index` names the entity. */
bool yang_notification_line(const struct yang_schema *schema, const struct session_event *event,
                            usec_t uptime_origin, bool with_index, struct buffer *out,
                            struct error *error);

bool yang_forwarding_notification_line(const struct yang_schema *schema,
                                       const struct forwarding_event *event, struct buffer *out,
                                       struct error *error);

#endif
