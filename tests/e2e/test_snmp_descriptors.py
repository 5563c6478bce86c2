"""net-snmp's sockets get numbers that do not fit the fd_set of select()."""
import signal
import socket

import pytest

import crowd
from snmp import OwnAgent, oid
from test_agentx import RATE, both_transports, wait_for_problem
from test_traps import session
from waiting import wait_equal

TAKING_LOW_DESCRIPTORS = [
    "bash", "-c",
    'ulimit -n 2048; for n in {3..1100}; do eval "exec $n</dev/null"; done; exec "$@"', "-"]


def assert_serves(lab, pce, manager, traps, number):
    assert manager.set(RATE, "u", 50 + number) is None
    assert manager.get(RATE) == 50 + number
    state = oid("pcePcepSessState", 1, session(lab, pce, 1 + number).address, "remote")
    assert manager.walk()[state].value == traps.wait(number)[-1].varbinds[state] == 4


@both_transports
def test_connecting_and_reconnecting(lab, tcp):
    traps = lab.trap_receiver()
    snmpd = lab.snmpd(traps=traps, tcp=tcp, start=False)
    pce = lab.pcepd(snmpd=snmpd, start=False)
    pce.start(TAKING_LOW_DESCRIPTORS)
    for number in (1, 2):
        wait_for_problem(pce, "no master agent there")
        snmpd.start()
        pce.wait_for_snmp()
        assert_serves(lab, pce, snmpd, traps, number)
        wait_equal(lambda: pce.show("status")["traps-sent"], number)
        snmpd.stop(signal.SIGKILL)


@pytest.mark.parametrize("tcp", [False, True], ids=["udp", "tcp"])
def test_an_own_agent_listens(lab, tcp):
    traps = lab.trap_receiver()
    agent = OwnAgent(lab, traps=traps, start=False, tcp=tcp)
    agent.pcepd.start(TAKING_LOW_DESCRIPTORS)
    assert_serves(lab, agent.pcepd, agent, traps, 1)


def test_an_own_agent_accepts_once_sessions_have_the_low_numbers(lab):
    agent = OwnAgent(lab, {"pcep-bridge:accept-from": [crowd.PREFIX]}, tcp=True)
    peers = crowd.Crowd(lab, agent.pcepd, 1100)
    # These fill the gaps that control connections have left.
    _, host, port = agent.address.split(":")
    for _ in range(20):
        lab.enter_context(socket.create_connection((host, int(port))))
        assert agent.get(RATE) == 100
    assert {name: bind.value for name, bind in agent.walk(oid("pcePcepSessState")).items()} == {
        oid("pcePcepSessState", 1, address, "remote"): 4 for address in peers.addresses}
