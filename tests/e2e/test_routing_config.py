"""RSVP's and the tunnels' part of a configuration in a running daemon: start, reload, SET, exit."""
import json
import pwd
import re
import shutil
import subprocess

import pytest

import agentx
import manual
import routing_documents
import te_modules
from draft_mib import CREATE_AND_GO, DESTROY, RATE, Draft
from observing import privileges
from pcepd import PCEPD, document
from routing_documents import SECRET
from rsvp_wire import Type
from snmp import serve
from testbed import Testbed
from waiting import PATIENCE, wait_equal, wait_for
from yanglint import BRIDGE, BRIDGE_RSVP, Yanglint

PAGE = "routing-configuration.md"
TAIL, HEAD, SIGNED, STATIC = manual.examples_of(PAGE)
NET_RAW = 1 << 13
NOBODY = pwd.getpwnam("nobody")
AS_NOBODY = ["setpriv", "--reuid", NOBODY.pw_uid, "--regid", NOBODY.pw_gid, "--clear-groups"]
NO_RAW_SOCKETS = "config.json: RSVP needs raw sockets"
FOREIGN = ".1.3.6.1.4.1.8072.9999.9999"


def write(daemon, content):
    daemon.config.write_text(content if isinstance(content, str) else json.dumps(content))
    daemon.config.chmod(0o600)


def forwarding(daemon):
    """The incoming labels, and the tunnels that are up."""
    te = daemon.show("forwarding").get("ietf-te:te", {})
    table = te.get("pcep-bridge:forwarding", {})
    return ([entry["in-label"] for entry in table.get("label-entry", [])],
            [entry["name"] for entry in table.get("tunnel-entry", [])])


def stored(daemon):
    (path,) = daemon.state.glob("running-*.json")
    return path


@pytest.mark.once
def test_the_examples_pass_the_check_without_a_warning(lab):
    for text in TAIL, HEAD, SIGNED, STATIC, *map(json.dumps, routing_documents.PARTS):
        assert lab.run([PCEPD, "--check", "-c", "-"], input=text).stderr == ""


@pytest.mark.once
def test_the_published_modules_take_the_same(lab, shared):
    for part in routing_documents.PARTS:
        command = [PCEPD, "--yang-dir", shared / "standards/yang", "--check", "-c", "-"]
        assert lab.run(command, input=json.dumps(part)).stderr == ""


@pytest.mark.threads
def test_the_examples_make_a_tunnel_that_only_a_change_or_the_exit_disturbs(netns_lab):
    bed = Testbed(netns_lab)
    head, tail = bed.chain("a", "b")
    for router, text, interface in (head, HEAD, "to-b"), (tail, TAIL, "to-a"):
        router.rsvp, router.more = None, json.loads(text.replace("eth0", interface))
    tap = bed.between(head, tail).tap()
    bed.start(tail)
    bed.start(head)
    wait_equal(lambda: forwarding(head.daemon), ([], ["east"]))

    events = head.daemon.events()
    for router in head, tail:
        router.daemon.reload()
    head.more["ietf-te:te"]["tunnels"]["tunnel"][0]["color"] = 5
    head.daemon.reload()
    assert events.wait(1)[0]["pcep-bridge:tunnel-entry-set"]["color"] == 5
    assert (len(events.all()), tap.messages(Type.PATH_TEAR)) == (1, [])

    head.daemon.stop()
    assert len(wait_for(lambda: tap.messages(Type.PATH_TEAR), "the tear")) == 1
    assert [name for event in events.wait(3) for name in event].count(
        "pcep-bridge:tunnel-entry-removed") == 1

    for text, labels in (SIGNED, []), (STATIC, [100]):
        write(tail.daemon, text.replace("eth0", "to-a"))
        tail.daemon.ctl("reload")
        assert forwarding(tail.daemon) == (labels, [])
    assert "change me" not in tail.daemon.log()


def test_a_router_needs_no_entity_and_a_bad_reload_changes_nothing(lab):
    daemon = lab.pcepd(start=False)
    write(daemon, routing_documents.static("lo", source={"te-node-id": "10.0.0.1"}))
    daemon.start()
    wait_equal(lambda: forwarding(daemon), ([100], ["fixed"]))
    assert "entity" not in daemon.log()

    write(daemon, routing_documents.static("lo"))
    assert "[name='fixed']: it needs a source" in daemon.ctl("reload", status=1).stderr
    assert forwarding(daemon) == ([100], ["fixed"])
    daemon.reload()
    assert forwarding(daemon) == ([], [])


def test_tunnels_have_the_topology_while_a_speaker_comes_and_goes(netns_lab):
    bed = Testbed(netns_lab)
    head, tail = bed.chain("a", "b")
    head.topology = bed.topology
    bed.start()
    assert "there is a topology, and no tunnel or PCE to use it" in head.daemon.log()
    for name, entity in ("t1", None), ("t2", {"role": "pcc"}), ("t3", None):
        head.entity = entity
        head.tunnels.append({"name": name, "destination": {"node-id": "b"}})
        head.daemon.reload()
        wait_equal(lambda: forwarding(head.daemon)[1], [each["name"] for each in head.tunnels])


def with_static_part(daemon):
    """Its tunnel's source is the router id, and that is the entity's address."""
    write(daemon, document(daemon.entity) | routing_documents.static("lo")
          | routing_documents.chain() | routing_documents.triangle())
    daemon.ctl("reload")
    wait_equal(lambda: forwarding(daemon), ([100], ["fixed"]))


