"""Every message from another implementation in ../shared/samples/pcep, and its outcome."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from pcep_wire import Type
from speakers import (DESTINATION, SOURCE, PathCommand, fields, no_path_reply, pcc_and_peer,
                      rejection, request_counters, sync_failure)

pytest_plugins = ["common_pce"]

UNKNOWN_REPLY = rejection(10, (8, 0), flags=0x21)
UNSUPPORTED = wire.pcerr((2, 0))
NOT_STATEFUL = lw.pcerr((19, 2), 1)
CANNOT_INITIATE = lw.pcerr((2, 0), 1)
TRIGGER = lw.pcupd(lw.srp(1, p=False), lw.lsp(0, lw.SYNC, p=False), wire.ero())
NO_PATH_1, NO_PATH_10 = no_path_reply(1), no_path_reply(10)

# Keepalive, dead timer and session id.
OPENS = {
    "odl/Open.1.bin": (1, 4, 1),
    "odl/PCEPOpenMessage1.bin": (30, 120, 1),
    "odl/PCEPOpenMessage2.bin": (30, 120, 1),
    "vendor/frr-open-cisco-pce.bin": (60, 120, 0),
    "vendor/frr-open-odl.bin": (30, 120, 85),
}

CLOSES = {"odl/Close.1.bin": 1, "odl/PCEPCloseMessage1.bin": 5}

# What a PCE answers in a session that is up, and stays up.
ANSWERS = {
    "odl/Keepalive.1.bin": [],
    "odl/PCErr.1.bin": [],
    "odl/PCErr.3.bin": [],
    "odl/PCErr.5.bin": [],
    "odl/PCNtf.5.bin": [],
    # RFC 5886 is not implemented, so its messages are unknown (RFC 5440 section 6.9).
    "odl/PCMonRep.bin": [UNSUPPORTED],
    "odl/PCMonReq.bin": [UNSUPPORTED],
    # The second RP lacks P, and neither answers a request.
    "odl/PCEPReplyMessage1.bin": [wire.pcerr((10, 1)), rejection(0xdeadbeef, (8, 0), flags=0x25),
                                  rejection(0x12345678, (8, 0), flags=0x3f)],
    "odl/PCRep.1.bin": [UNKNOWN_REPLY],
    "odl/PCRep.2.bin": [UNKNOWN_REPLY] * 2,
    "odl/PCRep.3.bin": [UNKNOWN_REPLY],
    "odl/PCRep.5.bin": [UNKNOWN_REPLY],
    "odl/PCRep.6.bin": [UNKNOWN_REPLY],
    "odl/PCRep.7.bin": [UNKNOWN_REPLY],
    "odl/PCRepMon.5.bin": [UNKNOWN_REPLY],
    "odl/PCRep.invalid.bin": [wire.pcerr((6, 1))],
    "odl/PCEPRequestMessage1.bin": [NO_PATH_10],
    "odl/PCReq.1.bin": [NO_PATH_1],
    "odl/PCReq.2.bin": [NO_PATH_1],
    # The SVEC names request 1, which is not in the message; request 10 does not wait for it.
    "odl/PCReq.3.bin": [NO_PATH_10],
    "odl/PCReq.7.bin": [NO_PATH_10],
    "odl/PCReq.4.bin": [NO_PATH_1] * 4,
    # Well formed, but its set insists on GLOBAL-CONSTRAINTS, and on a METRIC of a single path.
    "odl/PCReq.5.bin": [rejection(1, (3, 1), (4, 4), flags=0x23)] * 2,
    # The first request's END-POINTS lacks P.
    "odl/PCReq.6.invalid.bin": [rejection(1, (10, 1), flags=0x23), NO_PATH_1],
    "odl/PCReq.8.bin": [NO_PATH_10],
    # Point-to-multipoint: END-POINTS of type 3, SRRO and BNC.
    "odl/PCReq.9.bin": [rejection(10, (3, 2), (3, 1), flags=0x1021)],
    "odl/PCReq.invalid.bin": [wire.pcerr((6, 1))],
    "odl/PCReqStateful.1.bin": [NO_PATH_10],
    "odl/PCRpt.3.bin": [],
    "odl/PCRpt.4.bin": [],
    "odl/PCRpt.5.bin": [],
    # It delegates, in a session where that was not negotiated.
    "vendor/frr-report-cisco-pcc.bin": [wire.message(Type.PCERR, wire.error_object(19, 1),
                                                     lw.lsp(0x8000f, p=False))],
    "odl/PCUpd.2.bin": [NOT_STATEFUL],
    "odl/PCUpd.5.bin": [NOT_STATEFUL] * 2,
    "vendor/frr-update-cisco-pce.bin": [wire.message(Type.PCERR, lw.srp(1, lw.SR, p=False),
                                                     wire.error_object(19, 2))],
    "odl/Pcinit.bin": [CANNOT_INITIATE],
    "vendor/frr-initiate.bin": [CANNOT_INITIATE],
}

# How each ends request 10 of a PCC, when that is pending.
ENDINGS = {
    "odl/PCErr.5.bin": "rejected: PCErr 3/1 (unknown object: class)\n",
    "odl/PCRep.1.bin": "a reply with neither a path nor NO-PATH\n",
    "odl/PCRep.3.bin": "NO-PATH\n",
    "odl/PCRep.5.bin": "path\n   1  AS 65535\n  igp-metric 0\n",
    "odl/PCRep.6.bin": "path\n   1  AS 65535\n",
    "odl/PCRep.7.bin": "path\n   1  AS 65535\n  bytes-per-second 62500\n  igp-metric 0\n"
                       "  and\n   1  AS 65535\n",
    "odl/PCRepMon.5.bin": "path\n   1  AS 65535\n  igp-metric 0\n",
}


@pytest.fixture(scope="module")
def samples(shared):
    folder = shared / "samples/pcep"
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


@pytest.mark.once
def test_every_sample_has_an_outcome(samples):
    assert sorted(samples) == sorted([*OPENS, *CLOSES, *ANSWERS])


@pytest.mark.parametrize("name", OPENS)
def test_an_open_brings_the_session_up(samples, common_pce, caller, name):
    caller.expect(Type.OPEN)
    assert caller.ask(samples[name], samples["odl/Keepalive.1.bin"]) == (
        [TRIGGER] if name == "vendor/frr-open-odl.bin" else [])
    row = common_pce.sessions(caller.address)[0]
    assert fields(row, "peer-keepalive-timer", "peer-dead-timer", "remote-id") == OPENS[name]


@pytest.mark.parametrize("name", CLOSES)
def test_a_close_ends_the_session(samples, common_pce, caller, name):
    caller.establish().send(samples[name])
    caller.expect_closed()
    common_pce.wait_for_log(
        f"{caller.address}: session down: the peer sent Close, reason {CLOSES[name]} ")


@pytest.mark.parametrize("name", ANSWERS)
def test_the_answer_of_a_pce(samples, common_pce, caller, name):
    assert caller.establish().ask(samples[name]) == ANSWERS[name]
    assert common_pce.peer(caller.address)["unknown-rcvd"] == name.startswith("odl/PCMon")


@pytest.mark.parametrize("name", ENDINGS)
def test_a_reply_ends_the_request_of_a_pcc(samples, lab, name):
    pcc, peer = pcc_and_peer(lab)
    command = PathCommand(pcc, *[SOURCE, DESTINATION] * 10)
    peer.expect(Type.PCREQ)
    assert peer.ask(wire.pcntf(wire.PCE_CANCELS, *range(1, 10)), samples[name]) == []
    assert command.result()[1].split(f"(PCE {peer.address}): ")[-1] == ENDINGS[name]


def test_the_notification_cancels_a_held_request(samples, common_pce, caller):
    assert caller.establish().ask(wire.pcreq(wire.svec(10, 11), 10),
                                  samples["odl/PCNtf.5.bin"]) == []
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 1, "svec-rcvd": 1, "svec-req-rcvd": 1, "req-rcvd-cancel-rcvd": 1}


def test_the_request_that_an_svec_names_is_missed(samples, lab):
    _, peer = pcc_and_peer(lab, {"role": "pcc-and-pce", "sync-timer": 1})
    peer.send(samples["odl/PCReq.3.bin"])
    assert [peer.receive(), peer.receive()] == [NO_PATH_10, sync_failure(held=[], missing=[1])]
