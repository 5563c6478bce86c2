"""The modules that NETCONF announces and serves, and its messages as judged by them."""
import urllib.parse

import pytest
from lxml import etree

import pcep_wire as wire
from auth_documents import every_form
from netconf import (IETF, MONITORING, OWN, Client, fields, name_of, subscription, subtree, text_of,
                     with_defaults)
from path_rpc import three_ways
from paths import ROOT
from peer import connect
from routing_views import triangle
from rsvp_config import tunnel
from schema_facts import differences, yang_facts, yang_identities, yang_source_facts
from waiting import wait_for
from yanglint import Yanglint

pytestmark = pytest.mark.once

FOLDER = ROOT / "yang/netconf"
STANDARD = ["ietf-netconf", "ietf-netconf-with-defaults", "ietf-netconf-monitoring"]
FEATURES = "rollback-on-error,validate,writable-running,xpath"
# yanglint has these built in.
LIBYANGS = {"yang", "ietf-yang-metadata", "ietf-yang-schema-mount", "ietf-yang-structure-ext",
            "ietf-yang-library", "ietf-datastores", "ietf-inet-types", "ietf-yang-types"}


def published(shared, module):
    return next((shared / "standards/yang").glob(f"{module}@*.yang"), None)


def test_the_deviations_leave_exactly_our_nodes(shared):
    options = ["-F", f"ietf-netconf:{FEATURES}", "-p", shared / "standards/yang"]
    theirs = yang_facts(*options, *(published(shared, module) for module in STANDARD),
                        FOLDER / "pcep-bridge-netconf-deviations.yang", modules=STANDARD)
    ours = yang_facts(*(FOLDER / f"{module}.yang" for module in STANDARD), modules=STANDARD)
    assert "ietf-netconf/get/input/with-defaults" in ours
    # libyang keeps the case of a node that a feature or a deviation has taken away.
    assert ours == {path: facts for path, facts in theirs.items()
                    if facts[0] != "case" or any(other.startswith(path + "/") for other in theirs)}


@pytest.mark.parametrize("module", STANDARD)
def test_names_and_types_equal_the_published_ones(shared, module):
    ours = FOLDER / f"{module}.yang", "-p", FOLDER
    theirs = published(shared, module), "-p", shared / "standards/yang"
    assert differences(yang_source_facts(*ours), yang_source_facts(*theirs)) == []
    assert differences(yang_identities(*ours), yang_identities(*theirs)) == []


def announced(client):
    """The implemented modules by the hello, which the library must agree with."""
    queries = [dict(urllib.parse.parse_qsl(uri.partition("?")[2])) for uri in client.capabilities]
    modules = {query.pop("module"): query for query in queries if "module" in query}
    state, library = (client.get(subtree(f'<{name} xmlns=""/>'))[0]
                      for name in ("netconf-state", "yang-library"))
    assert [item.text for item in state.iter("{*}capability")] == client.capabilities
    assert {"module-set-id": library.findtext("{*}content-id"), "revision": "2019-01-04"} in queries
    assert modules == {
        module.findtext("{*}name"): {
            word: value for word in ("revision", "features", "deviations") if (value := ",".join(
                leaf.text for leaf in module.iterfind("{*}" + word.removesuffix("s"))))}
        for module in library.iter("{*}module")}
    assert "file:" not in text_of(client.get(subtree(f'<yang-library xmlns="{IETF}ietf-yang-library'
                                                     '"/><modules-state xmlns=""/>')))
    return {name: {word: ",".join(sorted(value.split(","))) for word, value in facts.items()}
            for name, facts in modules.items()}


def fetch_all(lab, client):
    folder = lab.new_folder("modules")
    for row in map(fields, client.get(subtree(
            f'<netconf-state xmlns="{MONITORING}"><schemas/></netconf-state>')).iter("{*}schema")):
        (data,) = client.ask(f'<get-schema xmlns="{MONITORING}"><identifier>{row["identifier"]}'
                             f'</identifier><version>{row["version"]}</version></get-schema>')
        assert f'module {row["identifier"]} {{' in data.text
        if row["identifier"] not in LIBYANGS:
            (folder / f"{row['identifier']}.yang").write_text(data.text)
    return folder


def judge(lab, folder, modules):
    names = [name for name in modules if name not in LIBYANGS]
    return Yanglint(lab, "-y", "-p", folder, *(
        word for name in names for word in ("-F", f"{name}:{modules[name].get('features', '')}")),
        *(folder / f"{name}.yang" for name in names))


