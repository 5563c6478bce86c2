/* The manager's side of the PCC: reports, questions and orders. */
#include <string.h>

#include "tests/unit/fake_pce.h"
#include "tests/unit/tunnel_lab.h"

static struct te_tunnel_settings *open_with_pce(enum te_method method)
{
    lab_open();
    fake_pce_attach();

    struct te_tunnel_settings *tunnel = lab_add_tunnel("t", KILOBITS(100));
    tunnel->paths->method = method;
    lab.has_topology = method == METHOD_LOCAL;
    return tunnel;
}

static void delegate(bool is_delegated)
{
    te_manager_set_delegated(lab.managers[A], "t", is_delegated, lab_now());
    lab_settle();
}

static struct te_tunnel_settings *open_delegated(void)
{
    struct te_tunnel_settings *tunnel = open_with_pce(METHOD_LOCAL);

    lab_reload();
    delegate(true);
    fake_pce_reports();
    return tunnel;
}

static void close_with_pce(void)
{
    fake_pce_detach();
    lab_close();
}

TEST(every_instance_is_reported_from_its_start_to_its_end)
{
    struct te_tunnel_settings *tunnel = open_with_pce(METHOD_LOCAL);

    tunnel->install_time = tunnel->cleanup_time = 1;
    lab_reload();
    CHECK_TEXT(fake_pce_reports(), "t 0 down, t 1 going-up BD 100, t 1 active BD 100");
    lab_set_hops(tunnel->paths, "AD");
    lab_reload();
    CHECK_TEXT(fake_pce_reports(), "t 1 active BD 100, t 2 going-up D 100, t 2 up D 100");
    lab_run(2);
    CHECK_TEXT(fake_pce_reports(), "t 1 going-down BD 100, t 2 active D 100, t 1 gone");
    tunnel->is_admin_up = false;
    lab_reload();
    CHECK_TEXT(fake_pce_reports(), "t 0 off, t 2 gone");
    lab_remove_tunnel(tunnel);
    lab_reload();
    CHECK_TEXT(fake_pce_reports(), "t gone");
    close_with_pce();
}

TEST(a_pcc_that_comes_late_hears_of_every_signalled_path_by_its_own_name)
{
    lab_open();

    struct te_tunnel_settings *tunnel = lab_add_tunnel("t", 0);
    lab_add_path(tunnel, "second", true);
    lab_add_path(tunnel, "third", true)->is_compute_only = true;
    lab_add_tunnel("t/second", 0);
    lab_reload();
    fake_pce_attach();
    CHECK_TEXT(fake_pce_reports(), "t 1 active BD 0, t/second 0 down, t/second~ 1 active BD 0");
    close_with_pce();
}

TEST(a_failed_link_is_left_out_of_the_next_question)
{
    for (uint32_t wire = AB; wire <= BD; wire++) {
        open_with_pce(METHOD_PCE);
        lab_reload();
        CHECK_NUMBER(fake_pce_answer(true), 1);
        CHECK_TEXT(lab_way("t"), "ABD");
        CHECK_NUMBER(lab_row("t")->tunnel->paths->computed->totals[METRIC_TE], 2);
        fake_pce_reports();
        lab_set_wire(wire, false);
        CHECK_TEXT(fake_pce_reports(), "t 0 down (24), t 1 gone");
        CHECK_NUMBER(fake_pce_answer(true), 1);
        CHECK_TEXT(lab_way("t"), "ACD");
        close_with_pce();
    }
}

TEST(a_path_waits_for_a_pce_and_takes_back_an_outdated_question)
{
    struct te_tunnel_settings *tunnel = open_with_pce(METHOD_PCE);

    fake_pce_set_reachable(false);
    lab_reload();
    CHECK_TEXT(lab_row("t")->tunnel->paths->computation.reason,
               "path-computation-error-pce-unavailable");
    fake_pce_set_reachable(true);
    CHECK_NUMBER(fake_pce_pending(), 1);
    fake_pce_fail_over();
    CHECK_NUMBER(fake_pce_pending(), 1);
    tunnel->bandwidth = KILOBITS(200);
    lab_reload();
    CHECK_NUMBER(fake_pce_answer(true), 1);
    CHECK_NUMBER(lab_bandwidth("t"), 200);
    close_with_pce();
}

