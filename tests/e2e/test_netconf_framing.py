"""The hello, both framings, and how a NETCONF process ends."""
import os
import pathlib
import re
import shutil
import signal

import pytest

from conftest import unavailable
from lab import Lab
from netconf import (BASE, END, MONITORING, RUNNING, Client, edit, entity, hello, outline, refusal,
                     subscription, subtree, xpath)
from pcepd import PCEPCTL
from peer import connect
from waiting import wait_equal, wait_for

LOCK = f"<lock>{RUNNING}</lock>"
EMPTY_GET = f'<rpc xmlns="{BASE}" message-id="7"><get><filter/></get></rpc>'
LIMIT = 8 << 20


@pytest.fixture(scope="module")
def pce():
    with Lab() as lab:
        yield lab.pcepd()


def session_ids(client):
    return [node.text for node in client.get(xpath("//m:session-id")).iter("{*}session-id")]


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_messages_may_be_cut_anywhere_and_sent_together(pce, version):
    client = Client(pce, version=None)
    client.chunked = version == "1.1"
    text = f'\n<?xml version="1.0"?><!-- a -->{EMPTY_GET}'.encode()
    small_chunks = b"".join(b"\n#1\n%c" % byte for byte in text) + b"\n##\n"
    client.write(hello("1.0", version).encode() + END + client.frame(text) * 2)
    for byte in small_chunks if client.chunked else text + END:
        client.write(bytes([byte]))
    assert [outline(client.receive()) for _ in range(3)] == ["data"] * 3
    client.send(EMPTY_GET.encode().ljust(LIMIT))
    assert outline(client.receive()) == "data"
    client.send("<rpc")
    assert refusal(client.receive()) == (
        "malformed-message" if client.chunked else "operation-failed", None, "")
    client.process.stdin.close()
    assert client.end() == (0, "")


@pytest.mark.parametrize("data, tag", [
    (b"\n##\n", "malformed-message"), (b"\n#0\n", "malformed-message"),
    (b"\n#x\n", "malformed-message"), (b"<rpc/>]]>]]>", "malformed-message"),
    (b"\n#1\nab", "malformed-message"), (b"\n#4294967296\n", "malformed-message"),
    (b"\n#1\na\n#%d\n" % LIMIT, "too-big")])
def test_bad_chunks_end_the_session_cleanly(pce, data, tag):
    client = Client(pce)
    client.write(data)
    assert refusal(client.receive()) == (tag, None, "")
    status, log = client.end()
    assert (status, log.count("\n")) == (1, 1)


def test_a_message_without_chunks_is_bounded_too(pce):
    client = Client(pce, version="1.0")
    client.write(b" " * (LIMIT + len(END)))
    assert refusal(client.receive()) == ("too-big", None, "")
    assert client.end()[0] == 1


@pytest.mark.parametrize("message, cause", [
    (hello("1."), "neither NETCONF 1.0 nor 1.1"), (EMPTY_GET, "it is no <hello>"),
    (hello("1.1", more="<session-id>1</session-id>"), "it has a session id"),
    (None, "did not come in time")], ids=["version", "rpc", "id", "none"])
def test_a_bad_hello_ends_the_session(pce, message, cause):
    client = Client(pce, *["--hello-timeout", 1] * (not message), version=None)
    if message:
        client.send(message)
    status, log = client.end()
    assert status == 1 and cause in log


def test_without_a_daemon_the_client_is_told(lab):
    pce = lab.pcepd(start=False)
    assert pce.ctl("netconf", status=1).stdout.startswith(
        f"pcepctl: no NETCONF session: cannot reach pcepd at {pce.socket}: No such file")


@pytest.mark.once
def test_a_user_who_may_not_read_is_told(lab):
    if os.geteuid() != 0:
        unavailable("needs root, to be another user")
    pce = lab.pcepd()
    lab.folder.chmod(0o755)
    told = lab.run([shutil.copy(PCEPCTL, lab.folder), "-s", pce.socket, "netconf"], status=1,
                   user=65534, group=65534, extra_groups=[]).stdout
    assert re.fullmatch("pcepctl: no NETCONF session: .*Permission denied.* may.*\n", told)


@pytest.mark.threads
def test_a_dying_process_costs_the_daemon_nothing(lab):
    pce = lab.pcepd()
    peer = connect(lab, pce.address, lab.address(2)).establish()
    other = Client(pce)

    def descriptors():
        return len(list(pathlib.Path(f"/proc/{pce.process.pid}/fd").iterdir()))

    before = descriptors()
    victim = Client(pce)
    victim.do(LOCK)
    victim.do(subscription())
    assert session_ids(other) == [other.id, victim.id]
    assert other.refused(LOCK) == ("lock-denied", None, f"session-id={victim.id}")
    assert other.refused(edit(entity("<keepalive-timer>9</keepalive-timer>")))[0] == "in-use"
    assert other.get(xpath("//m:locks")).findtext(".//{*}locked-by-session") == victim.id
    limits = pathlib.Path(f"/proc/{victim.process.pid}/limits").read_text()
    assert re.search(r"Max core file size +0 +0 ", limits)

    victim.process.send_signal(signal.SIGKILL)
    wait_equal(lambda: session_ids(other), [other.id])
    other.do(LOCK)
    other.do(f"<unlock>{RUNNING}</unlock>")
    wait_for(lambda: descriptors() <= before, "its connections to be closed")
    peer.barrier()
    assert [row["state"] for row in pce.show("sessions")] == ["session-up"]


@pytest.mark.threads
def test_the_process_ends_with_its_session(lab):
    pce = lab.pcepd()
    closed, killed, last = Client(pce), Client(pce), Client(pce)
    closed.do(LOCK)
    closed.close()
    killed.do(LOCK)
    # It is left blocked, writing replies that nobody reads.
    killed.write(killed.frame(f'<rpc xmlns="{BASE}" message-id="1"><get-schema xmlns="{MONITORING}"'
                              "><identifier>pcep-bridge</identifier></get-schema></rpc>") * 9)
    kill = "<kill-session><session-id>{}</session-id></kill-session>".format
    assert last.refused(kill(last.id))[0] == "invalid-value"
    last.do(kill(killed.id))
    status, log = killed.end()
    assert status == 1 and f"session {killed.id} has ended" in log
    last.do(LOCK)
    assert last.refused("<lock/>")[0] == "missing-element"
    assert last.refused("<nothing/>")[0] == "operation-not-supported"
    assert outline(last.get(subtree(
        f'<netconf-state xmlns="{MONITORING}"><sessions><session><in-rpcs/><in-bad-rpcs/>'
        "<out-rpc-errors/></session></sessions></netconf-state>"))) == (
        f"netconf-state(sessions(session(session-id={last.id} in-rpcs=5 in-bad-rpcs=1 "
        "out-rpc-errors=3)))")
    pce.stop()
    assert last.end()[0] == 1
