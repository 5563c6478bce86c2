"""Resv, ResvTear, ResvErr and ResvConf on the wire, byte for byte, in all three styles."""
import pytest

from rsvp_star import RESERVABLE, listing, sibling, tear_of
from rsvp_wire import (FF, GUARANTEED, IN_PLACE, SE, WF, Attribute, Class, Confirm, Error,
                       Flowspec, Label, Opaque, Policy, Scope, Type, ero)

FAR = "198.51.100.1"
PASSED_ON = Opaque(0xf0, 9, b"kept")


def two_flows(star, to=None, second_by=None):
    first = star.announce(star.flow(to, rate=100))
    return first, star.announce(sibling(first, 300, address=FAR), by=second_by)


def forked_lsps(star):
    """The old goes to `down`, and the new to `side`."""
    old = star.announce(star.lsp(rate=100))
    return old, star.announce(sibling(old, 300, lsp_id=2), ero(star.up.peer, star.side.address))


def test_fixed_filters_go_upstream_and_are_torn_one_by_one(star):
    up, down = star.up, star.down
    first, second = two_flows(star)
    resv = listing(first.resv(down.address), first.flowspec, first.filter, second.filter)

    assert star.exchange(down, resv) == {
        up: [star.answer(first), star.answer(second, first.flowspec)]}
    assert star.exchange(down, second.resv_tear(down.address, PASSED_ON)) == {
        up: [tear_of(second, up, PASSED_ON, style=FF)]}
    assert star.exchange(down, first.resv(down.address)) == {}


def test_a_shared_reservation_is_split_by_previous_hop_and_is_for_those_listed(star):
    up, other, down = star.up, star.other, star.down
    first, second = two_flows(star, second_by=other)
    resv = listing(first.resv(down.address, style=SE), second.flowspec, first.filter, second.filter)

    assert star.exchange(down, resv) == {up: [star.answer(first, second.flowspec, style=SE)],
                                         other: [star.answer(second, to=other, style=SE)]}
    assert star.exchange(down, second.resv(down.address, style=SE)) == {up: [tear_of(first, up)]}


def test_make_before_break_shares_one_resv(star):
    up, side = star.up, star.side
    old, new = forked_lsps(star)
    old_label = star.reserve(old, Policy(b"both"), Opaque(0xf0, 1, b"old "))

    sent = star.exchange(side, new.resv(side.address, Policy(b"both"), Opaque(0xf0, 1, b"new ")))
    new_label = sent[up][0].all(Label)[1]
    union = Policy(b"both"), Opaque(0xf0, 1, b"old "), Opaque(0xf0, 1, b"new ")
    assert sent == {up: [listing(star.answer(old, *union), new.flowspec, old.filter, old_label,
                                 new.filter, new_label)]}
    assert new_label.label == old_label.label + 1
    assert star.exchange(up, old.path_tear(up.address)) == {
        star.down: [old.path_tear(star.hop(star.down))],
        up: [star.answer(new, new_label, *union[::2])]}


def test_an_lsp_that_a_shared_resv_leaves_out_stays(star):
    old = star.announce(star.lsp())
    new = star.announce(sibling(old, lsp_id=2))
    star.reserve(old)
    (resv,) = star.exchange(star.down, new.resv(star.down.address))[star.up]
    assert resv.all(Class.FILTER) == [old.filter, new.filter]


def test_merging_takes_the_larger_of_each_and_keeps_a_guarantee(star):
    old, new = forked_lsps(star)
    star.reserve(old, Flowspec(100, 9000, 500, 20, 1400))
    star.reserve(new, Flowspec(300, 1000, 400, 64, 1500, GUARANTEED, (350, 7)), by=star.side)
    assert star.up.seen(Type.RESV, new)[0][Flowspec] == Flowspec(
        300, 9000, 500, 20, 1400, GUARANTEED, (350, 7))


def test_a_wildcard_from_one_previous_hop_needs_no_scope(star):
    up, down = star.up, star.down
    first, second = two_flows(star)
    assert star.exchange(down, first.resv(down.address, style=WF)) == {
        up: [star.answer(first, style=WF)]}
    assert star.exchange(down, first.resv(down.address, Scope((up.id, FAR)), style=WF)) == {
        up: [star.answer(first, Scope((up.id, FAR)), style=WF)]}
    assert star.exchange(down, first.resv_tear(down.address, style=WF)) == {
        up: [tear_of(first, up, style=WF)]}


