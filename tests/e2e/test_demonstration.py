"""Four routers and a PCE: one LSP in every view, through failed links and a restarted router."""
import ipaddress
import signal

import pytest

import rsvp_wire as wire
import te_walks
from four_routers import (HASTY_HELLOS, PATIENT_HELLOS, TYPES, UP, Square, entries, label_of,
                          pushed, reserved, senders, walked)
from rsvp_config import explicit, from_pce, graceful_restart, tunnel
from rsvp_wire import Type
from te_walks import lsr
from waiting import wait_equal, wait_for

TUNNEL_ID = 7
RATE, KILOBITS = 125000, 1000
IMPLICIT_NULL = 3
ORIGINS = "ingress", "transit", "egress"


def start(lab, *settings, rsvp=None, path=lambda net: from_pce()):
    net = Square(lab, PATIENT_HELLOS, *settings, watched=True)
    net.add_pce()
    for router in net.routers:
        router.rsvp = rsvp or {}
    net.head.tunnels = [tunnel("east", net.tail.id, path(net), identifier=TUNNEL_ID, rate=RATE)]
    net.start()
    return net


def wait_for_report(net, lsp_id, middle, is_delegated=True):
    def reported():
        entity = net.pce.daemon.export()["ietf-pcep:pcep"]["entity"]
        return [([lsp[leaf] for leaf in ("symbolic-path-name", "source", "destination", "tunnel-id",
                                         "extended-tunnel-id", "lsp-id", "operational-state",
                                         "pcep-bridge:bandwidth")], lsp["delegated"]["enabled"],
                 [hop["address"] for hop in lsp.get("pcep-bridge:hop", [])])
                for lsp in entity.get("lsp-db", {}).get("lsp", [])]

    wait_equal(reported, [(["east", net.head.id, net.tail.id, TUNNEL_ID, net.head.id, lsp_id,
                            "active", str(RATE)], is_delegated, net.way(middle))])


def check_yang(net, router, origin, lsp_id):
    """Returns its labels, upstream and downstream."""
    (lsp,) = router.te_state()["lsps"]["lsp"]
    assert [lsp[leaf] for leaf in ("tunnel-name", "source", "destination", "tunnel-id",
                                   "extended-tunnel-id", "lsp-id", "operational-state",
                                   "origin-type")] == [
        "east", net.head.id, net.tail.id, TUNNEL_ID, net.head.id, lsp_id, TYPES + "lsp-state-up",
        origin]
    (session,) = router.rsvp_state()["sessions"]["ietf-rsvp-te:session-te"]
    (path_state,), (resv_state,) = session["psbs"]["psb"], session["rsbs"]["rsb"]
    assert [session["tunnel-endpoint"], session["tunnel-id"], session["extended-tunnel-id"],
            float.fromhex(path_state["tspec-average-rate"]),
            float.fromhex(resv_state["fspec-average-rate"])] == [
        net.tail.id, TUNNEL_ID, net.head.id, RATE, RATE]
    return label_of(lsp, "upstream"), label_of(lsp, "downstream")


def check_mib(net, router, role, lsp_id, route):
    cells = walked(router)
    index = TUNNEL_ID, lsp_id, lsr(net.head.id), lsr(net.tail.id)
    row = {cell[0].removeprefix("mplsTunnel"): value for cell, value in cells.items()
           if cell[1:] == index}
    assert [row["Name"], row["Role"], row["OperStatus"]] == [b"east", role, UP]
    assert cells["mplsTunnelResourceMeanRate", row["ResourcePointer"][-1]] == KILOBITS
    assert [str(ipaddress.ip_address(value)) for cell, value in cells.items()
            if cell[:2] == ("mplsTunnelARHopIpAddr", row["ARHopTableIndex"])] == route
    instances = {cell[2]: value for cell, value in cells.items() if cell[0] == "mplsTunnelRole"}
    assert instances == ({0: role, lsp_id: role} if router is net.head else {lsp_id: role})


def check_everywhere(net, lsp_id, middle, is_delegated=True):
    """The LSP is the only one, and the same in every view. Returns the middle router's label."""
    head, tail, way = net.head, net.tail, net.way(middle)
    on_route = head, middle, tail
    wait_for_report(net, lsp_id, middle, is_delegated)
    for router in net.routers:
        wait_equal(lambda: senders(router), [(TUNNEL_ID, lsp_id, RATE)] * (router in on_route))

    path = net.sent(head, middle, Type.PATH)[-1]
    assert (path[wire.LspSession], path[wire.LspSender], path[wire.Ero].addresses,
            path[wire.Tspec].rate) == (
        wire.LspSession(tail.id, tunnel_id=TUNNEL_ID, extended_id=head.id),
        wire.LspSender(head.id, lsp_id), way, RATE)
    label = net.sent(head, middle, Type.RESV)[-1][wire.Label].label
    assert [check_yang(net, router, origin, lsp_id) for router, origin in zip(on_route, ORIGINS)
            ] == [(None, label), (label, IMPLICIT_NULL), (IMPLICIT_NULL, None)]
    first, second = head.address_to(middle), middle.address_to(tail)
    for role, route in enumerate([way, [first, *way], [first, second, way[1]]], 1):
        check_mib(net, on_route[role - 1], role, lsp_id, route)

    way_in = entries(head, "tunnel-entry")["east"]
    assert (pushed(way_in), way_in["next-hop"]) == ([label], way[0])
    assert entries(middle, "label-entry") == {label: {
        "in-label": label, "in-interface": "to-head", "next-hop": way[1],
        "out-interface": "to-tail"}}
    assert [reserved(router) for router in on_route] == [
        {f"to-{middle.name}": RATE}, {"to-tail": RATE}, {}]
    return label


