"""RFC 8232 at the PCE: database versions, and skipped, incremental and triggered syncs."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from pcep_wire import Type
from speakers import call
from stateful_pcc import (OWN, connect_pcc, hang_up, lsps, report, start_pce, sync_state,
                          synchronised_pcc)
from waiting import wait_equal

VERSIONS = lw.CAN_UPDATE | lw.INCLUDE_VERSION
TRIGGER = lw.pcupd(lw.srp(1, p=False), lw.lsp(0, lw.SYNC, p=False), wire.ero())


def versioned(plsp_id, version, flags=OWN | lw.SYNC):
    return report(plsp_id, flags, tlvs=lw.db_version(version))


def pce_that_knew(lab, flags=VERSIONS, tlvs=b"", entity=None):
    """It has LSPs 1 and 2, at version 5, of a PCC that has left."""
    pce = start_pce(lab, entity)
    pcc = connect_pcc(pce, flags, tlvs)
    assert offered(pcc) == []
    assert pcc.ask(versioned(1, 5), versioned(2, 5), lw.end_of_sync(lw.db_version(5))) == []
    assert pce.sessions(pcc.address)[0]["recv-db-ver"] == 5
    hang_up(pce, pcc)
    return pce


def offered(pcc):
    return [int.from_bytes(value, "big") for value in pcc.received[0].tlvs(lw.Tlv.DB_VERSION)]


def resync(pce, address, **options):
    return pce.rpc({"ietf-pcep:trigger-resync": {"pcc": address}}, **options)


@pytest.mark.once
def test_equal_versions_skip_it_unless_the_pcc_insists(lab):
    pce = pce_that_knew(lab)
    pcc = connect_pcc(pce, VERSIONS, lw.db_version(5))
    assert (offered(pcc), sync_state(pce, pcc)) == ([5], "finished")
    assert lsps(pce, "stale") == [False, False]
    assert pcc.ask(versioned(2, 5), lw.end_of_sync(lw.db_version(5))) == []
    assert lsps(pce, "plsp-id") == [2]


@pytest.mark.once
@pytest.mark.parametrize("delta, left", [(0, [3]), (lw.DELTA_SYNC, [1, 3])])
def test_other_versions_bring_all_or_the_changes(lab, delta, left):
    pce = pce_that_knew(lab, VERSIONS | delta)
    pcc = connect_pcc(pce, VERSIONS | delta, lw.db_version(7))
    assert sync_state(pce, pcc) == "pending"
    assert pcc.ask(versioned(2, 7, lw.SYNC | lw.REMOVE), versioned(3, 7),
                   lw.end_of_sync(lw.db_version(7))) == []
    assert lsps(pce, "plsp-id") == left


@pytest.mark.once
def test_a_wrong_version_ends_the_session(lab):
    pce = start_pce(lab)
    for host, (message, code) in enumerate([
            (report(1, lw.SYNC), (6, 12)), (versioned(1, 0), (20, 6)),
            (versioned(1, 2 ** 64 - 1), (20, 6)), (versioned(1, 5, OWN), (20, 2))], 2):
        pcc = connect_pcc(pce, VERSIONS, host=host)
        pcc.send(message, versioned(2, 5))
        pcc.expect_closed(wire.pcerr(code), wire.close())
    assert pce.show("lsps") == []


@pytest.mark.once
def test_a_version_does_not_outlive_its_lsps(lab):
    pce = pce_that_knew(lab, entity={"stateful-parameter": {"state-timeout": 2}})
    pcc = call(pce)
    pcc.expect(Type.OPEN)
    wait_equal(lambda: pce.show("lsps"), [])
    pcc.send(wire.open_message(tlvs=lw.stateful_capability(VERSIONS) + lw.db_version(5)),
             wire.keepalive())
    # On a slow machine they had gone before our Open.
    if offered(pcc):
        pcc.expect_closed(wire.close())
        pcc = connect_pcc(pce, VERSIONS, lw.db_version(5))
    pce.wait_for_session(pcc.address)
    assert (offered(pcc), sync_state(pce, pcc)) == ([], "pending")


def test_another_speaker_at_the_address_inherits_nothing(lab):
    pce = pce_that_knew(lab, tlvs=lw.speaker_id("old"))
    tlvs = lw.db_version(5) + lw.speaker_id("new")
    call(pce).establish(tlvs=lw.stateful_capability(VERSIONS) + tlvs).expect_closed(wire.close())
    assert (offered(connect_pcc(pce, VERSIONS, tlvs)), pce.show("lsps")) == ([], [])


def test_a_speaker_is_at_one_address_at_a_time(lab):
    pce = start_pce(lab)
    first = synchronised_pcc(pce, report(1), tlvs=lw.speaker_id("r1"))
    twin = call(pce, 3)
    twin.send(wire.open_message(tlvs=lw.stateful_capability() + lw.speaker_id("r1")))
    assert twin.until_closed()[1:] == [wire.pcerr((20, 7))]
    hang_up(pce, first)
    moved = synchronised_pcc(pce, report(2), tlvs=lw.speaker_id("r1"), host=4)
    assert lsps(pce, "pcc", "plsp-id") == [(moved.address, 2)]


@pytest.mark.once
def test_the_first_one_is_triggered(lab):
    assert connect_pcc(start_pce(lab), lw.TRIGGERED_INITIAL).barrier() == [TRIGGER]


def test_the_rpc_triggers_another(lab):
    pce = start_pce(lab)
    pcc = synchronised_pcc(pce, report(1), report(2), flags=lw.TRIGGERED_RESYNC)
    resync(pce, pcc.address)
    assert pcc.receive() == TRIGGER
    assert (sync_state(pce, pcc), lsps(pce, "stale")) == ("ongoing", [True, True])
    unable = synchronised_pcc(pce, host=3)
    for address, why in ((pcc.address, " is synchronising already"),
                         (unable.address, ": it did not advertise the capability trigger-resync"),
                         (lab.address(9), ": there is no session")):
        assert resync(pce, address, status=1).stderr.endswith(f"{address}{why}\n")

    pcc.ask(lw.pcerr((20, 5), 1))
    assert (sync_state(pce, pcc), lsps(pce, "stale")) == ("finished", [False, False])
    resync(pce, pcc.address)
    pcc.ask(report(2, lw.SYNC, srp_id=2), lw.end_of_sync())
    assert (sync_state(pce, pcc), lsps(pce, "plsp-id")) == ("finished", [2])
