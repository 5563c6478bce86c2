"""
Capture files and the TCP connections in them, written from the formats' specifications and sharing
no code with the product. A Capture holds Segments, `frames` makes Packets of them, and `pcap` or
`pcapng` makes a file's bytes. Times are in microseconds since 1970.
"""
import collections
import ipaddress
import random
import struct

from pcep_wire import PORT

SECOND = 1000000
START = 1700000000 * SECOND
FIN, SYN, RST, PSH, ACK = 1, 2, 4, 8, 16
TCP = 6
NULL, ETHERNET, RAW, LOOP, COOKED, IPV4, IPV6, COOKED_2 = 0, 1, 101, 108, 113, 228, 229, 276
SNAPSHOT = 262144

# `length` is that on the wire, if `data` is only the beginning.
Packet = collections.namedtuple("Packet", "time data length", defaults=[None])

# `source` and `destination` are (address, port).
Segment = collections.namedtuple("Segment", "time source destination seq ack flags payload")


def checksum(data):
    return struct.pack("!H", -int.from_bytes(data + bytes(len(data) % 2), "big") % 0xffff)


def ip_packet(segment, ip_options=b"", extensions=(), tcp_options=b"", offloaded=False):
    """`extensions` are IPv6's, each (type, all but its first octet). Offloaded has no length."""
    source, destination = (ipaddress.ip_address(end[0]).packed
                           for end in (segment.source, segment.destination))
    head = struct.pack("!HHIIBBH", segment.source[1], segment.destination[1], segment.seq % 2**32,
                       segment.ack % 2**32, 20 + len(tcp_options) << 2, segment.flags, 65535)
    tail = bytes(2) + tcp_options + segment.payload
    pseudo_header = source + destination + struct.pack("!II", TCP, 18 + len(tail))
    body = head + checksum(pseudo_header + head + tail) + tail
    if len(source) == 4:
        size = 20 + len(ip_options)
        head = struct.pack("!BBHHHBB", 0x40 | size // 4, 0, 0 if offloaded else size + len(body),
                           0, 0x4000, 64, TCP)
        tail = source + destination + ip_options
        return head + checksum(head + tail) + tail + body
    following = TCP
    for kind, rest in reversed(extensions):
        body, following = bytes([following]) + rest + body, kind
    return (struct.pack("!IHBB", 6 << 28, 0 if offloaded else len(body), following, 64)
            + source + destination + body)


def link_header(link, version, vlans=()):
    """`vlans` are the tags' types, outermost first."""
    types = b"".join(struct.pack("!HH", tag, 7) for tag in vlans)
    types += b"\x08\x00" if version == 4 else b"\x86\xdd"
    family = 2 if version == 4 else 24
    mac = bytes([2, 0, 0, 0, 0, 1])
    return {ETHERNET: mac + mac + types,
            COOKED: struct.pack("!HHH8s", 0, 1, 6, mac) + types,
            COOKED_2: types[:2] + struct.pack("!HIHBB8s", 0, 2, 1, 0, 6, mac) + types[2:],
            NULL: struct.pack("<I", family), LOOP: struct.pack("!I", family),
            RAW: b"", IPV4: b"", IPV6: b""}[link]


def frames(segments, link=ETHERNET, vlans=(), trailer=b"", snapshot=SNAPSHOT, **ip):
    packets = []
    for segment in segments:
        packet = ip_packet(segment, **ip)
        data = link_header(link, packet[0] >> 4, vlans) + packet + trailer
        packets.append(Packet(segment.time, data[:snapshot], len(data)))
    return packets


def segment_of(packet):
    """That of a whole Ethernet frame with TCP right behind IP; None for any other."""
    data, at = packet.data, 12
    while data[at:at + 2] in (b"\x81\x00", b"\x88\xa8"):
        at += 4
    kind, ip = data[at:at + 2], data[at + 2:]
    if len(ip) < 40 or (packet.length or 0) > len(data):
        return None
    if kind == b"\x08\x00" and ip[9] == TCP and not int.from_bytes(ip[6:8], "big") & 0x3fff:
        addresses = ip[12:16], ip[16:20]
        tcp = ip[(ip[0] & 15) * 4:int.from_bytes(ip[2:4], "big") or None]
    elif kind == b"\x86\xdd" and ip[6] == TCP:
        addresses = ip[8:24], ip[24:40]
        tcp = ip[40:][:int.from_bytes(ip[4:6], "big") or None]
    else:
        return None
    *ports, seq, ack, size, flags = struct.unpack_from("!HHIIBB", tcp)
    ends = [(str(ipaddress.ip_address(address)), port) for address, port in zip(addresses, ports)]
    return Segment(packet.time, *ends, seq, ack, flags, tcp[(size >> 4) * 4:])


def pcap(packets, link=ETHERNET, order="<", nanoseconds=False):
    parts = [struct.pack(order + "IHHiIII", 0xa1b23c4d if nanoseconds else 0xa1b2c3d4, 2, 4, 0, 0,
                         SNAPSHOT, link)]
    for time, data, length in packets:
        parts += [struct.pack(order + "4I", time // SECOND, time % SECOND * 1000**nanoseconds,
                              len(data), length or len(data)), data]
    return b"".join(parts)


