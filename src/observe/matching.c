#include "observe/matching.h"

#include "observe/sequence.h"

/* Linux starts a pair's next connection just beyond this, counted from the end of the last. */
#define WINDOW_AFTER_CLOSE 65535

static uint32_t distance_in(const struct flow *flow, const struct flow_stream *stream, uint32_t at)
{
    bool is_ahead = is_after(at, stream->next);
    uint32_t distance = is_ahead ? at - stream->next : stream->next - at;

    if (!stream->known)
        return 0;
    if (stream->has_syn && distance < WINDOW && stream->next - stream->first < WINDOW &&
        is_after(stream->first - 1, at))
        return MATCHING_NONE;
    return distance <= (is_ahead && flow->closed ? WINDOW_AFTER_CLOSE : WINDOW) ? distance
                                                                                : MATCHING_NONE;
}

/* Whether a stream may have begun there: its SYN may be late, or come again. */
static bool could_begin_at(const struct flow_stream *stream, uint32_t first)
{
    if (stream->anchored)
        return stream->first == first;
    return stream->known && stream->next - first <= WINDOW_AFTER_CLOSE;
}

static bool fits_handshake(const struct flow *flow, int from, const struct segment *segment)
{
    const struct flow_stream *own = &flow->streams[from];
    const struct flow_stream *other = &flow->streams[!from];

    if (segment->flags & TCP_FLAG_ACK)
        return answers_syn(other, segment->ack) || could_begin_at(other, segment->ack) ||
               could_begin_at(own, segment->seq + 1);

    bool is_simultaneous_open = other->has_syn && !own->known && !flow->closed;
    return could_begin_at(own, segment->seq + 1) || is_simultaneous_open;
}

/* An end that goes on sending did not send the RST, and its peer has ignored it (RFC 5961). */
static bool disowns_reset(const struct flow *flow, int from, const struct segment *segment,
                          usec_t now)
{
    return flow->streams[from].has_reset && !(segment->flags & TCP_FLAG_RST) &&
           now > flow->time + FLOW_REORDER_TIME;
}

uint32_t matching_distance(const struct flow *flow, int from, const struct segment *segment,
                           usec_t now)
{
    if (segment->flags & TCP_FLAG_SYN)
        return fits_handshake(flow, from, segment) ? 0 : MATCHING_NONE;
    if (disowns_reset(flow, from, segment, now))
        return MATCHING_NONE;

    uint32_t by_seq = distance_in(flow, &flow->streams[from], segment->seq);
    uint32_t by_ack =
        segment->flags & TCP_FLAG_ACK ? distance_in(flow, &flow->streams[!from], segment->ack) : 0;
    return GREATER(by_seq, by_ack);
}
