"""What a PCC's reports do to the PCE's database (RFC 8231, RFC 8697)."""
import json
import random

import pytest

import lsp_wire as lw
import pcep_wire as wire
from speakers import call
from stateful_pcc import (CREATED, DELEGATED, HEAD, NORTH, NORTH_LABELS, OWN, SOUTH, TAIL,
                          connect_pcc, entity_of, hang_up, lsps, report, start_pce, sync_state,
                          synchronised_pcc)
from waiting import wait_equal
from yanglint import BRIDGE, Yanglint


def about_lsp(code, plsp_id):
    return wire.message(wire.Type.PCERR, wire.error_object(*code), lw.lsp(plsp_id, p=False))


@pytest.mark.once
def test_a_synchronisation_is_stored_with_no_topology(lab):
    pce = start_pce(lab)
    pcc = connect_pcc(pce)
    assert sync_state(pce, pcc) == "pending"
    constraints = lw.lspa(3, 2) + wire.bandwidth(500)
    assert pcc.ask(report(7, OWN | lw.SYNC, after=constraints, lsp_id=3)) == []
    assert sync_state(pce, pcc) == "ongoing"
    assert pcc.ask(lw.end_of_sync()) == []
    assert sync_state(pce, pcc) == "finished"
    assert pce.show("lsps") == [{
        "pcc": pcc.address, "plsp-id": 7, "name": "lsp7", "source": HEAD, "destination": TAIL,
        "state": "up", "delegated": False, "initiated": False, "type": "rsvp", "bandwidth": 500,
        "path": NORTH, "lsp-id": 3, "tunnel-id": 1, "extended-tunnel-id": HEAD, "admin-state": True,
        "stale": False, "delegated-peer": None, "initiated-peer": None, "srp-id": None,
        "last-error": None, "setup-priority": 3, "hold-priority": 2, "associations": [],
        "constraints": constraints.hex()}]

    pcc.ask(report(8, OWN | lw.SYNC))
    assert (sync_state(pce, pcc), lsps(pce, "plsp-id")) == ("finished", [7, 8])


@pytest.mark.once
def test_delegation_and_its_refusals(lab):
    pce = start_pce(lab)
    pcc = synchronised_pcc(pce, report(1, DELEGATED), report(2, CREATED))
    assert lsps(pce, "delegated", "initiated") == [(True, False), (True, True)]
    assert pcc.ask(report(1), report(2, OWN | lw.CREATE)) == [about_lsp((19, 7), 2)]
    passive = synchronised_pcc(pce, flags=0, host=3)
    assert passive.ask(report(1, DELEGATED)) == [about_lsp((19, 1), 1)]
    assert lsps(pce, "delegated") == [False] * 3


def test_instances_come_and_go(lab):
    pce = start_pce(lab)
    pcc = synchronised_pcc(pce, report(1, lsp_id=0, hops=[]), report(1, name=""),
                           report(1, hops=SOUTH, lsp_id=2, name=""))
    assert lsps(pce, "lsp-id", "name", "path") == [(1, "lsp1", NORTH), (2, "lsp1", SOUTH)]
    pcc.ask(report(1, lw.REMOVE), report(1, lsp_id=3), report(2), report(9, lw.REMOVE))
    assert lsps(pce, "plsp-id", "lsp-id") == [(1, 2), (1, 3), (2, 1)]
    pcc.ask(report(1, lw.REMOVE, lsp_id=0))
    assert lsps(pce, "plsp-id") == [2]


def test_thousands_stay_in_order(lab):
    generator = random.Random(6)
    pce = start_pce(lab)
    ids = generator.sample(range(1, 0xfffff), 5000)
    gone = {*sorted(ids)[500:3000], *ids[:500]}
    pccs = [synchronised_pcc(pce, *map(report, ids[:3]), host=host) for host in (2, 4)]
    pcc = synchronised_pcc(pce, *map(report, ids), *(report(i, lw.REMOVE) for i in gone), host=3)
    assert lsps(pce, "pcc", "plsp-id") == sorted(
        [(other.address, i) for other in pccs for i in ids[:3]]
        + [(pcc.address, i) for i in {*ids} - gone])


