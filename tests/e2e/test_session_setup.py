"""RFC 5440 Appendix A up to the UP state: Opens, negotiation, collisions and dialling."""
import pytest

import pcep_wire as wire
from pcep_wire import Type
from peer import Listener, connect
from speakers import STATEFUL, call, dialling_pcc, fields, join, no_path_reply, pcc_and_peer
from waiting import wait_equal, wait_for

pytest_plugins = ["common_pce"]

LIMITS = {"min-keepalive-timer": 10, "max-keepalive-timer": 40, "min-dead-timer": 40,
          "max-dead-timer": 160}
TIMERS = ("keepalive-timer", "dead-timer", "peer-keepalive-timer", "peer-dead-timer")
SETUPS = ("sess-setup-ok", "sess-setup-fail")


@pytest.mark.threads
def test_each_state_shows_what_is_settled_in_it(lab):
    pce = lab.pcepd({"keepalive-timer": 20, "dead-timer": 80})
    peer = call(pce)
    shown = ("initiator", "local-id", "remote-id", *TIMERS)

    assert peer.receive() == wire.open_message(20, 80, 1, STATEFUL)
    row = pce.wait_for_session(peer.address, "open-wait")
    assert fields(row, *shown) == ("remote", 1, 0, 0, 80, 0, 0)

    peer.send(wire.open_message(25, 100, 77))
    peer.expect(Type.KEEPALIVE)
    row = pce.wait_for_session(peer.address, "keep-wait")
    assert fields(row, *shown) == ("remote", 1, 77, 0, 80, 0, 100)

    peer.send(wire.keepalive())
    assert fields(pce.wait_for_session(peer.address), *shown) == ("remote", 1, 77, 20, 80, 25, 100)
    assert fields(pce.peer(peer.address), "role", *SETUPS) == ("pcc", 1, 0)


def test_a_pcc_dials_from_its_address_and_offers_no_capability(lab):
    pcc, peer = pcc_and_peer(lab)
    assert peer.socket.getpeername()[0] == pcc.address
    assert peer.received == [wire.open_message(30, 120, 1), wire.keepalive()]
    assert pcc.sessions(peer.address)[0]["initiator"] == "local"


def test_no_keepalives_means_no_dead_timer_in_our_open(lab):
    assert call(lab.pcepd({"keepalive-timer": 0})).expect(Type.OPEN).open == (0, 0, 1)


@pytest.mark.parametrize("first, corrupt", [
    pytest.param(wire.keepalive(), 0, id="Keepalive"),
    pytest.param(wire.pcreq(1), 0, id="PCReq"),
    pytest.param(wire.close(), 0, id="Close"),
    pytest.param(wire.proposal(10, 40), 0, id="PCErr"),
    pytest.param(wire.message(wire.UNKNOWN_TYPE), 0, id="unknown"),
    pytest.param(wire.message(Type.OPEN), 1, id="no OPEN object"),
    pytest.param(wire.message(Type.OPEN, wire.open_object() * 2), 1, id="two OPEN objects"),
    pytest.param(wire.message(Type.OPEN, wire.pcep_object(1, b"\x40\x1e\x78\x01")), 1,
                 id="version 2"),
    pytest.param(b"GET / HTTP/1.0\r\n\r\n", 1, id="not PCEP"),
])
def test_anything_but_a_good_open_first_is_refused(common_pce, caller, first, corrupt):
    caller.expect(Type.OPEN)
    caller.send(first)
    caller.expect_closed(wire.pcerr((1, 1)))
    row = common_pce.peer(caller.address)
    assert fields(row, *SETUPS, "corrupt-rcvd", "session-exists") == (0, 1, corrupt, False)


