/* Graceful restart: as the router that restarts, and as its helper. */
#include <stdio.h>

#include "tests/unit/rsvp_script.h"

#define WAY "012"

static struct rsvp_rig *graceful_rig(size_t count)
{
    struct rsvp_rig *rig = rig_new(count);

    for (size_t node = 0; node < count; node++) {
        struct rsvp_settings *settings = &rig->routers[node].settings;
        settings->restarts_gracefully = settings->helps = true;
        settings->help_restart_time = 1000;
        settings->egress_label = EGRESS_ALLOCATED;
    }
    return rig;
}

static void establish(struct rsvp_rig *rig, uint16_t count)
{
    rig_configure_all(rig);
    rig_signal(rig, WAY, count);
    rig_run(rig, 130000);
    rig_clear(rig);
}

static uint32_t label_at(struct rsvp_rig *rig, size_t node)
{
    return rig_lsp(rig, node, WAY)->lsp.upstream.label;
}

static void check_undisturbed(struct rsvp_rig *rig, const uint32_t *labels)
{
    CHECK_TEXT(rig_trace(rig, WAY), WAY);
    for (size_t node = 0; node < 3; node++) {
        CHECK_NUMBER(label_at(rig, node), labels[node]);
        CHECK_NUMBER(rig_lsp(rig, node, WAY)->times_down, 0);
        for (enum rsvp_type type = RSVP_PATH_ERR; type <= RSVP_RESV_TEAR; type++)
            CHECK_NUMBER(rig_count(rig, node, type), 0);
    }
    for (size_t i = 0; i < rig->record.count; i++) {
        const struct rig_message *sent = rig->record.items[i];
        struct cursor objects = sent->message.objects;
        for (struct rsvp_flow flow = {0};
             sent->message.type == RSVP_RESV && rsvp_next_flow(&objects, &flow);)
            CHECK_NUMBER(flow.label, labels[sent->from]);
    }
}

static void restart_gracefully(size_t node, usec_t pause, bool reduces, bool signs)
{
    static const char *const addresses[] = {"10.0.0.1", "10.0.0.2", "10.0.1.2"};
    struct rsvp_rig *rig = graceful_rig(3);
    struct key key = rig_key(1, "secret");

    for (size_t i = 0; i < 3; i++) {
        rig->routers[i].settings.restart_time = 300;
        rig->routers[i].interface.reduces_refreshes = reduces;
        rig->routers[i].interface.keys = (struct key_chain){NULL, &key, signs};
        rig->routers[i].interface.challenges = signs;
    }
    establish(rig, 1);

    uint32_t labels[] = {LABEL_NONE, label_at(rig, 1), label_at(rig, 2)};
    rsvp_router_shut_down(rig_router(rig, node), rig->network->now);
    CU_ASSERT(!rsvp_router_is_busy(rig_router(rig, node)));
    rig_restart(rig, node, pause);
    rig_signal(rig, WAY, node == 0);
    rig_run(rig, 5000);
    check_undisturbed(rig, labels);
    rig_run(rig, 300000);
    check_undisturbed(rig, labels);
    CHECK_NUMBER(rig->clients.of[node].recoveries, 1);
    CHECK_NUMBER(rig_neighbor(rig, node == 1 ? 0 : 1, addresses[node])->restart_count, 1);
    rig_free(rig);
}

/* The pauses are within the Hellos' patience, beyond it, and beyond the lifetime of state. */
TEST(an_ingress_a_transit_router_and_an_egress_restart_with_their_labels)
{
    static const usec_t pauses[] = {100, 15000, 200000};

    for (size_t node = 0; node < 3; node++)
        for (size_t i = 0; i < COUNT_OF(pauses); i++) {
            restart_gracefully(node, pauses[i], true, false);
            restart_gracefully(node, pauses[i], false, false);
            restart_gracefully(node, pauses[i], true, true);
        }
}

TEST(a_refresh_that_crosses_our_first_hello_changes_no_label)
{
    struct rsvp_rig *rig = graceful_rig(3);

    for (size_t node = 0; node < 3; node++) {
        rig->routers[node].interface.reduces_refreshes = false;
        rig->routers[node].interface.refresh_interval = 1;
    }
    establish(rig, 1);

    uint32_t labels[] = {LABEL_NONE, label_at(rig, 1), label_at(rig, 2)};
    while (!rig_count(rig, 1, RSVP_PATH))
        rsvp_network_run(rig->network, USEC_PER_MSEC / 2);
    rig_restart(rig, 2, 0);
    rig_run(rig, 5000);
    check_undisturbed(rig, labels);
    rig_free(rig);
}

