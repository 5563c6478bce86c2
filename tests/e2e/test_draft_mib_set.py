"""SETs of the draft MIB's columns: what they change, and that a refused one changes nothing."""
import socket

import pytest

import pcep_wire as wire
from draft_mib import DESTROY, DOWN, RATE, UP, Draft, column, draft_oid, packed, varbinds
from pcep_wire import Type
from peer import Listener, connect
from snmp import MODES, oid
from speakers import DESTINATION, SOURCE, PathCommand, call, join, no_path_reply

pytestmark = pytest.mark.parametrize("mode", MODES)

# Column: its leaf, a value that no other column gets, and the ends of its range.
NUMBERS = {
    "TcpPort": ("pcep-bridge:port", 14189, 1, 65535),
    "ConnectTimer": ("connect-timer", 101, 1, 65535),
    "OpenWaitTimer": ("pcep-bridge:open-wait-timer", 102, 1, 65535),
    "KeepWaitTimer": ("pcep-bridge:keep-wait-timer", 103, 1, 65535),
    "KeepAliveTimer": ("keepalive-timer", 104, 0, 255),
    "DeadTimer": ("dead-timer", 105, 0, 255),
    "SyncTimer": ("sync-timer", 106, 1, 65535),
    "RequestTimer": ("request-timer", 107, 1, 65535),
    "InitBackoffTimer": ("init-back-off-timer", 108, 1, 65535),
    "MaxBackoffTimer": ("max-back-off-timer", 109, 1, 604800),
    "MaxSessions": ("max-sessions", 110, 0, 2**32 - 1),
    "MaxReqPerSession": ("pcep-bridge:max-requests-per-session", 111, 0, 2**32 - 1),
    "MaxUnknownReqs": ("max-unknown-reqs", 112, 0, 2**32 - 1),
    "MaxUnknownMsgs": ("max-unknown-msgs", 113, 0, 2**32 - 1),
}
DRAFT_ONLY = {"TcpPort", "MaxReqPerSession"}


def assert_both_mibs_show(draft, values):
    cells = {**draft.manager.walk(oid("pcePcepEntityTable")),
             **draft.manager.walk(draft_oid("pcePcepEntityTable"))}
    for name, value in values.items():
        assert cells[column(name)].value == value, name
        assert name in DRAFT_ONLY or cells[oid("pcePcepEntity" + name, 1)].value == value, name


def assert_not_listening(lab, address, port=wire.PORT):
    with pytest.raises(ConnectionRefusedError):
        connect(lab, address, lab.address(9), port)


@pytest.mark.threads
def test_every_column_reaches_every_view_and_survives_a_crash(lab, mode):
    draft = Draft(lab, mode, {"description": "kept", "peers": [{"addr": lab.address(7)}]})
    values = {name: row[1] for name, row in NUMBERS.items()} | {"Addr": packed(lab.address(3))}
    expected = draft.config() | {leaf: value for leaf, value, _, _ in NUMBERS.values()} | {
        "addr": [lab.address(3)], "pcep-notification-max-rate": 77}
    draft.set(Rate=77, **values)

    def check():
        assert draft.config() == expected
        assert_both_mibs_show(draft, values)
        assert_not_listening(lab, lab.address(1))
        assert_not_listening(lab, lab.address(3))
        peer = connect(lab, lab.address(3), lab.address(2), 14189)
        assert peer.expect(Type.OPEN).open[:2] == (104, 105)

    check()
    draft.crash_and_restart()
    check()


def test_the_ends_of_each_range_are_stored(lab, mode):
    draft = Draft(lab, mode)
    for end in (2, 3):
        values = {name: row[end] for name, row in NUMBERS.items()} | {"AdminStatus": DOWN}
        draft.set(**values)
        draft.crash_and_restart()
        assert_both_mibs_show(draft, values)


def test_the_wait_timers_govern_the_next_session(lab, mode):
    draft = Draft(lab, mode)
    draft.set(OpenWaitTimer=1, KeepWaitTimer=65535)
    silent = call(draft.daemon, 2)
    silent.expect(Type.OPEN)
    silent.expect_closed(wire.pcerr((1, 2)))

    draft.set(OpenWaitTimer=65535, KeepWaitTimer=1)
    halfway = call(draft.daemon, 3)
    halfway.send(wire.open_message())
    halfway.expect(Type.OPEN)
    halfway.expect_closed(wire.pcerr((1, 7)))


