"""Scripts for fuzz_rsvp.c, on the links of rsvp_links.h."""
import rsvp_wire as wire
from rsvp_wire import FF, SE, WF, Attribute, Error, Flow, MessageId, Opaque, ero, rro

DELIVER, ANSWER, WAIT, TROUBLE, CONFIGURE, SIGNAL, TEAR, CLEAR = range(8)
VERBATIM, PASSING, FROM_AFAR, REPLAYED, HURRIED = (1 << bit for bit in range(5))
ACK, NACK, HELLO, RESPONSE = range(4)
(NO_REDUCTION, NO_HELLOS, SIGNED, CHALLENGES, RESTARTS, HELPS, REMOVES_STATE, CONFIRMS, SHARED,
 WILDCARD, SCARCE, SEEKS, SMALL_MESSAGES, FEWER_LINKS, COLOURED,
 DISABLED) = (1 << bit for bit in range(16))
SETTINGS = [0, NO_REDUCTION | NO_HELLOS | REMOVES_STATE | WILDCARD | CONFIRMS,
            SIGNED | HELPS | RESTARTS | SHARED | SEEKS | SMALL_MESSAGES]

OWN_ID = "10.9.9.9"
UP, DOWN, ASIDE = (f"10.0.{link}.2" for link in range(3))
PASSING_LSP = Flow.lsp("10.1.0.1", "10.2.0.1", rate=600)
ENDING_LSP = Flow.lsp("10.1.0.1", OWN_ID, rate=100)
OWN_LSP = Flow(wire.LspSession("10.2.0.1"), wire.LspSender(OWN_ID), wire.Tspec(600))


def act(action, argument=0, link=0):
    return bytes([action + 8 * link, argument])


def configure(settings):
    return bytes([CONFIGURE]) + settings.to_bytes(2, "big")


def deliver(link, message, how=0):
    return act(DELIVER, how, link) + len(message).to_bytes(2, "big") + message


def reducing(message, number):
    """Without a checksum, which would be wrong after any change, as in a Bundle."""
    return message.but(MessageId(7, number), flags=wire.REDUCES_REFRESHES, with_checksum=False)


def set_up(flow, *more, style=None):
    return (deliver(0, flow.path(UP, *more), PASSING)
            + deliver(1, flow.resv(DOWN, *[rro(DOWN, 20)] * flow.is_lsp, style=style)))


def greeting(link, instance):
    return deliver(link, wire.hello(wire.HelloRequest(instance), wire.RestartCap(30000, 30000)))


def lives_of_lsps():
    lsp, error = PASSING_LSP, Error(DOWN, 24, 5)
    up = set_up(lsp, ero("10.0.0.1", DOWN, wire.loose("10.2.0.1")), rro(UP), wire.adspec(),
                Attribute(4, 4, wire.SE_DESIRED | wire.LABEL_RECORDING), Opaque(200), Opaque(130))
    yield up + deliver(1, lsp.resv_tear(DOWN)) + deliver(0, lsp.path_tear(UP), PASSING)
    yield up + deliver(1, lsp.path_err(error)) + deliver(0, lsp.resv_err(UP, error)) + deliver(
        1, lsp.path_err(error.but(flags=wire.STATE_REMOVED)))
    yield up + deliver(1, lsp.resv(DOWN, wire.Confirm("10.2.0.1"))) * 2 + deliver(
        0, lsp.resv_conf(UP, "10.2.0.1"), PASSING)
    yield up + set_up(Flow.lsp("10.1.0.1", "10.2.0.1", lsp_id=2, rate=900), Attribute(4, 4))
    yield up + set_up(Flow.lsp("10.1.0.1", "10.2.0.1", 2, rate=900), Attribute(0, 0, 0), style=FF)
    yield up + deliver(2, lsp.path(ASIDE, wire.AffinityAttribute(include_any=2)), PASSING)
    for trouble in range(7):
        yield set_up(lsp) + act(TROUBLE, 1 << trouble, 1) + act(WAIT, 40) + act(TROUBLE, 0, 1)
    for settings in SCARCE, FEWER_LINKS, COLOURED, DISABLED, DISABLED | SEEKS:
        yield up + configure(settings) + configure(0)
    for what in range(4):
        yield up + act(CLEAR, what)
    yield deliver(0, ENDING_LSP.path(UP, rro(UP), wire.adspec())) + act(WAIT, 200)
    yield (act(SIGNAL, 0xfc, 1) + deliver(1, OWN_LSP.resv(DOWN)) + act(SIGNAL, 0x0d)
           + deliver(1, OWN_LSP.path_err(error)) + act(TEAR))


def plain_sessions():
    guaranteed = wire.Flowspec(10, service=wire.GUARANTEED, rspec=(20, 1))
    for destination in "10.2.0.1", OWN_ID:
        first, second = (Flow.ip(source, destination, rate=10) for source in (UP, ASIDE))
        for style in FF, SE, WF:
            yield (deliver(2, second.path(ASIDE, wire.adspec()), PASSING | FROM_AFAR)
                   + set_up(first, style=style)
                   + deliver(1, second.resv(DOWN, guaranteed, wire.Scope((ASIDE,)),
                                            wire.Policy(bytes(4)), style=style))
                   + deliver(1, first.resv_tear(DOWN, style=style)))


def neighbours():
    lsp = PASSING_LSP
    paths = [reducing(Flow.lsp("10.1.0.1", OWN_ID, number).path(UP), number) for number in (2, 3)]
    yield (deliver(0, wire.bundle(*paths)) + act(ANSWER, ACK) + act(ANSWER, ACK + 4) + act(WAIT, 50)
           + deliver(0, wire.srefresh(7, 2, 9)) + act(ANSWER, NACK) + deliver(0, paths[0], REPLAYED)
           + deliver(0, wire.ack(wire.Ack(1, 2), wire.Nack(1, 3))))
    for link in 0, 1:
        yield (greeting(link, 1) + set_up(lsp) + act(ANSWER, HELLO + 4, link) + act(WAIT, 15)
               + greeting(link, 2) + set_up(lsp, wire.RecoveryLabel(100)) + act(WAIT, 40))
        yield greeting(link, 1) + set_up(lsp) + (greeting(link, 2) + act(WAIT, 8)) * 4
    yield (configure(SIGNED | CHALLENGES) + greeting(0, 1) + act(ANSWER, RESPONSE) + greeting(0, 1)
           + deliver(0, wire.challenge(1, 2), VERBATIM) + act(WAIT, 9))


def oddities():
    path = PASSING_LSP.path(UP)
    hops = ero(wire.Unnumbered(OWN_ID, 1), wire.AutonomousSystem(1), wire.Prefix6("::1"), 20)
    for odd in Opaque(99), wire.Hop6("::1"), hops, rro("10.0.0.1"), wire.Tspec(-1):
        yield deliver(0, path.but(odd), PASSING) + deliver(1, PASSING_LSP.resv(DOWN, odd))
    yield deliver(0, path, VERBATIM | HURRIED) + deliver(0, wire.message(99), VERBATIM)


def scripts():
    for script in [*lives_of_lsps(), *plain_sessions(), *neighbours(), *oddities()]:
        yield from (settings.to_bytes(2, "big") + script for settings in SETTINGS)
