"""The modules of draft-ietf-pce-pcep-yang-05: written, recognised and upgraded."""
import ipaddress
import json
import re

import pytest

import correspondence
import pcep_wire as wire
from correspondence import ENUMERATIONS, cells_of_walk, find
from documents import ENTITY, as_json, as_xml, convert, feed, line_of, skipped
from pcepd import PCEPCTL, PCEPD, document
from peer import connect
from snmp import parse_varbinds
from walks import MAX_RATE, random_cells, walk_text, with_gaps
from yanglint import BRIDGE, OUR_FEATURES, Yanglint

OLD = ("--revision", "2017-07-01")
FORMS = [(kind, form) for kind in ("data", "config") for form in ("json", "xml")]
ADVICE = "this is the 2017 draft of ietf-pcep; `pcepctl convert --config` upgrades it"


@pytest.fixture
def draft(lab, shared):
    folder = shared / "standards/yang-2017"
    return Yanglint(lab, "-p", folder, *(next(folder.glob(f"{name}@*.yang")) for name in
                                         ("ietf-te-types", "ietf-pcep", "ietf-pcep-stats")))


@pytest.fixture
def rfc(lab, shared):
    return Yanglint.published(lab, shared, BRIDGE, *OUR_FEATURES)


def options(kind, form):
    return [*OLD, "--format", form, *["--config"] * (kind == "config")]


def leaves(node):
    for name, value in node.items():
        if not isinstance(value, (dict, list)):
            yield name.split(":")[-1], value
        elif name in ("ietf-pcep-stats:pcep-stats", "svec"):
            yield from leaves(value)


def letters(name):
    """The draft names its leaves after the MIB's columns, so no table is needed to pair them."""
    return re.sub("^pcePcep(Entity|Peer|Sess)|-", "", name).lower().replace(
        "pcepcepnotifications", "pcepnotification")


def rows(text):
    """{index: {leaf's letters: number}} of a document."""
    entity = json.loads(text)["ietf-pcep:pcep"]["entity"]
    nodes = {(): entity}
    for peer in find(entity, "peers/peer") or []:
        address = str(ipaddress.ip_address(peer["addr"]))
        nodes[address,] = peer
        for session in find(peer, "sessions/session") or []:
            nodes[address, session["initiator"]] = session
    numbers = {"admin-status-up": 1, "admin-status-down": 2, "True": 1, "False": 2}
    for labels in ENUMERATIONS.values():
        numbers |= labels
    return {index: {letters(name): numbers.get(str(value), value) for name, value in leaves(node)}
            for index, node in nodes.items()}


def left_out(notes):
    """{(length of the row's index, leaf's letters): count}"""
    found = [re.match(r"left out the value of (\S+): .* \((\d+)\)", note) for note in notes]
    return {(("/peer/" in note[1]) + ("/session/" in note[1]), letters(note[1].split("/")[-1])):
            int(note[2]) for note in found if note}


def check_cells(cells, text, notes):
    """Each cell is in the document or counted in a note. Returns those that are in it."""
    written, missing, kept = rows(text), {}, {}
    for cell, value in cells.items():
        leaf, index = letters(cell[0]), cell[2:]
        if leaf in ("addr", "addrtype"):
            continue
        if written[index].get(leaf) == value:
            kept[cell] = value
        else:
            missing[len(index), leaf] = missing.get((len(index), leaf), 0) + 1
    assert missing == left_out(notes)
    return kept


def random_state(seed):
    cells = {cell: value for cell, value in random_cells(seed, peers=4).items()
             if "" not in cell}
    return with_gaps(cells, seed) if seed % 2 else cells


@pytest.mark.parametrize("seed", range(8))
def test_a_walk_goes_to_the_draft_and_on_to_the_rfc(lab, draft, rfc, seed):
    cells = random_state(seed)
    old = {form: feed(lab, [PCEPCTL, "walk2yang", "-", *options(*form)], walk_text(cells))
           for form in FORMS}
    for kind in ("data", "config"):
        draft.check(kind, {f"old.{form}": old[kind, form][0] for form in ("json", "xml")})
    kept = check_cells(cells, *old["data", "json"])

    new, _ = convert(lab, old["data", "json"][0])
    assert convert(lab, old["data", "xml"][0])[0] == new
    rfc.check("data", {"new.json": new})
    walk, _ = feed(lab, [PCEPCTL, "yang2walk", "-"], new)
    back = cells_of_walk({cell.oid: cell for cell in parse_varbinds(walk)})
    assert {cell: back.get(cell) for cell in kept} == kept


