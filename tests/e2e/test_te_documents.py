"""ietf-te in `verify`, `convert`, `yang2walk` and `map`, from us and from other devices."""
import json
import re

import pytest

import te_walks
import walks
from paths import ROOT
from pcepd import PCEPCTL
from rsvp_config import explicit, node_hop, path, tunnel
from te_walks import HERE, THERE, WEB, WEB_LSP, packed, resource_pointer, row, walk_text

TYPES = "ietf-te-types:"
ROUTER = walk_text(te_walks.router())
PCEP = walks.walk_text({("pcePcepEntityMaxSessions", 1): 5, walks.MAX_RATE: 6})
INDEX = ".7.0.3221225985.3325256713"


def pcepctl(lab, command, *contents, options=(), status=0):
    """Returns the output and the messages, which call the files "0", "1" and so on."""
    folder = lab.new_folder("files")
    for number, content in enumerate(contents):
        (folder / str(number)).write_bytes(
            (content if isinstance(content, str) else json.dumps(content)).encode())
    result = lab.run([PCEPCTL, command, *map(str, range(len(contents))), *options], cwd=folder,
                     status=status, text=False)
    return result.stdout.decode(), [re.sub(r"^pcepctl: (error: |warning: )?", "", line)
                                    for line in result.stderr.decode().splitlines()]


def document_of(lab, walk, *options):
    return pcepctl(lab, "walk2yang", walk, options=options)[0]


def differences(lab, walk, document, *options):
    found = json.loads(pcepctl(lab, "verify", walk, document, options=["--json", *options],
                               status=None)[0])
    return [tuple(difference.values()) for difference in found]


def test_verify_names_each_difference_in_both_views(lab):
    document = document_of(lab, ROUTER)
    assert pcepctl(lab, "verify", ROUTER, document) == (
        "", [f"0 of {len(te_walks.router())} values differ"])
    cells = (te_walks.router() | row("", *WEB, Descr=b"\xff", TotalUpTime=1, OperStatus=2)
             | row("", *WEB_LSP, SessionAttributes=b"") | row("ARHop", 30, 1, IpAddr=b"\1\2\3\4"))
    del cells["mplsTunnelResourceWeight", 6]
    ends = "[source/te-node-id='192.0.2.1'][destination/te-node-id='198.51.100.9']"
    entry = f"/ietf-te:te/tunnels/tunnel[identifier='7']{ends}"
    steady = [
        (f"mplsTunnelDescr{INDEX}", "\\xff", 'to Z\u00fcrich: "fast"',
         f"{entry}/description"),
        ("mplsTunnelSessionAttributes.7.3.3221225985.3325256713", "0x",
         "merging-permitted record-route",
         "/ietf-te:te/lsps/lsp[tunnel-id='7'][lsp-id='3'][source='192.0.2.1']"
         "[destination='198.51.100.9']/pcep-bridge:mib/session-attributes"),
        (f"mplsTunnelOperStatus{INDEX}", "down(2)", "up(1)", f"{entry}/operational-state"),
        ("mplsTunnelResourceWeight.6", None, "70",
         "/ietf-te:te/pcep-bridge:mib/resource[index='6']/weight"),
        ("mplsTunnelARHopIpAddr.30.1", "1.2.3.4", "192.0.2.13",
         "/ietf-te:te/pcep-bridge:mib/actual-hop[list='30'][index='1']/address")]
    assert differences(lab, walk_text(cells), document, "--ignore-counters") == steady
    assert differences(lab, walk_text(cells), document) == [
        *steady[:2], (f"mplsTunnelTotalUpTime{INDEX}", "1", "9378405",
                      f"{entry}/pcep-bridge:mib/total-up-time"), *steady[2:]]


