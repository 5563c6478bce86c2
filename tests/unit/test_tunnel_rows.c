/* RFC 3812's rows and scalars, and the forwarding entries, at each router on the way. */
#include <math.h>
#include <string.h>

#include "tests/unit/tunnel_lab.h"

static long whole_seconds(const struct stopwatch *watch)
{
    return stopwatch_read(watch, lab_now()) / USEC_PER_SEC;
}

TEST(the_head_row_shows_the_lsp_that_carries_the_traffic)
{
    lab_open();

    struct te_tunnel_settings *tunnel = lab_add_tunnel("t", KILOBITS(100));
    tunnel->id = 7;
    tunnel->description = xstrdup("south");
    tunnel->paths->constraints.setup_priority = 5;
    tunnel->paths->constraints.hold_priority = 4;
    lab_set_hops(lab_add_path(tunnel, "second", true), "ACD");
    lab_reload();

    const struct tunnel_row *row = lab_row("t");
    const struct tunnel_row *lsp = lab_lsp_row(A, "t", 1);
    CU_ASSERT_EQUAL(memcmp(row->at.index, (uint32_t[]){7, 0, 0x0aff0001, 0x0aff0004}, 16), 0);
    CHECK_TEXT((const char *)row->description.bytes, "south");
    CHECK_NUMBER(row->owner, OWNER_OTHER);
    CHECK_NUMBER(row->storage_type, STORAGE_NON_VOLATILE);
    CHECK_NUMBER(row->setup_priority * 10 + row->hold_priority, 54);
    CHECK_NUMBER(row->attributes, TUNNEL_IS_PERSISTENT | TUNNEL_RECORD_ROUTE);
    CHECK_NUMBER(row->path_in_use, 1);
    CHECK_NUMBER(row->actual_hop_list, lsp->actual_hop_list);
    CHECK_TEXT(lab_hops(A, TABLE_ACTUAL_HOPS, row->actual_hop_list), "BD");
    CHECK_TEXT(lab_hops(A, TABLE_COMPUTED_HOPS, row->computed_hop_list), "BD");
    CHECK_NUMBER(lab_resource(A, row)->max_rate, 100);
    CHECK_NUMBER(lsp->instance_priority, 1);
    CHECK_NUMBER(lsp->lsp->extended_tunnel_id, 0x0aff0001);
    CU_ASSERT_FALSE(ROW_HAS(row, cross_connect));

    const struct hop_row *hop = tunnel_state_find(&lab.models[A]->tunnels, TABLE_HOPS,
                                                  (uint32_t[]){row->hop_list, 2, 1, 0});
    CHECK_TEXT(lab_hops(A, TABLE_HOPS, row->hop_list), "CD");
    CHECK_TEXT((const char *)hop->option_name.bytes, "second");
    CHECK_NUMBER(hop->computation, PATH_EXPLICIT);
    lab_close();
}

TEST(times_and_counters_follow_the_tunnel)
{
    lab_open();

    struct te_tunnel_settings *tunnel = lab_add_tunnel("t", 0);
    lab_set_hops(tunnel->paths, "ABD");
    lab_set_hops(lab_add_path(tunnel, "second", true), "ACD");
    tunnel->paths[1].recovery.wait_to_restore = 4;
    lab_configure(A);

    const struct tunnel_row *row = lab_row("t");
    usec_t configured = lab_now();
    CHECK_NUMBER(row->creation_time, 0);
    CU_ASSERT_FALSE(ROW_HAS(row, since_path_change));
    lab_run(10.2);

    uint32_t first_list = row->actual_hop_list;
    lab_set_wire(BD, false);
    lab_run(9.2);
    CHECK_NUMBER((row->creation_time - configured) / USEC_PER_SEC, 0);
    CHECK_NUMBER(whole_seconds(&row->total_up), 15);
    CHECK_NUMBER(whole_seconds(&row->instance_up), 15);
    CHECK_NUMBER(whole_seconds(&row->primary_up), 10);
    CHECK_NUMBER(whole_seconds(&row->since_path_change), 5);
    CHECK_NUMBER(row->path_changes, 1);
    CHECK_NUMBER(row->state_transitions, 3);
    CHECK_NUMBER(row->actual_hop_list, first_list + 1);
    CHECK_NUMBER(tunnel_row_resource(row), 0);

    const struct tunnel_row *lsp = lab_lsp_row(A, "t", 2);
    CHECK_NUMBER(whole_seconds(&lsp->instance_up), 5);
    CHECK_NUMBER(whole_seconds(&lsp->total_up), 15);
    CHECK_NUMBER(lsp->creation_time, row->creation_time);
    CHECK_NUMBER(lsp->state_transitions, 1);
    CU_ASSERT_TRUE(lsp->lsp->is_secondary);
    lab_close();
}

