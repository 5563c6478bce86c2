#include "base/clock.h"

#include <limits.h>
#include <stdio.h>
#include <time.h>

static usec_t read_clock(clockid_t id)
{
    struct timespec now;

    clock_gettime(id, &now);
    return now.tv_sec * USEC_PER_SEC + now.tv_nsec / 1000;
}

usec_t clock_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

usec_t clock_wall(void)
{
    return read_clock(CLOCK_REALTIME);
}

struct date_text clock_date_text(usec_t wall)
{
    time_t seconds = wall / USEC_PER_SEC;
    struct date_text out;
    struct tm parts;

    gmtime_r(&seconds, &parts);
    size_t used = strftime(out.text, sizeof out.text, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(out.text + used, sizeof out.text - used, ".%03dZ",
             (int)(wall % USEC_PER_SEC / USEC_PER_MSEC));
    return out;
}

int clock_poll_timeout(usec_t deadline, usec_t now)
{
    if (deadline == USEC_NEVER)
        return -1;
    if (deadline <= now)
        return 0;
    return (int)LESSER((deadline - now + USEC_PER_MSEC - 1) / USEC_PER_MSEC, INT_MAX);
}
