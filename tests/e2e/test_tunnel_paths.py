"""Each kind of path, from the configuration to the wire and the state of real routers."""
import pytest

import rsvp_wire as wire
from four_routers import MPLS, TYPES, Square, entries, pushed, reserved, senders
from rsvp_config import EMPTY, explicit, node_hop, path, tunnel
from rsvp_wire import Type
from waiting import wait_equal, wait_for

RED = 0x04


def paths_of(net, name):
    (state,) = [row for row in net.head.te_state()["tunnels"]["tunnel"] if row["name"] == name]
    return state["primary-paths"]["primary-path"]


def computed_routes(net, name):
    found = paths_of(net, name)[0].get("computed-paths-properties", {})
    return [[hop["numbered-node-hop"]["node-id"]
             for hop in entry["path-properties"]["path-route-objects"]["path-route-object"]]
            for entry in found.get("computed-path-properties", [])]


def test_an_explicit_path_is_signalled_as_written(netns_lab):
    net = Square(netns_lab)
    head, south, tail = net.head, net.south, net.tail
    head.tunnels = [tunnel(
        "t", tail.id, explicit(south.address_to(head), node_hop(tail.id, "loose")), identifier=9,
        setup_priority=4, hold_priority=2, more={
            MPLS + "packet-bandwidth": {"set-bandwidth": "800"},
            "ietf-rsvp-te:lsp-signaled-name": "on the wire",
            "ietf-rsvp-te:session-attribute": [TYPES + "local-protection-desired"]})]
    net.start()
    net.wait_for_carriers(t=south)
    assert net.sent(head, south, Type.PATH)[0].has(
        wire.ero(south.address_to(head), wire.loose(tail.id)),
        wire.Attribute(4, 2, 0x01, "on the wire"))
    assert net.sent(head, south, Type.RESV)[0][wire.Style] == wire.Style(wire.FF)
    assert [senders(router) for router in (head, south, tail)] == [[(9, 1, 100000)]] * 3
    assert [row["reserved-by-priority"] for row in south.daemon.show("rsvp")["interfaces"]] == [
        [0] * 8, [0, 0] + [100000] * 6]
    assert [lsp["tunnel-name"] for lsp in tail.te_state()["lsps"]["lsp"]] == ["on the wire"]


@pytest.mark.threads
def test_paths_are_computed_here_by_named_constraints_and_by_what_is_left(netns_lab):
    net = Square(netns_lab)
    head, north, south, tail = net.routers
    head.topology = net.bed.topology
    net.bed.between(north, tail).te_links[0].colours = RED
    head.more = {"ietf-te:te": {"globals": {
        "named-admin-groups": {"named-admin-group": [{"name": "red", "bit-position": 2}]},
        "named-path-constraints": {"named-path-constraint": [{
            "name": "gold", "setup-priority": 3, "hold-priority": 3,
            "te-bandwidth": {"generic": "1000"}, "path-affinity-names": {"path-affinity-name": [{
                "usage": TYPES + "resource-aff-exclude-any", "affinity-name": [{"name": "red"}]}]}
        }]}}}}
    head.tunnels = [
        tunnel("big1", tail.id, identifier=1, rate=600000),
        tunnel("big2", tail.id, identifier=2, rate=600000),
        tunnel("gold", tail.id, path(named_path_constraint="gold"), identifier=3),
        tunnel("idea", tail.id, path(compute_only=EMPTY, k_requested_paths=3), identifier=4)]
    net.start()
    net.wait_for_carriers(big1=north, big2=south, gold=south)
    wait_equal(lambda: computed_routes(net, "idea"), [net.way(north), net.way(south)])
    assert computed_routes(net, "gold") == [net.way(south)]
    assert senders(tail) == [(1, 1, 600000), (2, 1, 600000), (3, 1, 1000)]
    assert {message.get(wire.AffinityAttribute) for message in net.sent(south, tail, Type.PATH)
            if message[wire.LspSession].tunnel_id == 3} == {
        wire.AffinityAttribute(exclude_any=RED, setup=3, hold=3, flags=0x06, name="gold")}

    net.bed.between(north, tail).te_links[0].colours = None
    net.bed.between(south, tail).te_links[0].status = "down"
    head.tunnels.pop(1)
    head.daemon.reload()
    net.wait_for_carriers(big1=north, gold=north)
    wait_equal(lambda: computed_routes(net, "idea"), [net.way(north)])
    wait_equal(lambda: senders(tail), [(1, 1, 600000), (3, 2, 1000)])
    assert reserved(head) == {"to-north": 601000}


