"""Documents as people have them read like the clean one."""
import copy
import json
import re

import pytest

from correspondence import cells_of_walk
from documents import (JSON, PCEP, STATE, XML, as_json, as_xml, convert, feed, line_of, read,
                       skipped)
from lab import Lab
from pcepd import PCEPCTL, PCEPD
from snmp import parse_varbinds
from yanglint import BRIDGE, OUR_FEATURES, Yanglint

NETCONF = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"'
BARE_ENTITY = {"ietf-pcep:entity": STATE["ietf-pcep:pcep"]["entity"]}


@pytest.fixture(scope="module")
def clean():
    with Lab() as lab:
        return read(lab, JSON)[0]


def cells(lab, content):
    walk, _ = feed(lab, [PCEPCTL, "yang2walk", "-"], content)
    return cells_of_walk({cell.oid: cell for cell in parse_varbinds(walk)})


def test_missing_leaves_get_placeholders_and_no_cells(lab, clean):
    Yanglint.own(lab).check("data", {"clean.json": json.dumps(clean)})
    assert clean["ietf-pcep:pcep"]["entity"]["description"] == "Zürich"
    found = cells(lab, JSON)
    assert found["pcePcepEntityMaxSessions", 1] == 9
    assert found["pcePcepEntityKeepAliveTimer", 1] == 30
    assert ("pcePcepEntityRequestTimer", 1) not in found
    assert {cell: value for cell, value in found.items() if len(cell) > 2} == {
        ("pcePcepPeerRole", 1, "192.0.2.7"): 1, ("pcePcepPeerRole", 1, "2001:db8::7"): 2,
        ("pcePcepPeerNumPCErrSent", 1, "192.0.2.7"): 3,
        ("pcePcepSessState", 1, "192.0.2.7", "remote"): 4}
    assert cells(lab, json.dumps(clean)) == found


def prefixed(xml):
    xml = re.sub(r"<(/?)(?=stats|pcerr)", r"<\1s:", re.sub(' xmlns=".*"', "", xml))
    return re.sub(r"<(/?)(?![/]|s:)", r"<\1p:", xml)


