"""The forms that a capture comes in, and pcap2yang's command line."""
import gzip
import json
import struct

import pytest

import captures
import pcep_wire as wire
from captures import COOKED, COOKED_2, ETHERNET, IPV4, IPV6, LOOP, NULL, RAW, frames, pcap, pcapng
from offline import (CONVERSED, KEEPALIVE, PCC, PCC6, PCE, PCE6, Seen, counted, established,
                     pcap2yang, set_up, usual)
from pcepd import PCEPCTL
from yanglint import Yanglint

V4, V6 = (PCC, PCE), (PCC6, PCE6)
PADDING = bytes([0, 1, 4, 0, 0, 0, 0])
EXTENSIONS = [(0, PADDING), (43, bytes([2, 253, 0]) + bytes(20)), (44, bytes(7)),
              (51, bytes([4]) + bytes(22)), (60, PADDING)]
TIME_STAMPS = bytes([1, 1, 8, 10]) + bytes(8)

# The addresses, the link type, the options of frames(), and the layers that Wireshark names.
FORMS = {
    "ethernet": (V4, ETHERNET, {}, "eth:ethertype:ip"),
    "ethernet-6": (V6, ETHERNET, {}, "eth:ethertype:ipv6"),
    "vlan": (V4, ETHERNET, {"vlans": [0x8100]}, "eth:ethertype:vlan:ethertype:ip"),
    "two-vlans": (V6, ETHERNET, {"vlans": [0x88a8, 0x8100]},
                  "eth:ethertype:ieee8021ad:ethertype:vlan:ethertype:ipv6"),
    "null": (V4, NULL, {}, "null:ip"),
    "loop": (V6, LOOP, {}, "null:ipv6"),
    "cooked": (V4, COOKED, {}, "sll:ethertype:ip"),
    "cooked-vlan": (V6, COOKED, {"vlans": [0x8100]}, "sll:ethertype:vlan:ethertype:ipv6"),
    "cooked-2": (V6, COOKED_2, {}, "sll:ethertype:ipv6"),
    "raw": (V4, RAW, {}, "raw:ip"),
    "raw-6": (V6, RAW, {}, "raw:ipv6"),
    "ipv4": (V4, IPV4, {}, "ip"),
    "ipv6": (V6, IPV6, {}, "ipv6"),
    "options": (V4, ETHERNET, {"ip_options": bytes([148, 4, 0, 0]), "tcp_options": TIME_STAMPS},
                "eth:ethertype:ip"),
    "extensions": (V6, ETHERNET, {"extensions": EXTENSIONS}, "eth:ethertype:ipv6:ipv6.hopopts:"
                   "ipv6.routing:ipv6.fraghdr:ah:ipv6.dstopts"),
    "padding": (V4, ETHERNET, {"trailer": KEEPALIVE * 2}, "eth:ethertype:ip"),
    "padding-6": (V6, ETHERNET, {"trailer": KEEPALIVE}, "eth:ethertype:ipv6"),
    "offloaded": (V4, ETHERNET, {"offloaded": True}, "eth:ethertype:ip"),
}


def content_of(form, write, **options):
    addresses, link, framing, _ = FORMS[form]
    return write(frames(usual(*addresses).segments, link, **framing), link, **options)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_counts(lab, form):
    in_pcap, in_pcapng = (Seen(lab, content_of(form, write), FORMS[form][0][0])
                          for write in (pcap, pcapng))
    assert (counted(in_pcap.session), in_pcap.gaps, in_pcap.messages) == (CONVERSED, 0, [])
    assert in_pcapng.text == in_pcap.text


@pytest.mark.once
def test_wireshark_agrees_on_what_the_forms_are(lab):
    """In one run, since it is slow to start."""
    files = []
    for form in FORMS:
        for write in pcap, pcapng:
            files.append(lab.folder / f"{form}.{write.__name__}")
            files[-1].write_bytes(content_of(form, write))
    lab.run(["mergecap", "-a", "-w", lab.folder / "all", *files])
    lines = lab.run(["tshark", "-n", "-r", lab.folder / "all", "-T", "fields",
                     "-o", "tcp.analyze_sequence_numbers:false",
                     "-o", "tcp.desegment_tcp_streams:false", "-o", "tcp.check_checksum:true",
                     "-Y", "pcep && tcp.checksum.status == 1",
                     "-e", "frame.protocols", "-e", "pcep.msg"]).stdout.splitlines()
    assert [(line.split(":tcp:")[0], line.split("\t")[1]) for line in lines] == [
        (layers, types) for *_, layers in FORMS.values()
        for types in ["1", "1", "2", "2", "3,3", "4,4", "2"] * 2]


@pytest.mark.parametrize("write", [pcap, pcapng])
def test_big_endian_with_nanoseconds(lab, write):
    content = content_of("ethernet", write, order=">", nanoseconds=True)
    assert captures.read(content) == (ETHERNET, frames(usual().segments))
    assert Seen(lab, content).text == Seen(lab, usual()).text


