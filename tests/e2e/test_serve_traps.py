"""pcepd --serve: the traps and notifications that lie between two files."""
import json

import pytest

from pcepd import document
from routers import PEER, content, rename_into, router, serving, without, write
from snmp import SYS_UP_TIME, oid
from waiting import wait_equal
from walks import MAX_RATE

FAIL_UP_TIME = ("pcePcepPeerSessionFailUpTime", 1, PEER)
SETUPS = ("pcePcepPeerNumSessSetupOK", 1, PEER)


class Scene:
    def __init__(self, lab, cells, form="walk", **options):
        self.lab, self.form = lab, form
        self.path = write(lab, cells, form)
        self.receiver = lab.trap_receiver()
        self.daemon = serving(lab, self.path, traps=self.receiver, **options)
        self.count = 0

    def replace(self, cells):
        """The traps that this raises, each as its name and its varbinds."""
        readings = self.daemon.log().count("read again")
        rename_into(self.path, content(self.lab, cells, self.form))
        wait_equal(lambda: self.daemon.log().count("read again"), readings + 1)
        status = self.daemon.show("status")
        start, self.count = self.count, status["events-raised"] - status["events-discarded"]
        traps = self.receiver.wait(self.count)[start:] if self.count > start else []
        return [(seen.name, seen.varbinds) for seen in traps]


def trap(name, index=1, **columns):
    return "pcePcepSess" + name, {oid("pcePcepSess" + column, index, PEER, "remote"): value
                                  for column, value in columns.items()}


def notifications(events, count):
    return [{name: body for name, body in event.items() if name != "eventTime"}
            for event in events.wait(count)]


@pytest.mark.threads
@pytest.mark.parametrize("form, mode", [("walk", "agentx"), ("json", "own-agent")])
def test_all_six_carry_the_files_values(lab, form, mode):
    scene = Scene(lab, router(State=3), form, mode=mode)
    events = scene.daemon.events()
    assert scene.replace(router()) == [trap("Up", State=4, StateLastChange=1000)]
    assert scene.replace(router(Overloaded=1, OverloadTime=60)) == [
        trap("LocalOverload", Overloaded=1, OverloadTime=60)]
    assert scene.replace(router(PeerOverloaded=1, PeerOverloadTime=90)) == [
        trap("LocalOverloadClear", Overloaded=2),
        trap("PeerOverload", PeerOverloaded=1, PeerOverloadTime=90)]
    assert scene.replace(router(PeerOverloaded=1, PeerOverloadTime=80)) == []
    assert scene.replace(router()) == [trap("PeerOverloadClear", PeerOverloaded=2)]
    assert scene.replace(without(router(), "pcePcepSess") | {FAIL_UP_TIME: 7000}) == [
        trap("Down", State=0, StateLastChange=7000)]

    remote = {"session-initiator": "remote"}
    assert notifications(events, 6) == [
        {"ietf-pcep:pcep-session-" + name: {"peer-addr": PEER} | leaves} for name, leaves in [
            ("up", remote | {"state-last-change": 1000, "state": "session-up"}),
            ("local-overload", remote | {"overloaded": True, "overload-time": 60}),
            ("local-overload-clear", {"overloaded": False}),
            ("peer-overload", remote | {"peer-overloaded": True, "peer-overload-time": 90}),
            ("peer-overload-clear", {"peer-overloaded": False}),
            ("down", remote | {"state-last-change": 7000})]]


def test_a_devices_sparse_document_gives_its_own_time_stamps(lab):
    scene = Scene(lab, router(), "json")
    events = scene.daemon.events()
    leaves = {"overloaded": True, "overloaded-timestamp": 4242, "overload-time": 9}
    session = {"initiator": "remote", "state": "session-up"} | leaves
    rename_into(scene.path, json.dumps(document({"addr": ["198.51.100.1"], "peers": [
        {"addr": PEER, "sessions": {"session": [session]}}]})).encode())
    assert notifications(events, 1) == [{"ietf-pcep:pcep-session-local-overload": {
        "peer-addr": PEER, "session-initiator": "remote"} | leaves}]
    assert scene.daemon.show("status")["events-raised"] == 1


def test_a_flap_needs_both_signs(lab):
    scene = Scene(lab, router())
    assert scene.replace(router(StateLastChange=2000)) == []
    assert scene.replace(router(StateLastChange=2000) | {SETUPS: 6}) == []
    assert scene.replace(router(StateLastChange=3000) | {SETUPS: 7, FAIL_UP_TIME: 2900}) == [
        trap("Down", State=0, StateLastChange=2900), trap("Up", State=4, StateLastChange=3000)]


def test_what_a_file_does_not_say_raises_nothing(lab):
    overloaded = router(Overloaded=1)
    scene = Scene(lab, overloaded)
    assert scene.replace(without(overloaded, "pcePcepSessState")) == []
    assert scene.replace(overloaded) == []
    assert scene.replace(without(overloaded, "pcePcepSessStateLastChange") | {SETUPS: 6}) == []
    assert scene.replace(without(overloaded, "pcePcepSessOverloaded")) == []
    # The manager may never have heard of this overload.
    assert scene.replace(overloaded) == [trap("LocalOverload", Overloaded=1, OverloadTime=0)]


def test_down_without_a_new_failure_time_has_the_present_one(lab):
    scene = Scene(lab, router())
    for cells in router(State=2), without(router(), ("pcePcepSess", "pcePcepPeer")):
        earliest = scene.daemon.manager.get(SYS_UP_TIME)
        traps = scene.replace(cells)
        now = scene.receiver.all()[-1].uptime
        assert traps == [trap("Down", State=0, StateLastChange=now)]
        # The daemon learns the master's clock to within a few ticks.
        assert earliest - 5 <= now <= scene.daemon.manager.get(SYS_UP_TIME) + 5
        assert scene.replace(router()) == [trap("Up", State=4, StateLastChange=1000)]


def test_entities_that_come_and_go_beside_a_speaker(lab):
    scene = Scene(lab, router(2) | {MAX_RATE: 0}, speaker=True)
    events = scene.daemon.events()
    traps = scene.replace(router(3, Overloaded=1, OverloadTime=5) | {MAX_RATE: 0})
    assert traps == [trap("Down", 2, State=0, StateLastChange=scene.receiver.all()[0].uptime),
                     trap("Up", 3, State=4, StateLastChange=1000),
                     trap("LocalOverload", 3, Overloaded=1, OverloadTime=5)]
    assert [body["pcep-bridge:index"] for event in notifications(events, 3)
            for body in event.values()] == [2, 3, 3]


def test_without_a_speaker_the_lowest_entity_sets_the_rate(lab):
    scene = Scene(lab, router(State=2), options=["--serve", write(lab, router(2))])
    assert scene.replace(router() | {MAX_RATE: 0}) == []
    assert scene.daemon.show("status")["events-discarded"] == 1
    assert scene.replace(router(Overloaded=1)) == [
        trap("LocalOverload", Overloaded=1, OverloadTime=0)]
