"""A tunnel's bandwidth on real routers: changed by a reload or by its traffic, and preempted."""
import rsvp_wire as wire
from four_routers import MPLS, Square, reserved, senders
from rsvp_config import explicit, tunnel
from rsvp_wire import Type
from waiting import wait_equal, wait_for

KILOBIT = 125


def first_of_each(messages):
    """The type and the LSP id of each message, without repeats."""
    return list(dict.fromkeys(
        (message.type, lsp.lsp_id) for message in messages
        for lsp in message.all(wire.LspSender) + message.all(wire.LspFilter)))


def test_a_reload_makes_the_new_lsp_on_the_old_ones_bandwidth_before_it_breaks_that(netns_lab):
    net = Square(netns_lab, watched=True)
    head, north = net.head, net.north
    north.reservable = {"to-tail": 1000}
    head.tunnels = [tunnel("t", net.tail.id, explicit(*net.way(north)), identifier=1,
                           rate=600 * KILOBIT)]
    net.start()
    net.wait_for_carriers(t=north)
    events = head.daemon.events("--forwarding")

    def reload_with(kilobits):
        head.tunnels[0]["te-bandwidth"]["generic"] = str(kilobits * KILOBIT)
        head.daemon.reload()

    reload_with(1000)
    wait_equal(lambda: senders(north), [(1, 2, 1000 * KILOBIT)])
    assert first_of_each(net.sent(head, north, Type.PATH, Type.RESV, Type.PATH_TEAR)) == [
        (Type.PATH, 1), (Type.RESV, 1), (Type.PATH, 2), (Type.RESV, 2), (Type.PATH_TEAR, 1)]
    assert [list(event)[1] for event in events.wait(1)] == ["pcep-bridge:tunnel-entry-set"]

    reload_with(1001)
    wait_for(lambda: "not enough bandwidth (1/2)" in head.daemon.ctl("show", "tunnels").stdout,
             "the refusal")
    wait_equal(lambda: senders(head), [(1, 2, 1000 * KILOBIT)])
    assert reserved(north) == {"to-tail": 1000 * KILOBIT}
    net.check_traps(1, "Up", "Reoptimized")


def test_reported_traffic_sets_the_bandwidth(netns_lab):
    net = Square(netns_lab)
    head, north = net.head, net.north
    automatic = {"enabled": True, "min-bw": "100", "max-bw": "900", "adjust-interval": 3600,
                 "overflow": {"enabled": True, "overflow-threshold": 50},
                 "underflow": {"enabled": True, "trigger-event-count": 2}}
    head.tunnels = [tunnel("t", net.tail.id, explicit(*net.way(north)), identifier=1, more={
        MPLS + "packet-bandwidth": {"specification-type": "auto", "auto-bandwidth": automatic}})]
    net.start()
    net.wait_for_carriers(t=north)

    def check(rates, lsp_id, kilobits):
        for rate in rates:
            head.daemon.rpc({"pcep-bridge:report-measurements": {
                "tunnel": [{"name": "t", "traffic-rate": str(rate)}]}})
        wait_equal(lambda: senders(north), [(1, lsp_id, kilobits * KILOBIT)])
        (state,) = head.te_state()["tunnels"]["tunnel"]
        assert state[MPLS + "packet-bandwidth"]["signaled-bandwidth"] == str(kilobits)

    check([], 1, 100)
    check([150, 5000], 2, 900)
    check([300, 200], 3, 300)
    automatic["adjust-interval"] = 1
    head.daemon.reload()
    check([400], 4, 400)


def test_a_stronger_tunnel_preempts_another_routers_which_goes_round(netns_lab):
    net = Square(netns_lab, watched=True)
    head, north, south, tail = net.routers
    rival = net.bed.router("rival")
    net.bed.link(rival, north)
    north.reservable = {"to-tail": 1000}
    head.topology = net.bed.topology
    head.tunnels = [tunnel("weak", tail.id, identifier=1, rate=600 * KILOBIT, setup_priority=5,
                           hold_priority=5)]
    net.start()
    net.wait_for_carriers(weak=north)

    def compete(priority):
        rival.tunnels = [tunnel("strong", tail.id,
                                explicit(north.address_to(rival), tail.address_to(north)),
                                identifier=2, rate=500 * KILOBIT, setup_priority=priority,
                                hold_priority=priority)]
        rival.daemon.reload()

    compete(5)
    wait_for(lambda: "not enough bandwidth (1/2)" in rival.daemon.ctl("show", "tunnels").stdout,
             "the refusal")
    assert senders(head) == [(1, 1, 600 * KILOBIT)]
    compete(4)
    net.wait_for_carriers(weak=south)
    wait_equal(lambda: (reserved(north), reserved(south)),
               ({"to-tail": 500 * KILOBIT}, {"to-tail": 600 * KILOBIT}))
    assert {(error.node, error.code, error.value) for message in
            net.sent(head, north, Type.PATH_ERR) for error in message.all(wire.Error)} == {
        (north.address_to(tail), 2, 5)}
    net.check_traps(1, "Up", "Down", "Up", "Rerouted")
