"""pcepd --serve: what the MIB and the commands show of the files, and their indexes."""
import json

import pytest

from pcepd import PCEPCTL, PCEPD, document
from routers import (PEER, by_oid, content, rename_into, renumbered, router, serving,
                     wait_until_served, walked, without, write)
from snmp import MODES, oid
from waiting import wait_equal
from walks import MAX_RATE, random_cells, with_gaps

RATE = oid(*MAX_RATE)


def problem(daemon):
    return daemon.show("status")["serve-problem"]


def clash(path, index, owner):
    return f"{path}: entity index {index} is taken by {owner}; --index N after --serve renumbers it"


@pytest.mark.parametrize("mode", MODES)
def test_walks_and_documents_are_served_as_they_are(lab, mode):
    several = random_cells(1, (0, 7, 2**32 - 1))
    as_json, as_xml = random_cells(2, (3,)), with_gaps(random_cells(3, (9,)), 3)
    daemon = serving(lab, write(lab, as_json, "json"), write(lab, several),
                     write(lab, as_xml, "xml"), mode=mode)
    assert walked(daemon.manager) == by_oid(as_json | as_xml | several)
    status = daemon.show("status")
    assert (status["entities"], status["events-raised"]) == ([0, 3, 7, 9, 2**32 - 1], 0)


def test_times_stand_still_and_outlive_the_master(lab):
    cells = router(Overloaded=1, OverloadTime=1, KAHoldTimeRem=1, StateLastChange=2**32 - 1)
    daemon = serving(lab, write(lab, cells))
    daemon.snmpd.stop()
    wait_equal(lambda: daemon.show("status")["running-seconds"] >= 1, True)
    daemon.snmpd.start()
    wait_until_served(daemon, cells)


def test_index_renumbers_the_source_before_it(lab):
    several, one = random_cells(4, (1, 8), peers=1), router()
    path = write(lab, one, "json")
    daemon = serving(lab, (write(lab, several), 20), path, (path, 5))
    assert walked(daemon.manager) == by_oid(renumbered(several, 20) | renumbered(one, 5) | one)
    newer = router(index=77, seed=2)
    rename_into(path, content(lab, newer, "json"))
    wait_until_served(daemon, renumbered(several, 20) | renumbered(newer, 5) | newer)


def test_beside_a_speaker_whose_rate_counts(lab):
    cells = router(index=0)
    daemon = serving(lab, write(lab, cells), speaker=True)
    assert daemon.manager.set(RATE, "u", 7) is None
    seen = walked(daemon.manager)
    assert seen.items() >= by_oid(cells | {MAX_RATE: 7}).items()
    assert seen[oid("pcePcepEntityOperStatus", 1)] == 1
    assert daemon.show("entity")["addr"] == [daemon.address]
    assert daemon.show("peers") == []
    assert [row["addr"] for row in daemon.show("peers", "--entity", 0)] == [PEER]


def test_every_command_without_a_speaker(lab):
    cells = router(index=4)
    path = write(lab, cells)
    daemon = serving(lab, write(lab, router(index=6, seed=2)), path)
    assert daemon.show("entity")["index"] == 4
    assert daemon.show("entity", "--entity", 6)["index"] == 6
    assert daemon.peer(PEER)["sess-setup-ok"] == 5
    assert daemon.sessions(PEER)[0]["state-last-change"] == 1000
    status = daemon.show("status")
    assert [status[key] for key in ("config", "peers", "sessions-up")] == [None, 2, 2]
    for topic, word in ("entity", "120"), ("peers", PEER), ("sessions", PEER), ("status", "[4, 6]"):
        assert word in daemon.ctl("show", topic).stdout

    export = daemon.ctl("export")
    assert "this is entity 4; --entity N gives the others" in export.stderr
    assert lab.run([PCEPCTL, "yang2walk", "-"], input=export.stdout.encode(),
                   text=False).stdout == path.read_bytes()
    assert daemon.export("--config") == json.loads(content(lab, cells, "json", "--config"))
    assert "there is no entity 5" in daemon.ctl("export", "--entity", 5, status=1).stderr
    daemon.ctl("reload")
    daemon.ctl("events", "--count", 0)

    refusals = [daemon.ctl("path", "198.51.100.1", "198.51.100.2", status=1),
                daemon.ctl("overload", "on", status=1),
                daemon.rpc({"ietf-pcep-stats:reset-pcep-statistics-all": {}}, status=1),
                daemon.rpc(document({"peers": [{"addr": PEER, "ietf-pcep-stats:stats": {
                    "reset-statistics": {}}}]}), status=1)]
    for refusal in refusals:
        assert refusal.stderr.endswith("this pcepd has no speaker of its own\n")
    assert daemon.manager.set(RATE, "u", 7) == "notWritable"
    assert daemon.manager.get(RATE) == 1000


def test_check_and_start_refuse_the_same(lab):
    first, second = write(lab, router()), write(lab, router(), "json")
    several = write(lab, random_cells(1, (1, 2), peers=0))
    missing = lab.folder / "missing"
    daemon = lab.pcepd(start=False)
    common = [PCEPD, "-s", daemon.socket, "--state-dir", daemon.state, *daemon.options]
    for options, message in [
            (["--serve", first, "--serve", second], clash(second, 1, first)),
            (["-c", daemon.config, "--serve", first], clash(first, 1, "our own speaker")),
            (["--serve", several, "--index", 2**32 - 1],
             f"{several}: 2 entities do not fit above index {2**32 - 1}"),
            (["--serve", missing], f"{missing}: No such file or directory")]:
        for check in [], ["--check"]:
            assert message in lab.run([*common, *check, *options], status=1).stderr
    for options in ["--index", 2, "--serve", first], ["--serve", first, "--index", "-1"]:
        assert "--index takes" in lab.run([*common, *options], status=2).stderr
    result = lab.run([*common, "--check", "--serve", first, "--serve", "-", "--index", 2],
                     input=second.read_text())
    assert result.stdout == f"{first}: valid\nstandard input: valid\n"


@pytest.mark.threads
def test_a_replacement_waits_for_a_taken_index(lab):
    first, second = write(lab, router(2)), write(lab, router(3))
    daemon = serving(lab, first, second, speaker=True)
    for index, owner in (1, "our own speaker"), (3, second):
        rename_into(first, content(lab, router(index)))
        wait_equal(lambda: problem(daemon), clash(first, index, owner))
        assert daemon.show("status")["entities"] == [1, 2, 3]
    rename_into(second, content(lab, router(4)))
    wait_equal(lambda: problem(daemon), None)
    assert daemon.show("status")["entities"] == [1, 3, 4]


@pytest.mark.threads
def test_a_reload_cannot_take_a_served_index(lab):
    cells = router(2)
    path = write(lab, cells)
    daemon = serving(lab, path, speaker=True)
    daemon.configure({"pcep-bridge:mib-index": 2})
    assert "entity index 2 is taken" in daemon.ctl("reload", status=1).stderr
    assert walked(daemon.manager).items() >= by_oid(without(cells, MAX_RATE[0])).items()
    assert daemon.show("entity")["index"] == 1

    rename_into(path, content(lab, router(1)))
    wait_equal(lambda: problem(daemon), clash(path, 1, "our own speaker"))
    daemon.reload({"pcep-bridge:mib-index": 9})
    assert (daemon.show("status")["entities"], problem(daemon)) == ([1, 9], None)