def test_another_port(lab):
    capture = usual(ports=(40000, 14189))
    assert counted(Seen(lab, capture, PCC, "--port", "14189").session) == CONVERSED
    assert pcap2yang(lab, capture, status=1) == ("", [
        "standard input: it has no PCEP on TCP port 4189; --port names another"])


def test_export_options(lab):
    path, out = lab.folder / "a capture", lab.folder / "out"
    path.write_bytes(usual().pcap())
    lab.run([PCEPCTL, "pcap2yang", path, "--local", PCC, "-o", out])
    assert out.read_text() == Seen(lab, usual()).text
    assert Seen(lab, usual(), PCC, "--entity", "7").entity["index"] == 7

    def printed(*options):
        return pcap2yang(lab, usual(), "--local", PCC, *options)[0]

    assert "<pcreq-sent>2</pcreq-sent>" in printed("--format", "xml")
    assert "pcep-bridge:" not in printed("--standard-only")
    assert '"num-pcreq-sent": 2' in printed("--revision", "2017-07-01")
    Yanglint.own(lab).check("data", {"a.json": printed(), "a.xml": printed("--format", "xml"),
                                     "b.json": printed("--standard-only")})
    Yanglint.own(lab).check("config", {"a.json": printed("--config")})


@pytest.mark.parametrize("options, cause", [
    (["--format", "xml"], "export's options need --local"),
    (["--local", PCC, "--local", PCE], "give --local once"),
    (["--local", PCC, "--json"], "--json is for the list"),
    (["--local", "router"], "router"),
    (["--port", "65536"], "--port"),
    (["--port", "0"], "--port")])
def test_bad_usage(lab, options, cause):
    out, messages = pcap2yang(lab, b"", *options, status=2)
    assert not out and cause in messages[0]


def test_the_list_has_those_that_spoke(lab):
    capture = usual()
    set_up(*capture.connect(PCC6, PCE6))
    set_up(*capture.connect("198.51.100.10", PCE))[0].send(wire.close())
    capture.ends("198.51.100.66", PCE)[0].emit(captures.SYN)
    rows = json.loads(pcap2yang(lab, capture, "--json")[0])
    assert [[*row.values()] for row in rows] == [
        [PCC, "pcc", 1, 1, 0, 0], [PCE, "pce", 2, 1, 0, 0],
        ["198.51.100.10", "unknown", 1, 0, 0, 0],
        [PCC6, "unknown", 1, 1, 0, 0], [PCE6, "unknown", 1, 1, 0, 0]]
    table = pcap2yang(lab, capture)[0].splitlines()
    assert [line.split() for line in table[1:]] == [[*map(str, row.values())] for row in rows]


def test_an_address_that_is_not_in_the_capture(lab):
    assert pcap2yang(lab, usual(), "--local", PCC6, status=1) == ("", [
        f"standard input: it has no PCEP of {PCC6} on TCP port 4189; "
        "without --local, its speakers are listed"])


@pytest.mark.parametrize("write", [pcap, pcapng])
@pytest.mark.parametrize("lost", [1, 66])
def test_a_cut_off_file_gives_what_it_holds(lab, write, lost):
    seen = Seen(lab, content_of("ethernet", write)[:-lost])
    assert counted(seen.session) == CONVERSED | {"keepalive-sent": 1}
    warning, = seen.messages
    assert warning.endswith("it is cut off or damaged, and only its first 9 packets are used")


def test_a_damaged_record_ends_the_file(lab):
    seen = Seen(lab, established()[0].pcap() + struct.pack("<4I", 0, 0, 2**31, 2**31) + bytes(99))
    assert seen.states == [("local", "session-up")]
    assert seen.messages[0].endswith("only its first 7 packets are used")


@pytest.mark.parametrize("content, cause", [
    pytest.param(b"", "not a pcap or pcapng file", id="empty"),
    pytest.param(b'{"ietf-pcep:pcep": {"entity": {}}}', "not a pcap or pcapng file", id="text"),
    pytest.param(gzip.compress(usual().pcap()), "compressed", id="gzip"),
    pytest.param(pcap([]), "it has no PCEP", id="no-packets"),
    pytest.param(pcap([], 105), "its link type, 802.11, is not Ethernet", id="wireless")])
def test_foreign_files(lab, content, cause):
    out, (message,) = pcap2yang(lab, content, "--local", PCC, status=1)
    assert not out and message.startswith("standard input: ") and cause in message


@pytest.mark.once
def test_the_list_looks_at_ten_thousand_addresses(lab):
    capture = captures.Capture(step=0)
    for number in range(10005):
        capture.ends(f"10.0.{number // 256}.{number % 256}", PCE)[0].send(KEEPALIVE)
    out, messages = pcap2yang(lab, capture, "--json")
    assert len(json.loads(out)) == 10000
    assert "only the first 10000 addresses were looked at" in messages[0]
