"""
RSVP on the wire, written from RFC 2205, 2210, 2747, 2961, 3209 and 3473 and sharing no code with
the product. An object is a value: it is built, parsed and compared as one. A message is its bytes,
so a test can cut or spoil it. The parser is strict: it is the judge of pcepd.

    lsp = Flow.lsp("10.0.0.1", "10.0.0.3", rate=1000)
    path = lsp.path("10.128.1.1", ero("10.128.1.2", "10.0.0.3"), rro("10.128.1.1"))
    assert resv[Label] == Label(3) and resv.all(LspFilter) == [lsp.filter]
"""
import dataclasses
import enum
import hmac
import math

from captures import checksum
from rsvp_layout import (OBJECTS, ListObject, Object, Opaque, Value, like, like_for_ipv6, pack,
                         rare, unpack, unpack_start, value, wire_object)

PROTOCOL = 46
HEADER_SIZE = 8
REDUCES_REFRESHES = 1  # in the common header
ACK_DESIRED = 1
HANDSHAKE = 0x80
FF, WF, SE = 0x0a, 0x11, 0x12
GENERAL, GUARANTEED, CONTROLLED_LOAD = 1, 2, 5
HOP_COUNT, PATH_BANDWIDTH, PATH_LATENCY, PATH_MTU = 4, 6, 8, 10
LABEL_RECORDING, SE_DESIRED = 2, 4
IN_PLACE, STATE_REMOVED = 1, 4
IMPLICIT_NULL = 3


class Type(enum.IntEnum):
    PATH = 1
    RESV = 2
    PATH_ERR = 3
    RESV_ERR = 4
    PATH_TEAR = 5
    RESV_TEAR = 6
    RESV_CONF = 7
    BUNDLE = 12
    ACK = 13
    SREFRESH = 15
    HELLO = 20
    CHALLENGE = 25
    RESPONSE = 26


class Class(enum.IntEnum):
    """In the order that they take in a message, where it has each only once."""
    INTEGRITY = 4
    CHALLENGE = 64
    MESSAGE_ID_ACK = 24
    MESSAGE_ID = 23
    MESSAGE_ID_LIST = 25
    HELLO = 22
    RESTART_CAP = 131
    SESSION = 1
    HOP = 3
    TIME_VALUES = 5
    ERROR = 6
    EXPLICIT_ROUTE = 20
    LABEL_REQUEST = 19
    SESSION_ATTRIBUTE = 207
    CONFIRM = 15
    SCOPE = 7
    POLICY = 14
    NULL = 0
    STYLE = 8
    FLOWSPEC = 9
    FILTER = 10
    LABEL = 16
    SENDER = 11
    TSPEC = 12
    ADSPEC = 13
    RECORD_ROUTE = 21
    RECOVERY_LABEL = 34


# RFC 2205

@wire_object(Class.SESSION, 1, "a112")
class Session(Object):
    destination: str
    protocol: int = 17
    flags: int = rare()
    port: int = 5004


@wire_object(Class.HOP, 1, "a4")
class Hop(Object):
    address: str
    handle: int = 0


@wire_object(Class.TIME_VALUES, 1, "4")
class TimeValues(Object):
    milliseconds: int = 30000


@wire_object(Class.ERROR, 1, "a112")
class Error(Object):
    node: str
    flags: int = rare()
    code: int = 0
    value: int = 0


@wire_object(Class.SCOPE, 1, "", has_rest=True)
class Scope(ListObject):
    item = "a"
    senders: tuple


@wire_object(Class.STYLE, 1, "x3")
class Style(Object):
    style: int


@wire_object(Class.SENDER, 1, "axx2")
class Sender(Object):
    address: str
    port: int = 5004


@wire_object(Class.POLICY, 1, "", has_rest=True)
class Policy(Object):
    data: bytes


@wire_object(Class.CONFIRM, 1, "a")
class Confirm(Object):
    receiver: str


Filter = like(Sender, "Filter", Class.FILTER, 1)
Session6, Hop6, Error6, Sender6, Filter6, Confirm6 = (
    like_for_ipv6(model, 2) for model in (Session, Hop, Error, Sender, Filter, Confirm))
FlowLabelSender = like(Sender, "FlowLabelSender", Class.SENDER, 3, "Ax3")
FlowLabelFilter = like(Sender, "FlowLabelFilter", Class.FILTER, 3, "Ax3")


@wire_object(Class.SCOPE, 2, "", has_rest=True)
class Scope6(ListObject):
    item = "A"
    senders: tuple


# RFC 2210: a message holds services, which hold parameters, and all three have one form of header.

