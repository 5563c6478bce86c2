"""NETCONF's sessions and its lock, against other sessions, SNMP SET and reload."""
import concurrent.futures
import os
import pathlib
import pwd
import signal
import subprocess

import pytest

import agentx
from datastore import Client, Session, frame, pcep, refusal, stored
from draft_mib import Draft
from snmp import MODES, PCEP_MIB, serve
from waiting import PATIENCE, wait_equal

RATE = PCEP_MIB + ".1.4.0"
FOREIGN = ".1.3.6.1.3.9999"
USER = pwd.getpwuid(os.geteuid()).pw_name
LOCKED = f"the configuration is locked by NETCONF session 1 ({USER})"


@pytest.mark.threads
def test_a_lock_keeps_out_other_sessions_and_reloads(lab):
    daemon = lab.pcepd()
    holder, other = Session(daemon, host="2001:db8::1"), Session(daemon, host='"')
    assert refusal(holder.ask, "unlock").tag == "operation-failed"
    holder.ask("lock")
    for session, command in (holder, "lock"), (other, "lock"), (other, "unlock"):
        assert refusal(session.ask, command) == (1, "lock-denied", "", "", "", "", LOCKED)
    for action in other.edit, other.replace:
        assert refusal(action, pcep(description="other")) == (1, "in-use", "", "", "", "", LOCKED)
    other.edit(pcep(description="other"), test_only="")
    holder.edit(pcep(description="holder"), counter="in-rpcs")

    daemon.configure({"description": "file"})
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log("reload failed, and the running configuration stays: " + LOCKED)
    assert daemon.ctl("reload", status=1).stderr == f"pcepctl: error: {LOCKED}\n"
    assert other.entity()["description"] == "holder"

    state = other.state()
    assert state["datastores"]["datastore"][0]["locks"]["global-lock"]["locked-by-session"] == 1
    assert [(row["session-id"], row["username"], row.get("source-host"), row["in-rpcs"])
            for row in state["sessions"]["session"]] == [(1, USER, "2001:db8::1", 1),
                                                         (2, USER, None, 0)]
    holder.ask("unlock")
    daemon.ctl("reload")
    assert other.entity()["description"] == "file"


def test_a_lock_ends_with_its_holder(lab):
    daemon = lab.pcepd()
    first, second, third = (Session(daemon) for _ in range(3))
    first.ask("lock")
    first.connection.close()
    second.ask("lock")
    for number in first.id, third.id, "x":
        assert refusal(third.ask, "kill-session", id=number).tag == "invalid-value"
    third.ask("kill-session", id=second.id)
    third.ask("lock")
    assert second.connection.recv(1) == b""
    assert refusal(second.edit, pcep(description="x")).tag == "access-denied"
    assert refusal(Client(daemon).ask, "lock") == "lock needs a NETCONF session"


@pytest.mark.parametrize("mode", MODES)
def test_a_lock_keeps_out_both_mibs_and_each_view_shows_the_others_change(lab, mode):
    draft = Draft(lab, mode)
    session = Session(draft.daemon)
    session.ask("lock")
    assert draft.manager.set(RATE, "u", 5) == "resourceUnavailable"
    assert draft.refusal(KeepAliveTimer=9) == ("resourceUnavailable", "KeepAliveTimer")
    draft.daemon.wait_for_log("SNMP SET refused: " + LOCKED)
    session.edit(pcep(pcep_notification_max_rate=7, description="kept"))
    assert draft.manager.get(RATE) == 7
    session.ask("unlock")
    before = session.entity()
    draft.set(KeepAliveTimer=9)
    assert session.entity() == before | {"keepalive-timer": 9}
    session.edit(pcep(description="later"))
    assert draft.get("KeepAliveTimer") == 9


@pytest.mark.threads
@pytest.mark.parametrize("meanwhile", ["edit", "lock"])
def test_the_undo_of_a_set_overwrites_nothing(lab, meanwhile):
    daemon, manager = serve(lab, MODES[0], conf=f"agentxTimeout {PATIENCE}\n")
    session = Session(daemon)
    other = agentx.subagent(lab, manager.agentx, FOREIGN)
    setter = lab.spawn(["snmpset", *manager.credentials, "-t", PATIENCE, "-r", 0, manager.address,
                        RATE, "u", 5, FOREIGN + ".0", "u", 1], stderr=subprocess.PIPE, text=True)
    other.answer(other.expect(agentx.TEST_SET))
    commit = other.expect(agentx.COMMIT_SET)
    wait_equal(lambda: session.entity()["pcep-notification-max-rate"], 5)
    session.edit(pcep(description="x")) if meanwhile == "edit" else session.ask("lock")
    before = session.config(), stored(daemon)
    other.answer(commit, agentx.COMMIT_FAILED)
    other.answer(other.expect(agentx.UNDO_SET))
    setter.communicate(timeout=PATIENCE)
    daemon.wait_for_log("SNMP SET not undone: " + (
        LOCKED if meanwhile == "lock" else "the configuration has been changed since"))
    assert (session.config(), stored(daemon)) == before


@pytest.mark.threads
def test_clients_that_die_leave_nothing_behind(lab):
    daemon = lab.pcepd()
    survivor = Session(daemon)
    process = pathlib.Path(f"/proc/{daemon.process.pid}")

    def in_use():
        """Threads and connections of clients."""
        names = []
        for task in (process / "task").iterdir():
            try:
                names.append((task / "comm").read_text())
            except OSError:
                return None
        return (names.count("control client\n"),
                (process / "net/unix").read_text().count(f" {daemon.socket}\n") - 1)

    for number in range(6):
        session = Session(daemon)
        session.ask("lock")
        events = session.start("events", session=session.id)
        session.receive(events)
        half = session.connect()
        half.sendall(frame(b"a", b"document=<pcep")[:2 * number + 1])
        unread = [session.start("datastore-get", session=session.id),
                  session.start("datastore-edit", session=session.id, document="")]
        for connection in session.connection, events, half, *unread:
            connection.close()
    wait_equal(in_use, (1, 1))
    survivor.ask("lock")
    assert [row["session-id"] for row in survivor.state()["sessions"]["session"]] == [survivor.id]


@pytest.mark.threads
def test_edits_reads_and_sets_at_once_lose_nothing(lab):
    daemon, manager = serve(lab, MODES[0])
    addresses = [f"198.51.100.{host}" for host in range(1, 21)]

    def add(session, some):
        for address in some:
            session.edit(pcep(peers={"peer": [{"addr": address}]}))
            assert address in session.ask("datastore-get")

    with concurrent.futures.ThreadPoolExecutor() as pool:
        jobs = [pool.submit(add, Session(daemon), addresses[half::2]) for half in (0, 1)]
        assert [manager.set(RATE, "u", rate) for rate in range(1, 6)] == [None] * 5
        assert [job.result() for job in jobs] == [None, None]
    entity = Session(daemon).entity()
    assert {peer["addr"] for peer in entity["peers"]["peer"]} == set(addresses)
    assert entity["pcep-notification-max-rate"] == 5
