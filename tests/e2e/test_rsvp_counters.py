"""Every counter of ietf-rsvp is what a neighbour saw, or what it did wrong."""
import collections

import pytest

from rsvp_config import EMPTY, EXTENDED, authentication, hellos, refresh_reduction, signalling
from rsvp_ip import packets_of
from rsvp_wire import (Ack, Challenge, Class, Confirm, Error, Flow, HelloAck, Hop, Key, MessageId,
                       Opaque, Type, ack, bundle, challenge, hello, message, srefresh)
from testbed import Testbed
from waiting import wait_equal

NOTIFY = 21
HOUR = 3600
NAMES = {Type.PATH: "path", Type.RESV: "resv", Type.PATH_ERR: "path-err",
         Type.RESV_ERR: "resv-err", Type.PATH_TEAR: "path-tear", Type.RESV_TEAR: "resv-tear",
         Type.RESV_CONF: "resv-confirm", Type.BUNDLE: "bundle", Type.ACK: "ack",
         Type.SREFRESH: "srefresh", Type.HELLO: "hello", NOTIFY: "notify",
         Type.CHALLENGE: "integrity-challenge", Type.RESPONSE: "integrity-response"}


def counts_in(statistics):
    """Those that are not zero."""
    return collections.Counter({
        name.removeprefix(EXTENDED): int(value) for group in statistics.values()
        for name, value in group.items() if value.isdigit() and int(value)})


def counts_on_wire(neighbor):
    counts = collections.Counter()
    for packet in packets_of(neighbor.frames()):
        whole = packet.message
        way = "received" if packet.source in (neighbor.address, neighbor.id) else "sent"
        if whole.type in (Type.PATH, Type.PATH_TEAR):
            way = "received" if whole[Hop].address == neighbor.address else "sent"
        counts[way] += 1
        kinds = [part.type for part in whole.parts] + [Type.BUNDLE] * (whole.type == Type.BUNDLE)
        counts.update(f"{NAMES[kind]}-{way}" for kind in kinds)
    return counts


@pytest.mark.threads
def test_messages_of_every_type_are_counted_as_they_cross_the_wire(netns_lab):
    key = Key("a secret")
    bed = Testbed(netns_lab, hellos(hello_interval=1000 * HOUR), signalling(refresh_interval=HOUR),
                  refresh_reduction(ack_retransmit_time=1000 * HOUR))
    router = bed.router("r")
    up, down = bed.neighbor(router, name="up"), bed.neighbor(router, name="down", acks=True)
    guarded = bed.neighbor(router, name="guarded", key=key)
    router.interfaces["to-guarded"] = authentication(key, challenge=EMPTY)
    router.interfaces["to-down"] = signalling(refresh_interval=1) | refresh_reduction(
        srefresh_relative_period=10)
    bed.start()

    up.barrier()
    guarded.send(guarded.hello())
    guarded.send_raw(challenge(key.id, 1))
    guarded.expect(Type.RESPONSE)
    down.send(srefresh(1, 1), message(NOTIFY, Error(down.address)))
    down.expect(Type.ACK)
    flows = flow, _ = [Flow.ip(up.id, down.id, port) for port in (1, 2)]
    up.send(bundle(*(each.path(up.address) for each in flows)))
    down.expect(Type.SREFRESH)
    down.send(flow.resv(down.address, Confirm(down.address)), flow.path_err(Error(down.id, 1, 2)))
    up.expect(Type.PATH_ERR)
    up.expect(Type.RESV)
    up.send(flow.resv_conf(up.address, down.address), flow.resv_err(up.address, Error(up.id, 1, 2)))
    down.expect(Type.RESV_ERR)
    down.send(flow.resv_tear(down.address))
    up.expect(Type.RESV_TEAR)
    up.send(*(each.path_tear(up.address) for each in flows))
    for each in flows:
        down.expect(Type.PATH_TEAR, each)

    def differences():
        state = router.rsvp_state()["interfaces"]
        found = {row["name"]: counts_in(row["statistics"]) for row in state["interface"]}
        assert sum(found.values(), collections.Counter()) == counts_in(state["statistics"])
        wanted = {f"to-{each.node.name}": counts_on_wire(each) for each in (up, down, guarded)}
        # The Hello waited for the handshake, and only the first Response is of use.
        responses = wanted["to-guarded"]["integrity-response-received"]
        wanted["to-guarded"].update({"hello-received": -1, "in-dropped": responses,
                                     "integrity-response-received": 1 - responses})
        return {name: (found[name], +counts) for name, counts in wanted.items()
                if found[name] != +counts}

    wait_equal(differences, {})
    messages = router.rsvp_state()["interfaces"]["statistics"]["messages"]
    assert {name for name, value in messages.items() if value == "0"} == {
        "notify-sent", "unknown-messages-received"}


def test_each_fault_is_counted_under_its_name(netns_lab):
    bed = Testbed(netns_lab, hellos(False), refresh_reduction(False))
    router = bed.router("r")
    neighbor = bed.neighbor(router)
    bed.start()
    good = hello(HelloAck(1, 0))
    plain = good.but(with_checksum=False)
    lsp = Flow.lsp(neighbor.id, router.id)
    length, malformed = {"packet-length": 1, "in-errors": 1}, {"in-errors": 1}
    cases = [
        (plain, {"hello-received": 1}),
        (message(99), {"unknown-messages-received": 1}),
        (good[:-1] + b"\1", {"checksum": 1, "in-errors": 1}),
        (plain[:4], length), (plain[:-4], length), (plain + bytes(4), length),
        (message(Type.HELLO, b"\0\x40\x16\1"), length),
        (b"\x20" + plain[1:], malformed), (good.without(Class.HELLO), malformed),
        (ack(Ack(1, 1), Opaque(100), MessageId(1, 1)), malformed),
        (bundle(good, bundle(good)), {"bundle-received": 1, "hello-received": 1} | malformed),
        (lsp.path(neighbor.peer), {"in-dropped": 1}), (lsp.path("224.0.0.5"), {"in-dropped": 1}),
        (message(Type.CHALLENGE, Challenge(1, 1)),
         {"integrity-challenge-received": 1, "in-dropped": 1})]
    expected = collections.Counter()
    for data, counts in cases:
        neighbor.send_raw(data)
        expected.update(counts, received=1)
        wait_equal(lambda: counts_in(router.rsvp_state()["interfaces"]["statistics"]), expected)
