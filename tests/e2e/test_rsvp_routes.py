"""EXPLICIT_ROUTE and RECORD_ROUTE on the wire, byte for byte."""
import pytest

import rsvp_wire as wire
from rsvp_star import listing
from rsvp_wire import (LABEL_RECORDING, SE_DESIRED, Attribute, AutonomousSystem, Class, Error, Flow,
                       Hop, Label, LabelHop, Opaque, OpaqueHop, Prefix, Prefix6, Type, Unnumbered,
                       ero, loose, rro)

FAR = "198.51.100.1"
RECORDS_LABELS = Attribute(flags=SE_DESIRED | LABEL_RECORDING)


def follow(star, lsp, *hops):
    return star.exchange(star.up, lsp.path(star.up.address, ero(*hops)))


def long_route(count):
    return [f"203.0.113.{number}" for number in range(count)]


def test_our_own_hops_are_taken_off_and_the_rest_is_passed_on(star):
    lsp, side = star.lsp(), star.side
    rest = side.address, OpaqueHop(99), AutonomousSystem(64500), loose(FAR)
    assert follow(star, lsp, star.up.peer, star.router.id, side.peer, *rest) == {
        side: [star.onward(lsp, ero(*rest), to=side)]}


def test_a_route_that_ends_here_is_left_out_and_routing_goes_on(star):
    lsp = star.lsp()
    assert follow(star, lsp, star.up.peer) == {star.down: [star.onward(lsp)]}


def test_a_strict_hop_may_be_a_router_id_or_an_unnumbered_link(star):
    for hop in star.side.id, Unnumbered(star.side.id, 4):
        lsp = star.lsp()
        assert follow(star, lsp, Unnumbered(star.router.id, 1), hop) == {
            star.side: [star.onward(lsp, ero(hop), to=star.side)]}


def test_a_loose_hop_gets_the_next_router_in_front_of_it(star):
    lsp, side = star.lsp(), star.side
    assert follow(star, lsp, star.up.peer, loose(side.id)) == {
        side: [star.onward(lsp, ero(side.address, loose(side.id)), to=side)]}
    assert follow(star, lsp, star.up.peer, loose(side.address)) == {
        side: [star.onward(lsp, ero(loose(side.address)), to=side)]}


def test_an_abstract_node_stays_while_the_path_is_within_it(star):
    lsp, links = star.lsp(), Prefix("10.128.0.0", 16)
    assert follow(star, lsp, star.up.peer, links, star.side.id) == {
        star.side: [star.onward(lsp, ero(links, star.side.id), to=star.side)]}


def test_the_destination_is_the_egress_even_if_the_route_goes_on(star):
    lsp = star.lsp(star.router)
    assert follow(star, lsp, star.up.peer, star.down.address) == {star.up: [star.answer(lsp)]}


def test_routes_that_cannot_be_followed(star):
    lsp, ours = star.lsp(), star.up.peer
    for hops, value in ([], 1), ([ours, FAR], 2), ([ours, loose(FAR)], 3), ([star.down.address], 4):
        assert follow(star, lsp, *hops) == star.refusal(lsp, 24, value)
    for destination in FAR, "224.0.0.9":
        lsp = Flow.lsp(star.up.id, destination)
        assert star.exchange(star.up, lsp.path(star.up.address), destination=ours) == star.refusal(
            lsp, 24, 5)


@pytest.mark.parametrize("odd", [AutonomousSystem(64500), Prefix6("2001:db8::1"), LabelHop(16),
                                 OpaqueHop(99)], ids=repr)
def test_a_next_subobject_that_is_no_ipv4_hop_comes_back_with_the_rest(star, odd):
    lsp = star.lsp()
    assert follow(star, lsp, star.up.peer, odd, FAR) == star.refusal(lsp, 24, 1, ero(odd, FAR))


def test_a_changed_route_tears_the_old_branch(star):
    lsp = star.announce(star.lsp())
    star.reserve(lsp)
    sent = follow(star, lsp, star.up.peer, star.side.address)
    assert [found.type for found in sent.pop(star.up)] == [Type.RESV_TEAR]
    assert sent == {star.down: [lsp.path_tear(star.hop(star.down))],
                    star.side: [star.onward(lsp, ero(star.side.address), to=star.side)]}


