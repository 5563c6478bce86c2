/* The limits on the state that neighbours can set up, and on what is passed on for them. */
#include "rsvp/internal.h"
#include "tests/unit/rsvp_trial.h"
#include "tests/unit/unit.h"

#define PADDING 60000

static uint64_t dropped(const struct trial *trial, size_t node)
{
    return trial_state(trial, node)->statistics.counts[RSVP_IN_DROPPED];
}

static void pad(struct buffer *objects)
{
    size_t start = rsvp_begin_object(objects, CLASS_POLICY_DATA, TYPE_PLAIN);

    memset(buffer_extend(objects, PADDING), 0, PADDING);
    rsvp_end_object(objects, start);
}

/* From the first end of a link to router 0, of a session of its own. */
static void send_path(struct trial *trial, size_t link, uint16_t tunnel, uint16_t lsp_id)
{
    size_t from = trial->network->links[link].ends[0];
    struct rsvp_request request =
        rsvp_clients_request((char[]){(char)('0' + from), '0', 0}, tunnel, lsp_id, 0);

    trial_send(trial, from, link, RSVP_PATH, trial_path(trial, from, link, &request, LONG_PERIOD));
}

TEST(a_session_has_room_for_64_senders)
{
    struct trial *trial = trial_new("10", "1");

    for (uint16_t lsp_id = 1; lsp_id <= 65; lsp_id++)
        send_path(trial, 0, 1, lsp_id);
    send_path(trial, 0, 1, 64);
    trial_run(trial, MOMENT);

    const struct rsvp_session_row *session = ordered_at(&trial_state(trial, 0)->sessions, 0);
    CHECK_NUMBER(session->paths.count, 64);
    CHECK_NUMBER(trial->sent[0][RSVP_PATH_ERR].count, 1);
    CHECK_TEXT(trial_error(trial->sent[0][RSVP_PATH_ERR].error), "23/0 at 10.0.0.2");
    CHECK_NUMBER(dropped(trial, 0), 1);
    trial_free(trial);
}

TEST(an_ingress_keeps_to_that_too_and_to_new_ids)
{
    struct trial *trial = trial_new("01", "1");

    for (uint16_t lsp_id = 1; lsp_id <= 65; lsp_id++)
        CHECK_NUMBER(
            rsvp_clients_signal(&trial->clients, "01", rsvp_clients_request("01", 1, lsp_id, 0)),
            lsp_id <= 64 ? 0 : FAULT_NO_ROOM);
    for (size_t i = 0; i < 2; i++)
        CHECK_NUMBER(
            rsvp_clients_signal(&trial->clients, "01", rsvp_clients_request("01", 2, 1, 0)),
            i ? FAULT_NO_ROOM : 0);
    trial_free(trial);
}

/* The router's own count stands for the other neighbours' paths, which would take long to send. */
TEST(a_neighbour_has_room_for_50000_senders_and_the_router_for_200000)
{
    struct trial *trial = trial_new("10 20", "12");
    struct rsvp_router *router = trial->network->nodes[0].router;

    rsvp_router_set_client(router, NULL);
    for (uint16_t tunnel = 0; tunnel <= 50000; tunnel++)
        send_path(trial, 0, tunnel, 1);
    send_path(trial, 0, 0, 1);
    CHECK_NUMBER(trial_state(trial, 0)->sessions.count, 50000);
    CHECK_NUMBER(dropped(trial, 0), 1);

    struct rsvp_request first = rsvp_clients_request("10", 0, 1, 0);
    trial_send(trial, 1, 0, RSVP_PATH_TEAR, trial_path(trial, 1, 0, &first, LONG_PERIOD));
    send_path(trial, 0, 50000, 1);
    CHECK_NUMBER(dropped(trial, 0), 1);

    router->path_count += 149999;
    send_path(trial, 1, 1, 1);
    send_path(trial, 1, 2, 1);
    router->path_count -= 149999;
    CHECK_NUMBER(trial_state(trial, 0)->sessions.count, 50001);
    CHECK_NUMBER(dropped(trial, 0), 2);
    trial_free(trial);
}

TEST(a_neighbour_has_room_for_32_mib_of_paths)
{
    struct trial *trial = trial_new("10", "1");
    size_t size = 0;

    for (uint16_t tunnel = 0; tunnel < 560; tunnel++) {
        struct rsvp_request request = rsvp_clients_request("10", tunnel, 1, 0);
        struct buffer path = trial_path(trial, 1, 0, &request, LONG_PERIOD);
        pad(&path);
        size = path.length;
        trial_send(trial, 1, 0, RSVP_PATH, path);
    }
    CHECK_NUMBER(trial_state(trial, 0)->sessions.count, (32 << 20) / size);
    CHECK_NUMBER(dropped(trial, 0), 560 - (32 << 20) / size);
    trial_free(trial);
}

TEST(and_for_as_much_of_reservations)
{
    struct trial *trial = trial_new("01", "1");

    for (uint16_t tunnel = 0; tunnel < 560; tunnel++) {
        struct rsvp_request request = rsvp_clients_request("01", tunnel, 1, 1);
        struct buffer resv = trial_resv(trial, 1, 0, &request, LONG_PERIOD, 16);
        rsvp_clients_signal(&trial->clients, "01", request);
        pad(&resv);
        trial_send(trial, 1, 0, RSVP_RESV, resv);
    }
    CHECK_TEXT(trial_reserved(trial, 0, 0), "0 0 0 0 0 0 0 559");
    CHECK_NUMBER(dropped(trial, 0), 1);
    trial_free(trial);
}

TEST(sixteen_errors_of_a_sender_are_passed_on_in_ten_seconds)
{
    struct trial *trial = trial_new("01 12", "0");
    struct rsvp_request request = rsvp_clients_request("012", 1, 1, 0);
    struct rsvp_error error = rsvp_error_of(FAULT_NO_BANDWIDTH, rsvp_network_id(0));

    trial_send(trial, 0, 0, RSVP_PATH, trial_path(trial, 0, 0, &request, LONG_PERIOD));
    trial_run(trial, MOMENT);
    for (size_t round = 1; round <= 2; round++) {
        for (size_t i = 0; i < 20; i++) {
            struct buffer objects = trial_resv(trial, 0, 0, &request, LONG_PERIOD, 16);
            rsvp_put_error(&objects, &error);
            trial_send(trial, 0, 0, RSVP_RESV_ERR, objects);
        }
        trial_run(trial, 10 * USEC_PER_SEC);
        CHECK_NUMBER(trial->sent[1][RSVP_RESV_ERR].count, 16 * round);
        CHECK_NUMBER(dropped(trial, 1), 4 * round);
    }
    trial_free(trial);
}