TEST(transit_and_egress_show_the_whole_route_and_only_what_they_know)
{
    lab_open();
    lab_set_hops(lab_add_tunnel("t", KILOBITS(100))->paths, "ABCD");
    lab_reload();
    for (uint32_t router = B; router <= D; router++) {
        const struct tunnel_row *row = lab_lsp_row(router, "t", 1);
        CHECK_NUMBER(row->role, router == D ? TUNNEL_TAIL : TUNNEL_TRANSIT);
        CHECK_NUMBER(row->owner, OWNER_RSVP_TE);
        CHECK_TEXT((const char *)row->name.bytes, "t");
        CHECK_TEXT(lab_hops(router, TABLE_ACTUAL_HOPS, row->actual_hop_list), "ABCD");
        CHECK_TEXT(lab_hops(router, TABLE_HOPS, row->hop_list), &"ABCD"[router + 1]);
        CHECK_NUMBER(lab_resource(router, row)->mean_rate, 100);
        CU_ASSERT_FALSE(ROW_HAS(row, description) || ROW_HAS(row, primary_instance));
        CHECK_NUMBER(lab.models[router]->tunnel_events.totals.raised, 0);
    }
    lab_close();
}

TEST(an_egress_has_an_entry_only_for_a_label_of_its_own)
{
    for (enum egress_label label = EGRESS_IMPLICIT_NULL; label <= EGRESS_ALLOCATED; label++) {
        lab_open();
        lab_configure_rsvp(D, label);
        lab_add_tunnel("t", 0);
        lab_reload();

        const struct label_entry *transit =
            ordered_at(&lab.models[B]->tunnels.forwarding.labels, 0);
        CHECK_TEXT(lab_way("t"), "ABD");
        CHECK_NUMBER(transit->out.label_count, label != EGRESS_IMPLICIT_NULL);
        CHECK_TEXT(ip_address_text(&transit->out.address).text, "10.0.1.2");
        CHECK_NUMBER(lab.models[D]->tunnels.forwarding.labels.count, label == EGRESS_ALLOCATED);
        lab_close();
    }
}

TEST(the_settings_give_the_scalars_and_the_rate_of_events)
{
    lab_open();

    const struct tunnel_summary *summary = &lab.models[A]->tunnels.summary;
    CHECK_NUMBER(lab.models[A]->tunnel_events.rate, UINT32_MAX);
    CHECK_NUMBER(summary->max_hops, TUNNEL_HOP_LIMIT);
    lab.drafts[A]->notification_max_rate = 5;
    lab_reload();
    CHECK_NUMBER(lab.models[A]->tunnel_events.rate, 5);
    lab.drafts[A]->notifies = false;
    lab_reload();
    CHECK_NUMBER(lab.models[A]->tunnel_events.rate, 0);
    CHECK_NUMBER(summary->notification_max_rate, 5);
    CHECK_NUMBER(summary->notifications_enabled, false);
    lab_client(A)->recovery_ended(lab_client(A), lab_now());
    CHECK_TEXT(lab_forwarding(A), "recovered");
    lab_close();
}

