"""LSPs hold bandwidth, and those that are delegated follow the topology."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from stateful_pcc import (CREATED, DELEGATED, HEAD, NORTH, NORTH_LABELS, SOUTH, SOUTH_LABELS, TAIL,
                          LspCommand, connect_pcc, diamond, hang_up, report, start_pce,
                          synchronised_pcc, update)

MOST = wire.bandwidth(600)


def room(pce, *options):
    """Where another 600 bytes a second would go, or None."""
    output = pce.ctl("path", HEAD, TAIL, "--bandwidth", "600", *options, status=None).stdout
    return next((way for way in (NORTH, SOUTH) if way[0] in output), None)


@pytest.mark.once
def test_lsps_hold_bandwidth_at_their_priority(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, report(1, hops=NORTH_LABELS, after=lw.lspa(4, 4) + MOST))
    assert (room(pce, "--priority", "4"), room(pce, "--priority", "3")) == (SOUTH, NORTH)
    pcc.ask(report(1, hops=SOUTH, after=MOST, lsp_id=2))
    assert room(pce) is None
    pcc.ask(report(1, lw.REMOVE))
    assert room(pce) == NORTH
    pcc.ask(report(2, after=MOST))
    hang_up(pce, pcc)
    assert room(pce) is None
    synchronised_pcc(pce)
    assert room(pce) == NORTH


@pytest.mark.threads
def test_only_what_is_delegated_and_has_a_better_path_is_updated(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, report(1), report(2, DELEGATED, SOUTH),
                           report(3, DELEGATED, SOUTH_LABELS),
                           report(4, DELEGATED, after=wire.bandwidth(5000)),
                           report(5, lw.DELEGATE), report(6, DELEGATED, NORTH_LABELS))
    pce.reload(network=diamond(north=9))
    assert [pcc.receive(), pcc.receive()] == [update(1, 5, SOUTH, flags=lw.DELEGATE),
                                              update(2, 6, SOUTH_LABELS)]
    pce.wait_for_log("LSP 4 stays as it is: no path meets the constraints")
    pcc.ask(lw.pcerr((19, 1), 1))
    pce.wait_for_log("LSP 5 was not rerouted: the router answered PCErr 19/1")


def test_two_lsps_never_get_the_same_bandwidth(lab):
    pce = start_pce(lab, network=diamond())
    pcc = connect_pcc(pce)
    pcc.send(*(report(i, DELEGATED | lw.SYNC, [], MOST) for i in (1, 2, 3)), lw.end_of_sync())
    assert [pcc.receive(), pcc.receive()] == [update(1, 1, NORTH, MOST), update(2, 2, SOUTH, MOST)]
    pce.wait_for_log("LSP 3 stays as it is")
    assert pcc.ask(report(1, DELEGATED, [], MOST)) == []
    assert room(pce) is None
    pcc.ask(lw.pcerr((19, 1), 2))
    assert room(pce) == SOUTH


@pytest.mark.once
def test_make_before_break_holds_both_paths(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, report(1, DELEGATED, after=MOST))
    pce.reload(network=diamond(north=9))
    assert pcc.receive() == update(1, 1, SOUTH, MOST)
    pcc.ask(report(1, DELEGATED, SOUTH, MOST, srp_id=1, lsp_id=2))
    assert room(pce) is None
    pcc.ask(report(1, DELEGATED | lw.REMOVE))
    assert room(pce) == NORTH


@pytest.mark.once
def test_an_initiation_holds_bandwidth_until_it_is_answered(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce)
    assert [lw.entry(LspCommand(pce, pcc, "initiate", name, HEAD, TAIL, "--bandwidth",
                                "600").order).hops for name in "ab"] == [NORTH, SOUTH]
    pcc.ask(report(1, CREATED, srp_id=1), lw.pcerr((24, 1), 2))
    assert room(pce) == SOUTH
    pcc.ask(report(1, CREATED | lw.REMOVE))
    assert room(pce) == NORTH


@pytest.mark.once
def test_a_pcc_that_comes_back_gets_what_it_missed(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, report(1, DELEGATED))
    pcc.send(report(2, DELEGATED, []))
    assert pcc.receive() == update(1, 2, NORTH)
    hang_up(pce, pcc)
    pcc = connect_pcc(pce)
    pcc.send(report(1, DELEGATED | lw.SYNC), report(2, DELEGATED | lw.SYNC, []), lw.end_of_sync())
    assert pcc.receive() == update(1, 2, NORTH)
    hang_up(pce, pcc)
    pce.reload(network=diamond(north=9))
    pcc = connect_pcc(pce)
    pcc.send(report(1, DELEGATED | lw.SYNC), lw.end_of_sync())
    assert pcc.receive() == update(1, 1, SOUTH)


@pytest.mark.once
def test_a_pcc_has_64_updates_to_answer_at_most(lab):
    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, *(report(i, DELEGATED) for i in range(1, 66)))
    pce.reload(network=diamond(north=9))
    assert [pcc.receive() for _ in range(64)] == [update(i, i, SOUTH) for i in range(1, 65)]
    assert (room(pce), pcc.barrier()) == (SOUTH, [])
    pcc.send(report(1, DELEGATED, SOUTH, srp_id=1))
    assert pcc.receive() == update(65, 65, SOUTH)


@pytest.mark.once
def test_sr_paths_need_the_capability_and_keep_within_the_msd(lab):
    pce = start_pce(lab, network=diamond())
    reports = report(1, DELEGATED, [16014]), report(2, DELEGATED)
    pccs = [synchronised_pcc(pce, *reports, tlvs=tlvs, host=host)
            for host, tlvs in enumerate([b"", lw.segment_routing(1), lw.sr_capability(2),
                                         lw.segment_routing(0, flags=1)], 2)]
    pce.reload(network=diamond(north=9))
    assert [pcc.receive() for pcc in pccs] == [update(1, 2, SOUTH)] * 2 + [
        update(1, 1, SOUTH_LABELS)] * 2