@pytest.mark.parametrize("second, answers", [
    pytest.param(wire.pcreq(1), [wire.pcerr((1, 1))], id="PCReq"),
    pytest.param(wire.open_message(), [wire.pcerr((1, 1))], id="Open"),
    pytest.param(wire.message(Type.KEEPALIVE, wire.rp(1)), [wire.pcerr((1, 1))], id="malformed"),
    pytest.param(wire.pcerr((1, 4)), [wire.pcerr((1, 6))], id="empty proposal"),
    pytest.param(wire.pcerr((1, 3)), [], id="refusal"),
    pytest.param(wire.close(), [], id="Close"),
])
def test_anything_but_a_keepalive_next_ends_the_set_up(common_pce, caller, second, answers):
    caller.expect(Type.OPEN)
    caller.send(wire.open_message(), second)
    caller.expect_closed(*answers)
    assert fields(common_pce.peer(caller.address), *SETUPS) == (0, 1)


def test_timers_outside_our_limits_get_the_nearest_acceptable(lab):
    pce = lab.pcepd(LIMITS)
    cases = {(5, 120): (10, 120), (50, 200): (40, 160), (30, 35): (30, 40), (0, 0): (40, 160)}
    for host, (offered, proposed) in enumerate(cases.items(), 2):
        peer = call(pce, host)
        peer.expect(Type.OPEN)
        peer.send(wire.open_message(*offered), wire.keepalive())
        assert peer.receive() == wire.proposal(*proposed)
        peer.send(wire.open_message(*proposed))
        peer.expect(Type.KEEPALIVE)
        assert fields(pce.wait_for_session(peer.address), *TIMERS) == (30, 120, *proposed)


@pytest.mark.parametrize("allowed, script, answers", [
    pytest.param(True, [wire.open_message(5, 120)] * 2,
                 [wire.proposal(10, 120), wire.pcerr((1, 5))], id="the peer insists"),
    pytest.param(False, [wire.open_message(5, 120)], [wire.pcerr((1, 3))], id="we make none"),
    pytest.param(False, [wire.open_message(), wire.proposal(20, 80)], [wire.pcerr((1, 6))],
                 id="we take none"),
    pytest.param(True, [wire.open_message(), wire.proposal(5, 80)], [wire.pcerr((1, 6))],
                 id="outside our limits"),
    pytest.param(True, [wire.open_message(), wire.proposal(20, 80), wire.proposal(15, 60)],
                 [wire.open_message(20, 80, 1, STATEFUL), wire.pcerr((1, 6))], id="a second one"),
])
def test_proposals_that_fail(lab, allowed, script, answers):
    peer = call(lab.pcepd({**LIMITS, "allow-negotiation": allowed}))
    peer.expect(Type.OPEN)
    peer.send(*script)
    peer.expect_closed(*answers)


def test_a_pcc_takes_the_timers_that_are_proposed(lab):
    listener = Listener(lab, lab.address(2))
    pcc = dialling_pcc(lab, listener.address)
    peer = listener.accept()
    peer.expect(Type.OPEN)
    peer.send(wire.open_message(), wire.proposal(15, 60))
    assert peer.receive() == wire.open_message(15, 60, 1)
    peer.send(wire.keepalive())
    assert fields(pcc.wait_for_session(peer.address), *TIMERS) == (15, 60, 30, 120)


@pytest.mark.parametrize("order", [1, -1], ids=["Open first", "Keepalive first"])
def test_both_ends_renegotiate_at_once(lab, order):
    pce = lab.pcepd(LIMITS)
    peer = call(pce)
    peer.expect(Type.OPEN)
    peer.send(wire.open_message(5, 120), wire.proposal(20, 80))
    assert peer.receive() == wire.proposal(10, 120)
    assert peer.receive() == wire.open_message(20, 80, 1, STATEFUL)
    peer.send(*[wire.open_message(10, 120), wire.keepalive()][::order])
    peer.expect(Type.KEEPALIVE)
    assert fields(pce.wait_for_session(peer.address), *TIMERS) == (20, 80, 10, 120)