def test_what_is_not_reported_again_goes(lab):
    pce = start_pce(lab)
    hang_up(pce, synchronised_pcc(pce, report(1, CREATED), report(2)))
    assert lsps(pce, "stale") == [True, True]
    pcc = connect_pcc(pce)
    pcc.ask(report(1, OWN | lw.SYNC, name="another"))
    assert lsps(pce, "name", "stale", "initiated") == [("another", False, False),
                                                       ("lsp2", True, False)]
    pcc.ask(lw.end_of_sync())
    assert lsps(pce, "plsp-id") == [1]


@pytest.mark.once
def test_the_state_times_out(lab):
    pce = start_pce(lab, {"stateful-parameter": {"state-timeout": 1}})
    stays = synchronised_pcc(pce, report(1), host=3)
    hang_up(pce, synchronised_pcc(pce, report(1)))
    wait_equal(lambda: lsps(pce, "pcc"), [stays.address])


@pytest.mark.once
def test_half_a_synchronisation_goes_at_once(lab):
    pce = start_pce(lab)
    pcc = connect_pcc(pce)
    pcc.ask(report(1, lw.SYNC))
    assert lsps(pce, "plsp-id") == [1]
    hang_up(pce, pcc)
    wait_equal(lambda: pce.show("lsps"), [])


def test_associations_are_joined_and_left(lab):
    def groups():
        return [tuple(group.values()) for group in lsps(pce, "associations")[0]]

    extras = wire.tlv(lw.Tlv.GLOBAL_SOURCE, wire.words(9)) + wire.tlv(lw.Tlv.EXTENDED_ID, b"abcd")
    pce = start_pce(lab)
    pcc = synchronised_pcc(pce, report(1, after=lw.association(1, 5, HEAD) * 2 + lw.association(
        1, 6, HEAD) + lw.association(2, 5, "2001:db8::1", tlvs=extras)), report(1))
    assert groups() == [(1, 5, HEAD, 0, ""), (1, 6, HEAD, 0, ""),
                        (2, 5, "2001:db8::1", 9, "61626364")]
    leave = report(1, after=lw.association(1, 5, HEAD, remove=True))
    assert pcc.ask(leave, leave) == [about_lsp((26, 4), 1)]
    assert [group[:2] for group in groups()] == [(1, 6), (2, 5)]
    assert pcc.ask(report(1, after=lw.association(1, 0xffff, HEAD, remove=True))) == []
    assert [group[:2] for group in groups()] == [(2, 5)]


@pytest.mark.once
def test_reports_and_their_errors_are_counted(lab):
    pce = start_pce(lab)
    pcc = synchronised_pcc(pce, lw.pcrpt(report(1)[4:], report(2)[4:]))
    assert pcc.ask(lw.pcrpt(lw.srp(), wire.ero())) == [wire.pcerr((6, 8))]
    row = pce.peer(pcc.address)
    assert [row[name] for name in ("pcrpt-rcvd", "rpt-rcvd", "rpt-rcvd-error-sent")] == [3, 3, 1]


@pytest.mark.once
def test_opens_that_are_refused(lab):
    pce = start_pce(lab)
    versioned = lw.stateful_capability(lw.INCLUDE_VERSION)
    for host, (tlvs, code) in enumerate([(lw.setup_types(lw.SR), (10, 12)),
                                         (lw.segment_routing(0), (10, 21)),
                                         (versioned + lw.db_version(0), (20, 6))], 2):
        pcc = call(pce, host)
        pcc.send(wire.open_message(tlvs=tlvs))
        assert pcc.until_closed()[1:] == [wire.pcerr(code)]


@pytest.mark.once
def test_the_vendors_reports_are_exported_validly(lab, shared):
    pce = start_pce(lab)
    cisco = synchronised_pcc(
        pce, (shared / "samples/pcep/vendor/frr-report-cisco-pcc.bin").read_bytes())
    assert lsps(pce, "pcc", "name", "type", "path") == [(cisco.address, "cfg_R6-to-R1", "sr", [])]
    for host, number in enumerate((3, 4, 5), 3):
        synchronised_pcc(pce, (shared / f"samples/pcep/odl/PCRpt.{number}.bin").read_bytes(),
                         host=host)
    synchronised_pcc(pce, report(1, CREATED, NORTH_LABELS, lw.association(1, 5, HEAD), srp_id=4,
                                 tlvs=lw.error_code(8)), host=9)
    # Those of OpenDaylight have PLSP-ID 0, which is no LSP.
    assert len(entity_of(pce)["lsp-db"]["lsp"]) == 2
    Yanglint.published(lab, shared, BRIDGE).check("data", {"all.json": json.dumps(pce.export())})
