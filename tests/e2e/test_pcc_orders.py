"""What our PCC does about each PCUpd and PCInitiate."""
import json

import pytest

import lsp_wire as lw
import pcep_wire as wire
from lsp_wire import CREATE, DELEGATE, REMOVE, SR
from pcep_wire import Type
from speakers import DESTINATION, SOURCE, V6_ENDS, V6_HOPS
from scripted_pces import (DELTAS, DETOUR, OTHERS, OURS, PATH, Pcc, create, delete, entity_of, gist,
                           give_back, initiate, report, stateful_counters, take_over, trigger,
                           update)
from tshark import dissect
from yanglint import Yanglint

ATTRIBUTES = lw.lspa(3, 2), wire.bandwidth(1000), wire.metric(2, 30, flags=1)


def group(number, **options):
    return lw.association(2, number, SOURCE, **options)


def test_life_of_an_lsp(lab):
    pcc = Pcc(lab)
    pce = pcc.join()
    assert pce.ask(create(1, "a", PATH, *ATTRIBUTES)) == [report(1, 1, "a", PATH, *ATTRIBUTES)]
    assert pcc.lsps() == [{
        "plsp-id": 1, "pcc-id": lab.address(1), "lsp-id": 0, "source": SOURCE, "tunnel-id": 1,
        "destination": DESTINATION, "extended-tunnel-id": SOURCE, "admin-state": True,
        "operational-state": "down", "symbolic-path-name": "a",
        "delegated": {"enabled": True, "peer": pce.address, "srp-id": 1},
        "initiation": {"enabled": True, "peer": pce.address},
        "pst": "ietf-te-types:path-setup-rsvp", "pcep-bridge:bandwidth": "1000",
        "pcep-bridge:setup-priority": 3, "pcep-bridge:hold-priority": 2,
        "pcep-bridge:constraints": b"".join(ATTRIBUTES).hex(),
        "pcep-bridge:hop": [{"index": 1, "kind": "address", "address": "198.51.100.5"},
                            {"index": 2, "kind": "address", "address": DESTINATION}]}]
    assert pce.ask(update(2, 1, flags=DELEGATE)) == [
        report(2, 1, "a", DETOUR, wire.bandwidth(0), flags=CREATE | DELEGATE)]
    assert pce.ask(give_back(3, 1)) == [
        report(3, 1, "a", DETOUR, wire.bandwidth(0), flags=CREATE)]
    assert pcc.owners() == {"a": None}
    assert gist(pce.ask(take_over(4, 1))) == [(4, 1, CREATE | DELEGATE)]
    removal = lw.entry(*pce.ask(delete(5, 1)))
    assert removal[:5] == (5, True, None, 1, CREATE | DELEGATE | REMOVE)
    assert pcc.lsps() == []
    assert gist(pce.ask(create(6, "a"))) == [(6, 2, OURS)]


def segments(*bodies):
    return wire.ero(*(bytes([lw.SR_SUBOBJECT, 2 + len(bytes.fromhex(body))]) + bytes.fromhex(body)
                      for body in bodies))


def bad_sr(*bodies):
    return update(9, 2, segments(*bodies), setup_type=SR)


def bare(*objects):
    return lw.pcinitiate(lw.srp(9), *objects)


# LSP 1 is RSVP-TE, 2 is SR, and 3 was given back.
REFUSALS = [
    (update(9, 7), (19, 3)), (delete(9, 7), (19, 3)), (take_over(9, 7), (19, 3)),
    (bare(lw.lsp(7, 0, lw.name("x")), PATH), (19, 8)), (bare(lw.lsp(1), PATH), (19, 8)),
    (bare(), (6, 8)), (lw.pcupd(lw.srp(9), PATH), (6, 8)), (update(9, 1, b""), (6, 9)),
    (create(9, "x", b""), (6, 9)), (bare(lw.lsp(0), PATH), (10, 8)), (create(9, "a"), (23, 1)),
    (bare(lw.lsp(0, 0, lw.name("x")), wire.ero()), (6, 3)),
    (create(9, "Zürich"), (24, 1)), (create(9, "x" * 256), (24, 1)),
    (trigger(9), (20, 4)), (trigger(9, 1), (20, 4)),
    (update(9, 2), (21, 2)), (update(9, 1, lw.sr_ero(16), setup_type=SR), (21, 2)),
    (update(9, 1, lw.sr_ero(16)), (10, 5)),
    (update(9, 2, wire.ero(lw.segment(16), SOURCE), setup_type=SR), (10, 5)),
    (update(9, 2, lw.sr_ero(16, 3), setup_type=SR), (10, 2)),
    (bad_sr("000c"), (10, 6)), (bad_sr("7001 00010000"), (10, 13)),
    (bad_sr("1001 00010000"), (10, 11)), (bad_sr("0001 00010000"), (10, 11)),
    (bad_sr("1005 c6336401"), (10, 11)), (bad_sr("000a 00010000"), (10, 11)),
    (bad_sr("1004 c6336401"), (4, 4)), (bad_sr("0008 00000005"), (10, 16)),
    (update(9, 1, wire.ero(bytes([99, 4, 0, 0]))), (4, 4)),
    (update(9, 1, wire.ero(*[SOURCE] * 1025)), (4, 4)),
    (update(9, 1, PATH, wire.metric(2, 1) * 1400), (4, 4)),
    (update(9, 1, PATH, wire.pcep_object(wire.UNKNOWN_CLASS, p=True)), (3, 1)),
    (update(9, 1, group(1), group(2, remove=True), PATH), (26, 4)),
    (create(9, "x", PATH, *map(group, range(1, 18))), (26, 3))]


