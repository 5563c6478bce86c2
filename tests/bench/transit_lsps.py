"""What it costs a transit router to set up LSPs and to hold them, and how that grows."""
import ctypes
import math
import os
import time

from measuring import report, status_of

from lab import Lab, libc_call
from rsvp_config import EMPTY, explicit, hellos, refresh_reduction, signalling, tunnel
from testbed import Testbed
from waiting import wait_equal, wait_for

FEW, MANY = 1000, 10000
REFRESH_SECONDS = 2
REFRESH_MISSES = 2
LIFETIME = (REFRESH_MISSES + 0.5) * 1.5 * REFRESH_SECONDS
HOLD_SECONDS = 3 * LIFETIME
RATE = 1000
SET_UP_PATIENCE = 60
PAUSE_PER_LSP = 5e-6  # between questions, so that they take the same share of each set-up
TIME_FACTOR, MEMORY_FACTOR = 15, 12


def cpu_seconds(pid):
    """Of all its threads. /proc counts in ticks, which are too coarse."""
    clock = ctypes.c_int()
    libc_call("clock_getcpuclockid", pid, ctypes.byref(clock))
    return time.clock_gettime(clock.value)


def forwarding_changes(router):
    """An LSP adds one when it comes up, and one when it goes down. No row is read for this."""
    return router.daemon.show("status")["forwarding-events-raised"]


def neighbors(router):
    return [(row["status"], row["restarts"], row["refresh-reduction"])
            for row in router.daemon.show("rsvp")["neighbors"]]


def longest_left(router, state):
    return max(row[f"{state}-expires-in"] or 0 for row in router.daemon.show("rsvp")["sessions"])


class Chain:
    """Three routers. The transit's rows are not read between `set_up` and `check`."""

    def __init__(self, lab, count, reduces):
        bed = Testbed(lab, refresh_reduction(reduces),
                      hellos(hello_interval=1000, interface_based=EMPTY))
        self.ingress, self.transit, self.egress = bed.chain("ingress", "transit", "egress")
        bed.start()
        self.count, self.pid = count, self.transit.daemon.process.pid
        self.sound_neighbors = [("up", 0, reduces)] * 2
        wait_equal(lambda: neighbors(self.transit), self.sound_neighbors)
        self.memory_at_start = status_of(self.pid, "VmRSS")

    def set_up(self):
        """The seconds until the ingress has every LSP up, and the transit's CPU time in them."""
        way = explicit(self.transit.address_to(self.ingress), self.egress.address_to(self.transit))
        self.ingress.tunnels = [tunnel(f"tunnel-{i}", self.egress.id, way, rate=RATE)
                                for i in range(self.count)]
        self.ingress.daemon.configure()
        start, cpu = time.perf_counter(), cpu_seconds(self.pid)
        self.ingress.daemon.ctl("reload")
        while forwarding_changes(self.ingress) < self.count:
            assert time.perf_counter() < start + SET_UP_PATIENCE, "gave up waiting for the LSPs"
            time.sleep(self.count * PAUSE_PER_LSP)
        return time.perf_counter() - start, cpu_seconds(self.pid) - cpu

    def shorten_refreshes(self):
        """Not before: a set-up that lasts longer would be charged with more rounds of them."""
        for router in self.ingress, self.transit, self.egress:
            router.settings |= signalling(refresh_interval=REFRESH_SECONDS,
                                          refresh_misses=REFRESH_MISSES)
            router.daemon.reload()
        wait_for(lambda: longest_left(self.ingress, "resv") <= math.ceil(LIFETIME)
                 and longest_left(self.egress, "path") <= math.ceil(LIFETIME), "short lifetimes")

    def added_memory(self):
        return status_of(self.pid, "VmRSS") - self.memory_at_start

    def check(self):
        """Gives the number of changes beyond each LSP's coming up."""
        changes = sum(forwarding_changes(router) - self.count
                      for router in (self.ingress, self.transit))
        if not changes:
            assert neighbors(self.transit) == self.sound_neighbors
            for router in self.ingress, self.transit, self.egress:
                rows = router.daemon.show("rsvp")["sessions"]
                assert [row["reserved"] for row in rows] == [RATE] * self.count
        return changes


def hold(chains):
    """Each transit's CPU time. They hold together, so a slow spell hits them alike."""
    before = [cpu_seconds(chain.pid) for chain in chains]
    time.sleep(HOLD_SECONDS)
    return [cpu_seconds(chain.pid) - cpu for chain, cpu in zip(chains, before)]


def compare(lab, reduces):
    how = f"{'with' if reduces else 'without'} refresh reduction"
    chains = [Chain(lab, count, reduces) for count in (FEW, MANY)]
    seconds, cpu = zip(*(chain.set_up() for chain in chains))
    for chain in chains:
        chain.shorten_refreshes()
    times = {"time to set up": seconds, "the transit's CPU time to set up": cpu,
             "the transit's CPU time to hold": hold(chains)}
    for what, (few, many) in times.items():
        report(f"{what} {MANY:,} LSPs over that for {FEW:,}, {how}", many / few, TIME_FACTOR,
               f"{many:.3f} s and {few:.3f} s")
    few, many = (chain.added_memory() for chain in chains)
    report(f"the transit's memory for {MANY:,} LSPs over that for {FEW:,}, {how}", many / few,
           MEMORY_FACTOR, f"{many / MANY:.2f} KiB and {few / FEW:.2f} KiB for each")
    report(f"changes of an LSP once it was up, {how}", sum(chain.check() for chain in chains), 0,
           f"in {HOLD_SECONDS:g} s, of a lifetime of {LIFETIME:g} s")


def rsvp(_):
    """Routers need a lab with its own network, and so root."""
    if os.geteuid() != 0:
        print("left out rsvp: network namespaces need root")
        return
    for reduces in True, False:
        with Lab(own_network=True) as lab:
            compare(lab, reduces)
