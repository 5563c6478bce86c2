"""Edits, RPCs and actions over NETCONF, and the rpc-error of each mistake."""
import pytest

from auth_documents import every_form, secrets_in
from lab import Lab
from netconf import (BASE, IETF, MONITORING, OWN, PCEP, RUNNING, Client, edit, entity, outline,
                     refusal, subscription, subtree, text_of, with_defaults, xpath)
from path_rpc import three_ways
from peer import connect

SECRET = "hunter2"
TIME = "2026-01-01T00:00:00Z"
DEAD_TIMER = subtree(entity("<dead-timer/>"))


@pytest.fixture(scope="module")
def pce():
    with Lab() as lab:
        yield lab.pcepd({"dead-timer": 99}, network=three_ways())


@pytest.fixture(scope="module")
def client(pce):
    opened = Client(pce)
    yield opened
    opened.close()


def action(content):
    return f'<action xmlns="{IETF}1">{content}</action>'


def reset(key):
    return action(entity(f'<peers><peer>{key}<stats xmlns="{PCEP}-stats"><reset-statistics/>'
                         "</stats></peer></peers>"))


def overload(content):
    return f'<set-overload xmlns="{OWN}">{content}</set-overload>'


def schema(content):
    return f'<get-schema xmlns="{MONITORING}">{content}</get-schema>'


def key_chain(content):
    return (f'<key-chains xmlns="{IETF}ietf-key-chain"><key-chain><name>k</name><key><key-id>1'
            f"</key-id><key-string>{content}</key-string></key></key-chain></key-chains>")


def bad(tag, path, attribute=None, element=None):
    return tag, path, (f"bad-attribute={attribute} " if attribute else "") + (
        f"bad-element={element or path.split('/')[-1]}")


REFUSED = [
    ("", bad("missing-element", "/rpc")),
    ("<get/><get/>", bad("bad-element", "/rpc")),
    ("<commit/>", ("operation-not-supported", None, "")),
    (f"<delete-config>{RUNNING}</delete-config>", ("operation-not-supported", None, "")),
    ("<get-config/>", bad("missing-element", "/rpc/get-config", element="source")),
    ("<lock><target><candidate/></target></lock>",
     bad("unknown-element", "/rpc/lock/target/candidate")),
    (f"<lock>{RUNNING}{RUNNING}</lock>", bad("bad-element", "/rpc/lock/target")),
    (f'<lock now="1">{RUNNING}</lock>', bad("unknown-attribute", "/rpc/lock", "now")),
    ('<get><a xmlns="urn:example"/></get>',
     ("unknown-namespace", "/rpc/get", "bad-element=a bad-namespace=urn:example")),
    ("<get><filter/><filter/></get>", bad("bad-element", "/rpc/get/filter")),
    ('<get><filter type="sql"/></get>', bad("bad-attribute", "/rpc/get/filter", "type")),
    ('<get><filter type="xpath"/></get>', bad("missing-attribute", "/rpc/get/filter", "select")),
    *((f"<get>{xpath(select)}</get>", bad("invalid-value", "/rpc/get/filter", "select"))
      for select in ("/q:pcep", "/p:pcep[", "count(/*)", "", "'", "deref(.)", "/*[1 mod 0]")),
    ("<kill-session><session-id>0</session-id></kill-session>",
     bad("invalid-value", "/rpc/kill-session/session-id")),
    (edit("", "<error-option>continue-on-error</error-option>"),
     bad("operation-not-supported", "/rpc/edit-config/error-option")),
    (edit("text"), bad("bad-element", "/rpc/edit-config/config")),
    (f"<copy-config>{RUNNING}<source><running/></source></copy-config>",
     bad("invalid-value", "/rpc/copy-config/source")),
    ("<validate><source><running/><config/></source></validate>",
     bad("bad-element", "/rpc/validate/source")),
    (schema("<identifier>none</identifier>"), bad("invalid-value", "/rpc/get-schema/identifier")),
    (schema("<identifier>ietf-pcep</identifier><format>yin</format>"),
     bad("invalid-value", "/rpc/get-schema/format")),
    (subscription(f"<startTime>{TIME}</startTime>"),
     bad("operation-failed", "/rpc/create-subscription/startTime")),
    (subscription(f"<stopTime>{TIME}</stopTime>"),
     bad("missing-element", "/rpc/create-subscription", element="startTime")),
    (subscription("<stream>other</stream>"),
     bad("invalid-value", "/rpc/create-subscription/stream")),
    (overload("<overloaded>maybe</overloaded>"),
     bad("invalid-value", "/rpc/set-overload/overloaded")),
    (action(""), bad("bad-element", "/rpc/action")),
    (action(entity("")), bad("bad-element", "/rpc/action/pcep/entity")),
    (reset(""), bad("missing-element", "/rpc/action/pcep/entity/peers/peer", element="addr")),
]