def test_refusals_name_their_srp_and_change_nothing(lab):
    pcc = Pcc(lab)
    pce = pcc.join()
    pce.ask(create(1, "a"), create(2, "b", lw.sr_ero(16), setup_type=SR), create(3, "c"),
            give_back(4, 3))
    before = entity_of(pcc.daemon)["lsp-db"]
    for order, code in REFUSALS:
        answers = [(answer.errors, lw.entry(answer).srp_id) for answer in pce.ask(order)]
        assert answers == [([code], 9)], order[:99].hex()
    for order in update(9, 3), delete(9, 3):
        refusal, = pce.ask(order)
        assert (refusal.errors, lw.entry(refusal).srp_id, lw.entry(refusal).plsp_id) == (
            [(19, 1)], 9, 3)
    for order in lw.pcupd(), lw.pcinitiate(), lw.pcupd(lw.lsp(1, DELEGATE), PATH):
        assert pce.ask(order) == [wire.pcerr((6, 10))]
    assert entity_of(pcc.daemon)["lsp-db"] == before


@pytest.mark.once
@pytest.mark.parametrize("flags, update_error", [(0, (19, 2)), (lw.CAN_INITIATE, (19, 2)),
                                                 (lw.CAN_UPDATE, (19, 3))])
def test_orders_need_their_capabilities(lab, flags, update_error):
    pce = Pcc(lab).join(flags=flags)
    assert pce.ask(create(1, "a"), update(2, 1)) == [lw.pcerr((2, 0), 1), lw.pcerr(update_error, 2)]


@pytest.mark.parametrize("sr, setup_type", [(False, SR), (True, 3)])
def test_a_setup_type_that_was_not_negotiated_ends_the_session(lab, sr, setup_type):
    pcc = Pcc(lab)
    pce = pcc.join(sr=sr)
    pce.send(lw.pcinitiate(initiate(1, "a", lw.sr_ero(16), setup_type=setup_type),
                           initiate(2, "b")))
    assert [(message.type, message.errors) for message in pce.until_closed()] == [
        (Type.PCERR, [(21, 1)]), (Type.CLOSE, [])]
    assert pcc.lsps() == []


@pytest.mark.once
def test_ends_that_are_left_to_the_pcc(lab):
    pce = Pcc(lab).join()
    own = lab.address(1)
    for number, (objects, ends) in enumerate([
            ([PATH], (own, DESTINATION)),
            ([wire.end_points("0.0.0.0", SOURCE), PATH], (own, SOURCE)),
            ([wire.ero(*V6_HOPS)], ("::", V6_ENDS[1])),
            ([wire.end_points(*V6_ENDS), wire.ero()], V6_ENDS)], 1):
        assert pce.ask(bare(lw.lsp(0, lw.ADMIN, lw.name(f"n{number}")), *objects)) == [
            report(9, number, f"n{number}", objects[-1], ends=ends)]


