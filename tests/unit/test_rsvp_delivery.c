/* Getting messages across: ids, acknowledgements, repeats, Bundles, pacing and the queue's limits.
 */
#include "tests/unit/rsvp_script.h"

/* It has shown the capable bit. */
static struct rsvp_script capable_script(struct rsvp_rig *rig)
{
    struct rsvp_script script = script_new(rig);

    rig->routers[1].interface.sends_hellos = false;
    rig_configure(rig, 1);
    script.flags = RSVP_REDUCTION_CAPABLE;
    script_ack(&script, TYPE_ACK, script.id);
    script.id.number = 1;
    return script;
}

static struct rsvp_id id_of(struct rsvp_rig *rig, enum rsvp_type type, int place)
{
    return rig_sent(rig, 1, type, place)->message.id;
}

TEST(ids_are_sent_from_the_moment_that_the_neighbor_shows_the_bit)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    rig_signal(rig, "10", 2);
    rig_run(rig, 2000);
    CU_ASSERT(!rig_neighbor(rig, 1, SCRIPT_ADDRESS)->reduces_refreshes);
    script.flags = RSVP_REDUCTION_CAPABLE;
    script_resv(&script, rig_lsp_id("10", 1), 16);
    rig_run(rig, 1);
    CU_ASSERT(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->reduces_refreshes);
    CHECK_TEXT(rig_times(rig, 1, RSVP_PATH), "0 0 2000 2000");
    CHECK_TEXT(rig_times(rig, 1, RSVP_BUNDLE), "2000");
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 1)->message.parts & PART_ID, 0);
    CHECK_NUMBER(id_of(rig, RSVP_PATH, 2).flags, RSVP_ACK_DESIRED);
    CHECK_NUMBER(id_of(rig, RSVP_PATH, 3).number, id_of(rig, RSVP_PATH, 2).number + 1);
    rig_free(rig);
}

TEST(when_the_bit_goes_so_do_ids_and_summaries)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = capable_script(rig);

    rig_signal(rig, "10", 1);
    rig_run(rig, 1);
    script_ack(&script, TYPE_ACK, id_of(rig, RSVP_PATH, 0));
    rig_clear(rig);
    script.flags = script.id.number = 0;
    script_resv(&script, rig_lsp_id("10", 1), 16);
    rig_run(rig, 100000);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->at, 0);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->message.parts & PART_ID, 0);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), rig->record.count);
    rig_free(rig);
}

TEST(a_hello_without_the_bit_tells_only_if_the_last_one_had_it)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = capable_script(rig);
    const struct rsvp_neighbor_row *row = rig_neighbor(rig, 1, SCRIPT_ADDRESS);

    rig->routers[1].interface.sends_hellos = true;
    rig_configure(rig, 1);
    for (size_t i = 0; i < 3; i++) {
        script.flags = i == 1 ? RSVP_REDUCTION_CAPABLE : 0;
        script_hello(&script, TYPE_HELLO_REQUEST, 0);
        CHECK_NUMBER(row->reduces_refreshes, i < 2);
    }
    rig_free(rig);
}

TEST(a_flapping_bit_has_the_state_sent_once_a_second)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = capable_script(rig);

    rig->routers[1].interface.ack_retransmit_time = 5000;
    rig_configure(rig, 1);
    rig_signal(rig, "10", 1);
    for (size_t i = 0; i < 250; i++) {
        rig_run(rig, 10);
        script.flags ^= RSVP_REDUCTION_CAPABLE;
        script_ack(&script, TYPE_ACK, script.id);
    }
    CHECK_TEXT(rig_times(rig, 1, RSVP_PATH), "0 10 1011 2012");
    rig_free(rig);
}

TEST(a_neighbor_configured_as_incapable_is_not_shown_the_bit)
{
    struct rsvp_rig *rig = rig_new(2);

    rig->routers[1].neighbor.address = rig_address("10.0.0.1");
    rig->routers[1].neighbor.reduces_refreshes = false;
    rig_configure_all(rig);
    rig_signal(rig, "01", 1);
    rig_run(rig, 100000);
    CHECK_TEXT(rig_trace(rig, "01"), "01");
    for (size_t i = 0; i < rig->record.count; i++) {
        const struct rig_message *sent = rig->record.items[i];
        CHECK_NUMBER(sent->message.flags, sent->from ? 0 : RSVP_REDUCTION_CAPABLE);
        CHECK_NUMBER(sent->message.parts & (PART_ID | PART_ACK | PART_ID_LIST), 0);
    }
    rig_free(rig);
}

