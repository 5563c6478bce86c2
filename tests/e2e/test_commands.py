"""pcepctl's init, show, map, events, path and overload, and the usage of both programs."""
import datetime
import json
import subprocess

import pytest

import pcep_wire as wire
from pcep_wire import Type
from pcepd import PCEPCTL, PCEPD
from peer import Listener, connect
from waiting import PATIENCE


def strict_json(text):
    def once_each(pairs):
        assert len(dict(pairs)) == len(pairs) and all(name for name, _ in pairs), pairs
        return dict(pairs)
    return json.loads(text, object_pairs_hook=once_each)


def init(lab, *options):
    return strict_json(lab.run([PCEPCTL, "init", *options]).stdout)["ietf-pcep:pcep"]["entity"]


def test_init_defaults_to_a_pce_on_loopback(lab):
    entity = init(lab)
    assert (entity["addr"], entity["role"], entity["pcep-bridge:accept-from"]) == (
        ["127.0.0.1"], "pce", ["127.0.0.0/8"])
    assert "peers" not in entity


def test_init_takes_repeated_options(lab):
    entity = init(lab, "--addr", "127.0.0.2", "--addr", "::1", "--pce", "127.0.0.3", "--pce", "::1")
    assert (entity["addr"], entity["role"]) == (["127.0.0.2", "::1"], "pcc")
    assert [(peer["addr"], peer["role"]) for peer in entity["peers"]["peer"]] == [
        ("127.0.0.3", "pce"), ("::1", "pce")]
    assert "pcep-bridge:accept-from" not in entity
    entity = init(lab, "--role", "pcc-and-pce", "--accept-from", "10.0.0.0/8",
                  "--accept-from", "127.0.0.0/8")
    assert (entity["role"], entity["pcep-bridge:accept-from"]) == (
        "pcc-and-pce", ["10.0.0.0/8", "127.0.0.0/8"])


def test_init_warns_of_a_pce_that_it_could_not_reach(lab):
    assert lab.run([PCEPCTL, "init", "--pce", "10.0.0.1"]).stderr == (
        "pcepctl: warning: init: 10.0.0.1 is dialled from 127.0.0.1, which reaches this host "
        "only\n")


def test_init_writes_a_file_and_replaces_none(lab):
    path = lab.folder / "first.xml"
    lab.run([PCEPCTL, "init", "--format", "xml", "-o", path])
    written = path.read_text()
    assert written.startswith("<pcep ")
    lab.run([PCEPD, "--check", "-c", path])
    assert lab.run([PCEPCTL, "init", "-o", path], status=1).stderr == (
        f"pcepctl: error: {path} exists, and init replaces no configuration\n")
    assert path.read_text() == written


@pytest.mark.threads
def test_show(lab):
    daemon = lab.pcepd({"description": "two\nlines"})
    assert (daemon.ctl("show", "sessions").stdout, daemon.show("sessions")) == ("none\n", [])
    peer = connect(lab, daemon.address, lab.address(2)).establish(40, 160)
    peer.ask(wire.pcreq(1))

    def words(topic):
        return [line.split() for line in daemon.ctl("show", topic).stdout.splitlines()]

    assert words("sessions") == [
        ["ADDR", "INITIATOR", "STATE", "KEEPALIVE-TIMER", "PEER-KEEPALIVE-TIMER", "OVERLOADED",
         "PEER-OVERLOADED"], [peer.address, "remote", "session-up", "30", "40", "false", "false"]]
    assert words("peers")[1] == [peer.address, "pcc", "false", "true", "1", "0", "-"]
    assert words("entity")[-1] == ["description", r"two\x0alines"]

    shown = {topic: strict_json(daemon.ctl("show", topic, "--json").stdout)
             for topic in ("entity", "peers", "sessions", "status")}
    entity = daemon.export()["ietf-pcep:pcep"]["entity"]
    (exported_peer,) = entity["peers"]["peer"]
    for row, node in ((shown["entity"], entity), (shown["peers"][0], exported_peer),
                      (shown["sessions"][0], exported_peer["sessions"]["session"][0])):
        leaves = {name: value for name, value in node.items() if not isinstance(value, dict)
                  and ":" not in name and name != "ka-hold-time-rem"}
        assert {name: row[name] for name in leaves} == leaves
    assert shown["peers"][0]["pcreq-rcvd"] == shown["sessions"][0]["pcreq-rcvd"] == 1
    expected = {"config": str(daemon.config), "peers": 1, "sessions-up": 1, "pcep-problem": None,
                "refused-connections": 0, "snmp-serving": False, "events-raised": 1,
                "traps-queued": 1, "subscribers": 0}
    assert {name: shown["status"][name] for name in expected} == expected


