/* What the counters count where a real kernel cannot be made to show it. tests/e2e has the rest. */
#include "tests/unit/rsvp_script.h"

static enum rsvp_sending outcome;

static enum rsvp_sending fail_to_send(struct rsvp_transport *transport,
                                      const struct rsvp_packet *packet)
{
    (void)transport;
    (void)packet;
    return outcome;
}

TEST(what_one_router_counts_as_sent_the_other_counts_as_received)
{
    struct rsvp_rig *rig = rig_new(3);
    const struct rsvp_state *middle = rig_state(rig, 1);
    const struct interface_row *links[2];

    rig_configure_all(rig);
    rig_signal(rig, "012", 20);
    rig_run(rig, 100500);
    rsvp_clear_session(rig_router(rig, 1), NULL, rig->network->now);
    rig_run(rig, 100);
    for (size_t link = 0; link < 2; link++) {
        const struct rsvp_statistics *far = &rig_state(rig, 2 * link)->statistics;
        links[link] = middle->interfaces.items[link];
        for (unsigned type = 0; type < RSVP_TYPES; type++) {
            CHECK_NUMBER(links[link]->statistics.sent[type], far->received[type]);
            CHECK_NUMBER(links[link]->statistics.received[type], rig_count(rig, 2 * link, type));
        }
        CHECK_NUMBER(links[link]->statistics.counts[RSVP_PACKETS_SENT],
                     far->counts[RSVP_PACKETS_RECEIVED]);
    }
    for (unsigned type = 0; type < RSVP_TYPES; type++)
        CHECK_NUMBER(middle->statistics.sent[type], rig_count(rig, 1, type));
    for (enum rsvp_count count = 0; count < RSVP_COUNTS; count++)
        CHECK_NUMBER(middle->statistics.counts[count],
                     links[0]->statistics.counts[count] + links[1]->statistics.counts[count]);
    CHECK_NUMBER(middle->statistics.sent[RSVP_PATH_TEAR], 20);
    rig_free(rig);
}

TEST(what_the_kernel_does_not_take_is_not_sent)
{
    struct rsvp_rig *rig = rig_new(2);

    rig->network->nodes[1].transport.send = fail_to_send;
    rig_configure(rig, 1);
    outcome = RSVP_NO_ROOM;
    rig_signal(rig, "10", 1);
    rig_run(rig, 1);
    outcome = RSVP_REFUSED;
    rig_run(rig, 9000);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_DROPPED), 2);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_ERRORS), 3);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_PACKETS_SENT), 0);
    CHECK_NUMBER(rig_state(rig, 1)->statistics.sent[RSVP_HELLO], 0);
    rig_free(rig);
}

TEST(what_a_socket_loses_or_a_failed_link_cannot_carry_is_dropped)
{
    struct rsvp_rig *rig = rig_new(2);

    rig_configure(rig, 1);
    rsvp_note_overflow(rig_router(rig, 1), 1, 7);
    rsvp_note_overflow(rig_router(rig, 1), 9, 100);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 7);
    rig_signal(rig, "10", 2);
    rig_run(rig, 1);
    rsvp_network_cut(rig->network, 0, true);
    rig_run(rig, 10000);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_DROPPED), 2);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_ERRORS), 0);
    rig_free(rig);
}

TEST(a_late_resv_for_two_senders_is_one_drop)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    struct buffer copy = {0};

    rig_configure_all(rig);
    for (uint16_t lsp_id = 1; lsp_id <= 3; lsp_id++) {
        rsvp_clients_signal(&rig->clients, "10", rsvp_clients_request("10", 1, lsp_id, 0));
        rig_run(rig, 100);
    }
    rsvp_put_bytes(&copy, rig_sent(rig, 0, RSVP_RESV, -2)->message.whole);
    script_send_bytes(&script, &copy);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 1);
    rig_free(rig);
}

TEST(an_unsigned_bundle_counts_only_if_something_in_it_is_authentic)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    struct key key = rig_key(1, "secret");

    rig->routers[1].interface.keys = (struct key_chain){NULL, &key, 1};
    rig_configure(rig, 1);
    for (size_t authentic = 0; authentic < 2; authentic++) {
        struct buffer messages = {0};
        struct rsvp_script inner = script;
        inner.collects = &messages;
        script_hello(&inner, TYPE_HELLO_ACK, 0);
        inner.key = authentic ? &key : NULL;
        script_hello(&inner, TYPE_HELLO_ACK, 0);
        script_send(&script, RSVP_BUNDLE, &messages);
        CHECK_NUMBER(rig_state(rig, 1)->statistics.received[RSVP_BUNDLE], authentic);
    }
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_BAD_AUTHENTICATION), 3);
    rig_free(rig);
}
