"""
Routers in network namespaces, joined by veths. It needs a lab with its own network.

    bed = Testbed(netns_lab)
    a, b, c = bed.chain("a", "b", "c")
    a.tunnels.append(tunnel("t", c.id, explicit(b.address_to(a), c.address_to(b))))
    tap = bed.between(b, c).tap()
    bed.start()

Node n has the id 10.0.0.n on its loopback. Link n is 10.128.n.0/30, with .1 at its first end, and
an interface is named after the node that it leads to, as "to-b". Every node has static routes, by
the fewest hops, to all ids and links. Nodes and links may be added later, before another start().
"""
import contextlib
import fcntl
import ipaddress
import json
import os
import pathlib
import socket
import struct
import subprocess

import rsvp_config
from lab import CLONE_NEWNET, libc_call
from networks import Network
from pcepd import Pcepd, document
from rsvp_ip import Tap
from rsvp_neighbor import Neighbor
from waiting import PATIENCE, wait_equal, wait_for

THREAD_NETWORK = "/proc/thread-self/ns/net"
SIOCGIFFLAGS = 0x8913
IFF_RUNNING = 0x40


@contextlib.contextmanager
def returning_home():
    with open(THREAD_NETWORK) as home:
        try:
            yield
        finally:
            libc_call("setns", home.fileno(), CLONE_NEWNET)


def begin_batch(commands):
    process = subprocess.Popen(["ip", "-batch", "-"], stdin=subprocess.PIPE, text=True)
    with process.stdin:
        process.stdin.write("".join(f"{command}\n" for command in commands))
    return process


def end_batches(*processes):
    assert [process.wait(PATIENCE) for process in processes] == [0] * len(processes)


class Node:
    """A namespace, which ends with the lab: a new one, or the lab's own."""

    def __init__(self, bed, name, id=None, forwards=False, is_new=True):
        self.bed, self.lab, self.name = bed, bed.lab, name
        self.id = id or f"10.0.0.{len(bed.nodes) + 1}"
        self.ends = []
        self.routes = {}
        self.pending = ["link set lo up", f"address add {self.id}/32 dev lo"]
        with returning_home():
            if is_new:
                libc_call("unshare", CLONE_NEWNET)
            self.namespace = self.lab.enter_context(open(THREAD_NETWORK))
        self.path = f"/proc/{os.getpid()}/fd/{self.namespace.fileno()}"
        # A new namespace inherits these from the host.
        for setting, value in (("ip_forward", int(forwards)), ("conf/all/rp_filter", 0),
                               ("conf/default/rp_filter", 0)):
            self.sysctl(setting, value)
        bed.nodes.append(self)

    @contextlib.contextmanager
    def entered(self):
        """Sockets and processes that this thread makes meanwhile are the node's."""
        with returning_home():
            libc_call("setns", self.namespace.fileno(), CLONE_NEWNET)
            yield

    def sysctl(self, setting, value):
        with self.entered():
            pathlib.Path("/proc/sys/net/ipv4", setting).write_text(str(value))

    def ip(self, *commands):
        with self.entered():
            end_batches(begin_batch(commands))

    def run(self, command, **options):
        with self.entered():
            return self.lab.run(command, **options)

    def proc_rows(self, table):
        with self.entered():
            return pathlib.Path("/proc/thread-self/net", table).read_text().splitlines()[1:]

    def raw_sockets(self):
        return len(self.proc_rows("raw"))

    def unread_bytes(self):
        """In its raw sockets."""
        return sum(int(row.split()[4].split(":")[1], 16) for row in self.proc_rows("raw"))

    def end_to(self, other):
        """Our end of the first link to a node or a neighbour."""
        other = getattr(other, "node", other)
        return next(end for end in self.ends if end.far.node is other)

    def address_to(self, other):
        return self.end_to(other).address

    def wanted_routes(self):
        routes, first_ends = {}, {self: None}
        reached = [self]
        for node in reached:
            for end in node.ends:
                if end.link.is_cut:
                    continue
                routes.setdefault(end.link.subnet, first_ends[node])
                if end.far.node not in first_ends and (node is self or isinstance(node, Router)):
                    first = first_ends[end.far.node] = first_ends[node] or end
                    routes.setdefault(f"{end.far.node.id}/32", first)
                    reached.append(end.far.node)
        return {prefix: f"via {end.far.address} dev {end.interface}"
                for prefix, end in routes.items() if end}

    def plan_routes(self):
        """`flush` does not mind that a route has gone with its link."""
        wanted = self.wanted_routes()
        self.pending += [f"route flush {prefix} proto static" for prefix in self.routes
                         if prefix not in wanted]
        self.pending += [f"route replace {prefix} {way} proto static metric 10"
                         for prefix, way in wanted.items()]
        self.routes = wanted


