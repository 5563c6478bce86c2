"""
Walks of MPLS-TE-STD-MIB. Numbers and types come from the MIB file, not the product.

A state is {(object name, *index): value}. A value is a number, bytes, or an OID as a tuple.
"""
import collections
import functools
import ipaddress
import random
import re
import xml.etree.ElementTree as ElementTree

import walks
from paths import ROOT
from schema_facts import smi_tool
from snmp import TE_MIB
from te_modules import published_modules
from yanglint import BRIDGE, BRIDGE_RSVP, Yanglint

PREFIX = "mplsTunnel"
INDEX_LENGTHS = {"": 4, "Hop": 3, "Resource": 1, "ARHop": 2, "CHop": 2}
LABELS = {"Counter32": "Counter32", "TimeTicks": "Timeticks", "TimeStamp": "Timeticks",
          "RowPointer": "OID", "SnmpAdminString": "STRING", "Bits": "STRING",
          **dict.fromkeys(["TeHopAddress", "TeHopAddressAS", "TeHopAddressUnnum", "MplsLSPID"],
                          "STRING"),
          **dict.fromkeys(["Enumeration", "Integer32", "InterfaceIndexOrZero", "TruthValue",
                           "MplsOwner", "RowStatus", "StorageType", "TeHopAddressType"], "INTEGER")}

# `table` is None for a scalar; `label` is the type as snmpwalk prints it.
Column = collections.namedtuple("Column", "oid table type label")


def column_of(element, table):
    syntax = element.find("syntax")
    base = syntax.find(".//*[@name][@module]")
    name = syntax[0].get("basetype") if base is None else base.get("name")
    return Column(tuple(map(int, element.get("oid").split("."))), table, name,
                  LABELS.get(name, "Gauge32"))


@functools.cache
def columns():
    """{name: Column} of every object that a walk of ours shows."""
    dump, _ = smi_tool("smidump", [ROOT / "mibs", ROOT / "mibs/base"], "-k", "-f", "xml",
                       "MPLS-TE-STD-MIB")
    root = ElementTree.fromstring(dump)
    found = {element.get("name"): column_of(element, None) for element in root.iter("scalar")}
    for table in root.iter("table"):
        name = table.get("name").removeprefix(PREFIX).removesuffix("Table")
        found |= {element.get("name"): column_of(element, name) for element in table.iter("column")
                  if name in INDEX_LENGTHS and element.findtext("access").startswith("read")}
    return found


def numbers(cell):
    return columns()[cell[0]].oid + cell[1:]


def dotted(oid):
    return "".join(f".{number}" for number in oid)


def value_text(name, value):
    label = columns()[name].label
    if label == "STRING":
        return re.sub(r"((?:[0-9A-F]{2} ){16})(?=.)", "\\1\n", text) if (
            text := walks.octets_text(value)).startswith("Hex") else text
    if label == "Timeticks":
        return walks.ticks_text(value)
    return f"{label}: {dotted(value) if label == 'OID' else value}"


def walk_text(cells):
    """What `snmpwalk -On` prints with no MIBs. It may hold a CR: write and compare it as bytes."""
    return "".join(f"{dotted(numbers(cell))} = {value_text(cell[0], cells[cell])}\n"
                   for cell in sorted(cells, key=numbers))


def cells_of_walk(walk):
    """From what Manager.walk(TE_MIB) gives. It checks the types."""
    names = {column.oid: name for name, column in columns().items()}
    cells = {}
    for bind in walk.values():
        oid = tuple(map(int, bind.oid.split(".")[1:]))
        length = 11 if oid[:11] in names else 13
        name = names[oid[:length]]
        assert bind.syntax.removeprefix("Hex-") == columns()[name].label, bind
        cells[(name, *oid[length:])] = (tuple(map(int, bind.value.split(".")[1:]))
                                        if bind.syntax == "OID" else bind.value)
    return cells


