/* Who is a neighbour and for how long, how many there may be, reloads, and shutting down. */
#include "tests/unit/rsvp_script.h"

static size_t neighbor_count(struct rsvp_rig *rig)
{
    return rig_state(rig, 1)->neighbors.count;
}

TEST(interface_based_hellos_find_the_far_end)
{
    struct rsvp_rig *rig = rig_new(2);

    rig_configure_all(rig);
    rig_run(rig, 10000);
    CHECK_NUMBER(rig->record.count, 0);
    rig->routers[1].interface.hellos_without_state = true;
    rig_configure(rig, 1);
    rig_run(rig, 10);
    CHECK_NUMBER(rig_neighbor(rig, 1, "10.0.0.1")->status, NEIGHBOR_UP);
    CHECK_TEXT(rig_neighbor(rig, 0, "10.0.0.2")->interface, "link0");
    rig_free(rig);
}

TEST(a_neighbor_that_is_configured_with_its_interface_is_never_forgotten)
{
    struct rsvp_rig *rig = rig_new(2);

    rig->routers[1].neighbor.address = rig_address(SCRIPT_ADDRESS);
    rig_configure(rig, 1);
    CHECK_NUMBER(neighbor_count(rig), 0);
    strcpy(rig->routers[1].neighbor.interface, "link0");
    rig_configure(rig, 1);
    rig_run(rig, 600000);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_HELLO), 201);
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->expires_at, 0);

    rig->routers[1].neighbor.address.family = 0;
    rig_configure(rig, 1);
    rig_run(rig, 179999);
    CHECK_NUMBER(neighbor_count(rig), 1);
    rig_run(rig, 1);
    CHECK_NUMBER(neighbor_count(rig), 0);
    rig_free(rig);
}

TEST(an_idle_neighbor_expires_on_time_whatever_is_reloaded)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    rig->routers[1].neighbor.address = script.address;
    rig->routers[1].neighbor.expiry_time = 20;
    rig_configure(rig, 1);
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    rig_run(rig, 60000);
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->expires_at, 0);
    script_path(&script, RSVP_PATH_TEAR, rig_lsp_id("01", 1));
    rig_run(rig, 15000);
    rig_configure(rig, 1);
    CHECK_NUMBER(rig_neighbor(rig, 1, SCRIPT_ADDRESS)->expires_at,
                 rig->network->now + 5 * USEC_PER_SEC);
    rig_run(rig, 4999);
    CHECK_NUMBER(neighbor_count(rig), 1);
    rig_run(rig, 1);
    CHECK_NUMBER(neighbor_count(rig), 0);
    rig_free(rig);
}

static void speak_as_many(struct rsvp_script script, uint8_t type, uint16_t count)
{
    for (uint16_t i = 0; i < count; i++) {
        script.address = (struct ip_address){IP_V4, {10, 9, (uint8_t)i, 1}};
        script_path(&script, type, rig_lsp_id("01", i + 2));
        rig_run(script.rig, 1);
    }
}

TEST(neighbors_with_state_fill_an_interface_and_no_other)
{
    struct rsvp_rig *rig = rig_new(3);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    rig_configure(rig, 2);
    speak_as_many(script, RSVP_PATH, 256);
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    CHECK_NUMBER(neighbor_count(rig), 256);
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 256);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 1);
    CHECK_NUMBER(rsvp_clients_signal(&rig->clients, "10", rsvp_clients_request("10", 1, 1, 0)),
                 FAULT_NO_ROOM);
    rig_signal(rig, "12", 1);
    rig_run(rig, 10);
    CHECK_TEXT(rig_trace(rig, "12"), "12");
    rig_free(rig);
}

TEST(the_longest_idle_neighbor_makes_room)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    speak_as_many(script, RSVP_PATH_TEAR, 256);
    script_path(&script, RSVP_PATH, rig_lsp_id("01", 1));
    CHECK_NUMBER(rig_state(rig, 1)->sessions.count, 1);
    CHECK_NUMBER(neighbor_count(rig), 256);
    CU_ASSERT(!rig_neighbor(rig, 1, "10.9.0.1") && rig_neighbor(rig, 1, "10.9.1.1"));
    rig_free(rig);
}

TEST(an_address_of_another_link_cannot_be_claimed)
{
    struct rsvp_rig *rig = rig_new(3);
    struct rsvp_script script = script_new(rig);

    rig_configure(rig, 1);
    rig_configure(rig, 2);
    script.address = rig_address("10.0.1.2");
    script_path(&script, RSVP_PATH, rig_lsp_id("02", 1));
    script_hello(&script, TYPE_HELLO_REQUEST, 0);
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 2);
    CHECK_NUMBER(neighbor_count(rig), 0);
    rig_signal(rig, "12", 1);
    rig_run(rig, 10);
    CHECK_TEXT(rig_trace(rig, "12"), "12");
    rig_free(rig);
}

static bool route_back(struct rsvp_transport *transport, const struct ip_address *destination,
                       struct rsvp_route *route)
{
    (void)transport;
    *route = (struct rsvp_route){1, *destination, true};
    return true;
}

