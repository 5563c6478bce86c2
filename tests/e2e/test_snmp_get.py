"""GET, GETNEXT and GETBULK, through snmpd and from pcepd's own agent."""
import bisect
import random
import re

import pytest

from paths import ROOT
from peer import connect
from snmp import MODES, PCEP_MIB, mib_oids, oid, serve

pytestmark = pytest.mark.parametrize("mode", MODES)

LARGEST = 2**32 - 1
NO_OBJECT = "No Such Object available on this agent at this OID"
NO_INSTANCE = "No Such Instance currently exists at this OID"
WIRE_SYNTAX = {"INTEGER": "INTEGER", "TruthValue": "INTEGER", "InetAddressType": "INTEGER",
               "Unsigned32": "Gauge32", "Counter32": "Counter32", "TimeStamp": "Timeticks",
               "InetAddress": "Hex-STRING"}


def accessible_objects():
    """Each name, and the type that it has on the wire."""
    definitions = re.findall(r"(\w+) OBJECT-TYPE\s+SYNTAX\s+(\w+).*?MAX-ACCESS\s+([\w-]+)",
                             (ROOT / "mibs/PCE-PCEP-MIB.txt").read_text(), re.DOTALL)
    return {name: WIRE_SYNTAX[syntax] for name, syntax, access in definitions
            if access != "not-accessible"}


def instances(index, peers):
    """The OID and the syntax of every cell, when each peer has a session."""
    rows = {"pcePcepEntity": [(index,)], "pcePcepNotifications": [(0,)],
            "pcePcepPeer": [(index, peer) for peer in peers],
            "pcePcepSess": [(index, peer, "remote") for peer in peers]}
    cells = [(oid(name, *row), syntax) for name, syntax in accessible_objects().items()
             for table in rows if name.startswith(table) for row in rows[table]]
    return sorted(cells, key=lambda cell: numbers(cell[0]))


def numbers(text):
    return tuple(map(int, text.split(".")[1:]))


def dotted(ids):
    return "".join(f".{part}" for part in ids)


def near(chance, cell):
    """An OID in the MIB's subtree that is the cell's, but cut, changed or extended."""
    def odd():
        return chance.choice([0, 1, 2, 3, 4, 16, 255, 256, 2**31 - 1, 2**31, LARGEST])

    ids, root = list(cell), len(numbers(PCEP_MIB))
    if chance.random() < 0.5:
        at = chance.randrange(root, len(ids))
        ids[at] = chance.choice([odd(), max(ids[at] - 1, 0), min(ids[at] + 1, LARGEST)])
    if chance.random() < 0.5:
        del ids[chance.randint(root, len(ids)):]
    if chance.random() < 0.3:
        ids += [odd() for _ in range(chance.choice([1, 1, 2, 20, 128 - len(ids)]))]
    return tuple(ids)


def inside(varbinds):
    return [bind.oid if bind.syntax and bind.oid.startswith(PCEP_MIB + ".") else None
            for bind in varbinds]


@pytest.mark.threads
def test_every_object_has_its_syntax_and_a_live_value(lab, mode):
    pce, manager = serve(lab, mode, {"keepalive-timer": 40, "dead-timer": 160})
    assert [(bind.oid, bind.syntax) for bind in manager.walk().values()] == instances(1, [])

    peer = connect(lab, pce.address, lab.address(2)).establish(50, 200, 77)
    peer.barrier()
    walk = manager.walk()
    assert len(walk) == len(accessible_objects()) == 121
    assert [(bind.oid, bind.syntax) for bind in walk.values()] == instances(1, [peer.address])
    assert [bind.oid for bind in manager.ask("snmpwalk", PCEP_MIB) if bind.syntax] == list(walk)

    row = (1, peer.address, "remote")
    expected = {oid("pcePcepEntityAddr", 1): bytes(map(int, pce.address.split("."))),
                oid("pcePcepEntityAddrType", 1): 1, oid("pcePcepEntityKeepAliveTimer", 1): 40,
                oid("pcePcepPeerSessionExists", *row[:2]): 1, oid("pcePcepSessRemoteID", *row): 77,
                oid("pcePcepSessPeerDeadTimer", *row): 200, oid("pcePcepSessOverloaded", *row): 2,
                oid("pcePcepSessNumPCErrSent", *row): 1}
    assert {name: walk[name].value for name in expected} == expected
    peer.barrier()
    assert manager.get(oid("pcePcepSessNumPCErrSent", *row)) == 2


@pytest.mark.parametrize("index", [0, 7, LARGEST])
def test_any_starting_oid(netns_lab, mode, index):
    lab = netns_lab
    # As text, and as signed bytes, these sort in other orders than as an index.
    peers = ["fd00::ff", lab.address(200), "fd00::2", lab.address(10), "fd00::1:0", lab.address(9)]
    lab.add_address("fd00::1", *(peer for peer in peers if ":" in peer))
    pce, manager = serve(lab, mode, {"addr": [lab.address(1), "fd00::1"],
                                     "pcep-bridge:accept-from": [lab.prefix, "fd00::/64"],
                                     "pcep-bridge:mib-index": index})
    for peer in peers:
        connect(lab, "fd00::1" if ":" in peer else pce.address, peer).establish().barrier()
    names = [name for name, _ in instances(index, peers)]
    assert list(manager.walk()) == names

    cells = [numbers(name) for name in names]
    columns = tuple(mib_oids()[name] + "." for name in accessible_objects())
    names += [None] * 3
    chance = random.Random(index)
    edges = [numbers(PCEP_MIB), numbers(PCEP_MIB)[:-1] + (226, LARGEST), cells[-2], cells[-1]]
    for batch in range(8):
        starts = [near(chance, chance.choice(cells)) for _ in range(40)]
        texts = [dotted(start) for start in starts]
        assert [(bind.oid, None if bind.syntax else bind.value)
                for bind in manager.ask("snmpget", *texts)] == [
            (text, None if text in names else
             NO_INSTANCE if (text + ".").startswith(columns) else NO_OBJECT) for text in texts]

        starts += edges
        texts = [dotted(start) for start in starts]
        following = [bisect.bisect_right(cells, start) for start in starts]
        assert inside(manager.ask("snmpgetnext", *texts)) == [names[at] for at in following]

        # net-snmp answers at most 100 varbinds, and may stop early at the end of its view.
        bulk = inside(manager.ask("snmpbulkget", *texts[:30], options=["-Cn2", "-Cr3"]))
        assert bulk == [names[at] for at in following[:2]] + [
            names[at + step] for step in range(3) for at in following[2:30]]


@pytest.mark.once
def test_indexes_are_not_objects(lab, mode):
    pce, manager = serve(lab, mode, {"peers": [{"addr": lab.address(2), "role": "pcc"}]})
    assert [bind.value for bind in manager.ask(
        "snmpget", oid("pcePcepEntityIndex", 1), oid("pcePcepPeerAddr", 1, lab.address(2)),
        oid("pcePcepPeerSessionExists", 1, lab.address(2)),
        oid("pcePcepSessState", 1, lab.address(2), "remote"))] == [
            NO_OBJECT, NO_OBJECT, 2, NO_INSTANCE]
