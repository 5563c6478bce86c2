"""
A throw-away copy of this machine, to install on: an overlay of the root folder in a mount
namespace, in a lab with its own network. It has no checkout and no running systemd. This class
starts the services, from their unit files.
"""
import pathlib
import re
import shlex
import socket
import subprocess

import manual
from conftest import unavailable
from paths import ROOT
from units import Unit
from waiting import PATIENCE

ENVIRONMENT = {"PATH": "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
               "HOME": "/run/home", "DEBIAN_FRONTEND": "noninteractive", "LC_ALL": "C.UTF-8"}
UNIT_FOLDERS = ["usr/local/lib/systemd/system", "usr/lib/systemd/system"]

MOUNT = """
mount -t tmpfs layers "$1"
cd "$1"
mkdir upper work root
mount -t overlay -o lowerdir=/,upperdir=upper,workdir=work root root
mount --bind /proc root/proc
mount --rbind /dev root/dev
mount -t tmpfs -o mode=755 run root/run
mount -t tmpfs tmp root/tmp
[ ! -d "root$2" ] || mount -t tmpfs no-checkout "root$2"
mkdir -p root/run/home root/run/systemd/system
rm -f root/usr/sbin/policy-rc.d root/var/lib/man-db/auto-update
rm -rf root/var/lib/apt/lists/* root/var/agentx
exec chroot root sh -c 'echo mounted; exec cat'
"""

# The real one, which offline does no more than enable units.
SYSTEMCTL = """#!/bin/bash
echo "$*" >>/run/systemctl.log
SYSTEMD_OFFLINE=1 exec systemctl.real ${@/--now}
"""


class Machine:
    def __init__(self, lab):
        assert lab.own_network
        self.lab = lab
        self.services = {}
        self.share = "/usr/share"
        self.tracer = []
        holder = lab.spawn(["unshare", "--mount", "--propagation", "private", "sh", "-ec", MOUNT,
                            "sh", lab.new_folder("layers"), ROOT], stdin=subprocess.PIPE,
                           stdout=subprocess.PIPE)
        if holder.stdout.readline() != b"mounted\n":
            unavailable("needs an overlay mount of the root folder")
        self.root = pathlib.Path(f"/proc/{holder.pid}/root")
        self.enter = ["nsenter", "--target", holder.pid, "--mount", "--root", "--wdns=/tmp"]
        self.run('mv "$(command -v systemctl)" /usr/bin/systemctl.real')
        (self.root / "usr/bin/systemctl").write_text(SYSTEMCTL)
        (self.root / "usr/bin/systemctl").chmod(0o755)

    def run(self, script, status=0, **options):
        return self.lab.run([*self.enter, "bash", "-ec", script], status, env=ENVIRONMENT,
                            **options)

    def read(self, path):
        return (self.root / path.lstrip("/")).read_text()

    def has(self, path):
        return self.run(f"test -e {path} || test -L {path}", status=None).returncode == 0

    def systemctl_calls(self):
        """What systemctl was asked since the last look."""
        return self.run("touch /run/systemctl.log; cat /run/systemctl.log; "
                        "rm /run/systemctl.log").stdout.splitlines()

    def unit(self, name):
        files = [self.root / folder / f"{name}.service" for folder in UNIT_FOLDERS]
        files = [path for path in files if path.exists()] or [
            self.root / f"lib/systemd/system/{name}.service"]
        drop_ins = sorted((self.root / f"etc/systemd/system/{name}.service.d").glob("*.conf"))
        return Unit("\n".join(path.read_text() for path in [files[0], *drop_ins]))

    def command(self, unit, setting):
        variables = {}
        for path in unit.values("EnvironmentFile"):
            if self.has(path.lstrip("-")):
                words = shlex.split(self.read(path.lstrip("-")), comments=True)
                variables.update(word.split("=", 1) for word in words)
        tracer = self.tracer if unit.value("User") == "pcep-bridge" else []
        return [*self.enter, *unit.identity(), *tracer, *unit.command(setting, variables)]

    def restart(self, name):
        self.stop(name)
        unit = self.unit(name)
        for setting, parent in ("RuntimeDirectory", "/run"), ("StateDirectory", "/var/lib"):
            for folder in unit.values(setting):
                self.run(f"install -d -o {unit.value('User') or 'root'} "
                         f"-m {unit.value(setting + 'Mode') or 755} {parent}/{folder}")
        manager = self.lab.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        address = f"notify{next(self.lab.numbers)}"
        manager.bind(f"\0{address}")
        manager.settimeout(PATIENCE)
        log = self.lab.folder / f"{name}.log"
        if not log.exists():
            self.lab.callback(lambda: print(log.read_text()))
        self.services[name] = self.lab.spawn(
            self.command(unit, "ExecStart"), log, umask=int(unit.value("UMask") or "022", 8),
            env=dict(ENVIRONMENT, NOTIFY_SOCKET=f"@{address}"))
        if unit.value("Type") == "notify":
            assert manager.recv(999).split()[0] == b"READY=1"

    def stop(self, name):
        if process := self.services.pop(name, None):
            process.terminate()
            assert process.wait(PATIENCE) == 0

    def reload(self, name, status=0):
        return self.lab.run(self.command(self.unit(name), "ExecReload"), status, env=ENVIRONMENT)

    def follow(self, heading, position=0, replacing=("", "")):
        """Runs a block of docs/operations.md, and returns its output."""
        section = (ROOT / "docs/operations.md").read_text().split(f"## {heading}\n")[1]
        block = manual.FENCE.findall(section)[position][1]
        result = self.run(block.replace("/usr/share", self.share).replace(*replacing))
        for name in re.findall(r"^systemctl (?:restart|enable --now) (\S+)$", block, re.M):
            self.restart(name)
        return result
