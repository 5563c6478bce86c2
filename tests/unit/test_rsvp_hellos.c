/* Hellos: when they go, what they say, and when a neighbour is lost. */
#include "tests/unit/rsvp_script.h"

static const struct rsvp_neighbor_row *row(struct rsvp_rig *rig)
{
    return rig_neighbor(rig, 1, SCRIPT_ADDRESS);
}

static const struct rsvp_message *last_hello(struct rsvp_rig *rig)
{
    return &rig_sent(rig, 1, RSVP_HELLO, -1)->message;
}

/* The script is up, and has an LSP to the router. Returns the router's instance. */
static uint32_t meet(struct rsvp_script *script)
{
    rig_configure(script->rig, 1);
    script_hello(script, TYPE_HELLO_REQUEST, 0);
    script_path(script, RSVP_PATH, rig_lsp_id("01", 1));

    uint32_t instance = last_hello(script->rig)->source_instance;
    rig_clear(script->rig);
    return instance;
}

static void check_lost(struct rsvp_rig *rig, bool is_lost)
{
    CHECK_NUMBER(row(rig)->status, is_lost ? NEIGHBOR_DOWN : NEIGHBOR_UP);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, !is_lost);
}

TEST(a_neighbor_that_never_answers_is_down_and_is_used)
{
    struct rsvp_rig *rig = rig_new(2);

    rig->routers[0].interface.sends_hellos = false;
    rig->routers[1].interface.hello_interval = 7000;
    rig_configure_all(rig);
    rig_signal(rig, "10", 1);
    rig_run(rig, 30000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_HELLO), "0 7000 14000 21000 28000");
    CHECK_TEXT(rig_times(rig, 0, RSVP_HELLO), "");
    CHECK_NUMBER(row(rig)->status, NEIGHBOR_DOWN);
    CHECK_NUMBER(rig_neighbor(rig, 0, "10.0.0.2")->status, NEIGHBOR_NO_HELLOS);
    CHECK_NUMBER(rig_state(rig, 0)->statistics.received[RSVP_HELLO], 5);
    CHECK_TEXT(rig_trace(rig, "10"), "10");
    rig_free(rig);
}

TEST(a_neighbor_is_lost_after_its_misses_and_a_half)
{
    for (uint32_t misses = 1; misses <= 10; misses += 3) {
        struct rsvp_rig *rig = rig_new(2);
        struct rsvp_script script = script_new(rig);

        rig->routers[1].interface.hello_misses = misses;
        uint32_t instance = meet(&script);
        rig_run(rig, misses * 3000 + 1499);
        check_lost(rig, false);
        CHECK_NUMBER(rig_count(rig, 1, RSVP_HELLO), misses);
        CHECK_NUMBER(last_hello(rig)->source_instance, instance);
        CHECK_NUMBER(last_hello(rig)->destination_instance, script.instance);
        rig_run(rig, 1);
        check_lost(rig, true);
        rig_run(rig, 1500);
        CU_ASSERT(last_hello(rig)->source_instance != instance);
        CHECK_NUMBER(last_hello(rig)->destination_instance, 0);
        rig_free(rig);
    }
}

TEST(a_request_is_answered_and_stands_for_ours)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    uint32_t instance = meet(&script);

    rig_run(rig, 2000);
    script_hello(&script, TYPE_HELLO_REQUEST, instance);
    CU_ASSERT(!last_hello(rig)->is_hello_request);
    rig_run(rig, 3000);
    CU_ASSERT(last_hello(rig)->is_hello_request);
    CHECK_TEXT(rig_times(rig, 1, RSVP_HELLO), "2000 5000");
    rig_free(rig);
}

TEST(no_pair_of_intervals_loses_a_neighbor_that_answers)
{
    static const uint32_t intervals[] = {400, 1000, 1001, 1900, 2500};

    for (size_t i = 0; i < COUNT_OF(intervals); i++) {
        struct rsvp_rig *rig = rig_new(2);
        for (size_t node = 0; node < 2; node++) {
            rig->routers[node].interface.hello_misses = 1;
            rig->routers[node].interface.hello_interval = node ? 1000 : intervals[i];
            rig->routers[node].interface.hellos_without_state = true;
        }
        rig_configure_all(rig);
        rig_signal(rig, "01", 1);
        rig_run(rig, 60000);
        CHECK_NUMBER(rig_lsp(rig, 0, "01")->times_down, 0);
        CHECK_NUMBER(row(rig)->restart_count, 0);
        check_lost(rig, false);
        rig_free(rig);
    }
}

TEST(a_pause_of_our_own_loses_nobody)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    meet(&script);
    rig->network->now += 20 * USEC_PER_SEC;
    rig_run(rig, 100);
    check_lost(rig, false);
    CHECK_TEXT(rig_times(rig, 1, RSVP_HELLO), "20000");
    rig_free(rig);
}

TEST(a_new_instance_ends_its_state_and_ours_stays_the_same)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    uint32_t instance = meet(&script);

    CHECK_NUMBER(row(rig)->restart_wall, 0);
    script.instance++;
    script_hello(&script, TYPE_HELLO_REQUEST, 0);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 0);
    CHECK_NUMBER(row(rig)->status, NEIGHBOR_UP);
    CHECK_NUMBER(row(rig)->restart_count, 1);
    CU_ASSERT(row(rig)->restart_wall > 0);
    CHECK_NUMBER(last_hello(rig)->source_instance, instance);
    CHECK_NUMBER(last_hello(rig)->destination_instance, script.instance);
    rig_free(rig);
}

