#include "observe/reassembly.h"

#include <stdlib.h>

#include "observe/sequence.h"

struct held_segment {
    TAILQ_ENTRY(held_segment) link;
    struct segment segment;
    usec_t time;
    uint8_t bytes[];
};

static uint32_t end_of(const struct segment *segment)
{
    return segment->seq + (uint32_t)segment->bytes.left + segment->missing +
           (segment->flags & TCP_FLAG_FIN ? 1 : 0);
}

static void tell(struct flow *flow, enum flow_event_kind kind, int from, usec_t time,
                 struct cursor bytes)
{
    flow->time = GREATER(flow->time, time);
    flow->table->listener(flow, &(struct flow_event){kind, from, flow->time, bytes});
}

static void tell_of(struct flow *flow, enum flow_event_kind kind, int from, usec_t time)
{
    tell(flow, kind, from, time, (struct cursor){0});
}

/* Holding segments */

static size_t size_of(const struct segment *segment)
{
    return sizeof(struct held_segment) + segment->bytes.left;
}

static void hold(struct flow *flow, int from, const struct segment *segment, usec_t now)
{
    struct flow_stream *stream = &flow->streams[from];
    struct held_segment *before = TAILQ_LAST(&stream->held, held_list);

    while (before && is_after(before->segment.seq, segment->seq))
        before = TAILQ_PREV(before, held_list, link);
    if (before && before->segment.seq == segment->seq && before->segment.flags == segment->flags &&
        before->segment.bytes.left >= segment->bytes.left && !segment->missing)
        return;

    struct held_segment *held = xcalloc(1, size_of(segment));
    struct cursor bytes = segment->bytes;
    held->segment = *segment;
    held->segment.bytes = cursor_over(held->bytes, bytes.left);
    held->time = now;
    cursor_copy(&bytes, held->bytes, bytes.left);
    if (before)
        TAILQ_INSERT_AFTER(&stream->held, before, held, link);
    else
        TAILQ_INSERT_HEAD(&stream->held, held, link);
    stream->held_count++;
    flow->table->held_bytes += size_of(segment);
}

static void release_first(struct flow *flow, int from)
{
    struct flow_stream *stream = &flow->streams[from];
    struct held_segment *held = TAILQ_FIRST(&stream->held);
    struct held_segment *next = TAILQ_NEXT(held, link);

    TAILQ_REMOVE(&stream->held, held, link);
    TAILQ_FIRST(&stream->held) = next; /* it is already, but clang's analyser cannot tell */
    stream->held_count--;
    flow->table->held_bytes -= size_of(&held->segment);
    free(held);
}

/* Passing them on */

static bool is_anchored(const struct flow *flow)
{
    return flow->streams[0].anchored && flow->streams[1].anchored;
}

static bool is_stale(const struct flow *flow, int from, const struct segment *segment)
{
    const struct flow_stream *stream = &flow->streams[from];

    if (flow->closed || segment->flags & TCP_FLAG_RST)
        return flow->closed;
    return stream->finished || end_of(segment) == segment->seq ||
           (stream->anchored && !is_after(end_of(segment), stream->next));
}

static bool is_in_sequence(const struct flow *flow, int from, const struct segment *segment)
{
    return flow->streams[from].finished || !is_after(segment->seq, flow->streams[from].next);
}

static bool follows_its_cause(const struct flow *flow, int from, const struct segment *segment)
{
    const struct flow_stream *other = &flow->streams[!from];

    return !(segment->flags & TCP_FLAG_ACK) || other->finished ||
           !is_after(segment->ack, other->next);
}

static void pass_on(struct flow *flow, int from, const struct segment *segment, usec_t time)
{
    struct flow_stream *stream = &flow->streams[from];
    struct cursor bytes = segment->bytes;
    size_t repeated = stream->next - segment->seq;

    if (segment->flags & TCP_FLAG_RST) {
        flow->closed = stream->has_reset = true;
        tell_of(flow, FLOW_RESET, from, time);
        return;
    }
    cursor_take(&bytes, LESSER(repeated, bytes.left));
    stream->next = end_of(segment);
    if (bytes.left)
        tell(flow, FLOW_BYTES, from, time, bytes);
    if (segment->missing && repeated < segment->bytes.left + segment->missing)
        tell_of(flow, FLOW_GAP, from, time);
    if (segment->flags & TCP_FLAG_FIN) {
        stream->finished = true;
        flow->closed = flow->streams[!from].finished;
        tell_of(flow, FLOW_FIN, from, time);
    }
}

/* The first held segment, if it is the next of its own direction. */
static const struct held_segment *first_in_sequence(struct flow *flow, int from)
{
    const struct held_segment *held;

    while ((held = TAILQ_FIRST(&flow->streams[from].held)) && is_stale(flow, from, &held->segment))
        release_first(flow, from);
    return held && is_in_sequence(flow, from, &held->segment) ? held : NULL;
}

