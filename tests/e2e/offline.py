"""`pcepctl pcap2yang` on made-up captures, and the conversations that its tests share."""
import json
import re

import pcep_wire as wire
from captures import Capture, frames, pcap
from pcepd import PCEPCTL

PCC, PCE = "198.51.100.1", "198.51.100.2"
PCC6, PCE6 = "2001:db8::1", "2001:db8::2"
KEEPALIVE = wire.keepalive()
STATS = "ietf-pcep-stats:stats"


def pcap2yang(lab, capture, *options, status=0):
    """The capture is a Capture, a list of segments or a file's bytes, and goes in by a pipe."""
    content = getattr(capture, "segments", capture)
    content = content if isinstance(content, bytes) else pcap(frames(content))
    result = lab.run([PCEPCTL, "pcap2yang", "-", *options], input=content, text=False,
                     status=status)
    return result.stdout.decode(), [re.sub(r"^pcepctl: (error: )?", "", line)
                                    for line in result.stderr.decode().splitlines()
                                    if "placeholder" not in line]


def flat(tree):
    leaves = {}
    for name, value in tree.items():
        leaves |= flat(value) if isinstance(value, dict) else {name: value}
    return leaves


def counted(row):
    """The counters that are not zero."""
    return {name: value for name, value in flat(row[STATS]).items()
            if value and "time" not in name}


class Seen:
    """The document of a speaker with one peer."""

    def __init__(self, lab, capture, local=PCC, *options):
        self.text, self.messages = pcap2yang(lab, capture, "--local", local, *options)
        self.document = json.loads(self.text)["ietf-pcep:pcep"]
        self.entity = self.document["entity"]
        self.gaps = self.entity["pcep-bridge:capture-gaps"]
        self.peer, = self.entity["peers"]["peer"]
        self.sessions = self.peer.get("sessions", {}).get("session", [])
        self.states = [(row["initiator"], row.get("state")) for row in self.sessions]

    @property
    def session(self):
        session, = self.sessions
        return session


def set_up(client, server, timers=(30, 120), server_timers=(20, 80)):
    client.send(wire.open_message(*timers, 7))
    server.send(wire.open_message(*server_timers, 9))
    client.send(KEEPALIVE)
    server.send(KEEPALIVE)
    return client, server


def established(client=PCC, server=PCE, step=1000, **options):
    capture = Capture(step)
    return capture, *set_up(*capture.connect(client, server, **options))


def answer(request_id, *hops):
    return wire.pcrep(wire.rp(request_id), wire.ero(*hops) if hops else wire.no_path())


def converse(pcc, pce):
    pcc.send(wire.pcreq(1, 2), wire.pcreq(3))
    pce.send(answer(1, "198.51.100.9"), answer(2))
    pcc.send(KEEPALIVE)


# The PCC's session after set_up and converse.
CONVERSED = {"keepalive-sent": 2, "keepalive-rcvd": 1, "pcreq-sent": 2, "pcrep-rcvd": 2,
             "req-sent": 3, "req-sent-ero-rcvd": 1, "req-sent-nopath-rcvd": 1,
             "req-sent-pend-rep": 1}


def usual(*arguments, **options):
    capture, pcc, pce = established(*arguments, **options)
    converse(pcc, pce)
    return capture


def tick(capture):
    """A packet of others, which shows that the capture's clock has moved on."""
    capture.ends("203.0.113.1", "203.0.113.2", ports=(1, 2))[0].send(b"x")
