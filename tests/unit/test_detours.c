/* How long our PCE keeps a delegated LSP off the links at which it has failed. */
#include <math.h>

#include "pcep/route_object.h"
#include "pcep/stateful.h"
#include "tests/unit/simulation.h"
#include "tests/unit/unit.h"

#define WAYS 3
#define ACTIVE_PCC "20010014 01100010 20000009 00100004 00000001" PEER_KEEPALIVE
#define END_OF_SYNC "200a0010 20100008 00000000 07100004"

/* A router with one LSP, which comes up at once on any way that is not broken. */
struct router {
    struct simulation sim;
    bool is_broken[WAYS];
    struct lsp lsp;
    bool is_up;
    struct buffer story;
};

static const struct ip_address head = {IP_V4, {10, 0, 0, 1}};
static const struct ip_address tail = {IP_V4, {10, 0, 0, 2}};

/* Parallel links; the way N leads to 10.2.0.N, and costs more than the one before. */
static void set_topology(struct simulation *sim)
{
    struct topology *ways = topology_new(2, WAYS);
    struct error error;

    ways->nodes[0] = (struct te_node){xstrdup("head"), head, TE_NONE};
    ways->nodes[1] = (struct te_node){xstrdup("tail"), tail, TE_NONE};
    for (uint8_t i = 0; i < WAYS; i++)
        ways->links[i] = (struct te_link){.name = xstrdup("way"),
                                          .to = 1,
                                          .near.address = {IP_V4, {10, 1, 0, i}},
                                          .far.address = {IP_V4, {10, 2, 0, i}},
                                          .metrics = {i + 1, 1, 1, 1},
                                          .capacity = INFINITY,
                                          .sid = TE_NONE};
    CU_ASSERT_FATAL(topology_finish(ways, &error));
    simulation_settings(sim)->topology = ways;
    path_service_set_topology(sim->paths, ways);
}

static void report(struct router *router, uint32_t srp_id, const struct ip_address *failed_at)
{
    struct pcep_builder builder = pcep_build(PCEP_PCRPT);

    pcep_put_srp(&builder, &(struct pcep_srp){.id = srp_id});
    pcep_put_lsp(&builder, 1,
                 PCEP_LSP_DELEGATE | PCEP_LSP_ADMIN_UP | router->is_up << PCEP_LSP_STATE_SHIFT);
    pcep_put_identifiers(&builder, &router->lsp);
    if (failed_at) {
        pcep_put_tlv_word(&builder, PCEP_TLV_LSP_ERROR, LSP_ERROR_SIGNALLING);
        pcep_put_rsvp_error(&builder, &(struct rsvp_error){*failed_at, 0, 24, 5});
    }
    pcep_put_route(&builder, PCEP_OBJ_ERO, &router->lsp.route);
    pcep_build_finish(&builder);

    struct cursor stream = cursor_over(builder.bytes.data, builder.bytes.length);
    pcep_session_receive(router->sim.session, &stream, router->sim.now);
    buffer_free(&builder.bytes);
}

/* If the new way fails, an LSP that is up stays where it is. */
static void obey(struct router *router)
{
    struct simulation *sim = &router->sim;
    struct cursor stream = cursor_over(sim->last_message.data, sim->last_message.length);
    struct pcep_message message;
    struct pcep_lsp_item item = {0};
    struct lsp ordered = {0};

    pcep_next_message(&stream, &message);
    CU_ASSERT_FATAL(message.type == PCEP_PCUPD && pcep_next_lsp_item(&message.objects, &item));
    pcep_read_lsp_route(item.objects, &ordered);

    unsigned way = ordered.route.hops[0].address.octets[3];
    buffer_printf(&router->story, "%s%d:%u", router->story.length ? " " : "",
                  (int)((sim->now - SIMULATION_START) / USEC_PER_SEC), way);
    if (!router->is_up || !router->is_broken[way])
        router->lsp.route.hops[0] = ordered.route.hops[0];
    router->is_up |= !router->is_broken[way];
    route_free(&ordered.route);
    report(router, item.srp.id, router->is_broken[way] ? &head : NULL);
}

