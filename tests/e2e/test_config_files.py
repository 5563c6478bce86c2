"""The configuration reader: the forms that it takes, and what it says of the rest."""
import json

import pytest

from pcepd import PCEPD, document

ENTITY = "/ietf-pcep:pcep/entity"
XMLNS = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep"'
NETCONF = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"'
ACCEPT = "pcep-bridge:accept-from"
BASE = {"addr": ["127.0.0.1"], ACCEPT: ["127.0.0.0/8"]}


def as_json(members):
    """The members are on line 2."""
    return json.dumps(document(BASE))[:-3] + ",\n" + members + "}}}"


def as_xml(elements, address="127.0.0.1"):
    return f"<pcep {XMLNS}><entity><addr>{address}</addr>\n{elements}\n</entity></pcep>"


def check(lab, content, status):
    """What `--check` says on stderr, with the file's name as FILE."""
    path = lab.folder / "checked"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    result = lab.run([PCEPD, "--check", "-c", path], status=status)
    assert result.stdout == ("" if status else f"{path}: valid\n")
    return result.stderr.replace(str(path), "FILE")


def read_back(daemon, content):
    """Has the daemon load a file, and returns its description and Keepalive timer."""
    daemon.config.write_bytes(content if isinstance(content, bytes) else content.encode())
    daemon.ctl("reload")
    entity = daemon.show("entity")
    return entity["description"], entity["keepalive-timer"]


