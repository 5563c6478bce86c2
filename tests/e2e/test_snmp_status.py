"""`show status` says why SNMP does not work, and needs no polling to know."""
import contextlib
import os
import pathlib
import socket
import sys
import time

import pytest

import agentx
from snmp import MODES, OwnAgent, serve
from test_agentx import RATE, both_transports, wait_for_problem
from test_traps import session
from waiting import wait_equal, wait_for

NO_ANSWER = "the master agent does not answer"
NO_MASTER = 'no master agent there; is snmpd running, with "master agentx" in snmpd.conf?'
BAD_ADDRESS = "cannot open an AgentX session; is the address right?"


class Address:
    """Can be given to `lab.pcepd` in place of an snmpd."""
    running = False

    def __init__(self, address):
        self.agentx = address


def snmp_status(pce):
    status = pce.show("status")
    return tuple(status["snmp-" + key] for key in ("mode", "address", "serving", "problem"))


def expect_status(pce, problem):
    wait_equal(lambda: snmp_status(pce), ("agentx", str(pce.snmpd.agentx), not problem, problem))


@pytest.mark.once
@pytest.mark.parametrize("address, problem", [
    ("/none/agentx", NO_MASTER), ("tcp:127.0.0.1:705", NO_MASTER),
    ("/dev/null/agentx", BAD_ADDRESS), ("/" + "long" * 40, BAD_ADDRESS),
    ("tcp:no-such-host.invalid:705", BAD_ADDRESS), ("tpc:127.0.0.1:705", BAD_ADDRESS),
    ("tcp:198.51.100.1:705", "no route to the master agent")])
def test_a_wrong_address(netns_lab, address, problem):
    expect_status(netns_lab.pcepd(snmpd=Address(address)), problem)


@pytest.mark.once
def test_the_same_complaint_is_logged_once(lab):
    pce = lab.pcepd(snmpd=Address("/" + "long" * 40))
    expect_status(pce, BAD_ADDRESS)
    wait_for(lambda: pce.show("status")["running-seconds"] >= 2, "more attempts")
    pce.stop()
    assert (pce.log().count(BAD_ADDRESS), pce.log().count("Path too long")) == (1, 1)


def test_permission_denied(lab):
    snmpd = lab.snmpd()
    snmpd.agentx.chmod(0)
    pce = lab.pcepd(snmpd=snmpd, start=False)
    unprivileged = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    pce.start(unprivileged if os.geteuid() == 0 else [], wait_for_snmp=False)
    expect_status(pce, "permission denied; see agentXPerms in snmpd.conf")
    snmpd.agentx.chmod(0o600)
    expect_status(pce, None)


@pytest.mark.threads
def test_a_master_that_falls_silent(lab):
    master = agentx.Master(lab)
    pce = lab.pcepd(snmpd=master)
    link = master.accept(error=263)
    refused = "registration refused: another agent already serves PCE-PCEP-MIB"
    expect_status(pce, refused)

    registration = link.expect(agentx.REGISTER)
    session(lab, pce)
    trap = link.expect(agentx.NOTIFY)
    expect_status(pce, NO_ANSWER)
    link.answer(trap)
    expect_status(pce, refused)
    link.answer(registration)
    expect_status(pce, None)


def fill_backlog(stack, family, address):
    """As the attempts to reach a frozen snmpd do, after a few seconds."""
    for _ in range(10):
        client = stack.enter_context(socket.socket(family))
        client.setblocking(False)
        client.connect_ex(address)


def ports_dialling(host, port):
    remote = f"{int.from_bytes(socket.inet_aton(host), sys.byteorder):08X}:{port:04X}"
    rows = [line.split() for line in pathlib.Path("/proc/net/tcp").read_text().splitlines()]
    return {row[1] for row in rows if row[2:4] == [remote, "02"]}


@pytest.mark.once
@both_transports
def test_a_master_that_accepts_no_more_connections(lab, tcp):
    snmpd = lab.snmpd(tcp=tcp)
    snmpd.freeze()
    with contextlib.ExitStack() as fillers:
        if tcp:
            _, host, port = snmpd.agentx.split(":")
            fill_backlog(fillers, socket.AF_INET, (host, int(port)))
        else:
            fill_backlog(fillers, socket.AF_UNIX, str(snmpd.agentx))
    pce = lab.pcepd(snmpd=snmpd, start=False)
    pce.start(wait_for_snmp=False)
    wait_for_problem(pce, NO_ANSWER)

    # Each attempt is a new connection: the kernel would repeat one SYN ever more slowly.
    seen = set()
    wait_for(lambda: not tcp or seen.update(ports_dialling(host, int(port))) or len(seen) > 1,
             "another attempt")
    snmpd.thaw()
    expect_status(pce, None)
    assert snmpd.get(RATE) == 100


def test_an_own_agent(lab):
    agent = OwnAgent(lab)
    assert snmp_status(agent.pcepd) == ("own-agent", agent.address, True, None)
    agent.pcepd.stop()
    agent.conf.write_text("sysLocation Rack 4\n")
    agent.pcepd.start()
    assert snmp_status(agent.pcepd) == ("own-agent", agent.address, False,
                                        f"{agent.conf} grants no access; add a community or a user")


def context_switches(pce):
    counts = []
    for task in pathlib.Path(f"/proc/{pce.process.pid}/task").iterdir():
        with contextlib.suppress(OSError):
            counts += [line for line in (task / "status").read_text().splitlines()
                       if "ctxt_switches" in line]
    return counts


@pytest.mark.once
@pytest.mark.parametrize("mode", MODES)
def test_an_idle_daemon_sleeps(lab, mode):
    traps = lab.trap_receiver()
    pce, manager = serve(lab, mode, traps=traps)
    session(lab, pce).disconnect()
    traps.wait(2)
    assert manager.get(RATE) == 100
    first_seen = {}

    def has_slept():
        now = time.monotonic()
        return now - first_seen.setdefault(tuple(context_switches(pce)), now) > 3

    wait_for(has_slept, "3 s in which no thread runs")
