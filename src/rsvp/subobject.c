/* The subobjects of EXPLICIT_ROUTE and RECORD_ROUTE (RFC 3209 sections 4.3 and 4.4, RFC 3477). */
#include "rsvp/encode.h"

enum subobject {
    SUBOBJECT_IPV4 = 1,
    SUBOBJECT_IPV6 = 2,
    SUBOBJECT_LABEL = 3,
    SUBOBJECT_UNNUMBERED = 4,
    SUBOBJECT_AS = 32,
};

#define LOOSE 0x80
#define GLOBAL_LABEL 0x01
#define HEADER_SIZE 2

static void read_address(struct cursor *body, enum ip_family family, struct hop *hop)
{
    hop->address.family = family;
    cursor_copy(body, hop->address.octets, ip_family_size(family));
}

static void read_body(struct cursor *body, unsigned type, struct hop *hop)
{
    if (type == SUBOBJECT_IPV4 || type == SUBOBJECT_IPV6) {
        read_address(body, type == SUBOBJECT_IPV4 ? IP_V4 : IP_V6, hop);
        hop->number = cursor_u16(body) >> 8;
        body->overrun |= body->left || hop->number > ip_family_bits(hop->address.family);
    } else if (type == SUBOBJECT_UNNUMBERED) {
        hop->kind = HOP_UNNUMBERED;
        cursor_u16(body);
        read_address(body, IP_V4, hop);
        hop->number = cursor_u32(body);
    } else if (type == SUBOBJECT_LABEL && body->left == 6) {
        hop->kind = HOP_LABEL;
        cursor_u16(body);
        hop->number = cursor_u32(body);
    } else {
        hop->kind = type == SUBOBJECT_AS ? HOP_AS : HOP_OTHER;
        hop->number = type == SUBOBJECT_AS ? cursor_u16(body) : type;
    }
}

bool rsvp_next_hop(struct cursor *subobjects, struct hop *hop)
{
    struct cursor header = *subobjects;

    if (!subobjects->left)
        return false;

    unsigned first = cursor_u8(&header);
    size_t length = cursor_u8(&header);
    struct cursor body = cursor_take(subobjects, length);
    cursor_take(&body, HEADER_SIZE);
    *hop = (struct hop){.kind = HOP_ADDRESS, .loose = first & LOOSE};
    read_body(&body, first & ~LOOSE, hop);
    subobjects->overrun |= body.overrun || length % 4;
    return !subobjects->overrun;
}

struct route rsvp_read_route(struct cursor subobjects)
{
    struct route route = {0};
    struct hop hop;

    while (route.count < RSVP_ROUTE_LIMIT && rsvp_next_hop(&subobjects, &hop))
        route_add(&route, hop);
    return route;
}

static void put_header(struct buffer *out, unsigned type, const struct hop *hop, uint8_t length)
{
    buffer_put_u8(out, (uint8_t)(type | (hop->loose ? LOOSE : 0)));
    buffer_put_u8(out, length);
}

bool rsvp_put_subobject(struct buffer *out, const struct hop *hop)
{
    if (hop->kind == HOP_LABEL) {
        put_header(out, SUBOBJECT_LABEL, hop, 8);
        buffer_put_u16(out, GLOBAL_LABEL << 8 | TYPE_PLAIN);
        buffer_put_u32(out, hop->number);
    } else if (hop->kind == HOP_ADDRESS && hop->address.family == IP_V4) {
        put_header(out, SUBOBJECT_IPV4, hop, 8);
        rsvp_put_address(out, &hop->address);
        buffer_put_u16(out, (uint16_t)(hop->number << 8));
    } else if (hop->kind == HOP_UNNUMBERED && hop->address.family == IP_V4) {
        put_header(out, SUBOBJECT_UNNUMBERED, hop, 12);
        buffer_put_u16(out, 0);
        rsvp_put_address(out, &hop->address);
        buffer_put_u32(out, hop->number);
    } else {
        return false;
    }
    return true;
}
