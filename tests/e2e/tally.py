"""
What RFC 7420's DESCRIPTIONs say a peer's rows must hold, worked out from the messages on the wire.
"Sent" and "Rcvd" are from pcepd's side, as in the MIB. A peer cannot know the very moment at which
pcepd acted, so each moment is a `Between` of two monotonic times, and so is what follows from it.
"""
import collections
import math
import struct

import pcep_wire as wire
from correspondence import Between
from pcep_wire import Class, Tlv, Type

SENT, RCVD = "Sent", "Rcvd"
OTHER = {SENT: RCVD, RCVD: SENT}
TRUTH = {True: 1, False: 2}
PCC, PCE = 1, 2
OPEN_WAIT, KEEP_WAIT, UP = 2, 3, 4

MESSAGES = {Type.PCREQ: "PCReq", Type.PCREP: "PCRep", Type.PCERR: "PCErr", Type.PCNTF: "PCNtf",
            Type.KEEPALIVE: "Keepalive"}
SESSION_COUNTERS = [name + way for name in MESSAGES.values() for way in OTHER] + """
    UnknownRcvd CorruptRcvd RepRcvdUnknown
    ReqSent SvecSent SvecReqSent ReqSentEroRcvd ReqSentNoPathRcvd ReqSentCancelRcvd
    ReqSentErrorRcvd ReqSentTimeout ReqSentCancelSent
    ReqRcvd SvecRcvd SvecReqRcvd ReqRcvdEroSent ReqRcvdNoPathSent ReqRcvdCancelSent
    ReqRcvdErrorSent ReqRcvdCancelRcvd ReqRcvdUnknown""".split()
PEER_COUNTERS = SESSION_COUNTERS + "ReqSentClosed ReqRcvdClosed SessSetupOK SessSetupFail".split()


def is_corrupt(message):
    try:
        message.objects()
    except (AssertionError, struct.error):
        return True
    return False


def responses(message):
    """Each request id of a PCRep, with the classes of the objects that follow its RP."""
    classes = []
    for found in message.objects():
        if found.object_class == Class.RP:
            classes.append(set())
        else:
            classes[-1].add(found.object_class)
    return zip(message.request_ids, classes)


def response_times(times):
    def in_milliseconds(summary):
        if not times:
            return 0
        return Between(*(max(1, math.ceil(1000 * summary(ends))) for ends in zip(*times)))

    return {"AvgRspTime": in_milliseconds(lambda ends: sum(ends) / len(ends)),
            "LWMRspTime": in_milliseconds(min), "HWMRspTime": in_milliseconds(max)}


def seconds_left(seconds, since, now):
    return Between(max(0, math.floor(seconds - (now.high - since.low))),
                   min(seconds, math.ceil(seconds - (now.low - since.high))))


