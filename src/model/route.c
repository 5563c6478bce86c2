#include "model/route.h"

#include <stdlib.h>

/* No room is kept in reserve: a database holds many routes, and none grows once it is read. */
void route_add(struct route *route, struct hop hop)
{
    route->hops = xrealloc(route->hops, route->count + 1, sizeof hop);
    route->hops[route->count++] = hop;
}

struct route route_copy(const struct route *route)
{
    return (struct route){xmemdup(route->hops, route->count * sizeof *route->hops), route->count};
}

static bool is_same_hop(const struct hop *a, const struct hop *b)
{
    return a->kind == b->kind && a->number == b->number &&
           (a->kind == HOP_LABEL ||
            (a->loose == b->loose && ip_address_compare(&a->address, &b->address) == 0));
}

bool route_equal(const struct route *a, const struct route *b)
{
    size_t same = 0;

    while (same < a->count && same < b->count && is_same_hop(&a->hops[same], &b->hops[same]))
        same++;
    return same == a->count && same == b->count;
}

void route_free(struct route *route)
{
    free(route->hops);
    *route = (struct route){0};
}

void hop_put_text(struct buffer *out, const struct hop *hop)
{
    struct ip_text address = ip_address_text(&hop->address);

    switch (hop->kind) {
    case HOP_ADDRESS:
        buffer_puts(out, address.text);
        if (hop->number != ip_family_bits(hop->address.family))
            buffer_printf(out, "/%u", hop->number);
        break;
    case HOP_UNNUMBERED:
        buffer_printf(out, "%s interface %u", address.text, hop->number);
        break;
    case HOP_AS:
        buffer_printf(out, "AS %u", hop->number);
        break;
    case HOP_LABEL:
        buffer_printf(out, "label %u", hop->number);
        break;
    case HOP_SEGMENT:
        buffer_printf(out, "segment%s%s", hop->address.family ? " to " : "",
                      hop->address.family ? address.text : "");
        break;
    case HOP_PATH_KEY:
        buffer_printf(out, "key %u of %s", hop->number, address.text);
        break;
    default:
        buffer_printf(out, "subobject %u", hop->number);
    }
    buffer_puts(out, hop->loose ? " loose" : "");
}
