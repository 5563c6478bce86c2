"""The transient state of tunnels-path-compute: what is kept, and how it goes."""
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from path_rpc import (ACTIONS, MODULE, TYPES, Pce, bandwidth, call, deletion, errors, primary,
                      properties, request, responses, reverse, secondary, secondary_reverse,
                      three_ways, transactions, tunnel)
from waiting import wait_for

SUCCESS, FAILURE = TYPES + "te-action-success", TYPES + "te-action-fail"


@pytest.fixture
def pce(lab):
    return Pce(lab, three_ways())


def kept(number, name, state=None, **more):
    return request(number, tunnel_name=name, requested_state=state or {}, **more)


def references(reply):
    return [{name: value for name, value in response.items() if name.endswith("-ref")}
            for response in responses(reply)]


def names(pce):
    return [entry["name"] for entry in pce.tunnels()]


def rows(pce):
    return [line.split() for line in pce.ctl("show", "tunnels").stdout.splitlines()[1:]]


def test_only_found_paths_that_ask_are_kept(pce):
    awkward = "it's \"T\""
    reply = pce.ask(call(request(1, tunnel_name="stateless"), kept(2, awkward, path_name=awkward),
                         request(3, requested_state={}), kept(4, "none", source="z")))
    assert references(reply) == [{}, {"tunnel-ref": awkward, "primary-path-ref": awkward},
                                 {"tunnel-ref": "computed-1", "primary-path-ref": "path-3"}, {}]
    assert names(pce) == ["computed-1", awkward]


def test_the_state_is_an_ietf_te_tunnel(pce):
    (response,) = responses(pce.ask(call(kept(1, "T", te_bandwidth=bandwidth(600),
                                              disjointness="srlg", hold_priority=2))))
    assert pce.tunnels() == [{
        "name": "T", "source": {"te-node-id": "10.0.0.1"},
        "destination": {"te-node-id": "10.0.0.4"}, "te-bandwidth": {"generic": "600"},
        "setup-priority": 7, "hold-priority": 2, "signaling-type": TYPES + "path-setup-rsvp",
        "primary-paths": {"primary-path": [{
            "name": "path-1", "compute-only": [None], "preference": 1, "disjointness": "srlg",
            "computed-paths-properties": response["computed-paths-properties"]}]}}]


def test_later_requests_build_on_a_kept_tunnel(pce):
    pce.ask(call(primary(1, name="work", disjointness="link", requested_state={}),
                 tunnels=[tunnel(te_bandwidth=bandwidth(200), bidirectional=True)]))
    more = {"kept": True, "requested_state": {}}
    assert pce.outcomes(call(secondary(1, "work", name="spare", **more),
                             secondary(2, "work", kept=True, disjointness="srlg"),
                             reverse(3, "work", name="back", **more))) == ["bt", "t", "as"]
    assert references(pce.exchanges[-1][1]) == [
        {"tunnel-ref": "T", "secondary-path-ref": "spare"}, {},
        {"tunnel-ref": "T", "primary-reverse-path-ref": "work"}]
    reply = pce.ask(call(secondary_reverse(1, "work", name="aside", disjointness="node", **more)))
    assert references(reply) == [{"tunnel-ref": "T", "secondary-reverse-path-ref": "aside"}]

    (state,) = pce.tunnels()
    (work,) = state["primary-paths"]["primary-path"]
    paths = [work, work["primary-reverse-path"], *state["secondary-paths"]["secondary-path"],
             *state["secondary-reverse-paths"]["secondary-reverse-path"]]
    assert [(path["name"], pce.nodes(properties(path)[0])) for path in paths] == [
        ("work", "at"), ("back", "as"), ("spare", "bt"), ("aside", "bs")]
    assert "absent" in pce.refusal(call(secondary(1, "absent", kept=True)))


