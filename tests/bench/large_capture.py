"""pcap2yang on a large capture, beside tshark."""
import collections
import itertools
import json
import subprocess
import time

from measuring import medians, report

import captures
import pcep_wire as wire
from pcep_wire import Type
from pcepd import PCEPCTL

PCE = "10.0.0.1"
SESSIONS = 100
COUNTERS = {Type.KEEPALIVE: "keepalive", Type.PCREQ: "pcreq", Type.PCREP: "pcrep",
            Type.PCNTF: "pcntf", Type.PCERR: "pcerr"}


def conversations(capture):
    """Without end: who sends, and what. Each message gets a segment of its own."""
    sessions = [capture.connect(f"10.1.0.{host + 1}", PCE) for host in range(SESSIONS)]
    for message in wire.open_message(), wire.keepalive():
        yield from ((end, message) for ends in sessions for end in ends)
    path = wire.ero("198.51.100.5", "198.51.100.9")
    for number in itertools.count(1, 3):
        for pcc, pce in sessions:
            yield from [(pcc, wire.pcreq(number)), (pce, wire.pcrep(wire.rp(number), path)),
                        (pcc, wire.pcreq(number + 1)), (pce, wire.pcerr((4, 1), number + 1)),
                        (pcc, wire.pcreq(number + 2)),
                        (pcc, wire.pcntf(wire.PCC_CANCELS, number + 2)),
                        (pcc, wire.keepalive()), (pce, wire.keepalive())]


def write_capture(path, messages):
    capture = captures.Capture()
    for end, message in itertools.islice(conversations(capture), messages):
        end.send(message)
    path.write_bytes(capture.pcap())
    return path


def pcap2yang(path):
    return [PCEPCTL, "pcap2yang", path, "--local", PCE]


def counted_by_us(lab, path):
    """The model has no counter of Opens; a set-up that succeeded has had two."""
    totals = collections.Counter()

    def add(members):
        totals.update({name: value for name, value in members.items() if type(value) is int})

    for peer in json.loads(lab.run(pcap2yang(path)).stdout)["ietf-pcep:pcep"]["entity"]["peers"][
            "peer"]:
        json.loads(json.dumps(peer["ietf-pcep-stats:stats"]), object_hook=add)
    return {Type.OPEN: 2 * totals["sess-setup-ok"],
            **{kind: totals[f"{name}-sent"] + totals[f"{name}-rcvd"]
               for kind, name in COUNTERS.items()}}


def peak_memory(lab, path):
    """In KiB. Not from our own wait: a child of this process starts with its peak."""
    return int(lab.run(["/usr/bin/time", "-f", "%M", *pcap2yang(path)]).stderr.split()[-1])


def compare_with_tshark(lab, messages):
    large = write_capture(lab.folder / "large.pcap", messages)
    small = write_capture(lab.folder / "small.pcap", messages // 10)
    tshark = ["tshark", "-n", "-r", large, "-T", "fields", "-e", "pcep.msg"]
    types = lab.folder / "types"
    start = time.perf_counter()
    with open(types, "w") as output:
        assert lab.spawn(tshark, stdout=output, stderr=subprocess.DEVNULL).wait() == 0
    theirs = time.perf_counter() - start  # once only, as it takes a minute
    counted = collections.Counter(map(int, types.read_text().split()))
    assert counted.total() == messages and counted == counted_by_us(lab, large)

    (ours,) = medians(lab, pcap2yang(large), rounds=3)
    report(f"pcap2yang of {messages:,} messages, against tshark", ours / theirs, 0.1,
           f"{ours:.2f} s and {theirs:.2f} s")
    more, less = peak_memory(lab, large), peak_memory(lab, small)
    report("its peak memory, against a tenth of the file", more / less, 1.1,
           f"{more} and {less} KiB")
