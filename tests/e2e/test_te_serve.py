"""MPLS-TE-STD-MIB from served files, through both agents: reads, registration and traps."""
import json
import signal

import pytest

import rsvp_config
import te_walks
import walks
from pcepd import PCEPCTL
from snmp import MODES, PCEP_MIB, TE_MIB, serve
from te_correspondence import cells_of_export
from te_walks import HERE, THERE, WEB, cells_of_walk, dotted, numbers, row, walk_text
from waiting import wait_equal
from yanglint import bare_notification

PCEP = walks.walk_text(walks.random_cells(1, entities=(5,), peers=0))
TAKEN = "registration refused: another agent already serves"
TUNNELS = {"ietf-te:te": {"tunnels": {"tunnel": [rsvp_config.tunnel(
    "t", "198.51.100.9", rsvp_config.explicit("192.0.2.5"), source={"te-node-id": "192.0.2.1"})]}}}


class File:
    def __init__(self, lab, text):
        self.path = lab.new_folder("served") / "file"
        self.options = ["--serve", self.path]
        self.write(text)

    def write(self, text):
        self.path.with_name("new").write_bytes(text.encode())
        self.path.with_name("new").rename(self.path)


def oid(name, *index):
    return dotted(numbers((f"mplsTunnel{name}", *index)))


@pytest.mark.threads
@pytest.mark.parametrize("mode", MODES)
def test_the_subtree_is_served_read_only_while_there_are_tunnels(lab, mode):
    file = File(lab, PCEP)
    daemon, agent = serve(lab, mode, options=file.options)
    registered = ".1.3.6.1.2.1.10.166.3.1.1.1", "No Such Instance currently exists at this OID"
    absent = "No Such Object available on this agent at this OID"
    assert agent.get(registered[0]) == absent

    cells = te_walks.router() | row("", 9, 0, 1, 2, IfIndex=-2**31, IsIf=0, SessionAttributes=b"")
    file.write(walk_text(cells) + PCEP)
    wait_equal(lambda: agent.get(registered[0]), registered[1])
    assert cells_of_walk(agent.walk(TE_MIB)) == cells == cells_of_export(daemon.export())
    assert "ietf-te:te" not in daemon.export("--entity", "5")
    assert agent.ask("snmpgetnext", ".1.3.6.1.2.1.10")[0].oid == oid("Configured", 0)
    assert agent.get(oid("Name", *WEB)) == b"web"
    assert agent.set(oid("NotificationEnable", 0), "i", "2") == "notWritable"
    assert agent.set(oid("ResourcePointer", *WEB), "o", ".0.0") == "notWritable"
    assert agent.set(f"{PCEP_MIB}.1.4.0", "u", "3", oid("Name", *WEB), "s", "x") == "notWritable"
    assert agent.get(f"{PCEP_MIB}.1.4.0") == 100
    daemon.ctl("verify", "--from", agent.address, "-c", "public")

    file.write(PCEP)
    wait_equal(lambda: agent.get(registered[0]), absent)
    assert daemon.show("status")["snmp-serving"]


def test_a_daemon_without_pcep_serves_exports_and_is_polled(lab):
    cells = te_walks.random_cells(3)
    agent = walks.serve(lab, File(lab, walk_text(cells)).path)
    assert cells_of_export(agent.pcepd.export()) == cells
    polled = lab.run([PCEPCTL, "walk2yang", "--from", agent.address, "-c", "public"]).stdout
    assert json.loads(polled) == agent.pcepd.export()
    assert agent.pcepd.ctl("verify", "--from", agent.address, "-c", "public").stderr.endswith(
        f"pcepctl: 0 of {len(cells)} values differ\n")
    assert "warning: there is no entity" not in agent.pcepd.log()


def test_each_subtree_may_be_another_agent_s(lab):
    snmpd = lab.snmpd()
    first = lab.pcepd(snmpd=snmpd)
    file = File(lab, walk_text(row("", 0, Active=1)))
    second = lab.pcepd(snmpd=snmpd, options=file.options, start=False)
    second.start(wait_for_snmp=False)
    wait_equal(lambda: snmpd.get(oid("Active", 0)), 1)
    assert second.show("status")["snmp-problem"] == f"{TAKEN} PCE-PCEP-MIB"

    first.stop()
    second.wait_for_snmp()
    other = File(lab, walk_text(row("", 0, Active=2)))
    third = lab.pcepd(snmpd=snmpd, options=other.options, speaker=False, start=False)
    third.start(wait_for_snmp=False)
    file.write(PCEP)
    wait_equal(lambda: snmpd.get(oid("Active", 0)), 2)
    file.write(walk_text(row("", 0, Active=1)) + PCEP)
    wait_equal(lambda: second.show("status")["snmp-problem"], f"{TAKEN} MPLS-TE-STD-MIB")
    assert snmpd.get(f"{PCEP_MIB}.1.4.0") == 100
    file.write(PCEP)
    second.wait_for_snmp()


