/* Routers under any order of signalling, failures, loss and reloads. */
#include <stdlib.h>

#include "tests/unit/rsvp_clients.h"
#include "tests/unit/unit.h"

#define NODES 5
#define SLOTS 12
#define CAPACITY 1000

static const char *const ways[] = {"0124", "0134", "01234", "4210", "234", "12", "04", "310"};

struct world {
    struct rsvp_clients clients;
    struct rsvp_network *network;
    bool signs;
    bool is_tight;
    struct slot {
        const char *way; /* NULL while it is free */
        struct rsvp_lsp_id id;
    } slots[SLOTS];
    uint16_t last_lsp_id;
};

static void give_key(struct key_chain *chain)
{
    struct key key = {1, KEY_SHA_1, {0, USEC_NEVER}, {0, USEC_NEVER}, xmemdup("key", 3), 3};

    *chain = (struct key_chain){NULL, xmemdup(&key, sizeof key), 1};
}

static void configure(struct world *world, size_t node, bool leaves_out)
{
    struct rsvp_settings *settings = rsvp_network_settings(world->network, node);

    settings->is_enabled = !leaves_out || unit_random(4);
    settings->restarts_gracefully = unit_random(2);
    settings->helps = unit_random(2);
    settings->restart_time = settings->recovery_time = 10;
    settings->egress_label = unit_random(3);
    settings->wants_confirmation = unit_random(2);
    settings->label_blocks[0].first += 1000 * unit_random(2);
    for (size_t i = 0; i < settings->interface_count; i++) {
        struct rsvp_interface_settings *interface = &settings->interfaces[i];
        interface->runs_rsvp = !leaves_out || unit_random(3);
        interface->refresh_interval = 2 + unit_random(6);
        interface->reduces_refreshes = unit_random(4);
        interface->srefresh_wants_ack = unit_random(2);
        interface->srefresh_size = 20 + unit_random(40);
        interface->patherr_removes_state = !unit_random(4);
        interface->sends_hellos = unit_random(6);
        interface->hellos_without_state = unit_random(2);
        interface->hello_interval = 1000 + 1000 * unit_random(2);
        interface->challenges = unit_random(2);
        interface->reservable =
            world->is_tight ? CAPACITY - 300 * unit_random(3) : BANDWIDTH_UNLIMITED;
        if (world->signs)
            give_key(&interface->keys);
    }
    rsvp_router_configure(world->network->nodes[node].router, settings, world->network->now);
    rsvp_settings_release(settings);
}

static void free_slot(struct world *world, struct slot *slot)
{
    if (slot->way)
        rsvp_clients_tear(&world->clients, slot->id.session.extended_id, &slot->id);
    slot->way = NULL;
}

static void fill_slot(struct world *world, struct slot *slot)
{
    const char *way = ways[unit_random(COUNT_OF(ways))];
    struct rsvp_request request = rsvp_clients_request(way, unit_random(3), ++world->last_lsp_id,
                                                       (float)(100 * unit_random(6)));

    request.attributes.setup_priority = unit_random(8);
    request.attributes.hold_priority = unit_random(8);
    request.attributes.flags &= unit_random(4) ? UINT8_MAX : ~RSVP_SE_STYLE;
    free_slot(world, slot);
    if (!rsvp_clients_signal(&world->clients, way, request))
        *slot = (struct slot){way, request.id};
}

static void restart(struct world *world, size_t node)
{
    struct rsvp_network *network = world->network;

    if (unit_random(2)) {
        rsvp_router_shut_down(network->nodes[node].router, network->now);
        rsvp_network_run(network, 50 * USEC_PER_MSEC);
    }
    rsvp_network_stop(network, node);
    rsvp_network_run(network, unit_random(8 * USEC_PER_SEC));
    rsvp_network_start(network, node);
    rsvp_clients_attach(&world->clients, node);
    configure(world, node, false);
}

static void act(struct world *world)
{
    struct rsvp_network *network = world->network;
    size_t node = unit_random(NODES);
    size_t link = unit_random(network->link_count);
    struct slot *slot = &world->slots[unit_random(SLOTS)];
    uint32_t choice = unit_random(24);

    if (choice < 2)
        free_slot(world, slot);
    else if (choice < 5)
        rsvp_network_cut(network, link, !unit_random(4));
    else if (choice < 7)
        network->links[link].is_deaf = !unit_random(4);
    else if (choice < 11)
        configure(world, node, !unit_random(5));
    else if (choice == 11)
        restart(world, node);
    else if (choice == 12)
        rsvp_clear_session(network->nodes[node].router, unit_random(4) ? &slot->id.session : NULL,
                           network->now);
    else if (choice == 13)
        rsvp_clear_neighbor(network->nodes[node].router, NULL, network->now);
    else if (choice == 14)
        network->loss_percent = 15 * unit_random(2);
    else
        fill_slot(world, slot);
    rsvp_network_run(network, unit_random(unit_random(2) ? 3 * USEC_PER_SEC : 4 * USEC_PER_MSEC));
}

