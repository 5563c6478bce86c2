"""The draft MIB's RowStatus (RFC 2579), pcePcepEntityIndexNext and pcePcepEntityLastChange."""
import json

import pytest

import pcep_wire as wire
from draft_mib import (ACTIVE, CREATE_AND_GO, CREATE_AND_WAIT, DESTROY, DOWN, NO_INSTANCE,
                       NOT_IN_SERVICE, NOT_READY, UP, Draft, column, packed, varbinds)
from pcep_wire import Type
from pcepd import document
from peer import Listener
from snmp import MODES, SYS_UP_TIME
from speakers import DESTINATION, SOURCE, PathCommand, join
from waiting import wait_for

pytestmark = pytest.mark.parametrize("mode", MODES)

BAD, NO_ROW, WRONG = "inconsistentValue", "inconsistentName", "wrongValue"
STATES = [NO_INSTANCE, NOT_READY, NOT_IN_SERVICE, ACTIVE]

# (RowStatus, whether an address comes with it): the error or the next state, from each of STATES.
STATE_TABLE = {
    (CREATE_AND_GO, False): [BAD, BAD, BAD, BAD],
    (CREATE_AND_GO, True): [ACTIVE, BAD, BAD, BAD],
    (CREATE_AND_WAIT, False): [NOT_READY, BAD, BAD, BAD],
    (CREATE_AND_WAIT, True): [NOT_IN_SERVICE, BAD, BAD, BAD],
    (ACTIVE, False): [BAD, BAD, ACTIVE, ACTIVE],
    (ACTIVE, True): [BAD, ACTIVE, ACTIVE, ACTIVE],
    (NOT_IN_SERVICE, False): [BAD, BAD, NOT_IN_SERVICE, NOT_IN_SERVICE],
    (NOT_IN_SERVICE, True): [BAD, NOT_IN_SERVICE, NOT_IN_SERVICE, NOT_IN_SERVICE],
    (NOT_READY, False): [WRONG] * 4,
    (DESTROY, False): [NO_INSTANCE] * 4,
    (None, False): [NO_ROW, NOT_READY, NOT_IN_SERVICE, ACTIVE],
    (None, True): [NO_ROW, NOT_IN_SERVICE, NOT_IN_SERVICE, ACTIVE],
}
DEFVALS = {"AdminStatus": DOWN, "TcpPort": 4189, "ConnectTimer": 60, "OpenWaitTimer": 60,
           "KeepWaitTimer": 60, "KeepAliveTimer": 30, "DeadTimer": 120, "SyncTimer": 60,
           "RequestTimer": 60, "InitBackoffTimer": 60, "MaxBackoffTimer": 600, "MaxSessions": 100,
           "MaxReqPerSession": 100, "MaxUnknownReqs": 5, "MaxUnknownMsgs": 5}


def enter(draft, state):
    draft.set(RowStatus=DESTROY)
    if state == NOT_READY:
        draft.set(RowStatus=CREATE_AND_WAIT)
    elif state != NO_INSTANCE:
        draft.set(RowStatus=CREATE_AND_GO if state == ACTIVE else CREATE_AND_WAIT,
                  Addr=draft.daemon.address)


def test_every_cell_of_the_state_table(lab, mode):
    draft = Draft(lab, mode)
    for number, state in enumerate(STATES):
        now = None
        for (action, with_address), outcomes in STATE_TABLE.items():
            if now != state:
                enter(draft, state)
            values = {"RowStatus": action} if action else {"SyncTimer": 7}
            values |= {"Addr": lab.address(1)} if with_address else {}
            refusal = draft.refusal(**values)
            now, outcome = draft.get("RowStatus"), outcomes[number]
            assert (refusal, now) == (((outcome, [*values][0]), state)
                                      if outcome in (BAD, NO_ROW, WRONG)
                                      else ((None, None), outcome)), (state, values)


def test_the_statuses_of_one_set_are_judged_together(lab, mode):
    draft = Draft(lab, mode)

    def blamed(*statuses):
        """Each status is (index, action)."""
        words = [word for index, action in statuses for word in varbinds(index, RowStatus=action)]
        return draft.manager.set_blaming(*words)

    first, second = column("RowStatus", 1), column("RowStatus", 2)
    assert blamed((2, CREATE_AND_WAIT)) == (NO_ROW, second)
    assert blamed((1, DESTROY), (2, CREATE_AND_WAIT)) == (NO_ROW, second)
    assert blamed((1, DESTROY), (1, CREATE_AND_WAIT)) == (BAD, first)
    assert blamed((2, DESTROY)) == (None, None)
    assert draft.get("RowStatus") == ACTIVE

    draft.set(RowStatus=DESTROY)
    assert blamed((1, CREATE_AND_WAIT), (2, CREATE_AND_WAIT)) == (NO_ROW, second)
    assert blamed((1, CREATE_AND_GO), (2, DESTROY)) == (BAD, first)
    assert blamed((1, CREATE_AND_GO), (1, CREATE_AND_WAIT)) == (BAD, first)
    assert draft.get("RowStatus") == NO_INSTANCE


