/* Several paths: switch-over, reversion, and the external commands. */
#include "tests/unit/tunnel_lab.h"

static struct te_tunnel_settings *tunnel;

/* "first" goes by B, and "second" by C. */
static void open_with_pair(struct te_recovery recovery)
{
    lab_open();
    tunnel = lab_add_tunnel("t", KILOBITS(100));
    tunnel->retry_time = 5;
    lab_set_hops(tunnel->paths, "ABD");
    lab_set_hops(lab_add_path(tunnel, "second", true), "ACD");
    tunnel->paths[0].recovery = tunnel->paths[1].recovery = recovery;
    lab_reload();
    CHECK_TEXT(lab_events(), "up t");
}

static void open_protected(bool reverts)
{
    open_with_pair((struct te_recovery){READY_SIGNALLED, true, reverts, .wait_to_revert = 20});
}

static enum protection_state state(void)
{
    return lab_lsp_row(A, "t", lab_row("t")->primary_instance)->lsp->protection;
}

static void mend(uint32_t wire)
{
    lab_set_wire(wire, true);
    lab_run(tunnel->retry_time);
}

TEST(a_standby_takes_over_without_a_gap_and_gives_back_after_the_wait)
{
    open_protected(true);
    CHECK_TEXT(lab_lsps("t"), "1* 2");
    CHECK_NUMBER(state(), PROTECTION_NORMAL);
    lab_forwarding(A);
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_lsps("t"), "2*");
    CHECK_TEXT(lab_forwarding(A), "+t");
    CHECK_NUMBER(state(), PROTECTION_SIGNAL_FAIL);
    mend(BD);
    lab_run(19);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_NUMBER(state(), PROTECTION_WAIT_TO_RESTORE);
    lab_run(1);
    CHECK_TEXT(lab_lsps("t"), "2 3*");
    CHECK_TEXT(lab_events(), "rerouted t, reoptimized t");
    lab_set_wire(CD, false);
    CHECK_NUMBER(state(), PROTECTION_SIGNAL_FAIL_OF_PROTECTION);
    lab_close();
}

TEST(without_reversion_the_traffic_stays_until_it_is_moved)
{
    open_protected(false);
    lab_set_wire(BD, false);
    mend(BD);
    lab_run(100);
    lab_command("t", COMMAND_CLEAR, NULL);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_NUMBER(state(), PROTECTION_DO_NOT_REVERT);
    CU_ASSERT_TRUE(lab_command("t", COMMAND_MANUAL_SWITCH, "first"));
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(state(), PROTECTION_NORMAL);
    lab_close();
}

TEST(the_hold_off_time_delays_the_switch)
{
    open_with_pair((struct te_recovery){READY_SIGNALLED, true, true, .hold_off_time = 800});
    lab_set_wire(BD, false);
    lab_run(0.6);
    CHECK_TEXT(lab_way("t"), "down");
    lab_run(0.2);
    CHECK_TEXT(lab_events(), "down t, up t, rerouted t");
    lab_close();
}

TEST(a_secondary_path_is_begun_after_the_wait_and_ended_after_reversion)
{
    open_with_pair((struct te_recovery){READY_ON_FAILURE, true, true, .wait_to_restore = 3});
    CHECK_TEXT(lab_lsps("t"), "1*");
    lab_set_wire(AB, false);
    lab_run(2.5);
    CHECK_TEXT(lab_lsps("t"), "");
    lab_run(0.5);
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_set_wire(AB, true);
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(lab.models[A]->rsvp.sessions.count, 1);
    CHECK_NUMBER(lab.models[C]->rsvp.sessions.count, 0);
    lab_close();
}

TEST(without_restoration_only_the_same_route_is_tried)
{
    open_with_pair((struct te_recovery){.reverts = true});
    tunnel->paths->method = METHOD_LOCAL;
    lab_reload();
    lab_set_wire(BD, false);
    lab_run(100);
    CHECK_TEXT(lab_way("t"), "down");
    mend(BD);
    CHECK_TEXT(lab_way("t"), "ABD");
    lab_close();
}

TEST(without_restoration_a_new_path_is_still_tried)
{
    open_with_pair((struct te_recovery){.reverts = true});
    lab_set_wire(BD, false);
    tunnel->paths->name[0] = 'F';
    lab_set_hops(tunnel->paths, "AD");
    lab_reload();
    CHECK_TEXT(lab_way("t"), "AD");
    lab_close();
}

