/* Stepping through objects, of a message or of stored state, and what is asked of them. */
#include "rsvp/message.h"

struct ip_address rsvp_read_address(struct cursor *body)
{
    struct ip_address address = {.family = IP_V4};

    cursor_copy(body, address.octets, ip_family_size(IP_V4));
    return address;
}

struct rsvp_sender rsvp_read_sender(struct cursor body)
{
    struct rsvp_sender sender = {.address = rsvp_read_address(&body)};

    sender.port = (uint16_t)cursor_u32(&body);
    return sender;
}

struct rsvp_id rsvp_read_id(struct cursor body)
{
    uint32_t head = cursor_u32(&body);

    return (struct rsvp_id){(uint8_t)(head >> 24), head & 0xffffff, cursor_u32(&body)};
}

bool rsvp_next_object(struct cursor *objects, struct rsvp_object *object)
{
    struct cursor header = *objects;

    if (!objects->left)
        return false;

    size_t length = cursor_u16(&header);
    object->class = cursor_u8(&header);
    object->type = cursor_u8(&header);
    object->whole = object->body = cursor_take(objects, length);
    cursor_take(&object->body, RSVP_OBJECT_HEADER_SIZE);
    objects->overrun |= object->body.overrun || length % 4;
    return !objects->overrun;
}

bool rsvp_find_object(struct cursor objects, enum rsvp_class class, struct rsvp_object *object)
{
    while (rsvp_next_object(&objects, object))
        if (object->class == class)
            return true;
    return false;
}

bool rsvp_is_hop_by_hop(const struct rsvp_object *object)
{
    return object->class == CLASS_NULL || object->class == CLASS_INTEGRITY ||
           object->class == CLASS_MESSAGE_ID || object->class == CLASS_MESSAGE_ID_ACK ||
           object->class == CLASS_RECOVERY_LABEL ||
           (object->class >= CLASS_IGNORED_FROM && object->class < CLASS_FORWARDED_FROM);
}

bool rsvp_is_opaque(const struct rsvp_object *object)
{
    return object->class == CLASS_POLICY_DATA ||
           (object->class >= CLASS_FORWARDED_FROM && object->class != CLASS_SESSION_ATTRIBUTE);
}

bool rsvp_next_flow(struct cursor *objects, struct rsvp_flow *flow)
{
    struct cursor rest = *objects;
    struct rsvp_object object;

    flow->has_sender = flow->has_label = false;
    flow->filter_object = flow->recorded_route = (struct cursor){0};
    for (; rsvp_next_object(&rest, &object); *objects = rest) {
        if (flow->has_sender &&
            (object.class == CLASS_FLOWSPEC || object.class == CLASS_FILTER_SPEC))
            break;
        if (object.class == CLASS_FLOWSPEC) {
            flow->has_flowspec = rsvp_read_intserv(object.body, &flow->flowspec);
            flow->flowspec_object = object.whole;
        } else if (object.class == CLASS_FILTER_SPEC) {
            flow->has_sender = true;
            flow->sender = rsvp_read_sender(object.body);
            flow->filter_object = object.whole;
        } else if (flow->has_sender && object.class == CLASS_LABEL && !flow->has_label) {
            flow->has_label = true;
            flow->label = cursor_u32(&object.body);
        } else if (flow->has_sender && object.class == CLASS_RECORD_ROUTE &&
                   !flow->recorded_route.left) {
            flow->recorded_route = object.whole;
        }
    }
    return flow->has_sender;
}

bool rsvp_lists_sender(struct cursor objects, const struct rsvp_sender *sender)
{
    for (struct rsvp_flow flow = {0}; rsvp_next_flow(&objects, &flow);)
        if (rsvp_sender_compare(&flow.sender, sender) == 0)
            return true;
    return false;
}

bool rsvp_is_in_scope(struct cursor objects, const struct ip_address *sender)
{
    struct rsvp_object scope;

    if (!rsvp_find_object(objects, CLASS_SCOPE, &scope))
        return true;
    while (scope.body.left) {
        struct ip_address listed = rsvp_read_address(&scope.body);
        if (ip_address_compare(&listed, sender) == 0)
            return true;
    }
    return false;
}
