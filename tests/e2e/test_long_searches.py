"""Searches that take seconds hold up nothing else, and show as overload."""
import itertools

import pytest

import pcep_wire as wire
from networks import Network
from snmp import oid
from speakers import join

SIDE = 14
REQUESTS = 200


def grid():
    network = Network()
    for x, y in itertools.product(range(SIDE), range(SIDE - 1)):
        network.link(f"{x},{y}", f"{x},{y + 1}")
        network.link(f"{y},{x}", f"{y + 1},{x}")
    return network


def crossing_request(network, number):
    """Both diagonals in one path, which would have to cross itself. No search can see that soon."""
    last = SIDE - 1
    start, *corners, end = (network.nodes[f"{x},{y}"].id
                            for x, y in [(0, 0), (last, last), (0, last), (last, 0)])
    return wire.request(number, start, end) + wire.iro(*corners)


@pytest.mark.once
def test_keepalives_snmp_and_the_trap_come_while_the_engine_is_busy(lab):
    traps = lab.trap_receiver()
    network = grid()
    pce = lab.pcepd({"keepalive-timer": 1, "pcep-bridge:max-pending-requests": REQUESTS - 1},
                    lab.snmpd(traps=traps), network=network)
    peer = join(pce)
    peer.send(wire.pcreq(*(crossing_request(network, n + 1) for n in range(REQUESTS))))
    assert [trap.name for trap in traps.wait(2)] == ["pcePcepSessUp", "pcePcepSessLocalOverload"]

    # Any message would put the next Keepalive off, so the one to wait for is on another session.
    other = join(pce, 3)
    assert other.receive() == wire.overload()
    other.expect(wire.Type.KEEPALIVE)
    assert pce.snmpd.get(oid("pcePcepPeerNumReqRcvdPendRep", 1, peer.address)) > REQUESTS // 2
    pce.wait_for_log("work limit")

    peer.disconnect()
    assert other.receive() == wire.pcntf(wire.OVERLOAD_OVER)
