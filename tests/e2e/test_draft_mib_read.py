"""The draft MIB as a view: its objects and traps, and its walks as input to pcepctl."""
import json

import pytest

import pcep_wire as wire
from draft_mib import ACTIVE, CREATE_AND_WAIT, DESTROY, NOT_IN_SERVICE, Draft, column, draft_oid
from paths import ROOT
from pcep_wire import Type
from pcepd import PCEPCTL
from peer import Listener
from schema_facts import mib_facts
from snmp import DRAFT_MIB, MIB_FILES, MODES, PCEP_MIB, mib_oids, oid, serve
from speakers import DESTINATION, SOURCE, PathCommand, call, join, no_path_reply
from yanglint import Yanglint

both_modes = pytest.mark.parametrize("mode", MODES)

WIRE_SYNTAX = {"Unsigned32": "Gauge32", "InetPortNumber": "Gauge32", "Counter32": "Counter32",
               "TimeStamp": "Timeticks", "InetAddress": "Hex-STRING", "Integer32": "INTEGER",
               "Enumeration": "INTEGER", "RowStatus": "INTEGER", "TruthValue": "INTEGER",
               "InetAddressType": "INTEGER", "TimeInterval": "INTEGER"}


def objects_of_the_mib_file():
    """Name: (syntax, access)."""
    objects = {}
    facts = mib_facts([ROOT / "mibs/draft", ROOT / "mibs/base"], "PCE-PCEP-DRAFT-MIB")
    for name, (kind, attributes, _, children) in facts.items():
        if kind in ("scalar", "column"):
            parts = {child[0]: child for child in children}
            _, syntax, _, refinements = parts["syntax"][3][0]
            syntax = next((part[1] for part in refinements if part[0] == "parent"), syntax)
            access = {"readonly": "read-only", "noaccess": "not-accessible"}.get(parts["access"][2])
            objects[name] = (syntax.get("name") or syntax["basetype"],
                             attributes.get("access", access))
    return objects


def busy_speaker(lab, mode):
    """One session, whose counters differ from their neighbours', and one failed attempt."""
    listener = Listener(lab, lab.address(2))
    draft = Draft(lab, mode, {"role": "pcc-and-pce", "keepalive-timer": 200, "dead-timer": 250,
                              "pcep-bridge:port": 14189, "max-unknown-msgs": 9,
                              "peers": [{"addr": listener.address, "role": "pce",
                                         "pcep-bridge:port": wire.PORT}]})
    peer = listener.accept().establish(keepalive=60, dead_timer=240, session_id=42)
    draft.daemon.wait_for_session(peer.address)
    waiting = PathCommand(draft.daemon, SOURCE, DESTINATION)
    peer.send(no_path_reply(*peer.expect(Type.PCREQ).request_ids))
    waiting.result()
    peer.ask(wire.pcreq(1), wire.pcreq(2), wire.keepalive() * 5,
             wire.message(wire.UNKNOWN_TYPE) * 3, wire.pcntf(wire.OVERLOAD_OVER) * 7)
    return draft, peer


