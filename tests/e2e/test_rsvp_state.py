"""RSVP and its interfaces in the export and in `show rsvp`, from messages that a test counts."""
import datetime
import math

import pytest

import rsvp_wire as wire
from routing_views import OWN, TYPES, Transit, check_exports, label, lsp_states, tables
from rsvp_config import EXTENDED, hellos, key_chain, merge, refresh_reduction
from rsvp_wire import Attribute, Flow, Key, Label, Tspec, Type, ero, rro
from waiting import wait_equal, wait_for

TE = "ietf-rsvp-te:"
DEVICE = "ietf-te-device:"
# Three refreshes of 30 s may be missed, each up to half as late again.
LIFETIME = range(100, 159)


@pytest.fixture
def transit(netns_lab):
    return Transit(netns_lab)


def counts(statistics):
    """Those that are not zero."""
    statistics["packets"].pop(EXTENDED + "discontinuity-time")
    assert sum(map(len, statistics.values())) == 38
    return {name.removeprefix(EXTENDED): int(value) for group in statistics.values()
            for name, value in group.items() if value != "0"}


def without_lifetimes(blocks):
    assert all(block.pop("expires-in") in LIFETIME for block in blocks)
    return blocks


def test_statistics_are_by_interface_and_in_all(transit):
    transit.bed.start()
    up, down = transit.up, transit.down
    lsp = Flow.lsp(up.id, down.id)
    path = lsp.path(up.address)
    up.send_raw(path[:2] + bytes([path[2] ^ 1]) + path[3:])
    for _ in range(2):
        up.send_raw(path[:-4])
    for _ in range(3):
        up.send_raw(wire.message(99))
    transit.signal(lsp)
    down.send(lsp.path_err(wire.Error(down.address, 25, 1)))
    up.expect(Type.PATH_ERR)
    up.send(lsp.path_tear(up.address))
    down.expect(Type.PATH_TEAR)

    interfaces = transit.router.rsvp_state()["interfaces"]
    upstream = {"path-received": 1, "resv-sent": 1, "path-err-sent": 1, "path-tear-received": 1,
                "unknown-messages-received": 3, "sent": 2, "received": 8, "in-errors": 3,
                "checksum": 1, "packet-length": 2}
    downstream = {"path-sent": 1, "resv-received": 1, "path-err-received": 1, "path-tear-sent": 1,
                  "sent": 2, "received": 2}
    assert {row["name"]: counts(row["statistics"]) for row in interfaces["interface"]} == {
        "to-up": upstream, "to-down": downstream}
    assert counts(interfaces["statistics"]) == upstream | downstream | {"sent": 4, "received": 10}

    assert [row[1:] for row in tables(transit.daemon, "rsvp")["Counters"] if row[0] == "to-up"] == [
        ["path-received", "1"], ["path-err-sent", "1"], ["path-tear-received", "1"],
        ["resv-sent", "1"], ["unknown-messages-received", "3"], ["packets-sent", "2"],
        ["packets-received", "8"], ["packets-in-errors", "3"], ["errors-checksum", "1"],
        ["errors-packet-length", "2"]]
    assert {"interface": None, "counter": "packets-received", "value": 10} in transit.daemon.show(
        "rsvp")["counters"]


