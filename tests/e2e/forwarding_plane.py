"""A forwarding plane that follows docs/forwarding.md, with tables in place of hardware."""
import json
import os
import subprocess

from waiting import wait_for

KEYS = {"label-entry": "in-label", "tunnel-entry": "name"}


def read_state(daemon):
    """Whether it is recovering, and its entries by list and key."""
    state = daemon.show("forwarding")["ietf-te:te"]["pcep-bridge:forwarding"]
    return state["recovering"], {(kind, entry[key]): entry for kind, key in KEYS.items()
                                 for entry in state.get(kind, [])}


class ForwardingPlane:
    """It reads its events only in `catch_up`, so a test decides how far it falls behind."""

    def __init__(self, daemon):
        self.daemon = daemon
        self.entries, self.stale, self.history = {}, set(), []
        self.subscribe()

    def subscribe(self):
        self.process = self.daemon.spawn_ctl("events", "--forwarding", stdout=subprocess.PIPE,
                                             stderr=subprocess.PIPE, bufsize=0)
        assert self.process.stderr.readline() == b"pcepctl: waiting for events\n"
        os.set_blocking(self.process.stdout.fileno(), False)
        self.unread = b""
        recovering, entries = read_state(self.daemon)
        self.stale = set(self.entries) - set(entries)
        self.entries.update(entries)
        if not recovering:
            self.sweep()

    def sweep(self):
        while self.stale:
            del self.entries[self.stale.pop()]

    def apply(self, name, content):
        self.history.append((name, content))
        kind, _, change = name.rpartition("-")
        if name == "recovery-ended":
            self.sweep()
        elif kind in KEYS:
            key = kind, content[KEYS[kind]]
            self.stale.discard(key)
            self.entries.pop(key, None)
            if change == "set":
                self.entries[key] = content

    def catch_up(self):
        """Applies the events that have come, and returns the entries."""
        *lines, self.unread = (self.unread + (self.process.stdout.read() or b"")).split(b"\n")
        for line in lines:
            event = json.loads(line)["ietf-restconf:notification"]
            (name,) = set(event) - {"eventTime"}
            self.apply(name.removeprefix("pcep-bridge:"), event[name])
        return self.entries

    def wait_for_events(self, count):
        """Takes the next so many from the history."""
        wait_for(lambda: self.catch_up() is not None and len(self.history) >= count,
                 f"{count} forwarding events")
        taken, self.history = self.history[:count], self.history[count:]
        return taken

    def wait_for_end(self):
        """Reads to the end of the stream, and returns what pcepctl said last."""
        wait_for(lambda: self.catch_up() is not None and self.process.poll() is not None,
                 "the subscription to end")
        self.catch_up()
        assert self.process.returncode == 1
        return self.process.stderr.read().decode()

    def wait_until_exact(self):
        wait_for(lambda: self.catch_up() == read_state(self.daemon)[1], "the plane to be exact")
        return self.entries