@pytest.mark.parametrize("request_text, expected", REFUSED, ids=range(len(REFUSED)))
def test_a_mistake_in_a_request(client, request_text, expected):
    assert client.refused(request_text) == expected


@pytest.mark.parametrize("content, tag, path", [
    ("<dead-timer>x</dead-timer>", "invalid-value", "/pcep/entity/dead-timer"),
    ('<dead-timer nc:operation="create">5</dead-timer>', "data-exists", "/pcep/entity/dead-timer"),
    ('<dead-timer>98</dead-timer><peers><peer nc:operation="delete"><addr>::1</addr></peer>'
     "</peers>", "data-missing", "/pcep/entity/peers/peer[addr='::1']")])
def test_a_mistake_in_an_edit(client, content, tag, path):
    assert client.refused(edit(entity(content)))[:2] == (tag, path)
    assert outline(client.get(DEAD_TIMER, config=True)) == "pcep(entity(dead-timer=99))"


def test_a_reply_has_the_requests_attributes(client):
    for operation in "<n:get><n:filter/></n:get>", "<n:commit/>", "<n:lock/>":
        client.send(f'<n:rpc xmlns:n="{BASE}" xmlns:e="urn:e" message-id="é&lt;" e:who="&quot;">'
                    f"{operation}</n:rpc>")
        reply = client.receive()
        assert dict(reply.attrib) == {"message-id": "é<", "{urn:e}who": '"'}
        assert all(node.tag.startswith(f"{{{BASE}}}") for node in reply.iter())
    client.send(f'<rpc xmlns="{BASE}"><get/></rpc>')
    assert refusal(client.receive()) == bad("missing-attribute", "/rpc", "message-id")


@pytest.mark.parametrize("message", [
    b"<a/>", b"\xff", b"<a>" * 300, f'<rpc xmlns="{BASE}" message-id="1"><q:get/></rpc>',
    f'<rpc xmlns="{BASE}" message-id="1"><get/></rpc>\0',
    f'<!DOCTYPE rpc [<!ENTITY e "x">]><rpc xmlns="{BASE}" message-id="&e;"><get/></rpc>'],
    ids=range(6))
def test_a_malformed_message(client, message):
    client.send(message)
    assert refusal(client.receive()) == ("malformed-message", None, "")


@pytest.mark.parametrize("wrap", [edit, action, overload, str])
@pytest.mark.parametrize("content", [
    f"<hexadecimal-string>{SECRET}</hexadecimal-string>", f"<keystring>&{SECRET};</keystring>",
    f"<keystring>a<{SECRET}</keystring>", SECRET], ids=range(4))
def test_no_error_quotes_a_secret(client, wrap, content):
    client.send(f'<rpc xmlns="{BASE}" message-id="1">{wrap(key_chain(content))}</rpc>')
    reply = client.receive()
    assert refusal(reply) and SECRET not in text_of([reply])


def test_testing_changes_nothing_and_copying_replaces_all(client):
    before = text_of(client.get(config=True))
    changed = before.replace("<dead-timer>99</dead-timer>", "<keepalive-timer>9</keepalive-timer>")
    client.do("<validate><source><running/></source></validate>")
    client.do(f"<validate><source><config>{changed}</config></source></validate>")
    client.do(edit(changed, "<test-option>test-only</test-option>"))
    client.do(edit(entity("<dead-timer>98</dead-timer>"),
                   "<default-operation>none</default-operation>"))
    assert client.refused("<validate><source><config>" + changed.replace(">9<", ">x<")
                          + "</config></source></validate>")[0] == "invalid-value"
    assert text_of(client.get(config=True)) == before != changed
    for config in changed, before:
        client.do(f"<copy-config>{RUNNING}<source><config>{config}</config></source></copy-config>")
        assert text_of(client.get(config=True)) == config


def test_no_reply_has_a_secret_and_none_is_lost_by_copying_it_back(lab):
    leaves, beside = every_form(lab.address)
    pce = lab.pcepd(leaves, network=beside)
    client = Client(pce)
    kinds = [row["auth"] for row in pce.show("peers")]
    config = text_of(client.get(config=True))
    client.do(f"<copy-config>{RUNNING}<source><config>{config}</config></source></copy-config>")
    assert [row["auth"] for row in pce.show("peers")] == kinds
    assert "<keystore" in config and secrets_in(pce.config.read_text())
    assert secrets_in(config + text_of(client.get(with_defaults("report-all")))) == []
    client.close()


def test_an_rpc_and_an_action(pce, client):
    address = pce.lab.address(2)
    connect(pce.lab, pce.address, address).establish().barrier()
    client.do(overload("<overloaded>true</overloaded>"))
    assert pce.sessions(address)[0]["overloaded"] is True
    assert pce.peer(address)["keepalive-rcvd"] > 0
    assert outline(client.ask(reset(f"<addr>{address}</addr>"))).startswith("reset-finished-at=2")
    assert pce.peer(address)["keepalive-rcvd"] == 0
    assert client.refused(overload(""))[0] == "missing-element"