def test_an_lsp_that_passes_is_a_session_an_lsp_and_bandwidth(transit):
    router, up, down = transit.router, transit.up, transit.down
    router.reservable = {"to-down": 800}
    transit.bed.start()
    lsp = Flow(
        wire.LspSession(down.id, 7, "0.0.1.2"), wire.LspSender(up.id, 2),
        Tspec(1000, 1536, 4096, 20, 1400))
    resv = transit.signal(lsp, Attribute(4, 3, 7, "blue"), ero(up.peer, down.address),
                          rro(up.address), resv=[Label(500), rro(down.address, 500)])
    in_label = resv[Label].label

    def bucket(kind):
        return [{f"{kind}-average-rate": "0x1.f4p+9", f"{kind}-size": "0x1.8p+10",
                 f"{kind}-peak-rate": "0x1p+12", "min-policed-unit": 20, "max-packet-size": 1400}]

    def nodes(*addresses):
        return [{"index": index, "numbered-node-hop": {"node-id": address, "hop-type": "strict"}}
                for index, address in enumerate(addresses, 1)]

    assert router.rsvp_state()["sessions"] == {TE + "session-te": [{
        "tunnel-endpoint": down.id, "tunnel-id": 7, "extended-tunnel-id": "0.0.1.2",
        "psbs": {"psb": bucket("tspec")}, "rsbs": {"rsb": bucket("fspec")}}]}
    booked = {entry.pop("name"): entry for entry in router.te_state()[OWN + "interface-bandwidth"]}
    assert booked["to-down"] == {
        "reservable": "100000", "priority": [
            {"priority": number, "reserved": "1000" if number >= 3 else "0"}
            for number in range(8)]}
    assert "reservable" not in booked["to-up"]

    (state,) = lsp_states(router)
    assert state["extended-tunnel-id"] == "0.0.1.2"
    assert {name: value for name, value in state.items() if name.startswith((TE, DEVICE))} == {
        TE + "associated-rsvp-session": 7, TE + "lsp-signaled-name": "blue",
        TE + "session-attribute": [TYPES + "local-protection-desired",
                                   TYPES + "local-recording-desired", TYPES + "se-style-desired"],
        TE + "explicit-route-objects": {
            "incoming-explicit-route-hop": nodes(up.peer, down.address),
            "outgoing-explicit-route-hop": nodes(down.address)},
        TE + "incoming-record-route-subobjects": {"incoming-record-route-subobject": [
            {"index": 1, "numbered-link-hop": {"link-tp-id": up.address}}]},
        TE + "outgoing-record-route-subobjects": {"outgoing-record-route-subobject": [
            {"index": 1, "numbered-link-hop": {"link-tp-id": down.address}},
            {"index": 2, "label-hop": {"te-label": {"generic": label(500)}}}]},
        DEVICE + "upstream-info": {"phop": up.address, "label": label(in_label)},
        DEVICE + "downstream-info": {"nhop": down.address, "outgoing-interface": "to-down",
                                     "label": label(500)}}

    shown = tables(transit.daemon, "rsvp")
    assert shown["Interfaces"] == [
        ["NAME", "STATUS", "RSVP", "ADDRESS", "RESERVABLE", "RESERVED"],
        ["to-down", "up", "yes", down.peer, "100000", "1000"],
        ["to-up", "up", "yes", up.peer, "-", "0"]]
    assert shown["Neighbors"][1:] == [
        [up.address, "to-up", "hello-disable", "no", "0", "-", "-"],
        [down.address, "to-down", "hello-disable", "no", "0", "-", "-"]]
    assert [row[:6] for row in shown["Sessions"][1:]] == [
        [up.id, down.id, "tunnel 7 lsp 2", "SE", "1000", "1000"]]
    (session,) = transit.daemon.show("rsvp")["sessions"]
    assert session.pop("path-expires-in") in LIFETIME and session.pop("resv-expires-in") in LIFETIME
    assert session == {
        "source": up.id, "destination": down.id, "type": "te", "tunnel-id": 7,
        "extended-tunnel-id": "0.0.1.2", "lsp-id": 2, "protocol-id": None, "destination-port": None,
        "source-port": None, "style": "SE", "rate": 1000, "reserved": 1000}

    down.send(lsp.path_err(wire.Error(down.address, 24, 5)))
    up.expect(Type.PATH_ERR)
    (state,) = lsp_states(router)
    assert [state[f"{TE}rsvp-{leaf}"] for leaf in ("message-type", "error-code", "error-subcode")
            ] == [TE + "rsvp-message-path-err", 24, 5]
    assert tables(transit.daemon, "tunnels")["LSPs"][1:] == [
        ["blue", "7", "2", "transit", up.id, down.id, "up", "-", "8", str(in_label), "500",
         down.address, f"no route to the destination (24/5) at {down.address}"]]


