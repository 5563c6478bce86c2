#include "tests/common/pretend.h"

bool pretend_to_listen(struct pcep_transport *transport, struct pcep_speaker *speaker,
                       const struct ip_address *addresses, size_t count, uint16_t port,
                       struct error *error)
{
    (void)transport;
    (void)speaker;
    (void)addresses;
    (void)count;
    (void)port;
    (void)error;
    return true;
}

void pretend_time_passes(struct timer_queue *timers, usec_t *now, usec_t time)
{
    usec_t end = *now + time;

    for (usec_t next; (next = timer_queue_next(timers)) <= end;) {
        *now = GREATER(*now, next);
        timer_queue_fire(timers, *now);
    }
    *now = end;
}
