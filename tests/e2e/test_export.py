"""`pcepctl export`: its formats and options, and a configuration that goes round."""
import json
import subprocess
from xml.etree import ElementTree

import pytest

from pcepd import document
from peer import connect


def every_setting(lab):
    """Each leaf that can be set, away from its default."""
    return {
        "addr": [lab.address(5), lab.address(1)], "role": "pcc-and-pce", "enabled": False,
        "admin-status": False, "description": '<a> & "é"\n\tb', "connect-timer": 11,
        "connect-max-retry": 12, "init-back-off-timer": 13, "max-back-off-timer": 14,
        "keepalive-timer": 15, "dead-timer": 16, "pcep-bridge:dead-timer": 3,
        "allow-negotiation": False, "min-keepalive-timer": 17, "max-keepalive-timer": 18,
        "min-dead-timer": 19, "max-dead-timer": 20, "sync-timer": 21, "request-timer": 22,
        "max-sessions": 4294967295, "max-unknown-reqs": 24, "max-unknown-msgs": 25,
        "pcep-notification-max-rate": 26,
        "stateful-parameter": {"state-timeout": 34, "redelegation-timeout": 33},
        "speaker-entity-id": "pce1",
        "capabilities": {
            "capability": "bi-dir diverse synchronize objective-function add-path-constraint "
                          "multi-request active",
            "pce-initiated": True, "include-db-ver": False, "trigger-resync": False,
            "trigger-initial-sync": False, "incremental-sync": False,
            "sr-mpls": {"enabled": True, "no-msd-limit": True, "nai": False}},
        "of-list": {"objective-function": [{"of": "ietf-te-types:of-minimize-cost-path-set"}]},
        "pce-info": {"path-key": {"enabled": True, "discard-timer": 35, "reuse-time": 36,
                                  "pce-id": "10.0.0.37"}},
        "pcep-bridge:mib-index": 27, "pcep-bridge:port": 4190,
        "pcep-bridge:accept-from": [lab.prefix], "pcep-bridge:max-idle-peers": 28,
        "pcep-bridge:max-pending-requests": 29, "pcep-bridge:max-requests-per-session": 30,
        "pcep-bridge:open-wait-timer": 31, "pcep-bridge:keep-wait-timer": 32,
        "pcep-bridge:static-path": [{"source": "10.0.0.1", "destination": "10.0.0.9",
                                     "hop": ["10.0.0.7", "10.0.0.3", "10.0.0.9"]}],
        "peers": [{"addr": lab.address(2), "role": "pce", "pcep-bridge:role": "pcc-and-pce",
                   "description": "core", "delegation-pref": 6, "pcep-bridge:port": 4191}]}


@pytest.mark.parametrize("form", ["json", "xml"])
def test_an_exported_configuration_can_be_fed_back(lab, form):
    settings = every_setting(lab)
    first = lab.pcepd(settings)
    second = lab.pcepd(start=False)
    assert first.ctl("export", "--config", "--format", form, "-o", second.config).stdout == ""
    second.start()
    assert first.export("--config") == second.export("--config") == document(settings)


@pytest.mark.threads
def test_the_configuration_holds_nothing_that_was_learnt(lab):
    daemon = lab.pcepd({"peers": [{"addr": lab.address(2)}]})
    before = daemon.export("--config")
    for host in (2, 3):
        connect(lab, daemon.address, lab.address(host)).establish().barrier()
    assert daemon.export("--config") == before
    assert len(daemon.export()["ietf-pcep:pcep"]["entity"]["peers"]["peer"]) == 2


def json_leaves(node, path=""):
    if isinstance(node, dict):
        return [leaf for name, child in node.items()
                for leaf in json_leaves(child, f"{path}/{name.split(':')[-1]}")]
    if isinstance(node, list):
        return [leaf for child in node for leaf in json_leaves(child, path)]
    return [(path, node if isinstance(node, str) else json.dumps(node))]