def test_admin_status_ends_contact_and_timers_do_not(lab, mode):
    draft = Draft(lab, mode)
    peer = join(draft.daemon)
    draft.set(KeepAliveTimer=50, DeadTimer=200)
    assert peer.barrier() == []

    draft.set(AdminStatus=DOWN)
    peer.expect_closed(wire.close())
    assert_both_mibs_show(draft, {"AdminStatus": DOWN, "OperStatus": DOWN})
    assert draft.config()["admin-status"] is False
    assert_not_listening(lab, lab.address(1))

    draft.set(AdminStatus=UP)
    assert_both_mibs_show(draft, {"AdminStatus": UP, "OperStatus": UP})
    assert join(draft.daemon).received[0].open[:2] == (50, 200)


def test_a_pcc_keeps_to_its_request_limit_and_dials_from_its_address(lab, mode):
    listener = Listener(lab, lab.address(2))
    draft = Draft(lab, mode, {"role": "pcc", "peers": [{"addr": listener.address, "role": "pce"}]})
    peer = listener.accept().establish()
    draft.daemon.wait_for_session(peer.address)
    draft.set(MaxReqPerSession=1)
    waiting = PathCommand(draft.daemon, SOURCE, DESTINATION)
    request_id, = peer.expect(Type.PCREQ).request_ids
    refused = draft.daemon.ctl("path", SOURCE, DESTINATION, status=1)
    assert "more than max-requests-per-session, 1," in refused.stderr
    assert peer.ask(no_path_reply(request_id)) == []
    assert "NO-PATH" in waiting.result()[1]

    draft.set(Addr=lab.address(3))
    peer.expect_closed(wire.close())
    assert listener.accept().socket.getpeername()[0] == lab.address(3)


def test_the_address_changes_family_with_its_type(netns_lab, mode):
    draft = Draft(netns_lab, mode, {"pcep-bridge:accept-from": ["::1/128"]})
    draft.set(Addr="::1", AddrType=2)
    assert_both_mibs_show(draft, {"AddrType": 2, "Addr": packed("::1")})
    assert draft.config()["addr"] == ["::1"]
    peer = connect(netns_lab, "::1", "::1").establish()
    assert peer.barrier() == [] and peer.socket.family == socket.AF_INET6


def test_a_refusal_blames_its_varbind_and_changes_nothing(lab, mode):
    draft = Draft(lab, mode, {"addr": [lab.address(1), lab.address(4)],
                              "peers": [{"addr": lab.address(5), "role": "pce"}]})
    before = draft.config()
    outside = [{name: value} for name, (_, _, low, high) in NUMBERS.items()
               for value in (low - 1, high + 1) if 0 <= value < 2**32]
    for error, cases in {
        "wrongValue": outside + [{"AdminStatus": 0}, {"AdminStatus": 3}, {"AdminStatus": -1},
                                 {"AddrType": 0}, {"AddrType": 3}, {"AddrType": 16},
                                 {"Addr": "::ffff:" + lab.address(3)}],
        "wrongLength": [{"Addr": bytes(length)} for length in (0, 3, 5, 17, 255)],
        "notWritable": [{"OperStatus": UP}, {"Index": 1}],
        "inconsistentValue": [{"DeadTimer": 0}, {"InitBackoffTimer": 65535},
                              {"InitBackoffTimer": 9, "MaxBackoffTimer": 8},
                              {"AddrType": 2}, {"Addr": "::1"}, {"Addr": "224.0.0.1"},
                              {"Addr": lab.address(4)}, {"Addr": lab.address(5)}],
    }.items():
        for case in cases:
            assert draft.refusal(Rate=5, **{"AdminStatus": DOWN} | case) == (error, [*case][-1])

    good = varbinds(MaxSessions=3, Rate=5)
    for error, bad in [("wrongType", [column("SyncTimer"), "i", 5]),
                       ("wrongType", [column("Addr"), "a", lab.address(3)]),
                       ("wrongType", [column("RowStatus"), "u", 1]),
                       ("wrongType", [RATE, "i", 5]),
                       ("notWritable", [oid("pcePcepEntitySyncTimer", 1), "u", 5]),
                       ("notWritable", [column("IndexNext", 0), "i", 5]),
                       ("noCreation", varbinds(0, SyncTimer=5)),
                       ("noCreation", varbinds(2**31, SyncTimer=5)),
                       ("noCreation", [column("SyncTimer") + ".1", "u", 5]),
                       ("inconsistentName", varbinds(2, SyncTimer=5))]:
        assert draft.manager.set_blaming(*good, *bad, *good) == (error, bad[0])
    assert draft.refusal(Rate=5, RowStatus=DESTROY) == ("inconsistentName", "Rate")
    assert draft.refusal(RowStatus=DESTROY, Rate=5) == ("inconsistentName", "Rate")
    assert draft.config() == before
    assert not list(draft.daemon.state.glob("running-*"))
