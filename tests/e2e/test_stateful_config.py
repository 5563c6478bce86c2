"""Configuring capabilities, objective functions, path keys and the stateful time-outs."""
import json

import pytest

from documents import ENTITY
from pcepd import PCEPCTL, PCEPD, Pcepd, document
from peer import connect
from snmp import MODES, PCEP_MIB, serve

OF_OUR_PCE = "bi-dir diverse synchronize objective-function add-path-constraint multi-request"
FOR_EVER = 2**32 - 1
NEEDS_STATEFUL = "it has no effect without the capability active or passive"
NEEDS_ACTIVE = "it has no effect without the capability active"
NEEDS_PATH_KEYS = "it has no effect unless path keys are enabled"


def objectives(*names):
    return {"objective-function": [{"of": f"ietf-te-types:of-{name}"} for name in names]}


def configured(daemon):
    return daemon.export("--config")["ietf-pcep:pcep"]["entity"]


def can(role, **leaves):
    return {"role": role, "capabilities": {name.replace("_", "-"): value
                                           for name, value in leaves.items()}}


def path_key(**leaves):
    return {"pce-info": {"path-key": {name.replace("_", "-"): value
                                      for name, value in leaves.items()}}}


def test_defaults_follow_the_role_and_each_other(lab):
    daemon = Pcepd(lab)
    entity = configured(daemon)
    assert entity["capabilities"]["capability"] == f"{OF_OUR_PCE} active passive"
    assert entity["of-list"] == objectives("minimize-cost-path", "minimize-load-path",
                                           "maximize-residual-bandwidth", "minimize-cost-path-set")
    daemon.reload({"role": "pcc"})
    entity = configured(daemon)
    assert entity["capabilities"]["capability"] == ""
    assert not entity.keys() & {"of-list", "pce-info"}

    daemon.configure(can("pcc", capability="active", sr_mpls={"enabled": True}))
    for given, timeouts in [({"state-timeout": 31}, (31, 30)), ({"state-timeout": 30}, (30, 15)),
                            ({"state-timeout": 1}, (1, 0)),
                            ({"redelegation-timeout": 60}, (120, 60)),
                            ({"redelegation-timeout": FOR_EVER - 1}, (FOR_EVER, FOR_EVER - 1))]:
        daemon.reload({"stateful-parameter": given})
        shown = daemon.show("entity")
        assert (shown["state-timeout"], shown["redelegation-timeout"]) == timeouts
    assert (shown["capability"], shown["no-msd-limit"]) == ("active", True)


@pytest.mark.threads
def test_every_setting_survives_a_set_and_a_restart(lab):
    settings = {
        **can("pcc-and-pce", capability=f"{OF_OUR_PCE} active", pce_initiated=True,
              include_db_ver=False, trigger_resync=False, trigger_initial_sync=False,
              incremental_sync=False,
              sr_mpls={"enabled": True, "no-msd-limit": True, "nai": False}),
        **path_key(enabled=True, discard_timer=3, reuse_time=45, pce_id="2001:db8::1"),
        "speaker-entity-id": "pce <1>", "of-list": objectives("minimize-cost-path-set"),
        "stateful-parameter": {"state-timeout": FOR_EVER, "redelegation-timeout": 7}}
    daemon, manager = serve(lab, MODES[-1])
    daemon.reload(settings)
    assert manager.set(PCEP_MIB + ".1.4.0", "u", 7) is None
    daemon.stop()
    daemon.start()
    assert configured(daemon).items() >= (settings | {"pcep-notification-max-rate": 7}).items()
    assert daemon.export()["ietf-pcep:pcep"]["entity"].items() >= settings.items()
    shown = daemon.show("entity")
    assert [shown[name] for name in ("path-key", "pce-id", "of-list", "speaker-entity-id")] == [
        True, "2001:db8::1", [6], "pce <1>"]


