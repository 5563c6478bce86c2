"""The README, the docs and the demo say what the programs do."""
import json
import os
import pathlib
import re
import shlex
import shutil
import signal

import pytest

import manual
from paths import BUILD, ROOT
from pcepd import PCEPCTL, PCEPD
from peer import connect
from snmp import oid, parse_varbinds
from waiting import wait_for
from yanglint import Yanglint

pytestmark = pytest.mark.once

# test_path_rpc.py runs the example of path computation, and test_routing_config.py its page's.
# Those that name PEM files run where the tests of authentication make such files.
(RESYNC,) = [text for text in manual.examples("json") if "ietf-pcep:trigger-resync" in text]
DOCUMENTS = [text for text in manual.examples("json", "xml")
             if "tunnels-path-compute" not in text and text != RESYNC
             and "private-key-file" not in text
             and text not in manual.examples_of("routing-configuration.md")]
OPERATIONS = [text for text in DOCUMENTS if re.search("reset-|set-overload", text)]
CONFIGURATIONS = [text for text in DOCUMENTS if text not in OPERATIONS]


def test_the_configuration_examples_are_valid_and_run(lab):
    assert len(CONFIGURATIONS) >= 2
    for text in CONFIGURATIONS:
        assert lab.run([PCEPD, "--check", "-c", "-"], input=text).stderr == ""
        daemon = lab.pcepd(start=False)
        daemon.config.write_text(manual.on_loopback(text, lab))
        daemon.start()
        assert daemon.show("entity")["oper-status"] == "oper-status-up"
        daemon.stop()


def test_the_rpc_examples_run(lab):
    daemon = lab.pcepd()
    connect(lab, daemon.address, lab.address(7)).establish().barrier()
    assert len(OPERATIONS) >= 4
    for text in OPERATIONS:
        reply = daemon.ctl("rpc", "-", input=manual.on_loopback(text, lab)).stdout
        assert list(json.loads(reply)) == list(json.loads(text))


def test_the_resync_example_runs(lab):
    pce = lab.pcepd()
    lab.pcepd({"addr": [lab.address(7)], "role": "pcc", "pcep-bridge:accept-from": None,
               "capabilities": {"capability": "active"},
               "peers": [{"addr": pce.address, "role": "pce"}]})
    wait_for(lambda: [row for row in pce.show("sessions") if row["lspdb-sync"] == "finished"],
             "the first synchronisation")
    pce.ctl("rpc", "-", input=manual.on_loopback(RESYNC, lab))
    wait_for(lambda: pce.peer(lab.address(7))["pcrpt-rcvd"] == 2, "the second")


def test_the_readmes_commands_run(lab):
    (block,) = [text for text in manual.examples("sh") if "pcepctl init" in text]
    init, pcepd, walk, export = map(shlex.split, manual.on_loopback(block, lab).splitlines())
    daemon = lab.pcepd(snmpd=lab.snmpd(), start=False)
    lab.run([PCEPCTL, *init[1:]], cwd=daemon.folder)
    assert pcepd == ["build/pcepd", "-c", init[-1], "&"]
    daemon.config = daemon.folder / init[-1]
    daemon.start()
    walk[walk.index("localhost")] = daemon.snmpd.address
    result = lab.run(walk, cwd=ROOT)
    assert "PCE-PCEP-MIB::pcePcepEntityOperStatus.1 = INTEGER: operStatusUp(1)\n" in result.stdout
    assert result.stderr == ""
    exported = json.loads(daemon.ctl(*export[1:]).stdout)
    assert exported["ietf-pcep:pcep"]["entity"]["addr"] == [lab.address(1)]


def test_the_snmp_examples_run(lab):
    (master,) = [text for text in manual.examples("") if "master agentx" in text]
    (own,) = [text for text in manual.examples("") if "createUser" in text]
    daemon = lab.pcepd(snmpd=lab.snmpd(conf=manual.on_loopback(master, lab)))
    assert "Error" not in (daemon.snmpd.folder / "log").read_text()
    daemon.stop()

    conf = lab.folder / "agent.conf"
    conf.write_text(manual.on_loopback(own, lab))
    address = f"udp:{lab.address(1)}:{lab.new_port()}"
    lab.pcepd(options=["--snmp-listen", address, "--snmp-conf", conf]).wait_for_snmp()
    _, user, digest, phrase, cipher, secret = shlex.split(re.search("createUser.*", own)[0])
    manager = lab.manager(address, "-v3", "-l", "authPriv", "-u", user, "-a", digest, "-A", phrase,
                          "-x", cipher, "-X", secret)
    assert manager.get(oid("pcePcepEntityOperStatus", 1)) == 1


def test_the_migration_guides_commands_run_in_order(lab):
    page = (ROOT / "docs/migration.md").read_text()
    commands = [line for language, block in manual.FENCE.findall(page) if language == "sh"
                for line in block.splitlines()]
    router = lab.pcepd(snmpd=lab.snmpd())
    connect(lab, router.address, lab.address(7)).establish().barrier()
    folder = lab.new_folder("migration")
    env = dict(lab.env, ROUTER=router.snmpd.address, PATH=f"{PCEPD.parent}:{lab.env['PATH']}")
    for command in commands:
        lab.run(["sh", "-c", command], env=env, cwd=folder)

    files = {path.name: path.read_text() for path in folder.iterdir()}
    assert sorted(files) == ["again.walk", "old.json", "push.xml", "router.json", "router.walk",
                             "upgraded.json"]
    numeric = re.sub("(?m)^iso", ".1", files["router.walk"])
    walk = [cell for cell in parse_varbinds(numeric) if cell.syntax]
    assert len(walk) == 121
    assert parse_varbinds(files["again.walk"]) == walk
    Yanglint.own(lab).check("data", {name: files[name]
                                     for name in ("router.json", "upgraded.json")})
    Yanglint.own(lab).check("config", {"push.xml": files["push.xml"]})
    assert "pcep-bridge" not in files["push.xml"]
    assert json.loads(files["old.json"])["ietf-pcep:pcep"]["entity"]["keep-alive-timer"] == 30

    router.reload({"max-sessions": 77})
    (compare,) = [command for command in commands if "--ignore-counters" in command]
    report = lab.run(["sh", "-c", compare], env=env, cwd=folder, status=1).stdout
    (line,) = [line for line in report.splitlines() if "pcePcep" in line]
    assert {"pcePcepEntityMaxSessions", "77", "16384", "max-sessions"} <= set(
        re.findall(r"[\w-]+", line))


