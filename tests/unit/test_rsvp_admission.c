/* Bandwidth: booking, sharing and preemption. */
#include "tests/unit/rsvp_trial.h"
#include "tests/unit/unit.h"

#define NOTHING "0 0 0 0 0 0 0 0"

/* Router 1 has 1000 bytes a second towards router 2. */
static struct trial *line(const char *scripted)
{
    struct trial *trial = trial_new("01 12", scripted);

    trial_limit(trial, 1, 1000);
    return trial;
}

static void send_path(struct trial *trial, const struct rsvp_request *request)
{
    trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, request, LONG_PERIOD));
}

static void send_resv(struct trial *trial, const struct rsvp_request *request, uint32_t label)
{
    trial_send(trial, 2, 1, RSVP_RESV, trial_resv(trial, 2, 1, request, LONG_PERIOD, label));
}

TEST(bandwidth_is_booked_on_the_way_out_by_holding_priority)
{
    struct trial *trial = line("");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 299.5F);
    struct rsvp_lsp_id weak = trial_signal(trial, "012", 2, 1, 700, 6);

    request.attributes.hold_priority = 2;
    rsvp_clients_signal(&trial->clients, "012", request);
    trial_run(trial, MOMENT);
    CHECK_TEXT(trial_reserved(trial, 0, 0), "0 0 300 300 300 300 1000 1000");
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 300 300 300 300 1000 1000");
    CHECK_TEXT(trial_reserved(trial, 1, 0), NOTHING);
    CHECK_TEXT(trial_reserved(trial, 2, 1), NOTHING);
    trial_tear(trial, weak);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 300 300 300 300 300 300");
    trial_tear(trial, request.id);
    CHECK_TEXT(trial_reserved(trial, 1, 1), NOTHING);
    trial_free(trial);
}

TEST(a_path_without_room_is_refused_until_there_is_some)
{
    struct trial *trial = line("");
    struct rsvp_lsp_id first = trial_signal(trial, "012", 1, 1, 1000, 4);
    struct rsvp_lsp_id second = trial_signal(trial, "012", 2, 1, 1, 4);

    CHECK_TEXT(trial_error_seen(trial, 0, second), "1/2 at 10.0.1.1");
    CHECK_NUMBER(trial_state(trial, 1)->sessions.count, 1);
    CHECK_TEXT(trial_trace(trial, trial_signal(trial, "012", 3, 1, 0, 7)), "012");
    CHECK_NUMBER(rsvp_clients_signal(&trial->clients, "12", rsvp_clients_request("12", 1, 1, 1)),
                 FAULT_NO_BANDWIDTH);
    trial_tear(trial, first);
    trial_run(trial, MINUTE);
    CHECK_TEXT(trial_trace(trial, second), "012");
    trial_free(trial);
}

TEST(of_two_paths_that_each_had_room_the_later_resv_is_refused_both_ways)
{
    struct trial *trial = line("");
    struct rsvp_request first = rsvp_clients_request("012", 1, 1, 600);

    rsvp_clients_signal(&trial->clients, "012", first);

    struct rsvp_lsp_id second = trial_signal(trial, "012", 2, 1, 600, 7);
    CHECK_TEXT(trial_error_seen(trial, 0, second), "1/2 at 10.0.1.1");
    CHECK_TEXT(trial_error_seen(trial, 2, second), "1/2 at 10.0.1.1");
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 600");
    trial_tear(trial, first.id);
    trial_run(trial, MINUTE);
    CHECK_TEXT(trial_trace(trial, second), "012");
    trial_free(trial);
}

TEST(the_weakest_and_newest_are_preempted_and_no_more_than_need_be)
{
    struct trial *trial = line("");
    struct rsvp_lsp_id weakest = trial_signal(trial, "012", 1, 1, 200, 7);
    struct rsvp_lsp_id older = trial_signal(trial, "012", 2, 1, 400, 5);
    struct rsvp_lsp_id newer = trial_signal(trial, "012", 3, 1, 400, 5);
    struct rsvp_lsp_id empty = trial_signal(trial, "012", 4, 1, 0, 7);
    struct rsvp_lsp_id strong = trial_signal(trial, "012", 5, 1, 500, 4);

    CHECK_TEXT(trial_trace(trial, strong), "012");
    CHECK_TEXT(trial_trace(trial, older), "012");
    CHECK_TEXT(trial_trace(trial, empty), "012");
    CHECK_TEXT(trial_trace(trial, newer), "0 down");
    CHECK_TEXT(trial_trace(trial, weakest), "0 down");
    CHECK_TEXT(trial_error_seen(trial, 0, newer), "2/5 at 10.0.1.1");
    CHECK_TEXT(trial_error_seen(trial, 2, newer), "2/5 at 10.0.1.1");
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 500 900 900 900");
    CHECK_TEXT(trial_reserved(trial, 0, 0), "0 0 0 0 500 900 900 900");
    trial_free(trial);
}

