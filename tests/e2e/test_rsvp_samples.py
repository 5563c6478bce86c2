"""Cisco's RSVP messages: we read them as Wireshark does, and answer them as Cisco does."""
import collections
import re

import pytest

import captures
import tshark
from paths import BUILD
from rsvp_config import hellos, refresh_reduction
from rsvp_ip import packets_of
from rsvp_wire import (GENERAL, HOP_COUNT, PATH_BANDWIDTH, PATH_MTU, Adspec, Class, Confirm, Ero,
                       Flow, Flowspec, Hop, Label, Tspec, Type)
from testbed import Testbed
from waiting import wait_equal

TUNNEL, PLAIN = "mpls-te.cap", "rsvp-PATH-RESV.pcap"

# Wireshark's fields for the framing, and those that repeat another.
NO_VALUES = re.compile(r"""rsvp\.(version|message_checksum|length|object|ctype.*|type|data_length
    |parameter.*|.*message_format_version|tspec\.service_header|ero_rro_subobjects\.length
    |sa\.flags.*|error_flags\..*|extended_tunnel_id|style\.flags|sender\.short_call_id|adspec.*
    |path|resv|ptear|rtear|rtearconf|resvconf)$""", re.X)


def sample(shared, name):
    content = (shared / "samples/rsvp" / name).read_bytes()
    return [packet.message for packet in packets_of(captures.read(content)[1])]


def number_or_text(text):
    try:
        return float.fromhex(text) if text.startswith("0x") else float(text)
    except ValueError:
        return text


def our_values(lab, messages):
    output = lab.run([BUILD / "rsvp_dump"], input=b"".join(messages), text=False).stdout.decode()
    for lines in output.split("\n\n")[:-1]:
        values = collections.defaultdict(list)
        for field, text in (line.split(" ", 1) for line in lines.splitlines()):
            values[field].append(number_or_text(text))
        yield dict(values)


def wiresharks_values(lab, path):
    for fields in tshark.all_fields(lab, path, "rsvp"):
        values = {field: [*map(number_or_text, texts)] for field, texts in fields.items()
                  if any(texts) and not NO_VALUES.match(field)}
        if "rsvp.adspec.type" in fields:
            kinds = [kind for kind in map(int, fields["rsvp.adspec.type"])
                     if kind != PATH_BANDWIDTH]
            mtu = fields["rsvp.adspec.uint"][kinds.index(PATH_MTU)]
            values["rsvp.adspec.mtu"] = [int(mtu)]
        yield values


@pytest.mark.parametrize("name, count", [(TUNNEL, 51), (PLAIN, 9)])
def test_every_message_decodes_to_wiresharks_values(lab, shared, name, count):
    messages = sample(shared, name)
    assert len(messages) == count
    assert list(our_values(lab, messages)) == list(
        wiresharks_values(lab, shared / "samples/rsvp" / name))
    assert [message.but() for message in messages] == messages, "the tests' own codec"


def first(messages, kind, lsp_id=None):
    return next(message for message in messages if message.type == kind and lsp_id in (
        None, getattr(message.get(Class.SENDER) or message[Class.FILTER], "lsp_id", None)))


def replay(neighbor, message):
    neighbor.send_packet(message.packet)


def assert_is_like(ours, ciscos, *differences, without=()):
    """Our objects are Cisco's, in its order, and in an IP packet with the same addresses."""
    assert ours.objects == ciscos.but(*differences).without(*without).objects
    assert ours.packet.router_alert == ciscos.packet.router_alert
    assert (ours.packet.source, ours.packet.destination, ours.packet.ttl) == (
        ciscos.packet.source, ciscos.packet.destination, ciscos.packet.ttl)


def session_count(router):
    return sum(map(len, router.rsvp_state().get("sessions", {}).values()))


def labels_from_16():
    block = {"index": "first", "start-label": 16, "end-label": 99,
             "block-allocation-mode": "ietf-mpls:label-block-alloc-mode-manager"}
    return {"ietf-routing:routing": {"ietf-mpls:mpls": {
        "mpls-label-blocks": {"mpls-label-block": [block]}}}}


@pytest.fixture
def bed(netns_lab):
    return Testbed(netns_lab, hellos(False), refresh_reduction(False))


