"""
A scripted RSVP neighbour, at one end of a link of testbed.py. It sends nothing unasked, but may be
told to answer Hellos, message ids and Challenges, which a thread of its own then does.

    upstream = bed.neighbor(router)
    bed.start()
    lsp = Flow.lsp(upstream.id, router.id)
    upstream.send(lsp.path(upstream.address))
    assert upstream.expect(Type.RESV, lsp)[Label] == Label(3)
"""
import itertools
import select
import socket
import threading

import rsvp_wire as wire
from rsvp_ip import ROUTER_ALERT, Packet, Reassembly, Tap
from rsvp_wire import Class, Message, Type
from waiting import PATIENCE


def meets(message, condition):
    """A condition is a type, an object that it has, a Flow that it is about, or a function."""
    if isinstance(condition, int):
        return message.type == condition
    if isinstance(condition, wire.Flow):
        return condition.is_in(message)
    return condition(message) if callable(condition) else message.has(condition)


class Neighbor:
    """
    Every argument but the first is an attribute that may be changed later. With `acks` it also sets
    the flag for refresh reduction, and with a `key` it signs; `restart` is a RestartCap for its
    Hellos. `received` has every message so far, with those in Bundles taken out.
    """

    def __init__(self, end, hellos=False, acks=False, key=None, restart=None, instance=0x1234):
        self.end, self.node, self.link = end, end.node, end.link
        self.id, self.address, self.peer = end.node.id, end.address, end.far.address
        self.hellos, self.acks, self.key = hellos, acks, key
        self.restart, self.instance, self.peer_instance = restart, instance, 0
        self.sequence = 0
        self.packet_ids = itertools.cycle(range(1, 1 << 16))
        self.received, self.unread, self.received_frames = [], [], []
        self.changed = threading.Condition()
        self.reassembly = Reassembly()
        self.failure = None

    def open(self):
        lab = self.node.lab
        self.tap = Tap(self.end)
        with self.node.entered():
            self.socket = lab.enter_context(socket.socket(type=socket.SOCK_RAW,
                                                          proto=wire.PROTOCOL))
        self.socket.setsockopt(socket.IPPROTO_IP, socket.IP_HDRINCL, 1)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE,
                               self.end.interface.encode())
        stopper, stopped = map(lab.enter_context, socket.socketpair())
        thread = threading.Thread(target=self.listen, args=[stopped], daemon=True)
        thread.start()
        lab.callback(self.raise_failure)
        lab.callback(thread.join)
        lab.callback(stopper.close)

    def raise_failure(self):
        if self.failure:
            raise self.failure

    def listen(self, stopped):
        poll = select.poll()
        for source in stopped, self.tap.socket:
            poll.register(source, select.POLLIN)
        while not self.failure and stopped.fileno() not in dict(poll.poll()):
            self.catch_up()

    def catch_up(self):
        with self.changed:
            try:
                for frame, arrived in self.tap.read():
                    self.received_frames += [frame] * arrived
                    if arrived and (packet := self.reassembly.take(frame)):
                        self.take(packet.message)
            except Exception as failure:
                self.failure = failure
            self.changed.notify_all()

    def take(self, whole):
        for message in whole.parts:
            self.received.append(message)
            self.unread.append(message)
            self.answer(message)

    def answer(self, message):
        if greeting := message.get(Class.HELLO):
            self.peer_instance = greeting.source
        if self.hellos and message.get(wire.HelloRequest):
            self.send(self.hello(wire.HelloAck))
        if self.acks and (id := message.get(wire.MessageId)) and id.flags & wire.ACK_DESIRED:
            self.send(wire.ack(wire.Ack(id.epoch, id.id)))
        if self.key and message.type == Type.CHALLENGE:
            self.send(wire.response(message))

    def hello(self, kind=wire.HelloRequest):
        return wire.hello(kind(self.instance, self.peer_instance), *filter(None, [self.restart]))

    def packet(self, data, **changes):
        """Addressed as its type is (RFC 2205 section 3.1); `changes` are a Packet's fields."""
        fields = {"source": self.address, "destination": self.peer}
        message = Message(data)
        if "destination" not in changes and message.type in (Type.PATH, Type.PATH_TEAR):
            fields = {"source": getattr(message.get(Class.SENDER), "address", self.address),
                      "destination": message[Class.SESSION].destination, "options": ROUTER_ALERT}
        elif "destination" not in changes and message.type == Type.RESV_CONF:
            fields |= {"destination": message[wire.Confirm].receiver, "options": ROUTER_ALERT}
        fields |= {"ttl": message.ttl if len(data) > 4 else 255, "id": next(self.packet_ids)}
        return Packet(payload=bytes(data), **fields | changes)

    def send_packet(self, packet):
        for fragment in packet.fragments(self.link.mtu):
            self.socket.sendto(fragment, (self.peer, 0))

    def send_raw(self, data, **changes):
        """Any bytes, unchanged, to the router's own address."""
        self.send_packet(self.packet(data, **{"destination": self.peer} | changes))

    def send(self, *messages, **changes):
        """Each in a packet of its own, with the flag and the signature that are due."""
        with self.changed:
            for message in messages:
                if self.acks:
                    message = message.but(flags=wire.REDUCES_REFRESHES)
                if self.key:
                    self.sequence += 1
                    message = message.signed(self.key, self.sequence)
                self.send_packet(self.packet(message, **changes))

    def seen(self, *conditions):
        """All so far that meet the conditions, read or not."""
        self.catch_up()
        self.raise_failure()
        return [message for message in list(self.received)
                if all(meets(message, condition) for condition in conditions)]

    def expect(self, *conditions):
        """Waits for the first unread message that meets them all. Others stay unread."""
        def place():
            self.raise_failure()
            return next((at for at, message in enumerate(self.unread, 1)
                         if all(meets(message, condition) for condition in conditions)), None)

        with self.changed:
            at = self.changed.wait_for(place, PATIENCE)
            assert at, f"no {conditions} in {[m for m in self.unread if m.type != Type.HELLO][-9:]}"
            return self.unread.pop(at - 1)

    def skip(self):
        """Takes all that has come so far as read."""
        with self.changed:
            self.catch_up()
            self.unread.clear()

    def barrier(self):
        """Proves that the router has read all sent so far. It costs a Hello, which must be on."""
        def is_ack(message):
            return message.get(wire.HelloAck)

        with self.changed:
            self.catch_up()
            self.unread = [message for message in self.unread if not is_ack(message)]
            self.send(self.hello())
        self.expect(is_ack)

    def frames(self, only_received=False):
        """All so far, for tshark.py."""
        with self.changed:
            self.catch_up()
            return list(self.received_frames if only_received else self.tap.recorded)
