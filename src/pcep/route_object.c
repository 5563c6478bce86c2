#include "pcep/route_object.h"

/* RFC 8664 section 4.3.1. */
#define SR_NO_NAI 0x8U
#define SR_NO_SID 0x4U
#define SR_IS_LABEL 0x1U
#define LABEL_SHIFT 12

/* RFC 3209 section 4.1. */
#define LABEL_C_TYPE 1

enum nai_type {
    NAI_NONE,
    NAI_IPV4_NODE,
    NAI_IPV6_NODE,
    NAI_IPV4_ADJACENCY,
    NAI_IPV6_ADJACENCY,
};

/* Of an adjacency, the far end is kept. */
static struct ip_address read_nai(struct cursor *body, unsigned type)
{
    enum ip_family family = type % 2 ? IP_V4 : IP_V6;

    if (type == NAI_NONE || type > NAI_IPV6_ADJACENCY)
        return (struct ip_address){0};
    if (type >= NAI_IPV4_ADJACENCY)
        pcep_read_address(body, family);
    return pcep_read_address(body, family);
}

static void read_segment(struct cursor *body, struct hop *hop)
{
    unsigned flags = cursor_u16(body);
    uint32_t sid = flags & SR_NO_SID ? 0 : cursor_u32(body);
    bool has_label = flags & SR_IS_LABEL && !(flags & SR_NO_SID);

    hop->kind = has_label ? HOP_LABEL : HOP_SEGMENT;
    hop->number = has_label ? sid >> LABEL_SHIFT : 0;
    hop->address = read_nai(body, flags & SR_NO_NAI ? NAI_NONE : flags >> 12);
}

static struct hop read_hop(struct pcep_subobject *subobject)
{
    struct cursor *body = &subobject->body;
    struct hop hop = {.kind = HOP_OTHER, .loose = subobject->loose};
    unsigned type = subobject->type;

    if (type == PCEP_SUBOBJECT_IPV4 || type == PCEP_SUBOBJECT_IPV6) {
        hop.kind = HOP_ADDRESS;
        hop.address = pcep_read_address(body, type == PCEP_SUBOBJECT_IPV4 ? IP_V4 : IP_V6);
        hop.number = cursor_u8(body);
    } else if (type == PCEP_SUBOBJECT_UNNUMBERED) {
        hop.kind = HOP_UNNUMBERED;
        cursor_u16(body);
        hop.address = pcep_read_address(body, IP_V4);
        hop.number = cursor_u32(body);
    } else if (type == PCEP_SUBOBJECT_AS) {
        hop.kind = HOP_AS;
        hop.number = cursor_u16(body);
    } else if (type == PCEP_SUBOBJECT_KEY_V4 || type == PCEP_SUBOBJECT_KEY_V6) {
        hop.kind = HOP_PATH_KEY;
        hop.number = cursor_u16(body);
        hop.address = pcep_read_address(body, type == PCEP_SUBOBJECT_KEY_V4 ? IP_V4 : IP_V6);
    } else if (type == PCEP_SUBOBJECT_SR) {
        read_segment(body, &hop);
    }
    if (hop.kind == HOP_OTHER || body->overrun)
        return (struct hop){.kind = HOP_OTHER, .loose = subobject->loose, .number = type};
    return hop;
}

struct route pcep_read_route(struct cursor subobjects)
{
    struct pcep_subobject subobject;
    struct route route = {0};

    while (route.count < PCEP_ROUTE_LIMIT && pcep_next_subobject(&subobjects, &subobject))
        route_add(&route, read_hop(&subobject));
    return route;
}

static void put_header(struct buffer *out, const struct hop *hop, unsigned type, size_t body_size)
{
    buffer_put_u8(out, (uint8_t)(type | (hop->loose ? 0x80 : 0)));
    buffer_put_u8(out, (uint8_t)(2 + body_size));
}

/* A label goes without its NAI, which a router may not be able to resolve. */
static void put_segment(struct buffer *out, const struct hop *hop, size_t size)
{
    if (hop->kind == HOP_LABEL) {
        put_header(out, hop, PCEP_SUBOBJECT_SR, 6);
        buffer_put_u16(out, SR_NO_NAI | SR_IS_LABEL);
        buffer_put_u32(out, hop->number << LABEL_SHIFT);
    } else if (size) {
        put_header(out, hop, PCEP_SUBOBJECT_SR, 2 + size);
        buffer_put_u16(out, (hop->address.family == IP_V4 ? NAI_IPV4_NODE : NAI_IPV6_NODE) << 12 |
                                SR_NO_SID);
        buffer_append(out, hop->address.octets, size);
    }
}

static void put_hop(struct buffer *out, const struct hop *hop)
{
    size_t size = ip_family_size(hop->address.family);
    bool is_v4 = hop->address.family == IP_V4;

    switch (hop->kind) {
    case HOP_ADDRESS:
        put_header(out, hop, is_v4 ? PCEP_SUBOBJECT_IPV4 : PCEP_SUBOBJECT_IPV6, size + 2);
        buffer_append(out, hop->address.octets, size);
        buffer_put_u16(out, (uint16_t)(hop->number << 8));
        break;
    case HOP_UNNUMBERED:
        put_header(out, hop, PCEP_SUBOBJECT_UNNUMBERED, 10);
        buffer_put_u16(out, 0);
        buffer_append(out, hop->address.octets, ip_family_size(IP_V4));
        buffer_put_u32(out, hop->number);
        break;
    case HOP_AS:
        put_header(out, hop, PCEP_SUBOBJECT_AS, 2);
        buffer_put_u16(out, (uint16_t)hop->number);
        break;
    case HOP_PATH_KEY:
        put_header(out, hop, is_v4 ? PCEP_SUBOBJECT_KEY_V4 : PCEP_SUBOBJECT_KEY_V6, 2 + size);
        buffer_put_u16(out, (uint16_t)hop->number);
        buffer_append(out, hop->address.octets, size);
        break;
    case HOP_LABEL:
    case HOP_SEGMENT:
        put_segment(out, hop, size);
        break;
    default:
        break;
    }
}

void pcep_put_hops(struct pcep_builder *builder, const struct route *route)
{
    for (size_t i = 0; i < route->count; i++)
        put_hop(&builder->bytes, &route->hops[i]);
}

void pcep_put_route(struct pcep_builder *builder, enum pcep_object_kind kind,
                    const struct route *route)
{
    pcep_start_object(builder, kind, false);
    pcep_put_hops(builder, route);
}

void pcep_put_recorded_route(struct pcep_builder *builder, const struct route *route)
{
    pcep_start_object(builder, PCEP_OBJ_RRO, false);
    for (size_t i = 0; i < route->count; i++) {
        struct hop hop = route->hops[i];
        hop.loose = false;
        if (hop.kind == HOP_ADDRESS || hop.kind == HOP_UNNUMBERED) {
            put_hop(&builder->bytes, &hop);
        } else if (hop.kind == HOP_LABEL) {
            put_header(&builder->bytes, &hop, PCEP_SUBOBJECT_LABEL, 6);
            buffer_put_u16(&builder->bytes, LABEL_C_TYPE);
            buffer_put_u32(&builder->bytes, hop.number);
        }
    }
}
