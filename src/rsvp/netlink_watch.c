#include "rsvp/netlink_watch.h"

#include <errno.h>
#include <event2/event.h>

#include "base/log.h"

/* A report waits for the rest of its burst, and keeps a distance from the last one. */
#define SETTLE_TIME (2 * USEC_PER_MSEC)
#define LINK_REPORT_GAP (50 * USEC_PER_MSEC)
#define ROUTE_REPORT_GAP (250 * USEC_PER_MSEC)
#define RETRY_GAP (500 * USEC_PER_MSEC)

static void plan_report(struct kernel_watch *watch, usec_t gap)
{
    usec_t now = clock_now();
    usec_t wait = GREATER(SETTLE_TIME, watch->reported_at + gap - now);

    if (now + wait >= watch->report_at)
        return;
    watch->report_at = now + wait;
    evtimer_add(watch->alarm, (&(struct timeval){wait / USEC_PER_SEC, wait % USEC_PER_SEC}));
}

static void on_link_news(evutil_socket_t fd, short what, void *argument)
{
    struct kernel_watch *watch = argument;

    (void)fd;
    (void)what;
    watch->links.has_changed = false;
    if (netlink_listen(watch->link_news.netlink, kernel_links_take, &watch->links) == NETLINK_LOST)
        watch->is_stale = true;
    if (!watch->links.has_changed && !watch->is_stale)
        return;
    /* The routes of a link or an address go with it, unannounced. */
    kernel_routes_forget(&watch->routes);
    plan_report(watch, LINK_REPORT_GAP);
}

static void on_route_news(evutil_socket_t fd, short what, void *argument)
{
    struct kernel_watch *watch = argument;

    (void)fd;
    (void)what;
    if (netlink_listen(watch->route_news.netlink, NULL, NULL) == NETLINK_QUIET)
        return;
    kernel_routes_forget(&watch->routes);
    plan_report(watch, ROUTE_REPORT_GAP);
}

static bool listen_to(struct kernel_watch *watch, struct kernel_listener *listener,
                      const int *groups, event_callback_fn on_news)
{
    if (listener->netlink)
        return true;
    listener->netlink = netlink_open(groups);
    if (!listener->netlink)
        return false;
    listener->readable =
        event_new(watch->base, listener->netlink->fd, EV_READ | EV_PERSIST, on_news, watch);
    event_add(listener->readable, NULL);
    return true;
}

/* It listens first, so that no change falls between the dump and the news. */
static int open_and_load(struct kernel_watch *watch)
{
    if (!watch->routes.netlink)
        watch->routes.netlink = netlink_open(NULL);
    if (!watch->routes.netlink ||
        !listen_to(watch, &watch->link_news, kernel_links_groups, on_link_news) ||
        !listen_to(watch, &watch->route_news, kernel_routes_groups, on_route_news))
        return errno;
    return kernel_links_load(&watch->links);
}

static void catch_up(struct kernel_watch *watch)
{
    int cause = open_and_load(watch);
    bool is_fault = cause && cause != EINTR;

    if (is_fault && !watch->has_complained)
        log_error("cannot read the interfaces from netlink: %s; trying again", strerror(cause));
    watch->has_complained = is_fault;
    watch->is_stale = cause != 0;
}

void kernel_watch_retry(struct kernel_watch *watch)
{
    plan_report(watch, RETRY_GAP);
}

static void prepare_report(struct kernel_watch *watch)
{
    if (watch->is_stale)
        catch_up(watch);
    /* Again, since the kernel announces the end of a route just before it. */
    kernel_routes_forget(&watch->routes);
    watch->reported_at = clock_now();
    watch->report_at = USEC_NEVER;
    if (watch->is_stale)
        kernel_watch_retry(watch);
}

void kernel_watch_report(struct kernel_watch *watch)
{
    evtimer_del(watch->alarm);
    prepare_report(watch);
    watch->changed(watch);
}

static void on_alarm(evutil_socket_t fd, short what, void *watch)
{
    (void)fd;
    (void)what;
    kernel_watch_report(watch);
}

void kernel_watch_start(struct kernel_watch *watch, struct loop *loop,
                        void (*changed)(struct kernel_watch *watch))
{
    if (watch->base)
        return;
    watch->base = loop_event_base(loop);
    watch->changed = changed;
    watch->alarm = evtimer_new(watch->base, on_alarm, watch);
    watch->is_stale = true;
    prepare_report(watch);
}

static void close_listener(struct kernel_listener *listener)
{
    if (listener->readable)
        event_free(listener->readable);
    netlink_close(listener->netlink);
}

void kernel_watch_stop(struct kernel_watch *watch)
{
    if (watch->alarm)
        event_free(watch->alarm);
    close_listener(&watch->link_news);
    close_listener(&watch->route_news);
    netlink_close(watch->routes.netlink);
    kernel_routes_forget(&watch->routes);
    kernel_links_free(&watch->links);
    *watch = (struct kernel_watch){0};
}
