/* The order in which a subscriber gets the three kinds of event, and what it is told of drops. */
#include <unistd.h>

#include "base/thread.h"
#include "model/subscription.h"
#include "tests/unit/unit.h"

#define START (100 * USEC_PER_SEC)

static struct model model;
static struct subscription subscription;
static int wakeup;

static void subscribe(bool only_forwarding, uint32_t tunnel_rate)
{
    model_init(&model, START);
    event_hub_set_rate(&model.events, UINT32_MAX);
    event_hub_set_rate(&model.tunnel_events, tunnel_rate);
    wakeup = wakeup_open();
    subscription_open(&subscription, &model, only_forwarding, wakeup);
    CHECK_NUMBER(subscription_count(&model), 1);
}

static void unsubscribe(void)
{
    subscription_close(&subscription);
    CHECK_NUMBER(subscription_count(&model), 0);
    close(wakeup);
    model_free(&model);
}

/* A letter for each event, all in one turn of the loop: Session, Forwarding or Tunnel. */
static void raise_events(const char *letters, usec_t now)
{
    for (usec_t wall = 1; *letters; letters++, wall++)
        if (*letters == 'S')
            event_hub_publish(&model.events,
                              &(struct session_event){.time = now, .wall_time = wall});
        else if (*letters == 'F')
            event_hub_publish(&model.forwarding_events,
                              &(struct forwarding_event){.time = now, .wall_time = wall});
        else
            event_hub_publish(&model.tunnel_events,
                              &(struct tunnel_event){.time = now, .wall_time = wall});
}

/* Returns when the next is due. */
static usec_t check_taken(const char *expected, usec_t now)
{
    struct buffer letters = {0};
    struct delivery delivery;

    while ((delivery = subscription_take(&subscription, now)).has_event)
        buffer_append(&letters, &"SFT"[delivery.event.feed], 1);
    CHECK_TEXT(buffer_text(&letters), expected);
    buffer_free(&letters);
    return delivery.due;
}

TEST(events_come_as_they_were_raised_though_the_wall_clock_steps_back)
{
    subscribe(false, UINT32_MAX);
    raise_events("TFFSTS", START);
    raise_events("FTSF", START + 1);
    CHECK_NUMBER(check_taken("TFFSTSFTSF", START + 2), USEC_NEVER);
    unsubscribe();
}

TEST(a_rate_holds_back_only_its_own_kind)
{
    subscribe(false, 1);
    raise_events("TFTFS", START);

    usec_t due = check_taken("TFFS", START);
    CHECK_NUMBER(due, START + USEC_PER_SEC + USEC_PER_SEC / 100);
    raise_events("F", due);
    check_taken("TF", due);
    unsubscribe();
}

TEST(a_forwarding_plane_gets_nothing_else)
{
    subscribe(true, UINT32_MAX);
    raise_events("STFTFS", START);
    CHECK_NUMBER(check_taken("FF", START), USEC_NEVER);
    unsubscribe();
}

TEST(no_forwarding_event_from_before_a_drop_comes_after_the_news_of_it)
{
    subscribe(false, UINT32_MAX);
    raise_events("TFT", START);
    CHECK_NUMBER(subscription_take(&subscription, START).event.feed, FEED_TUNNELS);
    for (size_t i = 0; i < EVENT_QUEUE_LIMIT + 4; i++)
        raise_events("F", START + 1);

    struct delivery delivery = subscription_take(&subscription, START + 1);
    CHECK_NUMBER(delivery.dropped[FEED_FORWARDING], EVENT_QUEUE_LIMIT + 5);
    CHECK_NUMBER(delivery.dropped[FEED_TUNNELS], 0);
    CHECK_NUMBER(delivery.event.feed, FEED_TUNNELS);
    CHECK_NUMBER(model.forwarding_events.totals.dropped[CONSUMER_SUBSCRIBER],
                 EVENT_QUEUE_LIMIT + 5);

    raise_events("FF", START + 2);
    delivery = subscription_take(&subscription, START + 2);
    CHECK_NUMBER(delivery.dropped[FEED_FORWARDING], 0);
    CHECK_NUMBER(delivery.event.forwarding.time, START + 2);
    check_taken("F", START + 2);
    unsubscribe();
}

TEST(tunnel_events_that_are_turned_off_while_they_wait_are_told_of_once)
{
    subscribe(false, 1);
    raise_events("TTT", START);
    check_taken("T", START);
    event_hub_set_rate(&model.tunnel_events, 0);
    CHECK_NUMBER(subscription_take(&subscription, START).dropped[FEED_TUNNELS], 2);
    CHECK_NUMBER(subscription_take(&subscription, START).dropped[FEED_TUNNELS], 0);
    unsubscribe();
}
