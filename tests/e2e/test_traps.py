"""The six traps: their contents, their order and their rate."""
import signal
import time

import pytest

import agentx
import pcep_wire as wire
from peer import connect
from snmp import MODES, PCEP_MIB, oid, serve
from waiting import wait_equal, wait_for

pytestmark = pytest.mark.threads
both_modes = pytest.mark.parametrize("mode", MODES)

RATE = PCEP_MIB + ".1.4.0"


def session(lab, pce, host=2):
    peer = connect(lab, pce.address, lab.address(host)).establish()
    peer.barrier()
    return peer


def flap(peer, durations):
    """Raises two events for each duration, which tells them apart."""
    peer.ask(*(wire.overload(seconds) + wire.pcntf(wire.OVERLOAD_OVER) for seconds in durations))


def flaps(durations):
    return [trap for seconds in durations for trap in [("pcePcepSessPeerOverload", 1, seconds),
                                                       ("pcePcepSessPeerOverloadClear", 2)]]


def outline(traps):
    return [(trap.name, *trap.varbinds.values()) for trap in traps]


def tally(pce):
    status = pce.show("status")
    return tuple(status[key] for key in
                 ("traps-sent", "traps-queued", "traps-dropped", "events-discarded"))


@both_modes
def test_all_six(lab, mode):
    traps = lab.trap_receiver()
    pce, manager = serve(lab, mode, {"pcep-bridge:mib-index": 2**32 - 1}, traps)
    peer = session(lab, pce, 200)

    def cell(column):
        return oid("pcePcepSess" + column, 2**32 - 1, peer.address, "remote")

    came_up = manager.get(cell("StateLastChange"))
    pce.ctl("overload", "on", "600")
    pce.ctl("overload", "off")
    flap(peer, [900, None])
    peer.send(wire.close())
    seen = traps.wait(8)
    went_down = manager.get(oid("pcePcepPeerSessionFailUpTime", 2**32 - 1, peer.address))

    assert [(trap.name, list(trap.varbinds.items())) for trap in seen] == [
        ("pcePcepSess" + name, [(cell(column), value) for column, value in values.items()])
        for name, values in [("Up", {"State": 4, "StateLastChange": came_up}),
                             ("LocalOverload", {"Overloaded": 1, "OverloadTime": 600}),
                             ("LocalOverloadClear", {"Overloaded": 2}),
                             ("PeerOverload", {"PeerOverloaded": 1, "PeerOverloadTime": 900}),
                             ("PeerOverloadClear", {"PeerOverloaded": 2}),
                             ("PeerOverload", {"PeerOverloaded": 1, "PeerOverloadTime": 0}),
                             ("PeerOverloadClear", {"PeerOverloaded": 2}),
                             ("Down", {"State": 0, "StateLastChange": went_down})]]
    times = [trap.uptime for trap in seen]
    assert (times[0], times[-1]) == (came_up, went_down) and times == sorted(times)
    wait_equal(lambda: tally(pce), (8, 0, 0, 0))


@both_modes
def test_the_rate_delays_and_loses_nothing(lab, mode):
    traps = lab.trap_receiver()
    pce, manager = serve(lab, mode, traps=traps)
    assert manager.set(RATE, "u", 5) is None
    began = time.monotonic()
    flap(session(lab, pce), range(100, 104))

    # A slow machine can only make traps later, so this bound always holds.
    def all_came():
        count = len(traps.all())
        assert count <= 5 * (int(time.monotonic() - began) + 1)
        return count == 9

    wait_for(all_came, "9 traps")
    seen = traps.all()
    assert outline(seen[1:]) == flaps(range(100, 104))
    assert seen[-1].uptime == seen[1].uptime, "one read raised them, and each has that time"


@both_modes
def test_rate_zero_discards_new_traps(lab, mode):
    traps = lab.trap_receiver()
    pce, manager = serve(lab, mode, {"pcep-notification-max-rate": 0}, traps)
    peer = session(lab, pce)
    flap(peer, [100])
    assert manager.set(RATE, "u", 100) is None
    flap(peer, [200])
    assert outline(traps.wait(2)) == flaps([200])
    wait_equal(lambda: tally(pce), (2, 0, 0, 3))


def test_rate_zero_discards_waiting_traps(lab):
    pce = lab.pcepd()
    flap(session(lab, pce), [100])
    assert tally(pce) == (0, 3, 0, 0)
    pce.reload({"pcep-notification-max-rate": 0})
    assert tally(pce) == (0, 0, 3, 0)


@pytest.mark.once
def test_the_queue_is_bounded_and_drops_are_shown(lab):
    pce = lab.pcepd()
    flap(session(lab, pce), [100] * 32770)
    assert tally(pce) == (0, 65536, 5, 0)
    counters = pce.export()["ietf-pcep:pcep"]["pcep-bridge:notifications"]
    assert int(counters["traps-dropped"]) == 5
    pce.stop()
    assert "65536 traps were still waiting, and are lost" in pce.log()
    pce.start()
    assert tally(pce) == (0, 0, 0, 0)


@pytest.mark.parametrize("tcp", [False, True])
def test_a_backlog_waits_in_order_while_snmpd_is_away(lab, tcp):
    traps = lab.trap_receiver()
    snmpd = lab.snmpd(traps=traps, tcp=tcp, start=False)
    pce = lab.pcepd({"pcep-notification-max-rate": 100000}, snmpd)
    peer = session(lab, pce)
    flap(peer, range(100, 140))
    snmpd.start()
    assert {trap.uptime for trap in traps.wait(81)} == {0}, "they came before snmpd started"
    wait_equal(lambda: tally(pce), (81, 0, 0, 0))

    snmpd.freeze()
    flap(peer, range(140, 150))
    assert tally(pce) == (81, 20, 0, 0)
    snmpd.thaw()
    wait_equal(lambda: tally(pce), (101, 0, 0, 0))

    snmpd.freeze()
    flap(peer, range(150, 160))
    snmpd.stop(signal.SIGKILL)
    snmpd.start()
    wait_equal(lambda: tally(pce), (121, 0, 0, 0))
    assert outline(traps.wait(121)[1:]) == flaps(range(100, 160))


def test_only_unacknowledged_traps_are_sent_again(lab):
    master = agentx.Master(lab)
    pce = lab.pcepd(snmpd=master)
    first = master.accept()
    flap(session(lab, pce), [100])
    sent = [first.expect(agentx.NOTIFY) for _ in range(3)]
    first.answer(sent[0])
    wait_equal(lambda: tally(pce), (1, 2, 0, 0))
    first.socket.close()

    second = master.accept()
    for original in sent[1:]:
        again = second.expect(agentx.NOTIFY)
        # The first varbind is sysUpTime, which follows the master.
        assert again.payload[28:] == original.payload[28:]
        second.answer(again)
    wait_equal(lambda: tally(pce), (3, 0, 0, 0))


@both_modes
def test_sessions_go_down_with_a_trap_at_exit(lab, mode):
    traps = lab.trap_receiver()
    pce, _ = serve(lab, mode, traps=traps)
    session(lab, pce)
    pce.stop()
    assert [trap.name for trap in traps.wait(2)] == ["pcePcepSessUp", "pcePcepSessDown"]
