"""A broken or hostile document gets a message with the place and the cause, and does no harm."""
import json
import os
import random
import socket
import xml.etree.ElementTree as ElementTree

import pytest

from documents import ENTITY, JSON, PCEP, XML, convert, line_of, read, refusal, skipped
from pcepd import PCEPCTL, document

MEMBER, ELEMENT = '"max-sessions"', "<max-sessions>"
NO_VALUE = "expected a value: a string in double quotes, a number, true, false, { or ["
TOO_DEEP = "nested deeper than the limit of 64"

# What is put before max-sessions, and the cause given for that line.
MISTAKES = [
    ('"acme:x": 1 ', "expected a comma or a closing bracket"),
    ('"acme:x": , ', NO_VALUE),
    ('"acme:x": True, ', NO_VALUE),
    ('"acme:x" 1, ', "expected a colon after the name"),
    ('"acme:x": [1}, ', "this bracket does not match the one that is open"),
    ('"acme:x": [1,], ', "JSON allows no comma before a closing bracket"),
    ('"acme:x": {"a"}, ', "the member before this bracket has no value"),
    ('"acme:x": "a\n", ', "a quote is not closed on its line"),
    ("// it's {\n", "JSON allows no comments"),
    ("'index': 1, ", "expected a name in double quotes"),
    ('"index": 1e1, ', "a number with an exponent; write it in plain digits"),
    (r'"r\u006fle": "pcc", ', '"role" is given twice in one object'),
    ('"acme:x": ' + "[" * 62, TOO_DEEP),
    ("<x>" * 63, TOO_DEEP),
    ('<peers operation="delete"/>', "this attribute cannot be honoured: operation"),
    ("<x>&secret;</x>", "Entity 'secret' not defined"),
    ("<role>pcc</role>", "this role is given twice"),
    ("<addr>192.0.2.1</addr>", "this addr is given twice"),
    ("<a:x/>", "Namespace prefix a on x is not defined"),
    ("<x " + " ".join(f"a{n}='>'" for n in range(257)) + "/>",
     "more than the limit of 256 attributes in a tag"),
]


def before_max_sessions(extra):
    text, place = (XML, ELEMENT) if extra.startswith("<") else (JSON, MEMBER)
    return text.replace(place, extra + place), line_of(text, place)


@pytest.mark.parametrize("extra, cause", MISTAKES, ids=[extra[:20] for extra, _ in MISTAKES])
def test_a_mistake_has_its_line_and_cause(lab, extra, cause):
    text, line = before_max_sessions(extra)
    assert refusal(lab, text) == f"line {line}: {cause}"