def test_a_path_replaces_its_namesake_and_cannot_change_its_tunnel(pce):
    pce.ask(call(kept(1, "T")))
    assert pce.outcomes(call(kept(1, "T", destination="b"), kept(2, "T"))) == [
        "ab", "abt no-resource"]
    assert errors(responses(pce.exchanges[-1][1])[1])[0]["error-description"] == (
        "the path was not kept: a tunnel of that name has other attributes")
    assert [row[:3] + row[5:] for row in rows(pce)] == [
        ["T", "primary-path", "path-1", "10.0.0.2", "10.0.0.3"]]


def test_timers_count_minutes_and_a_reverse_path_goes_with_its_primary(pce):
    pce.ask(call(kept(1, "default"), kept(2, "long", {"timer": 65535}),
                 primary(3, requested_state={"timer": 0}), reverse(4, 3, requested_state={}),
                 tunnels=[tunnel()]))
    assert references(pce.exchanges[-1][1])[3] == {"tunnel-ref": "T",
                                                   "primary-reverse-path-ref": "path-3"}
    wait_for(lambda: names(pce) == ["default", "long"], "the timer")
    assert [int(row[4]) // 120 for row in rows(pce)] == [4, 32767]


def test_deletion(pce):
    pce.ask(call(*(kept(number, name, {"transaction-id": transaction}) for number,
                   (name, transaction) in enumerate(zip("ABCDE", "xyxzz")))))
    assert pce.ask(transactions("x"))[ACTIONS] == {
        "action-result": SUCCESS,
        MODULE + "path-computed-delete-result": {"path-compute-transaction-id": ["x"]}}
    assert names(pce) == ["B", "D", "E"]
    assert pce.ask(transactions("x", "y"))[ACTIONS] == {
        "action-result": FAILURE,
        MODULE + "path-computed-delete-result": {"path-compute-transaction-id": ["y"]}}
    assert [pce.ask(deletion(tunnel="D"))[ACTIONS] for _ in range(2)] == [
        {"action-result": SUCCESS}, {"action-result": FAILURE}]
    assert "it needs an action" in pce.refusal({ACTIONS: {"tunnel-info": {"all": [None]}}})
    assert names(pce) == ["E"]
    assert pce.ask(deletion(all=[None]))[ACTIONS] == {"action-result": SUCCESS}
    assert pce.show("tunnels") == {}


def test_a_topology_is_enough_without_a_speaker(lab):
    pce = Pce(lab, three_ways(), start=False)
    router = {"ietf-te:te": {"enable": True}}
    pce.config.write_text(json.dumps(router | pce.network.document()))
    pce.start()
    assert "no speaker" in pce.rpc({"pcep-bridge:set-overload": {"overloaded": True}},
                                   status=1).stderr
    assert pce.outcomes(call(kept(1, "A"), kept(2, "B"))) == ["abt", "abt"]
    assert pce.ask(deletion(tunnel="A"))[ACTIONS] == {"action-result": SUCCESS}
    assert names(pce) == ["B"]

    pce.config.write_text(json.dumps(router))
    pce.ctl("reload")
    assert pce.ask(deletion(tunnel="B"))[ACTIONS] == {"action-result": SUCCESS}
    assert "no speaker" in pce.refusal(call(kept(1, "A")))


@pytest.mark.once
def test_the_state_is_bounded(pce):
    for first in (0, 512):
        pce.ask(call(*(kept(number, f"T{number}") for number in range(first, first + 512))))
    assert pce.outcomes(call(kept(0, "T0"), kept(1, "more"))) == ["abt", "abt no-resource"]
    assert len(rows(pce)) == 1024


def test_tunnels_cannot_be_configured(pce):
    pce.configure(network={"ietf-te:te": {"tunnels": {"tunnel": [{"name": "T"}]}}})
    assert "ietf-te:te" in pce.ctl("reload", status=1).stderr


@pytest.mark.threads
def test_clients_share_the_state(pce):
    def work(name):
        for timer in (0, 5):
            assert pce.outcomes(call(kept(1, name, {"timer": timer, "transaction-id": name}))) == [
                "abt"]
        assert name in names(pce)
        assert pce.ask(transactions(name))[ACTIONS]["action-result"] == SUCCESS

    with ThreadPoolExecutor() as pool:
        list(pool.map(work, "ABCD"))
    assert names(pce) == []
