/* What measurements bring about: auto-bandwidth, and advertisements of performance. */
#include "tests/unit/tunnel_lab.h"

static struct te_auto_bandwidth *open_automatic(void)
{
    lab_open();

    struct te_auto_bandwidth *settings = &lab_add_tunnel("t", KILOBITS(100))->auto_bandwidth;
    *settings = (struct te_auto_bandwidth){true, KILOBITS(50), KILOBITS(500), 10, .threshold = 10};
    return settings;
}

static bool measure(struct te_measurement measurement)
{
    bool is_taken = te_manager_measure(lab.managers[A], &measurement, 1, lab_now(), &lab.error);

    lab_settle();
    return is_taken;
}

static uint32_t after_sample(uint64_t rate, double seconds)
{
    measure((struct te_measurement){"t", .has_traffic_rate = true, .traffic_rate = rate});
    lab_run(seconds);
    return lab_bandwidth("t");
}

TEST(each_interval_ends_with_the_highest_sample_within_the_limits)
{
    open_automatic();
    lab_reload();
    CHECK_NUMBER(after_sample(300, 4), 100);
    CHECK_NUMBER(after_sample(200, 5), 100);
    lab_run(1);
    CHECK_NUMBER(lab_bandwidth("t"), 300);
    CHECK_NUMBER(lab_row("t")->tunnel->traffic_rate, 200);
    CHECK_NUMBER(after_sample(330, 10), 300);
    CHECK_NUMBER(after_sample(331, 30), 331);
    CHECK_NUMBER(after_sample(UINT64_MAX, 10), 500);
    CHECK_NUMBER(after_sample(0, 10), 50);
    CHECK_TEXT(lab_lsps("t"), "5*");
    lab_close();
}

TEST(enough_samples_in_a_row_adjust_at_once)
{
    struct te_auto_bandwidth *settings = open_automatic();
    static const uint32_t steps[][2] = {{200, 100}, {150, 100}, {220, 100}, {160, 220}, {90, 220},
                                        {100, 220}, {110, 220}, {80, 220},  {100, 220}, {70, 100}};

    settings->interval = 1000;
    settings->overflow = (struct te_trigger){true, 50, 2};
    settings->underflow = (struct te_trigger){true, 50, 3};
    lab_reload();
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        CHECK_NUMBER(after_sample(steps[i][0], 0), steps[i][1]);
    lab_run(1000);
    CHECK_NUMBER(lab_bandwidth("t"), 100);
    lab_close();
}

TEST(a_reload_keeps_the_bandwidth_that_was_learned)
{
    struct te_auto_bandwidth *settings = open_automatic();

    lab_reload();
    after_sample(300, 10);
    settings->threshold = 20;
    lab_reload();
    CHECK_NUMBER(lab_bandwidth("t"), 300);
    settings->most = KILOBITS(250);
    lab_reload();
    CHECK_NUMBER(lab_bandwidth("t"), 250);
    settings->is_enabled = false;
    lab_reload();
    CHECK_NUMBER(after_sample(400, 20), 100);
    lab_close();
}

TEST(measurements_are_taken_all_or_none)
{
    struct te_measurement both[] = {{"t", .has_traffic_rate = true}, {"t", .path = "x"}};

    open_automatic();
    lab_reload();
    CU_ASSERT_FALSE(te_manager_measure(lab.managers[A], both, 2, lab_now(), &lab.error));
    CHECK_TEXT(lab.error.text, "tunnel \"t\" has no path \"x\"");
    CU_ASSERT_FALSE(measure((struct te_measurement){.tunnel = "x"}));
    CU_ASSERT_FALSE(lab_row("t")->tunnel->has_traffic_rate);
    lab_close();
}

static struct performance only(enum performance_metric metric, double value)
{
    struct performance metrics = {.given = 1U << metric};

    metrics.values[metric] = value;
    return metrics;
}

static void open_throttled(struct te_throttle throttle)
{
    lab_open();
    lab_add_tunnel("t", 0);
    lab.drafts[A]->throttle = throttle;
    lab_reload();
    lab_forwarding(A);
}

