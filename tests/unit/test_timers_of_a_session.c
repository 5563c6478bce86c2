/* Every timer of RFC 5440, to the microsecond, on a simulated clock. */
#include <unistd.h>

#include "base/thread.h"
#include "pcep/inquiry.h"
#include "tests/unit/simulation.h"
#include "tests/unit/unit.h"

#define SECONDS(count) ((count)*USEC_PER_SEC)
#define UNKNOWN_MESSAGE "20630004"
#define SILENT_OPEN "2001000c 01100008 20000509" /* no Keepalives, and a dead timer to ignore */

TEST(open_wait_runs_out_after_a_minute)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_connect(&sim);
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim), "0 Open, 60 PCErr 1/2, 60 FIN");
    CHECK_NUMBER(simulation_peer(&sim)->setups_failed, 1);
    CHECK_NUMBER(simulation_peer(&sim)->session_fail_time, SIMULATION_START + SECONDS(60));
    CU_ASSERT_PTR_NULL(simulation_row(&sim));
    simulation_end(&sim);
}

TEST(keep_wait_runs_from_the_peers_open)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_connect(&sim);
    simulation_pass(&sim, SECONDS(50));
    simulation_send(&sim, PEER_OPEN);
    CHECK_NUMBER(simulation_row(&sim)->status.state, SESSION_KEEP_WAIT);
    CHECK_NUMBER(simulation_row(&sim)->remote_id, 9);
    CHECK_NUMBER(simulation_row(&sim)->peer_keepalive_timer, 0);
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim), "0 Open, 50 Keepalive, 110 PCErr 1/7, 110 FIN");
    simulation_end(&sim);
}

TEST(open_wait_starts_again_for_the_second_open)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_connect(&sim);
    simulation_send(&sim, "2001000c 01100008 20010409");
    simulation_pass(&sim, SECONDS(30));
    simulation_send(&sim, PEER_KEEPALIVE);
    CHECK_NUMBER(simulation_row(&sim)->status.state, SESSION_OPEN_WAIT);
    CHECK_NUMBER(simulation_row(&sim)->remote_id, 0);
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim), "0 Open, 0 PCErr 1/4, 90 PCErr 1/2, 90 FIN");
    simulation_end(&sim);
}

TEST(the_connect_timer_ends_each_attempt)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCE);
    simulation_pass(&sim, SECONDS(45));
    CHECK_NUMBER(simulation_row(&sim)->status.state, SESSION_TCP_PENDING);
    CHECK_NUMBER(simulation_row(&sim)->connect_retry, 2);
    simulation_pass(&sim, SECONDS(20));
    CU_ASSERT_FALSE(simulation_peer(&sim)->session_exists);
    simulation_pass(&sim, SECONDS(10));
    CHECK_TEXT(simulation_heard(&sim), "0 SYN, 20 FIN, 20 SYN, 40 FIN, 40 SYN, 60 FIN, 70 SYN");
    simulation_end(&sim);
}

TEST(the_back_off_doubles_to_its_limit_and_a_session_resets_it)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCE);
    sim.refuse_connections = true;
    simulation_pass(&sim, SECONDS(100));
    CHECK_TEXT(simulation_heard(&sim),
               "0 SYN, 0.25 SYN, 0.75 SYN, 10.75 SYN, 11 SYN, 11.5 SYN, "
               "31.5 SYN, 31.75 SYN, 32.25 SYN, 67.25 SYN, 67.5 SYN, 68 SYN");
    CHECK_NUMBER(simulation_peer(&sim)->setups_failed, 4);

    sim.refuse_connections = false;
    simulation_pass(&sim, SECONDS(3));
    simulation_establish(&sim);
    CHECK_NUMBER(simulation_row(&sim)->local_id, 5);
    pcep_session_disconnected(sim.session, "reset", sim.now);
    simulation_pass(&sim, SECONDS(15));
    CHECK_TEXT(simulation_heard(&sim), "103 FIN, 113 SYN");
    simulation_end(&sim);
}

TEST(any_message_restarts_the_keepalive_and_dead_timers)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_establish(&sim);
    simulation_pass(&sim, SECONDS(39));
    simulation_send(&sim, UNKNOWN_MESSAGE);
    CHECK_NUMBER(simulation_row(&sim)->hold_until, SIMULATION_START + SECONDS(79));
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim),
               "30 Keepalive, 39 PCErr 2/0, 69 Keepalive, 79 Close 2, 79 FIN");
    CHECK_NUMBER(simulation_peer(&sim)->session_fail_up_time, SIMULATION_START + SECONDS(79));
    CHECK_NUMBER(simulation_peer(&sim)->setups_failed, 0);
    simulation_end(&sim);
}

TEST(a_peer_without_keepalives_is_never_dead)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_connect(&sim);
    simulation_send(&sim, SILENT_OPEN PEER_KEEPALIVE);
    simulation_pass(&sim, SECONDS(3600));
    CHECK_NUMBER(simulation_row(&sim)->statistics.counters[COUNT_KEEPALIVE_SENT], 121);
    CHECK_NUMBER(simulation_row(&sim)->hold_until, 0);
    simulation_end(&sim);
}

