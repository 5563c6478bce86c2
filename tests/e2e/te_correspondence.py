"""
Which node of an export is which object of MPLS-TE-STD-MIB, written from the two standards and
pcep-bridge.yang, and not from mapping/. The cells are as in te_walks.py.
"""
import ipaddress
import re

from te_walks import PREFIX, columns, lsr, resource_pointer, row

OWN = "pcep-bridge:mib"
TYPES = "ietf-te-types:"


def numbered(names, first=1):
    """A number that has no name stands for itself."""
    known = {name: number for number, name in enumerate(names.split(), first)}
    return lambda value: value if isinstance(value, int) else known[value]


def truth(value):
    return 2 - value if isinstance(value, bool) else value


def text(value):
    return re.sub(rb"\\x(..)", lambda match: bytes.fromhex(match[1].decode()), value.encode())


def octets(value):
    if isinstance(value, int):
        return value.to_bytes(4, "big")
    return bytes.fromhex(value[2:]) if value[:2] == "0x" else ipaddress.ip_address(value).packed


def bits(names):
    return lambda value: octets(value) if value[:2] == "0x" else bytes(
        [sum(0x80 >> names.split().index(name) for name in value.split())])


def pointer(value):
    return tuple(map(int, value.split(".")))


ADMIN = numbered("up down testing")
OPER = numbered("up down testing unknown dormant not-present lower-layer-down")
STORED = {"row-status": ("RowStatus", numbered("active not-in-service not-ready")),
          "storage-type": ("StorageType",
                           numbered("other volatile non-volatile permanent read-only"))}
SCALARS = {
    "configured": ("Configured", int), "active": ("Active", int), "max-hops": ("MaxHops", int),
    "distribution-protocols": ("TEDistProto", bits("other ospf isis")),
    "notification-max-rate": ("NotificationMaxRate", int),
    "notification-enable": ("NotificationEnable", truth), "next-tunnel-index": ("IndexNext", int),
    "next-hop-list": ("HopListIndexNext", int), "next-resource": ("ResourceIndexNext", int)}
TUNNEL = {
    "identifier": ("Index", int), "instance": ("Instance", int), "source": ("Ingress", lsr),
    "destination": ("Egress", lsr), "name": ("Name", text), "description": ("Descr", text),
    "is-interface": ("IsIf", truth), "if-index": ("IfIndex", int),
    "owner": ("Owner", numbered("unknown other snmp ldp crldp rsvp-te policy-agent")),
    "role": ("Role", numbered("head transit tail head-tail")),
    "cross-connect": ("XCPointer", pointer), "resource": ("ResourcePointer", pointer),
    "signaling-type": ("SignallingProto", numbered("none rsvp crldp other")),
    "setup-priority": ("SetupPrio", int), "hold-priority": ("HoldingPrio", int),
    "session-attributes": ("SessionAttributes", bits(
        "fast-reroute merging-permitted is-persistent is-pinned record-route")),
    "local-protect-in-use": ("LocalProtectInUse", truth),
    "primary-instance": ("PrimaryInstance", int), "instance-priority": ("InstancePriority", int),
    "hop-list": ("HopTableIndex", int), "path-in-use": ("PathInUse", int),
    "actual-hop-list": ("ARHopTableIndex", int), "computed-hop-list": ("CHopTableIndex", int),
    "include-any": ("IncludeAnyAffinity", int), "include-all": ("IncludeAllAffinity", int),
    "exclude-any": ("ExcludeAnyAffinity", int), "total-up-time": ("TotalUpTime", int),
    "instance-up-time": ("InstanceUpTime", int), "primary-up-time": ("PrimaryUpTime", int),
    "path-changes": ("PathChanges", int), "since-path-change": ("LastPathChange", int),
    "creation-time": ("CreationTime", int), "state-transitions": ("StateTransitions", int),
    "admin-state": ("AdminStatus", ADMIN), "operational-state": ("OperStatus", OPER), **STORED}
HOP = {
    "address-type": ("AddrType", numbered("unknown ipv4 ipv6 as-number unnumbered lsp-id", 0)),
    "address": ("IpAddr", octets), "prefix-length": ("IpPrefixLen", int),
    "as-number": ("AsNumber", octets), "link-tp-id": ("AddrUnnum", octets),
    "lsp-id": ("LspId", octets), "hop-type": ("Type", numbered("strict loose")),
    "include": ("Include", truth), "path-name": ("PathOptionName", text),
    "computation": ("EntryPathComp", numbered("dynamic explicit")), **STORED}
RESOURCE = {
    "max-rate": ("MaxRate", int), "mean-rate": ("MeanRate", int), "weight": ("Weight", int),
    "max-burst-size": ("MaxBurstSize", int), "mean-burst-size": ("MeanBurstSize", int),
    "excess-burst-size": ("ExBurstSize", int),
    "frequency": ("Frequency", numbered("unspecified frequent very-frequent")), **STORED}
LISTS = {"hop": ("Hop", ["list", "path-option", "index"], HOP),
         "resource": ("Resource", ["index"], RESOURCE),
         "actual-hop": ("ARHop", ["list", "index"], HOP),
         "computed-hop": ("CHop", ["list", "index"], HOP)}

