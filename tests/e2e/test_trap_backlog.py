"""10,000 sessions flap while snmpd is away."""
import resource

import pytest

import crowd
from conftest import unavailable
from snmp import TrapReceiver
from test_traps import tally
from waiting import PATIENCE, wait_equal

pytestmark = pytest.mark.once

PEERS = 10000
QUEUE_LIMIT = 65536
UP, DOWN = "pcePcepSessUp", "pcePcepSessDown"


def name_and_peer(trap):
    octets = next(iter(trap.varbinds)).split(".")[-5:-1]
    return trap.name, ".".join(octets)


def as_trap(notification):
    kind, = set(notification) - {"eventTime"}
    return ({"ietf-pcep:pcep-session-up": UP, "ietf-pcep:pcep-session-down": DOWN}[kind],
            notification[kind]["peer-addr"])


def flap_all(lab, pce):
    peers = crowd.Crowd(lab, pce, PEERS)
    peers.leave()
    wait_equal(lambda: pce.show("status")["sessions"], 0)
    return peers.addresses


def test_every_trap_arrives_once_and_in_order_up_to_the_bound(netns_lab):
    if resource.getrlimit(resource.RLIMIT_NOFILE)[1] < PEERS + 100:
        unavailable(f"needs a descriptor for each of {PEERS} sessions")
    lab = netns_lab
    traps = TrapReceiver(lab, tcp=True)
    snmpd = lab.snmpd(traps=traps, start=False)
    pce = lab.pcepd({"pcep-notification-max-rate": 10**6,
                     "pcep-bridge:accept-from": [crowd.PREFIX]}, snmpd)

    # A subscriber tells in which order the sessions came and went.
    events = pce.events()
    addresses = flap_all(lab, pce)
    assert tally(pce) == (0, 2 * PEERS, 0, 0)
    first_flap = [as_trap(event) for event in events.wait(2 * PEERS)]
    events.process.terminate()

    for _ in range(3):
        flap_all(lab, pce)
    dropped = 8 * PEERS - QUEUE_LIMIT
    assert tally(pce) == (0, QUEUE_LIMIT, dropped, 0)

    snmpd.start()
    wait_equal(lambda: tally(pce), (QUEUE_LIMIT, 0, dropped, 0), patience=4 * PATIENCE)
    snmpd.stop()
    seen = [name_and_peer(trap) for trap in traps.drain()]
    assert seen[:2 * PEERS] == first_flap
    assert [name for name, _ in seen] == (([UP] * PEERS + [DOWN] * PEERS) * 4)[:QUEUE_LIMIT]
    for start in range(0, QUEUE_LIMIT, PEERS):
        wave = [address for _, address in seen[start:start + PEERS]]
        assert len(set(wave)) == len(wave) and set(wave) <= set(addresses)

    counters = pce.export()["ietf-pcep:pcep"]["pcep-bridge:notifications"]
    assert int(counters["traps-dropped"]) == dropped
