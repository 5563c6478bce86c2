/* Events as YANG notifications, through the mapping. */
#ifndef YANG_NOTIFICATION_H
#define YANG_NOTIFICATION_H

#include "base/buffer.h"
#include "yang/schema.h"

/* Appends one line, in the JSON form of RFC 8040 section 6.4; `with_index` names the entity. */
bool yang_notification_line(const struct yang_schema *schema, const struct session_event *event,
                            usec_t uptime_origin, bool with_index, struct buffer *out,
                            struct error *error);

#endif
