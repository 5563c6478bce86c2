"""After random traffic, the walk, the export and the peers' own tallies agree on every object."""
import time

import pytest

from correspondence import assert_agree, cells_of_walk, differences
from traffic import SETTINGS, Traffic, since

INDEX = 9
# No two are alike, so that two columns cannot be swapped unseen.
ENTITY = {"connect-timer": 61, "max-keepalive-timer": 210, "max-dead-timer": 254,
          "min-keepalive-timer": 3, "min-dead-timer": 12, "max-sessions": 77,
          "allow-negotiation": False, "pcep-notification-max-rate": 500,
          "pcep-bridge:mib-index": INDEX}
SHORT_TIMERS = {"sync-timer": 1, "request-timer": 1}
# A malformed message ends its session (RFC 5440 Appendix A), so only the peer's row can show it.
ALWAYS_ZERO = {"pcePcepSessNumCorruptRcvd"}


def entity_cells(settings):
    row = {"AdminStatus": 1, "OperStatus": 1, "AddrType": 1, "Addr": bytes([10, 1, 0, 1]),
           "ConnectTimer": 61, "ConnectMaxRetry": 50, "InitBackoffTimer": 1, "MaxBackoffTimer": 1,
           "OpenWaitTimer": 60, "KeepWaitTimer": 60, "KeepAliveTimer": 200, "DeadTimer": 250,
           "AllowNegotiation": 2, "MaxKeepAliveTimer": 210, "MaxDeadTimer": 254,
           "MinKeepAliveTimer": 3, "MinDeadTimer": 12, "SyncTimer": settings["sync-timer"],
           "RequestTimer": settings["request-timer"], "MaxSessions": 77, "MaxUnknownReqs": 1001,
           "MaxUnknownMsgs": 1002}
    return {("pcePcepNotificationsMaxRate", 0): 500,
            **{(f"pcePcepEntity{name}", INDEX): value for name, value in row.items()}}


class Judge:
    """Compares the three, and remembers which objects it has seen, and which away from zero."""

    def __init__(self, traffic):
        self.traffic = traffic
        self.seen, self.moved, self.counters = set(), set(), set()

    def compare(self):
        daemon = self.traffic.daemon
        before, start = self.traffic.export(), time.monotonic()
        walk = daemon.snmpd.walk()
        now = since(start)
        assert_agree(walk, before, self.traffic.export())
        cells = cells_of_walk(walk)
        wrong = differences(cells, entity_cells(daemon.entity) | self.traffic.tallied_cells(now))
        assert not wrong, f"(walk, tally): {wrong}"
        for (name, *_), varbind in zip(cells, walk.values()):
            self.seen.add(name)
            if varbind.value:
                self.moved.add(name)
            if varbind.syntax == "Counter32":
                self.counters.add(name)

    def run(self, rounds, steps=80):
        for _ in range(rounds):
            self.traffic.run(steps)
            self.compare()


@pytest.mark.threads
def test_a_speaker_with_both_roles_moves_every_object(netns_lab):
    traffic = Traffic(netns_lab, netns_lab.snmpd(), seed=7420, settings=ENTITY | SHORT_TIMERS)
    judge = Judge(traffic)
    traffic.establish_all()
    traffic.let_time_out()
    judge.compare()

    # The long timers are for new sessions only.
    traffic.daemon.reload({leaf: SETTINGS[leaf] for leaf in SHORT_TIMERS})
    traffic.close_all()
    traffic.actors[0].open()
    judge.compare()

    traffic.establish_all()
    judge.run(5)
    traffic.set_overload(True)
    judge.compare()
    # Chance may take longer to have every counter of a live session away from zero.
    for _ in range(30):
        if judge.seen - judge.moved != ALWAYS_ZERO:
            judge.run(1)
    traffic.close_all()
    judge.compare()

    assert (len(judge.seen), len(judge.counters)) == (121, 37 + 34)
    assert judge.seen - judge.moved == ALWAYS_ZERO


@pytest.mark.threads
@pytest.mark.parametrize("role, seed", [("pce", 5440), ("pcc", 9826)])
def test_a_speaker_with_one_role(netns_lab, role, seed):
    traffic = Traffic(netns_lab, netns_lab.snmpd(), seed, role, ENTITY)
    traffic.establish_all()
    Judge(traffic).run(3)
