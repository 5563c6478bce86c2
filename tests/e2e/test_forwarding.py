"""A forwarding plane that follows the events has the entries that the daemon has."""
import json
import random

import pytest

import rsvp_wire as wire
from forwarding_plane import ForwardingPlane, read_state
from routing_views import OWN, TYPES, Transit, tables
from rsvp_config import explicit, graceful_restart, tunnel
from rsvp_wire import Flow, Label, Type
from te_walks import yanglint_with_ours
from waiting import wait_equal, wait_for
from yanglint import bare_notification

MPLS = "ietf-te-mpls:"
QUEUE_LIMIT = 65536


def pushes(*labels):
    return {"out-label": [{"position": position, "label": label}
                          for position, label in enumerate(labels, 1)]}


def static_lsps(*lsps):
    return {"ietf-routing:routing": {"ietf-mpls:mpls": {
        "ietf-mpls-static:static-lsps": {"static-lsp": list(lsps)}}}}


def run_through_every_entry(lab):
    """Returns the router, what its plane was told, and the events of a plain subscriber."""
    transit = Transit(lab)
    router, up, down = transit.router, transit.up, transit.down
    transit.bed.start()
    plane, events = ForwardingPlane(transit.daemon), transit.daemon.events()
    lsp = Flow.lsp(up.id, down.id)
    transit.signal(lsp, resv=[Label(500)])
    down.send(lsp.resv(down.address))
    wait_for(lambda: len(events.all()) == 2, "the pop")

    router.more = static_lsps({
        "name": "s", "in-segment": {"fec": {"incoming-label": 100, "incoming-interface": "to-up"}},
        "out-segment": {"nhlfe-single": {"outgoing-interface": "to-down", "mpls-label-stack": {
            "entry": [{"id": 1, "label": 200}, {"id": 2, "label": 201}]}}}})
    router.tunnels.append(tunnel("it's \"T\"", down.id, explicit(down.address), color=0, more={
        MPLS + "forwarding": {"binding-label": 16, "load-share": 2, "policy-class": 3},
        MPLS + "tunnel-igp-shortcut": {"metric-type": TYPES + "lsp-metric-relative", "metric": -4,
                                       "routing-afs": ["ipv4", "ipv6"]}}))
    transit.daemon.reload()
    down.send(Flow.of(down.expect(Type.PATH)).resv(down.address, Label(0)))
    events.wait(5)
    assert plane.wait_until_exact() == read_state(transit.daemon)[1]
    assert router.te_state()[OWN + "forwarding"] == (
        transit.daemon.show("forwarding")["ietf-te:te"][OWN + "forwarding"])
    assert tables(transit.daemon, "forwarding") == {
        "Label entries": [["IN-LABEL", "IN-INTERFACE", "OUT-LABELS", "NEXT-HOP", "OUT-INTERFACE"],
                          ["100", "to-up", "200 201", "-", "to-down"],
                          ["24000", "to-up", "-", down.address, "to-down"]],
        "Tunnel entries": [
            ["NAME", "DESTINATION", "OUT-LABELS", "NEXT-HOP", "OUT-INTERFACE", "STEERING"],
            ["it's \"T\"", down.id, "0", down.address, "to-down",
             "binding-label 16, load-share 2, policy-class 3, color 0, shortcut -4"]]}

    up.send(lsp.path_tear(up.address))
    events.wait(6)
    router.tunnels.clear()
    transit.daemon.reload()
    return transit, plane.wait_for_events(6), events.wait(8)


@pytest.mark.threads
def test_each_change_is_one_event_with_the_whole_entry(netns_lab):
    transit, told, events = run_through_every_entry(netns_lab)
    onward = {"next-hop": transit.down.address, "out-interface": "to-down"}
    pop = {"in-label": 24000, "in-interface": "to-up", **onward}
    way_in = {"name": "it's \"T\"", "destination": transit.down.id, **pushes(0), **onward,
              "binding-label": 16, "load-share": 2, "policy-class": 3, "color": 0,
              "shortcut-eligible": True, "metric-type": "relative", "metric": -4,
              "routing-afs": ["ipv4", "ipv6"]}
    assert told == [
        ("label-entry-set", pop | pushes(500)), ("label-entry-set", pop),
        ("label-entry-set", {"in-label": 100, "in-interface": "to-up", **pushes(200, 201),
                             "out-interface": "to-down"}),
        ("tunnel-entry-set", way_in), ("label-entry-removed", pop),
        ("tunnel-entry-removed", way_in)]
    assert [list(event)[1].removeprefix(OWN) for event in events] == [
        *(name for name, _ in told[:4]), "tunnel-up", *(name for name, _ in told[4:]),
        "tunnel-down"]
    status = transit.daemon.show("status")
    assert [status[name] for name in ("subscribers", "forwarding-events-raised",
                                      "tunnel-events-raised", "events-raised")] == [2, 6, 2, 0]


