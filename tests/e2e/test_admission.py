"""Who gets in, how many at once, and how many are remembered."""
import pytest

import pcep_wire as wire
from peer import Listener, connect
from speakers import call, dialling_pcc, fields, join, pcc_and_peer
from waiting import wait_equal


def known(daemon):
    return [int(row["addr"].split(".")[-1]) for row in daemon.show("peers")]


def leave(peer):
    peer.send(wire.close())
    peer.expect_closed()


def test_only_configured_peers_and_listed_prefixes_get_in(lab):
    pce = lab.pcepd({"pcep-bridge:accept-from": [f"{lab.address(8)}/30"],
                     "peers": [{"addr": lab.address(2), "role": "pcc"}]})
    for host in (2, 8, 11):
        join(pce, host)
    for host in (3, 7, 12):
        call(pce, host).expect_closed()
    assert known(pce) == [2, 8, 11]
    assert pce.show("status")["refused-connections"] == 3


def test_by_default_nobody_gets_in(lab):
    call(lab.pcepd({"pcep-bridge:accept-from": None})).expect_closed()


def test_a_pcc_that_dials_all_its_peers_does_not_listen(lab):
    pcc, _ = pcc_and_peer(lab)
    with pytest.raises(ConnectionRefusedError):
        call(pcc, 3)


def test_any_source_port_will_do(lab):
    pce = lab.pcepd()
    for host, port in enumerate([wire.PORT, 4190, 65535], 2):
        peer = connect(lab, pce.address, lab.address(host), source_port=port)
        assert peer.establish().barrier() == []


def test_the_entitys_port_is_listened_on_and_a_peers_is_dialled(lab):
    listeners = [Listener(lab, lab.address(2), 4200), Listener(lab, lab.address(3), 4300)]
    daemon = lab.pcepd({"role": "pcc-and-pce", "pcep-bridge:port": 4200, "peers": [
        {"addr": lab.address(2), "role": "pce"},
        {"addr": lab.address(3), "role": "pce", "pcep-bridge:port": 4300}]})
    caller = connect(lab, daemon.address, lab.address(4), 4200)
    for peer in [caller, *(listener.accept() for listener in listeners)]:
        assert peer.establish().barrier() == []


def test_max_sessions_counts_those_that_are_not_up_yet(lab):
    pce = lab.pcepd({"max-sessions": 2, "peers": [{"addr": lab.address(4), "role": "pcc"}]})
    first = join(pce, 2)
    call(pce, 3).expect(wire.Type.OPEN)
    call(pce, 4).expect_closed()
    call(pce, 5).expect_closed()
    assert known(pce) == [2, 3, 4]

    leave(first)
    admitted = join(pce, 4)
    assert fields(pce.peer(admitted.address), "sess-setup-ok", "sess-setup-fail") == (1, 1)


def test_max_sessions_holds_back_dialling(lab):
    listeners = [Listener(lab, lab.address(host)) for host in (2, 3)]
    pcc = dialling_pcc(lab, *(listener.address for listener in listeners),
                       entity={"max-sessions": 1})
    pcc.wait_for_log("not dialled: max-sessions reached")
    assert len(pcc.show("sessions")) == 1


def test_the_longest_idle_discovered_peer_is_forgotten_first(lab):
    pce = lab.pcepd({"pcep-bridge:max-idle-peers": 2,
                     "peers": [{"addr": lab.address(2), "role": "pcc"}]})
    join(pce, 3)
    for host in (2, 6, 5, 6, 4):
        leave(call(pce, host).establish())
    wait_equal(lambda: known(pce), [2, 3, 4, 6])
    assert pce.peer(lab.address(6))["sess-setup-ok"] == 2

    pce.reload({"pcep-bridge:max-idle-peers": 0})
    wait_equal(lambda: known(pce), [2, 3])
