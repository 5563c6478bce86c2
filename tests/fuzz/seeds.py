"""
Writes the fuzz targets' seeds, from the material of the end-to-end tests: seeds.py FOLDER NAME...
The function of a target's name yields its seeds, as bytes or as text.
"""
import functools
import itertools
import json
import pathlib
import random
import re
import sys

import auth_documents
import captures
import datastore
import documents
import draft_mib
import lsp_documents
import lsp_wire as lw
import offline
import path_rpc
import path_rpc_cases
import pcep_wire as wire
import routers
import rsvp_seeds
import routing_documents
import scripted_pces as orders
import te_walks
import test_auth_config
import test_bad_documents
import test_capture_lsps
import test_config_files
import test_datastore_errors
import test_datastore_random
import test_documents
import test_pcc_orders
import test_te_documents
import test_te_walk_forms
import test_topology
import test_walk_forms
import walks
from datastore import frame
from lab import Lab
from paths import ROOT
from pcepd import PCEPCTL
from snmp import DRAFT_MIB, PCEP_MIB

# Longer ones are there to test limits, and would only slow the fuzzer down.
SIZE_LIMIT = 16384

DELIVER, CONNECT, BREAK, WAIT, ASK, WITHDRAW, OVERLOAD, CONFIGURE = range(8)
ACCEPTED, DIALLED = 0, 8
OPERATE, RESYNCHRONISE, RECONFIGURE = range(4, 7)
PAUSE, FRAME, SEGMENT = range(3)
FAITHFUL, DISCOVERS = 1, 2
HELLO = [wire.open_message(), wire.keepalive()]

# Each in two lengths, since an input's length picks the format that it is written in.
AWKWARD_TEXTS = [text + more for text in ("", "a\r\nb", '<&"]]>', "\U0001f600\x7f")
                 for more in (" ", "  ")]


def examples(page):
    return re.findall(r"(?s)```(?:json|xml)\n(.*?)```", (ROOT / "docs" / page).read_text())


def in_both_formats(texts):
    for text in texts:
        yield text
        if text.startswith("{"):
            yield documents.as_xml(json.loads(text))


def conversations():
    """What follows the connection: messages, and (action, argument) for our own side."""
    segment = bytes([36, 12, 0x10, 1]) + wire.words(16001 << 12, 0xc6336405)
    unnumbered = bytes([4, 12, 0, 0]) + wire.words(0xc6336405, 7)
    path = wire.ero("198.51.100.5", wire.hop("2001:db8::1", loose=True), segment, unnumbered)
    attributes = wire.bandwidth(1e6) + wire.metric(2, 10.5)
    stateful = wire.tlv(wire.Tlv.STATEFUL_CAPABILITY, wire.words(5))
    yield [wire.open_message(1, 4), wire.proposal(10, 40), wire.open_message(20, 80),
           wire.keepalive(), (WAIT, 200)]
    yield [wire.open_message(tlvs=stateful), wire.keepalive(),
           wire.message(wire.Type.PCRPT, wire.lsp(1), path), wire.close()]
    for rest in (
            [wire.pcreq(1, wire.request(2, "::1", "::2"), attributes), wire.pcreq(0)],
            [wire.pcreq(1, wire.lspa(1), wire.bandwidth(10, p=True), wire.metric(12, 9, 3),
                        wire.objective(2), wire.iro("198.51.100.7"),
                        wire.xro(wire.excluded_srlg(9), wire.excluded("10.0.0.2", 0, True))),
             wire.pcreq(wire.expansion(2, 1, "198.51.100.2")), (WAIT, 70)],
            [wire.pcreq(wire.svec(1, 2, flags=2), wire.objective(6), wire.metric(7, 99, 3), 1, 2)],
            [wire.pcreq(wire.svec(1, 2, 3), 1), wire.pcreq(2), wire.pcreq(3)],
            [wire.pcreq(wire.svec(1, 2, 3, 4), 1, 2), wire.pcntf(wire.PCC_CANCELS, 1), (WAIT, 99)],
            [wire.pcreq(1, wire.pcep_object(wire.UNKNOWN_CLASS, p=True), wire.rp(2))],
            [(ASK, 0), wire.pcrep(wire.rp(1), path, attributes)],
            [(ASK, 7), wire.pcrep(wire.rp(1), wire.no_path(
                tlvs=wire.tlv(wire.Tlv.NO_PATH_VECTOR, wire.words(6))), wire.rp(2), wire.rp(9)),
             wire.pcerr((4, 1), 3), wire.pcntf(wire.PCE_CANCELS, 4)],
            [(ASK, 1), (WITHDRAW, 0), (ASK, 0), (WAIT, 110), wire.keepalive(), (WAIT, 110)],
            [wire.overload(5), (ASK, 0), (WAIT, 6), wire.pcntf(wire.OVERLOAD_OVER)],
            [(OVERLOAD, 11), wire.pcreq(1), (WAIT, 6), (OVERLOAD, 1), (OVERLOAD, 0),
             (CONFIGURE, 1), (CONFIGURE, 0)],
            [wire.message(wire.UNKNOWN_TYPE)] * 6,
            [wire.pcreq(1)[:9], wire.pcreq(1)[9:], (BREAK, 0), (WAIT, 255)]):
        yield HELLO + rest