FORMS = {
    "xml": XML,
    "one line": json.dumps(STATE, separators=(",", ":")),
    "sorted": json.dumps(STATE, sort_keys=True),
    "escaped names": JSON.replace("ietf-pcep:", r"ietf\u002dpcep\u003a"),
    "qualified names": JSON.replace('"role"', '"ietf-pcep:role"'),
    "empty list": JSON.replace('::7",', '::7", "sessions": {"session": []},'),
    "restconf data": as_json({"ietf-restconf:data": STATE}),
    "netconf in json": as_json({"rpc-reply": {"data": STATE}}),
    "restconf entity": as_json(BARE_ENTITY),
    "restconf entity in xml": as_xml(BARE_ENTITY),
    "restconf data in xml": as_xml({"ietf-restconf:data": STATE}),
    "config": f"<config {NETCONF}>{XML}</config>",
    "reply": f'\n<?xml version="1.0"?><rpc-reply {NETCONF} message-id="1"><data>{XML}</data>'
             "</rpc-reply>\n]]>]]>\n",
    "prefixes": f'<data xmlns:p="{PCEP}" xmlns:s="{PCEP}-stats">{prefixed(XML)}</data>',
    "xml trimmings": XML.replace(">9<", "><!-- <a> -->\n <![CDATA[9]]>\n<?pi?><"),
    "character reference": XML.replace("ü", "&#xfc;"),
    "origin": XML.replace("<entity>", '<entity xmlns:or="urn:o" or:origin="or:intended">'),
    "powershell": f'\ufeff<?xml version="1.0" encoding="UTF-16"?>{XML}'.encode("utf-16-le"),
    "declared latin-1": f'<?xml version="1.0" encoding="ISO-8859-1"?>{XML}'.encode("latin-1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_like_the_clean_one(lab, clean, form):
    assert read(lab, FORMS[form]) == (clean, [])


@pytest.mark.parametrize("text", [JSON, XML], ids=["json", "xml"])
def test_encodings_and_line_ends(lab, clean, text):
    loose = "\r\n" + text.replace("\n", "\r\n\r\n")
    for mark, encoding in [("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("", "utf-16-be")]:
        assert read(lab, (mark + loose).encode(encoding)) == (clean, [])
    assert read(lab, loose.encode("latin-1")) == (clean, [
        f"line {line_of(loose, 'ü')}: not UTF-8, so it is read as Latin-1; if that is wrong, save "
        "it as UTF-8"])


def objects(node, name=None):
    """Each object of a document, with the name of its node."""
    if isinstance(node, dict):
        yield name, node
        for member, value in node.items():
            yield from objects(value, member.split(":")[-1])
    elif isinstance(node, list):
        for item in node:
            yield from objects(item, name)


def with_strangers(places, value):
    """Two unknown members at each of those places, in every object."""
    state = copy.deepcopy(STATE)
    for _, node in list(objects(state)):
        members = list(node.items())
        for place in places:
            members[place:place] = [(f"acme:{name}{place}", value) for name in "xy"]
        node.clear()
        node.update(members)
    return state


@pytest.mark.parametrize("places", [[0], [1], [99], [0, 3, 99]], ids=str)
@pytest.mark.parametrize("write", [as_json, as_xml])
def test_unknown_nodes_are_skipped_wherever_they_are(lab, clean, write, places):
    parents = [name for name, _ in objects(STATE)]
    for value in (1e-9, "a,]}", [{"role": "pcc", "peers": {"n": [1, 2]}}]):
        found, warnings = read(lab, write(with_strangers(places, value)))
        assert found == clean
        assert sorted(re.sub(r"line \d+|acme:", "", line) for line in warnings) == sorted(
            skipped(0, f"{name}{place}" + (f" in {parent}" if parent else ""),
                    parents.count(parent)).removeprefix("line 0")
            for parent in set(parents) for place in places for name in "xy")


# What is replaced, by what, and how the warning names it.
STRANGERS = {
    "member": (JSON, '"max-sessions"', r'"acme:x": ["\"}", {"a": 1, "a": null}], "max-sessions"',
               "acme:x in entity"),
    "annotation": (JSON, '"max-sessions"', '"@role": {"acme:by": "me"}, "max-sessions"',
                   "@role in entity"),
    "own annotation": (JSON, '"max-sessions"', '"@": {"acme:by": "me"}, "max-sessions"',
                       "@ in entity"),
    "beside a wrapper": (f'{{"data": {JSON}}}', '"data"', '"acme:took": 3, "data"', "acme:took"),
    "attribute": (XML, "<max-sessions>", '<max-sessions by="a@b>">', "@by in max-sessions"),
    "prefixed attribute": (XML, "<peers>", '<peers xmlns:a="urn:a@b" a:by="">', "@by in peers"),
    "mixed content": (XML, "<peers>", '<x xmlns="acme corp" n="1">a<b/>c</x><peers>',
                      "x in entity"),
    "our name": (XML, "<peers>", '<role xmlns="urn:acme">pcc</role><peers>', "role in entity"),
}


@pytest.mark.parametrize("case", STRANGERS)
def test_a_stranger_is_a_warning_here_and_an_error_in_a_configuration(lab, clean, case):
    text, old, new, what = STRANGERS[case]
    assert read(lab, text.replace(old, new)) == (clean, [skipped(line_of(text, old), what)])

    config = copy.deepcopy(STATE)
    config["ietf-pcep:pcep"]["entity"]["peers"]["peer"] = [{"addr": "192.0.2.7"}]
    config = as_xml(config) if text is XML else f'{{"data": {as_json(config)}}}'
    feed(lab, [PCEPD, "--check", "-c", "-"], config)
    _, (message,) = feed(lab, [PCEPD, "--check", "-c", "-"], config.replace(old, new), status=1)
    assert message.startswith(f"line {line_of(config, old)}: ")


def test_the_example_of_rfc_9826(lab, shared):
    rfc = (shared / "standards/rfc/rfc9826.txt").read_text()
    example = re.search(r"at PCE:\n(.*?\n   }\n)", rfc, re.S)[1]
    output, messages = convert(lab, example)
    assert [line for line in messages if "skipped" in line] == []
    Yanglint.published(lab, shared, BRIDGE, *OUR_FEATURES).check("data", {"example.json": output})
    entity = json.loads(output)["ietf-pcep:pcep"]["entity"]
    given = json.loads(example)["ietf-pcep:pcep"]["entity"]
    for leaf in given.keys() - {"capabilities", "lsp-db", "peers"}:
        assert entity[leaf] == given[leaf]
    assert entity["capabilities"]["capability"] == "active passive"
    assert entity["lsp-db"]["lsp"] == [
        {**lsp, "admin-state": True, "initiation": {"enabled": False},
         "pst": "ietf-te-types:path-setup-rsvp"} for lsp in given["lsp-db"]["lsp"]]
    assert [(peer["addr"], peer["sessions"]) for peer in entity["peers"]["peer"]] == [
        (peer["addr"], peer["sessions"]) for peer in given["peers"]["peer"]]
