"""Walk → YANG → walk gives the same bytes, and those are the bytes of the real snmpwalk."""
import json

import pytest

import walks
from correspondence import cells_of_export
from pcepd import PCEPCTL, PCEPD
from snmp import COMMUNITIES, PCEP_MIB, OwnAgent
from walks import MAX_RATE, MOST
from yanglint import BRIDGE, Yanglint

FORMATS = ("json", "xml")


def to_documents(lab, cells, form, *options):
    """One file for each entity."""
    folder = lab.new_folder("walk")
    (folder / "walk").write_bytes(walks.walk_text(cells).encode())
    paths = {index: folder / f"{index}.{form}" for index in sorted(walks.entities_of(cells))}
    for index, path in paths.items():
        lab.run([PCEPCTL, "walk2yang", folder / "walk", "--entity", index, "--format", form,
                 "-o", path, *options])
    return list(paths.values())


def to_walk(lab, paths):
    return lab.run([PCEPCTL, "yang2walk", *paths], text=False).stdout.decode()


def round_trip(lab, cells, form):
    paths = to_documents(lab, cells, form)
    assert to_walk(lab, paths).split("\n") == walks.walk_text(cells).split("\n")
    return paths


def texts(paths):
    return {f"{number}{path.suffix}": path.read_text() for number, path in enumerate(paths)}


def random_states():
    for seed in range(12):
        cells = walks.random_cells(seed, [(1,), (0, 7, MOST), (MOST,)][seed % 3], peers=8)
        yield walks.with_gaps(cells, seed) if seed > 2 else cells


def test_the_states_reach_every_boundary_and_enumeration():
    seen = {(cell[0], value) for cells in random_states() for cell, value in cells.items()}
    wanted = {(name, value) for name, column in walks.columns().items()
              if name.startswith(("pcePcepPeer", "pcePcepSess"))
              for value in (column.values if column.label == "INTEGER"
                            else [column.values[0], column.values[-1]])}
    assert wanted - seen == set()


def entity_boundary_states():
    """Entities are too few above, so here each of their columns steps through its boundaries."""
    timers = [(0, 0), (255, 255), (255, 0), (254, 255), (0, 255), (30, 30)]
    for step, (keepalive, dead) in enumerate(timers):
        cells = walks.random_cells(step, peers=0)
        for cell in cells:
            column = walks.columns()[cell[0]]
            if "Addr" not in column.name:
                cells[cell] = column.values[step % len(column.values) if column.label == "INTEGER"
                                            else -(step % 2)]
        yield cells | {("pcePcepEntityKeepAliveTimer", 1): keepalive,
                       ("pcePcepEntityDeadTimer", 1): dead}


@pytest.mark.parametrize("form", FORMATS)
def test_any_state_comes_back_from_valid_documents(lab, shared, form):
    paths = [path for cells in [*random_states(), *entity_boundary_states()]
             for path in round_trip(lab, cells, form)]
    Yanglint.published(lab, shared, BRIDGE).check("data", texts(paths))


@pytest.mark.parametrize("keepalive, dead", [(255, None), (200, None), (None, 0), (None, 255)])
def test_a_timer_without_its_partner_comes_back_alone(lab, keepalive, dead):
    cells = {("pcePcepEntityKeepAliveTimer", 1): keepalive, ("pcePcepEntityDeadTimer", 1): dead}
    paths = round_trip(lab, {cell: value for cell, value in cells.items() if value is not None},
                       "json")
    Yanglint.own(lab).check("data", texts(paths))


def test_each_value_is_in_the_leaf_that_the_rfc_names(lab):
    """The way back would hide two leaves that are swapped both ways."""
    cells = {cell: value for cell, value in walks.random_cells(5, peers=12).items()
             if cell[2:3] != ("",)}
    cells |= {("pcePcepEntityAddrType", 1): 1, ("pcePcepEntityAddr", 1): bytes([192, 0, 2, 1])}
    path, = to_documents(lab, cells, "json")
    assert cells_of_export(json.loads(path.read_text())) == cells


AWKWARD_ADDRESSES = [b"", b'"\\"\\', b"\\\\\\\\", b"\n\n\n\n", b"\r\r\r\r", b"a\r\nb", b"0\r\n0",
                     b" \r\n ", b"\r\n\r\n", b"    ", b"\n = ", b"\n" * 16, b"::12", b"0x12",
                     b"a\nsysName.0 = ab", b"\npcePcepMIB.1 = ", b"\nTimeout: No Res",
                     b"2001:db8:10:2::1", b"No Such Instance", b"\0\0\0\0", b"\xff" * 16]


