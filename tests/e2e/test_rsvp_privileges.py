"""RSVP has CAP_NET_RAW and no more, and without RSVP nothing is needed."""
import pytest

from observing import (AS_NOBODY, NO_PRIVILEGES, ONLY_NET_RAW, WITH_NET_RAW, open_to_nobody,
                       privileges)
from peer import connect
from rsvp_wire import Flow, Type
from testbed import Testbed
from waiting import wait_equal

# A process that has changed its user cannot be traced by its own leak checker.
pytestmark = pytest.mark.once

REFUSAL = "RSVP needs raw sockets: start pcepd as root or with CAP_NET_RAW"


def router_for_nobody(lab, *options):
    router = Testbed(lab).router("r", options=options, entity={
        "role": "pce", "pcep-bridge:accept-from": ["127.0.0.0/8"]})
    open_to_nobody(router.daemon)
    return router


@pytest.mark.parametrize("wrapper, options", [
    ([], ["--user", "nobody"]), (WITH_NET_RAW, ["--user", "nobody"]),
    ([], ["--observe", "lo", "--local", "10.0.0.9"])], ids=["user", "ambient", "observer"])
def test_it_keeps_what_a_late_interface_needs(netns_lab, wrapper, options):
    router = router_for_nobody(netns_lab, *options)
    router.interfaces["to-late"] = {}
    router.bed.build()
    router.daemon.start(wrapper)
    assert privileges(router.daemon.process.pid) == {ONLY_NET_RAW}

    neighbor = router.bed.neighbor(router, name="late")
    router.bed.build()
    router.wait_for_interface("to-late")
    lsp = Flow.lsp(neighbor.id, router.id)
    neighbor.send(lsp.path(neighbor.address))
    neighbor.expect(Type.RESV, lsp)


@pytest.mark.parametrize("wrapper, options", [
    ([*AS_NOBODY, "--no-new-privs"], []), ([], ["--user", "nobody"])], ids=["plain", "user"])
def test_pcep_alone_has_no_privilege_and_cannot_gain_rsvp(netns_lab, wrapper, options):
    router = router_for_nobody(netns_lab, *options)
    router.bed.neighbor(router)
    router.rsvp = None
    router.bed.build()
    router.daemon.start(wrapper)
    assert privileges(router.daemon.process.pid) == {NO_PRIVILEGES}
    with router.entered():
        peer = connect(netns_lab, router.id, "127.0.0.2").establish()

    router.rsvp = {}
    router.daemon.configure()
    assert REFUSAL in router.daemon.ctl("reload", status=1).stderr
    assert "ietf-routing:routing" not in router.daemon.export()
    assert (peer.barrier(), router.raw_sockets()) == ([], 0)


def test_root_opens_nothing_for_rsvp_until_it_is_configured(netns_lab):
    router = router_for_nobody(netns_lab)
    router.bed.neighbor(router)

    def open_sockets():
        listeners = [row for row in router.proc_rows("netlink") if int(row.split()[3], 16)]
        return router.raw_sockets(), len(listeners)

    router.rsvp = None
    router.bed.start()
    assert open_sockets() == (0, 0)
    for router.rsvp, expected in ({}, (1, 2)), (None, (0, 0)):
        router.daemon.reload()
        wait_equal(open_sockets, expected)


def test_it_does_not_start_without_the_capability(netns_lab):
    router = router_for_nobody(netns_lab)
    router.bed.neighbor(router)
    router.daemon.configure()
    assert REFUSAL in router.run([*AS_NOBODY, *router.daemon.command()], status=1).stderr
