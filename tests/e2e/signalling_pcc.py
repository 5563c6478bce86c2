"""pcepd as a PCC that signals: a head, joined to its tail by an upper and a lower link."""
import collections
import ipaddress
import struct

import lsp_wire as lw
import pcep_wire as wire
from lsp_wire import ADMIN, DELEGATE
from pcep_wire import Class, Type
from rsvp_config import merge
from scripted_pces import CAPABILITIES, Pcc
from speakers import call
from testbed import Testbed
from waiting import wait_equal

HEAD, TAIL = "10.0.0.1", "10.0.0.2"
UPPER, LOWER = ["10.128.1.2"], ["10.128.2.2"]
UPPER_NEAR, LOWER_NEAR = "10.128.1.1", "10.128.2.1"
TOO_MUCH = 2000  # for the lower link, in bytes a second
STATES = ["down", "up", "active", "going-down", "going-up"]
AT_ONCE = {"ietf-te:te": {"globals": {"ietf-te-device:lsp-install-interval": 0,
                                      "ietf-te-device:lsp-cleanup-interval": 0}}}

# What tests mostly want to know of a report. "flags" are letters of "DSRAC".
Gist = collections.namedtuple("Gist", "plsp_id lsp_id state flags hops srp_id error",
                              defaults=[None, None])


def error_in(tlvs):
    """The LSP-ERROR-CODE, with the node, code and value of the RSVP error if there is one."""
    code, spec = tlvs.get(lw.Tlv.ERROR_CODE), tlvs.get(lw.Tlv.RSVP_ERROR)
    if not spec:
        return code and code[3]
    assert spec[:4] == bytes([0, 12, 6, 1])
    return (code[3], str(ipaddress.ip_address(spec[4:8])), *struct.unpack("!BH", spec[9:]))


def gist(message):
    assert message.type == Type.PCRPT, message
    entry = lw.entry(message)
    letters = zip("DSRAC", (DELEGATE, lw.SYNC, lw.REMOVE, ADMIN, lw.CREATE))
    identifiers = entry.tlvs.get(lw.Tlv.IPV4_IDENTIFIERS, bytes(16))
    return Gist(entry.plsp_id, int.from_bytes(identifiers[4:6], "big"),
                STATES[entry.flags >> 4 & 7],
                "".join(letter for letter, bit in letters if entry.flags & bit), entry.hops,
                entry.srp_id, error_in(entry.tlvs))


def next_gists(pce, count):
    return [gist(pce.receive()) for _ in range(count)]


def until(pce, **fields):
    """Reads reports up to the first whose gist has these fields, and returns that message."""
    while True:
        message = pce.receive()
        if all(getattr(gist(message), name) == value for name, value in fields.items()):
            return message


def after_ero(message):
    """Each object as its class, or a BANDWIDTH as its type and value."""
    return [(part.object_type, *struct.unpack("!f", part.body))
            if part.object_class == Class.BANDWIDTH else part.object_class
            for part in lw.entry(message).objects[1:]]


def update(srp_id, plsp_id, hops, *after, flags=ADMIN | DELEGATE):
    return lw.pcupd(lw.srp(srp_id), lw.lsp(plsp_id, flags), wire.ero(*hops), *after)


def create(srp_id, name, hops, *after, source="0.0.0.0", destination=TAIL):
    return lw.pcinitiate(lw.srp(srp_id), lw.lsp(0, ADMIN | DELEGATE, lw.name(name)),
                         wire.end_points(source, destination), wire.ero(*hops), *after)


def answer(pce, hops, *after):
    """Answers the next PCReq, whatever reports come first, and returns it."""
    while (request := pce.receive()).type == Type.PCRPT:
        continue
    pce.send(wire.pcrep(wire.rp(*request.request_ids),
                        wire.ero(*hops) if hops else wire.no_path(), *after))
    return request


class SignallingPcc(Pcc):
    """Its scripted PCEs are on its own loopback."""

    def __init__(self, lab, *tunnels, preferences=(0,), entity=None):
        self.lab, self.bed = lab, Testbed(lab)
        self.head, self.tail = self.bed.router("head"), self.bed.router("tail")
        self.upper, self.lower = (self.bed.link(self.head, self.tail) for _ in range(2))
        self.head.entity = merge({
            "role": "pcc", "capabilities": CAPABILITIES, "connect-max-retry": 1,
            "pcep-bridge:accept-from": [lab.prefix],
            "init-back-off-timer": 600, "max-back-off-timer": 600,
            "peers": [{"addr": lab.address(host), "role": "pce", "delegation-pref": preference}
                      for host, preference in enumerate(preferences, 2)]}, entity or {})
        self.head.tunnels = list(tunnels)
        self.head.reservable = {self.lower.ends[0].interface: 8}
        self.head.more = AT_ONCE
        self.daemon = self.head.daemon
        self.bed.start(self.tail)
        self.bed.start(self.head)

    def call(self, number=0):
        self.wait_until_idle(self.lab.address(2 + number))
        with self.head.entered():
            return call(self.daemon, 2 + number)

    def instances(self, *names):
        return [tuple(row[name] for name in names) for row in self.daemon.show("lsps")]

    def wait_until_active(self, *paths):
        wait_equal(lambda: self.instances("state", "path"), [("active", hops) for hops in paths])

    def signalled(self):
        """The LSP ids that have reached the tail."""
        return sorted(row["lsp-id"] for row in self.tail.daemon.show("rsvp")["sessions"])
