/* Soft state between two neighbours: when it is refreshed, in full or in summary, and when it
 * lapses. */
#include "tests/unit/rsvp_script.h"

static struct rsvp_rig *pair(bool reduces)
{
    struct rsvp_rig *rig = rig_new(2);

    for (size_t node = 0; node < 2; node++) {
        rig->routers[node].interface.reduces_refreshes = reduces;
        rig->routers[node].interface.sends_hellos = false;
    }
    return rig;
}

static void establish(struct rsvp_rig *rig, uint16_t count)
{
    rig_configure_all(rig);
    rig_signal(rig, "10", count);
    rig_run(rig, 400);
    rig_clear(rig);
}

/* The jitter uses nearly all of its range, and no more. */
static void check_period(struct rsvp_rig *rig, enum rsvp_type type, usec_t period)
{
    struct rig_gaps gaps = rig_gaps(rig, 1, type);

    CU_ASSERT(gaps.least >= period * 5 / 10 && gaps.least < period * 6 / 10);
    CU_ASSERT(gaps.most <= period * 15 / 10 && gaps.most > period * 14 / 10);
}

static void run_until_sent(struct rsvp_rig *rig, enum rsvp_type type)
{
    for (size_t i = 0; i < 4500 && !rig_count(rig, 1, type); i++)
        rig_run(rig, 10);
}

TEST(without_reduction_state_is_refreshed_in_full_at_the_interval)
{
    struct rsvp_rig *rig = pair(true);

    rig->routers[1].interface.reduces_refreshes = false;
    rig->routers[1].interface.refresh_interval = 7;
    establish(rig, 1);
    rig_run(rig, 1400000);
    check_period(rig, RSVP_PATH, 7000);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->message.refresh_period, 7000);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->message.flags, 0);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH) + rig_count(rig, 0, RSVP_RESV), rig->record.count);
    CHECK_NUMBER(rig_lsp(rig, 1, "10")->times_down, 0);
    rig_free(rig);
}

TEST(with_reduction_only_summaries_are_sent_at_their_own_period)
{
    for (uint32_t percent = 10; percent <= 100; percent += 45) {
        struct rsvp_rig *rig = pair(true);
        rig->routers[1].interface.srefresh_period = percent;
        establish(rig, 1);
        rig_run(rig, 60000 * (usec_t)percent);
        check_period(rig, RSVP_SREFRESH, 300 * (usec_t)percent);
        CHECK_NUMBER(rig_count(rig, 0, RSVP_SREFRESH) + rig_count(rig, 1, RSVP_SREFRESH),
                     rig->record.count);
        CHECK_NUMBER(rig_lsp(rig, 1, "10")->times_down, 0);
        rig_free(rig);
    }
}

TEST(summaries_are_as_large_as_the_setting_and_the_mtu_allow)
{
    static const struct {
        uint32_t limit;
        uint16_t lsps;
        bool wants_ack;
        const char *sizes;
    } cases[] = {
        {UINT16_MAX, 400, false, "1476 156"},
        {100, 50, false, "100 100 48"},
        {100, 50, true, "100 100 84"},
        {20, 3, false, "20 20 20"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rsvp_rig *rig = pair(true);
        rig->routers[1].interface.srefresh_size = cases[i].limit;
        rig->routers[1].interface.srefresh_wants_ack = cases[i].wants_ack;
        establish(rig, cases[i].lsps);
        run_until_sent(rig, RSVP_SREFRESH);
        CHECK_TEXT(rig_sizes(rig, 1, RSVP_SREFRESH), cases[i].sizes);
        rig_free(rig);
    }
}

TEST(a_lost_summary_is_sent_again_only_if_it_wants_an_ack)
{
    for (int wants_ack = 0; wants_ack < 2; wants_ack++) {
        struct rsvp_rig *rig = pair(true);
        rig->routers[1].interface.srefresh_wants_ack = wants_ack;
        establish(rig, 1);
        rig->routers[1].loses = EVERY_TYPE;
        run_until_sent(rig, RSVP_SREFRESH);
        rig_run(rig, 10000);
        CHECK_NUMBER(rig_count(rig, 1, RSVP_SREFRESH), wants_ack ? 3 : 1);
        CHECK_NUMBER(rig_sent(rig, 1, RSVP_SREFRESH, 0)->message.id.flags, wants_ack);
        rig_free(rig);
    }
}

TEST(state_lapses_by_the_misses_in_force_at_its_last_summary)
{
    struct rsvp_rig *rig = pair(true);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    script.id.number = 1;
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    rig_run(rig, 157499);
    rig->routers[1].interface.refresh_misses = 1;
    rig_configure(rig, 1);
    script_summary(&script, 1);
    rig_run(rig, 67499);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 1);
    rig_run(rig, 1);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 0);
    rig_free(rig);
}

