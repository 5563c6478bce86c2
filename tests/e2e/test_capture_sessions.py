"""How sessions in a capture begin and end, and their times on its clock."""
import ssl

import pytest

import pcep_wire as wire
from captures import ACK, FIN, RST, SYN, Capture
from lab import Lab
from offline import (CONVERSED, KEEPALIVE, PCC, PCE, STATS, Seen, answer, converse, counted,
                     established, flat, set_up, tick)
from yanglint import Yanglint

UP = [("local", "session-up")]
START_TLS = wire.message(13)


def after(capture, seconds):
    capture.wait(seconds)
    tick(capture)
    return capture


def refuse(capture, port):
    pcc, pce = capture.ends(PCC, PCE, ports=(port, 4189), first=(port, 0))
    pcc.emit(SYN)
    pce.emit(RST | ACK)


def test_times_are_on_the_clock_of_the_capture(lab):
    capture = Capture(step=0)
    tick(capture)
    capture.wait(2)
    pcc, pce = capture.connect(PCC, PCE)
    capture.wait(1)
    set_up(pcc, pce)
    for request_id, seconds in enumerate([0.01, 0.25, 0.04], 1):
        pcc.send(wire.pcreq(request_id))
        capture.wait(seconds)
        pce.send(answer(request_id))
    pce.send(wire.overload(60))
    seen = Seen(lab, after(capture, 10))
    expected = {"session-creation": 201, "state-last-change": 301, "rsp-time-lwm": 10,
                "rsp-time-avg": 100, "rsp-time-hwm": 250, "ka-hold-time-rem": 70,
                "peer-overloaded": True, "peer-overload-time": 50, "keepalive-timer": 30,
                "dead-timer": 120, "peer-keepalive-timer": 20, "peer-dead-timer": 80}
    assert {name: flat(seen.session)[name] for name in expected} == expected
    export = seen.document["pcep-bridge:export"]
    assert (export["time"], export["uptime"]) == ("2023-11-14T22:13:33.300+00:00", 1331)


def test_a_clock_that_is_set_back_goes_on_from_there(lab):
    capture, pcc, pce = established(step=0)
    capture.wait(-3600)
    pcc.send(wire.pcreq(1))
    capture.wait(0.5)
    pce.send(answer(1))
    assert flat(Seen(lab, capture).session)["rsp-time-avg"] == 500


@pytest.mark.parametrize("by_peer, flags, payload, ticks", [
    (False, FIN | ACK, b"", 501), (False, RST, b"", 501), (False, ACK, wire.close(), 501),
    (True, FIN | ACK, b"", 601), (True, RST, b"", 501), (True, ACK, wire.close(), 601)],
    ids=["fin", "rst", "close", "peer-fin", "peer-rst", "peer-close"])
def test_endings(lab, by_peer, flags, payload, ticks):
    capture, *ends = established(step=0)
    converse(*ends)
    capture.wait(5)
    ends[by_peer].emit(flags, payload)
    assert not Seen(lab, capture).sessions
    seen = Seen(lab, after(capture, 3))
    assert (seen.peer["session-exists"], seen.peer["session-fail-up-time"]) == (False, ticks)
    assert counted(seen.peer)["req-sent-closed"] == 1 and "oper-status" not in seen.entity


@pytest.mark.parametrize("talker, dead_timer", [(0, 80), (1, 120)])
def test_a_dead_timer_ends_it_and_more_messages_bring_it_back(lab, talker, dead_timer):
    capture, *ends = established(step=0)
    capture.wait(dead_timer - 50)
    ends[talker].send(KEEPALIVE)
    assert Seen(lab, after(capture, 51.49)).states == UP
    seen = Seen(lab, after(capture, 5))
    assert (seen.states, seen.peer["session-fail-up-time"]) == ([], dead_timer * 100 + 151)
    ends[not talker].send(KEEPALIVE)
    assert Seen(lab, capture).states == UP


def test_without_keepalives_there_is_no_dead_timer(lab):
    capture = Capture()
    set_up(*capture.connect(PCC, PCE), (0, 0), (0, 0))
    assert Seen(lab, after(capture, 86400)).states == UP


def test_a_running_session_has_the_longest_dead_timer(lab):
    capture = Capture(step=0)
    capture.ends(PCC, PCE)[1].send(KEEPALIVE)
    assert Seen(lab, after(capture, 256.49)).states == UP
    assert Seen(lab, after(capture, 0.01)).states == []


def test_renegotiated_timers(lab):
    capture = Capture()
    pcc, pce = capture.connect(PCC, PCE)
    pcc.send(wire.open_message(1, 4))
    assert Seen(lab, capture).states == [("local", "open-wait")]
    pce.send(wire.open_message(20, 80), wire.proposal(10, 40))
    pcc.send(KEEPALIVE, wire.open_message(10, 40))
    assert Seen(lab, capture).states == [("local", "keep-wait")]
    pce.send(KEEPALIVE)
    seen = Seen(lab, after(capture, 30))
    assert [(row["keepalive-timer"], row["dead-timer"]) for row in (seen.entity, seen.session)] == [
        (1, 4), (10, 40)]
    assert (seen.states, counted(seen.session)["pcerr-rcvd"]) == (UP, 1)


def test_refused_connections_are_retries_of_one_set_up(lab):
    capture = Capture()
    for port in 40001, 40002, 40003:
        refuse(capture, port)
    seen = Seen(lab, capture)
    assert (seen.states, seen.session["connect-retry"]) == ([("local", "tcp-pending")], 3)
    seen = Seen(lab, after(capture, 150))
    assert (seen.states, counted(seen.peer)) == ([], {"sess-setup-fail": 1})