@pytest.mark.once
def test_the_events_are_valid(netns_lab, shared):
    transit, _, events = run_through_every_entry(netns_lab)
    yanglint_with_ours(netns_lab, shared).check("notif", {
        f"{number}.json": bare_notification(event) for number, event in enumerate(events)},
        json.dumps(transit.daemon.export()))


@pytest.mark.threads
def test_planes_that_join_amid_changes_end_exact(netns_lab):
    transit = Transit(netns_lab)
    transit.bed.start()
    up, down, chance = transit.up, transit.down, random.Random(7)
    flows = [Flow.lsp(up.id, down.id, number) for number in range(12)]
    planes, labels = [], {}
    for step in range(200):
        if step % 50 == 0:
            planes.append(ForwardingPlane(transit.daemon))
        flow = chance.choice(flows)
        if flow not in labels:
            labels[flow] = 500 + step
            transit.signal(flow, resv=[Label(labels[flow])])
        elif chance.random() < 0.5:
            labels[flow] = 500 + step
            down.send(flow.resv(down.address, Label(labels[flow])))
        else:
            del labels[flow]
            up.send(flow.path_tear(up.address))
            down.expect(Type.PATH_TEAR, flow)
    wait_equal(lambda: sorted(entry["out-label"][0]["label"] for entry in read_state(
        transit.daemon)[1].values()), sorted(labels.values()))
    assert [len(plane.wait_until_exact()) for plane in planes] == [len(labels)] * 4


@pytest.mark.once
def test_a_plane_that_falls_too_far_behind_is_told_to_read_again(netns_lab):
    transit = Transit(netns_lab)
    transit.bed.start()
    daemon, up, down = transit.daemon, transit.up, transit.down
    plane = ForwardingPlane(daemon)
    sessions = [[Flow.lsp(up.id, down.id, tunnel_id, lsp_id) for lsp_id in range(1, 61)]
                for tunnel_id in range(8)]
    flows = sum(sessions, [])
    for session in sessions:
        up.send(*(flow.path(up.address) for flow in session))
        down.expect(Type.PATH, lambda path: path[wire.LspSender].lsp_id == len(session))

    # One Resv changes the labels of all the LSPs of a session.
    packets = [down.packet(wire.message(
        Type.RESV, session[0].session, wire.Hop(down.address), wire.TimeValues(),
        wire.Style(wire.SE), session[0].flowspec,
        *(part for flow in session for part in (flow.filter, Label(label)))))
        for label in (500, 501, 502) for session in sessions] * 4

    def overflows():
        for packet in packets:
            down.send_packet(packet)
        # When this has passed, the router has read them all.
        down.send(flows[0].path_err(wire.Error(down.address, 25, 1)))
        up.expect(Type.PATH_ERR)
        return daemon.show("status")["forwarding-events-dropped"]

    wait_for(overflows, "the queue to overflow")
    last_words = plane.wait_for_end().split()
    assert " ".join(last_words[3:]) == (
        "forwarding events dropped; subscribe again, and then read the state")
    assert int(last_words[2]) >= QUEUE_LIMIT
    assert daemon.show("status")["forwarding-events-dropped"] == int(last_words[2])
    plane.subscribe()
    up.send(flows[0].path_tear(up.address))
    wait_equal(lambda: len(plane.catch_up()), len(flows) - 1)
    plane.wait_until_exact()


@pytest.mark.parametrize("is_graceful", [True, False])
def test_a_restart_keeps_the_entries_only_while_they_may_come_back(netns_lab, is_graceful):
    transit = Transit(netns_lab)
    router, daemon, up, down = transit.router, transit.daemon, transit.up, transit.down
    router.rsvp = graceful_restart(restart_time=600, recovery_time=600, restarts=is_graceful)
    transit.bed.start()
    stays, goes = (Flow.lsp(up.id, down.id, number) for number in (1, 2))
    label, _ = (transit.signal(flow)[Label].label for flow in (stays, goes))
    plane = ForwardingPlane(daemon)
    before = dict(plane.entries)
    assert len(before) == 2

    daemon.stop()
    assert plane.wait_for_end() == "pcepctl: error: pcepd closed the connection\n"
    transit.bed.start()
    plane.subscribe()
    assert read_state(daemon) == (is_graceful, {})
    assert daemon.ctl("show", "forwarding").stdout.startswith("Recovering") == is_graceful
    assert plane.entries == (before if is_graceful else {})
    if not is_graceful:
        return

    transit.signal(stays, wire.RecoveryLabel(label))
    kept = before["label-entry", label]
    assert (plane.wait_for_events(1), plane.entries) == ([("label-entry-set", kept)], before)
    router.rsvp = {}
    daemon.reload()
    assert plane.wait_for_events(1) == [("recovery-ended", {})]
    assert read_state(daemon) == (False, plane.entries) == (False, {("label-entry", label): kept})
