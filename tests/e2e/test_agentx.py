"""The connection to the master agent, which may be late, restart, hang or refuse."""
import signal
import struct

import pytest

import agentx
import pcep_wire as wire
from peer import connect
from snmp import PCEP_MIB, SYS_UP_TIME, oid
from waiting import PATIENCE, wait_for

pytestmark = pytest.mark.threads
both_transports = pytest.mark.parametrize("tcp", [False, True], ids=["unix", "tcp"])

RATE = PCEP_MIB + ".1.4.0"
ADMIN_STATUS, OPER_STATUS = PCEP_MIB + ".1.1.1.2.1", PCEP_MIB + ".1.1.1.3.1"


def wait_for_problem(pce, text):
    def shown():
        status = pce.show("status")
        return not status["snmp-serving"] and text in status["snmp-problem"]

    wait_for(shown, text)
    pce.wait_for_log(text)


def assert_pcep_works(peer, request_id):
    assert [answer.request_ids for answer in peer.ask(wire.pcreq(request_id))] == [[request_id]]


def rate(session):
    return agentx.number_varbinds(session.ask(agentx.GET, search_range(RATE)))[0][2]


def search_range(start, end="", include=False):
    return agentx.encode_oid(start, include) + agentx.encode_oid(end)


@both_transports
def test_snmpd_starts_late_hangs_and_restarts(lab, tcp):
    snmpd = lab.snmpd(tcp=tcp, start=False)
    pce = lab.pcepd(snmpd=snmpd)
    wait_for_problem(pce, "no master agent there")
    peer = connect(lab, pce.address, lab.address(2)).establish()
    requests = oid("pcePcepSessNumReqRcvd", 1, peer.address, "remote")
    assert_pcep_works(peer, 1)
    snmpd.start()
    pce.wait_for_snmp()
    assert snmpd.get(requests) == 1

    snmpd.freeze()
    peer.send(wire.overload(), wire.pcntf(wire.OVERLOAD_OVER))
    assert_pcep_works(peer, 2)
    snmpd.thaw()
    assert snmpd.get(requests) == 2

    snmpd.stop()
    wait_for_problem(pce, "no master agent there")
    assert_pcep_works(peer, 3)
    snmpd.start()
    pce.wait_for_snmp()
    assert snmpd.get(requests) == 3


@both_transports
def test_exit_does_not_wait_for_a_frozen_snmpd(lab, tcp):
    snmpd = lab.snmpd(tcp=tcp)
    pce = lab.pcepd(snmpd=snmpd)
    snmpd.freeze()
    pce.stop()

    pce.start(wait_for_snmp=False)
    wait_for_problem(pce, "the master agent does not answer")
    peer = connect(lab, pce.address, lab.address(2)).establish()
    assert_pcep_works(peer, 1)
    pce.stop()
    peer.expect_closed(wire.close())

    pce.start(wait_for_snmp=False)
    snmpd.thaw()
    pce.wait_for_snmp()
    assert snmpd.get(RATE) == 100


def test_a_second_agent_waits_for_the_subtree(lab):
    snmpd = lab.snmpd()
    first = lab.pcepd({"pcep-notification-max-rate": 1}, snmpd)
    second = lab.pcepd({"addr": [lab.address(2)], "pcep-notification-max-rate": 2}, snmpd,
                       start=False)
    for _ in range(2):
        second.stop()
        assert snmpd.get(RATE) == 1
        second.start(wait_for_snmp=False)
        wait_for_problem(second, "another agent already serves PCE-PCEP-MIB")
        assert snmpd.get(RATE) == 1
    first.stop()
    second.wait_for_snmp()
    assert snmpd.get(RATE) == 2


def test_time_stamps_follow_snmpd(lab):
    snmpd = lab.snmpd()
    wait_for(lambda: snmpd.get(SYS_UP_TIME) > 20, "snmpd to age")
    pce = lab.pcepd(snmpd=snmpd)
    peer = connect(lab, pce.address, lab.address(2)).establish()
    peer.barrier()

    def stamps():
        row = pce.export()["ietf-pcep:pcep"]["entity"]["peers"]["peer"][0]
        return snmpd.get(oid("pcePcepPeerSessionUpTime", 1, peer.address)), row["session-up-time"]

    in_mib, in_yang = stamps()
    assert 20 < in_mib == in_yang <= snmpd.get(SYS_UP_TIME) + 1
    assert snmpd.get(oid("pcePcepPeerSessionFailTime", 1, peer.address)) == 0

    snmpd.stop(signal.SIGKILL)
    wait_for_problem(pce, "master agent")
    snmpd.start()
    pce.wait_for_snmp()
    assert stamps() == (0, 0)


