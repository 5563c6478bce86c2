"""The topology in the configuration: what is refused, and that nothing of it is lost."""
import json
import re
import signal

import pytest

import documents
from draft_mib import CREATE_AND_GO, DESTROY, Draft
from networks import LINKS, POINTS, TE, Network, read_graph, te_bandwidth
from pcepd import PCEPCTL, PCEPD, document
from snmp import MODES, oid
from waiting import wait_for
from yanglint import BRIDGE, Yanglint

NETWORKS = "ietf-network:networks"
LAB = f"/{NETWORKS}/network[network-id='lab']"
A, B = (f"{LAB}/node[node-id='{name}']" for name in "ab")
AB, BA, BC = (f"{LAB}/{LINKS}[link-id='{name}']"
              for name in ("a-b-10.1.0.1", "b-a-10.1.0.2", "b-c-1"))
NODE_SID = f"{TE}te/te-node-attributes/pcep-bridge:sid"
ATTRIBUTES = f"{TE}te/te-link-attributes"
ENTITY = {"addr": ["127.0.0.1"], "pcep-bridge:accept-from": ["127.0.0.0/8"]}


def chain():
    network = Network()
    network.node("a", sid=16001)
    network.node("b", sid=16002)
    network.link("a", "b", "10.1.0.1", "10.1.0.2", te=10, igp=20, delay=30, bandwidth=1000,
                 unreserved={7: "0x1p8"}, colours=5, srlgs=(9, 7), sids=(24001, 24001))
    network.link("b", "c", 1, 2, te=5)
    return network


def edited(path, value):
    """The chain's document with one member of its network replaced, or with None removed."""
    whole = chain().document()
    parent = whole[NETWORKS]["network"][0]
    for step in path[:-1]:
        parent = parent[step]
    parent[path[-1]] = value
    if value is None:
        del parent[path[-1]]
    return whole


def with_attribute(name, value, link=0):
    return edited([LINKS, link, TE + "te", "te-link-attributes", name], value)


def described():
    whole = edited([TE + "te"], {"name": 'Zürich <&> "}'})
    network = whole[NETWORKS]["network"][0]
    network[TE + "te-topology-identifier"] = {"provider-id": 0, "topology-id": "core"}
    network["node"][0][TE + "te"]["te-node-attributes"].update(
        {"name": "A", "domain-id": 3, "is-abstract": [None]})
    network[LINKS][3][TE + "te"]["te-link-attributes"].update(
        {"link-index": "4", "admin-status": "down"})
    return whole


def twice(name):
    whole = chain().document()
    (network,) = whole[NETWORKS]["network"]
    network[name].append(network[name][0])
    return whole


def with_second_network():
    whole = chain().document()
    whole[NETWORKS]["network"] += Network("other").document()[NETWORKS]["network"]
    return whole


def with_point(node, value):
    return edited(["node", node, POINTS, 0, TE + "te-tp-id"], value)


def point(node, name):
    return f"{node}/{POINTS}[tp-id='if-{name}']"


