/* How a tunnel finds its routes, and what it does when they fail. */
#include <string.h>

#include "tests/unit/tunnel_lab.h"

static struct te_tunnel_settings *open_with_tunnel(double kilobits)
{
    lab_open();
    return lab_add_tunnel("t", KILOBITS(kilobits));
}

static const struct path_detail *first_path(void)
{
    return lab_row("t")->tunnel->paths;
}

TEST(a_cut_link_is_left_out_at_once_wherever_it_is)
{
    for (uint32_t wire = AB; wire <= BD; wire++) {
        open_with_tunnel(100);
        lab_reload();
        CHECK_TEXT(lab_way("t"), "ABD");
        CHECK_TEXT(lab_events(), "up t");
        lab_set_wire(wire, false);
        CHECK_TEXT(lab_way("t"), "ACD");
        CHECK_TEXT(lab_lsps("t"), "2*");
        CHECK_TEXT(lab_events(), "down t, up t, rerouted t");
        lab_close();
    }
}

TEST(dead_links_are_learned_one_after_another)
{
    open_with_tunnel(100);
    lab_set_wire(BD, false);
    lab_set_wire(CD, false);
    lab_reload();
    CHECK_TEXT(lab_way("t"), "AD");
    CHECK_TEXT(lab_lsps("t"), "3*");
    CHECK_TEXT(lab_events(), "up t");
    lab_close();
}

TEST(an_earlier_failure_is_forgotten_when_nothing_else_is_left)
{
    open_with_tunnel(100);
    lab_set_wire(AD, false);
    lab_reload();
    lab_set_wire(BD, false);
    lab_set_wire(BD, true);
    lab_run(2);
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_set_wire(CD, false);
    CHECK_TEXT(lab_way("t"), "ABD");
    lab_close();
}

TEST(without_any_route_it_waits_for_the_retry_time_or_for_a_link_of_its_own)
{
    open_with_tunnel(100)->retry_time = 10;
    lab_set_wire(BD, false);
    lab_set_wire(CD, false);
    lab_set_wire(AD, false);
    lab_reload();
    CHECK_TEXT(first_path()->computation.reason, "path-computation-error-path-not-found");
    lab_set_wire(CD, true);
    lab_run(9);
    CHECK_TEXT(lab_way("t"), "down");
    lab_run(1);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_NUMBER(first_path()->computation.wall_time, 0);
    CHECK_NUMBER(first_path()->provisioning.wall_time, 0);

    lab_set_wire(CD, false);
    CHECK_TEXT(lab_way("t"), "down");
    lab_set_wire(AD, true);
    CHECK_TEXT(lab_way("t"), "AD");
    lab_close();
}

TEST(an_explicit_path_keeps_its_route_and_names_who_refused_it)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel(100);

    lab_set_hops(tunnel->paths, "ABCD");
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ABCD");
    lab_set_wire(CD, false);
    CHECK_TEXT(lab_way("t"), "down");
    CHECK_TEXT(ip_address_text(&first_path()->provisioning.node).text, "10.0.3.1");
    CHECK_NUMBER(first_path()->provisioning.lsp_id, 1);
    lab_set_wire(CD, true);
    lab_run(TE_RETRY_TIME);
    CHECK_TEXT(lab_way("t"), "ABCD");
    CHECK_TEXT(lab_events(), "up t, down t, up t");
    lab_close();
}

TEST(a_link_that_is_back_before_its_failure_is_taken_in_costs_no_wait)
{
    lab_set_hops(open_with_tunnel(100)->paths, "ABD");
    lab_reload();
    lab_flip_wire(AB, false);
    lab_set_wire(AB, true);
    CHECK_TEXT(lab_way("t"), "ABD");
    lab_close();
}

TEST(an_lsp_without_a_resv_is_given_up_for_another_route)
{
    open_with_tunnel(100)->retry_time = 1;
    lab_mute(BD);
    lab_reload();
    lab_run(4.5);
    CHECK_TEXT(lab_lsps("t"), "1");
    lab_run(1);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_lsps("t"), "2*");
    lab_close();
}

TEST(a_cleared_session_is_signalled_again_at_once)
{
    open_with_tunnel(100);
    lab_reload();
    rsvp_clear_session(lab.routers[A], NULL, lab_now());
    lab_settle();
    CHECK_TEXT(lab_lsps("t"), "2*");
    CHECK_TEXT(lab_events(), "up t, down t, up t");
    lab_close();
}

TEST(tunnels_do_not_book_one_link_twice)
{
    open_with_tunnel(600);
    lab_add_tunnel("u", KILOBITS(600));
    lab_add_tunnel("v", KILOBITS(600));
    lab_add_tunnel("w", KILOBITS(600));
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_way("u"), "ACD");
    CHECK_TEXT(lab_way("v"), "AD");
    CHECK_TEXT(lab_lsps("v"), "1*");
    CHECK_TEXT(lab_lsps("w"), "");

    lab_remove_tunnel(&lab.drafts[A]->tunnels[1]);
    lab_reload();
    lab_run(TE_RETRY_TIME);
    CHECK_TEXT(lab_way("w"), "ACD");
    CHECK_TEXT(lab_lsps("w"), "1*");
    lab_close();
}

