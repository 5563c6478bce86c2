/*
 * Counts what happened in the last period, in constant memory. A token bucket would let twice the
 * limit through in one period; this errs the other way, by at most a hundredth of the period.
 */
#ifndef BASE_RATE_WINDOW_H
#define BASE_RATE_WINDOW_H

#include "base/clock.h"

#define RATE_WINDOW_SLICES 101

struct rate_window {
    usec_t slice_length;
    int64_t newest_slice;
    uint64_t total;
    uint32_t counts[RATE_WINDOW_SLICES];
};

void rate_window_init(struct rate_window *window, usec_t period);

/* Records one occurrence and returns how many the period now holds. */
uint64_t rate_window_add(struct rate_window *window, usec_t now);

/* The first moment, from now on, at which the period holds fewer than `limit`. */
usec_t rate_window_opens(struct rate_window *window, uint64_t limit, usec_t now);

#endif
