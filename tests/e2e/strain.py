"""A pcepd under strain: what it uses, and whether it still serves everyone else."""
import contextlib
import os
import pathlib
import re
import threading
import time

import pcep_wire as wire
from paths import BUILD
from pcep_wire import Type
from snmp import oid, serve
from speakers import call, no_path_reply
from waiting import PATIENCE, wait_for

MIB = 1 << 20
RATE = oid("pcePcepNotificationsMaxRate", 0)
LINES_PER_SECOND = 100


class Strained:
    """A PCE with an SNMP manager, and a well-behaved peer that gets a Keepalive every second."""

    def __init__(self, lab, entity=None, mode="own-agent"):
        self.daemon, self.agent = serve(lab, mode, {"keepalive-timer": 1, **(entity or {})},
                                        conf=f"agentxTimeout {PATIENCE}\n" * (mode == "agentx"))
        self.process = pathlib.Path(f"/proc/{self.daemon.process.pid}")
        self.bystander = call(self.daemon, 250).establish(1, 255)
        self.bystander.barrier()
        # The daemon closes a client's descriptor a moment after pcepctl has its answer.
        wait_for(lambda: (self.process / "net/unix").read_text().count(
            f" {self.daemon.socket}\n") == 1, "the last control client to be gone")
        self.began = time.monotonic()
        self.memory_at_first = self.peak_memory()

    def peak_memory(self):
        return int(re.search(r"VmHWM:\s*(\d+)", (self.process / "status").read_text())[1]) * 1024

    def cpu_seconds(self):
        user, system = (self.process / "stat").read_text().split()[13:15]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def descriptors(self):
        return len(os.listdir(self.process / "fd"))

    def assert_grew_less_than(self, limit):
        """A sanitizer keeps freed memory, so only the plain build is judged."""
        if BUILD.name not in ("asan", "tsan"):
            assert self.peak_memory() - self.memory_at_first < limit

    def assert_serves_the_peer(self):
        """It takes a second: from the reply to the next Keepalive."""
        self.bystander.send(wire.keepalive(), wire.pcreq(wire.request(1, "10.0.0.1", "10.0.0.2")))
        while (answer := self.bystander.receive()) and answer.type == Type.PCNTF:
            pass
        assert answer == no_path_reply(1)
        self.bystander.expect(Type.KEEPALIVE)

    def assert_serves_the_others(self):
        self.assert_serves_the_peer()
        assert self.agent.get(oid("pcePcepSessState", 1, self.bystander.address, "remote")) == 4
        assert self.daemon.sessions(self.bystander.address)[0]["state"] == "session-up"

    @contextlib.contextmanager
    def without_spinning(self):
        before, since = self.cpu_seconds(), time.monotonic()
        yield
        assert self.cpu_seconds() - before < 0.05 + (time.monotonic() - since) / 8

    def assert_log_is_limited(self, text):
        """For a text that came far more often than the log takes it."""
        self.daemon.wait_for_log("log lines left out\n")
        count = self.daemon.log().count(text)
        assert 0 < count <= LINES_PER_SECOND * (time.monotonic() - self.began + 1)


@contextlib.contextmanager
def repeating(action):
    """Does it over and over on another thread, at least once, until the block is left."""
    done = threading.Event()
    failures = []

    def repeat():
        try:
            action()
            while not done.is_set():
                action()
        except Exception as failure:
            failures.append(failure)

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(PATIENCE)
    assert not failures and not thread.is_alive(), failures
