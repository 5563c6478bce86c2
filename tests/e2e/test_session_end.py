"""What keeps a session alive, and each way that it ends."""
import contextlib
import socket
import time

import pytest

import pcep_wire as wire
from pcep_wire import Type
from peer import Listener
from speakers import call, dialling_pcc, fields, join, no_path_reply
from waiting import wait_equal, wait_for

pytest_plugins = ["common_pce"]


@pytest.mark.once
def test_keepalives_go_out_and_only_a_silent_peer_dies(lab):
    pce = lab.pcepd({"keepalive-timer": 1, "dead-timer": 4})
    timerless = call(pce, 2).establish(keepalive=0, dead_timer=1)
    talker = call(pce, 3).establish(keepalive=1, dead_timer=2)
    started = time.monotonic()
    silent = call(pce, 4).establish(keepalive=1, dead_timer=2)

    silent.expect(Type.KEEPALIVE)
    assert time.monotonic() - started >= 1
    talker.send(wire.keepalive())
    silent.expect_closed(wire.close(2))
    assert time.monotonic() - started >= 2
    assert talker.barrier() == timerless.barrier() == []


def test_a_peer_that_asks_and_never_reads_is_left_to_its_dead_timer(lab):
    pce = lab.pcepd()
    bystander = join(pce, 3)
    deaf = call(pce).establish(keepalive=1, dead_timer=1)
    deaf.socket.setblocking(False)
    batch, unsent = wire.pcreq(*range(1, 2001)), bytearray()

    def flood():
        with contextlib.suppress(BlockingIOError, ConnectionError):
            for _ in range(20):
                unsent[:] = unsent or batch
                del unsent[:deaf.socket.send(unsent)]
        return "session down: dead timer expired" in pce.log()

    wait_for(flood, "the dead timer")
    assert bystander.ask(wire.pcreq(1)) == [no_path_reply(1)]


def test_a_close_is_logged_with_its_reason_and_not_answered(lab):
    pce = lab.pcepd()
    peer = join(pce)
    peer.send(wire.close(2), wire.pcreq(1))
    peer.expect_closed()
    pce.wait_for_log(f"{peer.address}: session down: the peer sent Close, reason 2 (dead timer")
    row = pce.peer(peer.address)
    assert fields(row, "session-exists", "pcreq-rcvd", "sess-setup-fail") == (False, 0, 0)


def test_a_peer_that_stops_sending_still_gets_its_answers(caller):
    caller.establish().send(wire.pcreq(1, 2))
    caller.socket.shutdown(socket.SHUT_WR)
    caller.expect_closed(no_path_reply(1), no_path_reply(2))


@pytest.mark.once
def test_a_lost_pce_is_dialled_again_after_the_back_off(lab):
    listener = Listener(lab, lab.address(2))
    pcc = dialling_pcc(lab, listener.address)
    first = listener.accept().establish()
    first.barrier()
    lost = time.monotonic()
    first.disconnect()
    second = listener.accept().establish()
    assert time.monotonic() - lost >= 1
    assert second.received[0].open.session_id == 2
    wait_equal(lambda: pcc.peer(listener.address)["sess-setup-ok"], 2)


@pytest.mark.threads
@pytest.mark.parametrize("leaf", ["admin-status", "enabled"])
def test_admin_down_closes_everything_until_it_is_undone(lab, leaf):
    pce = lab.pcepd()
    up, opening = join(pce), call(pce, 3)
    opening.expect(Type.OPEN)

    pce.reload({leaf: False})
    up.expect_closed(wire.close(1))
    opening.expect_closed()
    assert pce.show("entity")["oper-status"] == "oper-status-down"
    with pytest.raises(ConnectionRefusedError):
        call(pce)

    pce.reload({leaf: True})
    assert call(pce).establish().barrier() == []


@pytest.mark.threads
def test_shutting_down_sends_close(lab):
    pce = lab.pcepd()
    peer = join(pce)
    pce.stop()
    peer.expect_closed(wire.close(1))
