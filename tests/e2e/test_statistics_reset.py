"""The reset action and RPC, seen in the MIB and in YANG."""
import datetime
import json

import pytest

import pcep_wire as wire
from pcep_wire import Type
from peer import connect
from snmp import oid
from waiting import wait_for

STATS = "ietf-pcep-stats:stats"
RESET = {STATS: {"reset-statistics": {}}}
RESET_ALL = {"ietf-pcep-stats:reset-pcep-statistics-all": {}}
RESET_ALL_XML = '<reset-pcep-statistics-all xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep-stats"/>'


def on_peer(address, content, **entity):
    return {"ietf-pcep:pcep": {"entity": {"peers": {"peer": [{"addr": address, **content}]},
                                          **entity}}}


def on_session(address, initiator):
    return on_peer(address, {"sessions": {"session": [{"initiator": initiator, **RESET}]}})


def rows(daemon):
    """Each row's discontinuity time and count of requests, on which both views must agree."""
    walk = daemon.snmpd.walk()
    found = {}
    for peer in daemon.export()["ietf-pcep:pcep"]["entity"]["peers"]["peer"]:
        host = int(peer["addr"].split(".")[3])
        assert peer["discontinuity-time"] == peer[STATS]["discontinuity-time"]
        (session,) = peer["sessions"]["session"]
        for table, node, index in (("Peer", peer, [peer["addr"]]),
                                   ("Sess", session, [peer["addr"], "remote"])):
            found[table, host] = node[STATS]["discontinuity-time"], node[STATS]["pcc"]["req-rcvd"]
            assert found[table, host] == tuple(walk[oid(f"pcePcep{table}{column}", 1, *index)].value
                                               for column in ("DiscontinuityTime", "NumReqRcvd"))
    return found


@pytest.mark.threads
@pytest.mark.parametrize("target, cleared", [
    ("peer", {("Peer", 2)}), ("session", {("Sess", 2)}),
    ("all", {("Peer", 2), ("Sess", 2), ("Peer", 3), ("Sess", 3)})])
def test_a_reset_clears_its_rows_and_no_other(lab, target, cleared):
    daemon = lab.pcepd(snmpd=lab.snmpd())
    for host in (2, 3):
        peer = connect(lab, daemon.address, lab.address(host)).establish()
        peer.send(wire.pcreq(1))
        peer.expect(Type.PCREP)
    before = rows(daemon)
    assert [count for _, count in before.values()] == [1] * 4

    def uptime():
        return daemon.export()["ietf-pcep:pcep"]["pcep-bridge:export"]["uptime"]

    wait_for(lambda: uptime() > max(before.values())[0], "the next tick")
    earliest = uptime()
    daemon.rpc({"peer": on_peer(lab.address(2), RESET), "all": RESET_ALL,
                "session": on_session(lab.address(2), "remote")}[target])
    latest = uptime()
    for row, (moment, count) in rows(daemon).items():
        if row in cleared:
            assert earliest <= moment <= latest and count == 0, row
        else:
            assert (moment, count) == before[row]
    shown = daemon.peer(lab.address(2))
    if ("Peer", 2) in cleared:
        assert (shown["sess-setup-ok"], shown["session-up-time"]) == (0, 0)
    else:
        assert shown["sess-setup-ok"] == 1


def test_pending_requests_stay_counted(lab):
    daemon = lab.pcepd()
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    assert peer.ask(wire.message(Type.PCREQ, wire.svec(1, 2), wire.request(1))) == []
    daemon.rpc(RESET_ALL)
    for row in (daemon.peer(peer.address), *daemon.sessions(peer.address)):
        assert (row["req-rcvd"], row["req-rcvd-pend-rep"]) == (0, 1)
    peer.ask(wire.pcreq(2))
    assert daemon.peer(peer.address)["req-rcvd-pend-rep"] == 0


def test_replies_in_json_and_xml(lab):
    address = lab.address(2)
    daemon = lab.pcepd({"peers": [{"addr": address}]})
    assert json.loads(daemon.rpc(RESET_ALL).stdout) == RESET_ALL

    request = lab.folder / "request.xml"
    request.write_text(f"""<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="1">
      <action xmlns="urn:ietf:params:xml:ns:yang:1">
        <pcep xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep"><entity><peers><peer>
          <addr>{address}</addr>
          <stats xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep-stats"><reset-statistics>
            <reset-at>2026-01-01T00:00:00Z</reset-at>
          </reset-statistics></stats>
        </peer></peers></entity></pcep></action></rpc>""", "utf-16")
    earliest = datetime.datetime.now().astimezone() - datetime.timedelta(milliseconds=1)
    reply = json.loads(daemon.ctl("rpc", request).stdout)
    (peer,) = reply["ietf-pcep:pcep"]["entity"]["peers"]["peer"]
    finished = peer[STATS]["reset-statistics"].pop("reset-finished-at")
    assert reply == on_peer(address, RESET)
    latest = datetime.datetime.now().astimezone()
    assert earliest <= datetime.datetime.fromisoformat(finished) <= latest
    assert "<reset-finished-at>" in daemon.ctl("rpc", request, "--format", "xml").stdout


def test_refused_requests_say_why_and_reset_nothing(lab):
    known, unknown = lab.address(2), lab.address(3)
    daemon = lab.pcepd({"peers": [{"addr": known}]})
    before = daemon.show("peers")
    for request, cause in [
            ({}, "it holds no RPC or action"),
            (on_peer(known, {}), "it holds no RPC or action"),
            ({**RESET_ALL, **on_peer(known, RESET)},
             "it must hold one RPC or action, with nothing after it"),
            ("<rpc/>", "it holds no RPC or action"),
            ('<rpc><pcep xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep"/></rpc>',
             "it holds no RPC or action"),
            (f"<rpc>{RESET_ALL_XML}{RESET_ALL_XML}</rpc>",
             "line 1: Extra content at the end of the document"),
            (on_peer(unknown, RESET), f"there is no peer {unknown}"),
            (on_session(known, "local"), f"peer {known} has no session with that initiator"),
            (on_peer(known, RESET, role="pcc"),
             "/ietf-pcep:pcep/entity/role: only the keys that lead to one action may be given"),
            ({"pcep-bridge:set-overload": {}}, "/pcep-bridge:set-overload: Mandatory "
             'node "overloaded" instance does not exist.')]:
        text = request if isinstance(request, str) else json.dumps(request)
        result = daemon.ctl("rpc", "-", input=text, status=1)
        message = result.stderr.replace("/overloaded:", ":")  # libyang 3 names only the parent
        assert (result.stdout, message) == ("", f"pcepctl: error: standard input: {cause}\n")
    assert daemon.show("peers") == before