/* Retransmissions carry later acknowledgements, so each of two segments may seem to wait. */
static bool pass_on_one(struct flow *flow)
{
    const struct held_segment *firsts[] = {first_in_sequence(flow, 0), first_in_sequence(flow, 1)};
    bool ready[2];

    for (int from = 0; from < 2; from++)
        ready[from] = firsts[from] && follows_its_cause(flow, from, &firsts[from]->segment);
    if (!ready[0] && !ready[1] && !(firsts[0] && firsts[1]))
        return false;

    int from = ready[0] == ready[1] ? firsts[1]->time < firsts[0]->time : ready[1];
    pass_on(flow, from, &firsts[from]->segment, firsts[from]->time);
    release_first(flow, from);
    return true;
}

static void take_refusal(struct flow *flow)
{
    if (flow->initiator < 0 || flow->in_use || flow->closed)
        return;

    int from = !flow->initiator;
    const struct held_segment *held = TAILQ_FIRST(&flow->streams[from].held);
    if (held && !flow->streams[from].anchored && held->segment.flags & TCP_FLAG_ACK &&
        answers_syn(&flow->streams[!from], held->segment.ack)) {
        flow->streams[from].anchored = true;
        pass_on(flow, from, &held->segment, held->time);
    }
}

static void pass_on_all_that_can(struct flow *flow, usec_t time)
{
    take_refusal(flow);
    if (!is_anchored(flow))
        return;

    bool has_bytes = flow->in_use || flow->streams[0].syn_length || flow->streams[1].syn_length;
    if (has_bytes && !flow->connected && !flow->closed) {
        flow->connected = true;
        tell_of(flow, FLOW_CONNECTED, 0, time);
    }
    while (pass_on_one(flow))
        continue;
}

/* Waiting, and giving up */

/* Without the other direction there is no telling whether a hole will be filled. */
static uint32_t sent_for_good(const struct flow *flow, int from, bool impatient)
{
    const struct flow_stream *stream = &flow->streams[from];
    const struct held_segment *last = TAILQ_LAST(&stream->held, held_list);
    uint32_t mark = later_of(stream->acknowledged, stream->next);

    if (stream->finished || flow->closed)
        return stream->next;
    return last && (impatient || !flow->streams[!from].seen) ? later_of(mark, last->segment.seq)
                                                             : mark;
}

static bool lacks_awaited(const struct flow *flow, int from)
{
    const struct flow_stream *stream = &flow->streams[from];

    return !flow->closed && !stream->finished && is_after(stream->awaited, stream->next);
}

static bool skip_hole(struct flow *flow, int from, usec_t now)
{
    struct flow_stream *stream = &flow->streams[from];

    if (!lacks_awaited(flow, from) || first_in_sequence(flow, from))
        return false;

    const struct held_segment *held = TAILQ_FIRST(&stream->held);
    bool ends_at_held = held && !is_after(held->segment.seq, stream->awaited);
    stream->next = ends_at_held ? held->segment.seq : stream->awaited;
    tell_of(flow, FLOW_GAP, from, LESSER(flow->last_seen, held ? held->time : now));
    return true;
}

static usec_t time_of_first_held(const struct flow *flow)
{
    usec_t time = flow->last_seen;

    for (int from = 0; from < 2; from++)
        if (!TAILQ_EMPTY(&flow->streams[from].held))
            time = LESSER(time, TAILQ_FIRST(&flow->streams[from].held)->time);
    return time;
}

/* A SYN that has no answer yet is no reason to give up on the answer. */
static bool lacks_anchor(const struct flow *flow)
{
    return !is_anchored(flow) && !flow->closed && (flow->in_use || flow->initiator < 0);
}

static void give_up(struct flow *flow, usec_t now)
{
    for (int from = 0; from < 2 && lacks_anchor(flow); from++) {
        struct flow_stream *stream = &flow->streams[from];
        if (stream->anchored)
            continue;
        stream->anchored = true;
        stream->first = stream->awaited = stream->next;
        tell_of(flow, FLOW_JOINED, from, time_of_first_held(flow));
    }
    do
        pass_on_all_that_can(flow, time_of_first_held(flow));
    while (is_anchored(flow) && (skip_hole(flow, 0, now) || skip_hole(flow, 1, now)));
}

static void review_wait(struct flow *flow, usec_t now);

static void on_wait_over(struct timer *timer, usec_t now)
{
    struct flow *flow = CONTAINER_OF(timer, struct flow, wait);

    give_up(flow, now);
    review_wait(flow, now);
}

static bool is_waiting(const struct flow *flow)
{
    return lacks_anchor(flow) ||
           (is_anchored(flow) && (lacks_awaited(flow, 0) || lacks_awaited(flow, 1)));
}

