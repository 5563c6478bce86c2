"""Our PCC reports its tunnels, and has RSVP carry out updates and initiations."""
import pytest

import lsp_wire as lw
import pcep_wire as wire
import tshark
from pcep_wire import Class, Type
from rsvp_config import explicit, tunnel
from scripted_pces import DELTAS, delete, take_over, timeouts, trigger, version_in
from signalling_pcc import (HEAD, LOWER, LOWER_NEAR, TAIL, TOO_MUCH, UPPER, UPPER_NEAR, Gist,
                            SignallingPcc, after_ero, create, gist, next_gists, until, update)
from waiting import wait_equal

DELEGATES = {"pcep-bridge:delegate": True}
REFUSED = (8, LOWER_NEAR, 1, 2)
MARKER = Gist(0, 0, "down", "", [])


def delegated_tunnel(lab, **options):
    pcc = SignallingPcc(lab, tunnel("t", TAIL, explicit(*UPPER, more=DELEGATES), rate=500,
                                    identifier=7, setup_priority=5, hold_priority=4))
    pcc.wait_until_active(UPPER)
    pce = pcc.establish(**options)
    assert next_gists(pce, 3) == [Gist(1, 1, "active", "SA", UPPER), MARKER,
                                  Gist(1, 1, "active", "DA", UPPER)]
    return pcc, pce


@pytest.mark.threads
def test_an_update_goes_by_make_before_break(netns_lab):
    pcc, pce = delegated_tunnel(netns_lab)
    first = lw.entry(pce.received[-1])
    assert first.tlvs[lw.Tlv.IPV4_IDENTIFIERS] == lw.identifiers(HEAD, TAIL, 1, 7)[4:]
    assert first.tlvs[lw.Tlv.NAME] == b"t"
    assert after_ero(pce.received[-1]) == [(2, 500), Class.RRO, Class.LSPA, (1, 500)]
    assert lw.parse_hop(next(lw.subobjects(first.objects[2].body))) == UPPER[0]

    assert [gist(m) for m in pce.ask(update(1, 1, [], flags=lw.DELEGATE))] == [
        Gist(1, 1, "active", "DA", UPPER, 1)]
    pce.send(update(2, 1, LOWER, wire.bandwidth(700)))
    answer = until(pce, srp_id=2)
    assert gist(answer) == Gist(1, 2, "active", "DA", LOWER, 2)
    assert after_ero(answer) == [(2, 700), Class.RRO, Class.LSPA, (1, 700)]
    assert lw.lspa(5, 4, p=True) in answer
    assert gist(until(pce, flags="DRA")) == Gist(1, 1, "down", "DRA", UPPER)
    wait_equal(pcc.signalled, [2])

    pce.send(update(3, 1, LOWER, wire.bandwidth(TOO_MUCH)))
    assert gist(pce.receive()) == Gist(1, 2, "active", "DA", LOWER, 3, REFUSED)
    assert [gist(m) for m in pce.ask(update(4, 1, ["2001:db8::1"]),
                                     update(5, 1, UPPER, lw.lspa(1, 2)),
                                     update(6, 1, UPPER, wire.bandwidth(-1)))] == [
        Gist(1, 2, "active", "DA", LOWER, srp_id, 4) for srp_id in (4, 5, 6)]
    assert pce.ask(delete(7, 1), take_over(8, 1), delete(9, 0), create(10, "t", UPPER)) == [
        wire.message(Type.PCERR, lw.srp(7, remove=True, p=False), wire.error_object(19, 9)),
        lw.pcerr((19, 9), 8), lw.pcerr((23, 1), 10)]

    pce.send(update(11, 1, UPPER), update(12, 1, UPPER, wire.bandwidth(1)), update(13, 1, LOWER))
    answers = (report for report in map(gist, iter(pce.receive, None)) if report.srp_id)
    assert [next(answers)[4:6] for _ in range(2)] == [(UPPER, 11), (LOWER, 13)]
    pcc.wait_until_active(LOWER)


def test_it_is_down_by_order_by_failure_and_by_configuration(netns_lab):
    pcc, pce = delegated_tunnel(netns_lab)
    pce.send(update(1, 1, UPPER, flags=lw.DELEGATE))
    assert next_gists(pce, 2) == [Gist(1, 0, "down", "D", UPPER, 1),
                                  Gist(1, 1, "down", "DRA", UPPER)]
    wait_equal(pcc.signalled, [])
    pce.send(update(2, 1, UPPER))
    assert gist(pce.receive()) == Gist(1, 2, "active", "DA", UPPER, 2)
    pcc.upper.cut()
    assert next_gists(pce, 2) == [Gist(1, 0, "down", "DA", UPPER, None, (8, UPPER_NEAR, 24, 5)),
                                  Gist(1, 2, "down", "DRA", UPPER)]
    assert pcc.instances("lsp-id", "state", "last-error") == [(0, "down", "rsvp-lsp-error")]
    pce.send(update(3, 1, LOWER))
    assert gist(until(pce, srp_id=3))[2:5] == ("active", "DA", LOWER)
    pce.send(update(4, 1, []))
    assert gist(until(pce, srp_id=4)) == Gist(1, 0, "down", "DA", [], 4)

    pce.send(update(5, 1, LOWER))
    until(pce, srp_id=5)
    pcc.head.tunnels[0]["admin-state"] = "ietf-te-types:tunnel-admin-state-down"
    pcc.daemon.reload()
    assert gist(until(pce, lsp_id=0)) == Gist(1, 0, "down", "D", LOWER, None, 6)
    pce.send(update(6, 1, LOWER))
    assert gist(until(pce, srp_id=6)).error == 6
    pce.send(update(7, 1, LOWER, flags=lw.DELEGATE))
    assert gist(until(pce, srp_id=7)).error is None
    del pcc.head.tunnels[0]["admin-state"]
    pcc.daemon.reload()
    until(pce, state="active")
    pcc.head.tunnels.clear()
    pcc.daemon.reload()
    gone = lw.entry(until(pce, flags="DRA"))
    assert (gone.plsp_id, gone.tlvs[lw.Tlv.IPV4_IDENTIFIERS]) == (1, bytes(16))
    assert pcc.instances("name") == []