class RouterDaemon(Pcepd):
    """A pcepd in a router's namespace, with that router's configuration."""

    def __init__(self, router, **options):
        self.router = router
        super().__init__(router.lab, start=False, **options)

    def configure(self, changes=None, network=None):
        assert changes is None and network is None, "change the router's attributes instead"
        self.address = self.router.id
        self.config.write_text(json.dumps(self.router.document(), indent=1))

    def spawn(self, wrapper=()):
        self.configure()
        with self.router.entered():
            super().spawn(wrapper)


class Router(Node):
    """
    A node that forwards, and its `daemon`, for which `options` are. These attributes make its
    configuration at each start and `daemon.reload()`; see rsvp_config.py.

    settings    for all of RSVP's interfaces
    interfaces  each one's own settings by its name, or None for one without RSVP
    rsvp        more for the "rsvp" container; None for no RSVP at all
    tunnels     a list
    reservable  kilobits a second, by interface
    entity      a PCEP entity's leaves; its address is the router's id unless they say otherwise
    topology    a networks.Network, such as the testbed's
    more        anything else for the document
    """

    def __init__(self, bed, name, *settings, id=None, entity=None, topology=None, **options):
        super().__init__(bed, name, id, forwards=True)
        self.settings = rsvp_config.merge(*bed.settings, *settings)
        self.interfaces, self.rsvp, self.tunnels, self.reservable, self.more = {}, {}, [], {}, {}
        self.entity, self.topology = entity, topology
        self.daemon = RouterDaemon(self, **options)

    def document(self):
        rsvp = rsvp_config.merge({"interfaces": self.settings}, self.rsvp or {})
        return rsvp_config.merge(
            {} if self.rsvp is None else rsvp_config.routing(self.id, self.interfaces, rsvp),
            rsvp_config.te(self.tunnels, self.reservable),
            {} if self.entity is None else document({"addr": [self.id]} | self.entity),
            self.topology.document() if self.topology else {}, self.more)

    def rsvp_state(self):
        """The "rsvp" container of an export."""
        protocols = self.daemon.export()["ietf-routing:routing"]["control-plane-protocols"]
        return protocols["control-plane-protocol"][0]["ietf-rsvp:rsvp"]

    def interface_state(self, name):
        return next(row for row in self.rsvp_state()["interfaces"]["interface"]
                    if row["name"] == name)

    def link_states(self):
        rows = self.daemon.export()["ietf-interfaces:interfaces"]["interface"]
        return {row["name"]: row["oper-status"] for row in rows}

    def wait_for_interface(self, name, status="up"):
        """Until the daemon has heard of it."""
        wait_equal(lambda: self.link_states()[name], status)

    def te_state(self):
        return self.daemon.export().get("ietf-te:te", {})


class End:
    def __init__(self, link, node, far_node, address):
        self.link, self.node = link, node
        self.address, self.prefix = address.split()[0].split("/")[0], address
        twins = sum(end.far.node is far_node for end in node.ends)
        self.interface = f"to-{far_node.name}" + (f"-{twins + 1}" if twins else "")

    @property
    def far(self):
        return self.link.ends[self is self.link.ends[0]]

    def is_running(self):
        with self.node.entered(), socket.socket(type=socket.SOCK_DGRAM) as probe:
            answer = fcntl.ioctl(probe, SIOCGIFFLAGS, struct.pack("40s", self.interface.encode()))
        return bool(struct.unpack_from("H", answer, 16)[0] & IFF_RUNNING)