@pytest.mark.threads
def test_sets_and_restarts_keep_the_routing_part(lab):
    draft = Draft(lab, "own-agent")
    daemon = draft.daemon
    with_static_part(daemon)
    draft.set(Rate=5)
    first = json.loads(stored(daemon).read_text())
    del first["ietf-pcep:pcep"]
    assert first["ietf-routing:routing"]["router-id"] == lab.address(1)
    assert SECRET in json.dumps(first) and "ietf-network:networks" in first

    stored(daemon).chmod(0o644)
    draft.set(RowStatus=DESTROY)
    assert json.loads(stored(daemon).read_text()) == first
    assert stored(daemon).stat().st_mode & 0o777 == 0o600
    assert forwarding(daemon) == ([100], ["fixed"])

    draft.crash_and_restart()
    daemon.wait_for_snmp()
    wait_equal(lambda: forwarding(daemon), ([100], ["fixed"]))
    draft.set(RowStatus=CREATE_AND_GO, Addr=lab.address(2))
    last = json.loads(stored(daemon).read_text())
    assert last.pop("ietf-pcep:pcep")["entity"]["addr"] == [lab.address(2)]
    assert last == first
    assert (daemon.state / "format").read_text() == "1\n"
    assert SECRET not in daemon.log() + json.dumps([daemon.export(), daemon.export("--config")])


def test_an_undone_set_keeps_the_routing_part(lab):
    master = lab.folder / "agentx"
    conf = f"agentxTimeout {PATIENCE}\nmaster agentx\nagentXSocket {master}\n"
    daemon, manager = serve(lab, "own-agent", conf=conf)
    with_static_part(daemon)
    assert manager.set(RATE, "u", 9) is None
    before = stored(daemon).read_text()
    other = agentx.subagent(lab, master, FOREIGN)

    setter = lab.spawn(["snmpset", *manager.credentials, "-t", PATIENCE, "-r", 0, manager.address,
                        RATE, "u", 5, FOREIGN + ".0", "u", 1], stderr=subprocess.PIPE, text=True)
    other.answer(other.expect(agentx.TEST_SET))
    commit = other.expect(agentx.COMMIT_SET)
    wait_for(lambda: stored(daemon).read_text() != before, "the SET to be stored")
    other.answer(commit, agentx.COMMIT_FAILED)
    other.answer(other.expect(agentx.UNDO_SET))
    assert "Reason: commitFailed" in setter.communicate(timeout=PATIENCE)[1]
    assert stored(daemon).read_text() == before
    assert forwarding(daemon) == ([100], ["fixed"])


@pytest.mark.once
def test_what_the_readers_supply_is_valid_under_the_published_modules(netns_lab, shared):
    daemon, manager = serve(netns_lab, "own-agent")
    copies = {}
    for number, part in enumerate([*routing_documents.PARTS, json.loads(HEAD)]):
        write(daemon, document(daemon.entity) | part)
        daemon.ctl("reload")
        assert manager.set(RATE, "u", 5) is None
        copy = json.loads(stored(daemon).read_text())
        copies[f"{number}.json"] = json.dumps({name: copy[name] for name in copy
                                               if not re.match("ietf-(pcep|network):", name)})
    Yanglint(netns_lab, *te_modules.published_modules(shared), BRIDGE, BRIDGE_RSVP).check(
        "config", copies)


def test_a_secret_in_a_public_file_gets_a_warning(lab):
    path = lab.folder / "config.json"
    path.write_text(json.dumps(routing_documents.rsvp()))
    for mode, warnings in (0o640, 0), (0o644, 1):
        path.chmod(mode)
        said = lab.run([PCEPD, "--check", "-c", path]).stderr
        assert said.count("it holds secrets, and every user may read it") == warnings


def for_nobody(lab, content, *options):
    """With its files, the program among them, where that user can get at them."""
    lab.folder.chmod(0o755)
    daemon = lab.pcepd(start=False, options=options)
    daemon.folder.chmod(0o777)
    daemon.config.write_text(json.dumps(content))
    daemon.config.chmod(0o644)
    command = [shutil.copy(PCEPD, daemon.folder), *daemon.command()[1:]]
    daemon.command = lambda: command
    return daemon


# A process that has changed its user cannot be traced by its own leak checker.
@pytest.mark.once
def test_rsvp_is_refused_without_raw_sockets_but_not_by_the_check(netns_lab):
    daemon = for_nobody(netns_lab, json.loads(TAIL))
    netns_lab.run([*AS_NOBODY, *daemon.command(), "--check"])
    assert NO_RAW_SOCKETS in netns_lab.run([*AS_NOBODY, *daemon.command()], status=1).stderr


@pytest.mark.once
@pytest.mark.parametrize("first, kept", [(TAIL, NET_RAW), (STATIC, 0)], ids=["rsvp", "static"])
def test_another_user_keeps_raw_sockets_only_for_rsvp_at_the_start(netns_lab, first, kept):
    daemon = for_nobody(netns_lab, json.loads(first.replace("eth0", "lo")), "--user", "nobody")
    daemon.start()
    assert privileges(daemon.process.pid) == {(0, kept, kept, 0, 1)}
    daemon.config.write_text(HEAD)
    assert (NO_RAW_SOCKETS in daemon.ctl("reload", status=int(not kept)).stderr) == (not kept)
    assert forwarding(daemon) == ([] if kept else [100], [])