static void check_node(struct world *world, size_t node)
{
    const struct rsvp_state *state = &world->network->nodes[node].model.rsvp;
    const struct seen_lsp *seen;
    const struct seen_lsp *other;
    size_t paths = 0;

    for (size_t i = 0; i < state->interfaces.count; i++) {
        const struct interface_row *interface = state->interfaces.items[i];
        CU_ASSERT(interface->reserved[TE_PRIORITIES - 1] <= interface->reservable);
    }
    for (size_t i = 0; i < state->sessions.count; i++) {
        const struct rsvp_session_row *session = ordered_at(&state->sessions, i);
        CU_ASSERT(session->paths.count > 0);
        paths += session->paths.count;
    }
    LIST_FOREACH (seen, &world->clients.of[node].lsps, link) {
        uint32_t label = seen->lsp.upstream.label;
        paths--;
        for (other = LIST_NEXT(seen, link); other; other = LIST_NEXT(other, link))
            CU_ASSERT(!seen->lsp.is_up || label < LABEL_FIRST_UNRESERVED || label == LABEL_NONE ||
                      label != other->lsp.upstream.label);
    }
    CHECK_NUMBER(paths, 0);
}

static void heal(struct world *world)
{
    struct rsvp_network *network = world->network;

    network->loss_percent = 0;
    world->is_tight = false;
    for (size_t link = 0; link < network->link_count; link++) {
        network->links[link].is_deaf = false;
        rsvp_network_cut(network, link, false);
    }
    for (size_t node = 0; node < NODES; node++)
        configure(world, node, false);
    rsvp_network_run(network, 90 * USEC_PER_SEC);
}

/* Soft state alone must bring up whatever an ingress still sends. */
static void check_all_up(struct world *world)
{
    for (const struct slot *slot = world->slots; slot < world->slots + SLOTS; slot++) {
        if (!slot->way ||
            !rsvp_clients_find(&world->clients, slot->id.session.extended_id, &slot->id))
            continue;

        const char *trace = rsvp_clients_trace(&world->clients, &slot->id);
        CHECK_TEXT(trace, strcmp(slot->way, "04") == 0 ? "0124" : slot->way);
    }
}

static void check_nothing_left(struct world *world, size_t node)
{
    const struct rsvp_state *state = &world->network->nodes[node].model.rsvp;

    CHECK_NUMBER(state->sessions.count, 0);
    for (size_t i = 0; i < state->interfaces.count; i++)
        for (size_t priority = 0; priority < TE_PRIORITIES; priority++)
            CHECK_NUMBER(
                ((const struct interface_row *)state->interfaces.items[i])->reserved[priority], 0);
}

static void live(bool signs)
{
    static const size_t cables[][2] = {{0, 1}, {1, 2}, {1, 3}, {2, 3}, {2, 4}, {3, 4}};
    struct world world = {.network = rsvp_network_new(NODES), .signs = signs, .is_tight = true};

    world.clients.network = world.network;
    for (size_t i = 0; i < COUNT_OF(cables); i++)
        rsvp_network_join(world.network, cables[i][0], cables[i][1]);
    for (size_t node = 0; node < NODES; node++) {
        rsvp_clients_attach(&world.clients, node);
        configure(&world, node, false);
    }
    for (size_t step = 0; step < 80; step++) {
        act(&world);
        for (size_t node = 0; node < NODES; node++)
            check_node(&world, node);
    }
    heal(&world);
    check_all_up(&world);
    for (size_t i = 0; i < SLOTS; i++)
        free_slot(&world, &world.slots[i]);
    rsvp_network_run(world.network, USEC_PER_SEC);
    for (size_t node = 0; node < NODES; node++) {
        check_nothing_left(&world, node);
        rsvp_network_stop(world.network, node);
        rsvp_clients_forget(&world.clients, node);
    }
    rsvp_network_run(world.network, USEC_PER_SEC);
    CHECK_NUMBER(world.network->timers.count, 0);
    rsvp_network_free(world.network);
}

TEST(routers_hold_together_and_recover_whatever_happens)
{
    for (size_t round = 0; round < 40; round++)
        live(round % 4 == 0);
}