TEST(a_lower_limit_preempts_even_the_strongest)
{
    struct trial *trial = line("");
    struct rsvp_lsp_id strong = trial_signal(trial, "012", 1, 1, 400, 0);
    struct rsvp_lsp_id weak = trial_signal(trial, "012", 2, 1, 400, 1);

    trial_limit(trial, 1, 799);
    trial_run(trial, MOMENT);
    CHECK_TEXT(trial_trace(trial, strong), "012");
    CHECK_TEXT(trial_error_seen(trial, 0, weak), "2/5 at 10.0.1.1");
    trial_limit(trial, 1, 399);
    CHECK_TEXT(trial_reserved(trial, 1, 1), NOTHING);
    trial_free(trial);
}

TEST(lsps_that_set_up_more_strongly_than_they_hold_do_not_take_turns)
{
    struct trial *trial = line("");
    struct rsvp_request requests[2];

    for (uint16_t i = 0; i < 2; i++) {
        requests[i] = rsvp_clients_request("012", i, 1, 600);
        requests[i].attributes.setup_priority = 3;
        rsvp_clients_signal(&trial->clients, "012", requests[i]);
    }
    trial_run(trial, 3 * MINUTE);
    CHECK_TEXT(trial_trace(trial, requests[0].id), "012");
    CHECK_NUMBER(trial_seen(trial, 0, requests[0].id).times_down, 0);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 600 600 600 600 600");
    trial_free(trial);
}

TEST(a_new_lsp_shares_with_the_old_where_their_routes_meet)
{
    struct trial *trial = trial_new("01 12 13 32 24", "");

    for (size_t node = 0; node < 3; node++)
        trial_limit(trial, node, 1000);

    struct rsvp_lsp_id old = trial_signal(trial, "0124", 1, 1, 600, 7);
    struct rsvp_lsp_id new = trial_signal(trial, "01324", 1, 2, 1000, 7);
    CHECK_TEXT(trial_trace(trial, old), "0124");
    CHECK_TEXT(trial_trace(trial, new), "01324");
    CHECK_TEXT(trial_reserved(trial, 0, 0), "0 0 0 0 0 0 0 1000");
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 600");
    CHECK_TEXT(trial_reserved(trial, 1, 2), "0 0 0 0 0 0 0 1000");
    CHECK_TEXT(trial_reserved(trial, 2, 4), "0 0 0 0 0 0 0 1000");
    CHECK_NUMBER(trial_seen(trial, 0, old).times_down, 0);
    trial_tear(trial, old);
    trial_run(trial, 5 * MINUTE);
    CHECK_TEXT(trial_trace(trial, new), "01324");
    CHECK_NUMBER(trial_seen(trial, 0, new).times_down + trial_seen(trial, 4, new).errors, 0);
    CHECK_TEXT(trial_reserved(trial, 1, 1), NOTHING);
    trial_free(trial);
}

TEST(an_increase_that_fails_leaves_the_old_lsp_and_a_decrease_frees_the_rest)
{
    struct trial *trial = line("");
    struct rsvp_lsp_id old = trial_signal(trial, "012", 1, 1, 600, 7);

    CHECK_TEXT(trial_error_seen(trial, 0, trial_signal(trial, "012", 1, 2, 1001, 7)),
               "1/2 at 10.0.1.1");
    CHECK_TEXT(trial_trace(trial, old), "012");
    trial_signal(trial, "012", 1, 3, 100, 7);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 600");
    trial_tear(trial, old);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 100");
    trial_free(trial);
}

