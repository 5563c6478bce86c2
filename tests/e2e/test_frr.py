"""A real router: FRR's pathd, seen through the MIB, the traps and the export."""
import pytest

from correspondence import agreed_cells, row
from frr import Frr
from snmp import oid
from waiting import wait_equal

PCE, ROUTER = "10.0.0.1", "10.0.0.2"
INDEX = (1, ROUTER, "remote")
COLUMNS = {"KeepAlive": "Keepalive", "PcReq": "PCReq", "PcRep": "PCRep", "Notify": "PCNtf",
           "Error": "PCErr"}


@pytest.mark.threads
def test_pathd_comes_up_is_counted_alike_and_goes_down(netns_lab):
    lab = netns_lab
    lab.add_address(PCE, ROUTER)
    traps = lab.trap_receiver()
    snmpd = lab.snmpd(traps=traps)
    pce = lab.pcepd({"addr": [PCE], "pcep-bridge:accept-from": [f"{ROUTER}/32"]}, snmpd)
    router = Frr(lab, ROUTER, PCE)

    up = traps.wait(1)[0]
    assert up == ("pcePcepSessUp", up.uptime, {
        oid("pcePcepSessState", *INDEX): 4, oid("pcePcepSessStateLastChange", *INDEX): up.uptime})

    # RFC 7420 has no counter for reports. The request is for the dynamic path.
    expected = {"Open": (1, 1), "KeepAlive": (1, 1), "PcReq": (1, 0), "PcRep": (0, 1),
                "Report": (2, 0), "Notify": (0, 0), "Error": (0, 0), "Close": (0, 0),
                "Erroneous": (0, 0)}
    wait_equal(lambda: {name: count for name, count in router.counters().items()
                        if name in expected}, expected)
    assert "Session Status UP" in router.session()

    cells, counters = agreed_cells(pce), router.counters()
    assert len(cells) == 121
    peer, session = row(cells, "pcePcepPeer", *INDEX[:2]), row(cells, "pcePcepSess", *INDEX)
    for ours in peer, session:
        assert {name: (ours[f"Num{column}Rcvd"], ours[f"Num{column}Sent"])
                for name, column in COLUMNS.items()} == {name: counters[name] for name in COLUMNS}
        assert {column: value for column, value in ours.items()
                if value and column.startswith("Num") and column != "NumSessSetupOK"} == {
            "NumKeepaliveSent": 1, "NumKeepaliveRcvd": 1, "NumPCReqRcvd": 1, "NumPCRepSent": 1,
            "NumReqRcvd": 1, "NumReqRcvdNoPathSent": 1}
    assert (peer["Role"], peer["NumSessSetupOK"], peer["SessionUpTime"]) == (1, 1, up.uptime)
    assert (session["PeerKeepaliveTimer"], session["PeerDeadTimer"]) == (30, 120)

    router.disconnect()
    down = traps.wait(2)[1]
    assert down == ("pcePcepSessDown", down.uptime, {
        oid("pcePcepSessState", *INDEX): 0, oid("pcePcepSessStateLastChange", *INDEX): down.uptime})
    cells = agreed_cells(pce)
    peer = row(cells, "pcePcepPeer", *INDEX[:2])
    assert row(cells, "pcePcepSess", *INDEX) == {}
    assert (peer["SessionExists"], peer["SessionFailUpTime"]) == (2, down.uptime)
    assert (peer["NumPCErrSent"], peer["NumPCErrRcvd"], peer["NumSessSetupFail"]) == (0, 0, 0)