TEST(primary_paths_are_tried_by_preference)
{
    lab_open();
    tunnel = lab_add_tunnel("t", KILOBITS(100));
    tunnel->retry_time = 5;
    lab_set_hops(tunnel->paths, "ABD");
    lab_set_hops(lab_add_path(tunnel, "other", false), "ACD");
    lab_set_hops(lab_add_path(tunnel, "last", false), "AD");
    lab_set_wire(BD, false);
    lab_set_wire(CD, false);
    lab_reload();
    CHECK_TEXT(lab_way("t"), "AD");
    CHECK_NUMBER(lab_row("t")->path_in_use, 3);
    mend(CD);
    CHECK_TEXT(lab_way("t"), "ACD");
    mend(BD);
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(lab.models[A]->tunnels.summary.configured, 2);
    lab_close();
}

static void open_disjoint(unsigned disjointness, enum te_readiness readiness)
{
    lab_open();
    tunnel = lab_add_tunnel("t", KILOBITS(600));

    struct te_path_settings *second = lab_add_path(tunnel, "second", true);
    second->disjointness = disjointness;
    second->recovery.readiness = readiness;
}

static const char *second_route(void)
{
    const struct path_detail *path = &lab_row("t")->tunnel->paths[1];

    return path->computed_count ? lab_hops(A, TABLE_COMPUTED_HOPS, path->computed->hop_list) : "";
}

TEST(a_secondary_path_is_disjoint_as_asked)
{
    static const struct {
        unsigned disjointness;
        const char *route;
    } cases[] = {{0, "BD"}, {DIVERSE_LINK, "CD"}, {DIVERSE_NODE, "CD"}, {DIVERSE_SRLG, "D"}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_disjoint(cases[i].disjointness, READY_COMPUTED);
        lab.srlgs[BD] = lab.srlgs[CD] = 9;
        lab_reload();
        CHECK_TEXT(second_route(), cases[i].route);
        CHECK_TEXT(lab_lsps("t"), "1*");
        lab_close();
    }
}

TEST(a_secondary_path_gives_way_to_its_primary)
{
    open_disjoint(DIVERSE_NODE, READY_SIGNALLED);
    lab_reload();
    CHECK_TEXT(second_route(), "CD");
    lab_set_hops(tunnel->paths, "ACD");
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(second_route(), "BD");
    CHECK_TEXT(lab_lsps("t"), "3* 4");
    lab_close();
}

TEST(a_route_computed_beforehand_is_dropped_with_a_link_that_failed)
{
    open_disjoint(0, READY_COMPUTED);
    lab_set_hops(tunnel->paths, "ABD");
    lab_reload();
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_lsps("t"), "2*");
    lab_close();
}

TEST(while_the_primary_is_down_a_shared_link_will_do)
{
    open_disjoint(DIVERSE_LINK, READY_ON_FAILURE);
    lab_set_hops(tunnel->paths, "ABD");
    lab_set_wire(AC, false);
    lab_set_wire(AD, false);
    lab_reload();
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_way("t"), "ABCD");
    lab_close();
}

static void check_refusal(enum te_protection_command command, const char *path, const char *text)
{
    CU_ASSERT_FALSE(lab_command("t", command, path));
    CHECK_TEXT(lab.error.text, text);
}

TEST(a_stronger_command_replaces_a_weaker_one_and_refuses_it)
{
    open_protected(true);
    check_refusal(COMMAND_FORCED_SWITCH, "x",
                  "tunnel \"t\": it has no path \"x\" that can carry traffic");
    lab_command("t", COMMAND_MANUAL_SWITCH, NULL);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_NUMBER(state(), PROTECTION_MANUAL_SWITCH);
    lab_command("t", COMMAND_FORCED_SWITCH, "second");
    lab_reload();
    CHECK_NUMBER(state(), PROTECTION_FORCED_SWITCH);
    check_refusal(COMMAND_MANUAL_SWITCH, NULL, "tunnel \"t\": a forced switch is in effect");
    lab_command("t", COMMAND_LOCK_OUT_PROTECTION, NULL);
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(state(), PROTECTION_LOCKOUT_OF_PROTECTION);
    check_refusal(COMMAND_FORCED_SWITCH, NULL,
                  "tunnel \"t\": a lockout of protection is in effect");
    lab_command("t", COMMAND_CLEAR, NULL);
    CHECK_NUMBER(state(), PROTECTION_NORMAL);
    CHECK_TEXT(lab_events(), "reoptimized t, reoptimized t");
    lab_close();
}

