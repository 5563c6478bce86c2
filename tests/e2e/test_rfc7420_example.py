"""
The network of RFC 7420 Appendix A, with pcepd as every speaker, read at PCE2 and at PCCb.

Where the appendix contradicts the MIB's DESCRIPTIONs or itself, the DESCRIPTIONs decide:
- false is 2, and a peer that is only a PCC has no response times;
- a peer with one session has that session's counters, and one successful set-up;
- PCE2 does not initiate the session that PCCb initiates;
- a failure that never happened has no time stamp.
Session ids are a speaker's own choice. Ours count from 1 for each peer.
"""
import os
import signal

import pytest

from correspondence import Between, agreed_cells, differences
from snmp import SYS_UP_TIME, oid
from tally import PEER_COUNTERS, SESSION_COUNTERS
from waiting import PATIENCE, wait_equal, wait_for

PCE1, PCE2, PCE3 = "1.1.1.1", "2.2.2.2", "3.3.3.3"
PCCA, PCCB, PCCC = "11.11.11.11", "22.22.22.22", "33.33.33.33"
ROUTED, UNROUTED = (PCCA, PCCC), (PCCC, PCCA)
SETTINGS = {"init-back-off-timer": 30, "max-back-off-timer": 3600, "keepalive-timer": 1,
            "dead-timer": 4, "max-keepalive-timer": 60, "max-dead-timer": 240,
            "min-keepalive-timer": 1, "min-dead-timer": 4, "request-timer": 120,
            "max-sessions": 999, "pcep-bridge:accept-from": None}
ENTITY_ROW = {"AdminStatus": 1, "OperStatus": 1, "AddrType": 1, "ConnectTimer": 60,
              "ConnectMaxRetry": 5, "InitBackoffTimer": 30, "MaxBackoffTimer": 3600,
              "OpenWaitTimer": 60, "KeepWaitTimer": 60, "KeepAliveTimer": 1, "DeadTimer": 4,
              "AllowNegotiation": 1, "MaxKeepAliveTimer": 60, "MaxDeadTimer": 240,
              "MinKeepAliveTimer": 1, "MinDeadTimer": 4, "SyncTimer": 60, "RequestTimer": 120,
              "MaxSessions": 999, "MaxUnknownReqs": 5, "MaxUnknownMsgs": 5}
RESPONSE_TIMES = ["AvgRspTime", "LWMRspTime", "HWMRspTime"]


def speaker(lab, address, role, peers, snmpd=None):
    paths = [{"source": PCCA, "destination": PCCC, "hop": [PCCB, PCCC]}]
    return lab.pcepd({**SETTINGS, "addr": [address], "role": role, "peers": peers,
                      "pcep-bridge:static-path": None if role == "pcc" else paths}, snmpd)


def peers(role, *addresses):
    return [{"addr": address, "role": role} for address in addresses]


def cells(prefix, index, values):
    return {(prefix + name, *index): value for name, value in values.items()}