TEST(fixed_filters_of_one_session_do_not_share)
{
    struct trial *trial = line("");
    struct rsvp_request request;

    for (uint16_t lsp_id = 1; lsp_id <= 3; lsp_id++) {
        request = rsvp_clients_request("012", 1, lsp_id, 400);
        request.attributes.flags = 0;
        rsvp_clients_signal(&trial->clients, "012", request);
        trial_run(trial, MOMENT);
    }
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 800");
    CHECK_TEXT(trial_error_seen(trial, 0, request.id), "1/2 at 10.0.1.1");
    trial_free(trial);
}

TEST(a_stronger_new_lsp_spares_the_old_one_that_it_covers)
{
    struct trial *trial = line("");
    struct rsvp_lsp_id other = trial_signal(trial, "012", 1, 1, 500, 7);
    struct rsvp_lsp_id old = trial_signal(trial, "012", 2, 1, 500, 7);

    trial_signal(trial, "012", 2, 2, 600, 3);
    CHECK_TEXT(trial_trace(trial, old), "012");
    CHECK_TEXT(trial_trace(trial, other), "0 down");
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 600 600 600 600 600");

    trial_signal(trial, "012", 3, 1, 700, 0);
    CHECK_TEXT(trial_trace(trial, old), "0 down");
    CHECK_TEXT(trial_reserved(trial, 1, 1), "700 700 700 700 700 700 700 700");
    trial_free(trial);
}

/* The egress has nothing new to say, and summaries keep its Resv alive. */
TEST(a_path_that_changes_its_priorities_in_place_is_booked_anew)
{
    struct trial *trial = line("0");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 600);

    send_path(trial, &request);
    trial_run(trial, MOMENT);
    request.attributes.setup_priority = request.attributes.hold_priority = 2;
    send_path(trial, &request);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 600 600 600 600 600 600");
    request.attributes.setup_priority = request.attributes.hold_priority = 6;
    send_path(trial, &request);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 600 600");
    trial_free(trial);
}

TEST(a_path_that_changes_its_rate_under_the_same_resv_is_booked_anew)
{
    struct trial *trial = line("02");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 900);
    struct rsvp_request weak = rsvp_clients_request("012", 2, 1, 500);

    request.attributes.setup_priority = request.attributes.hold_priority = 6;
    send_path(trial, &request);
    send_resv(trial, &request, 16);
    request.bandwidth = 300;
    send_path(trial, &request);
    send_path(trial, &weak);
    send_resv(trial, &weak, 17);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 300 800");
    request.bandwidth = 800;
    send_path(trial, &request);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 800 800");
    CHECK_TEXT(trial_error_seen(trial, 1, weak.id), "2/5 at 10.0.1.1");
    trial_free(trial);
}

TEST(a_new_label_is_taken_even_from_a_resv_whose_increase_is_refused)
{
    struct trial *trial = line("02");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 600);
    struct rsvp_request less = rsvp_clients_request("012", 1, 1, 100);
    struct rsvp_request other = rsvp_clients_request("012", 2, 1, 900);

    send_path(trial, &request);
    send_resv(trial, &less, 16);
    send_path(trial, &other);
    send_resv(trial, &other, 17);
    send_resv(trial, &request, 18);
    CHECK_NUMBER(trial_seen(trial, 1, request.id).lsp.downstream.label, 18);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 1000");
    trial_free(trial);
}

TEST(a_plain_session_has_the_weakest_priority)
{
    struct trial *trial = line("0");
    struct rsvp_request flow = rsvp_clients_request("012", 5004, 5004, 600);

    flow.id.session.is_te = false;
    send_path(trial, &flow);
    trial_run(trial, MOMENT);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 600");
    trial_signal(trial, "12", 1, 1, 500, 6);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 500 500");
    CHECK_TEXT(trial_error(trial->sent[1][RSVP_RESV_ERR].error), "2/5 at 10.0.1.1");
    CHECK_NUMBER(trial->sent[1][RSVP_RESV_TEAR].count, 1);
    CHECK_NUMBER(trial->sent[1][RSVP_PATH_ERR].count, 0);
    trial_free(trial);
}

TEST(a_rate_that_a_float_rounds_above_the_limit_still_fits)
{
    struct trial *trial = trial_new("01", "");

    trial_limit(trial, 0, 1249999999);
    CHECK_TEXT(trial_trace(trial, trial_signal(trial, "01", 1, 1, 1249999999.F, 7)), "01");
    CHECK_TEXT(trial_trace(trial, trial_signal(trial, "01", 2, 1, 1000, 7)), "0 unknown");
    trial_free(trial);
}
