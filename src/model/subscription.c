#include "model/subscription.h"

void subscription_open(struct subscription *subscription, struct model *model, bool only_forwarding,
                       int wakeup)
{
    struct event_hub *hubs[FEEDS] = {
        [FEED_SESSIONS] = &model->events,
        [FEED_FORWARDING] = &model->forwarding_events,
        [FEED_TUNNELS] = &model->tunnel_events,
    };

    *subscription = (struct subscription){.model = model};
    for (enum feed_kind kind = 0; kind < FEEDS; kind++) {
        subscription->feeds[kind].next.feed = kind;
        if (kind == FEED_FORWARDING || !only_forwarding)
            event_queue_open(&subscription->feeds[kind].queue, hubs[kind], CONSUMER_SUBSCRIBER,
                             wakeup);
    }
}

void subscription_close(struct subscription *subscription)
{
    for (enum feed_kind kind = 0; kind < FEEDS; kind++)
        if (subscription->feeds[kind].queue.hub)
            event_queue_close(&subscription->feeds[kind].queue);
}

static void drop_backlog(struct feed *feed)
{
    struct event_queue old = feed->queue;

    event_queue_close(&feed->queue);
    event_queue_open(&feed->queue, old.hub, old.consumer, old.wakeup);
    feed->queue.dropped = old.dropped + old.count;
    old.hub->totals.dropped[old.consumer] += old.count;
    feed->has_next = false;
}

static uint64_t take_drops(struct feed *feed)
{
    uint64_t told = feed->drops_told;

    if (feed->next.feed == FEED_FORWARDING && feed->queue.dropped != told)
        drop_backlog(feed);
    feed->drops_told = feed->queue.dropped;
    return feed->drops_told - told;
}

struct moment {
    usec_t time;
    usec_t wall_time;
};

static struct moment moment_of(const struct any_event *event)
{
    if (event->feed == FEED_SESSIONS)
        return (struct moment){event->session.time, event->session.wall_time};
    if (event->feed == FEED_FORWARDING)
        return (struct moment){event->forwarding.time, event->forwarding.wall_time};
    return (struct moment){event->tunnel.time, event->tunnel.wall_time};
}

/* All that one turn of the loop raises has one time, but each event reads the wall clock anew. */
static bool is_older(const struct feed *feed, const struct feed *other)
{
    struct moment own = moment_of(&feed->next);
    struct moment others = moment_of(&other->next);

    return own.time != others.time ? own.time < others.time : own.wall_time < others.wall_time;
}

static bool is_of_other_entity(const struct model *model, const struct any_event *event)
{
    const struct entity *main = model_main_entity(model);

    return event->feed == FEED_SESSIONS && main &&
           main->row.entity_index != event->session.status.row.entity_index;
}

struct delivery subscription_take(struct subscription *subscription, usec_t now)
{
    struct delivery delivery = {.due = USEC_NEVER,
                                .uptime_origin = subscription->model->uptime_origin};
    struct feed *oldest = NULL;

    if (subscription->delivering)
        event_queue_release(&subscription->delivering->queue);
    for (enum feed_kind kind = 0; kind < FEEDS; kind++) {
        struct feed *feed = &subscription->feeds[kind];
        delivery.dropped[kind] = take_drops(feed);
        feed->has_next = feed->has_next || event_queue_take(&feed->queue, &feed->next.session, now);
        if (!feed->has_next)
            delivery.due = LESSER(delivery.due, event_queue_due(&feed->queue, now));
        else if (!oldest || is_older(feed, oldest))
            oldest = feed;
    }
    subscription->delivering = oldest;
    if (oldest) {
        oldest->has_next = false;
        delivery.has_event = true;
        delivery.event = oldest->next;
        delivery.is_of_other_entity = is_of_other_entity(subscription->model, &oldest->next);
    }
    return delivery;
}

/* Each has a queue of forwarding events, and nothing else has. */
size_t subscription_count(const struct model *model)
{
    const struct event_queue *queue;
    size_t count = 0;

    LIST_FOREACH (queue, &model->forwarding_events.queues, link)
        count++;
    return count;
}
