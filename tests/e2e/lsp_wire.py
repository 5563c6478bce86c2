"""Stateful PCEP on the wire, from RFC 8231, 8232, 8281, 8408, 8664 and 8697."""
import collections
import enum
import ipaddress
import struct

import pcep_wire as wire
from pcep_wire import Class, Type, pcep_object, tlv, words

ASSOCIATION = 40
RSVP_TE, SR = 0, 1
SR_SUBOBJECT = 36


class Tlv(enum.IntEnum):
    OF_LIST = 4
    STATEFUL_CAPABILITY = 16
    NAME = 17
    IPV4_IDENTIFIERS = 18
    IPV6_IDENTIFIERS = 19
    ERROR_CODE = 20
    RSVP_ERROR = 21
    DB_VERSION = 23
    SPEAKER_ID = 24
    SR_CAPABILITY = 26
    SETUP_TYPE = 28
    GLOBAL_SOURCE = 30
    EXTENDED_ID = 31
    SETUP_TYPE_CAPABILITY = 34
    ASSOCIATION_TYPES = 35


# STATEFUL-PCE-CAPABILITY: U, S, I, T, D and F.
CAN_UPDATE, INCLUDE_VERSION, CAN_INITIATE, TRIGGERED_RESYNC, DELTA_SYNC, TRIGGERED_INITIAL = (
    1 << bit for bit in range(6))

# The LSP object's flags. UP and ACTIVE are values of its operational state.
DELEGATE, SYNC, REMOVE, ADMIN, UP, ACTIVE, CREATE = 1, 2, 4, 8, 0x10, 0x20, 0x80
GOING_UP = 0x40


def packed(address):
    return ipaddress.ip_address(address).packed


def stateful_capability(flags=CAN_UPDATE | CAN_INITIATE):
    return tlv(Tlv.STATEFUL_CAPABILITY, words(flags))


def sr_capability(msd=10, flags=0):
    """Alone it is the form from before RFC 8664."""
    return tlv(Tlv.SR_CAPABILITY, bytes([0, 0, flags, msd]))


def setup_types(*types, sub_tlvs=b""):
    listed = words(len(types)) + bytes(types)
    return tlv(Tlv.SETUP_TYPE_CAPABILITY,
               listed + (bytes(-len(types) % 4) + sub_tlvs if sub_tlvs else b""))


def segment_routing(msd=10, flags=0):
    return setup_types(RSVP_TE, SR, sub_tlvs=sr_capability(msd, flags))


def db_version(version):
    return tlv(Tlv.DB_VERSION, struct.pack("!Q", version))


def speaker_id(identity):
    return tlv(Tlv.SPEAKER_ID, identity.encode())


def name(text):
    return tlv(Tlv.NAME, text.encode())


def identifiers(source, destination, lsp_id=1, tunnel_id=1, extended=None):
    kind = Tlv.IPV4_IDENTIFIERS if len(packed(source)) == 4 else Tlv.IPV6_IDENTIFIERS
    return tlv(kind, packed(source) + struct.pack("!HH", lsp_id, tunnel_id)
               + packed(extended or source) + packed(destination))


def error_code(code):
    return tlv(Tlv.ERROR_CODE, words(code))


def rsvp_error(node, code, value):
    return tlv(Tlv.RSVP_ERROR, struct.pack("!HBB4sBBH", 12, 6, 1, packed(node), 0, code, value))


def signalled(bandwidth):
    return pcep_object(Class.BANDWIDTH, struct.pack("!f", bandwidth), 2)


def rro(*hops):
    return pcep_object(Class.RRO, wire.ero(*hops)[4:])


def srp(srp_id=0, setup_type=None, remove=False, p=True):
    tlvs = b"" if setup_type is None else tlv(Tlv.SETUP_TYPE, words(setup_type))
    return pcep_object(Class.SRP, words(remove, srp_id) + tlvs, p=p)


def lsp(plsp_id, flags=0, *tlvs, p=True):
    return pcep_object(Class.LSP, words(plsp_id << 12 | flags) + b"".join(tlvs), p=p)


def association(kind, group, source, remove=False, tlvs=b""):
    return pcep_object(ASSOCIATION, struct.pack("!HHHH", 0, remove, kind, group) + packed(source)
                       + tlvs, 1 if len(packed(source)) == 4 else 2)


def lspa(setup=7, hold=7, exclude_any=0, include_any=0, include_all=0, p=False):
    return pcep_object(Class.LSPA, words(exclude_any, include_any, include_all)
                       + bytes([setup, hold, 0, 0]), p=p)


def segment(label, *nai):
    """An SR subobject: a label alone, with an IPv4 node, or with an adjacency's two ends."""
    kind_and_flags = (0x0009, 0x1001, 0x3001)[len(nai)]
    return (struct.pack("!BBHI", SR_SUBOBJECT, 8 + 4 * len(nai), kind_and_flags, label << 12)
            + b"".join(map(packed, nai)))


def sr_ero(*labels):
    return wire.ero(*map(segment, labels))


def pcrpt(*objects):
    return wire.message(Type.PCRPT, *objects)


def pcupd(*objects):
    return wire.message(Type.PCUPD, *objects)


def pcinitiate(*objects):
    return wire.message(Type.PCINITIATE, *objects)


def end_of_sync(*tlvs):
    return pcrpt(lsp(0, 0, *tlvs), wire.ero())


def pcerr(code, srp_id, *after):
    return wire.message(Type.PCERR, srp(srp_id, p=False), wire.error_object(*code), *after)


def subobjects(body):
    while body:
        assert 4 <= body[1] <= len(body), body.hex()
        yield body[:body[1]]
        body = body[body[1]:]


def parse_hop(subobject):
    """A label as a number, an address as text, and anything else as its bytes."""
    kind = subobject[0] & 0x7f
    if kind == SR_SUBOBJECT and subobject[3] & 0x05 == 0x01:
        return int.from_bytes(subobject[4:8], "big") >> 12
    return str(ipaddress.ip_address(subobject[2:-2])) if kind in (1, 2) else subobject


# One report, update or initiation. What it lacks is None. "tlvs" are the LSP object's, by type,
# and "objects" are those that follow that object.
Entry = collections.namedtuple("Entry", "srp_id remove setup_type plsp_id flags tlvs hops objects",
                               defaults=[None] * 8)


def entries(message):
    found = []
    for part in message.objects():
        if part.object_class == Class.SRP:
            flags, srp_id = struct.unpack_from("!II", part.body)
            setup_type = dict(wire.parse_tlvs(part.body[8:])).get(Tlv.SETUP_TYPE)
            found.append(Entry(srp_id, bool(flags & 1), setup_type and setup_type[3], objects=[]))
        elif part.object_class == Class.LSP:
            if not found or found[-1].plsp_id is not None:
                found.append(Entry(objects=[]))
            word = int.from_bytes(part.body[:4], "big")
            found[-1] = found[-1]._replace(plsp_id=word >> 12, flags=word & 0xfff,
                                           tlvs=dict(wire.parse_tlvs(part.body[4:])))
        elif found:
            found[-1].objects.append(part)
            if part.object_class == Class.ERO:
                found[-1] = found[-1]._replace(hops=[parse_hop(s) for s in subobjects(part.body)])
    return found


def entry(message):
    only, = entries(message)
    return only


def capability_flags(open_message):
    """None if the Open is not stateful."""
    values = open_message.tlvs(Tlv.STATEFUL_CAPABILITY)
    return int.from_bytes(values[0], "big") if values else None
