/* Our PCC with its tunnels and our PCE, joined by a pipe, on the simulated network and clock. */
#include "pcep/speaker.h"
#include "te/internal.h"
#include "tests/common/pretend.h"
#include "tests/unit/tunnel_lab.h"

#define TUNNELS 6

struct party {
    struct pcep_transport transport;
    struct ip_address address;
    struct pcep_speaker *speaker;
    struct path_service *paths;
    struct pcep_session *session;
    struct buffer unread;
    struct timer arrival;
};

static struct {
    struct party pcc;
    struct party pce;
    struct model pce_model;
    struct timer call;
    bool is_broken;
} ends;

static struct timer_queue *timers(void)
{
    return lab.managers[A]->timers;
}

static struct party *other_than(const void *side)
{
    return side == &ends.pcc ? &ends.pce : &ends.pcc;
}

static void on_arrival(struct timer *timer, usec_t now)
{
    struct party *side = CONTAINER_OF(timer, struct party, arrival);
    struct buffer bytes = side->unread;
    struct cursor stream = cursor_over(bytes.data, bytes.length);

    side->unread = (struct buffer){0};
    if (side->session)
        pcep_session_receive(side->session, &stream, now);
    if (side->session && !other_than(side)->session)
        pcep_session_disconnected(side->session, "closed", now);
    buffer_free(&bytes);
}

static void on_send(struct pcep_connection *connection, const void *bytes, size_t length)
{
    struct party *to = other_than(connection);

    buffer_append(&to->unread, bytes, length);
    if (!timer_is_running(&to->arrival))
        timer_start(timers(), &to->arrival, lab_now() + USEC_PER_MSEC, on_arrival);
}

static void on_close(struct pcep_connection *connection, usec_t now)
{
    (void)now;
    ((struct party *)connection)->session = NULL;
    on_send(connection, "", 0);
}

static void on_call(struct timer *timer, usec_t now)
{
    (void)timer;
    ends.pce.session = pcep_speaker_accept(ends.pce.speaker, (struct pcep_connection *)&ends.pce,
                                           &ends.pce.address, &ends.pcc.address, now);
    if (ends.pcc.session)
        pcep_session_connected(ends.pcc.session, &ends.pcc.address, now);
}

static struct pcep_connection *on_connect(struct pcep_transport *transport,
                                          struct pcep_session *session,
                                          const struct ip_address *local,
                                          const struct ip_address *remote, uint16_t port,
                                          struct error *error)
{
    (void)local;
    (void)remote;
    (void)port;
    error_format(error, "refused");
    if (ends.is_broken)
        return NULL;
    ends.pcc.session = session;
    timer_start(timers(), &ends.call, lab_now(), on_call);
    return (struct pcep_connection *)transport;
}

static void open_side(struct party *side, struct model *model, enum role role, bool has_topology)
{
    struct entity *wanted = entity_new(1);

    wanted->settings = (struct entity_settings){
        .address = side->address,
        .addresses = xmemdup(&side->address, sizeof side->address),
        .address_count = 1,
        .enabled = true,
        .admin_status = true,
        .role = role,
        .capabilities = {true, true, true, true, true, true, true},
        .topology = has_topology ? lab_topology() : NULL,
        .connect_timer = 20,
        .connect_max_retry = 1,
        .init_back_off_timer = 2,
        .max_back_off_timer = 2,
        .open_wait_timer = 60,
        .keep_wait_timer = 60,
        .allow_negotiation = true,
        .request_timer = 60,
        .redelegation_timeout = 30,
        .state_timeout = 90,
        .max_sessions = 10,
        .max_unknown_reqs = 1,
        .max_unknown_msgs = 1,
        .max_requests_per_session = 100,
        .max_pending_requests = 100,
    };
    entity_add_peer(wanted, &other_than(side)->address)->role = ROLE_PCC_AND_PCE & ~role;
    side->transport = (struct pcep_transport){
        .listen = pretend_to_listen, .connect = on_connect, .send = on_send, .close = on_close};
    side->paths = path_service_new(NULL);
    side->speaker = pcep_speaker_new(model, timers(), &side->transport, side->paths);
    pcep_speaker_configure(side->speaker, wanted, lab_now());
    entity_free(wanted);
}

