/*
 * A stateful speaker with a topology, against two peers that follow a script. The input is an octet
 * of settings, then steps: an octet for the action and the peer, and an octet of argument.
 * DELIVER's argument is the number of octets that follow it, or 0 for all the rest.
 */
#include <stdlib.h>

#include "base/thread.h"
#include "pcep/pcc.h"
#include "tests/common/pretend.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/network.h"
#include "yang/config.h"

#define START (1000 * USEC_PER_SEC)
#define PEERS 2

enum action {
    DELIVER,
    CONNECT,
    BREAK,
    WAIT,
    OPERATE,
    RESYNCHRONISE,
    CONFIGURE,
    DELIVER_AND_HURRY, /* the next step comes before any path has been computed */
    ACTIONS,
};

/* The lowest two bits are the role. */
enum setting {
    OTHER_TOPOLOGY = 4,
    NO_VERSIONS = 8,
    NO_SR = 16,
    PASSIVE = 32,
    IMPATIENT = 64,
    DISABLED = 128,
};

struct run {
    struct pcep_transport transport;
    struct link links[PEERS];
    struct model model;
    struct timer_queue timers;
    struct path_service *paths;
    struct pcep_speaker *speaker;
    struct pcep_operation operation;
    usec_t now;
};

static const struct ip_address peers[PEERS] = {{IP_V4, {198, 51, 100, 7}},
                                               {IP_V4, {198, 51, 100, 8}}};

static const char entity_text[] =
    "{\"ietf-pcep:pcep\": {\"entity\": {\"addr\": [\"198.51.100.2\"], \"role\": \"pcc-and-pce\","
    "\"capabilities\": {\"capability\": \"active passive\", \"pce-initiated\": true,"
    "  \"sr-mpls\": {\"enabled\": true}}, \"peers\": {\"peer\": ["
    "{\"addr\": \"198.51.100.7\", \"role\": \"pce\"},"
    "{\"addr\": \"198.51.100.8\", \"role\": \"pce\"}]}}},";

/* A triangle of .1, .5 and .9, in which the direct way from the first to the last has the metric.
 */
static void put_network(struct buffer *out, unsigned metric)
{
    static const unsigned hosts[] = {1, 5, 9};
    static const unsigned links[][2] = {{1, 9}, {1, 5}, {5, 9}};

    buffer_puts(out, "\"ietf-network:networks\": {\"network\": [{\"network-id\": \"n\","
                     "\"network-types\": {\"ietf-te-topology:te-topology\": {}}, \"node\": [");
    for (size_t i = 0; i < COUNT_OF(hosts); i++)
        buffer_printf(
            out,
            "%s{\"node-id\": \"%u\", \"ietf-te-topology:te-node-id\": \"198.51.100.%u\","
            "\"ietf-network-topology:termination-point\": ["
            "{\"tp-id\": \"0\", \"ietf-te-topology:te-tp-id\": \"10.0.0.%u\"},"
            "{\"tp-id\": \"1\", \"ietf-te-topology:te-tp-id\": \"10.0.1.%u\"},"
            "{\"tp-id\": \"2\", \"ietf-te-topology:te-tp-id\": \"10.0.2.%u\"}],"
            "\"ietf-te-topology:te\": {\"te-node-attributes\": {\"pcep-bridge:sid\": %u}}}",
            i ? "," : "", hosts[i], hosts[i], hosts[i], hosts[i], hosts[i], 16000 + hosts[i]);
    buffer_puts(out, "], \"ietf-network-topology:link\": [");
    for (size_t i = 0; i < COUNT_OF(links); i++)
        buffer_printf(
            out,
            "%s{\"link-id\": \"%zu\","
            "\"source\": {\"source-node\": \"%u\", \"source-tp\": \"%zu\"},"
            "\"destination\": {\"dest-node\": \"%u\", \"dest-tp\": \"%zu\"},"
            "\"ietf-te-topology:te\": {\"te-link-attributes\": {\"te-default-metric\": %u,"
            "\"max-resv-link-bandwidth\": {\"te-bandwidth\": {\"generic\": \"1000\"}}}}}",
            i ? "," : "", i, links[i][0], i, links[i][1], i, i ? 10 : metric);
    buffer_puts(out, "]}]}}");
}

