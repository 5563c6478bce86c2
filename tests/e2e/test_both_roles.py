"""A stateful speaker with both roles has one of them on each session."""
import pytest

import lsp_wire as lw
from pcep_wire import Type
from speakers import join
from stateful_pcc import report, synchronised_pcc

pytestmark = pytest.mark.once


def test_a_pcc_that_becomes_our_pce_gets_a_new_session(lab):
    daemon = lab.pcepd({"role": "pcc-and-pce"})
    pcc = synchronised_pcc(daemon, report(1))
    daemon.reload({"peers": [{"addr": pcc.address, "role": "pce"}]})
    pcc.expect(Type.CLOSE)
    daemon.wait_for_log("we and the peer have changed roles")


def test_nobody_reports_under_our_own_address(lab):
    daemon = lab.pcepd({"role": "pcc-and-pce"})
    impostor = join(daemon, 1, tlvs=lw.stateful_capability(lw.CAN_UPDATE))
    assert [answer.errors for answer in impostor.ask(report(1))] == [[(19, 5)]]
    assert daemon.show("lsps") == []
