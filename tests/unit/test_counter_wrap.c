/* Counter32 passes 2^32 the same way in the MIB and in a YANG export. */
#include <stdio.h>

#include "mapping/mib_view.h"
#include "model/session.h"
#include "tests/unit/simulation.h"
#include "tests/unit/unit.h"
#include "yang/export.h"

#define PEER_PATH "/ietf-pcep:pcep/entity/peers/peer[addr='192.0.2.2']/"
#define SESSION_PATH PEER_PATH "sessions/session[initiator='remote']/"
#define STATS "ietf-pcep-stats:stats/"
#define PEER_OID(column) ".1.3.6.1.2.1.227.1.2.1." #column ".1.1.4.192.0.2.2"
#define SESSION_OID(column) ".1.3.6.1.2.1.227.1.3.1." #column ".1.1.4.192.0.2.2.2"

struct fixture {
    struct simulation simulation;
    struct yang_schema *schema;
};

static void set_up(struct fixture *fixture)
{
    struct error error;

    fixture->schema = yang_schema_open(NULL, &error);
    CU_ASSERT_PTR_NOT_NULL_FATAL(fixture->schema);
    simulation_start(&fixture->simulation, ROLE_PCC);
    simulation_establish(&fixture->simulation);
}

static void tear_down(struct fixture *fixture)
{
    simulation_end(&fixture->simulation);
    yang_schema_free(fixture->schema);
}

static void check_mib(const struct simulation *simulation, const char *name, uint32_t expected)
{
    struct mib_view view = {&pcep_mapping, &simulation->model, simulation->now};
    struct mib_value value = {0};
    struct mib_oid oid;

    CU_ASSERT_FATAL(mib_oid_parse(name, &oid));
    CHECK_NUMBER(mib_get(&view, mib_oid_span(&oid), &value), MIB_FOUND);
    CHECK_NUMBER(value.number, expected);
}

static void check_yang(const struct fixture *fixture, const char *path, uint32_t expected)
{
    const struct model *model = &fixture->simulation.model;
    struct yang_export export = {.format = LYD_JSON,
                                 .clock = model_clock(model, model->own, fixture->simulation.now)};
    struct lyd_node *tree = NULL;
    struct lyd_node *leaf = NULL;
    struct error error;
    char text[16];

    snprintf(text, sizeof text, "%u", expected);
    CU_ASSERT_FATAL(yang_export(fixture->schema, model->own, &export, &error));
    CHECK_NUMBER(lyd_parse_data_mem(fixture->schema->context, buffer_text(&export.document),
                                    LYD_JSON, LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree),
                 LY_SUCCESS);
    lyd_find_path(tree, path, false, &leaf);
    CHECK_TEXT(leaf ? lyd_get_value(leaf) : "absent", text);
    lyd_free_all(tree);
    yang_export_free(&export);
}

static void check_both(const struct fixture *fixture, const char *name, const char *path,
                       uint32_t expected)
{
    check_mib(&fixture->simulation, name, expected);
    check_yang(fixture, path, expected);
}

TEST(received_messages_carry_a_counter_across_the_wrap_in_both_views)
{
    static const uint32_t in_session[] = {4294967294U, 4294967295U, 0, 1};
    static const uint32_t in_peer[] = {4294967295U, 0, 1, 2};
    struct fixture fixture;

    set_up(&fixture);
    struct session *session = simulation_row(&fixture.simulation);
    session->statistics.counters[COUNT_KEEPALIVE_RCVD] = UINT32_MAX - 2;
    session->peer->statistics.counters[COUNT_KEEPALIVE_RCVD] = UINT32_MAX - 1;

    for (size_t i = 0; i < COUNT_OF(in_session); i++) {
        simulation_pass(&fixture.simulation, USEC_PER_SEC);
        simulation_send(&fixture.simulation, PEER_KEEPALIVE);
        check_both(&fixture, SESSION_OID(29), SESSION_PATH STATS "keepalive-rcvd", in_session[i]);
        check_both(&fixture, PEER_OID(24), PEER_PATH STATS "keepalive-rcvd", in_peer[i]);
    }

    /* A wrap is no discontinuity: the time stays that of the row's making. */
    check_both(&fixture, SESSION_OID(16), SESSION_PATH STATS "discontinuity-time", 100);
    tear_down(&fixture);
}

TEST(failed_setups_wrap_in_both_views)
{
    struct fixture fixture;

    set_up(&fixture);
    struct peer *peer = simulation_peer(&fixture.simulation);
    peer->setups_failed = UINT32_MAX;
    check_both(&fixture, PEER_OID(8), PEER_PATH STATS "sess-setup-fail", 4294967295U);
    peer_count_failed_setup(peer, fixture.simulation.now);
    check_both(&fixture, PEER_OID(8), PEER_PATH STATS "sess-setup-fail", 0);
    tear_down(&fixture);
}