def test_without_our_nodes_routes_and_bandwidth_are_compared_by_meaning(lab):
    document = document_of(lab, ROUTER, "--standard-only")
    assert differences(lab, ROUTER, document) == []
    for old, new in ("192.0.2.13", "192.0.2.14"), ("192.0.2.66", "192.0.2.67"), ('"1500"', '"9"'):
        document = document.replace(old, new)
    options = "192.0.2.5, 198.51.100.9 interface 258 | AS 64496 loose, not 192.0.2."
    assert [found[:3] for found in differences(lab, ROUTER, document)] == [
        (f"mplsTunnelResourcePointer{INDEX}", "1500 kbit/s", "9 kbit/s"),
        (f"mplsTunnelHopTableIndex{INDEX}", options + "66", options + "67"),
        ("mplsTunnelARHopTableIndex.7.3.3221225985.3325256713",
         "192.0.2.13, 198.51.100.9 interface 19", "192.0.2.14, 198.51.100.9 interface 19")]


def test_a_mib_that_only_one_side_has_is_passed_over(lab):
    both, pcep, te = (document_of(lab, walk) for walk in (ROUTER + PCEP, PCEP, ROUTER))
    for walk, document, message in [(ROUTER + PCEP, pcep, "only the walk has tunnels"),
                                    (PCEP, both, "only the document has tunnels"),
                                    (ROUTER + PCEP, te, "only the walk has PCEP objects")]:
        assert pcepctl(lab, "verify", walk, document)[1][0] == (
            f"{message}, and they were not compared")
    pcepctl(lab, "verify", ROUTER, pcep, status=1)
    assert json.loads(both) == json.loads(pcep) | json.loads(te)
    assert pcepctl(lab, "yang2walk", pcep, te) == (ROUTER + PCEP, [])
    assert pcepctl(lab, "yang2walk", both, te, status=1)[1] == [
        "1: an earlier file has tunnels too, and the MIB holds one router's"]


def test_only_the_first_entity_in_the_current_revision_gets_the_tunnels(lab):
    walk = ROUTER + walks.walk_text(walks.random_cells(1, entities=(3, 4), peers=0))
    assert "ietf-te:te" in json.loads(document_of(lab, walk, "--entity", "3"))
    for options, note in [
            (["--entity", "4"], "the tunnels are in the document of entity 3 (1)"),
            (["--entity", "3", "--revision", "2017-07-01"],
             "left out RSVP and tunnels: this revision has no place for them (1)")]:
        document, notes = pcepctl(lab, "walk2yang", walk, options=options)
        assert list(json.loads(document)) == ["ietf-pcep:pcep"] and note in notes
    assert "this configures the tunnels too; for PCEP alone, take ietf-te out (1)" in pcepctl(
        lab, "walk2yang", walk, options=["--entity", "3", "--config"])[1]
    assert pcepctl(lab, "walk2yang", ROUTER, options=["--entity", "1"], status=1)[1] == [
        "there is no entity, only tunnels"]


def lsp(name, lsp_id, **more):
    return {"tunnel-name": name, "lsp-id": lsp_id, "node": "192.0.2.1", **more}


DEVICE = {"ietf-te:te": {
    "globals": {"named-path-constraints": {"named-path-constraint": [{
        "name": "red", "path-affinities-values": {"path-affinities-value": [
            {"usage": f"{TYPES}resource-aff-exclude-any", "value": "01:00"}]}}]}},
    "tunnels": {"tunnel": [
        tunnel("a", "198.51.100.9", path(named_path_constraint="red"), rate=125000, color=9),
        tunnel("b", "198.51.100.9", explicit("192.0.2.5", node_hop("2001:db8::1", "loose"),
                                             active=True), identifier=1, setup_priority=3,
               source={"te-node-id": "192.0.2.1"}, operational_state=f"{TYPES}tunnel-state-up")]},
    "lsps": {"lsp": [
        lsp("b", 4, **{"origin-type": "ingress", "lsp-actual-route-information": {
            "lsp-actual-route-information": [
                {"index": 10, "numbered-link-hop": {"link-tp-id": "192.0.2.5"}},
                {"index": 20, "label-hop": {"te-label": {"generic": "AAAAEA=="}}}]}}),
        lsp("c", 5, source="2001:db8::2", **{"operational-state": f"{TYPES}lsp-state-setting-up"})
    ]}}}


