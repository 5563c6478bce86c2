"""Under random traffic, an observer of our own speaker says what that speaker says of itself."""
import collections
import ipaddress

import pytest

import captures
from correspondence import COUNTDOWNS, cells_of_walk
from observing import cells
from pcep_wire import PORT
from pcepd import PCEPCTL
from peer import bound_socket
from snmp import oid
from traffic import OWN_ADDRESSES, Traffic
from waiting import PATIENCE, wait_equal, wait_for

LOCALS = [word for address in OWN_ADDRESSES for word in ("--local", address)]
EVERY_TRAP = {"pcep-notification-max-rate": 9999}
SEED = 7420
LAST_PACKET = b"the end of the capture"


def comparable(found):
    """
    The peers' and sessions' cells, without the entity's index: the observer has an entity for each
    address. Of a time, it is kept whether it is set.
    """
    return {(name, *index): bool(value) if name.endswith(("Time", "Change", "Rem")) else value
            for (name, _, *index), value in found.items()
            if index and not name.endswith(("RspTime", "DiscontinuityTime", "ReqSentTimeout"))
            and (name, value) != ("pcePcepPeerInitiateSession", 2)}


def disagreement(found, expected):
    return {cell: (found.get(cell), expected.get(cell)) for cell in {*found, *expected}
            if found.get(cell) != expected.get(cell)}


def stories(traps):
    """For each peer, its traps' names and their values other than times."""
    told = collections.defaultdict(list)
    for trap in traps.all():
        index = next(iter(trap.varbinds)).removeprefix(oid("pcePcepSessEntry")).split(".", 3)[3]
        times = tuple(f"{oid(name)}." for name in (*COUNTDOWNS, "pcePcepSessStateLastChange"))
        told[index].append((trap.name, [value for name, value in trap.varbinds.items()
                                        if not name.startswith(times)]))
    return told


def steady(found):
    """The observed entities' cells, other than those that count down."""
    return {cell: value for cell, value in found.items()
            if cell[1] in (1, 2) and cell[0] not in COUNTDOWNS}


class Recording:
    def __init__(self, lab):
        self.lab, self.path = lab, lab.folder / "run.pcap"
        self.process = lab.spawn(["dumpcap", "-q", "-P", "-B", 32, "-i", "lo", "-w", self.path,
                                  "-f", f"tcp port {PORT} or tcp port 9"], lab.folder / "dumpcap")
        wait_for(lambda: "File:" in (lab.folder / "dumpcap").read_text(), "dumpcap to start")

    def finish(self):
        listener = bound_socket(self.lab, "127.0.0.1", 9)
        listener.listen()
        marker = bound_socket(self.lab, "127.0.0.1", 0)
        marker.connect(listener.getsockname())
        marker.send(LAST_PACKET)
        wait_for(lambda: LAST_PACKET in self.path.read_bytes(), "dumpcap to catch up")
        self.process.terminate()
        self.process.wait(PATIENCE)
        return captures.read(self.path.read_bytes())[1]


def cells_of_documents(lab, documents):
    """Serves them, which gives no cell for an absent leaf or a placeholder."""
    options = []
    for document in documents:
        path = lab.new_folder("document") / "state.json"
        path.write_text(document)
        options += ["--serve", path, "--index", len(options) // 4 + 1]
    daemon = lab.pcepd(snmpd=lab.snmpd(), speaker=False, options=options)
    return cells(daemon)


def converted(lab, packets):
    path = lab.new_folder("capture") / "run.pcap"
    path.write_bytes(captures.pcap(packets))
    return cells_of_documents(lab, [lab.run([PCEPCTL, "pcap2yang", path, "--local", address]).stdout
                                    for address in OWN_ADDRESSES])


@pytest.mark.once
def test_live_and_from_a_capture(netns_lab):
    lab = netns_lab
    own_traps, seen_traps = lab.trap_receiver(), lab.trap_receiver()
    # Only a speaker's configuration can raise the rate. This one has no peers.
    watcher = lab.pcepd({**EVERY_TRAP, "pcep-bridge:mib-index": 3}, lab.snmpd(traps=seen_traps),
                        ["--observe", "lo", *LOCALS])
    recording = Recording(lab)
    traffic = Traffic(lab, lab.snmpd(traps=own_traps), SEED, settings=EVERY_TRAP)
    traffic.establish_all()
    traffic.run(300)

    own = comparable(cells_of_walk(traffic.daemon.snmpd.walk()))
    assert {ipaddress.ip_address(cell[1]).version for cell in own} == {4, 6}
    wait_equal(lambda: disagreement(comparable(cells(watcher)), own), {})
    raised = traffic.daemon.show("status")["events-raised"]
    own_traps.wait(raised)
    wait_equal(lambda: stories(seen_traps), stories(own_traps))

    exported = cells_of_documents(lab, [watcher.ctl("export", "--entity", index).stdout
                                        for index in (1, 2)])
    assert disagreement(steady(exported), steady(cells(watcher))) == {}

    packets = recording.finish()
    for variant in packets, captures.mangle(packets, SEED):
        assert disagreement(comparable(converted(lab, variant)), own) == {}
