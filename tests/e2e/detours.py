"""
Four ways from s to t, each the best at something, and a trap for diverse paths from p to q.

    via   TE  IGP  delay  bandwidth  colours  SRLG
    a      2   20    200        100        1     7
    b      4    2    400       1000        2     7
    c      6   40     20        500        6     8
    none  50   50    500         10        0
"""
import pcep_wire as wire
from networks import Network

ID = {name: f"10.0.0.{number}" for number, name in enumerate("stabcpqxyz", 1)}
S, T, P, Q = (ID[name] for name in "stpq")
VIA = {"a": ["10.1.0.2", "10.1.1.2"], "b": ["10.2.0.2", "10.2.1.2"],
       "c": ["10.3.0.2", "10.3.1.2"], "direct": ["10.4.0.2"]}
SHORTEST = ["10.5.0.2", "10.5.1.2", "10.5.2.2"]
SEGMENT_ROUTING = {"capabilities": {"sr-mpls": {"enabled": True}}}
UPPER, LOWER = ["10.5.0.2", "10.5.3.2"], ["10.5.4.2", "10.5.2.2"]


def detours():
    network = Network()
    for number, (name, address) in enumerate(ID.items(), 1):
        network.node(name, address, sid=16000 + number)

    def link(a, b, subnet, **attributes):
        network.link(a, b, f"10.{subnet}.1", f"10.{subnet}.2", **attributes)

    for number, (via, te, igp, delay, bandwidth, colours, srlg) in enumerate([
            ("a", 1, 10, 100, 100, 1, 7), ("b", 2, 1, 200, 1000, 2, 7),
            ("c", 3, 20, 10, 500, 6, 8)], 1):
        for half, ends in enumerate([("s", via), (via, "t")]):
            link(*ends, f"{number}.{half}", te=te, igp=igp, delay=delay, bandwidth=bandwidth,
                 colours=colours, srlgs=[srlg], sids=(24000 + 10 * number + half, None))
    link("s", "t", "4.0", te=50, igp=50, delay=500, bandwidth=10)
    for number, (ends, te) in enumerate([("px", 1), ("xy", 1), ("yq", 1), ("xq", 5), ("py", 6)]):
        link(*ends, f"5.{number}", te=te, igp=te)
    network.one_way("q", "z", "10.6.0.1", "10.6.0.2", te=1, igp=1)
    return network


def answers(peer, *parts, count=1):
    peer.send(wire.pcreq(*parts))
    return [peer.receive() for _ in range(count)]


def total(kind, value):
    return wire.metric(kind, value, wire.COMPUTED)