def test_a_row_is_built_step_by_step_across_restarts(lab, mode):
    draft = Draft(lab, mode, {"keepalive-timer": 7, "sync-timer": 8, "pcep-bridge:port": 14189})
    index = 2**31 - 1
    draft.set(RowStatus=DESTROY)
    draft.crash_and_restart()
    assert (draft.row(), draft.get("IndexNext", 0)) == ({}, 1)

    draft.set(index, RowStatus=CREATE_AND_WAIT)
    draft.crash_and_restart()
    fresh = DEFVALS | {"RowStatus": NOT_READY, "OperStatus": DOWN, "AddrType": 1}
    assert draft.row(index) == {column(name, index): value for name, value in fresh.items()}
    assert draft.get("IndexNext", 0) == 0

    draft.set(index, AddrType=2, AdminStatus=UP)
    assert draft.refusal(index, Addr=lab.address(1)) == (BAD, "Addr")
    draft.set(index, AddrType=1, Addr=lab.address(1))
    assert (draft.get("OperStatus", index), draft.config()["enabled"]) == (DOWN, False)
    draft.set(index, RowStatus=ACTIVE)
    assert (draft.get("OperStatus", index), draft.config()["enabled"]) == (UP, True)
    peer = join(draft.daemon)
    draft.set(index, RowStatus=NOT_IN_SERVICE)
    peer.expect_closed(wire.close())


def test_a_new_row_keeps_the_files_further_addresses(lab, mode):
    draft = Draft(lab, mode, {"addr": [lab.address(1), "::1", lab.address(4)],
                              "admin-status": False, "peers": [{"addr": "2001:db8::2"}]})
    for steps in ([{"RowStatus": CREATE_AND_GO, "Addr": lab.address(3)}],
                  [{"RowStatus": CREATE_AND_WAIT}, {"Addr": lab.address(3)}]):
        draft.set(RowStatus=DESTROY)
        for values in steps:
            draft.set(**values)
        assert draft.config()["addr"] == [lab.address(3), "::1", lab.address(4)]


@pytest.mark.threads
def test_destroy_ends_sessions_and_requests_and_creation_starts_anew(lab, mode):
    traps = lab.trap_receiver()
    listener = Listener(lab, lab.address(2))
    draft = Draft(lab, mode, {"role": "pcc-and-pce",
                              "peers": [{"addr": listener.address, "role": "pce"}]}, traps)
    pce, pcc = listener.accept().establish(), join(draft.daemon, 3)
    draft.daemon.wait_for_session(pce.address)
    waiting = PathCommand(draft.daemon, SOURCE, DESTINATION)
    pce.expect(Type.PCREQ)

    draft.set(RowStatus=DESTROY)
    status, output = waiting.result()
    assert status == 1 and "the session closed before the reply" in output
    pce.expect_closed(wire.close())
    pcc.expect_closed(wire.close())
    assert draft.manager.walk() == {}
    assert [trap.name for trap in traps.wait(8)[4:]] == ["pcePcepSessDown",
                                                         "pcePcepSessionDown"] * 2
    draft.daemon.ctl("path", SOURCE, DESTINATION, status=1)

    draft.set(5, Rate=9, AdminStatus=UP, Addr=lab.address(1), RowStatus=CREATE_AND_GO)
    listener.accept().establish().barrier()
    assert draft.daemon.peer(pce.address)["sess-setup-ok"] == 1
    config = draft.config()
    assert (config["pcep-bridge:mib-index"], config["pcep-notification-max-rate"]) == (5, 9)


def test_an_empty_configuration_gets_its_entity_by_set(lab, mode):
    draft = Draft(lab, mode)
    draft.daemon.config.write_text("{}")
    draft.crash_and_restart()
    assert (draft.get("LastChange", 0), draft.get("IndexNext", 0)) == (0, 1)
    draft.set(RowStatus=CREATE_AND_GO, Addr="::1")
    assert (draft.get("RowStatus"), draft.get("AddrType")) == (ACTIVE, 2)
    assert draft.config()["addr"] == ["::1"]


def test_last_change_follows_the_entity_table_only(lab, mode):
    draft = Draft(lab, mode)

    def moves(action):
        before, began = draft.get("LastChange", 0), draft.manager.get(SYS_UP_TIME)
        wait_for(lambda: draft.manager.get(SYS_UP_TIME) > began + 1)
        action()
        after = draft.get("LastChange", 0)
        assert before <= after <= draft.manager.get(SYS_UP_TIME) + 1
        return after != before

    assert moves(lambda: draft.set(SyncTimer=7))
    assert not moves(lambda: draft.set(SyncTimer=7, Rate=5))
    assert not moves(lambda: draft.refusal(SyncTimer=8, DeadTimer=0))
    assert not moves(lambda: join(draft.daemon))
    assert moves(lambda: draft.daemon.reload({"sync-timer": 9}))
    assert moves(lambda: draft.set(RowStatus=DESTROY))
    assert moves(lambda: draft.set(RowStatus=CREATE_AND_WAIT))


def test_served_entities_are_not_writable(lab, mode):
    served = lab.folder / "served.json"
    served.write_text(json.dumps(document({"addr": ["198.51.100.1"], "role": "pce"})))
    draft = Draft(lab, mode, {"pcep-bridge:mib-index": 7}, options=["--serve", served])
    before = draft.row()
    assert before[column("Addr")] == packed("198.51.100.1")
    for next_index in (0, 2):
        assert draft.get("IndexNext", 0) == next_index
        for name, value in [("SyncTimer", 5), ("RowStatus", DESTROY),
                            ("RowStatus", CREATE_AND_WAIT)]:
            assert draft.refusal(**{name: value}) == ("notWritable", name)
        draft.set(7, RowStatus=DESTROY)
    draft.set(2, RowStatus=CREATE_AND_WAIT)
    assert (draft.row(), draft.get("IndexNext", 0)) == (before, 0)
