"""
Seeded walks of legal PCE-PCEP-MIB values. Types and ranges come from the MIB file, not the product.

A state is {(object name, *index): value}, as in correspondence.py: an index is the entity's number,
then an address as text ("" for none), then "local" or "remote"; a value is a number or bytes.

    cells = random_cells(seed=1, entities=(0, 7), peers=3)
    text = walk_text(with_gaps(cells, seed=1))
"""
import collections
import functools
import ipaddress
import random
import re
import xml.etree.ElementTree as ElementTree

from paths import ROOT
from schema_facts import smi_tool
from snmp import INITIATORS, PCEP_MIB, OwnAgent, mib_oids

MOST = 2**32 - 1
MAX_RATE = ("pcePcepNotificationsMaxRate", 0)
TABLES = ("pcePcepEntity", "pcePcepPeer", "pcePcepSess")
ADDRESS_TYPES = {0: 0, 4: 1, 16: 2}
LABELS = {"Unsigned32": "Gauge32", "Counter32": "Counter32", "TimeStamp": "Timeticks",
          "InetAddress": "STRING"}
PRINTABLE = bytes([*range(9, 14), *range(32, 127)])
AWKWARD = b'"\\\n\r\t .=|:0A'

# `label` is the type as snmpwalk prints it; `values` is a range, or an enumeration's numbers.
Column = collections.namedtuple("Column", "name label values")


def column_of(element):
    syntax = element.find("syntax")
    base = syntax.find(".//*[@name][@module]")
    name = syntax[0].get("basetype") if base is None else base.get("name")
    numbers = [int(item.get("number")) for item in syntax.iter("namednumber")]
    ranges = [range(int(item.get("min")), int(item.get("max")) + 1)
              for item in syntax.iter("range")]
    # RFC 7420's compliance statement asks for these three address types only.
    named = {"TruthValue": [1, 2], "InetAddressType": [0, 1, 2]}.get(name)
    values = numbers or named or (ranges[0] if ranges else range(MOST + 1))
    return Column(element.get("name"), "INTEGER" if numbers or named else LABELS[name], values)


@functools.cache
def columns():
    """{name: Column} of every object that a walk shows."""
    dump, _ = smi_tool("smidump", [ROOT / "mibs", ROOT / "mibs/base"], "-k", "-f", "xml",
                       "PCE-PCEP-MIB")
    root = ElementTree.fromstring(dump)
    return {element.get("name"): column_of(element)
            for element in [*root.iter("column"), *root.iter("scalar")]
            if element.findtext("access").startswith("read")}


def random_value(rng, column):
    values = column.values
    if isinstance(values, list):
        return rng.choice(values)
    return rng.choice([values[0], values[0], values[1], values[-2], values[-1],
                       rng.choice(values), rng.choice(values[:1000])])


def random_address(rng):
    """Empty, binary, printable, or made of what needs escaping. Never IPv4-mapped."""
    alphabet = rng.choice([range(256), range(256), b"\0\0\0\1", PRINTABLE, AWKWARD])
    return bytes(rng.choices(alphabet, k=rng.choice([0, 4, 4, 4, 16, 16, 16])))


def address_text(octets):
    return str(ipaddress.ip_address(octets)) if octets else ""


def random_row(rng, table, *index):
    return {(name, *index): random_value(rng, column) for name, column in columns().items()
            if name.startswith(table)}


def random_entity(rng, index, peers):
    cells = random_row(rng, "pcePcepEntity", index)
    address = cells["pcePcepEntityAddr", index] = random_address(rng)
    cells["pcePcepEntityAddrType", index] = ADDRESS_TYPES[len(address)]
    addresses = set()
    while len(addresses) < peers:
        addresses.add(address_text(random_address(rng)))
    for peer in sorted(addresses):
        cells |= random_row(rng, "pcePcepPeer", index, peer)
        for initiator in rng.choice([[], ["local"], ["remote"], ["local", "remote"]]):
            cells |= random_row(rng, "pcePcepSess", index, peer, initiator)
    return cells


def random_cells(seed, entities=(1,), peers=3):
    """Every column of each entity, of its `peers` peers, and of their 0 to 2 sessions."""
    rng = random.Random(seed)
    cells = {MAX_RATE: random_value(rng, columns()[MAX_RATE[0]])}
    for index in entities:
        cells |= random_entity(rng, index, peers)
    return cells


def with_gaps(cells, seed):
    """Without some tables, columns and single cells. Each entity keeps at least one cell."""
    rng = random.Random(seed)
    share = rng.choice([0.05, 0.3, 0.9])
    tables = tuple(table for table in TABLES if rng.random() < 0.2)
    names = {name for name in columns() if name.startswith(tables) or rng.random() < share / 2}
    kept = {cell for cell in cells if cell[0] not in names and rng.random() >= share}
    for index in sorted(entities_of(cells) - entities_of(kept)):
        kept.add(rng.choice([cell for cell in cells if cell != MAX_RATE and cell[1] == index]))
    return {cell: value for cell, value in cells.items() if cell in kept}


def entities_of(cells):
    return {cell[1] for cell in cells if cell != MAX_RATE}


@functools.cache
def index_numbers(entity, address=None, initiator=None):
    if address is None:
        return (entity,)
    octets = ipaddress.ip_address(address).packed if address else b""
    return (entity, ADDRESS_TYPES[len(octets)], len(octets), *octets,
            *([INITIATORS[initiator]] if initiator else []))


def cell_numbers(cell):
    return (*map(int, mib_oids()[cell[0]].split(".")[1:]), *index_numbers(*cell[1:]))


def octets_text(octets):
    if not octets:
        return '""'
    if all(octet in PRINTABLE for octet in octets):
        return 'STRING: "' + octets.decode().replace("\\", "\\\\").replace('"', '\\"') + '"'
    return "Hex-STRING: " + "".join(f"{octet:02X} " for octet in octets)


def ticks_text(ticks):
    days, seconds = divmod(ticks // 100, 86400)
    day_text = {0: "", 1: "1 day, "}.get(days, f"{days} days, ")
    return (f"Timeticks: ({ticks}) {day_text}{seconds // 3600}:{seconds // 60 % 60:02}:"
            f"{seconds % 60:02}.{ticks % 100:02}")


def value_text(name, value):
    label = columns()[name].label
    if label == "STRING":
        return octets_text(value)
    return ticks_text(value) if label == "Timeticks" else f"{label}: {value}"


def walk_text(cells):
    """What `snmpwalk -On` prints with no MIBs. It may hold a CR: write and compare it as bytes."""
    rows = sorted((cell_numbers(cell), value_text(cell[0], value)) for cell, value in cells.items())
    return "".join(f".{'.'.join(map(str, numbers))} = {text}\n" for numbers, text in rows)


def serve(lab, *paths):
    """A pcepd that serves the files and has no speaker; returns a manager for it."""
    agent = OwnAgent(lab, start=False)
    agent.pcepd.config = None
    agent.pcepd.options += [word for path in paths for word in ("--serve", path)]
    agent.pcepd.start()
    return agent


def real_walk(agent, *options, end_line=False):
    """What the real snmpwalk prints, CRs too; the end-of-MIB line only if asked for."""
    text = agent.lab.run(["snmpwalk", *agent.credentials, "-t", "10", "-r", "0", *options,
                          agent.address, PCEP_MIB], text=False).stdout.decode()
    return text if end_line else re.sub(r"(?m)^.*No more variables left.*\n", "", text)
