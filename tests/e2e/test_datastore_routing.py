"""Edits of the topology, RSVP, tunnels and keys; secrets; and the one tree that get gives."""
import json

import pytest

import path_rpc
import routing_documents
import rsvp_config as config
from datastore import Session, op, pcep, refusal, stored
from routing_documents import SECRET, TYPES
from routing_views import triangle
from te_walks import yanglint_with_ours
from waiting import wait_equal

CHAINS = "ietf-key-chain:key-chains"


def key(number, content):
    return {CHAINS: {"key-chain": [{"name": "core", "key": [{"key-id": number} | content]}]}}


def secret(value, leaf="keystring"):
    return key(1, {"key-string": {leaf: value}})


def tunnel_of(session):
    return session.config()["ietf-te:te"]["tunnels"]["tunnel"][0]


@pytest.mark.parametrize("part", routing_documents.PARTS, ids=["rsvp", "static", "tunnels"])
def test_what_get_config_gives_can_be_fed_back(netns_lab, part):
    session = Session(netns_lab.pcepd())
    session.edit(part)
    before = session.config()
    assert {name: before[name] is not None for name in part} == dict.fromkeys(part, True)
    secrets = stored(session.daemon).count(SECRET)
    assert secrets == json.dumps(part).count(SECRET)
    for arguments in {"command": "datastore-replace"}, {"default_operation": "replace"}, {}:
        session.edit(before, **arguments)
        assert (session.config(), stored(session.daemon).count(SECRET)) == (before, secrets)

    fresh = Session(netns_lab.pcepd({"pcep-bridge:port": 4190}))
    if secrets:
        assert refusal(fresh.replace, before).tag == "missing-element"
    session.replace(pcep(addr=[netns_lab.address(1)]))
    assert list(session.config()) == ["ietf-pcep:pcep"] and SECRET not in stored(session.daemon)


def test_no_answer_depends_on_a_secret_or_quotes_one(lab):
    daemon = lab.pcepd(network=routing_documents.chain())
    session = Session(daemon)
    right, wrong = ([refusal(session.edit, secret(op("create", guess))),
                     session.edit(secret(op("delete", guess)) | key(1, op("remove", {})),
                                  test_only=""),
                     refusal(session.edit, secret(op("delete", guess)))]
                    for guess in (SECRET, "Qx"))
    assert right == wrong and (right[0].tag, right[2].tag) == ("data-exists", "missing-element")

    session.edit(secret(SECRET))
    daemon.wait_for_log("/key[key-id='1']/key-string/keystring\n")
    assert SECRET in stored(daemon)
    refusals = [refusal(session.edit, members) for members in [
        secret(SECRET, "hexadecimal-string"), secret({SECRET: 1}), secret(1, SECRET),
        key(1, {"key-string": SECRET}), f"<a>{SECRET}&{SECRET};</a>", f"<a><{SECRET}</a>"]]
    session.edit(secret("51:78", "hexadecimal-string"))
    assert SECRET not in stored(daemon) and "51:78" in stored(daemon)
    shown = str([refusals, session.get(), session.config(), daemon.log()])
    assert [text for text in (SECRET, "51:78", "51:7a") if text in shown] == []


def test_lists_choices_and_conditions_of_a_tunnel(lab):
    def path(content):
        return config.te([{"name": "t", "primary-paths": {"primary-path": [
            {"name": "p"} | content]}}])

    def hops(*entries):
        return path({"explicit-route-objects": {"route-object-include-exclude": list(entries)}})

    def hop(index):
        return {"index": index, "numbered-node-hop": {"node-id": f"10.0.0.{index}"}}

    def primary():
        return tunnel_of(session)["primary-paths"]["primary-path"][0]

    def route():
        return primary()["explicit-route-objects"]["route-object-include-exclude"]

    session = Session(lab.pcepd(network=config.te([config.tunnel("t", "10.0.0.3", {"name": "p"})])))
    session.edit(hops(hop(2), hop(3), op("create", hop(4), insert="before", key="[te:index='3']")))
    assert [entry["index"] for entry in route()] == [2, 4, 3]
    for predicate in "", "[index=3]", "[name='3']", "[index='3'][index='3']", "[index='3'":
        refused = refusal(session.edit, hops(op(None, hop(4), insert="after", key=predicate)))
        assert (refused.tag, refused.app_tag) == ("bad-attribute", "")
    link = {"index": 2, "numbered-link-hop": {"link-tp-id": "10.1.0.1"}}
    session.edit(hops(link))
    assert route()[0] == link

    session.edit(path({"path-computation-method": TYPES + "path-externally-queried",
                       "path-computation-server": {"id": "10.0.0.9"}}))
    session.edit(path({"path-computation-method": op("delete")}))
    assert list(primary()) == ["name", "explicit-route-objects"]


def test_an_implied_path_follows_the_topology_until_it_is_edited(lab):
    session = Session(lab.pcepd(network=config.te([config.tunnel("t", "10.0.0.3")
                                                   | {"primary-paths": {}}])))

    def paths():
        return tunnel_of(session)["primary-paths"]["primary-path"]

    (implied,) = paths()
    name = {"name": implied["name"]}
    assert implied == name | {"use-path-computation": False}
    session.edit(routing_documents.triangle())
    assert paths() == [name]
    session.edit({"ietf-network:networks": op("delete")})
    session.edit(config.te([{"name": "t", "primary-paths": {"primary-path": [
        name | {"preference": op("create", 5)}]}}]), default_operation="none")
    assert paths() == [implied | {"preference": 5}]


@pytest.mark.threads
def test_a_tunnel_comes_by_an_edit_and_outlasts_edits_of_other_parts(netns_lab):
    bed, a, b, c = triangle(netns_lab)
    bed.start()
    session = Session(a.daemon)

    def lsps():
        te = session.get(modules="ietf-te").get("ietf-te:te", {})
        return [(lsp["tunnel-name"], lsp["lsp-id"], lsp.get("operational-state"))
                for lsp in te.get("lsps", {}).get("lsp", [])]

    session.edit(config.te([config.tunnel("t", c.id)]))
    wait_equal(lsps, up := [("t", 1, TYPES + "lsp-state-up")])
    session.edit(pcep(addr=["127.0.0.9"], description="x"))
    session.edit(routing_documents.chain())
    session.replace(session.config())
    assert lsps() == up
    assert a.daemon.log().count('topology "') == 0
    session.edit(config.te([op("delete", {"name": "t"})]))
    wait_equal(lsps, [])


def test_get_is_valid_as_one_tree(netns_lab, shared):
    daemon = netns_lab.pcepd(network=routing_documents.tunnels() | routing_documents.chain())
    daemon.rpc(path_rpc.call(path_rpc.request(1, "a", "c", requested_state={})))
    session = Session(daemon)
    everything = session.get()
    assert sorted(tunnel["name"] for tunnel in everything["ietf-te:te"]["tunnels"]["tunnel"]) == [
        "automatic", "computed-1", "protected"]
    assert everything["ietf-network:networks"] == session.config()["ietf-network:networks"]
    judge = yanglint_with_ours(netns_lab, shared)
    judge.check("data", {"get.json": json.dumps(everything)})
    judge.check("config", {"config.json": json.dumps(session.config())})
    for modules, expected in [("ietf-network", ["ietf-network:networks"]), ("", []),
                              ("ietf-t,ietf-key-chain,ietf-pcep", [CHAINS, "ietf-pcep:pcep"])]:
        assert sorted(session.get(modules=modules)) == expected
        assert sorted(session.get(modules=modules, config="")) == expected
