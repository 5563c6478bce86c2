"""Any walk of MPLS-TE-STD-MIB comes back from its document, which the published modules accept."""
import json

import pytest

import te_walks
import walks
from pcepd import PCEPCTL
from te_correspondence import cells_of_export
from te_walks import HERE, THERE, row, walk_text


def pcepctl(lab, content, *command):
    content = content if isinstance(content, bytes) else content.encode()
    return lab.run([PCEPCTL, *command, "-"], input=content, text=False).stdout.decode()


@pytest.mark.parametrize("seed", range(12))
def test_a_random_walk_survives(lab, seed):
    cells = te_walks.random_cells(seed)
    text = walk_text(cells) + walks.walk_text(walks.random_cells(seed, peers=1)) * (seed % 3 == 0)
    document = pcepctl(lab, text, "walk2yang")
    assert cells_of_export(json.loads(document)) == cells
    if seed % 2:
        document = pcepctl(lab, document, "convert", "--format", "xml")
    assert pcepctl(lab, document, "yang2walk") == text


@pytest.mark.once
def test_the_published_modules_accept_every_kind_of_document(lab, shared):
    texts = [walk_text(te_walks.random_cells(seed)) for seed in range(100, 104)]
    texts.append(walk_text(te_walks.router()))

    def documents(*options):
        return {f"{number}.{form}": pcepctl(lab, text, "walk2yang", "--format", form, *options)
                for number, (text, form) in enumerate(zip(texts, ["json", "xml"] * 3))}

    te_walks.yanglint_with_ours(lab, shared).check("data", documents())
    published = te_walks.published_yanglint(lab, shared)
    published.check("data", documents("--standard-only"))
    published.check("config", documents("--standard-only", "--config"))


def test_the_router_has_every_object():
    assert {cell[0] for cell in te_walks.router()} == set(te_walks.columns())
    assert len(te_walks.columns()) == 74


def test_standard_nodes_hold_what_they_can(lab):
    te = json.loads(pcepctl(lab, walk_text(te_walks.router()), "walk2yang", "--standard-only"))
    types = "ietf-te-types:"
    colours = {"path-affinities-values": {"path-affinities-value": [
        {"usage": f"{types}resource-aff-{usage}", "value": value} for usage, value in [
            ("include-any", "80:00:00:01"), ("include-all", "00:00:03:00"),
            ("exclude-any", "00:00:00:40")]]}}
    key = {"node": "192.0.2.1", "lsp-id": 3, "tunnel-name": "web"}
    both = {"destination": "198.51.100.9", "signaling-type": f"{types}path-setup-rsvp"}
    assert list(te.pop("ietf-routing:routing-state")) == ["ribs"]
    assert te == {"ietf-te:te": {"tunnels": {"tunnel": [{
        "name": "web", "identifier": 7, "description": 'to Z\u00fcrich: "fast"',
        "admin-state": f"{types}tunnel-admin-state-up",
        "operational-state": f"{types}tunnel-state-up", "source": {"te-node-id": "192.0.2.1"},
        "destination": {"te-node-id": "198.51.100.9"}, "setup-priority": 5, "hold-priority": 4,
        "signaling-type": f"{types}path-setup-rsvp",
        "ietf-te-mpls:packet-bandwidth": {"specification-type": "specified-value",
                                          "set-bandwidth": "1500"},
        "primary-paths": {"primary-path": [
            {"name": "direct", "preference": 1, "active": False, **colours,
             "path-computation-method": f"{types}path-explicitly-defined",
             "explicit-route-objects": {"route-object-include-exclude": [
                 {"index": 1, "numbered-node-hop": {"node-id": "192.0.2.5", "hop-type": "strict"}},
                 {"index": 2, "unnumbered-link-hop": {"node-id": "198.51.100.9", "link-tp-id": 258,
                                                      "hop-type": "strict"}}]}},
            {"name": "other", "preference": 2, "active": True, **colours, "lsps": {"lsp": [key]},
             "explicit-route-objects": {"route-object-include-exclude": [
                 {"index": 1, "as-number-hop": {"as-number": 64496, "hop-type": "loose"}},
                 {"index": 2, "explicit-route-usage": f"{types}route-exclude-object",
                  "numbered-node-hop": {"node-id": "192.0.2.66", "hop-type": "strict"}}]},
             "computed-paths-properties": {"computed-path-properties": [
                 {"k-index": 1, "path-properties": {"path-route-objects": {"path-route-object": [
                     {"index": 1, "numbered-node-hop": {"node-id": "2001:db8::d",
                                                        "hop-type": "strict"}}]}}}]}}]}}]},
        "lsps": {"lsp": [
            {"tunnel-name": "theirs", "lsp-id": 12, "node": "192.0.2.1", "tunnel-id": 1, **both,
             "source": "203.0.113.200", "origin-type": "transit",
             "operational-state": f"{types}lsp-state-down"},
            {**key, **both, "tunnel-id": 7, "source": "192.0.2.1", "origin-type": "ingress",
             "operational-state": f"{types}lsp-state-up",
             "ietf-te-device:lsp-timers": {"uptime": 123},
             "lsp-actual-route-information": {"lsp-actual-route-information": [
                 {"index": 1, "numbered-link-hop": {"link-tp-id": "192.0.2.13"}},
                 {"index": 2, "unnumbered-link-hop": {"link-tp-id": 19,
                                                      "node-id": "198.51.100.9"}}]}}]}}}


def test_names_that_cannot_be_keys_are_made_up(lab):
    cells = {**row("", 1, 0, HERE, THERE, Name=b"a"), **row("", 1, 5, HERE, THERE, Name=b"other"),
             **row("", 1, 65541, HERE, THERE, Name=b"a"), **row("", 2, 0, HERE, THERE, Name=b"a"),
             **row("", 3, 5, 1, 2, Name=b"a"), **row("", 4, 5, 1, 2, Name=b""),
             **row("", 5, 5, 1, 2, Name=b"\xff"), **row("", 6, 5, 1, 2, Role=2)}
    te = json.loads(pcepctl(lab, walk_text(cells), "walk2yang"))["ietf-te:te"]
    assert [tunnel["name"] for tunnel in te["tunnels"]["tunnel"]] == [
        "a", "a@192.0.2.1>198.51.100.9#2"]
    assert [(lsp["tunnel-name"], lsp["lsp-id"], lsp["pcep-bridge:mib"])
            for lsp in te["lsps"]["lsp"]] == [
        ("a", 5, {"name": "other"}),
        ("a@192.0.2.1>198.51.100.9#1.65541", 5, {"name": "a", "instance": 65541}),
        ("a@0.0.0.1>0.0.0.2#3", 5, {"name": "a"}), ("@0.0.0.1>0.0.0.2#4", 5, {"name": ""}),
        ("\\xff", 5, {"name": "\\xff"}), ("@0.0.0.1>0.0.0.2#6", 5, {"not-given": ["name"]})]
