"""A crash or a failing disk during a stored change leaves the old or the new configuration."""
import hashlib
import itertools
import json
import os
import pathlib
import random
import select
import signal
import subprocess
import threading

import pytest

from conftest import unavailable
from draft_mib import varbinds
from pcepd import document
from snmp import OwnAgent
from syscalls import traced
from waiting import PATIENCE

RATE = "pcep-notification-max-rate"
KILL = "signal=KILL"


class Store:
    """A daemon whose file has the rate 5, and that was then SET to 7."""

    def __init__(self, lab, options=(), wrapper=()):
        self.agent = OwnAgent(lab, {RATE: 5}, start=False, options=["--draft-mib", *options])
        self.daemon = self.agent.pcepd
        self.wrapper = wrapper(self.daemon) if wrapper else ()
        self.daemon.start(self.wrapper)
        digest = hashlib.sha256(self.daemon.config.read_bytes()).hexdigest()
        self.file = self.daemon.state / f"running-{digest}.json"
        self.tidy = ["format", self.file.name, "snmp"]
        assert self.set(Rate=7) is None

    def set(self, **values):
        return self.agent.set(*varbinds(**values))

    def begin_set(self, **values):
        return self.daemon.lab.spawn(
            ["snmpset", *self.agent.credentials, "-t", PATIENCE, "-r", "0", self.agent.address,
             *varbinds(**values)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def traced(self, *fault):
        draft = f"{self.file}.{self.daemon.process.pid}.tmp"
        return traced(self.daemon, [self.daemon.state, self.file, draft], *fault)

    def as_the_daemon_sees(self, path):
        return pathlib.Path(f"/proc/{self.daemon.process.pid}/root{path}")

    def names(self):
        return sorted(os.listdir(self.as_the_daemon_sees(self.daemon.state)))

    def running(self, leaf=RATE):
        return self.daemon.show("entity")[leaf]

    def stored(self, path=None):
        text = self.as_the_daemon_sees(path or self.file).read_text()
        return json.loads(text)["ietf-pcep:pcep"]["entity"][RATE]

    def crash_and_restart(self):
        self.daemon.stop(signal.SIGKILL)
        self.daemon.start(self.wrapper)

    def take_backup(self):
        """Returns the rate in the only backup, and removes that."""
        (backup,) = self.daemon.state.glob("backup-*")
        assert self.names() == [backup.name, "format", "snmp"]
        rate = self.stored(backup)
        backup.unlink()
        return rate

    def change_again(self):
        """Back to the first file, and to 7."""
        self.daemon.reload({"description": None})
        assert self.set(Rate=7) is None


def place_of_rename(calls):
    (place,) = [place for place, call in enumerate(calls) if call.name.startswith("rename")]
    return place


@pytest.mark.once
@pytest.mark.parametrize("leaves", [{"Rate": RATE}, {"SyncTimer": "sync-timer", "Rate": RATE}],
                         ids=["rfc-7420", "with-the-draft"])
def test_a_kill_at_each_system_call_of_a_set(lab, leaves):
    store = Store(lab)
    with store.traced() as calls:
        assert store.set(**dict.fromkeys(leaves, 8)) is None
    renamed = place_of_rename(calls)
    # What a power cut needs: the content is on the disk before its name, and then the name.
    assert [call.name for call in calls[:renamed] if call.name in ("write", "fsync")] == [
        "write", "fsync"]
    assert "fsync" in [call.name for call in calls[renamed:]]

    expected = 8
    for place, call in enumerate(calls):
        with store.traced(call, KILL):
            setter = store.begin_set(**dict.fromkeys(leaves, 10 + place))
            store.daemon.wait_for_exit(-signal.SIGKILL)
        setter.kill()
        assert setter.wait() != 0, "it was acknowledged before it was stored"
        store.daemon.start()
        expected = 10 + place if place > renamed else expected
        assert {store.running(leaf) for leaf in leaves.values()} == {expected}, call
        assert store.names() == store.tidy


def test_an_error_at_each_system_call_of_a_set(lab):
    store = Store(lab)
    with store.traced() as calls:
        assert store.set(Rate=8) is None
    expected = 8
    for rate, call in enumerate(calls, 10):
        with store.traced(call, "error=ENOSPC" if call.name == "write" else "error=EIO"):
            error = store.set(Rate=rate)
        needed = call.name.startswith(("open", "write", "fsync", "rename"))
        assert error == "commitFailed" or (error is None and not needed), call
        expected = expected if error else rate
        assert (store.running(), store.stored(), store.names()) == (
            expected, expected, store.tidy), call


@pytest.mark.once
def test_a_kill_at_each_system_call_of_making_a_backup(lab):
    store = Store(lab)
    store.daemon.configure({"description": "edited"})
    with store.traced() as calls:
        store.daemon.ctl("reload")
    assert store.take_backup() == 7
    for place, call in enumerate(calls):
        store.change_again()
        store.daemon.configure({"description": "edited"})
        with store.traced(call, KILL):
            store.daemon.ctl("reload", status=1)
            store.daemon.wait_for_exit(-signal.SIGKILL)
        assert store.file.exists() == (place <= place_of_rename(calls))
        store.daemon.start()
        assert (store.running(), store.take_backup()) == (5, 7), call


@pytest.mark.once
@pytest.mark.parametrize("description", [None, "edited"])
def test_an_error_at_each_system_call_of_a_reload(lab, description):
    store = Store(lab)

    def reload(*fault):
        store.daemon.configure({"description": description})
        with store.traced(*fault) as calls:
            reloaded = store.daemon.ctl("reload", status=None).returncode == 0
        if reloaded and description:
            assert (store.running(), store.take_backup()) == (5, 7), fault
            store.change_again()
        else:
            (kept,) = store.daemon.state.glob("*.json")
            assert (store.running(), store.stored(kept)) == (7, 7), fault
            assert kept == store.file, fault
        return calls

    for call in reload():
        reload(call, "error=EIO")


@pytest.mark.once
def test_a_refused_reload_does_not_retire_the_change(lab):
    served = lab.folder / "served.json"
    served.write_text(json.dumps(document({"addr": [lab.address(9)]})))
    store = Store(lab, ["--serve", served, "--index", "2"])
    store.daemon.configure({"pcep-bridge:mib-index": 2})
    assert "entity index 2 is taken" in store.daemon.ctl("reload", status=1).stderr
    store.daemon.reload({"pcep-bridge:mib-index": None})
    assert (store.running(), store.names()) == (7, store.tidy)


@pytest.mark.once
def test_kills_at_random_moments_lose_no_acknowledged_change(lab):
    store = Store(lab)
    moments, rates = random.Random(7420), itertools.count(10)
    acknowledged = 7
    for _ in range(10):
        process = store.daemon.process
        killer = threading.Timer(moments.uniform(0, 0.15), process.kill)
        killer.start()
        with open(os.pidfd_open(process.pid)) as death:
            for rate in rates:
                setter = store.begin_set(Rate=rate)
                with open(os.pidfd_open(setter.pid)) as answer:
                    select.select([death, answer], [], [], PATIENCE)
                setter.kill()
                if setter.wait() != 0:
                    break
                acknowledged = rate
        killer.join()
        store.crash_and_restart()
        assert store.running() in (acknowledged, rate)
        assert store.names() == store.tidy
        acknowledged = store.running()


@pytest.mark.once
def test_kills_during_the_first_start_leave_no_drafts(lab):
    daemon = lab.pcepd(start=False)
    for _ in range(2):
        lab.run(["strace", "-o", "/dev/null", "-e", "inject=/^rename:signal=KILL",
                 *daemon.command()], status=-signal.SIGKILL)
        assert len(list(daemon.state.glob("format.*.tmp"))) == 1
    daemon.start()
    assert os.listdir(daemon.state) == ["format"]


def on_a_small_disk(daemon):
    """The mount is in a namespace of its own, which outlives the daemon's restarts."""
    if os.geteuid() != 0:
        unavailable("needs root, to mount a small disk")
    daemon.state.mkdir()
    holder = daemon.lab.spawn(
        ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs -o size=1m small "$0" && echo && cat',
         daemon.state], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert holder.stdout.readline() == b"\n"
    return ["nsenter", "--mount", "--wd", "--target", holder.pid]


@pytest.mark.once
def test_a_full_disk(lab):
    store = Store(lab, wrapper=on_a_small_disk)
    ballast = store.daemon.state / "ballast"
    with pytest.raises(OSError, match="No space left"):
        store.as_the_daemon_sees(ballast).write_bytes(bytes(2 << 20))
    assert store.set(Rate=8) == store.set(SyncTimer=8) == "commitFailed"
    store.daemon.wait_for_log(f"cannot write {store.file}: No space left on device\n")
    assert (store.running(), store.names()) == (7, ["ballast", *store.tidy])
    store.crash_and_restart()
    assert (store.running(), store.running("sync-timer")) == (7, 60)

    store.as_the_daemon_sees(ballast).unlink()
    assert store.set(Rate=8) is None
    store.crash_and_restart()
    assert (store.running(), store.names()) == (8, store.tidy)
