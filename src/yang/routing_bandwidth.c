/* ietf-te's te-bandwidth, and ietf-te-mpls's packet-bandwidth with its auto-bandwidth. */
#include <math.h>
#include <string.h>

#include "yang/routing_reader.h"

/* RFC 8733's defaults. */
#define ADJUST_INTERVAL 86400
#define ADJUST_THRESHOLD 5

static struct te_trigger read_trigger(struct routing_reader *reader, const struct lyd_node *node,
                                      const char *threshold, uint32_t usual)
{
    struct te_trigger trigger = {
        .is_enabled = input_flag(node, "enabled", false),
        .threshold = (uint32_t)input_number(node, threshold, usual),
        .count =
            (uint32_t)input_bounded(&reader->input, node, "trigger-event-count", 1, UINT16_MAX, 1),
    };

    if (!trigger.is_enabled)
        routing_note_disabled(reader, node, input_take(node, "enabled") != NULL);
    return trigger;
}

static void read_automatic(struct routing_reader *reader, const struct lyd_node *node,
                           struct te_auto_bandwidth *automatic)
{
    automatic->is_enabled = input_flag(node, "enabled", false);
    automatic->least = (double)routing_read_kilobits(reader, node, "min-bw");
    automatic->most = input_take(node, "max-bw")
                          ? (double)routing_read_kilobits(reader, node, "max-bw")
                          : INFINITY;
    automatic->interval = (uint32_t)input_bounded(&reader->input, node, "adjust-interval", 1,
                                                  UINT32_MAX, ADJUST_INTERVAL);
    automatic->threshold = (uint32_t)input_number(node, "adjust-threshold", ADJUST_THRESHOLD);
    automatic->overflow = read_trigger(reader, input_take(node, "overflow"), "overflow-threshold",
                                       automatic->threshold);
    automatic->underflow = read_trigger(reader, input_take(node, "underflow"),
                                        "underflow-threshold", automatic->threshold);
    if (automatic->least > automatic->most)
        input_refuse(&reader->input, node, "min-bw is above max-bw");
    if (!automatic->is_enabled)
        routing_note_disabled(reader, node, true);
}

/* With auto-bandwidth, a te-bandwidth is the one to begin with. */
static void read_auto_type(struct routing_reader *reader, const struct lyd_node *packet,
                           bool is_given, double *bandwidth, struct te_auto_bandwidth *automatic)
{
    const struct lyd_node *node = input_take(packet, "auto-bandwidth");

    if (!input_take(node, "enabled"))
        input_refuse(&reader->input, packet, "auto needs auto-bandwidth/enabled");
    read_automatic(reader, node, automatic);
    if (!is_given && automatic->is_enabled)
        *bandwidth = automatic->least;
    if (automatic->is_enabled && (*bandwidth < automatic->least || *bandwidth > automatic->most))
        input_refuse(&reader->input, node, "te-bandwidth is not between min-bw and max-bw");
}

/* What is given says which type is meant. */
static const char *type_of(struct routing_reader *reader, struct lyd_node *packet)
{
    if (input_take(packet, "set-bandwidth"))
        input_supply(&reader->input, packet, "specification-type", "specified-value");
    else if (input_take(packet, "auto-bandwidth"))
        input_supply(&reader->input, packet, "specification-type", "auto");

    const char *type = input_text(packet, "specification-type");
    return type ? type : "";
}

bool routing_read_bandwidth(struct routing_reader *reader, struct lyd_node *parent,
                            double *bandwidth, struct te_auto_bandwidth *automatic)
{
    struct input *input = &reader->input;
    struct lyd_node *packet = input_take(parent, "packet-bandwidth");
    const struct lyd_node *set = input_take(packet, "set-bandwidth");
    const char *type = type_of(reader, packet);
    bool is_given = constraints_read_bandwidth(input, parent, bandwidth);
    bool is_specified = strcmp(type, "specified-value") == 0;

    if (is_given && *bandwidth > BANDWIDTH_LIMIT)
        input_refuse(input, yang_child(parent, "te-bandwidth"),
                     "RSVP carries at most 40 terabytes a second");
    if (set && !is_specified)
        input_refuse(input, set, "it needs the specification-type specified-value");
    else if (set && is_given)
        input_refuse(input, set, "it excludes te-bandwidth");
    else if (is_specified && input_take(packet, "auto-bandwidth"))
        input_refuse(input, yang_child(packet, "auto-bandwidth"),
                     "it needs the specification-type auto");
    else if (is_specified && !set && !is_given)
        input_refuse(input, packet, "specified-value needs a set-bandwidth");
    else if (set)
        *bandwidth = (double)routing_read_kilobits(reader, packet, "set-bandwidth");
    else if (automatic && strcmp(type, "auto") == 0)
        read_auto_type(reader, packet, is_given, bandwidth, automatic);
    else if (*type && !is_specified)
        input_refuse(input, yang_child(packet, "specification-type"), "%s is not supported here",
                     type);
    return is_given || set;
}