def script(link, steps):
    return b"".join(bytes([DELIVER + link, len(step)]) + step if isinstance(step, bytes)
                    else bytes([step[0] + link, step[1]])
                    for step in [(WAIT, 0), (CONNECT, 0), *steps])


def pcep():
    """As PCC and PCE, as a PCE and as a PCC; with the usual limits and with tight ones."""
    for steps, limits in itertools.product(conversations(), [0, 0b111100]):
        for roles, link in (9, ACCEPTED), (0, DIALLED), (4, ACCEPTED), (2, DIALLED):
            yield bytes([roles, limits]) + script(link, steps)
    yield bytes(2) + script(DIALLED, []) + script(ACCEPTED, HELLO) + script(DIALLED, HELLO)
    yield from authenticated()


def authenticated():
    """With TCP-MD5 and with TLS: each way through StartTLS, new settings, and a collision."""
    start, md5, tls = wire.start_tls(), 36, 72
    secured = [start, (CONNECT, 0), *HELLO]
    for steps, link in itertools.product(
            [secured + [wire.pcreq(1), start], secured + [(CONFIGURE + 64, 0)] * 2, HELLO,
             secured + [(CONFIGURE + 192, 0)], [wire.keepalive()], [wire.pcerr((25, 4))],
             [(WAIT, 61)], [start, (WAIT, 61)], [start + HELLO[0], (CONNECT, 5)]],
            (ACCEPTED, DIALLED)):
        yield bytes([tls, 0]) + script(link, steps)
    yield bytes([tls, 0]) + script(DIALLED, [start]) + script(ACCEPTED, secured)
    yield bytes([md5, 0]) + script(DIALLED, HELLO + [(CONFIGURE, 0), (CONFIGURE + 64, 0)])


def stateful_hello(flags=0x1f, version=None):
    return [wire.open_message(tlvs=lw.stateful_capability(flags) + lw.segment_routing()
                              + (lw.db_version(version) if version else b"")), wire.keepalive()]


def reports():
    """A synchronisation, then answers, a new instance, a removal and a refusal."""
    def report(srp_id, plsp_id, flags, *objects, **options):
        return orders.report(srp_id, plsp_id, "ab"[plsp_id % 2], *objects, flags=flags,
                             tlvs=lw.db_version(5), **options)

    delegated = lw.DELEGATE | lw.ADMIN
    return [report(None, 1, delegated | lw.SYNC, test_pcc_orders.group(1), wire.ero(),
                   *test_pcc_orders.ATTRIBUTES),
            report(0, 2, orders.OURS | lw.SYNC, lw.sr_ero(16009), setup_type=lw.SR),
            lw.end_of_sync(lw.db_version(5)), report(1, 1, delegated, wire.ero("10.0.0.9")),
            lw.pcrpt(lw.lsp(1, delegated, lw.identifiers("198.51.100.1", "198.51.100.9", 2),
                            lw.error_code(3), lw.db_version(6)), orders.PATH),
            lw.pcerr((19, 1), 2), report(3, 1, lw.REMOVE)]


