/*
 * One subscriber's share of the three kinds of event. Each kind has its own queue and rate. Of the
 * events that the rates let go, the oldest comes first. The caller holds the model's lock.
 */
#ifndef MODEL_SUBSCRIPTION_H
#define MODEL_SUBSCRIPTION_H

#include "model/model.h"

/* In the order of events that were raised in the same microsecond: a cause before its effects. */
enum feed_kind {
    FEED_SESSIONS,
    FEED_FORWARDING,
    FEED_TUNNELS,
    FEEDS,
};

struct any_event {
    enum feed_kind feed;
    union {
        struct session_event session;
        struct forwarding_event forwarding;
        struct tunnel_event tunnel;
    };
};

struct subscription {
    struct model *model;
    struct feed {
        struct event_queue queue; /* without a hub if it was not asked for */
        uint64_t drops_told;
        bool has_next;
        struct any_event next;
    } feeds[FEEDS];
    struct feed *delivering;
};

struct delivery {
    /*
     * Since the last delivery, and to be told before the event. Forwarding events that were waiting
     * when one was dropped are dropped too: played over a new reading of the state, they would undo
     * the changes that were lost.
     */
    uint64_t dropped[FEEDS];

    bool has_event;
    usec_t due; /* without one: when to ask again, unless the wakeup rings first */
    struct any_event event;
    usec_t uptime_origin;
    bool is_of_other_entity; /* a session's event, of any entity but the main one */
};

void subscription_open(struct subscription *subscription, struct model *model, bool only_forwarding,
                       int wakeup);
void subscription_close(struct subscription *subscription);

/* An event keeps its place in the queue until the next call. */
struct delivery subscription_take(struct subscription *subscription, usec_t now);

/* How many are open. */
size_t subscription_count(const struct model *model);

#endif