def test_time_stamps_count_from_the_masters_start(lab):
    master = agentx.Master(lab)
    pce = lab.pcepd(snmpd=master)

    def uptime():
        return pce.export()["ietf-pcep:pcep"]["pcep-bridge:export"]["uptime"]

    assert uptime() < 10**6
    master.accept(uptime=3 * 10**9)
    assert uptime() // 10**6 == 3000


def test_search_ranges_and_get_bulk(lab):
    master = agentx.Master(lab)
    lab.pcepd(snmpd=master)
    session = master.accept()
    admin, oper = (ADMIN_STATUS, 2, 1), (OPER_STATUS, 2, 1)
    assert agentx.number_varbinds(session.ask(agentx.GET_NEXT, b"".join([
        search_range(ADMIN_STATUS), search_range(ADMIN_STATUS, include=True),
        search_range(ADMIN_STATUS, OPER_STATUS), search_range(ADMIN_STATUS, OPER_STATUS + ".0"),
        search_range(RATE)]))) == [oper, admin, (ADMIN_STATUS, agentx.END_OF_MIB_VIEW, None), oper,
                                   (RATE, agentx.END_OF_MIB_VIEW, None)]
    assert agentx.number_varbinds(session.ask(
        agentx.GET_BULK, struct.pack("!HH", 0, 2) + search_range(PCEP_MIB))) == [admin, oper]


def test_a_master_may_repeat_each_phase_of_a_set(lab):
    master = agentx.Master(lab)
    pce = lab.pcepd(snmpd=master)
    session = master.accept()

    def twice(kind, transaction, payload=b""):
        assert [session.outcome(kind, payload, transaction) for _ in range(2)] == [(0, 0)] * 2

    twice(agentx.TEST_SET, 1, agentx.number_varbind(RATE, 5))
    assert rate(session) == 100
    twice(agentx.COMMIT_SET, 1)
    session.send(agentx.CLEANUP_SET, transaction=1)
    assert rate(session) == 5

    twice(agentx.TEST_SET, 2, agentx.number_varbind(RATE, 6))
    twice(agentx.COMMIT_SET, 2)
    twice(agentx.UNDO_SET, 2)
    assert rate(session) == 5
    pce.stop()
    assert pce.log().count("pcePcepNotificationsMaxRate stored") == 2


def test_only_a_tested_set_is_committed(lab):
    master = agentx.Master(lab)
    lab.pcepd(snmpd=master)
    session = master.accept()
    good, bad = agentx.number_varbind(RATE, 5), agentx.number_varbind(RATE, 5, kind=2)
    assert session.outcome(agentx.TEST_SET, good + bad, 1) == (agentx.WRONG_TYPE, 2)
    assert session.outcome(agentx.COMMIT_SET, b"", 1) == (agentx.COMMIT_FAILED, 1)

    assert session.outcome(agentx.TEST_SET, good, 2) == (0, 0)
    assert session.outcome(agentx.COMMIT_SET, b"", 3) == (agentx.COMMIT_FAILED, 1)
    assert session.outcome(agentx.UNDO_SET, b"", 3) == (agentx.UNDO_FAILED, 1)
    session.socket.close()
    session = master.accept()
    assert session.outcome(agentx.COMMIT_SET, b"", 2) == (agentx.COMMIT_FAILED, 1)
    assert rate(session) == 100


def test_a_master_that_hangs_up_refuses_or_closes(lab):
    master = agentx.Master(lab)
    pce = lab.pcepd(snmpd=master)
    opening = master.connection()
    opening.expect(agentx.OPEN)
    opening.socket.close()

    session = master.accept(error=267)
    wait_for_problem(pce, "registration of PCE-PCEP-MIB refused with AgentX error 267")
    session.send(agentx.CLOSE, bytes([5, 0, 0, 0]))

    session = master.accept()
    pce.wait_for_snmp()
    before = pce.log()
    pce.process.terminate()
    assert session.expect(agentx.CLOSE).payload == bytes([5, 0, 0, 0])
    session.socket.close()
    assert pce.process.wait(PATIENCE) == 0
    assert "net-snmp" not in pce.log().removeprefix(before)