def stateful():
    """Two peers that both report or both give orders, of which the first leaves and returns."""
    update, initiate, delete = (OPERATE, 8), (OPERATE, 1), (OPERATE, 22)
    rerouted = [*reports()[:3], (RECONFIGURE, 4), update, delete, initiate, (RESYNCHRONISE, 0)]
    refused = [order for order, _ in test_pcc_orders.REFUSALS if len(order) < 256]
    for roles, steps in [((0, 2, 3), reports()), ((0,), rerouted + reports()),
                         ((1, 2, 3, 65), test_capture_lsps.ORDERS),
                         ((1,), [orders.trigger(1), *test_capture_lsps.ORDERS[:5:3], *refused])]:
        for role, flags, absence in itertools.product(roles, (0x1f, 0x3f, 5), (2, 40, 70)):
            yield (bytes([role]) + b"".join(script(link, stateful_hello(flags) + steps)
                                            for link in (0, 8))
                   + script(0, [(BREAK, 0), (WAIT, absence)])
                   + script(0, stateful_hello(flags, 5) + steps[:3]))

    # An LSP that moves, is resized, and fails on its new path and on the next.
    def instance(lsp_id, state, route, bandwidth, tlvs=b""):
        return lw.pcrpt(lw.lsp(1, lw.DELEGATE | lw.ADMIN | state,
                               lw.identifiers("198.51.100.1", "198.51.100.9", lsp_id), tlvs),
                        wire.ero(*route), lw.signalled(100), lw.rro(*route), lw.lspa(),
                        wire.bandwidth(bandwidth))

    direct, around = ["10.0.0.9"], ["10.0.1.5", "10.0.2.9"]
    yield bytes(1) + script(0, [
        *stateful_hello(5), lw.end_of_sync(), instance(1, lw.UP, direct, 100),
        instance(2, lw.UP, direct, 100), instance(2, lw.UP, direct, 200),
        instance(3, 0, direct, 200, lw.rsvp_error("198.51.100.1", 24, 5)),
        instance(0, 0, around, 200, lw.rsvp_error("10.0.1.5", 1, 2)), (WAIT, 70), (WAIT, 200)])

    # What a PCE was told still times out once it has become that peer's PCC.
    yield (bytes(1) + script(0, [*stateful_hello(), *reports(), (RECONFIGURE, 1)])
           + script(0, stateful_hello()))


def segment_step(sender, payload=b"", flags=captures.ACK, connection=0, ahead=0, missing=0):
    return bytes([SEGMENT + 4 * sender + 8 * connection, flags, ahead % 256, 0, missing,
                  len(payload)]) + payload


def observer():
    """Each conversation whole, joined, with a hole, cut short and twice; then whole frames."""
    def handshake(connection):
        return [segment_step(sender, flags=flags, connection=connection)
                for sender, flags in enumerate([captures.SYN, captures.SYN | captures.ACK])]

    def spoken(steps, **options):
        for step in steps:
            if isinstance(step, bytes):
                yield from (segment_step(sender, step, **options) for sender in (0, 1))
            else:
                yield (bytes([PAUSE, step[1]]) if step[0] == WAIT
                       else segment_step(1, wire.pcreq(1, 2, 3, 4), **options))

    stateful_steps = stateful_hello() + reports() + test_capture_lsps.ORDERS
    for steps in [*conversations(), stateful_steps,
                  [wire.message(13), bytes([22, 3, 1, 0, 1, 0])]]:
        whole = handshake(0) + [*spoken(steps)]
        yield bytes([FAITHFUL]) + b"".join(whole[2:])
        for script_steps in (
                whole + [segment_step(1, flags=captures.FIN), segment_step(0, flags=captures.RST)],
                whole[6:], whole[:6] + [*spoken(steps[2:], ahead=3)],
                whole[:6] + [*spoken(steps[2:], missing=2)],
                whole + handshake(1) + [*spoken(steps, connection=1)]):
            yield bytes(1) + b"".join(script_steps)
    for number, link in enumerate([captures.ETHERNET, captures.COOKED, captures.COOKED_2,
                                   captures.NULL, captures.RAW]):
        for addresses in (offline.PCC, offline.PCE), (offline.PCC6, offline.PCE6):
            packets = captures.frames(offline.usual(*addresses).segments, link, vlans=[0x8100],
                                      extensions=[(60, bytes(7)), (44, bytes(7))])
            yield bytes([DISCOVERS]) + b"".join(
                bytes([FRAME + 4 * number, 0, len(packet.data)]) + packet.data
                for packet in packets)


def few_cells():
    return dict(sorted(test_walk_forms.state().items(), key=str)[::6])


def pcepctl(lab, content, *words):
    return documents.feed(lab, [PCEPCTL, *words, "-"], content)[0]