def pcapng(packets, link=ETHERNET, order="<", nanoseconds=False):
    def block(kind, layout, *fields, data=b""):
        body = struct.pack(order + layout, *fields) + data + bytes(-len(data) % 4)
        size = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + size + body + size

    parts = [block(0x0a0d0d0a, "IHHq", 0x1a2b3c4d, 1, 0, -1),
             block(1, "HHIHHB3xI", link, 0, SNAPSHOT, 9, 1, 9 if nanoseconds else 6, 0)]
    for time, data, length in packets:
        parts.append(block(6, "5I", 0, *divmod(time * 1000**nanoseconds, 2**32), len(data),
                           length or len(data), data=data))
    return b"".join(parts)


def read_pcap(content):
    order = "<" if content[3] == 0xa1 else ">"
    magic, link = struct.unpack_from(order + "I16xI", content)
    per_microsecond = {0xa1b2c3d4: 1, 0xa1b23c4d: 1000}[magic]
    packets, at = [], 24
    while at + 16 <= len(content):
        seconds, fraction, size, length = struct.unpack_from(order + "4I", content, at)
        at += 16 + size
        if at <= len(content):
            packets.append(Packet(seconds * SECOND + fraction // per_microsecond,
                                  content[at - size:at], length))
    return link, packets


def ticks_per_second(options, order):
    while len(options) >= 4:
        code, size = struct.unpack_from(order + "HH", options)
        if code == 9:
            return (2 if options[4] & 0x80 else 10) ** (options[4] & 0x7f)
        options = options[4 + size + -size % 4:]
    return SECOND


def read_pcapng(content):
    order = "<" if content[8] == 0x4d else ">"
    link, resolutions, packets, at = None, [], [], 0
    while at + 8 <= len(content):
        kind, size = struct.unpack_from(order + "II", content, at)
        body, at = content[at + 8:at + size - 4], at + size
        if kind == 1 and at <= len(content):
            link, = struct.unpack_from(order + "H", body)
            resolutions.append(ticks_per_second(body[8:], order))
        elif kind == 6 and at <= len(content):
            interface, high, low, size, length = struct.unpack_from(order + "5I", body)
            packets.append(Packet((high << 32 | low) * SECOND // resolutions[interface],
                                  body[20:20 + size], length))
    return link, packets


def read(content):
    """The link type and the whole packets of either format, even while it is being written."""
    return (read_pcapng if content.startswith(b"\n\r\r\n") else read_pcap)(content)


class Capture:
    """Segments and a clock, which each segment moves on by `step`."""

    def __init__(self, step=1000):
        self.segments = []
        self.time = START
        self.step = step

    def wait(self, seconds):
        self.time += round(seconds * SECOND)

    def ends(self, client, server, ports=(40000, PORT), first=(1000, 500000)):
        """Of a connection whose handshake is not in the capture."""
        ends = [End(self, (address, port), seq)
                for address, port, seq in zip((client, server), ports, first)]
        ends[0].other, ends[1].other = ends[1], ends[0]
        return ends

    def connect(self, *arguments, **options):
        client, server = self.ends(*arguments, **options)
        client.emit(SYN)
        server.emit(SYN | ACK)
        client.emit(ACK)
        return client, server

    def pcap(self):
        return pcap(frames(self.segments))


class End:
    """One end of a connection. It acknowledges all that the other has sent."""

    def __init__(self, capture, endpoint, seq):
        self.capture, self.endpoint, self.seq = capture, endpoint, seq
        self.other = None

    def emit(self, flags, payload=b"", captured=True):
        segment = Segment(self.capture.time, self.endpoint, self.other.endpoint, self.seq,
                          self.other.seq if flags & ACK else 0, flags, payload)
        self.seq += len(payload) + bool(flags & (SYN | FIN))
        self.capture.time += self.capture.step
        if captured:
            self.capture.segments.append(segment)
        return segment

    def send(self, *messages, captured=True):
        return self.emit(PSH | ACK, b"".join(messages), captured)


def pieces(segment, rng):
    """Segments that cover its payload, some of them reaching back into the one before."""
    size = len(segment.payload)
    if size < 2 or segment.flags & (SYN | RST):
        return [segment]
    cuts = sorted({0, size, *(rng.randrange(size) for _ in range(rng.randrange(4)))})
    starts = [max(0, cut - rng.choice([0, 0, 1, 7])) for cut in cuts]
    return [segment._replace(seq=segment.seq + start, payload=segment.payload[start:end],
                             flags=segment.flags if end == size else segment.flags & ~FIN)
            for start, end in zip(starts, cuts[1:])]


def mangle(packets, seed, reach=4, window=SECOND // 10):
    """
    The same TCP streams in other Ethernet frames: split, overlapping, repeated and reordered. A
    frame moves by less than `reach` places, among those of the same `window` of time. The time
    stamps stay in their order, as in a real capture.
    """
    rng = random.Random(seed)
    result = []
    for packet in packets:
        segment = segment_of(packet)
        for piece in frames(pieces(segment, rng)) if segment else [packet]:
            result += [piece] * rng.choice([1, 1, 1, 2])
    places = [(packet.time // window, at + rng.uniform(0, reach), at)
              for at, packet in enumerate(result)]
    return [result[at]._replace(time=time)
            for (_, _, at), time in zip(sorted(places), sorted(p.time for p in result))]
