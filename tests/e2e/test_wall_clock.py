"""The daemon's wall clock steps, by libfaketime; the machine's is left alone."""
import datetime
import glob
import time

import pytest

import crowd
import pcep_wire as wire
from conftest import unavailable
from snmp import MODES, SYS_UP_TIME, OwnAgent, oid
from test_traps import flap, flaps, outline, session
from waiting import wait_for

# The sanitizers' libraries must be loaded first, so they do not go with a preloaded one.
pytestmark = pytest.mark.once

DAY = 86400
TRAP_RATE = 4


class SteppedClock:
    def __init__(self, lab):
        libraries = glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")
        if not libraries:
            unavailable("needs libfaketime")
        self.file = lab.new_folder("clock") / "offset"
        self.wrapper = ["env", f"LD_PRELOAD={libraries[0]}", "FAKETIME_DONT_FAKE_MONOTONIC=1",
                        "FAKETIME_NO_CACHE=1", f"FAKETIME_TIMESTAMP_FILE={self.file}"]
        self.set_offset(0)

    def set_offset(self, days):
        draft = self.file.with_suffix(".new")
        draft.write_text(f"{days * DAY:+}\n")
        draft.replace(self.file)


def start(lab, mode, clock, traps):
    entity = {"keepalive-timer": 1, "dead-timer": 4, "pcep-notification-max-rate": TRAP_RATE,
              "pcep-bridge:accept-from": [lab.prefix, crowd.PREFIX]}
    if mode == "own-agent":
        manager = OwnAgent(lab, entity, traps, start=False)
        pce = manager.pcepd
    else:
        manager = lab.snmpd(traps=traps)
        pce = lab.pcepd(entity, manager, start=False)
    pce.start(clock.wrapper)
    wait_for(lambda: manager.get(SYS_UP_TIME) > 20, "the agent to age")
    return pce, manager


def days_ahead(export):
    date = datetime.datetime.fromisoformat(export["pcep-bridge:export"]["time"])
    return round((date.timestamp() - time.time()) / DAY)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("days", [400, -400], ids=["forward", "back"])
def test_a_step_changes_only_dates(lab, mode, days):
    clock, traps, began = SteppedClock(lab), lab.trap_receiver(), time.monotonic()
    pce, manager = start(lab, mode, clock, traps)
    peers = crowd.Crowd(lab, pce, 1, keepalive=1)
    overloaded, flapping = session(lab, pce, 2), session(lab, pce, 3)
    overloaded.ask(wire.overload(600))
    up_time = oid("pcePcepPeerSessionUpTime", 1, overloaded.address)
    came_up = manager.get(up_time)
    flap(flapping, range(100, 103))
    pce.ctl("overload", "on", "2")
    clock.set_offset(days)

    # A slow machine can only make traps later, so this bound always holds.
    def overload_ended():
        seen = traps.all()
        assert len(seen) <= TRAP_RATE * (int(time.monotonic() - began) + 1)
        return [trap.name for trap in seen].count("pcePcepSessLocalOverloadClear") == 3 and seen

    seen = wait_for(overload_ended, "the overload's timer")
    assert outline(seen[4:10]) == flaps(range(100, 103))
    assert seen[-1].uptime - seen[10].uptime >= 199, "the timer ran its 2 s"
    peers.wait_for_keepalives()

    export = pce.export()["ietf-pcep:pcep"]
    assert days_ahead(export) == days
    row, = [row for row in export["entity"]["peers"]["peer"] if row["addr"] == overloaded.address]
    assert row["session-up-time"] == manager.get(up_time) == came_up > 0
    left = manager.get(oid("pcePcepSessPeerOverloadTime", 1, overloaded.address, "remote"))
    uptimes = [trap.uptime for trap in seen] + [export["pcep-bridge:export"]["uptime"]]
    status, elapsed = pce.show("status"), time.monotonic() - began
    assert uptimes == sorted(uptimes) and uptimes[-1] <= 100 * elapsed + 1
    assert 600 - elapsed <= left < 600
    assert status["sessions-up"] == 3 and 2 <= status["running-seconds"] <= elapsed
