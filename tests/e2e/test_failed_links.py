"""Our PCE moves a delegated LSP off the links at which RSVP fails, and follows its wishes."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from stateful_pcc import (DELEGATED, HEAD, NORTH, NORTH_NODE, OWN, SOUTH, TAIL, LspCommand,
                          diamond, lsps, report, start_pce, synchronised_pcc, update)

DOWN = lw.ADMIN | lw.DELEGATE
ACROSS = [NORTH[0], "10.1.0.9", SOUTH[1]]
once = pytest.mark.once


def kite():
    """The diamond, with a link from north to south: ACROSS is the second best way."""
    network = diamond()
    network.one_way("north", "south", "10.1.0.8", "10.1.0.9", te=1, igp=10, bandwidth=1000)
    return network


def no_route(node):
    return lw.error_code(8) + lw.rsvp_error(node, 24, 5)


def room(pce, bandwidth):
    output = pce.ctl("path", HEAD, TAIL, "--bandwidth", str(bandwidth), status=None).stdout
    return next((way for way in (NORTH, ACROSS, SOUTH) if all(hop in output for hop in way)), None)


@pytest.mark.threads
def test_each_failure_rules_out_one_more_link(lab):
    pce = start_pce(lab, network=kite())
    pcc = synchronised_pcc(pce, report(1, DELEGATED), report(2))
    pcc.send(report(2, OWN & ~lw.UP, tlvs=no_route(NORTH_NODE)),
             report(1, DOWN, tlvs=no_route(NORTH[0])))
    assert pcc.receive() == update(1, 1, ACROSS)
    pcc.send(report(1, DOWN, ACROSS, srp_id=1, lsp_id=2, tlvs=no_route(NORTH_NODE)),
             report(1, DOWN | lw.REMOVE))
    assert pcc.receive() == update(2, 1, SOUTH)
    assert pcc.ask(report(1, DELEGATED, SOUTH, srp_id=2, lsp_id=3)) == []
    assert lsps(pce, "plsp-id", "lsp-id", "state", "last-error") == [
        (1, 2, "down", "rsvp-lsp-error"), (1, 3, "up", None),
        (2, 1, "down", "rsvp-lsp-error")]
    pce.wait_for_log("LSP 1 is to avoid the link north-tail-10.1.0.2: ")


def test_a_failed_move_is_followed_by_the_next_best(lab):
    """The error comes on the instance that stays, or later on the new one, which then goes."""
    pce = start_pce(lab, network=diamond(north=9))
    pcc = synchronised_pcc(pce, report(1, DELEGATED, SOUTH), report(2, DELEGATED, SOUTH))
    pce.reload(network=kite())
    assert [pcc.receive(), pcc.receive()] == [update(1, 1, NORTH), update(2, 2, NORTH)]
    pcc.send(report(1, DELEGATED, SOUTH, srp_id=1, tlvs=no_route(NORTH_NODE)))
    assert pcc.receive() == update(3, 1, ACROSS)
    pcc.send(report(2, DOWN | lw.GOING_UP, srp_id=2, lsp_id=2),
             report(2, DOWN, lsp_id=2, tlvs=no_route(NORTH_NODE)),
             report(2, DOWN | lw.REMOVE, lsp_id=2))
    assert pcc.receive() == update(4, 2, ACROSS)


@once
def test_a_path_given_by_hand_stands_until_the_lsp_is_down(lab):
    pce = start_pce(lab, network=kite())
    pcc = synchronised_pcc(pce, report(1, DELEGATED, SOUTH), report(2, DELEGATED))
    command = LspCommand(pce, pcc, "update", "1", *(f"--hop={hop}" for hop in ACROSS))
    pcc.send(report(1, DELEGATED, SOUTH, srp_id=1, tlvs=no_route(NORTH_NODE)))
    assert command.failure() == ("SRP-ID 1: the router reported LSP error 8 (RSVP signalling "
                                 f"error): no route to the destination (24/5) at {NORTH_NODE}")
    pcc.send(report(2, DOWN, tlvs=no_route(HEAD)))
    assert pcc.receive() == update(2, 2, SOUTH)
    pcc.send(report(1, DOWN, SOUTH, lsp_id=0, tlvs=no_route(HEAD)), report(1, DOWN | lw.REMOVE))
    assert pcc.receive() == update(3, 1, NORTH)


@once
@pytest.mark.parametrize("actual", [b"", lw.signalled(100) + lw.rro(*NORTH)],
                         ids=["intended", "actual"])
def test_what_a_pcc_comes_to_want_is_ordered(lab, actual):
    def wish(plsp_id, bandwidth, priority=7, flags=DELEGATED):
        return report(plsp_id, flags,
                      after=actual + lw.lspa(priority, priority) + wire.bandwidth(bandwidth))

    pce = start_pce(lab, network=diamond())
    pcc = synchronised_pcc(pce, wish(1, 100, flags=OWN), wish(2, 100), wish(3, 100), wish(4, 100))
    pcc.send(wish(1, 100, 3, flags=OWN), wish(2, 100), wish(2, 700))
    assert pcc.receive() == update(1, 2, NORTH, lw.lspa(), wire.bandwidth(700))
    pcc.send(wish(2, 700), wish(3, 200))
    assert pcc.receive() == update(2, 3, SOUTH, lw.lspa(), wire.bandwidth(200))
    pcc.send(wish(4, 100, 5))
    assert pcc.receive() == update(3, 4, NORTH, lw.lspa(5, 5), wire.bandwidth(100))
    assert pcc.ask(wish(4, 50, 5)) == []
    pcc.send(report(4, DELEGATED, after=lw.lspa(5, 5) + wire.bandwidth(100), srp_id=3))
    assert pcc.receive() == update(4, 4, NORTH, lw.lspa(5, 5), wire.bandwidth(50))
    assert LspCommand(pce, pcc, "update", "4", "--bandwidth", "0", "--priority", "7").order == (
        update(5, 4, NORTH, lw.lspa(p=True), wire.bandwidth(0, p=True)))


def test_instances_hold_a_link_that_they_share_once(lab):
    pce = start_pce(lab, network=kite())
    pcc = synchronised_pcc(pce, report(1, after=wire.bandwidth(600)),
                           report(1, hops=ACROSS, after=wire.bandwidth(400), lsp_id=2))
    assert [room(pce, 400), room(pce, 401), room(pce, 601)] == [NORTH, SOUTH, None]
    pcc.ask(report(1, lw.REMOVE, lsp_id=2))
    assert [room(pce, 400), room(pce, 401), room(pce, 1000)] == [NORTH, SOUTH, SOUTH]
    pcc.ask(report(1, after=wire.bandwidth(700), lsp_id=3))
    assert [room(pce, 300), room(pce, 301)] == [NORTH, SOUTH]
    pcc.ask(report(1, lw.REMOVE, lsp_id=0))
    assert room(pce, 1000) == NORTH
