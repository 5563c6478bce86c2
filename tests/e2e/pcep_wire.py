"""
PCEP on the wire, written from RFC 5440 and sharing no code with the product. Builders return
bytes, so a test can join, cut or spoil them. The parser is strict: it is the judge of pcepd.
"""
import collections
import enum
import ipaddress
import struct

PORT = 4189
HEADER_SIZE = 4
VERSION_1 = 0x20


class Type(enum.IntEnum):
    OPEN = 1
    KEEPALIVE = 2
    PCREQ = 3
    PCREP = 4
    PCNTF = 5
    PCERR = 6
    CLOSE = 7
    PCRPT = 10
    PCUPD = 11
    PCINITIATE = 12
    START_TLS = 13


class Class(enum.IntEnum):
    OPEN = 1
    RP = 2
    NO_PATH = 3
    END_POINTS = 4
    BANDWIDTH = 5
    METRIC = 6
    ERO = 7
    RRO = 8
    LSPA = 9
    IRO = 10
    SVEC = 11
    NOTIFICATION = 12
    ERROR = 13
    LOAD_BALANCING = 14
    CLOSE = 15
    PATH_KEY = 16
    XRO = 17
    OF = 21
    LSP = 32
    SRP = 33


class Tlv(enum.IntEnum):
    NO_PATH_VECTOR = 1
    OVERLOAD_DURATION = 2
    REQ_MISSING = 3
    STATEFUL_CAPABILITY = 16
    SR_CAPABILITY = 26
    PATH_SETUP_TYPE = 28


# A message type and an object class from the experimental ranges of RFC 8356.
UNKNOWN_TYPE = 252
UNKNOWN_CLASS = 248

RP_REOPTIMISATION = 0x08
RP_BIDIRECTIONAL = 0x10
RP_SUPPLY_OF = 0x80
RP_PATH_KEY = 0x100

IGP, TE, HOP_COUNT, SET_IGP, SET_TE, SID_DEPTH, DELAY = 1, 2, 3, 6, 7, 11, 12
BOUND, COMPUTED = 1, 2
MCP, MLP, MBP, MCC = 1, 2, 3, 6
AS_INTERFACE, AS_NODE, AS_SRLGS = 0, 1, 2

PCC_CANCELS, PCE_CANCELS, OVERLOADED, OVERLOAD_OVER = (1, 1), (1, 2), (2, 1), (2, 2)

# The size of the fixed fields, for the objects that have TLVs after them.
TLVS_AT = {Class.OPEN: 4, Class.RP: 8, Class.NO_PATH: 4, Class.NOTIFICATION: 4, Class.ERROR: 4,
           Class.CLOSE: 4}


def words(*numbers):
    return struct.pack(f"!{len(numbers)}I", *numbers)


def tlv(kind, value):
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def pcep_object(object_class, body=b"", object_type=1, p=False):
    return struct.pack("!BBH", object_class, object_type << 4 | p << 1,
                       HEADER_SIZE + len(body)) + body


def message(kind, *objects):
    body = b"".join(objects)
    return struct.pack("!BBH", VERSION_1, kind, HEADER_SIZE + len(body)) + body


def open_object(keepalive=30, dead_timer=120, session_id=1, tlvs=b""):
    return pcep_object(Class.OPEN, bytes([VERSION_1, keepalive, dead_timer, session_id]) + tlvs)


def rp(request_id, flags=0, p=True, tlvs=b""):
    return pcep_object(Class.RP, words(flags, request_id) + tlvs, p=p)


def end_points(source="198.51.100.1", destination="198.51.100.9", p=True):
    packed = ipaddress.ip_address(source).packed + ipaddress.ip_address(destination).packed
    return pcep_object(Class.END_POINTS, packed, 1 if len(packed) == 8 else 2, p)


def svec(*request_ids, flags=0, p=True):
    return pcep_object(Class.SVEC, words(flags, *request_ids), p=p)


def bandwidth(bytes_per_second, p=False):
    return pcep_object(Class.BANDWIDTH, struct.pack("!f", bytes_per_second), p=p)


def metric(kind, value, flags=0, p=False):
    return pcep_object(Class.METRIC, struct.pack("!HBBf", 0, flags, kind, value), p=p)


def no_path(nature=0, tlvs=b""):
    return pcep_object(Class.NO_PATH, bytes([nature, 0, 0, 0]) + tlvs)


def hop(address, loose=False):
    packed = ipaddress.ip_address(address).packed
    kind = 1 if len(packed) == 4 else 2
    return bytes([loose << 7 | kind, len(packed) + 4, *packed, 8 * len(packed), 0])


def ero(*hops):
    """Each hop is an address, or the bytes of a subobject."""
    return pcep_object(Class.ERO, b"".join(h if isinstance(h, bytes) else hop(h) for h in hops))


def iro(*addresses, loose=False, p=True):
    return pcep_object(Class.IRO, b"".join(hop(address, loose) for address in addresses), p=p)


def excluded(address, attribute, desired=False):
    return hop(address, desired)[:-1] + bytes([attribute])


def excluded_srlg(number):
    return struct.pack("!BBIH", 34, 8, number, AS_SRLGS)


