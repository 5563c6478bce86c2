/* Reloads and actions: make-before-break, ids, and the end. */
#include <stdio.h>
#include <stdlib.h>

#include "te/internal.h"
#include "tests/unit/tunnel_lab.h"

static struct te_tunnel_settings *open_with_tunnel_up(double kilobits)
{
    lab_open();

    struct te_tunnel_settings *tunnel = lab_add_tunnel("t", KILOBITS(kilobits));
    lab_reload();
    lab_events();
    lab_forwarding(A);
    return tunnel;
}

TEST(make_before_break_keeps_the_install_and_cleanup_times)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(100);

    tunnel->install_time = 5;
    tunnel->cleanup_time = 10;
    lab_set_hops(tunnel->paths, "ACD");
    lab_reload();
    lab_run(4.5);
    CHECK_TEXT(lab_lsps("t"), "1* 2");
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER((lab_lsp_row(A, "t", 2)->lsp->install_at - lab_now()) / USEC_PER_SEC, 0);
    lab_run(0.5);
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_run(9.5);
    CHECK_TEXT(lab_lsps("t"), "1 2*");
    CU_ASSERT_TRUE(lab_lsp_row(A, "t", 1)->lsp->destroy_at > lab_now());
    lab_run(0.5);
    CHECK_TEXT(lab_lsps("t"), "2*");
    CHECK_TEXT(lab_forwarding(A), "+t");
    CHECK_TEXT(lab_events(), "reoptimized t");
    lab_close();
}

TEST(a_replacement_shares_the_bandwidth_of_what_it_replaces)
{
    open_with_tunnel_up(700)->bandwidth = KILOBITS(900);
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_lsps("t"), "2*");
    CHECK_NUMBER(lab_bandwidth("t"), 900);
    CHECK_NUMBER(lab_row("t")->path_changes, 0);
    lab_close();
}

TEST(each_signalled_attribute_brings_a_new_lsp_and_steering_none)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(100);

    tunnel->signalled_name = xstrdup("other");
    lab_reload();
    CHECK_TEXT((const char *)lab_lsp_row(D, "t", 2)->name.bytes, "other");
    tunnel->session_flags |= RSVP_LOCAL_PROTECTION;
    lab_reload();
    CHECK_NUMBER(lab_lsp_row(D, "t", 3)->attributes, TUNNEL_FAST_REROUTE | TUNNEL_RECORD_ROUTE);
    tunnel->paths->constraints.hold_priority = 3;
    lab_reload();
    CHECK_NUMBER(lab_lsp_row(D, "t", 4)->hold_priority, 3);
    tunnel->paths->constraints.exclude_any = 8;
    lab_reload();
    CHECK_NUMBER(lab_lsp_row(D, "t", 5)->exclude_any, 8);

    lab_forwarding(A);
    tunnel->steering.load_share = 7;
    tunnel->paths->constraints.bounds[METRIC_HOPS] = 2;
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "5*");
    CHECK_TEXT(lab_forwarding(A), "+t");

    const struct tunnel_entry *entry = ordered_at(&lab.models[A]->tunnels.forwarding.tunnels, 0);
    CHECK_NUMBER(entry->steering.load_share, 7);
    lab_close();
}

TEST(the_old_lsp_stays_while_the_new_one_fails)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(100);

    lab_set_wire(CD, false);
    lab_set_hops(tunnel->paths, "ACD");
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "1*");
    CHECK_TEXT(lab_forwarding(A), "");
    CHECK_NUMBER(lab_row("t")->tunnel->paths->provisioning.lsp_id, 2);
    lab_set_wire(CD, true);
    lab_run(TE_RETRY_TIME);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_events(), "reoptimized t");
    lab_close();
}

TEST(the_old_lsp_stays_while_there_is_no_new_route)
{
    open_with_tunnel_up(100)->bandwidth = 2 * LAB_CAPACITY;
    lab_reload();
    lab_run(100);
    CHECK_TEXT(lab_lsps("t"), "1*");
    CHECK_TEXT(lab_events(), "");
    lab_close();
}

TEST(either_lsp_of_a_change_stands_in_for_the_other)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(100);

    tunnel->install_time = tunnel->cleanup_time = 10;
    lab_set_hops(tunnel->paths, "ACD");
    lab_reload();
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_lsps("t"), "2*");
    lab_set_hops(tunnel->paths, "AD");
    lab_reload();
    lab_run(11);
    CHECK_TEXT(lab_lsps("t"), "2 3*");
    lab_set_wire(AD, false);
    lab_run(20);
    CHECK_TEXT(lab_lsps("t"), "2*");
    CHECK_TEXT(lab_events(), "rerouted t, reoptimized t, rerouted t");
    lab_close();
}

TEST(a_renamed_path_keeps_its_lsp_until_it_has_another)
{
    struct te_path_settings *path = open_with_tunnel_up(700)->paths;

    path->name[0] = 'F';
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "1*");
    path->name[0] = 'W';
    lab_set_hops(path, "ACD");
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_events(), "reoptimized t");
    lab_close();
}