def awkward_state():
    cells = {MAX_RATE: 10}
    for index, address in enumerate(AWKWARD_ADDRESSES):
        cells["pcePcepEntityAddrType", index] = walks.ADDRESS_TYPES[len(address)]
        cells["pcePcepEntityAddr", index] = address
    return cells


def test_addresses_that_look_like_syntax_come_back(lab):
    round_trip(lab, awkward_state(), "xml")


def test_an_address_may_break_the_first_line(lab):
    round_trip(lab, {("pcePcepEntityAddr", 1): b"a\r\nb", ("pcePcepEntityAddr", 2): b"a\nbc"},
               "json")


def test_a_peer_without_an_address_is_not_the_peer_with_zeros(lab):
    round_trip(lab, {("pcePcepPeerRole", 1, address): role
                     for role, address in enumerate(["", "0.0.0.0", "0.0.0.1", "::"])}, "json")


@pytest.mark.parametrize("cells", [lambda: walks.random_cells(1, (0, 7, MOST)), awkward_state,
                                   lambda: walks.with_gaps(walks.random_cells(2, (3, 4)), 2)],
                         ids=["whole", "awkward", "gaps"])
def test_yang2walk_prints_what_snmpwalk_does(lab, cells):
    paths = to_documents(lab, cells(), "json")
    agent = walks.serve(lab, *paths)
    assert to_walk(lab, paths) == walks.real_walk(agent, "-On")


def check_configuration(lab, lint, path):
    lab.run([PCEPD, "--check", "-c", path, "-s", lab.folder / "control", "--state-dir",
             lab.folder / "state", "-x", lab.folder / "no-master"])
    lint.check("config", texts([path]))


@pytest.mark.threads
@pytest.mark.parametrize("form", FORMATS)
def test_the_walk_of_a_live_speaker_gives_a_configuration(lab, shared, form):
    peers = [{"addr": lab.address(2), "role": "pcc"}, {"addr": lab.address(3), "role": "pcc"}]
    agent = OwnAgent(lab, {"keepalive-timer": 7, "dead-timer": 29, "peers": peers},
                     conf=COMMUNITIES)
    walk = agent.tool("snmpwalk", PCEP_MIB).stdout
    path = lab.folder / f"push.{form}"
    for options, modules in ([], [BRIDGE]), (["--standard-only"], []):
        lab.run([PCEPCTL, "walk2yang", "-", "--config", "--format", form, "-o", path, *options],
                input=walk)
        check_configuration(lab, Yanglint.published(lab, shared, *modules), path)
        entity = json.loads(lab.run([PCEPCTL, "convert", path, "--config"]).stdout)[
            "ietf-pcep:pcep"]["entity"]
        assert (entity["addr"], entity["role"], entity["keepalive-timer"], entity["dead-timer"]) \
            == ([lab.address(1)], "pce", 7, 29)
        assert [{"addr": peer["addr"], "role": peer["role"]}
                for peer in entity["peers"]["peer"]] == peers


def test_any_state_gives_a_valid_standard_configuration(lab, shared):
    paths = [path for cells in [*random_states(), *entity_boundary_states()]
             for path in to_documents(lab, cells, "json", "--config", "--standard-only")]
    Yanglint.published(lab, shared).check("config", texts(paths))


def test_the_walk_of_a_dual_stack_speaker_gives_a_configuration(netns_lab):
    lab = netns_lab
    agent = OwnAgent(lab, {"addr": [lab.address(1), "::1"], "keepalive-timer": 0,
                           "peers": [{"addr": "2001:db8::2", "role": "pcc"}]})
    path = lab.folder / "push.json"
    result = lab.run([PCEPCTL, "walk2yang", "-", "--config", "-o", path],
                     input=walks.real_walk(agent))
    assert "::, which means all, stands in" in result.stderr
    assert json.loads(path.read_text())["ietf-pcep:pcep"]["entity"]["addr"] == [
        lab.address(1), "::"]
    check_configuration(lab, Yanglint.own(lab), path)


def test_a_peer_without_an_address_is_not_configured(lab):
    cells = {("pcePcepPeerRole", 1, address): 1 for address in ("", "192.0.2.1")}
    path, = to_documents(lab, cells, "json", "--config")
    peers = json.loads(path.read_text())["ietf-pcep:pcep"]["entity"]["peers"]["peer"]
    assert [peer["addr"] for peer in peers] == ["192.0.2.1"]
