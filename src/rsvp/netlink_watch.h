/*
 * Keeps the kernel's links and routes current, and tells its owner of a burst of changes once. All
 * of it belongs to the loop's thread, and none of it takes the model's lock.
 */
#ifndef RSVP_NETLINK_WATCH_H
#define RSVP_NETLINK_WATCH_H

#include "base/loop.h"
#include "rsvp/netlink_links.h"
#include "rsvp/netlink_routes.h"

struct kernel_listener {
    struct netlink *netlink;
    struct event *readable;
};

struct kernel_watch {
    struct kernel_links links;
    struct kernel_routes routes;

    struct event_base *base; /* NULL while it is stopped */
    void (*changed)(struct kernel_watch *watch);
    bool is_stale; /* the links have yet to be read afresh */
    bool has_complained;
    /* Two, so that a flood of routes cannot push out the news of a link. */
    struct kernel_listener link_news;
    struct kernel_listener route_news;
    struct event *alarm;
    usec_t report_at; /* USEC_NEVER if nothing is to be reported */
    usec_t reported_at;
};

/* The links are there when it returns, unless that fails; then it logs why, and keeps trying. */
void kernel_watch_start(struct kernel_watch *watch, struct loop *loop,
                        void (*changed)(struct kernel_watch *watch));

/* Reports at once what would have waited for the end of its burst. */
void kernel_watch_report(struct kernel_watch *watch);

/* Asks for another report in a while, for an owner that could not do all that the last one meant.
 */
void kernel_watch_retry(struct kernel_watch *watch);

/* It leaves a zeroed struct, which has no links and no routes, and takes one too. */
void kernel_watch_stop(struct kernel_watch *watch);

#endif
