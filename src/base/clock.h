/*
 * Everything that is timed uses the monotonic clock, so a step of the wall clock changes nothing
 * but the dates that are printed.
 */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include "base/util.h"

/* Microseconds: a moment on a clock, or the time between two. */
typedef int64_t usec_t;

#define USEC_PER_MSEC ((usec_t)1000)
#define USEC_PER_TICK ((usec_t)10000)
#define USEC_PER_SEC ((usec_t)1000000)
#define USEC_NEVER INT64_MAX

struct date_text {
    char text[48];
};

usec_t clock_now(void);
usec_t clock_wall(void);

/* RFC 3339, in UTC, to the millisecond. */
struct date_text clock_date_text(usec_t wall);

/* The wait until a deadline as poll() takes it: rounded up, and -1 for USEC_NEVER. */
int clock_poll_timeout(usec_t deadline, usec_t now);

#endif
