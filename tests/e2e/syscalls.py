"""strace on a running pcepd: lists its system calls on some files, and spoils any one of them."""
import collections
import contextlib
import os
import re
import subprocess

from conftest import unavailable
from waiting import PATIENCE

# `nth` counts the calls of that name, from 1.
Call = collections.namedtuple("Call", "name nth")


@contextlib.contextmanager
def traced(daemon, paths, call=None, fault=None):
    """
    `fault` is what strace injects at `call`: "signal=KILL" or "error=EIO". The list that it yields
    has the calls once the block is left.
    """
    if os.geteuid() != 0:
        unavailable("needs root, to trace a running process")
    output = daemon.folder / "trace"
    command = ["strace", "-f", "-o", output, "-p", daemon.process.pid]
    command += [word for path in paths for word in ("-P", path)]
    command += ["-e", f"inject={call.name}:{fault}:when={call.nth}"] if call else []
    tracer = daemon.lab.spawn(command, stderr=subprocess.PIPE, text=True)
    greeting = tracer.stderr.readline()
    assert "attached" in greeting, greeting
    calls = []
    yield calls
    tracer.terminate()
    tracer.communicate(timeout=PATIENCE)
    names = re.findall(r"^\d+ +(\w+)\(", output.read_text(), re.M)
    calls += [Call(name, names[:place + 1].count(name)) for place, name in enumerate(names)]
    assert not call or call in calls, (call, calls)
