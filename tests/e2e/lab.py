"""A test's own corner of the machine: a folder, a loopback subnet, and the processes it starts."""
import contextlib
import ctypes
import itertools
import os
import pathlib
import shutil
import socket
import subprocess
import tempfile

from pcepd import Pcepd
from snmp import Manager, Snmpd, TrapReceiver

CLONE_NEWNET = 0x40000000


def libc_call(name, *arguments):
    if getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments) != 0:
        raise OSError(ctypes.get_errno(), name)


@contextlib.contextmanager
def new_network():
    """Moves this thread, and what it starts, into a namespace that ends with the test."""
    with open("/proc/thread-self/ns/net") as home:
        libc_call("unshare", CLONE_NEWNET)
        try:
            subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
            yield
        finally:
            libc_call("setns", home.fileno(), CLONE_NEWNET)


def claim_subnet(holder):
    """A 127.x.y that no other test has, so that all can use the same ports."""
    for number in itertools.count(int.from_bytes(os.urandom(2), "big")):
        subnet = f"127.{16 + number // 256 % 200}.{number % 256}"
        with contextlib.suppress(OSError):
            holder.bind(f"\0pcep-bridge-test-{subnet}")
            return subnet


class Lab(contextlib.ExitStack):
    def __init__(self, own_network=False):
        super().__init__()
        self.own_network = own_network
        self.numbers = itertools.count(1)

    def __enter__(self):
        super().__enter__()
        os.environ["PATH"] = os.environ["PATH"].removesuffix(":/usr/sbin") + ":/usr/sbin"
        if self.own_network:
            self.enter_context(new_network())
        # Not pytest's folder: its name is too long for a socket's path.
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="pcep-"))
        self.callback(shutil.rmtree, self.folder)
        self.subnet = claim_subnet(self.enter_context(socket.socket(socket.AF_UNIX)))
        self.prefix = f"{self.subnet}.0/24"
        self.env = dict(os.environ, MIBS="", TSAN_OPTIONS="atexit_sleep_ms=0",
                        SNMPCONFPATH=str(self.folder / "none"),
                        SNMP_PERSISTENT_DIR=str(self.folder / "net-snmp"))
        (self.folder / "net-snmp/cert_indexes").mkdir(parents=True)
        return self

    def address(self, host):
        return f"{self.subnet}.{host}"

    def add_address(self, *addresses):
        assert self.own_network
        for address in addresses:
            subprocess.run(["ip", "address", "add", address, "dev", "lo"]
                           + ["nodad"] * (":" in address), check=True)

    def new_folder(self, name):
        folder = self.folder / f"{name}{next(self.numbers)}"
        folder.mkdir()
        return folder

    def new_port(self):
        return 16100 + next(self.numbers)

    def spawn(self, command, log=None, **options):
        """Starts a process that the lab ends. Its output is added to `log`, if that is given."""
        if log:
            options["stdout"] = options["stderr"] = self.enter_context(open(log, "ab"))
        options.setdefault("env", self.env)
        options.setdefault("stdin", subprocess.DEVNULL)
        process = self.enter_context(subprocess.Popen([str(word) for word in command], **options))
        self.callback(process.kill)
        return process

    def run(self, command, status=0, **options):
        """Runs a command to its end, and checks the exit status unless `status` is None."""
        options.setdefault("env", self.env)
        options.setdefault("text", True)
        result = subprocess.run([str(word) for word in command], capture_output=True, timeout=120,
                                **options)
        assert "Sanitizer" not in str(result.stderr), result.stderr
        assert status is None or result.returncode == status, (command, result.stdout[-2000:],
                                                               result.stderr)
        return result

    def trap_receiver(self):
        return TrapReceiver(self)

    def manager(self, address, *credentials):
        return Manager(self, address, *credentials)

    def snmpd(self, **options):
        return Snmpd(self, **options)

    def pcepd(self, *arguments, **options):
        return Pcepd(self, *arguments, **options)
