/* The flow table alone: whatever is done to the segments, the bytes come out as they were sent. */
#include "observe/flow.h"
#include "tests/unit/unit.h"

#define ROUNDS 1000
#define TURNS 8
#define TURN_LIMIT 24
#define SEGMENT_LIMIT 1024

/* A turn acknowledges all before it, so there is one causal order: that of `bytes`. */
struct exchange {
    struct flow_table table;
    struct timer_queue timers;
    uint8_t bytes[TURNS * TURN_LIMIT];
    int senders[TURNS * TURN_LIMIT];
    size_t length;
    uint32_t next[2];
    struct segment segments[SEGMENT_LIMIT];
    size_t segment_count;

    size_t delivered;
    size_t misplaced;
    size_t events[FLOW_FORGOTTEN + 1];
};

static void compare(struct flow *flow, const struct flow_event *event)
{
    struct exchange *exchange = CONTAINER_OF(flow->table, struct exchange, table);
    int sender = flow->ends[event->from].port;

    exchange->events[event->kind]++;
    for (struct cursor bytes = event->bytes; bytes.left; exchange->delivered++) {
        size_t at = exchange->delivered % COUNT_OF(exchange->bytes);
        exchange->misplaced += cursor_u8(&bytes) != exchange->bytes[at] ||
                               sender != exchange->senders[at] || !exchange->events[FLOW_CONNECTED];
    }
}

/* An end's port is its number. */
static void emit(struct exchange *exchange, int from, uint8_t flags, size_t offset, size_t length)
{
    struct segment segment = {.source.port = (uint16_t)from,
                              .destination.port = !from,
                              .seq = exchange->next[from] + (uint32_t)offset,
                              .ack = flags & TCP_FLAG_ACK ? exchange->next[!from] : 0,
                              .flags = flags,
                              .bytes =
                                  cursor_over(exchange->bytes + exchange->length + offset, length)};

    for (uint32_t copies = 1 + unit_random(3); copies; copies--)
        exchange->segments[exchange->segment_count++] = segment;
}

static void emit_control(struct exchange *exchange, int from, uint8_t flags)
{
    emit(exchange, from, flags, 0, 0);
    exchange->next[from]++;
}

static void take_turn(struct exchange *exchange, int from)
{
    size_t length = 1 + unit_random(TURN_LIMIT);

    for (size_t i = exchange->length; i < exchange->length + length; i++) {
        exchange->bytes[i] = (uint8_t)unit_random(256);
        exchange->senders[i] = from;
    }
    for (size_t done = 0; done < length;) {
        size_t start = unit_random(2) ? done : unit_random(done + 1);
        done += 1 + unit_random(length - done);
        emit(exchange, from, TCP_FLAG_ACK, start, done - start);
    }
    exchange->length += length;
    exchange->next[from] += (uint32_t)length;
    emit(exchange, !from, TCP_FLAG_ACK, 0, 0);
}

static void converse(struct exchange *exchange, bool has_handshake, bool is_reset)
{
    for (int from = 0; from < 2; from++)
        exchange->next[from] = (unit_random(4) << 30) - unit_random(100);
    if (has_handshake) {
        emit_control(exchange, 0, TCP_FLAG_SYN);
        emit_control(exchange, 1, TCP_FLAG_SYN | TCP_FLAG_ACK);
    }
    for (size_t turn = 0; turn < TURNS; turn++)
        take_turn(exchange, (int)unit_random(2));
    emit_control(exchange, 0, TCP_FLAG_FIN | TCP_FLAG_ACK);
    emit_control(exchange, 1, (is_reset ? TCP_FLAG_RST : TCP_FLAG_FIN) | TCP_FLAG_ACK);
}

static void play_shuffled(struct exchange *exchange, size_t reach)
{
    struct segment *segments = exchange->segments;

    for (size_t i = 0; i < exchange->segment_count; i++) {
        size_t chosen = i + unit_random(LESSER(reach, exchange->segment_count - i));
        flow_table_take(&exchange->table, &segments[chosen], (usec_t)i);
        segments[chosen] = segments[i];
    }
    while (timer_queue_fire(&exchange->timers, 2 * FLOW_REORDER_TIME))
        continue;
}

static void check_rounds(bool has_handshake)
{
    static struct exchange exchange;

    for (size_t round = 0; round < ROUNDS; round++) {
        bool is_reset = round % 2;

        exchange = (struct exchange){0};
        flow_table_init(&exchange.table, &exchange.timers, compare);
        converse(&exchange, has_handshake, is_reset);
        play_shuffled(&exchange, (size_t)1 << round % 11);
        CHECK_NUMBER(exchange.delivered, exchange.length);
        CHECK_NUMBER(exchange.misplaced, 0);
        CHECK_NUMBER(exchange.events[FLOW_GAP], 0);
        CHECK_NUMBER(exchange.events[FLOW_JOINED], has_handshake ? 0 : 2);
        CHECK_NUMBER(exchange.events[FLOW_FIN], 2 - is_reset);
        CHECK_NUMBER(exchange.events[FLOW_RESET], is_reset);
        CHECK_NUMBER(exchange.table.count, 1);
        flow_table_free(&exchange.table);
        CHECK_NUMBER(exchange.table.held_bytes, 0);
        timer_queue_free(&exchange.timers);
    }
}

TEST(any_split_repetition_and_order_gives_the_bytes_in_causal_order)
{
    check_rounds(true);
}

TEST(so_it_does_without_the_handshake)
{
    check_rounds(false);
}