static const struct entity *configured_entity(bool other_topology)
{
    static struct yang_config configs[2];
    struct yang_config *config = &configs[other_topology];
    struct buffer content = {0};
    struct error error;

    if (!config->entity) {
        buffer_puts(&content, entity_text);
        put_network(&content, other_topology ? 50 : 5);
        REQUIRE_WITH(yang_config_read(fuzz_schema(), &content, config, &error), error.text);
        REQUIRE(config->entity->settings.topology);
        buffer_free(&content);
    }
    return config->entity;
}

/* With both roles, it is the PCC of the first peer; or, at 3, of the second. */
static void configure(struct run *run, uint8_t choice)
{
    static const enum role roles[] = {ROLE_PCE, ROLE_PCC, ROLE_PCC_AND_PCE, ROLE_PCC_AND_PCE};
    struct entity *wanted = entity_copy(configured_entity(choice & OTHER_TOPOLOGY));
    struct entity_settings *settings = &wanted->settings;
    struct capabilities *can = &settings->capabilities;

    settings->role = roles[choice % 4];
    for (size_t i = 0; i < PEERS; i++)
        entity_find_peer(wanted, &peers[i])->role =
            settings->role == ROLE_PCC || choice % 4 == 2 + i ? ROLE_PCE : ROLE_PCC;
    can->include_db_ver = !(choice & NO_VERSIONS);
    can->sr_mpls = !(choice & NO_SR);
    can->active = can->pce_initiated = !(choice & PASSIVE);
    if (choice & IMPATIENT)
        settings->redelegation_timeout = settings->state_timeout = 0;
    settings->admin_status = !(choice & DISABLED);
    pcep_speaker_configure(run->speaker, wanted, run->now);
    entity_free(wanted);
}

static struct pcep_connection *on_connect(struct pcep_transport *transport,
                                          struct pcep_session *session,
                                          const struct ip_address *local,
                                          const struct ip_address *remote, uint16_t port,
                                          struct error *error)
{
    struct run *run = CONTAINER_OF(transport, struct run, transport);
    struct link *link = &run->links[ip_address_compare(remote, &peers[0]) != 0];

    (void)local;
    (void)port;
    if (link->session) {
        error_format(error, "busy");
        return NULL;
    }
    link->session = session;
    return (struct pcep_connection *)link;
}

static void end_operation(struct run *run)
{
    pcep_operation_abandon(&run->operation, run->now);
    pcep_operation_free(&run->operation);
}

static void operate(struct run *run, size_t peer, uint8_t argument)
{
    static const struct ip_address destination = {IP_V4, {198, 51, 100, 9}};
    static int wakeup = -1;
    struct pcep_operation *operation = &run->operation;
    bool segment_routing = argument & 4;
    struct error error = {""};

    if (wakeup < 0)
        wakeup = wakeup_open();
    end_operation(run);
    *operation = (struct pcep_operation){.kind = argument % 4 % 3,
                                         .pcc = peers[peer],
                                         .plsp_id = argument / 8,
                                         .name = "a",
                                         .segment_routing = segment_routing,
                                         .source = {IP_V4, {198, 51, 100, 1}},
                                         .destination = destination,
                                         .wakeup = wakeup};
    route_add(&operation->route,
              (struct hop){destination, segment_routing ? HOP_LABEL : HOP_ADDRESS, .number = 32});
    REQUIRE_CAUSE(pcep_operation_start(operation, run->speaker, run->now, &error), error);
}

static void step(struct run *run, struct cursor *script)
{
    uint8_t code = cursor_u8(script);
    uint8_t argument = cursor_u8(script);
    size_t peer = code / ACTIONS % PEERS;
    struct error error = {""};

    switch ((enum action)(code % ACTIONS)) {
    case CONNECT:
        link_connect(&run->links[peer], run->speaker, &peers[peer], run->now);
        break;
    case BREAK:
        link_break(&run->links[peer], run->now);
        break;
    case WAIT:
        pretend_time_passes(&run->timers, &run->now, argument * USEC_PER_SEC);
        break;
    case OPERATE:
        operate(run, peer, argument);
        break;
    case RESYNCHRONISE:
        REQUIRE_CAUSE(pcep_speaker_trigger_resync(run->speaker, &peers[peer], run->now, &error),
                      error);
        break;
    case CONFIGURE:
        configure(run, argument);
        break;
    default:
        link_deliver(&run->links[peer], cursor_take(script, argument ? argument : script->left),
                     run->now);
    }
    if (code % ACTIONS != DELIVER_AND_HURRY)
        path_service_drain(run->paths, run->now);
}

