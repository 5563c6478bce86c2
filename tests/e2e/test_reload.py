"""Reloading: which sessions stay, which go, and what a bad file does."""
import os
import signal

import pytest

import pcep_wire as wire
from pcep_wire import Type
from peer import Listener, connect
from waiting import wait_equal

pytestmark = pytest.mark.threads


def session_from(lab, daemon, host, destination=None):
    peer = connect(lab, destination or daemon.address, lab.address(host)).establish()
    assert peer.barrier() == []
    return peer


def test_new_timers_apply_to_new_sessions_only(lab):
    daemon = lab.pcepd()
    old = session_from(lab, daemon, 2)
    daemon.reload({"keepalive-timer": 40, "dead-timer": 160})
    new = session_from(lab, daemon, 3)
    assert old.barrier() == []
    assert new.received[0].open[:2] == (40, 160)
    assert [(row["keepalive-timer"], row["dead-timer"]) for row in daemon.show("sessions")] == [
        (30, 120), (40, 160)]


def test_other_changes_close_no_session(lab):
    daemon = lab.pcepd()
    peers = [session_from(lab, daemon, host) for host in (2, 3)]
    daemon.reload({"max-sessions": 1, "pcep-bridge:mib-index": 9, "pcep-bridge:port": 4190,
                   "addr": [lab.address(5), daemon.address],
                   "peers": [{"addr": lab.address(2), "role": "pcc", "description": "edge"}]})
    assert [peer.barrier() for peer in peers] == [[], []]
    assert [(row["description"], row["sess-setup-ok"])
            for row in daemon.show("peers", "--entity", "9")] == [("edge", 1), (None, 1)]


def test_only_the_peer_that_is_no_longer_allowed_goes(lab):
    daemon = lab.pcepd()
    configured, accepted, barred = (session_from(lab, daemon, host) for host in (2, 3, 4))
    daemon.reload({"pcep-bridge:accept-from": [f"{accepted.address}/32"],
                   "peers": [{"addr": configured.address}]})
    barred.expect_closed(wire.close(1))
    assert configured.barrier() == accepted.barrier() == []
    assert [row["addr"] for row in daemon.show("peers")] == [configured.address, accepted.address]


def test_only_the_sessions_on_a_removed_address_go(lab):
    daemon = lab.pcepd({"addr": [lab.address(1), lab.address(5)]})
    stays, goes = session_from(lab, daemon, 2), session_from(lab, daemon, 3, lab.address(5))
    daemon.reload({"addr": [lab.address(1)]})
    goes.expect_closed(wire.close(1))
    assert stays.barrier() == []
    with pytest.raises(ConnectionRefusedError):
        connect(lab, lab.address(5), lab.address(3))


def test_dialled_sessions_follow_the_peers_role_and_port(lab):
    listeners = [Listener(lab, lab.address(host)) for host in (2, 3, 4)]
    other_port = Listener(lab, lab.address(4), 4190)
    entries = [{"addr": listener.address, "role": "pce"} for listener in listeners]
    daemon = lab.pcepd({"role": "pcc", "peers": entries})
    kept, demoted, moved = (listener.accept().establish() for listener in listeners)
    assert kept.barrier() == demoted.barrier() == moved.barrier() == []

    entries[0]["delegation-pref"] = 5
    entries[1]["role"] = "pcc"
    entries[2]["pcep-bridge:port"] = 4190
    daemon.reload({"peers": entries})
    demoted.expect_closed(wire.close(1))
    moved.expect_closed(wire.close(1))
    other_port.accept().expect(Type.OPEN)
    assert kept.barrier() == []


@pytest.mark.parametrize("leaf, value, status", [("role", "pcc-and-pce", "up"),
                                                 ("enabled", False, "down"),
                                                 ("admin-status", False, "down")])
def test_changes_that_close_every_session(lab, leaf, value, status):
    daemon = lab.pcepd()
    peer = session_from(lab, daemon, 2)
    daemon.reload({leaf: value})
    peer.expect_closed(wire.close(1))
    assert daemon.show("entity")["oper-status"] == f"oper-status-{status}"
    if status == "down":
        with pytest.raises(ConnectionRefusedError):
            connect(lab, daemon.address, peer.address)
    daemon.reload({leaf: None})
    session_from(lab, daemon, 2)


def test_sighup_reloads(lab):
    daemon = lab.pcepd()
    peer = session_from(lab, daemon, 2)
    daemon.configure({"description": "new"})
    daemon.process.send_signal(signal.SIGHUP)
    wait_equal(lambda: daemon.show("entity")["description"], "new")
    assert peer.barrier() == []


def test_a_bad_file_changes_nothing(lab):
    daemon = lab.pcepd()
    peer = session_from(lab, daemon, 2)
    before = daemon.export("--config")
    daemon.configure({"enabled": False, "min-dead-timer": 9, "max-dead-timer": 8})
    cause = f"{daemon.config}: /ietf-pcep:pcep/entity/min-dead-timer: 9 is above max-dead-timer, 8"
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log(f"reload failed, and the running configuration stays: {cause}\n")
    assert daemon.ctl("reload", status=1).stderr == f"pcepctl: error: {cause}\n"
    daemon.config.unlink()
    assert daemon.ctl("reload", status=1).stderr == (
        f"pcepctl: error: {daemon.config}: No such file or directory\n")
    assert daemon.export("--config") == before
    assert peer.barrier() == []


def test_sighup_while_the_configuration_comes_through_a_pipe(lab):
    daemon = lab.pcepd(start=False)
    content = daemon.config.read_text()
    daemon.config.unlink()
    os.mkfifo(daemon.config)
    daemon.spawn()
    # The pipe opens once the daemon reads it, which is in the middle of starting.
    with open(daemon.config, "w") as pipe:
        daemon.process.send_signal(signal.SIGHUP)
        pipe.write(content)
    daemon.wait_for_log(f"{daemon.config}: not a regular file, so it cannot be read again")
    assert daemon.show("entity")["addr"] == [daemon.address]
