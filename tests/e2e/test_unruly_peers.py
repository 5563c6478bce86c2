"""A peer that never reads, trickles or floods costs bounded memory, and the others are served."""
import contextlib
import itertools
import select
import socket
import struct

import pytest

import pcep_wire as wire
from pcep_wire import Type
from speakers import DESTINATION, SOURCE, call, join, no_path_reply
from strain import MIB, Strained, repeating
from waiting import wait_for

LONG_PATH = {"pcep-bridge:static-path": [{"source": SOURCE, "destination": DESTINATION,
                                          "hop": [f"198.51.100.{n}" for n in range(10, 74)]}]}
REQUESTS = wire.pcreq(*range(1, 101))


def stop_reading(pce, peer):
    """Asks until pcepd takes no more. Returns how many requests it took."""
    peer.socket.setblocking(False)
    unsent = b""
    counts = [None]

    def is_stuck():
        nonlocal unsent
        with contextlib.suppress(BlockingIOError):
            while True:
                unsent = unsent or REQUESTS
                unsent = unsent[peer.socket.send(unsent):]
        counts.append(pce.daemon.peer(peer.address)["req-rcvd"])
        return counts[-1] and counts[-15:] == counts[-1:] * 15

    wait_for(is_stuck, "pcepd to stop reading")
    return counts[-1]


@pytest.mark.once
def test_a_peer_that_never_reads_is_not_read_from_until_it_does(lab):
    pce = Strained(lab, LONG_PATH)
    peer = join(pce.daemon)
    taken = stop_reading(pce, peer)
    with pce.without_spinning():
        pce.assert_serves_the_others()
    pce.assert_grew_less_than(4 * MIB)

    peer.socket.settimeout(pce.bystander.socket.gettimeout())
    with repeating(lambda: peer.socket.recv(MIB)):
        wait_for(lambda: pce.daemon.peer(peer.address)["req-rcvd"] > taken, "reading to resume")


def test_news_for_a_peer_that_never_reads_does_not_pile_up(lab):
    pce = Strained(lab, {**LONG_PATH, "pcep-bridge:max-pending-requests": 1,
                         "pcep-notification-max-rate": 0})
    deaf = join(pce.daemon, keepalive=0, dead_timer=0)
    stop_reading(pce, deaf)
    pce.bystander.disconnect()

    # Each round begins and ends an overload, which every peer is told of in 24 bytes.
    other = join(pce.daemon, 3)
    rounds = (wire.pcreq(wire.svec(1, 2, 3), 1, 2) + wire.pcntf(wire.PCC_CANCELS, 1, 2)) * 1000
    batches = 0
    while pce.daemon.sessions(deaf.address):
        assert len(other.ask(rounds)) == 2000
        batches += 1
        # The kernel may still take some of it.
        assert batches * 24000 < 6 * MIB
    assert batches * 24000 > MIB / 2
    pce.daemon.wait_for_session(other.address)
    pce.assert_grew_less_than(4 * MIB)
    assert call(pce.daemon).establish().barrier() == []


@pytest.mark.once
def test_the_longest_message_a_byte_at_a_time(lab):
    pce = Strained(lab)
    peer = join(pce.daemon)
    message = wire.pcreq(7, wire.pcep_object(wire.UNKNOWN_CLASS, bytes(65500)))
    assert len(message) == 65532
    for place in range(len(message) - 1):
        peer.socket.send(message[place:place + 1])
    with pce.without_spinning():
        pce.assert_serves_the_others()
    peer.socket.send(message[-1:])
    assert peer.receive() == no_path_reply(7)
    pce.assert_grew_less_than(2 * MIB)


def discard_input(peer):
    while select.select([peer.socket], [], [], 0)[0]:
        assert peer.socket.recv(MIB)


FLOODS = {
    "keepalives": lambda _: wire.keepalive() * 4000,
    "requests": lambda _: REQUESTS * 5,
    "opens": lambda _: wire.open_message() * 1000,
    # Ids that never come, in the order that is dearest to keep sorted.
    "svecs": lambda n: wire.pcreq(wire.svec(*range(2**31 - n * 16000, 2**31 - (n + 1) * 16000, -1)),
                                  1),
}


@pytest.mark.parametrize("kind", [
    pytest.param(kind, marks=pytest.mark.threads if kind == "requests" else pytest.mark.once)
    for kind in FLOODS])
def test_a_flood_of_messages(lab, kind):
    pce = Strained(lab)
    peer = join(pce.daemon)
    peer.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 65536)
    numbers = itertools.count()

    def flood():
        peer.socket.sendall(FLOODS[kind](next(numbers)))
        discard_input(peer)

    with repeating(flood):
        pce.assert_serves_the_others()
    assert pce.daemon.sessions(peer.address)[0]["state"] == "session-up"
    pce.assert_grew_less_than(8 * MIB)
    if kind == "opens":
        pce.assert_log_is_limited(f"peer {peer.address}: sent ")


def test_each_of_many_waiting_sets_is_answered_when_it_is_complete(lab):
    peer = join(lab.pcepd())
    firsts = range(1, 4096, 2)
    assert peer.ask(*(wire.pcreq(wire.svec(first, first + 1), first) for first in firsts)) == []
    for first in (2001, 1, 4095):
        assert peer.ask(wire.pcreq(first + 1)) == [no_path_reply(first), no_path_reply(first + 1)]


@pytest.mark.parametrize("kind", [pytest.param("strangers", marks=pytest.mark.once),
                                  "unknown messages"])
def test_a_flood_of_connections(lab, kind):
    pce = Strained(lab, {"pcep-bridge:accept-from": [f"{lab.address(128)}/25"]})
    descriptors = pce.descriptors()
    source = lab.address(2 if kind == "strangers" else 130)
    words = wire.open_message() + wire.keepalive() + wire.message(wire.UNKNOWN_TYPE) * 100

    def connect():
        for _ in range(200):
            with socket.socket() as connection, contextlib.suppress(ConnectionError):
                # A reset leaves no port in TIME-WAIT.
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                connection.bind((source, 0))
                connection.connect((pce.daemon.address, wire.PORT))
                if kind != "strangers":
                    connection.sendall(words)
                    while connection.recv(MIB):
                        pass

    with repeating(connect):
        pce.assert_serves_the_others()
    wait_for(lambda: pce.descriptors() <= descriptors, "the connections to be freed")
    pce.assert_grew_less_than(8 * MIB)
    pce.assert_log_is_limited(f"{source} refused" if kind == "strangers" else f"{source}: sent ")


@pytest.mark.once
def test_refused_connections_that_stay_open_hold_256_descriptors_at_most(lab):
    pce = Strained(lab)
    descriptors = pce.descriptors()
    for connection in [call(pce.daemon, 250) for _ in range(400)]:
        assert connection.expect(Type.PCERR).errors == [(9, 1)]
    pce.bystander.barrier()
    pce.bystander.barrier()
    assert pce.descriptors() <= descriptors + 256
    wait_for(lambda: pce.descriptors() <= descriptors, "the descriptors to be closed")
