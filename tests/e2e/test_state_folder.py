"""Changes made while running, and the folder that keeps them."""
import hashlib
import json
import shutil
import signal

import pytest

from paths import ROOT
from snmp import oid

RATE = "pcep-notification-max-rate"


def names(daemon):
    return sorted(path.name for path in daemon.state.iterdir())


def stored_file(daemon):
    return daemon.state / f"running-{hashlib.sha256(daemon.config.read_bytes()).hexdigest()}.json"


def rate_in(path):
    return json.loads(path.read_text())["ietf-pcep:pcep"]["entity"][RATE]


@pytest.fixture
def changed(lab):
    """A daemon whose file has the rate 5, and that was then SET to 7."""
    daemon = lab.pcepd({RATE: 5}, lab.snmpd())
    assert daemon.snmpd.set(oid("pcePcepNotificationsMaxRate", 0), "u", "7") is None
    return daemon


def test_a_folder_of_format_1_opens_whole(lab):
    """The files are as the first release wrote them, after a SET of the rate from 5 to 7."""
    kept = ROOT / "tests/e2e/format-1"
    daemon = lab.pcepd(start=False)
    shutil.copy(kept / "config.json", daemon.config)
    shutil.copytree(kept / "state", daemon.state)
    daemon.start()
    assert daemon.show("entity")[RATE] == 7
    assert daemon.export("--config") == json.loads((kept / "export.json").read_text())


@pytest.mark.threads
def test_a_change_outlives_a_reload_and_a_crash(changed):
    stored = stored_file(changed)
    assert names(changed) == ["format", stored.name]
    assert (rate_in(stored), rate_in(changed.config)) == (7, 5)
    changed.reload({})
    assert changed.show("entity")[RATE] == 7

    changed.stop(signal.SIGKILL)
    (changed.state / f"{stored.name}.99.tmp").write_text("{")
    changed.start(wait_for_snmp=False)
    assert changed.show("entity")[RATE] == 7
    assert changed.export("--config")["ietf-pcep:pcep"]["entity"][RATE] == 7
    assert names(changed) == ["format", stored.name]


@pytest.mark.threads
@pytest.mark.parametrize("restart", [False, True])
def test_a_changed_file_wins_and_leaves_a_backup(changed, restart):
    changed.configure({"description": "edited"})
    if restart:
        changed.stop()
        changed.start(wait_for_snmp=False)
    else:
        changed.ctl("reload")
    assert changed.show("entity")[RATE] == 5
    (backup,) = changed.state.glob("backup-*.json")
    assert (names(changed), rate_in(backup)) == ([backup.name, "format"], 7)
    changed.wait_for_log(f"are kept in {backup}\n")

    changed.reload({"description": None})
    assert changed.show("entity")[RATE] == 5
    changed.config.write_bytes(backup.read_bytes())
    changed.ctl("reload")
    assert changed.show("entity")[RATE] == 7


def test_a_bad_file_does_not_retire_the_change(changed):
    before = names(changed)
    changed.config.write_text("{")
    changed.ctl("reload", status=1)
    assert (names(changed), changed.show("entity")[RATE]) == (before, 7)


def test_a_damaged_stored_file_is_named(lab):
    daemon = lab.pcepd(start=False)
    daemon.state.mkdir()
    stored_file(daemon).write_text("")
    assert lab.run(daemon.command(), status=1).stderr == (
        "pcepd: error: the stored changes are bad (remove them to use your file): "
        f"{stored_file(daemon)}: it is empty\n")


def test_the_format_is_1_and_any_other_is_refused(lab):
    daemon = lab.pcepd()
    daemon.stop()
    version = daemon.state / "format"
    assert (version.read_text(), daemon.state.stat().st_mode & 0o777) == ("1\n", 0o700)
    version.write_text("2\n")
    assert lab.run(daemon.command(), status=1).stderr == (
        f'pcepd: error: {version}: format "2" is not the one that this release reads, 1\n')
    assert (version.read_text(), daemon.socket.exists()) == ("2\n", False)


def test_one_daemon_has_the_folder_at_a_time(lab):
    first = lab.pcepd()
    second = lab.pcepd({"addr": [lab.address(2)]}, start=False)
    second.state = first.state
    assert lab.run(second.command(), status=1).stderr == (
        f"pcepd: error: {first.state}: another pcepd is using this state folder\n")
    first.stop(signal.SIGKILL)
    second.start()
    assert second.show("status")["state-dir"] == str(first.state)
