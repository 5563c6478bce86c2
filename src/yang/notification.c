#include "yang/notification.h"

#include "mapping/value.h"

bool yang_notification_add_leaves(struct lyd_node *node,
                                  const struct map_notification *notification,
                                  const struct row *row, struct view_clock clock)
{
    for (size_t i = 0; i < notification->leaf_count; i++) {
        const struct map_object *object = &notification->leaves[i];
        struct map_value value;
        struct map_text text;
        if (map_read(object, row, &clock, &value) && map_to_yang(object->type, &value, &text) &&
            lyd_new_term(node, NULL, object->leaf, text.text, 0, NULL) != LY_SUCCESS)
            return false;
    }
    return true;
}

bool yang_notification_print(const struct lyd_node *node, usec_t wall_time, struct buffer *out)
{
    struct buffer body = {0};
    bool ok = yang_print(node, LYD_JSON, true, &body);

    /* The body is an object with one member, which joins eventTime in the envelope. */
    if (ok)
        buffer_printf(out, "{\"ietf-restconf:notification\":{\"eventTime\":\"%s\",%s}\n",
                      clock_date_text(wall_time).text, body.data + 1);
    buffer_free(&body);
    return ok;
}

bool yang_notification_line(const struct yang_schema *schema, const struct session_event *event,
                            usec_t uptime_origin, bool with_index, struct buffer *out,
                            struct error *error)
{
    char index[16];

    snprintf(index, sizeof index, "%u", event->status.row.entity_index);

    const struct map_notification *notification =
        map_find_notification(schema->mapping, event->kind);
    struct lyd_node *node = NULL;
    bool ok = lyd_new_inner(NULL, schema->row_nodes[ROW_ENTITY]->module, notification->yang, 0,
                            &node) == LY_SUCCESS &&
              yang_notification_add_leaves(node, notification, &event->status.row,
                                           event_clock(event, uptime_origin)) &&
              (!with_index || !lyd_new_term(node, schema->own_module, "index", index, 0, NULL)) &&
              yang_notification_print(node, event->wall_time, out);

    lyd_free_all(node);
    return ok || yang_fail(schema, error);
}