SIGNALING = numbered(f"{TYPES}path-setup-static {TYPES}path-setup-rsvp")
STANDARD_TUNNEL = {
    "name": ("Name", str.encode), "description": ("Descr", str.encode),
    "identifier": ("Index", int), "source": ("Ingress", lambda end: lsr(end["te-node-id"])),
    "destination": ("Egress", lambda end: lsr(end["te-node-id"])),
    "signaling-type": ("SignallingProto", SIGNALING),
    "setup-priority": ("SetupPrio", int), "hold-priority": ("HoldingPrio", int),
    "admin-state": ("AdminStatus",
                    numbered(f"{TYPES}tunnel-admin-state-up {TYPES}tunnel-admin-state-down")),
    "operational-state": ("OperStatus",
                          numbered(f"{TYPES}tunnel-state-up {TYPES}tunnel-state-down"))}
STANDARD_LSP = {
    "tunnel-name": ("Name", str.encode), "tunnel-id": ("Index", int), "lsp-id": ("Instance", int),
    "source": ("Ingress", lsr), "destination": ("Egress", lsr),
    "origin-type": ("Role", numbered("ingress transit egress")),
    "signaling-type": ("SignallingProto", SIGNALING),
    "operational-state": ("OperStatus", numbered(f"{TYPES}lsp-state-up {TYPES}lsp-state-down"))}


def read(entry, leaves):
    return {leaves[leaf][0]: leaves[leaf][1](value) for leaf, value in entry.items()
            if leaf in leaves}


def row_of(entry, standard):
    """The index, and the other values by the ends of their names."""
    values = read(entry, standard) | read(entry[OWN], TUNNEL)
    for leaf in entry[OWN].get("not-given", []):
        values.pop(TUNNEL[leaf][0], None)
    return [values.pop(part) for part in ("Index", "Instance", "Ingress", "Egress")], values


def tunnels_of(te):
    return te.get("tunnels", {}).get("tunnel", [])


def lsps_of(te):
    return te.get("lsps", {}).get("lsp", [])


def cells_of_export(document):
    te = document["ietf-te:te"]
    settings = {leaf.removeprefix("pcep-bridge:"): value for leaf, value in te.items()}
    cells = row("", 0, **read(settings, SCALARS) | read(te[OWN], SCALARS))
    for entries, standard in (tunnels_of(te), STANDARD_TUNNEL), (lsps_of(te), STANDARD_LSP):
        for index, values in (row_of(entry, standard) for entry in entries):
            cells |= row("", *index, **values)
    for name, (table, keys, leaves) in LISTS.items():
        for entry in te[OWN].get(name, []):
            cells |= row(table, *(entry[key] for key in keys), **read(entry, leaves))
    return cells


def addresses_in_list(cells, table, number):
    return [str(ipaddress.ip_address(value)) for cell, value in sorted(cells.items())
            if cell[:2] == (f"{PREFIX}{table}IpAddr", number)]


def addresses_in_route(entries):
    hops = [entry.get("numbered-link-hop") or entry["numbered-node-hop"] for entry in entries]
    return [hop.get("link-tp-id") or hop["node-id"] for hop in hops]


def assert_standard_nodes_repeat_the_lists(cells, te):
    """For live tunnels whose hops are all addresses: routes, and the signalled bandwidth."""
    for lsp in lsps_of(te):
        index, values = row_of(lsp, STANDARD_LSP)
        route = lsp.get("lsp-actual-route-information", {}).get("lsp-actual-route-information", [])
        assert addresses_in_route(route) == (
            addresses_in_list(cells, "ARHop", values["ARHopTableIndex"]) * (values["Role"] == 1))
    for tunnel in tunnels_of(te):
        index, values = row_of(tunnel, STANDARD_TUNNEL)
        for path in tunnel["primary-paths"]["primary-path"]:
            if path["active"] and values["CHopTableIndex"]:
                best = path["computed-paths-properties"]["computed-path-properties"][0]
                route = best["path-properties"]["path-route-objects"]["path-route-object"]
                assert addresses_in_route(route) == addresses_in_list(cells, "CHop",
                                                                      values["CHopTableIndex"])
        if values["OperStatus"] == 1 and values["ResourcePointer"] != (0, 0):
            resource = values["ResourcePointer"][-1]
            assert values["ResourcePointer"] == resource_pointer(resource)
            assert tunnel["ietf-te-mpls:packet-bandwidth"]["signaled-bandwidth"] == str(
                cells["mplsTunnelResourceMeanRate", resource])


def assert_agree(cells, before, after):
    """A walk between two exports. Only a length of time may differ, and lies between theirs."""
    first, second = cells_of_export(before), cells_of_export(after)
    assert set(first) == set(cells) == set(second), set(first) ^ set(cells)
    wrong = {cell: (first[cell], value, second[cell]) for cell, value in cells.items()
             if not (first[cell] <= value <= second[cell] if columns()[cell[0]].type == "TimeTicks"
                     else first[cell] == value == second[cell])}
    assert not wrong, f"(export, walk, export): {wrong}"
    assert_standard_nodes_repeat_the_lists(cells, before["ietf-te:te"])
