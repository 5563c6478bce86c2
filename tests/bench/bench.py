"""The figures of docs/performance.md. Give parts' names to run only those."""
import pathlib
import subprocess
import sys
import threading
import time

from large_capture import compare_with_tshark
from many_lsps import lsps
from measuring import medians, missed, pin_to_one_core, report, seconds_of, status_of
from path_requests import requests
from single_pairs import paths
from transit_lsps import rsvp

from lab import Lab
from paths import BUILD, ROOT
from pcepd import PCEPCTL
from snmp import PCEP_MIB, oid
from waiting import wait_for

PEER_TABLE = oid("pcePcepPeerTable")
FROM_ANYWHERE = {"pcep-bridge:accept-from": ["127.0.0.0/8"], "pcep-notification-max-rate": 100000}
SILENT = {**FROM_ANYWHERE, "keepalive-timer": 0}
LOAD_SECONDS = 30
IDLE_SECONDS = 10


class Peers:
    """Real PCEP sessions, held by one process."""

    def __init__(self, lab, daemon, count, keepalive=0, first="127.1.0.1"):
        self.process = lab.spawn([BUILD / "many_peers", daemon.address, first, count, keepalive],
                                 stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                                 bufsize=1)
        assert self.process.stdout.readline() == "up\n"
        wait_for(lambda: daemon.show("status")["sessions-up"] >= count, "the sessions")

    def since_last_time(self):
        """Sessions lost, Keepalives received, and the longest gap between two in microseconds."""
        self.process.stdin.write("\n")
        return map(int, self.process.stdout.readline().split())


def bulk_walk(address, root):
    return ["snmpbulkwalk", "-v2c", "-c", "public", "-Cr50", "-On", "-t", "10", address, root]


def subagent_with(lab, count, host, settings=SILENT, keepalive=0):
    snmpd = lab.snmpd()
    daemon = lab.pcepd({**settings, "addr": [lab.address(host)]}, snmpd)
    return snmpd, daemon, Peers(lab, daemon, count, keepalive)


def cells(lab, command):
    lines = lab.run(command).stdout.splitlines()
    return [line for line in lines if "No more variables" not in line]


def walks(lab):
    snmpd, _, _ = subagent_with(lab, 1000, 1)
    saved = lab.folder / "walk"
    saved.write_text(lab.run(bulk_walk(snmpd.address, PEER_TABLE)).stdout)

    stock = lab.snmpd()
    lab.spawn([BUILD / "baseline_subagent", stock.agentx, saved], lab.folder / "baseline")
    wait_for(lambda: "ready" in (lab.folder / "baseline").read_text(), "the baseline")

    own_address = f"udp:{lab.address(2)}:16161"
    (lab.folder / "own.conf").write_text("rocommunity public\n")
    own = lab.pcepd({**SILENT, "addr": [lab.address(2)]},
                    options=["--snmp-listen", own_address, "--snmp-conf", lab.folder / "own.conf"])
    Peers(lab, own, 1000)

    commands = [bulk_walk(address, PEER_TABLE)
                for address in (stock.address, snmpd.address, own_address)]
    found = [cells(lab, command) for command in commands]
    assert found[0] == found[1] and len(found[0]) == len(found[2]) == 47000
    baseline, through_snmpd, direct = medians(lab, *commands)
    for what, took, limit in (("through snmpd", through_snmpd, 0.7),
                              ("--snmp-listen", direct, 0.2)):
        report(f"walk of 1,000 peers, {what}, against table_tdata", took / baseline, limit,
               f"{took:.3f} s and {baseline:.3f} s")


def scale(lab):
    agents = [subagent_with(lab, count, host)[0] for host, count in ((1, 1000), (2, 10000))]
    commands = [bulk_walk(agent.address, PEER_TABLE) for agent in agents]
    small, large = medians(lab, *commands, rounds=3)
    report("time per varbind, 10,000 peers against 1,000", large / 10 / small, 1.2,
           f"{large / 0.47:.1f} and {small / 0.047:.1f} microseconds")


def documents(lab):
    snmpd, daemon, _ = subagent_with(lab, 10000, 1)
    walk, document = lab.folder / "walk", lab.folder / "export.json"
    walk.write_text(lab.run(bulk_walk(snmpd.address, PCEP_MIB)).stdout)
    daemon.ctl("export", "-o", document)
    modules = [ROOT / "yang" / f"{name}.yang"
               for name in ("ietf-te-types", "ietf-pcep", "ietf-pcep-stats", "pcep-bridge")]
    yanglint, export, walk2yang = medians(
        lab, ["yanglint", "-t", "get", "-f", "json", *modules, document],
        [PCEPCTL, "-s", daemon.socket, "export"], [PCEPCTL, "walk2yang", walk], rounds=5)
    for what, took in (("export", export), ("walk2yang", walk2yang)):
        report(f"{what} of 10,000 peers, against yanglint", took / yanglint, 1,
               f"{took:.2f} s and {yanglint:.2f} s")


def wake_ups(pid):
    return sum(status_of(f"{pid}/task/{task.name}", f"{kind}_ctxt_switches")
               for task in pathlib.Path(f"/proc/{pid}/task").iterdir()
               for kind in ("voluntary", "nonvoluntary"))


def idle(lab):
    daemon = lab.pcepd(SILENT, lab.snmpd())
    pid = daemon.process.pid
    before = status_of(pid, "VmRSS")
    Peers(lab, daemon, 10000)
    wait_for(lambda: not daemon.show("status")["traps-queued"], "the traps to leave")
    after = status_of(pid, "VmRSS")
    report("resident memory per idle session", (after - before) / 10000, 4,
           f"{before} KiB with none and {after} KiB with 10,000", " KiB")

    time.sleep(2)  # the log's last line, on what it left out
    before = wake_ups(pid)
    time.sleep(IDLE_SECONDS)
    report("wake-ups of any thread while idle", wake_ups(pid) - before, 0,
           f"in {IDLE_SECONDS} s, with snmpd and 10,000 sessions without Keepalives")


def keepalives(lab):
    snmpd, daemon, peers = subagent_with(
        lab, 10000, 1, {**FROM_ANYWHERE, "keepalive-timer": 1, "dead-timer": 4}, keepalive=1)
    peers.since_last_time()
    end = time.monotonic() + LOAD_SECONDS
    commands = {"walks": bulk_walk(snmpd.address, oid("pcePcepSessState")),
                "exports": [PCEPCTL, "-s", daemon.socket, "export"]}
    done = {name: [] for name in commands}

    def repeat(name):
        while time.monotonic() < end:
            done[name].append(seconds_of(lab, commands[name]))

    threads = [threading.Thread(target=repeat, args=[name]) for name in commands]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    lost, received, gap = peers.since_last_time()
    assert all(done.values()) and received
    load = f"during {len(done['walks'])} walks of a column and {len(done['exports'])} exports"
    report("sessions lost of 10,000 with 1 s Keepalives", lost, 0, load)
    report("latest Keepalive", gap / 1000 - 1000, 100, f"of {received:,}", " ms")


def captures(lab):
    compare_with_tshark(lab, 1000000)


PARTS = [walks, scale, documents, idle, keepalives, captures, paths, requests, lsps, rsvp]

if __name__ == "__main__":
    pin_to_one_core()
    for part in PARTS:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with Lab() as opened:
                part(opened)
    sys.exit(1 if missed else 0)
