"""pcepd in either role with a scripted peer, and the counters that their traffic moved."""
import subprocess

import pcep_wire as wire
from peer import Listener, connect
from waiting import PATIENCE

SOURCE, DESTINATION = "198.51.100.1", "198.51.100.9"
HOPS = ["198.51.100.5", DESTINATION]
V6_ENDS = ("2001:db8::1", "2001:db8::9")
V6_HOPS = ["2001:db8::5", "2001:db8::9"]
STATIC_PATHS = {"pcep-bridge:static-path": [
    {"source": SOURCE, "destination": DESTINATION, "hop": HOPS},
    {"source": V6_ENDS[0], "destination": V6_ENDS[1], "hop": V6_HOPS}]}

STATEFUL = wire.tlv(wire.Tlv.STATEFUL_CAPABILITY, wire.words(0x3b)) + wire.tlv(
    4, bytes([0, 1, 0, 2, 0, 3, 0, 6]))  # with our OF-list


def no_path_reply(request_id, flags=0, tlvs=b""):
    return wire.pcrep(wire.rp(request_id, flags, tlvs=tlvs), wire.no_path())


def path_reply(request_id, hops=HOPS):
    return wire.pcrep(wire.rp(request_id), wire.ero(*hops))


def rejection(request_id, *codes, flags=0):
    """A PCErr with several errors; it names no request if the id is None."""
    named = b"" if request_id is None else wire.rp(request_id, flags, p=False)
    return wire.message(wire.Type.PCERR, named, *(wire.error_object(*code) for code in codes))


def sync_failure(held, missing):
    tlvs = b"".join(wire.tlv(wire.Tlv.REQ_MISSING, wire.words(number)) for number in missing)
    return wire.message(wire.Type.PCERR, *(wire.rp(number, p=False) for number in held),
                        wire.error_object(7, 0, tlvs))


def call(daemon, host=2):
    return connect(daemon.lab, daemon.address, daemon.lab.address(host))


def join(daemon, host=2, **open_fields):
    """A scripted peer with a session that is up at both ends."""
    peer = call(daemon, host).establish(**open_fields)
    daemon.wait_for_session(peer.address)
    return peer


def dialling_pcc(lab, *pce_addresses, entity=None):
    return lab.pcepd({"role": "pcc", "pcep-bridge:accept-from": None,
                      "peers": [{"addr": address, "role": "pce"} for address in pce_addresses],
                      **(entity or {})})


def pcc_and_peer(lab, entity=None):
    listener = Listener(lab, lab.address(2))
    pcc = dialling_pcc(lab, listener.address, entity=entity)
    peer = listener.accept().establish()
    pcc.wait_for_session(peer.address)
    return pcc, peer


class PathCommand:
    """A `pcepctl path` that is waiting for its answer."""

    def __init__(self, pcc, *arguments):
        self.process = pcc.spawn_ctl("path", *arguments, stdout=subprocess.PIPE, text=True)

    def result(self):
        output = self.process.communicate(timeout=PATIENCE)[0]
        return self.process.returncode, output


def request_counters(daemon, peer):
    """The peer's counters of requests and of bad messages, without those at 0."""
    prefixes = ("req-", "rep-", "svec-", "unknown-", "corrupt-")
    return {name: value for name, value in daemon.peer(peer.address).items()
            if name.startswith(prefixes) and value}


def fields(row, *names):
    return tuple(row[name] for name in names)
