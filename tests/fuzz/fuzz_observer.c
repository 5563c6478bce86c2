/*
 * A whole observer, fed frames and time. The input is an octet of settings, then steps. The low two
 * bits of a step's first octet are its action. A segment's numbers are given relative to where its
 * connection stands, so that a change to one step leaves the later ones meaningful.
 */
#include <netinet/in.h>
#include <pcap/dlt.h>

#include "observe/internal.h"
#include "observe/replay.h"
#include "tests/fuzz/fuzz.h"
#include "yang/export.h"

#define HOST(number) (0xc6336400 + (number))

enum setting {
    FAITHFUL = 1, /* one connection, of which nothing is missed */
    DISCOVERS = 2,
    AS_XML = 4,
};

enum action {
    PAUSE,
    FRAME,
};

/* The client's host, the server's, and the client's port. */
static const uint32_t connections[][3] = {
    {HOST(1), HOST(2), 40000},
    {HOST(1), HOST(2), PCEP_PORT},
    {HOST(2), HOST(1), 40000},
    {HOST(1), HOST(3), 40000},
};

static const int link_types[] = {DLT_EN10MB, DLT_LINUX_SLL, DLT_LINUX_SLL2, DLT_NULL, DLT_RAW};

struct run {
    struct replay replay;
    bool is_faithful;
    uint32_t next[COUNT_OF(connections)][2];
};

/* The one outcome that no counter has. */
static uint32_t empty_answers;

static void note_outcome(const struct pcep_pending *request, enum pcep_outcome outcome,
                         struct cursor objects)
{
    (void)request;
    (void)objects;
    empty_answers += outcome == PCEP_OUTCOME_EMPTY;
}

static void put_headers(struct buffer *frame, const uint32_t *connection, int from,
                        const struct segment *segment)
{
    const uint32_t ports[] = {connection[2], PCEP_PORT};
    const uint32_t words[] = {
        0x45000000,
        0,
        IPPROTO_TCP << 16,
        connection[from],
        connection[!from],
        ports[from] << 16 | ports[!from],
        segment->seq,
        segment->ack,
        0x50000000 | (uint32_t)segment->flags << 16,
        0,
    };

    for (size_t i = 0; i < COUNT_OF(words); i++)
        buffer_put_u32(frame, words[i]);
}

static void send_segment(struct run *run, size_t connection, int from, struct segment segment)
{
    uint32_t *next = run->next[connection];
    struct buffer frame = {0};
    size_t length = segment.bytes.left;
    bool is_old = segment.seq > INT32_MAX;

    segment.seq += next[from];
    segment.ack += next[!from];
    if (!is_old)
        next[from] = segment.seq + (uint32_t)length + segment.missing +
                     (segment.flags & (TCP_FLAG_SYN | TCP_FLAG_FIN) ? 1 : 0);
    put_headers(&frame, connections[connection], from, &segment);
    cursor_copy(&segment.bytes, buffer_extend(&frame, length), length);
    observer_take_frame(run->replay.observer, DLT_RAW, cursor_over(frame.data, frame.length),
                        frame.length + segment.missing, run->replay.clock.now);
    buffer_free(&frame);
}

static struct cursor take_bytes(struct cursor *script)
{
    size_t length = cursor_u8(script);

    return cursor_take(script, LESSER(length, script->left));
}

static uint32_t take_offset(struct cursor *script)
{
    uint32_t octet = cursor_u8(script);

    return octet > INT8_MAX ? octet - 256 : octet;
}

static void segment_step(struct run *run, uint8_t code, struct cursor *script)
{
    struct segment segment = {.flags = cursor_u8(script)};

    segment.seq = take_offset(script);
    segment.ack = take_offset(script);
    segment.missing = cursor_u8(script);
    segment.bytes = take_bytes(script);
    if (run->is_faithful)
        segment = (struct segment){.flags = segment.flags & ~TCP_FLAG_SYN, .bytes = segment.bytes};
    send_segment(run, run->is_faithful ? 0 : code / 8 % COUNT_OF(connections), code / 4 % 2,
                 segment);
}

static void step(struct run *run, struct cursor *script)
{
    struct replay *replay = &run->replay;
    uint8_t code = cursor_u8(script);

    if (code % 4 > FRAME) {
        segment_step(run, code, script);
        return;
    }

    uint8_t argument = cursor_u8(script);
    if (code % 4 == PAUSE) {
        replay->clock.now += run->is_faithful ? argument : USEC_PER_TICK * argument * argument;
        observer_advance(replay->observer, replay->clock.now);
    } else if (!run->is_faithful) {
        struct cursor frame = take_bytes(script);
        observer_take_frame(replay->observer, link_types[code / 4 % COUNT_OF(link_types)], frame,
                            frame.left + argument, replay->clock.now);
    }
}

