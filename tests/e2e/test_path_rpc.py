"""tunnels-path-compute finds exactly the right paths, and refuses by name what it cannot do."""
import base64
import json
import re
import xml.etree.ElementTree as ElementTree

import pytest

from lab import Lab
from networks import Network
from path_rpc import (TYPES, Pce, bandwidth, call, errors, hops, properties, request, responses,
                      synchronized, three_ways)
from path_rpc_cases import ANSWERED, REFUSED, SR, one, through
from paths import ROOT
from pcepd import Pcepd


@pytest.fixture(scope="module")
def pce():
    with Lab() as lab:
        yield Pce(lab, three_ways())


def only_path(pce, document):
    (response,) = responses(pce.ask(document))
    (path,) = properties(response)
    return path


@pytest.mark.parametrize("case", ANSWERED)
def test_paths(pce, case):
    document, expected = ANSWERED[case]
    assert type(expected)(pce.outcomes(document)) == expected


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(pce, case):
    document, cause = REFUSED[case]
    assert cause in pce.refusal(document)


def test_a_path_has_what_was_requested(pce):
    metrics = [{"metric-type": TYPES + "path-metric-" + name}
               for name in ("igp", "delay-average", "hop")]
    path = only_path(pce, one(requested_metrics=metrics, return_srlgs=True, return_affinities=True,
                              te_bandwidth=bandwidth("0x1.8p0")))
    steps = [("10.128.0.1", "10.0.0.2"), ("10.128.0.3", "10.0.0.3"), ("10.128.0.5", "10.0.0.4")]
    route = [hop for far, node in steps for hop in (
        {"numbered-link-hop": {"link-tp-id": far, "direction": "incoming"}},
        {"numbered-node-hop": {"node-id": node}})]
    assert path == {
        "path-metric": [
            {"metric-type": TYPES + "path-metric-" + name, "accumulative-value": total}
            for name, total in [("te", "3"), ("igp", "30"), ("delay-average", "70"), ("hop", "3")]],
        "path-affinities-values": {"path-affinities-value": [
            {"usage": TYPES + "resource-aff-include-any", "value": "00:00:00:03"},
            {"usage": TYPES + "resource-aff-include-all", "value": "00:00:00:01"}]},
        "path-srlgs-lists": {"path-srlgs-list": [
            {"usage": TYPES + "route-include-object", "values": [7, 9]}]},
        "path-route-objects": {"path-route-object": [
            {"index": index, **hop} for index, hop in enumerate(route, 1)]},
        "te-bandwidth": {"generic": "0x1.8p+0"}}


def test_a_metric_that_a_link_lacks_has_no_value(pce):
    delay = {"metric-type": TYPES + "path-metric-delay-average"}
    assert only_path(pce, one(destination="z", requested_metrics=[delay]))["path-metric"] == [
        {"metric-type": TYPES + "path-metric-te", "accumulative-value": "4"}, delay]


def test_an_sr_path_is_its_labels(pce):
    path = only_path(pce, one(signaling_type=SR))
    assert [int.from_bytes(base64.b64decode(hop["label-hop"]["te-label"]["generic"]), "big")
            for hop in hops(path)] == [16002, 16004]


@pytest.mark.parametrize("case, achieved", [("mcc", "node link"), ("relaxed", ""),
                                            ("secondary's disjointness", "link srlg"),
                                            ("no disjointness", None)])
def test_the_reply_says_how_diverse_paths_are(pce, case, achieved):
    assert [properties(response)[0].get("disjointness-type")
            for response in responses(pce.ask(ANSWERED[case][0]))] == [achieved] * 2


def test_a_route_can_be_asked_for_again(pce):
    for path in properties(responses(pce.ask(one(k_requested_paths=5)))[0]):
        assert hops(only_path(pce, through(*hops(path)))) == hops(path)


