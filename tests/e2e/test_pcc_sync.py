"""How our PCC tells a PCE of its LSPs: RFC 8231 section 5.6, and RFC 8232."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from lsp_wire import REMOVE, SR, SYNC
from pcep_wire import Type
from speakers import pcc_and_peer
from scripted_pces import (ACTIVE, CAPABILITIES, DELTAS, OTHERS, OURS, VERSIONS, Pcc, create,
                           delete, entity_of, gist, initiate, report, trigger, update, version_in)

once = pytest.mark.once


def offered_version(pce):
    return [version_in(value) for value in pce.received[0].tlvs(lw.Tlv.DB_VERSION)]


def sync_state(pcc):
    return entity_of(pcc.daemon)["peers"]["peer"][0]["sessions"]["session"][0].get("lspdb-sync")


@once
def test_a_pcc_is_stateless_unless_configured(lab):
    assert lw.capability_flags(pcc_and_peer(lab)[1].received[0]) is None


@once
def test_a_stateless_pce_is_told_nothing(lab):
    pcc = Pcc(lab, entity={"speaker-entity-id": "r1"})
    pce = pcc.call().establish()
    assert pce.received[0].objects()[0].body[4:] == (
        lw.stateful_capability(0x3f) + lw.segment_routing(0, flags=1) + lw.speaker_id("r1"))
    assert pce.ask(update(1, 1)) == [lw.pcerr((19, 2), 1)]
    assert sync_state(pcc) is None


def test_full_skipped_and_incremental(lab):
    pcc = Pcc(lab, 0, 0)
    pce, maker = pcc.establish(0, DELTAS, version=1), pcc.join(1)
    assert (offered_version(pce), gist(pce.barrier())) == ([], [(None, 0, 0, 1)])
    maker.ask(create(1, "a"), create(2, "b"), create(3, "c"))
    assert gist(pce.barrier()) == [(None, n, OTHERS, n + 1) for n in (1, 2, 3)]

    pce.disconnect()
    pce = pcc.establish(0, DELTAS, version=4)
    assert (offered_version(pce), pce.barrier(), sync_state(pcc)) == ([4], [], "finished")

    pcc.lose(pce)
    maker.ask(delete(4, 1), update(5, 3))
    pce = pcc.establish(0, DELTAS, version=4)
    assert gist(pce.barrier()) == [(None, 1, SYNC | REMOVE, 6), (None, 3, SYNC | OTHERS, 6),
                                   (None, 0, 0, 6)]

    pce.disconnect()
    assert gist(pcc.establish(0, VERSIONS, version=5).barrier()) == [
        (None, 2, SYNC | OTHERS, 6), (None, 3, SYNC | OTHERS, 6), (None, 0, 0, 6)]


@once
def test_a_pce_that_is_too_far_behind_gets_everything_next_time(lab):
    pcc = Pcc(lab)
    pce = pcc.join(flags=DELTAS)
    pce.ask(lw.pcinitiate(*(initiate(n, str(n)) for n in range(1, 1026))), delete(2000, 0),
            create(2001, "last"))
    pce.disconnect()
    pcc.establish(flags=DELTAS, version=1026).expect_closed(wire.pcerr((20, 5)), wire.close())
    pce = pcc.establish(flags=DELTAS, version=1026)
    assert offered_version(pce) == []
    assert gist(pce.barrier()) == [(None, 1026, SYNC | OURS, 2052), (None, 0, 0, 2052)]


def test_triggered(lab):
    pcc = Pcc(lab, 0, 0)
    maker = pcc.join(1)
    pce = pcc.establish(0, ACTIVE | lw.TRIGGERED_INITIAL | lw.TRIGGERED_RESYNC)
    assert pce.ask(create(1, "x")) == [lw.pcerr((24, 1), 1)]
    maker.ask(create(1, "a"))
    assert (pce.barrier(), sync_state(pcc)) == ([], "pending")
    for srp_id in 2, 3:
        assert gist(pce.ask(trigger(srp_id))) == [(srp_id, 1, SYNC | OTHERS), (srp_id, 0, 0)]
    assert pce.ask(trigger(4, 1)) == [report(4, 1, "a", flags=OTHERS)]
    assert lw.entry(*pce.ask(trigger(5, 9)))[:5] == (5, False, None, 9, REMOVE)

    pce.ask(create(6, "b"))
    assert gist(pce.ask(lw.pcupd(update(7, 2)[4:], trigger(8)[4:]))) == [
        (7, 2, OURS), (8, 1, SYNC | OTHERS), (8, 2, SYNC | OURS), (8, 0, 0)]
    assert pce.ask(lw.pcupd(lw.lsp(0, SYNC), wire.ero())) == [wire.pcerr((6, 10))]
    assert sync_state(pcc) == "finished"


@once
def test_sr_lsps_are_only_for_a_pce_with_sr(lab):
    pcc = Pcc(lab, 0, 0)
    pce, maker = pcc.join(0, DELTAS, sr=False), pcc.join(1)
    assert maker.ask(create(1, "a", wire.ero(lw.segment(16, "198.51.100.9")), setup_type=SR),
                     create(2, "b")) == [report(1, 1, "a", lw.sr_ero(16), setup_type=SR),
                                         report(2, 2, "b")]
    assert gist(pce.barrier()) == [(None, 2, OTHERS, 3)]
    assert pce.ask(update(1, 1)) == [lw.pcerr((19, 3), 1)]
    pce.disconnect()
    assert gist(pcc.establish(0, DELTAS, version=3).barrier()) == [
        (0, 1, SYNC | OTHERS, 3), (None, 2, SYNC | OTHERS, 3), (None, 0, 0, 3)]


def test_reconfiguration(lab):
    pcc = Pcc(lab)
    pce = pcc.join(flags=VERSIONS)
    pce.ask(create(1, "a"))
    pcc.daemon.reload({"request-timer": 9})
    assert pce.barrier() == []

    pcc.daemon.reload({"capabilities": {**CAPABILITIES, "include-db-ver": False}})
    pce.expect(Type.CLOSE)
    pce = pcc.establish(flags=VERSIONS, version=2)
    assert gist(pce.barrier()) == [(None, 1, SYNC | OURS), (None, 0, 0)]

    pcc.daemon.reload({"addr": [lab.address(9)]})
    pce.expect(Type.CLOSE)
    assert pcc.lsps() == []
    pce = pcc.establish()
    assert gist(pce.ask(create(1, "a"))) == [(None, 0, 0), (1, 1, OURS)]
    pcc.daemon.reload({"capabilities": None})
    assert pcc.lsps() == []