def real_walk(agent, *options):
    """What the real snmpwalk prints, as bytes, without the end-of-MIB line."""
    text = agent.lab.run(["snmpwalk", *agent.credentials, "-t", "10", "-r", "0", *options,
                          agent.address, TE_MIB], text=False).stdout
    return re.sub(rb"(?m)^.*No more variables left.*\n", b"", text)


def published_yanglint(lab, shared, *more):
    folder = shared / "standards/yang"
    return Yanglint(lab, *published_modules(shared), *folder.glob("ietf-pcep*@*.yang"), *more)


def yanglint_with_ours(lab, shared):
    return published_yanglint(lab, shared, BRIDGE, BRIDGE_RSVP)


def lsr(address):
    return int(ipaddress.ip_address(address))


def packed(address):
    return ipaddress.ip_address(address).packed


def resource_pointer(index):
    return (*columns()["mplsTunnelResourceMaxRate"].oid, index)


def row(table, *index, **values):
    return {(PREFIX + table + name, *index): value for name, value in values.items()}


HERE, THERE, ELSEWHERE = map(lsr, ["192.0.2.1", "198.51.100.9", "203.0.113.200"])
WEB = (7, 0, HERE, THERE)
WEB_LSP = (7, 3, HERE, THERE)
PASSING = (1, 12, ELSEWHERE, THERE)


def router():
    """A tunnel with two path options and its LSP, and an LSP that passes. No two values alike."""
    shared = dict(
        Name=b"web", Descr="to Z\u00fcrich: \"fast\"".encode(), IsIf=1, IfIndex=41, Owner=2, Role=1,
        XCPointer=(1, 3, 6, 1, 2, 1, 10, 166, 2, 1, 10, 1, 4, 1, 9, 1, 0, 1, 8), SignallingProto=2,
        SetupPrio=5, HoldingPrio=4, SessionAttributes=b"\x48", LocalProtectInUse=2,
        ResourcePointer=resource_pointer(6), PrimaryInstance=3, InstancePriority=11,
        HopTableIndex=20, PathInUse=2, ARHopTableIndex=30, CHopTableIndex=40,
        IncludeAnyAffinity=0x80000001, IncludeAllAffinity=0x300, ExcludeAnyAffinity=0x40,
        TotalUpTime=9378405, InstanceUpTime=12345, PrimaryUpTime=23456, PathChanges=13,
        LastPathChange=34567, CreationTime=45678, StateTransitions=15, AdminStatus=1, OperStatus=1,
        RowStatus=1, StorageType=5)
    hop = dict(AddrType=1, IpPrefixLen=32, Type=1, Include=1, EntryPathComp=2, RowStatus=1,
               StorageType=3)
    loose = hop | dict(PathOptionName=b"other", EntryPathComp=1)
    return {
        **row("", 0, Configured=3, Active=2, TEDistProto=b"\x40", MaxHops=33,
              NotificationMaxRate=50, IndexNext=8, HopListIndexNext=21, ResourceIndexNext=9,
              NotificationEnable=1),
        **row("", *WEB, **shared), **row("", *WEB_LSP, **shared | {"Descr": b"", "IsIf": 2}),
        **row("", *PASSING, Name=b"theirs", Owner=6, Role=2, SignallingProto=2, OperStatus=2,
              XCPointer=(0, 0), SessionAttributes=b"\0"),
        **row("Hop", 20, 1, 1, **hop, IpAddr=packed("192.0.2.5"), PathOptionName=b"direct"),
        **row("Hop", 20, 1, 2, **hop | {"AddrType": 4}, IpAddr=packed("198.51.100.9"),
              AddrUnnum=bytes([0, 0, 1, 2]), PathOptionName=b"direct"),
        **row("Hop", 20, 2, 1, **loose | {"AddrType": 3, "Type": 2},
              AsNumber=bytes([0, 0, 251, 240])),
        **row("Hop", 20, 2, 2, **loose | {"Include": 2}, IpAddr=packed("192.0.2.66")),
        **row("Hop", 20, 2, 3, **loose | {"AddrType": 5}, LspId=bytes([0, 77])),
        **row("Resource", 6, MaxRate=2000, MeanRate=1500, MaxBurstSize=1000, MeanBurstSize=900,
              ExBurstSize=800, Frequency=3, Weight=70, RowStatus=2, StorageType=2),
        **row("ARHop", 30, 1, AddrType=1, IpAddr=packed("192.0.2.13"), LspId=bytes([0, 78])),
        **row("ARHop", 30, 2, AddrType=4, IpAddr=packed("198.51.100.9"),
              AddrUnnum=bytes([0, 0, 0, 19])),
        **row("CHop", 40, 1, AddrType=2, IpAddr=packed("2001:db8::d"), IpPrefixLen=128, Type=1,
              AsNumber=bytes([0, 1, 0, 2]), AddrUnnum=bytes([0, 0, 0, 23]), LspId=bytes([0, 79])),
        **row("CHop", 40, 2, AddrType=1, IpAddr=packed("198.51.100.0"), IpPrefixLen=24, Type=2)}


