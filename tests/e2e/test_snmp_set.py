"""SET of pcePcepNotificationsMaxRate, through snmpd and on pcepd's own agent."""
import shutil
import signal
import subprocess

import pytest

import agentx
from snmp import MODES, PCEP_MIB, serve
from waiting import PATIENCE, wait_equal

pytestmark = [pytest.mark.parametrize("mode", MODES), pytest.mark.threads]

RATE = PCEP_MIB + ".1.4.0"
ADMIN_STATUS = PCEP_MIB + ".1.1.1.2.1"
FOREIGN = ".1.3.6.1.3.9999"


def rates(pce, manager):
    """The object and the leaf."""
    entity = pce.export()["ietf-pcep:pcep"]["entity"]
    return manager.get(RATE), entity["pcep-notification-max-rate"]


def crash_and_restart(pce):
    pce.stop(signal.SIGKILL)
    pce.start()


def test_a_set_changes_the_leaf_and_survives_a_crash(lab, mode):
    pce, manager = serve(lab, mode)
    written = pce.config.read_bytes()
    for rate in (0, 2**32 - 1, 7):
        assert manager.set(RATE, "u", rate) is None
        assert rates(pce, manager) == (rate, rate)
    crash_and_restart(pce)
    assert rates(pce, manager) == (7, 7)
    assert pce.config.read_bytes() == written


def test_a_refused_set_changes_nothing(lab, mode):
    pce, manager = serve(lab, mode)
    for error, varbinds in {
        "notWritable": [(ADMIN_STATUS, "i", 2), (ADMIN_STATUS, "s", "x"), (PCEP_MIB, "u", 1),
                        (PCEP_MIB + ".1.1.1.1.1", "u", 1), (PCEP_MIB + ".1.5.0", "u", 1)],
        "wrongType": [(RATE, "i", 5), (RATE, "t", 5), (RATE, "s", ""), (RATE, "s", "x" * 300),
                      (RATE, "o", ".1.3"), (RATE, "a", "127.0.0.1"), (RATE + ".0", "i", 5)],
        "noCreation": [(RATE[:-2], "u", 5), (RATE[:-1] + "1", "u", 5), (RATE + ".0", "u", 5),
                       (RATE[:-1] + "4294967295", "u", 5)],
    }.items():
        assert [manager.set(*varbind) for varbind in varbinds] == [error] * len(varbinds)
    assert lab.manager(manager.address, "-v2c", "-c", "public").set(RATE, "u", 5) == "noAccess"

    mixed = manager.tool("snmpset", RATE, "u", 5, ADMIN_STATUS, "i", 2, options=["-On"], status=2)
    assert f"Failed object: {ADMIN_STATUS}\n" in mixed.stderr
    assert rates(pce, manager) == (100, 100)
    assert not list(pce.state.glob("running-*"))


def test_a_change_that_cannot_be_stored_is_refused(lab, mode):
    pce, manager = serve(lab, mode)
    shutil.rmtree(pce.state)
    assert manager.set(RATE, "u", 5) == "commitFailed"
    pce.wait_for_log(f"SNMP SET refused: cannot write {pce.state}/running-")
    assert rates(pce, manager) == (100, 100)
    pce.state.mkdir(exist_ok=True)
    assert manager.set(RATE, "u", 5) is None


def test_a_set_is_undone_when_another_commit_fails(lab, mode):
    path = lab.folder / "agentx"
    conf = f"agentxTimeout {PATIENCE}\n"
    if mode == "own-agent":
        conf += f"master agentx\nagentXSocket {path}\n"
    pce, manager = serve(lab, mode, conf=conf)
    assert manager.set(RATE, "u", 9) is None
    other = agentx.subagent(lab, getattr(manager, "agentx", path), FOREIGN)

    setter = lab.spawn(["snmpset", *manager.credentials, "-t", PATIENCE, "-r", 0, manager.address,
                        RATE, "u", 5, FOREIGN + ".0", "u", 1], stderr=subprocess.PIPE, text=True)
    other.answer(other.expect(agentx.TEST_SET))
    commit = other.expect(agentx.COMMIT_SET)
    wait_equal(lambda: pce.export()["ietf-pcep:pcep"]["entity"]["pcep-notification-max-rate"], 5)
    other.answer(commit, agentx.COMMIT_FAILED)
    other.answer(other.expect(agentx.UNDO_SET))
    assert "Reason: commitFailed" in setter.communicate(timeout=PATIENCE)[1]

    assert rates(pce, manager) == (9, 9)
    crash_and_restart(pce)
    assert rates(pce, manager) == (9, 9)
