/* TCP's sequence numbers, which wrap round. */
#ifndef OBSERVE_SEQUENCE_H
#define OBSERVE_SEQUENCE_H

#include "observe/flow.h"

/* Larger than any TCP window that PCEP fills. */
#define WINDOW ((uint32_t)1 << 26)

static inline bool is_after(uint32_t a, uint32_t b)
{
    return a != b && a - b < (uint32_t)1 << 31;
}

static inline uint32_t later_of(uint32_t a, uint32_t b)
{
    return is_after(a, b) ? a : b;
}

static inline bool answers_syn(const struct flow_stream *stream, uint32_t ack)
{
    return stream->has_syn && ack - stream->first <= stream->syn_length;
}

#endif
