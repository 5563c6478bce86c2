"""Our PCC asks PCEs for its tunnels' paths, delegates them, and takes them back."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
from pcep_wire import Class, Type
from rsvp_config import explicit, from_pce, tunnel
from scripted_pces import give_back, timeouts
from signalling_pcc import (HEAD, LOWER, TAIL, TOO_MUCH, UPPER, Gist, SignallingPcc, answer, gist,
                            until, update)
from waiting import wait_equal

DELEGATES = {"pcep-bridge:delegate": True}
TE_TOTAL = wire.metric(2, 0, flags=2)
once = pytest.mark.once


def classes(message):
    return [part.object_class for part in message.objects()]


def test_a_stateless_pce_and_then_a_passive_one_give_the_paths(netns_lab):
    pcc = SignallingPcc(netns_lab, tunnel("t", TAIL, from_pce(), rate=500))
    pce = pcc.call().establish()
    assert answer(pce, UPPER, wire.metric(2, 10, flags=2)) == wire.pcreq(
        wire.rp(1), wire.end_points(HEAD, TAIL), wire.bandwidth(500, p=True), TE_TOTAL)
    pcc.wait_until_active(UPPER)
    pcc.lose(pce)
    pce = pcc.join(flags=0)
    pcc.upper.cut()
    request = answer(pce, LOWER)
    assert classes(request) == [Class.RP, Class.END_POINTS, Class.LSP, Class.BANDWIDTH,
                                Class.METRIC, Class.XRO]
    assert lw.lsp(1, p=False) in request
    assert gist(until(pce, state="active")) == Gist(1, 2, "active", "A", LOWER)
    assert pce.barrier() == []


def test_a_pce_that_never_updates_is_asked(netns_lab):
    pcc = SignallingPcc(netns_lab, tunnel("t", TAIL, from_pce()))
    pce = pcc.establish(flags=lw.CAN_UPDATE | lw.TRIGGERED_INITIAL | lw.INCLUDE_VERSION)
    assert pce.barrier() == []
    pce.send(update(1, 0, [], flags=lw.SYNC))
    answer(pce, UPPER)
    assert gist(until(pce, flags="DA")) == Gist(1, 1, "active", "DA", UPPER)
    pcc.head.entity["request-timer"] = 1
    pcc.daemon.reload()
    pcc.upper.cut()
    assert gist(until(pce, flags="A"))[1:3] == (0, "down")
    assert Class.XRO in classes(answer(pce, LOWER))


@once
def test_requests_wait_their_turn_and_sit_out_an_overload(netns_lab):
    pcc = SignallingPcc(netns_lab, *(tunnel(f"t{n}", TAIL, from_pce()) for n in range(9)),
                        preferences=(1, 0), entity={"pcep-bridge:max-requests-per-session": 4})
    first = pcc.call(0).establish()
    assert [first.expect(Type.PCREQ).request_ids for _ in range(2)] == [[1], [2]]
    assert first.barrier() == []
    first.send(wire.pcrep(wire.rp(1), wire.ero(*UPPER)))
    assert first.expect(Type.PCREQ).request_ids == [3]
    second = pcc.call(1).establish()
    second.barrier()
    first.send(wire.overload(), wire.pcrep(wire.rp(2), wire.ero(*UPPER)),
               wire.pcrep(wire.rp(3), wire.ero(*UPPER)))
    answer(second, UPPER)
    assert [second.expect(Type.PCREQ).request_ids for _ in range(2)] == [[2], [3]]
    pcc.lose(second)
    assert first.barrier() == []
    first.send(wire.pcntf((2, 2)))
    for _ in range(5):
        answer(first, UPPER)
    pcc.wait_until_active(*[UPPER] * 9)


def test_a_path_changes_hands_and_goes_back_to_its_configuration(netns_lab):
    def owners():
        return [pce for pce, in pcc.instances("delegated-peer")]

    named = {"path-computation-server": {"id": netns_lab.address(2), "type": "ip"}}
    pcc = SignallingPcc(netns_lab, tunnel("any", TAIL, explicit(*UPPER, more=DELEGATES)),
                        tunnel("kept", TAIL, explicit(*UPPER)),
                        tunnel("named", TAIL, from_pce(more=named)),
                        preferences=(1, 2), entity=timeouts(0, 900))
    lesser = pcc.establish(0)
    answer(lesser, UPPER)
    wait_equal(owners, [lesser.address, None, lesser.address])
    better = pcc.join(1)
    wait_equal(owners, [better.address, None, lesser.address])
    assert lw.pcerr((19, 1), 1, lw.lsp(1, p=False)) in lesser.ask(update(1, 1, LOWER))

    better.send(update(1, 1, LOWER))
    until(better, flags="DRA")
    better.send(give_back(2, 1))
    wait_equal(owners, [lesser.address, None, lesser.address])
    lesser.send(give_back(2, 1))
    wait_equal(owners, [None, None, lesser.address])
    pcc.lose(better)
    better = pcc.join(1)
    wait_equal(owners, [better.address, None, lesser.address])
    pcc.lose(better)
    wait_equal(owners, [None, None, lesser.address])
    pcc.wait_until_active(LOWER, UPPER, UPPER)
    pcc.head.entity |= timeouts(0, 1)
    pcc.daemon.reload()
    pcc.wait_until_active(UPPER, UPPER, UPPER)


def test_the_tunnels_outlast_every_change_of_the_speaker(netns_lab):
    pcc = SignallingPcc(netns_lab, tunnel("t", TAIL, explicit(*UPPER, more=DELEGATES)),
                        tunnel("u", TAIL, from_pce(), rate=TOO_MUCH))
    entity = pcc.head.entity
    for change in ({"role": "pce", "peers": []}, {"addr": [netns_lab.address(1)]},
                   {"capabilities": {"capability": ""}}, None):
        pce = pcc.establish()
        while (message := pce.receive()).type != Type.PCRPT or gist(message).flags != "DA":
            continue
        pce.send(update(1, gist(message).plsp_id, LOWER))
        wait_equal(lambda: pcc.instances("state", "path"), [("active", LOWER), ("down", [])])
        pcc.head.entity = change and entity | change
        pcc.daemon.reload()
        pce.until_closed()
        pcc.head.entity = entity
        pcc.daemon.reload()
        wait_equal(lambda: pcc.instances("state", "path"), [("active", UPPER), ("down", [])])