@both_modes
def test_each_object_has_its_syntax_and_its_twins_value(lab, mode):
    draft, peer = busy_speaker(lab, mode)
    before, cells, after = (draft.manager.walk(root) for root in (PCEP_MIB, DRAFT_MIB, PCEP_MIB))
    own_values = {"pcePcepEntityIndexNext": 0, "pcePcepEntityRowStatus": ACTIVE,
                  "pcePcepEntityTcpPort": 14189, "pcePcepEntityMaxReqPerSession": 1024,
                  "pcePcepEntityLastChange": draft.get("LastChange", 0)}

    for name, (syntax, access) in objects_of_the_mib_file().items():
        if access == "not-accessible":
            continue
        index = ([0] if name.endswith(("EntityLastChange", "IndexNext"))
                 else [1] if name.startswith("pcePcepEntity") else [1, peer.address])
        cell = cells.pop(draft_oid(name, *index))
        assert cell.syntax == WIRE_SYNTAX[syntax], name
        if name in own_values:
            assert cell.value == own_values[name], name
            continue
        twin = (name.replace("pcePcepSession", "pcePcepSess").replace("PeerID", "RemoteID")
                .replace("ResponseTime", "AvgRspTime"))
        twin = oid(twin, *index, *["local"] * name.startswith("pcePcepSession"))
        if name.endswith("KAHoldTimeRem"):
            assert after[twin].value <= -(-cell.value // 100) <= before[twin].value
        elif name.endswith("ResponseTime"):
            assert cell.value == -(-before[twin].value // 1000)
        else:
            assert cell.value == before[twin].value, name
    assert cells == {}


@both_modes
def test_nothing_is_served_without_the_option(lab, mode):
    traps = lab.trap_receiver()
    pce, manager = serve(lab, mode, traps=traps)
    join(pce).send(wire.close())
    assert manager.walk(DRAFT_MIB) == {}
    assert manager.set(column("SyncTimer"), "u", 5) == "notWritable"
    assert [trap.name for trap in traps.wait(2)] == ["pcePcepSessUp", "pcePcepSessDown"]


@both_modes
@pytest.mark.threads
def test_the_two_traps(lab, mode):
    traps = lab.trap_receiver()
    draft = Draft(lab, mode, traps=traps)
    failing = call(draft.daemon, 3)
    failing.send(wire.keepalive())
    failing.until_closed()
    peer = join(draft.daemon)
    state, changed = (draft_oid("pcePcepSession" + name, 1, peer.address)
                      for name in ("State", "StateLastChange"))
    came_up = draft.manager.get(changed)
    peer.send(wire.overload(), wire.close())
    seen = traps.wait(5)
    went_down = draft.manager.get(oid("pcePcepPeerSessionFailUpTime", 1, peer.address))

    assert [trap.name for trap in seen[::2]] == ["pcePcepSessUp", "pcePcepSessPeerOverload",
                                                 "pcePcepSessionDown"]
    assert [(trap.name, trap.uptime, [*trap.varbinds.items()]) for trap in seen[1::3]] == [
        ("pcePcepSessionUp", came_up, [(state, 4), (changed, came_up)]),
        ("pcePcepSessionDown", went_down, [(state, 0), (changed, went_down)])]


def save_walk(draft, name, roots, *options):
    path = draft.daemon.lab.folder / name
    path.write_text("".join(draft.manager.tool("snmpbulkwalk", root, options=options).stdout
                            for root in roots))
    return path


@both_modes
def test_real_walks_become_yang(lab, mode):
    draft, peer = busy_speaker(lab, mode)
    draft.set(KeepWaitTimer=77)
    export = lab.folder / "export.json"
    export.write_text(draft.daemon.ctl("export").stdout)
    modules = ":".join(map(str, MIB_FILES.values()))
    styles = {"numeric": ["-On"], "named": ["-M", ROOT / "mibs/base", "-m", modules],
              "bare": ["-M", ROOT / "mibs/base", "-m", modules, "-Os"]}

    for roots, initiator in ([DRAFT_MIB], "remote"), ([PCEP_MIB, DRAFT_MIB], "local"):
        for style, options in styles.items():
            walk = save_walk(draft, style, roots, *options)
            assert ("pcePcepEntityRowStatus.1" in walk.read_text()) == (style != "numeric")
            result = lab.run([PCEPCTL, "walk2yang", walk])
            assert ('"remote" stands in' in result.stderr) == (initiator == "remote")
            entity = json.loads(result.stdout)["ietf-pcep:pcep"]["entity"]
            session, = entity["peers"]["peer"][0]["sessions"]["session"]
            assert (entity["addr"], entity["enabled"], entity["pcep-bridge:port"],
                    entity["keep-wait-timer"], entity["max-unknown-msgs"]) == (
                        [lab.address(1)], True, 14189, 77, 9), style
            assert (session["initiator"], session["remote-id"], session["peer-dead-timer"],
                    session["ietf-pcep-stats:stats"]["unknown-rcvd"]) == (initiator, 42, 240, 3)
            lab.run([PCEPCTL, "verify", walk, "-"], input=result.stdout)
            lab.run([PCEPCTL, "verify", "--ignore-counters", walk, export])
        Yanglint.own(lab).check("data", {"walk.json": result.stdout})


def test_verify_names_the_drafts_objects(lab):
    draft = Draft(lab, "own-agent")
    export = draft.daemon.ctl("export").stdout
    draft.set(RowStatus=NOT_IN_SERVICE, TcpPort=14189)
    walk = save_walk(draft, "walk", [DRAFT_MIB], "-On")
    report = lab.run([PCEPCTL, "verify", walk, "-", "--json"], input=export, status=1).stdout
    assert [tuple(row.values()) for row in json.loads(report)] == [
        ("pcePcepEntity" + name, *values, "/ietf-pcep:pcep/entity/" + leaf)
        for name, *values, leaf in [
            ("RowStatus.1", "notInService(2)", "active(1)", "enabled"),
            ("OperStatus.1", "operStatusDown(2)", "operStatusUp(1)", "oper-status"),
            ("TcpPort.1", "14189", "4189", "pcep-bridge:port")]]


def test_verify_of_both_mibs_names_each_difference_once(lab):
    draft = Draft(lab, "own-agent")
    export = draft.daemon.ctl("export").stdout
    draft.set(TcpPort=14189, SyncTimer=5)
    walk = save_walk(draft, "walk", [PCEP_MIB, DRAFT_MIB], "-On")
    report = lab.run([PCEPCTL, "verify", walk, "-", "--json"], input=export, status=1).stdout
    assert [(row["object"], row["walk"]) for row in json.loads(report)] == [
        ("pcePcepEntitySyncTimer.1", "5"), ("pcePcepEntityTcpPort.1", "14189")]


def test_a_row_that_is_not_ready_stays_so_in_yang(lab):
    draft = Draft(lab, "own-agent")
    draft.set(RowStatus=DESTROY)
    draft.set(RowStatus=CREATE_AND_WAIT)
    walk = save_walk(draft, "walk", [DRAFT_MIB], "-On")
    lab.run([PCEPCTL, "verify", walk, "-"], input=draft.daemon.ctl("export").stdout)
    entity = json.loads(lab.run([PCEPCTL, "walk2yang", walk]).stdout)["ietf-pcep:pcep"]["entity"]
    assert entity["pcep-bridge:addr-pending"] is True


@pytest.mark.once
def test_map_describes_the_mib_file(lab):
    def rows(*query):
        listing = lab.run([PCEPCTL, "map", "--draft-mib", "--json", *query]).stdout
        return {row["object"]: row for row in json.loads(listing)}

    listed = rows()
    assert {name: row["oid"] for name, row in listed.items()}.items() <= mib_oids(DRAFT_MIB).items()
    for name, (syntax, access) in objects_of_the_mib_file().items():
        row = listed.pop(name)
        assert (row["syntax"].split()[0], row["access"]) == (
            syntax.replace("Enumeration", "INTEGER"), access), name
        assert bool(row.get("yang")) != name.endswith(("EntityLastChange", "IndexNext")), name
    assert {name: row["yang"] for name, row in listed.items()} == {
        "pcePcepSessionUp": "/ietf-pcep:pcep-session-up",
        "pcePcepSessionDown": "/ietf-pcep:pcep-session-down"}

    name = "pcePcepEntityOpenWaitTimer"
    for query in (name, column("OpenWaitTimer"), "open-wait-timer"):
        assert {found: row["yang"] for found, row in rows(query).items()} == {
            name: "/ietf-pcep:pcep/entity/pcep-bridge:open-wait-timer"}
    assert "pcep-bridge:dead-timer" in rows("entity/dead-timer")["pcePcepEntityDeadTimer"]["note"]
