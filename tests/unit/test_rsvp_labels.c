/* Which labels a router gives out, and what happens when it has none. */
#include <stdlib.h>

#include "tests/unit/rsvp_trial.h"
#include "tests/unit/unit.h"

static struct rsvp_settings *with_block(struct trial *trial, size_t node, uint32_t first,
                                        uint32_t last)
{
    struct rsvp_settings *settings = trial_settings(trial, node);

    settings->label_blocks[0] = (struct label_block){first, last};
    settings->egress_label = EGRESS_ALLOCATED;
    return settings;
}

static uint32_t label_at(struct trial *trial, size_t node, struct rsvp_lsp_id id)
{
    return trial_seen(trial, node, id).lsp.upstream.label;
}

static struct rsvp_lsp_id add(struct trial *trial, uint16_t tunnel)
{
    return trial_signal(trial, "012", tunnel, 1, 0, 7);
}

TEST(the_egress_gives_the_kind_of_label_that_it_is_set_to)
{
    static const uint32_t labels[] = {
        [EGRESS_IMPLICIT_NULL] = 3, [EGRESS_EXPLICIT_NULL] = 0, [EGRESS_ALLOCATED] = 24000};
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_lsp_id id = add(trial, 1);

    CHECK_NUMBER(label_at(trial, 2, id), 3);
    for (size_t kind = COUNT_OF(labels); kind--;) {
        struct rsvp_settings *settings = trial_settings(trial, 2);
        settings->egress_label = kind;
        trial_apply(trial, 2, settings);
        trial_run(trial, MOMENT);
        CHECK_NUMBER(trial_seen(trial, 1, id).lsp.downstream.label, labels[kind]);
        CHECK_NUMBER(label_at(trial, 1, id), 24000);
    }
    CHECK_NUMBER(trial_seen(trial, 0, id).times_down, 0);
    trial_free(trial);
}

TEST(explicit_null_for_ipv6_is_its_own)
{
    struct trial *trial = trial_new("01", "0");
    struct rsvp_settings *settings = trial_settings(trial, 1);
    struct rsvp_request request = rsvp_clients_request("01", 1, 1, 0);
    struct buffer path = trial_path(trial, 0, 0, &request, LONG_PERIOD);
    struct rsvp_object object;

    settings->egress_label = EGRESS_EXPLICIT_NULL;
    trial_apply(trial, 1, settings);
    rsvp_find_object(cursor_over(path.data, path.length), CLASS_LABEL_REQUEST, &object);
    buffer_patch_u16(&path, (size_t)((const char *)object.body.at - path.data) + 2, PAYLOAD_IPV6);
    trial_send(trial, 0, 0, RSVP_PATH, path);
    CHECK_NUMBER(label_at(trial, 1, request.id), 2);
    trial_free(trial);
}

TEST(labels_are_taken_in_turn_from_all_blocks_but_for_the_static_ones)
{
    static const struct label_block blocks[] = {{LABEL_LAST - 1, LABEL_LAST}, {62, 65}, {0, 16}};
    static const uint32_t expected[] = {16, 62, 64, 65, LABEL_LAST - 1, LABEL_LAST, 16, 62};
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_settings *settings = trial_settings(trial, 1);

    free(settings->label_blocks);
    settings->label_blocks = xmemdup(blocks, sizeof blocks);
    settings->label_block_count = COUNT_OF(blocks);
    settings->static_labels = xmemdup(&(uint32_t){63}, sizeof(uint32_t));
    settings->static_label_count = 1;
    trial_apply(trial, 1, settings);
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        struct rsvp_lsp_id id = add(trial, 1);
        CHECK_NUMBER(label_at(trial, 1, id), expected[i]);
        trial_tear(trial, id);
    }
    trial_free(trial);
}

TEST(only_an_lsp_whose_label_the_block_has_lost_gets_another)
{
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_lsp_id first = add(trial, 1);
    struct rsvp_lsp_id second = add(trial, 2);

    trial_apply(trial, 1, with_block(trial, 1, 24001, 24009));
    trial_run(trial, MOMENT);
    CHECK_NUMBER(label_at(trial, 1, first), 24002);
    CHECK_NUMBER(label_at(trial, 1, second), 24001);
    CHECK_TEXT(trial_trace(trial, first), "012");
    trial_apply(trial, 1, with_block(trial, 1, 24001, 24001));
    trial_run(trial, MOMENT);
    CHECK_TEXT(trial_trace(trial, first), "0 down");
    CHECK_TEXT(trial_error(trial_seen(trial, 0, first).error), "24/9 at 10.0.0.2");
    CHECK_TEXT(trial_trace(trial, second), "012");
    trial_free(trial);
}

TEST(a_label_is_the_same_when_the_reservation_comes_back)
{
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_lsp_id id = add(trial, 1);

    rsvp_clear_session(trial->network->nodes[2].router, NULL, trial->network->now);
    trial_run(trial, MINUTE);
    CHECK_NUMBER(trial_seen(trial, 0, id).times_down, 1);
    CHECK_TEXT(trial_trace(trial, id), "012");
    CHECK_NUMBER(label_at(trial, 1, id), 24000);
    trial_free(trial);
}

static void check_exhaustion(size_t node, const char *error)
{
    struct trial *trial = trial_new("01 12", "");

    trial_apply(trial, node, with_block(trial, node, 100, 100));

    struct rsvp_lsp_id first = add(trial, 1);
    struct rsvp_lsp_id second = add(trial, 2);
    CHECK_TEXT(trial_trace(trial, second), "0 down");
    CHECK_TEXT(trial_error(trial_seen(trial, 0, second).error), error);
    CHECK_NUMBER(trial_seen(trial, 0, second).errors, 1);
    trial_run(trial, 2 * MINUTE);
    trial_tear(trial, first);
    trial_run(trial, MINUTE);
    CHECK_TEXT(trial_trace(trial, second), "012");
    CHECK_NUMBER(label_at(trial, node, second), 100);
    trial_free(trial);
}

TEST(an_lsp_without_a_label_comes_up_when_one_is_freed)
{
    check_exhaustion(1, "24/9 at 10.0.0.2");
    check_exhaustion(2, "24/9 at 10.0.1.2");
}

TEST(an_lsp_that_can_get_no_label_preempts_nothing)
{
    struct trial *trial = trial_new("01 12", "");
    struct rsvp_settings *settings = with_block(trial, 1, 100, 100);

    settings->interfaces[1].reservable = 1000;
    trial_apply(trial, 1, settings);

    struct rsvp_lsp_id weak = trial_signal(trial, "012", 1, 1, 600, 7);
    struct rsvp_lsp_id strong = trial_signal(trial, "012", 2, 1, 600, 0);
    CHECK_TEXT(trial_error(trial_seen(trial, 0, strong).error), "24/9 at 10.0.0.2");
    CHECK_TEXT(trial_trace(trial, weak), "012");
    trial_free(trial);
}
