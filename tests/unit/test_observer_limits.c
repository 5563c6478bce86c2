/* The observer at each of the bounds that docs/observing.md states. Host 0 is the speaker. */
#include <netinet/in.h>
#include <pcap/dlt.h>

#include "observe/internal.h"
#include "observe/replay.h"
#include "tests/unit/unit.h"

#define HOST(number) (0x0a000000 + (number))
#define OPEN_AND_KEEPALIVE "2001000c 01100008 201e7801 20020004"
#define LARGE 65000

/* The speaker is end 0, and dials. */
struct connection {
    uint32_t peer;
    uint32_t next[2];
};

static struct replay replay;

static struct entity *start(void)
{
    replay_init(&replay, PCEP_PORT);
    observer_add_speaker(replay.observer, &(struct ip_address){.family = IP_V4, .octets = {10}}, 1);
    return model_main_entity(&replay.model);
}

/* It empties the payload, which may be NULL. */
static void emit(struct connection *connection, int from, uint32_t flags, struct buffer *payload)
{
    const uint32_t hosts[] = {HOST(0), HOST(connection->peer)};
    const uint32_t words[] = {0x45000000,
                              0,
                              IPPROTO_TCP << 16,
                              hosts[from],
                              hosts[!from],
                              PCEP_PORT << 16 | PCEP_PORT,
                              connection->next[from],
                              connection->next[!from],
                              0x50000000 | flags << 16,
                              0};
    struct buffer frame = {0};

    for (size_t i = 0; i < COUNT_OF(words); i++)
        buffer_put_u32(&frame, words[i]);
    if (payload) {
        memcpy(buffer_extend(&frame, payload->length), payload->data, payload->length);
        connection->next[from] += (uint32_t)payload->length;
        buffer_free(payload);
    }
    connection->next[from] += flags & TCP_FLAG_SYN ? 1 : 0;
    observer_take_frame(replay.observer, DLT_RAW, cursor_over(frame.data, frame.length),
                        frame.length, replay.clock.now);
    buffer_free(&frame);
}

static void say(struct connection *connection, int from, const char *hex, size_t zeros)
{
    struct buffer payload = {0};

    unit_unhex(&payload, hex);
    memset(buffer_extend(&payload, zeros), 0, zeros);
    emit(connection, from, TCP_FLAG_ACK, &payload);
}

static struct connection dial(uint32_t peer, uint32_t first)
{
    struct connection connection = {peer, {first, first}};

    emit(&connection, 0, TCP_FLAG_SYN, NULL);
    return connection;
}

static struct connection establish(uint32_t peer)
{
    struct connection connection = dial(peer, 0);

    emit(&connection, 1, TCP_FLAG_SYN | TCP_FLAG_ACK, NULL);
    say(&connection, 0, OPEN_AND_KEEPALIVE, 0);
    say(&connection, 1, OPEN_AND_KEEPALIVE, 0);
    return connection;
}

static uint32_t first_peers(const struct entity *entity, enum counter counter)
{
    return ((const struct peer *)entity->peers.items[0])->statistics.counters[counter];
}

TEST(connections_without_a_session_give_way_and_expire)
{
    const struct entity *entity = start();
    struct connection first = establish(1);

    for (uint32_t i = 0; i < FLOW_LIMIT + 10; i++)
        emit(&(struct connection){.peer = 2 + i}, 1, TCP_FLAG_SYN, NULL);
    CHECK_NUMBER(replay.observer->flows.count, 65536);
    CHECK_NUMBER(entity->capture.untracked, 0);
    say(&first, 1, "20020004", 0);
    CHECK_NUMBER(first_peers(entity, COUNT_KEEPALIVE_RCVD), 2);
    observer_advance(replay.observer, replay.clock.now + FLOW_SPARE_TIME);
    CHECK_NUMBER(replay.observer->flows.count, 1);
    replay_free(&replay);
}

TEST(a_table_full_of_sessions_takes_no_more)
{
    const struct entity *entity = start();

    for (uint32_t i = 0; i < FLOW_LIMIT + 3; i++)
        dial(1 + i, 0);
    CHECK_NUMBER(entity->sessions.count, 65536);
    CHECK_NUMBER(entity->capture.untracked, 3);
    replay_free(&replay);
}