TEXTS = [b"", b"web", b"web", b"web", b" ", b" lead", b"trail ", b"a\nb", b"a\r\nb\r", b"\t",
         b"\0", b"\xff\xfe", b"\\xff\\xfe", "Z\u00fcrich \U0001F600".encode(), b"it's \"both\"",
         b"<&>]]>", b"\xef\xbf\xbf", b"\xed\xa0\x80", b"\xc0\x80", b"\xc2\x85", b"\x7f", b"None",
         b"41 42 ", b"NULL", b"No Such Instance", b"x" * 255, b"\xfe" * 255, b"\n" * 40, b"\\",
         b"@0.0.0.0>0.0.0.0#0", b"web@0.0.0.1>0.0.0.0#1", b"path-1",
         b"a\n.1.3.6.1.2.1.10.166.3.1.1.0 = Gauge32: 9\nb"]
SMALL = [0, 1, 1, 1, 2, 2, 3]


def random_octets(rng, column):
    if column.type == "SnmpAdminString":
        return rng.choice(TEXTS)
    length = rng.choice([1, 1, 1, 0, 2, 4] if column.type == "Bits" else [4, 4, 4, 16, 0, 2, 6, 32])
    alphabet = rng.choice([range(256), b"\0\0\xff", walks.PRINTABLE, walks.AWKWARD])
    return rng.choice([bytes(rng.choices(alphabet, k=length))] * 9
                      + [packed("::ffff:192.0.2.1")] * (column.type != "Bits"))


def random_value(rng, name):
    """Mostly legal and small, so that rows refer to each other; but anything of the right type."""
    column = columns()[name]
    if column.label == "STRING":
        return random_octets(rng, column)
    if column.label == "OID":
        return rng.choice([(0, 0), resource_pointer(rng.choice(SMALL)), resource_pointer(1) + (1,),
                           (1, 3, 6, 1, 4, 1, 9, walks.MOST), (1, 3, *range(126))])
    if column.label == "INTEGER":
        return rng.choice([*SMALL * 2, 4, 5, 6, 7, 8, -1, -2**31, 2**31 - 1])
    return rng.choice([*SMALL * 2, 24, 32, 32, 128, 65536, walks.MOST, rng.randrange(walks.MOST)])


def random_index(rng, table):
    if table:
        return [rng.choice([*SMALL, walks.MOST]) for _ in range(INDEX_LENGTHS[table])]
    ends = [0, 1, HERE, HERE, HERE, walks.MOST]
    return [rng.choice([0, 1, 1, 1, 65535, 65537]), rng.choice([0, 0, 0, 1, 2, 65536, 65537]),
            rng.choice(ends), rng.choice(ends[:3])]


def random_cells(seed):
    rng = random.Random(seed)
    share = rng.choice([1, 1, 0.9, 0.5, 0.1])
    rows = [(None, [0])] + [(table, random_index(rng, table)) for table in INDEX_LENGTHS
                            for _ in range(rng.choice([0, 8, 8, 20]))]
    cells = {(name, *index): random_value(rng, name) for table, index in rows
             for name, column in columns().items()
             if column.table == table and rng.random() < share}
    return cells or {("mplsTunnelActive", 0): 0}