def test_a_wildcard_that_fans_out_names_its_senders(star):
    up, other, down = star.up, star.other, star.down
    first, _ = two_flows(star, second_by=other)
    assert star.exchange(down, first.resv(down.address, style=WF)) == {
        up: [star.answer(first, Scope((up.id,)), style=WF)],
        other: [star.answer(first, Scope((FAR,)), to=other, style=WF)]}
    assert star.exchange(down, first.resv(down.address, Scope((FAR,)), style=WF)) == {
        up: [tear_of(first, up, style=WF)]}


def test_a_wildcard_goes_with_its_last_sender(star):
    flow = star.announce(star.flow())
    star.reserve(flow, style=WF)
    star.exchange(star.up, flow.path_tear(star.up.address))
    assert star.exchange(star.up, flow.path(star.up.address)) == {star.down: [star.onward(flow)]}


def test_a_tear_must_match_and_its_flowspec_is_ignored(star):
    down = star.down
    lsp = star.announce(star.lsp())
    star.reserve(lsp)
    assert star.exchange(star.side, lsp.resv_tear(star.side.address)) == {}
    assert star.exchange(down, lsp.resv_tear(down.address, style=FF)) == {}
    tear = lsp.resv_tear(down.address, Opaque(Class.FLOWSPEC, 1), Opaque(Class.SCOPE, 9))
    assert star.exchange(down, tear) == {star.up: [tear_of(lsp, star.up)]}


def test_each_fixed_filter_gets_an_error_of_its_own(star):
    down, first = star.down, star.flow(rate=100)
    second = sibling(first, address=FAR)
    resv = listing(first.resv(down.address), first.flowspec, first.filter, second.filter)

    def errors(code, value):
        return {down: [star.resv_error(flow, code, value) for flow in (first, second)]}

    assert star.exchange(down, resv) == errors(3, 0)
    star.announce(sibling(first, port=9))
    assert star.exchange(down, resv) == errors(4, 0)
    assert star.exchange(down, resv.but(Opaque(0x7f, 2))) == errors(13, 0x7f02)


@pytest.mark.parametrize("odd, value", [(Flowspec(-1), 3), (Flowspec(service=99), 2)], ids=repr)
def test_a_bad_flowspec_spoils_only_its_own_filter(star, odd, value):
    first, second = two_flows(star)
    resv = listing(first.resv(star.down.address), odd, first.filter, second.flowspec, second.filter)
    assert star.exchange(star.down, resv) == {star.down: [star.resv_error(first, 21, value, odd)],
                                              star.up: [star.answer(second)]}


def test_errors_repeat_nothing_large_and_are_no_more_than_a_session_has_senders(star):
    flow = star.announce(star.flow())
    strangers = [sibling(flow, address=FAR, port=port) for port in range(1, 100)]
    resv = listing(flow.resv(star.down.address, Scope((FAR,) * 200)), flow.flowspec,
                   *(stranger.filter for stranger in strangers))
    assert star.exchange(star.down, resv) == {
        star.down: [star.resv_error(stranger, 4, 0) for stranger in strangers[:64]]}


def test_a_resv_is_taken_only_from_the_next_hop(star):
    lsp = star.announce(star.lsp())
    assert star.exchange(star.side, lsp.resv(star.side.address)) == {
        star.side: [star.resv_error(lsp, 4, 0, to=star.side)]}


def test_styles_that_are_unknown_or_conflict(star):
    down, lsp, flow = star.down, star.announce(star.lsp()), star.announce(star.flow())
    star.reserve(flow)
    for subject, style, error in (lsp, WF, (6, 0)), (flow, 0x09, (6, 0)), (flow, SE, (5, FF)):
        assert star.exchange(down, subject.resv(down.address, style=style).without(Label)) == {
            down: [star.resv_error(subject, *error, style=style)]}


def test_an_lsp_changes_its_style_in_place(star):
    lsp = star.announce(star.lsp())
    label = star.reserve(lsp, style=FF)
    assert star.exchange(star.down, lsp.resv(star.down.address)) == {
        star.up: [star.answer(lsp, label)]}


