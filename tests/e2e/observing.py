"""A pcepd that observes, in a lab with its own network, and scripted speakers for it to watch."""
import contextlib
import os
import pathlib
import pwd
import shutil
import signal

import pcep_wire as wire
from correspondence import cells_of_walk
from peer import Listener, connect

PCE, PCC = "10.0.0.1", "10.0.0.2"
NO_PRIVILEGES = (0, 0, 0, 0, 1)
CAP_NET_RAW = 1 << 13
ONLY_NET_RAW = (0, CAP_NET_RAW, CAP_NET_RAW, 0, 1)

NOBODY = pwd.getpwnam("nobody")
AS_NOBODY = ["setpriv", "--reuid", NOBODY.pw_uid, "--regid", NOBODY.pw_gid, "--clear-groups"]
WITH_NET_RAW = [*AS_NOBODY, "--inh-caps", "+net_raw", "--ambient-caps", "+net_raw"]


def observer(lab, *options, snmpd=None, start=True):
    assert lab.own_network
    return lab.pcepd(snmpd=snmpd, speaker=False, options=options, start=start)


def shake_hands(pce, pcc, **open_fields):
    for message in wire.open_message(**open_fields), wire.keepalive():
        for sender, receiver in (pcc, pce), (pce, pcc):
            sender.send(message)
            assert receiver.receive(keepalives=True) == message
    return pce, pcc


def converse(lab, pce=PCE, pcc=PCC, port=wire.PORT, **open_fields):
    """The PCE's end and the PCC's end of a session that is up."""
    listener = Listener(lab, pce, port)
    with listener.socket:
        caller = connect(lab, pce, pcc, port)
        return shake_hands(listener.accept(), caller, **open_fields)


def cells(daemon):
    return cells_of_walk(daemon.snmpd.walk())


def open_to_nobody(daemon):
    """Puts its files, the program among them, where that user can get at them."""
    daemon.lab.folder.chmod(0o755)
    daemon.folder.chmod(0o777)
    program, *arguments = daemon.command()
    command = [shutil.copy(program, daemon.lab.folder), *arguments]
    daemon.command = lambda: command


def threads_status(pid):
    """For each thread, the fields of its status file."""
    return [dict(line.split(":", 1) for line in path.read_text().splitlines())
            for path in pathlib.Path(f"/proc/{pid}/task").glob("*/status")]


def privileges(pid):
    """The threads' capability sets and no_new_privs flags."""
    fields = "CapInh", "CapPrm", "CapEff", "CapAmb", "NoNewPrivs"
    return {tuple(int(status[field], 16) for field in fields) for status in threads_status(pid)}


@contextlib.contextmanager
def frozen(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)
    try:
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)