static const char *after_metric(enum performance_metric metric, double value, double seconds)
{
    measure((struct te_measurement){"t", .metrics = only(metric, value)});
    lab_run(seconds);
    return lab_forwarding(A);
}

TEST(samples_are_combined_over_the_measure_interval)
{
    static const struct {
        enum performance_metric metric;
        const char *advertised;
    } cases[] = {
        {ONE_WAY_DELAY, "t 1 one-way-delay 207"},
        {ONE_WAY_MIN_DELAY, "t 1 one-way-min-delay 107"},
        {TWO_WAY_MAX_DELAY, "t 1 two-way-max-delay 350"},
        {ONE_WAY_RESIDUAL_BANDWIDTH, "t 1 one-way-residual-bandwidth 150"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_throttled((struct te_throttle){7, 10, .suppression_interval = 100});
        CHECK_TEXT(after_metric(cases[i].metric, 100, 3), "");
        CHECK_TEXT(after_metric(cases[i].metric, 350, 3), "");
        CHECK_TEXT(after_metric(cases[i].metric, 150, 3), "");
        lab_run(1);
        CHECK_TEXT(lab_forwarding(A), cases[i].advertised);
        CHECK_NUMBER(lab_lsp_row(A, "t", 1)->lsp->performance->given, 1U << cases[i].metric);
        lab_close();
    }
}

TEST(a_change_is_suppressed_for_a_while_and_no_change_for_good)
{
    open_throttled((struct te_throttle){.suppression_interval = 20});
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 100, 0), "t 1 two-way-delay 100");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 110, 19), "");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 120, 1), "t 1 two-way-delay 120");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 120, 100), "");
    lab.drafts[A]->throttle.advertisement_interval = 50;
    lab_reload();
    lab_run(50);
    CHECK_TEXT(lab_forwarding(A), "t 1 two-way-delay 120, t 1 two-way-delay 120");
    lab_close();
}

TEST(thresholds_are_advertised_at_once_and_with_hysteresis)
{
    open_throttled((struct te_throttle){.suppression_interval = 100,
                                        .out = only(TWO_WAY_DELAY, 500),
                                        .in = only(TWO_WAY_DELAY, 300),
                                        .accelerated = only(TWO_WAY_DELAY, 250)});
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 400, 0), "t 1 two-way-delay 400");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 500, 0), "");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 501, 0), "t 1 two-way-delay 501!");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 301, 0), "");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 300, 0), "t 1 two-way-delay 300");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 50, 0), "");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 49, 0), "t 1 two-way-delay 49!");
    CHECK_TEXT(after_metric(TWO_WAY_DELAY, 49, 100), "t 1 two-way-delay 49");
    lab_close();
}

TEST(a_least_delay_is_abnormal_below_its_threshold)
{
    open_throttled(
        (struct te_throttle){.suppression_interval = 100, .out = only(ONE_WAY_MIN_DELAY, 50)});
    CHECK_TEXT(after_metric(ONE_WAY_MIN_DELAY, 49, 0), "t 1 one-way-min-delay 49!");
    CHECK_TEXT(after_metric(ONE_WAY_MIN_DELAY, 50, 0), "t 1 one-way-min-delay 50");
    lab_close();
}

TEST(a_bandwidth_that_never_had_room_does_not_keep_the_tunnel_down)
{
    for (int is_explicit = 0; is_explicit < 2; is_explicit++) {
        open_automatic()->most = 2 * LAB_CAPACITY;
        if (is_explicit)
            lab_set_hops(lab.drafts[A]->tunnels->paths, "ABD");
        lab_reload();
        CHECK_NUMBER(after_sample(300, 10), 300);
        CHECK_NUMBER(after_sample(1500, 10), 300);
        lab_set_wire(AB, false);
        lab_set_wire(AB, true);
        CHECK_TEXT(lab_way("t"), is_explicit ? "ABD" : "ACD");
        CHECK_NUMBER(lab_bandwidth("t"), 300);
        lab_close();
    }
}
