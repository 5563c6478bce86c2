"""Our PCC signals what our PCE computes, in a network of four routers."""
import pytest

from rsvp_config import from_pce, tunnel
from scripted_pces import CAPABILITIES
from signalling_pcc import AT_ONCE
from testbed import Testbed
from waiting import wait_equal

FIELDS = ("name", "lsp-id", "state", "delegated", "bandwidth", "path")
AUTOMATIC = {"ietf-te-mpls:packet-bandwidth": {
    "specification-type": "auto", "auto-bandwidth": {
        "enabled": True, "min-bw": "4", "adjust-interval": 3600,
        "overflow": {"enabled": True, "overflow-threshold": 10, "trigger-event-count": 1}}}}


class Diamond:
    """The best way is by north, then from north across to south, and then by south alone."""

    def __init__(self, lab, *tunnels):
        self.bed = bed = Testbed(lab)
        self.head, self.north, self.south, self.tail = head, north, south, tail = [
            bed.router(name) for name in ("head", "north", "south", "tail")]
        self.pce = bed.router("pce", topology=bed.topology, entity={
            "role": "pce", "capabilities": CAPABILITIES,
            "peers": [{"addr": head.id, "role": "pcc"}]})
        self.pce.rsvp = None
        for a, b, te in ((head, north, 1), (north, tail, 1), (north, south, 2), (head, south, 5),
                         (south, tail, 5)):
            bed.link(a, b, te=te, bandwidth=1000)
        bed.link(head, self.pce)
        head.entity = {"role": "pcc", "capabilities": CAPABILITIES,
                       "peers": [{"addr": self.pce.id, "role": "pce"}]}
        head.tunnels, head.more = [make(tail.id) for make in tunnels], AT_ONCE
        bed.start(north, south, tail, self.pce)
        bed.start(head)

    def way(self, *routers):
        nodes = [self.head, *routers, self.tail]
        return [after.address_to(before) for before, after in zip(nodes, nodes[1:])]

    def wait_for(self, *lsps):
        """Both sides must have these, and no other instance."""
        for router in self.pce, self.head:
            wait_equal(lambda: [tuple(row[name] for name in FIELDS)
                                for row in router.daemon.show("lsps")], list(lsps))

    def updates(self):
        """The first of all triggers the synchronisation."""
        return self.pce.daemon.peer(self.head.id)["upd-sent"] - 1


@pytest.mark.threads
def test_a_tunnel_is_rerouted_at_each_cut(netns_lab):
    net = Diamond(netns_lab, lambda tail: tunnel("t", tail, from_pce(), rate=600))
    north, south = net.north, net.south
    net.wait_for(("t", 1, "active", True, 600, net.way(north)))
    assert net.updates() == 0
    net.bed.between(north, net.tail).cut()
    net.wait_for(("t", 2, "active", True, 600, net.way(north, south)))
    net.bed.between(north, south).cut()
    net.wait_for(("t", 3, "active", True, 600, net.way(south)))
    assert net.updates() == 2

    failed = net.pce.daemon.ctl("lsp", "initiate", net.head.id, "new", net.head.id, net.tail.id,
                                status=1).stderr
    assert "PCErr 24/3" in failed and f"(24/5) at {north.address_to(net.tail)}" in failed
    net.pce.daemon.ctl("lsp", "initiate", net.head.id, "new", net.head.id, net.tail.id,
                       "--exclude-node", north.id)
    net.wait_for(("t", 3, "active", True, 600, net.way(south)),
                 ("new", 1, "active", True, 0, net.way(south)))
    net.pce.daemon.ctl("lsp", "delete", net.head.id, "new")
    net.wait_for(("t", 3, "active", True, 600, net.way(south)))


def test_auto_bandwidth_goes_through_the_pce(netns_lab):
    net = Diamond(netns_lab, lambda tail: tunnel("t", tail, from_pce(), more=AUTOMATIC))
    net.wait_for(("t", 1, "active", True, 500, net.way(net.north)))
    net.head.daemon.rpc({"pcep-bridge:report-measurements": {
        "tunnel": [{"name": "t", "traffic-rate": "8"}]}})
    net.wait_for(("t", 2, "active", True, 1000, net.way(net.north)))
    net.head.tunnels[0] |= {"setup-priority": 3, "hold-priority": 3}
    net.head.daemon.reload()
    net.wait_for(("t", 3, "active", True, 1000, net.way(net.north)))
    net.pce.daemon.ctl("lsp", "update", net.head.id, "t", "--bandwidth", "0",
                       "--exclude-node", net.north.id)
    net.wait_for(("t", 4, "active", True, 0, net.way(net.south)))
    assert net.updates() == 3
