/*
 * RSVP's decoder, and a whole router on the links of rsvp_links.h. The input is two octets of
 * settings, then steps: an octet for the action and the link, and an octet of argument. After
 * DELIVER come two octets of length and a message, and after CONFIGURE the settings' other octet.
 */
#include <stdio.h>
#include <stdlib.h>

#include "rsvp/internal.h"
#include "tests/common/pretend.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/rsvp_links.h"

#define START (1000 * USEC_PER_SEC)
#define OWN_LSPS 4
#define RESERVABLE 1000
#define MD5_SIZE 16
#define RESTART_TIME 30000

/* The longest refresh period, of 49 days, gives less than this; and help may prolong a lifetime. */
#define LONGEST_LIFETIME (USEC_PER_SEC * 86400 * 300)
#define LIFETIMES 8

enum action {
    DELIVER,
    ANSWER,
    WAIT,
    TROUBLE,
    CONFIGURE,
    SIGNAL,
    TEAR,
    CLEAR,
    ACTIONS,
};

/* Unless it is verbatim, a message gets its right length, no checksum, and a signature if due. */
enum delivery {
    VERBATIM = 1,
    PASSING = 2,
    FROM_AFAR = 4,
    REPLAYED = 8,
    HURRIED = 16, /* the next step comes before any timer */
};

enum setting {
    NO_REDUCTION = 1 << 0,
    NO_HELLOS = 1 << 1,
    SIGNED = 1 << 2,
    CHALLENGES = 1 << 3,
    RESTARTS = 1 << 4,
    HELPS = 1 << 5,
    REMOVES_STATE = 1 << 6,
    CONFIRMS = 1 << 7,
    STYLES = 3 << 8, /* and the egress's label */
    SCARCE = 1 << 10,
    SEEKS = 1 << 11,
    SMALL_MESSAGES = 1 << 12,
    FEWER_LINKS = 1 << 13,
    COLOURED = 1 << 14,
    DISABLED = 1 << 15,
};

struct run {
    struct fake_links links;
    struct rsvp_client client;
    struct model model;
    struct timer_queue timers;
    struct rsvp_router *router;
    uint16_t settings;
    uint64_t sequence;
    bool is_signalled[OWN_LSPS]; /* each is its LSP's cookie */
    size_t other_lsps;           /* whose cookie is the run */
    usec_t now;
};

static struct key key = {
    .id = 1,
    .send = {0, USEC_NEVER},
    .accept = {0, USEC_NEVER},
    .secret = (uint8_t[]){"secret"},
    .secret_length = 6,
};

static struct rsvp_interface_settings interface_settings(size_t link, uint16_t choice)
{
    struct rsvp_interface_settings settings = rsvp_interface_defaults;

    snprintf(settings.name, sizeof settings.name, "link%zu", link);
    settings.runs_rsvp = link != 1 || !(choice & FEWER_LINKS);
    settings.reduces_refreshes = !(choice & NO_REDUCTION);
    settings.sends_hellos = !(choice & NO_HELLOS);
    settings.hellos_without_state = choice & SEEKS;
    settings.challenges = choice & CHALLENGES;
    settings.patherr_removes_state = choice & REMOVES_STATE;
    settings.reservable = choice & SCARCE ? RESERVABLE / 10 : RESERVABLE;
    settings.has_reservable_percent = link == 2;
    settings.reservable_percent = 50;
    settings.has_admin_group = choice & COLOURED;
    settings.admin_group = 1U << link;
    settings.srefresh_wants_ack = choice & SMALL_MESSAGES;
    if (choice & SMALL_MESSAGES)
        settings.bundle_size = settings.ack_size = settings.srefresh_size = RSVP_ACK_SIZE_LEAST;
    if (choice & SIGNED)
        settings.keys = key_chain_copy(&(struct key_chain){NULL, &key, 1});
    return settings;
}