def tunnel_walks():
    few = {cell: value for cell, value in te_walks.router().items()
           if cell[1:] != te_walks.WEB_LSP}
    yield from ("".join(form(few))
                for form in (test_te_walk_forms.snmprec, test_te_walk_forms.junos))
    yield from (text for text, _ in test_te_walk_forms.FAULTS)
    for seed in range(8):
        yield te_walks.walk_text(dict(list(te_walks.random_cells(seed).items())[seed::7]))
    with Lab() as lab:
        (lab.folder / "walk").write_text(te_walks.walk_text(few))
        agent = walks.serve(lab, lab.folder / "walk")
        for mibs, letters in ("none", "n"), ("none", "q"), ("all", "s"), ("all", "XQ"):
            text = te_walks.real_walk(agent, *test_walk_forms.MIBS[mibs], f"-O{letters}").decode()
            yield from (text, test_walk_forms.wrap_hard(text, 50))


def walk():
    yield from tunnel_walks()
    text = walks.walk_text(few_cells())
    yield from (form(text) for form in test_walk_forms.SAVED_FORMS.values())
    yield from ("".join(form(few_cells()))
                for form in (test_walk_forms.snmprec, test_walk_forms.junos))
    for seed in range(8):
        yield walks.walk_text(walks.with_gaps(walks.random_cells(seed, peers=1), seed))
    with Lab() as lab:
        both = pcepctl(lab, documents.JSON, "yang2walk", "--draft-mib")
        yield from (both, both[both.index(DRAFT_MIB):])
        (lab.folder / "walk").write_text(text)
        agent = walks.serve(lab, lab.folder / "walk")
        for mibs, letters in [("none", "q"), ("base", "f"), ("all", "s"), ("all", "XQ"),
                              ("all", "ebtx"), ("all", "Ef")]:
            yield walks.real_walk(agent, *test_walk_forms.MIBS[mibs], f"-O{letters}", end_line=True)


@functools.cache
def exports(*options):
    with Lab() as lab:
        return [routers.content(lab, cells, form, *options, *revision)
                for cells in (routers.router(), walks.with_gaps(routers.router(), 1))
                for form in ("json", "xml") for revision in ([], ["--revision", "2017-07-01"])]


def document():
    yield json.dumps(lsp_documents.state())
    yield from exports()
    yield json.dumps(test_te_documents.DEVICE)
    with Lab() as lab:
        for options in [], ["--format", "xml"], ["--standard-only"]:
            yield test_te_documents.document_of(lab, test_te_documents.ROUTER, *options)
    yield from test_documents.FORMS.values()
    yield from (documents.JSON.replace('"Zürich"', json.dumps(text)) for text in AWKWARD_TEXTS)
    yield from (text.replace(old, new) for text, old, new, _ in test_documents.STRANGERS.values())
    yield from (text for text, _ in test_bad_documents.REFUSALS.values())
    yield from (test_bad_documents.before_max_sessions(extra)[0]
                for extra, _ in test_bad_documents.MISTAKES)


def config():
    yield from exports("--config")
    yield from (test_config_files.as_json(f'"description": {json.dumps(text)}')
                for text in AWKWARD_TEXTS)
    yield from (test_config_files.as_xml(f"<description>{text}</description>")
                for text in (" ", "a&#13;&#10;b", "<![CDATA[<&>]]>"))
    yield from in_both_formats(text for text in examples("configuration.md") if "-file" not in text)
    entity, beside = auth_documents.every_form("127.0.0.{}".format)
    yield json.dumps(auth_documents.config(beside=beside, **entity))
    for auth in [peer["auth"] for peer in entity["peers"]]:
        yield json.dumps(auth_documents.config(peer={"auth": auth}, beside=beside))
    yield from (json.dumps(content) for content, _ in test_auth_config.MISTAKES.values())
    yield from examples("topology.md")
    yield from examples("routing-configuration.md")
    yield from map(json.dumps, routing_documents.PARTS)
    yield from test_topology.seeds()
    yield from (case[0] for case in test_config_files.MISTAKES.values())
    yield from in_both_formats([test_config_files.as_json(
        '"description": "Zürich", "pcep-bridge:static-path": [{"source": "::1", '
        '"destination": "::2", "hop": ["::3", "::2"]}]')])


def state_folder():
    for stored in [b"{}\n", *exports("--config")]:
        yield b"1\n\0" + stored
    yield b"2\r\n\0"


