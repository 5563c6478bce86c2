/*
 * Events on their way to traps and YANG notifications. Each consumer has a bounded queue, so a
 * slow or absent one holds up nobody. The rate is enforced where events leave a queue: a backlog
 * then drains at the configured rate too, and a burst is late and not lost.
 */
#ifndef MODEL_EVENTS_H
#define MODEL_EVENTS_H

#include <sys/queue.h>

#include "base/rate_window.h"
#include "model/rows.h"

#define EVENT_QUEUE_LIMIT 65536

enum event_kind {
    EVENT_SESSION_UP,
    EVENT_SESSION_DOWN,
    EVENT_LOCAL_OVERLOAD,
    EVENT_LOCAL_OVERLOAD_CLEAR,
    EVENT_PEER_OVERLOAD,
    EVENT_PEER_OVERLOAD_CLEAR,
};

struct session_event {
    enum event_kind kind;
    bool recorded; /* of an entity from a file */
    usec_t time;
    usec_t wall_time;
    struct session_status status; /* as it was at that time */
};

enum event_consumer {
    CONSUMER_SNMP,
    CONSUMER_SUBSCRIBER,
    CONSUMERS,
};

struct event_totals {
    uint64_t raised;
    uint64_t discarded;          /* raised while the rate was 0 */
    uint64_t dropped[CONSUMERS]; /* the queue was full, or the rate became 0 while they waited */
};

struct event_hub {
    LIST_HEAD(, event_queue) queues;
    size_t event_size; /* of the one struct that its events are */
    uint32_t rate;
    struct event_totals totals;
};

struct event_queue {
    LIST_ENTRY(event_queue) link;
    struct event_hub *hub;
    enum event_consumer consumer;
    int wakeup;
    char *ring;
    size_t capacity;
    size_t first;
    size_t count;
    uint32_t weight; /* how many notifications one event may become */
    size_t lent;     /* the first of them, taken and not yet released */
    uint64_t dropped;
    struct rate_window recent;
};

enum event_kind event_of_overload(enum side side, bool active);

/* Per second; 0 discards every event, and those that are waiting. */
void event_hub_set_rate(struct event_hub *hub, uint32_t rate);
void event_hub_publish(struct event_hub *hub, const void *event);
void event_hub_raise(struct event_hub *hub, enum event_kind kind,
                     const struct session_status *status, usec_t now);

void event_hub_raise_recorded(struct event_hub *hub, enum event_kind kind,
                              const struct session_status *status, usec_t now);

/* The wakeup descriptor rings when the consumer should call event_queue_take again. */
void event_queue_open(struct event_queue *queue, struct event_hub *hub,
                      enum event_consumer consumer, int wakeup);
void event_queue_close(struct event_queue *queue);

/* When the next event may be taken: now, later, or USEC_NEVER if none is waiting. */
usec_t event_queue_due(struct event_queue *queue, usec_t now);

/* Copies out the next event if it is due. It keeps its place until it is released. */
bool event_queue_take(struct event_queue *queue, void *event, usec_t now);

/* The oldest event taken has been delivered. */
void event_queue_release(struct event_queue *queue);

/* The events taken and not released did not arrive, and are to be taken again. */
void event_queue_rewind(struct event_queue *queue);

#endif
