"""A pcepd that observes, in a lab with its own network, and scripted speakers for it to watch."""
import contextlib
import os
import pathlib
import signal

import pcep_wire as wire
from correspondence import cells_of_walk
from peer import Listener, connect

PCE, PCC = "10.0.0.1", "10.0.0.2"
NO_PRIVILEGES = (0, 0, 0, 0, 1)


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
