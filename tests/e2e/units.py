"""What a systemd unit says, for tests that run its commands without systemd."""
import re
import shlex
import subprocess


class Unit:
    def __init__(self, text):
        self.settings = re.findall(r"^(\w+)=(.*)$", text, re.M)

    def values(self, name):
        return [value for key, value in self.settings if key == name]

    def value(self, name):
        return (self.values(name) or [""])[-1]

    def words(self, name):
        """Of a setting whose lines add up; an empty one starts afresh."""
        words = []
        for line in self.values(name):
            words = words + line.split() if line else []
        return words

    def command(self, name, variables):
        words = []
        for word in shlex.split(self.value(name)):
            words += variables.get(word[1:], "").split() if word.startswith("$") else [word]
        return words

    def identity(self):
        """A wrapper that gives a command the unit's user and capabilities."""
        user = self.value("User")
        if not user:
            return []

        def only(setting):
            names = [name.lower().replace("cap_", "+") for name in self.words(setting)]
            return ",".join(["-all", *names])

        return ["setpriv", "--reuid", user, "--regid", user, "--init-groups", "--no-new-privs",
                "--bounding-set", only("CapabilityBoundingSet"), "--inh-caps",
                only("AmbientCapabilities"), "--ambient-caps", only("AmbientCapabilities")]

    def allowed_system_calls(self):
        allowed = set()
        for line in self.values("SystemCallFilter"):
            calls = system_calls(line.lstrip("~").split())
            allowed = allowed - calls if line.startswith("~") else allowed | calls
        return allowed


def system_calls(names):
    calls = {name for name in names if not name.startswith("@")}
    if groups := set(names) - calls:
        listing = subprocess.run(["systemd-analyze", "syscall-filter", *groups], check=True,
                                 capture_output=True, text=True).stdout
        calls |= system_calls(re.findall(r"^ +([@\w-]+)$", listing, re.M))
    return calls
