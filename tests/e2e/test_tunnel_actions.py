"""tunnels-actions, tunnel-action, protection-external-commands and report-measurements."""
import pytest

from routing_views import (OWN, TYPES, ask, example, lsp_states, protected, refusal, tables,
                           triangle, tunnel_state)
from rsvp_config import EMPTY, leaves, path, tunnel
from waiting import wait_equal

BEGUN = {"action-result": TYPES + "tunnel-action-inprogress"}
MPLS = "ietf-te-mpls:"


def in_tunnel(name, action, content):
    return {"ietf-te:te": {"tunnels": {"tunnel": [{"name": name, action: content}]}}}


def act(name, action):
    return in_tunnel(name, "tunnel-action", {"action-type": f"{TYPES}tunnel-action-{action}"})


def act_on(action, disruptive=None, **filter):
    return {"ietf-te:tunnels-actions": {"tunnel-info": filter, "action-info": leaves(
        {"action": action if ":" in action else f"{TYPES}tunnel-action-{action}",
         "disruptive": disruptive})}}


def command(name, word, **more):
    return in_tunnel(name, "protection-external-commands",
                     {"protection-external-command": TYPES + word, **leaves(more)})


def measurements(*tunnels):
    return {OWN + "report-measurements": {"tunnel": list(tunnels)}}


def lsps(router):
    """The tunnel, LSP id and next hop of each that is up."""
    return [(row[0], int(row[2]), row[11])
            for row in tables(router.daemon, "tunnels")["LSPs"][1:] if row[6] == "up"]


def names(events):
    return [name.removeprefix(OWN) for event in events for name in event if name != "eventTime"]


@pytest.mark.threads
def test_tunnels_are_set_up_again_and_reoptimized(netns_lab):
    bed, a, b, c = triangle(netns_lab)
    a.tunnels += [tunnel("south", c.id, identifier=1), tunnel("near", b.id, identifier=2)]
    bed.start(b, c)
    bed.start(a)
    by_b, direct = b.address_to(a), c.address_to(a)
    wait_equal(lambda: lsps(a), [("south", 1, by_b), ("near", 1, by_b)])
    events = a.daemon.events()

    assert ask(a.daemon, act("south", "resetup")) == in_tunnel("south", "tunnel-action", BEGUN)
    assert names(events.wait(4)) == ["tunnel-entry-removed", "tunnel-down", "tunnel-entry-set",
                                     "tunnel-up"]
    assert lsps(a) == [("south", 2, by_b), ("near", 1, by_b)]
    assert ask(a.daemon, act_on(MPLS + "tunnel-action-resetup", all=EMPTY)) == {
        "ietf-te:tunnels-actions": BEGUN}
    wait_equal(lambda: lsps(a), [("south", 3, by_b), ("near", 2, by_b)])

    # A tunnel stays on its detour after a repair, until it is asked to look again.
    link = bed.between(b, c)
    for reoptimize, lsp_id in (example("reoptimize"), 4), (
            act_on("reoptimize", EMPTY, tunnel="south"), 6):
        link.cut()
        wait_equal(lambda: lsps(a), [("south", lsp_id, direct), ("near", 2, by_b)])
        link.repair()
        wait_equal(lambda: {row["status"] for router in (b, c)
                            for row in router.daemon.show("rsvp")["interfaces"]}, {"up"})
        ask(a.daemon, reoptimize)
        wait_equal(lambda: lsps(a), [("south", lsp_id + 1, by_b), ("near", 2, by_b)])


