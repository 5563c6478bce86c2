"""The PCC's side of a request, through `pcepctl path`."""
import json
import time

import pytest

import pcep_wire as wire
from pcep_wire import Type
from peer import Listener
from speakers import (DESTINATION, HOPS, SOURCE, STATIC_PATHS, V6_ENDS, V6_HOPS, PathCommand,
                      dialling_pcc, fields, no_path_reply, path_reply, pcc_and_peer, rejection,
                      request_counters)

ENDS = (SOURCE, DESTINATION)


def heading(pce, outcome):
    return f"{SOURCE} to {DESTINATION} (PCE {pce}): {outcome}\n"


@pytest.mark.threads
def test_a_path_is_printed_with_every_kind_of_hop(lab):
    pcc, peer = pcc_and_peer(lab)
    command = PathCommand(pcc, *ENDS)
    assert peer.receive() == wire.pcreq(1)
    route = wire.ero("198.51.100.5", wire.hop("2001:db8::5", loose=True),
                     bytes.fromhex("0108 c6336400 1800"),
                     bytes.fromhex("040c0000 c6336406 00000007"),
                     bytes.fromhex("2004 fbf0"), b"\x24\x08\x00\x09" + wire.words(16001 << 12),
                     bytes.fromhex("7f04 0000"))
    peer.send(wire.pcrep(wire.rp(1), route, wire.bandwidth(1250), wire.metric(2, 30),
                         wire.ero(DESTINATION)))
    assert command.result() == (0, heading(peer.address, "path") + (
        "   1  198.51.100.5\n"
        "   2  2001:db8::5 loose\n"
        "   3  198.51.100.0/24\n"
        "   4  198.51.100.6 interface 7\n"
        "   5  AS 64496\n"
        "   6  label 16001\n"
        "   7  subobject of type 127\n"
        "  bytes-per-second 1250\n"
        "  te-metric 30\n"
        "  and\n"
        "   1  198.51.100.9\n"))
    assert request_counters(pcc, peer) == {"req-sent": 1, "req-sent-ero-rcvd": 1}


@pytest.mark.parametrize("answer, outcome, counter", [
    (wire.pcrep(wire.rp(1), wire.no_path(1, wire.tlv(wire.Tlv.NO_PATH_VECTOR, wire.words(6)))),
     "NO-PATH: PCE chain broken, unknown destination, unknown source", "req-sent-nopath-rcvd"),
    (wire.pcerr((6, 3), 1), "rejected: PCErr 6/3 (mandatory object missing: END-POINTS)",
     "req-sent-error-rcvd"),
    (wire.pcntf(wire.PCE_CANCELS, 1), "cancelled by the PCE", "req-sent-cancel-rcvd"),
    (wire.pcntf(wire.OVERLOADED, 1), "cancelled by the PCE", "req-sent-cancel-rcvd"),
    (wire.close(), "the session closed before the reply", "req-sent-closed"),
    (wire.pcrep(wire.rp(1)), "a reply with neither a path nor NO-PATH", None),
], ids=["NO-PATH", "PCErr", "cancel", "overload", "Close", "empty"])
def test_each_other_ending_is_printed_and_counted(lab, answer, outcome, counter):
    pcc, peer = pcc_and_peer(lab)
    command = PathCommand(pcc, *ENDS)
    peer.expect(Type.PCREQ)
    assert request_counters(pcc, peer) == {"req-sent": 1, "req-sent-pend-rep": 1}
    peer.send(answer)
    assert command.result() == (1, heading(peer.address, outcome))
    assert request_counters(pcc, peer) == {name: 1 for name in ("req-sent", counter) if name}


def test_a_diverse_batch_answered_out_of_order(lab):
    pcc, peer = pcc_and_peer(lab)
    command = PathCommand(pcc, *ENDS, *V6_ENDS, "--diverse", "link", "--diverse", "srlg", "--json")
    assert peer.receive() == wire.pcreq(wire.svec(1, 2, flags=5), 1, wire.request(2, *V6_ENDS))
    peer.send(wire.pcrep(wire.rp(2), wire.ero(*V6_HOPS), wire.metric(1, 20), wire.rp(1),
                         wire.no_path()))
    status, output = command.result()
    common = {"pce": peer.address, "reason": None}
    assert (status, json.loads(output)) == (1, [
        {"source": SOURCE, "destination": DESTINATION, **common, "result": "no-path", "paths": []},
        {"source": V6_ENDS[0], "destination": V6_ENDS[1], **common, "result": "path",
         "paths": [{"hops": V6_HOPS, "totals": [{"type": "igp-metric", "value": 20}]}]}])
    assert request_counters(pcc, peer) == {"req-sent": 2, "svec-sent": 1, "svec-req-sent": 2,
                                           "req-sent-ero-rcvd": 1, "req-sent-nopath-rcvd": 1}


