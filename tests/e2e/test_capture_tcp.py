"""Whatever TCP and the capture do to the segments, messages count once; what is lost is a gap."""
import pytest

import pcep_wire as wire
from captures import ACK, FIN, RST, SYN, Capture, frames, mangle, pcap
from offline import (CONVERSED, KEEPALIVE, PCC, PCC6, PCE, PCE6, STATS, Seen, answer, converse,
                     counted, established, flat, set_up, tick, usual)

UP = [("local", "session-up")]
HELLO = {"keepalive-sent": 1, "keepalive-rcvd": 1}


@pytest.mark.parametrize("seed", range(12))
def test_split_repeated_and_reordered_across_the_wrap(lab, seed):
    """Without a step of the clock, even the times must agree."""
    ports = (4189 if seed % 2 else 40000, 4189)
    capture, pcc, pce = established(step=0, ports=ports, first=(2**32 - 9 * seed, 2**32 - 30))
    converse(pcc, pce)
    if seed % 3 == 1:
        pcc.emit(FIN | ACK, wire.close())
        pce.emit(FIN | ACK)
    elif seed % 3 == 2:
        pce.emit(RST | ACK)
    clean = Seen(lab, capture)
    assert counted(clean.peer)["req-sent-closed" if seed % 3 else "req-sent-pend-rep"] == 1
    mangled = mangle(frames(capture.segments), seed, reach=3 * seed)
    assert Seen(lab, pcap(mangled)).text == clean.text


@pytest.mark.parametrize("change", [
    pytest.param(lambda segments: segments[::-1], id="backwards"),
    pytest.param(lambda segments: [s for s in segments for _ in range(2)], id="each-twice"),
    pytest.param(lambda segments: segments * 2, id="all-again"),
    pytest.param(lambda segments: segments[1:], id="no-syn"),
    pytest.param(lambda segments: segments[:1] + segments[2:], id="no-syn-ack"),
    pytest.param(lambda segments: sorted(segments, key=lambda s: s.source), id="by-direction")])
def test_orders(lab, change):
    seen = Seen(lab, change(usual().segments))
    assert (seen.states, counted(seen.session), seen.gaps) == (UP, CONVERSED, 0)
    assert (seen.session["local-id"], seen.session["remote-id"]) == (7, 9)


def test_a_segment_that_the_network_lost_is_no_gap(lab):
    capture, pcc, pce = established()
    lost = pcc.send(wire.pcreq(1), captured=False)
    pcc.send(wire.pcreq(2))
    capture.wait(5)
    capture.segments.append(lost._replace(time=capture.time))
    pce.send(answer(1), answer(2))
    seen = Seen(lab, capture)
    assert (seen.gaps, counted(seen.session)["req-sent-nopath-rcvd"]) == (0, 2)


@pytest.mark.parametrize("accepted", [True, False])
def test_an_open_on_the_syn(lab, accepted):
    """TCP Fast Open. A server that does not take the bytes gets them again."""
    capture = Capture()
    pcc, pce = capture.ends(PCC, PCE)
    hello = wire.open_message(30, 120, 7)
    pcc.emit(SYN, hello)
    pcc.seq -= 0 if accepted else len(hello)
    pce.emit(SYN | ACK)
    pcc.emit(ACK, b"" if accepted else hello)
    pce.send(wire.open_message(), KEEPALIVE)
    pcc.send(KEEPALIVE)
    seen = Seen(lab, capture)
    assert (seen.states, seen.gaps, seen.session["local-id"]) == (UP, 0, 7)
    assert counted(seen.peer) == HELLO | {"sess-setup-ok": 1}


def test_a_refused_syn_with_bytes_is_no_connection(lab):
    capture = Capture()
    pcc, pce = capture.ends(PCC, PCE)
    pcc.emit(SYN, wire.open_message())
    pce.emit(RST | ACK)
    seen = Seen(lab, capture)
    assert (seen.states, seen.session["connect-retry"]) == ([("local", "tcp-pending")], 1)


def test_both_ends_dial_at_once(lab):
    capture = Capture()
    pcc, pce = capture.ends(PCC, PCE, ports=(4189, 4189))
    for end in pcc, pce:
        end.emit(SYN)
    for end in pcc, pce:
        end.seq -= 1
        end.emit(SYN | ACK)
    converse(*set_up(pcc, pce))
    assert counted(Seen(lab, capture).peer) == CONVERSED | {"sess-setup-ok": 1}


@pytest.mark.parametrize("addresses", [(PCC, PCE), (PCC6, PCE6)])
def test_an_offloaded_segment_beyond_64_kib(lab, addresses):
    capture, pcc, _ = established(*addresses)
    pcc.send(KEEPALIVE * 20000)
    seen = Seen(lab, pcap(frames(capture.segments, offloaded=True)), addresses[0])
    assert counted(seen.session) == HELLO | {"keepalive-sent": 20001}


