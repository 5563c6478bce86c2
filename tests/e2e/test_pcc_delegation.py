"""Our PCC between several PCEs, and what becomes of an LSP whose PCE has gone."""
import pytest

import lsp_wire as lw
from lsp_wire import REMOVE, SR, SYNC
from pcep_wire import Type
from scripted_pces import (OTHERS, OURS, Pcc, create, delete, gist, give_back, initiate, take_over,
                           timeouts, update)
from waiting import wait_equal

once = pytest.mark.once
LSP_LIMIT = 16384


def next_reports(pce, count=1):
    return gist([pce.expect(Type.PCRPT) for _ in range(count)])


def test_each_pce_commands_its_own_and_hears_of_all(lab):
    pcc = Pcc(lab, 0, 0)
    first, second = pcc.join(0), pcc.join(1)
    first.ask(create(1, "a"), create(2, "b"))
    assert gist(second.ask(create(1, "c"))) == [(None, 1, OTHERS), (None, 2, OTHERS), (1, 3, OURS)]
    assert [answer.errors for answer in second.ask(update(2, 1), delete(3, 1), take_over(4, 1),
                                                   create(5, "a"))] == [[(19, 1)]] * 3 + [[(23, 1)]]
    assert gist(first.ask(delete(3, 0))) == [(None, 3, OTHERS), (3, 1, OURS | REMOVE),
                                             (3, 2, OURS | REMOVE)]
    assert gist(second.ask(give_back(6, 3))) == [(None, 1, OTHERS | REMOVE),
                                                 (None, 2, OTHERS | REMOVE), (6, 3, OTHERS)]
    assert gist(first.ask(take_over(4, 3), take_over(5, 3))) == [(None, 3, OTHERS), (4, 3, OURS),
                                                                 (5, 3, OURS)]
    assert pcc.owners() == {"c": first.address}


def test_the_preferred_pce_that_is_able_inherits(lab):
    pcc = Pcc(lab, 0, 1, 2, 3, timeouts=timeouts(600, 900))
    maker, able, without_sr = pcc.join(0), pcc.join(1), pcc.join(2, sr=False)
    pcc.join(3, flags=lw.CAN_INITIATE)
    maker.ask(create(1, "a"), create(2, "b", lw.sr_ero(16), setup_type=SR))
    pcc.lose(maker)
    assert gist(able.barrier()) == [(None, 1, OTHERS), (0, 2, OTHERS)]
    assert pcc.owners() == {"a": maker.address, "b": maker.address}
    pcc.daemon.reload(timeouts(0, 900))
    assert next_reports(able, 2) == [(None, 1, OTHERS), (0, 2, OURS)]
    assert pcc.owners() == {"a": without_sr.address, "b": able.address}


@once
def test_a_pce_that_returns_in_time_keeps_its_lsps(lab):
    pcc = Pcc(lab, 0, 7, timeouts=timeouts(600, 900))
    pce, _ = pcc.join(0), pcc.join(1)
    pce.ask(create(1, "a"))
    pce.disconnect()
    pce = pcc.establish(0)
    assert gist(pce.barrier()) == [(None, 1, SYNC | OURS), (None, 0, 0)]
    pcc.daemon.reload(timeouts(0, 1))
    assert gist(pce.ask(update(1, 1))) == [(1, 1, OURS)]


@once
def test_an_orphan_goes_to_the_next_pce_or_gives_up_its_name(lab):
    pcc = Pcc(lab, 0, 0, timeouts=timeouts(0, 900))
    pce = pcc.join(0)
    pce.ask(create(1, "a"))
    pce.disconnect()
    wait_equal(pcc.owners, {"a": None})
    heir = pcc.establish(1)
    assert next_reports(heir, 3) == [(None, 1, SYNC | OTHERS), (None, 0, 0), (None, 1, OURS)]
    assert gist(heir.ask(give_back(1, 1), create(2, "a"))) == [
        (1, 1, OTHERS), (None, 1, OTHERS | REMOVE), (2, 2, OURS)]


@once
def test_an_lsp_is_revoked_and_then_removed(lab):
    pcc = Pcc(lab, 0, 0, timeouts=timeouts(0, 1))
    pce, passive = pcc.join(0), pcc.join(1, flags=0)
    pce.ask(create(1, "a"))
    pce.disconnect()
    assert next_reports(passive, 3) == [(None, 1, OTHERS)] * 2 + [(None, 1, OTHERS | REMOVE)]
    assert pcc.lsps() == []


@once
def test_as_many_as_it_takes_change_hands_at_once(lab):
    pcc = Pcc(lab, 0, 0, timeouts=timeouts(0, 900))
    pce = pcc.join(0)
    for first in range(1, LSP_LIMIT, 512):
        orders = lw.pcinitiate(*(initiate(n, str(n)) for n in range(first, first + 512)))
        assert len(pce.ask(orders)) == 512
    assert pce.ask(create(1, "more")) == [lw.pcerr((19, 6), 1)]
    heir = pcc.join(1)
    pce.disconnect()
    assert next_reports(heir, LSP_LIMIT) == [(None, n + 1, OURS) for n in range(LSP_LIMIT)]
