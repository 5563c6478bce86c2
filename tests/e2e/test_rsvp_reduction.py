"""RFC 2961 on the wire. tests/unit has the timing and the sizes."""
import pytest

from rsvp_config import EMPTY, hellos, refresh_reduction, signalling
from rsvp_ip import ROUTER_ALERT, packets_of
from rsvp_wire import (ACK_DESIRED, REDUCES_REFRESHES, Ack, Flow, IdList, MessageId, Nack, Opaque,
                       Type, ack, bundle, srefresh)
from testbed import Testbed

EPOCH = 0xabcdef
HOUR = 3600


def start(lab, refresh_interval=HOUR, **reduction):
    bed = Testbed(lab, hellos(False), refresh_reduction(**reduction),
                  signalling(refresh_interval=refresh_interval))
    router = bed.router("r")
    neighbor = bed.neighbor(router)
    bed.start()
    return router, neighbor


def path(router, neighbor, number, *more):
    lsp = Flow.lsp(neighbor.id, router.id, number)
    return lsp.path(neighbor.address, MessageId(EPOCH, number), *more).but(flags=REDUCES_REFRESHES)


@pytest.mark.threads
def test_ids_are_acknowledged_and_those_unknown_in_a_summary_are_refused(netns_lab):
    router, neighbor = start(netns_lab)
    neighbor.send(bundle(path(router, neighbor, 1), path(router, neighbor, 2, Opaque(100)),
                         path(router, neighbor, 4)))
    assert neighbor.expect(Type.ACK) == ack(Ack(EPOCH, 1), Ack(EPOCH, 4))
    neighbor.send(srefresh(EPOCH, 1, 2, 3, 4))
    refusal = neighbor.expect(Type.ACK)
    assert refusal == ack(Nack(EPOCH, 2), Nack(EPOCH, 3))
    assert (refusal.packet.source, refusal.packet.destination, refusal.packet.router_alert) == (
        neighbor.peer, neighbor.address, False)
    neighbor.send(srefresh(EPOCH + 1, 1), destination=router.id, options=ROUTER_ALERT)
    assert neighbor.expect(Type.ACK) == ack(Nack(EPOCH + 1, 1))


def test_state_is_repeated_until_acknowledged_then_summarized_and_sent_again_on_a_nack(netns_lab):
    router, neighbor = start(netns_lab, 1, ack_retransmit_time=30, srefresh_relative_period=10,
                             srefresh_ack_desired=EMPTY)
    neighbor.send(path(router, neighbor, 1))
    resv = neighbor.expect(Type.RESV)
    id = resv.objects[0]
    assert (resv.flags, type(id), id.flags) == (REDUCES_REFRESHES, MessageId, ACK_DESIRED)
    assert [neighbor.expect(Type.RESV) for _ in range(2)] == [resv] * 2

    neighbor.send(ack(Ack(id.epoch, id.id)))
    assert neighbor.expect(Type.SREFRESH).objects == [id.but(id=id.id + 1),
                                                      IdList(id.epoch, (id.id,))]
    neighbor.send(ack(Nack(id.epoch, id.id)))
    again = neighbor.expect(Type.RESV, lambda sent: sent[MessageId].id > id.id)
    assert again.without(MessageId) == resv.without(MessageId)


def test_answers_leave_in_bundles_within_the_size(netns_lab):
    router, neighbor = start(netns_lab, bundle_message_max_size=512,
                             ack_retransmit_time=1000 * HOUR)
    neighbor.send(bundle(*(path(router, neighbor, number) for number in range(1, 10))))
    resvs = [neighbor.expect(Type.RESV) for _ in range(9)]
    bundles = [packet for packet in packets_of(neighbor.frames())
               if packet.source == neighbor.peer and packet.message.type == Type.BUNDLE]
    assert [packet.message for packet in bundles] == [bundle(*resvs[:4]), bundle(*resvs[4:8])]
    assert {(packet.destination, packet.router_alert) for packet in bundles} == {
        (neighbor.address, False)}
    assert not resvs[8].is_bundled
