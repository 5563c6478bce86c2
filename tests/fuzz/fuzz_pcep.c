/*
 * A whole speaker, against a peer that follows a script. The input is two octets of settings, then
 * steps: an octet for the action and the link, and an octet of argument. DELIVER's argument is the
 * number of octets that follow it, or 0 for all the rest. After a step whose octet has its top bit
 * set, the engine gets no turn. CONNECT also ends a handshake, as its argument says.
 */
#include <stdlib.h>

#include "base/thread.h"
#include "pcep/inquiry_report.h"
#include "tests/common/pretend.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/network.h"

#define START (1000 * USEC_PER_SEC)

enum action {
    DELIVER,
    CONNECT,
    BREAK,
    WAIT,
    ASK,
    WITHDRAW,
    OVERLOAD,
    CONFIGURE,
    ACTIONS,
};

struct run {
    struct network network;
    struct model model;
    struct timer_queue timers;
    struct pcep_speaker *speaker;
    struct path_service *paths;
    usec_t now;
    uint8_t auth_choice;
    struct pcep_inquiry inquiry;
    uint32_t empty_answers; /* the one outcome that no counter has */
};

/* A ring with a chord, whose routers include the ends of the static path. */
static struct topology *small_topology(void)
{
    static const uint8_t hosts[] = {1, 5, 9, 7};
    static const uint8_t ends[][2] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {1, 3}};
    struct topology *topology = topology_new(COUNT_OF(hosts), 2 * COUNT_OF(ends));
    struct error error;

    for (uint32_t i = 0; i < COUNT_OF(hosts); i++)
        topology->nodes[i] =
            (struct te_node){xstrdup("router"), {IP_V4, {198, 51, 100, hosts[i]}}, 16000 + i};
    for (uint32_t i = 0; i < 2 * COUNT_OF(ends); i++) {
        uint32_t pair = i / 2;
        topology->links[i] =
            (struct te_link){.name = xstrdup("link"),
                             .from = ends[pair][i % 2],
                             .to = ends[pair][1 - i % 2],
                             .near.address = {IP_V4, {10, 0, 0, i}},
                             .far.address = {IP_V4, {10, 0, 0, i ^ 1}},
                             .metrics = {pair == 3 ? 50 : 1, 10, pair == 2 ? TE_NONE : 5 - pair, 1},
                             .capacity = 2000,
                             .unreserved = {2000, 2000, 2000, 2000, 1000, 1000, 1000, 1000},
                             .admin_group = pair,
                             .sid = 24000 + i,
                             .srlgs = xmemdup(&(uint32_t){pair % 3}, sizeof(uint32_t)),
                             .srlg_count = 1};
    }
    REQUIRE_WITH(topology_finish(topology, &error), error.text);
    return topology;
}

/* The last two differ in their settings alone. */
static struct auth *auth_of(uint8_t choice)
{
    static const enum auth_kind kinds[] = {AUTH_NONE, AUTH_TCP_MD5, AUTH_TLS_SERVER,
                                           AUTH_TLS_SERVER};
    struct auth *auth = auth_new(kinds[choice % COUNT_OF(kinds)]);

    auth->tls.least_version = choice % 2 ? TLS_1_3 : TLS_1_2;
    return auth;
}

static void configure(struct run *run, uint8_t roles, uint8_t limits)
{
    struct entity *wanted = entity_copy(network_entity());
    struct entity_settings *settings = &wanted->settings;
    struct peer *peer = entity_find_peer(wanted, &network_peer);

    settings->role = ROLE_PCC_AND_PCE - roles % 3;
    if (roles / 3 % 4 < 3)
        peer->role = ROLE_PCE - roles / 3 % 4;
    else
        entity_remove_peer(wanted, peer); /* to be discovered */
    if (roles / 12 % 3 < 2)
        settings->topology = small_topology();
    settings->path_key_enabled = roles / 12 % 3 == 0;
    settings->path_key_discard_minutes = settings->path_key_reuse_minutes = 1;
    settings->auth = auth_of(run->auth_choice);
    settings->admin_status = !(limits & 1);
    settings->allow_negotiation = !(limits & 2);
    if (limits & 4)
        settings->max_pending_requests = 2;
    if (limits & 8)
        settings->max_requests_per_session = 2;
    if (limits & 16)
        settings->min_keepalive_timer = settings->max_keepalive_timer = 20;
    if (limits & 32)
        settings->max_unknown_msgs = settings->max_unknown_reqs = 1;
    if (limits & 64)
        settings->sync_timer = 0;
    if (limits & 128)
        settings->keepalive_timer = settings->dead_timer = 0;
    pcep_speaker_configure(run->speaker, wanted, run->now);
    entity_free(wanted);
}

static void end_inquiry(struct run *run)
{
    struct buffer text = {0};
    struct buffer json = {0};

    if (!run->inquiry.count)
        return;
    pcep_inquiry_end(&run->inquiry, run->now);
    REQUIRE(!run->inquiry.open);
    REQUIRE(pcep_inquiry_report(&run->inquiry, REPORT_TEXT, &text) ==
            pcep_inquiry_report(&run->inquiry, REPORT_JSON, &json));
    REQUIRE(text.length);
    require_json(buffer_text(&json));
    for (size_t i = 0; i < run->inquiry.count; i++)
        run->empty_answers += run->inquiry.items[i].outcome == PCEP_OUTCOME_EMPTY;
    buffer_free(&text);
    buffer_free(&json);
    pcep_inquiry_free(&run->inquiry);
    run->inquiry = (struct pcep_inquiry){0};
}