static bool has_update(struct simulation *sim)
{
    path_service_drain(sim->paths, sim->now);
    return *simulation_heard(sim);
}

/* The updates of that time, each as its second and its way. */
static const char *updates_until(struct router *router, unsigned second)
{
    struct simulation *sim = &router->sim;

    buffer_truncate(&router->story, 0);
    for (;; simulation_pass(sim, USEC_PER_SEC)) {
        while (has_update(sim))
            obey(router);
        if (sim->now == SIMULATION_START + second * USEC_PER_SEC)
            return buffer_text(&router->story);
    }
}

static void start(struct router *router)
{
    struct simulation *sim = &router->sim;

    *router = (struct router){.lsp = {.key.lsp_id = 1, .source = head, .destination = tail},
                              .is_up = true};
    route_add(&router->lsp.route, (struct hop){{IP_V4, {10, 2, 0, 0}}, HOP_ADDRESS, false, 32});
    simulation_start(sim, ROLE_PCC);
    set_topology(sim);
    simulation_settings(sim)->keepalive_timer = 0;
    simulation_settings(sim)->capabilities = (struct capabilities){.stateful = 1, .active = 1};
    simulation_connect(sim);
    simulation_send(sim, ACTIVE_PCC END_OF_SYNC);
    report(router, 0, NULL);
    simulation_heard(sim);
}

static void fail(struct router *router, unsigned way, const struct ip_address *at)
{
    router->is_broken[way] = true;
    router->is_up = false;
    report(router, 0, at);
}

static void end(struct router *router)
{
    simulation_end(&router->sim);
    route_free(&router->lsp.route);
    buffer_free(&router->story);
}

TEST(the_best_way_is_tried_ever_more_rarely_until_it_works)
{
    struct router router;

    start(&router);
    fail(&router, 0, &head);
    CHECK_TEXT(updates_until(&router, 3000), "0:1 60:0 180:0 420:0 900:0 1860:0 2820:0");
    router.is_broken[0] = false;
    CHECK_TEXT(updates_until(&router, 5000), "3780:0");
    CHECK_NUMBER(router.sim.session->detours.count, 0);
    end(&router);
}

TEST(with_no_way_left_the_rounds_slow_down)
{
    struct router router;

    start(&router);
    router.is_broken[1] = router.is_broken[2] = true;
    fail(&router, 0, &head);
    CHECK_TEXT(updates_until(&router, 3), "0:1 0:2 1:0 1:1 1:2 3:0 3:1 3:2");
    CHECK_TEXT(updates_until(&router, 100), "7:0 7:1 7:2 15:0 15:1 15:2 31:0 31:1 31:2 "
                                            "63:0 63:1 63:2 95:0 95:1 95:2");
    router.is_broken[1] = false;
    CHECK_TEXT(updates_until(&router, 190), "127:0 127:1 187:0");
    end(&router);
}

TEST(a_way_that_was_mended_is_taken_when_the_last_one_fails)
{
    struct router router;

    start(&router);
    fail(&router, 0, &head);
    CHECK_TEXT(updates_until(&router, 10), "0:1");
    fail(&router, 1, &tail);
    CHECK_TEXT(updates_until(&router, 20), "10:2");
    router.is_broken[0] = false;
    fail(&router, 2, &head);
    CHECK_TEXT(updates_until(&router, 1000), "21:0");
    end(&router);
}

TEST(an_error_from_an_unknown_node_has_the_same_way_tried_again)
{
    struct router router;

    start(&router);
    fail(&router, 0, &(struct ip_address){IP_V4, {10, 9, 9, 9}});
    router.is_broken[0] = false;
    CHECK_TEXT(updates_until(&router, 1000), "1:0");
    end(&router);
}
