"""Framing, and what a session that is up does about odd, unknown and malformed messages."""
import fcntl
import random
import termios

import pytest

import pcep_wire as wire
from pcep_wire import Class, Type
from speakers import call, join, no_path_reply, pcc_and_peer, rejection, request_counters
from waiting import wait_for

pytest_plugins = ["common_pce"]

UNKNOWN_MESSAGE = wire.message(wire.UNKNOWN_TYPE, b"any body!")
END_OF_SYNC = wire.message(Type.PCRPT, wire.lsp())


def unknown_class(p):
    return wire.pcep_object(wire.UNKNOWN_CLASS, wire.words(1), p=p)


def unknown_type(p):
    return wire.pcep_object(Class.BANDWIDTH, wire.words(1), object_type=15, p=p)


def send_as_one_read(peer, bystander, piece):
    """The kernel has the piece before the bystander's turn, so pcepd reads it by itself."""
    peer.send(piece)
    wait_for(lambda: fcntl.ioctl(peer.socket, termios.TIOCOUTQ, bytes(4)) == bytes(4))
    bystander.barrier()


@pytest.mark.parametrize("largest", [1, 7, 1000])
def test_any_segmentation_gives_the_same_answers(lab, largest):
    pce = lab.pcepd()
    peer, bystander = call(pce), join(pce, 3)
    stream = wire.open_message() + wire.keepalive() + wire.pcreq(1, 2) + END_OF_SYNC + wire.pcreq(3)
    chance = random.Random(5440)
    while stream:
        size = chance.randint(1, largest)
        send_as_one_read(peer, bystander, stream[:size])
        stream = stream[size:]
    peer.expect(Type.OPEN)
    assert peer.barrier() == [no_path_reply(number) for number in (1, 2, 3)]


def test_the_largest_message(caller):
    numbers = range(1, 2731)
    request = wire.pcreq(*numbers, unknown_class(p=False))
    assert len(request) == 65532
    assert caller.establish().ask(request) == [no_path_reply(number) for number in numbers]


def test_unknown_tlvs_of_any_length_are_skipped(caller):
    unknown = b"".join(wire.tlv(65520, b"\xff" * length) for length in range(6))
    segment_routing = wire.tlv(wire.Tlv.PATH_SETUP_TYPE, wire.words(1))
    request = wire.pcreq(wire.rp(1, tlvs=unknown + segment_routing), wire.end_points())
    assert caller.establish(tlvs=unknown).ask(request) == [no_path_reply(1, tlvs=segment_routing)]


def test_reserved_bits_are_ignored(caller):
    request = bytearray(wire.pcreq(1))
    request[0] |= 0x1f
    request[5] |= 0x0c
    assert caller.establish().ask(bytes(request)) == [no_path_reply(1)]


ODD = {
    "optional unknown objects": (wire.pcreq(1, unknown_class(False), unknown_type(False)),
                                 [no_path_reply(1)]),
    "unknown class": (wire.pcreq(1, unknown_class(True), 2),
                      [rejection(1, (3, 1)), no_path_reply(2)]),
    "unknown type": (wire.pcreq(1, 2, unknown_type(True)),
                     [no_path_reply(1), rejection(2, (3, 2))]),
    "unknown class before all": (wire.pcreq(unknown_class(True), 1, 2),
                                 [rejection(1, (3, 1)), rejection(2, (3, 1))]),
    "unknown class in a PCNtf": (wire.message(Type.PCNTF, wire.notification_object(9, 9),
                                              unknown_class(True)), [wire.pcerr((3, 1))]),
    "unknown notification": (wire.pcntf((9, 9)), []),
    "unknown error": (wire.pcerr((250, 1)), []),
    "cancel for nothing": (wire.pcntf(wire.PCC_CANCELS, 5), []),
    "RP with P in a PCNtf": (wire.message(Type.PCNTF, wire.rp(5), wire.notification_object(1, 1)),
                             [wire.pcerr((10, 1))]),
    "empty PCRep": (wire.pcrep(), [wire.pcerr((6, 1))]),
    "empty PCNtf": (wire.message(Type.PCNTF), [wire.pcerr((6, 0))]),
    "empty PCRpt": (wire.message(Type.PCRPT), [wire.pcerr((6, 8))]),
    "end of sync without ERO": (END_OF_SYNC, []),
    "report": (wire.message(Type.PCRPT, wire.lsp(1, 2), wire.ero(), unknown_type(True)), []),
    "PCUpd": (wire.message(Type.PCUPD, wire.lsp(1), wire.ero()), [wire.pcerr((19, 2))]),
    "PCInitiate": (wire.message(Type.PCINITIATE, wire.lsp()), [wire.pcerr((2, 0))]),
}


