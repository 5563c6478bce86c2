/* A path as routers name it: the hops of an ERO. */
#ifndef MODEL_ROUTE_H
#define MODEL_ROUTE_H

#include "base/address.h"
#include "base/buffer.h"

enum hop_kind {
    HOP_ADDRESS,    /* a node, or the far end of a link; `number` is the prefix length */
    HOP_UNNUMBERED, /* the interface `number` of the router `address` */
    HOP_AS,         /* `number` */
    HOP_LABEL,      /* a segment: the MPLS label `number`, to `address` if that is known */
    HOP_SEGMENT,    /* a segment without a label: to `address`, if that is known */
    HOP_PATH_KEY,   /* the key `number` of the PCE `address` */
    HOP_OTHER,      /* a subobject of the type `number`, which we do not know */
};

struct hop {
    struct ip_address address;
    uint8_t kind;
    bool loose;
    uint32_t number;
};

/* A zeroed struct is empty. */
struct route {
    struct hop *hops;
    size_t count;
};

void route_add(struct route *route, struct hop hop);
struct route route_copy(const struct route *route);

/* Segments are the same if their labels are. */
bool route_equal(const struct route *a, const struct route *b);
void route_free(struct route *route);

/* Such as "192.0.2.1", "192.0.2.0/24 loose" or "label 16001". */
void hop_put_text(struct buffer *out, const struct hop *hop);

#endif