def test_an_initiated_lsp_is_signalled_or_refused(netns_lab):
    pcc = SignallingPcc(netns_lab, entity=timeouts(0, 1))
    pce = pcc.join()
    group = lw.association(1, 5, HEAD)
    pce.send(create(1, "a", UPPER, group, wire.bandwidth(TOO_MUCH)))
    created = pce.receive()
    assert (gist(created), group in created) == (Gist(1, 1, "active", "DAC", UPPER, 1), True)
    assert pcc.instances("source", "destination", "bandwidth") == [(HEAD, TAIL, TOO_MUCH)]

    pce.send(create(2, "b", LOWER, wire.bandwidth(TOO_MUCH)))
    assert pce.receive() == wire.message(Type.PCERR, lw.srp(2, p=False),
                                         wire.error_object(24, 3, lw.rsvp_error(*REFUSED[1:])))
    pce.send(create(3, "b", []))
    assert gist(pce.receive()) == Gist(3, 1, "active", "DAC", [], 3)
    assert pce.ask(create(4, "c", [], source="::", destination="2001:db8::1"),
                   create(5, "c", UPPER * 65)) == [lw.pcerr((24, 1), 4), lw.pcerr((24, 1), 5)]
    held, = pce.ask(lw.pcinitiate(lw.srp(6, lw.SR), lw.lsp(0, lw.ADMIN, lw.name("sr")),
                                  wire.end_points(HEAD, TAIL), lw.sr_ero(16)))
    assert gist(held) == Gist(4, 0, "down", "DAC", [16], 6)

    deleted, = pce.ask(delete(7, 3))
    assert (gist(deleted), lw.entry(deleted).remove) == (Gist(3, 0, "down", "DRAC", [], 7), True)
    pce.send(update(8, 1, LOWER, wire.bandwidth(10)))
    assert group in until(pce, srp_id=8)
    wait_equal(pcc.signalled, [2])
    pcc.head.tunnels += [tunnel("sr", TAIL, explicit(*UPPER))]
    pcc.daemon.reload()
    assert gist(until(pce, plsp_id=4)).flags == "DRAC"
    pce.disconnect()
    wait_equal(lambda: pcc.instances("name", "state"), [("sr", "active")])
    wait_equal(pcc.signalled, [1])


def test_instances_are_synchronised_in_every_way(netns_lab):
    flags = DELTAS | lw.TRIGGERED_RESYNC
    pcc, pce = delegated_tunnel(netns_lab, flags=flags)
    pce.send(update(1, 1, LOWER))
    until(pce, flags="DRA")
    before, *_, after = (version_in(lw.entry(message).tlvs[lw.Tlv.DB_VERSION])
                         for message in pce.received[-4:])
    now = Gist(1, 2, "active", "DSA", LOWER)
    assert [gist(m) for m in pce.ask(trigger(2, 1), trigger(3))] == [
        now._replace(flags="DA", srp_id=2), now._replace(srp_id=3), MARKER._replace(srp_id=3)]
    for version, reports in ((after, []), (before, [Gist(1, 1, "down", "DSR", []), now, MARKER]),
                             (None, [now, MARKER])):
        pce.disconnect()
        pce = pcc.establish(flags=flags, version=version)
        assert [gist(m) for m in pce.barrier()] == reports


@pytest.mark.once
def test_tshark_reads_the_reports_and_errors(netns_lab):
    pcc, pce = delegated_tunnel(netns_lab)
    pce.send(update(1, 1, LOWER, wire.bandwidth(TOO_MUCH)))
    failed = pce.receive()
    pce.send(create(2, "a", LOWER, wire.bandwidth(TOO_MUCH)))
    pce.expect(Type.PCERR)
    pce.send(update(3, 1, LOWER))
    until(pce, flags="DRA")
    seen = tshark.dissect(netns_lab, pce.received, "pcep.msg", "_ws.expert", "_ws.malformed",
                          "pcep.tlv.lsp-error-code", "pcep.bandwidth", "pcep.subobj.ipv4.ipv4")
    # It takes the value of RSVP-ERROR-SPEC for a string, which the object's first octet would end.
    complaints = [fields.pop("_ws.expert", []) + fields.pop("_ws.malformed", []) for fields in seen]
    assert complaints == [["Expert Info (Warning/Undecoded): Trailing stray characters"]
                          * (lw.rsvp_error(*REFUSED[1:]) in message) for message in pce.received]
    assert seen[pce.received.index(failed)] == {
        "pcep.msg": ["10"], "pcep.tlv.lsp-error-code": ["8"], "pcep.bandwidth": ["500", "500"],
        "pcep.subobj.ipv4.ipv4": UPPER * 2}