TEST(an_lsp_that_is_leaving_still_has_its_links_booked)
{
    open_with_tunnel(600)->cleanup_time = 10;
    lab_reload();
    lab.wires[BD].metric = 4;
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "1 2*");
    lab_add_tunnel("u", KILOBITS(600));
    lab_reload();
    CHECK_TEXT(lab_way("u"), "AD");
    CHECK_TEXT(lab_lsps("u"), "1*");
    lab_close();
}

TEST(a_tunnel_that_is_preempted_takes_another_route)
{
    open_with_tunnel(600);
    lab_reload();

    struct path_request *strong = &lab_add_tunnel("u", KILOBITS(600))->paths->constraints;
    strong->setup_priority = strong->hold_priority = 2;
    lab_reload();
    CHECK_TEXT(lab_way("u"), "ABD");
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_close();
}

TEST(a_new_topology_moves_a_tunnel_only_to_a_better_route)
{
    open_with_tunnel(600);
    lab.wires[BD].metric = 4;
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ACD");
    lab.wires[BD].metric = 3;
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "1*");
    lab.wires[CD].metric = 3;
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_events(), "up t, reoptimized t");
    CHECK_NUMBER(first_path()->computed->totals[METRIC_TE], 4);
    lab_close();
}

TEST(two_tunnels_do_not_both_move_to_where_there_is_room_for_one)
{
    open_with_tunnel(600);
    lab_add_tunnel("u", KILOBITS(600));
    lab.wires[AB].metric = 20;
    lab_reload();
    lab.wires[AB].metric = 1;
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_lsps("t"), "2*");
    CHECK_TEXT(lab_lsps("u"), "1*");
    lab_close();
}

TEST(a_path_that_is_locked_down_moves_only_when_it_must)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel(100);

    tunnel->paths->is_locked_down = true;
    tunnel->paths->constraints.exclude_any = 1;
    lab_reload();
    lab.wires[BD].metric = 9;
    tunnel->bandwidth = KILOBITS(200);
    lab_reload();
    lab_act("t", ACTION_REOPTIMIZE);
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(lab_bandwidth("t"), 200);
    lab.groups[BD] = 1;
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_close();
}

TEST(the_timer_finds_a_repaired_link_once_it_is_no_longer_left_out)
{
    open_with_tunnel(100)->reoptimize_time = 25;
    lab_reload();
    lab_set_wire(BD, false);
    lab_set_wire(BD, true);
    lab_events();
    lab_run(74);
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_run(1);
    CHECK_TEXT(lab_way("t"), "ABD");
    lab_run(100);
    CHECK_TEXT(lab_events(), "reoptimized t");
    lab_close();
}

TEST(the_action_tries_a_failed_link_without_risking_the_traffic)
{
    open_with_tunnel(100);
    lab_reload();
    lab_set_wire(BD, false);
    lab_events();
    CU_ASSERT_TRUE(lab_act("t", ACTION_REOPTIMIZE));
    CHECK_TEXT(lab_lsps("t"), "2*");
    lab_set_wire(BD, true);
    CU_ASSERT_TRUE(lab_act(NULL, ACTION_REOPTIMIZE));
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_events(), "reoptimized t");
    CU_ASSERT_FALSE(lab_act("x", ACTION_REOPTIMIZE));
    CHECK_TEXT(lab.error.text, "there is no tunnel \"x\"");
    lab_close();
}

TEST(a_disruptive_reoptimization_breaks_only_where_there_is_no_room)
{
    open_with_tunnel(600)->session_flags = 0;
    lab.wires[AC].metric = 20;
    lab_set_wire(BD, false);
    lab_reload();
    lab_set_wire(BD, true);
    lab_events();
    lab_act("t", ACTION_REOPTIMIZE);
    CHECK_TEXT(lab_way("t"), "ABCD");
    te_manager_act(lab.managers[A], "t", ACTION_REOPTIMIZE, true, lab_now(), &lab.error);
    lab_settle();
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_TEXT(lab_events(), "down t, up t");
    lab_close();
}