def test_external_commands_move_the_traffic(netns_lab):
    bed, a, b, c = triangle(netns_lab)
    candidates = {"candidate-secondary-path": [{"secondary-path": "spare"}]}
    a.tunnels.append(protected("t", a, c, primary_paths={
        "primary-path": [path("work", candidate_secondary_paths=candidates)]}))
    bed.start(b, c)
    bed.start(a)
    wait_equal(lambda: len(lsps(a)), 2)

    def state():
        (work,) = tunnel_state(a, "t")["primary-paths"]["primary-path"]
        (spare,) = work["candidate-secondary-paths"]["candidate-secondary-path"]
        lsp = lsp_states(a)[0]
        return ([name for name, entry in (("work", work), ("spare", spare)) if entry["active"]],
                lsp["lsp-protection-state"].removeprefix(TYPES),
                [leaf for leaf in ("freeze", "lockout-of-normal") if lsp[leaf]])

    wait_equal(state, (["work"], "normal", []))
    for request, *expected in [
            (act("t", "switchpath"), ["spare"], "manual-switch", []),
            (command("t", "action-forced-switch", path_name="work", path_type="primary-path"),
             ["work"], "forced-switch", []),
            (command("t", "action-lockout-of-protection"), ["work"], "lockout-of-protection", []),
            (command("t", "clear"), ["work"], "normal", []),
            (command("t", "action-lockout-of-normal"), ["work"], "normal", ["lockout-of-normal"]),
            (command("t", "clear-lockout-of-normal"), ["work"], "normal", []),
            (command("t", "action-manual-switch", path_type="secondary-path"),
             ["spare"], "manual-switch", []),
            (command("t", "action-freeze"), ["spare"], "manual-switch", ["freeze"])]:
        ask(a.daemon, request)
        wait_equal(state, tuple(expected))

    place = "/ietf-te:te/tunnels/tunnel[name='t']/"
    commands = place + "protection-external-commands"
    for request, cause in [
            (command("t", "clear"), 'tunnel "t": it is frozen'),
            (command("it's \"x\"", "clear"), 'there is no tunnel "it\'s "x""'),
            (act("x", "resetup"), 'there is no tunnel "x"'),
            (act_on("switchpath", tunnel="x"), 'there is no tunnel "x"'),
            (in_tunnel("t", "tunnel-action", {}), place + "tunnel-action: it needs an action-type"),
            (in_tunnel("t", "protection-external-commands", {}),
             commands + ": it needs a protection-external-command"),
            (command("t", "action-exercise"),
             commands + "/protection-external-command: action-exercise is not supported here"),
            (command("t", "clear-freeze", path_name="spare"),
             commands + "/path-name: path-name is not supported here"),
            (command("t", "action-forced-switch", path_name="spare", path_type="primary-path"),
             'tunnel "t": the switch would be to a secondary-path, not a primary-path')]:
        assert refusal(a.daemon, request) == cause
    assert "disruptive" in refusal(a.daemon, act_on("resetup", EMPTY, tunnel="t"))
    ask(a.daemon, command("t", "clear-freeze"))
    ask(a.daemon, command("t", "clear"))
    wait_equal(state, (["work"], "normal", []))


def test_measurements_are_kept_advertised_and_judged(netns_lab):
    bed, a, b, c = triangle(netns_lab)
    a.tunnels.append(tunnel("south", b.id))
    a.more = {"ietf-te:te": {MPLS + "performance-thresholds": {"throttle": {
        "measure-interval": 0, "threshold-out": {"one-way-delay": 2000}}}}}
    bed.start(b)
    bed.start(a)
    wait_equal(lambda: len(lsps(a)), 1)
    events = a.daemon.events("--forwarding")

    assert refusal(a.daemon, measurements({"name": "south", "traffic-rate": "1"}, {"name": "x"})
                   ) == 'there is no tunnel "x"'
    assert refusal(a.daemon, measurements({"name": "south", "path": "x", "one-way-delay": 1})
                   ) == 'tunnel "south" has no path "x"'
    assert OWN + "traffic-rate" not in tunnel_state(a, "south")

    assert ask(a.daemon, example("report-measurements")) == {OWN + "report-measurements": {}}
    about = {"tunnel": "south", "lsp-id": 1, "one-way-packet-loss": "0.5"}
    assert events.wait(1)[0][OWN + "performance-advertised"] == about | {"one-way-delay": 1200}
    more = {"one-way-delay": 2001, "one-way-residual-bandwidth": "0x1.e848p+16",
            "one-way-packet-loss": "0.5", "two-way-max-delay": 16777215}
    ask(a.daemon, measurements({"name": "south", "path": "primary", **more}))
    assert events.wait(2)[1][OWN + "performance-advertised"] == about | more | {
        "abnormal": ["one-way-delay"]}

    state = tunnel_state(a, "south")
    assert state[OWN + "traffic-rate"] == "8000"
    (lsp,) = state["primary-paths"]["primary-path"][0]["lsps"]["lsp"]
    metrics = lsp[MPLS + "performance-metrics-one-way"] | lsp[MPLS + "performance-metrics-two-way"]
    assert {name: value for name, value in metrics.items() if value != "unknown"} == more | {
        f"{name}-normality": "abnormal" if name == "one-way-delay" else "normal" for name in more}
    assert len(metrics) == 13 + len(more)
