/* Requests that wait for the engine, and path keys. The engine runs only when a test lets it. */
#include "pcep/internal.h"
#include "tests/unit/simulation.h"
#include "tests/unit/unit.h"

#define MINUTES(count) (USEC_PER_SEC * 60 * (count))
#define SILENT_PEER "2001000c 01100008 20000509" PEER_KEEPALIVE
#define UNAVAILABLE "03100010 00000000 00010004 00000001"
#define NOT_EXPANDED "03100010 00000000 00010004 00000010"
#define BANDWIDTH_60 "05120008 42700000"

static void start(struct simulation *sim, uint32_t routers)
{
    simulation_start(sim, ROLE_PCC);
    simulation_set_line(sim, routers);
    simulation_settings(sim)->keepalive_timer = 0;
    simulation_connect(sim);
    simulation_send(sim, SILENT_PEER);
    simulation_heard(sim);
}

static PRINTF_LIKE(3, 4) void send_message(struct simulation *sim, unsigned type,
                                           const char *format, ...)
{
    struct buffer body = {0};
    struct buffer bytes = {0};
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&body, format, arguments);
    va_end(arguments);
    unit_unhex(&bytes, body.data);
    buffer_printf(&message, "20%02x%04zx %s", type, bytes.length + 4, body.data);
    simulation_send(sim, message.data);
    buffer_free(&body);
    buffer_free(&bytes);
    buffer_free(&message);
}

/* From the first router to another. */
static void ask(struct simulation *sim, uint32_t id, uint32_t router, const char *objects)
{
    send_message(sim, PCEP_PCREQ, "0212000c 00000000 %08x 0412000c 0a000001 0a00%04x %s", id,
                 router, objects);
}

static void expand(struct simulation *sim, uint32_t key)
{
    send_message(sim, PCEP_PCREQ, "0212000c 00000100 00000009 1012000c 4008%04x c0000201", key);
}

static void withdraw(struct simulation *sim, uint32_t id)
{
    send_message(sim, PCEP_PCNTF, "0210000c 00000000 %08x 0c100008 00000101", id);
}

static void compute(struct simulation *sim)
{
    path_service_drain(sim->paths, sim->now);
}

static bool last_ends_with(const struct simulation *sim, const char *hex)
{
    const struct buffer *last = &sim->last_message;
    struct buffer end = {0};

    unit_unhex(&end, hex);

    bool same = end.length <= last->length &&
                memcmp(last->data + last->length - end.length, end.data, end.length) == 0;
    buffer_free(&end);
    return same;
}

static size_t pending(const struct simulation *sim)
{
    return pcep_speaker_status(sim->speaker).pending_requests;
}

static uint32_t counted(const struct simulation *sim, enum counter counter)
{
    return simulation_peer(sim)->statistics.counters[counter];
}

TEST(a_backlog_is_overload_and_what_goes_beyond_it_is_cancelled)
{
    struct simulation sim;

    start(&sim, 3);
    simulation_settings(&sim)->max_pending_requests = 4;
    for (uint32_t id = 1; id <= 4; id++)
        ask(&sim, id, 3, "");
    CHECK_TEXT(simulation_heard(&sim), "");
    ask(&sim, 5, 3, "");
    ask(&sim, 6, 3, "");
    CHECK_TEXT(simulation_heard(&sim), "0 PCNtf 2/1, 0 PCNtf 1/2");
    CHECK_NUMBER(pending(&sim), 5);
    compute(&sim);
    CHECK_TEXT(simulation_heard(&sim), "0 PCRep, 0 PCRep, 0 PCRep, 0 PCNtf 2/2, 0 PCRep, 0 PCRep");
    CHECK_NUMBER(pending(&sim), 0);
    simulation_end(&sim);
}

static struct simulation *watched;
static uint32_t answered_before;

static void note_turn(struct path_job *job, usec_t now)
{
    (void)now;
    answered_before = counted(watched, COUNT_PCREP_SENT);
    path_problem_free(&job->problem);
}

TEST(a_long_queue_of_one_peer_holds_others_up_for_four_requests)
{
    struct path_job other = {.done = note_turn};
    struct simulation sim;

    start(&sim, 3);
    watched = &sim;
    for (uint32_t id = 1; id <= 50; id++)
        ask(&sim, id, 3, "");
    path_service_submit(sim.paths, &other);
    compute(&sim);
    CHECK_NUMBER(answered_before, 4);
    CHECK_NUMBER(counted(&sim, COUNT_REQ_RCVD_ERO_SENT), 50);
    simulation_end(&sim);
    watched = NULL;
}

TEST(withdrawn_requests_are_not_answered_wherever_they_wait)
{
    struct simulation sim;

    start(&sim, 3);
    for (uint32_t id = 1; id <= 6; id++)
        ask(&sim, id, 3, "");
    withdraw(&sim, 1);
    withdraw(&sim, 6);
    CHECK_NUMBER(pending(&sim), 4);
    compute(&sim);
    CHECK_TEXT(simulation_heard(&sim), "0 PCRep, 0 PCRep, 0 PCRep, 0 PCRep");
    CHECK_NUMBER(counted(&sim, COUNT_REQ_RCVD_ERO_SENT), 4);
    CHECK_NUMBER(counted(&sim, COUNT_REQ_RCVD_CANCEL_RCVD), 2);
    simulation_end(&sim);
}