TEST(what_an_ingress_does_not_signal_again_goes_when_its_recovery_ends)
{
    struct rsvp_rig *rig = graceful_rig(3);

    rig->routers[0].settings.recovery_time = 40;
    establish(rig, 2);
    rig_restart(rig, 0, 0);
    rig_signal(rig, WAY, 1);
    rig_run(rig, 39999);
    CHECK_NUMBER(rig_state(rig, 2)->sessions.count, 2);
    CHECK_NUMBER(rig->clients.of[0].recoveries, 0);
    rig_run(rig, 10);
    CHECK_NUMBER(rig_state(rig, 2)->sessions.count, 1);
    CHECK_NUMBER(rig->clients.of[0].recoveries, 1);
    CHECK_TEXT(rig_trace(rig, WAY), WAY);
    rig_free(rig);
}

TEST(without_a_helper_or_a_recovery_time_the_lsp_goes_down_and_comes_back)
{
    for (int helps = 0; helps < 2; helps++) {
        struct rsvp_rig *rig = graceful_rig(3);
        rig->routers[0].settings.helps = helps;
        rig->routers[1].settings.recovery_time = helps ? 0 : 120;
        establish(rig, 1);
        rig_restart(rig, 1, 100);
        rig_run(rig, 5000);
        CHECK_NUMBER(rig_lsp(rig, 0, WAY)->times_down, 1);
        CHECK_TEXT(rig_trace(rig, WAY), WAY);
        rig_free(rig);
    }
}

TEST(a_link_that_fails_is_no_restart)
{
    struct rsvp_rig *rig = graceful_rig(3);

    establish(rig, 1);
    rsvp_network_cut(rig->network, 1, true);
    rig_run(rig, 10);
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.1.2")->status, NEIGHBOR_DOWN);
    CHECK_NUMBER(rig_state(rig, 2)->sessions.count, 0);
    CHECK_TEXT(rig_trace(rig, WAY), "0 down");
    rig_free(rig);
}

TEST(helpers_that_only_lost_touch_go_on_as_they_were)
{
    struct rsvp_rig *rig = graceful_rig(3);

    establish(rig, 1);

    uint32_t labels[] = {LABEL_NONE, label_at(rig, 1), label_at(rig, 2)};
    rig->network->links[1].is_deaf = true;
    rig_run(rig, 50000);
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.1.2")->status, NEIGHBOR_RESTARTING);
    rig->network->links[1].is_deaf = false;
    rig_run(rig, 300000);
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.1.2")->status, NEIGHBOR_UP);
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.1.2")->restart_count, 0);
    check_undisturbed(rig, labels);
    rig_free(rig);
}

static const char *announced(struct rsvp_script *script)
{
    static char text[32];

    script_hello(script, TYPE_HELLO_REQUEST, 0);

    const struct rsvp_message *hello = &rig_sent(script->rig, 1, RSVP_HELLO, -1)->message;
    snprintf(text, sizeof text, "%u %u", hello->restart_time, hello->recovery_time);
    return hello->parts & PART_RESTART ? text : "nothing";
}

TEST(hellos_announce_the_times_and_a_recovery_time_only_while_it_lasts)
{
    struct rsvp_rig *rig = graceful_rig(2);
    struct rsvp_script script = script_new(rig);
    struct rsvp_settings *settings = &rig->routers[1].settings;

    rig_configure(rig, 1);
    CHECK_TEXT(announced(&script), "60000 120000");
    rig_run(rig, 4999);
    settings->restart_time = UINT32_MAX;
    settings->recovery_time = 5;
    rig_configure(rig, 1);
    CHECK_TEXT(announced(&script), "4294967295 5000");
    rig_run(rig, 1);
    rig_configure(rig, 1);
    CHECK_TEXT(announced(&script), "4294967295 0");
    settings->restarts_gracefully = false;
    rig_configure(rig, 1);
    CHECK_TEXT(announced(&script), "0 0");
    settings->helps = false;
    rig_configure(rig, 1);
    CHECK_TEXT(announced(&script), "nothing");
    CHECK_NUMBER(rig->clients.of[1].recoveries, 1);
    rig_free(rig);
}

TEST(a_neighbor_whose_state_we_dropped_is_not_told_that_we_kept_it)
{
    struct rsvp_rig *rig = graceful_rig(2);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    CHECK_TEXT(announced(&script), "60000 120000");
    rsvp_clear_neighbor(rig_router(rig, 1), NULL, rig->network->now);
    CHECK_TEXT(announced(&script), "60000 0");
    rig_free(rig);
}