A_END, B_END = (f"{point(*end)}/{TE}te-tp-id" for end in ((A, "10.1.0.1"), (B, "10.1.0.2")))
MISTAKES = {
    "second network": (with_second_network(), f"/{NETWORKS}/network[network-id='other']: "
                       "only one network is supported"),
    "not TE": (edited(["network-types"], None),
               f"{LAB}: network-types/ietf-te-topology:te-topology is missing"),
    "node twice": (twice("node"), f"{A}: given twice"),
    "link twice": (twice(LINKS), f"{AB}: given twice"),
    "SRLG twice": (with_attribute("te-srlgs", {"value": [1, 1]}),
                   f"{AB}/{ATTRIBUTES}/te-srlgs/value[.='1']: given twice"),
    "no node id": (edited(["node", 0, TE + "te-node-id"], None), f"{A}: te-node-id is missing"),
    "no point id": (with_point(0, None), f"{point(A, '10.1.0.1')}: te-tp-id is missing"),
    "no source": (edited([LINKS, 0, "source"], None), f"{AB}: source is missing"),
    "no point": (edited([LINKS, 0, "source", "source-tp"], None),
                 f"{AB}/source: source-tp is missing"),
    "unknown node": (edited([LINKS, 0, "destination", "dest-node"], "z"),
                     f'{AB}/destination/dest-node: there is no node "z"'),
    "another's point": (edited([LINKS, 0, "source", "source-tp"], "if-1"),
                        f'{AB}/source/source-tp: its node has no termination point "if-1"'),
    "loop": (edited([LINKS, 0, "destination"], {"dest-node": "a", "dest-tp": "if-10.1.0.1"}),
             f"{AB}: it ends at the node where it starts"),
    "same hop": (edited([LINKS, 2], {**chain().links[1].document(), "link-id": "b-c-1"}),
                 f"{BC}: a route cannot tell it from {BA}"),
    "mixed ends": (with_point(0, 7), f"{AB}: its ends must both be IPv4, IPv6 or unnumbered"),
    "zone": (with_point(0, "fe80::1%eth0"), f"{A_END}: it takes a host's address, with no zone"),
    "same id": (edited(["node", 1, TE + "te-node-id"], "::ffff:10.0.0.1"),
                f"{B}/{TE}te-node-id: the same as {A}/{TE}te-node-id"),
    "same address": (with_point(1, "10.1.0.1"), f"{B_END}: the same as {A_END}"),
    "another's id": (with_point(1, "10.0.0.1"), f"{B_END}: the same as {A}/{TE}te-node-id"),
    "same number": (with_point(1, 1), f"{point(B, 1)}/{TE}te-tp-id: the same as {B_END}"),
    "same node SID": (edited(["node", 1, TE + "te", "te-node-attributes", "pcep-bridge:sid"],
                             16001), f"{B}/{NODE_SID}: the same as {A}/{NODE_SID}"),
    "a node's SID": (with_attribute("pcep-bridge:sid", 16002),
                     f"{AB}/{ATTRIBUTES}/pcep-bridge:sid: the same as {B}/{NODE_SID}"),
    "same link SID": (with_attribute("pcep-bridge:sid", 24001, link=2),
                      f"{BC}/{ATTRIBUTES}/pcep-bridge:sid: the same as "
                      f"{BA}/{ATTRIBUTES}/pcep-bridge:sid"),
    "colours": (with_attribute("administrative-group", "01:00:00:00:00"),
                f"{AB}/{ATTRIBUTES}/administrative-group: "
                "only the 32 lowest colours are supported"),
    "bandwidths": (with_attribute("max-link-bandwidth", te_bandwidth("1,2")),
                   f"{AB}/{ATTRIBUTES}/max-link-bandwidth/te-bandwidth/generic: "
                   "a packet link takes one number, in bytes a second"),
    "huge": (with_attribute("max-link-bandwidth", te_bandwidth("9" * 400)),
             f"{AB}/{ATTRIBUTES}/max-link-bandwidth/te-bandwidth/generic: too large"),
    "overdrawn": (with_attribute("max-resv-link-bandwidth", te_bandwidth(255)),
                  f"{AB}/{ATTRIBUTES}/unreserved-bandwidth[priority='7']: "
                  "more than the link's reservable bandwidth"),
    "bare priority": (with_attribute("unreserved-bandwidth", [{"priority": 1}]),
                      f"{AB}/{ATTRIBUTES}/unreserved-bandwidth[priority='1']: "
                      "te-bandwidth/generic is missing"),
}


def as_xml(members):
    return documents.as_xml(members).replace("urn:ietf:params:xml:ns:yang:pcep-bridge",
                                             "urn:pcep-bridge:yang:pcep-bridge")


def seeds():
    """For the fuzzer."""
    yield json.dumps(document(ENTITY, described()))
    yield as_xml(document(ENTITY, chain()))
    yield from (json.dumps(document(ENTITY, network)) for network, _ in MISTAKES.values())


def refusal(lab, text, *options):
    result = lab.run([PCEPD, "--check", "-c", "-", *options], input=text, status=1)
    return result.stderr.removeprefix("pcepd: error: standard input: ").rstrip("\n")


def unordered(value):
    """libyang 3 sorts lists, and libyang 2 keeps their order."""
    if isinstance(value, list):
        return sorted(map(unordered, value), key=lambda item: json.dumps(item, sort_keys=True))
    if isinstance(value, dict):
        return {name: unordered(member) for name, member in value.items()}
    return value


def exported(daemon):
    return unordered({NETWORKS: daemon.export("--config")[NETWORKS]})


def topologies(daemon, reloads=1):
    """Those that reloads have brought. The log may lag behind pcepctl."""
    wait_for(lambda: daemon.log().count(" reloaded ") == reloads, "the reloads in the log")
    return re.findall(r'topology "\w+": (.*)', daemon.log())


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_named_with_its_path(lab, mistake):
    network, complaint = MISTAKES[mistake]
    found = refusal(lab, json.dumps(document(ENTITY, network)))
    assert sorted(found.split(": the same as ")) == sorted(complaint.split(": the same as "))


def test_xml_may_not_repeat_a_node(lab):
    text = as_xml(document(ENTITY, chain()))
    metric = "<te-igp-metric>20</te-igp-metric>"
    assert refusal(lab, text.replace(metric, metric * 2)) == (
        f"{AB}/{ATTRIBUTES}/te-igp-metric: given twice")
    assert refusal(lab, '<?xml version="1.0"?>\n' + text + as_xml(chain().document())) == (
        f"/{NETWORKS}: given twice")


def test_only_a_pce_takes_a_topology(lab):
    start = (f"/{NETWORKS}: only tunnels and a PCE use a topology; there is no tunnel, and "
             "/ietf-pcep:pcep/entity")
    assert refusal(lab, json.dumps(document({**ENTITY, "role": "pcc"}, chain()))) == (
        f"{start} is not one")
    assert refusal(lab, json.dumps(chain().document())) == f"{start} is missing"