@pytest.mark.parametrize("query", [
    "pcePcepSessState", "PCE-PCEP-MIB::pcepcepsessstate.1.1.4.10.0.0.1.2",
    "1.3.6.1.2.1.227.1.3.1.3", ".1.3.6.1.2.1.227.1.3.1.3.1.1.4.10.0.0.1.2", "session/state",
    "/ietf-pcep:pcep/entity/peers/peer[addr='::1']/sessions/session[initiator='local']/state"])
def test_map_finds_a_row_by_any_of_its_names(lab, query):
    assert strict_json(lab.run([PCEPCTL, "map", query, "--json"]).stdout) == [{
        "object": "pcePcepSessState", "oid": ".1.3.6.1.2.1.227.1.3.1.3", "syntax": "INTEGER",
        "access": "read-only", "yang": "/ietf-pcep:pcep/entity/peers/peer/sessions/session/state",
        "note": None}]


def test_map_has_every_object_and_fails_on_no_match(lab):
    access = [row["access"] for row in strict_json(lab.run([PCEPCTL, "map", "--json"]).stdout)]
    assert list(map(access.count, ("read-only", "read-write", "notification"))) == [120, 1, 6]
    assert lab.run([PCEPCTL, "map", "ifIndex"], status=1).stderr == (
        'pcepctl: error: nothing in the mapping matches "ifIndex"\n')


@pytest.mark.threads
def test_events_prints_the_six_notifications(lab):
    daemon = lab.pcepd()
    events = daemon.events("--count", "6")
    earliest = datetime.datetime.now().astimezone() - datetime.timedelta(milliseconds=1)
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    peer.barrier()
    assert daemon.ctl("overload", "on", "600").stdout == ""
    assert peer.expect(Type.PCNTF) == wire.overload(600)
    daemon.ctl("overload", "off")
    peer.send(wire.overload(500), wire.pcntf((2, 2)), wire.close())
    assert events.process.wait(PATIENCE) == 0

    seen = events.all()
    times = [datetime.datetime.fromisoformat(event.pop("eventTime")) for event in seen]
    times = [earliest, *times, datetime.datetime.now().astimezone()]
    assert times == sorted(times)
    session = {"session-initiator": "remote"}
    expected = [
        ("up", "state-last-change", {**session, "state": "session-up"}),
        ("local-overload", "overloaded-timestamp",
         {**session, "overloaded": True, "overload-time": 600}),
        ("local-overload-clear", "overloaded-clear-timestamp", {"overloaded": False}),
        ("peer-overload", "peer-overloaded-timestamp",
         {**session, "peer-overloaded": True, "peer-overload-time": 500}),
        ("peer-overload-clear", "peer-overloaded-clear-timestamp", {"peer-overloaded": False}),
        ("down", "state-last-change", session)]
    stamps = []
    for event, (kind, stamp, leaves) in zip(seen, expected, strict=True):
        name = f"ietf-pcep:pcep-session-{kind}"
        stamps.append(event[name].pop(stamp))
        assert event == {name: {"peer-addr": peer.address, **leaves}}
    assert stamps == sorted(stamps)


@pytest.mark.threads
def test_events_hears_the_last_sessions_go_and_then_fails(lab):
    daemon = lab.pcepd()
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    peer.barrier()
    events = daemon.events()
    daemon.stop()
    assert events.process.wait(PATIENCE) == 1
    assert [list(event) for event in events.all()] == [["eventTime", "ietf-pcep:pcep-session-down"]]
    assert events.log.read_text().endswith("pcepctl: error: pcepd closed the connection\n")


