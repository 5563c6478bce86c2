/* RFC 5277: the daemon's events as notifications. */
#include <string.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "pcepctl/netconf/netconf.h"

static bool check_request(struct netconf *netconf, const struct lyd_node *input)
{
    const struct lyd_node *stream = yang_child(input, "stream");

    if (netconf->events >= 0)
        return refuse(netconf, "operation-failed", "the session has a subscription already") ||
               blame_node(netconf, input);
    if (stream && strcmp(lyd_get_value(stream), STREAM_NAME) != 0)
        return refuse(netconf, "invalid-value", "the only stream is " STREAM_NAME) ||
               blame_node(netconf, stream);
    if (yang_child(input, "startTime"))
        return refuse(netconf, "operation-failed", "events are not kept, so there is no replay") ||
               blame_node(netconf, yang_child(input, "startTime"));
    if (!yang_child(input, "stopTime"))
        return true;
    refuse(netconf, "missing-element", "stopTime needs startTime");
    blame_node(netconf, input);
    snprintf(netconf->error.bad_element, sizeof netconf->error.bad_element, "startTime");
    return false;
}

bool operation_subscribe(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    (void)output;
    if (!check_request(netconf, input))
        return false;
    if (filter_read(netconf, &netconf->event_filter))
        netconf->events = link_subscribe(&netconf->link, &netconf->error);
    if (netconf->events < 0)
        filter_free(&netconf->event_filter);
    else
        nc_session_inc_notif_status(netconf->session);
    return netconf->events >= 0;
}

void events_close(struct netconf *netconf)
{
    if (netconf->events < 0)
        return;
    close(netconf->events);
    netconf->events = -1;
    filter_free(&netconf->event_filter);
    nc_session_dec_notif_status(netconf->session);
}

static bool notify(struct netconf *netconf, struct lyd_node *event, struct date_text time)
{
    struct nc_server_notif *message = nc_server_notif_new(event, time.text, NC_PARAMTYPE_CONST);
    bool ok = message && nc_server_notif_send(netconf->session, message, -1) == NC_MSG_NOTIF;

    nc_server_notif_free(message);
    link_count(&netconf->link, "out-notifications");
    return ok;
}

/* A stream has no way to show a gap, so it ends there, whatever the filter. */
static bool end_at_gap(struct netconf *netconf, const char *cause)
{
    struct lyd_node *end = NULL;
    bool ok = !lyd_new_path(NULL, netconf->context, "/" STREAMS_MODULE ":notificationComplete",
                            NULL, 0, &end) &&
              notify(netconf, end, clock_date_text(clock_wall()));

    log_warning("the subscription has ended: %s", cause);
    lyd_free_all(end);
    events_close(netconf);
    return ok;
}

/* The line is as yang_notification_print writes it. */
static struct lyd_node *parse(const struct ly_ctx *context, struct buffer *line,
                              struct date_text *time)
{
    struct lyd_node *event = NULL;
    struct ly_in *in = NULL;
    char *end = strrchr(buffer_text(line), '}');
    int start = 0;

    if (sscanf(buffer_text(line), "{\"ietf-restconf:notification\":{\"eventTime\":\"%47[^\"]\"%n",
               time->text, &start) != 1 ||
        !start || !end)
        return NULL;
    line->data[start] = '{';
    *end = '\0';
    if (!ly_in_new_memory(line->data + start, &in))
        lyd_parse_op(context, NULL, in, LYD_JSON, LYD_TYPE_NOTIF_YANG, &event, NULL);
    ly_in_free(in, false);
    return event;
}

/* A filter only decides whether an event is sent; it is sent whole. */
static bool judge(const struct filter *filter, const struct lyd_node *event, bool *is_wanted)
{
    struct lyd_node *copy = NULL;
    bool ok = !lyd_dup_single(event, NULL, LYD_DUP_RECURSIVE, &copy) && filter_apply(filter, &copy);

    *is_wanted = copy != NULL;
    lyd_free_all(copy);
    return ok;
}

static bool forward(struct netconf *netconf, struct buffer *line)
{
    struct date_text time;
    struct lyd_node *event = parse(netconf->context, line, &time);
    bool is_wanted;
    bool ok = event && judge(&netconf->event_filter, event, &is_wanted)
                  ? !is_wanted || notify(netconf, event, time)
                  : end_at_gap(netconf, "an event cannot be read or filtered");

    ly_err_clean(netconf->context, NULL);
    lyd_free_all(event);
    return ok;
}

bool events_forward(struct netconf *netconf)
{
    struct buffer frame = {0};
    enum frame_type type;
    bool ok;

    if (!channel_receive(netconf->events, &type, &frame, USEC_NEVER))
        ok = end_at_gap(netconf, "pcepd closed the connection");
    else if (type == FRAME_OUTPUT)
        ok = forward(netconf, &frame);
    else
        ok = end_at_gap(netconf, type == FRAME_WARNING ? buffer_text(&frame) : "pcepd ended it");
    buffer_free(&frame);
    return ok;
}
