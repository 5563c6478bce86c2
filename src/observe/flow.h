/*
 * TCP connections, put together again from captured segments.
 *
 * Each direction's bytes come out once and in order. So do the two directions: a segment waits for
 * the bytes that it acknowledges, so a reply never overtakes its request. Bytes that the receiver
 * has acknowledged will not be sent again; if the capture lacks them for a while, that is a gap.
 *
 * An address pair may have several flows, one for each time it was used. A segment belongs to the
 * one that its sequence numbers are nearest to.
 */
#ifndef OBSERVE_FLOW_H
#define OBSERVE_FLOW_H

#include <sys/queue.h>

#include "base/timer.h"
#include "observe/segment.h"

#define FLOW_LIMIT 65536
#define FLOW_HELD_SEGMENT_LIMIT 1024            /* waiting, in one direction */
#define FLOW_HELD_BYTE_LIMIT ((size_t)64 << 20) /* waiting, in all flows */
#define FLOW_REORDER_TIME USEC_PER_SEC          /* how late a packet may be in the capture */
#define FLOW_SPARE_TIME (120 * USEC_PER_SEC)    /* how long a silent flow is kept, unless wanted */

enum flow_event_kind {
    FLOW_DIALLED,   /* a SYN */
    FLOW_CONNECTED, /* before any bytes */
    FLOW_JOINED,    /* this direction's beginning was not seen */
    FLOW_BYTES,
    FLOW_GAP,
    FLOW_FIN,
    FLOW_RESET,
    FLOW_FORGOTTEN, /* the last one */
};

struct flow_event {
    enum flow_event_kind kind;
    int from; /* which of the two ends */
    usec_t time;
    struct cursor bytes;
};

struct held_segment;

/* One direction. */
struct flow_stream {
    bool known;    /* its numbers, from a segment of either direction */
    bool seen;     /* the capture has this direction */
    bool anchored; /* `next` is settled: by a SYN, or by waiting for one in vain */
    bool has_syn;
    bool finished;
    bool has_reset;
    uint32_t first;
    uint32_t syn_length; /* of the bytes on its SYN */
    uint32_t next;
    uint32_t acknowledged; /* or shown to be gone for good in another way */
    uint32_t awaited;      /* what the running wait is for */
    size_t held_count;
    TAILQ_HEAD(held_list, held_segment) held;
};

struct flow {
    struct flow_table *table;
    struct endpoint ends[2];
    struct flow_stream streams[2];
    int initiator; /* -1 if the handshake was not seen */
    bool in_use;   /* a segment after the handshake was seen */
    bool connected;
    bool closed;
    bool wanted;
    usec_t time; /* of the last event */
    usec_t last_seen;
    struct timer wait;
    void *owner; /* for the listener */
    LIST_ENTRY(flow) bucket_link;
    TAILQ_ENTRY(flow) link;
};

/* Of a flow, it may only call flow_set_wanted. */
typedef void flow_listener(struct flow *flow, const struct flow_event *event);

struct flow_table {
    struct timer_queue *timers;
    flow_listener *listener;
    LIST_HEAD(flow_bucket, flow) * buckets;
    uint64_t hash_key;
    TAILQ_HEAD(flow_list, flow) wanted, spare; /* the spare ones by last use */
    size_t count;
    size_t held_bytes;
    struct timer expiry;
};

void flow_table_init(struct flow_table *table, struct timer_queue *timers, flow_listener *listener);

/* False if it belongs to a new flow, and the table is full of wanted ones. */
bool flow_table_take(struct flow_table *table, const struct segment *segment, usec_t now);

/* The capture has ended, so nothing is worth waiting for. */
void flow_table_flush(struct flow_table *table, usec_t now);
void flow_table_free(struct flow_table *table);

/* A flow that is not wanted is forgotten when it falls silent, or when its place is needed. */
void flow_set_wanted(struct flow *flow, bool wanted);

#endif