@pytest.mark.threads
def test_a_reload_replaces_it_only_if_it_is_good_and_differs(lab):
    daemon = lab.pcepd(network=chain())
    daemon.reload({"max-sessions": 7})
    daemon.configure(network=MISTAKES["loop"][0])
    daemon.ctl("reload", status=1)
    assert exported(daemon) == unordered(chain().document())
    assert topologies(daemon) == []

    daemon.reload(network=with_attribute("admin-status", "down"))
    daemon.reload(network=edited(["node", 1, POINTS, 1, TE + "te"], {"admin-status": "testing"}))
    daemon.reload(network=edited(["node", 1, TE + "te", "te-node-attributes", "admin-status"],
                                 "maintenance"))
    daemon.reload(network=with_point(0, "10.0.0.1"))
    assert topologies(daemon, 5) == [f"3 nodes, {count} links up" for count in (3, 2, 0, 4)]
    daemon.reload(network={})
    assert list(daemon.export("--config")) == ["ietf-pcep:pcep"]


@pytest.mark.threads
def test_it_outlives_a_set_and_a_crash(lab):
    daemon = lab.pcepd(snmpd=lab.snmpd(), network=described())
    assert daemon.snmpd.set(oid("pcePcepNotificationsMaxRate", 0), "u", "7") is None
    assert exported(daemon) == unordered(described())
    daemon.reload()
    assert topologies(daemon) == []
    daemon.stop(signal.SIGKILL)
    daemon.start(wait_for_snmp=False)
    assert daemon.show("entity")["pcep-notification-max-rate"] == 7
    assert exported(daemon) == unordered(described())


def test_an_entity_that_a_set_creates_gets_the_users_topology(lab):
    draft = Draft(lab, MODES[0])
    draft.daemon.reload(network=chain())
    draft.set(RowStatus=DESTROY)
    draft.set(RowStatus=CREATE_AND_GO, Addr=draft.daemon.address)
    assert exported(draft.daemon) == unordered(chain().document())


@pytest.mark.parametrize("form", ["json", "xml"])
def test_an_exported_configuration_is_taken_back(lab, form):
    daemon = lab.pcepd(network=described())
    before = daemon.export("--config")
    text = daemon.ctl("export", "--config", "--format", form).stdout
    Yanglint.own(lab).check("config", {f"export.{form}": text})
    daemon.config.write_text(text)
    daemon.ctl("reload")
    assert daemon.export("--config") == before
    assert topologies(daemon) == []

    converted = lab.run([PCEPCTL, "convert", "--config", "-"], input=text)
    assert "networks, the topology, which only pcepd -c reads (1)" in converted.stderr


def test_what_an_export_leaves_out_is_noted(lab):
    daemon = lab.pcepd(network=chain())
    assert list(daemon.export()) == ["ietf-pcep:pcep"]
    old = daemon.ctl("export", "--config", "--revision", "2017-07-01")
    assert list(json.loads(old.stdout)) == ["ietf-pcep:pcep"]
    assert "left out the topology: this revision has no place for it (1)" in old.stderr

    standard = daemon.ctl("export", "--config", "--standard-only")
    bare = chain()
    for item in [*bare.nodes.values(), *bare.links]:
        item.sid = None
    assert unordered(json.loads(standard.stdout)[NETWORKS]["network"][0][LINKS]) == unordered([
        link.document() for link in bare.links])
    assert "pcep-bridge" not in standard.stdout
    assert f"left out /{NETWORKS}/network/node/{NODE_SID} (2)" in standard.stderr
    assert f"left out /{NETWORKS}/network/{LINKS}/{ATTRIBUTES}/pcep-bridge:sid (2)" in (
        standard.stderr)


@pytest.mark.once
def test_exports_validate_with_the_published_modules(lab, shared):
    daemon = lab.pcepd(network=described(), options=["--yang-dir", shared / "standards/yang"])
    assert exported(daemon) == unordered(described())
    for options, modules in ([], [BRIDGE]), (["--standard-only"], []):
        Yanglint.published(lab, shared, *modules).check("config", {
            f"export.{form}": daemon.ctl("export", "--config", "--format", form, *options).stdout
            for form in ("json", "xml")})


@pytest.mark.once
def test_a_sample_network_loads(lab, shared):
    network = read_graph(shared / "samples/topologies/Geant2012.graph")
    daemon = lab.pcepd()
    daemon.reload(network=network)
    assert topologies(daemon) == ["40 nodes, 122 links up"]
    assert exported(daemon) == unordered(network.document())


@pytest.mark.once
@pytest.mark.parametrize("published", [False, True])
def test_the_abstract_topology_of_rfc_9731_is_refused_by_name(lab, shared, published):
    sample = shared / "samples/yang-data/te-topology/rfc9731-b2-te-topology.json"
    options = ["--yang-dir", shared / "standards/yang"] if published else []
    complaint = refusal(lab, json.dumps(document(ENTITY, json.loads(sample.read_text()))), *options)
    assert 'te-node-attributes: Node "connectivity-matrices" not found' in complaint
    assert "not implemented" in complaint
