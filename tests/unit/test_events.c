#include <unistd.h>

#include "base/thread.h"
#include "model/model.h"
#include "tests/unit/unit.h"

struct fixture {
    struct event_hub hub;
    struct event_queue queue;
    usec_t raised;
};

static void set_up(struct fixture *fixture, uint32_t rate)
{
    *fixture = (struct fixture){.hub = {.event_size = sizeof(struct session_event), .rate = rate}};
    event_queue_open(&fixture->queue, &fixture->hub, CONSUMER_SNMP, wakeup_open());
}

static void tear_down(struct fixture *fixture)
{
    close(fixture->queue.wakeup);
    event_queue_close(&fixture->queue);
}

/* An event's time is its serial number. */
static void raise_events(struct fixture *fixture, size_t count)
{
    while (count--)
        event_hub_raise(&fixture->hub, EVENT_SESSION_UP, &(struct session_status){0},
                        ++fixture->raised);
}

static usec_t take(struct fixture *fixture, usec_t now)
{
    struct session_event event;

    return event_queue_take(&fixture->queue, &event, now) ? event.time : 0;
}

TEST(a_full_queue_keeps_the_oldest_and_counts_the_rest)
{
    struct fixture fixture;
    bool in_order = true;

    set_up(&fixture, UINT32_MAX);
    raise_events(&fixture, 5);
    take(&fixture, 0);
    event_queue_release(&fixture.queue);
    raise_events(&fixture, EVENT_QUEUE_LIMIT + 3);
    CHECK_NUMBER(fixture.hub.totals.dropped[CONSUMER_SNMP], 7);
    for (usec_t serial = 2; serial <= EVENT_QUEUE_LIMIT + 1; serial++) {
        in_order &= take(&fixture, 0) == serial;
        event_queue_release(&fixture.queue);
    }
    CU_ASSERT(in_order);
    CHECK_NUMBER(event_queue_due(&fixture.queue, 0), USEC_NEVER);
    tear_down(&fixture);
}

TEST(what_was_not_acknowledged_is_taken_again_at_the_rate)
{
    struct fixture fixture;

    set_up(&fixture, 2);
    raise_events(&fixture, 3);
    CHECK_NUMBER(take(&fixture, 0), 1);
    CHECK_NUMBER(take(&fixture, 0), 2);
    event_queue_release(&fixture.queue);
    event_queue_rewind(&fixture.queue);
    CHECK_NUMBER(take(&fixture, USEC_PER_SEC), 0);
    CHECK_NUMBER(take(&fixture, event_queue_due(&fixture.queue, USEC_PER_SEC)), 2);
    tear_down(&fixture);
}

TEST(a_rate_of_zero_queues_nothing)
{
    struct fixture fixture;

    set_up(&fixture, 1);
    raise_events(&fixture, 3);
    event_hub_set_rate(&fixture.hub, 0);
    raise_events(&fixture, 2);
    event_hub_set_rate(&fixture.hub, 1);
    raise_events(&fixture, 1);
    CHECK_NUMBER(take(&fixture, 0), 6);
    CHECK_NUMBER(fixture.hub.totals.dropped[CONSUMER_SNMP], 3);
    CHECK_NUMBER(fixture.hub.totals.discarded, 2);
    tear_down(&fixture);
}

static uint32_t stamp(const struct model *model, usec_t moment)
{
    struct view_clock clock = model_clock(model, NULL, moment);

    return view_clock_ticks(&clock, moment);
}

TEST(time_stamps_follow_a_new_master_and_not_the_jitter_of_the_same)
{
    const usec_t event = 100 * USEC_PER_SEC;
    struct model model;

    model_init(&model, 90 * USEC_PER_SEC);
    CHECK_NUMBER(stamp(&model, event), 1000);
    model_set_uptime(&model, 5000, 110 * USEC_PER_SEC);
    CHECK_NUMBER(stamp(&model, event), 4000);
    model_set_uptime(&model, 5999, 120 * USEC_PER_SEC);
    CHECK_NUMBER(stamp(&model, event), 4000);

    /* The same master, 497 days on: its sysUpTime has wrapped, and stamps stay (RFC 2579). */
    model_set_uptime(&model, 100, 61 * USEC_PER_SEC + ((usec_t)1 << 32) * USEC_PER_TICK);
    CHECK_NUMBER(stamp(&model, event), 4000);

    model_set_uptime(&model, 100, 130 * USEC_PER_SEC);
    CHECK_NUMBER(stamp(&model, event), 0);
    CHECK_NUMBER(stamp(&model, 0), 0);
    model_free(&model);
}