static void run(double time)
{
    usec_t end = lab_now() + (usec_t)(time * USEC_PER_SEC);

    do {
        path_service_drain(ends.pce.paths, lab_now());
        lab_run(((double)(LESSER(timer_queue_next(timers()), end) - lab_now()) + 0.5) /
                USEC_PER_SEC);
    } while (lab_now() < end);
}

static void begin(bool pce_has_topology)
{
    memset(&ends, 0, sizeof ends);
    ends.pcc.address = rsvp_network_id(A);
    ends.pce.address = (struct ip_address){IP_V4, {198, 51, 100, 1}};
    model_init(&ends.pce_model, lab_now());
    open_side(&ends.pce, &ends.pce_model, ROLE_PCE, pce_has_topology);
    open_side(&ends.pcc, lab.models[A], ROLE_PCC, false);
    pcep_speaker_attach(ends.pcc.speaker, lab.managers[A], lab_now());
    lab_configure(A);
    run(1);
}

static void close_side(struct party *side)
{
    pcep_speaker_shut_down(side->speaker, lab_now());
    run(1);
    pcep_speaker_free(side->speaker);
}

static void end(void)
{
    ends.is_broken = true;
    close_side(&ends.pcc);
    close_side(&ends.pce);
    path_service_free(ends.pcc.paths);
    path_service_free(ends.pce.paths);
    model_free(&ends.pce_model);
    lab_close();
}

static void break_session(bool is_broken)
{
    ends.is_broken = is_broken;
    if (!is_broken || !ends.pcc.session)
        return;
    buffer_free(&ends.pce.unread);
    pcep_session_disconnected(ends.pcc.session, "broken", lab_now());
}

static struct te_tunnel_settings *add_tunnel(const char *name, double bandwidth)
{
    struct te_tunnel_settings *tunnel = lab_add_tunnel(name, bandwidth);

    tunnel->paths->method = METHOD_PCE;
    tunnel->paths->delegates = true;
    return tunnel;
}

/* Such as "t 2 ABD delegated", for each instance. The caller frees it. */
static struct buffer describe(const struct model *model)
{
    struct buffer text = {0};
    const struct lsp *lsp;

    for (size_t i = 0; (lsp = ordered_at(&model->own->lsp_db.lsps, i)); i++)
        buffer_printf(&text, "%s%s %u %s%s%s", i ? ", " : "", lsp->name, lsp->key.lsp_id,
                      lsp->state == LSP_ACTIVE ? "A" : "not A", lab_way_of(&lsp->route),
                      lsp->delegated.family ? " delegated" : "");
    return text;
}

#define CHECK_LSPS(model, expected)                                                                \
    do {                                                                                           \
        struct buffer lsps = describe(model);                                                      \
        CHECK_TEXT(buffer_text(&lsps), expected);                                                  \
        buffer_free(&lsps);                                                                        \
    } while (0)

static uint32_t count_at_pcc(enum counter counter)
{
    const struct peer *pce = entity_find_peer(lab.models[A]->own, &ends.pce.address);

    return pce->statistics.counters[counter];
}

TEST(a_route_that_is_refused_is_left_to_the_pce_after_five_seconds)
{
    lab_open();
    lab_set_hops(add_tunnel("t", 0)->paths, "ACD");
    lab_flip_wire(CD, false);
    begin(true);
    run(3.9);
    CHECK_LSPS(&ends.pce_model, "t 0 not ACD");
    run(0.2);
    CHECK_LSPS(&ends.pce_model, "t 2 ABD delegated");
    end();
}

TEST(a_pce_that_does_nothing_has_the_path_for_the_request_timer)
{
    lab_open();
    add_tunnel("t", 0)->paths->method = METHOD_LOCAL;
    begin(false);
    lab_flip_wire(BD, false);
    run(59.9);
    CHECK_LSPS(&ends.pce_model, "t 0 not ABD delegated");
    run(70);
    CHECK_TEXT(lab_way("t"), "ACD");
    CU_ASSERT(lsp_db_newest(&ends.pce_model.own->lsp_db, &ends.pcc.address, 1)->delegated.family);
    end();
}