@pytest.mark.parametrize("recovery, standby, traps", [
    ({"protection": {"protection-type": TYPES + "lsp-protection-1-for-1", "wait-to-revert": 1}},
     True, ["Rerouted"]),
    ({"restoration": {"wait-to-revert": 1}}, False, ["Down", "Up", "Rerouted"])],
    ids=["protection", "restoration"])
def test_a_secondary_path_takes_over_and_gives_back(netns_lab, recovery, standby, traps):
    net = Square(netns_lab, watched=True)
    head, north, south, tail = net.routers
    head.topology = net.bed.topology
    head.tunnels = [tunnel("t", tail.id, explicit(*net.way(north)), identifier=1, rate=1000,
                           secondaries=[path("spare", disjointness="node")],
                           more=recovery | {"ietf-rsvp-te:retry-timer": 1})]
    net.start()
    net.wait_for_carriers(t=north)
    wait_equal(lambda: senders(head), [(1, 1, 1000)] + [(1, 2, 1000)] * standby)

    link = net.bed.between(north, tail)
    link.cut()
    net.wait_for_carriers(t=south)
    (label,) = entries(south, "label-entry")
    assert pushed(entries(head, "tunnel-entry")["t"]) == [label]
    assert [entry["active"] for entry in paths_of(net, "t")] == [False]

    link.repair()
    net.wait_for_carriers(t=north)
    wait_equal(lambda: senders(south), [(1, 2, 1000)] * standby)
    assert bool(net.sent(head, south, Type.PATH_TEAR)) != standby
    net.check_traps(1, "Up", *traps, "Reoptimized")


def test_a_static_path_needs_no_rsvp_and_follows_its_link(netns_lab):
    def static(name, interface, label, **more):
        return {"ietf-routing:routing": {"ietf-mpls:mpls": {"ietf-mpls-static:static-lsps": {
            "static-lsp": [{"name": name, **more, "out-segment": {"nhlfe-single": {
                "outgoing-interface": interface,
                "mpls-label-stack": {"entry": [{"id": 1, "label": label}]}}}}]}}}}

    net = Square(netns_lab, watched=True)
    head, north = net.head, net.north
    head.rsvp = north.rsvp = None
    head.more = static("in", "to-north", 100)
    north.more = static("through", "to-tail", 200,
                        **{"in-segment": {"fec": {"incoming-label": 100}}})
    head.tunnels = [tunnel("t", net.tail.id, {"name": "p", MPLS + "static-lsp-name": "in"},
                           identifier=1, source={"te-node-id": head.id},
                           more={MPLS + "forwarding": {"binding-label": 50}})]
    net.start()
    net.wait_for_carriers(t=north)
    way_in = entries(head, "tunnel-entry")["t"]
    assert (way_in["binding-label"], pushed(way_in)) == (50, [100])
    assert entries(north, "label-entry") == {100: {
        "in-label": 100, "out-label": [{"position": 1, "label": 200}], "out-interface": "to-tail"}}

    link = net.bed.between(head, north)
    link.cut(side=1)
    net.wait_for_carriers()
    link.repair()
    wait_for(lambda: entries(head, "tunnel-entry") == {"t": way_in}, "the entry to come back")
    assert net.sent(head, north, *Type) == []
    net.check_traps(1, "Up", "Down", "Up")
