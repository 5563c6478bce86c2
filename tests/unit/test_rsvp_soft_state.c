/* Soft state: refreshes, lifetimes, and what the receiver of a plain session asks for. */
#include "tests/unit/rsvp_trial.h"
#include "tests/unit/unit.h"

static const struct rsvp_session_row *only_session(const struct trial *trial, size_t node)
{
    return ordered_at(&trial_state(trial, node)->sessions, 0);
}

static const struct rsvp_path_row *only_path(const struct trial *trial, size_t node)
{
    return only_session(trial, node)->paths.items[0];
}

static struct trial *transit_with(uint32_t refresh_interval, uint32_t refresh_misses)
{
    struct trial *trial = trial_new("01 12", "02");
    struct rsvp_settings *settings = trial_settings(trial, 1);

    for (size_t i = 0; i < settings->interface_count; i++) {
        settings->interfaces[i].refresh_interval = refresh_interval;
        settings->interfaces[i].refresh_misses = refresh_misses;
    }
    trial_apply(trial, 1, settings);
    return trial;
}

static void set_up(struct trial *trial, uint32_t path_period, uint32_t resv_period)
{
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 100);

    trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, &request, path_period));
    trial_send(trial, 2, 1, RSVP_RESV, trial_resv(trial, 2, 1, &request, resv_period, 16));
}

static void check_jitter(enum rsvp_type type)
{
    struct trial *trial = transit_with(2, 3);
    const struct trial_sent *sent = &trial->sent[1][type];
    size_t by_quarter[4] = {0};

    set_up(trial, LONG_PERIOD, LONG_PERIOD);
    trial_run(trial, MOMENT);
    for (size_t count = 1; count <= 400; count++) {
        usec_t last = sent->last_at;
        while (sent->count == count)
            trial_run(trial, MOMENT);

        usec_t gap = sent->last_at - last;
        CU_ASSERT_FATAL(gap >= USEC_PER_SEC && gap <= 3 * USEC_PER_SEC);
        by_quarter[LESSER((gap - USEC_PER_SEC) / (USEC_PER_SEC / 2), 3)]++;
    }
    for (size_t i = 0; i < COUNT_OF(by_quarter); i++)
        CU_ASSERT(by_quarter[i] > 60 && by_quarter[i] < 140);
    trial_free(trial);
}

TEST(refreshes_are_spread_evenly_from_half_the_interval_to_one_and_a_half)
{
    check_jitter(RSVP_PATH);
    check_jitter(RSVP_RESV);
}

static void check_path_lifetime(uint32_t misses, uint32_t period, usec_t lifetime)
{
    struct trial *trial = transit_with(30, misses);

    set_up(trial, period, LONG_PERIOD);
    trial_run(trial, lifetime - 1);
    set_up(trial, period, LONG_PERIOD);
    CHECK_NUMBER(only_path(trial, 1)->expires_at, trial->network->now + lifetime);
    trial_run(trial, lifetime - 1);
    CHECK_NUMBER(trial_state(trial, 1)->sessions.count, 1);
    trial_run(trial, 1);
    CHECK_NUMBER(trial_state(trial, 1)->sessions.count, 0);
    trial_run(trial, MOMENT);
    CHECK_NUMBER(trial->sent[1][RSVP_PATH_TEAR].count, 1);
    CHECK_NUMBER(trial->sent[1][RSVP_RESV_ERR].count, 0);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 0");
    trial_free(trial);
}

TEST(a_path_lapses_by_the_neighbours_period_and_is_torn_downstream)
{
    check_path_lifetime(3, 30000, 157500 * USEC_PER_MSEC);
    check_path_lifetime(1, 1000, 2250 * USEC_PER_MSEC);
    check_path_lifetime(10, 200, 3150 * USEC_PER_MSEC);
}

TEST(a_reservation_lapses_alone_and_is_torn_upstream)
{
    struct trial *trial = transit_with(30, 3);

    set_up(trial, LONG_PERIOD, 1000);
    trial_run(trial, 5250 * USEC_PER_MSEC - 1);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 100");
    trial_run(trial, 1);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 0");
    CU_ASSERT_PTR_NULL(only_path(trial, 1)->reservation);
    trial_run(trial, 2 * MINUTE);
    CHECK_NUMBER(trial->sent[1][RSVP_RESV_TEAR].count, 1);
    CHECK_NUMBER(trial->sent[1][RSVP_RESV].count, 1);
    CHECK_NUMBER(trial->sent[1][RSVP_PATH_TEAR].count, 0);
    trial_free(trial);
}