TEST(a_request_without_an_instance_loses_the_neighbor_and_is_answered)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    uint32_t instance = meet(&script);

    script.instance = 0;
    script_hello(&script, TYPE_HELLO_REQUEST, instance);
    check_lost(rig, true);
    CHECK_TEXT(rig_times(rig, 1, RSVP_HELLO), "0");
    CU_ASSERT(!last_hello(rig)->is_hello_request);
    rig_free(rig);
}

TEST(an_ack_of_a_wrong_instance_loses_the_neighbor_at_once)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    uint32_t instance = meet(&script);

    script_hello(&script, TYPE_HELLO_ACK, instance);
    check_lost(rig, false);
    script_hello(&script, TYPE_HELLO_ACK, instance + 1);
    check_lost(rig, true);
    CHECK_NUMBER(row(rig)->restart_count, 0);
    rig_free(rig);
}

TEST(requests_with_a_wrong_instance_count_as_silence)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    uint32_t instance = meet(&script);

    for (size_t second = 0; second < 10; second++) {
        rig_run(rig, 1000);
        script_hello(&script, TYPE_HELLO_REQUEST, instance + 1);
    }
    check_lost(rig, false);
    rig_run(rig, 500);
    check_lost(rig, true);
    rig_free(rig);
}

TEST(a_flapping_instance_fails_the_lsps_once_a_second)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    meet(&script);
    rig_signal(rig, "10", 1);
    for (size_t i = 0; i < 30; i++) {
        script.instance++;
        script_hello(&script, TYPE_HELLO_REQUEST, 0);
        rig_run(rig, 100);
    }
    CHECK_NUMBER(rig_lsp(rig, 1, "10")->errors, 3);
    CHECK_NUMBER(row(rig)->restart_count, 3);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 27);
    rig_free(rig);
}

TEST(hellos_to_our_router_id_are_sent_from_it_also_after_a_reload)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    script.address = rsvp_network_id(0);
    script.destination = rsvp_network_id(1);
    meet(&script);
    rig_configure(rig, 1);
    rig_run(rig, 3000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_HELLO), "3000");
    CHECK_TEXT(ip_address_text(&rig_sent(rig, 1, RSVP_HELLO, 0)->packet.source).text, "10.255.0.2");
    rig_free(rig);
}

TEST(a_reload_changes_the_interval_and_turns_hellos_off_without_a_loss)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    meet(&script);
    rig_run(rig, 2000);
    rig->routers[1].interface.hello_interval = 100;
    rig_configure(rig, 1);
    rig_run(rig, 220);
    check_lost(rig, false);
    rig->routers[1].interface.sends_hellos = false;
    rig_configure(rig, 1);
    rig_run(rig, 20000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_HELLO), "2000 2100 2200");
    CHECK_NUMBER(row(rig)->status, NEIGHBOR_NO_HELLOS);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 1);
    rig_free(rig);
}

TEST(a_deaf_link_takes_the_lsp_down_and_it_comes_back)
{
    struct rsvp_rig *rig = rig_new(3);

    rig_configure_all(rig);
    rig_signal(rig, "012", 1);
    rig_run(rig, 1000);
    rig->network->links[1].is_deaf = true;
    rig_run(rig, 10000);
    CHECK_TEXT(rig_trace(rig, "012"), "0 down");
    CHECK_TEXT(rsvp_error_text(&rig_lsp(rig, 0, "012")->error).text,
               "no route to the destination (24/5) at 10.0.1.1");
    CHECK_NUMBER(rig_state(rig, 2)->sessions.count, 0);
    rig->network->links[1].is_deaf = false;
    rig_run(rig, 3000);
    CHECK_TEXT(rig_trace(rig, "012"), "012");
    rig_free(rig);
}

TEST(clearing_a_neighbor_starts_both_sides_afresh_at_once)
{
    struct rsvp_rig *rig = rig_new(3);
    struct ip_address stranger = rig_address("10.0.9.9");
    struct ip_address next = rig_address("10.0.1.2");

    rig_configure_all(rig);
    rig_signal(rig, "012", 1);
    rig_run(rig, 1000);
    CU_ASSERT(!rsvp_clear_neighbor(rig_router(rig, 1), &stranger, rig->network->now));
    CU_ASSERT(rsvp_clear_neighbor(rig_router(rig, 1), &next, rig->network->now));
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.1.2")->status, NEIGHBOR_DOWN);
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.0.1")->status, NEIGHBOR_UP);
    rig_run(rig, 10);
    CHECK_TEXT(rig_trace(rig, "012"), "012");
    CHECK_NUMBER(rig_lsp(rig, 0, "012")->times_down, 1);
    CHECK_NUMBER(rig_neighbor(rig, 2, "10.0.1.1")->restart_count, 1);
    CHECK_NUMBER(rig_neighbor(rig, 0, "10.0.0.2")->restart_count, 0);

    rig_run(rig, 1000);
    CU_ASSERT(rsvp_clear_neighbor(rig_router(rig, 1), NULL, rig->network->now));
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 0);
    rig_run(rig, 10);
    CHECK_TEXT(rig_trace(rig, "012"), "012");
    CHECK_NUMBER(rig_neighbor(rig, 0, "10.0.0.2")->restart_count, 1);
    rig_free(rig);
}
