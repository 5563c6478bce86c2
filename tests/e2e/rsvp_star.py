"""
One router between four scripted neighbours, for the tests of a module to share: each has sessions
of its own. It never refreshes meanwhile, so all that it sends is an answer, and can be compared.

    lsp = star.lsp()
    assert star.exchange(star.up, lsp.path(star.up.address)) == {star.down: [star.onward(lsp)]}
"""
import itertools
import socket

from rsvp_config import hellos, refresh_reduction, signalling
from rsvp_wire import SE, Class, Error, Flow, Hop, Label, TimeValues, Type, message
from testbed import Testbed

HOUR = 3600
OUR_PERIOD = TimeValues(1000 * HOUR)
NARROW_MTU = 576
RESERVABLE = 1_000_000  # bytes a second, towards `side`


class Star:
    """Sessions come from `up` or `other`, and go to `down`, or to `side`, whose link is narrow."""

    def __init__(self, lab):
        bed = Testbed(lab, hellos(False), refresh_reduction(False),
                      signalling(refresh_interval=HOUR))
        self.router = bed.router("r")
        self.neighbors = self.up, self.other, self.down, self.side = [
            bed.neighbor(self.router, name=name, mtu=NARROW_MTU if name == "side" else 1500)
            for name in ("up", "other", "down", "side")]
        self.router.reservable = {"to-side": RESERVABLE * 8 // 1000}
        bed.start()
        with self.router.entered():
            self.indexes = {neighbor: socket.if_nametoindex(neighbor.end.far.interface)
                            for neighbor in self.neighbors}
        self.numbers = itertools.count(1)
        self.sessions = []

    def lsp(self, to=None, **options):
        return Flow.lsp(self.up.id, (to or self.down).id, next(self.numbers), **options)

    def flow(self, to=None, **options):
        return Flow.ip(self.up.id, (to or self.down).id, next(self.numbers), **options)

    def drain(self, neighbor):
        """A neighbour's messages keep their order, so the error for a stray Resv comes last."""
        stray = self.lsp()
        neighbor.send(stray.resv(neighbor.address))
        neighbor.expect(Type.RESV_ERR, stray)
        unread, neighbor.unread = neighbor.unread, []
        return [found for found in unread if found.get(Class.SESSION) in self.sessions]

    def exchange(self, sender, *messages, **changes):
        """What each neighbour is sent because of these; one that is sent nothing is left out."""
        self.sessions += [found for sent in messages for found in sent.all(Class.SESSION)]
        sender.send(*messages, **changes)
        order = sorted(self.neighbors, key=lambda neighbor: neighbor is not sender)
        return {neighbor: found for neighbor in order if (found := self.drain(neighbor))}

    def hop(self, downstream):
        return Hop(downstream.peer, self.indexes[downstream])

    def onward(self, flow, *more, to=None):
        """The Path that the router is to send."""
        return flow.path(self.hop(to or self.down), OUR_PERIOD, *more).but(
            ttl=255 if flow.is_lsp else 254)

    def answer(self, flow, *more, to=None, style=None):
        """The Resv that the router is to send."""
        return flow.resv((to or self.up).peer, OUR_PERIOD, *more, style=style)

    def refusal(self, flow, code, value, *more):
        """All that the router is to send for a Path from `up` that it refuses."""
        return {self.up: [flow.path_err(Error(self.up.peer, code, value), *more)]}

    def resv_error(self, flow, code, value, *more, to=None, style=None, flags=0):
        to = to or self.down
        return flow.resv_err(self.hop(to), Error(to.peer, code, value, flags=flags), *more,
                             style=style)

    def announce(self, flow, *more, by=None):
        by = by or self.up
        (sent,), = self.exchange(by, flow.path(by.address, *more)).values()
        assert sent.type == Type.PATH
        return flow

    def reserve(self, flow, *more, by=None, style=None):
        """Returns the label that goes upstream, if any."""
        by = by or self.down
        (sent,), = self.exchange(by, flow.resv(by.address, *more, style=style)).values()
        assert sent.type == Type.RESV
        return sent.all(Label)[-1] if flow.is_lsp else None


def sibling(flow, rate=None, **sender):
    """Another sender of the same session."""
    return Flow(flow.session, flow.sender.but(**sender),
                flow.tspec if rate is None else flow.tspec.but(rate=rate))


def listing(whole, *descriptors):
    """The message with these in place of all after its STYLE."""
    numbers = [found.number for found in whole.objects]
    return message(whole.type, *whole.objects[:numbers.index(Class.STYLE) + 1], *descriptors)


def tear_of(flow, upstream, *more, style=SE):
    """The router's ResvTear, which has no FLOWSPEC."""
    return flow.resv_tear(upstream.peer, *more, style=style).without(Class.FLOWSPEC)
