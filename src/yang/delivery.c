#include "yang/delivery.h"

#include "yang/notification.h"
#include "yang/tunnel_notification.h"

bool yang_delivery_line(const struct yang_schema *schema, const struct delivery *delivery,
                        struct buffer *out, struct error *error)
{
    const struct any_event *event = &delivery->event;

    if (event->feed == FEED_FORWARDING)
        return yang_forwarding_notification_line(schema, &event->forwarding, out, error);
    if (event->feed == FEED_TUNNELS)
        return yang_tunnel_notification_line(schema, &event->tunnel, out, error);
    return yang_notification_line(schema, &event->session, delivery->uptime_origin,
                                  delivery->is_of_other_entity, out, error);
}
