"""RSVP follows the kernel's interfaces, addresses and routes while it runs."""
import itertools
import pathlib
import resource
from ipaddress import IPv4Address

import pytest

from observing import frozen
from rsvp_config import hellos, refresh_reduction
from rsvp_wire import Flow, Hop, Type, ero
from testbed import Testbed
from waiting import wait_equal, wait_for

TUNNEL_IDS = itertools.count(1)
UP, DOWN, ABSENT = "up", "down", "not-present"


@pytest.fixture
def bed(netns_lab):
    return Testbed(netns_lab, hellos(False), refresh_reduction(False))


def wait_for_status(router, **expected):
    wait_equal(router.link_states, {f"to-{name}": status for name, status in expected.items()})


def assert_answers(neighbor, destination):
    lsp = Flow.lsp(neighbor.id, destination, next(TUNNEL_IDS))
    neighbor.send(lsp.path(neighbor.address))
    assert neighbor.expect(Type.RESV, lsp)[Hop].address == neighbor.peer


@pytest.mark.threads
def test_an_interface_comes_late_is_renamed_and_goes(bed):
    router = bed.router("r")
    router.interfaces["to-late"] = {}
    bed.start()
    wait_for_status(router, late=ABSENT)
    assert router.raw_sockets() == 0

    neighbor = bed.neighbor(router, name="late")
    bed.build()
    wait_for_status(router, late=UP)
    assert_answers(neighbor, router.id)

    router.ip("link set to-late down", "link set to-late name other", "link set other up")
    wait_for_status(router, late=ABSENT)
    assert router.raw_sockets() == 0

    router.ip("link set other down", "link set other name to-late", "link set to-late up")
    wait_for_status(router, late=UP)
    bed.wait_for_links()
    assert_answers(neighbor, router.id)

    router.ip("link delete to-late")
    wait_for_status(router, late=ABSENT)
    assert router.raw_sockets() == 0


def test_two_interfaces_swap_their_names_at_once(bed):
    router = bed.router("r")
    a, _ = bed.neighbor(router, name="a"), bed.neighbor(router, name="b")
    bed.start()
    with frozen(router.daemon):
        router.ip("link set to-a down", "link set to-b down", "link set to-a name spare",
                  "link set to-b name to-a", "link set spare name to-b", "link set to-b up")
    wait_for_status(router, a=DOWN, b=UP)
    wait_equal(a.end.is_running, True)
    assert_answers(a, router.id)
    assert router.interface_state("to-b")["statistics"]["messages"]["path-received"] == "1"
    assert router.raw_sockets() == 2


def test_a_link_is_down_without_carrier_and_up_for_the_first_message_after(bed):
    router = bed.router("r")
    neighbor = bed.neighbor(router, name="n")
    bed.start()
    neighbor.link.cut(side=1)
    wait_for_status(router, n=DOWN)
    lsp = Flow.lsp(neighbor.id, router.id)
    with frozen(router.daemon):
        neighbor.link.repair()
        neighbor.send(lsp.path(neighbor.address))
        wait_for(router.unread_bytes, "the Path to arrive")
    neighbor.expect(Type.RESV, lsp)
    wait_for_status(router, n=UP)


def test_a_port_that_leaves_a_bridge_is_still_there(bed):
    router = bed.router("r")
    neighbor = bed.neighbor(router, name="n")
    router.interfaces["to-mark"] = {}
    bed.start()
    router.ip("link add name switch type bridge", "link set to-n master switch",
              "link set to-n nomaster", "link set switch name to-mark")
    wait_for_status(router, n=UP, mark=DOWN)
    assert_answers(neighbor, router.id)


def test_a_peer_address_names_the_next_hop(bed):
    router = bed.router("r")
    upstream = bed.neighbor(router)
    downstream = bed.neighbor(router, "10.7.0.1 peer 10.9.0.2/32", "10.9.0.2 peer 10.7.0.1/32")
    bed.start()
    lsp = Flow.lsp(upstream.id, downstream.id)
    upstream.send(lsp.path(upstream.address, ero(upstream.peer, "10.9.0.2")))
    assert downstream.expect(Type.PATH, lsp)[Hop].address == "10.7.0.1"


def test_a_path_without_an_explicit_route_follows_the_kernels(bed):
    router = bed.router("r")
    upstream, first, second = (bed.neighbor(router) for _ in range(3))
    bed.start()
    router.ip(f"route add 10.9.0.0/16 via {first.address}")
    lsp = Flow.lsp(upstream.id, "10.9.0.1")
    upstream.send(lsp.path(upstream.address))
    first.expect(Type.PATH, lsp)

    router.ip(f"route add 10.9.0.0/24 via {second.address}")
    second.expect(Type.PATH, lsp)

    router.ip(f"route add 10.9.0.1 via {first.address} table 7")
    first.skip()
    router.ip("rule add to 10.9.0.1 table 7")
    first.expect(Type.PATH, lsp)


def test_more_changes_than_netlink_can_hold_are_caught_up_with(bed):
    router = bed.router("r")
    kept, _ = bed.neighbor(router, name="kept"), bed.neighbor(router, name="cut")
    bed.start()
    room = int(pathlib.Path("/proc/sys/net/core/rmem_default").read_text())
    addresses = [str(IPv4Address("10.9.0.1") + number) for number in range(room // 400)]
    with frozen(router.daemon):
        router.ip(*(f"address add {address}/32 dev lo" for address in addresses),
                  "link set to-cut down")
        drops = [int(row.split()[8]) for row in router.proc_rows("netlink")]
    assert sum(count > 0 for count in drops) == 2
    wait_for_status(router, kept=UP, cut=DOWN)
    assert_answers(kept, addresses[-1])

    router.ip("link set to-cut up")
    wait_for_status(router, kept=UP, cut=UP)


@pytest.mark.once
def test_an_interface_is_opened_once_there_is_a_descriptor_for_it(bed):
    router = bed.router("r")
    router.interfaces["to-late"] = {}
    bed.start()
    pid = router.daemon.process.pid
    limits = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (3, limits[1]))
    neighbor = bed.neighbor(router, name="late")
    bed.build()
    router.daemon.wait_for_log("cannot open to-late for RSVP: Too many open files")

    resource.prlimit(pid, resource.RLIMIT_NOFILE, limits)
    wait_equal(router.raw_sockets, 1)
    router.daemon.reload()  # the loop has then finished opening it
    assert_answers(neighbor, router.id)
    assert router.daemon.log().count("cannot open to-late") == 1


def test_a_router_that_cannot_be_a_transit_says_so(bed):
    router = bed.router("r")
    bed.neighbor(router, name="a")
    router.sysctl("ip_forward", 0)
    router.interfaces["to-b"] = {}
    bed.start()
    wait_for_status(router, a=UP, b=ABSENT)
    assert "forwarding" not in router.daemon.log()

    neighbor = bed.neighbor(router, name="b")
    bed.build()
    router.daemon.wait_for_log("warning: IP forwarding is off on to-a")

    router.sysctl("ip_forward", 1)
    neighbor.link.cut()
    wait_for_status(router, a=UP, b=DOWN)
    router.sysctl("conf/to-b/forwarding", 0)
    router.daemon.wait_for_log("warning: IP forwarding is off on to-b")
    assert router.daemon.log().count("IP forwarding is off") == 2
