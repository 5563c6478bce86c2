#include "tests/unit/simulation.h"

#include "pcep/decode.h"
#include "tests/common/pretend.h"
#include "tests/unit/unit.h"

static const struct ip_address local_address = {IP_V4, {192, 0, 2, 1}};
static const struct ip_address peer_address = {IP_V4, {192, 0, 2, 2}};

/* There is one connection at a time, and its handle is the simulation itself. */
static struct simulation *note(void *handle, const char *what)
{
    struct simulation *simulation = handle;
    struct buffer *transcript = &simulation->transcript;

    buffer_printf(transcript, "%s%g %s", transcript->length ? ", " : "",
                  (double)(simulation->now - SIMULATION_START) / USEC_PER_SEC, what);
    return simulation;
}

static struct pcep_connection *on_connect(struct pcep_transport *transport,
                                          struct pcep_session *session,
                                          const struct ip_address *local,
                                          const struct ip_address *remote, uint16_t port,
                                          struct error *error)
{
    struct simulation *simulation = note(transport, "SYN");

    CU_ASSERT(ip_address_compare(local, &local_address) == 0);
    CU_ASSERT(ip_address_compare(remote, &peer_address) == 0 && port == 4189);
    error_format(error, "refused");
    simulation->session = simulation->refuse_connections ? NULL : session;
    return simulation->session ? (struct pcep_connection *)simulation : NULL;
}

static void on_send(struct pcep_connection *connection, const void *bytes, size_t length)
{
    struct cursor stream = cursor_over(bytes, length);
    struct pcep_message message;
    struct pcep_object object;

    CU_ASSERT_FATAL(pcep_next_message(&stream, &message) && !message.fault && !stream.left);
    const char *name =
        message.type == PCEP_START_TLS ? "StartTLS" : pcep_message_name(message.type);
    struct buffer *transcript = &note(connection, name)->transcript;
    struct buffer *last = &((struct simulation *)connection)->last_message;
    buffer_free(last);
    buffer_append(last, bytes, length);
    while (pcep_next_object(&message.objects, &object)) {
        unsigned code = pcep_read_code(&object);
        if (object.kind == PCEP_OBJ_ERROR || object.kind == PCEP_OBJ_NOTIFICATION)
            buffer_printf(transcript, " %u/%u", PCEP_CODE_TYPE(code), PCEP_CODE_VALUE(code));
        else if (object.kind == PCEP_OBJ_CLOSE)
            buffer_printf(transcript, " %u", code);
    }
}

static void on_close(struct pcep_connection *connection, usec_t now)
{
    (void)now;
    note(connection, "FIN")->session = NULL;
}

static struct entity *configuration(enum role peer_role)
{
    struct entity *entity = entity_new(1);

    entity->settings = (struct entity_settings){
        .address = local_address,
        .addresses = xmemdup(&local_address, sizeof local_address),
        .address_count = 1,
        .enabled = true,
        .admin_status = true,
        .role = ROLE_PCC_AND_PCE,
        .port = 4189,
        .connect_timer = 20,
        .connect_max_retry = 3,
        .init_back_off_timer = 10,
        .max_back_off_timer = 35,
        .open_wait_timer = 60,
        .keep_wait_timer = 60,
        .max_requests_per_session = 100,
        .keepalive_timer = 30,
        .dead_timer = 120,
        .allow_negotiation = true,
        .min_keepalive_timer = 5,
        .min_dead_timer = 5,
        .path_key_discard_minutes = 10,
        .path_key_reuse_minutes = 30,
        .sync_timer = 15,
        .request_timer = 25,
        .max_sessions = 10,
        .max_unknown_reqs = 3,
        .max_unknown_msgs = 3,
        .notification_max_rate = 100,
        .max_pending_requests = 100,
    };
    entity_add_peer(entity, &peer_address)->role = peer_role;
    return entity;
}