TEST(unknown_messages_are_forgotten_after_a_minute)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_establish(&sim);
    for (int i = 0; i < 10; i++) {
        simulation_pass(&sim, SECONDS(31));
        simulation_send(&sim, UNKNOWN_MESSAGE);
    }
    simulation_heard(&sim);
    simulation_pass(&sim, SECONDS(28));
    simulation_send(&sim, UNKNOWN_MESSAGE);
    CHECK_TEXT(simulation_heard(&sim), "338 PCErr 2/0, 338 Close 5, 338 FIN");
    simulation_end(&sim);
}

TEST(the_sync_timer_fails_an_incomplete_set)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_establish(&sim);
    simulation_send(&sim, "2003002c 0b100010 00000000 00000001 00000002"
                          "0212000c 00000000 00000001 0412000c c0000201 c0000209");
    const uint32_t *counters = simulation_row(&sim)->statistics.counters;
    CHECK_NUMBER(counters[COUNT_REQ_RCVD_PEND_REP], 1);
    simulation_pass(&sim, SECONDS(20));
    CHECK_TEXT(simulation_heard(&sim), "15 PCErr 7/0");
    CHECK_NUMBER(counters[COUNT_REQ_RCVD_PEND_REP], 0);
    CHECK_NUMBER(counters[COUNT_REQ_RCVD_ERROR_SENT], 1);
    simulation_end(&sim);
}

TEST(response_times_are_exact_and_the_request_timer_ends_the_rest)
{
    struct pcep_inquiry inquiry = {
        .items = xcalloc(3, sizeof *inquiry.items), .count = 3, .wakeup = wakeup_open()};
    struct simulation sim;
    struct error error;

    for (size_t i = 0; i < inquiry.count; i++)
        inquiry.items[i].question.source = inquiry.items[i].question.destination =
            (struct ip_address){.family = IP_V4};
    simulation_start(&sim, ROLE_PCE);
    simulation_establish(&sim);
    CU_ASSERT(pcep_inquiry_start(&inquiry, sim.speaker, sim.now, &error));
    simulation_pass(&sim, 100 * USEC_PER_MSEC);
    simulation_send(&sim, "20040018 0212000c 00000000 00000002 03100008 00000000");
    simulation_pass(&sim, 200 * USEC_PER_MSEC);
    simulation_send(&sim, "20040014 0212000c 00000000 00000001 07100004");

    const struct statistics *statistics = &simulation_peer(&sim)->statistics;
    simulation_pass(&sim, SECONDS(25) - 300 * USEC_PER_MSEC - 1);
    CHECK_NUMBER(statistics->counters[COUNT_REQ_SENT_PEND_REP], 1);
    simulation_pass(&sim, 1);
    CHECK_NUMBER(statistics->counters[COUNT_REQ_SENT_TIMEOUT], 1);
    CHECK_NUMBER(statistics->response_lwm_ms, 100);
    CHECK_NUMBER(statistics->response_avg_ms, 200);
    CHECK_NUMBER(statistics->response_hwm_ms, 300);
    CHECK_NUMBER(inquiry.items[0].outcome, PCEP_OUTCOME_PATH);
    CHECK_NUMBER(inquiry.items[1].outcome, PCEP_OUTCOME_NO_PATH);
    CHECK_NUMBER(inquiry.items[2].outcome, PCEP_OUTCOME_TIMED_OUT);
    simulation_end(&sim);
    close(inquiry.wakeup);
    pcep_inquiry_free(&inquiry);
}

/* No walk can see this one, as the session ends in the same step. */
TEST(a_corrupt_message_is_counted_for_the_session_too)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_establish(&sim);

    struct pcep_ledger ledger = {&sim.model, simulation_row(&sim), .timers = &sim.timers};
    pcep_ledger_record(&ledger, SIDE_PEER, &(struct pcep_message){PCEP_PCREQ, .fault = "short"},
                       NULL, sim.now);
    CHECK_NUMBER(ledger.row->statistics.counters[COUNT_CORRUPT_RCVD], 1);
    CHECK_NUMBER(ledger.row->statistics.counters[COUNT_PCREQ_RCVD], 0);
    simulation_end(&sim);
}

TEST(overload_ends_with_its_duration_on_both_sides)
{
    struct simulation sim;

    simulation_start(&sim, ROLE_PCC);
    simulation_establish(&sim);
    simulation_send(&sim, "20050014 0c100010 00000201 00020004 0000000c");
    pcep_speaker_command_overload(sim.speaker, true, 7, sim.now);

    const struct overload *overload = simulation_row(&sim)->status.overload;
    CU_ASSERT(overload[SIDE_LOCAL].active && overload[SIDE_PEER].active);
    simulation_pass(&sim, SECONDS(20));
    CHECK_TEXT(simulation_heard(&sim), "0 PCNtf 2/1, 7 PCNtf 2/2");
    CU_ASSERT(!overload[SIDE_LOCAL].active && !overload[SIDE_PEER].active);
    CHECK_NUMBER(overload[SIDE_LOCAL].changed, SIMULATION_START + SECONDS(7));
    CHECK_NUMBER(overload[SIDE_PEER].changed, SIMULATION_START + SECONDS(12));
    CHECK_NUMBER(sim.model.events.totals.raised, 5);
    simulation_end(&sim);
}
