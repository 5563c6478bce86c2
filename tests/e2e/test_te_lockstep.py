"""Live tunnels: the walk and the export agree on every cell, on each router of an LSP."""
import json

import pytest

import rsvp_config
import te_walks
from pcepd import PCEPCTL
from rsvp_config import explicit, path, tunnel
from rsvp_wire import Attribute, Flow, Key
from snmp import TE_MIB
from te_correspondence import addresses_in_route, assert_agree, lsps_of, tunnels_of
from te_walks import cells_of_walk, dotted, lsr, numbers, packed, walk_text
from testbed import Testbed
from waiting import wait_equal
from yanglint import bare_notification

UP = "ietf-te-types:lsp-state-up"
SECRET = "a secret of some length"


def watched(bed, name, traps=None, **options):
    return bed.router(name, snmpd=bed.lab.snmpd(traps=traps), **options)


def wait_for_lsps(router, count):
    wait_equal(lambda: [lsp["operational-state"] for lsp in lsps_of(router.te_state())],
               [UP] * count)


def agreed_cells(router):
    daemon = router.daemon
    before = daemon.export()
    cells = cells_of_walk(daemon.snmpd.walk(TE_MIB))
    assert_agree(cells, before, daemon.export())
    daemon.ctl("verify", "--from", daemon.snmpd.address, "-c", "public")
    return cells


def column(cells, name):
    return {cell[1:]: value for cell, value in cells.items() if cell[0] == f"mplsTunnel{name}"}


@pytest.mark.threads
def test_three_routers(netns_lab, shared):
    bed = Testbed(netns_lab)
    receiver = netns_lab.trap_receiver()
    a = watched(bed, "a", receiver, topology=bed.topology)
    b, c = watched(bed, "b", entity={"role": "pce"}), watched(bed, "c")
    bed.link(a, b)
    bed.link(b, c)
    hops = b.address_to(a), c.address_to(b)
    a.tunnels = [
        tunnel("it's\t\"set\"", c.id, explicit(*hops, setup_priority=5, hold_priority=4),
               identifier=7, description="two\nlines", rate=125000, setup_priority=6,
               hold_priority=6),
        tunnel("found", c.id, path(lockdown=rsvp_config.EMPTY), identifier=8),
        tunnel("off", c.id, identifier=9, admin_state="ietf-te-types:tunnel-admin-state-down")]
    bed.start()
    for router in a, b, c:
        wait_for_lsps(router, 2)
    wait_equal(lambda: [entry["operational-state"][-2:] for entry in tunnels_of(a.te_state())],
               ["up", "up", "wn"])

    head, transit, tail = map(agreed_cells, (a, b, c))
    index = 7, 0, lsr(a.id), lsr(c.id)
    names = "Name", "Descr", "SetupPrio", "HoldingPrio"
    assert [column(head, name)[index] for name in names] == [b"it's\t\"set\"", b"two\nlines", 5, 4]
    assert head["mplsTunnelResourceMeanRate", column(head, "ResourcePointer")[index][-1]] == 1000
    assert list(column(head, "HopIpAddr").values()) == list(map(packed, hops))
    roles = [set(column(cells, "Role").values()) for cells in (head, transit, tail)]
    assert roles == [{1}, {2}, {3}]
    assert [entry["primary-paths"]["primary-path"][0]["lsps"]["lsp"][0]["tunnel-name"]
            for entry in tunnels_of(a.te_state())[:2]] == ["it's\t\"set\"", "found"]

    ours = {f"{router.name}.{form}": router.daemon.ctl("export", "--format", form).stdout
            for router, form in ((a, "json"), (b, "xml"), (c, "json"))}
    te_walks.yanglint_with_ours(netns_lab, shared).check("data", ours)
    te_walks.published_yanglint(netns_lab, shared).check("data", {
        "a.xml": a.daemon.ctl("export", "--format", "xml", "--standard-only").stdout})

    events = a.daemon.events()
    a.tunnels[0]["admin-state"] = "ietf-te-types:tunnel-admin-state-down"
    a.daemon.reload()
    assert receiver.wait(3)[2][::2] == ("mplsTunnelDown", {
        dotted(numbers((f"mplsTunnel{name}Status", *index))): 2 for name in ("Admin", "Oper")})
    wait_equal(lambda: [json.loads(bare_notification(event)) for event in events.all()
                        if "pcep-bridge:tunnel-down" in event], [{"pcep-bridge:tunnel-down": {
                            "name": "it's\\x09\"set\"", "identifier": 7, "instance": 0,
                            "source": a.id, "destination": c.id, "admin-state": "down",
                            "operational-state": "down"}}])

    b.rsvp = None
    b.daemon.reload()
    b.daemon.wait_for_snmp()
    assert b.daemon.snmpd.get(f"{TE_MIB}.1.1.1").startswith("No Such Object")
    assert list(b.daemon.export()) == ["ietf-pcep:pcep"]


