"""
Seeded random traffic between pcepd and scripted peers, each of which keeps a tally. Every step
ends only when pcepd has dealt with it, so the views can be read between any two. It needs a lab
with its own network.

    traffic = Traffic(lab, snmpd, seed=1)
    traffic.establish_all()
    traffic.run(100)
"""
import itertools
import math
import pathlib
import random
import signal
import socket
import time

import pcep_wire as wire
from correspondence import ROLES, Between
from pcep_wire import Type
from peer import Listener, connect
from tally import PCE, RCVD, SENT, UP, PeerTally
from waiting import PATIENCE, wait_for

OWN_ADDRESSES = ["10.1.0.1", "2001:db8:1::1"]
# Address and configured role. Text, numbers and index order would each sort them differently.
PEERS = [("10.1.0.200", "pce"), ("2001:db8:1::a", "pce"), ("10.1.0.30", "pcc-and-pce"),
         ("10.1.0.4", "pcc"), ("2001:db8:1::100", "pcc"), ("10.1.1.2", None),
         ("2001:db8:1::9", None)]
COUNTERPART = {"pce": "pcc", "pcc": "pce", "pcc-and-pce": "unknown"}
ROUTED = [("198.51.100.1", "198.51.100.2"), ("2001:db8:2::1", "2001:db8:2::2")]
UNROUTED = [("198.51.100.1", "198.51.100.3"), ("2001:db8:2::2", "2001:db8:2::1")]
CORRUPT = [b"\x40\x02\x00\x04",
           wire.message(Type.PCREQ, b"\x02\x12\x00\x40", wire.words(0, 1)),
           wire.message(Type.PCNTF, b"\x0c\x10\x00\x00")]

# No timer runs out by itself, however slow the machine.
SETTINGS = {"keepalive-timer": 200, "dead-timer": 250, "sync-timer": 3000, "request-timer": 4000,
            "connect-max-retry": 50, "init-back-off-timer": 1, "max-back-off-timer": 1,
            "max-unknown-reqs": 1001, "max-unknown-msgs": 1002}


def refused_connections():
    """The kernel's count for this namespace."""
    lines = pathlib.Path("/proc/thread-self/net/snmp").read_text().splitlines()
    names, values = (line.split() for line in lines if line.startswith("Tcp:"))
    return int(values[names.index("AttemptFails")])


def since(start):
    return Between(start, time.monotonic())