def test_a_pce_answers_path_itself(lab):
    daemon = lab.pcepd({"pcep-bridge:static-path": [
        {"source": "10.0.0.1", "destination": "10.0.0.9", "hop": ["10.0.0.5", "10.0.0.9"]}]})
    assert "10.0.0.5" in daemon.ctl("path", "10.0.0.1", "10.0.0.9").stdout
    both = daemon.ctl("path", "10.0.0.1", "10.0.0.9", "10.0.0.1", "10.0.0.8", "--json", status=1)
    assert len(strict_json(both.stdout)) == 2


@pytest.mark.threads
def test_path_asks_the_preferred_pce_and_withdraws_when_interrupted(lab):
    listeners = [Listener(lab, lab.address(host)) for host in (2, 3)]
    daemon = lab.pcepd({"role": "pcc", "peers": [
        {"addr": listener.address, "role": "pce", "delegation-pref": preference}
        for preference, listener in enumerate(listeners)]})
    other, preferred = (listener.accept().establish() for listener in listeners)
    assert other.barrier() == preferred.barrier() == []

    for pce, options in ((preferred, []), (other, ["--pce", other.address])):
        asking = daemon.spawn_ctl("path", "10.0.0.1", "10.0.0.9", *options, stdout=subprocess.PIPE)
        request_ids = pce.expect(Type.PCREQ).request_ids
        asking.terminate()
        cancel = pce.expect(Type.PCNTF)
        assert (cancel.notifications, cancel.request_ids) == ([(1, 1)], request_ids)


@pytest.mark.parametrize("words, cause", [
    ("frobnicate", 'there is no command "frobnicate"'),
    ("show", "too few operands for show"),
    ("reload now", "too many operands for reload"),
    ("show lamps", "show takes entity, peers, sessions, lsps, tunnels, rsvp, forwarding or status"),
    ("show status --entity 1", "show status is about the whole daemon, and has no option --entity"),
    ("show peers --format xml", "show has no option --format"),
    ("export --format yaml", '--format takes one of: json xml, not "yaml"'),
    ("export --entity -1", '--entity takes a whole number, not "-1"'),
    ("export -o", "-o needs a value"),
    ("export --colour", "bad option --colour"),
    ("map --json --markdown", "--json and --markdown exclude each other"),
    ("init --accept-from 10.0.0.1",
     '--accept-from takes a prefix, such as 192.0.2.0/24, not "10.0.0.1"'),
    ("path 10.0.0.1 ::1", "FROM and TO must be both IPv4 or both IPv6"),
    pytest.param("path" + " 10.0.0.1 10.0.0.2" * 257,
                 "path takes pairs of addresses, FROM TO, and at most 256 of them", id="257 paths"),
    ("overload on 0", 'overload takes "on", "on SECONDS" or "off"')])
def test_bad_usage_of_pcepctl(lab, words, cause):
    result = lab.run([PCEPCTL, "-s", lab.folder / "none", *words.split()], status=2)
    assert (result.stdout, result.stderr) == (
        "", f"pcepctl: error: {cause}\nTry 'pcepctl --help'.\n")


@pytest.mark.parametrize("words, cause", [
    ("pce.json", "pcepd takes no operands; the configuration goes after -c"),
    ("-x a --snmp-listen b", "-x and --snmp-listen exclude each other"),
    ("--snmp-listen a", "--snmp-listen needs --snmp-conf: there is no default community"),
    ("--snmp-conf a", "--snmp-conf goes with --snmp-listen"),
    ("--state-dir=", "an option's value is empty")])
def test_bad_usage_of_pcepd(lab, words, cause):
    result = lab.run([PCEPD, "--check", *words.split()], status=2)
    assert (result.stdout, result.stderr) == ("", f"pcepd: error: {cause}\nTry 'pcepd --help'.\n")


@pytest.mark.once
@pytest.mark.parametrize("program", [PCEPD, PCEPCTL], ids=lambda path: path.name)
def test_help_and_version_go_to_stdout(lab, program):
    assert lab.run([program, "--help"]).stdout.startswith(f"Usage: {program.name} ")
    assert lab.run([program, "--version"]).stdout.split()[0] == program.name
