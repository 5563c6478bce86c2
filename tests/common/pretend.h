/* What the unit tests and the fuzz targets both put in place of sockets and the clock. */
#ifndef TESTS_COMMON_PRETEND_H
#define TESTS_COMMON_PRETEND_H

#include "base/timer.h"
#include "pcep/transport.h"

/* A transport's `listen` that always succeeds. */
bool pretend_to_listen(struct pcep_transport *transport, struct pcep_speaker *speaker,
                       const struct ip_address *addresses, size_t count, uint16_t port,
                       struct error *error);

/* Moves `*now` on by that much, stopping at each timer that falls due to fire it. */
void pretend_time_passes(struct timer_queue *timers, usec_t *now, usec_t time);

#endif
