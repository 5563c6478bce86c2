/* Authentication: keys, the replay window, lifetimes and the handshake. tests/e2e checks the
 * digests. */
#include "tests/unit/rsvp_script.h"

#define HOUR (3600 * USEC_PER_SEC)

static struct key secret;

static struct rsvp_rig *signing_rig(size_t count)
{
    struct rsvp_rig *rig = rig_new(count);

    secret = rig_key(1, "secret");
    for (size_t node = 0; node < count; node++)
        rig->routers[node].interface.keys = (struct key_chain){NULL, &secret, 1};
    return rig;
}

static struct rsvp_script signing_script(struct rsvp_rig *rig)
{
    struct rsvp_script script = script_new(rig);

    script.key = &secret;
    rig_configure(rig, 1);
    return script;
}

static bool is_accepted(struct rsvp_script *script, uint64_t sequence)
{
    const uint64_t *received = &rig_state(script->rig, 1)->statistics.received[RSVP_PATH_TEAR];
    uint64_t before = *received;

    script->sequence = sequence;
    script_path(script, RSVP_PATH_TEAR, rig_lsp_id("01", 1));
    return *received > before;
}

static uint64_t refused(struct rsvp_rig *rig)
{
    return rig_counter(rig, 1, RSVP_BAD_AUTHENTICATION);
}

static struct rsvp_challenge last_challenge(struct rsvp_rig *rig)
{
    return rig_sent(rig, 1, RSVP_CHALLENGE, -1)->message.challenge;
}

TEST(a_wrong_key_or_none_is_refused_and_counted_and_makes_no_neighbor)
{
    struct rsvp_rig *rig = signing_rig(2);
    struct rsvp_script script = signing_script(rig);
    struct key wrong = rig_key(1, "wrong");

    script.key = &wrong;
    CU_ASSERT(!is_accepted(&script, 1));
    script.key = NULL;
    CU_ASSERT(!is_accepted(&script, 2));
    rig->routers[1].interface.sends_hellos = false;
    rig_configure(rig, 1);
    script_hello(&script, TYPE_HELLO_REQUEST, 0);
    CHECK_NUMBER(rig_state(rig, 1)->statistics.received[RSVP_HELLO], 0);
    CHECK_NUMBER(refused(rig), 3);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_ERRORS), 3);
    CHECK_NUMBER(rig_state(rig, 1)->neighbors.count, 0);
    CHECK_NUMBER(rig->record.count, 0);
    rig_free(rig);
}

TEST(the_window_is_of_messages_however_far_apart_their_numbers_are)
{
    static const uint32_t windows[] = {1, 2, 32, 64};

    for (size_t i = 0; i < COUNT_OF(windows); i++) {
        struct rsvp_rig *rig = signing_rig(2);
        rig->routers[1].interface.window_size = windows[i];

        struct rsvp_script script = signing_script(rig);
        for (uint64_t sequence = 1000; sequence <= 100000; sequence += 1000)
            CU_ASSERT(is_accepted(&script, sequence));

        uint64_t lowest = 101000 - 1000 * windows[i];
        CU_ASSERT(!is_accepted(&script, lowest - 1));
        CU_ASSERT(!is_accepted(&script, lowest));
        CU_ASSERT(!is_accepted(&script, 100000));
        CU_ASSERT(is_accepted(&script, lowest + 2));
        CU_ASSERT(!is_accepted(&script, lowest + 2));
        CU_ASSERT(!is_accepted(&script, lowest + 1));
        CHECK_NUMBER(refused(rig), 5);
        rig_free(rig);
    }
}

TEST(numbers_wrap_and_none_before_the_first_is_accepted)
{
    struct rsvp_rig *rig = signing_rig(2);
    struct rsvp_script script = signing_script(rig);

    CU_ASSERT(is_accepted(&script, UINT64_MAX - 1));
    CU_ASSERT(!is_accepted(&script, UINT64_MAX - 2));
    CU_ASSERT(is_accepted(&script, 1));
    CU_ASSERT(is_accepted(&script, UINT64_MAX));
    CU_ASSERT(is_accepted(&script, 0));
    rig_free(rig);
}

TEST(an_association_and_its_neighbor_last_while_it_is_used_and_for_its_lifetime)
{
    struct rsvp_rig *rig = signing_rig(2);

    rig->routers[1].interface.association_lifetime = 400;

    struct rsvp_script script = signing_script(rig);
    CU_ASSERT(is_accepted(&script, 50));
    rig_run(rig, 300000);
    CU_ASSERT(is_accepted(&script, 51));
    rig_run(rig, 399999);
    CU_ASSERT(!is_accepted(&script, 7));
    rig_run(rig, 1);
    CU_ASSERT(is_accepted(&script, 7));
    rig_free(rig);
}