def xml_leaves(node, path=""):
    path = f"{path}/{node.tag.split('}')[1]}"
    return ([leaf for child in node for leaf in xml_leaves(child, path)]
            or [(path, node.text or "")])


@pytest.mark.threads
def test_json_and_xml_hold_the_same_leaves(lab):
    daemon = lab.pcepd({"keepalive-timer": 0})
    connect(lab, daemon.address, lab.address(2)).establish(0, 0).barrier()
    in_xml = xml_leaves(ElementTree.fromstring(daemon.ctl("export", "--format", "xml").stdout))
    in_json = json_leaves(daemon.export("--entity", "1", "--revision", "2025-09-12"))
    assert ("/pcep/entity/peers/peer/sessions/session/state", "session-up") in in_json
    assert ([leaf for leaf in in_xml if not leaf[0].startswith("/pcep/export/")]
            == [leaf for leaf in in_json if not leaf[0].startswith("/pcep/export/")])


def test_standard_only_says_what_it_left_out(lab):
    result = lab.pcepd().ctl("export", "--standard-only", "--config")
    assert "pcep-bridge" not in result.stdout
    assert result.stderr.splitlines() == [
        f"pcepctl: left out /ietf-pcep:pcep/entity/pcep-bridge:{leaf} (1)"
        for leaf in ("mib-index", "port", "accept-from", "max-idle-peers", "max-pending-requests",
                     "max-requests-per-session")]


def test_an_output_file_is_written_whole_or_not_at_all(lab):
    daemon = lab.pcepd()
    folder = lab.new_folder("output")
    path = folder / "export.json"
    path.write_text("old\n")
    path.chmod(0o640)
    failure = daemon.ctl("export", "--entity", "2", "-o", path, status=1)
    assert (failure.stderr, path.read_text()) == ("pcepctl: error: there is no entity 2\n", "old\n")
    assert daemon.ctl("export", "-o", folder / "no/file", status=1).stderr == (
        f"pcepctl: error: cannot write {folder}/no/file: No such file or directory\n")

    expected = daemon.ctl("export", "--config").stdout
    daemon.ctl("export", "--config", "-o", path)
    assert (path.read_text(), path.stat().st_mode & 0o777) == (expected, 0o640)
    with open(path, "a") as appended:
        process = daemon.spawn_ctl("export", "--config", "-o", "/dev/stdout", stdout=appended)
    assert process.wait() == 0
    assert (path.read_text(), list(folder.iterdir())) == (expected * 2, [path])

    with open("/dev/full", "w") as full:
        process = daemon.spawn_ctl("export", stdout=full, stderr=subprocess.PIPE, text=True)
    assert (process.communicate()[1], process.returncode) == (
        "pcepctl: error: cannot write to standard output: No space left on device\n", 1)


def test_the_published_modules_give_the_same_results(lab, shared):
    option = ["--yang-dir", shared / "standards/yang"]
    settings = every_setting(lab)
    daemon = lab.pcepd(settings, options=option)
    assert daemon.export("--config") == document(settings)
    assert daemon.ctl("init", *option).stdout == daemon.ctl("init").stdout
    built_in = lab.pcepd(settings)
    assert (sorted(path for path, _ in json_leaves(daemon.export()))
            == sorted(path for path, _ in json_leaves(built_in.export())))
    daemon.rpc({"ietf-pcep-stats:reset-pcep-statistics-all": {}})

    daemon.configure({"domains": {"domain": []}})
    assert 'Node "domains" not found' in daemon.ctl("reload", status=1).stderr


def test_a_folder_without_the_modules_is_named(lab):
    folder = lab.new_folder("yang")
    daemon = lab.pcepd(options=["--yang-dir", folder], start=False)
    assert lab.run(daemon.command(), status=1).stderr.startswith(
        f"pcepd: error: cannot load the YANG modules in {folder}: ")
