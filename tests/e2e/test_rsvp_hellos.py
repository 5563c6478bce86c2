"""Hellos, restarts and the daemon's exit, as a neighbour sees them. tests/unit has the timing."""
import pytest

from rsvp_config import EMPTY, graceful_restart, hellos, refresh_reduction, signalling
from rsvp_wire import (Flow, HelloAck, HelloRequest, Label, RecoveryLabel, RestartCap, Type,
                       hello)
from testbed import Testbed
from waiting import wait_equal

HOUR = 3600


@pytest.fixture
def bed(netns_lab):
    """No timer runs out, unless a test shortens it."""
    return Testbed(netns_lab, hellos(hello_interval=1000 * HOUR), refresh_reduction(False),
                   signalling(refresh_interval=HOUR))


def row_of(router, neighbor):
    return next(row for row in router.rsvp_state()["neighbors"]["neighbor"]
                if row["address"] == neighbor.address)


def signal(up, down, *more, label=500):
    """Returns the LSP, and the label that the router gives it."""
    lsp = Flow.lsp(up.id, down.id)
    up.send(lsp.path(up.address, *more))
    assert not down.expect(Type.PATH, lsp).get(RecoveryLabel)
    down.send(lsp.resv(down.address, Label(label)))
    return lsp, up.expect(Type.RESV, lsp)[Label]


def test_the_far_end_of_each_point_to_point_link_is_greeted(bed):
    router = bed.router("r", hellos(interface_based=EMPTY))
    greeted = [bed.neighbor(router), bed.neighbor(router, "10.1.0.5/31", "10.1.0.4/31"),
               bed.neighbor(router, "10.2.0.1 peer 10.2.0.9/32", "10.2.0.9 peer 10.2.0.1/32")]
    bed.neighbor(router, "10.3.0.1/29", "10.3.0.2/29")
    bed.start()
    for neighbor in greeted:
        request = neighbor.expect(Type.HELLO)
        instance = request[HelloRequest].source
        assert instance and request == hello(HelloRequest(instance))
        packet = request.packet
        assert (packet.source, packet.destination, packet.ttl, packet.router_alert) == (
            neighbor.peer, neighbor.address, 1, False)
        neighbor.send(neighbor.hello())
        assert neighbor.expect(Type.HELLO) == hello(HelloAck(instance, neighbor.instance))
    assert {row["address"]: row["neighbor-status"]
            for row in router.rsvp_state()["neighbors"]["neighbor"]} == {
                neighbor.address: "up" for neighbor in greeted}


@pytest.mark.threads
def test_a_next_hop_that_falls_silent_fails_the_lsp(bed):
    router = bed.router("r")
    up, down = bed.neighbor(router), bed.neighbor(router, name="down")
    router.interfaces["to-down"] = hellos(hello_interval=50, hello_misses=2)
    bed.start()
    lsp, _ = signal(up, down)
    instance = down.expect(Type.HELLO)[HelloRequest].source
    down.send(down.hello(HelloAck))
    assert up.expect(Type.PATH_ERR, lsp).error == (24, 5)
    up.expect(Type.RESV_TEAR, lsp)
    renewed = down.expect(Type.HELLO, lambda sent: sent[HelloRequest].source != instance)
    assert renewed[HelloRequest].destination == 0
    assert row_of(router, down)["neighbor-status"] == "down"


def test_the_exit_tears_down_both_ways(bed):
    router = bed.router("r")
    up, down = bed.neighbor(router), bed.neighbor(router)
    bed.start()
    lsp, _ = signal(up, down)
    router.daemon.stop()
    assert up.expect(Type.PATH_ERR, lsp).error == (24, 5)
    up.expect(Type.RESV_TEAR, lsp)
    down.expect(Type.PATH_TEAR, lsp)


def test_a_graceful_restart_tears_nothing_down_and_takes_its_label_back(bed):
    router = bed.router("r")
    router.rsvp = graceful_restart(restart_time=70, recovery_time=HOUR)
    up, down = bed.neighbor(router), bed.neighbor(router)
    bed.start()
    up.barrier()
    lsp, label = signal(up, down)
    instance = up.peer_instance

    router.daemon.stop()
    bed.start()
    up.skip()
    down.skip()
    up.send(hello(HelloRequest(up.instance), RestartCap(0, 0)))
    answer = up.expect(lambda sent: sent.get(HelloAck))
    assert answer[HelloAck].source != instance
    assert answer[RestartCap] == RestartCap(70_000, 1000 * HOUR)
    assert signal(up, down, RecoveryLabel(label.label)) == (lsp, label)
    assert down.seen(lambda sent: sent.type not in (Type.HELLO, Type.PATH)) == []
    assert up.seen(lambda sent: sent.type not in (Type.HELLO, Type.RESV)) == []


def test_restarted_neighbors_are_reminded_of_their_labels(bed):
    router = bed.router("r")
    router.rsvp = graceful_restart(restarts=False, max_helper_recovery_time=HOUR)
    up, down = (bed.neighbor(router, restart=RestartCap(9000, 1000 * HOUR)) for _ in range(2))
    bed.start()
    for neighbor in up, down:
        neighbor.barrier()
    lsp, label = signal(up, down, label=4711)
    for neighbor in up, down:
        neighbor.instance += 1
        neighbor.barrier()
    assert down.expect(Type.PATH, lsp).objects[-1] == RecoveryLabel(4711)
    wait_equal(lambda: row_of(router, up)["restart-count"], 1)
    assert len(up.seen(Type.RESV)) == 1

    up.send(lsp.path(up.address))
    assert up.expect(Type.RESV, lsp)[Label] == label
    assert down.seen(Type.PATH_TEAR) + up.seen(Type.RESV_TEAR) + up.seen(Type.PATH_ERR) == []