TEST(a_pair_has_eight_connections_and_keeps_its_session)
{
    const struct entity *entity = start();
    struct connection first = establish(1);

    for (uint32_t i = 1; i < 16; i++)
        dial(1, i << 28);
    CHECK_NUMBER(replay.observer->flows.count, 8);
    say(&first, 1, "20020004", 0);
    CHECK_NUMBER(first_peers(entity, COUNT_KEEPALIVE_RCVD), 2);
    replay_free(&replay);
}

TEST(refused_set_ups_and_idle_peers_are_bounded)
{
    const struct entity *entity = start();

    for (uint32_t i = 0; i < OBSERVER_REDIAL_LIMIT + OBSERVER_IDLE_PEER_LIMIT + 5; i++) {
        struct connection connection = dial(1 + i, 0);
        emit(&connection, 1, TCP_FLAG_RST | TCP_FLAG_ACK, NULL);
    }
    CHECK_NUMBER(entity->sessions.count, 65536);
    CHECK_NUMBER(entity->peers.count, 65536 + 10000);
    CHECK_TEXT(ip_address_text(&((struct peer *)entity->peers.items[65536])->row.address).text,
               "10.1.0.6");
    replay_free(&replay);
}

TEST(too_many_waiting_segments_are_a_gap)
{
    const struct entity *entity = start();
    struct connection connection = establish(1);

    connection.next[1] += 4;
    for (size_t i = 0; i < 1024; i++)
        say(&connection, 1, "20020004", 0);
    CHECK_NUMBER(entity->capture.gaps, 0);
    say(&connection, 1, "20020004", 0);
    CHECK_NUMBER(entity->capture.gaps, 1);
    CHECK_NUMBER(first_peers(entity, COUNT_KEEPALIVE_RCVD), 1 + 1025);
    replay_free(&replay);
}

/* Returns how many sessions it took, each with the beginning of a long message. */
static uint32_t sessions_until_a_gap(uint32_t hole)
{
    const struct entity *entity = start();
    uint32_t count = 0;

    while (!entity->capture.gaps && count < 2000) {
        struct connection connection = establish(++count);
        connection.next[1] += hole;
        say(&connection, 1, "200afffc", LARGE - 4);
    }
    CU_ASSERT(replay.observer->flows.held_bytes <= FLOW_HELD_BYTE_LIMIT);
    CU_ASSERT(replay.observer->buffered <= OBSERVER_BUFFER_LIMIT);
    replay_free(&replay);
    return count;
}

TEST(too_many_bytes_of_unfinished_messages_are_a_gap)
{
    CHECK_NUMBER(sessions_until_a_gap(0), (64 << 20) / LARGE + 1);
}

/* A segment's bookkeeping counts too, and its size depends on the machine. */
TEST(too_many_waiting_bytes_are_a_gap)
{
    uint32_t count = sessions_until_a_gap(4);

    CU_ASSERT(count > (64 << 20) / (LARGE + 200) && count <= (64 << 20) / LARGE);
}

static void ask(struct connection *connection, uint32_t id)
{
    struct buffer request = {0};

    unit_unhex(&request, "2003001c 0212000c 00000000");
    buffer_put_u32(&request, id);
    unit_unhex(&request, "0412000c c6336401 c6336409");
    emit(connection, 0, TCP_FLAG_ACK, &request);
}

TEST(too_many_pending_requests_are_a_gap)
{
    const struct entity *entity = start();
    struct connection connection = establish(1);

    for (uint32_t id = 1; id <= 262144; id++)
        ask(&connection, id);
    CHECK_NUMBER(first_peers(entity, COUNT_REQ_SENT_PEND_REP), 262144);
    CHECK_NUMBER(entity->capture.gaps, 0);
    ask(&connection, 262145);
    CHECK_NUMBER(first_peers(entity, COUNT_REQ_SENT_PEND_REP), 0);
    CHECK_NUMBER(entity->capture.gaps, 1);
    replay_free(&replay);
}