TEST(a_change_that_is_refused_keeps_the_old_state_alive)
{
    struct trial *trial = transit_with(30, 3);
    struct rsvp_request odd = rsvp_clients_request("012", 1, 1, -1);

    set_up(trial, 1000, LONG_PERIOD);
    for (size_t i = 0; i < 10; i++) {
        trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, &odd, 1000));
        trial_run(trial, USEC_PER_SEC);
    }
    CHECK_NUMBER(trial->sent[1][RSVP_PATH_ERR].count, 10);
    CHECK_TEXT(trial_reserved(trial, 1, 1), "0 0 0 0 0 0 0 100");
    trial_free(trial);
}

static void announce_flows(struct trial *trial)
{
    for (uint16_t port = 1; port <= 2; port++) {
        struct rsvp_request flow = rsvp_clients_request("012", 5004, port, 100.F * (float)port);
        flow.id.session.is_te = false;
        trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, &flow, LONG_PERIOD));
    }
    trial_run(trial, MOMENT);
}

TEST(a_receiver_that_changes_its_style_tears_the_old_one_first)
{
    static const enum rsvp_style styles[] = {RSVP_WILDCARD_FILTER, RSVP_SHARED_EXPLICIT,
                                             RSVP_FIXED_FILTER,    RSVP_SHARED_EXPLICIT,
                                             RSVP_WILDCARD_FILTER, RSVP_FIXED_FILTER};
    struct trial *trial = trial_new("01 12", "0");

    announce_flows(trial);
    for (size_t i = 0; i < COUNT_OF(styles); i++) {
        struct rsvp_settings *settings = trial_settings(trial, 2);
        settings->ip_style = styles[i];
        trial_apply(trial, 2, settings);
        trial_run(trial, MOMENT);

        const struct rsvp_reservation_row *row = styles[i] == RSVP_WILDCARD_FILTER
                                                     ? only_session(trial, 1)->wildcard
                                                     : only_path(trial, 1)->reservation;
        CHECK_NUMBER(row ? row->style : 0, styles[i]);
        CHECK_TEXT(trial_reserved(trial, 1, 1),
                   styles[i] == RSVP_FIXED_FILTER ? "0 0 0 0 0 0 0 300" : "0 0 0 0 0 0 0 200");
    }
    CHECK_NUMBER(trial->sent[1][RSVP_RESV_ERR].count, 0);
    trial_free(trial);
}

TEST(a_confirmation_is_asked_for_once_and_comes_from_the_ingress)
{
    struct trial *trial = trial_new("01 12", "");

    for (size_t node = 0; node < 3; node++) {
        struct rsvp_settings *settings = trial_settings(trial, node);
        settings->wants_confirmation = true;
        settings->interfaces[0].reduces_refreshes = false;
        trial_apply(trial, node, settings);
    }
    trial_signal(trial, "012", 1, 1, 0, 7);
    CU_ASSERT(trial->sent[1][RSVP_RESV].parts & PART_CONFIRM);
    trial_run(trial, 2 * MINUTE);
    CU_ASSERT_FALSE((trial->sent[1][RSVP_RESV].parts | trial->sent[2][RSVP_RESV].parts) &
                    PART_CONFIRM);
    CHECK_NUMBER(trial_state(trial, 2)->statistics.received[RSVP_RESV_CONF], 1);
    CHECK_TEXT(ip_address_text(&trial->sent[1][RSVP_RESV_CONF].error.node).text, "10.0.0.1");
    trial_free(trial);
}

TEST(the_null_service_is_answered_in_kind)
{
    struct trial *trial = trial_new("01 12", "0");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 0);
    struct buffer path = trial_path(trial, 0, 0, &request, LONG_PERIOD);

    buffer_truncate(&path, path.length - 36);
    unit_unhex(&path, "00140c02 00000003 06000002 80000001 000005dc");
    trial_send(trial, 0, 0, RSVP_PATH, path);
    trial_run(trial, MOMENT);
    CHECK_NUMBER(trial->sent[1][RSVP_RESV].service, SERVICE_NULL);
    CHECK_NUMBER(only_path(trial, 1)->reservation->flowspec.max_packet_size, 1500);
    trial_free(trial);
}
