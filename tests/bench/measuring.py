"""Timing side by side, and printing results against their targets."""
import os
import pathlib
import statistics
import subprocess
import sys
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "e2e"))

ROUNDS = 11
missed = []


def pin_to_one_core():
    """What this process starts stays on that core too."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def seconds_of(lab, command):
    start = time.perf_counter()
    result = subprocess.run([str(word) for word in command], env=lab.env,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert result.returncode == 0, (command, result.stderr)
    return time.perf_counter() - start


def medians(lab, *commands, rounds=ROUNDS):
    """The commands take turns, so that a slow spell of the machine hits them alike."""
    times = [[seconds_of(lab, command) for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times)]


def status_of(pid, field):
    lines = pathlib.Path(f"/proc/{pid}/status").read_text().splitlines()
    return int(next(line for line in lines if line.startswith(field + ":")).split()[1])


def report(what, value, limit, detail, unit=""):
    met = value <= limit
    missed.extend([what] * (not met))
    print(f"{'ok    ' if met else 'MISSED'} {what}: {value:.3g}{unit} (at most {limit:g}{unit}; "
          f"{detail})", flush=True)
