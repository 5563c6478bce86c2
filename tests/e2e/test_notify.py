"""What pcepd tells a service manager through NOTIFY_SOCKET."""
import signal
import socket
import time

import pytest

from peer import connect
from waiting import PATIENCE

pytestmark = pytest.mark.once


def manager_socket(lab, name):
    manager = lab.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    manager.bind(name.replace("@", "\0"))
    manager.settimeout(PATIENCE)
    lab.env["NOTIFY_SOCKET"] = name
    return manager


def expect_reload(manager, since):
    state, stamp = manager.recv(99).split(b"\nMONOTONIC_USEC=")
    assert state == b"RELOADING=1"
    assert since // 1000 <= int(stamp) <= time.monotonic_ns() // 1000
    assert manager.recv(99) == b"READY=1"


def expect_silence(manager):
    manager.setblocking(False)
    with pytest.raises(BlockingIOError):
        manager.recv(99)


@pytest.mark.parametrize("prefix", ["", "@"], ids=["path", "abstract"])
def test_each_stage_is_announced(lab, prefix):
    manager = manager_socket(lab, f"{prefix}{lab.folder}/notify")
    daemon = lab.pcepd(start=False)
    daemon.spawn()
    assert manager.recv(99) == b"READY=1"
    connect(lab, daemon.address, lab.address(2)).establish().barrier()

    daemon.configure({"max-sessions": 77})
    since = time.monotonic_ns()
    daemon.process.send_signal(signal.SIGHUP)
    expect_reload(manager, since)
    assert daemon.show("entity")["max-sessions"] == 77

    daemon.config.write_text("{")
    since = time.monotonic_ns()
    daemon.ctl("reload", status=1)
    expect_reload(manager, since)

    daemon.stop()
    assert manager.recv(99) == b"STOPPING=1"
    expect_silence(manager)


def test_a_daemon_that_cannot_start_is_never_ready(lab):
    manager = manager_socket(lab, f"{lab.folder}/notify")
    lab.run(lab.pcepd({"role": "none"}, start=False).command(), status=1)
    expect_silence(manager)


@pytest.mark.parametrize("name, warning", [
    ("{}/absent", "cannot notify the service manager: No such file or directory"),
    ("{}/" + "long" * 30, "NOTIFY_SOCKET is not the address of a Unix socket"),
    ("relative", "NOTIFY_SOCKET is not the address of a Unix socket")])
def test_a_bad_socket_is_only_a_warning(lab, name, warning):
    lab.env["NOTIFY_SOCKET"] = name.format(lab.folder)
    daemon = lab.pcepd()
    daemon.wait_for_log(warning)
    assert daemon.show("entity")["oper-status"] == "oper-status-up"