TEST(a_summary_may_be_addressed_to_the_end_of_the_session)
{
    struct rsvp_rig *rig = rig_new(3);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    script.id.number = 1;
    script.destination = rsvp_network_id(2);
    script_path(&script, RSVP_PATH, rig_lsp_id("02", 1));
    rig_run(rig, 100000);
    script_summary(&script, 1);
    rig_run(rig, 100000);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 1);
    rig_free(rig);
}

TEST(a_nack_brings_the_state_back_in_full)
{
    struct rsvp_rig *rig = pair(true);

    establish(rig, 1);
    rig_restart(rig, 0, 0);
    run_until_sent(rig, RSVP_SREFRESH);
    rig_run(rig, 100);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->at - rig_sent(rig, 1, RSVP_SREFRESH, 0)->at, 22);
    CHECK_TEXT(rig_trace(rig, "10"), "10");
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.0.1")->restart_count, 1);
    rig_free(rig);
}

TEST(without_hellos_a_restarted_ingress_need_not_wait_for_a_refresh)
{
    struct rsvp_rig *rig = pair(true);

    establish(rig, 1);
    rig_restart(rig, 1, 2000);
    rig_signal(rig, "10", 1);
    rig_run(rig, 100);
    CHECK_TEXT(rig_trace(rig, "10"), "10");
    rig_free(rig);
}

TEST(a_new_epoch_is_a_restart_and_gets_its_resv_at_once)
{
    struct rsvp_rig *rig = pair(true);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    script.id.number = 1;
    for (size_t i = 0; i < 3; i++) {
        script.id.epoch += i == 2;
        script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
        rig_run(rig, 2000);
    }
    CHECK_TEXT(rig_times(rig, 1, RSVP_RESV), "0 4000");
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->restart_count, 1);
    rig_free(rig);
}

TEST(no_change_of_the_settings_lets_state_lapse)
{
    struct rsvp_rig *rig = pair(true);

    rig->routers[0].interface.refresh_misses = rig->routers[1].interface.refresh_misses = 1;
    establish(rig, 1);
    for (size_t step = 0; step < 400; step++) {
        size_t node = unit_random(2);
        struct rsvp_interface_settings *interface = &rig->routers[node].interface;
        interface->refresh_interval = unit_random(2) ? 1 : 1 + unit_random(40);
        interface->srefresh_period = 10 + unit_random(91);
        interface->reduces_refreshes = unit_random(3);
        rig_configure(rig, node);
        rig_run(rig, unit_random(unit_random(2) ? 30000 : 30));
    }
    CHECK_NUMBER(rig_lsp(rig, 1, "10")->times_down, 0);
    CHECK_TEXT(rig_trace(rig, "10"), "10");
    rig_free(rig);
}

TEST(a_shorter_period_of_summaries_applies_at_once)
{
    struct rsvp_rig *rig = pair(true);

    establish(rig, 1);
    rig->routers[1].interface.srefresh_period = 10;
    rig_configure(rig, 1);
    rig_run(rig, 4500);
    CU_ASSERT(rig_count(rig, 1, RSVP_SREFRESH) > 0);
    rig_free(rig);
}

TEST(state_outlasts_the_loss_of_the_news_of_a_longer_interval)
{
    struct rsvp_rig *rig = pair(false);

    rig->routers[1].interface.refresh_interval = 1;
    establish(rig, 1);
    rig->routers[1].interface.refresh_interval = 60;
    rig->routers[1].loses = EVERY_TYPE;
    rig_configure(rig, 1);
    rig_run(rig, 1);
    rig->routers[1].loses = 0;
    rig_run(rig, 6000);
    CHECK_NUMBER(rig_state(rig, 0)->sessions.count, 1);
    rig_run(rig, 600000);
    rig_clear(rig);
    rig_run(rig, 12000000);
    check_period(rig, RSVP_PATH, 60000);
    rig_free(rig);
}

TEST(summaries_and_new_state_do_not_wait_long_behind_a_full_window)
{
    struct rsvp_rig *rig = pair(true);

    rig->routers[1].interface.refresh_interval = 1;
    rig->routers[1].interface.ack_retransmit_time = 60000;
    establish(rig, 1);
    rig->routers[0].loses = TYPE_BIT(RSVP_ACK);
    for (uint16_t tunnel = 2; tunnel <= 1000; tunnel++)
        rsvp_clients_signal(&rig->clients, "10", rsvp_clients_request("10", tunnel, 1, 0));
    rig_run(rig, 499);
    CHECK_NUMBER(rig_state(rig, 0)->sessions.count, 129);
    rig_run(rig, 101);
    CHECK_NUMBER(rig_state(rig, 0)->sessions.count, 1000);
    rig_run(rig, 5400);
    CU_ASSERT(rig_count(rig, 1, RSVP_SREFRESH) >= 4 &&
              rig_gaps(rig, 1, RSVP_SREFRESH).most <= 1500);
    CHECK_NUMBER(rig_state(rig, 0)->sessions.count, 1000);
    rig_free(rig);
}
