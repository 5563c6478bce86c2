"""Real snmpd, snmptrapd and manager tools, on private sockets."""
import collections
import contextlib
import functools
import ipaddress
import os
import pathlib
import re
import signal
import subprocess

from paths import ROOT
from waiting import PATIENCE, wait_for

PCEP_MIB = ".1.3.6.1.2.1.227"
DRAFT_MIB = ".1.3.6.1.3.9999"
TE_MIB = ".1.3.6.1.2.1.10.166.3"
SYS_UP_TIME = ".1.3.6.1.2.1.1.3.0"
TRAP_OID = ".1.3.6.1.6.3.1.1.4.1.0"
MIB_FOLDERS = f"{ROOT}/mibs:{ROOT}/mibs/base"
MIB_FILES = {PCEP_MIB: ROOT / "mibs/PCE-PCEP-MIB.txt",
             DRAFT_MIB: ROOT / "mibs/draft/PCE-PCEP-DRAFT-MIB.txt",
             TE_MIB: ROOT / "mibs/MPLS-TE-STD-MIB.txt"}
PLAIN_OUTPUT = ["-On", "-Oe", "-Ox", "-OU"]
MODES = ["agentx", "own-agent"]
COMMUNITIES = "rocommunity public\nrwcommunity private\n"
INITIATORS = {"local": 1, "remote": 2}

# `value` is a number, bytes, or the text of an OID or an exception; `syntax` is None for the last.
Varbind = collections.namedtuple("Varbind", "oid syntax value")
Trap = collections.namedtuple("Trap", "name uptime varbinds")


@functools.cache
def mib_oids(mib=PCEP_MIB):
    """Object names and their OIDs, from the MIB file."""
    listing = subprocess.run(["smidump", "-k", "-f", "identifiers", MIB_FILES[mib]],
                             env=dict(os.environ, SMIPATH=MIB_FOLDERS), capture_output=True,
                             text=True, check=True).stdout
    rows = [line.split() for line in listing.splitlines() if line.startswith(MIB_FILES[mib].stem)]
    return {row[1]: "." + row[3] for row in rows if len(row) == 4}


def oid(name, *index, mib=PCEP_MIB):
    """oid("pcePcepSessState", 1, "192.0.2.1", "remote") is the OID of that cell."""
    parts = [mib_oids(mib)[name]]
    for part in index:
        if isinstance(part, int) or part in INITIATORS:
            parts.append(INITIATORS.get(part, part))
        else:
            packed = ipaddress.ip_address(part).packed
            parts += [1 if len(packed) == 4 else 2, len(packed), *packed]
    return ".".join(map(str, parts))


def parse_varbind(line):
    name, text = line.split(" = ", 1)
    syntax, separator, value = text.strip().partition(":")
    if text.strip() == '""':
        return Varbind(name, "Hex-STRING", b"")
    if not separator:
        return Varbind(name, None, text.strip())
    if syntax == "Hex-STRING":
        return Varbind(name, syntax, bytes.fromhex(value))
    if syntax in ("INTEGER", "Gauge32", "Counter32", "Timeticks"):
        return Varbind(name, syntax, int(re.search(r"-?\d+", value)[0]))
    return Varbind(name, syntax, value.strip())


def parse_varbinds(text):
    return [parse_varbind(line) for line in re.split(r"\n(?=\.)", text) if line.strip()]


class Manager:
    """net-snmp's command-line tools, aimed at one agent."""

    def __init__(self, lab, address, *credentials):
        self.lab = lab
        self.address = address
        self.credentials = credentials or ("-v2c", "-c", "private")

    def tool(self, name, *arguments, options=(), status=0):
        return self.lab.run([name, *self.credentials, "-t", "10", "-r", "0", *options, self.address,
                             *arguments], status=status)

    def ask(self, name, *arguments, options=()):
        return parse_varbinds(self.tool(name, *arguments, options=[*PLAIN_OUTPUT, *options]).stdout)

    def get(self, name):
        return self.ask("snmpget", name)[0].value

    def walk(self, root=PCEP_MIB):
        """A dictionary of OID to Varbind, in the order of the walk."""
        return {bind.oid: bind for bind in self.ask("snmpbulkwalk", root) if bind.syntax}

    def set(self, *arguments):
        """Returns the name of the error, or None."""
        return self.set_blaming(*arguments)[0]

    def set_blaming(self, *arguments):
        """Returns the name of the error and the OID that its index points at, or two Nones."""
        result = self.tool("snmpset", *arguments, options=["-Ir", "-On"], status=None)
        if result.returncode == 0:
            return None, None
        reason = re.search(r"Reason: \(?(\w+)", result.stderr)
        assert reason, result.stderr
        culprit = re.search(r"Failed object: (\S+)", result.stderr)
        return reason[1], culprit and culprit[1]


