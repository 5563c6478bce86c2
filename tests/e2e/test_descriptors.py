"""File descriptors running out, and coming back."""
import resource
import signal
import subprocess

import pytest

import pcep_wire as wire
from pcep_wire import Type
from peer import Listener
from speakers import call
from strain import RATE, Strained
from waiting import PATIENCE, wait_equal

NO_PCEP = "cannot accept a PCEP connection: Too many open files\n"
NO_CONTROL = "cannot accept a control client: Too many open files\n"


def limit_descriptors(daemon, count):
    """Returns the limit that there was."""
    before, most = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (count, most))
    return before


@pytest.mark.once
def test_with_none_left_sessions_go_on_and_the_rest_waits_or_is_refused(lab):
    pce = Strained(lab, mode="agentx")
    daemon = pce.daemon
    assert pce.agent.set(RATE, "u", 7) is None
    plenty = limit_descriptors(daemon, 8)

    caller = call(daemon)
    asking = daemon.spawn_ctl("show", "status", stdout=subprocess.DEVNULL)
    daemon.wait_for_log(NO_PCEP)
    daemon.wait_for_log(NO_CONTROL)
    assert pce.agent.set(RATE, "u", 8) == "commitFailed"
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log(f"configuration stays: {daemon.config}: Too many open files\n")
    with pce.without_spinning():
        pce.assert_serves_the_peer()
    assert pce.agent.get(RATE) == 7
    assert (daemon.log().count(NO_PCEP), daemon.log().count(NO_CONTROL)) == (1, 1)

    limit_descriptors(daemon, plenty)
    assert asking.wait(PATIENCE) == 0
    assert caller.establish().barrier() == []
    daemon.ctl("reload")
    assert pce.agent.get(RATE) == 7
    assert pce.agent.set(RATE, "u", 8) is None


@pytest.mark.once
def test_peers_cannot_take_the_last_descriptors(lab):
    pce = Strained(lab)
    daemon = pce.daemon
    limit_descriptors(daemon, 64)
    room = 48 - pce.descriptors()
    callers = [call(daemon, host) for host in range(2, 66)]
    daemon.wait_for_log(NO_PCEP)
    for caller in callers[:room]:
        caller.expect(Type.OPEN)
    assert daemon.show("status")["sessions"] == room + 1

    pce.assert_serves_the_others()
    assert pce.agent.set(RATE, "u", 8) is None
    far_pce = Listener(lab, lab.address(100))
    daemon.reload({"peers": [{"addr": far_pce.address, "role": "pce"}], "connect-max-retry": 1,
                   "max-back-off-timer": 1})
    daemon.wait_for_log(f"cannot dial from {daemon.address}: Too many open files\n")

    limit_descriptors(daemon, 1024)
    assert far_pce.accept().establish().ask(wire.keepalive()) == []
    assert callers[-1].establish().barrier() == []
    wait_equal(lambda: daemon.show("status")["sessions-up"], 3)