static void ask(struct run *run, uint8_t argument)
{
    static int wakeup = -1;
    const struct static_path *path = network_entity()->settings.static_paths;
    struct pcep_inquiry *inquiry = &run->inquiry;
    struct error error;

    if (wakeup < 0)
        wakeup = wakeup_open();
    end_inquiry(run);
    *inquiry = (struct pcep_inquiry){
        .count = 1 + argument % 4, .synchronised = argument & 4, .wakeup = wakeup};
    inquiry->items = xcalloc(inquiry->count, sizeof *inquiry->items);
    for (size_t i = 0; i < inquiry->count; i++) {
        inquiry->items[i].question.source = path->source;
        inquiry->items[i].question.destination = i % 2 ? network_peer : path->destination;
    }
    if (!pcep_inquiry_start(inquiry, run->speaker, run->now, &error)) {
        pcep_inquiry_free(inquiry);
        *inquiry = (struct pcep_inquiry){0};
    }
}

static void step(struct run *run, struct cursor *script)
{
    uint8_t code = cursor_u8(script);
    uint8_t argument = cursor_u8(script);
    struct link *link = code / ACTIONS % 2 ? &run->network.dialled : &run->network.accepted;

    switch ((enum action)(code % ACTIONS)) {
    case DELIVER:
        link_deliver(link, cursor_take(script, argument ? argument : script->left), run->now);
        break;
    case CONNECT:
        link_secure(link, argument, run->now);
        network_connect(&run->network, link, run->speaker, run->now);
        break;
    case BREAK:
        link_break(link, run->now);
        break;
    case WAIT:
        pretend_time_passes(&run->timers, &run->now, argument * USEC_PER_SEC);
        break;
    case ASK:
        ask(run, argument);
        break;
    case WITHDRAW:
        end_inquiry(run);
        break;
    case OVERLOAD:
        pcep_speaker_command_overload(run->speaker, argument & 1, argument / 2, run->now);
        break;
    default:
        run->auth_choice += code / ACTIONS / 8;
        run->network.is_distrustful = code / ACTIONS / 8 == 3;
        configure(run, code / ACTIONS, argument);
    }
}

static uint32_t sum(const struct statistics *statistics, enum counter first, enum counter last)
{
    uint32_t total = 0;

    for (enum counter counter = first; counter <= last; counter++)
        total += statistics->counters[counter];
    return total;
}

/* RFC 7420: each request is pending, or has ended in exactly one way. */
static void require_requests_add_up(const struct run *run, const struct peer *peer)
{
    const struct statistics *totals = &peer->statistics;
    uint32_t empty = run->empty_answers;
    uint32_t pending[SIDES] = {0};

    for (size_t i = 0; i < run->inquiry.count; i++)
        empty += run->inquiry.items[i].outcome == PCEP_OUTCOME_EMPTY;
    REQUIRE(totals->counters[COUNT_REQ_SENT] ==
            sum(totals, COUNT_REQ_SENT_PEND_REP, COUNT_REQ_SENT_CLOSED) + empty);
    REQUIRE(totals->counters[COUNT_REQ_RCVD] ==
            sum(totals, COUNT_REQ_RCVD_PEND_REP, COUNT_REQ_RCVD_CLOSED));
    for (size_t i = 0; i < COUNT_OF(peer->sessions); i++) {
        if (peer->sessions[i]) {
            pending[SIDE_LOCAL] += peer->sessions[i]->statistics.counters[COUNT_REQ_SENT_PEND_REP];
            pending[SIDE_PEER] += peer->sessions[i]->statistics.counters[COUNT_REQ_RCVD_PEND_REP];
        }
    }
    REQUIRE(totals->counters[COUNT_REQ_SENT_PEND_REP] == pending[SIDE_LOCAL]);
    REQUIRE(totals->counters[COUNT_REQ_RCVD_PEND_REP] == pending[SIDE_PEER]);
    REQUIRE(pending[SIDE_LOCAL] == (run->inquiry.job ? 0 : run->inquiry.open));
    REQUIRE(pending[SIDE_PEER] == pcep_speaker_status(run->speaker).pending_requests);
}

static void require_consistency(struct run *run)
{
    const struct peer *peer = entity_find_peer(run->model.own, &network_peer);
    size_t up = 0;

    /* Its counters went with its row. */
    if (!peer) {
        REQUIRE(!run->inquiry.open || run->inquiry.job);
        end_inquiry(run);
        run->empty_answers = 0;
        return;
    }
    require_requests_add_up(run, peer);
    for (size_t i = 0; i < COUNT_OF(peer->sessions); i++)
        up += peer->sessions[i] && peer->sessions[i]->status.state == SESSION_UP;
    REQUIRE(up <= 1);
    if (up && run->model.own->settings.auth->kind == AUTH_TLS_SERVER)
        REQUIRE(run->network.dialled.is_secured || run->network.accepted.is_secured);
}

void fuzz_one(struct cursor input)
{
    struct run run = {.now = START};
    uint8_t roles = cursor_u8(&input);

    run.auth_choice = roles / 36;
    network_init(&run.network);
    model_init(&run.model, START - USEC_PER_SEC);
    run.paths = path_service_new(NULL);
    run.speaker = pcep_speaker_new(&run.model, &run.timers, &run.network.transport, run.paths);
    configure(&run, roles, cursor_u8(&input));
    while (input.left) {
        bool engine_lags = cursor_u8(&(struct cursor){input.at, input.left, false}) & 0x80;
        step(&run, &input);
        if (!engine_lags)
            path_service_drain(run.paths, run.now);
        require_consistency(&run);
    }
    pcep_speaker_shut_down(run.speaker, run.now);
    end_inquiry(&run);
    pcep_speaker_free(run.speaker);
    path_service_free(run.paths);
    REQUIRE(!run.timers.count);
    timer_queue_free(&run.timers);
    model_free(&run.model);
    network_free(&run.network);
}
