/* LSPs where routes change, links fail, errors remove state, and routing loops. */
#include "tests/unit/rsvp_trial.h"
#include "tests/unit/unit.h"

static void cut(struct trial *trial, size_t link, bool is_cut)
{
    rsvp_network_cut(trial->network, link, is_cut);
    trial_run(trial, MOMENT);
}

static void remove_on_error(struct trial *trial, size_t node)
{
    struct rsvp_settings *settings = trial_settings(trial, node);

    settings->interfaces[0].patherr_removes_state = true;
    trial_apply(trial, node, settings);
}

TEST(a_failed_link_is_named_and_the_lsp_returns_with_it)
{
    struct trial *trial = trial_new("01 12 23", "");
    struct rsvp_lsp_id id = trial_signal(trial, "0123", 1, 1, 100, 7);

    cut(trial, 1, true);
    CHECK_TEXT(trial_error_seen(trial, 0, id), "24/5 at 10.0.1.1");
    CHECK_NUMBER(trial->sent[1][RSVP_RESV_TEAR].count, 1);
    CHECK_TEXT(trial_reserved(trial, 0, 0), "0 0 0 0 0 0 0 0");
    CHECK_NUMBER(trial_state(trial, 3)->sessions.count, 0);
    cut(trial, 1, false);
    CHECK_TEXT(trial_trace(trial, id), "0123");
    trial_free(trial);
}

TEST(a_silent_next_hop_fails_the_lsp_as_its_link_would)
{
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_lsp_id id = trial_signal(trial, "012", 1, 1, 100, 7);

    trial_run(trial, 10 * USEC_PER_SEC);
    trial->network->links[1].is_deaf = true;
    trial_run(trial, 11 * USEC_PER_SEC);
    CHECK_TEXT(trial_error_seen(trial, 0, id), "24/5 at 10.0.1.1");
    CHECK_TEXT(trial_trace(trial, id), "0 down");
    trial_free(trial);
}

TEST(an_lsp_without_a_route_follows_routing)
{
    struct trial *trial = trial_new("01 12 24 13 32", "");
    struct rsvp_lsp_id id = trial_signal(trial, "04", 1, 1, 100, 7);

    CHECK_TEXT(trial_trace(trial, id), "0124");
    cut(trial, 1, true);
    CHECK_TEXT(trial_trace(trial, id), "01324");
    cut(trial, 1, false);
    CHECK_TEXT(trial_trace(trial, id), "0124");
    CHECK_NUMBER(trial_state(trial, 3)->sessions.count, 0);
    CHECK_TEXT(trial_reserved(trial, 1, 3), "0 0 0 0 0 0 0 0");
    trial_free(trial);
}

/* Nothing in the network changes when the other LSP ends, and the ingress sends only summaries. */
TEST(an_lsp_whose_new_route_was_full_comes_up_when_it_is_not)
{
    struct trial *trial = trial_new("01 12 13 32", "");

    trial_limit(trial, 1, 1000);

    struct rsvp_lsp_id other = trial_signal(trial, "13", 1, 1, 1000, 7);
    struct rsvp_lsp_id id = trial_signal(trial, "02", 1, 1, 100, 7);
    trial_run(trial, MINUTE);
    cut(trial, 1, true);
    trial_run(trial, MINUTE);
    CHECK_TEXT(trial_error_seen(trial, 0, id), "1/2 at 10.0.2.1");
    trial_tear(trial, other);
    trial_run(trial, MINUTE);
    CHECK_TEXT(trial_trace(trial, id), "0132");
    trial_free(trial);
}

static const char *outcome_with(struct trial *trial, uint32_t exclude_any, uint32_t include_any,
                                uint32_t include_all)
{
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 0);

    request.attributes.exclude_any = exclude_any;
    request.attributes.include_any = include_any;
    request.attributes.include_all = include_all;
    rsvp_clients_signal(&trial->clients, "012", request);
    trial_run(trial, MOMENT);

    struct seen_lsp seen = trial_seen(trial, 0, request.id);
    trial_tear(trial, request.id);
    return seen.lsp.is_up ? "up" : trial_error(seen.error);
}

TEST(affinities_are_checked_on_links_that_have_a_group)
{
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_settings *settings = trial_settings(trial, 1);

    CHECK_TEXT(outcome_with(trial, 1, 2, 4), "up");
    settings->interfaces[1].has_admin_group = true;
    settings->interfaces[1].admin_group = 0x6;
    trial_apply(trial, 1, settings);
    CHECK_TEXT(outcome_with(trial, 0, 0, 0), "up");
    CHECK_TEXT(outcome_with(trial, 0x9, 0x3, 0x6), "up");
    CHECK_TEXT(outcome_with(trial, 0x3, 0, 0), "24/5 at 10.0.1.1");
    CHECK_TEXT(outcome_with(trial, 0, 0x9, 0), "24/5 at 10.0.1.1");
    CHECK_TEXT(outcome_with(trial, 0, 0, 0x7), "24/5 at 10.0.1.1");
    trial_free(trial);
}

