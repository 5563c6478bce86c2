/* State that a neighbour, or a rare moment, could bring: it is written exactly, and stays valid. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/unit.h"
#include "yang/routing_state.h"

#define NOW (100 * USEC_PER_SEC)
#define WALL (1767225600 * USEC_PER_SEC) /* 2026-01-01 */
#define RSVP_PATH_IN_TREE                                                                          \
    "/ietf-routing:routing/control-plane-protocols/"                                               \
    "control-plane-protocol[type='ietf-rsvp:rsvp'][name='r']/ietf-rsvp:rsvp/"

static struct yang_schema *schema;
static struct rsvp_state rsvp;
static struct tunnel_state tunnels;
static struct routing_state state;
static struct lyd_node *tree;

__attribute__((destructor)) static void free_schema(void)
{
    yang_schema_free(schema);
}

/* JSON is written here with single quotes. */
static char *with_double_quotes(const char *text)
{
    char *json = xstrdup(text);

    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    return json;
}

static void begin(const char *document)
{
    char *json = with_double_quotes(document);
    struct error error;

    schema = schema ? schema : yang_schema_open(NULL, &error);
    rsvp = (struct rsvp_state){.statistics.discontinuity_wall = WALL};
    tunnel_state_init(&tunnels);
    state = (struct routing_state){schema, &rsvp, &tunnels, NOW, WALL};
    CU_ASSERT_FATAL(!lyd_parse_data_mem(schema->context, json, LYD_JSON,
                                        LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree));
    free(json);
}

/* What was printed is read again, as yanglint would. */
static void end(void)
{
    struct lyd_node *again = NULL;
    struct buffer text = {0};
    struct error error = {""};

    CU_ASSERT(routing_state_add_rib(schema, &tree));
    yang_print(tree, LYD_XML, true, &text);
    if (lyd_parse_data_mem(schema->context, buffer_text(&text), LYD_XML, LYD_PARSE_STRICT,
                           LYD_VALIDATE_PRESENT, &again))
        yang_fail(schema, &error);
    CHECK_TEXT(error.text, "");
    lyd_free_all(again);
    lyd_free_all(tree);
    buffer_free(&text);
    rsvp_state_free_copy(&rsvp);
    tunnel_state_free(&tunnels);
}

static struct lyd_node *node_at(const char *path)
{
    struct lyd_node *node = NULL;

    return lyd_find_path(tree, path, 0, &node) == LY_SUCCESS ? node : NULL;
}

/* The leaves at and below a node, as "name=value" in the schema's order. */
static void check_leaves(const char *path, const char *expected)
{
    const struct lyd_node *top = node_at(path);
    const struct lyd_node *node;
    struct buffer text = {0};

    LYD_TREE_DFS_BEGIN(top, node)
    {
        if (lyd_get_value(node))
            buffer_printf(&text, "%s%s=%s", text.length ? " " : "", LYD_NAME(node),
                          lyd_get_value(node));
        LYD_TREE_DFS_END(top, node);
    }
    CHECK_TEXT(buffer_text(&text), expected);
    buffer_free(&text);
}

static struct ip_address host(uint8_t number)
{
    return (struct ip_address){IP_V4, {10, 0, 0, number}};
}

#define WITH_RSVP(settings)                                                                        \
    "{'ietf-routing:routing': {'control-plane-protocols': {'control-plane-protocol': [{"           \
    "'type': 'ietf-rsvp:rsvp', 'name': 'r', 'ietf-rsvp:rsvp': {" settings "}}]}}}"

static void add_te_session(uint16_t tunnel, struct token_bucket tspec)
{
    struct rsvp_session_row *session = xcalloc(1, sizeof *session);
    struct rsvp_path_row path = {.tspec = tspec};

    session->id = (struct rsvp_session_id){true, host(9), .port = tunnel, .extended_id = 1};
    sorted_append(&session->paths, xmemdup(&path, sizeof path));
    ordered_insert(&rsvp.sessions, rsvp_session_id_compare, session, session);
}

