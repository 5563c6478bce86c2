#include "model/events.h"

#include <stdlib.h>
#include <string.h>

#include "base/thread.h"

#define SMALLEST_RING 16

static void drop(struct event_queue *queue, size_t count)
{
    queue->dropped += count;
    queue->hub->totals.dropped[queue->consumer] += count;
}

static void drop_waiting(struct event_queue *queue)
{
    drop(queue, queue->count - queue->lent);
    queue->count = queue->lent;
}

void event_hub_set_rate(struct event_hub *hub, uint32_t rate)
{
    struct event_queue *queue;

    hub->rate = rate;
    LIST_FOREACH (queue, &hub->queues, link) {
        if (rate == 0)
            drop_waiting(queue);
        wakeup_ring(queue->wakeup);
    }
}

static void *slot(const struct event_queue *queue, size_t position)
{
    return queue->ring + (queue->first + position) % queue->capacity * queue->hub->event_size;
}

static void grow(struct event_queue *queue)
{
    size_t capacity = GREATER(queue->capacity * 2, SMALLEST_RING);
    size_t size = queue->hub->event_size;
    char *ring = xcalloc(capacity, size);

    for (size_t i = 0; i < queue->capacity; i++)
        memcpy(ring + i * size, slot(queue, i), size);
    free(queue->ring);
    queue->ring = ring;
    queue->capacity = capacity;
    queue->first = 0;
}

static void push(struct event_queue *queue, const void *event)
{
    if (queue->count == EVENT_QUEUE_LIMIT) {
        drop(queue, 1);
        return;
    }
    if (queue->count == queue->capacity)
        grow(queue);
    if (queue->count == queue->lent)
        wakeup_ring(queue->wakeup);
    memcpy(slot(queue, queue->count++), event, queue->hub->event_size);
}

enum event_kind event_of_overload(enum side side, bool active)
{
    if (side == SIDE_LOCAL)
        return active ? EVENT_LOCAL_OVERLOAD : EVENT_LOCAL_OVERLOAD_CLEAR;
    return active ? EVENT_PEER_OVERLOAD : EVENT_PEER_OVERLOAD_CLEAR;
}

void event_hub_publish(struct event_hub *hub, const void *event)
{
    struct event_queue *queue;

    hub->totals.raised++;
    if (hub->rate == 0) {
        hub->totals.discarded++;
        return;
    }
    LIST_FOREACH (queue, &hub->queues, link)
        push(queue, event);
}

void event_hub_raise(struct event_hub *hub, enum event_kind kind,
                     const struct session_status *status, usec_t now)
{
    event_hub_publish(hub, &(struct session_event){kind, false, now, clock_wall(), *status});
}

void event_hub_raise_recorded(struct event_hub *hub, enum event_kind kind,
                              const struct session_status *status, usec_t now)
{
    event_hub_publish(hub, &(struct session_event){kind, true, now, clock_wall(), *status});
}

void event_queue_open(struct event_queue *queue, struct event_hub *hub,
                      enum event_consumer consumer, int wakeup)
{
    *queue = (struct event_queue){.hub = hub, .consumer = consumer, .wakeup = wakeup, .weight = 1};
    rate_window_init(&queue->recent, USEC_PER_SEC);
    LIST_INSERT_HEAD(&hub->queues, queue, link);
}

void event_queue_close(struct event_queue *queue)
{
    LIST_REMOVE(queue, link);
    free(queue->ring);
}

usec_t event_queue_due(struct event_queue *queue, usec_t now)
{
    if (queue->count == queue->lent)
        return USEC_NEVER;

    /* An event's notifications go together, even if they are more than the rate. */
    uint32_t rate = queue->hub->rate;
    return rate_window_opens(&queue->recent, rate ? GREATER(rate / queue->weight, 1) : 0, now);
}

bool event_queue_take(struct event_queue *queue, void *event, usec_t now)
{
    if (event_queue_due(queue, now) > now)
        return false;
    rate_window_add(&queue->recent, now);
    memcpy(event, slot(queue, queue->lent++), queue->hub->event_size);
    return true;
}

void event_queue_release(struct event_queue *queue)
{
    queue->first = (queue->first + 1) % queue->capacity;
    queue->lent--;
    if (--queue->count == 0 && queue->capacity > SMALLEST_RING) {
        free(queue->ring);
        queue->ring = NULL;
        queue->capacity = queue->first = 0;
    }
}

void event_queue_rewind(struct event_queue *queue)
{
    queue->lent = 0;
    if (queue->hub->rate == 0)
        drop_waiting(queue);
}