TEST(clearing_ends_the_associations_of_one_interface_or_of_all)
{
    struct rsvp_rig *rig = signing_rig(3);
    struct rsvp_script script = signing_script(rig);

    CU_ASSERT(is_accepted(&script, 50));
    CU_ASSERT(!rsvp_clear_authentication(rig_router(rig, 1), "link7"));
    CU_ASSERT(rsvp_clear_authentication(rig_router(rig, 1), "link1"));
    CU_ASSERT(!is_accepted(&script, 40));
    CU_ASSERT(rsvp_clear_authentication(rig_router(rig, 1), "link0"));
    CU_ASSERT(is_accepted(&script, 40));
    CU_ASSERT(rsvp_clear_authentication(rig_router(rig, 1), NULL));
    CU_ASSERT(is_accepted(&script, 30));
    rig_free(rig);
}

TEST(a_direct_key_is_accepted_under_any_id_each_with_its_own_numbers)
{
    struct rsvp_rig *rig = signing_rig(2);
    struct rsvp_script script = signing_script(rig);
    struct key key = secret;

    script.key = &key;
    for (int round = 0; round < 2; round++)
        for (key.id = 100; key.id < 132; key.id++) {
            CHECK_NUMBER(is_accepted(&script, 1000 - key.id), round == 0);
            rig_run(rig, 1);
        }
    CU_ASSERT(is_accepted(&script, 5));
    key.id = 101;
    CU_ASSERT(!is_accepted(&script, 5));
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_HELLO, 0)->message.integrity.key_id, 1);
    rig_free(rig);
}

TEST(a_message_cannot_be_replayed_on_another_link)
{
    struct rsvp_rig *rig = signing_rig(3);
    struct rsvp_script script = signing_script(rig);

    script.address = rsvp_network_id(0);
    for (size_t i = 0; i < 3; i++) {
        script.link = i % 2;
        CHECK_NUMBER(is_accepted(&script, 50), i == 0);
    }
    rig_free(rig);
}

TEST(a_message_cannot_be_replayed_out_of_a_signed_bundle)
{
    struct rsvp_rig *rig = signing_rig(2);
    struct rsvp_script script = signing_script(rig);
    struct buffer messages = {0};

    CU_ASSERT(is_accepted(&script, 50));
    script.collects = &messages;
    is_accepted(&script, 51);
    script.collects = NULL;
    script_send(&script, RSVP_BUNDLE, &messages);
    CHECK_NUMBER(rig_state(rig, 1)->statistics.received[RSVP_PATH_TEAR], 2);
    CU_ASSERT(!is_accepted(&script, 51));
    rig_free(rig);
}

TEST(our_own_hello_sent_back_is_refused)
{
    struct rsvp_rig *rig = signing_rig(2);
    struct rsvp_script script = signing_script(rig);
    struct buffer copy = {0};

    script_hello(&script, TYPE_HELLO_REQUEST, 0);
    rsvp_put_bytes(&copy, rig_sent(rig, 1, RSVP_HELLO, 0)->message.whole);
    script_send_bytes(&script, &copy);
    CHECK_NUMBER(refused(rig), 1);
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->restart_count, 0);
    CU_ASSERT(is_accepted(&script, script.sequence));
    rig_free(rig);
}

TEST(signed_messages_leave_in_order_so_that_a_window_of_one_will_do)
{
    struct rsvp_rig *rig = signing_rig(3);
    uint64_t last = 0;

    for (size_t node = 0; node < 3; node++)
        rig->routers[node].interface.window_size = 1;
    rig_configure_all(rig);
    rig_signal(rig, "012", 150);
    rig_signal(rig, "210", 150);
    rig_run(rig, 50000);
    for (size_t i = 0; i < rig->record.count; i++) {
        const struct rig_message *sent = rig->record.items[i];
        if (sent->from != 1 || sent->message.type == RSVP_BUNDLE)
            continue;
        CU_ASSERT(!last || sent->message.integrity.sequence == last + 1);
        last = sent->message.integrity.sequence;
    }
    CHECK_NUMBER(refused(rig), 0);
    CHECK_TEXT(rig_trace(rig, "210"), "210");
    rig_free(rig);
}

TEST(the_first_number_is_learnt_by_a_challenge)
{
    struct rsvp_rig *rig = signing_rig(2);

    rig->routers[1].interface.challenges = true;

    struct rsvp_script script = signing_script(rig);
    CU_ASSERT(!is_accepted(&script, 50));
    CU_ASSERT(!is_accepted(&script, 51));
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 2);

    struct rsvp_challenge asked = last_challenge(rig);
    script_challenge(&script, RSVP_RESPONSE, (struct rsvp_challenge){1, asked.cookie + 1});
    CHECK_NUMBER(refused(rig), 1);
    script.sequence = 60;
    script_challenge(&script, RSVP_RESPONSE, asked);
    CU_ASSERT(is_accepted(&script, 61));
    rig_run(rig, 10000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_CHALLENGE), "0");

    /* An old number may mean that it has restarted. An old Response proves nothing. */
    CU_ASSERT(!is_accepted(&script, 59));
    script_challenge(&script, RSVP_RESPONSE, asked);
    CU_ASSERT(!is_accepted(&script, 5));
    script_challenge(&script, RSVP_RESPONSE, last_challenge(rig));
    CU_ASSERT(is_accepted(&script, 7));
    rig_free(rig);
}

