/* Threads and the ways they wake each other. Deadlines are on the monotonic clock. */
#ifndef BASE_THREAD_H
#define BASE_THREAD_H

#include <pthread.h>

#include "base/clock.h"

/* The new thread blocks every signal, which leaves them to the protocol loop. */
bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

/* For long computations, which must leave the core to the protocol loop when it needs it. */
void thread_lower_priority(void);

/* False when the deadline has passed. */
bool thread_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, usec_t deadline);

/* A descriptor that is readable from wakeup_ring until wakeup_clear; -1 if none is left. */
int wakeup_open(void);
void wakeup_ring(int wakeup);
void wakeup_clear(int wakeup);

#endif
