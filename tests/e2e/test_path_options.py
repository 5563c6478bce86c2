"""`pcepctl path` with constraints: from the engine, over PCEP, and as a drawing."""
import json

import pytest

import pcep_wire as wire
from detours import ID, LOWER, P, Q, S, SEGMENT_ROUTING, T, UPPER, VIA, detours
from lab import Lab
from networks import Network
from pcep_wire import BOUND, COMPUTED, Type
from speakers import PathCommand, dialling_pcc, pcc_and_peer
from tshark import dissect

CHOICES = [
    ([], "a"), (["--metric", "igp"], "b"), (["--metric", "hops"], "direct"),
    (["--max-delay", "199"], "c"), (["--bandwidth", "4.8kbps", "--priority", "3,2"], "b"),
    (["--exclude-any", "0x1"], "b"), (["--include-all", "6"], "c"), (["--include-any", "4"], "c"),
    (["--exclude-node", ID["a"]], "b"), (["--exclude-link", "10.0.0.0/14"], "direct"),
    (["--exclude-srlg", "7"], "c"), (["--via", ID["c"]], "c"), (["--objective", "mbp"], "b"),
]


@pytest.fixture(scope="module", name="pce")
def shared_pce():
    with Lab() as lab:
        yield lab.pcepd(network=detours())


def hops(daemon, *arguments):
    results = json.loads(daemon.ctl("path", "--json", *arguments).stdout)
    return [path["hops"] for result in results for path in result["paths"]]


@pytest.mark.threads
def test_a_pce_and_its_pcc_choose_alike(lab):
    pce = lab.pcepd({"addr": [lab.address(2)], **SEGMENT_ROUTING}, network=detours())
    pcc = dialling_pcc(lab, pce.address, entity=SEGMENT_ROUTING)
    pcc.wait_for_session(pce.address)
    for options, name in CHOICES:
        assert hops(pce, S, T, *options) == hops(pcc, S, T, *options) == [VIA[name]], options
    for daemon in (pce, pcc):
        assert hops(daemon, S, T, "--sr", "--max-segments", 1) == [["label 16002"]]
        assert sorted(hops(daemon, P, Q, P, Q, "--diverse", "node")) == [UPPER, LOWER]
    assert pcc.ctl("path", S, T, "--metric", "te").stdout.endswith("10.1.1.2\n  te-metric 2\n")
    assert pcc.ctl("path", S, T, "--paths", "2", status=1).stderr == (
        "pcepctl: error: --paths and --dot need this speaker to be a PCE with a topology\n")


def test_hops_names_and_totals_are_printed(pce):
    assert pce.ctl("path", S, T, "--bandwidth", "50").stdout == (
        f"{S} to {T} (PCE local): path\n"
        "   1  10.1.0.2         a\n"
        "   2  10.1.1.2         t\n"
        "  bytes-per-second 50\n"
        "  te-metric 2\n"
        "  igp-metric 20\n"
        "  delay-microseconds 200\n"
        "  hop-count 2\n")
    assert json.loads(pce.ctl("path", Q, ID["z"], "--json").stdout) == [{
        "source": Q, "destination": ID["z"], "pce": None, "result": "path", "reason": None,
        "paths": [{"hops": ["10.6.0.2"], "nodes": ["q", "z"], "totals": [
            {"type": name, "value": 1} for name in ("te-metric", "igp-metric", "hop-count")]}]}]
    assert pce.ctl("path", S, T, "--sr", "--metric", "igp").stdout.splitlines()[1:3] == [
        "   1  label 16002      t", "  through s, b, t"]
    assert pce.ctl("path", Q, ID["z"], "--bidirectional", status=1).stdout == (
        f"{Q} to {ID['z']} (PCE local): NO-PATH: no path meets the constraints\n")


def test_k_paths_come_best_first(pce):
    assert hops(pce, S, T, "--paths", "9") == [VIA[name] for name in ("a", "b", "c", "direct")]