def test_a_tunnel_of_the_pce_and_one_that_has_moved_to_its_secondary_path(netns_lab, shared):
    bed = Testbed(netns_lab)
    receiver = netns_lab.trap_receiver()
    stateful = {"capabilities": {"capability": "active", "pce-initiated": True}}
    pce = bed.router("pce", entity={"role": "pce", "pcep-bridge:accept-from": ["10.0.0.0/8"],
                                    **stateful})
    a = watched(bed, "a", receiver, entity={
        "role": "pcc", "peers": [{"addr": pce.id, "role": "pce"}], **stateful})
    first, second = (bed.link(a, pce).ends[1].address for _ in range(2))
    spare = {"candidate-secondary-paths": {"candidate-secondary-path": [{"secondary-path": "b"}]}}
    a.tunnels = [tunnel("t", pce.id, explicit(first, more=spare),
                        secondaries=[explicit(second, name="b")],
                        protection={"protection-type": "ietf-te-types:lsp-protection-1-for-1"})]
    bed.start(pce)
    bed.start(a)
    wait_equal(lambda: [row["lspdb-sync"] for row in pce.daemon.show("sessions")], ["finished"])
    pce.daemon.ctl("lsp", "initiate", a.id, "made", a.id, pce.id, "--hop", second,
                   "--bandwidth", "8Mbps")
    wait_for_lsps(a, 3)

    a.daemon.rpc({"ietf-te:te": {"tunnels": {"tunnel": [{
        "name": "t", "protection-external-commands": {
            "protection-external-command": "ietf-te-types:action-forced-switch"}}]}}})
    wait_equal(lambda: [trap.name for trap in receiver.all() if "Tunnel" in trap.name],
               ["mplsTunnelUp", "mplsTunnelUp", "mplsTunnelReoptimized"])
    agreed_cells(a)
    export = a.daemon.ctl("export").stdout
    te_walks.yanglint_with_ours(netns_lab, shared).check("data", {"export.json": export})
    configured, made = tunnels_of(json.loads(export)["ietf-te:te"])
    assert len(configured["secondary-paths"]["secondary-path"][0]["lsps"]["lsp"]) == 1
    assert made["ietf-te-mpls:packet-bandwidth"]["set-bandwidth"] == "8000"
    computed = made["primary-paths"]["primary-path"][0]["computed-paths-properties"]
    route = computed["computed-path-properties"][0]["path-properties"]["path-route-objects"]
    assert addresses_in_route(route["path-route-object"]) == [second]
    assert len(tunnels_of(a.daemon.export("--config")["ietf-te:te"])) == 1


def test_lsps_of_one_name_or_of_none_have_keys_of_their_own(netns_lab, shared):
    bed = Testbed(netns_lab)
    router = watched(bed, "r")
    upstream = bed.neighbor(router)
    bed.start()
    for host, name in enumerate(["same", "same", "", "", "\x01"], 1):
        upstream.send(Flow.lsp(f"10.9.9.{host}", router.id).path(upstream.address,
                                                                 Attribute(name=name)))
    wait_for_lsps(router, 5)
    cells = agreed_cells(router)
    export = router.daemon.ctl("export").stdout
    te_walks.yanglint_with_ours(netns_lab, shared).check("data", {"export.json": export})
    assert [lsp["tunnel-name"] for lsp in lsps_of(router.te_state())][:4] == [
        "same", "same@10.9.9.2>10.0.0.1#1", "@10.9.9.3>10.0.0.1#1", "@10.9.9.4>10.0.0.1#1"]

    again = netns_lab.run([PCEPCTL, "yang2walk", "-"], input=export).stdout
    steady = {cell: value for cell, value in cells.items()
              if te_walks.columns()[cell[0]].type != "TimeTicks"}
    assert set(walk_text(steady).splitlines()) <= set(again.splitlines())


def test_the_exported_configuration_is_public_and_runs_again(netns_lab):
    bed = Testbed(netns_lab)
    a = bed.router("a", rsvp_config.authentication(Key(SECRET)), topology=bed.topology)
    bed.link(a, far := bed.router("far"))
    a.tunnels = [tunnel("t", far.id)]
    bed.start(a)
    result = a.daemon.ctl("export", "--config")
    assert result.stderr == (
        "pcepctl: left out a secret, which must be put back before this is used (1)\n")
    assert SECRET not in result.stdout + a.daemon.ctl("export").stdout
    assert sorted(json.loads(result.stdout)) == [
        "ietf-interfaces:interfaces", "ietf-network:networks", "ietf-routing:routing", "ietf-te:te"]
    assert "there is no entity" in a.daemon.ctl("export", "--revision", "2017-07-01",
                                                status=1).stderr

    a.settings = {}
    a.daemon.reload()
    for form in "json", "xml":
        result = a.daemon.ctl("export", "--config", "--format", form)
        a.daemon.config.write_text(result.stdout)
        a.daemon.ctl("reload")
        assert (a.daemon.ctl("export", "--config", "--format", form).stdout, result.stderr) == (
            result.stdout, "")
