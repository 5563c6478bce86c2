"""Documents with LSPs and path keys, through convert, --serve and show."""
import json
import re

import pytest

from documents import ENTITY, as_json, convert, refusal
from lsp_documents import (DISJOINT, FORGOTTEN, LSP_DB, OWN, PATH_KEYS, PCC, PEERS, key, plain_lsp,
                           state)
from pcepd import Pcepd
from routers import router, write
from yanglint import BRIDGE, OUR_FEATURES, Yanglint

TEXT = as_json(state())


def entity_of(text):
    return json.loads(text)["ietf-pcep:pcep"]["entity"]


def stateful_parts(text):
    entity = entity_of(text)
    return entity["lsp-db"], entity["path-keys"], entity["peers"]["peer"]


def serving(lab, text):
    path = lab.new_folder("served") / "state.json"
    path.write_text(text)
    return Pcepd(lab, options=["--serve", path], speaker=False)


def test_convert_keeps_everything_in_both_formats(lab):
    xml, messages = convert(lab, TEXT, "--format", "xml")
    assert [line for line in messages if "skipped" in line or "left out" in line] == []
    for text in (TEXT, xml):
        assert stateful_parts(convert(lab, text)[0]) == (LSP_DB, PATH_KEYS, PEERS)


@pytest.mark.once
def test_exports_are_valid_with_and_without_our_module(lab, shared):
    def exports(*options):
        return {f"state.{form}": convert(lab, TEXT, "--format", form, *options)[0]
                for form in ("json", "xml")}

    Yanglint.published(lab, shared, BRIDGE).check("data", exports())
    Yanglint.published(lab, shared, *OUR_FEATURES).check("data", exports("--standard-only"))


def test_the_version_of_a_pcc_has_its_standard_leaf(lab):
    output, messages = convert(lab, as_json(state({OWN + "db-ver": "7"}, role="pcc")))
    assert entity_of(output)["lsp-db"] == {"db-ver": "7"}
    assert any("left out the path keys: only a PCE can have any" in line for line in messages)


def test_another_devices_habits_are_understood(lab):
    lsps = [key(9), {**key(3), "delegated": {"enabled": True}}]
    groups = [{**DISJOINT, "type": "ietf-te-types:association-type-diversity", "lsp": [key(9)]}]
    output, messages = convert(lab, as_json(state(
        {"lsp": lsps, "association-list": groups},
        capabilities={"capability": "gmpls passive p2mp"})))
    entity = entity_of(output)
    assert entity["lsp-db"] == {
        "association-list": [{**DISJOINT, "lsp": [key(9)]}],
        "lsp": [{**plain_lsp(3), "delegated": {"enabled": True}},
                {**plain_lsp(9), "association-list": [DISJOINT]}]}
    assert entity["capabilities"]["capability"] == "passive"
    assert re.findall(r"skipped (\S+)", " ".join(messages)) == ["gmpls", "p2mp"]


def test_bad_lsps_are_refused(lab):
    assert refusal(lab, as_json(state({"lsp": [key(2), key(1), key(2)]}))) == (
        f"{ENTITY}/lsp-db: LSP 2 of {PCC} is there twice")
    assert refusal(lab, as_json(state({"lsp": [{**key(1), OWN + "bandwidth": "1G"}]}))).endswith(
        "/pcep-bridge:bandwidth: not a number")


def test_a_walk_gains_no_stateful_leaves(lab):
    again, _ = convert(lab, write(lab, router(), "json").read_text())
    names = set(re.findall(r'"(?:[\w-]+:)?([\w-]+)":', again))
    assert "pcerr-sent" in names
    assert not names & {"capabilities", "msd", "pce-info", "of-list", "lsp-db", "path-keys",
                        "lspdb-sync", "stateful", "path-key"}
    assert serving(lab, again).show("peers")[0]["pcrpt-sent"] is None


def test_the_2017_revision_names_what_it_leaves_out(lab):
    _, messages = convert(lab, TEXT, "--revision", "2017-07-01")
    named = {path.split("/")[-1] for path in re.findall(r"left out (/\S+): ", " ".join(messages))}
    assert named >= {"lsp-db", "path-keys", "capability", "nai", "msd", "lspdb-sync", "recv-db-ver",
                     "of-list", "pst-list", "assoc-type-list", "speaker-entity-id", "pcrpt-rcvd",
                     "dup-path-key", "upd-rcvd"}


@pytest.mark.threads
def test_a_served_document_is_exported_and_shown(lab):
    daemon = serving(lab, TEXT)
    assert stateful_parts(daemon.ctl("export").stdout) == (LSP_DB, PATH_KEYS, PEERS)
    full, plain, odd = daemon.show("lsps")
    assert full == {
        "pcc": PCC, "plsp-id": 1, "name": 'a "<b>"', "source": "10.0.0.1",
        "destination": "10.0.0.4", "state": "active", "delegated": True, "initiated": True,
        "type": "sr", "bandwidth": 1250000000, "path": ["label 16002", "label 16004"],
        "lsp-id": 65535, "tunnel-id": 7, "extended-tunnel-id": "10.0.0.1", "admin-state": True,
        "stale": False, "delegated-peer": PCC, "initiated-peer": PCC, "srp-id": 12,
        "last-error": "preempted-lsp-error", "setup-priority": 4, "hold-priority": 3,
        "associations": [{**DISJOINT, "type": 2},
                         {"type": 5, "id": 5, "source": PCC, "global-source": 0,
                          "extended-id": ""}],
        "constraints": "0510000800ff0000"}
    assert (plain["state"], plain["path"], plain["delegated-peer"]) == (None, [], None)
    assert [odd[name] for name in ("state", "type", "last-error", "stale", "bandwidth")] == [
        6, 3, 99, True, 0.5]

    assert [re.split(r"  +", line) for line in daemon.ctl("show", "lsps").stdout.splitlines()] == [
        "PCC PLSP-ID NAME SOURCE DESTINATION STATE DELEGATED INITIATED TYPE BANDWIDTH PATH".split(),
        [PCC, "1", 'a "<b>"', "10.0.0.1", "10.0.0.4", "active", "yes", "yes", "sr", "1250000000",
         "label 16002, label 16004"],
        [PCC, "2", "-", "-", "-", "-", "no", "no", "rsvp", "0", "-"],
        [FORGOTTEN, "1048575", "-", "-", "-", "stale", "yes", "yes", "3", "0.5",
         "10.1.0.2, 10.2.0.0/16 loose, 10.0.0.3 interface 8, AS 64500, segment, "
         "key 3 of 2001:db8::8, subobject 77"]]

    peer, (session,) = daemon.peer(PCC), daemon.sessions(PCC)
    assert [peer[name] for name in ("capability", "sr-mpls", "msd", "upd-rcvd")] == [
        "load-balance active", True, 4, 5]
    assert [session[name] for name in ("lspdb-sync", "recv-db-ver", "pst-list", "assoc-type-list",
                                       "speaker-entity-id")] == [
        "ongoing", 2**33, [0, 1], [2, 6], "r7"]
