"""Whatever the state, what pcepctl prints passes yanglint."""
import json

import pytest

import pcep_wire as wire
from correspondence import agreed_cells, row
from lab import Lab
from peer import connect
from traffic import Traffic
from yanglint import BRIDGE, OUR_FEATURES, Yanglint, bare_notification

NOTIFICATIONS = ["up", "local-overload", "local-overload-clear", "peer-overload",
                 "peer-overload-clear", "down"]


class Exports:
    """Collects every form of export in many states, since yanglint is slow to load its modules."""

    def __init__(self):
        self.documents = {}

    def take(self, state, daemon):
        """Returns the cells, having checked that a walk loses nothing and adds nothing."""
        for options in (), ("--standard-only",), ("--config",), ("--config", "--standard-only"):
            for form in "json", "xml":
                self.documents.setdefault(options, {})[f"{state}.{form}"] = daemon.ctl(
                    "export", "--format", form, *options).stdout
        return agreed_cells(daemon)

    def check(self, lint, *options):
        lint.check("config" if "--config" in options else "data", self.documents[options])


def take_odd_entities(lab, exports):
    """No peers, and the timers that the standard leaves cannot hold."""
    daemon = lab.pcepd({}, lab.snmpd())
    assert len(exports.take("no-peers", daemon)) == 23
    for host, (keepalive, dead_timer) in enumerate([(0, 0), (255, 255), (40, 40)], 2):
        daemon.reload({"pcep-bridge:keepalive-timer": keepalive,
                       "pcep-bridge:dead-timer": dead_timer, "description": "<a> & \"b\" \u00e9"})
        connect(lab, daemon.address, lab.address(host)).establish(keepalive, dead_timer).barrier()
        entity = row(exports.take(f"timers-{keepalive}", daemon), "pcePcepEntity", 1)
        assert (entity["KeepAliveTimer"], entity["DeadTimer"]) == (keepalive, dead_timer)
    daemon.reload({"admin-status": False, "peers": [{"addr": lab.address(9)}]})
    cells = exports.take("admin-down", daemon)
    assert cells["pcePcepEntityOperStatus", 1] == 2
    assert cells["pcePcepPeerRole", 1, lab.address(9)] == 0


def take_dialling(lab, exports):
    daemon = lab.pcepd({"role": "pcc", "connect-max-retry": 1000, "pcep-bridge:port": 4190,
                        "peers": [{"addr": lab.address(8), "role": "pce"}]}, lab.snmpd())
    daemon.wait_for_session(lab.address(8), "tcp-pending")
    exports.take("tcp-pending", daemon)


def take_traffic(lab, exports, role):
    traffic = Traffic(lab, lab.snmpd(), seed=1, role=role)
    traffic.actors[-1].connect()
    traffic.actors[-2].connect()
    traffic.actors[-2].open()
    cells = exports.take(f"{role}-setting-up", traffic.daemon)
    assert {2, 3} == {value for cell, value in cells.items() if cell[0] == "pcePcepSessState"}
    traffic.establish_all()
    traffic.run(150)
    traffic.set_overload(True)
    traffic.actors[0].say(wire.overload(600))
    traffic.actors[1].say(wire.overload())
    exports.take(f"{role}-overloaded", traffic.daemon)


@pytest.fixture(scope="module")
def exports():
    taken = Exports()
    for take in take_odd_entities, take_dialling:
        with Lab() as lab:
            take(lab, taken)
    return taken


def check_against_published(lab, shared, exports):
    for features in [], OUR_FEATURES:
        alone = Yanglint.published(lab, shared, *features)
        extended = Yanglint.published(lab, shared, BRIDGE, *features)
        exports.check(alone, "--standard-only")
        exports.check(alone, "--config", "--standard-only")
        exports.check(extended)
        exports.check(extended, "--config")


def test_odd_entities_are_valid_in_the_published_modules(lab, shared, exports):
    check_against_published(lab, shared, exports)


@pytest.mark.parametrize("role", ["pce", "pcc", "pcc-and-pce"])
def test_busy_speakers_are_valid_in_the_published_modules(netns_lab, shared, role):
    exports = Exports()
    take_traffic(netns_lab, exports, role)
    check_against_published(netns_lab, shared, exports)


@pytest.mark.once
def test_exports_are_valid_in_our_own_modules(lab, exports):
    for options in exports.documents:
        exports.check(Yanglint.own(lab), *options)


@pytest.mark.once
def test_the_judge_refuses_a_bad_document_among_good_ones(lab, exports):
    good = exports.documents["--standard-only",]["timers-0.json"]
    bad = json.loads(good)
    bad["ietf-pcep:pcep"]["entity"]["dead-timer"] = 0
    assert "dead-timer" in Yanglint.own(lab).complaints(
        "data", {"first.json": good, "bad.json": json.dumps(bad), "last.json": good})


def six_notifications(lab):
    """Each notification, and the state while their session was up."""
    daemon = lab.pcepd({}, lab.snmpd())
    events = daemon.events()
    peer = connect(lab, daemon.address, lab.address(2)).establish()
    peer.barrier()
    daemon.ctl("overload", "on", 600)
    daemon.ctl("overload", "off")
    peer.ask(wire.overload(600), wire.pcntf(wire.OVERLOAD_OVER))
    state = daemon.ctl("export", "--standard-only").stdout
    peer.send(wire.close())
    seen = events.wait(6)
    assert [set(event) for event in seen] == [{"eventTime", f"ietf-pcep:pcep-session-{name}"}
                                              for name in NOTIFICATIONS]
    return {f"{name}.json": bare_notification(event)
            for name, event in zip(NOTIFICATIONS, seen)}, state


@pytest.mark.once
def test_notifications_are_valid_in_the_published_modules(lab, shared):
    notifications, state = six_notifications(lab)
    for features in [], OUR_FEATURES:
        Yanglint.published(lab, shared, *features).check("notif", notifications, state)


@pytest.mark.threads
def test_notifications_are_valid_in_our_own_modules(lab):
    notifications, state = six_notifications(lab)
    Yanglint.own(lab).check("notif", notifications, state)
    spoilt = notifications["up.json"].replace('"session-up"', '"idle"')
    assert "idle" in Yanglint.own(lab).complaints("notif", {"bad.json": spoilt}, state)