def rpc():
    cases = [*path_rpc_cases.ANSWERED.values(), *path_rpc_cases.REFUSED.values()]
    yield from (json.dumps(document) for document, _ in cases)
    yield json.dumps(path_rpc_cases.one(requested_state={"transaction-id": "x"}))
    yield json.dumps(path_rpc.transactions("x"))
    yield from in_both_formats(examples("commands.md"))
    yield from (f"<rpc {test_documents.NETCONF}>{documents.as_xml(json.loads(text))}</rpc>"
                for text in examples("commands.md"))


def edit():
    """The first byte picks the default operation."""
    edits = [*routing_documents.PARTS, *(case[0] for case in test_datastore_errors.REFUSED)]
    rng = random.Random(1)
    edits += [datastore.pcep(**test_datastore_random.members(
        test_datastore_random.draw(rng, test_datastore_random.SHAPE))) for _ in range(20)]
    for members in edits:
        text = members if isinstance(members, str) else datastore.xml(members)
        yield from (first + text for first in "\0\1\2")


def control():
    ends = ["operand=198.51.100.1", "operand=198.51.100.9"]
    for command, *arguments in [
            *(["show", f"operand={topic}", *more] for more in ([], ["json=", "entity=1"])
              for topic in ("entity", "peers", "sessions", "status")),
            ["export"], ["export", "format=xml", "config="], ["export", "revision=2017-07-01"],
            ["export", "standard-only=", "entity=1"], ["indexes"], ["reload"],
            ["datastore-get"], ["datastore-get", "config=", "modules=ietf-pcep"],
            ["netconf-session", "host=::1"], ["netconf-state"], ["lock", "session=1"],
            ["events", "count=1"], ["path", *ends, *ends, "diverse=link", "sync=", "json="],
            ["path", *ends, "pce=198.51.100.7"],
            *(["rpc", f"document={text}", "document-name=x", "format=xml"]
              for text in examples("commands.md"))]:
        yield (b"".join(frame(b"a", argument.encode()) for argument in arguments)
               + frame(b"c", command.encode()))


def text():
    for content in '{"a": "Zürich €\r\n\r\t"}', '<?xml version="1.0" encoding="cp1252"?><a>é</a>':
        yield content.encode("cp1252")
        for mark, encoding in itertools.product(
                ["", "\ufeff"], ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]):
            yield (mark + content + "\U0001f600\u202e").encode(encoding)


def address():
    for host in [*test_walk_forms.PEERS, "::", "::ffff:192.0.2.1"]:
        yield from (host + length for length in ("", "/0", "/25", "/121"))
    yield str(walks.MOST)


def oid():
    yield from (line.split()[0] for line in walks.walk_text(few_cells()).splitlines()
                if line.startswith("."))
    yield from (draft_mib.column(name) for name in ("Addr", "RowStatus"))


def set_request(index=1, **values):
    words = draft_mib.varbinds(index, **values)
    for at in range(0, len(words), 3):
        name, kind, value = words[at:at + 3]
        in_draft = name.startswith(DRAFT_MIB)
        ids = [*map(int, name.removeprefix(DRAFT_MIB if in_draft else PCEP_MIB).split(".")[1:])]
        flags = {"i": 0, "u": 1, "x": 4}[kind] | in_draft << 3 | (at + 3 == len(words)) << 4
        yield bytes([flags, len(ids), *ids])
        yield bytes([len(value) // 2]) + bytes.fromhex(value) if kind == "x" else wire.words(value)


def snmp_set():
    destroy = b"".join(set_request(RowStatus=draft_mib.DESTROY))
    for index, values in [(1, {"Rate": 5}), (1, {"KeepAliveTimer": 10, "DeadTimer": 40}),
                          (1, {"AddrType": 2, "Addr": "2001:db8::1"}), (1, {"AdminStatus": 2}),
                          (2, {"RowStatus": draft_mib.CREATE_AND_GO, "Addr": "198.51.100.3"}),
                          (2, {"RowStatus": draft_mib.CREATE_AND_WAIT})]:
        request = b"".join(set_request(index, **values))
        yield from (request, destroy + request + b"".join(set_request(index, RowStatus=1)))


def rsvp():
    return rsvp_seeds.scripts()


def main(folder, *names):
    for name in names:
        target = pathlib.Path(folder, name)
        target.mkdir(parents=True)
        for number, seed in enumerate(globals()[name]()):
            content = seed if isinstance(seed, bytes) else seed.encode()
            if len(content) <= SIZE_LIMIT:
                (target / f"{number:03}").write_bytes(content)


if __name__ == "__main__":
    main(*sys.argv[1:])