TEST(notices_move_a_tunnel_without_taking_it_down)
{
    static const struct {
        uint8_t code;
        uint16_t value;
        const char *way;
        const char *events;
    } cases[] = {
        {25, 1, "ABD", ""},
        {25, 3, "ABCD", "rerouted t"},
        {25, 6, "ABD", ""},
        {25, 7, "ABCD", "reoptimized t"},
        {25, 8, "ACD", "reoptimized t"},
        {34, 1, "ABCD", "reoptimized t"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_with_tunnel(100);
        lab.wires[AC].metric = 4;
        lab_reload();
        lab_events();
        lab_notify("t", B, cases[i].code, cases[i].value);
        CHECK_TEXT(lab_way("t"), cases[i].way);
        CHECK_TEXT(lab_events(), cases[i].events);
        lab_close();
    }
}

TEST(a_compute_only_path_shows_its_k_routes_and_books_nothing)
{
    struct te_path_settings *path = open_with_tunnel(600)->paths;

    path->is_compute_only = true;
    path->constraints.wanted = 2;
    lab_add_tunnel("u", KILOBITS(300));
    lab_reload();
    CHECK_TEXT(lab_lsps("t"), "");
    CU_ASSERT_FATAL(first_path()->computed_count == 2);
    CHECK_TEXT(lab_hops(A, TABLE_COMPUTED_HOPS, first_path()->computed[0].hop_list), "BD");
    CHECK_TEXT(lab_hops(A, TABLE_COMPUTED_HOPS, first_path()->computed[1].hop_list), "CD");
    lab_add_tunnel("v", KILOBITS(300));
    lab_reload();
    CHECK_TEXT(lab_way("v"), "ABD");

    lab.wires[AD].metric = 3;
    lab_reload();
    CHECK_TEXT(lab_hops(A, TABLE_COMPUTED_HOPS, first_path()->computed[0].hop_list), "D");
    CHECK_NUMBER(first_path()->computed[1].totals[METRIC_TE], 4);
    lab_close();
}

TEST(a_path_waits_for_a_topology)
{
    open_with_tunnel(100);
    lab.has_topology = false;
    lab_reload();
    CHECK_TEXT(first_path()->computation.reason, "path-computation-error-no-topology");
    lab.has_topology = true;
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ABD");
    lab_close();
}

static struct static_lsp *add_static_lsp(uint32_t router, uint32_t in_label, uint32_t wire,
                                         uint32_t out_label)
{
    struct static_lsp *lsp = xcalloc(1, sizeof *lsp);

    *lsp = (struct static_lsp){xstrdup("s"), in_label,
                               .out = {{out_label}, .label_count = out_label != LABEL_NONE}};
    memcpy(lsp->out.interface, lab_interface(wire), strlen(lab_interface(wire)));
    lab.drafts[router]->static_lsps = lsp;
    lab.drafts[router]->static_lsp_count = 1;
    return lsp;
}

TEST(static_lsps_follow_their_interfaces)
{
    struct te_path_settings *path = open_with_tunnel(0)->paths;
    struct static_lsp *transit = add_static_lsp(C, 500, CD, LABEL_NONE);

    path->method = METHOD_STATIC;
    path->static_lsp = add_static_lsp(A, LABEL_NONE, AC, 500);
    lab_configure(C);
    lab_reload();
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_lsps("t"), "");
    CHECK_NUMBER(lab_row("t")->signalling, SIGNALLING_NONE);
    lab_set_wire(CD, false);
    CHECK_TEXT(lab_way("t"), "AC lost");
    lab_set_wire(CD, true);
    lab_set_wire(AC, false);
    CHECK_TEXT(lab_way("t"), "down");
    lab_set_wire(AC, true);
    CHECK_TEXT(lab_way("t"), "ACD");
    CHECK_TEXT(lab_events(), "up t, down t, up t");
    transit->in_label = 501;
    lab_configure(C);
    CHECK_TEXT(lab_forwarding(C), "+500, -500, +500, +501, -500");
    lab_close();
}

TEST(leave_to_disrupt_ends_with_the_reoptimization_that_had_it)
{
    struct te_tunnel_settings *tunnel = open_with_tunnel(600);

    tunnel->session_flags = 0;
    lab_set_wire(BD, false);
    lab_reload();
    lab_mute(BD);
    lab_set_wire(BD, true);
    te_manager_act(lab.managers[A], "t", ACTION_REOPTIMIZE, true, lab_now(), &lab.error);
    lab_run(31);
    lab_events();
    lab_set_hops(tunnel->paths, "ACD");
    tunnel->bandwidth = KILOBITS(700);
    lab_reload();
    CHECK_NUMBER(lab_bandwidth("t"), 600);
    CHECK_TEXT(lab_events(), "");
    lab_close();
}

TEST(a_notice_is_not_blamed_for_a_later_loss)
{
    lab_set_hops(open_with_tunnel(100)->paths, "ABD");
    lab_reload();
    lab_notify("t", B, 34, 1);
    rsvp_clear_session(lab.routers[A], NULL, lab_now());
    lab_settle();
    CHECK_TEXT(lab_lsps("t"), "2*");
    lab_close();
}

TEST(reoptimizing_an_explicit_path_only_tries_it_again)
{
    lab_set_hops(open_with_tunnel(100)->paths, "ABD");
    lab_set_wire(BD, false);
    lab_reload();
    lab_set_wire(BD, true);
    CU_ASSERT_TRUE(lab_act("t", ACTION_REOPTIMIZE));
    CHECK_TEXT(lab_way("t"), "ABD");
    CU_ASSERT_FALSE(lab_act("t", ACTION_REOPTIMIZE));
    CHECK_TEXT(lab.error.text, "tunnel \"t\": its paths are explicit, static or delegated");
    lab_close();
}