def documented_defaults(heading):
    """Leaves and their defaults, where the table gives a value."""
    defaults = {}
    for leaves, default, _ in manual.table("configuration.md", heading):
        if value := re.fullmatch(r"(\d+|`[a-z]+`)( \*)?", default):
            text = value[1].strip("`")
            for leaf in re.findall("`(.*?)`", leaves):
                defaults[leaf] = json.loads(text) if re.match(r"\d|true|false", text) else text
    return defaults


def test_the_documented_defaults_are_the_real_ones(lab):
    daemon = lab.pcepd({"role": None, "pcep-bridge:accept-from": None,
                        "peers": [{"addr": lab.address(2)}]})
    role = daemon.show("entity")["role"]
    # Only a PCC has every leaf.
    daemon.reload({"role": "pcc"})
    entity = {**daemon.export("--config")["ietf-pcep:pcep"]["entity"], "role": role}
    (peer,) = entity.pop("peers")["peer"]
    for leaf, value in entity.pop("stateful-parameter").items():
        entity[f"stateful-parameter/{leaf}"] = value
    del entity["addr"], peer["addr"]
    capabilities = entity.pop("capabilities")
    assert entity == documented_defaults("The entity")
    assert peer == documented_defaults("Peers")

    daemon.reload({"role": "pce"})
    path_key = daemon.export("--config")["ietf-pcep:pcep"]["entity"]["pce-info"]["path-key"]
    sr_mpls = capabilities.pop("sr-mpls")
    # These two depend on the role.
    del capabilities["capability"], sr_mpls["no-msd-limit"]
    assert documented_defaults("Capabilities") == {
        f"{path}/{leaf}": value for path, leaves in [
            ("capabilities", capabilities), ("capabilities/sr-mpls", sr_mpls),
            ("pce-info/path-key", path_key)] for leaf, value in leaves.items()}

    daemon.reload({"init-back-off-timer": 90})
    shown = daemon.show("entity")
    assert [shown[f"{timer}-timer"] for timer in ("max-back-off", "open-wait", "keep-wait")] == [
        90, 60, 60]


@pytest.mark.parametrize("program", [PCEPD, PCEPCTL], ids=lambda path: path.name)
def test_every_option_is_documented(lab, program):
    page = (ROOT / "docs/commands.md").read_text()
    options = set(re.findall(r"--[a-z-]+", lab.run([program, "--help"]).stdout))
    assert {option for option in options if option not in page} == set()


def test_the_mapping_page_is_what_map_prints(lab):
    page = (ROOT / "docs/mapping.md").read_text()
    assert page[page.index("| object |"):] == lab.run([PCEPCTL, "map", "--markdown"]).stdout


def test_the_coverage_page_is_what_the_schemas_give(lab, shared):
    page = (ROOT / "docs/coverage.md").read_text()
    table = lab.run([BUILD / "yang_coverage", shared / "standards/yang"]).stdout
    assert page[page.index("| module |"):] == table


def test_the_demo_shows_everything_and_leaves_nothing(lab):
    home, tools = lab.new_folder("home"), lab.new_folder("tools")
    # This tells us the demo's own folder, whatever other demos are running.
    (tools / "mktemp").write_text(
        f'#!/bin/sh\n{shutil.which("mktemp")} "$@" | tee -a {tools}/made\n')
    (tools / "mktemp").chmod(0o755)
    env = dict(os.environ, HOME=str(home), PATH=f"{tools}:{os.environ['PATH']}")
    demo = lab.spawn([ROOT / "docs/demo.sh"], tools / "log", env=env, cwd=home,
                     start_new_session=True)
    try:
        wait_for(lambda: demo.poll() is not None, "the demo to end", patience=120)
    finally:
        try:
            os.killpg(demo.pid, signal.SIGKILL)
            survivors = True
        except ProcessLookupError:
            survivors = False
    output = (tools / "log").read_text()
    assert (demo.returncode, survivors) == (0, False), output

    landmarks = ["OID: PCE-PCEP-MIB::pcePcepSessUp\n", "$ snmpwalk", "$ pcepctl -s pce.sock export",
                 "OID: PCE-PCEP-MIB::pcePcepSessDown\n"]
    _, walk, export, _ = places = [output.index(landmark) for landmark in landmarks]
    assert places == sorted(places)
    assert len(set(re.findall(r"^PCE-PCEP-MIB::(\w+)", output[walk:export], re.M))) == 121
    exported, _ = json.JSONDecoder().raw_decode(output, output.index("{", export))
    (peer,) = exported["ietf-pcep:pcep"]["entity"]["peers"]["peer"]
    assert peer["sessions"]["session"][0]["state"] == "session-up"

    (folder,) = (tools / "made").read_text().split()
    assert not pathlib.Path(folder).exists()
    assert list(home.iterdir()) == []