def test_plain_sessions_have_their_state_blocks(transit):
    transit.bed.start()
    up, down = transit.up, transit.down
    fixed, wild, bare = (Flow.ip(up.id, down.id, port, rate=100) for port in (1, 2, 3))
    transit.signal(fixed)
    transit.signal(wild, style=wire.WF)
    for flow in bare, Flow(bare.session, wire.Sender(up.address, 9), bare.tspec):
        up.send(flow.path(up.address))
        down.expect(Type.PATH, flow)

    sessions = transit.router.rsvp_state()["sessions"]["session-ip"]
    assert [without_lifetimes(session.pop("psbs")["psb"]) for session in sessions] == [
        [{"source-port": 1}], [{"source-port": 2}], [{"source-port": 3}, {"source-port": 9}]]
    assert [without_lifetimes(session.pop("rsbs")["rsb"]) for session in sessions[:2]] == [
        [{"source-port": 1, "reservation-style": "ietf-rsvp:reservation-fixed-filter"}],
        [{"reservation-style": "ietf-rsvp:reservation-wildcard-filter"}]]
    common = {"destination": down.id, "protocol-id": 17,
              "session-type": "ietf-rsvp:rsvp-session-ip"}
    assert sessions == [
        common | {"destination-port": 1, "source": up.id, "session-status": "up"},
        common | {"destination-port": 2, "source": up.id, "session-status": "up"},
        common | {"destination-port": 3, "session-status": "down"}]
    assert [row[2:6] for row in tables(transit.daemon, "rsvp")["Sessions"][1:]] == [
        ["protocol 17 port 1 to 1", "FF", "100", "100"],
        ["protocol 17 port 2 to 2", "WF", "100", "100"],
        ["protocol 17 port 3 to 3", "-", "100", "-"], ["protocol 17 port 9 to 3", "-", "100", "-"]]


def test_neighbors_are_those_configured_and_those_found(netns_lab):
    transit = Transit(netns_lab, hellos(hello_interval=60000), refresh_reduction())
    router, up = transit.router, transit.up
    router.rsvp = {"neighbors": {"neighbor": [
        {"address": "10.9.9.9", "expiry-time": 5},
        {"address": transit.down.address, "interface": "to-down"}]}}
    up.hellos, up.acks, up.restart = True, True, wire.RestartCap(2500, 60000)
    transit.bed.start()
    up.send(Flow.lsp(up.id, router.id).path(up.address, wire.MessageId(77, 1)))
    up.expect(Type.RESV)
    up.barrier()
    up.barrier()

    def neighbors():
        return sorted(router.rsvp_state()["neighbors"]["neighbor"],
                      key=lambda neighbor: neighbor.get("interface", ""))

    found = {"address": up.address, "interface": "to-up", "epoch": 77, "hello-status": "enabled",
             "neighbor-status": "up", "refresh-reduction-capable": True, "restart-count": 0,
             "graceful-restart": {"neighbor-restart-time": 3, "neighbor-recovery-time": 60}}
    assert neighbors() == [
        {"address": "10.9.9.9", "expiry-time": 5},
        {"address": transit.down.address, "interface": "to-down", "hello-status": "enabled",
         "neighbor-status": "down", "refresh-reduction-capable": False, "restart-count": 0}, found]

    before = datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(milliseconds=1)
    up.instance, up.peer_instance = up.instance + 1, 0
    up.barrier()
    restarted = neighbors()[2]
    assert restarted["restart-count"] == 1
    assert before <= datetime.datetime.fromisoformat(restarted["restart-time"])