TEST(a_rate_that_the_type_cannot_hold_is_left_out)
{
    static const struct {
        struct token_bucket tspec;
        const char *leaves;
    } cases[] = {
        {{INFINITY, NAN, -1, 1, 2}, "min-policed-unit=1 max-packet-size=2"},
        {{0.99F, 0x1p-149F, -INFINITY, 1, 2}, "min-policed-unit=1 max-packet-size=2"},
        {{-0.0F, 1, 0x1.fffffep127F, 0, UINT32_MAX},
         "tspec-average-rate=0x0p0 tspec-size=0x1p+0 tspec-peak-rate=0x1.fffffep+127 "
         "min-policed-unit=0 max-packet-size=4294967295"},
    };
    char path[256];

    begin(WITH_RSVP(""));
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        add_te_session((uint16_t)i, cases[i].tspec);
    for (uint16_t tunnel = 10; tunnel < 200; tunnel++) {
        uint32_t bits[] = {unit_random(1ULL << 32), unit_random(1ULL << 32),
                           unit_random(1ULL << 32), 0, 0};
        struct token_bucket tspec;
        memcpy(&tspec, bits, sizeof tspec);
        add_te_session(tunnel, tspec);
    }
    CU_ASSERT(routing_state_add_rsvp(&state, &tree));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        snprintf(path, sizeof path,
                 RSVP_PATH_IN_TREE "sessions/ietf-rsvp-te:session-te[tunnel-endpoint='10.0.0.9']"
                                   "[tunnel-id='%zu'][extended-tunnel-id='0.0.0.1']/psbs",
                 i);
        check_leaves(path, cases[i].leaves);
    }
    end();
}

TEST(a_neighbor_that_is_helped_shows_how_long_for)
{
    struct rsvp_neighbor_row restarting = {
        .address = host(1),
        .interface = "gone",
        .status = NEIGHBOR_RESTARTING,
        .help_until = NOW + 1500 * USEC_PER_MSEC,
        .has_restart_times = true,
        .restart_time = 2001,
    };
    struct rsvp_neighbor_row recovering = {
        .address = host(2),
        .status = NEIGHBOR_RECOVERING,
        .help_until = NOW - 1,
        .has_restart_times = true,
        .restart_time = UINT32_MAX,
        .recovery_time = UINT32_MAX - 1,
        .has_epoch = true,
        .epoch = 7,
    };

    begin(WITH_RSVP("'neighbors': {'neighbor': [{'address': '10.0.0.2', 'epoch': 1, "
                    "'expiry-time': 5, 'refresh-reduction-capable': true}]}"));
    sorted_append(&rsvp.neighbors, xmemdup(&restarting, sizeof restarting));
    sorted_append(&rsvp.neighbors, xmemdup(&recovering, sizeof recovering));
    CU_ASSERT(routing_state_add_rsvp(&state, &tree));
    check_leaves(RSVP_PATH_IN_TREE "neighbors/neighbor[address='10.0.0.2']",
                 "address=10.0.0.2 epoch=7 expiry-time=5 neighbor-restart-time=4294967295 "
                 "neighbor-recovery-time=4294968 neighbor-recovery-time-remaining=0 "
                 "hello-status=enabled neighbor-status=restarting refresh-reduction-capable=false "
                 "restart-count=0");
    check_leaves(RSVP_PATH_IN_TREE "neighbors/neighbor[address='10.0.0.1']",
                 "address=10.0.0.1 neighbor-restart-time=3 neighbor-recovery-time=0 "
                 "neighbor-restart-time-remaining=2 hello-status=restarting "
                 "neighbor-status=restarting refresh-reduction-capable=false restart-count=0");
    end();
}