TEST(a_resv_that_comes_before_its_path_is_an_error_only_after_recovery)
{
    struct rsvp_rig *rig = graceful_rig(2);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    for (size_t i = 0; i < 2; i++) {
        script_resv(&script, rig_lsp_id("10", 1), 16);
        rig_run(rig, 120000);
    }
    CHECK_TEXT(rig_times(rig, 1, RSVP_RESV_ERR), "120000");
    rig_free(rig);
}

/* It is up, with an LSP each way. */
static struct rsvp_script helped_script(struct rsvp_rig *rig, uint32_t time)
{
    struct rsvp_script script = script_new(rig);

    script.has_restart_times = true;
    script.restart_time = script.recovery_time = time;
    script.id.number = 1;
    rig->routers[1].settings.restarts_gracefully = false;
    rig_configure(rig, 1);
    script_hello(&script, TYPE_HELLO_REQUEST, 0);
    rig_signal(rig, "10", 1);
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    script_resv(&script, rig_lsp_id("10", 1), 777);
    rig_run(rig, 0);
    rig_clear(rig);
    return script;
}

static void check_help(struct rsvp_rig *rig, enum rsvp_neighbor_status status, bool keeps_state)
{
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->status, status);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, keeps_state ? 2 : 1);
    CHECK_NUMBER(rig_lsp(rig, 1, "10")->lsp.is_up, keeps_state);
}

static const struct {
    uint32_t asked;
    uint32_t limit;
    usec_t given;
} terms[] = {{5000, 20, 5000}, {50000, 20, 20000}, {UINT32_MAX, 400, 400000}};

TEST(a_silent_neighbor_is_waited_for_as_long_as_both_allow_and_gets_only_hellos)
{
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        struct rsvp_rig *rig = graceful_rig(2);
        rig->routers[1].settings.help_restart_time = terms[i].limit;
        helped_script(rig, terms[i].asked);
        rig_run(rig, 10500);

        uint32_t instance = rig_sent(rig, 1, RSVP_HELLO, -1)->message.source_instance;
        CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->help_until,
                     rig->network->now + terms[i].given * USEC_PER_MSEC);
        rig_clear(rig);
        rig_run(rig, terms[i].given - 1);
        check_help(rig, NEIGHBOR_RESTARTING, true);
        CHECK_NUMBER(rig_count(rig, 1, RSVP_HELLO), rig->record.count);
        CHECK_NUMBER(rig_sent(rig, 1, RSVP_HELLO, -1)->message.source_instance, instance);
        CHECK_NUMBER(rig_sent(rig, 1, RSVP_HELLO, -1)->message.destination_instance, 0);
        rig_run(rig, 1);
        check_help(rig, NEIGHBOR_DOWN, false);
        rig_free(rig);
    }
}

TEST(stale_state_is_kept_as_long_as_both_allow)
{
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        struct rsvp_rig *rig = graceful_rig(2);
        rig->routers[1].settings.help_recovery_time = terms[i].limit;

        struct rsvp_script script = helped_script(rig, terms[i].asked);
        script.instance++;
        for (usec_t left = terms[i].given; left; left -= 1000) {
            script_hello(&script, TYPE_HELLO_REQUEST, 0);
            rig_run(rig, 999);
            check_help(rig, NEIGHBOR_RECOVERING, true);
            rig_run(rig, 1);
        }
        check_help(rig, NEIGHBOR_UP, false);
        CHECK_NUMBER(rig_count(rig, 1, RSVP_RESV), 0);
        CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->at, 0);
        CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH, 0)->message.recovery_label, 777);
        rig_free(rig);
    }
}

TEST(a_reload_shortens_the_help_or_ends_it)
{
    struct rsvp_rig *rig = graceful_rig(2);

    helped_script(rig, 50000);
    rig_run(rig, 15500);
    rig->routers[1].settings.help_restart_time = 8;
    rig_configure(rig, 1);
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->help_until,
                 rig->network->now + 3 * USEC_PER_SEC);
    rig->routers[1].settings.helps = false;
    rig_configure(rig, 1);
    rig_run(rig, 0);
    check_help(rig, NEIGHBOR_DOWN, false);
    rig_free(rig);
}

TEST(a_path_that_overtakes_the_hello_is_not_stale_and_is_no_second_restart)
{
    struct rsvp_rig *rig = graceful_rig(2);
    struct rsvp_script script = helped_script(rig, 5000);

    script.instance++;
    script.id.epoch++;
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    script_hello(&script, TYPE_HELLO_REQUEST, 0);
    rig_run(rig, 6000);
    CHECK_TEXT(rig_times(rig, 1, RSVP_RESV), "0");
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 2);
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->restart_count, 1);
    rig_free(rig);
}
