"""Wireshark decodes every kind of message, object and TLV that pcepd can send."""
import re

import pytest

import lsp_wire
import pcep_wire as wire
from paths import ROOT
from pcep_wire import Class, Tlv, Type
from speakers import (DESTINATION, SOURCE, STATIC_PATHS, V6_ENDS, V6_HOPS, HOPS, PathCommand, call,
                      pcc_and_peer)
from tshark import dissect


def everything_we_send(lab):
    daemon, peer = pcc_and_peer(lab, {"role": "pcc-and-pce", "min-keepalive-timer": 10,
                                      "pcep-bridge:accept-from": [lab.prefix], **STATIC_PATHS})
    command = PathCommand(daemon, SOURCE, DESTINATION, *V6_ENDS, "--diverse", "node")
    peer.expect(Type.PCREQ)
    command.process.terminate()
    peer.expect(Type.PCNTF)

    segment_routing = wire.rp(3, tlvs=wire.tlv(Tlv.PATH_SETUP_TYPE, wire.words(1)))
    peer.ask(wire.pcreq(1, wire.request(2, *V6_ENDS), segment_routing, wire.end_points(),
                        wire.request(8, *V6_ENDS[::-1])),
             wire.pcreq(wire.svec(4, 5, 6), 4, wire.rp(5)), wire.pcreq())
    for arguments in (["on"], ["on", "600"]):
        daemon.ctl("overload", *arguments)
    peer.ask(wire.pcreq(7))
    daemon.ctl("overload", "off")

    haggler = call(daemon, 3)
    haggler.send(wire.open_message(5, 120) * 2)
    haggler.until_closed()
    daemon.stop()
    peer.until_closed()
    return peer.received + haggler.received


@pytest.mark.once
def test_tshark_reads_what_we_meant(lab):
    messages = everything_we_send(lab)
    objects = [found for message in messages for found in message.objects()]
    assert {message.type for message in messages} == set(range(Type.OPEN, Type.CLOSE + 1))
    assert {found[:2] for found in objects} == {(Class.END_POINTS, 2)} | {(kind, 1) for kind in (
        Class.OPEN, Class.RP, Class.NO_PATH, Class.END_POINTS, Class.ERO, Class.SVEC,
        Class.NOTIFICATION, Class.ERROR, Class.CLOSE)}

    values = {
        "pcep.tlv.type": {str(kind.value) for kind in (
            Tlv.OVERLOAD_DURATION, Tlv.REQ_MISSING, Tlv.STATEFUL_CAPABILITY, Tlv.PATH_SETUP_TYPE,
            lsp_wire.Tlv.OF_LIST)},
        "pcep.obj.open.keepalive": {"30", "10"},
        "pcep.obj.open.deadtime": {"120"},
        "pcep.obj.end_point.source_ipv4_address": {SOURCE},
        "pcep.obj.end_point.destination_ipv6_address": {V6_ENDS[1]},
        "pcep.subobj.ipv4.ipv4": set(HOPS),
        "pcep.subobj.ipv6.ipv6": set(V6_HOPS),
        "pcep.svec.flags.n": {"1"},
        "pcep.error.type": {"1", "6", "7", "9"},
        "pcep.obj.close.reason": {"1"},
    }
    packets = dissect(lab, messages, "_ws.expert", "_ws.malformed", "pcep.msg", "pcep.object",
                      "pcep.obj.rp.requested_id_number", *values)
    for message, packet in zip(messages, packets, strict=True):
        assert not {"_ws.expert", "_ws.malformed"} & packet.keys(), message
        assert packet["pcep.msg"] == [str(message.type)]
        assert packet.get("pcep.object", []) == [str(found[0]) for found in message.objects()]
        assert [int(number, 0) for number in packet.get("pcep.obj.rp.requested_id_number", [])
                ] == message.request_ids
    assert {field: {value for packet in packets for value in packet.get(field, [])}
            for field in values} == values


@pytest.mark.once
def test_no_encoder_is_left_out():
    """A new one needs a place in `everything_we_send`, or in test_lsp_commands.py's like."""
    assert set(re.findall(r"pcep_put_(\w+)\(", (ROOT / "src/pcep/encode.h").read_text())) == {
        "tlv", "open_tlvs", "db_version",
        "tlv_word", "open", "rp", "end_points", "svec", "no_path", "code"}