static void configure(struct run *run, uint16_t choice)
{
    static const enum rsvp_style styles[] = {RSVP_FIXED_FILTER, RSVP_SHARED_EXPLICIT,
                                             RSVP_WILDCARD_FILTER};
    struct rsvp_settings *settings = rsvp_settings_new();
    unsigned style = ((choice & STYLES) >> 8) % COUNT_OF(styles);

    settings->is_enabled = !(choice & DISABLED);
    settings->router_id = fake_router_id;
    settings->interface_count = FAKE_LINKS - (choice & FEWER_LINKS ? 1 : 0);
    settings->interfaces = xcalloc(FAKE_LINKS, sizeof *settings->interfaces);
    for (size_t i = 0; i < settings->interface_count; i++)
        settings->interfaces[i] = interface_settings(i, choice);
    settings->restarts_gracefully = choice & RESTARTS;
    settings->helps = choice & HELPS;
    settings->wants_confirmation = choice & CONFIRMS;
    settings->ip_style = styles[style];
    settings->egress_label = (enum egress_label)style;
    settings->label_blocks[0] = (struct label_block){100, choice & SCARCE ? 101 : 299};
    run->settings = choice;
    rsvp_router_configure(run->router, (choice & ~DISABLED) || !choice ? settings : NULL, run->now);
    rsvp_settings_release(settings);
}

static void on_changed(struct rsvp_client *client, void **cookie, struct rsvp_lsp *lsp, usec_t now)
{
    struct run *run = CONTAINER_OF(client, struct run, client);

    (void)now;
    run->other_lsps += !*cookie;
    if (!*cookie)
        *cookie = run;
    REQUIRE((lsp->role == TUNNEL_HEAD) == (*cookie != run));
    REQUIRE(!lsp->is_up || lsp->role == TUNNEL_HEAD || lsp->upstream.label <= LABEL_LAST);
    REQUIRE(!lsp->is_up || lsp->role == TUNNEL_TAIL || lsp->downstream.label <= LABEL_LAST);
}

static void on_failed(struct rsvp_client *client, void *cookie, enum rsvp_type type,
                      const struct rsvp_error *error, usec_t now)
{
    (void)client;
    (void)error;
    (void)now;
    REQUIRE(cookie && (type == RSVP_PATH_ERR || type == RSVP_RESV_ERR));
}

static void on_removed(struct rsvp_client *client, void *cookie, usec_t now)
{
    struct run *run = CONTAINER_OF(client, struct run, client);

    (void)now;
    if (cookie == run) {
        REQUIRE(run->other_lsps--);
    } else {
        REQUIRE(*(bool *)cookie);
        *(bool *)cookie = false;
    }
}

static void on_news(struct rsvp_client *client, usec_t now)
{
    (void)client;
    (void)now;
}

/* The lists that the decoder leaves to be walked. */
static void decode(struct cursor bytes)
{
    struct rsvp_message message;

    if (rsvp_decode(&bytes, &message) != RSVP_SOUND || message.type == RSVP_BUNDLE)
        return;

    struct cursor objects = message.objects;
    for (struct rsvp_flow flow = {0}; !message.fault && rsvp_next_flow(&objects, &flow);)
        REQUIRE(rsvp_lists_sender(message.objects, &flow.sender));

    struct route route = rsvp_read_route(message.explicit_route);
    REQUIRE(route.count <= message.explicit_route.left / 4);
    route_free(&route);
    REQUIRE(!rsvp_adspec_mtu(message.adspec) || message.parts & PART_ADSPEC);
}

static struct buffer mended(struct run *run, struct cursor given, uint8_t how)
{
    struct buffer out = {0};

    buffer_put_u8(&out, RSVP_VERSION << 4 | (cursor_u8(&given) & 0xf));
    buffer_put_u8(&out, cursor_u8(&given));
    buffer_put_u16(&out, 0);
    cursor_u16(&given);
    buffer_put_u32(&out, cursor_u32(&given));
    if (run->settings & SIGNED) {
        size_t start = rsvp_begin_object(&out, CLASS_INTEGRITY, TYPE_PLAIN);
        buffer_put_u64(&out, (uint64_t)RSVP_HANDSHAKE << 56 | key.id);
        buffer_put_u64(&out, how & REPLAYED ? run->sequence - 3 : (run->sequence += 2));
        buffer_append(&out, (uint8_t[MD5_SIZE]){0}, MD5_SIZE);
        rsvp_end_object(&out, start);
    }
    rsvp_put_bytes(&out, cursor_take(&given, given.left - given.left % 4));
    buffer_patch_u16(&out, 6, (uint16_t)out.length);
    if (run->settings & SIGNED)
        rsvp_integrity_sign(&out, &key);
    return out;
}