def test_unnumbered_links_have_a_direction(lab):
    network = Network()
    for a, b, near, te in [("s", "a", 1, 1), ("s", "b", 2, 5), ("a", "b", 3, 1), ("a", "t", 4, 5),
                           ("b", "t", 5, 1)]:
        network.link(a, b, near, near + 10, te=te)
    pce = Pce(lab, network)
    from_b = {"unnumbered-link-hop": {"node-id-uri": "b", "link-tp-id": 13, "hop-type": "loose"}}
    path = only_path(pce, through(from_b))
    assert pce.nodes(path) == "bat"
    assert hops(path)[2] == {"index": 3, "unnumbered-link-hop": {
        "link-tp-id": 3, "node-id": "10.0.0.2", "direction": "incoming"}}
    assert hops(only_path(pce, through(*hops(path)))) == hops(path)
    del from_b["unnumbered-link-hop"]["hop-type"]
    assert pce.outcomes(through(always=[from_b]))[0] in ("at", "bt")
    assert pce.outcomes(through(from_b)) == ["path-not-found"]


def test_the_topology_is_the_current_one(lab):
    pce = Pce(lab, None)
    assert pce.outcomes(one()) == ["no-topology"]
    pce.reload(network=three_ways())
    assert pce.outcomes(one()) == ["abt"]


def test_it_needs_a_topology_or_a_speaker(lab):
    served = lab.new_folder("served") / "state.json"
    served.write_text(json.dumps(Pcepd(lab).export()))
    daemon = Pcepd(lab, options=["--serve", served], speaker=False)
    assert "has no speaker of its own" in daemon.rpc(one(), status=1).stderr


@pytest.mark.once
def test_the_work_limit_is_not_reported_as_no_path(lab):
    """Paths between opposite corners of a grid must cross, which no search finds out quickly."""
    side = 12
    network = Network()
    for x in range(side):
        for y in range(side - 1):
            network.link(f"{x}.{y}", f"{x}.{y + 1}", te=1)
            network.link(f"{y}.{x}", f"{y + 1}.{x}", te=1)
    last = side - 1
    crossing = call(request(1, "0.0", f"{last}.{last}"), request(2, f"0.{last}", f"{last}.0"),
                    sets=[synchronized([1, 2], "node", False)])
    for response in responses(Pce(lab, network).ask(crossing)):
        (error,) = errors(response)
        assert error["error-reason"] == TYPES + "path-computation-error-pce-unavailable"
        assert "work limit" in error["error-description"]


def test_exclusions_cannot_multiply_without_limit(pce):
    many = {"path-srlgs-list": [{"usage": TYPES + "route-exclude-srlg",
                                 "values": list(range(1001))}]}
    document = call(*map(request, range(100)),
                    sets=[synchronized(list(range(100)), path_srlgs_lists=many)])
    assert "more than 100000 exclusions" in pce.refusal(document)


def test_xml(pce):
    namespace = "urn:ietf:params:xml:ns:yang:ietf-te"
    reply = pce.ctl("rpc", "-", "--format", "xml", input=f"""
        <tunnels-path-compute xmlns="{namespace}"><path-compute-info>
          <path-request xmlns="{namespace}-path-computation" xmlns:t="{namespace}-types">
            <request-id>1</request-id>
            <source><node-id>s</node-id></source><destination><node-id>t</node-id></destination>
            <optimizations><optimization-metric>
              <metric-type>t:path-metric-igp</metric-type>
            </optimization-metric></optimizations>
          </path-request>
        </path-compute-info></tunnels-path-compute>""").stdout
    assert [leaf.text for leaf in ElementTree.fromstring(reply).findall(".//{*}node-id")] == [
        "10.0.0.3", "10.0.0.4"]


def test_the_example_of_the_docs(lab):
    page = (ROOT / "docs/path-rpc.md").read_text()
    asked, answered = map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL))
    network = Network()
    network.link("paris", "lyon", "10.1.0.1", "10.1.0.2", te=10, bandwidth=10 ** 9)
    assert Pce(lab, network).ask(asked) == answered