static struct rsvp_lsp foreign_lsp(uint32_t extended_id, uint16_t lsp_id, uint32_t label)
{
    return (struct rsvp_lsp){
        .id = {{true, rsvp_network_id(D), .port = 7, .extended_id = extended_id},
               {rsvp_network_id(A), lsp_id}},
        .role = TUNNEL_TRANSIT,
        .tspec = {.rate = KILOBITS(8), .size = 500, .peak = INFINITY},
        .is_up = true,
        .upstream.label = label,
        .downstream.label = LABEL_IMPLICIT_NULL,
    };
}

static void *pass(uint32_t router, struct rsvp_lsp lsp)
{
    void *cookie = NULL;

    lab_client(router)->changed(lab_client(router), &cookie, &lsp, lab_now());
    return cookie;
}

static const struct tunnel_row *only_row(uint32_t router)
{
    const struct ordered *rows = &lab.models[router]->tunnels.tables[TABLE_TUNNELS];

    CHECK_NUMBER(rows->count, 1);
    CHECK_NUMBER(lab.models[router]->tunnels.summary.configured, 1);
    return ordered_at(rows, 0);
}

TEST(lsps_with_one_index_are_all_forwarded_and_shown_in_turn)
{
    lab_open();

    void *first = pass(B, foreign_lsp(1, 1, 100));
    void *second = pass(B, foreign_lsp(2, 1, 200));
    CHECK_NUMBER(only_row(B)->lsp->extended_tunnel_id, 1);
    CHECK_NUMBER(lab.models[B]->tunnels.tables[TABLE_RESOURCES].count, 1);
    lab_client(B)->removed(lab_client(B), first, lab_now());
    CHECK_NUMBER(only_row(B)->lsp->extended_tunnel_id, 2);
    CHECK_NUMBER(lab.models[B]->tunnels.summary.active, 1);
    CHECK_NUMBER(lab_resource(B, only_row(B))->max_rate, 8);
    CHECK_NUMBER(lab_resource(B, only_row(B))->max_burst_size, 500);
    lab_client(B)->removed(lab_client(B), second, lab_now());
    CHECK_TEXT(lab_forwarding(B), "+100, +200, -100, -200");
    lab_close();
}

TEST(our_own_rows_displace_those_of_an_lsp_that_claims_to_be_ours)
{
    for (uint16_t lsp_id = 0; lsp_id < 2; lsp_id++) {
        lab_open();

        void *foreign = pass(A, foreign_lsp(1, lsp_id, 100));
        struct te_tunnel_settings *tunnel = lab_add_tunnel("t", 0);
        tunnel->id = 7;
        lab_reload();
        CHECK_TEXT(lab_lsps("t"), "1*");
        lab_remove_tunnel(tunnel);
        lab_reload();
        CHECK_NUMBER(only_row(A)->role, TUNNEL_TRANSIT);
        lab_client(A)->removed(lab_client(A), foreign, lab_now());
        CHECK_TEXT(lab_forwarding(A), "+100, +t, -t, -100");
        lab_close();
    }
}

static void check_name(const char *bytes, uint8_t length, const char *expected)
{
    struct rsvp_lsp lsp = foreign_lsp(1, 1, 100);

    lsp.attributes.name_length = length;
    memcpy(lsp.attributes.name, bytes, length);

    void *cookie = pass(B, lsp);
    CHECK_TEXT((const char *)only_row(B)->name.bytes, expected);
    lab_client(B)->removed(lab_client(B), cookie, lab_now());
}

TEST(a_name_from_the_wire_becomes_text_that_every_view_can_hold)
{
    char bytes[UINT8_MAX];
    char expected[UINT8_MAX] = "\\x1b";

    lab_open();
    check_name("a\0b\n\xff\xc3\xa9\0\0", 9, "a\\x00b\\x0a\\xff\xc3\xa9");
    check_name("\xef\xbf\xbf", 3, "\\xef\\xbf\\xbf");
    bytes[0] = '\x1b';
    for (size_t i = 1; i < sizeof bytes; i++)
        bytes[i] = i % 2 ? '\xc3' : '\xa9';
    memcpy(expected + 4, bytes + 1, 250);
    check_name(bytes, sizeof bytes, expected);
    lab_close();
}