@pytest.mark.once
def test_a_pcc_sends_the_options_as_objects(lab):
    pcc, peer = pcc_and_peer(lab)
    PathCommand(pcc, S, T, "--metric", "igp", "--max-delay", 2**24 + 3, "--bandwidth", "1Gbps",
                "--priority", "3,2", "--include-any", "0x80000001", "--objective", "mlp",
                "--via", ID["a"], "--exclude-node", ID["b"], "--exclude-link", "2001:db8::1",
                "--exclude-srlg", 7, "--bidirectional")
    request = peer.expect(Type.PCREQ)
    assert request == wire.pcreq(
        wire.rp(1, wire.RP_BIDIRECTIONAL), wire.end_points(S, T),
        wire.lspa(include_any=0x80000001, setup=3, hold=2), wire.bandwidth(125e6, p=True),
        wire.metric(wire.IGP, 0, COMPUTED, p=True),
        wire.metric(wire.DELAY, 2**24 + 2, BOUND | COMPUTED, p=True),
        wire.objective(wire.MLP, p=True), wire.iro(ID["a"], loose=True),
        wire.xro(wire.excluded(ID["b"], wire.AS_NODE),
                 wire.excluded("2001:db8::1", wire.AS_INTERFACE), wire.excluded_srlg(7)))

    command = PathCommand(pcc, "--expand", 77, ID["a"])
    expansion = peer.receive()
    assert expansion == wire.pcreq(wire.expansion(2, 77, ID["a"]))
    peer.send(wire.pcrep(wire.rp(2), wire.ero(wire.key_hop(5, T))))
    assert command.result() == (
        0, f"key 77 of {ID['a']} (PCE {peer.address}): path\n   1  key 5 of {T}\n")
    assert dissect(lab, [request, expansion], "_ws.expert", "_ws.malformed", "pcep.object") == [
        {"pcep.object": [str(found[0]) for found in message.objects()]}
        for message in (request, expansion)]

    assert pcc.ctl("path", S, T, "--sr", status=1).stderr == (
        f"pcepctl: error: segment routing was not negotiated with {peer.address}\n")
    assert "do not fit in a message" in pcc.ctl(
        "path", *[S, T] * 256, *["--exclude-srlg", 1] * 30, status=1).stderr


@pytest.mark.once
def test_bad_usage_names_the_option(pce):
    for options in (["--bandwidth", "5MB"], ["--bandwidth", "-1"], ["--bandwidth", "1e99"],
                    ["--priority", "8"], ["--priority", "1,"], ["--include-any", "0x100000000"],
                    ["--via", "a"], ["--max-segments", "3"], ["--paths", "0"], ["--expand", "1"],
                    ["--paths", "2", "--sync"], ["--dot", "--json"], ["--paths", "2", "--pce", S]):
        assert pce.ctl("path", S, T, *options, status=2).stderr.startswith(
            f"pcepctl: error: {options[0]} "), options


@pytest.mark.once
def test_graphviz_draws_every_link_once_and_marks_the_path(lab):
    odd = 'b "\\N&lt;'
    network = Network()
    network.link("a", odd, te=1)
    network.link("a", odd, te=2)
    network.link(odd, "c", te=3)
    network.one_way("c", "a", te=9)
    pce = lab.pcepd(network=network)
    drawing = pce.ctl("path", "10.0.0.1", "10.0.0.3", "--dot").stdout
    graph = json.loads(lab.run(["dot", "-Tjson"], input=drawing).stdout)
    names = [next(step["text"] for step in node["_ldraw_"] if "text" in step)
             for node in graph["objects"]]
    assert sorted((edge["label"], names[edge["tail"]], names[edge["head"]], edge["color"],
                   edge.get("dir")) for edge in graph["edges"]) == [
        ("1", "a", odd, "red", None), ("2", "a", odd, "gray", "none"),
        ("3", odd, "c", "red", None), ("9", "c", "a", "gray", None)]

    failed = pce.ctl("path", "10.0.0.1", "10.0.0.3", "--dot", "--max-te", "3", status=1)
    assert failed.stderr == "pcepctl: error: 10.0.0.1 to 10.0.0.3: no path meets the constraints\n"
    assert failed.stdout.startswith("digraph") and "red" not in failed.stdout
