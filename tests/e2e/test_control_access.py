"""Who may read and who may write on the control socket, and how much of it each may use."""
import json
import os

import pytest

import path_rpc
from conftest import unavailable
from datastore import Client, Session, pcep, refusal
from pcepd import PCEPD
from waiting import wait_for

READERS, WRITERS, OTHERS = 64001, 64002, 64003
READER, WRITER = (64011, READERS, []), (64012, OTHERS, [*range(60000, 60100), READERS, WRITERS])
STRANGER = 64013, OTHERS, [0]


@pytest.fixture
def daemon(lab):
    """With the service's mask, and a socket in a folder that pcepd must make."""
    if os.geteuid() != 0:
        unavailable("needs root, to be other users")
    daemon = lab.pcepd(start=False, network=path_rpc.three_ways(),
                       options=["--read-group", READERS, "--write-group", WRITERS])
    daemon.socket = daemon.folder / "run/control"
    for folder in lab.folder, daemon.folder:
        folder.chmod(0o755)
    daemon.start(wrapper=["sh", "-c", 'umask 077; exec "$@"', "sh"])
    return daemon


def test_each_command_has_its_class(daemon):
    reader, writer = Session(daemon, READER, user="root"), Session(daemon, WRITER)
    for command in "show", "export", "indexes", "datastore-get", "netconf-state":
        assert reader.ask(command)
    assert reader.ask("events", count=0) == ""
    assert reader.ask("rpc", document=json.dumps(path_rpc.call(path_rpc.request())))

    keeping = path_rpc.call(path_rpc.request(requested_state={}))
    writing = [("datastore-edit", {"document": ""}), ("lock", {}), ("unlock", {}), ("reload", {}),
               ("rpc", {"document": json.dumps(keeping)}),
               ("rpc", {"document": '{"ietf-pcep-stats:reset-pcep-statistics-all": {}}'})]
    for command, arguments in [*writing, ("datastore-replace", {}), ("lsp", {}),
                               ("kill-session", {"id": writer.id})]:
        assert refusal(reader.ask, command, **arguments).tag == "access-denied"
    assert refusal(Client(daemon, READER).ask, "reload") == (
        "access denied: 64011 may only read, and reload is for pcepd's --write-group")
    for command, arguments in writing:
        writer.ask(command, **arguments)
    writer.edit(pcep(description="x"))
    daemon.wait_for_log("NETCONF session 2 (64012) set ")
    assert [row["username"] for row in reader.state()["sessions"]["session"]] == ["64011", "64012"]

    assert refusal(writer.ask, "lock", session=reader.id).tag == "access-denied"
    assert refusal(reader.ask, "datastore-get", session=writer.id).tag == "access-denied"
    assert refusal(Client(daemon, STRANGER).ask, "show") == (
        "access denied: this user is in neither pcepd's --read-group nor its --write-group")
    assert daemon.state.stat().st_mode & 0o777 == 0o700


def test_the_less_trusted_leave_room_for_the_others(daemon):
    for user, count, limit in [(READER, 24, "24 control clients that may only read"),
                               (WRITER, 24, "48 control clients from its groups"),
                               (None, 16, "64 control clients")]:
        client = Client(daemon, user)
        for _ in range(count):
            client.receive(last := client.start("events"))
        assert refusal(client.ask, "show") == f"the daemon has its limit of {limit}"
    last.close()
    wait_for(lambda: daemon.ctl("reload", status=None).returncode == 0, "a free place")


def test_sessions_are_bounded_likewise(daemon):
    for user, count, limit in [(READER, 8, "8 NETCONF sessions that may only read"),
                               (WRITER, 8, "16 NETCONF sessions from its groups"),
                               (None, 4, "20 NETCONF sessions")]:
        sessions = [Session(daemon, user) for _ in range(count)]
        refused = refusal(Session, daemon, user)
        assert (refused.tag, refused.message) == ("resource-denied",
                                                  f"the daemon has its limit of {limit}")
    sessions[0].connection.close()
    assert Session(daemon).id == 21


def test_a_group_must_exist(lab):
    check = [PCEPD, "--check", "-c", lab.pcepd(start=False).config, "--read-group", "root"]
    lab.run(check)
    assert lab.run([*check, "--write-group", "no such"], status=1).stderr == (
        'pcepd: error: there is no group "no such"\n')
