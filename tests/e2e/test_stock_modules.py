"""The published modules serve as they are, and PCEP alone needs none of those for RSVP."""
import json

import pytest

import routing_documents
import te_walks
from pcepd import PCEPCTL, PCEPD
from te_modules import DEVIATIONS, own_modules, published_file
from testbed import Testbed
from yanglint import BRIDGE, BRIDGE_RSVP, OUR_FEATURES, YANG, Yanglint

pytestmark = pytest.mark.once

STATE = "ietf-routing:routing-state"
RIB = {"ribs": {"rib": [{"name": "main", "address-family": "ietf-routing:ipv4"}]}}
PCEP_MODULES = ["ietf-te-types", "ietf-pcep", "ietf-pcep-stats"]
PCEP_DEVIATIONS = [YANG / f"pcep-bridge-{name}deviations.yang" for name in ("", "te-", "topology-")]
ONLY_FOR_ROUTERS = ("iana-if-type", "ietf-mpls", "ietf-rsvp", "ietf-te-device", "ietf-te-mpls",
                    "ietf-te-packet-types")


def pcepctl(lab, text, *command):
    return lab.run([PCEPCTL, *command, "-"], input=text.encode(), text=False)


def folder_without(lab, shared, lacking):
    folder = lab.new_folder("yang")
    for path in (shared / "standards/yang").glob("*.yang"):
        if not path.name.startswith(lacking):
            (folder / path.name).symlink_to(path)
    return folder


def test_an_export_of_pcep_alone_needs_nothing_of_routing(lab, shared):
    export = lab.pcepd().export()
    assert list(export) == ["ietf-pcep:pcep"]
    (path,) = Yanglint(lab).write({"export.json": json.dumps(export)})
    modules = [published_file(shared, name) for name in PCEP_MODULES]
    # The topology's deviations load only with its templates off.
    topology = ["-F", "ietf-te-topology:", *OUR_FEATURES,
                published_file(shared, "ietf-te-topology")]
    for folder in shared / "standards/yang", folder_without(lab, shared, ONLY_FOR_ROUTERS):
        for count, more in enumerate([[], [], [], topology]):
            command = ["yanglint", "-t", "data", "-p", folder, *modules, *more, BRIDGE,
                       *PCEP_DEVIATIONS[:count], path]
            assert lab.run(command).stderr == ""


def test_a_routers_export_has_the_rib_that_libyang_demands(netns_lab, shared):
    bed = Testbed(netns_lab)
    plain, particular = bed.chain("a", "b")
    particular.rsvp = {"pcep-bridge-rsvp:egress-label": "allocated"}
    bed.start(plain)
    bed.start(particular)

    def exports(router, *options):
        return {f"export.{form}": router.daemon.ctl("export", "--format", form, *options).stdout
                for form in ("json", "xml")}

    assert plain.daemon.export()[STATE] == RIB
    assert STATE not in plain.daemon.export("--config")
    for documents, ours in [(exports(plain), [BRIDGE]),
                            (exports(particular), [BRIDGE, BRIDGE_RSVP]),
                            (exports(particular), [BRIDGE, BRIDGE_RSVP, *DEVIATIONS]),
                            (exports(particular, "--standard-only"), [])]:
        for only_present in True, False:
            te_walks.published_yanglint(netns_lab, shared, *ours).check(
                "data", documents, only_present=only_present)
    Yanglint(netns_lab, *own_modules(), BRIDGE, BRIDGE_RSVP).check(
        "data", exports(particular), only_present=False)
    for text in exports(plain).values():
        assert b"routing-state" not in pcepctl(netns_lab, text, "yang2walk").stderr


def test_so_has_a_walk_of_tunnels_since_ietf_te_mpls_implements_routing(lab, shared):
    walk = te_walks.walk_text(te_walks.router())
    text = pcepctl(lab, walk, "walk2yang").stdout.decode()
    xml = pcepctl(lab, text, "convert", "--format", "xml").stdout.decode()
    assert json.loads(text)[STATE] == RIB
    assert STATE not in json.loads(pcepctl(lab, walk, "walk2yang", "--config").stdout)
    te_walks.yanglint_with_ours(lab, shared).check("data", {"a.json": text, "a.xml": xml},
                                                   only_present=False)
    for written in text, xml:
        result = pcepctl(lab, written, "yang2walk")
        assert (result.stdout.decode(), result.stderr) == (walk, b"")

    scalars = te_walks.walk_text(te_walks.row("", 0, Configured=0))
    assert list(json.loads(pcepctl(lab, scalars, "walk2yang").stdout)) == ["ietf-te:te"]


@pytest.mark.parametrize("lacking", [ONLY_FOR_ROUTERS, ("ietf-rsvp-te",)], ids=["all", "some"])
def test_built_in_modules_stand_in_for_those_of_routers(lab, shared, lacking):
    options = ["--yang-dir", folder_without(lab, shared, lacking)]
    daemon = lab.pcepd(options=options)
    assert daemon.ctl("init", *options).stdout == daemon.ctl("init").stdout
    assert list(daemon.export()) == ["ietf-pcep:pcep"]

    def check(config, status):
        return lab.run([PCEPD, *options, "--check", "-c", "-"], input=json.dumps(config),
                       status=status).stderr

    for part in routing_documents.PARTS:
        assert check(part, 0) == ""
    # No deviation removes these here, but they are not accepted and ignored.
    for name, config in {
        "rib": {"ietf-routing:routing": {"ribs": RIB["ribs"]}},
        "aes-key-wrap": {"ietf-key-chain:key-chains": {"aes-key-wrap": {"enable": True}}},
        "link-up-down-trap-enable": {"ietf-interfaces:interfaces": {"interface": [{
            "name": "e0", "type": "iana-if-type:ethernetCsmacd",
            "link-up-down-trap-enable": "enabled"}]}},
    }.items():
        assert name in check(config, 1)