TEST(a_secondary_path_is_disjoint_without_a_topology_here)
{
    struct te_path_settings *second = lab_add_path(open_with_pce(METHOD_PCE), "second", true);

    second->method = METHOD_PCE;
    second->disjointness = DIVERSE_NODE | DIVERSE_SRLG;
    second->recovery.readiness = READY_SIGNALLED;
    lab.srlgs[AB] = lab.srlgs[CD] = 9;
    lab_reload();
    CHECK_NUMBER(fake_pce_answer(true), 2);
    CHECK_TEXT(lab_hops(A, TABLE_ACTUAL_HOPS, lab_lsp_row(A, "t", 2)->actual_hop_list), "D");
    close_with_pce();
}

TEST(the_pce_is_asked_what_the_route_costs_now_before_it_is_left)
{
    for (int tells_totals = 0; tells_totals < 2; tells_totals++) {
        open_with_pce(METHOD_PCE);
        lab.wires[BD].metric = 4;
        lab_reload();
        fake_pce_answer(tells_totals);
        lab_act("t", ACTION_REOPTIMIZE);
        CHECK_NUMBER(fake_pce_answer(tells_totals), 1);
        lab.wires[BD].metric = 3;
        lab_act("t", ACTION_REOPTIMIZE);
        CHECK_NUMBER(fake_pce_answer(tells_totals), 2);
        CHECK_TEXT(lab_way("t"), tells_totals ? "ACD" : "ABD");
        lab.wires[CD].metric = 3;
        lab_act("t", ACTION_REOPTIMIZE);
        fake_pce_answer(tells_totals);
        CHECK_TEXT(lab_way("t"), "ABD");
        close_with_pce();
    }
}

TEST(a_reoptimization_that_found_no_pce_is_made_when_one_comes)
{
    open_with_pce(METHOD_PCE);
    lab_reload();
    fake_pce_answer(true);
    fake_pce_set_reachable(false);
    lab.wires[BD].metric = 9;
    lab_act("t", ACTION_REOPTIMIZE);
    CHECK_TEXT(lab_lsps("t"), "1*");
    fake_pce_set_reachable(true);
    fake_pce_answer(true);
    CHECK_TEXT(lab_way("t"), "ACD");
    close_with_pce();
}

TEST(each_order_has_one_outcome)
{
    open_delegated();
    CU_ASSERT_FALSE(fake_pce_update("x", 1, "ACD", 100));
    CU_ASSERT_TRUE(fake_pce_update("t", 2, "ACD", 300));
    CHECK_TEXT(fake_pce_reports(), "t 2 going-up CD 300, t 2 active CD 300 #2, t 1 gone");
    fake_pce_update("t", 3, "ACD", 300);
    CHECK_TEXT(fake_pce_reports(), "t 2 active CD 300 #3");
    fake_pce_update("t", 4, "AD", 5000);
    CHECK_TEXT(fake_pce_reports(), "t 2 active CD 300 #4 failed (1)");
    lab_run(100);
    CHECK_TEXT(fake_pce_reports(), "");
    fake_pce_update("t", 5, "", 0);
    CHECK_TEXT(fake_pce_reports(), "t 0 down #5, t 2 gone");
    fake_pce_update("t", 6, "AD", 100);
    fake_pce_reports();
    fake_pce_stop("t", 7);
    CHECK_TEXT(fake_pce_reports(), "t 0 off #7, t 4 gone");
    CHECK_NUMBER(lab_row("t")->admin_status, TUNNEL_DOWN);
    close_with_pce();
}

TEST(a_delegated_path_only_tries_its_last_route_and_reports_what_it_wants)
{
    struct te_tunnel_settings *tunnel = open_delegated();

    CU_ASSERT_TRUE(lab_row("t")->tunnel->paths->is_delegated);
    tunnel->bandwidth = KILOBITS(200);
    lab.wires[BD].metric = 9;
    lab_reload();
    CHECK_TEXT(fake_pce_reports(), "t 1 active BD 100 wants 200");
    lab_set_wire(BD, false);
    CHECK_TEXT(lab_way("t"), "down");
    lab_set_wire(BD, true);
    lab_run(TE_RETRY_TIME);
    CHECK_TEXT(lab_way("t"), "ABD");
    delegate(false);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_NUMBER(lab_bandwidth("t"), 200);
    close_with_pce();
}

TEST(a_path_that_failed_while_delegated_goes_round_as_soon_as_it_may)
{
    open_delegated();
    lab_set_wire(BD, false);
    delegate(false);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_lsps("t"), "2*");
    close_with_pce();
}

