"""Path requests a second over PCEP, from a PCC that keeps many of them pending."""
import random
import statistics
import time

import measuring  # noqa: F401 (it puts the tests' modules on the path)

import pcep_wire as wire
from networks import Network
from speakers import join

SIDE = 18
AT_ONCE = 1000
ROUNDS = 30


def grid(chance):
    network = Network("grid")
    for node in range(SIDE * SIDE):
        for neighbour in [node - 1] * (node % SIDE > 0) + [node - SIDE] * (node >= SIDE):
            network.link(f"n{neighbour}", f"n{node}", te=chance.randint(1, 100))
    return network


def seconds_to_answer(peer, request):
    """The replies are checked once the clock has stopped."""
    start = time.perf_counter()
    peer.socket.sendall(request)
    data = bytearray()
    at = count = 0
    while count < AT_ONCE:
        more = peer.socket.recv(1 << 20)
        assert more, "the session ended"
        data += more
        while at + 4 <= len(data) and (end := at + (data[at + 2] << 8 | data[at + 3])) <= len(data):
            at, count = end, count + 1
    took = time.perf_counter() - start
    assert all(reply.objects(wire.Class.ERO) for reply in wire.split(bytes(data))[0])
    return took


def requests(lab):
    chance = random.Random(1)
    network = grid(chance)
    ids = [node.id for node in network.nodes.values()]
    peer = join(lab.pcepd({"keepalive-timer": 0}, network=network), keepalive=0)
    took = statistics.median(
        seconds_to_answer(peer, wire.pcreq(*(wire.request(number, *chance.sample(ids, 2))
                                             for number in range(1, AT_ONCE + 1))))
        for _ in range(ROUNDS))
    print(f"       path requests a second over PCEP: {AT_ONCE / took:,.0f} (random pairs of "
          f"{len(ids)} nodes, {AT_ONCE:,} at once, median of {ROUNDS})", flush=True)
