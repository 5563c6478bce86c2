"""The IPv4 packets that carry RSVP: made, cut into fragments, captured and put together."""
import dataclasses
import errno
import socket
import time

import captures
from rsvp_layout import pack, unpack
from rsvp_wire import PROTOCOL, Message

ROUTER_ALERT = bytes([148, 4, 0, 0])
MORE_FRAGMENTS = 0x2000
OFFSET = 0x1fff
PRECEDENCE_6 = 0xc0
HEADER = "11222112aa"
ETHERNET_HEADER_SIZE = 14
ETH_P_ALL = 3
SO_RCVBUFFORCE = 33


@dataclasses.dataclass
class Packet:
    """`sizes` are those of the fragments that it came in, and `time` is in microseconds."""
    source: str
    destination: str
    payload: bytes
    ttl: int = 255
    options: bytes = b""
    tos: int = PRECEDENCE_6
    id: int = 1
    sizes: tuple = dataclasses.field(default=(), compare=False)
    time: int = dataclasses.field(default=0, compare=False)

    @property
    def router_alert(self):
        return self.options == ROUTER_ALERT

    @property
    def message(self):
        message = Message(self.payload)
        message.packet = self
        return message

    def fragments(self, mtu=1500):
        size = 20 + len(self.options)
        step = mtu if size + len(self.payload) <= mtu else (mtu - size) // 8 * 8
        for at in range(0, len(self.payload) or 1, step):
            part = self.payload[at:at + step]
            place = at // 8 | MORE_FRAGMENTS * (at + step < len(self.payload))
            header = pack(HEADER, 0x40 | size // 4, self.tos, size + len(part), self.id, place,
                          self.ttl, PROTOCOL, 0, self.source, self.destination) + self.options
            yield header[:10] + captures.checksum(header) + header[12:] + part


def is_rsvp(frame):
    return frame[12:14] == b"\x08\x00" and frame[ETHERNET_HEADER_SIZE + 9] == PROTOCOL


class Reassembly:
    """A link keeps the order of fragments, and all of a packet's must have the same header."""

    def __init__(self):
        self.begun = {}

    def take(self, frame):
        """Of a captures.Packet with an Ethernet frame; gives the Packet that it ends, or None."""
        data = frame.data[ETHERNET_HEADER_SIZE:]
        first, tos, length, id, place, ttl, _, _, *ends = unpack(HEADER, data[:20])
        size = 4 * (first & 15)
        assert captures.checksum(data[:size]) == bytes(2) and length <= len(data), data.hex()
        packet = Packet(*ends, b"", ttl, data[20:size], tos, id, time=frame.time)
        before = self.begun.pop((*ends, id), packet)
        assert dataclasses.replace(before, payload=b"") == packet, (before, packet)
        assert len(before.payload) == 8 * (place & OFFSET), "a fragment is missing"
        packet.payload, packet.sizes = before.payload + data[size:length], (*before.sizes, length)
        if not place & MORE_FRAGMENTS:
            return packet
        self.begun[*ends, id] = packet
        return None


def packets_of(frames):
    reassembly = Reassembly()
    return [packet for frame in frames
            if is_rsvp(frame.data) and (packet := reassembly.take(frame))]


class Tap:
    """Records the RSVP frames that pass one end of a link, either way, from now on."""

    def __init__(self, end):
        with end.node.entered():
            self.socket = end.node.lab.enter_context(
                socket.socket(socket.AF_PACKET, socket.SOCK_RAW | socket.SOCK_NONBLOCK, 0))
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        self.socket.bind((end.interface, ETH_P_ALL))
        self.recorded = []

    def read(self):
        """Yields each new frame, and whether it arrived rather than left."""
        while True:
            try:
                data, address = self.socket.recvfrom(1 << 17)
            except OSError as error:
                if error.errno == errno.ENETDOWN:
                    continue
                assert error.errno == errno.EAGAIN
                return
            if is_rsvp(data):
                self.recorded.append(captures.Packet(time.time_ns() // 1000, data))
                yield self.recorded[-1], address[2] != socket.PACKET_OUTGOING

    def frames(self):
        """All so far, for tshark.py or captures.pcap. Their times are those of the reading."""
        list(self.read())
        return list(self.recorded)

    def messages(self, kind=None):
        """All so far, with those in Bundles taken out."""
        return [part for packet in packets_of(self.frames()) for part in packet.message.parts
                if kind in (None, part.type)]