TEST(what_the_pce_ordered_lasts_until_the_state_time_out)
{
    lab_open();
    lab_set_hops(add_tunnel("t", 0)->paths, "AD");
    begin(true);
    lab_flip_wire(AD, false);
    run(1);
    lab_flip_wire(AD, true);
    break_session(true);
    run(29.9);
    CHECK_LSPS(lab.models[A], "t 3 ABD delegated");
    run(60);
    CHECK_LSPS(lab.models[A], "t 3 ABD");
    lab_events();
    run(0.2);
    CHECK_LSPS(lab.models[A], "t 4 AD");
    CHECK_TEXT(lab_events(), "reoptimized t");
    end();
}

TEST(a_tail_that_is_cut_off_causes_few_updates_and_is_found_again)
{
    lab_open();
    add_tunnel("t", KILOBITS(600));
    begin(true);
    lab_flip_wire(BD, false);
    lab_flip_wire(CD, false);
    lab_flip_wire(AD, false);
    run(600);

    /* The trigger, two at once, and three in each round: five short ones, and one every 32 s. */
    CHECK_NUMBER(count_at_pcc(COUNT_UPD_RCVD), 1 + 2 + 3 * (5 + 17));
    lab_flip_wire(CD, true);
    run(32);
    CHECK_TEXT(lab_way("t"), "ACD");
    lab_flip_wire(BD, true);
    run(60);
    CHECK_TEXT(lab_way("t"), "ABD");
    CHECK_NUMBER(count_at_pcc(COUNT_PCERR_RCVD) + count_at_pcc(COUNT_PCERR_SENT), 0);
    end();
}

static void upset_something(void)
{
    struct te_tunnel_settings *tunnel = &lab.drafts[A]->tunnels[unit_random(TUNNELS)];

    switch (unit_random(8)) {
    case 0:
        break_session(unit_random(2));
        return;
    case 1:
        /* It may cross an update. It has to be installed, or an older order would stand. */
        tunnel->bandwidth = KILOBITS(unit_random(4) * 50);
        lab_configure(A);
        run(2);
        return;
    case 2:
        tunnel->is_admin_up = unit_random(4);
        break;
    case 3:
        tunnel->paths->delegates = unit_random(4);
        break;
    case 4:
        tunnel->name[1] = (char)('a' + unit_random(2));
        break;
    default:
        lab_flip_wire(unit_random(LAB_WIRES), unit_random(3));
        return;
    }
    lab_configure(A);
}

static void check_agreement(void)
{
    const struct lsp_db *db = &ends.pce_model.own->lsp_db;
    struct buffer own = describe(lab.models[A]);

    CHECK_LSPS(&ends.pce_model, buffer_text(&own));
    CHECK_NUMBER(db->lsps.count, TUNNELS);
    for (size_t i = 0; i < db->lsps.count; i++) {
        const struct lsp *lsp = ordered_at(&db->lsps, i);
        const struct te_tunnel_settings *tunnel = &lab.drafts[A]->tunnels[lsp->name[0] - '0'];
        CHECK_NUMBER(lsp->state, tunnel->is_admin_up ? LSP_ACTIVE : LSP_DOWN);
        if (!tunnel->is_admin_up)
            continue;
        CHECK_NUMBER(lsp->delegated.family != 0, tunnel->paths->delegates);
        CHECK_TEXT(lab_way_of(&lsp->route), lab_way(lsp->name) + 1);
        CHECK_NUMBER(KILOBITS(lab_bandwidth(lsp->name)), tunnel->bandwidth);
    }
    buffer_free(&own);
}

TEST(after_any_upsets_both_sides_agree_and_every_tunnel_is_up)
{
    lab_open();
    for (unsigned i = 0; i < TUNNELS; i++) {
        struct te_tunnel_settings *tunnel = add_tunnel((char[]){(char)('0' + i), 'a', 0}, 0);
        tunnel->install_time = tunnel->cleanup_time = i % 2;
        tunnel->paths->method = i < 4 ? METHOD_PCE : METHOD_LOCAL;
    }
    begin(true);
    for (unsigned round = 0; round < 30; round++) {
        for (unsigned i = 0; i < 12; i++) {
            upset_something();
            run(unit_random(4) ? unit_random(8) * 0.001 : unit_random(40));
        }
        break_session(false);
        for (uint32_t wire = 0; wire < LAB_WIRES; wire++)
            lab_flip_wire(wire, true);
        run(1100);
        check_agreement();
    }
    end();
}
