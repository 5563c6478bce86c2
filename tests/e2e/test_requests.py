"""The PCE's side of a request: answers, rejections and synchronised sets."""
import time

import pytest

import pcep_wire as wire
from pcep_wire import Class
from speakers import (STATIC_PATHS, V6_ENDS, V6_HOPS, call, no_path_reply, path_reply, rejection,
                      request_counters, sync_failure)

pytest_plugins = ["common_pce"]

REOPTIMISE = wire.rp(1, wire.RP_REOPTIMISATION) + wire.end_points() + wire.bandwidth(1000)


def test_each_request_of_a_batch_is_answered_and_counted(lab):
    pce = lab.pcepd(STATIC_PATHS)
    peer = call(pce).establish()
    batch = wire.pcreq(1, wire.request(2, *V6_ENDS), wire.request(2**32 - 1, *V6_ENDS[::-1]),
                       wire.rp(4))
    assert peer.ask(batch) == [path_reply(1), path_reply(2, V6_HOPS), no_path_reply(2**32 - 1),
                               rejection(4, (6, 3))]
    assert request_counters(pce, peer) == {"req-rcvd": 4, "req-rcvd-ero-sent": 2,
                                           "req-rcvd-nopath-sent": 1, "req-rcvd-error-sent": 1}


def test_a_static_path_is_not_given_where_it_might_not_fit(lab):
    peer = call(lab.pcepd(STATIC_PATHS)).establish()
    for objects, answer in [
        ([1, wire.bandwidth(1000), wire.metric(1, 10, flags=1)], path_reply(1)),
        ([1, wire.bandwidth(0, p=True)], path_reply(1)),
        ([wire.svec(1), 1], path_reply(1)),
        ([wire.rp(1, flags=0x27), wire.end_points()], path_reply(1)),
        ([1, wire.bandwidth(1000, p=True)], no_path_reply(1)),
        ([1, wire.metric(1, 10, flags=1, p=True)], no_path_reply(1)),
        ([wire.svec(1, flags=1), 1], no_path_reply(1)),
        ([wire.rp(1, wire.RP_BIDIRECTIONAL), wire.end_points()],
         no_path_reply(1, wire.RP_BIDIRECTIONAL)),
        ([1, wire.xro(wire.excluded_srlg(1))], no_path_reply(1)),
        ([wire.svec(1), wire.xro(wire.excluded_srlg(1)), 1], no_path_reply(1)),
    ]:
        assert peer.ask(wire.pcreq(*objects)) == [answer], objects


@pytest.mark.parametrize("objects, answer", [
    pytest.param([], rejection(None, (6, 1), (6, 3)), id="empty"),
    pytest.param([wire.end_points()], rejection(None, (6, 1)), id="no RP"),
    pytest.param([wire.rp(1, p=False), wire.end_points()], rejection(1, (10, 1)),
                 id="RP without P"),
    pytest.param([wire.rp(1), wire.end_points(p=False)], rejection(1, (10, 1)),
                 id="END-POINTS without P"),
    pytest.param([REOPTIMISE], rejection(1, (6, 2), flags=wire.RP_REOPTIMISATION), id="no RRO"),
    pytest.param([REOPTIMISE, wire.pcep_object(Class.RRO, wire.hop("198.51.100.5"))],
                 no_path_reply(1, wire.RP_REOPTIMISATION), id="with RRO"),
    pytest.param([1, wire.pcep_object(Class.LOAD_BALANCING, bytes(8), p=True)],
                 rejection(1, (4, 1)), id="LOAD-BALANCING"),
    pytest.param([wire.rp(1, wire.RP_PATH_KEY)], rejection(1, (6, 0), flags=wire.RP_PATH_KEY),
                 id="no PATH-KEY"),
])
def test_what_a_request_must_have(caller, objects, answer):
    assert caller.establish().ask(wire.pcreq(*objects)) == [answer]


