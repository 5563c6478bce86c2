/*
 * The kernel's routes. It may have a million, so we keep no copy: we ask about one destination, and
 * remember the answer until anything changes.
 */
#ifndef RSVP_NETLINK_ROUTES_H
#define RSVP_NETLINK_ROUTES_H

#include "base/ordered.h"
#include "rsvp/netlink.h"
#include "rsvp/transport.h"

#define KERNEL_ROUTE_LIMIT 262144

struct kernel_routes {
    struct netlink *netlink; /* without groups; the owner opens and closes it */
    struct ordered answers;
};

/* After a notification of these groups, or a change of a link or an address, the answers are old.
 */
extern const int kernel_routes_groups[];
void kernel_routes_forget(struct kernel_routes *routes);

/* False unless a unicast route leads out of this host. */
bool kernel_routes_find(struct kernel_routes *routes, const struct ip_address *destination,
                        struct rsvp_route *route);

#endif