TEST(an_order_outlasts_its_delegation_until_it_is_forgotten)
{
    open_delegated();
    fake_pce_update("t", 1, "AD", 300);
    delegate(false);
    lab_act("t", ACTION_REOPTIMIZE);
    CHECK_TEXT(lab_way("t"), "AD");
    te_manager_forget_orders(lab.managers[A], "t", lab_now());
    lab_settle();
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(lab_bandwidth("t"), 100);
    CHECK_TEXT(lab_events(), "up t, reoptimized t, reoptimized t");
    close_with_pce();
}

TEST(a_pce_creates_and_deletes_a_tunnel)
{
    char long_name[TUNNEL_NAME_SIZE + 1] = "";

    open_delegated();
    CU_ASSERT_TRUE(te_manager_can_signal(lab.managers[A]));
    CU_ASSERT_FALSE(fake_pce_initiate("t", 1, "ACD", 100));
    CU_ASSERT_FALSE(fake_pce_initiate(memset(long_name, 'x', TUNNEL_NAME_SIZE), 1, "ACD", 100));
    CU_ASSERT_TRUE(fake_pce_initiate("p\n", 2, "ACD", 100));
    CHECK_TEXT(fake_pce_reports(), "p\n 1 going-up CD 100, p\n 1 active CD 100 #2");
    CHECK_TEXT(ip_address_text(&lab_row("p\\x0a")->tunnel->initiator).text, "10.255.0.10");

    lab.drafts[A]->cleanup_time = 5;
    lab_reload();
    fake_pce_update("p\n", 3, "AD", 100);
    CHECK_TEXT(lab_lsps("p\\x0a"), "1 2*");
    fake_pce_reports();
    te_manager_delete(lab.managers[A], "t", lab_now());
    te_manager_delete(lab.managers[A], "p\n", lab_now());
    lab_settle();
    CHECK_TEXT(fake_pce_reports(), "");
    CHECK_NUMBER(lab.models[D]->rsvp.sessions.count, 1);
    close_with_pce();
}

TEST(a_created_tunnel_yields_its_name_and_its_id_to_the_configuration)
{
    open_delegated();
    fake_pce_initiate("p", 1, "ACD", 100);
    fake_pce_initiate("q", 2, "ACD", 100);
    fake_pce_reports();

    uint32_t id = lab_row("q")->at.index[0];
    lab_add_tunnel("p", 0)->id = id;
    lab_reload();
    CHECK_NUMBER(strncmp(fake_pce_reports(), "p gone, ", 8), 0);
    CHECK_TEXT(lab_way("p"), "ABD");
    CHECK_TEXT(lab_way("q"), "ACD");
    CHECK_NUMBER(lab_row("q")->at.index[0], id + 1);
    fake_pce_detach();
    CU_ASSERT_PTR_NULL(lab_row("q"));
    lab_close();
}

TEST(a_reoptimization_whose_second_question_found_no_pce_is_made_when_one_comes)
{
    open_with_pce(METHOD_PCE);
    lab_reload();
    fake_pce_answer(true);
    lab.wires[BD].metric = 9;
    lab_act("t", ACTION_REOPTIMIZE);
    fake_pce_set_reachable(false);
    CHECK_NUMBER(fake_pce_answer(true), 1);
    fake_pce_set_reachable(true);
    fake_pce_answer(true);
    CHECK_TEXT(lab_way("t"), "ACD");
    close_with_pce();
}

TEST(an_answer_ends_the_complaint_even_if_the_route_stays)
{
    open_with_pce(METHOD_PCE);
    lab.wires[BD].metric = 4;
    lab_reload();
    fake_pce_answer(true);
    fake_pce_set_reachable(false);
    lab.wires[BD].metric = 3;
    lab_act("t", ACTION_REOPTIMIZE);
    CHECK_TEXT(lab_row("t")->tunnel->paths->computation.description, "no PCE answers");
    fake_pce_set_reachable(true);
    CHECK_NUMBER(fake_pce_answer(true), 2);
    CHECK_NUMBER(lab_row("t")->tunnel->paths->computation.wall_time, 0);
    close_with_pce();
}

TEST(a_delegated_tunnel_with_a_new_destination_is_a_new_lsp_to_the_pce)
{
    open_delegated()->destination = rsvp_network_id(C);
    lab_reload();
    CHECK_TEXT(fake_pce_reports(), "t gone, t 0 down, t 2 going-up C 100, t 2 active C 100");
    lab_remove_tunnel(lab.drafts[A]->tunnels);
    lab_reload();
    close_with_pce();
}
