#include "yang/tunnel_notification.h"

#include <string.h>

#include "yang/notification.h"

bool yang_tunnel_notification_line(const struct yang_schema *schema,
                                   const struct tunnel_event *event, struct buffer *out,
                                   struct error *error)
{
    const struct map_notification *notification = map_find_notification(&te_mapping, event->kind);
    struct tunnel_row row = event->row;
    struct lyd_node *node = NULL;

    row.name = (struct octets){(uint8_t *)event->name, (uint32_t)strlen(event->name)};

    bool ok = lyd_new_inner(NULL, schema->own_module, notification->yang, 0, &node) == LY_SUCCESS &&
              yang_notification_add_leaves(node, notification, &row.at.row, recorded_clock) &&
              yang_notification_print(node, event->wall_time, out);
    lyd_free_all(node);
    return ok || yang_fail(schema, error);
}