TEST(unacknowledged_state_is_sent_three_times_and_then_refreshed_in_full)
{
    struct rsvp_rig *rig = rig_new(2);

    rig->routers[1].interface.ack_retransmit_time = 300;

    struct rsvp_script script = capable_script(rig);
    rig_signal(rig, "10", 1);
    rig_run(rig, 15000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_PATH), "0 300 900");

    struct rsvp_id id = id_of(rig, RSVP_PATH, 0);
    script_ack(&script, TYPE_ACK, (struct rsvp_id){0, id.epoch ^ 1, id.number});
    rig_run(rig, 31000);
    CHECK_NUMBER(id_of(rig, RSVP_PATH, 3).number, id.number);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_SREFRESH), 0);

    script_ack(&script, TYPE_ACK, id);
    rig_clear(rig);
    rig_run(rig, 45000);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), 0);
    script_ack(&script, TYPE_NACK, id);
    rig_run(rig, 1);
    CHECK_NUMBER(id_of(rig, RSVP_PATH, 0).number, id.number + 1);
    rig_free(rig);
}

TEST(a_tear_is_repeated_until_it_is_acknowledged_or_was_sent_three_times)
{
    for (int acknowledges = 0; acknowledges < 2; acknowledges++) {
        struct rsvp_rig *rig = rig_new(2);
        struct rsvp_script script = capable_script(rig);
        struct rsvp_lsp_id id = rig_lsp_id("10", 1);

        rig_signal(rig, "10", 1);
        rig_run(rig, 100);
        rsvp_clients_tear(&rig->clients, 1, &id);
        rig_run(rig, 600);
        if (acknowledges)
            script_ack(&script, TYPE_ACK, id_of(rig, RSVP_PATH_TEAR, 0));
        rig_run(rig, 100000);
        CHECK_TEXT(rig_times(rig, 1, RSVP_PATH_TEAR), acknowledges ? "100 600" : "100 600 1600");
        CHECK_TEXT(rig_times(rig, 1, RSVP_PATH), "0");
        rig_free(rig);
    }
}

TEST(acks_are_held_and_sent_together_if_they_are_desired)
{
    struct rsvp_rig *rig = rig_new(2);

    rig->routers[1].interface.ack_hold_time = 70;

    struct rsvp_script script = capable_script(rig);
    for (uint16_t tunnel = 1; tunnel <= 3; tunnel++) {
        script.id.flags = tunnel == 2 ? 0 : RSVP_ACK_DESIRED;
        script_path(&script, RSVP_PATH, rig_lsp_id("01", tunnel));
        rig_run(rig, 30);
    }
    CHECK_TEXT(rig_times(rig, 1, RSVP_ACK), "70");
    CHECK_TEXT(rig_sizes(rig, 1, RSVP_ACK), "32");
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->epoch, SCRIPT_EPOCH);
    rig_free(rig);
}

TEST(acks_leave_early_when_they_fill_a_message_or_are_many)
{
    static const struct {
        uint32_t limit;
        uint16_t paths;
        uint32_t unknown_ids;
        const char *sizes;
    } cases[] = {
        {20, 3, 0, "20 20 20"},
        {50, 7, 0, "44 44 20"},
        {UINT16_MAX, 100, 0, "584 584 56"},
        {1000, 0, 100, "992 224"},
        {UINT16_MAX, 0, 200, "1472 944"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rsvp_rig *rig = rig_new(2);
        rig->routers[1].interface.ack_size = cases[i].limit;

        struct rsvp_script script = capable_script(rig);
        script_summary(&script, cases[i].unknown_ids);
        for (uint16_t tunnel = 1; tunnel <= cases[i].paths; tunnel++)
            script_path(&script, RSVP_PATH_TEAR, rig_lsp_id("01", tunnel));
        rig_run(rig, 20);
        CHECK_TEXT(rig_sizes(rig, 1, RSVP_ACK), cases[i].sizes);
        rig_free(rig);
    }
}

TEST(a_message_that_was_overtaken_is_dropped_within_its_epoch)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = capable_script(rig);

    script.id.number = 3;
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    script.id.number = UINT32_MAX;
    script_path(&script, RSVP_PATH_TEAR, rig_lsp_id("01", 1));
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 1);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 1);
    script.id = (struct rsvp_id){0, SCRIPT_EPOCH + 1, 2};
    script_path(&script, RSVP_PATH_TEAR, rig_lsp_id("01", 1));
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 0);
    rig_free(rig);
}

