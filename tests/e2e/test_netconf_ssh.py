"""ncclient through a real sshd sees what SNMP sees."""
import getpass

import pytest

import manual
import pcep_wire as wire
from netconf import MONITORING, PCEP, entity, fields, name_of, start_sshd
from peer import connect
from snmp import PCEP_MIB, oid, serve
from waiting import PATIENCE, wait_equal

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::DeprecationWarning:ncclient")]


def test_netconf_and_snmp_show_one_state(lab, capsys):
    from ncclient import manager, operations, transport

    traps = lab.trap_receiver()
    pce, snmp = serve(lab, "own-agent", traps=traps)
    login = start_sshd(lab, pce)

    (example,) = [text for text in manual.examples("python") if "ncclient" in text]
    exec(example, {"login": login})
    assert "<keepalive-timer>20</keepalive-timer>" in capsys.readouterr().out
    assert snmp.get(oid("pcePcepEntityKeepAliveTimer", 1)) == 20

    session = manager.connect(**login)
    assert snmp.set(PCEP_MIB + ".1.4.0", "u", 77) is None
    assert session.get_config("running", ("subtree", entity(""))).data.findtext(
        ".//{*}pcep-notification-max-rate") == "77"
    (row,) = session.get(("subtree", f'<netconf-state xmlns="{MONITORING}"><sessions/>'
                          "</netconf-state>")).data.iter("{*}session")
    assert (fields(row)["session-id"], fields(row)["username"], fields(row)["source-host"]) == (
        session.session_id, getpass.getuser(), "127.0.0.1")
    assert session.get_schema("ietf-pcep").data.startswith("module ietf-pcep {")
    with pytest.raises(operations.RPCError) as refusal:
        session.edit_config(f"<config>{entity('<role>king</role>')}</config>", target="running")
    assert (refusal.value.tag, refusal.value.path) == (
        "invalid-value", "/ietf-pcep:pcep/ietf-pcep:entity/ietf-pcep:role")

    session.create_subscription(("subtree", f'<pcep-session-peer-overload xmlns="{PCEP}"/>'))
    peer = connect(lab, pce.address, lab.address(2)).establish()
    peer.ask(wire.overload(900))
    _, trap = traps.wait(2)
    _, event = session.take_notification(timeout=PATIENCE).notification_ele
    assert (trap.name, trap.varbinds) == ("pcePcepSessPeerOverload", {
        oid("pcePcepSessPeerOverloaded", 1, peer.address, "remote"): 1,
        oid("pcePcepSessPeerOverloadTime", 1, peer.address, "remote"): 900})
    assert (name_of(event), fields(event)) == ("pcep-session-peer-overload", {
        "peer-addr": peer.address, "session-initiator": "remote", "peer-overloaded": "true",
        "peer-overloaded-timestamp": str(trap.uptime), "peer-overload-time": "900"})
    session.validate("running")
    assert session.take_notification(block=False) is None

    pce.stop()
    wait_equal(lambda: session.connected, False)
    with pytest.raises(transport.SessionCloseError, match="cannot reach pcepd"):
        manager.connect(**login)