def test_groups_are_joined_and_left(lab):
    pcc = Pcc(lab, 0, 0)
    pce, other = pcc.join(0), pcc.join(1)
    long = {"tlvs": lw.tlv(lw.Tlv.GLOBAL_SOURCE, wire.words(7))
            + lw.tlv(lw.Tlv.EXTENDED_ID, b"\1\2\3\4")}
    steps = [
        (create(1, "a", PATH, group(1), group(2, **long)), [group(1), group(2, **long)]),
        (update(1, 1, PATH), [group(1), group(2, **long)]),
        (update(1, 1, group(1, remove=True), group(3), PATH),
         [group(1, remove=True), group(2, **long), group(3)]),
        (update(1, 1, group(0xffff, remove=True), PATH),
         [group(2, remove=True, **long), group(3, remove=True)])]
    for order, groups in steps:
        assert pce.ask(order) == [report(1, 1, "a", *groups, PATH)]
        assert other.barrier() == [report(None, 1, "a", *groups, PATH, flags=OTHERS)]
    assert "association-list" not in pcc.lsps()[0]


@pytest.mark.once
def test_statistics(lab):
    pcc = Pcc(lab)
    pce = pcc.join()
    pce.ask(lw.pcinitiate(initiate(1, "a"), initiate(2, "b"), initiate(3, "a")), delete(4, 9),
            give_back(5, 2), update(6, 2), update(7, 1, b""), lw.pcupd(lw.lsp(1), PATH),
            lw.pcupd(update(8, 8)[4:], update(9, 9)[4:], update(10, 1)[4:]))
    peer, = entity_of(pcc.daemon)["peers"]["peer"]
    assert stateful_counters(peer) == stateful_counters(peer["sessions"]["session"][0]) == {
        "pcrpt-sent": 5, "rpt-sent": 5, "pcupd-rcvd": 5, "upd-rcvd": 7, "upd-rcvd-unknown": 2,
        "upd-rcvd-undelegated": 1, "upd-rcvd-error-sent": 5, "pcinitiate-rcvd": 2,
        "initiate-rcvd": 4, "initiate-rcvd-error-sent": 2}


@pytest.mark.once
def test_vendors_orders(lab, shared):
    def sample(name):
        return (shared / f"samples/pcep/vendor/frr-{name}.bin").read_bytes()

    pcc = Pcc(lab)
    pce = pcc.call()
    pce.send(sample("open-cisco-pce"), wire.keepalive())
    pce.expect(Type.OPEN)
    assert gist(pce.barrier()) == [(None, 0, 0)]
    made = lw.entry(*pce.ask(sample("initiate")))
    assert (made.srp_id, made.plsp_id, made.flags, made.tlvs[lw.Tlv.NAME], made.hops) == (
        1, 1, OURS, b"fa933929", ["10.0.1.1", "10.0.7.4"])

    # Cisco's is for a PLSP-ID of its router's.
    cisco = sample("update-cisco-pce")
    assert [answer.errors for answer in pce.ask(cisco)] == [[(19, 3)]]
    pce.ask(create(2, "sr", lw.sr_ero(16), setup_type=SR))
    assert pce.ask(cisco.replace(wire.words(0x8000f089), wire.words(0x2089))) == [
        report(1, 2, "sr", lw.sr_ero(18005, 18002, 18001), wire.metric(2, 30), setup_type=SR)]


@pytest.mark.once
def test_others_accept_what_it_sends_and_exports(lab, shared):
    pcc = Pcc(lab, entity={"speaker-entity-id": "pcc"})
    pce = pcc.join(flags=DELTAS | lw.TRIGGERED_RESYNC)
    pce.ask(create(1, "a", PATH, *ATTRIBUTES, group(1), lw.association(1, 2, V6_ENDS[0])),
            create(2, "b", lw.sr_ero(16, 17), setup_type=SR), create(3, "c"), delete(4, 3),
            update(5, 1, group(1, remove=True), PATH), give_back(6, 2), update(7, 2), trigger(8),
            trigger(9, 77))
    seen = dissect(lab, pce.received, "pcep.msg", "pcep.obj.lsp.plsp-id", "pcep.obj.srp.id-number",
                   "_ws.expert", "_ws.malformed")
    assert len(seen) == len(pce.received)
    for message, fields in zip(pce.received, seen):
        entry = (lw.entries(message) or [lw.Entry()])[0]
        assert fields == {name: [str(value)] for name, value in [
            ("pcep.msg", message.type), ("pcep.obj.lsp.plsp-id", entry.plsp_id),
            ("pcep.obj.srp.id-number", entry.srp_id)] if value is not None}
    Yanglint.own(lab).check("data", {"own.json": json.dumps(pcc.daemon.export())})
    standard = pcc.daemon.export("--standard-only")
    assert len(standard["ietf-pcep:pcep"]["entity"]["lsp-db"]["lsp"]) == 2
    Yanglint.published(lab, shared).check("data", {"standard.json": json.dumps(standard)})
