"""edit-config's operations on ietf-pcep, its defaults, and what is stored and logged."""
import shutil
import signal

import pytest

from datastore import ENTITY, Session, op, pcep, refusal, stored, xml
from speakers import join

A, B, C, D = (f"198.51.100.{host}" for host in range(1, 5))


def peers(*entries):
    return pcep(peers={"peer": list(entries)})


def listed(session):
    return {peer["addr"]: peer.get("description")
            for peer in session.entity().get("peers", {}).get("peer", [])}


def test_each_operation_on_entries_and_leaves(lab):
    session = Session(lab.pcepd({"peers": [{"addr": A, "description": "a"}]}))
    for entry, expected in [
            ({"addr": B, "description": "b"}, {A: "a", B: "b"}),
            ({"addr": A}, {A: "a", B: "b"}),
            (op("replace", {"addr": A}), {A: None, B: "b"}),
            ({"description": op("create", " <Zürich> "), "addr": A}, {A: " <Zürich> ", B: "b"}),
            (op("create", {"addr": C}), {A: " <Zürich> ", B: "b", C: None}),
            (op("delete", {"addr": A}), {B: "b", C: None}),
            (op("remove", {"addr": A}), {B: "b", C: None}),
            ({"addr": B, "description": op("delete")}, {B: None, C: None}),
            (op("remove", {"addr": B}), {C: None})]:
        session.edit(peers(entry))
        assert listed(session) == expected
    assert [row["addr"] for row in session.daemon.show("peers")] == [C]

    session.edit(pcep(peers=op("replace", {"peer": [{"addr": D}]})))
    assert listed(session) == {D: None}
    session.edit(peers({"addr": D, "description": op("merge", "d"), "role": "pce"}),
                 default_operation="none")
    assert session.entity()["peers"]["peer"] == [
        {"addr": D, "description": "d", "role": "unknown", "delegation-pref": 0}]
    session.edit(pcep(addr=[lab.address(1)]), default_operation="replace")
    assert listed(session) == {} and "pcep-bridge:accept-from" not in session.entity()


def test_insert(lab):
    def path(content):
        return pcep(own_static_path=[{"source": A, "destination": B} | content])

    session = Session(lab.pcepd())
    for content, expected in [
            ({"hop": [A, B]}, [A, B]),
            ({"hop": [op("create", C, insert="first")]}, [C, A, B]),
            ({"hop": [op(None, D, insert="after", value=C)]}, [C, D, A, B]),
            ({"hop": [op("merge", C, insert="last")]}, [D, A, B, C]),
            ({"hop": [op("replace", B, insert="before", value=D)]}, [B, D, A, C]),
            ({"hop": [B, op(None, A, insert="after", value=A)]}, [B, D, A, C]),
            (op("replace", {"hop": [C, A, B]}), [C, A, B])]:
        session.edit(path(content))
        assert session.entity()["pcep-bridge:static-path"][0]["hop"] == expected


def test_a_leaf_that_only_has_its_default(lab):
    session = Session(lab.pcepd())

    def timers():
        return [document["ietf-pcep:pcep"]["entity"].get("keepalive-timer")
                for document in (session.config(), session.get(), session.daemon.export())]

    assert timers() == [None, None, 30]
    assert refusal(session.edit, pcep(keepalive_timer=op("delete"))).tag == "data-missing"
    session.edit(pcep(keepalive_timer=op("create", 30)))
    assert timers() == [30, 30, 30]
    assert refusal(session.edit, pcep(keepalive_timer=op("create", 30))).tag == "data-exists"
    for back in op("delete"), op("remove", "no number"), op("merge", 30, default="true"):
        session.edit(pcep(keepalive_timer=7))
        assert timers() == [7, 7, 7]
        session.edit(pcep(keepalive_timer=back))
        assert timers() == [None, None, 30]


