"""Path computation against the published modules, and the samples of their draft."""
import json

import pytest

from networks import Network
from path_rpc import (COMPUTE, MODULE, TYPES, Pce, bandwidth, bound, call, primary, reverse,
                      secondary, secondary_reverse, three_ways, transactions, tunnel)
from path_rpc_cases import ANSWERED, REFUSED, SR, one
from yanglint import Yanglint

MODULES = ["ietf-te-types", "ietf-te", "ietf-te-path-computation"]


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "standards/yang"


@pytest.fixture(scope="module")
def published(folder):
    return ["-p", folder, *(next(folder.glob(f"{name}@*.yang")) for name in MODULES)]


def validate(pce, published):
    """Every exchange so far, and the state that they leave."""
    yanglint = Yanglint(pce.lab, *published)
    state = json.dumps(pce.show("tunnels"))
    yanglint.check("data", {"state.json": state})
    for kind, documents in zip(("rpc", "reply"), zip(*pce.exchanges)):
        yanglint.check(kind, {f"{kind}-{number}.json": json.dumps(document)
                              for number, document in enumerate(documents)}, state)


@pytest.mark.once
def test_it_works_on_the_published_modules_and_validates(lab, folder, published):
    pce = Pce(lab, three_ways(), options=["--yang-dir", folder])
    for case, (document, expected) in ANSWERED.items():
        assert type(expected)(pce.outcomes(document)) == expected, case
    for document, cause in REFUSED.values():
        assert cause in pce.refusal(document)
    pce.ask(one(signaling_type=SR, return_srlgs=True, return_affinities=True,
                te_bandwidth=bandwidth("0x1.8p0")))
    keep = {"requested_state": {}}
    pce.ask(call(primary(1, {"co-routed": True}, disjointness="link", **keep),
                 reverse(2, 1, **keep), secondary(3, 1, **keep), secondary_reverse(4, 2, **keep),
                 tunnels=[tunnel(bidirectional=True)]))
    pce.ask(call(secondary(1, "path-1", kept=True)))
    pce.ask(transactions("absent"))
    validate(pce, published)


RENAMED = {"explicit-route-objects-always": "explicit-route-objects",
           "primary-path-request-ref": "path-request-ref"}


def adapt(name, value):
    """The samples are of an older revision, and are not quite JSON as RFC 7951 has it."""
    if name == "named-path-constraint":
        return "path-metric-bounds", bound("hop", int(value.removeprefix("max-hop-")))
    if name in ("source", "destination"):
        return name, {"te-node-id": value}
    if name == "bidirectional":
        return name, value == "true"
    if name in ("encoding", "signaling-type", "metric-type"):
        return name, TYPES + value.removeprefix("te-types:")
    if name == "co-routed":
        return name, True
    if name == "primary-path" and isinstance(value, list):
        return "primary-path-ref", [{"path-request-ref": entry["path-request-ref"]}
                                    for entry in value]
    return RENAMED.get(name, name), value


def sample(shared, name):
    text = (shared / "samples/yang-data/path-computation" / f"{name}.json").read_text()
    document = json.loads(text, object_pairs_hook=lambda pairs: dict(adapt(*p) for p in pairs))
    return {COMPUTE: document["ietf-te:input"]}


@pytest.mark.once
def test_the_samples(lab, shared, published):
    network = Network()
    for number, name in enumerate("ABCDE", 1):
        network.node(name, f"192.0.2.{number}")
    for a, b, te in ["AB1", "BD2", "AC2", "CD2", "BE4", "DE1", "CE6"]:
        network.link(a, b, te=int(te))
    pce = Pce(lab, network)
    for name in "basic", "transient-state", "global-path-constraint", "tunnel-path-constraint":
        assert pce.outcomes(sample(shared, name)) == ["BD"]
    assert [entry["name"] for entry in pce.tunnels()] == ["Example_LSP_Tunnel_A_2",
                                                          "Example_LSP_Tunnel_A_4_1"]

    # As published, the last two requests name the wrong tunnel.
    protected = sample(shared, "primary-secondary-paths")
    assert "request 12 is not a primary-reverse-path of the same tunnel" in pce.refusal(protected)
    for request in protected[COMPUTE]["path-compute-info"][MODULE + "path-request"][-2:]:
        request["tunnel-reference"]["tunnel-attributes-ref"] = "example-4"
    assert pce.outcomes(protected) == [
        "BDE", "DCA", "BDE", "BDE", "DBA", "DCA", "CA",
        "BDE", "BDE", "BDE",
        "BDE", "DBA", "BDE", "BDE", "DBA", "DBA"]
    pce.ask(call(primary(1, requested_state={}), tunnels=[tunnel(
        source={"node-id": "A"}, destination={"node-id": "E"}, bidirectional=True)]))
    validate(pce, published)
