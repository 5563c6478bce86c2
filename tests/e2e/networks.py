"""Builds RFC 8795 topologies for a configuration.

    network = Network()
    network.node("a", "10.0.0.1", sid=16001)
    network.node("b", "10.0.0.2", sid=16002)
    network.link("a", "b", "10.1.0.1", "10.1.0.2", te=10, bandwidth=1000, sids=(24001, 24002))
    Pcepd(lab, network=network)
"""
from dataclasses import dataclass, replace
from ipaddress import IPv4Address

TE = "ietf-te-topology:"
POINTS = "ietf-network-topology:termination-point"
LINKS = "ietf-network-topology:link"
FIRST_NODE_ID = IPv4Address("10.0.0.1")
FIRST_INTERFACE = IPv4Address("10.128.0.0")


def given(members):
    return {name: value for name, value in members.items() if value is not None}


def te_bandwidth(value):
    return None if value is None else {"te-bandwidth": {"generic": str(value)}}


@dataclass
class Node:
    name: str
    id: str
    sid: int = None
    status: str = None

    def document(self, interfaces):
        attributes = given({"admin-status": self.status, "pcep-bridge:sid": self.sid})
        points = [{"tp-id": f"if-{end}", TE + "te-tp-id": end} for end in interfaces]
        return given({"node-id": self.name, POINTS: points or None, TE + "te-node-id": self.id,
                      TE + "te": {"te-node-attributes": attributes} if attributes else None})


@dataclass
class Link:
    """One direction. Its ends are addresses, or numbers if it is unnumbered."""
    name: str
    source: str
    destination: str
    near: object
    far: object
    te: int = None
    igp: int = None
    delay: int = None
    bandwidth: object = None  # reservable, in bytes a second
    unreserved: dict = None  # by priority
    colours: int = None
    srlgs: tuple = ()
    sid: int = None
    status: str = None

    def document(self):
        attributes = given({
            "admin-status": self.status,
            "administrative-group": self.colours and self.colours.to_bytes(4, "big").hex(":")
            or None,
            "max-resv-link-bandwidth": te_bandwidth(self.bandwidth),
            "unreserved-bandwidth": [{"priority": priority, **te_bandwidth(value)} for
                                     priority, value in (self.unreserved or {}).items()] or None,
            "te-default-metric": self.te, "te-delay-metric": self.delay, "te-igp-metric": self.igp,
            "te-srlgs": {"value": list(self.srlgs)} if self.srlgs else None,
            "pcep-bridge:sid": self.sid})
        return given({"link-id": self.name,
                      "source": {"source-node": self.source, "source-tp": f"if-{self.near}"},
                      "destination": {"dest-node": self.destination, "dest-tp": f"if-{self.far}"},
                      TE + "te": {"te-link-attributes": attributes} if attributes else None})


class Network:
    """`nodes` (by name) and `links` may be changed between one document() and the next."""

    def __init__(self, name="lab"):
        self.name = name
        self.nodes = {}
        self.links = []
        self.links_made = 0

    def node(self, name, id=None, **attributes):
        """Without an id, nodes count up from 10.0.0.1."""
        self.nodes[name] = Node(name, id or str(FIRST_NODE_ID + len(self.nodes)), **attributes)
        return self.nodes[name]

    def one_way(self, source, destination, near=None, far=None, **attributes):
        """Makes the nodes that are new. Without ends, it gets a /31 from 10.128.0.0/9."""
        for name in (source, destination):
            if name not in self.nodes:
                self.node(name)
        if near is None:
            near, far = (str(FIRST_INTERFACE + 2 * self.links_made + end) for end in (0, 1))
        self.links_made += 1
        self.links.append(Link(f"{source}-{destination}-{near}", source, destination, near, far,
                               **attributes))
        return self.links[-1]

    def link(self, a, b, near=None, far=None, sids=(None, None), **attributes):
        """Returns both directions, which differ only in their SIDs; see Link for attributes."""
        forth = self.one_way(a, b, near, far, sid=sids[0], **attributes)
        back = replace(forth, name=f"{b}-{a}-{forth.far}", source=b, destination=a,
                       near=forth.far, far=forth.near, sid=sids[1])
        self.links.append(back)
        return forth, back

    def document(self):
        interfaces = {name: {} for name in self.nodes}
        for link in self.links:
            interfaces[link.source][link.near] = interfaces[link.destination][link.far] = True
        return {"ietf-network:networks": {"network": [given({
            "network-id": self.name, "network-types": {TE + "te-topology": {}},
            "node": [node.document(interfaces[name]) for name, node in self.nodes.items()] or None,
            LINKS: [link.document() for link in self.links] or None})]}}


def read_graph(path):
    """A .graph sample: node i is "n{i}", a weight is both metrics, and bandwidths are kbit/s."""
    lines = [line.split() for line in path.read_text().splitlines() if line.strip()]
    node_count = int(lines[0][1])
    network = Network(path.stem)
    for index in range(node_count):
        network.node(f"n{index}", sid=16000 + index)
    unpaired = {}
    for _, source, destination, weight, kilobits, delay in lines[node_count + 4:]:
        waiting = unpaired.get((destination, source))
        back = waiting.pop(0) if waiting else None
        link = network.one_way(f"n{source}", f"n{destination}",
                               *((back.far, back.near) if back else ()), te=int(weight),
                               igp=int(weight), delay=int(delay), bandwidth=int(kilobits) * 125)
        if not back:
            unpaired.setdefault((source, destination), []).append(link)
    return network