TEST(state_is_removed_as_far_upstream_as_routers_are_set_to)
{
    struct trial *trial = trial_new("01 12 23 34 45", "");

    remove_on_error(trial, 1);
    remove_on_error(trial, 3);
    remove_on_error(trial, 4);

    struct rsvp_lsp_id id = trial_signal(trial, "012345", 1, 1, 100, 7);
    cut(trial, 4, true);
    CHECK_TEXT(trial_error_seen(trial, 2, id), "24/5 at 10.0.4.1, removed");
    CHECK_TEXT(trial_error_seen(trial, 0, id), "24/5 at 10.0.4.1");
    for (size_t node = 0; node <= 4; node++)
        CHECK_NUMBER(trial_state(trial, node)->sessions.count, node <= 2);
    CHECK_NUMBER(trial->sent[3][RSVP_PATH_TEAR].count, 0);
    CHECK_TEXT(trial_trace(trial, id), "0 down");
    cut(trial, 4, false);
    trial_run(trial, MINUTE);
    CHECK_TEXT(trial_trace(trial, id), "012345");
    trial_free(trial);
}

TEST(a_refused_change_removes_the_state_where_errors_do)
{
    struct trial *trial = trial_new("01 12", "0");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 100);

    remove_on_error(trial, 1);
    trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, &request, LONG_PERIOD));
    trial_run(trial, MOMENT);
    request.bandwidth = -1;
    trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, &request, LONG_PERIOD));
    trial_run(trial, MOMENT);
    CHECK_TEXT(trial_error(trial->sent[1][RSVP_PATH_ERR].error), "21/4 at 10.0.0.2, removed");
    CHECK_NUMBER(trial_state(trial, 1)->sessions.count + trial_state(trial, 2)->sessions.count, 0);
    trial_free(trial);
}

TEST(an_ingress_stops_recording_when_the_record_is_too_large)
{
    for (uint16_t value = 1; value <= 3; value++) {
        struct trial *trial = trial_new("01", "1");
        struct rsvp_request request = rsvp_clients_request("01", 1, 1, 0);
        struct rsvp_error notice =
            rsvp_error_of(RSVP_FAULT(RSVP_NOTICE, value), rsvp_network_id(1));
        bool goes_on = value == 3;

        trial_signal(trial, "01", 1, 1, 0, 7);
        trial_send(trial, 1, 0, RSVP_PATH_ERR, trial_path_error(&request, notice));
        trial_send(trial, 1, 0, RSVP_PATH_ERR, trial_path_error(&request, notice));
        trial_run(trial, MOMENT);
        CHECK_NUMBER(trial->sent[0][RSVP_PATH].count, goes_on ? 1 : 2);
        CHECK_NUMBER(!!(trial->sent[0][RSVP_PATH].parts & PART_RECORDED_ROUTE), goes_on);
        CHECK_NUMBER(trial_seen(trial, 0, request.id).lsp.records_route, goes_on);
        trial_free(trial);
    }
}

/* Router N sends everything over link N, to the link's second end. */
static bool route_in_a_ring(struct rsvp_transport *transport, const struct ip_address *destination,
                            struct rsvp_route *route)
{
    const struct rsvp_node *node = CONTAINER_OF(transport, struct rsvp_node, transport);
    size_t link = (size_t)(node - node->network->nodes);

    (void)destination;
    *route = (struct rsvp_route){
        (uint32_t)link + 1,
        rsvp_network_address(node->network, link, node->network->links[link].ends[1]), true};
    return true;
}

/* As Cisco's routers send it: with an ADSPEC, and no recorded route that would show the loop. */
TEST(a_path_and_its_errors_do_not_circle_in_a_routing_loop)
{
    struct trial *trial = trial_new("01 12 23 31", "0");
    struct rsvp_request request = rsvp_clients_request("07", 1, 1, 0);
    struct buffer path = trial_path(trial, 0, 0, &request, LONG_PERIOD);

    for (size_t node = 1; node <= 3; node++)
        trial->network->nodes[node].transport.route = route_in_a_ring;
    unit_unhex(&path, "00140d02 00000003 01000002 04000001 00000000");
    trial_send(trial, 0, 0, RSVP_PATH, path);
    trial_run(trial, 2 * USEC_PER_SEC);

    size_t rounds = trial->sent[1][RSVP_PATH].count;
    trial_run(trial, 2 * USEC_PER_SEC);
    CU_ASSERT(rounds > 255 / 3);
    CHECK_NUMBER(trial->sent[1][RSVP_PATH].count, rounds);

    trial_send(trial, 2, 1, RSVP_PATH_ERR,
               trial_path_error(&request, rsvp_error_of(FAULT_NO_ROUTE, rsvp_network_id(2))));
    trial_run(trial, 2 * USEC_PER_SEC);
    CHECK_NUMBER(trial->sent[1][RSVP_PATH_ERR].count, 16);
    CHECK_NUMBER(trial_state(trial, 1)->statistics.counts[RSVP_IN_DROPPED], 1);
    trial_free(trial);
}

TEST(a_path_in_the_name_of_its_next_hop_sets_nothing_up_from_either_link)
{
    struct trial *trial = trial_new("01 12", "02");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 0);

    trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 2, 1, &request, LONG_PERIOD));
    CHECK_NUMBER(trial_state(trial, 1)->statistics.counts[RSVP_IN_DROPPED], 1);
    trial_send(trial, 2, 1, RSVP_PATH, trial_path(trial, 2, 1, &request, LONG_PERIOD));
    trial_run(trial, MOMENT);
    CHECK_NUMBER(rsvp_fault_of(&trial->sent[1][RSVP_PATH_ERR].error), FAULT_LOOP);
    CHECK_NUMBER(trial_state(trial, 1)->sessions.count, 0);
    trial_free(trial);
}