@pytest.mark.parametrize("ending", [FIN | ACK, RST | ACK, None])
@pytest.mark.parametrize("first", [(70000, 600000), (2**31, 5), (900, 499000)])
def test_a_reused_address_pair(lab, ending, first):
    capture, pcc, pce = established(ports=(4189, 4189))
    late = pcc.send(KEEPALIVE)
    for end in (pcc, pce) if ending else ():
        end.emit(ending)
    converse(*set_up(*capture.connect(PCC, PCE, ports=(4189, 4189), first=first)))
    seen = Seen(lab, [*capture.segments, late])
    assert (counted(seen.session), seen.gaps) == (CONVERSED, 0)
    assert counted(seen.peer) == CONVERSED | {"keepalive-sent": 4, "keepalive-rcvd": 2,
                                              "sess-setup-ok": 2}


def test_tcp_keepalives_and_an_outdated_reset_change_nothing(lab):
    capture = usual()
    last = capture.segments[-1]
    seen = Seen(lab, [*capture.segments, last._replace(seq=last.seq + 3, payload=b"\0"),
                      last._replace(seq=last.seq - 20, flags=RST, payload=b"")])
    assert (counted(seen.session), seen.gaps) == (CONVERSED, 0)


@pytest.mark.parametrize("ahead", [0, 5000])
def test_a_session_that_outlives_a_reset_is_found_again(lab, ahead):
    """As one does that a third party forged (RFC 5961)."""
    capture, pcc, pce = established()
    reset = pce.emit(RST, captured=False)
    capture.segments.append(reset._replace(seq=reset.seq + ahead))
    capture.wait(10)
    pce.send(KEEPALIVE)
    converse(pcc, pce)
    seen = Seen(lab, capture)
    assert (seen.states, counted(seen.session)) == (UP, CONVERSED | HELLO)


def test_a_gap_is_counted_and_moves_the_discontinuity_times(lab):
    capture, pcc, pce = established(step=0)
    pcc.send(wire.pcreq(1))
    capture.wait(10)
    pcc.send(wire.pcreq(2), captured=False)
    pce.send(answer(1), answer(2))
    capture.wait(61)
    pce.send(answer(3))
    seen = Seen(lab, capture)
    assert seen.gaps == 1 and "the capture has gaps (1)" in seen.messages[0]
    assert [row[STATS]["discontinuity-time"] for row in (seen.peer, seen.session)] == [1001, 1001]
    assert counted(seen.session) == HELLO | {"pcreq-sent": 1, "req-sent": 1, "pcrep-rcvd": 3,
                                             "req-sent-nopath-rcvd": 2, "rep-rcvd-unknown": 1}


def test_the_next_message_is_found_from_anywhere_among_addresses_that_look_like_opens(lab):
    long = answer(1, "2001:db8::1", "2001:c::1", "2002:4::", "2003:20:210:c::",
                  "2001:db8:110:8::", "2003:db8:210:c::")
    capture, pcc, pce = established()
    for cut in range(1, len(long)):
        pce.send(long[:cut], captured=False)
        pce.send(long[cut:], wire.pcntf(wire.OVERLOAD_OVER))
        pcc.emit(ACK)
        capture.wait(0.5)
    seen = Seen(lab, capture)
    assert seen.gaps == len(long) - 1
    assert counted(seen.session) == HELLO | {"pcntf-rcvd": len(long) - 1}


def test_a_short_snapshot_length(lab):
    capture, pcc, _ = established()
    pcc.send(KEEPALIVE, wire.pcreq(1, 2, 3))
    pcc.send(KEEPALIVE)
    seen = Seen(lab, pcap(frames(capture.segments, snapshot=68)))
    assert (seen.gaps, counted(seen.session)) == (1, HELLO | {"keepalive-sent": 3})


def test_a_lost_open_leaves_its_values_out(lab):
    segments = usual().segments
    seen = Seen(lab, segments[:4] + segments[5:])
    assert (seen.states, seen.gaps, counted(seen.session)) == (UP, 1, CONVERSED)
    assert seen.session["local-id"] == 7
    assert not {"remote-id", "peer-dead-timer", "ka-hold-time-rem"} & set(seen.session)


@pytest.mark.parametrize("sender, counter", [(PCC, "keepalive-sent"), (PCE, "keepalive-rcvd")])
def test_one_direction_only(lab, sender, counter):
    capture, pcc, pce = established()
    for _ in range(3):
        capture.wait(20)
        pce.send(KEEPALIVE)
        pcc.send(KEEPALIVE)
    seen = Seen(lab, [s for s in capture.segments if s.source[0] == sender])
    assert (seen.states, counted(seen.session)) == (UP, {counter: 4})
    assert seen.gaps == 4


@pytest.mark.parametrize("local, initiator", [(PCC, "local"), (PCE, "remote")])
@pytest.mark.parametrize("port", [40000, 4189])
def test_a_session_found_running(lab, local, initiator, port):
    capture = Capture()
    pcc, pce = capture.ends(PCC, PCE, ports=(port, 4189))
    pce.send(answer(9, PCC6)[11:], KEEPALIVE)
    converse(pcc, pce)
    capture.wait(2)
    tick(capture)
    seen = Seen(lab, capture, local)
    assert (seen.states, seen.gaps) == ([(initiator, "session-up")], 0)
    assert set(seen.session) - {"pcep-bridge:not-given"} == {"initiator", "role", "state", STATS}
    assert flat(seen.peer)["sess-setup-ok"] == 0 and "keepalive-timer" not in seen.entity
    if local == PCC:
        assert counted(seen.session) == CONVERSED | HELLO
    else:
        assert counted(seen.session)["req-rcvd"] == 3