TEST(a_challenge_is_repeated_as_often_as_is_configured_and_while_it_is)
{
    struct rsvp_rig *rig = signing_rig(2);

    rig->routers[1].interface.challenges = true;
    rig->routers[1].interface.challenge_retransmits = 2;

    struct rsvp_script script = signing_script(rig);
    script.integrity_flags = 0;
    CU_ASSERT(!is_accepted(&script, 49));
    CHECK_NUMBER(refused(rig), 1);
    rig_run(rig, 100);
    script.integrity_flags = RSVP_HANDSHAKE_AS_CISCO;
    is_accepted(&script, 50);
    rig_run(rig, 9900);
    is_accepted(&script, 51);
    rig->routers[1].interface.challenges = false;
    rig_configure(rig, 1);
    rig_run(rig, 10000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_CHALLENGE), "100 1100 2100 10000");
    rig_free(rig);
}

TEST(our_own_challenge_sent_back_is_not_answered)
{
    struct rsvp_rig *rig = signing_rig(2);

    rig->routers[1].interface.challenges = true;

    struct rsvp_script script = signing_script(rig);
    is_accepted(&script, 50);
    script_challenge(&script, RSVP_CHALLENGE, last_challenge(rig));
    CHECK_NUMBER(rig_count(rig, 1, RSVP_RESPONSE), 0);
    rig_free(rig);
}

TEST(a_flood_of_challenges_gets_few_responses_and_little_state)
{
    struct rsvp_rig *rig = signing_rig(2);
    struct rsvp_script script = signing_script(rig);

    rig_signal(rig, "10", 1);
    rig_run(rig, 100);
    for (size_t i = 0; i < 400; i++)
        script_challenge(&script, RSVP_CHALLENGE, (struct rsvp_challenge){1, i});
    rig_run(rig, 10000);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_RESPONSE), 256);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 144);
    CHECK_TEXT(rig_times(rig, 1, RSVP_PATH), "0 100 1101");
    rig_free(rig);
}

TEST(a_challenge_is_answered_with_a_key_for_sending_and_no_other)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);
    struct key keys[] = {rig_key(5, "ours"), rig_key(6, "theirs")};

    keys[0].accept.start = keys[1].send.start = clock_wall() + HOUR;
    rig->routers[1].interface.keys = (struct key_chain){"chain", keys, 2};
    rig_configure(rig, 1);
    for (uint64_t id = 4; id <= 6; id++)
        script_challenge(&script, RSVP_CHALLENGE, (struct rsvp_challenge){id, 99});
    CHECK_NUMBER(rig_count(rig, 1, RSVP_RESPONSE), 1);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_RESPONSE, 0)->message.integrity.key_id, 5);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 2);
    CHECK_NUMBER(rig_state(rig, 1)->neighbors.count, 0);
    rig_free(rig);
}

/* The wall clock is not simulated, so it is the lifetimes that move. */
TEST(routers_that_challenge_each_other_come_up_at_once_and_roll_their_keys_over)
{
    struct rsvp_rig *rig = rig_new(2);
    struct key keys[] = {rig_key(5, "old"), rig_key(6, "new")};

    keys[1].send.start = clock_wall() + HOUR;
    for (size_t node = 0; node < 2; node++) {
        rig->routers[node].interface.keys = (struct key_chain){"chain", keys, 2};
        rig->routers[node].interface.challenges = true;
        rig->routers[node].interface.hello_misses = 1;
    }
    rig_configure_all(rig);
    rig_signal(rig, "01", 1);
    rig_run(rig, 20);
    CHECK_TEXT(rig_trace(rig, "01"), "01");
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.0.1")->status, NEIGHBOR_UP);

    keys[1].send.start -= 2 * HOUR;
    for (size_t node = 0; node < 2; node++) {
        CHECK_NUMBER(rig_sent(rig, node, RSVP_HELLO, -1)->message.integrity.key_id, 5);
        rig_configure(rig, node);
        rig_run(rig, 200000);
        CHECK_NUMBER(rig_sent(rig, node, RSVP_HELLO, -1)->message.integrity.key_id, 6);
    }
    CHECK_NUMBER(rig_lsp(rig, 0, "01")->times_down, 0);
    CHECK_NUMBER(rig_count(rig, 0, RSVP_CHALLENGE), 2);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_CHALLENGE), 2);
    CHECK_NUMBER(refused(rig), 0);
    rig_free(rig);
}

TEST(nothing_is_sent_before_a_key_has_begun)
{
    struct rsvp_rig *rig = signing_rig(2);

    secret.send.start = clock_wall() + HOUR;
    rig_configure(rig, 1);
    rig_signal(rig, "10", 1);
    rig_run(rig, 1000);
    CHECK_NUMBER(rig->record.count, 0);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_OUT_DROPPED), 2);
    rig_free(rig);
}