static uint32_t sum(const uint32_t *counters, enum counter first, enum counter last)
{
    uint32_t total = 0;

    for (enum counter counter = first; counter <= last; counter++)
        total += counters[counter];
    return total;
}

struct totals {
    size_t sessions;
    size_t requests;
    uint32_t unexplained; /* requests that are not pending, and have ended in no counted way */
};

/* Returns how many of its sessions are up. */
static size_t check_peer(const struct observed_peer *peer, struct totals *totals)
{
    const uint32_t *counters = peer->row->statistics.counters;
    struct observed_session *session;
    size_t pending[SIDES] = {0};
    size_t up = 0;

    LIST_FOREACH (session, &peer->sessions, link) {
        session->ledger.settled = note_outcome;
        pending[SIDE_LOCAL] += session->ledger.pending[SIDE_LOCAL].count;
        pending[SIDE_PEER] += session->ledger.pending[SIDE_PEER].count;
        up += observed_state(session) == SESSION_UP;
        totals->requests += pcep_ledger_size(&session->ledger);
        totals->sessions++;
    }
    REQUIRE(up <= 1);
    REQUIRE(peer->is_idle == LIST_EMPTY(&peer->sessions));
    REQUIRE(counters[COUNT_REQ_SENT_PEND_REP] == pending[SIDE_LOCAL]);
    REQUIRE(counters[COUNT_REQ_RCVD_PEND_REP] == pending[SIDE_PEER]);
    totals->unexplained += counters[COUNT_REQ_SENT] + counters[COUNT_REQ_RCVD] -
                           sum(counters, COUNT_REQ_SENT_PEND_REP, COUNT_REQ_SENT_CLOSED) -
                           sum(counters, COUNT_REQ_RCVD_PEND_REP, COUNT_REQ_RCVD_CLOSED);
    return up;
}

static void require_consistency(const struct run *run)
{
    const struct observer *observer = run->replay.observer;
    struct totals totals = {0};

    for (size_t i = 0; i < observer->speakers.count; i++) {
        const struct observed_speaker *speaker = observer->speakers.items[i];
        size_t up = 0;

        for (size_t j = 0; j < speaker->peers.count; j++)
            up += check_peer(speaker->peers.items[j], &totals);
        REQUIRE(up == speaker->sessions_up);
        REQUIRE(!run->is_faithful || !speaker->entity->capture.gaps);
    }
    REQUIRE(totals.sessions == observer->sessions && totals.requests == observer->requests);
    REQUIRE(!run->is_faithful || totals.unexplained == empty_answers);
}

static void require_export(const struct replay *replay, uint8_t settings)
{
    const struct sorted *entities = &replay->model.entities;
    struct yang_export export = {.format = settings & AS_XML ? LYD_XML : LYD_JSON,
                                 .clock = replay->clock};
    struct error error;

    REQUIRE_WITH(yang_export(fuzz_schema(), entities->items[settings / 8 % entities->count],
                             &export, &error),
                 error.text);
    yang_export_free(&export);
}

/* The table is made anew, for observer_free. */
static void require_nothing_left(struct observer *observer)
{
    sorted_free(&observer->speakers, observed_speaker_free);
    flow_table_free(&observer->flows);
    REQUIRE(!observer->flows.count && !observer->flows.held_bytes && !observer->timers.count);
    REQUIRE(!observer->sessions && !observer->requests && !observer->buffered);
    flow_table_init(&observer->flows, &observer->timers, conversation_listen);
}

void fuzz_one(struct cursor input)
{
    uint8_t settings = cursor_u8(&input);
    struct run run = {.is_faithful = settings & FAITHFUL,
                      .next = {{UINT32_MAX - 20, INT32_MAX - 20}}};

    empty_answers = 0;
    replay_init(&run.replay, PCEP_PORT);
    for (uint8_t host = 1; host <= 2; host++)
        observer_add_speaker(run.replay.observer,
                             &(struct ip_address){.family = IP_V4, .octets = {198, 51, 100, host}},
                             host);
    if (settings & DISCOVERS)
        observer_discover_speakers(run.replay.observer);
    if (run.is_faithful) {
        send_segment(&run, 0, 0, (struct segment){.flags = TCP_FLAG_SYN});
        send_segment(&run, 0, 1, (struct segment){.flags = TCP_FLAG_SYN | TCP_FLAG_ACK});
        send_segment(&run, 0, 0, (struct segment){.flags = TCP_FLAG_ACK});
    }
    do {
        require_consistency(&run);
        step(&run, &input);
    } while (input.left);
    observer_finish(run.replay.observer);
    require_consistency(&run);
    REQUIRE(!run.replay.observer->flows.held_bytes);
    require_export(&run.replay, settings);
    require_nothing_left(run.replay.observer);
    replay_free(&run.replay);
}