def test_as_the_egress_of_its_tunnel(bed, shared):
    messages = sample(shared, TUNNEL)
    router = bed.router("r", id="16.2.2.2")
    router.rsvp, router.more = {"pcep-bridge-rsvp:egress-label": "allocated"}, labels_from_16()
    cisco = bed.neighbor(router, "210.0.0.2/30", "210.0.0.1/30", id="17.3.3.3")
    # For the Path to be replayed as it is, this one router stands for all of its explicit route.
    hops = {hop for message in messages for route in message.all(Ero) for hop in route.addresses}
    router.pending += [f"address replace {hop}/32 dev lo" for hop in sorted(hops)]
    bed.start()

    for lsp_id, label in (1, 16), (10001, 17):
        path, resv = (first(messages, kind, lsp_id) for kind in (Type.PATH, Type.RESV))
        replay(cisco, path)
        # The captured Resv is a transit router's, and has no peak rate; we keep the sender's.
        assert_is_like(cisco.expect(Type.RESV, Flow.of(path)), resv, Label(label),
                       resv[Flowspec].but(peak=path[Tspec].peak))
        if lsp_id == 1:
            replay(cisco, first(messages, Type.PATH_TEAR))
            wait_equal(lambda: session_count(router), 0)


def test_as_the_transit_router_of_its_tunnel(bed, shared):
    messages = sample(shared, TUNNEL)
    router = bed.router("r")
    router.more = labels_from_16()
    cisco = bed.neighbor(router, "210.0.0.2/30", "210.0.0.1/30", id="17.3.3.3")
    beyond = bed.neighbor(router, "204.0.0.2/30", "204.0.0.1/30", id="16.2.2.2")
    bed.start()

    path, resv = first(messages, Type.PATH), first(messages, Type.RESV)
    replay(cisco, path)
    onward = beyond.expect(Type.PATH)
    assert onward.without(Hop, Adspec).objects == path.but(
        Ero(path[Ero].hops[1:])).without(Hop, Adspec).objects
    general = path[Adspec].fragments[0]
    assert (general.service, onward[Hop].address) == (GENERAL, "204.0.0.2")
    assert onward[Adspec].fragments[0].parameters == general.parameters | {HOP_COUNT: 2}

    hop = onward[Hop].but(address=beyond.address)
    beyond.send(resv.but(hop, Label(500)))
    assert_is_like(cisco.expect(Type.RESV), resv)

    resv_tear = first(messages, Type.RESV_TEAR)
    beyond.send(resv_tear.but(hop))
    assert_is_like(cisco.expect(Type.RESV_TEAR), resv_tear, without=[Flowspec, Confirm])
    replay(cisco, first(messages, Type.PATH_TEAR))
    beyond.expect(Type.PATH_TEAR, Flow.of(path))
    assert session_count(router) == 0


def test_as_the_receiver_of_its_plain_session(bed, shared):
    messages = sample(shared, PLAIN)
    router = bed.router("r")
    router.rsvp = {"pcep-bridge-rsvp:confirm-reservations": True}
    cisco = bed.neighbor(router, "10.1.12.1/24", "10.1.12.2/24", id="10.1.24.4")
    bed.start()

    path, resv = first(messages, Type.PATH), first(messages, Type.RESV)
    replay(cisco, path)
    # Cisco leaves the largest packet at 0, where RFC 2210 section 2.3.2 wants the path's MTU.
    assert_is_like(cisco.expect(Type.RESV), resv, resv[Flowspec].but(max_size=1500))
    replay(cisco, first(messages, Type.RESV_CONF))
    router.daemon.wait_for_log("10.1.24.4 confirms our RSVP reservation for 10.1.12.1, port 16388")


def test_as_a_transit_router_of_its_plain_session(bed, shared):
    """We stand between the two routers, and are to each what the other was."""
    messages = sample(shared, PLAIN)
    router = bed.router("r")
    cisco = bed.neighbor(router, "10.1.12.3/31", "10.1.12.2/31", id="10.1.24.4")
    receiver = bed.neighbor(router, "10.1.12.0/31", "10.1.12.1/31")
    bed.start()

    path, resv, confirmation = (first(messages, kind)
                                for kind in (Type.PATH, Type.RESV, Type.RESV_CONF))
    replay(cisco, path)
    onward = receiver.expect(Type.PATH)
    assert onward.without(Hop, Adspec).objects == path.without(Hop, Adspec).objects
    assert (onward.ttl, onward.packet.source) == (path.ttl - 1, path.packet.source)

    receiver.send(resv.but(onward[Hop].but(address=receiver.address)))
    assert cisco.expect(Type.RESV).objects == resv.but(resv[Hop].but(address=cisco.peer)).objects
    replay(cisco, confirmation)
    assert receiver.expect(Type.RESV_CONF).objects == confirmation.objects