class Actor:
    """One scripted peer, over all its connections."""

    def __init__(self, traffic, address, configured_role):
        self.traffic = traffic
        self.random = traffic.random
        self.lab = traffic.lab
        self.address = address
        self.role = ROLES[configured_role or COUNTERPART[traffic.role]]
        self.configured = configured_role is not None
        self.dialled = self.configured and bool(self.role & PCE)
        self.listener = self.link = self.tally = None
        self.idle_since = time.monotonic()
        self.ids = itertools.count(1)
        self.commands = []
        self.awaited = []

    @property
    def session(self):
        return self.tally and self.tally.session

    @property
    def up(self):
        return bool(self.session) and self.session.state == UP

    def record(self, start):
        """Tallies what went over the link since the last time: all we sent, then the answers."""
        when = since(start)
        for way, messages in (RCVD, self.link.sent), (SENT, self.link.received):
            for message in messages:
                self.session.record(way, message, when)
            messages.clear()

    def say(self, *messages, start=None):
        start = start or time.monotonic()
        self.link.ask(*messages)
        self.record(start)

    # Sessions

    def connect(self, connect_retries=lambda: 0):
        """Leaves the session in OpenWait."""
        start = self.idle_since if self.dialled else time.monotonic()
        self.link = (self.listener.accept() if self.dialled else
                     connect(self.lab, OWN_ADDRESSES[":" in self.address], self.address))
        self.link.expect(Type.OPEN)
        self.tally = self.tally or PeerTally(self.address, self.role, False, since(start))
        self.tally.begin(since(start), connect_retries())
        self.record(start)

    def open(self):
        """Leaves the session in KeepWait."""
        start = time.monotonic()
        self.link.send(wire.open_message(self.random.randint(20, 60), self.random.randint(180, 240),
                                         self.random.randint(0, 255)))
        self.link.expect(Type.KEEPALIVE)
        self.record(start)

    def establish(self):
        if not self.session:
            self.connect()
        if RCVD not in self.session.opens:
            self.open()
        if not self.up:
            self.say(wire.keepalive())

    def end(self, last_words=b""):
        start = self.idle_since = time.monotonic()
        was_up = self.up
        self.link.send(last_words)
        if not last_words:
            self.link.socket.shutdown(socket.SHUT_WR)
        self.link.until_closed()
        # The connection may close a moment before the row goes.
        wait_for(lambda: not any(row["state"] == "session-up" or not was_up
                                 for row in self.traffic.daemon.sessions(self.address)))
        self.record(start)
        self.session.end(since(start))
        self.commands, self.awaited = [], []

    def close(self):
        self.end(self.random.choice([wire.close(), b"", self.random.choice(CORRUPT)]))

    def fail_to_set_up(self):
        self.connect()
        self.end(self.random.choice([wire.keepalive(), b"", CORRUPT[0]]))

    def reconnect(self):
        self.close()
        if self.random.random() < 0.5:
            self.fail_to_set_up()
        self.establish()

    # Either role

    def chatter(self):
        choices = [wire.keepalive(), wire.message(wire.UNKNOWN_TYPE), wire.pcerr((2, 0)),
                   wire.pcrep(wire.rp(1 << 30), wire.no_path())]
        self.say(*self.random.choices(choices, k=self.random.randint(1, 4)))

    def toggle_overload(self):
        self.say(wire.pcntf(wire.OVERLOAD_OVER) if RCVD in self.session.overloads else
                 wire.overload(self.random.choice([None, self.random.randint(1000, 2000)])))

    # As a PCC

    def request(self, request_id):
        return wire.request(request_id, *self.random.choice(ROUTED + UNROUTED))

    def report(self):
        self.say(wire.message(Type.PCRPT, wire.lsp(self.random.randint(0, 9)), wire.ero()))

    def send_batch(self):
        parts = [self.request(next(self.ids)) for _ in range(self.random.randint(1, 5))]
        # An unknown request, and one without end points.
        parts += [bad for bad in (self.request(0), wire.rp(next(self.ids)))
                  if self.random.random() < 0.4]
        self.random.shuffle(parts)
        self.say(wire.pcreq(*parts))

    def begin_svec(self):
        ids = [next(self.ids) for _ in range(self.random.randint(2, 5))]
        now = self.random.randrange(1, len(ids))
        self.awaited.append(ids[now:])
        self.say(wire.pcreq(wire.svec(*ids), *map(self.request, ids[:now])))

    def finish_svec(self):
        self.say(*(wire.pcreq(self.request(number)) for number in self.awaited.pop(0)))

    def withdraw(self):
        held = list(self.session.pending[RCVD])
        self.say(wire.pcntf(wire.PCC_CANCELS, *self.random.sample(held, min(len(held), 2))))

    # As a PCE

    def be_asked(self):
        start = time.monotonic()
        ends = self.random.choices(ROUTED + UNROUTED, k=self.random.randint(1, 4))
        command = self.traffic.daemon.spawn_ctl(
            "path", *itertools.chain(*ends), "--pce", self.address,
            *self.random.choice([[], ["--sync"]]), log=self.lab.folder / "paths.log")
        self.commands.append((command, set(self.link.expect(Type.PCREQ).request_ids)))
        self.record(start)

    def unanswered(self):
        """The commands that still wait, each with its pending request ids."""
        return [(command, sorted(left)) for command, ids in self.commands
                if (left := ids & self.session.pending[SENT].keys())]

    def answer(self):
        pending = list(self.session.pending[SENT])
        ids = self.random.sample(pending, self.random.randint(1, min(len(pending), 3)))
        results = [wire.ero("198.51.100.5", "2001:db8:2::5"), wire.no_path()]
        reply = wire.pcrep(*(wire.rp(number) + self.random.choice(results) for number in ids))
        self.say(self.random.choice([reply, reply, wire.pcntf(wire.PCE_CANCELS, *ids),
                                     wire.pcerr((4, 1), *ids)]))

    def interrupt(self):
        start = time.monotonic()
        command, ids = self.random.choice(self.unanswered())
        command.send_signal(signal.SIGINT)
        while self.session.pending[SENT].keys() & ids:
            self.link.expect(Type.PCNTF)
            self.record(start)

    def can_be_asked(self):
        return (self.traffic.role != "pce" and self.role & PCE
                and RCVD not in self.session.overloads and len(self.unanswered()) < 4)

    def step(self):
        # A PCE asks now and then too, which changes its role.
        asks = 0.3 if self.role == PCE else 4
        answers = bool(self.session.pending[SENT])
        weights = {
            self.chatter: 3, self.toggle_overload: 3 if RCVD in self.session.overloads else 1,
            # A dialled peer would have to wait for the back-off.
            self.reconnect: 0 if self.dialled else 1,
            self.report: asks / 4, self.send_batch: asks, self.begin_svec: asks,
            self.finish_svec: 2 * bool(self.awaited),
            self.withdraw: 2 * bool(self.session.pending[RCVD]),
            self.be_asked: 6 * bool(self.can_be_asked()), self.answer: 6 * answers,
            self.interrupt: 1.5 * answers}
        self.random.choices(list(weights), weights.values())[0]()


