/* The events of tunnels as YANG notifications, through the mapping. */
#ifndef YANG_TUNNEL_NOTIFICATION_H
#define YANG_TUNNEL_NOTIFICATION_H

#include "base/buffer.h"
#include "yang/schema.h"

/* Appends one line, in the JSON form of RFC 8040 section 6.4. */
bool yang_tunnel_notification_line(const struct yang_schema *schema,
                                   const struct tunnel_event *event, struct buffer *out,
                                   struct error *error);

#endif