TEST(a_failure_ends_a_manual_switch_and_only_suspends_a_forced_one)
{
    for (int is_forced = 0; is_forced < 2; is_forced++) {
        open_protected(true);
        lab_command("t", is_forced ? COMMAND_FORCED_SWITCH : COMMAND_MANUAL_SWITCH, NULL);
        lab_set_wire(CD, false);
        CHECK_TEXT(lab_way("t"), "ABD");
        CHECK_NUMBER(state(), PROTECTION_SIGNAL_FAIL_OF_PROTECTION);
        check_refusal(COMMAND_FORCED_SWITCH, NULL, "tunnel \"t\": the path \"second\" has failed");
        mend(CD);
        CHECK_TEXT(lab_way("t"), is_forced ? "ACD" : "ABD");
        lab_command("t", COMMAND_CLEAR, NULL);
        CHECK_TEXT(lab_way("t"), "ABD");
        lab_close();
    }
}

TEST(a_lockout_or_a_freeze_keeps_the_traffic_off_the_standby)
{
    static const enum te_protection_command pairs[][2] = {
        {COMMAND_LOCK_OUT_PROTECTION, COMMAND_CLEAR},
        {COMMAND_LOCK_OUT_NORMAL, COMMAND_CLEAR_LOCKOUT_OF_NORMAL},
        {COMMAND_FREEZE, COMMAND_CLEAR_FREEZE},
    };

    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        open_protected(true);
        lab_command("t", pairs[i][0], NULL);
        CHECK_NUMBER(lab_lsp_row(A, "t", 2)->lsp->is_normal_locked_out, i == 1);
        CHECK_NUMBER(lab_lsp_row(A, "t", 2)->lsp->is_frozen, i == 2);
        CU_ASSERT_FALSE(lab_command("t", COMMAND_FORCED_SWITCH, NULL));
        lab_set_wire(BD, false);
        CHECK_TEXT(lab_way("t"), "down");
        lab_command("t", pairs[i][1], NULL);
        CHECK_TEXT(lab_way("t"), "ACD");
        lab_close();
    }
}

TEST(switching_paths_goes_round_and_signals_what_it_needs)
{
    open_with_pair((struct te_recovery){READY_ON_FAILURE, true, true, .wait_to_revert = 20});
    CU_ASSERT_TRUE(lab_act("t", ACTION_SWITCH_PATH));
    CHECK_TEXT(lab_lsps("t"), "1 2*");
    CU_ASSERT_TRUE(lab_act("t", ACTION_SWITCH_PATH));
    CHECK_TEXT(lab_lsps("t"), "1*");
    CHECK_NUMBER(state(), PROTECTION_NORMAL);
    lab_add_tunnel("u", 0);
    lab_reload();
    CU_ASSERT_FALSE(lab_act("u", ACTION_SWITCH_PATH));
    CHECK_TEXT(lab.error.text, "tunnel \"u\": it has no other path that works");
    lab_close();
}

TEST(two_paths_that_set_out_over_one_dead_link_both_learn_from_it)
{
    lab_open();
    tunnel = lab_add_tunnel("t", 0);
    lab_set_hops(tunnel->paths, "ABD");
    lab_add_path(tunnel, "second", true)->recovery.readiness = READY_SIGNALLED;
    lab_set_wire(BD, false);
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_close();
}

TEST(secondary_paths_of_one_preference_are_signalled_together)
{
    static const char *const ways[] = {"ACD", "ABCD", "AD"};

    lab_open();
    tunnel = lab_add_tunnel("t", KILOBITS(100));
    lab_set_hops(tunnel->paths, "ABD");
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        struct te_path_settings *path = lab_add_path(tunnel, ways[i], true);
        lab_set_hops(path, ways[i]);
        path->preference = 1 + i / 2;
    }
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "1*");
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_lsps("t"), "2* 3");
    lab_events();
    lab_set_wire(AC, false);
    CHECK_TEXT(lab_way("t"), "ABCD");
    CHECK_TEXT(lab_events(), "rerouted t");
    lab_close();
}

TEST(a_path_that_waited_for_a_siblings_search_goes_on_when_that_is_called_off)
{
    lab_open();
    tunnel = lab_add_tunnel("t", KILOBITS(100));
    lab_add_path(tunnel, "second", true)->recovery.readiness = READY_SIGNALLED;
    lab_reload();
    tunnel->paths[1].constraints.setup_priority = tunnel->paths[1].constraints.hold_priority = 6;
    lab_hold_searches(true);
    lab_reload();
    tunnel->bandwidth = KILOBITS(200);
    tunnel->paths[1].has_own_bandwidth = true;
    tunnel->paths[1].constraints.bandwidth = KILOBITS(100);
    tunnel->paths[1].recovery.readiness = READY_ON_FAILURE;
    lab_reload();
    lab_hold_searches(false);
    lab_settle();
    CHECK_NUMBER(lab_bandwidth("t"), 200);
    lab_close();
}
