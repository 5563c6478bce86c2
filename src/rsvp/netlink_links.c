#include "rsvp/netlink_links.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>

/* After the C library's headers, which these would otherwise contradict. */
#include <linux/if.h>
#include <linux/ip.h>
#include <linux/netconf.h>
#include <linux/rtnetlink.h>

#define DUMP_TRIES 4
#define ADDRESS_BITS 32

/* Addresses are in host order. */
struct kernel_address {
    uint32_t own;
    uint32_t peer; /* the same, unless it is a point-to-point address */
    uint8_t length;
    uint32_t rank;
};

const int kernel_links_groups[] = {RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV4_NETCONF,
                                   RTNLGRP_NONE};

static int compare_name(const void *link, const void *name)
{
    return strcmp(((const struct kernel_link *)link)->name, name);
}

static int compare_rank(const void *address, const void *rank)
{
    return COMPARE(((const struct kernel_address *)address)->rank, *(const uint32_t *)rank);
}

static uint32_t mask_of(uint8_t length)
{
    return length ? UINT32_MAX << (ADDRESS_BITS - LESSER(length, ADDRESS_BITS)) : 0;
}

static bool is_loopback(const struct kernel_address *address)
{
    return address->own >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

static struct kernel_link *link_at(const struct kernel_links *links, uint32_t index)
{
    return sorted_find(&links->by_index, sorted_compare_u32, &index);
}

static void add_address(struct kernel_links *links, struct kernel_link *link,
                        const struct kernel_address *given)
{
    struct kernel_address *address = xmemdup(given, sizeof *given);

    sorted_insert(&link->addresses, compare_rank, &address->rank, address);
    if (!is_loopback(address))
        sorted_insert(&links->addresses, sorted_compare_u32, &address->own, address);
    links->has_changed = true;
}

static void remove_address(struct kernel_links *links, struct kernel_link *link,
                           struct kernel_address *address)
{
    sorted_remove(&link->addresses, compare_rank, &address->rank, address);
    if (!is_loopback(address))
        sorted_remove(&links->addresses, sorted_compare_u32, &address->own, address);
    free(address);
    links->has_changed = true;
}

static struct kernel_address *find_address(const struct kernel_link *link,
                                           const struct kernel_address *wanted)
{
    for (size_t i = 0; i < link->addresses.count; i++) {
        struct kernel_address *address = link->addresses.items[i];
        if (address->own == wanted->own && address->peer == wanted->peer &&
            address->length == wanted->length)
            return address;
    }
    return NULL;
}

static void take_address(struct kernel_links *links, bool exists, struct cursor body)
{
    struct ifaddrmsg header;

    cursor_copy(&body, &header, sizeof header);
    struct kernel_link *link = link_at(links, header.ifa_index);
    struct kernel_address given = {
        .own = ntohl(netlink_attribute_u32(body, IFA_LOCAL)),
        .peer = ntohl(netlink_attribute_u32(body, IFA_ADDRESS)),
        .length = header.ifa_prefixlen,
        .rank = header.ifa_flags & IFA_F_SECONDARY ? UINT32_MAX : header.ifa_scope,
    };
    if (!link || header.ifa_family != AF_INET || !given.own)
        return;

    struct kernel_address *known = find_address(link, &given);
    if (known && exists && known->rank == given.rank)
        return;
    if (known)
        remove_address(links, link, known);
    if (exists)
        add_address(links, link, &given);
}

static void free_link(void *argument)
{
    struct kernel_link *link = argument;

    sorted_free(&link->addresses, free);
    free(link);
}

static void remove_link(struct kernel_links *links, struct kernel_link *link)
{
    while (link->addresses.count)
        remove_address(links, link, link->addresses.items[link->addresses.count - 1]);
    sorted_remove(&links->by_index, sorted_compare_u32, &link->index, link);
    sorted_remove(&links->by_name, compare_name, link->name, link);
    free_link(link);
    links->has_changed = true;
}

static bool read_forwarding(struct cursor attributes)
{
    struct cursor ipv4 = netlink_attribute(netlink_attribute(attributes, IFLA_AF_SPEC), AF_INET);
    struct cursor settings = netlink_attribute(ipv4, IFLA_INET_CONF);

    cursor_take(&settings, (IPV4_DEVCONF_FORWARDING - 1) * sizeof(uint32_t));
    return cursor_u32(&settings) != 0;
}

static struct kernel_link read_link(const struct ifinfomsg *header, struct cursor attributes)
{
    const unsigned working = IFF_UP | IFF_RUNNING | IFF_LOWER_UP;
    struct cursor name = netlink_attribute(attributes, IFLA_IFNAME);
    struct kernel_link link = {
        .index = (uint32_t)header->ifi_index,
        .is_admin_up = header->ifi_flags & IFF_UP,
        .is_up = (header->ifi_flags & working) == working,
        .is_loopback = header->ifi_flags & IFF_LOOPBACK,
        .forwards = read_forwarding(attributes),
        .mtu = netlink_attribute_u32(attributes, IFLA_MTU),
    };

    cursor_copy(&name, link.name, LESSER(name.left, sizeof link.name - 1));
    return link;
}

static bool is_same_link(const struct kernel_link *a, const struct kernel_link *b)
{
    return strcmp(a->name, b->name) == 0 && a->is_admin_up == b->is_admin_up &&
           a->is_up == b->is_up && a->forwards == b->forwards && a->mtu == b->mtu;
}

static void store_link(struct kernel_links *links, struct kernel_link given)
{
    struct kernel_link *link = link_at(links, given.index);

    if (link && is_same_link(link, &given))
        return;
    if (link) {
        sorted_remove(&links->by_name, compare_name, link->name, link);
        given.addresses = link->addresses;
        *link = given;
    } else {
        link = xmemdup(&given, sizeof given);
        sorted_insert(&links->by_index, sorted_compare_u32, &link->index, link);
    }
    sorted_insert(&links->by_name, compare_name, link->name, link);
    links->has_changed = true;
}

static void take_link(struct kernel_links *links, bool exists, struct cursor body)
{
    struct ifinfomsg header;

    /* Bridges speak of their ports, and radios of their events, in messages of the same types. */
    cursor_copy(&body, &header, sizeof header);
    if (header.ifi_family != AF_UNSPEC || !netlink_attribute(body, IFLA_MTU).left)
        return;

    struct kernel_link *link = link_at(links, (uint32_t)header.ifi_index);
    if (exists)
        store_link(links, read_link(&header, body));
    else if (link)
        remove_link(links, link);
}

static void take_settings(struct kernel_links *links, struct cursor body)
{
    cursor_take(&body, NLMSG_ALIGN(sizeof(struct netconfmsg)));
    struct kernel_link *link = link_at(links, netlink_attribute_u32(body, NETCONFA_IFINDEX));

    if (link && netlink_attribute(body, NETCONFA_FORWARDING).left) {
        link->forwards = netlink_attribute_u32(body, NETCONFA_FORWARDING) != 0;
        links->has_changed = true;
    }
}

void kernel_links_take(void *links, uint16_t type, struct cursor body)
{
    if (type == RTM_NEWLINK || type == RTM_DELLINK)
        take_link(links, type == RTM_NEWLINK, body);
    else if (type == RTM_NEWADDR || type == RTM_DELADDR)
        take_address(links, type == RTM_NEWADDR, body);
    else if (type == RTM_NEWNETCONF)
        take_settings(links, body);
}

static int dump(struct kernel_links *links)
{
    struct {
        struct ifinfomsg header;
        struct rtattr attribute;
        uint32_t mask;
    } all_links = {{0}, {RTA_LENGTH(sizeof(uint32_t)), IFLA_EXT_MASK}, RTEXT_FILTER_SKIP_STATS};
    struct ifaddrmsg all_addresses = {.ifa_family = AF_INET};
    struct netlink *netlink = netlink_open(NULL);

    if (!netlink)
        return errno;

    int cause =
        netlink_dump(netlink, RTM_GETLINK, &all_links, sizeof all_links, kernel_links_take, links);
    if (!cause)
        cause = netlink_dump(netlink, RTM_GETADDR, &all_addresses, sizeof all_addresses,
                             kernel_links_take, links);
    netlink_close(netlink);
    return cause;
}

int kernel_links_load(struct kernel_links *links)
{
    struct kernel_links fresh = {0};
    int cause = EINTR;

    for (int i = 0; cause == EINTR && i < DUMP_TRIES; i++) {
        kernel_links_free(&fresh);
        cause = dump(&fresh);
    }
    kernel_links_free(cause ? &fresh : links);
    if (!cause)
        *links = fresh;
    return cause;
}

void kernel_links_free(struct kernel_links *links)
{
    sorted_free(&links->addresses, NULL);
    sorted_free(&links->by_name, NULL);
    sorted_free(&links->by_index, free_link);
    *links = (struct kernel_links){0};
}

const struct kernel_link *kernel_links_find(const struct kernel_links *links, const char *name)
{
    return sorted_find(&links->by_name, compare_name, name);
}

bool kernel_links_have_address(const struct kernel_links *links, const struct ip_prefix *prefix)
{
    struct cursor octets = cursor_over(prefix->address.octets, sizeof prefix->address.octets);
    uint32_t mask = mask_of(prefix->length);
    uint32_t first = cursor_u32(&octets) & mask;
    size_t place = sorted_lower_bound(&links->addresses, sorted_compare_u32, &first);

    if (prefix->address.family != IP_V4 || place == links->addresses.count)
        return false;

    const struct kernel_address *address = links->addresses.items[place];
    return (address->own & mask) == first;
}

struct rsvp_link kernel_link_describe(const struct kernel_link *link)
{
    struct rsvp_link described = {
        .index = link->index,
        .is_admin_up = link->is_admin_up,
        .is_up = link->is_up,
        .mtu = link->mtu,
        .address_count = LESSER(link->addresses.count, RSVP_LINK_ADDRESS_LIMIT),
    };

    for (size_t i = 0; i < described.address_count; i++) {
        const struct kernel_address *address = link->addresses.items[i];
        described.addresses[i] = (struct rsvp_link_address){
            .own = ip_address_from_u32(address->own),
            .subnet = {ip_address_from_u32(address->peer & mask_of(address->length)),
                       address->length},
        };
    }
    return described;
}
