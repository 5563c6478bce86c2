"""snmpd fails in the middle of a walk and of a burst of traps, among sessions with 1 s timers."""
import signal
import subprocess
import time

import pytest

import agentx
import crowd
from snmp import PCEP_MIB, SYS_UP_TIME, TrapReceiver, oid
from test_agentx import RATE, both_transports, rate, wait_for_problem
from test_traps import flap, flaps, outline, session, tally
from waiting import wait_equal, wait_for

PEERS = 40
IN_FLIGHT = 8
FIRST_HALF, SECOND_HALF = range(1000, 1300), range(1300, 1350)
BURST = flaps([*FIRST_HALF, *SECOND_HALF])


class Scene:
    """snmpd is absent until the sessions are up, and have had a round of Keepalives."""

    def __init__(self, lab, tcp):
        self.lab = lab
        self.traps = TrapReceiver(lab, tcp=True)
        self.snmpd = lab.snmpd(traps=self.traps, tcp=tcp, start=False)
        self.pce = lab.pcepd({"keepalive-timer": 1, "dead-timer": 4,
                              "pcep-notification-max-rate": 10**6,
                              "pcep-bridge:accept-from": [lab.prefix, crowd.PREFIX]}, self.snmpd)
        self.crowd = crowd.Crowd(lab, self.pce, PEERS, keepalive=1)
        self.crowd.wait_for_keepalives()
        self.snmpd.start()
        self.pce.wait_for_snmp()
        wait_for(lambda: self.snmpd.get(SYS_UP_TIME) > 20, "snmpd to age")
        self.peer = session(lab, self.pce)
        self.traps.wait(PEERS + 1)
        self.cells = list(self.snmpd.walk())

    def start_walk_and_burst(self):
        """The walk is longer than its pipe, so it cannot end before it is read."""
        walk = self.lab.spawn(["snmpbulkwalk", "-v2c", "-c", "public", "-t", "30", "-r", "0", "-On",
                               self.snmpd.address, PCEP_MIB], stdout=subprocess.PIPE, text=True)
        assert walk.stdout.readline().startswith(self.cells[0])
        flap(self.peer, FIRST_HALF)
        return walk

    def end_burst(self):
        flap(self.peer, SECOND_HALF)
        self.crowd.wait_for_keepalives()

    def up_time(self, address):
        in_mib = self.snmpd.get(oid("pcePcepPeerSessionUpTime", 1, address))
        peers = self.pce.export()["ietf-pcep:pcep"]["entity"]["peers"]["peer"]
        assert [row["session-up-time"] for row in peers if row["addr"] == address] == [in_mib]
        return in_mib

    def assert_recovered(self):
        self.pce.wait_for_snmp()
        wait_equal(lambda: tally(self.pce), (PEERS + 1 + len(BURST), 0, 0, 0))
        assert list(self.snmpd.walk()) == self.cells
        assert self.pce.show("status")["sessions-up"] == PEERS + 1
        self.crowd.new_keepalives()

    def burst_received(self):
        return [trap for trap in outline(self.traps.drain()) if "Overload" in trap[0]]


@both_transports
@pytest.mark.once
def test_frozen(lab, tcp):
    scene = Scene(lab, tcp)
    came_up = scene.up_time(scene.peer.address)
    walk = scene.start_walk_and_burst()
    scene.snmpd.freeze()
    scene.end_burst()
    wait_for_problem(scene.pce, "the master agent does not answer")
    scene.snmpd.thaw()

    rest = [line.split()[0] for line in walk.stdout if " = No more variables" not in line]
    assert (rest, walk.wait()) == (scene.cells[1:], 0)
    scene.assert_recovered()
    assert scene.up_time(scene.peer.address) == came_up > 0
    scene.snmpd.stop()
    assert scene.burst_received() == BURST


@both_transports
@pytest.mark.parametrize("how", [signal.SIGKILL,
                                 pytest.param(signal.SIGTERM, marks=pytest.mark.once)],
                         ids=["killed", "restarted"])
def test_replaced(lab, tcp, how):
    scene = Scene(lab, tcp)
    assert scene.up_time(scene.peer.address) > 0
    walk = scene.start_walk_and_burst()
    scene.snmpd.stop(how)
    walk.kill()
    scene.end_burst()
    wait_for_problem(scene.pce, "no master agent there")
    before = scene.burst_received()
    acknowledged = tally(scene.pce)[0] - (PEERS + 1)
    scene.snmpd.start()
    scene.assert_recovered()

    assert scene.up_time(scene.peer.address) == 0
    earliest = scene.snmpd.get(SYS_UP_TIME)
    newcomer = session(lab, scene.pce, 3)
    # The two clocks are matched to a tick, less the time that the answer to Open took.
    assert 0 < scene.up_time(newcomer.address) <= scene.snmpd.get(SYS_UP_TIME) + 1
    assert scene.up_time(newcomer.address) > earliest - 100

    # None is lost. Those that snmpd passed on without acknowledging come twice.
    scene.snmpd.stop()
    assert acknowledged <= len(before) <= acknowledged + IN_FLIGHT
    assert scene.burst_received() == BURST[:len(before)] + BURST[acknowledged:]


def test_no_more_than_eight_traps_are_unacknowledged(lab):
    master = agentx.Master(lab)
    pce = lab.pcepd(snmpd=master)
    link = master.accept()
    flap(session(lab, pce), range(100, 110))
    first, *_ = [link.expect(agentx.NOTIFY) for _ in range(IN_FLIGHT)]
    assert rate(link) == 100, "its answer comes next, and no ninth trap"
    link.answer(first)
    link.expect(agentx.NOTIFY)
    assert rate(link) == 100


@pytest.mark.once
@both_transports
def test_the_mib_is_back_within_two_seconds(lab, tcp):
    snmpd = lab.snmpd(tcp=tcp)
    pce = lab.pcepd(snmpd=snmpd)

    # A busy machine can only lengthen a try, so the quickest one shows the daemon's own delay.
    def is_back_in_time():
        snmpd.stop(signal.SIGKILL)
        wait_for_problem(pce, "no master agent there")
        began = time.monotonic()
        snmpd.start()
        wait_equal(lambda: snmpd.get(RATE), 100)
        return time.monotonic() - began < 2

    wait_for(is_back_in_time, "a return within 2 s")