TEST(a_reload_leaves_alone_what_did_not_change)
{
    lab_set_hops(open_with_tunnel_up(100)->paths, "ABD");
    lab_add_tunnel("u", KILOBITS(100));
    lab_reload();
    lab_set_wire(CD, false);
    lab_add_tunnel("v", 0)->paths->constraints.bounds[METRIC_HOPS] = 1;
    lab_reload();
    lab_events();
    lab_forwarding(A);

    struct tunnel_row before = *lab_row("t");
    uint64_t sent = lab.models[A]->rsvp.statistics.counts[RSVP_PACKETS_SENT];
    lab_reload();
    CHECK_NUMBER(lab.models[A]->rsvp.statistics.counts[RSVP_PACKETS_SENT], sent);
    CHECK_NUMBER(lab_row("t")->hop_list, before.hop_list);
    CHECK_NUMBER(lab_row("t")->actual_hop_list, before.actual_hop_list);
    CHECK_TEXT(lab_events(), "");
    CHECK_TEXT(lab_forwarding(A), "");
    lab_close();
}

TEST(a_tunnel_that_is_turned_off_is_torn_down)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(100);
    bool *switches[] = {&tunnel->is_admin_up, &lab.drafts[A]->is_enabled};

    tunnel->cleanup_time = 10;
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        *switches[i] = false;
        lab_reload();
        CHECK_TEXT(lab_lsps("t"), "");
        CHECK_NUMBER(lab_row("t")->admin_status, TUNNEL_DOWN);
        CU_ASSERT_FALSE(lab_act("t", ACTION_RESETUP));
        *switches[i] = true;
        lab_reload();
        CHECK_TEXT(lab_events(), "down t, up t");
    }
    lab_close();
}

TEST(resetup_breaks_before_it_makes)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(700);

    tunnel->session_flags = 0;
    lab_set_hops(tunnel->paths, "ACD");
    lab_reload();
    lab_events();
    CU_ASSERT_TRUE(lab_act("t", ACTION_RESETUP));
    CHECK_TEXT(lab_lsps("t"), "3*");
    CHECK_TEXT(lab_events(), "down t, up t");
    lab_close();
}

TEST(a_chosen_id_comes_from_the_name_and_yields_to_a_given_one)
{
    enum {
        ID_OF_T = 0xf10c3da3 % UINT16_MAX + 1
    };

    open_with_tunnel_up(100);
    CHECK_NUMBER(lab_row("t")->at.index[0], ID_OF_T);
    lab_add_tunnel("a", 0);
    lab_reload();
    CHECK_NUMBER(lab_row("t")->at.index[0], ID_OF_T);
    lab_add_tunnel("z", 0)->id = ID_OF_T;
    lab_reload();
    CHECK_NUMBER(lab_row("z")->at.index[0], ID_OF_T);
    CHECK_NUMBER(lab_row("t")->at.index[0], ID_OF_T + 1);
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_way("z"), "ABD");
    lab_close();
}

TEST(lsp_ids_wrap_past_zero_and_past_those_in_use)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel_up(100);

    tunnel_find(lab.managers[A], "t")->last_lsp_id = UINT16_MAX;
    tunnel->bandwidth = KILOBITS(200);
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "2*");
    lab_close();
}

TEST(shutting_down_withdraws_the_entries_unless_it_is_graceful)
{
    for (int is_graceful = 0; is_graceful < 2; is_graceful++) {
        open_with_tunnel_up(100);
        lab_forwarding(B);
        for (uint32_t router = A; router <= B; router++) {
            te_manager_shut_down(lab.managers[router], is_graceful, lab_now());
            rsvp_router_shut_down(lab.routers[router], lab_now());
        }
        lab_settle();
        CHECK_TEXT(lab_forwarding(A), is_graceful ? "" : "-t");
        CHECK_TEXT(lab_events(), is_graceful ? "" : "down t");
        CHECK_NUMBER(lab.models[B]->tunnels.forwarding.labels.count, is_graceful);
        lab_free();
    }
}

TEST(many_tunnels_start_and_end_a_few_at_a_time)
{
    enum {
        COUNT = 500
    };

    lab_open();
    for (int i = 0; i < COUNT; i++) {
        char name[16];
        snprintf(name, sizeof name, "t%d", i);
        lab_set_hops(lab_add_tunnel(name, KILOBITS(1))->paths, "ABD");
    }
    lab_configure(A);
    lab_run(0);
    CHECK_NUMBER(lab.models[A]->rsvp.sessions.count, 32);
    lab_run(1);
    CHECK_NUMBER(lab.models[A]->tunnels.summary.active, 2 * COUNT);
    CHECK_NUMBER(lab.models[B]->tunnels.forwarding.labels.count, COUNT);
    lab.drafts[A]->is_enabled = false;
    lab_configure(A);
    lab_run(0);
    CHECK_NUMBER(lab.models[A]->rsvp.sessions.count, COUNT - 16);
    lab_run(1);
    lab_close();
}

TEST(a_cut_that_takes_both_lsps_of_a_change_is_gone_round_at_once)
{
    lab_open();

    struct te_tunnel_settings *tunnel = lab_add_tunnel("t", KILOBITS(100));
    tunnel->install_time = 10;
    lab_reload();
    tunnel->bandwidth = KILOBITS(200);
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "1* 2");
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_close();
}