def xro(*subobjects, p=True):
    return pcep_object(Class.XRO, bytes(4) + b"".join(subobjects), p=p)


def lspa(exclude_any=0, include_any=0, include_all=0, setup=7, hold=7, flags=0, p=True):
    return pcep_object(Class.LSPA, words(exclude_any, include_any, include_all)
                       + bytes([setup, hold, flags, 0]), p=p)


def objective(code, p=False):
    return pcep_object(Class.OF, words(code << 16), p=p)


def key_hop(key, pce_id):
    packed = ipaddress.ip_address(pce_id).packed
    return struct.pack("!BBH", 64 if len(packed) == 4 else 65, 4 + len(packed), key) + packed


def expansion(request_id, key, pce_id):
    return rp(request_id, RP_PATH_KEY) + pcep_object(Class.PATH_KEY, key_hop(key, pce_id), p=True)


def lsp(plsp_id=0, flags=0):
    return pcep_object(Class.LSP, words(plsp_id << 12 | flags), p=True)


def error_object(kind, value, tlvs=b""):
    return pcep_object(Class.ERROR, bytes([0, 0, kind, value]) + tlvs)


def notification_object(kind, value, tlvs=b""):
    return pcep_object(Class.NOTIFICATION, bytes([0, 0, kind, value]) + tlvs)


def open_message(*arguments, **fields):
    return message(Type.OPEN, open_object(*arguments, **fields))


def start_tls():
    return message(Type.START_TLS)


def keepalive():
    return message(Type.KEEPALIVE)


def request(request_id, *addresses):
    """One request's objects, to put in a PCReq."""
    return rp(request_id) + end_points(*addresses)


def pcreq(*parts):
    """Each part is the id of a plain request, or the bytes of objects."""
    return message(Type.PCREQ, *(request(p) if isinstance(p, int) else p for p in parts))


def pcrep(*objects):
    return message(Type.PCREP, *objects)


def pcerr(code, *request_ids):
    return message(Type.PCERR, *(rp(i, p=False) for i in request_ids), error_object(*code))


def pcntf(code, *request_ids):
    return message(Type.PCNTF, *(rp(i, p=False) for i in request_ids), notification_object(*code))


def proposal(keepalive, dead_timer):
    return message(Type.PCERR, error_object(1, 4), open_object(keepalive, dead_timer))


def overload(seconds=None):
    tlvs = b"" if seconds is None else tlv(Tlv.OVERLOAD_DURATION, words(seconds))
    return message(Type.PCNTF, notification_object(*OVERLOADED, tlvs))


def close(reason=1):
    return message(Type.CLOSE, pcep_object(Class.CLOSE, words(reason)))


Object = collections.namedtuple("Object", "object_class object_type p body")
Open = collections.namedtuple("Open", "keepalive dead_timer session_id")


def parse_objects(data):
    while data:
        object_class, flags, length = struct.unpack_from("!BBH", data)
        assert HEADER_SIZE <= length <= len(data) and length % 4 == 0, data.hex()
        yield Object(object_class, flags >> 4, bool(flags & 2), data[HEADER_SIZE:length])
        data = data[length:]


def parse_tlvs(data):
    while data:
        kind, length = struct.unpack_from("!HH", data)
        padded = HEADER_SIZE + length + -length % 4
        assert padded <= len(data), data.hex()
        yield kind, data[HEADER_SIZE:HEADER_SIZE + length]
        data = data[padded:]


def message_length(data):
    """That of the first message in a stream, or None if it is not all there."""
    length = max(int.from_bytes(data[2:HEADER_SIZE], "big"), HEADER_SIZE)
    return length if length <= len(data) else None


class Message(bytes):
    """One message. It is still its bytes, so it can be compared with what a builder makes."""

    @property
    def type(self):
        return self[1]

    def objects(self, object_class=None):
        assert self[0] == VERSION_1 and int.from_bytes(self[2:4], "big") == len(self), self.hex()
        return [found for found in parse_objects(self[HEADER_SIZE:])
                if object_class in (None, found.object_class)]

    def tlvs(self, kind):
        """The values of the TLVs of that type, in any object."""
        return [value for found in self.objects() if found.object_class in TLVS_AT
                for number, value in parse_tlvs(found.body[TLVS_AT[found.object_class]:])
                if number == kind]

    @property
    def request_ids(self):
        return [int.from_bytes(found.body[4:8], "big") for found in self.objects(Class.RP)]

    @property
    def errors(self):
        return [tuple(found.body[2:4]) for found in self.objects(Class.ERROR)]

    @property
    def notifications(self):
        return [tuple(found.body[2:4]) for found in self.objects(Class.NOTIFICATION)]

    @property
    def open(self):
        return Open(*self.objects(Class.OPEN)[0].body[1:4])

    def __repr__(self):
        name = Type(self.type).name if self.type in list(Type) else f"type {self.type}"
        return f"<{name} {self[HEADER_SIZE:].hex(' ', -4)}>"


def split(data):
    """The whole messages at the start of a stream, and the rest."""
    messages = []
    while length := message_length(data):
        messages.append(Message(data[:length]))
        data = data[length:]
    return messages, data