static void review_wait(struct flow *flow, usec_t now)
{
    if (timer_is_running(&flow->wait) && is_waiting(flow))
        return;
    for (int from = 0; from < 2; from++)
        flow->streams[from].awaited = sent_for_good(flow, from, false);
    if (is_waiting(flow))
        timer_start(flow->table->timers, &flow->wait, now + FLOW_REORDER_TIME, on_wait_over);
    else
        timer_stop(flow->table->timers, &flow->wait);
}

void reassembly_free(struct flow *flow)
{
    timer_stop(flow->table->timers, &flow->wait);
    for (int from = 0; from < 2; from++)
        while (flow->streams[from].held_count)
            release_first(flow, from);
}

void reassembly_flush(struct flow *flow, usec_t now)
{
    give_up(flow, now);
    for (int from = 0; from < 2; from++)
        flow->streams[from].awaited = sent_for_good(flow, from, true);
    give_up(flow, now);
    reassembly_free(flow);
}

/* Taking a segment in */

/* Until it is anchored, a stream begins at the lowest number that has been seen. */
static void learn(struct flow_stream *stream, uint32_t at)
{
    if (!stream->known)
        stream->first = stream->next = stream->acknowledged = stream->awaited = at;
    else if (!stream->anchored && is_after(stream->next, at))
        stream->next = at;
    stream->known = true;
}

static void anchor(struct flow_stream *stream, uint32_t first)
{
    if (stream->known && stream->next - first > WINDOW)
        stream->known = false;
    learn(stream, first);
    stream->first = stream->next = stream->awaited = first;
    stream->anchored = stream->has_syn = true;
}

/* As with TCP Fast Open. They are passed on once the SYN is answered. */
static void hold_bytes_of_syn(struct flow *flow, int from, struct segment syn, usec_t now)
{
    struct flow_stream *stream = &flow->streams[from];

    syn.seq++;
    syn.flags &= TCP_FLAG_ACK;
    stream->syn_length = GREATER(stream->syn_length, end_of(&syn) - syn.seq);
    if (!is_stale(flow, from, &syn))
        hold(flow, from, &syn, now);
}

/* A server that uses SYN cookies may answer a repeated SYN with another number. */
static void take_syn(struct flow *flow, int from, const struct segment *segment, usec_t now)
{
    bool is_answer = segment->flags & TCP_FLAG_ACK;

    if (flow->connected || flow->closed)
        return;
    anchor(&flow->streams[from], segment->seq + 1);
    if (is_answer && !flow->streams[!from].anchored)
        anchor(&flow->streams[!from], segment->ack);
    hold_bytes_of_syn(flow, from, *segment, now);
    if (flow->initiator < 0) {
        flow->initiator = is_answer ? !from : from;
        tell_of(flow, FLOW_DIALLED, flow->initiator, now);
    }
}

/* What a sender had sent before its RST, it will not send again. */
static void note_numbers(struct flow *flow, int from, const struct segment *segment)
{
    struct flow_stream *own = &flow->streams[from];
    struct flow_stream *other = &flow->streams[!from];

    learn(own, segment->seq);
    if (segment->flags & TCP_FLAG_RST)
        own->acknowledged = later_of(own->acknowledged, segment->seq);
    else
        flow->in_use = true;
    if (segment->flags & TCP_FLAG_ACK) {
        learn(other, segment->ack);
        other->acknowledged = later_of(other->acknowledged, segment->ack);
    }
}

/* TCP ignores a RST from before what it has received (RFC 5961). */
static bool is_outdated_reset(const struct flow_stream *stream, const struct segment *segment)
{
    return segment->flags & TCP_FLAG_RST && stream->anchored && stream->known &&
           is_after(stream->acknowledged - 1, segment->seq);
}

static bool can_go_at_once(const struct flow *flow, int from, const struct segment *segment)
{
    return flow->connected && !flow->streams[0].held_count && !flow->streams[1].held_count &&
           is_in_sequence(flow, from, segment) && follows_its_cause(flow, from, segment);
}

void reassembly_take(struct flow *flow, int from, const struct segment *segment, usec_t now)
{
    struct flow_stream *stream = &flow->streams[from];

    stream->seen = true;
    if (segment->flags & TCP_FLAG_SYN) {
        take_syn(flow, from, segment, now);
    } else if (!is_outdated_reset(stream, segment)) {
        note_numbers(flow, from, segment);
        if (!is_stale(flow, from, segment))
            (can_go_at_once(flow, from, segment) ? pass_on : hold)(flow, from, segment, now);
    }
    pass_on_all_that_can(flow, time_of_first_held(flow));
    if (stream->held_count > FLOW_HELD_SEGMENT_LIMIT ||
        flow->table->held_bytes > FLOW_HELD_BYTE_LIMIT)
        reassembly_flush(flow, now);
    review_wait(flow, now);
}