TEST(jobs_outlive_their_session_and_the_speaker)
{
    struct simulation sim;

    start(&sim, 3);
    for (uint32_t id = 1; id <= 6; id++)
        ask(&sim, id, 3, "");
    simulation_send(&sim, "2007000c 0f100008 00000001");
    CHECK_NUMBER(pending(&sim), 0);
    CHECK_NUMBER(counted(&sim, COUNT_REQ_RCVD_CLOSED), 6);
    simulation_end(&sim);
}

TEST(a_path_too_long_for_a_message_is_not_denied)
{
    struct simulation sim;

    start(&sim, 1026);
    ask(&sim, 1, 1025, "");
    compute(&sim);
    CHECK_NUMBER(sim.last_message.length, 4 + 12 + 4 + 1024 * 8);
    ask(&sim, 2, 1026, "");
    compute(&sim);
    CU_ASSERT(last_ends_with(&sim, UNAVAILABLE));
    CHECK_NUMBER(pcep_vector_of(PATH_WORK_LIMIT), 1);
    simulation_end(&sim);
}

TEST(an_lsps_own_bandwidth_is_free_for_its_new_path)
{
    struct hop hop = {{IP_V4, {10, 2, 0, 0}}, HOP_ADDRESS, false, 32};
    struct simulation sim;

    start(&sim, 2);

    struct lsp_key key = {.pcc = simulation_peer(&sim)->row.address, .plsp_id = 7};
    struct lsp *lsp = lsp_db_add(&sim.model.own->lsp_db, &key);
    path_service_claim(sim.paths,
                       &(struct path_claim){lsp->serial, {IP_V4, {10, 0, 0, 1}}, {&hop, 1}, 60, 0});
    ask(&sim, 1, 2, BANDWIDTH_60);
    ask(&sim, 2, 2, "20120008 00006000" BANDWIDTH_60);
    compute(&sim);
    CHECK_NUMBER(counted(&sim, COUNT_REQ_RCVD_NOPATH_SENT), 2);
    ask(&sim, 3, 2, "20120008 00007000" BANDWIDTH_60);
    compute(&sim);
    CU_ASSERT(last_ends_with(&sim, "0710000c 01080a02 00002000 05100008 42700000"));
    simulation_end(&sim);
}

static void start_with_keys(struct simulation *sim)
{
    start(sim, 4);
    simulation_settings(sim)->path_key_enabled = true;
    simulation_settings(sim)->path_key_discard_minutes = 10;
    simulation_settings(sim)->path_key_reuse_minutes = 30;
}

TEST(a_key_is_discarded_and_later_forgotten)
{
    struct simulation sim;

    start_with_keys(&sim);
    ask(&sim, 1, 4, "");
    ask(&sim, 2, 4, "");
    compute(&sim);

    const struct sorted *keys = &sim.model.own->path_keys;
    uint32_t key = ((const struct path_key *)keys->items[0])->key;
    simulation_pass(&sim, MINUTES(10) - 1);
    for (uint32_t again = 0; again < 2; again++) {
        expand(&sim, key);
        CU_ASSERT(last_ends_with(&sim, "0710000c 01080a02 00012000"));
        CHECK_NUMBER(counted(&sim, COUNT_DUP_PATH_KEY), again);
    }
    CHECK_NUMBER(counted(&sim, COUNT_PATH_KEY_NO_ATTEMPT), 0);
    simulation_pass(&sim, 1);
    CHECK_NUMBER(counted(&sim, COUNT_PATH_KEY_NO_ATTEMPT), 1);

    simulation_pass(&sim, MINUTES(30) - 1);
    expand(&sim, key);
    CU_ASSERT(last_ends_with(&sim, NOT_EXPANDED));
    CHECK_NUMBER(keys->count, 2);
    simulation_pass(&sim, 1);
    expand(&sim, key);
    CHECK_NUMBER(keys->count, 0);
    CHECK_NUMBER(counted(&sim, COUNT_EXP_PATH_KEY), 1);
    CHECK_NUMBER(counted(&sim, COUNT_UNKNOWN_PATH_KEY), 1);
    simulation_end(&sim);
}

TEST(no_path_is_given_away_when_the_keys_run_out)
{
    struct simulation sim;

    start_with_keys(&sim);
    sim.speaker->last_path_key = UINT16_MAX;
    for (uint32_t id = 1; id <= UINT16_MAX; id++) {
        struct hop hops[3] = {0};
        pcep_path_key_hide(sim.session, &(struct pcep_rp){.id = id}, &(struct route){hops, 3},
                           sim.now);
    }
    CHECK_NUMBER(sim.model.own->path_keys.count, UINT16_MAX);
    ask(&sim, 1, 4, "");
    compute(&sim);
    CU_ASSERT(last_ends_with(&sim, UNAVAILABLE));
    simulation_end(&sim);
}