class TrapReceiver:
    """Over TCP it loses none, however fast they come."""

    def __init__(self, lab, tcp=False):
        folder = lab.new_folder("snmptrapd")
        self.address = f"{'tcp' if tcp else 'udp'}:{lab.address(1)}:{lab.new_port()}"
        self.log = folder / "log"
        (folder / "conf").write_text("disableAuthorization yes\n[snmp] serverRecvBuf 8388608\n")
        self.process = lab.spawn(["snmptrapd", "-f", "-C", "-c", folder / "conf", "-Lf", self.log,
                                  "-n", "-X", "-F", r"TRAP\t%v\n", *PLAIN_OUTPUT, self.address],
                                 folder / "output")
        wait_for(lambda: self.log.exists() and "NET-SNMP version" in self.log.read_text(),
                 "snmptrapd to start")
        self.idle_sockets = self.count_sockets()

    def count_sockets(self):
        count = 0
        for descriptor in pathlib.Path(f"/proc/{self.process.pid}/fd").iterdir():
            with contextlib.suppress(FileNotFoundError):
                count += os.readlink(descriptor).startswith("socket:")
        return count

    def drain(self):
        """All that came over TCP, from senders that have ended."""
        wait_for(lambda: self.count_sockets() <= self.idle_sockets, "snmptrapd to read to the end")
        return self.all()

    def all(self):
        """The traps so far, without snmpd's own; `varbinds` is a dictionary of OID to value."""
        names = {number: name for mib in MIB_FILES for name, number in mib_oids(mib).items()}
        traps = []
        for line in self.log.read_text().split("\n")[:-1]:
            if line.startswith("TRAP\t"):
                values = {bind.oid: bind.value for bind in map(parse_varbind, line.split("\t")[1:])}
                trap_oid = values.pop(TRAP_OID)
                if not trap_oid.startswith((".1.3.6.1.6.3.", ".1.3.6.1.4.1.8072.")):
                    uptime = values.pop(SYS_UP_TIME)
                    traps.append(Trap(names.get(trap_oid, trap_oid), uptime, values))
        return traps

    def wait(self, count):
        return wait_for(lambda: len(seen := self.all()) >= count and seen, f"{count} traps")


class Snmpd(Manager):
    """A master agent with the communities "public" and "private", and a manager for it."""

    def __init__(self, lab, traps=None, tcp=False, conf="", start=True):
        super().__init__(lab, f"udp:{lab.address(1)}:{lab.new_port()}")
        self.folder = lab.new_folder("snmpd")
        self.agentx = f"tcp:{lab.address(1)}:{lab.new_port()}" if tcp else self.folder / "agentx"
        self.process = None
        (self.folder / "conf").write_text(
            f"agentaddress {self.address}\nmaster agentx\nagentXSocket {self.agentx}\n"
            + COMMUNITIES + (f"trap2sink {traps.address} public\n" if traps else "") + conf)
        if start:
            self.start()

    @property
    def running(self):
        return self.process is not None

    def start(self):
        log = self.folder / "log"
        log.write_text("")
        # Only the modules that a master needs: the others take a while to start.
        modules = "vacm_conf,usmConf,system_mib,sysORTable,snmp_mib,snmpEngine"
        self.process = self.lab.spawn(["snmpd", "-f", "-C", "-c", self.folder / "conf", "-Lf", log,
                                       "-r", "-I", modules], self.folder / "output")
        wait_for(lambda: "NET-SNMP version" in log.read_text(), "snmpd to start")

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.process.wait(PATIENCE)
        self.process = None

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.process.pid, os.WSTOPPED)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)


class OwnAgent(Manager):
    """A pcepd that is its own agent, and a manager for it. `conf` replaces the communities."""

    def __init__(self, lab, entity=None, traps=None, conf=COMMUNITIES, start=True, options=(),
                 tcp=False):
        super().__init__(lab, f"{'tcp' if tcp else 'udp'}:{lab.address(1)}:{lab.new_port()}")
        self.conf = lab.new_folder("agent") / "conf"
        self.conf.write_text(conf + (f"trap2sink {traps.address} public\n" if traps else ""))
        self.pcepd = lab.pcepd(entity, start=start, options=[
            "--snmp-listen", self.address, "--snmp-conf", self.conf, *options])


def serve(lab, mode, entity=None, traps=None, conf="", options=()):
    """Starts pcepd in one of the MODES, and returns it and a manager that sees its MIB."""
    if mode == "own-agent":
        agent = OwnAgent(lab, entity, traps, COMMUNITIES + conf, options=options)
        return agent.pcepd, agent
    snmpd = lab.snmpd(traps=traps, conf=conf)
    return lab.pcepd(entity, snmpd, options), snmpd