def test_interfaces_follow_the_kernel(transit):
    router = transit.router
    router.interfaces |= {"absent": {}, "lo": None}
    transit.bed.start()

    def states():
        return {row["name"]: (row["admin-status"], row["oper-status"], row["if-index"])
                for row in transit.daemon.export()["ietf-interfaces:interfaces"]["interface"]}

    up, down = (int(router.run(["ip", "-o", "link", "show", name]).stdout.split(":")[0])
                for name in ("to-up", "to-down"))
    others = {"absent": ("down", "not-present", 2**31 - 1), "lo": ("up", "up", 1)}
    assert states() == {"to-up": ("up", "up", up), "to-down": ("up", "up", down), **others}
    transit.up.link.cut(side=0, reroutes=False)
    transit.down.link.cut(side=1, reroutes=False)
    wait_equal(states, {"to-up": ("down", "down", up), "to-down": ("up", "down", down), **others})
    assert tables(transit.daemon, "rsvp")["Interfaces"][1:3] == [
        ["absent", "not-present", "yes", "-", "-", "0"],
        ["lo", "up", "no", router.id, "-", "0"]]


def with_keys_and_labels(router):
    chains = key_chain("chain", Key("first secret", 1), Key("second secret", 2))
    chains["ietf-key-chain:key-chains"]["key-chain"][0]["key"][1]["lifetime"] = {
        "send-lifetime": {"start-date-time": "2999-01-01T00:00:00Z"},
        "accept-lifetime": {"start-date-time": "2001-01-01T00:00:00Z"}}
    blocks = [{"index": "a", "start-label": 100, "end-label": 101,
               "block-allocation-mode": "ietf-mpls:label-block-alloc-mode-manager"},
              {"index": "b", "start-label": 200, "end-label": 299}]
    router.more = merge(chains, {"ietf-routing:routing": {"ietf-mpls:mpls": {
        "mpls-label-blocks": {"mpls-label-block": blocks}}}})


def test_keys_show_whether_they_are_active_and_blocks_how_full_they_are(transit):
    with_keys_and_labels(transit.router)
    transit.bed.start()
    assert [transit.signal(Flow.lsp(transit.up.id, transit.down.id, number))[Label].label
            for number in (1, 2, 3)] == [100, 101, 200]
    exported = transit.daemon.export()
    assert "secret" not in str(exported)
    (chain,) = exported["ietf-key-chain:key-chains"]["key-chain"]
    assert [(key["send-lifetime-active"], key["accept-lifetime-active"])
            for key in chain["key"]] == [(True, True), (False, True)]
    blocks = exported["ietf-routing:routing"]["ietf-mpls:mpls"]["mpls-label-blocks"]
    assert [block.get("inuse-labels-count") for block in blocks["mpls-label-block"]] == [2, None]


@pytest.mark.once
def test_no_neighbor_can_make_the_export_invalid(transit, shared):
    router, up, down = transit.router, transit.up, transit.down
    router.interfaces["absent"] = {}
    with_keys_and_labels(router)
    transit.bed.start()
    names = ["", "it's \"so\" <&>", "\0\1\r\n\x7f", "\udcff\udcc3", "\ufffe\uffff", "é" * 127, ""]
    rates = [math.inf, -math.inf, math.nan, -1, -0.0, 0.5, 3.4e38]
    hops = ["0.0.0.0", wire.Prefix("10.0.0.0", 8), wire.Prefix6("::1"), wire.OpaqueHop(99),
            wire.Unnumbered("10.0.0.9", 0), wire.AutonomousSystem(0), 2**32 - 1]
    for number, (name, rate) in enumerate(zip(names, rates)):
        for tunnel, tspec in enumerate([Tspec(rate), Tspec(0, rate), Tspec(0, 0, rate), Tspec()]):
            for egress in router.id, down.id:
                flow = Flow(wire.LspSession(egress, tunnel), wire.LspSender(up.id, number), tspec)
                up.send(flow.path(up.address, Attribute(7, 7, 255, name), rro(*hops)))
    transit.signal(Flow.ip(up.id, down.id))
    transit.signal(Flow.lsp(up.id, down.id, 9), ero(up.peer, down.address, *hops[1:6]),
                   rro(up.address), resv=[rro(*hops)])
    wait_for(lambda: len(lsp_states(router)) > 2 * len(names), "the LSPs")
    check_exports(shared, transit.daemon)
    assert len(transit.daemon.show("rsvp")["sessions"]) == len(lsp_states(router)) + 1
