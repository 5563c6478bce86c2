"""A control client that never reads, trickles or floods; and a stderr that nobody reads."""
import contextlib
import fcntl
import json
import os
import re
import socket
import struct
import subprocess

import pytest

import pcep_wire as wire
from speakers import call, join
from strain import MIB, Strained, repeating
from waiting import PATIENCE, wait_equal, wait_for

EVENT_QUEUE = 65536


def frame(kind, payload):
    return kind.encode() + struct.pack("!I", len(payload)) + payload


def client(daemon, request=b""):
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(str(daemon.socket))
    connection.settimeout(PATIENCE)
    if request:
        connection.sendall(request)
    return connection


def output_of(connection):
    """The output of a command that must succeed."""
    output = b""
    with connection, connection.makefile("rb") as stream:
        while (header := stream.read(5))[:1] != b"x":
            payload = stream.read(struct.unpack("!xI", header)[0])
            output += payload if header[:1] == b"o" else b""
        assert stream.read() == b"\0"
    return output


@pytest.mark.once
def test_a_request_a_byte_at_a_time(lab):
    pce = Strained(lab)
    request = frame("a", b"json=") + frame("c", b"show")
    slow = client(pce.daemon)
    for byte in request[:-1]:
        slow.send(bytes([byte]))
    pce.assert_serves_the_others()
    slow.send(request[-1:])
    assert json.loads(output_of(slow))["sessions-up"] == 1


@pytest.mark.once
@pytest.mark.parametrize("piece", [frame("a", b"x=y") * 100, frame("a", b"x" * MIB),
                                   b"a\xff\xff\xff\xff" * 100],
                         ids=["many", "long", "too-long"])
def test_endless_arguments_are_cut_off(lab, piece):
    pce = Strained(lab)
    with client(pce.daemon) as flooder, pytest.raises(ConnectionError):
        for _ in range(64 * MIB // len(piece)):
            flooder.sendall(piece)
    pce.assert_grew_less_than(24 * MIB)
    assert pce.daemon.show("status")["sessions-up"] == 1


@pytest.mark.once
def test_exports_that_are_never_read(lab):
    pce = Strained(lab, {"peers": [{"addr": f"10.0.{n // 250}.{n % 250 + 1}"} for n in range(400)]})
    size = len(output_of(client(pce.daemon, frame("c", b"export"))))
    pce.memory_at_first = pce.peak_memory()
    deaf = [lab.enter_context(client(pce.daemon, frame("c", b"export"))) for _ in range(16)]
    for connection in deaf:
        assert connection.recv(1, socket.MSG_PEEK)
    with pce.without_spinning():
        pce.assert_serves_the_others()
    assert len(pce.daemon.export()["ietf-pcep:pcep"]["entity"]["peers"]["peer"]) == 401
    pce.assert_grew_less_than(len(deaf) * 2 * size + 32 * MIB)
    assert json.loads(output_of(deaf[0]))


@pytest.mark.once
def test_a_flood_of_clients(lab):
    pce = Strained(lab)
    descriptors = pce.descriptors()

    def crowd():
        with contextlib.ExitStack() as connections:
            for _ in range(40):
                connections.enter_context(client(pce.daemon))

    with repeating(crowd):
        pce.assert_serves_the_peer()
    wait_for(lambda: pce.descriptors() <= descriptors, "the descriptors to be closed")
    with contextlib.ExitStack() as connections:
        for _ in range(500):
            connections.enter_context(client(pce.daemon))
        pce.assert_log_is_limited("control client refused")
    wait_for(lambda: pce.descriptors() <= descriptors, "the descriptors to be closed")
    assert pce.daemon.show("status")["sessions-up"] == 1
    pce.assert_grew_less_than(8 * MIB)


@pytest.mark.once
def test_events_that_are_never_read(lab):
    pce = Strained(lab, {"pcep-notification-max-rate": 1000000})
    peer = join(pce.daemon)
    reader = pce.daemon.spawn_ctl("events", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert reader.stdout.readline() == b"pcepctl: waiting for events\n"
    for _ in range(EVENT_QUEUE // 1000):
        peer.socket.sendall((wire.overload() + wire.pcntf(wire.OVERLOAD_OVER)) * 1000)
    peer.barrier()
    wait_equal(lambda: pce.daemon.show("status")["traps-queued"], 0)
    with pce.without_spinning():
        pce.assert_serves_the_others()
    pce.assert_grew_less_than(48 * MIB)

    dropped = pce.daemon.show("status")["subscriber-dropped"]
    assert 0 < dropped <= EVENT_QUEUE // 1000 * 2000 - EVENT_QUEUE
    told = 0
    while told < dropped:
        if (line := reader.stdout.readline()).startswith(b"pcepctl"):
            told += int(re.fullmatch(rb"pcepctl: warning: (\d+) events dropped\n", line)[1])
        assert line
    assert told == dropped
    reader.kill()
    wait_equal(lambda: pce.daemon.show("status")["subscribers"], 0)


@pytest.mark.parametrize("blocking", [pytest.param(True, marks=pytest.mark.threads),
                                      pytest.param(False, marks=pytest.mark.once)])
def test_a_stderr_that_nobody_reads(lab, blocking):
    daemon = lab.pcepd(snmpd=lab.snmpd(), start=False)
    reading, writing = os.pipe()
    pipe = lab.enter_context(open(reading, "rb", buffering=0))
    filling = bytes(fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096))
    os.write(writing, filling)
    os.set_blocking(writing, blocking)
    os.set_blocking(reading, False)
    daemon.process = lab.spawn(daemon.command(), stderr=writing)
    lab.callback(daemon.stop)
    os.close(writing)
    wait_for(lambda: daemon.ctl("show", "status", status=None).returncode == 0, "pcepd to start")

    peer = call(daemon).establish()
    peer.send(wire.message(wire.Type.PCUPD) * 5000)
    assert len(peer.barrier()) == 5000
    daemon.reload({"description": "served"})
    assert daemon.show("entity")["description"] == "served"

    # Every line is there in the end, or counted.
    log = bytearray()

    def warnings():
        log.extend(pipe.read(MIB) or b"")
        return log.count(b": sent ") + sum(map(int, re.findall(rb"(\d+) log lines left out", log)))

    wait_equal(warnings, 5001)
    assert b" ready\n" in log
    pipe.close()
    assert peer.barrier() == []
