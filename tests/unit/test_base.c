#include <stdlib.h>
#include <string.h>

#include "base/address.h"
#include "base/rate_window.h"
#include "base/sorted.h"
#include "base/text.h"
#include "base/timer.h"
#include "tests/unit/unit.h"

static usec_t last_fired;

static void note_deadline(struct timer *timer, usec_t now)
{
    CU_ASSERT(timer->deadline >= last_fired && timer->deadline <= now);
    last_fired = timer->deadline;
}

TEST(timers_fire_in_order_however_they_were_moved)
{
    struct timer timers[200] = {0};
    struct timer_queue queue = {0};
    size_t running = 0;
    size_t fired = 0;

    for (int i = 0; i < 5000; i++) {
        struct timer *timer = &timers[unit_random(COUNT_OF(timers))];
        if (unit_random(4))
            timer_start(&queue, timer, 1 + unit_random(1000), note_deadline);
        else
            timer_stop(&queue, timer);
    }
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        running += timer_is_running(&timers[i]);
    CU_ASSERT_FALSE(timer_queue_fire(&queue, 0));
    for (usec_t now = 0; now <= 1000; now += 100)
        while (timer_queue_fire(&queue, now))
            fired++;
    CHECK_NUMBER(fired, running);
    CHECK_NUMBER(timer_queue_next(&queue), USEC_NEVER);
    timer_queue_free(&queue);
}

TEST(no_second_holds_more_than_the_rate_and_little_is_wasted)
{
    enum {
        RATE = 7,
        COUNT = 700
    };
    struct rate_window window;
    usec_t times[COUNT];
    usec_t now = 12345;

    rate_window_init(&window, USEC_PER_SEC);
    for (size_t i = 0; i < COUNT; i++) {
        usec_t wanted = now + unit_random(100000);
        now = times[i] = rate_window_opens(&window, RATE, wanted);
        rate_window_add(&window, now);
        if (i < RATE)
            continue;
        CU_ASSERT(now - times[i - RATE] > USEC_PER_SEC);
        CU_ASSERT(now == wanted || now - times[i - RATE] <= USEC_PER_SEC + USEC_PER_TICK);
    }
    CHECK_NUMBER(rate_window_opens(&window, 0, now), USEC_NEVER);
    CHECK_NUMBER(rate_window_add(&window, now + 3600 * USEC_PER_SEC), 1);
}

TEST(equal_keys_keep_their_order_and_are_removed_one_by_one)
{
    uint32_t keys[] = {5, 1, 5, 9, 5};
    struct sorted set = {0};

    for (size_t i = 0; i < COUNT_OF(keys); i++)
        sorted_insert(&set, sorted_compare_u32, &keys[i], &keys[i]);
    CU_ASSERT_PTR_EQUAL(sorted_find(&set, sorted_compare_u32, &keys[4]), &keys[0]);
    sorted_remove(&set, sorted_compare_u32, &keys[2], &keys[2]);
    sorted_remove(&set, sorted_compare_u32, &keys[0], &keys[0]);
    CU_ASSERT_PTR_EQUAL(sorted_find(&set, sorted_compare_u32, &keys[0]), &keys[4]);
    CU_ASSERT_PTR_NULL(sorted_find(&set, sorted_compare_u32, &(uint32_t){6}));
    CHECK_NUMBER(set.count, 3);
    sorted_free(&set, NULL);
}

static bool contains(const char *prefix_text, const char *address_text)
{
    struct ip_address address;
    struct ip_prefix prefix;

    CU_ASSERT(ip_prefix_parse(prefix_text, &prefix));
    CU_ASSERT(ip_address_parse(address_text, &address));
    return ip_prefix_contains(&prefix, &address);
}

TEST(prefixes_match_to_the_bit_and_mapped_addresses_are_ipv4)
{
    struct ip_prefix prefix;

    CU_ASSERT(contains("192.0.2.64/26", "192.0.2.127"));
    CU_ASSERT_FALSE(contains("192.0.2.64/26", "192.0.2.128"));
    CU_ASSERT(contains("192.0.2.1/32", "::ffff:192.0.2.1"));
    CU_ASSERT(contains("::ffff:192.0.2.0/120", "192.0.2.9"));
    CU_ASSERT(contains("2001:db8::1/128", "2001:db8::1"));
    CU_ASSERT(contains("0.0.0.0/0", "203.0.113.1"));
    CU_ASSERT_FALSE(contains("::/0", "203.0.113.1"));
    CU_ASSERT_FALSE(ip_prefix_parse("192.0.2.0/33", &prefix));
    CU_ASSERT_FALSE(ip_prefix_parse("192.0.2.0", &prefix));
}

TEST(numbers_are_digits_that_fit)
{
    static const char *const bad[] = {"", "-1", "+1", " 1", "1 ", "0x1", "4294967296"};
    uint32_t value = 0;

    CU_ASSERT(parse_u32("4294967295", &value));
    CHECK_NUMBER(value, UINT32_MAX);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CU_ASSERT_FALSE(parse_u32(bad[i], &value));
}

TEST(every_encoding_gives_the_same_text)
{
    static const char *const files[] = {
        "7b c3a9 0a 7d",       "efbbbf 7b c3a9 0d0a 7d",        "7b e9 0d 7d",
        "7b00 e900 0a00 7d00", "fffe 7b00 e900 0d00 0a00 7d00", "feff 007b 00e9 000a 007d",
    };

    for (size_t i = 0; i < COUNT_OF(files); i++) {
        struct buffer content = {0};
        struct error error;
        unit_unhex(&content, files[i]);
        CU_ASSERT(text_decode(&content, &error));
        CHECK_TEXT(buffer_text(&content), "{\xc3\xa9\n}");
        buffer_free(&content);
    }
}

TEST(control_characters_reach_no_terminal_and_break_no_json)
{
    const char *hostile = "a\x1b[2J\n\xc2\x9b\xff\"\xc3\xa9";
    struct buffer out = {0};

    text_put_printable(&out, hostile);
    CHECK_TEXT(out.data, "a\\x1b[2J\\x0a\\x9b\\xff\"\xc3\xa9");
    buffer_truncate(&out, 0);
    text_put_json(&out, hostile);
    CHECK_TEXT(out.data, "\"a\\u001b[2J\\u000a\\u009b\\u00ff\\\"\xc3\xa9\"");
    buffer_free(&out);
}
