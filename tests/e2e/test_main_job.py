"""A PCE and a PCC of our own: the session in the MIB, in traps and in YANG."""
import pytest

from snmp import oid


@pytest.mark.threads
def test_a_session_shows_in_every_view(lab):
    traps = lab.trap_receiver()
    snmpd = lab.snmpd(traps=traps)
    pce = lab.pcepd({"pcep-bridge:mib-index": 7}, snmpd)
    events = pce.events()
    pcc = lab.pcepd({"addr": [lab.address(2)], "role": "pcc", "pcep-bridge:accept-from": None,
                     "peers": [{"addr": pce.address, "role": "pce"}]})
    row = (7, pcc.address, "remote")

    up = traps.wait(1)[0]
    came_up = snmpd.get(oid("pcePcepSessStateLastChange", *row))
    assert up == ("pcePcepSessUp", came_up, {oid("pcePcepSessState", *row): 4,
                                             oid("pcePcepSessStateLastChange", *row): came_up})
    assert events.wait(1)[0]["ietf-pcep:pcep-session-up"] == {
        "peer-addr": pcc.address, "session-initiator": "remote", "state": "session-up",
        "state-last-change": came_up}
    assert len(snmpd.walk()) == 121

    pcc.wait_for_session(pce.address)
    assert "NO-PATH" in pcc.ctl("path", "192.0.2.1", "192.0.2.9", status=1).stdout
    entity = pce.export()["ietf-pcep:pcep"]["entity"]
    session = entity["peers"]["peer"][0]["sessions"]["session"][0]
    assert (entity["index"], session["state-last-change"]) == (7, came_up)
    assert session["ietf-pcep-stats:stats"]["pcc"]["req-rcvd-nopath-sent"] == 1
    assert snmpd.get(oid("pcePcepSessNumReqRcvdNoPathSent", *row)) == 1

    pcc.stop()
    down = traps.wait(2)[1]
    assert (down.name, down.varbinds[oid("pcePcepSessState", *row)]) == ("pcePcepSessDown", 0)
    assert "state" not in events.wait(2)[1]["ietf-pcep:pcep-session-down"]