def test_a_label_that_cannot_be_used_is_refused_both_ways(star):
    down, lsp = star.down, star.announce(star.lsp())
    resv = lsp.resv(down.address)
    refusal = {down: [star.resv_error(lsp, 24, 6)],
               star.up: [lsp.path_err(Error(down.peer, 24, 6))]}

    for odd in resv.without(Label), *(resv.but(Label(label)) for label in (1, 4, 15, 1 << 20)):
        assert star.exchange(down, odd) == refusal
    star.reserve(lsp, Label(0))
    for label in 2, 3, 16, (1 << 20) - 1:
        assert star.exchange(down, resv.but(Label(label))) == {}
    refusal[star.up].append(tear_of(lsp, star.up))
    assert star.exchange(down, resv.but(Label(1))) == refusal


def test_an_increase_that_is_refused_leaves_the_reservation_in_place(star):
    side, flow = star.side, star.announce(star.flow(star.side))
    large = flow.flowspec.but(rate=RESERVABLE + 1)
    assert star.exchange(side, flow.resv(side.address, large)) == {
        side: [star.resv_error(flow, 1, 2, large, to=side)]}
    star.reserve(flow, by=side)
    assert star.exchange(side, flow.resv(side.address, large)) == {
        side: [star.resv_error(flow, 1, 2, large, to=side, flags=IN_PLACE)]}


def test_a_resverr_goes_to_each_next_hop_with_its_own_filters(star):
    old, new = forked_lsps(star)
    star.reserve(old)
    star.reserve(new, by=star.side)
    error = Error(FAR, 1, 2, flags=IN_PLACE)

    def from_(neighbor):
        return listing(new.resv_err(neighbor.address, error, PASSED_ON), new.flowspec, old.filter,
                       new.filter)

    assert star.exchange(star.up, from_(star.up)) == {
        star.down: [old.resv_err(star.hop(star.down), error, PASSED_ON, new.flowspec)],
        star.side: [new.resv_err(star.hop(star.side), error, PASSED_ON)]}
    assert star.exchange(star.other, from_(star.other)) == {}


def test_a_wildcards_resverr_keeps_to_its_scope(star):
    up, error = star.up, Error(FAR, 1, 2)
    flow = star.announce(star.flow())
    star.reserve(flow, style=WF)
    assert star.exchange(up, flow.resv_err(up.address, error, Scope((FAR,)), style=WF)) == {}
    assert star.exchange(up, flow.resv_err(up.address, error, Scope((up.id, FAR)), style=WF)) == {
        star.down: [flow.resv_err(star.hop(star.down), error, Scope((up.id,)), style=WF)]}


def test_a_confirmation_is_asked_for_as_far_as_the_change_goes(star):
    up, down = star.up, star.down
    flow = star.announce(star.flow(rate=100))
    resv = flow.resv(down.address, Confirm(down.id))

    assert star.exchange(down, resv) == {up: [star.answer(flow, Confirm(down.id))]}
    confirmation = flow.resv_conf(FAR, down.id)
    assert star.exchange(up, confirmation) == {down: [confirmation]}
    assert star.exchange(star.other, confirmation) == {}
    assert star.exchange(down, resv) == {down: [flow.resv_conf(down.peer, down.id)]}
    assert {(found.packet.destination, found.packet.router_alert)
            for found in down.seen(Type.RESV_CONF, flow)} == {(down.id, True)}


def test_preemption_is_told_both_ways(star):
    up, side, scope = star.up, star.side, Scope((star.up.id,))
    weak, flow = star.announce(star.lsp(side, rate=1)), star.announce(star.flow(side, rate=1))
    star.reserve(weak, by=side)
    star.reserve(flow, scope, by=side, style=WF)
    strong = star.announce(star.lsp(side, rate=RESERVABLE), Attribute(0, 0))

    sent = star.exchange(side, strong.resv(side.address))
    star.exchange(up, strong.path_tear(up.address))
    assert sent == {
        side: [star.resv_error(flow, 2, 5, scope, to=side, style=WF),
               star.resv_error(weak, 2, 5, to=side)],
        up: [weak.path_err(Error(side.peer, 2, 5)), tear_of(flow, up, style=WF), tear_of(weak, up),
             star.answer(strong, sent[up][-1][Label])]}


def test_a_padded_flowspec_is_not_repeated_for_each_filter(star):
    flow = star.announce(star.flow())
    stranger = sibling(flow, address=FAR)
    padded = Opaque(Class.FLOWSPEC, 2, flow.flowspec.body() + bytes(100))
    star.down.send_raw(listing(flow.resv(star.down.address), padded, stranger.filter))
    assert star.exchange(star.down) == {
        star.down: [star.resv_error(stranger, 4, 0).without(Flowspec)]}
