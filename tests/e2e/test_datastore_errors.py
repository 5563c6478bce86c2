"""Each refusal of an edit or an RPC has its tag, app-tag and path, and changes nothing."""
import json

import pytest

import rsvp_config as config
from datastore import ENTITY, Session, op, pcep, refusal, stored, xml
from lab import Lab
from pcepd import document, libyang_major

A, B = "198.51.100.1", "198.51.100.2"
PEER = ENTITY + "/peers/peer"
PATH = ENTITY + "/pcep-bridge:static-path"
ONE_PATH = f"{PATH}[source='{A}'][destination='{B}']"
TIMER = ENTITY + "/keepalive-timer"
TUNNEL = "/ietf-te:te/tunnels/tunnel"
KEY = "/ietf-key-chain:key-chains/key-chain[name='c']/key[key-id='1']"
# For a node that is missing, libyang 3 gives its parent's data path, and 2 its own schema path.
BLAMES_PARENT = libyang_major() >= 3


def peer(*entries):
    return pcep(description="is not kept", peers={"peer": list(entries)})


def hops(*entries):
    return pcep(own_static_path=[{"source": A, "destination": B, "hop": list(entries)}])


def tunnels(*entries):
    return config.te(entries)


def key(**members):
    return {"ietf-key-chain:key-chains": {"key-chain": [
        {"name": "c", "key": [{"key-id": 1} | config.leaves(members)]}]}}


def tunnel(name, **more):
    return {"name": name, "destination": {"te-node-id": "10.0.0.3"}} | config.leaves(more)


# The edit; then the tag, the app-tag, the path, the bad element and the bad attribute.
REFUSED = [
    ("<pcep>", "malformed-message", "", ""),
    ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "malformed-message", "", ""),
    ("<a:pcep/>", "malformed-message", "", ""),
    ("<a " + " ".join(f'b{n}=""' for n in range(300)) + "/>", "too-big", "", ""),
    ("words", "bad-element", "", "", "config"),
    ("<pcep/>", "unknown-namespace", "", "", "pcep"),
    (pcep(colour=1), "unknown-element", "", ENTITY, "colour"),
    (pcep(oper_status="up"), "unknown-element", "", ENTITY + "/oper-status", "oper-status"),
    (pcep(peers="words"), "bad-element", "", ENTITY + "/peers", "peers"),
    (pcep(keepalive_timer=256), "invalid-value", "", TIMER, "keepalive-timer"),
    (pcep(keepalive_timer={"a": 1}), "invalid-value", "", TIMER, "keepalive-timer"),
    (pcep(keepalive_timer=[1, 2]), "bad-element", "", TIMER, "keepalive-timer"),
    (pcep(keepalive_timer=op(None, 31, default="true")), "invalid-value", "", TIMER),
    (pcep(keepalive_timer=op("none", 1)), "bad-attribute", "", TIMER, "keepalive-timer",
     "operation"),
    (pcep(keepalive_timer=op(None, 1, insert="first")), "unknown-attribute", "", TIMER,
     "keepalive-timer", "insert"),
    (pcep(keepalive_timer=op("delete")), "data-missing", "", TIMER),
    (pcep(keepalive_timer=200), "operation-failed", "must-violation", ENTITY + "/dead-timer"),
    (pcep(addr=[op("create", "224.0.0.1")]), "invalid-value", "", ENTITY + "/addr"),
    (pcep(own_mib_index=7), "in-use", "", ENTITY + "/pcep-bridge:mib-index"),
    (peer({"role": "pcc"}), "missing-element", "", PEER, "addr"),
    (peer({"addr": "nowhere"}), "invalid-value", "", PEER + "/addr", "addr"),
    (peer({"addr": [A, B]}), "bad-element", "", f"{PEER}[addr='{A}']/addr", "addr"),
    (peer({"addr": op("delete", A)}), "bad-attribute", "", f"{PEER}[addr='{A}']/addr", "addr",
     "operation"),
    (peer(op("create", {"addr": A})), "data-exists", "", f"{PEER}[addr='{A}']"),
    (peer(op("delete", {"addr": B})), "data-missing", "", f"{PEER}[addr='{B}']"),
    (peer({"addr": "2001:db8::1"}), "invalid-value", "", f"{PEER}[addr='2001:db8::1']"),
    (hops(), "operation-failed", "too-few-elements",
     (ONE_PATH if BLAMES_PARENT else PATH) + "/hop"),
    (hops(*(f"10.0.0.{n}" for n in range(65))), "operation-failed", "too-many-elements",
     ONE_PATH + "/hop[.='10.0.0.64']"),
    (hops(op(None, A, insert="after")), "missing-attribute", "", ONE_PATH + "/hop", "hop", "value"),
    (hops(op(None, A, insert="after", value=B)), "bad-attribute", "missing-instance",
     ONE_PATH + "/hop", "hop", "value"),
    (hops(op(None, A, insert="after", value="x")), "bad-attribute", "", ONE_PATH + "/hop", "hop",
     "value"),
    (hops(op(None, A, insert="amid")), "bad-attribute", "", ONE_PATH + "/hop", "hop", "insert"),
    (key(), "missing-element", "", KEY, "key-string"),
    (key(key_string={"keystring": "a", "hexadecimal-string": "61"}), "bad-element", "",
     KEY + "/key-string/hexadecimal-string", "hexadecimal-string"),
    (tunnels({"name": "a: ]'b"}), "missing-element", "", TUNNEL + '''[name="a: ]'b"]''',
     "destination"),
    (tunnels(tunnel("t", primary_paths={"primary-path": [
        {"name": "p", "named-path-constraint": "gold"}]})), "data-missing", "instance-required",
     TUNNEL + "[name='t']/primary-paths/primary-path[name='p']/named-path-constraint"),
    (tunnels(tunnel("t", identifier=1), tunnel("u", identifier=1)), "operation-failed",
     "data-not-unique", TUNNEL + "[name='u']/identifier"),
]


