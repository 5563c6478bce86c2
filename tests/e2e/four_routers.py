"""Four routers with real daemons, and what an operator reads of them."""
import base64

import tshark
from rsvp_config import hellos
from snmp import TE_MIB
from te_walks import cells_of_walk, dotted, lsr, numbers
from testbed import Testbed
from waiting import wait_equal

TYPES = "ietf-te-types:"
MPLS = "ietf-te-mpls:"
UP, DOWN = 1, 2
# A busy machine must not pass for a dead link, so the hasty ones are set only once it is dead.
PATIENT_HELLOS = hellos(hello_interval=500, hello_misses=10)
HASTY_HELLOS = hellos(hello_interval=100, hello_misses=2)


class Square:
    """
    The cheap way from the head to the tail is by north, and the dear one by south. Every link has
    8 Mbit/s in the topology, and is tapped. With `watched`, each router has an snmpd of its own.
    """

    def __init__(self, lab, *settings, watched=False):
        self.lab, self.bed = lab, Testbed(lab, *settings)
        self.receiver = lab.trap_receiver() if watched else None
        self.routers = self.head, self.north, self.south, self.tail = [
            self.bed.router(name, snmpd=lab.snmpd(traps=self.receiver) if watched else None)
            for name in ("head", "north", "south", "tail")]
        for middle, cost in (self.north, 1), (self.south, 5):
            for pair in (self.head, middle), (middle, self.tail):
                self.bed.link(*pair, te=cost, bandwidth=1000000)
        self.taps = {link: link.tap() for link in self.bed.links}
        self.pce = None

    def add_pce(self):
        """It alone has the topology."""
        able = {"capabilities": {"capability": "active", "pce-initiated": True}}
        self.pce = self.bed.router("pce", topology=self.bed.topology, entity=able | {
            "role": "pce", "pcep-bridge:accept-from": [f"{self.head.id}/32"]})
        self.pce.rsvp = None
        self.bed.link(self.head, self.pce)
        self.head.entity = able | {"role": "pcc", "peers": [{"addr": self.pce.id, "role": "pce"}]}

    def start(self):
        """The head comes last, so its first LSPs are the ones that come up."""
        self.bed.start(*(node for node in self.bed.nodes if node is not self.head))
        self.bed.start(self.head)

    def way(self, middle):
        return [middle.address_to(self.head), self.tail.address_to(middle)]

    def sent(self, a, b, *kinds):
        """The messages of these kinds on a link so far, either way."""
        return [message for message in self.taps[self.bed.between(a, b)].messages()
                if message.type in kinds]

    def wait_for_carriers(self, **middles):
        """Until the tunnels that are up are these, each through that router."""
        wait_equal(lambda: {name: entry["out-interface"] for name, entry in
                            entries(self.head, "tunnel-entry").items()},
                   {name: f"to-{middle.name}" for name, middle in middles.items()})

    def trap(self, name, tunnel_id, admin=UP):
        index = tunnel_id, 0, lsr(self.head.id), lsr(self.tail.id)
        states = {"Admin": admin, "Oper": DOWN if name == "Down" else UP}
        return "mplsTunnel" + name, {dotted(numbers((f"mplsTunnel{column}Status", *index))): state
                                     for column, state in states.items()}

    def check_traps(self, tunnel_id, *names):
        """Turns the tunnels off, since traps keep their order: nothing else can be on its way."""
        for tunnel in self.head.tunnels:
            tunnel["admin-state"] = TYPES + "tunnel-admin-state-down"
        self.head.daemon.reload()
        last = self.trap("Down", tunnel_id, admin=DOWN)
        wait_equal(lambda: [trap[::2] for trap in self.receiver.all()
                            if trap.varbinds.keys() == last[1].keys()],
                   [*(self.trap(name, tunnel_id) for name in names), last])

    def check_capture(self):
        frames = [frame for tap in self.taps.values() for frame in tap.frames()]
        explanations = tshark.explain(self.lab, frames)
        assert sum("Resource ReserVation Protocol" in text for text in explanations) == len(frames)
        assert [fault for text in explanations for fault in tshark.faults(text)] == []


def entries(router, kind):
    """Its forwarding entries of one list, by their keys."""
    state = router.daemon.show("forwarding")["ietf-te:te"]["pcep-bridge:forwarding"]
    return {entry.get("name", entry.get("in-label")): entry for entry in state.get(kind, [])}


def pushed(entry):
    return [label["label"] for label in entry.get("out-label", [])]


def label_of(lsp, side):
    """Of an LSP in ietf-te, "upstream" or "downstream"; None where it has no such side."""
    info = lsp.get(f"ietf-te-device:{side}-info")
    return info and int.from_bytes(base64.b64decode(info["label"]), "big")


def senders(router):
    """The tunnel id, the LSP id and the reserved rate of each LSP that RSVP has."""
    return [(row["tunnel-id"], row["lsp-id"], row["reserved"])
            for row in router.daemon.show("rsvp")["sessions"]]


def reserved(router):
    return {row["name"]: row["reserved"] for row in router.daemon.show("rsvp")["interfaces"]
            if row["reserved"]}


def walked(router):
    return cells_of_walk(router.daemon.snmpd.walk(TE_MIB))