def test_a_path_is_never_sent_back_where_it_came_from(star):
    lsp = star.lsp(star.up)
    assert star.exchange(star.up, lsp.path(star.up.address)) == star.refusal(lsp, 24, 7)


def test_only_the_first_of_each_route_counts(star):
    lsp, down = star.lsp(), star.down
    path = lsp.path(star.up.address, ero(star.up.peer, down.address), ero(FAR), rro(FAR),
                    rro(star.router.id))
    assert star.exchange(star.up, path) == {
        down: [star.onward(lsp, ero(down.address), rro(down.peer, FAR))]}
    resv = listing(lsp.resv(down.address), lsp.flowspec, lsp.filter, Label(3), Label(1),
                   rro(down.address), rro(star.router.id))
    (sent,) = star.exchange(down, resv)[star.up]
    assert sent[wire.Rro] == rro(star.up.peer, down.address)


def test_routes_are_recorded_both_ways_for_as_long_as_the_path_asks(star):
    lsp, up, down = star.lsp(), star.up, star.down
    before, beyond = [up.address, OpaqueHop(99)], [Prefix(down.address, flags=9), 500, FAR]

    assert star.exchange(up, lsp.path(up.address, rro(*before))) == {
        down: [star.onward(lsp, rro(down.peer, *before))]}
    label = star.reserve(lsp, Label(500), rro(*beyond))
    assert up.seen(Type.RESV, lsp) == [star.answer(lsp, label, rro(up.peer, *beyond))]
    assert star.exchange(up, lsp.path(up.address, RECORDS_LABELS, rro(*before)))[up] == [
        star.answer(lsp, label, rro(up.peer, label.label, *beyond))]
    assert star.exchange(up, lsp.path(up.address)) == {
        down: [star.onward(lsp)], up: [star.answer(lsp, label)]}


def test_the_egress_begins_the_record(star):
    lsp = star.lsp(star.router)
    assert star.exchange(star.up, lsp.path(star.up.address, RECORDS_LABELS, rro(FAR))) == {
        star.up: [star.answer(lsp, rro(star.up.peer, 3))]}


def test_a_record_that_names_us_is_a_loop(star):
    lsp = star.lsp()
    for ours in star.router.id, star.side.peer:
        path = lsp.path(star.up.address, rro(star.up.address, OpaqueHop(99), ours))
        assert star.exchange(star.up, path) == star.refusal(lsp, 24, 7)
    star.announce(lsp, rro(star.up.address))
    assert star.exchange(star.down, lsp.resv(star.down.address, rro(FAR, star.router.id))) == {}


def test_a_malformed_record_is_not_passed_on(star):
    lsp, odd = star.announce(star.lsp()), Opaque(Class.RECORD_ROUTE, 1, bytes([1, 0, 0, 0]))
    star.up.send_raw(wire.message(Type.PATH, *lsp.path(star.up.address).objects, odd))
    star.down.send_raw(wire.message(Type.RESV, *lsp.resv(star.down.address).objects, odd))
    assert (star.exchange(star.up), star.exchange(star.down)) == ({}, {})


def test_a_paths_record_that_outgrows_the_mtu_is_left_out(star):
    fitting, long, side = star.lsp(star.side), star.lsp(star.side), star.side
    assert star.exchange(star.up, fitting.path(star.up.address, rro(*long_route(51)))) == {
        side: [star.onward(fitting, rro(side.peer, *long_route(51)), to=side)]}
    assert star.exchange(star.up, long.path(star.up.address, rro(*long_route(52)))) == {
        side: [star.onward(long, to=side)]} | star.refusal(long, 25, 1)


def test_a_resvs_record_that_outgrows_the_mtu_is_left_out(star):
    lsp = star.announce(star.lsp(), rro(FAR), by=star.side)
    sent = star.exchange(star.down, lsp.resv(star.down.address, rro(*long_route(60))))
    assert sent == {star.side: [star.answer(lsp, sent[star.side][0][Label], to=star.side)],
                    star.down: [star.resv_error(lsp, 25, 1)]}


def test_the_egress_tells_the_ingress_of_a_record_that_was_left_out(star):
    lsp = star.lsp(star.router)
    star.exchange(star.up, lsp.path(star.up.address, rro(FAR)))
    error = lsp.resv_err(Hop(star.up.address), Error(FAR, 25, 1))
    assert star.exchange(star.up, error) == star.refusal(lsp, 25, 2)
