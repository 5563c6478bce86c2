"""pcepctl verify: walks against documents, and agents against the daemon."""
import concurrent.futures
import json
import threading

import pytest

import correspondence
import pcep_wire as wire
from pcepd import PCEPCTL, document
from peer import connect
from routers import PEER, renumbered, router, serving, without, write
from walks import MAX_RATE, cell_numbers, columns, index_numbers, random_cells, with_gaps

ENTITY = "/ietf-pcep:pcep/entity"
PEER_PATH = f"{ENTITY}/peers/peer[addr='{PEER}']"
SESSION_PATH = f"{PEER_PATH}/sessions/session[initiator='remote']"
PUBLIC = ["-v2c", "-c", "public", "-t", "10"]


def verify(lab, *arguments, status=1):
    return json.loads(lab.run([PCEPCTL, "verify", "--json", *arguments], status=status).stdout)


def name_of(cell):
    return ".".join(map(str, [cell[0], *index_numbers(*cell[1:])]))


def names_of(cells):
    return [name_of(cell) for cell in sorted(cells, key=cell_numbers)]


def objects(differences):
    return [difference["object"] for difference in differences]


def number_in(text):
    return text and int(text.removesuffix(")").rpartition("(")[2])


def paths_for_a_pce_peer():
    """{object: YANG path}, for values that are not zero."""
    paths = {MAX_RATE[0]: f"{ENTITY}/pcep-notification-max-rate"}
    for prefix, row, leaves, statistics in [
            ("pcePcepEntity", ENTITY, correspondence.ENTITY, {}),
            ("pcePcepPeer", PEER_PATH, correspondence.PEER, correspondence.PEER_STATS),
            ("pcePcepSess", SESSION_PATH, correspondence.SESSION, correspondence.SESSION_STATS)]:
        paths |= {prefix + column: f"{row}/{leaf}" for column, leaf in leaves.items()}
        for role, table in statistics.items():
            for column, leaf in table.items():
                leaf = f"pcep-bridge:other-role/{leaf.split('/')[-1]}" if role == "pcc" else leaf
                paths[prefix + column] = f"{row}/{correspondence.STATS}/{leaf}"
    return paths


PATHS = paths_for_a_pce_peer()


def plain_router():
    """No zeros, and nothing that the standard leaves cannot hold but the other role's counters."""
    cells = router(KAHoldTimeRem=255, OverloadTime=5000, PeerOverloadTime=6000)
    return {cell: value or 1 if cell[0] in PATHS else value for cell, value in cells.items()}


def all_changed(cells):
    def other(name, value):
        return next(number for number in columns()[name].values if number not in (0, value))
    return {cell: other(cell[0], value) for cell, value in cells.items() if cell[0] in PATHS}


def moves(name):
    return (columns()[name].label in ("Counter32", "Timeticks") or name.endswith("RspTime")
            or name in correspondence.COUNTDOWNS)


@pytest.mark.parametrize("seed, form", [(1, "json"), (2, "xml")])
def test_a_walk_agrees_with_its_document(lab, seed, form):
    for cells in random_cells(seed, (5,)), with_gaps(random_cells(seed), seed):
        result = lab.run([PCEPCTL, "verify", write(lab, cells), "-"],
                         input=write(lab, cells, form).read_text())
        assert result.stdout == ""
        assert result.stderr.endswith(f"pcepctl: 0 of {len(cells)} values differ\n")


def test_every_object_changed_missing_and_extra(lab):
    cells = plain_router()
    changed = all_changed(cells)
    bare = {cell: value for cell, value in cells.items() if cell not in changed}
    assert {cell[0] for cell in bare} == {"pcePcepEntityAddrType", "pcePcepEntityAddr"}
    order = sorted(changed, key=cell_numbers)
    for walk, other in (cells | changed, cells), (bare, cells), (cells, bare):
        files = write(lab, walk), write(lab, other, "json")
        assert [(row["object"], row["yang"], number_in(row["walk"]), number_in(row["document"]))
                for row in verify(lab, *files)] == [
            (name_of(cell), PATHS[cell[0]], walk.get(cell), other.get(cell)) for cell in order]
        assert objects(verify(lab, *files, "--ignore-counters")) == [
            name_of(cell) for cell in order if not moves(cell[0])]


def test_the_table_shows_addresses_labels_and_absence(lab):
    kind, address = ("pcePcepEntityAddrType", 1), ("pcePcepEntityAddr", 1)
    walk = router(State=2) | {kind: 1, address: bytes([198, 51, 100, 1])}
    other = without(router(), "pcePcepEntityDeadTimer") | {kind: 2, address: bytes(15) + b"\1"}
    result = lab.run([PCEPCTL, "verify", write(lab, walk), write(lab, other, "xml")], status=1)
    assert [line.split() for line in result.stdout.splitlines()[1:]] == [
        ["pcePcepEntityAddrType.1", "ipv4(1)", "ipv6(2)", f"{ENTITY}/addr"],
        ["pcePcepEntityAddr.1", "198.51.100.1", "::1", f"{ENTITY}/addr"],
        ["pcePcepEntityDeadTimer.1", "120", "-", f"{ENTITY}/dead-timer"],
        [f"pcePcepSessState.1.1.4.{PEER}.2", "openWait(2)", "sessionUp(4)",
         f"{SESSION_PATH}/state"]]
    assert result.stderr == f"pcepctl: 4 of {len(walk)} values differ\n"


