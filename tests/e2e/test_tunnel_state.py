"""Tunnels that begin here, in the export and in `show tunnels`."""
import datetime

import pytest

from path_rpc import call, request
from routing_views import (OWN, TYPES, ask, check_exports, label, lsp_states, protected, tables,
                           triangle, tunnel_state)
from rsvp_config import explicit, tunnel
from waiting import wait_equal, wait_for

DEVICE = "ietf-te-device:"
MPLS = "ietf-te-mpls:"


def problems(router):
    return {row[0]: row[-1] for row in tables(router.daemon, "tunnels")["Tunnels"][1:]}


def start_with_four_tunnels(lab):
    bed, a, b, c = triangle(lab)
    b.reservable = {"to-c": 100}
    bed.start(b, c)
    through = explicit(b.address_to(a), c.address_to(b))
    a.tunnels += [protected("good", a, c, rate=1000, identifier=1),
                  tunnel("lost", "10.9.9.9", identifier=2),
                  tunnel("big", c.id, through, rate=125000, identifier=3),
                  tunnel("off", c.id, identifier=4, admin_state=TYPES + "tunnel-admin-state-down")]
    bed.start(a)
    wait_equal(lambda: problems(a), {
        "good": "-", "lost": "the destination is not in the topology",
        "big": f"not enough bandwidth (1/2) at {b.address_to(c)}",
        "off": "it is administratively down"})
    wait_equal(lambda: [row[6] for row in tables(a.daemon, "tunnels")["LSPs"][1:]], ["up", "up"])
    wait_equal(lambda: tables(a.daemon, "tunnels")["Tunnels"][1][4], "work")
    return a, b, c


def only(container):
    ((entry,),) = container.values()
    return entry


def test_paths_and_lsps_say_what_they_do_or_why_they_fail(netns_lab):
    began = datetime.datetime.now(datetime.timezone.utc)
    a, b, c = start_with_four_tunnels(netns_lab)
    good, lost, big = (tunnel_state(a, name) for name in ("good", "lost", "big"))
    work, spare = only(good["primary-paths"]), only(good["secondary-paths"])
    assert good[MPLS + "packet-bandwidth"] == {"signaled-bandwidth": "8"}
    assert MPLS + "packet-bandwidth" not in big and "controller" not in good
    assert (work["active"], work[OWN + "delegated"], spare[OWN + "delegated"]) == (
        True, False, False)
    assert only(work["computed-paths-properties"])["path-properties"]["path-metric"] == [
        {"metric-type": f"{TYPES}path-metric-{metric}", "accumulative-value": total}
        for metric, total in (("te", "20"), ("igp", "20"), ("hop", "2"))]

    errors = [only(only(lost["primary-paths"])["computed-path-error-infos"]),
              only(only(big["primary-paths"])["lsp-provisioning-error-infos"])]
    assert all(began < datetime.datetime.fromisoformat(error.pop("error-timestamp"))
               for error in errors)
    assert errors[1].pop("lsp-id") >= 1
    assert errors == [
        {"error-description": problems(a)["lost"],
         "error-reason": TYPES + "path-computation-error-destination-unknown"},
        {"error-description": problems(a)["big"], "error-node-id": b.address_to(c)}]

    lsps = {lsp["lsp-protection-role"]: lsp for lsp in lsp_states(a)}
    for lsp in lsps.values():
        assert list(lsp[DEVICE + "lsp-timers"]) == ["uptime"]
        assert [lsp[leaf] for leaf in ("lsp-protection-state", "lsp-resource-status", "freeze",
                                       "lockout-of-normal", "extended-tunnel-id")] == [
            TYPES + "normal", "primary", False, False, a.id]
    (passing,) = tables(b.daemon, "tunnels")["LSPs"][1:]
    assert {role: lsp[DEVICE + "downstream-info"] for role, lsp in lsps.items()} == {
        "working": {"nhop": b.address_to(a), "outgoing-interface": "to-b",
                    "label": label(int(passing[9]))},
        "protecting": {"nhop": c.address_to(a), "outgoing-interface": "to-c", "label": label(3)}}

    shown = tables(a.daemon, "tunnels")
    assert [row[:-1] for row in shown["Tunnels"]] == [
        ["TUNNEL", "ID", "DESTINATION", "STATE", "PATH", "KBPS", "INITIATOR"],
        ["good", "1", c.id, "up", "work", "8", "-"],
        ["lost", "2", "10.9.9.9", "down", "-", "0", "-"],
        ["big", "3", c.id, "down", "-", "1000", "-"], ["off", "4", c.id, "down", "-", "0", "-"]]
    assert shown["Paths"][:3] == [
        ["TUNNEL", "PATH", "ROLE", "ACTIVE", "DELEGATED", "COMPUTED", "PROBLEM"],
        ["good", "work", "primary", "yes", "no", f"{b.address_to(a)}, {c.address_to(b)}", "-"],
        ["good", "spare", "secondary", "no", "no", "-", "-"]]
    work_id, spare_id = (str(lsps[role]["lsp-id"]) for role in ("working", "protecting"))
    assert sorted(shown["LSPs"][1:]) == sorted([
        ["good", "1", work_id, "ingress", a.id, c.id, "up", "work", "8", "-", passing[9],
         b.address_to(a), "-"],
        ["good", "1", spare_id, "ingress", a.id, c.id, "up", "spare", "8", "-", "3",
         c.address_to(a), "-"]])
    assert [row[3] for row in tables(c.daemon, "tunnels")["LSPs"][1:]] == ["egress", "egress"]
    assert a.daemon.show("tunnels")["ietf-te:te"].keys() == a.te_state().keys()
    assert a.daemon.show("status")["entities"] == []