TEST(bundles_are_as_large_as_the_setting_and_the_mtu_allow)
{
    static const struct {
        uint32_t limit;
        const char *sizes;
    } cases[] = {{512, "452 452 452 452"}, {1000, "896 896"}, {65000, "1340 452"}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rsvp_rig *rig = rig_new(2);
        rig->routers[1].interface.bundle_size = cases[i].limit;
        capable_script(rig);
        rig_signal(rig, "10", 12);
        rig_run(rig, 1);
        CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->message.whole.left, 148);
        CHECK_TEXT(rig_sizes(rig, 1, RSVP_BUNDLE), cases[i].sizes);
        rig_free(rig);
    }
}

TEST(a_neighbor_gets_16000_messages_a_second)
{
    struct rsvp_rig *rig = rig_new(2);

    rig_configure(rig, 1);
    rig_signal(rig, "10", 1000);
    rig_run(rig, 49);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), 800);
    rig_free(rig);
}

TEST(a_late_turn_makes_up_for_the_time_that_it_lost)
{
    struct rsvp_rig *rig = rig_new(2);

    rig_configure(rig, 1);
    rig_signal(rig, "10", 1000);
    rig->network->now += 10 * USEC_PER_MSEC;
    rig_run(rig, 1);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), 192);
    rig->network->now += 100 * USEC_PER_MSEC;
    rig_run(rig, 1);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), 192 + 512);
    rig_free(rig);
}

TEST(each_ack_lets_one_more_message_into_the_window)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = capable_script(rig);

    rig_signal(rig, "10", 200);
    rig_run(rig, 100);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), 128);
    for (int i = 0; i < 5; i++)
        script_ack(&script, TYPE_ACK, id_of(rig, RSVP_PATH, i % 3));
    rig_run(rig, 100);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH), 131);
    rig_free(rig);
}

TEST(lsps_come_up_and_stay_up_on_a_lossy_link)
{
    struct rsvp_rig *rig = rig_new(3);

    rig->network->loss_percent = 5;
    rig_configure_all(rig);
    rig_signal(rig, "012", 100);
    rig_run(rig, 300000);
    for (uint16_t tunnel = 1; tunnel <= 100; tunnel++) {
        struct rsvp_lsp_id id = rig_lsp_id("012", tunnel);
        CHECK_TEXT(rsvp_clients_trace(&rig->clients, &id), "012");
        CHECK_NUMBER(rsvp_clients_find(&rig->clients, 0, &id)->times_down, 0);
    }
    rig_free(rig);
}

TEST(errors_that_a_neighbor_provokes_are_few_and_crowd_out_no_tear)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = capable_script(rig);
    struct rsvp_lsp_id own = rig_lsp_id("10", 1);

    rig_signal(rig, "10", 1);
    script.id.number = 0;
    for (size_t i = 0; i < 3000; i++)
        script_resv(&script, rig_lsp_id("10", 2), 16);

    uint64_t dropped = rig_counter(rig, 1, RSVP_OUT_DROPPED);
    CU_ASSERT(dropped > 1500 && dropped < 2500);
    rsvp_clients_tear(&rig->clients, 1, &own);
    rig_run(rig, 20000);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_RESV_ERR), 3 * (3000 - dropped));
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH_TEAR), 3);
    script_resv(&script, rig_lsp_id("10", 2), 16);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_DROPPED), dropped);
    rig_free(rig);
}

TEST(there_is_room_for_an_error_about_each_lsp_that_ends)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    for (uint16_t tunnel = 1; tunnel <= 2000; tunnel++)
        script_path(&script, RSVP_PATH, rig_lsp_id("01", tunnel));
    rsvp_router_shut_down(rig_router(rig, 1), rig->network->now);
    rig_run(rig, 1000);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH_ERR), 2000);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_DROPPED), 0);
    rig_free(rig);
}
