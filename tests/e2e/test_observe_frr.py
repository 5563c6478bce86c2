"""FRR's pathd, which has no MIB, gets one from an observer. The PCE is scripted."""
import pytest

import pcep_wire as wire
from correspondence import row
from frr import Frr
from observing import PCC, PCE, cells, observer
from pcep_wire import Tlv, Type
from peer import Listener
from snmp import oid
from speakers import STATEFUL
from waiting import wait_equal, wait_for

pytestmark = pytest.mark.once

COLUMNS = {"KeepAlive": "Keepalive", "PcReq": "PCReq", "PcRep": "PCRep", "Notify": "PCNtf",
           "Error": "PCErr"}
STATE = oid("pcePcepSessState", 1, PCE, "local")

# Without an explicit path, whose report would come at a moment of pathd's choosing.
ONE_REQUEST = """
  policy color 7 endpoint 198.51.100.70
   candidate-path preference 20 name computed dynamic
  exit
"""


def watch(lab):
    traps = lab.trap_receiver()
    return observer(lab, "--observe", "lo", "--local", PCC, snmpd=lab.snmpd(traps=traps)), traps


def counters(daemon, table, *index):
    found = row(cells(daemon), table, 1, PCE, *index)
    return {name: (found.get(f"Num{column}Sent"), found.get(f"Num{column}Rcvd"))
            for name, column in COLUMNS.items()}


def test_pathd_watched_from_the_start_and_from_midway(netns_lab):
    lab = netns_lab
    lab.add_address(PCE, PCC)
    early, early_traps = watch(lab)
    listener = Listener(lab, PCE)
    router = Frr(lab, PCC, PCE, ONE_REQUEST)
    pce = listener.accept().establish(40, 160, 7, STATEFUL)
    request = next(message for message in iter(pce.receive, None) if message.type == Type.PCREQ)
    assert [(trap.name, trap.varbinds[STATE]) for trap in early_traps.wait(1)] == [
        ("pcePcepSessUp", 4)]

    # Both ends are on port 4189, so a Keepalive does not show who dialled.
    late, late_traps = watch(lab)
    pce.send(wire.keepalive())
    wait_for(lambda: row(cells(late), "pcePcepSess", 1, PCE, "remote"), "the running session")
    segment_routing = wire.tlv(Tlv.PATH_SETUP_TYPE, wire.words(1))
    pce.send(wire.pcrep(wire.rp(*request.request_ids, tlvs=segment_routing), wire.no_path()),
             wire.keepalive(), wire.pcerr((2, 0)), wire.pcntf(wire.OVERLOAD_OVER))

    expected = {"KeepAlive": (1, 3), "PcReq": (1, 0), "PcRep": (0, 1), "Notify": (0, 1),
                "Error": (0, 1)}
    wait_equal(lambda: {name: router.counters()[name] for name in COLUMNS}, expected)
    wait_equal(lambda: counters(early, "pcePcepSess", "local"), expected)
    assert counters(early, "pcePcepPeer") == expected
    wait_equal(lambda: counters(late, "pcePcepSess", "local"),
               expected | {"KeepAlive": (0, 2), "PcReq": (0, 0)})
    assert row(cells(late), "pcePcepSess", 1, PCE, "remote") == {}

    whole, found = (row(cells(daemon), "pcePcepSess", 1, PCE, "local") for daemon in (early, late))
    assert [whole[name] for name in ("KeepaliveTimer", "DeadTimer", "PeerKeepaliveTimer",
                                     "PeerDeadTimer", "RemoteID", "NumReqSentNoPathRcvd")
            ] == [30, 120, 40, 160, 7, 1]
    assert (found["State"], found["NumRepRcvdUnknown"]) == (4, 0)
    assert whole.keys() - found.keys() == {
        "StateLastChange", "ConnectRetry", "LocalID", "RemoteID", "KeepaliveTimer", "DeadTimer",
        "PeerKeepaliveTimer", "PeerDeadTimer", "KAHoldTimeRem", "Overloaded", "OverloadTime"}

    router.disconnect()
    # For all that the late one knows, the PCE had been overloaded.
    for traps, first in (early_traps, "Up"), (late_traps, "PeerOverloadClear"):
        wait_equal(lambda: [trap.name for trap in traps.all()],
                   [f"pcePcepSess{first}", "pcePcepSessDown"])
        assert traps.all()[-1].varbinds[STATE] == 0