def test_listing_the_facts_of_our_pce_restarts_no_session(lab):
    daemon = Pcepd(lab, can("pce", capability="active"))
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    peer.barrier()
    daemon.reload(can("pce", capability=f"{OF_OUR_PCE} active"))
    peer.barrier()
    assert daemon.peer(peer.address)["sess-setup-ok"] == 1


@pytest.mark.parametrize("role, offered", [("pce", True), ("pcc", False)])
def test_init_turns_on_initiation_and_segments_for_a_pce(lab, role, offered):
    written = json.loads(lab.run([PCEPCTL, "init", "--role", role]).stdout)
    capabilities = written["ietf-pcep:pcep"]["entity"]["capabilities"]
    assert (capabilities["pce-initiated"], capabilities["sr-mpls"]["enabled"]) == (offered, offered)


REFUSALS = [
    (can("pce", capability="active load-balance"),
     "capabilities/capability: this PCE does not have load-balance"),
    (can("pcc", capability="diverse"), "capabilities/capability: this PCC does not have diverse"),
    (can("pce", capability="passive", pce_initiated=True),
     f"capabilities/pce-initiated: {NEEDS_ACTIVE}"),
    *((can("pcc", **{leaf: False}), f"capabilities/{leaf}: {NEEDS_STATEFUL}")
      for leaf in ("include-db-ver", "trigger-resync", "trigger-initial-sync", "incremental-sync")),
    (can("pcc", sr_mpls={"enabled": True, "nai": True}),
     "capabilities/sr-mpls/nai: this speaker resolves no NAI"),
    (can("pce", sr_mpls={"enabled": True, "no-msd-limit": True}),
     "capabilities/sr-mpls/no-msd-limit: it has no effect but for a PCC with sr-mpls enabled"),
    (can("pcc", sr_mpls={"enabled": True, "no-msd-limit": False}),
     "capabilities/sr-mpls/no-msd-limit: this PCC takes any depth; leave it out, or give true"),
    ({"role": "pcc", "speaker-entity-id": "a"}, f"speaker-entity-id: {NEEDS_STATEFUL}"),
    ({"speaker-entity-id": "a" * 256}, "speaker-entity-id: it takes 1 to 255 bytes"),
    ({**can("pce", capability=""), "stateful-parameter": {"state-timeout": 61}},
     f"stateful-parameter/state-timeout: {NEEDS_STATEFUL}"),
    ({**can("pcc", capability="passive"), "stateful-parameter": {"redelegation-timeout": 5}},
     f"stateful-parameter/redelegation-timeout: {NEEDS_ACTIVE}"),
    ({"of-list": objectives("minimize-load-most-loaded-link")},
     "of-list: ietf-te-types:of-minimize-load-most-loaded-link is not implemented"),
    (path_key(discard_timer=5), f"pce-info/path-key/discard-timer: {NEEDS_PATH_KEYS}"),
    (path_key(reuse_time=31), f"pce-info/path-key/reuse-time: {NEEDS_PATH_KEYS}"),
    (path_key(pce_id="10.0.0.1"), f"pce-info/path-key/pce-id: {NEEDS_PATH_KEYS}"),
    (path_key(enabled=True, discard_timer=0),
     "pce-info/path-key/discard-timer: with 0, no key could ever be expanded"),
    *(({"peers": [{"addr": "127.0.0.2", "capabilities": given}]},
       "peers/peer[addr='127.0.0.2']/capabilities: these are learnt from the peer's Open")
      for given in ({"capability": "active"}, {"sr-mpls": {"nai": False}})),
]


@pytest.mark.parametrize("entity, complaint", REFUSALS,
                         ids=[complaint.split(": ")[0] for _, complaint in REFUSALS])
def test_what_would_have_no_effect_is_refused(lab, entity, complaint):
    result = lab.run([PCEPD, "--check", "-c", "-"], status=1,
                     input=json.dumps(document({"addr": ["127.0.0.1"], **entity})))
    assert result.stderr.endswith(f"{ENTITY}/{complaint}\n")