def test_a_live_export(lab, draft, rfc):
    daemon = lab.pcepd({"addr": [lab.address(1), lab.address(2)], "keepalive-timer": 0},
                       lab.snmpd())
    peer = connect(lab, daemon.address, lab.address(7)).establish()
    peer.send(wire.pcreq(wire.request(1)))
    peer.expect(wire.Type.PCREP)
    old = {form: daemon.ctl("export", *options(*form)) for form in FORMS}
    cells = correspondence.agreed_cells(daemon)
    assert cells["pcePcepPeerNumReqRcvd", 1, lab.address(7)] == 1 and MAX_RATE in cells
    for (kind, form), result in old.items():
        draft.check(kind, {f"old.{form}": result.stdout})
        new, _ = convert(lab, result.stdout, *["--config"] * (kind == "config"))
        rfc.check(kind, {"new.json": new})

    notes = old["data", "json"].stderr.replace("pcepctl: ", "").splitlines()
    del cells["pcePcepSessKAHoldTimeRem", 1, lab.address(7), "remote"]
    (preference,) = [note for note in notes if "delegation-pref" in note]
    notes.remove(preference)
    check_cells(cells, old["data", "json"].stdout, notes)
    assert json.loads(old["data", "json"].stdout)["ietf-pcep:pcep"]["entity"][
        "stateful-parameter"] == {"state-timeout": 60}
    assert notes[:2] == ["left out all addresses but the first: this revision has one (1)",
                         "left out accept-from and static-path: this revision has neither (1)"]
    unbound = [note.split()[2].split("/")[-1] for note in notes if "no such leaf" in note]
    assert {"include-db-ver:", "discard-timer:", "pcrpt-rcvd:"} <= set(unbound)
    assert [leaf for leaf in unbound if leaf.startswith("pcep-bridge:")] == [
        f"pcep-bridge:{leaf}:" for leaf in ("max-requests-per-session", "port",
                                            "max-pending-requests", "max-idle-peers")]


def by_hand(**changes):
    """Few nodes tell the revision, and more of them are unknown to our copy of the draft."""
    return document({
        "addr": "192.0.2.1", "role": "pcc", "pcep-notification-max-rate": 5, **changes,
        "capability": {"bi-dir": True, "stateful": {"enabled": True, "active": True}},
        "stateful-parameter": {"redelegation-timeout": 30, "rpt-non-pcep-lsp": False},
        "peers": [{"addr": f"192.0.2.{host}", "role": "pce", "delegation-pref": host,
                   "pce-info": {"scope": {"intra-area-pref": 1}}} for host in range(2, 8)]})


@pytest.mark.parametrize("form, write", [("json", as_json), ("xml", as_xml)])
@pytest.mark.parametrize("old, new", [
    ({"keep-alive-timer": 7}, {"keepalive-timer": 7}),
    ({"admin-status": "admin-status-down"}, {"admin-status": False}),
    ({"init-backoff-timer": 3, "max-backoff-timer": 99},
     {"init-back-off-timer": 3, "max-back-off-timer": 99})], ids=lambda leaves: min(leaves))
def test_a_handwritten_document_is_upgraded(lab, draft, rfc, form, write, old, new):
    text = write(by_hand(**old))
    draft.check("config", {f"old.{form}": text})
    output, messages = convert(lab, text, "--config")
    rfc.check("config", {"new.json": output})
    entity = json.loads(output)["ietf-pcep:pcep"]["entity"]
    assert {leaf: entity[leaf] for leaf in new} == new
    assert [peer["delegation-pref"] for peer in entity["peers"]["peer"]] == list(range(2, 8))
    assert [line for line in messages if "skipped" in line] == [
        skipped(line_of(text, name), f"{name} in {parent}", count) for name, parent, count in [
            ("capability", "entity", 1), ("rpt-non-pcep-lsp", "stateful-parameter", 1),
            ("pce-info", "peer", 6)]]


@pytest.mark.parametrize("write", [as_json, as_xml])
def test_pcepd_refuses_the_draft_with_advice_that_works(lab, write):
    check = [PCEPD, "--check", "-c", "-"]
    text = write(by_hand(**{"keep-alive-timer": 7}))
    assert feed(lab, check, text, status=1)[1] == [ADVICE]
    assert feed(lab, check, convert(lab, text, "--config")[0])[1] == []


def test_a_mistake_is_not_taken_for_the_draft(lab):
    text = as_xml(document({"addr": "192.0.2.1", "admin-status": "up"}))
    assert feed(lab, [PCEPD, "--check", "-c", "-"], text, status=1)[1] == [
        f'line 4: {ENTITY}/admin-status: Invalid boolean value "up".']