def test_a_reply_after_the_time_out_is_unknown(lab):
    pcc, peer = pcc_and_peer(lab, {"request-timer": 1})
    started = time.monotonic()
    assert PathCommand(pcc, *ENDS).result() == (1, heading(peer.address, "timed out"))
    assert time.monotonic() - started >= 1
    assert peer.ask(path_reply(1)) == [wire.pcreq(1), rejection(1, (8, 0))]
    assert request_counters(pcc, peer) == {"req-sent": 1, "req-sent-timeout": 1,
                                           "rep-rcvd-unknown": 1}
    assert pcc.peer(peer.address)["rsp-time-hwm"] == 0


def test_response_times_are_measured_for_each_request(lab):
    pcc, peer = pcc_and_peer(lab)
    started = time.monotonic()
    command = PathCommand(pcc, *ENDS, *ENDS)
    peer.expect(Type.PCREQ)
    peer.ask(path_reply(1))
    first_answered = time.monotonic()
    assert request_counters(pcc, peer)["req-sent-pend-rep"] == 1
    delay = 1000 * (time.monotonic() - first_answered)
    peer.send(path_reply(2))
    assert command.result()[0] == 0

    low, mean, high = fields(pcc.peer(peer.address), "rsp-time-lwm", "rsp-time-avg", "rsp-time-hwm")
    assert 1 <= low <= 1000 * (first_answered - started) + 1
    assert low + delay - 1 <= high <= 1000 * (time.monotonic() - started) + 1
    assert abs(mean - (low + high) / 2) <= 1


@pytest.mark.threads
def test_interrupting_the_command_withdraws_what_is_pending(lab):
    pcc, peer = pcc_and_peer(lab)
    command = PathCommand(pcc, *ENDS * 3, "--sync")
    assert peer.receive() == wire.pcreq(wire.svec(1, 2, 3), 1, 2, 3)
    peer.ask(no_path_reply(2))
    command.process.terminate()
    assert peer.receive() == wire.pcntf(wire.PCC_CANCELS, 1, 3)
    assert request_counters(pcc, peer) == {"req-sent": 3, "svec-sent": 1, "svec-req-sent": 3,
                                           "req-sent-nopath-rcvd": 1, "req-sent-cancel-sent": 2}


def test_the_two_ends_request_ids_do_not_mix(lab):
    daemon, peer = pcc_and_peer(lab, {"role": "pcc-and-pce"})
    command = PathCommand(daemon, *ENDS)
    peer.expect(Type.PCREQ)
    assert peer.ask(wire.pcreq(1)) == [no_path_reply(1)]
    peer.send(wire.pcntf(wire.PCC_CANCELS, 1), wire.pcerr((8, 0), 1), path_reply(1))
    assert command.result()[0] == 0


def test_the_preferred_pce_that_is_not_overloaded_is_asked(lab):
    listeners = [Listener(lab, lab.address(host)) for host in (2, 3)]
    pcc = dialling_pcc(lab, entity={"peers": [
        {"addr": listener.address, "role": "pce", "delegation-pref": preference}
        for preference, listener in enumerate(listeners)]})
    spare, preferred = (listener.accept().establish() for listener in listeners)
    assert spare.barrier() == preferred.barrier() == []

    def assert_asks(peer, *options):
        command = PathCommand(pcc, *ENDS, *options)
        peer.send(no_path_reply(*peer.expect(Type.PCREQ).request_ids))
        assert command.result() == (1, heading(peer.address, "NO-PATH"))

    assert_asks(preferred)
    assert_asks(spare, "--pce", spare.address)
    preferred.ask(wire.overload())
    assert_asks(spare)


def test_without_a_session_the_command_says_so(lab):
    pcc = dialling_pcc(lab, lab.address(2))
    assert pcc.ctl("path", *ENDS, status=1).stderr == (
        "pcepctl: error: no session with a PCE is up\n")
    assert pcc.ctl("path", *ENDS, "--pce", lab.address(2), status=1).stderr == (
        f"pcepctl: error: no session with {lab.address(2)} is up\n")


@pytest.mark.threads
def test_our_pce_answers_itself_and_our_pcc_alike(lab):
    pce = lab.pcepd({"addr": [lab.address(2)], **STATIC_PATHS})
    pcc = dialling_pcc(lab, pce.address)
    pcc.wait_for_session(pce.address)
    hops = f"   1  {HOPS[0]}\n   2  {HOPS[1]}\n"
    assert pce.ctl("path", *ENDS).stdout == heading("local", "path") + hops
    assert pcc.ctl("path", *ENDS * 256, "--sync").stdout == (
        heading(pce.address, "path") + hops) * 256