@pytest.mark.once
def test_each_routers_export_is_valid(netns_lab, shared):
    a, b, c = start_with_four_tunnels(netns_lab)
    ask(a.daemon, {OWN + "report-measurements": {"tunnel": [
        {"name": "good", "traffic-rate": "1", "one-way-delay": 5}]}})
    check_exports(shared, a.daemon, c.daemon)


def test_a_pces_tunnel_names_it_and_transient_ones_stand_beside_real_ones(netns_lab):
    bed, a, b, c = triangle(netns_lab)
    b.topology = bed.topology
    able = {"capabilities": {"capability": "active", "pce-initiated": True}}
    b.entity = able | {"role": "pce", "pcep-bridge:accept-from": ["10.0.0.0/8"]}
    a.entity = able | {"role": "pcc", "peers": [{"addr": b.id, "role": "pce"}]}
    bed.start(b, c)
    bed.start(a)
    wait_for(lambda: [row for row in b.daemon.show("sessions") if row["lspdb-sync"] == "finished"],
             "the synchronisation")
    b.daemon.ctl("lsp", "initiate", a.id, "theirs", a.id, c.id)
    wait_equal(lambda: problems(a), {"theirs": "-"})
    state = tunnel_state(a, "theirs")
    assert state["controller"] == {"protocol-origin": TYPES + "protocol-origin-pcep",
                                   "controller-entity-id": b.id}
    assert state[MPLS + "packet-bandwidth"]["signaled-bandwidth"] == "0"
    assert only(state["primary-paths"])[OWN + "delegated"] is True

    ask(a.daemon, call(*(request(number, "a", "c", tunnel_name=name, requested_state={})
                         for number, name in enumerate(["kept", "theirs"]))))
    shown = tables(a.daemon, "tunnels")
    assert shown["Tunnels"][1][6] == b.id
    assert [row[0] for row in shown["Transient paths"]] == ["TUNNEL", "kept", "theirs"]
    assert a.daemon.ctl("show", "tunnels", "--json").stderr == (
        'pcepctl: warning: left out the transient tunnel "theirs": a real one has that name\n')
    assert sorted((entry["name"], "compute-only" in only(entry["primary-paths"]))
                  for entry in a.daemon.show("tunnels")["ietf-te:te"]["tunnels"]["tunnel"]) == [
        ("kept", True), ("theirs", False)]