def change(file, daemon, cells):
    reads = daemon.log().count("read again")
    file.write(walk_text(cells))
    wait_equal(lambda: daemon.log().count("read again"), reads + 1)


@pytest.mark.threads
@pytest.mark.parametrize("mode", MODES)
def test_traps_and_notifications_carry_the_same_values(lab, shared, mode):
    receiver = lab.trap_receiver()
    cells = te_walks.router()
    file = File(lab, walk_text(cells))
    daemon, _ = serve(lab, mode, traps=receiver, options=file.options)
    events = daemon.events()
    change(file, daemon, cells | row("", *WEB, PathChanges=14))
    change(file, daemon, cells | row("", *WEB, AdminStatus=3, OperStatus=7))
    change(file, daemon, cells)
    change(file, daemon, row("", 0, NotificationEnable=1))

    steps = [("Rerouted", 1, 1), ("Down", 3, 7), ("Up", 1, 1), ("Down", 1, 2)]
    assert [(trap.name, trap.varbinds) for trap in receiver.wait(4)] == [
        (f"mplsTunnel{name}", {oid("AdminStatus", *WEB): admin, oid("OperStatus", *WEB): oper})
        for name, admin, oper in steps]
    states = {1: "up", 2: "down", 3: "testing", 7: "lower-layer-down"}
    bare = [bare_notification(event) for event in events.wait(4)]
    assert list(map(json.loads, bare)) == [{f"pcep-bridge:tunnel-{name.lower()}": {
        "name": "web", "identifier": 7, "instance": 0, "source": "192.0.2.1",
        "destination": "198.51.100.9", "admin-state": states[admin],
        "operational-state": states[oper]}} for name, admin, oper in steps]
    wait_equal(lambda: daemon.show("status")["traps-sent"], 4)
    if mode == "agentx":
        te_walks.yanglint_with_ours(lab, shared).check("notif", {"event.json": bare[1]})


def test_traps_wait_for_snmpd_which_gets_the_subtree_again(lab):
    receiver = lab.trap_receiver()
    snmpd = lab.snmpd(traps=receiver)

    def tunnels(status):
        return {("mplsTunnelOperStatus", id, 0, HERE, THERE): status for id in range(20)}

    file = File(lab, walk_text(tunnels(2)))
    daemon = lab.pcepd(snmpd=snmpd, options=file.options)
    snmpd.freeze()
    change(file, daemon, tunnels(1))
    snmpd.stop(signal.SIGKILL)
    assert daemon.show("status")["traps-queued"] == 20
    snmpd.start()
    assert [trap.varbinds for trap in receiver.wait(20)] == [
        {dotted(numbers(cell)): 1} for cell in tunnels(1)]
    daemon.wait_for_snmp()
    assert cells_of_walk(snmpd.walk(TE_MIB)) == tunnels(1)


def test_one_source_has_the_tunnels(lab):
    file = File(lab, walk_text(te_walks.router()))
    daemon, agent = serve(lab, "own-agent", options=file.options)
    alone = json.loads(daemon.config.read_text())

    daemon.config.write_text(json.dumps(alone | rsvp_config.routing("192.0.2.1", {}) | TUNNELS))
    assert "it has tunnels, which cannot be served while RSVP or tunnels are configured" in (
        lab.run([*daemon.command(), "--check"], status=1).stderr)
    daemon.config.write_text(json.dumps(alone | {"ietf-te:te": {"enable": True}}))
    assert "RSVP and tunnels cannot be configured while a served file has tunnels" in (
        daemon.ctl("reload", status=1).stderr)
    daemon.config.write_text(json.dumps(alone | rsvp_config.key_chain("unused")))
    daemon.ctl("reload")

    check = [*daemon.command(), "--check"]
    assert f"the MIB holds one router's tunnels, and has those of {file.path}" in (
        lab.run([*check, *file.options], status=1).stderr)
    assert f"its tunnels are skipped, as the MIB has those of {file.path}" in (
        lab.run([*check, *File(lab, file.path.read_text() + PCEP).options]).stderr)

    file.write(walk_text(row("", 0, Active=1)))
    daemon.wait_for_log("the walk stops before mplsTunnelNotificationEnable")
    assert cells_of_walk(agent.walk(TE_MIB)) == te_walks.router()