TEST(the_sender_of_a_path_does_not_make_room_for_its_next_hop)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_script script = script_new(rig);

    rig->network->nodes[1].transport.route = route_back;
    rig_configure(rig, 1);
    speak_as_many(script, RSVP_PATH, 255);
    script_path(&script, RSVP_PATH, rig_lsp_id("02", 1));
    rig_run(rig, 10);
    CHECK_NUMBER(rig_sent(rig, 1, RSVP_PATH_ERR, 0)->message.error.code, 23);
    CU_ASSERT(rig_neighbor(rig, 1, SCRIPT_ADDRESS) != NULL);
    rig_free(rig);
}

TEST(a_neighbor_moves_to_another_link_only_when_it_is_idle)
{
    struct rsvp_rig *rig = rig_new(3);
    struct rsvp_script here = script_new(rig);

    rig_configure(rig, 1);
    here.address = rsvp_network_id(0);

    struct rsvp_script there = here;
    there.link = 1;
    script_path(&here, RSVP_PATH, rig_lsp_id("01", 1));
    script_path(&there, RSVP_PATH, rig_lsp_id("01", 2));
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 1);
    script_path(&here, RSVP_PATH_TEAR, rig_lsp_id("01", 1));
    script_path(&there, RSVP_PATH, rig_lsp_id("01", 2));
    CHECK_NUMBER(rig_counter(rig, 1, RSVP_IN_DROPPED), 1);
    CHECK_TEXT(rig_neighbor(rig, 1, "10.255.0.1")->interface, "link1");
    rig_free(rig);
}

static struct buffer history(bool reloads)
{
    struct rsvp_rig *rig = rig_new(3);
    struct key key = rig_key(1, "secret");
    struct buffer text = {0};

    for (size_t node = 0; node < 3; node++) {
        struct rsvp_node *seeded = &rig->network->nodes[node];
        rsvp_network_stop(rig->network, node);
        seeded->router =
            rsvp_router_new(&seeded->model, &rig->network->timers, &seeded->transport, node);
        rsvp_clients_attach(&rig->clients, node);
        rig->routers[node].interface.keys = (struct key_chain){NULL, &key, 1};
        rig->routers[node].interface.challenges = true;
        rig->routers[node].settings.restarts_gracefully = rig->routers[node].settings.helps = true;
    }
    rig->routers[2].interface.reduces_refreshes = false;
    rig_configure_all(rig);
    rig_signal(rig, "012", 3);
    for (size_t step = 0; step < 200; step++) {
        rig_run(rig, 777);
        if (reloads)
            rig_configure_all(rig);
    }
    CHECK_TEXT(rig_trace(rig, "012"), "012");
    for (size_t i = 0; i < rig->record.count; i++) {
        const struct rig_message *sent = rig->record.items[i];
        buffer_printf(&text, "%d:%zu:%u ", (int)sent->at, sent->from, sent->message.type);
    }
    rig_free(rig);
    return text;
}

TEST(an_unchanged_reload_changes_no_message_and_no_time)
{
    struct buffer undisturbed = history(false);
    struct buffer reloaded = history(true);

    CHECK_TEXT(buffer_text(&reloaded), buffer_text(&undisturbed));
    buffer_free(&undisturbed);
    buffer_free(&reloaded);
}

TEST(leaving_the_interfaces_tears_down_first_and_forgets_the_neighbors)
{
    struct rsvp_rig *rig = rig_new(3);

    rig_configure_all(rig);
    rig_signal(rig, "012", 2);
    rig_run(rig, 1000);
    rig_clear(rig);
    rig->routers[1].interface.runs_rsvp = false;
    rig_configure(rig, 1);
    CHECK_NUMBER(neighbor_count(rig), 0);
    rig_run(rig, 10);
    CHECK_TEXT(rig_times(rig, 1, RSVP_PATH_TEAR), "0 0");
    CHECK_TEXT(rig_times(rig, 1, RSVP_RESV_TEAR), "0 0");
    CHECK_NUMBER(rig_state(rig, 2)->sessions.count, 0);
    CHECK_TEXT(rig_trace(rig, "012"), "0 down");
    rig_free(rig);
}

TEST(shutting_down_tears_everything_down_both_ways)
{
    struct rsvp_rig *rig = rig_new(3);

    rig_configure_all(rig);
    rig_signal(rig, "012", 300);
    rig_run(rig, 1000);
    rig_clear(rig);
    rsvp_router_shut_down(rig_router(rig, 1), rig->network->now);
    for (size_t i = 0; i < 1000 && rsvp_router_is_busy(rig_router(rig, 1)); i++)
        rig_run(rig, 1);
    rsvp_network_stop(rig->network, 1);
    rig_run(rig, 10);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH_TEAR), 300);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_RESV_TEAR), 300);
    CHECK_NUMBER(rig_count(rig, 1, RSVP_PATH_ERR), 300);
    CHECK_NUMBER(rig_state(rig, 2)->sessions.count, 0);
    CHECK_TEXT(rig_trace(rig, "012"), "0 down");
    rig_free(rig);
}