def test_two_of_our_speakers_renegotiate_with_each_other(lab):
    pce = lab.pcepd({"addr": [lab.address(2)], "keepalive-timer": 10, "dead-timer": 100,
                     "max-keepalive-timer": 20})
    pcc = dialling_pcc(lab, pce.address, entity={"min-keepalive-timer": 15})
    assert fields(pcc.wait_for_session(pce.address), *TIMERS) == (20, 120, 15, 100)
    assert fields(pce.wait_for_session(pcc.address), *TIMERS) == (15, 100, 20, 120)


@pytest.mark.parametrize("first_open", ["local", "remote"])
@pytest.mark.parametrize("peer_host, survivor", [(4, "local"), (6, "remote")])
def test_of_two_connections_the_higher_initiators_lives(lab, peer_host, survivor, first_open):
    listener = Listener(lab, lab.address(peer_host))
    daemon = lab.pcepd({"addr": [lab.address(5)], "role": "pcc-and-pce",
                        "peers": [{"addr": listener.address, "role": "pce"}]})
    peers = {"local": listener.accept(), "remote": call(daemon, peer_host)}
    for peer in peers.values():
        peer.expect(Type.OPEN)
    assert [row["state"] for row in daemon.sessions(listener.address)] == ["open-wait"] * 2

    peers[first_open].send(wire.open_message())
    winner = peers.pop(survivor)
    peers.popitem()[1].expect_closed()
    if first_open != survivor:
        winner.send(wire.open_message())
    assert winner.ask(wire.keepalive(), wire.pcreq(1)) == [no_path_reply(1)]
    assert [fields(row, "initiator", "state") for row in daemon.sessions(listener.address)] == [
        (survivor, "session-up")]


def test_a_second_connection_is_refused_and_the_session_stays(lab):
    pce = lab.pcepd()
    peer = join(pce)
    call(pce).expect_closed(wire.pcerr((9, 1)))
    assert peer.ask(wire.pcreq(1)) == [no_path_reply(1)]
    assert fields(pce.peer(peer.address), *SETUPS) == (1, 1)


def test_tcp_is_retried_within_one_session(lab):
    pcc = dialling_pcc(lab, lab.address(2), entity={"connect-max-retry": 100})
    wait_for(lambda: pcc.wait_for_session(lab.address(2), "tcp-pending")["connect-retry"])
    peer = Listener(lab, lab.address(2)).accept().establish()
    assert pcc.wait_for_session(peer.address)["local-id"] == 1
    assert fields(pcc.peer(peer.address), *SETUPS) == (1, 0)


def test_the_set_up_fails_when_the_retries_are_spent(lab):
    pcc = dialling_pcc(lab, lab.address(2), entity={"connect-max-retry": 2,
                                                    "init-back-off-timer": 600})
    wait_equal(lambda: fields(pcc.peer(lab.address(2)), *SETUPS, "session-exists"), (0, 1, False))


@pytest.mark.threads
def test_both_roles_over_ipv6_beside_ipv4(netns_lab):
    lab = netns_lab
    lab.add_address("2001:db8::1", "2001:db8::2", "2001:db8::3", "2001:db8:1::3")
    listener = Listener(lab, "2001:db8::2")
    daemon = lab.pcepd({"addr": [lab.address(1), "2001:db8::1"], "role": "pcc-and-pce",
                        "pcep-bridge:accept-from": [lab.prefix, "2001:db8::/64"],
                        "peers": [{"addr": listener.address, "role": "pce"}]})
    peers = [call(daemon), listener.accept(), connect(lab, "2001:db8::1", "2001:db8::3")]
    for peer in peers:
        assert peer.establish().ask(wire.pcreq(1)) == [no_path_reply(1)]
    connect(lab, "2001:db8::1", "2001:db8:1::3").expect_closed()
    assert peers[1].socket.getpeername()[0] == "2001:db8::1"
    assert [fields(row, "addr", "initiator") for row in daemon.show("sessions")] == [
        (lab.address(2), "remote"), ("2001:db8::2", "local"), ("2001:db8::3", "remote")]
