/*
 * A copy of the kernel's interfaces and their IPv4 addresses. Dumps and notifications are the same
 * messages, and each holds a whole entry, so one that repeats what a dump said does no harm.
 */
#ifndef RSVP_NETLINK_LINKS_H
#define RSVP_NETLINK_LINKS_H

#include <net/if.h>

#include "base/sorted.h"
#include "rsvp/netlink.h"
#include "rsvp/transport.h"

struct kernel_link {
    uint32_t index;
    char name[IF_NAMESIZE];
    bool is_admin_up;
    bool is_up;
    bool is_loopback;
    bool forwards; /* what arrives on it */
    uint32_t mtu;
    struct sorted addresses; /* the primary ones first, and of those the widest scope */
};

/* A zeroed struct is empty. */
struct kernel_links {
    struct sorted by_index;
    struct sorted by_name;
    struct sorted addresses; /* of all links, by their own end */
    bool has_changed;        /* for the owner to reset */
};

/* The groups whose notifications kernel_links_take is to be given. */
extern const int kernel_links_groups[];
void kernel_links_take(void *links, uint16_t type, struct cursor body);

/* Reads everything afresh. Returns 0, or an errno and leaves it as it was. */
int kernel_links_load(struct kernel_links *links);
void kernel_links_free(struct kernel_links *links);

const struct kernel_link *kernel_links_find(const struct kernel_links *links, const char *name);

/* 127/8 aside. */
bool kernel_links_have_address(const struct kernel_links *links, const struct ip_prefix *prefix);

/* All but `is_open` and `speed`. */
struct rsvp_link kernel_link_describe(const struct kernel_link *link);

#endif
