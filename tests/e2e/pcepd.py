"""Runs pcepd, and pcepctl against it."""
import json
import os
import re
import signal

from paths import BUILD
from waiting import PATIENCE, wait_for

PCEPD = BUILD / "pcepd"
PCEPCTL = BUILD / "pcepctl"


def libyang_major():
    """Of the libyang that pcepd is linked with."""
    return int(re.search(rb"libyang\.so\.(\d+)", PCEPD.read_bytes())[1])


def document(entity, network=None):
    """A configuration; a "peers" list is put where the model has it. See networks.py."""
    entity = dict(entity)
    if isinstance(entity.get("peers"), list):
        entity["peers"] = {"peer": entity["peers"]}
    topology = network.document() if hasattr(network, "document") else network or {}
    return {"ietf-pcep:pcep": {"entity": entity}, **topology}


class Events:
    """A running `pcepctl events`."""

    def __init__(self, daemon, *options):
        self.log = daemon.lab.new_folder("events") / "log"
        self.process = daemon.spawn_ctl("events", *options, log=self.log)
        wait_for(lambda: "waiting for events" in self.log.read_text(), "the subscription")

    def all(self):
        """The content of each ietf-restconf:notification so far."""
        lines = self.log.read_text().split("\n")[:-1]
        return [json.loads(line)["ietf-restconf:notification"] for line in lines
                if not line.startswith("pcepctl:")]

    def wait(self, count):
        return wait_for(lambda: len(seen := self.all()) >= count and seen, f"{count} events")


class Pcepd:
    """
    A PCE on the lab's address .1 that accepts its subnet, unless `entity` says otherwise; a leaf
    given as None is left out. When the lab closes, it must exit with status 0. With `speaker`
    false it gets no configuration, and `options` must name another source. `network` is a
    networks.Network or its document; in `configure` and `reload`, None keeps it and {} removes it.
    """

    def __init__(self, lab, entity=None, snmpd=None, options=(), start=True, speaker=True,
                 network=None):
        self.lab = lab
        self.folder = lab.new_folder("pcepd")
        self.config = self.folder / "config.json"
        self.socket = self.folder / "control"
        self.state = self.folder / "state"
        self.log_file = self.folder / "log"
        self.snmpd = snmpd
        self.options = list(options)
        if "--snmp-listen" not in self.options:
            self.options += ["-x", snmpd.agentx if snmpd else self.folder / "no-master"]
        self.process = None
        self.entity = {"addr": [lab.address(1)], "role": "pce",
                       "pcep-bridge:accept-from": [lab.prefix]}
        self.network = network
        self.configure(entity)
        if not speaker:
            self.config = None
        if start:
            self.start()

    def configure(self, changes=None, network=None):
        """Rewrites the file, without telling the daemon."""
        merged = {**self.entity, **(changes or {})}
        if network is not None:
            self.network = network
        self.entity = {leaf: value for leaf, value in merged.items() if value is not None}
        self.address = self.entity["addr"][0]
        self.config.write_text(json.dumps(document(self.entity, self.network), indent=1))

    def reload(self, changes=None, network=None):
        self.configure(changes, network)
        self.ctl("reload")

    def command(self):
        config = ["-c", self.config] if self.config else []
        return [PCEPD, *config, "-s", self.socket, "--state-dir", self.state, *self.options]

    def spawn(self, wrapper=()):
        self.process = self.lab.spawn([*wrapper, *self.command()], self.log_file)
        self.lab.callback(self.stop)

    def start(self, wrapper=(), wait_for_snmp=True):
        starts = self.log().count(" ready\n")
        self.spawn(wrapper)
        self.wait_for_start(starts, wait_for_snmp)

    def wait_for_start(self, starts, wait_for_snmp=True):
        """`starts` is how often it was ready before."""
        wait_for(lambda: self.log().count(" ready\n") > starts or self.process.poll() is not None,
                 "pcepd to start")
        assert self.process.poll() is None, self.log()
        if wait_for_snmp and self.snmpd and self.snmpd.running:
            self.wait_for_snmp()

    def wait_for_snmp(self):
        wait_for(lambda: self.show("status")["snmp-serving"], "the AgentX registration")

    def stop(self, how=signal.SIGTERM):
        if self.process:
            self.process.send_signal(how)
            self.wait_for_exit(-how if how == signal.SIGKILL else 0)

    def wait_for_exit(self, expected=0):
        process, self.process = self.process, None
        status = process.wait(PATIENCE)
        if "PYTEST_CURRENT_TEST" in os.environ:
            print(self.log()[-8000:])
        assert "Sanitizer" not in self.log() and "runtime error" not in self.log()
        assert status == expected

    def log(self):
        return self.log_file.read_text() if self.log_file.exists() else ""

    def wait_for_log(self, text):
        wait_for(lambda: text in self.log(), f"{text!r} in the log")

    def ctl(self, *arguments, **options):
        return self.lab.run([PCEPCTL, "-s", self.socket, *arguments], **options)

    def spawn_ctl(self, *arguments, **options):
        return self.lab.spawn([PCEPCTL, "-s", self.socket, *arguments], **options)

    def show(self, topic, *arguments):
        return json.loads(self.ctl("show", topic, "--json", *arguments).stdout)

    def peer(self, address):
        """The peer's fields by their YANG names, or None."""
        return next((row for row in self.show("peers") if row["addr"] == address), None)

    def sessions(self, address):
        return [row for row in self.show("sessions") if row["addr"] == address]

    def wait_for_session(self, address, state="session-up"):
        return wait_for(lambda: [row for row in self.sessions(address) if row["state"] == state],
                        f"{state} with {address}")[0]

    def export(self, *arguments):
        return json.loads(self.ctl("export", *arguments).stdout)

    def rpc(self, request, **options):
        return self.ctl("rpc", "-", input=json.dumps(request), **options)

    def events(self, *options):
        return Events(self, *options)
