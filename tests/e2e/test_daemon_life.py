"""Starting and stopping: the control socket, and addresses that cannot be had."""
import os
import shutil
import signal
import subprocess

import pytest

import pcep_wire as wire
from conftest import unavailable
from pcepd import PCEPCTL
from peer import Listener, connect
from waiting import wait_equal

NOBODY = 65534


@pytest.mark.threads
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_closes_the_sessions_and_the_socket(lab, how):
    daemon = lab.pcepd()
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    peer.barrier()
    daemon.process.send_signal(how)
    peer.expect_closed(wire.close(1))
    daemon.wait_for_exit()
    assert daemon.ctl("show", "status", status=1).stderr == (
        f"pcepctl: error: cannot reach pcepd at {daemon.socket}: No such file or directory; is it "
        "running, and with that -s?\n")


def test_a_busy_address_is_taken_once_it_is_free(lab):
    squatter = Listener(lab, lab.address(1))
    daemon = lab.pcepd({"addr": [lab.address(1), lab.address(5)]})
    assert daemon.show("entity")["oper-status"] == "oper-status-failed"
    problem = daemon.show("status")["pcep-problem"]
    assert daemon.address in problem and problem.endswith("Address already in use")
    assert connect(lab, lab.address(5), lab.address(2)).establish().barrier() == []

    squatter.socket.close()
    wait_equal(lambda: daemon.show("entity")["oper-status"], "oper-status-up")
    assert daemon.show("status")["pcep-problem"] is None
    assert connect(lab, daemon.address, lab.address(3)).establish().barrier() == []
    assert daemon.log().count(problem) == 1


def test_a_pcc_listens_only_if_someone_may_connect(lab):
    daemon = lab.pcepd({"role": "pcc", "pcep-bridge:accept-from": None})
    with pytest.raises(ConnectionRefusedError):
        connect(lab, daemon.address, lab.address(2))
    daemon.reload({"peers": [{"addr": lab.address(2)}]})
    assert connect(lab, daemon.address, lab.address(2)).establish().barrier() == []


def test_only_a_dead_daemons_socket_is_replaced(lab):
    first = lab.pcepd()
    second = lab.pcepd({"addr": [lab.address(2)]}, start=False)
    for second.socket, cause in ((first.config, "it exists, and is not a socket"),
                                 (first.socket, "another pcepd is running on it")):
        assert lab.run(second.command(), status=1).stderr == (
            f"pcepd: error: control socket {second.socket} (-s names another): {cause}\n")
    first.ctl("reload")
    first.stop(signal.SIGKILL)
    second.start()
    assert second.show("entity")["addr"] == [second.address]


@pytest.mark.once
def test_the_control_socket_is_closed_to_other_users(lab):
    if os.geteuid() != 0:
        unavailable("needs root, to be another user")
    daemon = lab.pcepd()
    # The checkout may lie where that user cannot go.
    command = [shutil.copy(PCEPCTL, daemon.folder), "-s", daemon.socket, "show", "status"]
    for path in (lab.folder, daemon.folder, command[0]):
        os.chmod(path, 0o755)

    def refusal():
        return lab.run(command, status=1, user=NOBODY, group=NOBODY, extra_groups=[]).stderr

    assert daemon.socket.stat().st_mode & 0o777 == 0o600
    assert refusal() == (f"pcepctl: error: cannot reach pcepd at {daemon.socket}: Permission "
                         "denied; only root, the daemon's own user, and its --read-group and "
                         "--write-group may\n")
    daemon.socket.chmod(0o666)
    assert refusal() == ("pcepctl: error: only the daemon's own user and root may use the control "
                         "socket\n")


@pytest.mark.once
def test_64_clients_at_once(lab):
    daemon = lab.pcepd()
    clients = [daemon.spawn_ctl("events", stderr=subprocess.PIPE) for _ in range(64)]
    assert {client.stderr.readline() for client in clients} == {b"pcepctl: waiting for events\n"}
    assert daemon.ctl("reload", status=1).stderr == (
        "pcepctl: error: the daemon has its limit of 64 control clients\n")
    clients[0].terminate()
    wait_equal(lambda: daemon.ctl("reload", status=None).returncode, 0)