@pytest.fixture(scope="module")
def session():
    with Lab() as lab:
        served = lab.folder / "served.json"
        served.write_text(json.dumps(document({"addr": [B]})))
        options = ["--serve", served, "--index", 7]
        yield Session(lab.pcepd({"peers": [{"addr": A}]}, options=options))


@pytest.mark.parametrize("case", REFUSED, ids=[f"{n}-{case[1]}" for n, case in enumerate(REFUSED)])
def test_an_edit(session, case):
    members, *expected = *case, "", ""
    before = session.config()
    for arguments in {"test_only": ""}, {}:
        refused = refusal(session.edit, members, **arguments)
        assert list(refused[1:6]) == expected[:5], refused.message
    assert (session.config(), stored(session.daemon)) == (before, None)


def test_the_arguments(session):
    assert refusal(session.edit, peer({"addr": B}), default_operation="none")[1:4] == (
        "data-missing", "", ENTITY + "/description")
    assert refusal(session.edit, {}, default_operation="create")[1:5] == (
        "invalid-value", "", "", "default-operation")
    assert refusal(session.ask, "datastore-edit")[1:5] == ("missing-element", "", "", "config")
    assert refusal(session.replace, pcep(role=op("delete"))).tag == "unknown-attribute"
    assert refusal(session.ask, "commit").tag == "operation-not-supported"


def test_a_long_message_ends_with_a_whole_character(session):
    for start in "", "a":
        assert refusal(session.edit, xml(pcep(role=start + "ü" * 600))).message.endswith("üü")


@pytest.mark.parametrize("call, expected", [
    ({"ietf-rsvp:clear-neighbor": {"routing-protocol-instance-name": "x", "all": [None]}},
     ("data-missing", "routing-protocol-instance-not-found", "/ietf-rsvp:clear-neighbor", "")),
    ({"ietf-pcep:trigger-resync": {"colour": 1}},
     ("unknown-element", "", "/ietf-pcep:trigger-resync", "colour")),
    ({"ietf-pcep:trigger-resync": {"pcc": "nowhere"}},
     ("invalid-value", "", "/ietf-pcep:trigger-resync/pcc", "")),
    ({"ietf-rsvp:clear-neighbor": {"all": [None]}},
     ("missing-element", "",
      "/ietf-rsvp:clear-neighbor" + ("" if BLAMES_PARENT else "/routing-protocol-instance-name"),
      "routing-protocol-instance-name")),
    ({"ietf-rsvp:clear-neighbor": {"routing-protocol-instance-name": "x"}},
     ("data-missing", "missing-choice", "/ietf-rsvp:clear-neighbor", "")),
    (peer({"addr": B, "ietf-pcep-stats:stats": {"reset-statistics": {}}}),
     ("invalid-value", "", ENTITY + "/description", "")),
    (pcep(peers={"peer": [{"addr": B, "ietf-pcep-stats:stats": {"reset-statistics": {}}}]}),
     ("data-missing", "instance-required",
      f"{PEER}[addr='{B}']/ietf-pcep-stats:stats/reset-statistics", ""))])
def test_an_rpc(session, call, expected):
    refused = refusal(session.ask, "rpc", document=json.dumps(call))
    assert refused[1:5] == expected, refused.message