class Link:
    """`addresses` are as `ip address add` takes them, and `attributes` a networks.Link's."""

    def __init__(self, bed, a, b, addresses=None, mtu=1500, **attributes):
        self.bed, self.mtu, self.number = bed, mtu, len(bed.links) + 1
        addresses = addresses or [f"10.128.{self.number}.{host}/30" for host in (1, 2)]
        self.subnet = str(ipaddress.ip_interface(addresses[0].split()[-1]).network)
        self.ends = [End(self, a, b, addresses[0]), End(self, b, a, addresses[1])]
        self.is_cut = False
        for end in self.ends:
            end.node.ends.append(end)
            if isinstance(end.node, Router):
                end.node.interfaces.setdefault(end.interface, {})
        self.te_links = bed.topology.link(a.name, b.name, *(end.address for end in self.ends),
                                          **{"te": 10} | attributes)
        bed.links.append(self)
        self.plan()

    def plan(self):
        """If both ends had the same index, the kernel would take a second to see the carrier."""
        first, second = (f"name {end.interface} index {next(self.bed.lab.numbers) + 1} "
                         f"address 02:00:00:00:{self.number:02x}:0{side} mtu {self.mtu} "
                         f"netns {end.node.path}" for side, end in enumerate(self.ends, 1))
        self.bed.pending.append(f"link add {first} type veth peer {second}")
        for end in self.ends:
            end.node.pending += [f"address add {end.prefix} dev {end.interface}",
                                 f"link set {end.interface} up"]

    def tap(self, side=0):
        self.bed.build()
        return Tap(self.ends[side])

    def cut(self, side=0, reroutes=True):
        """One end is shut down, and the other loses its carrier. Routes follow, as an IGP's do."""
        self.is_cut = True
        self.ends[side].node.ip(f"link set {self.ends[side].interface} down")
        if reroutes:
            self.bed.reroute()

    def repair(self):
        self.is_cut = False
        for end in self.ends:
            end.node.pending.append(f"link set {end.interface} up")
        self.bed.build()

    def mute(self, is_mute=True):
        """It loses every packet, and keeps its carrier."""
        for end in self.ends:
            end.node.run(["tc", "qdisc", "add" if is_mute else "delete", "dev", end.interface,
                          "root", "pfifo", "limit", 0])


class Testbed:
    """`settings` are for RSVP's interfaces on every router; `topology` has all nodes and links."""
    __test__ = False

    def __init__(self, lab, *settings):
        assert lab.own_network
        self.lab, self.settings = lab, settings
        self.nodes, self.links, self.unopened, self.pending = [], [], [], []
        self.topology = Network()

    def add(self, node):
        self.topology.node(node.name, node.id)
        return node

    def router(self, name, *settings, **options):
        return self.add(Router(self, name, *settings, **options))

    def host(self, name):
        """The lab's own namespace, as a node without a daemon."""
        return self.add(Node(self, name, is_new=False))

    def link(self, a, b, *addresses, **options):
        return Link(self, a, b, addresses, **options)

    def chain(self, *names, **link_options):
        routers = [self.router(name) for name in names]
        for pair in zip(routers, routers[1:]):
            self.link(*pair, **link_options)
        return routers

    def between(self, a, b):
        return a.end_to(b).link

    def neighbor(self, router, *addresses, name=None, id=None, mtu=1500, **options):
        """A scripted one, on a node and a link of its own; the router's address comes first."""
        node = self.add(Node(self, name or f"n{len(self.nodes) + 1}", id))
        self.unopened.append(Neighbor(self.link(router, node, *addresses, mtu=mtu).ends[1],
                                      **options))
        return self.unopened[-1]

    def reroute(self):
        """Runs all commands that are pending, too."""
        if self.pending:
            end_batches(begin_batch(self.pending))
            self.pending = []
        batches = []
        for node in self.nodes:
            node.plan_routes()
            with node.entered():
                batches.append(begin_batch(node.pending))
            node.pending = []
        end_batches(*batches)

    def wait_for_links(self):
        wait_for(lambda: all(end.is_running() for link in self.links if not link.is_cut
                             for end in link.ends), "the links to come up")

    def build(self):
        """Makes the links and routes, and lets the scripted neighbours listen."""
        if self.pending or any(node.pending for node in self.nodes):
            self.reroute()
            self.wait_for_links()
        while self.unopened:
            self.unopened.pop().open()

    def start(self, *routers):
        """Builds, and starts these routers, or all that do not run, at the same time."""
        self.build()
        daemons = [node.daemon for node in routers or self.nodes
                   if isinstance(node, Router) and not node.daemon.process]
        starts = [daemon.log().count(" ready\n") for daemon in daemons]
        for daemon in daemons:
            daemon.spawn()
        for daemon, count in zip(daemons, starts):
            daemon.wait_for_start(count)