void simulation_start(struct simulation *simulation, enum role peer_role)
{
    struct entity *wanted = configuration(peer_role);

    *simulation = (struct simulation){.transport = {.listen = pretend_to_listen,
                                                    .connect = on_connect,
                                                    .send = on_send,
                                                    .close = on_close},
                                      .now = SIMULATION_START};
    model_init(&simulation->model, SIMULATION_START - USEC_PER_SEC);
    event_hub_set_rate(&simulation->model.events, 100);
    simulation->paths = path_service_new(NULL);
    simulation->speaker = pcep_speaker_new(&simulation->model, &simulation->timers,
                                           &simulation->transport, simulation->paths);
    pcep_speaker_configure(simulation->speaker, wanted, simulation->now);
    entity_free(wanted);
}

void simulation_end(struct simulation *simulation)
{
    pcep_speaker_shut_down(simulation->speaker, simulation->now);
    pcep_speaker_free(simulation->speaker);
    path_service_free(simulation->paths);
    CHECK_NUMBER(simulation->timers.count, 0);
    timer_queue_free(&simulation->timers);
    model_free(&simulation->model);
    buffer_free(&simulation->transcript);
    buffer_free(&simulation->last_message);
    buffer_free(&simulation->heard);
}

struct entity_settings *simulation_settings(const struct simulation *simulation)
{
    return &simulation->model.own->settings;
}

void simulation_set_line(struct simulation *simulation, uint32_t routers)
{
    struct topology *line = topology_new(routers, routers - 1);
    struct error error;

    for (uint32_t i = 0; i < routers; i++)
        line->nodes[i] = (struct te_node){
            xstrdup("router"), {IP_V4, {10, 0, (i + 1) / 256, (i + 1) % 256}}, 16001 + i};
    for (uint32_t i = 0; i + 1 < routers; i++)
        line->links[i] = (struct te_link){.name = xstrdup("link"),
                                          .from = i,
                                          .to = i + 1,
                                          .near.address = {IP_V4, {10, 1, i / 256, i % 256}},
                                          .far.address = {IP_V4, {10, 2, i / 256, i % 256}},
                                          .metrics = {1, 1, 1, 1},
                                          .capacity = 100,
                                          .unreserved = {100, 100, 100, 100, 100, 100, 100, 100},
                                          .sid = TE_NONE};
    CU_ASSERT_FATAL(topology_finish(line, &error));
    simulation_settings(simulation)->topology = line;
    path_service_set_topology(simulation->paths, line);
}

void simulation_pass(struct simulation *simulation, usec_t time)
{
    pretend_time_passes(&simulation->timers, &simulation->now, time);
}

void simulation_connect(struct simulation *simulation)
{
    simulation_pass(simulation, 0);
    if (simulation->session)
        pcep_session_connected(simulation->session, &local_address, simulation->now);
    else
        simulation->session =
            pcep_speaker_accept(simulation->speaker, (struct pcep_connection *)simulation,
                                &local_address, &peer_address, simulation->now);
}

void simulation_send(struct simulation *simulation, const char *hex)
{
    struct buffer bytes = {0};

    CU_ASSERT_PTR_NOT_NULL_FATAL(simulation->session);
    unit_unhex(&bytes, hex);
    struct cursor stream = cursor_over(bytes.data, bytes.length);
    pcep_session_receive(simulation->session, &stream, simulation->now);
    CHECK_NUMBER(stream.left, 0);
    buffer_free(&bytes);
}

void simulation_establish(struct simulation *simulation)
{
    simulation_connect(simulation);
    simulation_send(simulation, PEER_OPEN PEER_KEEPALIVE);
    CU_ASSERT_FATAL(simulation_row(simulation)->status.state == SESSION_UP);
    simulation_heard(simulation);
}

const char *simulation_heard(struct simulation *simulation)
{
    buffer_free(&simulation->heard);
    simulation->heard = simulation->transcript;
    simulation->transcript = (struct buffer){0};
    return buffer_text(&simulation->heard);
}

struct peer *simulation_peer(const struct simulation *simulation)
{
    return entity_find_peer(simulation->model.own, &peer_address);
}

struct session *simulation_row(const struct simulation *simulation)
{
    const struct sorted *sessions = &simulation->model.own->sessions;

    return sessions->count ? sessions->items[0] : NULL;
}