def test_moved_counters_alone_pass_only_when_ignored(lab):
    cells = plain_router()
    moved = {cell: value for cell, value in all_changed(cells).items() if moves(cell[0])}
    files = write(lab, cells | moved), write(lab, cells, "json")
    assert objects(verify(lab, *files)) == names_of(moved)
    assert verify(lab, *files, "--ignore-counters", status=0) == []


def test_a_standard_document_lacks_only_what_is_not_zero(lab):
    cells = router()
    lost = [cell for cell, value in cells.items()
            if value and "other-role" in PATHS.get(cell[0], "")]
    found = verify(lab, write(lab, cells), write(lab, cells, "json", "--standard-only"))
    assert lost and objects(found) == names_of(lost)


def test_several_entities(lab):
    first, second = router(3), router(8, seed=2)
    walk = write(lab, first | second)
    documents = write(lab, first, "json"), write(lab, second, "xml")
    assert verify(lab, walk, *documents, status=0) == []
    assert "entity 3 of the walk is in no document" in lab.run(
        [PCEPCTL, "verify", walk, documents[1]]).stderr

    stray = renumbered(second, 9)
    elsewhere = write(lab, stray, "json")
    assert verify(lab, walk, elsewhere, "--entity", 8, status=0) == []
    assert objects(verify(lab, walk, documents[0], elsewhere)) == names_of(
        without(stray, MAX_RATE[0]))
    for arguments, status, message in [
            ([elsewhere], 1, "share no entity index; --entity N pairs them"),
            ([elsewhere, "--entity", 4], 1, "the walk has no entity 4"),
            ([elsewhere, elsewhere], 1, "an earlier file has entity 9 too"),
            ([lab.folder / "missing"], 1, "No such file"),
            ([*documents, "--entity", 3], 2, "--entity goes with one document"),
            ([], 2, "verify takes WALK DOCUMENT"),
            ([elsewhere, "-c", "public"], 2, "verify takes WALK DOCUMENT")]:
        assert message in lab.run([PCEPCTL, "verify", walk, *arguments], status=status).stderr


def test_a_document_without_an_index_is_about_the_only_entity(lab):
    path = lab.folder / "device.json"
    path.write_text(json.dumps(document({"addr": ["198.51.100.1"], "keepalive-timer": 31})))
    found = verify(lab, write(lab, router(7)), path)
    assert {"object": "pcePcepEntityKeepAliveTimer.7", "walk": "30", "document": "31",
            "yang": f"{ENTITY}/keepalive-timer"} in found


@pytest.mark.threads
def test_the_daemon_agrees_with_itself_while_counters_move(lab):
    served = with_gaps(random_cells(5, (0, 7)), 5)
    daemon = serving(lab, write(lab, served), write(lab, router(3), "json", "--standard-only"),
                     speaker=True, options=["--draft-mib"])
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    peer.ask(wire.overload(600))
    done = threading.Event()

    def chatter():
        while not done.is_set():
            peer.ask(wire.keepalive(), wire.pcerr((2, 0)))

    with concurrent.futures.ThreadPoolExecutor() as pool:
        talking = pool.submit(chatter)
        try:
            before = daemon.peer(peer.address)["pcerr-rcvd"]
            for host in [daemon.manager.address], ["--from", daemon.manager.address]:
                assert daemon.ctl("verify", *host, *PUBLIC, "--json").stdout.strip() == "[]"
            assert daemon.peer(peer.address)["pcerr-rcvd"] > before
        finally:
            done.set()
        talking.result()


def test_another_agent_differs_from_the_daemon_and_from_a_document(lab):
    cells = plain_router()
    changed = all_changed(cells)
    extra = without(random_cells(2, (2,), peers=0), MAX_RATE[0])
    daemon = serving(lab, write(lab, cells))
    agent = ["--from", serving(lab, write(lab, cells | changed | extra)).manager.address, *PUBLIC]
    assert objects(verify(lab, "-s", daemon.socket, *agent)) == names_of(changed | extra)
    assert objects(verify(lab, "-s", daemon.socket, *agent, "--ignore-counters")) == names_of(
        cell for cell in changed | extra if not moves(cell[0]))
    assert objects(verify(lab, *agent, write(lab, cells, "json"))) == names_of(changed)
    assert verify(lab, *agent, write(lab, cells | changed, "json"), status=0) == []

    daemon.stop()
    assert "cannot reach pcepd" in daemon.ctl("verify", *agent, status=1).stderr


@pytest.mark.once
def test_a_daemon_with_more_entities_than_a_request_has_arguments(lab):
    cells = {("pcePcepEntityMaxSessions", index): index for index in range(1, 1031)}
    daemon = serving(lab, write(lab, cells))
    result = daemon.ctl("verify", daemon.manager.address, *PUBLIC)
    assert result.stderr == "pcepctl: 0 of 1030 values differ\n"
