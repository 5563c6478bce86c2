#include "observe/flow.h"

#include <stdlib.h>
#include <sys/random.h>

#include "base/sorted.h"
#include "observe/matching.h"
#include "observe/reassembly.h"

#define BUCKETS 16384

/* Older uses of a pair give way to new ones, so that no bucket can be made long. */
#define FLOWS_PER_PAIR 8

void flow_table_init(struct flow_table *table, struct timer_queue *timers, flow_listener *listener)
{
    *table = (struct flow_table){.timers = timers, .listener = listener};
    table->buckets = xcalloc(BUCKETS, sizeof *table->buckets);
    if (getrandom(&table->hash_key, sizeof table->hash_key, GRND_NONBLOCK) < 0)
        table->hash_key = (uint64_t)clock_now();
    TAILQ_INIT(&table->wanted);
    TAILQ_INIT(&table->spare);
}

static uint64_t hash_of(const struct flow_table *table, const struct endpoint *end)
{
    const uint64_t odd = 0x9e3779b97f4a7c15;
    uint64_t words[3] = {end->port};
    uint64_t hash = table->hash_key;

    memcpy(words + 1, end->address.octets, sizeof end->address.octets);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        hash = (hash ^ hash >> 32 ^ words[i]) * odd;
    return (hash ^ hash >> 32) * odd >> 32;
}

static struct flow_bucket *bucket_of(const struct flow_table *table, const struct segment *segment)
{
    uint64_t hash = hash_of(table, &segment->source) + hash_of(table, &segment->destination);

    return &table->buckets[hash % BUCKETS];
}

static bool is_same(const struct endpoint *a, const struct endpoint *b)
{
    return a->port == b->port && ip_address_compare(&a->address, &b->address) == 0;
}

/* Which end of the flow sent the segment; -1 if it is between others. */
static int sender_in(const struct flow *flow, const struct segment *segment)
{
    for (int from = 0; from < 2; from++)
        if (is_same(&flow->ends[from], &segment->source) &&
            is_same(&flow->ends[!from], &segment->destination))
            return from;
    return -1;
}

static struct flow_list *list_of(const struct flow *flow)
{
    return flow->wanted ? &flow->table->wanted : &flow->table->spare;
}

static void forget(struct flow *flow)
{
    struct flow_table *table = flow->table;

    table->listener(flow, &(struct flow_event){.kind = FLOW_FORGOTTEN,
                                               .time = GREATER(flow->time, flow->last_seen)});
    reassembly_free(flow);
    LIST_REMOVE(flow, bucket_link);
    TAILQ_REMOVE(list_of(flow), flow, link);
    table->count--;
    free(flow);
}

static void on_expiry(struct timer *timer, usec_t now)
{
    struct flow_table *table = CONTAINER_OF(timer, struct flow_table, expiry);
    struct flow *oldest = TAILQ_FIRST(&table->spare);

    if (!oldest)
        return;

    usec_t due = oldest->last_seen + FLOW_SPARE_TIME;
    if (due <= now)
        forget(oldest);
    timer_start(table->timers, timer, GREATER(due, now), on_expiry);
}

static void put_last(struct flow *flow)
{
    struct flow_table *table = flow->table;

    TAILQ_INSERT_TAIL(list_of(flow), flow, link);
    if (!flow->wanted && !timer_is_running(&table->expiry))
        timer_start(table->timers, &table->expiry, flow->last_seen + FLOW_SPARE_TIME, on_expiry);
}

void flow_set_wanted(struct flow *flow, bool wanted)
{
    TAILQ_REMOVE(list_of(flow), flow, link);
    flow->wanted = wanted;
    put_last(flow);
}

static struct flow *flow_new(struct flow_table *table, const struct segment *segment, usec_t now)
{
    struct flow *flow = xcalloc(1, sizeof *flow);

    *flow = (struct flow){.table = table,
                          .ends = {segment->source, segment->destination},
                          .initiator = -1,
                          .last_seen = now};
    TAILQ_INIT(&flow->streams[0].held);
    TAILQ_INIT(&flow->streams[1].held);
    LIST_INSERT_HEAD(bucket_of(table, segment), flow, bucket_link);
    put_last(flow);
    table->count++;
    return flow;
}

static struct flow *find(const struct flow_table *table, const struct segment *segment, usec_t now)
{
    uint32_t least = MATCHING_NONE;
    struct flow *nearest = NULL;
    struct flow *flow;

    LIST_FOREACH (flow, bucket_of(table, segment), bucket_link) {
        int from = sender_in(flow, segment);
        uint32_t distance = from < 0 ? least : matching_distance(flow, from, segment, now);
        if (distance < least) {
            least = distance;
            nearest = flow;
        }
    }
    return nearest;
}

static bool make_room(struct flow_table *table, const struct segment *segment)
{
    struct flow *victim = NULL;
    struct flow *flow;
    size_t of_pair = 0;

    LIST_FOREACH (flow, bucket_of(table, segment), bucket_link) {
        if (sender_in(flow, segment) < 0)
            continue;
        of_pair++;
        victim = !victim || victim->wanted || !flow->wanted ? flow : victim;
    }
    if (of_pair < FLOWS_PER_PAIR && table->count < FLOW_LIMIT)
        return true;
    victim = of_pair < FLOWS_PER_PAIR ? TAILQ_FIRST(&table->spare) : victim;
    if (victim)
        forget(victim);
    return victim != NULL;
}

static bool is_bare_acknowledgement(const struct segment *segment)
{
    return !(segment->flags & (TCP_FLAG_SYN | TCP_FLAG_FIN | TCP_FLAG_RST)) &&
           !segment->bytes.left && !segment->missing;
}

bool flow_table_take(struct flow_table *table, const struct segment *segment, usec_t now)
{
    struct flow *flow = find(table, segment, now);

    if (!flow && is_bare_acknowledgement(segment))
        return true;
    if (!flow && !make_room(table, segment))
        return false;
    flow = flow ? flow : flow_new(table, segment, now);
    flow->last_seen = now;
    flow_set_wanted(flow, flow->wanted);
    reassembly_take(flow, sender_in(flow, segment), segment, now);
    return true;
}

static int compare_last_seen(const void *a, const void *b)
{
    return COMPARE(((const struct flow *)a)->last_seen, ((const struct flow *)b)->last_seen);
}

/* Flushing moves flows between the lists, so they are collected first. */
void flow_table_flush(struct flow_table *table, usec_t now)
{
    struct sorted flows = {0};
    struct flow *flow;

    TAILQ_FOREACH (flow, &table->wanted, link)
        sorted_append(&flows, flow);
    TAILQ_FOREACH (flow, &table->spare, link)
        sorted_append(&flows, flow);
    sorted_sort(&flows, compare_last_seen);
    for (size_t i = 0; i < flows.count; i++)
        reassembly_flush(flows.items[i], now);
    sorted_free(&flows, NULL);
}

void flow_table_free(struct flow_table *table)
{
    for (size_t i = 0; i < BUCKETS; i++) {
        for (struct flow *flow = LIST_FIRST(&table->buckets[i]), *next; flow; flow = next) {
            next = LIST_NEXT(flow, bucket_link);
            forget(flow);
        }
    }
    timer_stop(table->timers, &table->expiry);
    free(table->buckets);
}