def test_the_readers_defaults_follow_later_edits_and_outlast_a_restart(lab):
    daemon = lab.pcepd()
    Session(daemon).edit(pcep(description="first"))
    daemon.stop(signal.SIGKILL)
    daemon.start()
    session = Session(daemon)
    assert session.entity()["description"] == "first"
    assert session.entity()["max-back-off-timer"] == 60
    session.edit(pcep(init_back_off_timer=100))
    assert session.entity()["max-back-off-timer"] == 100
    assert refusal(session.edit, pcep(max_back_off_timer=op("create", 100))).tag == "data-exists"
    session.edit(pcep(max_back_off_timer=100))
    assert refusal(session.edit, pcep(init_back_off_timer=200)).path == (
        ENTITY + "/max-back-off-timer")

    assert "synchronize" in session.entity()["capabilities"]["capability"]
    session.edit(pcep(role="pcc"))
    assert "of-list" not in session.entity()
    assert session.entity()["capabilities"] == {"capability": ""}
    assert session.entity()["stateful-parameter"]["redelegation-timeout"] == 30


def test_what_an_edit_rules_out_goes(lab):
    fixed = [{"source": A, "destination": B, "hop": [C]}]
    session = Session(lab.pcepd({"pcep-bridge:static-path": fixed}))
    session.edit(pcep(role=op("delete")))
    assert session.entity()["pcep-bridge:static-path"] == fixed
    refused = refusal(session.edit, pcep(role="pcc", own_static_path=fixed))
    assert (refused.tag, refused.element) == ("unknown-element", "static-path")
    session.edit(pcep(role="pcc"))
    assert "pcep-bridge:static-path" not in session.entity()


@pytest.mark.threads
def test_what_is_stored_logged_and_left_alone(lab):
    daemon = lab.pcepd()
    join(daemon)
    session = Session(daemon, user="someone else")
    users_file = daemon.config.read_text()
    session.edit(pcep(role="pce", description=op("remove")))
    session.edit(pcep(description="x"), test_only="")
    session.edit("")
    assert stored(daemon) is None

    session.edit(pcep(description="x", peers={"peer": [{"addr": A, "description": "a"}]}))
    session.edit(pcep(description=op("delete")))
    author = f"NETCONF session 1 ({session.state()['sessions']['session'][0]['username']}) "
    daemon.wait_for_log(author + "deleted")
    assert [line.partition(author)[2] for line in daemon.log().splitlines() if author in line] == [
        "began", f"set {ENTITY}/description", f"created {ENTITY}/peers/peer[addr='{A}']",
        f"deleted {ENTITY}/description"]
    assert "someone else" not in daemon.log()
    assert [path.stat().st_mode & 0o777 for path in daemon.state.glob("running-*")] == [0o600]
    assert daemon.config.read_text() == users_file
    daemon.ctl("reload")
    assert listed(session) == {A: "a"}
    assert (daemon.peer(lab.address(2))["sess-setup-ok"], daemon.show("status")["sessions-up"]) == (
        1, 1)


def test_the_only_source_cannot_be_deleted(lab):
    refused = refusal(Session(lab.pcepd()).edit, {"ietf-pcep:pcep": op("delete")})
    assert refused[1:5] == ("missing-element", "", ENTITY + "/addr", "addr")


def test_an_edit_that_cannot_be_stored_is_refused(lab):
    session = Session(lab.pcepd())
    shutil.rmtree(session.daemon.state)
    refused = refusal(session.edit, pcep(description="x"))
    assert (refused.tag, refused.message[:12]) == ("operation-failed", "cannot write")
    assert "description" not in session.entity()


def test_a_document_needs_no_wrapper_and_a_file_may_be_xml(lab):
    daemon = lab.pcepd(start=False)
    daemon.config.write_text(xml(pcep(addr=[lab.address(1)], description="x")))
    daemon.start()
    session = Session(daemon)
    session.edit('<?xml version="1.0"?><p:pcep xmlns:p="urn:ietf:params:xml:ns:yang:ietf-pcep">'
                 '<p:entity><!-- why --><p:description operation="delete"/><p:init-back-off-timer>'
                 "<![CDATA[99]]></p:init-back-off-timer></p:entity></p:pcep>")
    assert (session.entity().get("description"), session.entity()["max-back-off-timer"]) == (
        None, 99)