def check_messages(lab, pce, client, yanglint):
    client.do(subscription())
    peer = connect(lab, pce.address, lab.address(2)).establish()
    peer.ask(wire.overload(9) + wire.pcntf(wire.OVERLOAD_OVER))
    client.do(f'<set-overload xmlns="{OWN}"><overloaded>true</overloaded></set-overload>')
    client.do("<lock><target><running/></target></lock>")
    everything = with_defaults("report-all")
    yanglint.check("data", {"get.xml": text_of(client.get()),
                            "all.xml": text_of(client.get(everything))})
    yanglint.check("config", {"config.xml": text_of(client.get(config=True)),
                              "all.xml": text_of(client.get(everything, config=True))})
    yanglint.check("notif", {f"{number}.xml": text_of(client.notification()[1:])
                             for number in range(4)}, pce.ctl("export").stdout)

    compute = (f'<tunnels-path-compute xmlns="{IETF}ietf-te"><path-compute-info><path-request '
               f'xmlns="{IETF}ietf-te-path-computation"><request-id>1</request-id><source><node-id>'
               "s</node-id></source><destination><node-id>t</node-id></destination></path-request>"
               "</path-compute-info></tunnels-path-compute>")
    reply = client.ask(compute)
    expected = pce.ctl("rpc", "-", "--format", "xml", input=compute).stdout
    assert [(node.tag, node.text.strip()) for node in etree.fromstring(expected)[0].iter()] == [
        (node.tag, node.text or "") for node in reply[0].iter()]
    assert "numbered-node-hop" in map(name_of, reply.iter())
    yanglint.check("reply", {"paths.xml": f'<tunnels-path-compute xmlns="{IETF}ietf-te">'
                             f"{text_of(reply)}</tunnels-path-compute>"}, pce.ctl("export").stdout)


def test_the_built_in_set_compiles_alone_and_accepts_every_message(lab):
    pce = lab.pcepd(network=three_ways())
    client = Client(pce)
    modules = announced(client)
    assert modules["ietf-netconf"] == {"revision": "2011-06-01", "features": FEATURES}
    assert modules["ietf-pcep"]["deviations"] == "pcep-bridge-deviations"
    folder = fetch_all(lab, client)
    assert (folder / "ietf-pcep.yang").read_text() == (ROOT / "yang/ietf-pcep.yang").read_text()
    check_messages(lab, pce, client, judge(lab, folder, modules))


def test_the_published_set_is_served_and_accepts_every_message(lab, shared):
    leaves, beside = every_form(lab.address)
    pce = lab.pcepd({**leaves, "auth": None}, network={**three_ways().document(), **beside})
    server = Client(pce, "--yang-dir", shared / "standards/yang")
    folder = fetch_all(lab, server)
    for served in folder.iterdir():
        source = published(shared, served.stem) or next(ROOT.glob(f"yang/**/{served.name}"))
        assert served.read_text() == source.read_text()

    # What a server without --yang-dir announces and sends holds for those modules too.
    client = Client(pce)
    modules = announced(client)
    assert modules.items() <= announced(server).items()
    check_messages(lab, pce, client, judge(lab, folder, modules))


def test_tunnels_and_their_events_hold_for_the_published_set(netns_lab, shared):
    bed, a, b, c = triangle(netns_lab)
    a.tunnels.append(tunnel("south", c.id, identifier=1))
    bed.start(b, c)
    bed.start(a)
    wait_for(lambda: "tunnel-state-up" in a.daemon.ctl("export").stdout, "the tunnel")
    client = Client(a.daemon, "--yang-dir", shared / "standards/yang")
    yanglint = judge(netns_lab, fetch_all(netns_lab, client), announced(client))
    printed = a.daemon.events()
    client.do(subscription())

    (result,) = client.ask(
        f'<action xmlns="{IETF}1"><te xmlns="{IETF}ietf-te"><tunnels><tunnel><name>south</name>'
        f'<tunnel-action><action-type xmlns:t="{IETF}ietf-te-types">t:tunnel-action-resetup'
        "</action-type></tunnel-action></tunnel></tunnels></te></action>")
    prefix, identity = result.text.split(":")
    assert (result.nsmap[prefix], identity) == (IETF + "ietf-te-types", "tunnel-action-inprogress")
    seen = [client.notification() for _ in range(4)]
    assert [{"eventTime": time, f"pcep-bridge:{name_of(event)}": list(fields(event))}
            for time, event in seen] == [
        {name: value if name == "eventTime" else list(value) for name, value in event.items()}
        for event in printed.wait(4)]
    yanglint.check("notif", {f"{name_of(event)}.xml": text_of([event]) for _, event in seen},
                   a.daemon.ctl("export").stdout)
    for kind in "data", "config":
        yanglint.check(kind, {f"{mode}.xml": text_of(client.get(with_defaults(mode),
                                                                kind == "config"))
                              for mode in ("explicit", "report-all")})