def intserv(number, content, flags=0):
    return pack("112", number, flags, len(content) // 4) + content


def parse_intserv(data):
    while data:
        number, flags, words, data = unpack_start("112", data)
        assert 4 * words <= len(data), data.hex()
        yield number, flags, data[:4 * words]
        data = data[4 * words:]


def services_of(body):
    ((version, _, content),) = parse_intserv(body)
    assert version == 0
    return list(parse_intserv(content))


@wire_object(Class.TSPEC, 2, "fff44")
class Tspec(Object):
    """`rspec` is the guaranteed service's (rate, slack)."""
    rate: float = 0
    size: float = 1000
    peak: float = math.inf
    min_unit: int = 0
    max_size: int = 1500
    service: int = GENERAL
    rspec: tuple = None

    def body(self):
        rspec = intserv(130, pack("f4", *self.rspec)) if self.rspec else b""
        return intserv(0, intserv(self.service, intserv(127, super().body()) + rspec))

    @classmethod
    def parse(cls, body):
        ((service, _, content),) = services_of(body)
        parameters = {number: data for number, _, data in parse_intserv(content)}
        assert list(parameters) == [127] + [130] * (service == GUARANTEED), body.hex()
        return cls(*unpack(cls.layout, parameters[127]), service,
                   tuple(unpack("f4", parameters[130])) if 130 in parameters else None)


@wire_object(Class.FLOWSPEC, 2, "fff44")
class Flowspec(Tspec):
    service: int = CONTROLLED_LOAD


@dataclasses.dataclass(frozen=True)
class Fragment:
    """One service's part of an ADSPEC; `parameters` are by number, and each is one word."""
    service: int
    parameters: dict = dataclasses.field(default_factory=dict)
    broken: bool = False


@wire_object(Class.ADSPEC, 2, "")
class Adspec(Object):
    fragments: tuple

    @staticmethod
    def layout_of(parameter):
        return "f" if parameter == PATH_BANDWIDTH else "4"

    def body(self):
        return intserv(0, b"".join(
            intserv(fragment.service, b"".join(
                intserv(number, pack(self.layout_of(number), given))
                for number, given in fragment.parameters.items()), fragment.broken << 7)
            for fragment in self.fragments))

    @classmethod
    def parse(cls, body):
        return cls(tuple(
            Fragment(service, {number: unpack(cls.layout_of(number), data)[0]
                               for number, _, data in parse_intserv(content)}, bool(flags >> 7))
            for service, flags, content in services_of(body)))


def adspec(hops=1, bandwidth=math.inf, latency=0, mtu=1500):
    general = {HOP_COUNT: hops, PATH_BANDWIDTH: bandwidth, PATH_LATENCY: latency, PATH_MTU: mtu}
    return Adspec((Fragment(GENERAL, general), Fragment(CONTROLLED_LOAD)))


# RFC 3209

@wire_object(Class.SESSION, 7, "a22a")
class LspSession(Object):
    destination: str
    call_id: int = rare()
    tunnel_id: int = 1
    extended_id: str = "0.0.0.0"


@wire_object(Class.SENDER, 7, "axx2")
class LspSender(Object):
    address: str
    lsp_id: int = 1


@wire_object(Class.LABEL, 1, "4")
class Label(Object):
    label: int


@wire_object(Class.LABEL_REQUEST, 1, "xx2")
class LabelRequest(Object):
    l3pid: int = 0x0800


@wire_object(Class.LABEL_REQUEST, 2, "xx244")
class AtmLabelRequest(Object):
    l3pid: int
    least: int
    greatest: int


@wire_object(Class.HELLO, 1, "44")
class HelloRequest(Object):
    source: int
    destination: int = 0


LspFilter = like(LspSender, "LspFilter", Class.FILTER, 7)
LspSession6, LspSender6, LspFilter6 = (like_for_ipv6(model, 8)
                                       for model in (LspSession, LspSender, LspFilter))
FrameRelayLabelRequest = like(AtmLabelRequest, "FrameRelayLabelRequest", Class.LABEL_REQUEST, 3)
HelloAck = like(HelloRequest, "HelloAck", Class.HELLO, 2)


class NamedObject(Object):
    """The name's length is the last byte of a word. A name that is not UTF-8 keeps its bytes."""

    @staticmethod
    def pack_rest(name):
        data = name.encode(errors="surrogateescape")
        return bytes([len(data)]) + data + bytes(-len(data) % 4)

    @staticmethod
    def unpack_rest(data):
        assert len(data) == 1 + data[0] + -data[0] % 4, data.hex()
        return data[1:1 + data[0]].decode(errors="surrogateescape")


@wire_object(Class.SESSION_ATTRIBUTE, 7, "111", has_rest=True)
class Attribute(NamedObject):
    setup: int = 7
    hold: int = 7
    flags: int = SE_DESIRED
    name: str = "scripted"


@wire_object(Class.SESSION_ATTRIBUTE, 1, "444111", has_rest=True)
class AffinityAttribute(NamedObject):
    exclude_any: int = rare()
    include_any: int = rare()
    include_all: int = rare()
    setup: int = 7
    hold: int = 7
    flags: int = SE_DESIRED
    name: str = "scripted"


@value("a11", kind=1)
class Prefix(Value):
    """A subobject, as are the next five. Only an RRO has `flags`, and only an ERO `loose`."""
    address: str
    length: int = 32
    flags: int = 0
    loose: bool = False


@value("A11", kind=2)
class Prefix6(Value):
    address: str
    length: int = 128
    flags: int = 0
    loose: bool = False


@value("114", kind=3)
class LabelHop(Value):
    flags: int = rare(1)
    c_type: int = rare(1)
    label: int = 0
    loose: bool = False


@value("1xa4", kind=4)
class Unnumbered(Value):
    flags: int = rare()
    router: str
    interface: int
    loose: bool = False


@value("2", kind=32)
class AutonomousSystem(Value):
    number: int
    loose: bool = False


@dataclasses.dataclass(frozen=True)
class OpaqueHop(Value):
    kind: int
    data: bytes = bytes(2)
    loose: bool = False

    def body(self):
        return self.data


SUBOBJECTS = {cls.kind: cls for cls in (Prefix, Prefix6, LabelHop, Unnumbered, AutonomousSystem)}


class RouteObject(Object):
    @staticmethod
    def pack_rest(hops):
        return b"".join(pack("11", hop.loose << 7 | hop.kind, 2 + len(hop.body())) + hop.body()
                        for hop in hops)

    @staticmethod
    def unpack_rest(data):
        hops = []
        while data:
            kind, length = data[0] & 0x7f, data[1]
            assert 4 <= length <= len(data) and length % 4 == 0, data.hex()
            hop = (SUBOBJECTS[kind].parse(data[2:length]) if kind in SUBOBJECTS
                   else OpaqueHop(kind, data[2:length]))
            hops.append(hop.but(loose=bool(data[0] >> 7)))
            data = data[length:]
        return tuple(hops)

    @property
    def addresses(self):
        return [hop.address for hop in self.hops if type(hop) in (Prefix, Prefix6)]

    @property
    def labels(self):
        return [hop.label for hop in self.hops if type(hop) is LabelHop]


@wire_object(Class.EXPLICIT_ROUTE, 1, "", has_rest=True)
class Ero(RouteObject):
    hops: tuple


Rro = like(Ero, "Rro", Class.RECORD_ROUTE, 1)


def subobjects(hops):
    """An address stands for a strict hop, and a number for a label."""
    return tuple(Prefix(hop) if type(hop) is str else LabelHop(hop) if type(hop) is int else hop
                 for hop in hops)


def ero(*hops):
    return Ero(subobjects(hops))


def rro(*hops):
    return Rro(subobjects(hops))


def loose(address, length=32):
    return Prefix(address, length, loose=True)


# RFC 2961

@wire_object(Class.MESSAGE_ID, 1, "134")
class MessageId(Object):
    flags: int = rare(ACK_DESIRED)
    epoch: int
    id: int


@wire_object(Class.MESSAGE_ID_ACK, 1, "x34")
class Ack(Object):
    epoch: int
    id: int


Nack = like(Ack, "Nack", Class.MESSAGE_ID_ACK, 2)


@wire_object(Class.MESSAGE_ID_LIST, 1, "x3", has_rest=True)
class IdList(ListObject):
    item = "4"
    epoch: int
    ids: tuple


SourceList, SourceList6, MulticastList, MulticastList6 = (
    like(IdList, name, Class.MESSAGE_ID_LIST, c_type) for c_type, name
    in enumerate(["SourceList", "SourceList6", "MulticastList", "MulticastList6"], 2))
SourceList.item, SourceList6.item, MulticastList.item, MulticastList6.item = (
    "4a", "4A", "4aa", "4AA")


# RFC 2747

@wire_object(Class.INTEGRITY, 1, "1x68", has_rest=True)
class Integrity(Object):
    flags: int = rare(HANDSHAKE)
    key_id: int
    sequence: int
    digest: bytes


@wire_object(Class.CHALLENGE, 1, "xx68")
class Challenge(Object):
    key_id: int
    cookie: int


@dataclasses.dataclass(frozen=True)
class Key:
    """The algorithm has hashlib's name."""
    secret: str
    id: int = 1
    algorithm: str = "md5"

    def digest(self, data):
        return hmac.digest(self.secret.encode(), data, self.algorithm)


# RFC 3473

@wire_object(Class.RESTART_CAP, 1, "44")
class RestartCap(Object):
    """Milliseconds."""
    restart_time: int
    recovery_time: int


RecoveryLabel = like(Label, "RecoveryLabel", Class.RECOVERY_LABEL, 1)
GeneralizedRecoveryLabel = like(Label, "GeneralizedRecoveryLabel", Class.RECOVERY_LABEL, 2)


def parse_objects(data):
    while data:
        length, number, c_type = unpack("211", data[:4])
        assert 4 <= length <= len(data) and length % 4 == 0, data.hex()
        known = OBJECTS.get((number, c_type))
        yield known.parse(data[4:length]) if known else Opaque(number, c_type, data[4:length])
        data = data[length:]


def is_a(found, kind):
    return found.number == kind if isinstance(kind, int) else type(found) is kind


class Message(bytes):
    """
    `message[kind]` is its only object of a kind, which is a class such as Label or a number such as
    Class.SESSION. One that came from the network has the `packet` of rsvp_ip.py that it was in.
    """
    packet = None
    is_bundled = False

    flags = property(lambda self: self[0] & 15)
    type = property(lambda self: self[1])
    checksum = property(lambda self: int.from_bytes(self[2:4], "big"))
    ttl = property(lambda self: self[4])

    def __getitem__(self, key):
        if not isinstance(key, (type, Class)):
            return super().__getitem__(key)
        assert len(self.all(key)) == 1, f"not one {key!r} in {self!r}"
        return self.all(key)[0]

    def check(self):
        assert self[0] >> 4 == 1 and int.from_bytes(self[6:8], "big") == len(self), self.hex()
        assert not self.checksum or checksum(self) == bytes(2), f"bad checksum: {self.hex()}"

    def split(self):
        """The bytes of its objects, and those of the messages in it."""
        self.check()
        end = len(self)
        if self.type == Type.BUNDLE:
            is_signed = self[HEADER_SIZE] >> 4 != 1
            end = HEADER_SIZE + is_signed * int.from_bytes(self[HEADER_SIZE:][:2], "big")
        return self[HEADER_SIZE:end], self[end:]

    @property
    def objects(self):
        if "parsed" not in vars(self):
            self.parsed = list(parse_objects(self.split()[0]))
        return list(self.parsed)

    @property
    def parts(self):
        """The messages in a Bundle; of any other, itself."""
        parts, data = [], self.split()[1]
        while data:
            part = Message(data[:max(int.from_bytes(data[6:8], "big"), HEADER_SIZE)])
            part.packet, part.is_bundled = self.packet, True
            part.check()
            assert part.type != Type.BUNDLE
            parts.append(part)
            data = data[len(part):]
        return parts if self.type == Type.BUNDLE else [self]

    def all(self, kind):
        return [found for found in self.objects if is_a(found, kind)]

    def get(self, kind):
        return self[kind] if self.all(kind) else None

    def has(self, *objects):
        return all(wanted in self.objects for wanted in objects)

    @property
    def error(self):
        return self[Error].code, self[Error].value

    def rebuilt(self, objects, **header):
        return message(self.type, *objects, self.split()[1],
                       **{"flags": self.flags, "ttl": self.ttl} | header)

    def but(self, *objects, **header):
        """With these in place of all of their classes, or added where they belong."""
        numbers = {found.number for found in objects}
        return self.rebuilt(merged([found for found in self.objects if found.number not in numbers],
                                   objects), **header)

    def without(self, *kinds):
        return self.rebuilt(found for found in self.objects
                            if not any(is_a(found, kind) for kind in kinds))

    def signed(self, key, sequence, flags=HANDSHAKE, with_checksum=False):
        blank = Integrity(key.id, sequence, bytes(len(key.digest(b""))), flags=flags)
        digest = key.digest(self.but(blank, with_checksum=False))
        return self.but(blank.but(digest=digest), with_checksum=with_checksum)

    def is_signed_by(self, key):
        integrity = self.objects[0] if self.objects else None
        if type(integrity) is not Integrity or integrity.key_id != key.id:
            return False
        size, end = len(integrity.digest), HEADER_SIZE + len(bytes(integrity))
        return integrity.digest == key.digest(self[:2] + bytes(2) + self[4:end - size]
                                              + bytes(size) + self[end:])

    def __repr__(self):
        name = Type(self.type).name if self.type in list(Type) else f"type {self.type}"
        try:
            return f"<{name} {self.parts if self.type == Type.BUNDLE else self.objects}>"
        except (AssertionError, IndexError, ValueError):
            return f"<malformed {name} {self.hex(' ', -4)}>"

    __str__ = __repr__


def merged(objects, more):
    """Each of `more` goes before the first of a later class; unknown classes go where NULL does."""
    def rank(found):
        return list(Class).index(found.number if found.number in list(Class) else Class.NULL)

    objects = list(objects)
    for new in more:
        objects.insert(next((at for at, old in enumerate(objects) if rank(old) > rank(new)),
                            len(objects)), new)
    return objects


def message(kind, *objects, flags=0, ttl=255, with_checksum=True):
    """Of objects or any bytes, in the order given."""
    body = b"".join(map(bytes, objects))
    head, tail = bytes([0x10 | flags, kind]), pack("1x2", ttl, HEADER_SIZE + len(body)) + body
    total = checksum(head + tail).replace(bytes(2), b"\xff\xff") if with_checksum else bytes(2)
    return Message(head + total + tail)


def bundle(*messages):
    return message(Type.BUNDLE, *messages, flags=REDUCES_REFRESHES)


def ack(*acks):
    return message(Type.ACK, *acks, flags=REDUCES_REFRESHES)


def srefresh(epoch, *ids):
    return message(Type.SREFRESH, IdList(epoch, ids), flags=REDUCES_REFRESHES)


def hello(*objects):
    return message(Type.HELLO, *objects, ttl=1)


def challenge(key_id, cookie):
    return message(Type.CHALLENGE, Challenge(key_id, cookie))


def response(challenged):
    """It has yet to be signed."""
    return message(Type.RESPONSE, challenged[Challenge])


@dataclasses.dataclass(frozen=True)
class Flow:
    """
    One sender of one session, and the messages about it. `hop` is the address of the node that
    sends the message, or a Hop. Further objects are added, or replace those of their class.
    """
    session: Object
    sender: Object
    tspec: Tspec

    @classmethod
    def lsp(cls, ingress, egress, tunnel_id=1, lsp_id=1, rate=0):
        return cls(LspSession(egress, tunnel_id, ingress), LspSender(ingress, lsp_id), Tspec(rate))

    @classmethod
    def ip(cls, source, destination, port=5004, rate=0):
        return cls(Session(destination, port=port), Sender(source, port), Tspec(rate))

    @classmethod
    def of(cls, path):
        return cls(path[Class.SESSION], path[Class.SENDER], path[Tspec])

    @property
    def is_lsp(self):
        return type(self.session) is LspSession

    @property
    def filter(self):
        return OBJECTS[Class.FILTER, self.sender.c_type].parse(self.sender.body())

    @property
    def flowspec(self):
        return Flowspec(*dataclasses.astuple(self.tspec)[:5])

    def descriptor(self, style):
        style = style or (SE if self.is_lsp else FF)
        return [Style(style), self.flowspec, *[self.filter] * (style != WF)]

    def build(self, kind, hop, objects, more):
        hops = [Hop(hop) if type(hop) is str else hop] if hop else []
        return message(kind, self.session, *hops, *objects).but(*more)

    def path(self, hop, *more):
        request = [LabelRequest(), Attribute()] if self.is_lsp else []
        return self.build(Type.PATH, hop, [TimeValues(), *request, self.sender, self.tspec], more)

    def resv(self, hop, *more, style=None):
        label = [Label(IMPLICIT_NULL)] if self.is_lsp else []
        return self.build(Type.RESV, hop, [TimeValues(), *self.descriptor(style), *label], more)

    def path_tear(self, hop, *more):
        return self.build(Type.PATH_TEAR, hop, [self.sender, self.tspec], more)

    def resv_tear(self, hop, *more, style=None):
        return self.build(Type.RESV_TEAR, hop, self.descriptor(style), more)

    def path_err(self, error, *more):
        return self.build(Type.PATH_ERR, None, [error, self.sender, self.tspec], more)

    def resv_err(self, hop, error, *more, style=None):
        return self.build(Type.RESV_ERR, hop, [error, *self.descriptor(style)], more)

    def resv_conf(self, node, receiver, *more, style=None):
        return self.build(Type.RESV_CONF, None,
                          [Error(node), Confirm(receiver), *self.descriptor(style)], more)

    def is_in(self, seen):
        """Whether a message is about it."""
        return seen.has(self.session) and (seen.has(self.sender) or seen.has(self.filter)
                                           or seen.has(Style(WF)))