def test_a_set_is_held_until_all_of_it_has_come(common_pce, caller):
    assert caller.establish().ask(wire.pcreq(wire.svec(1, 2, 3), 1, 9, 2)) == [no_path_reply(9)]
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 3, "svec-rcvd": 1, "svec-req-rcvd": 2, "req-rcvd-pend-rep": 2,
        "req-rcvd-nopath-sent": 1}
    assert caller.ask(wire.pcreq(3)) == [no_path_reply(number) for number in (1, 2, 3)]
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 4, "svec-rcvd": 1, "svec-req-rcvd": 3, "req-rcvd-nopath-sent": 4}


def test_sets_that_share_a_request_are_one(common_pce, caller):
    assert caller.establish().ask(wire.pcreq(wire.svec(1, 2), wire.svec(2, 3), 1, 2)) == []
    assert sorted(caller.ask(wire.pcreq(3))) == [no_path_reply(number) for number in (1, 2, 3)]
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 3, "svec-rcvd": 2, "svec-req-rcvd": 3, "req-rcvd-nopath-sent": 3}


def test_the_sync_timer_fails_a_set(lab):
    pce = lab.pcepd({"sync-timer": 1})
    peer = call(pce).establish()
    started = time.monotonic()
    peer.send(wire.pcreq(wire.svec(1, 2, 3, 4), 1, 3))
    assert peer.receive() == sync_failure(held=[1, 3], missing=[2, 4])
    assert time.monotonic() - started >= 1
    assert peer.ask(wire.pcreq(2)) == [no_path_reply(2)]
    assert request_counters(pce, peer) == {"req-rcvd": 3, "svec-rcvd": 1, "svec-req-rcvd": 2,
                                           "req-rcvd-error-sent": 2, "req-rcvd-nopath-sent": 1}


def test_a_rejected_request_fails_its_set(caller):
    assert caller.establish().ask(wire.pcreq(wire.svec(1, 2, 3), 1, wire.rp(2))) == [
        rejection(2, (6, 3)), sync_failure(held=[1], missing=[3])]


def test_a_cancelled_request_is_not_answered(common_pce, caller):
    caller.establish().send(wire.pcreq(wire.svec(1, 2, 3), 1, 2))
    assert caller.ask(wire.pcntf(wire.PCC_CANCELS, 1), wire.pcntf(wire.PCE_CANCELS, 2)) == []
    assert caller.ask(wire.pcreq(3)) == [no_path_reply(2), no_path_reply(3)]
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 3, "svec-rcvd": 1, "svec-req-rcvd": 3, "req-rcvd-cancel-rcvd": 1,
        "req-rcvd-nopath-sent": 2}


def test_a_repeated_id_is_a_new_request(common_pce, caller):
    caller.establish().send(wire.pcreq(wire.svec(1, 2), 1))
    assert caller.ask(wire.pcreq(1)) == [no_path_reply(1)]
    assert caller.ask(wire.pcreq(2)) == [no_path_reply(1), no_path_reply(2)]
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 3, "svec-rcvd": 1, "svec-req-rcvd": 2, "req-rcvd-nopath-sent": 3}


def test_held_requests_end_with_the_session(common_pce, caller):
    caller.establish().send(wire.pcreq(wire.svec(1, 2, 3), 1, 2), wire.close())
    caller.expect_closed()
    assert request_counters(common_pce, caller) == {
        "req-rcvd": 2, "svec-rcvd": 1, "svec-req-rcvd": 2, "req-rcvd-closed": 2}


def test_a_session_awaits_4096_requests_at_most(caller):
    assert caller.establish().ask(wire.pcreq(wire.svec(*range(1, 4097)), 1)) == []
    assert caller.ask(wire.pcreq(wire.svec(5000, 5001), 5000)) == [
        wire.pcntf(wire.PCE_CANCELS, 5000)]


def test_cancelled_sets_do_not_stop_later_ones_being_counted(common_pce, caller):
    caller.establish()
    for first in (1, 10001):
        assert caller.ask(wire.pcreq(wire.svec(*range(first, first + 10000)), first)) == [
            wire.pcntf(wire.PCE_CANCELS, first)]
    caller.ask(wire.pcreq(wire.svec(30001, 30002, 30003), 30001, 30002, 30003))
    assert request_counters(common_pce, caller)["svec-req-rcvd"] == 5
