"""Wireshark finds no fault in any kind of RSVP message that we send."""
import re

import pytest

import rsvp_wire as wire
import tshark
from rsvp_config import (EMPTY, authentication, explicit, graceful_restart, hellos,
                         refresh_reduction, signalling, tunnel)
from rsvp_ip import packets_of
from rsvp_wire import (FF, SE, WF, Attribute, Confirm, Error, Flow, Hop, Key, MessageId, Type, ero,
                       rro)
from testbed import Testbed

pytestmark = pytest.mark.once

KEY = Key("a secret")
HANDSHAKE = {Type.CHALLENGE, Type.RESPONSE}

# It knows neither type, and says this of every message of an unknown type that has no session.
OF_THE_HANDSHAKE = ["    [Expert Info (Warning/Protocol): Unknown session type]"]


def pass_through(upstream, downstream, flow, *more, style=None):
    upstream.send(flow.path(upstream.address, *more))
    hop = downstream.expect(Type.PATH, flow)[Hop].but(address=downstream.address)
    record = [rro(downstream.address, wire.IMPLICIT_NULL)] * flow.is_lsp
    downstream.send(flow.resv(hop, *record, style=style))
    upstream.expect(Type.RESV, flow)
    return hop


def exchange_sessions(router, upstream, downstream):
    downstream.expect(Type.PATH, wire.LspSender(router.id))
    lsp = Flow.lsp(upstream.id, downstream.id, rate=1000)
    hop = pass_through(upstream, downstream, lsp, ero(upstream.peer, wire.loose(downstream.id)),
                       rro(upstream.address), wire.adspec(),
                       Attribute(flags=wire.SE_DESIRED | wire.LABEL_RECORDING))
    for port, style in enumerate([FF, SE, WF], 1):
        pass_through(upstream, downstream, Flow.ip(upstream.id, downstream.id, port), style=style)

    downstream.send(lsp.resv(hop, Confirm(downstream.id), rro(downstream.address, 3)))
    downstream.expect(Type.RESV_CONF)
    downstream.send(Flow.lsp(upstream.id, downstream.id, 9).resv(hop))
    downstream.expect(Type.RESV_ERR)
    upstream.send(Flow.lsp(upstream.id, downstream.id, 9).path(upstream.address, ero("10.9.9.9")))
    upstream.expect(Type.PATH_ERR)
    downstream.send(lsp.path_err(Error(downstream.address, 24, 5)), lsp.resv_tear(hop))
    upstream.expect(Type.RESV_TEAR)
    upstream.send(lsp.path_tear(upstream.address))
    downstream.expect(Type.PATH_TEAR)


def exchange_summaries(router, upstream):
    paths = [Flow.lsp(upstream.id, router.id, number).path(
        upstream.address, MessageId(7, number)).but(flags=wire.REDUCES_REFRESHES)
        for number in (1, 2)]
    upstream.send(wire.bundle(*paths), wire.srefresh(7, 99))
    upstream.expect(Type.RESV, lambda message: message.is_bundled)
    upstream.expect(Type.ACK, wire.Nack(7, 99))
    upstream.expect(Type.SREFRESH)


@pytest.mark.parametrize("key", [None, KEY], ids=["plain", "signed"])
def test_one_of_each_kind(netns_lab, key):
    bed = Testbed(netns_lab, hellos(hello_interval=30000), signalling(refresh_interval=1),
                  refresh_reduction(srefresh_relative_period=10))
    router = bed.router("r", *([authentication(key, challenge=EMPTY),
                                signalling(checksum_enable=EMPTY)] if key else []))
    upstream, downstream = (bed.neighbor(router, acks=True, key=key) for _ in range(2))
    router.rsvp = graceful_restart(recovery_time=0)
    router.tunnels = [tunnel("own", downstream.id, explicit(downstream.address), rate=1000)]
    bed.start()

    for neighbor in upstream, downstream:
        if key:
            neighbor.send(neighbor.hello())
            neighbor.expect(Type.CHALLENGE)
            neighbor.send_raw(wire.challenge(key.id, 7))
            neighbor.expect(Type.RESPONSE)
        neighbor.barrier()
    exchange_sessions(router, upstream, downstream)
    exchange_summaries(router, upstream)

    frames = upstream.frames(only_received=True) + downstream.frames(only_received=True)
    messages = [packet.message for packet in packets_of(frames)]
    parts = [part for message in messages for part in message.parts]
    assert {message.type for message in messages + parts} == set(Type) - (
        set() if key else HANDSHAKE)
    assert not key or all(part.is_signed_by(key) or part.type == Type.CHALLENGE for part in parts)
    for message, text in zip(messages, tshark.explain(netns_lab, frames), strict=True):
        assert tshark.faults(text) == OF_THE_HANDSHAKE * (message.type in HANDSHAKE), text
        assert "[Header checksum status: Good]" in text
        # It does not judge a Bundle's own checksum, which our parser has.
        correct = re.findall(r"Message Checksum: \w+ \[correct\]", text)
        assert len(correct) == len(message.parts) and message.checksum, text
