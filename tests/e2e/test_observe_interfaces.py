"""The observer on interfaces of every kind, and through their and its own mishaps."""
import json
import socket
import time

import pytest

import captures
import pcep_wire as wire
from observing import PCC, PCE, converse, frozen, observer, threads_status
from waiting import wait_equal, wait_for


def link(lab, name):
    return json.loads(lab.run(["ip", "-j", "-d", "-s", "link", "show", name]).stdout)[0]


class Mirror:
    """A veth pair. What is played into its far end arrives at `name`, as on a mirror port."""

    def __init__(self, lab, name):
        self.lab, self.name = lab, name
        lab.run(["ip", "link", "add", "name", name, "mtu", 65000, "type", "veth", "peer", "name",
                 f"{name}-far", "mtu", 65000])
        for end in name, f"{name}-far":
            lab.run(["ip", "link", "set", end, "addrgenmode", "none"])
            lab.run(["ip", "link", "set", end, "up"])
        self.socket = lab.enter_context(socket.socket(socket.AF_PACKET, socket.SOCK_RAW))
        self.socket.bind((f"{name}-far", 0))
        self.wait_until_up()

    def wait_until_up(self):
        wait_for(lambda: link(self.lab, f"{self.name}-far")["operstate"] == "UP", "the carrier")

    def play(self, segments, **options):
        for packet in captures.frames(segments, **options):
            self.socket.send(packet.data)


def set_up(pcc=PCC, pce=PCE, **open_fields):
    """The segments of a set-up, and both ends."""
    capture = captures.Capture()
    ends = capture.connect(pcc, pce)
    for message in wire.open_message(**open_fields), wire.keepalive():
        for end in ends:
            end.send(message)
    return list(capture.segments), ends


def keepalives(daemon, *options):
    return {row["addr"]: (row["keepalive-sent"], row["keepalive-rcvd"])
            for row in daemon.show("sessions", *options) if row["state"] == "session-up"}


def test_any_interface_and_another_port(netns_lab):
    lab = netns_lab
    lab.add_address(PCE, PCC, "10.0.0.3")
    daemon = observer(lab, "--observe", "any", "--local", PCE, "--observe-port", 14189)
    converse(lab, pcc="10.0.0.3")
    converse(lab, port=14189)
    wait_equal(lambda: keepalives(daemon), {PCC: (1, 1)})
    assert [row["addr"] for row in daemon.show("peers")] == [PCC]


def test_a_mirror_port_with_tags_and_extension_headers_hears_nothing_from_us(netns_lab):
    lab = netns_lab
    mirror = Mirror(lab, "tap")
    daemon = observer(lab, "--observe", "tap", "--local", PCE, "--local", "2001:db8::1")
    assert link(lab, "tap")["promiscuity"] == 1
    expected = {}
    for host, vlans in enumerate([(), (0x8100,), (0x88a8, 0x8100)], 2):
        mirror.play(set_up(f"10.0.0.{host}")[0], vlans=vlans)
        mirror.play(set_up(f"2001:db8::{host}", "2001:db8::1")[0], vlans=vlans)
        mirror.play(set_up(f"2001:db8::1:{host}", "2001:db8::1")[0], vlans=vlans,
                    extensions=[(60, bytes([0, 1, 4, 0, 0, 0, 0]))])
        expected |= {f"{prefix}{host}": (1, 1)
                     for prefix in ("10.0.0.", "2001:db8::", "2001:db8::1:")}
    wait_equal(lambda: keepalives(daemon) | keepalives(daemon, "--entity", 2), expected)
    daemon.stop()
    assert link(lab, "tap")["promiscuity"] == 0
    assert [link(lab, name)["stats64"]["tx"]["packets"] for name in ("tap", "lo")] == [0, 0]