def test_a_device_s_document_gets_rows_with_chosen_indexes(lab):
    usual = dict(Role=1, SignallingProto=2, HoldingPrio=7, AdminStatus=1)
    hop = dict(Include=1, PathOptionName=b"primary", EntryPathComp=2)
    assert pcepctl(lab, "yang2walk", DEVICE) == (walk_text({
        **row("", 0, Configured=4, Active=1),
        **row("", 2, 0, 0, THERE, Name=b"a", SetupPrio=7, ExcludeAnyAffinity=256,
              ResourcePointer=resource_pointer(1), **usual),
        **row("", 1, 0, HERE, THERE, Name=b"b", SetupPrio=3, OperStatus=1, HopTableIndex=1,
              PathInUse=1, **usual),
        **row("", 1, 4, HERE, THERE, Name=b"b", Role=1, ARHopTableIndex=1),
        **row("", 3, 5, 0, 0, Name=b"c", OperStatus=2),
        **row("Hop", 1, 1, 1, AddrType=1, IpAddr=packed("192.0.2.5"), IpPrefixLen=32, Type=1,
              **hop),
        **row("Hop", 1, 1, 2, AddrType=2, IpAddr=packed("2001:db8::1"), IpPrefixLen=128, Type=2,
              **hop),
        **row("Resource", 1, MaxRate=1000, MeanRate=1000),
        **row("ARHop", 1, 1, AddrType=1, IpAddr=packed("192.0.2.5"))}), [])


def test_convert_says_what_no_row_holds(lab):
    notes = pcepctl(lab, "convert", DEVICE)[1]
    assert ("left out /ietf-te:te/tunnels/tunnel/color: only what the MIB shows is converted (1)"
            in notes)
    assert pcepctl(lab, "convert", document_of(lab, ROUTER)) == (document_of(lab, ROUTER), [])


@pytest.mark.parametrize("old, new, cause", [
    ('"setup-priority": 5', '"setup-priority": 9', "Unsatisfied range"),
    ('"instance": 0', '"instance": 3', "an earlier entry has the same index in the MIB")])
def test_a_fault_costs_a_document_of_both_only_its_tunnels(lab, old, new, cause):
    te, both = (document_of(lab, walk).replace(old, new, 1) for walk in (ROUTER, ROUTER + PCEP))
    assert cause in pcepctl(lab, "yang2walk", te, status=1)[1][0]
    output, messages = pcepctl(lab, "yang2walk", both)
    assert output == PCEP
    assert cause in messages[1] and messages[1].endswith("ietf-te is skipped until that is mended")


def test_map_finds_an_object_by_name_oid_or_any_of_its_paths(lab):
    def found(query):
        return json.loads(lab.run([PCEPCTL, "map", "--json", query]).stdout)

    for query in ("MPLS-TE-STD-MIB::mplsTunnelName.1", f".1.3.6.1.2.1.10.166.3.2.2.1.5{INDEX}",
                  "tunnels/tunnel/name", "lsp/tunnel-name", "tunnel/pcep-bridge:mib/name"):
        assert found(query) == [{
            "object": "mplsTunnelName", "oid": ".1.3.6.1.2.1.10.166.3.2.2.1.5",
            "syntax": "SnmpAdminString", "access": "read-only",
            "yang": "/ietf-te:te/tunnels/tunnel/name", "note": "an LSP's tunnel-name"}]
    assert {item["object"]: item["oid"] for item in found("MPLS-TE-STD-MIB")
            if item["access"] == "read-only"} == {
        name: te_walks.dotted(column.oid) for name, column in te_walks.columns().items()}


def test_the_mapping_page_is_what_map_prints(lab):
    page = (ROOT / "docs/mapping-te.md").read_text()
    assert page[page.index("| object |"):] == lab.run(
        [PCEPCTL, "map", "--markdown", "MPLS-TE-STD-MIB"]).stdout