def peer_cells(uptime, address, role, initiator, counts, up=True):
    """The peer's row, and its session's. Counters that are not named are 0."""
    stamp = Between(1, uptime)
    keepalives = Between(1, 2 + uptime // 100)
    took = Between(1, 10 * uptime) if "PCRepRcvd" in counts else 0
    both = {"DiscontinuityTime": Between(0, uptime), "NumReqSentPendRep": 0, "NumReqRcvdPendRep": 0,
            "NumKeepaliveSent": keepalives, "NumKeepaliveRcvd": keepalives,
            **dict.fromkeys(RESPONSE_TIMES, took),
            **{f"Num{name}": value for name, value in counts.items()}}
    peer = cells("pcePcepPeer", (1, address), {
        **{f"Num{name}": 0 for name in PEER_COUNTERS}, **both, "Role": role,
        "InitiateSession": 1 if initiator == "local" else 2, "SessionExists": 1 if up else 2,
        "NumSessSetupOK": 1, "SessionUpTime": stamp, "SessionFailTime": 0,
        "SessionFailUpTime": 0 if up else stamp})
    session = cells("pcePcepSess", (1, address, initiator), {
        **{f"Num{name}": 0 for name in SESSION_COUNTERS}, **both, "StateLastChange": stamp,
        "State": 4, "ConnectRetry": 0, "LocalID": 1, "RemoteID": 1, "KeepaliveTimer": 1,
        "PeerKeepaliveTimer": 1, "DeadTimer": 4, "PeerDeadTimer": 4, "KAHoldTimeRem": Between(0, 4),
        "Overloaded": 2, "OverloadTime": 0, "PeerOverloaded": 2, "PeerOverloadTime": 0})
    return peer | session if up else peer


def assert_mib(daemon, *rows):
    found = agreed_cells(daemon)
    uptime = daemon.export()["ietf-pcep:pcep"]["pcep-bridge:export"]["uptime"]
    expected = cells("pcePcepEntity", [1], {
        **ENTITY_ROW, "Addr": bytes(map(int, daemon.address.split(".")))})
    expected["pcePcepNotificationsMaxRate", 0] = 100
    for values in rows:
        expected |= peer_cells(uptime, *values)
    assert differences(found, expected) == {}


@pytest.mark.threads
def test_the_mib_at_pce2_and_at_pccb(netns_lab):
    lab = netns_lab
    lab.add_address(PCE1, PCE2, PCE3, PCCA, PCCB, PCCC)
    masters = lab.snmpd(), lab.snmpd()
    # A stamp of 0 would mean "never".
    wait_for(lambda: masters[1].get(SYS_UP_TIME) > 1, "sysUpTime to leave 0")
    speaker(lab, PCE1, "pce", peers("pcc", PCE2, PCCA))
    pce3 = speaker(lab, PCE3, "pce", peers("pcc", PCCB, PCCC))
    pce2 = speaker(lab, PCE2, "pcc-and-pce", [
        {"addr": PCE1, "role": "pce", "pcep-bridge:role": "pcc-and-pce"},
        *peers("pcc", PCCA, PCCB)], masters[0])
    pcca = speaker(lab, PCCA, "pcc", peers("pce", PCE1, PCE2))
    pccb = speaker(lab, PCCB, "pcc", peers("pce", PCE2, PCE3), masters[1])
    pccc = speaker(lab, PCCC, "pcc", peers("pce", PCE3))
    for client, server in ((pce2, PCE1), (pcca, PCE1), (pcca, PCE2), (pccb, PCE2), (pccb, PCE3),
                           (pccc, PCE3)):
        client.wait_for_session(server)

    for client, server in 3 * [(pcca, PCE2), (pccb, PCE2), (pccb, PCE3)]:
        assert PCCB in client.ctl("path", *ROUTED, "--pce", server).stdout
    assert "NO-PATH" in pccb.ctl("path", *UNROUTED, "--pce", PCE2, status=1).stdout

    # PCE3 dies with PCCb's fourth request unanswered.
    pce3.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, pce3.process.pid, os.WSTOPPED)
    command = pccb.spawn_ctl("path", *ROUTED, "--pce", PCE3, log=lab.folder / "path.log")
    wait_equal(lambda: pccb.snmpd.get(oid("pcePcepPeerNumReqSent", 1, PCE3)), 4)
    pce3.stop(signal.SIGKILL)
    assert command.wait(PATIENCE) == 1
    wait_equal(lambda: pccb.sessions(PCE3), [])

    assert_mib(pce2, (PCE1, 3, "local", {}),
               (PCCA, 1, "remote", dict(PCReqRcvd=3, PCRepSent=3, ReqRcvd=3, ReqRcvdEroSent=3)),
               (PCCB, 1, "remote", dict(PCReqRcvd=4, PCRepSent=4, ReqRcvd=4, ReqRcvdEroSent=3,
                                        ReqRcvdNoPathSent=1)))
    assert_mib(pccb, (PCE2, 2, "local", dict(PCReqSent=4, PCRepRcvd=4, ReqSent=4, ReqSentEroRcvd=3,
                                             ReqSentNoPathRcvd=1)),
               (PCE3, 2, "local", dict(PCReqSent=4, PCRepRcvd=3, ReqSent=4, ReqSentEroRcvd=3,
                                       ReqSentClosed=1), False))
