/*
 * The protocol loop: libevent for sockets and signals, one timer queue for the state machines, and
 * a way for other threads to have a function run on it. Timers and calls run with the state lock
 * held; socket callbacks take it themselves, between loop_enter and loop_leave.
 */
#ifndef BASE_LOOP_H
#define BASE_LOOP_H

#include <pthread.h>

#include "base/timer.h"

struct event_base;
struct loop;

typedef void loop_fn(void *argument, usec_t now);

/* NULL if the system has no descriptors left. */
struct loop *loop_new(pthread_mutex_t *state_lock);
void loop_free(struct loop *loop);

struct event_base *loop_event_base(const struct loop *loop);
struct timer_queue *loop_timers(struct loop *loop);

/* Takes the state lock and returns the time. */
usec_t loop_enter(struct loop *loop);
void loop_leave(struct loop *loop);

/* Sleeps until something is due, and handles it. */
void loop_turn(struct loop *loop);

/* From any other thread: runs the function on the loop and waits for it. */
void loop_call(struct loop *loop, loop_fn *function, void *argument);

#endif
