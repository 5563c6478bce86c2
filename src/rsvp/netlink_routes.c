#include "rsvp/netlink_routes.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>

#define HOST_LENGTH 32

struct answer {
    uint32_t destination; /* in network order */
    bool exists;
    struct rsvp_route route;
};

const int kernel_routes_groups[] = {RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV4_RULE, RTNLGRP_NEXTHOP,
                                    RTNLGRP_NONE};

void kernel_routes_forget(struct kernel_routes *routes)
{
    ordered_free(&routes->answers, free);
}

static void take_next_hop(void *context, uint16_t type, struct cursor body)
{
    struct answer *answer = context;
    struct rtmsg header;

    cursor_copy(&body, &header, sizeof header);
    uint32_t gateway = netlink_attribute_u32(body, RTA_GATEWAY);
    answer->exists = type == RTM_NEWROUTE && header.rtm_type == RTN_UNICAST;
    answer->route.interface = netlink_attribute_u32(body, RTA_OIF);
    answer->route.next_hop = ip_address_make(IP_V4, gateway ? &gateway : &answer->destination);
}

static void take_prefix(void *context, uint16_t type, struct cursor body)
{
    struct answer *answer = context;
    struct rtmsg header;

    cursor_copy(&body, &header, sizeof header);
    answer->route.is_host_route = type == RTM_NEWROUTE && header.rtm_dst_len == HOST_LENGTH;
}

static int ask(struct netlink *netlink, unsigned flags, netlink_fn *take, struct answer *answer)
{
    struct {
        struct rtmsg header;
        struct rtattr attribute;
        uint32_t destination;
    } request = {
        {.rtm_family = AF_INET, .rtm_dst_len = HOST_LENGTH, .rtm_flags = flags},
        {RTA_LENGTH(sizeof(uint32_t)), RTA_DST},
        answer->destination,
    };

    return netlink_ask(netlink, RTM_GETROUTE, &request, sizeof request, take, answer);
}

/*
 * It takes two questions: the table's entry does not say which of several next hops is chosen, and
 * the choice does not say which entry it came from. False if the failure may pass.
 */
static bool look_up(struct netlink *netlink, struct answer *answer)
{
    int cause = ask(netlink, 0, take_next_hop, answer);

    if (answer->exists)
        cause = ask(netlink, RTM_F_FIB_MATCH, take_prefix, answer);
    return cause != ENOBUFS && cause != ENOMEM && cause != EAGAIN;
}

static void remember(struct kernel_routes *routes, const struct answer *answer)
{
    if (routes->answers.count == KERNEL_ROUTE_LIMIT)
        kernel_routes_forget(routes);
    ordered_insert(&routes->answers, sorted_compare_u32, &answer->destination,
                   xmemdup(answer, sizeof *answer));
}

bool kernel_routes_find(struct kernel_routes *routes, const struct ip_address *destination,
                        struct rsvp_route *route)
{
    struct answer answer = {0};

    if (!routes->netlink || destination->family != IP_V4)
        return false;
    memcpy(&answer.destination, destination->octets, sizeof answer.destination);

    const struct answer *known =
        ordered_find(&routes->answers, sorted_compare_u32, &answer.destination);
    if (known)
        answer = *known;
    else if (look_up(routes->netlink, &answer))
        remember(routes, &answer);
    if (answer.exists)
        *route = answer.route;
    return answer.exists;
}