TEST(a_key_is_accepted_for_its_tolerance_longer_than_it_is_sent)
{
    static const struct {
        int seconds;
        const char *send;
        const char *accept;
    } cases[] = {
        {-6, "false", "false"}, {-5, "false", "true"}, {0, "true", "true"},    {9, "true", "true"},
        {10, "false", "true"},  {14, "false", "true"}, {15, "false", "false"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        begin("{'ietf-key-chain:key-chains': {'key-chain': [{'name': 'c', 'accept-tolerance': "
              "{'duration': 5}, 'key': [{'key-id': '1', 'crypto-algorithm': 'md5', 'lifetime': "
              "{'send-accept-lifetime': {'start-date-time': '2026-01-01T02:00:00+02:00', "
              "'duration': 10}}}]}]}}");
        state.wall_time = WALL + cases[i].seconds * USEC_PER_SEC;
        CU_ASSERT(routing_state_add_rsvp(&state, &tree));

        const struct lyd_node *key =
            node_at("/ietf-key-chain:key-chains/key-chain[name='c']/key[key-id='1']");
        CHECK_TEXT(lyd_get_value(yang_child(key, "send-lifetime-active")), cases[i].send);
        CHECK_TEXT(lyd_get_value(yang_child(key, "accept-lifetime-active")), cases[i].accept);
        end();
    }
}

#define LSP "/ietf-te:te/lsps/lsp[tunnel-name='t'][lsp-id='1'][node='10.0.0.1']"
#define WITH_LSP(origin, more)                                                                     \
    "{'ietf-te:te': {'lsps': {'lsp': [{'tunnel-name': 't', 'lsp-id': 1, 'node': '10.0.0.1', "      \
    "'signaling-type': 'ietf-te-types:path-setup-rsvp', 'origin-type': '" origin "'}]}" more "}}"

TEST(an_lsp_shows_what_the_model_has_room_for)
{
    struct hop hops[] = {
        {host(1), HOP_ADDRESS, true, 32},    {host(0), HOP_ADDRESS, false, 24},
        {host(2), HOP_UNNUMBERED, false, 7}, {.kind = HOP_AS, .number = 65000},
        {.kind = HOP_LABEL, .number = 16},   {.kind = HOP_OTHER, .number = 99},
    };
    struct route route = {hops, COUNT_OF(hops)};
    struct lsp_detail detail = {
        .signalled_name = "a\x01\xff\xef\xbf\xbf\xed\xa0\x80\xc0\xaf\xf4\x90\x80\x80\xc3\xa9<\xc3",
        .session_flags = 0x86,
        .upstream = {LABEL_NONE, .explicit_route = route},
        .downstream = {0, host(3), "gone", .recorded_route = route},
    };
    struct tunnel_row row = {.role = TUNNEL_TRANSIT, .signalling = SIGNALLING_RSVP, .lsp = &detail};

    begin(WITH_LSP("transit", ""));
    CU_ASSERT(routing_state_add_lsp(&state, &row, node_at(LSP)));
    check_leaves(LSP "/ietf-rsvp-te:lsp-signaled-name",
                 "lsp-signaled-name=a\\x01\\xff\\xef\\xbf\\xbf\\xed\\xa0\\x80\\xc0\\xaf"
                 "\\xf4\\x90\\x80\\x80\xc3\xa9<\\xc3");
    check_leaves(
        LSP "/ietf-rsvp-te:explicit-route-objects",
        "index=1 node-id=10.0.0.1 hop-type=loose index=3 link-tp-id=7 node-id=10.0.0.2 "
        "hop-type=strict index=4 as-number=65000 hop-type=strict index=5 generic=AAAAEA==");
    check_leaves(LSP "/ietf-rsvp-te:outgoing-record-route-subobjects",
                 "index=1 link-tp-id=10.0.0.1 index=3 link-tp-id=7 node-id=10.0.0.2 "
                 "index=5 generic=AAAAEA==");
    check_leaves(LSP "/ietf-te-device:downstream-info", "nhop=10.0.0.3 label=AAAAAA==");
    check_leaves(LSP "/ietf-te-device:upstream-info", "");
    check_leaves(LSP "/ietf-rsvp-te:associated-rsvp-session", "");
    end();
}

TEST(a_metric_beyond_its_range_is_the_greatest_and_one_without_a_value_is_unknown)
{
    static const char reference[] = "/ietf-te:te/tunnels/tunnel[name='t']/primary-paths/"
                                    "primary-path[name='p']/lsps/lsp[node='10.0.0.1'][lsp-id='1']";
    struct performance performance = {
        1U << TWO_WAY_DELAY | 1U << TWO_WAY_MIN_DELAY | 1U << TWO_WAY_PACKET_LOSS,
        1U << TWO_WAY_DELAY,
        {[TWO_WAY_DELAY] = 2e7, [TWO_WAY_MIN_DELAY] = NAN, [TWO_WAY_PACKET_LOSS] = INFINITY},
    };
    struct tunnel_row row = {.lsp = &(struct lsp_detail){.performance = &performance}};
    char path[256];

    begin(WITH_LSP("ingress", ", 'tunnels': {'tunnel': [{'name': 't', 'primary-paths': "
                              "{'primary-path': [{'name': 'p', 'lsps': {'lsp': [{'tunnel-name': "
                              "'t', 'node': '10.0.0.1', 'lsp-id': 1}]}}]}}]}"));
    CU_ASSERT(routing_state_add_path_lsp(&row, node_at(reference)));
    snprintf(path, sizeof path, "%s/ietf-te-mpls:performance-metrics-two-way", reference);
    check_leaves(path, "two-way-delay=16777215 two-way-delay-normality=abnormal "
                       "two-way-min-delay-normality=unknown two-way-max-delay-normality=unknown "
                       "two-way-delay-variation-normality=unknown two-way-packet-loss=50.331642 "
                       "two-way-packet-loss-normality=normal");
    end();
}