def test_encodings_and_line_ends(lab):
    daemon = lab.pcepd()
    forms = [(mark, encoding, "\r\n") for mark in ("", "\ufeff")
             for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")]
    for number, (mark, encoding, line_end) in enumerate([*forms, ("", "cp1252", "\r")], 1):
        entity = {"addr": [daemon.address], "description": "Zürich €", "keepalive-timer": number}
        text = as_xml(f"<description>Zürich €</description><keepalive-timer>{number + 50}"
                      "</keepalive-timer>", daemon.address)
        for content, timer in ((json.dumps(document(entity), indent=1, ensure_ascii=False), number),
                               (text, number + 50)):
            content = (mark + content.replace("\n", line_end)).encode(encoding)
            assert read_back(daemon, content) == ("Zürich €", timer), (mark, encoding)


@pytest.mark.parametrize("encoding, text", [("windows-1251", "Москва"), ("GBK", "北京")])
def test_an_xml_declaration_names_the_encoding(lab, encoding, text):
    daemon = lab.pcepd()
    content = (f"<?xml version='1.0' encoding='{encoding}'?>\n"
               + as_xml(f"<description>{text}</description>", daemon.address))
    assert read_back(daemon, content.encode(encoding)) == (text, 30)
    assert read_back(daemon, content.encode("utf-8")) == (text, 30)
    assert "not UTF-8" not in daemon.log()


def test_a_guessed_encoding_is_announced(lab):
    assert check(lab, as_json('"description": "é"').encode("latin-1"), 0) == (
        "pcepd: warning: FILE: line 2: not UTF-8, so it is read as Latin-1; if that is wrong, save "
        "it as UTF-8\n")


def test_json_escapes(lab):
    daemon = lab.pcepd()
    for text in ("\U0001f600 and \U00020bb7", r"\ud83d\ude00", 'a "quoted": {[\\', "1e5\ta\nb"):
        entity = {"addr": [daemon.address], "description": text}
        assert read_back(daemon, json.dumps(document(entity))) == (text, 30)


def test_wrappers(lab):
    daemon = lab.pcepd()
    in_json = ['{"ietf-restconf:data": %s}', '{\n"data" :\n%s\n}']
    in_xml = [f"<config {NETCONF}>%s</config>",
              f'<?xml version="1.0"?>\n<rpc-reply {NETCONF} message-id="7"><data>%s</data>'
              "</rpc-reply>\n]]>]]>\n",
              '<!-- saved --><data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">%s</data>']
    for number, wrapper in enumerate(in_json + in_xml, 1):
        entity = {"addr": [daemon.address], "description": "a<b", "keepalive-timer": number}
        inner = json.dumps(document(entity)) if wrapper in in_json else as_xml(
            f"<description><![CDATA[a<b]]></description><keepalive-timer>\n  {number}\n"
            "</keepalive-timer>", daemon.address)
        assert read_back(daemon, wrapper % inner) == ("a<b", number)


def peers(*entries):
    return as_json('"peers": ' + json.dumps({"peer": entries}))


def static_path(destination, hop_count):
    return as_json('"pcep-bridge:static-path": ' + json.dumps([{
        "source": "10.0.0.1", "destination": destination,
        "hop": [f"10.0.1.{number}" for number in range(hop_count)]}]))


UNKNOWN = ("It is misspelt, misplaced, not implemented, or lacks its module: pcep-bridge's nodes "
           'need "pcep-bridge:" or its xmlns.')
MISTAKES = {
    "empty": (" \n", "it is empty"),
    "yaml": ("\npcep:\n", "line 2: neither a JSON object nor XML starts here"),
    "nul": (b'{"a":\n\0}', "line 2: a NUL byte; this is not a text file"),
    "mixed encodings": (as_json('"description": "é\n?"').encode().replace(b"?", b"\xe9"),
                        "line 3: not UTF-8, though other parts are; save it all as UTF-8"),
    "json cut off": (as_json('"role": "pce"')[:-1],
                     "line 2: the document is cut off, or a quote or bracket is not closed"),
    "json goes on": (as_json('"role": "pce"') + "\n{}",
                     "line 3: text after the end of the document"),
    "json too deep": ('{"a":' * 65, "line 1: nested deeper than the limit of 64"),
    "xml too deep": ("<a>" * 65, "line 1: nested deeper than the limit of 64"),
    "xml cut off": (as_xml("")[:-7], "line 3: the document is cut off"),
    "dtd": ('<!DOCTYPE pcep [<!ENTITY a "b">]>' + as_xml(""), "line 1: a DTD is not allowed"),
    "rpc-error": (f"<rpc-reply {NETCONF}>\n<rpc-error/></rpc-reply>",
                  "line 2: the device answered with an rpc-error, not with data"),
    "deletion": (as_xml('<role operation="delete"/>'),
                 "line 2: this attribute cannot be honoured: operation"),
    "member twice": (as_json('"addr": ["127.0.0.2"]'),
                     'line 2: "addr" is given twice in one object'),
    "container twice": (as_xml("<peers/><peers><peer><addr>127.0.0.2</addr></peer></peers>"),
                        f"{ENTITY}/peers: given twice"),
    "exponent": (as_json('"max-sessions": 0.15e2'),
                 "line 2: a number with an exponent; write it in plain digits"),
    "no module": ('{"pcep": {}}', 'line 1: Top-level JSON object member "pcep" must be '
                  'namespace-qualified. Write "ietf-pcep:pcep".'),
    "no xmlns": ("<pcep/>",
                 f'line 1: No module with namespace "" in the context. Write <pcep {XMLNS}>.'),
    "no address": ("{}", f"{ENTITY}/addr: missing; the speaker needs an address"),
    "ours, unqualified": (as_xml("<port>1</port>"), f'line 2: {ENTITY}: Node "port" not found as '
                          f'a child of "entity" node. {UNKNOWN}'),
    "not implemented": (as_json('"domains": {}'), f'line 2: {ENTITY}: Node '
                        f'"domains" not found as a child of "entity" node. {UNKNOWN}'),
    "state": (as_json('"index": 3'), f'line 2: {ENTITY}/index: Unexpected data state node "index" '
              "found. Use `pcepctl export --config` to get a configuration."),
    "quoted number": (as_json('"sync-timer": "9"'), f"line 2: {ENTITY}/sync-timer: Invalid "
                      'non-number-encoded uint16 value "9". It takes a number, without quotes.'),
    "bad role": (as_json('"role": "PCE"'), f'line 2: {ENTITY}/role: Invalid enumeration value '
                 '"PCE". The roles are pce, pcc and pcc-and-pce.'),
    "unknown role": (as_json('"role": "unknown"'),
                     f"{ENTITY}/role: The entity's role must be pcc, pce or pcc-and-pce."),
    "host name": (as_xml("<addr>pce1</addr>"), f'line 2: {ENTITY}/addr: Invalid union value "pce1" '
                  "- no matching subtype found. It takes an IP address, with no zone or length."),
    "no length": (json.dumps(document({**BASE, ACCEPT: ["127.0.0.2"]})),
                  f'line 1: {ENTITY}/pcep-bridge:accept-from: Invalid union value "127.0.0.2" - no '
                  "matching subtype found. It takes a prefix, such as 192.0.2.0/24 or "
                  "192.0.2.7/32."),
    "dead timer": (as_json('"keepalive-timer": 120'),
                   f"{ENTITY}/dead-timer: dead-timer must exceed keepalive-timer. They default to "
                   "120 and 30; pcep-bridge:dead-timer takes any value."),
    "back-off": (as_json('"init-back-off-timer": 9, "max-back-off-timer": 8'),
                 f"{ENTITY}/max-back-off-timer: 8 is below init-back-off-timer, 9"),
    "limits": (as_json('"min-dead-timer": 9, "max-dead-timer": 8'),
               f"{ENTITY}/min-dead-timer: 9 is above max-dead-timer, 8"),
    "overlap": (as_xml("<addr>0.0.0.0</addr>"), f"{ENTITY}/addr: 127.0.0.1 and 0.0.0.0 overlap"),
    "multicast": (as_xml("<addr>ff02::1</addr>"),
                  f"{ENTITY}/addr: ff02::1 is a multicast or broadcast address"),
    "multicast peer": (peers({"addr": "224.0.0.5"}), f"{ENTITY}/peers/peer[addr='224.0.0.5']: this "
                       "is a multicast or broadcast address"),
    "own address": (peers({"addr": "127.0.0.1", "role": "pce"}),
                    f"{ENTITY}/peers/peer[addr='127.0.0.1']: this is the entity's own address and "
                    "port, so it would dial itself"),
    "peer's family": (peers({"addr": "::1"}), f"{ENTITY}/peers/peer[addr='::1']: the entity has no "
                      "address of this family"),
    "port of a pcc": (peers({"addr": "127.0.0.2", "role": "pcc", "pcep-bridge:port": 1}),
                      f"{ENTITY}/peers/peer[addr='127.0.0.2']: pcep-bridge:port is the port to "
                      "dial, and only a PCE is dialled"),
    "peer twice": (peers({"addr": "127.0.0.2"}, {"addr": "::ffff:127.0.0.2"}),
                   f"{ENTITY}/peers/peer: peer 127.0.0.2 is there twice"),
    "prefix twice": (
        json.dumps(document({**BASE, ACCEPT: ["::ffff:10.0.0.0/104", "10.0.0.0/8"]})),
        f"{ENTITY}/{ACCEPT}[.='::ffff:10.0.0.0/104']: also given in its IPv4 form"),
    "path twice": (
        as_json('"pcep-bridge:static-path": ' + json.dumps([
            {"source": source, "destination": "10.0.0.2", "hop": ["10.0.0.2"]}
            for source in ("10.0.0.1", "::ffff:10.0.0.1")])),
        f"{ENTITY}/pcep-bridge:static-path: the path from 10.0.0.1 to 10.0.0.2 is there twice"),
    "path's families": (
        static_path("::1", 1),
        f"{ENTITY}/pcep-bridge:static-path[source='10.0.0.1'][destination='::1']: a request's two "
        "end points are of one address family"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_an_error_names_the_file_the_place_and_the_cause(lab, mistake):
    content, message = MISTAKES[mistake]
    assert check(lab, content, 1) == f"pcepd: error: FILE: {message}\n"


def test_a_static_path_has_up_to_64_hops(lab):
    assert check(lab, static_path("10.0.0.2", 64), 0) == ""
    assert 'Too many "hop" instances' in check(lab, static_path("10.0.0.2", 65), 1)


@pytest.mark.parametrize("changes, warning", [
    ({ACCEPT: []}, "no peer and no pcep-bridge:accept-from, so nobody can connect"),
    ({ACCEPT: ["::1/128"]},
     "nobody in ::1/128 can connect: the entity has no address of that family"),
    ({"peers": [{"addr": "10.0.0.1", "role": "pce"}]},
     "10.0.0.1 is dialled from 127.0.0.1, which reaches this host only"),
    ({"min-keepalive-timer": 0},
     "min-keepalive-timer 0 insists that peers send no Keepalives; for no lower limit, give 1"),
])
def test_what_is_legal_but_hardly_meant_gets_a_warning(lab, changes, warning):
    content = json.dumps(document({**BASE, **changes}))
    assert check(lab, content, 0) == f"pcepd: warning: FILE: {warning}\n"


def test_files_that_cannot_be_read(lab):
    with open(lab.folder / "huge", "wb") as huge:
        huge.truncate((64 << 20) + 1)
    for name, cause in (("absent", "No such file or directory"), ("net-snmp", "Is a directory"),
                        ("huge", "larger than the limit of 64 MiB")):
        result = lab.run([PCEPD, "--check", "-c", lab.folder / name], status=1)
        assert result.stderr == f"pcepd: error: {lab.folder / name}: {cause}\n"


def test_check_only_validates(lab):
    daemon = lab.pcepd(start=False)
    assert lab.run([*daemon.command(), "--check"]).stdout == f"{daemon.config}: valid\n"
    assert list(daemon.folder.iterdir()) == [daemon.config]
