/*
 * Timers on a clock that the owner advances. State machines use these and not libevent's, so that
 * a test can pass an hour in no time. The daemon drives a whole queue from one libevent timer.
 */
#ifndef BASE_TIMER_H
#define BASE_TIMER_H

#include "base/clock.h"

struct timer;
typedef void timer_fn(struct timer *timer, usec_t now);

/* A zeroed timer is stopped. Embed it, and find the owner with CONTAINER_OF. */
struct timer {
    usec_t deadline;
    timer_fn *expire;
    size_t slot; /* place in the heap, from 1; 0 when stopped */
};

struct timer_queue {
    struct timer **heap;
    size_t count;
    size_t capacity;
};

/* Starts the timer, or moves it if it is running. */
void timer_start(struct timer_queue *queue, struct timer *timer, usec_t deadline, timer_fn *expire);
void timer_stop(struct timer_queue *queue, struct timer *timer);
bool timer_is_running(const struct timer *timer);

/* The earliest deadline, or USEC_NEVER. */
usec_t timer_queue_next(const struct timer_queue *queue);

/* Fires the earliest timer if it is due. */
bool timer_queue_fire(struct timer_queue *queue, usec_t now);
void timer_queue_free(struct timer_queue *queue);

#endif
