"""Overload in both directions (RFC 5440 section 7.14)."""
import time

import pytest

import pcep_wire as wire
from speakers import (DESTINATION, SOURCE, call, fields, join, no_path_reply, pcc_and_peer,
                      request_counters)
from waiting import wait_equal

pytest_plugins = ["common_pce"]

OVER = wire.pcntf(wire.OVERLOAD_OVER)


def ours(daemon, peer):
    return fields(daemon.sessions(peer.address)[0], "overloaded", "overload-time")


def theirs(daemon, peer):
    return fields(daemon.sessions(peer.address)[0], "peer-overloaded", "peer-overload-time")


@pytest.mark.threads
def test_the_command_reaches_every_peer_and_cancels_new_requests(lab):
    pce = lab.pcepd()
    early = join(pce)
    early.ask(wire.pcreq(wire.svec(1, 2), 1))
    result = pce.ctl("overload", "on")
    assert (result.stdout, result.stderr) == ("", "")
    pce.ctl("overload", "on")
    late = call(pce, 3).establish()
    assert early.barrier() == late.barrier() == [wire.overload()]
    assert ours(pce, early) == ours(pce, late) == (True, 0)

    assert late.ask(wire.pcreq(1)) == [wire.pcntf(wire.PCE_CANCELS, 1)]
    assert request_counters(pce, late) == {"req-rcvd": 1, "req-rcvd-cancel-sent": 1}
    assert early.ask(wire.pcreq(2)) == [no_path_reply(1), no_path_reply(2)]

    pce.ctl("overload", "off")
    pce.ctl("overload", "off")
    assert early.barrier() == [OVER]
    assert late.ask(wire.pcreq(2)) == [OVER, no_path_reply(2)]
    assert ours(pce, early) == (False, 0)


def test_a_duration_is_announced_and_runs_out(lab):
    pcc, peer = pcc_and_peer(lab)
    started = time.monotonic()
    pcc.ctl("overload", "on", "600")
    assert peer.receive() == wire.overload(600)
    overloaded, left = ours(pcc, peer)
    assert overloaded and 600 - (time.monotonic() - started) <= left <= 600

    started = time.monotonic()
    pcc.ctl("overload", "on", "1")
    assert [peer.receive(), peer.receive()] == [wire.overload(1), OVER]
    assert time.monotonic() - started >= 1
    assert ours(pcc, peer) == (False, 0)


@pytest.mark.once
@pytest.mark.parametrize("arguments", [["maybe"], ["on", "0"], ["on", "soon"], ["off", "5"]])
def test_bad_usage(common_pce, arguments):
    assert common_pce.ctl("overload", *arguments, status=2).stderr.startswith(
        'pcepctl: error: overload takes "on", "on SECONDS" or "off"\n')


def test_pending_requests_bring_overload_until_half_are_gone(lab):
    pce = lab.pcepd({"pcep-bridge:max-pending-requests": 4})
    busy, other = join(pce), join(pce, 3)
    assert busy.ask(wire.pcreq(wire.svec(*range(1, 10)), 1, 2, 3, 4)) == []
    assert busy.ask(wire.pcreq(5)) == other.barrier() == [wire.overload()]
    assert fields(pce.show("status"), "overloaded", "pending-requests") == (True, 5)
    assert other.ask(wire.pcreq(wire.svec(1, 2), 1, 3)) == [
        no_path_reply(3), wire.pcntf(wire.PCE_CANCELS, 1)]

    assert busy.ask(wire.pcntf(wire.PCC_CANCELS, 1, 2)) == []
    assert busy.ask(wire.pcntf(wire.PCC_CANCELS, 3)) == other.barrier() == [OVER]


def test_overload_lasts_while_either_cause_does(lab):
    pce = lab.pcepd({"pcep-bridge:max-pending-requests": 1})
    busy, other = join(pce), join(pce, 3)
    busy.ask(wire.pcreq(wire.svec(1, 2, 3), 1, 2))
    pce.ctl("overload", "on", "600")
    pce.ctl("overload", "off")
    assert other.barrier() == [wire.overload()]
    busy.disconnect()
    assert other.receive() == OVER


def test_an_overloaded_pce_is_sent_no_requests(lab):
    pcc, peer = pcc_and_peer(lab)
    assert peer.ask(wire.overload()) == []
    assert theirs(pcc, peer) == (True, 0)
    assert pcc.ctl("path", SOURCE, DESTINATION, status=1).stderr == (
        f"pcepctl: error: the PCE {peer.address} is overloaded and takes no requests\n")
    assert peer.ask(OVER) == []
    assert theirs(pcc, peer) == (False, 0)


def test_a_pccs_overload_shows_and_ends_with_its_latest_duration(lab):
    pce = lab.pcepd()
    lasting, brief = join(pce), join(pce, 3)
    started = time.monotonic()
    lasting.ask(wire.overload(1), wire.overload())
    brief.ask(wire.overload(2**32 - 1))
    overloaded, left = theirs(pce, brief)
    assert overloaded and 0 <= 2**32 - 1 - left <= time.monotonic() - started

    brief.ask(wire.overload(1))
    wait_equal(lambda: theirs(pce, brief), (False, 0))
    assert time.monotonic() - started >= 1
    assert theirs(pce, lasting) == (True, 0)