/* From memory of just its size, which is freed at once. */
static void deliver(struct run *run, size_t link, struct cursor given, uint8_t how)
{
    struct buffer message = how & VERBATIM ? fuzz_copy(given) : mended(run, given, how);
    struct cursor header = cursor_over(message.data, message.length);

    cursor_u32(&header);
    struct rsvp_packet packet = {
        .interface = fake_link_index(&run->links, link),
        .source = fake_link_address(link, 2),
        .destination = fake_link_address(link, how & PASSING ? 9 : 1),
        .ttl = (uint8_t)(cursor_u8(&header) - (how & FROM_AFAR ? 1 : 0)),
        .router_alert = how & PASSING,
        .bytes = xmemdup(message.data, message.length),
        .length = message.length,
    };
    decode(cursor_over(packet.bytes, packet.length));
    rsvp_receive(run->router, &packet, run->now);
    free((void *)packet.bytes);
    buffer_free(&message);
}

/* With the numbers that the router chose, which no mutation would guess. */
static void answer(struct run *run, size_t link, uint8_t choice)
{
    static const uint8_t types[] = {RSVP_ACK, RSVP_ACK, RSVP_HELLO, RSVP_RESPONSE};
    const struct fake_link *last = &run->links.at[link];
    uint8_t type = types[choice % COUNT_OF(types)];
    struct buffer out = {0};

    buffer_put_u16(&out, RSVP_REDUCTION_CAPABLE << 8 | type);
    buffer_append(&out, (uint8_t[]){0, 0, RSVP_TTL, 0, 0, 0}, 6);
    if (type == RSVP_ACK) {
        rsvp_put_id(&out, CLASS_MESSAGE_ID_ACK, choice % 2 ? TYPE_NACK : TYPE_ACK,
                    (struct rsvp_id){0, last->id.epoch, last->id.number - choice / 4});
    } else if (type == RSVP_HELLO) {
        size_t start = rsvp_begin_object(&out, CLASS_HELLO, TYPE_HELLO_ACK);
        buffer_put_u64(&out, (uint64_t)(choice / 4) << 32 | last->instance);
        rsvp_end_object(&out, start);
        start = rsvp_begin_object(&out, CLASS_RESTART_CAP, TYPE_PLAIN);
        buffer_put_u64(&out, (uint64_t)RESTART_TIME << 32 | RESTART_TIME);
        rsvp_end_object(&out, start);
    } else {
        rsvp_put_challenge(&out, &last->challenge);
    }
    deliver(run, link, cursor_over(out.data, out.length), 0);
    buffer_free(&out);
}

static struct rsvp_lsp_id own_lsp(size_t number)
{
    return (struct rsvp_lsp_id){
        {.is_te = true, .destination = {IP_V4, {10, 2, 0, 1}}, .port = (uint16_t)(1 + number / 2)},
        {fake_router_id, (uint16_t)(1 + number % 2)},
    };
}

static void signal_lsp(struct run *run, size_t link, uint8_t choice)
{
    size_t number = choice % OWN_LSPS;
    uint8_t priority = choice >> 5;
    struct hop hop = {fake_link_address(link, 2), HOP_ADDRESS, false, 32};
    struct rsvp_request request = {
        .id = own_lsp(number),
        .attributes = {priority, priority, .flags = choice & RSVP_SE_STYLE},
        .bandwidth = choice & 8 ? RESERVABLE * 0.6F : 0,
        .route = &(struct route){&hop, choice & 16 ? 1 : 0},
        .cookie = &run->is_signalled[number],
    };
    struct rsvp_error error;

    if (run->is_signalled[number])
        return;
    run->is_signalled[number] = rsvp_signal(run->router, &request, &error, run->now);
    REQUIRE(run->is_signalled[number] || error.code);
}

static void tear_lsp(struct run *run, size_t number)
{
    struct rsvp_lsp_id id = own_lsp(number);

    if (run->is_signalled[number])
        rsvp_tear(run->router, &id, run->now);
    run->is_signalled[number] = false;
}

static void clear(struct run *run, size_t link, uint8_t choice)
{
    const struct rsvp_session_row *session = ordered_at(&run->model.rsvp.sessions, choice / 4);
    struct rsvp_session_id id = session ? session->id : (struct rsvp_session_id){0};
    struct ip_address neighbor = fake_link_address(link, 2);

    if (choice % 4 == 0)
        REQUIRE(rsvp_clear_session(run->router, session ? &id : NULL, run->now));
    else if (choice % 4 == 3)
        REQUIRE(rsvp_clear_authentication(run->router, NULL));
    else
        rsvp_clear_neighbor(run->router, choice % 4 == 1 ? &neighbor : NULL, run->now);
}

