/* The settings of an interface that decide which LSPs it carries, and what its errors say. */
#include "tests/unit/rsvp_rig.h"

static rsvp_fault signal_anew(struct rsvp_rig *rig, struct rsvp_request request)
{
    rig_configure(rig, 0);

    rsvp_fault fault = rsvp_clients_signal(&rig->clients, "01", request);
    rsvp_clients_tear(&rig->clients, 0, &request.id);
    return fault;
}

TEST(the_limit_is_absolute_or_a_share_of_the_speed)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_interface_settings *interface = &rig->routers[0].interface;

    interface->reservable = 1000;
    interface->reservable_percent = 2;
    CHECK_NUMBER(signal_anew(rig, rsvp_clients_request("01", 1, 1, 1000)), 0);
    CHECK_NUMBER(signal_anew(rig, rsvp_clients_request("01", 1, 1, 1001)), FAULT_NO_BANDWIDTH);
    interface->has_reservable_percent = true;
    CHECK_NUMBER(signal_anew(rig, rsvp_clients_request("01", 1, 1, 2500000)), 0);
    CHECK_NUMBER(signal_anew(rig, rsvp_clients_request("01", 1, 1, 2500001)), FAULT_NO_BANDWIDTH);
    rig_free(rig);
}

TEST(affinities_are_checked_only_against_a_group_that_is_given)
{
    struct rsvp_rig *rig = rig_new(2);
    struct rsvp_request request = rsvp_clients_request("01", 1, 1, 0);

    request.attributes.include_all = 4;
    CHECK_NUMBER(signal_anew(rig, request), 0);
    rig->routers[0].interface.has_admin_group = true;
    CHECK_NUMBER(signal_anew(rig, request), FAULT_NO_ROUTE);
    rig->routers[0].interface.admin_group = 6;
    CHECK_NUMBER(signal_anew(rig, request), 0);
    rig_free(rig);
}

TEST(the_error_for_a_lost_next_hop_removes_the_state_if_it_is_to)
{
    for (int removes = 0; removes < 2; removes++) {
        struct rsvp_rig *rig = rig_new(3);
        rig->routers[1].interface.patherr_removes_state = removes;
        rig_configure_all(rig);
        rig_signal(rig, "012", 1);
        rig_run(rig, 1000);
        rsvp_network_stop(rig->network, 2);
        rig_run(rig, 10000);
        CHECK_NUMBER(rig_lsp(rig, 0, "012")->error.flags, removes ? RSVP_PATH_STATE_REMOVED : 0);
        CHECK_NUMBER(rig_state(rig, 1)->sessions.count, !removes);
        rig_free(rig);
    }
}