@pytest.mark.parametrize("name", ODD)
def test_an_odd_message_keeps_the_session(common_pce, caller, name):
    message, answers = ODD[name]
    assert caller.establish().ask(message) == answers
    assert not {"unknown-rcvd", "corrupt-rcvd"} & request_counters(common_pce, caller).keys()


def test_a_pcc_refuses_requests_and_reports(lab):
    _, peer = pcc_and_peer(lab)
    assert peer.ask(wire.pcreq(1), END_OF_SYNC) == [rejection(1, (2, 0)), wire.pcerr((19, 5))]


MALFORMED = {
    "version 2": b"\x40\x02\x00\x04",
    "message length 0": b"\x20\x02\x00\x00",
    "message length 3": b"\x20\x02\x00\x03",
    "half an object header": wire.pcreq(1, b"\x05\x10"),
    "object length 0": wire.pcreq(1, b"\x05\x10\x00\x00"),
    "object length 6": wire.pcreq(1, wire.pcep_object(wire.UNKNOWN_CLASS, b"ab")),
    "object beyond the message": wire.pcreq(1, wire.bandwidth(1)[:4]),
    "short RP": wire.pcreq(wire.pcep_object(Class.RP, wire.words(0), p=True), wire.end_points()),
    "short END-POINTS": wire.pcreq(wire.rp(1), wire.pcep_object(4, bytes(8), 2, p=True)),
    "TLV beyond the object": wire.pcreq(wire.rp(1, tlvs=wire.tlv(9, bytes(5))[:8])),
    "subobject length 0": wire.pcrep(wire.rp(1), wire.ero(b"\x01\x00\x00\x00")),
    "subobject beyond the object": wire.pcrep(wire.rp(1), wire.ero(b"\x01\x08\x00\x00")),
    "Keepalive with a body": wire.message(Type.KEEPALIVE, wire.rp(1)),
    "PCErr without an error": wire.message(Type.PCERR),
    "Close without a reason": wire.message(Type.CLOSE),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_message_closes_its_own_session_only(common_pce, caller, name):
    bystander = call(common_pce, next(common_pce.hosts)).establish()
    caller.establish().send(MALFORMED[name], wire.pcreq(2))
    caller.expect_closed(wire.close(3))
    assert request_counters(common_pce, caller) == {"corrupt-rcvd": 1}
    assert bystander.ask(wire.pcreq(1)) == [no_path_reply(1)]


@pytest.mark.parametrize("limit", [1, 5, 300])
def test_too_many_unknown_messages_close_the_session(lab, limit):
    pce = lab.pcepd({"max-unknown-msgs": limit})
    peer = call(pce).establish()
    assert peer.ask(UNKNOWN_MESSAGE * (limit - 1)) == [wire.pcerr((2, 0))] * (limit - 1)
    peer.send(UNKNOWN_MESSAGE * 2)
    peer.expect_closed(wire.pcerr((2, 0)), wire.close(5))
    assert request_counters(pce, peer) == {"unknown-rcvd": limit}


def test_unknown_requests_and_replies_share_a_limit(lab):
    pce = lab.pcepd({"max-unknown-reqs": 3})
    peer = call(pce).establish()
    assert peer.ask(wire.pcreq(0), no_path_reply(7)) == [rejection(0, (8, 0)), rejection(7, (8, 0))]
    peer.send(wire.pcreq(0, 1))
    peer.expect_closed(rejection(0, (8, 0)), wire.close(4))
    assert request_counters(pce, peer) == {
        "req-rcvd": 3, "req-rcvd-unknown": 2, "req-rcvd-error-sent": 2, "req-rcvd-closed": 1,
        "rep-rcvd-unknown": 1}


def test_spoiled_messages_harm_no_other_session_and_lose_no_request(lab):
    pce = lab.pcepd()
    bystander = join(pce, 3)
    originals = [message for message, _ in ODD.values()] + [wire.pcreq(wire.svec(1, 2), 1)] * 4
    chance = random.Random(7420)
    for _ in range(200):
        peer = call(pce).establish()
        script = [bytearray(message) for message in chance.sample(originals, 5)]
        for message in script:
            if len(message) > wire.HEADER_SIZE and chance.random() < 0.6:
                place = chance.randrange(wire.HEADER_SIZE, len(message))
                message[place] ^= 1 << chance.randrange(8)
        peer.send(*script, wire.close())
        peer.until_closed()
    assert bystander.ask(wire.pcreq(1)) == [no_path_reply(1)]
    row = pce.peer(peer.address)
    endings = ("nopath-sent", "error-sent", "cancel-rcvd", "closed")
    assert row["req-rcvd"] == sum(row[f"req-rcvd-{ending}"] for ending in endings)
    assert (row["req-rcvd-pend-rep"], pce.show("status")["pending-requests"]) == (0, 0)
