"""Path, PathTear and PathErr on the wire, byte for byte."""
import pytest

import rsvp_wire as wire
from rsvp_star import OUR_PERIOD, RESERVABLE, sibling
from rsvp_wire import (CONTROLLED_LOAD, FF, GENERAL, GUARANTEED, HOP_COUNT, Adspec, Attribute,
                       Class, Error, Flow, Fragment, Hop, Label, LabelRequest, Opaque, Policy,
                       Style, Tspec, Type, adspec)

PASSED_ON = Opaque(0xf0, 9, b"kept")


@pytest.mark.threads
def test_an_lsp_is_set_up_refreshed_and_torn_down(star):
    up, down = star.up, star.down
    lsp = star.lsp(rate=1000)
    path, resv = lsp.path(Hop(up.address, 77)), lsp.resv(down.address, Label(500))

    assert star.exchange(up, path) == {down: [star.onward(lsp)]}
    sent = star.exchange(down, resv)
    label = sent[up][0][Label]
    assert sent == {up: [star.answer(lsp, Hop(up.peer, 77), label)]} and label.label >= 24000
    assert (star.exchange(up, path), star.exchange(down, resv)) == ({}, {})
    assert star.exchange(up, lsp.path_tear(up.address, PASSED_ON)) == {
        down: [lsp.path_tear(star.hop(down), PASSED_ON)]}
    assert star.exchange(down, resv) == {down: [star.resv_error(lsp, 3, 0)]}


def test_the_egress_reserves_the_senders_bucket_in_the_style_that_it_asks_for(star):
    shared, fixed, bare = (star.lsp(star.router, rate=1234.5) for _ in range(3))
    flow = star.flow(star.router, rate=8000)
    up = star.up.address

    assert star.exchange(star.up, shared.path(up), fixed.path(up, Attribute(flags=0)),
                         bare.path(up).without(Attribute), flow.path(up)) == {star.up: [
                             star.answer(shared), star.answer(fixed, style=FF),
                             star.answer(bare, style=FF), star.answer(flow)]}


def test_only_the_previous_hop_tears_and_what_a_tear_need_not_have_is_ignored(star):
    lsp = star.announce(star.lsp())
    assert star.exchange(star.other, lsp.path_tear(star.other.address)) == {}
    assert star.exchange(star.up, sibling(lsp, lsp_id=2).path_tear(star.up.address)) == {}
    tear = lsp.path_tear(star.up.address, Tspec(-1), Opaque(Class.ADSPEC, 9))
    assert star.exchange(star.up, tear) == {star.down: [lsp.path_tear(star.hop(star.down))]}


def test_a_new_previous_hop_gets_the_resv_at_once_with_the_same_label(star):
    lsp = star.announce(star.lsp())
    label = star.reserve(lsp)
    assert star.exchange(star.other, lsp.path(star.other.address)) == {
        star.other: [star.answer(lsp, label, to=star.other)]}
    assert star.exchange(star.up, lsp.path_tear(star.up.address)) == {}


def test_a_patherr_goes_upstream_and_changes_nothing(star):
    lsp = star.announce(star.lsp())
    star.reserve(lsp)
    error = lsp.path_err(Error("198.51.100.9", 24, 2), Policy(b"why?"), PASSED_ON)

    assert star.exchange(star.down, error.but(Opaque(0x90))) == {star.up: [error]}
    assert star.exchange(star.down, error, source=star.down.id) == {star.up: [error]}
    assert star.exchange(star.side, error) == {}
    assert star.exchange(star.down, lsp.resv(star.down.address)) == {}


def test_unknown_classes_go_by_their_top_bits(star):
    lsp, up = star.lsp(), star.up.address
    assert star.exchange(star.up, lsp.path(up, Opaque(0x7f, 3))) == star.refusal(lsp, 13, 0x7f03)
    assert star.exchange(star.up, lsp.path(up, Opaque(0x80), Opaque(0xbf), Opaque(Class.NULL, 9))
                         ) == {star.down: [star.onward(lsp)]}
    kept = Policy(b"1111"), Policy(b"2222"), Opaque(0xc0), Opaque(0xff, 200, b"")
    assert star.exchange(star.up, lsp.path(up, *kept)) == {star.down: [star.onward(lsp, *kept)]}


def test_objects_of_other_messages_are_not_passed_on(star):
    lsp = star.lsp()
    path = lsp.path(star.up.address, Label(5), Style(FF), Error(star.up.id), wire.HelloRequest(1))
    assert star.exchange(star.up, path) == {star.down: [star.onward(lsp)]}


def test_objects_are_taken_in_any_order(star):
    lsp = star.lsp(star.router, rate=5)
    path = wire.message(Type.PATH, *reversed(lsp.path(star.up.address).objects))
    assert star.exchange(star.up, path) == {star.up: [star.answer(lsp)]}


@pytest.mark.parametrize("odd", [wire.AtmLabelRequest(0x800, 0, 9), Opaque(Class.ADSPEC, 1),
                                 Opaque(Class.SESSION_ATTRIBUTE, 2), wire.Sender("10.0.0.2"),
                                 wire.LspSession6("2001:db8::1", 1, "::")], ids=repr)
def test_an_unknown_c_type_is_refused(star, odd):
    path = star.lsp().path(star.up.address, odd)
    error = Error(star.up.peer, 14, odd.number << 8 | odd.c_type)
    assert star.exchange(star.up, path, destination=star.up.peer) == {
        star.up: [Flow.of(path).path_err(error)]}


