"""RSVP's raw sockets: where it listens, what its IP packets look like, and floods."""
import dataclasses

import pytest

import rsvp_wire as wire
from observing import frozen
from rsvp_config import EXTENDED, hellos, refresh_reduction
from rsvp_ip import PRECEDENCE_6, ROUTER_ALERT
from rsvp_wire import Flow, Hop, Opaque, Type, ero
from testbed import Testbed
from waiting import wait_equal

UNKNOWN_TYPE = 99
PASSED_ON = 0xf0  # a class that is not known, and is to be forwarded


@pytest.fixture
def bed(netns_lab):
    return Testbed(netns_lab, hellos(False), refresh_reduction(False))


def test_it_listens_only_on_its_interfaces(bed):
    router = bed.router("r")
    inside, outside, far = (bed.neighbor(router) for _ in range(3))
    router.interfaces[outside.end.far.interface] = None
    bed.start()

    def is_intercepted(neighbor, tunnel_id):
        lsp = Flow.lsp(neighbor.id, far.id, tunnel_id)
        sent = neighbor.packet(lsp.path(neighbor.address))
        neighbor.send_packet(sent)
        path = far.expect(Type.PATH, lsp)
        assert path.packet == dataclasses.replace(sent, ttl=254) or path[Hop].address == far.peer
        return path[Hop].address == far.peer

    outside.send(Flow.lsp(outside.id, router.id).path(outside.address))
    assert (is_intercepted(outside, 1), is_intercepted(inside, 2)) == (False, True)
    assert router.rsvp_state()["interfaces"]["statistics"]["packets"]["received"] == "1"
    assert (outside.seen(), router.raw_sockets()) == ([], 2)

    router.interfaces |= {outside.end.far.interface: {}, inside.end.far.interface: None}
    router.daemon.reload()
    assert (is_intercepted(outside, 3), is_intercepted(inside, 4)) == (True, False)
    assert router.raw_sockets() == 2

    router.rsvp, router.entity = None, {"role": "pce"}
    router.daemon.reload()
    wait_equal(router.raw_sockets, 0)
    assert not is_intercepted(outside, 5)


@pytest.mark.threads
def test_a_path_goes_to_its_next_hop_with_its_sessions_addresses(bed):
    router = bed.router("r")
    upstream, detour, egress = (bed.neighbor(router) for _ in range(3))
    bed.start()
    lsp = Flow.lsp(upstream.id, egress.id)

    upstream.send(lsp.path(upstream.address, ero(upstream.peer, detour.address, egress.id)))
    path = detour.expect(Type.PATH)
    assert (path.packet.source, path.packet.destination) == (upstream.id, egress.id)
    assert (path.packet.options, path.packet.tos) == (ROUTER_ALERT, PRECEDENCE_6)

    detour.send(lsp.resv(path[Hop].but(address=detour.address)))
    resv = upstream.expect(Type.RESV)
    assert (resv.packet.source, resv.packet.destination) == (upstream.peer, upstream.address)
    assert (resv.packet.options, resv.packet.tos) == (b"", PRECEDENCE_6)
    assert (path.packet.ttl, resv.packet.ttl, egress.seen()) == (path.ttl, resv.ttl, [])


def test_router_alert_is_found_among_other_options(bed):
    router = bed.router("r")
    upstream, downstream = bed.neighbor(router), bed.neighbor(router)
    bed.start()
    lsp = Flow.lsp(upstream.id, downstream.id)
    nothing, record_route = b"\x01", bytes([7, 7, 4, 0, 0, 0, 0])
    upstream.send(lsp.path(upstream.address),
                  options=nothing + record_route + ROUTER_ALERT + bytes(4))
    assert downstream.expect(Type.PATH, lsp)[Hop].address == downstream.peer


def test_long_messages_come_and_go_in_fragments(bed):
    router = bed.router("r")
    upstream, downstream = bed.neighbor(router, mtu=1500), bed.neighbor(router, mtu=1004)
    bed.start()

    def pass_on(tunnel_id, size):
        lsp = Flow.lsp(upstream.id, downstream.id, tunnel_id)
        cargo = Opaque(PASSED_ON, 1, bytes(number % 251 for number in range(size)))
        upstream.send(lsp.path(upstream.address, cargo))
        path = downstream.expect(Type.PATH, lsp)
        assert path.has(cargo) and path.packet.router_alert
        return path

    room = 1004 - pass_on(1, 0).packet.sizes[0]
    assert pass_on(2, room).packet.sizes == (1004,)
    assert pass_on(3, room + 4).packet.sizes == (1000, 32)
    assert pass_on(4, room + 2 * 976).packet.sizes == (1000, 1000, 1004)

    lsp, cargo = Flow.lsp(upstream.id, downstream.id, 5), Opaque(PASSED_ON, 2, bytes(1800))
    hop = pass_on(5, 0)[Hop].but(address=downstream.address)
    downstream.send(lsp.resv(hop, cargo))
    resv = upstream.expect(Type.RESV, lsp)
    assert resv.has(cargo) and resv.packet.sizes == (1500, len(resv) - 1480 + 20)


@pytest.mark.once
def test_what_the_socket_has_no_room_for_is_counted(bed):
    router = bed.router("r")
    neighbor = bed.neighbor(router, mtu=65535)
    bed.start()
    packet = neighbor.packet(wire.message(UNKNOWN_TYPE, Opaque(PASSED_ON, 1, bytes(65000))))

    def counts():
        packets = router.interface_state(neighbor.end.far.interface)["statistics"]["packets"]
        return int(packets["received"]), int(packets[EXTENDED + "in-dropped"])

    for round in 1, 2:
        with frozen(router.daemon):
            for _ in range(300):
                neighbor.send_packet(packet)
        wait_equal(router.unread_bytes, 0)
        # The kernel tells of a loss with the next packet.
        neighbor.send_packet(packet)
        wait_equal(lambda: sum(counts()), 301 * round)
        assert 0 < counts()[1] < 300 * round


def test_a_backlog_on_one_interface_does_not_hold_up_the_loop(bed):
    router = bed.router("r")
    flooded, quiet, downstream = (bed.neighbor(router) for _ in range(3))
    bed.start()
    (filler,) = flooded.packet(wire.message(UNKNOWN_TYPE)).fragments()
    with frozen(router.daemon):
        for _ in range(2000):
            flooded.socket.sendto(filler, (flooded.peer, 0))
        for neighbor in flooded, quiet:
            neighbor.send(Flow.lsp(neighbor.id, downstream.id).path(neighbor.address))
    assert [downstream.expect(Type.PATH).packet.source for _ in range(2)] == [quiet.id, flooded.id]