def test_retries_beside_a_session_whose_end_was_missed_are_one_set_up(lab):
    capture, *_ = established()
    for port in 40001, 40002, 40003:
        refuse(capture, port)
    set_up(*capture.connect(PCC, PCE, ports=(40004, 4189)))
    assert Seen(lab, capture).session["connect-retry"] == 3
    assert flat(Seen(lab, after(capture, 200)).peer)["sess-setup-fail"] == 0


def test_a_refused_second_connection_leaves_the_session_alone(lab):
    capture, pcc, pce = established()
    second, refuser = capture.connect(PCC, PCE, ports=(40001, 4189))
    second.send(wire.open_message(5, 20, 8))
    refuser.emit(FIN | ACK, wire.pcerr((9, 0)))
    second.emit(FIN | ACK)
    converse(pcc, pce)
    seen = Seen(lab, capture)
    assert (counted(seen.session), seen.session["local-id"]) == (CONVERSED, 7)
    assert counted(seen.peer) == CONVERSED | {"pcerr-rcvd": 1, "sess-setup-ok": 1,
                                              "sess-setup-fail": 1}


def test_a_second_connection_that_comes_up_takes_over(lab):
    capture, *_ = established()
    set_up(*capture.connect(PCE, PCC))
    seen = Seen(lab, capture)
    assert (seen.states, counted(seen.peer)["sess-setup-ok"]) == ([("remote", "session-up")], 2)


def test_a_peer_that_asks_before_the_keepalive_of_the_speaker(lab):
    capture = Capture()
    pcc, pce = capture.connect(PCC, PCE)
    pce.send(wire.open_message())
    pcc.send(wire.open_message(), KEEPALIVE, wire.pcreq(1))
    pce.send(KEEPALIVE, answer(1))
    assert counted(Seen(lab, capture, PCE).session) == {
        "keepalive-sent": 1, "keepalive-rcvd": 1, "pcreq-rcvd": 1, "req-rcvd": 1, "pcrep-sent": 1,
        "req-rcvd-nopath-sent": 1}


def test_unknown_and_corrupt_messages(lab):
    capture, _, pce = established()
    pce.send(wire.message(wire.UNKNOWN_TYPE), b"\x20\x04\x00\x03", KEEPALIVE)
    assert counted(Seen(lab, capture).session) == {"keepalive-sent": 1, "keepalive-rcvd": 2,
                                                   "unknown-rcvd": 1, "corrupt-rcvd": 1}


@pytest.fixture(scope="module")
def flights():
    """What a real client and server send in turn: the handshake, then Keepalives."""
    contexts = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    with Lab() as lab:
        key, certificate = lab.folder / "key", lab.folder / "certificate"
        lab.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=pce",
                 "-keyout", key, "-out", certificate])
        contexts[0].load_verify_locations(certificate)
        contexts[1].load_cert_chain(certificate, key)
    pipes = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = [contexts[0].wrap_bio(*pipes, server_hostname="pce"),
            contexts[1].wrap_bio(*pipes[::-1], server_side=True)]
    sent = []
    for turn in [0, 1] * 3:
        try:
            ends[turn].write(KEEPALIVE)
        except ssl.SSLWantReadError:
            pass
        sent.append(pipes[not turn].read())
        pipes[not turn].write(sent[-1])
    assert all(sent)
    return sent


def encrypt(ends, flights):
    for turn, flight in enumerate(flights):
        ends[turn % 2].send(flight)


@pytest.mark.parametrize("start", ["start-tls", "at-once", "byte-by-byte", "midway"])
def test_tls_is_unreadable_and_not_corrupt(lab, flights, start):
    capture = Capture()
    ends = (capture.ends if start == "midway" else capture.connect)(PCC, PCE)
    if start == "start-tls":
        encrypt(ends, [START_TLS] * 2)
    if start == "byte-by-byte":
        for octet in flights[0][:6]:
            ends[0].send(bytes([octet]))
    encrypt(ends, {"midway": [flights[4][7:], flights[5][7:], *flights[4:]],
                   "byte-by-byte": [flights[0][6:], *flights[1:]]}.get(start, flights))
    seen = Seen(lab, after(capture, 1000))
    assert seen.session["pcep-bridge:unreadable"] and seen.states == [("local", None)]
    assert seen.entity["pcep-bridge:unreadable-sessions"] == 1
    assert "corrupt-rcvd" not in seen.text and "they run over TLS" in seen.messages[0]
    if start == "midway":
        Yanglint.own(lab).check("data", {"a.json": seen.text})
    ends[0].emit(FIN | ACK)
    assert not Seen(lab, capture).sessions


def test_a_plain_session_takes_over_from_one_over_tls(lab, flights):
    capture = Capture(step=0)
    encrypt(capture.connect(PCE, PCC), flights)
    capture.wait(5)
    converse(*set_up(*capture.connect(PCC, PCE)))
    seen = Seen(lab, capture)
    assert (seen.states, seen.peer[STATS]["discontinuity-time"]) == (UP, 501)
    assert counted(seen.session) == CONVERSED


def test_a_plain_session_outlives_an_attempt_at_tls(lab, flights):
    capture, pcc, pce = established()
    second, refuser = capture.connect(PCC, PCE, ports=(40001, 4189))
    second.send(flights[0])
    refuser.emit(RST | ACK)
    pce.send(KEEPALIVE)
    converse(pcc, pce)
    seen = Seen(lab, capture)
    assert (seen.states, counted(seen.session)) == (UP, CONVERSED | {"keepalive-sent": 1})