class Traffic:
    """Starts a pcepd with the given role; `settings` are further leaves of its entity."""

    def __init__(self, lab, snmpd, seed, role="pcc-and-pce", settings=None):
        self.lab = lab
        self.role = role
        self.random = random.Random(seed)
        self.overloaded = False
        self.boot = Between(-math.inf, math.inf)
        peers = [(address, theirs) for address, theirs in PEERS
                 if role != "pce" or theirs in ("pcc", None)]
        lab.add_address(*OWN_ADDRESSES, *(address for address, _ in peers))
        self.actors = [Actor(self, *peer) for peer in peers]

        # The first peer to be dialled refuses for a while, so that there are retries.
        dialled = [actor for actor in self.actors if actor.dialled]
        for actor in dialled[1:]:
            actor.listener = Listener(lab, actor.address)
        start = time.monotonic()
        self.daemon = lab.pcepd(self.entity(peers) | SETTINGS | (settings or {}), snmpd)
        for actor in self.actors:
            if actor.configured:
                actor.tally = PeerTally(actor.address, actor.role, actor.dialled, since(start))
        for actor in dialled[:1]:
            wait_for(refused_connections, "a refused connection")
            actor.listener = Listener(lab, actor.address)
            actor.connect(refused_connections)

    def entity(self, peers):
        roles = {"pcc-and-pce": {"role": "pce", "pcep-bridge:role": "pcc-and-pce"}}
        paths = [{"source": source, "destination": destination, "hop": [destination]}
                 for source, destination in ROUTED]
        return {"addr": OWN_ADDRESSES, "role": self.role,
                "pcep-bridge:accept-from": ["10.1.0.0/16", "2001:db8:1::/64"],
                "pcep-bridge:static-path": None if self.role == "pcc" else paths,
                "peers": [{"addr": address, **roles.get(role, {"role": role})}
                          for address, role in peers if role]}

    def establish_all(self):
        for actor in self.actors:
            actor.establish()

    def close_all(self):
        """pcepd soon dials its PCEs again. Those sessions are left in OpenWait."""
        for actor in self.actors:
            actor.close()
        for actor in self.actors:
            if actor.dialled:
                actor.connect()

    def set_overload(self, overloaded):
        start = time.monotonic()
        self.overloaded = overloaded
        self.daemon.ctl("overload", *(["on", self.random.randint(3000, 4000)] if overloaded
                                      else ["off"]))
        for actor in self.actors:
            if actor.up:
                actor.say(start=start)

    def run(self, steps):
        for _ in range(steps):
            if self.random.random() < (0.08 if self.overloaded else 0.02):
                self.set_overload(not self.overloaded)
            else:
                self.random.choice(self.actors).step()

    def let_time_out(self):
        """For a daemon with short request and sync timers: leaves a request and an SVEC to them."""
        start = time.monotonic()
        asked = [actor for actor in self.actors if actor.can_be_asked()]
        asking = [actor for actor in self.actors if self.role != "pcc" and actor not in asked]
        for actor in asked:
            actor.be_asked()
        for actor in asking:
            actor.begin_svec()
        for actor in asking:
            while actor.session.pending[RCVD]:
                assert actor.link.expect(Type.PCERR).errors == [(7, 0)]
                actor.record(start)
            actor.awaited.clear()
        for actor in asked:
            assert actor.commands.pop()[0].wait(PATIENCE) == 1
            actor.session.time_out()

    def export(self):
        """An export. Its uptime also narrows down when sysUpTime was 0."""
        start = time.monotonic()
        export = self.daemon.export()
        uptime = export["ietf-pcep:pcep"]["pcep-bridge:export"]["uptime"]
        self.boot = Between(max(self.boot.low, start - (uptime + 1) / 100),
                            min(self.boot.high, time.monotonic() - uptime / 100))
        return export

    def ticks(self, when):
        return Between(math.floor(100 * (when.low - self.boot.high)),
                       math.ceil(100 * (when.high - self.boot.low)))

    def tallied_cells(self, now):
        """What the peer and session tables must hold at that moment. Call `export` first."""
        index = self.daemon.entity.get("pcep-bridge:mib-index", 1)
        return {cell: value for actor in self.actors if actor.tally
                for cell, value in actor.tally.cells(index, self.ticks, now).items()}