def test_a_rate_that_is_none_is_refused(star):
    for rate in -1, float("inf"), float("nan"):
        lsp = star.lsp(rate=rate)
        assert star.exchange(star.up, lsp.path(star.up.address)) == star.refusal(lsp, 21, 4)


def test_labels_are_asked_for_by_lsps_alone_and_for_what_we_can_carry(star):
    lsp, flow, ending, up = star.lsp(), star.flow(), star.lsp(star.router), star.up.address
    odd = LabelRequest(0x6003)

    assert star.exchange(star.up, lsp.path(up).without(LabelRequest)) == star.refusal(lsp, 24, 9)
    assert star.exchange(star.up, flow.path(up, LabelRequest())) == star.refusal(flow, 24, 9)
    assert star.exchange(star.up, ending.path(up, odd)) == star.refusal(ending, 24, 10)
    assert star.exchange(star.up, lsp.path(up, odd)) == {star.down: [star.onward(lsp, odd)]}


def test_a_refused_change_leaves_the_old_state(star):
    lsp = star.announce(star.lsp(star.side, rate=1000))
    star.reserve(lsp, by=star.side)
    larger = sibling(lsp, RESERVABLE + 1)

    assert star.exchange(star.up, larger.path(star.up.address)) == {
        star.up: [larger.path_err(Error(star.side.peer, 1, 2))]}
    assert star.exchange(star.side, lsp.resv(star.side.address)) == {}
    assert star.exchange(star.up, lsp.path(star.up.address)) == {}


def test_ports_are_used_by_all_or_by_none(star):
    def of(protocol, port, source_port):
        return Flow(wire.Session(star.down.id, protocol, port),
                    wire.Sender(star.up.id, source_port), Tspec())

    star.announce(of(200, 0, 0))
    star.announce(of(201, 5, 5))
    for flow, code in (
            (of(200, 5, 5), 7), (of(201, 0, 0), 7), (of(200, 0, 5), 8), (of(201, 5, 0), 8)):
        assert star.exchange(star.up, flow.path(star.up.address)) == star.refusal(flow, code, 0)


def test_a_router_without_rsvp_stops_an_lsp_and_breaks_a_plain_sessions_adspec(star):
    lsp, flow = star.announce(star.lsp()), star.flow()
    assert star.exchange(star.up, lsp.path(star.up.address), ttl=254) == star.refusal(lsp, 24, 8)

    path = flow.path(star.up.address, adspec(bandwidth=9))
    general, load = adspec(2, 9).fragments
    broken = Adspec((Fragment(GENERAL, general.parameters, True), load))
    assert star.exchange(star.up, path) == {star.down: [star.onward(flow, adspec(2, 9))]}
    assert star.exchange(star.up, path, ttl=250) == {
        star.down: [star.onward(flow, broken).but(ttl=249)]}


def test_a_plain_sessions_path_ends_with_its_ttl(star):
    flow = star.flow()
    path = flow.path(star.up.address).but(ttl=1)
    assert star.exchange(star.up, path) == star.refusal(flow, 24, 5)


def test_the_adspec_takes_in_our_link(star):
    def with_guarantee(base, broken):
        return Adspec((base.fragments[0], Fragment(GUARANTEED, {133: 1, 134: 2}, broken),
                       Fragment(CONTROLLED_LOAD)))

    lsp = star.lsp(star.side)
    given, wanted = adspec(3, 2e6, 40, 9000), adspec(4, RESERVABLE, 40, 576)
    assert star.exchange(star.up, lsp.path(star.up.address, with_guarantee(given, False))) == {
        star.side: [star.onward(lsp, with_guarantee(wanted, True), to=star.side)]}
    for hops in 254, 255, 2**32 - 1:
        lsp = star.lsp()
        (path,) = star.exchange(star.up, lsp.path(star.up.address, adspec(hops)))[star.down]
        assert path[Adspec].fragments[0].parameters[HOP_COUNT] == 255


def test_the_egress_reserves_for_no_packet_above_the_paths_mtu(star):
    lsp = star.lsp(star.router)
    assert star.exchange(star.up, lsp.path(star.up.address, adspec(mtu=1280))) == {
        star.up: [star.answer(lsp, lsp.flowspec.but(max_size=1280))]}


def test_a_checksum_is_right_or_zero(star):
    lsp = star.lsp()
    path = lsp.path(star.up.address)
    star.up.send_raw(path[:-1] + bytes([path[-1] ^ 1]))
    star.sessions.append(lsp.session)
    assert star.exchange(star.up) == {}
    sent = star.exchange(star.up, path.but(with_checksum=False))
    assert sent == {star.down: [star.onward(lsp)]} and sent[star.down][0].checksum


def test_a_checksum_that_comes_to_zero_is_written_the_other_way(star):
    lsp = star.lsp()
    filler = Opaque(0xf0, 1, bytes(2) + star.onward(lsp, Opaque(0xf0))[2:4])
    (path,) = star.exchange(star.up, lsp.path(star.up.address, filler))[star.down]
    assert (path.checksum, path[wire.TimeValues]) == (0xffff, OUR_PERIOD)


def test_a_malformed_path_gets_no_answer(star):
    path = star.lsp().path(star.up.address)
    for odd in (path.without(Hop), path.without(wire.TimeValues), path.without(Tspec),
                path.but(wire.TimeValues(0)), path.but(Attribute(setup=8))):
        assert star.exchange(star.up, odd) == {}