static const struct pcep_session *session_with(const struct run *run,
                                               const struct ip_address *address)
{
    const struct pcep_neighbor *neighbor = pcep_neighbor_find(run->speaker, address);

    return neighbor ? pcep_neighbor_up_session(neighbor) : NULL;
}

/* One of our own has a PCE that is there, or else a time-out is running for it. */
static void require_own_lsp(const struct run *run, const struct lsp *lsp)
{
    const struct pcep_own *own = pcep_own_find(run->speaker, lsp->name);

    REQUIRE(lsp->version && lsp->version <= run->model.own->lsp_db.version && !lsp->is_stale);
    REQUIRE(own && own->plsp_id == lsp->key.plsp_id);
    REQUIRE(ip_address_compare(&own->delegated, &lsp->delegated) == 0);
    if (own->abandoned_at)
        REQUIRE(timer_is_running(&run->speaker->pcc.orphans));
    else
        REQUIRE(session_with(run, &lsp->delegated));
}

/* Returns how many LSPs that PCC has, and adds up their sizes. */
static size_t check_lsps_of(const struct run *run, const struct ip_address *pcc, size_t *bytes)
{
    struct lsp_db *db = &run->model.own->lsp_db;
    const struct lsp *previous = NULL;
    size_t count = 0;
    struct lsp *lsp;

    for (size_t at = lsp_db_position(db, pcc, 0); (lsp = lsp_db_at(db, at, pcc)); at++, count++) {
        uint32_t size = lsp->size;

        lsp_db_weigh(db, lsp);
        REQUIRE(lsp->size == size && lsp->key.plsp_id);
        REQUIRE(!previous || lsp_key_compare(previous, lsp) < 0);
        if (pcc == &network_local)
            require_own_lsp(run, lsp);
        else
            REQUIRE(lsp->is_stale || session_with(run, pcc));
        *bytes += size;
        previous = lsp;
    }
    return count;
}

static void require_consistency(const struct run *run)
{
    const struct lsp_db *db = &run->model.own->lsp_db;
    size_t bytes = 0;
    size_t count = check_lsps_of(run, &network_local, &bytes);

    REQUIRE(count == run->speaker->pcc.by_id.count && count == run->speaker->pcc.by_name.count);
    for (size_t i = 0; i < PEERS; i++)
        count += check_lsps_of(run, &peers[i], &bytes);
    REQUIRE(count == db->lsps.count && bytes == db->bytes);
}

/* With nobody left to talk to, every LSP times out. */
static void finish(struct run *run)
{
    pcep_speaker_shut_down(run->speaker, run->now);
    REQUIRE(!run->operation.session);
    end_operation(run);
    pretend_time_passes(&run->timers, &run->now,
                        pcep_settings(run->speaker)->state_timeout * USEC_PER_SEC +
                            60 * USEC_PER_SEC);
    REQUIRE(!run->model.own->lsp_db.bytes);
    pcep_speaker_free(run->speaker);
    path_service_free(run->paths);
    REQUIRE(!run->timers.count);
    timer_queue_free(&run->timers);
    model_free(&run->model);
    for (size_t i = 0; i < PEERS; i++) {
        REQUIRE(!run->links[i].session);
        buffer_free(&run->links[i].unread);
    }
}

void fuzz_one(struct cursor input)
{
    struct run run = {.now = START};
    struct network usual;

    network_init(&usual);
    run.transport = usual.transport;
    run.transport.connect = on_connect;
    model_init(&run.model, START - USEC_PER_SEC);
    run.paths = path_service_new(NULL);
    run.speaker = pcep_speaker_new(&run.model, &run.timers, &run.transport, run.paths);
    configure(&run, cursor_u8(&input));
    while (input.left) {
        step(&run, &input);
        require_consistency(&run);
    }
    finish(&run);
}