@pytest.mark.threads
def test_a_tunnel_is_computed_signalled_reported_and_rerouted_at_a_cut(netns_lab):
    net = start(netns_lab)
    check_everywhere(net, 1, net.north)
    net.bed.between(net.north, net.tail).cut()
    check_everywhere(net, 2, net.south)
    counters = net.pce.daemon.peer(net.head.id)
    # The first update only triggers the synchronisation.
    assert (counters["req-rcvd"], counters["upd-sent"]) == (1, 2)
    net.check_traps(TUNNEL_ID, "Up", "Down", "Up", "Rerouted")


@pytest.mark.once
def test_the_exports_are_valid_and_the_capture_has_no_fault(netns_lab, shared):
    net = start(netns_lab)
    wait_for_report(net, 1, net.north)
    net.bed.between(net.north, net.tail).cut()
    wait_for_report(net, 2, net.south)

    def exports(*options):
        return {f"{router.name}.json": router.daemon.ctl("export", *options).stdout
                for router in (*net.routers, net.pce)}

    te_walks.yanglint_with_ours(netns_lab, shared).check("data", exports())
    te_walks.published_yanglint(netns_lab, shared).check("data", exports("--standard-only"))
    assert {message.type for message in net.sent(net.head, net.north, *Type)} >= {
        Type.PATH, Type.RESV, Type.PATH_ERR, Type.PATH_TEAR, Type.HELLO}
    net.check_capture()


def neighbors(router):
    return {row["interface"]: (row["status"], row["restarts"])
            for row in router.daemon.show("rsvp")["neighbors"]}


def wait_for_neighbors_of(net, middle, status, restarts):
    for router in net.head, net.tail:
        wait_equal(lambda: neighbors(router)[f"to-{middle.name}"], (status, restarts))


def test_a_link_that_only_goes_silent_is_gone_round_too(netns_lab):
    net = start(netns_lab)
    wait_for_report(net, 1, net.north)
    wait_equal(lambda: neighbors(net.north)["to-tail"], ("up", 0))
    wait_for_neighbors_of(net, net.north, "up", 0)
    net.bed.between(net.north, net.tail).mute()
    for router, interface in (net.north, "to-tail"), (net.tail, "to-north"):
        router.interfaces[interface] = HASTY_HELLOS
        router.daemon.reload()
    check_everywhere(net, 2, net.south)
    assert net.north.link_states()["to-tail"] == "up"
    net.check_traps(TUNNEL_ID, "Up", "Down", "Up", "Rerouted")


def test_a_router_that_restarts_gracefully_keeps_its_label_and_the_tunnel_up(netns_lab):
    net = start(netns_lab, rsvp=graceful_restart(600, 600, max_helper_restart_time=600))
    label = check_everywhere(net, 1, net.north)
    wait_for_neighbors_of(net, net.north, "up", 0)
    net.north.daemon.stop(signal.SIGKILL)
    for router in net.head, net.tail:
        router.interfaces["to-north"] = HASTY_HELLOS
        router.daemon.reload()
    wait_for_neighbors_of(net, net.north, "restarting", 0)
    for router in net.head, net.tail:
        router.interfaces["to-north"] = {}
        router.daemon.reload()

    net.bed.start(net.north)
    wait_for(lambda: entries(net.north, "label-entry"), "the LSP to be handed back")
    assert check_everywhere(net, 1, net.north) == label
    assert {path[wire.RecoveryLabel].label for path in net.sent(net.head, net.north, Type.PATH)
            if path.get(wire.RecoveryLabel)} == {label}
    net.check_traps(TUNNEL_ID, "Up")


def test_a_router_that_just_restarts_is_signalled_through_again(netns_lab):
    net = start(netns_lab, path=lambda net: explicit(*net.way(net.north)))
    wait_for_report(net, 1, net.north, is_delegated=False)
    wait_for_neighbors_of(net, net.north, "up", 0)
    net.north.daemon.stop(signal.SIGKILL)
    net.bed.start(net.north)
    wait_for_neighbors_of(net, net.north, "up", 1)
    check_everywhere(net, 2, net.north, is_delegated=False)
    net.check_traps(TUNNEL_ID, "Up", "Down", "Up")


@pytest.mark.parametrize("is_graceful", [True, False])
def test_a_head_that_stops_withdraws_its_entries_unless_it_is_to_restart(netns_lab, is_graceful):
    net = Square(netns_lab)
    net.add_pce()
    head, pce = net.head, net.pce.daemon
    head.rsvp = graceful_restart(restarts=is_graceful)
    head.tunnels = [tunnel("ours", net.tail.id, from_pce())]
    net.start()
    wait_equal(lambda: [row["delegated"] for row in pce.show("lsps")], [True])
    pce.ctl("lsp", "initiate", head.id, "theirs", head.id, net.tail.id)
    net.wait_for_carriers(ours=net.north, theirs=net.north)
    events = head.daemon.events("--forwarding")
    head.daemon.stop()
    events.process.wait()
    assert sorted(event["pcep-bridge:tunnel-entry-removed"]["name"] for event in events.all()) == (
        [] if is_graceful else ["ours", "theirs"])
    wait_equal(lambda: [row["stale"] for row in pce.show("lsps")], [True, True] * is_graceful)
    wait_equal(lambda: len(senders(net.north)), 2 * is_graceful)
