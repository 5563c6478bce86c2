/*
 * The kernel's routing socket. It answers within the system call that asks, so nothing here waits.
 * Its numbers are in host order: they are copied out of a cursor whole.
 */
#ifndef RSVP_NETLINK_H
#define RSVP_NETLINK_H

#include "base/buffer.h"
#include "base/cursor.h"

struct netlink {
    int fd;
    uint32_t sequence;
    struct buffer room; /* for one datagram */
};

typedef void netlink_fn(void *context, uint16_t type, struct cursor body);

enum netlink_news {
    NETLINK_QUIET,
    NETLINK_HEARD,
    NETLINK_LOST, /* some notifications are missing, and those before them were thrown away */
};

/* It hears the groups, which end with RTNLGRP_NONE. NULL, with errno, if it cannot be opened. */
struct netlink *netlink_open(const int *groups);
void netlink_close(struct netlink *netlink);

/* Reads a bounded number of notifications. The function may be NULL. */
enum netlink_news netlink_listen(struct netlink *netlink, netlink_fn *take, void *context);

/*
 * Both are for a socket without groups, and return 0 or an errno. A dump gives EINTR if the table
 * changed meanwhile. After any other failure of a dump, the socket is of no more use.
 */
int netlink_ask(struct netlink *netlink, uint16_t type, const void *body, size_t length,
                netlink_fn *take, void *context);
int netlink_dump(struct netlink *netlink, uint16_t type, const void *body, size_t length,
                 netlink_fn *take, void *context);

/* The value of the first attribute of that type; empty if there is none. */
struct cursor netlink_attribute(struct cursor attributes, uint16_t type);

/* 0 if there is none. */
uint32_t netlink_attribute_u32(struct cursor attributes, uint16_t type);

#endif