static void step(struct run *run, struct cursor *script)
{
    uint8_t code = cursor_u8(script);
    uint8_t argument = cursor_u8(script);
    size_t link = code / ACTIONS % FAKE_LINKS;
    size_t length;

    switch ((enum action)(code % ACTIONS)) {
    case ANSWER:
        answer(run, link, argument);
        break;
    case WAIT:
        pretend_time_passes(&run->timers, &run->now, argument * USEC_PER_SEC);
        break;
    case TROUBLE:
        run->links.at[link].troubles = argument;
        rsvp_network_changed(run->router, run->now);
        break;
    case CONFIGURE:
        configure(run, (uint16_t)(argument << 8 | cursor_u8(script)));
        break;
    case SIGNAL:
        signal_lsp(run, link, argument);
        break;
    case TEAR:
        tear_lsp(run, argument % OWN_LSPS);
        break;
    case CLEAR:
        clear(run, link, argument);
        break;
    default:
        length = cursor_u16(script);
        deliver(run, link, cursor_take(script, LESSER(length, script->left)), argument);
    }
    if (code % ACTIONS != DELIVER || !(argument & HURRIED))
        pretend_time_passes(&run->timers, &run->now, 10 * USEC_PER_MSEC);
}

static void require_consistency(const struct run *run)
{
    const struct rsvp_state *state = &run->model.rsvp;
    const struct rsvp_session_row *session;
    size_t paths = 0;

    for (size_t i = 0; (session = ordered_at(&state->sessions, i)); i++) {
        REQUIRE(session->paths.count && session->paths.count <= RSVP_SENDER_LIMIT);
        paths += session->paths.count;
    }
    REQUIRE(paths == run->router->path_count && run->other_lsps <= paths);
    for (size_t i = 0; i < state->interfaces.count; i++) {
        const struct interface_row *row = state->interfaces.items[i];
        for (size_t priority = 1; priority < TE_PRIORITIES; priority++)
            REQUIRE(row->reserved[priority - 1] <= row->reserved[priority]);
        REQUIRE(row->reserved[TE_PRIORITIES - 1] <= (paths ? row->reservable : 0));
    }
}

/* The clock leaps, so that a timer that repeats fires only once in each lifetime. */
static void require_all_to_lapse(struct run *run)
{
    const struct rsvp_state *state = &run->model.rsvp;

    for (size_t i = 0; i < OWN_LSPS; i++)
        tear_lsp(run, i);
    for (int i = 0; i < LIFETIMES; i++) {
        run->now += LONGEST_LIFETIME;
        while (timer_queue_fire(&run->timers, run->now))
            continue;
        pretend_time_passes(&run->timers, &run->now, 2 * USEC_PER_SEC);
    }
    require_consistency(run);
    REQUIRE(!state->sessions.count && !run->other_lsps && !rsvp_router_is_busy(run->router));
    REQUIRE(!run->router->held_bytes && !run->router->backlog.tears &&
            !run->router->backlog.errors);
    for (size_t i = 0; i < state->neighbors.count; i++)
        REQUIRE(((const struct rsvp_neighbor *)state->neighbors.items[i])->is_sought);
    for (size_t word = 0; run->router->labels.taken && word < 8; word++)
        REQUIRE(!run->router->labels.taken[word]);
}

void fuzz_one(struct cursor input)
{
    struct run run = {
        .links = fake_links_make(),
        .client = {on_changed, on_failed, on_removed, on_news, on_news},
        .now = START,
    };
    bool ends_abruptly = input.left % 8 == 7;

    model_init(&run.model, START - USEC_PER_SEC);
    run.router = rsvp_router_new(&run.model, &run.timers, &run.links.transport, 1);
    rsvp_router_set_client(run.router, &run.client);
    configure(&run, cursor_u16(&input));
    while (input.left) {
        step(&run, &input);
        require_consistency(&run);
    }
    if (!ends_abruptly)
        require_all_to_lapse(&run);
    rsvp_router_shut_down(run.router, run.now);
    pretend_time_passes(&run.timers, &run.now, USEC_PER_SEC);
    rsvp_router_free(run.router);
    REQUIRE(!run.timers.count);
    timer_queue_free(&run.timers);
    model_free(&run.model);
}