def test_each_direction_on_its_own_interface_which_stay_as_they_are(netns_lab):
    lab = netns_lab
    lab.add_address(PCE)
    ways = {PCC: Mirror(lab, "in"), PCE: Mirror(lab, "out")}
    daemon = observer(lab, "--observe", "in", "--observe", "out", "--local", PCE)
    assert [link(lab, name)["promiscuity"] for name in ("in", "out")] == [0, 0]
    segments, (pcc, pce) = set_up()
    segments += [pcc.send(wire.pcreq(1)), pce.send(wire.pcrep(wire.rp(1), wire.no_path()))]
    for segment in segments:
        ways[segment.source[0]].play([segment])
    wait_equal(lambda: (daemon.peer(PCC) or {}).get("req-rcvd-nopath-sent"), 1)
    assert keepalives(daemon) == {PCC: (1, 1)}
    assert daemon.export()["ietf-pcep:pcep"]["entity"]["pcep-bridge:capture-gaps"] == 0


@pytest.mark.parametrize("down_first", [pytest.param(False, marks=pytest.mark.threads),
                                        pytest.param(True, marks=pytest.mark.once)])
def test_an_interface_goes_down_comes_back_and_is_removed(netns_lab, down_first):
    lab = netns_lab
    mirror, spare = Mirror(lab, "tap"), Mirror(lab, "spare")
    daemon = observer(lab, "--observe", "tap", "--observe", "spare", "--local", PCE)
    segments, (pcc, _) = set_up()
    lab.run(["ip", "link", "set", "tap", "down"])
    assert daemon.show("status")["observe-problem"] is None
    lab.run(["ip", "link", "set", "tap", "up"])
    mirror.wait_until_up()
    mirror.play(segments)
    wait_equal(lambda: keepalives(daemon), {PCC: (1, 1)})

    if down_first:
        lab.run(["ip", "link", "set", "tap", "down"])
    lab.run(["ip", "link", "delete", "tap"])
    wait_equal(lambda: daemon.show("status")["observe-problem"], "tap: The interface disappeared")
    spare.play([pcc.send(wire.keepalive())])
    wait_equal(lambda: keepalives(daemon), {PCC: (1, 2)})


@pytest.mark.once
def test_an_observer_that_was_frozen_ends_only_the_session_that_fell_silent(netns_lab):
    """One has a backlog on two interfaces. The other's buffer overflows, which loses Keepalives."""
    lab = netns_lab
    mirrors = [Mirror(lab, name) for name in ("first", "second", "flooded")]
    behind = observer(lab, "--observe", "first", "--observe", "second", "--local", PCE)
    deaf = observer(lab, "--observe", "flooded", "--local", PCE)
    talkers = []
    for host, mirror in enumerate(mirrors, 2):
        segments, ends = set_up(f"10.0.0.{host}", keepalive=1, dead_timer=2)
        mirror.play(segments)
        talkers += [(mirror, end) for end in ends]
    mirrors[0].play(set_up("10.0.0.9", keepalive=1, dead_timer=2)[0])
    wait_for(lambda: (len(keepalives(behind)), len(keepalives(deaf))) == (3, 1), "the sessions")

    def talk(seconds):
        end_time = time.monotonic() + seconds
        while time.monotonic() < end_time:
            for mirror, end in talkers:
                mirror.play([end.send(wire.keepalive())])
            time.sleep(0.25)  # the speakers' pace

    stranger = captures.Capture().ends("10.9.0.1", "10.9.0.2")[0]
    (bulk,) = captures.frames([stranger.send(bytes(60000))])
    with frozen(behind), frozen(deaf):
        for _ in range(400):
            mirrors[2].socket.send(bulk.data)
        talk(4)
    talk(0.5)
    for daemon, silent in (behind, ["10.0.0.9"]), (deaf, []):
        daemon.stop()
        assert [line.split("peer ")[1].split(":")[0] for line in daemon.log().splitlines()
                if "session down" in line] == silent


@pytest.mark.once
def test_an_idle_observer_does_not_wake_up(netns_lab):
    lab = netns_lab
    mirror = Mirror(lab, "tap")
    daemon = observer(lab, "--observe", "tap", "--local", PCE)
    mirror.play(set_up()[0])
    daemon.wait_for_session(PCC)
    since = {}

    def has_slept():
        """Longer than any interval at which it polls. The main thread is the one that observes."""
        (status,) = [status for status in threads_status(daemon.process.pid)
                     if int(status["Pid"]) == daemon.process.pid]
        now = time.monotonic()
        return now - since.setdefault(status["voluntary_ctxt_switches"], now) > 1.2

    wait_for(has_slept, "the observer to sleep")
