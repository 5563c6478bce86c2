"""A scripted stateful PCC, a PCE for it, and a small network."""
import json
import subprocess

import lsp_wire as lw
import pcep_wire as wire
from networks import Network
from pcep_wire import Type
from speakers import call
from waiting import PATIENCE

HEAD, NORTH_NODE, SOUTH_NODE, TAIL = (f"10.0.0.{host}" for host in (11, 12, 13, 14))
NORTH, SOUTH = ["10.1.0.1", "10.1.0.3"], ["10.1.0.5", "10.1.0.7"]
NORTH_LABELS, SOUTH_LABELS = [16012, 16014], [16013, 16014]

EVERYTHING = {"capabilities": {"pce-initiated": True, "sr-mpls": {"enabled": True}}}
ACTIVE = lw.CAN_UPDATE | lw.CAN_INITIATE
OWN = lw.ADMIN | lw.UP
DELEGATED = OWN | lw.DELEGATE
CREATED = DELEGATED | lw.CREATE


def diamond(north=1, south=5, head=HEAD):
    """Two ways from head to tail, with these TE metrics and 1000 bytes a second each."""
    network = Network()
    for name, address, sid in (("head", head, 16011), ("north", NORTH_NODE, 16012),
                               ("south", SOUTH_NODE, 16013), ("tail", TAIL, 16014)):
        network.node(name, address, sid=sid)
    for index, (a, b, te) in enumerate((("head", "north", north), ("north", "tail", north),
                                        ("head", "south", south), ("south", "tail", south))):
        network.link(a, b, f"10.1.0.{2 * index}", f"10.1.0.{2 * index + 1}", te=te, igp=10,
                     bandwidth=1000)
    return network


def start_pce(lab, entity=None, **options):
    return lab.pcepd({**EVERYTHING, **(entity or {})}, **options)


def ero(hops):
    return wire.ero(*(lw.segment(hop) if isinstance(hop, int) else hop for hop in hops))


def report(plsp_id, flags=OWN, hops=NORTH, after=b"", srp_id=0, lsp_id=1, tlvs=b"", name=None):
    """Hops that are numbers make it an SR path. It is named "lsp1" and so on; "" gives no name."""
    is_sr = any(isinstance(hop, int) for hop in hops)
    name = f"lsp{plsp_id}" if name is None else name
    return lw.pcrpt(lw.srp(srp_id, lw.SR if is_sr else None),
                    lw.lsp(plsp_id, flags, lw.identifiers(HEAD, TAIL, lsp_id),
                           lw.name(name) if name else b"", tlvs), ero(hops), after)


def update(srp_id, plsp_id, hops, *after, flags=lw.DELEGATE | lw.ADMIN):
    return lw.pcupd(lw.srp(srp_id, lw.SR if isinstance(hops[0], int) else None, p=False),
                    lw.lsp(plsp_id, flags, p=False), ero(hops), *after)


def connect_pcc(pce, flags=ACTIVE, tlvs=lw.segment_routing(), host=2):
    pcc = call(pce, host).establish(tlvs=lw.stateful_capability(flags) + tlvs)
    pce.wait_for_session(pcc.address)
    return pcc


def synchronised_pcc(pce, *reports, **options):
    pcc = connect_pcc(pce, **options)
    assert pcc.ask(lw.end_of_sync(), *reports) == []
    return pcc


def hang_up(pce, pcc):
    pcc.send(wire.close())
    pcc.until_closed()


def lsps(pce, *names):
    """A tuple of the named fields for each LSP, or with one name just that field."""
    rows = [tuple(row[name] for name in names) for row in pce.show("lsps")]
    return rows if len(names) > 1 else [row[0] for row in rows]


def entity_of(pce):
    return pce.export()["ietf-pcep:pcep"]["entity"]


def sync_state(pce, pcc):
    peer, = (peer for peer in entity_of(pce)["peers"]["peer"] if peer["addr"] == pcc.address)
    return peer["sessions"]["session"][0].get("lspdb-sync")


class LspCommand:
    """A `pcepctl lsp` whose order has come, and which waits for the answer."""

    def __init__(self, pce, pcc, verb, *arguments):
        self.process = pce.spawn_ctl("lsp", verb, pcc.address, *arguments, "--json", text=True,
                                     stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.order = pcc.expect(Type.PCUPD if verb == "update" else Type.PCINITIATE)

    def result(self):
        output, errors = self.process.communicate(timeout=PATIENCE)
        assert (self.process.returncode, errors) == (0, "")
        return json.loads(output)

    def failure(self):
        output, errors = self.process.communicate(timeout=PATIENCE)
        assert (self.process.returncode, output) == (1, "")
        return errors.removeprefix("pcepctl: error: ").rstrip()