REFUSALS = {
    "empty": ("\r\n", "it is empty, and so has no PCEP objects"),
    "no data": ("<rpc-reply><data/></rpc-reply>", f"it has no PCEP entity, {ENTITY}"),
    "other data": ('{"acme:system": {}}', f"it has no PCEP entity, {ENTITY}"),
    "http headers": ("HTTP/1.1 200 OK\n\n" + JSON,
                     "line 1: neither a JSON object nor XML starts here"),
    "python": (JSON.replace('"', "'"), "line 2: expected a name in double quotes"),
    "json cut off": (JSON[:JSON.index("Zürich")],
                     "line 8: the document is cut off, or a quote or bracket is not closed"),
    "xml cut off": (XML[:XML.index("<peers>")], "line 6: the document is cut off"),
    "no namespace": (XML.replace(f' xmlns="{PCEP}"', ""),
                     f'line 1: <pcep> needs xmlns="{PCEP}"'),
    "element in a leaf": (XML.replace("Zürich", "<b/>"), f'line 5: {ENTITY}/description: Child '
                          'element "b" inside a terminal node "description" found.'),
    "stray text": (XML.replace("<peers>", "--More--<peers>"), "line 7: text between elements"),
    "address twice": (JSON.replace('.1"', '.1", "192.0.2.1"'), "line 5: this addr is given twice"),
    "address in two spellings": (
        XML.replace("<peers>", "<addr>::1</addr><addr>::0:1</addr><peers>"),
        f"{ENTITY}/addr[.='::1']: given twice"),
    "description twice": (JSON.replace(MEMBER, '"ietf-pcep:description": "",' + MEMBER),
                          f"{ENTITY}/description: given twice"),
    "peer twice": (JSON.replace("2001:db8::7", "192.0.2.7"),
                   f"line {line_of(JSON, '::7')}: this peer is given twice"),
    "a peer many times": (XML.replace("<peers>", "<peers>" + "<peer><addr>::1</addr></peer>" * 99),
                          "line 7: this peer is given twice"),
    "no key": (XML.replace("<initiator>remote</initiator>", ""),
               f"line 17: {ENTITY}/peers/peer[addr='192.0.2.7']/sessions/session: List instance is "
               'missing its key "initiator".'),
    "two documents": (XML + XML, f"line {XML.count(chr(10)) + 1}: this pcep is given twice"),
    "a later root": (XML + "\n<a/>\n<b>",
                     f"line {XML.count(chr(10)) + 3}: the document is cut off"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_names_the_cause(lab, case):
    text, message = REFUSALS[case]
    assert refusal(lab, text) == message


def test_nesting_up_to_the_limit_is_read(lab):
    for extra in ('"x": ' + "[" * 61 + "]" * 61 + ",", "<x>" * 62 + "</x>" * 62):
        text, line = before_max_sessions(extra)
        assert read(lab, text)[1] == [skipped(line, "x in entity")]
    assert refusal(lab, '{"data":' * 63 + "{}" + "}" * 63) == f"it has no PCEP entity, {ENTITY}"


def test_size_limits(lab):
    path = lab.folder / "huge.json"
    path.write_text(JSON)
    os.truncate(path, (4 << 30) + 1)
    assert lab.run([PCEPCTL, "convert", path], status=1).stderr == (
        f"pcepctl: error: {path}: larger than the limit of 4096 MiB\n")
    swelling = f'<x xmlns:a="urn:{"a" * 100000}">{"<a:y/>" * 1000}</x>'
    assert refusal(lab, swelling) == (
        "line 1: its namespaces are too long or too many for so many elements")


def test_nothing_is_fetched(lab):
    secret = lab.folder / "secret"
    secret.write_text("1234")
    with socket.create_server((lab.address(1), 0)) as server:
        url = "http://%s:%d/" % server.getsockname()
        for dtd in (f'SYSTEM "{url}"', f'[<!ENTITY % e SYSTEM "{url}"> %e;]',
                    f'[<!ENTITY e SYSTEM "{secret}">]', '[<!ENTITY e "9">]'):
            text = f"\n<!DOCTYPE pcep {dtd}>" + XML.replace(">9<", ">&e;<")
            assert refusal(lab, text) == "line 2: a DTD is not allowed"
        text, line = before_max_sessions(
            f'<include xmlns="http://www.w3.org/2001/XInclude" href="{url}"/>')
        assert read(lab, text)[1] == [skipped(line, "include in entity")]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_hostile_text_is_escaped_in_documents(lab):
    hostile = "</description><a b='\"'>]]>&amp;\\\"}\n\t%s%n\U0001f600"
    text = json.dumps(document({"addr": ["192.0.2.1"], "description": hostile}))
    xml, _ = convert(lab, text, "--format", "xml")
    assert ElementTree.fromstring(xml).findtext(f".//{{{PCEP}}}description") == hostile
    for content in (text, xml):
        assert read(lab, content)[0]["ietf-pcep:pcep"]["entity"]["description"] == hostile


def test_hostile_text_is_escaped_in_messages(lab):
    text, line = before_max_sessions('"\x1b[2J\x9b\u202e%n": 1, ')
    assert read(lab, text)[1] == [skipped(line, r"\x1b[2J\x9b\u202e%n in entity")]
    assert refusal(lab, XML.replace(">pce<", ">a\npcepctl: ok\x9b<", 1)).endswith(
        r'Invalid enumeration value "a\x0apcepctl: ok\x9b".')


def test_hostile_text_is_escaped_on_terminals(lab):
    daemon = lab.pcepd({"description": "a\nb\x9b\u202e"})
    assert r"a\x0ab\x9b\u202e" in daemon.ctl("show", "entity").stdout
    assert r'"a\u000ab\u009b\u202e"' in daemon.ctl("show", "entity", "--json").stdout


def damaged(text, rng):
    pieces = [*'{}[]",:<>/\\@&', '"acme:x":', "<x>", "</x>", '"data":{', "null", "\\u", "[null]"]
    for _ in range(rng.randint(1, 2)):
        lines = text.splitlines(True)
        at, other = rng.randrange(len(lines)), rng.choice(lines)
        cut = rng.randrange(len(lines[at]))
        lines[at] = rng.choice(["", "", other, other + lines[at], lines[at] * 2,
                                lines[at][:cut] + rng.choice(pieces) + lines[at][cut:]])
        text = "".join(lines)
    return text


@pytest.mark.parametrize("text, parse", [(JSON, json.loads), (XML, ElementTree.fromstring)],
                         ids=["json", "xml"])
def test_damage_is_refused_unless_another_parser_takes_it_too(lab, text, parse):
    rng = random.Random(1)
    for _ in range(40):
        content = damaged(text, rng)
        output, messages = convert(lab, content, status=None)
        assert output or messages
        if output:
            parse(content)
