#include "base/rate_window.h"

void rate_window_init(struct rate_window *window, usec_t period)
{
    *window = (struct rate_window){.slice_length = period / (RATE_WINDOW_SLICES - 1)};
}

static void advance(struct rate_window *window, usec_t now)
{
    int64_t slice = now / window->slice_length;

    while (window->total && window->newest_slice < slice) {
        uint32_t *expired = &window->counts[++window->newest_slice % RATE_WINDOW_SLICES];
        window->total -= *expired;
        *expired = 0;
    }
    window->newest_slice = GREATER(window->newest_slice, slice);
}

uint64_t rate_window_add(struct rate_window *window, usec_t now)
{
    advance(window, now);
    window->counts[window->newest_slice % RATE_WINDOW_SLICES]++;
    return ++window->total;
}

usec_t rate_window_opens(struct rate_window *window, uint64_t limit, usec_t now)
{
    if (limit == 0)
        return USEC_NEVER;
    advance(window, now);

    int64_t slice = window->newest_slice;
    for (uint64_t total = window->total; total >= limit;)
        total -= window->counts[++slice % RATE_WINDOW_SLICES];
    return slice == window->newest_slice ? now : slice * window->slice_length;
}