class SessionTally:
    def __init__(self, peer, initiator, when, connect_retries=0):
        self.peer = peer
        self.initiator = initiator
        self.connect_retries = connect_retries
        self.state = OPEN_WAIT
        self.began = self.changed = when
        self.last_heard = None
        self.counts = collections.Counter()
        self.times = []
        self.opens = {}
        self.overloads = {}
        # These two are by the way that the request went.
        self.pending = {SENT: {}, RCVD: {}}
        self.in_svec = {SENT: set(), RCVD: set()}

    def count(self, name):
        self.counts[name] += 1
        self.peer.counts[name] += 1

    def settle(self, way, request_ids, outcome):
        for request_id in request_ids:
            if self.pending[way].pop(request_id, None):
                self.count(f"Req{way}{outcome}")

    def record(self, way, message, when):
        if way == RCVD:
            self.last_heard = when
        if is_corrupt(message):
            self.count("Corrupt" + way)
        elif message.type not in list(Type):
            self.count("Unknown" + way)
        else:
            if message.type in MESSAGES:
                self.count(MESSAGES[message.type] + way)
            (self.exchange if self.state == UP else self.set_up)(way, message, when)

    def set_up(self, way, message, when):
        if message.type == Type.OPEN:
            self.opens[way] = message.open
        if way == RCVD and message.type == Type.OPEN:
            self.state, self.changed = KEEP_WAIT, when
        elif way == RCVD and message.type == Type.KEEPALIVE and self.state == KEEP_WAIT:
            self.state, self.changed = UP, when
            self.peer.come_up(when)

    def exchange(self, way, message, when):
        if way == RCVD and message.type in (Type.PCREQ, Type.PCRPT):
            self.peer.role |= PCC
        if message.type == Type.PCREQ:
            self.requests(way, message, when)
        elif message.type == Type.PCREP:
            self.replies(way, message, when)
        elif message.type == Type.PCNTF:
            self.notification(way, message, when)
        elif message.type == Type.PCERR:
            # "Unknown request" with a real id is about a reply, and rejects no request.
            about_a_reply = message.errors == [(8, 0)] and message.request_ids != [0]
            self.settle(OTHER[way], [] if about_a_reply else message.request_ids, "Error" + way)

    def requests(self, way, message, when):
        for svec in message.objects(Class.SVEC):
            self.count("Svec" + way)
            self.in_svec[way] |= {number for number, in struct.iter_unpack("!I", svec.body[4:])}
        for request_id in message.request_ids:
            self.count("Req" + way)
            self.pending[way][request_id] = when
            if request_id in self.in_svec[way]:
                self.count("SvecReq" + way)
            if request_id == 0:
                self.count("ReqRcvdUnknown")

    def replies(self, way, message, when):
        for request_id, classes in responses(message):
            asked = self.pending[OTHER[way]].get(request_id)
            if not asked:
                assert way == RCVD, f"pcepd answered no request: {message!r}"
                self.count("RepRcvdUnknown")
                continue
            if way == RCVD:
                took = Between(when.low - asked.high, when.high - asked.low)
                self.times.append(took)
                self.peer.times.append(took)
                self.peer.role |= PCE
            outcome = "NoPath" if Class.NO_PATH in classes else "Ero"
            self.settle(OTHER[way], [request_id], outcome + way)

    def notification(self, way, message, when):
        code, = message.notifications
        if code == wire.PCC_CANCELS:
            self.settle(way, message.request_ids, "Cancel" + way)
        elif code == wire.PCE_CANCELS:
            self.settle(OTHER[way], message.request_ids, "Cancel" + way)
        elif code == wire.OVERLOADED:
            duration = b"".join(message.tlvs(Tlv.OVERLOAD_DURATION))
            self.overloads[way] = (int.from_bytes(duration, "big"), when)
        elif code == wire.OVERLOAD_OVER:
            self.overloads.pop(way, None)

    def time_out(self):
        """The request timer leaves nothing on the wire."""
        self.settle(SENT, list(self.pending[SENT]), "Timeout")

    def end(self, when):
        for way in OTHER:
            self.settle(way, list(self.pending[way]), "Closed")
        if self.state == UP:
            self.peer.stamps["SessionFailUpTime"] = when
        else:
            self.peer.counts["SessSetupFail"] += 1
            self.peer.stamps["SessionFailTime"] = when
        self.peer.session = None

    def row(self, ticks, now):
        ours, theirs = self.opens[SENT], self.opens.get(RCVD, wire.Open(0, 0, 0))
        up = self.state == UP
        row = {"State": self.state, "StateLastChange": ticks(self.changed),
               "DiscontinuityTime": ticks(self.began), "ConnectRetry": self.connect_retries,
               "LocalID": ours.session_id, "RemoteID": theirs.session_id,
               "KeepaliveTimer": ours.keepalive * up, "PeerKeepaliveTimer": theirs.keepalive * up,
               "DeadTimer": ours.dead_timer, "PeerDeadTimer": theirs.dead_timer,
               "KAHoldTimeRem": theirs.dead_timer and seconds_left(theirs.dead_timer,
                                                                   self.last_heard, now)}
        for way, prefix in (SENT, ""), (RCVD, "Peer"):
            seconds, since = self.overloads.get(way, (0, None))
            row[f"{prefix}Overloaded"] = TRUTH[way in self.overloads]
            row[f"{prefix}OverloadTime"] = seconds and seconds_left(seconds, since, now)
            row[f"NumReq{way}PendRep"] = len(self.pending[way])
        return (row | response_times(self.times)
                | {f"Num{name}": self.counts[name] for name in SESSION_COUNTERS})


class PeerTally:
    """`role` is what pcepd takes the peer for at the start of each session."""

    def __init__(self, address, role, dialled, when):
        self.address = address
        self.role = self.first_role = role
        self.dialled = dialled
        self.stamps = {"DiscontinuityTime": when, "SessionUpTime": None, "SessionFailTime": None,
                       "SessionFailUpTime": None}
        self.counts = collections.Counter()
        self.times = []
        self.session = None

    def begin(self, when, connect_retries=0):
        self.session = SessionTally(self, "local" if self.dialled else "remote", when,
                                    connect_retries)

    def come_up(self, when):
        self.role = self.first_role
        self.counts["SessSetupOK"] += 1
        self.stamps["SessionUpTime"] = when

    def cells(self, entity_index, ticks, now):
        """The rows, read at the moment `now`. `ticks` turns a moment into sysUpTime."""
        row = {"Role": self.role, "InitiateSession": TRUTH[self.dialled],
               "SessionExists": TRUTH[self.session is not None],
               **{name: ticks(when) if when else 0 for name, when in self.stamps.items()},
               **response_times([] if self.role == PCC else self.times),
               **{f"Num{name}": self.counts[name] for name in PEER_COUNTERS},
               **{f"NumReq{way}PendRep": len(self.session.pending[way]) if self.session else 0
                  for way in OTHER}}
        index = (entity_index, self.address)
        cells = {(f"pcePcepPeer{name}", *index): value for name, value in row.items()}
        if self.session:
            cells |= {(f"pcePcepSess{name}", *index, self.session.initiator): value
                      for name, value in self.session.row(ticks, now).items()}
        return cells
