"""PCReqs that the engine answers: each constraint, each refusal, sets and path keys."""
import itertools

import pytest

import lsp_wire
import pcep_wire as wire
from detours import (ID, LOWER, P, Q, S, SEGMENT_ROUTING, SHORTEST, T, UPPER, VIA, answers,
                     detours, total)
from lab import Lab
from networks import Network
from pcep_wire import BOUND, COMPUTED, Class
from speakers import fields, join, no_path_reply, path_reply, rejection, request_counters
from tshark import dissect

HOSTS = itertools.count(2)
ASK = wire.request(1, S, T)
TRAPPED = (wire.request(1, P, Q), wire.request(2, P, Q))
PATH_KEYS = {"pce-info": {"path-key": {"enabled": True}}}


@pytest.fixture(scope="module", name="pce")
def shared_pce():
    with Lab() as lab:
        yield lab.pcepd(SEGMENT_ROUTING, network=detours())


@pytest.fixture(name="peer")
def new_peer(pce):
    return join(pce, next(HOSTS))


def via(name, *attributes, flags=0):
    return wire.pcrep(wire.rp(1, flags), wire.ero(*VIA[name]), *attributes)


def refusal(vector, request_id=1, flags=0):
    return wire.pcrep(wire.rp(request_id, flags),
                      wire.no_path(tlvs=wire.tlv(wire.Tlv.NO_PATH_VECTOR, wire.words(vector))))


def routes(messages):
    return sorted(found.body for message in messages for found in message.objects(Class.ERO))


def bodies(*hop_lists):
    return sorted(wire.ero(*hops)[4:] for hops in hop_lists)


@pytest.mark.threads
def test_each_constraint_moves_the_path(peer):
    for objects, answer in [
        ([], via("a")),
        ([wire.metric(wire.IGP, 0)], via("b")),
        ([wire.metric(wire.DELAY, 0, COMPUTED)], via("c", total(wire.DELAY, 20))),
        ([wire.metric(wire.HOP_COUNT, 0), wire.metric(wire.TE, 0, COMPUTED, p=True)],
         via("direct", total(wire.TE, 50))),
        ([wire.metric(wire.DELAY, 200, BOUND)], via("a")),
        ([wire.metric(wire.DELAY, 199.9, BOUND), wire.metric(wire.DELAY, 1, BOUND)], via("c")),
        ([wire.metric(wire.TE, 1, BOUND)], no_path_reply(1)),
        ([wire.bandwidth(101)], via("b", wire.bandwidth(101))),
        ([wire.bandwidth(1001)], no_path_reply(1)),
        ([wire.lspa(exclude_any=1)], via("b")),
        ([wire.lspa(include_any=12)], via("c")),
        ([wire.lspa(include_all=3)], no_path_reply(1)),
        ([wire.iro(ID["c"])], via("c")),
        ([wire.iro(VIA["b"][1])], via("b")),
        ([wire.xro(wire.excluded(ID["a"], wire.AS_NODE))], via("b")),
        ([wire.xro(wire.excluded(VIA["a"][1], wire.AS_INTERFACE))], via("b")),
        ([wire.xro(wire.excluded(VIA["a"][1], wire.AS_SRLGS))], via("c")),
        ([wire.xro(wire.excluded_srlg(7)), wire.xro(wire.excluded_srlg(8))], via("c")),
        ([wire.xro(wire.excluded(ID["c"], wire.AS_NODE, desired=True)), wire.lspa(include_any=4)],
         via("c")),
        ([wire.objective(wire.MBP, p=True)], via("b")),
        ([wire.objective(99), wire.metric(13, 1, BOUND)], via("a")),
    ]:
        assert answers(peer, ASK, *objects) == [answer], objects


def test_the_objective_is_told_if_asked_for(peer):
    assert answers(peer, wire.rp(1, wire.RP_SUPPLY_OF), wire.end_points(S, T)) == [
        via("a", wire.objective(wire.MCP), flags=wire.RP_SUPPLY_OF)]


def test_unknown_ends_are_named_and_a_way_back_is_needed_if_asked_for(pce, peer):
    for ends, vector in [(("10.9.9.9", T), 4), ((S, "10.9.9.9"), 2), (("::1", "::2"), 6)]:
        assert answers(peer, wire.request(1, *ends)) == [refusal(vector)]
    one_way = wire.end_points(Q, ID["z"])
    assert answers(peer, wire.rp(1), one_way) == [path_reply(1, ["10.6.0.2"])]
    assert answers(peer, wire.rp(1, wire.RP_BIDIRECTIONAL), one_way) == [
        no_path_reply(1, wire.RP_BIDIRECTIONAL)]
    assert request_counters(pce, peer) == {"req-rcvd": 5, "req-rcvd-ero-sent": 1,
                                           "req-rcvd-nopath-sent": 4}


def test_what_cannot_be_met_is_refused_by_name(peer):
    autonomous_system = bytes.fromhex("2004fbf0")
    for objects, code in [
        ([ASK, wire.objective(4, p=True)], (4, 4)),
        ([ASK, wire.metric(99, 1, p=True)], (4, 4)),
        ([ASK, wire.metric(13, 1, BOUND, p=True)], (4, 5)),
        ([ASK, wire.metric(wire.TE, float("nan"), BOUND, p=True)], (4, 4)),
        ([ASK, wire.metric(wire.TE, 0), wire.metric(wire.IGP, 0, p=True)], (4, 4)),
        ([ASK, wire.metric(wire.SID_DEPTH, 0, p=True)], (4, 4)),
        ([ASK, wire.bandwidth(-1, p=True)], (4, 4)),
        ([ASK, wire.lspa(flags=1)], (4, 4)),
        ([ASK, wire.lspa(setup=8)], (4, 4)),
        ([ASK, wire.xro(autonomous_system)], (4, 4)),
        ([ASK, wire.xro(*map(wire.excluded_srlg, range(257)))], (4, 4)),
        ([ASK, wire.pcep_object(Class.IRO, autonomous_system, p=True)], (4, 4)),
        ([wire.svec(1), wire.objective(5, p=True), ASK], (4, 4)),
        ([wire.svec(1), wire.metric(4, 1, BOUND, p=True), ASK], (4, 4)),
        ([wire.bandwidth(1, p=True), ASK], (4, 1)),
    ]:
        assert answers(peer, *objects) == [rejection(1, code)], objects
    for setup_type in (1, 3):
        tlv = wire.tlv(wire.Tlv.PATH_SETUP_TYPE, wire.words(setup_type))
        assert answers(peer, wire.rp(1, tlvs=tlv), wire.end_points(S, T))[0].errors == [(21, 1)]


@pytest.mark.threads
def test_a_diverse_set_avoids_the_trap(peer):
    assert routes(answers(peer, wire.svec(1, 2), *TRAPPED, count=2)) == bodies(SHORTEST, SHORTEST)
    for flags in (1, 2):
        peer.send(wire.pcreq(wire.svec(1, 2, 2, flags=flags), TRAPPED[0]))
        assert routes(answers(peer, TRAPPED[1], count=2)) == bodies(UPPER, LOWER)
    assert answers(peer, wire.svec(1, 2, 3, flags=1), *TRAPPED, wire.request(3, P, Q),
                   count=3) == [no_path_reply(number) for number in (1, 2, 3)]


def test_what_follows_an_svec_applies_to_its_set(peer):
    for flags, objects, names in [
        (1, [], "ab"), (4, [], "ac"), (1, [wire.xro(wire.excluded(ID["a"], wire.AS_NODE))], "bc"),
        (0, [wire.metric(wire.SET_IGP, 0)], "bb"),
        (4, [wire.objective(wire.MCC, p=True), wire.metric(wire.SET_TE, 8, BOUND)], "ac"),
        (4, [wire.metric(wire.SET_TE, 7, BOUND)], ""),
    ]:
        replies = answers(peer, wire.svec(1, 2, flags=flags), *objects, ASK,
                          wire.request(2, S, T), count=2)
        assert routes(replies) == bodies(*(VIA[name] for name in names)), objects


def test_a_sets_total_and_objective_come_once_before_its_responses(peer):
    asks = [wire.rp(number, wire.RP_SUPPLY_OF) + wire.end_points(S, T) for number in (1, 2)]
    assert answers(peer, wire.svec(1, 2), wire.metric(wire.SET_TE, 0, COMPUTED), *asks) == [
        wire.pcrep(wire.svec(1, 2, p=False), wire.objective(wire.MCC), total(wire.SET_TE, 4),
                   *(wire.rp(number, wire.RP_SUPPLY_OF) + wire.ero(*VIA["a"])
                     for number in (1, 2)))]


def test_segments_stay_within_the_peers_depth(pce):
    setup_type = wire.tlv(wire.Tlv.PATH_SETUP_TYPE, wire.words(1))
    rp = wire.rp(1, tlvs=setup_type)

    def ask(msd, *objects, flags=0):
        peer = join(pce, next(HOSTS), tlvs=lsp_wire.segment_routing(msd, flags))
        return answers(peer, rp, wire.end_points(S, T), *objects)[0]

    # One segment can only follow the IGP, through b.
    short = wire.pcrep(rp, lsp_wire.sr_ero(16002))
    assert ask(1) == ask(4, wire.metric(wire.SID_DEPTH, 1, BOUND)) == short
    assert ask(1, wire.iro(ID["a"])) == no_path_reply(1, tlvs=setup_type)
    assert ask(1, wire.metric(wire.SID_DEPTH, 2, BOUND)).errors == [(10, 9)]
    for msd, flags in [(2, 0), (0, 1)]:
        assert ask(msd, wire.metric(wire.SID_DEPTH, 2, BOUND | COMPUTED), flags=flags) == (
            wire.pcrep(rp, lsp_wire.sr_ero(16003, 16002), total(wire.SID_DEPTH, 2)))


def test_objectives_and_segments_are_given_only_as_configured(lab):
    least_cost = {"objective-function": [{"of": "ietf-te-types:of-minimize-cost-path"}]}
    peer = join(lab.pcepd({"of-list": least_cost}, network=detours()),
                tlvs=lsp_wire.segment_routing())
    assert answers(peer, ASK, wire.objective(wire.MBP)) == [via("a")]
    assert answers(peer, ASK, wire.objective(wire.MBP, p=True)) == [rejection(1, (5, 3))]
    assert answers(peer, wire.svec(1), wire.objective(wire.MCC, p=True), ASK) == [
        rejection(1, (5, 3))]
    segments = wire.rp(1, tlvs=wire.tlv(wire.Tlv.PATH_SETUP_TYPE, wire.words(1)))
    assert answers(peer, segments, wire.end_points(S, T))[0].errors == [(21, 1)]


def test_the_members_of_a_set_keep_their_own_objectives(peer):
    replies = answers(peer, wire.svec(1, 2), ASK, wire.objective(wire.MBP, p=True),
                      wire.request(2, S, T), count=2)
    assert replies == [via("b"), path_reply(2, VIA["a"])]


@pytest.mark.once
def test_the_work_limit_is_never_a_plain_no_path(lab):
    """Two diagonals of a grid must cross, which the search cannot prove."""
    side = 12
    network = Network()
    for node in range(side * side):
        for neighbour in [node - 1] * (node % side > 0) + [node - side] * (node >= side):
            network.link(f"n{neighbour}", f"n{node}", te=1)
    start, opposite, right, below = (network.nodes[f"n{node}"].id for node in (
        0, side * side - 1, side - 1, side * side - side))
    pce = lab.pcepd(network=network)
    assert answers(join(pce), wire.request(1, start, below), wire.iro(opposite, right)) == [
        refusal(1)]
    words = "the search reached its work limit; there may be a path"
    pce.wait_for_log(f"request 1, from {start} to {below}: {words}")
    assert pce.ctl("path", start, below, "--via", opposite, "--via", right, status=1).stdout == (
        f"{start} to {below} (PCE local): given up: {words}\n")


def test_a_static_path_wins_where_it_fits(lab):
    static = {"pcep-bridge:static-path": [{"source": S, "destination": T, "hop": VIA["c"]}]}
    peer = join(lab.pcepd(static, network=detours()))
    assert answers(peer, ASK) == [via("c")]
    assert answers(peer, ASK, wire.lspa()) == [via("a")]


@pytest.mark.threads
def test_a_flood_raises_overload_and_the_quiet_peer_is_still_answered(lab):
    pce = lab.pcepd({"pcep-bridge:max-pending-requests": 10}, network=detours())
    greedy, quiet = join(pce), join(pce, 3)
    greedy.send(wire.pcreq(*(wire.request(number, S, T) for number in range(1, 101))))
    quiet.send(wire.pcreq(ASK))
    over = wire.pcntf(wire.OVERLOAD_OVER)
    assert {quiet.receive() for _ in range(3)} == {via("a"), wire.overload(), over}
    assert {greedy.receive() for _ in range(102)} == {
        wire.overload(), over, *(path_reply(number, VIA["a"]) for number in range(1, 12)),
        *(wire.pcntf(wire.PCE_CANCELS, number) for number in range(12, 101))}
    assert fields(pce.show("status"), "overloaded", "pending-requests") == (False, 0)


def hidden_path(lab):
    pce = lab.pcepd(PATH_KEYS, network=detours())
    peer = join(pce)
    reply, = answers(peer, wire.request(1, P, ID["z"]))
    return pce, peer, reply, int.from_bytes(reply.objects(Class.ERO)[0].body[10:12], "big")


def test_inner_hops_become_a_key_that_can_be_expanded(lab):
    pce, peer, reply, key = hidden_path(lab)
    assert reply == path_reply(1, [SHORTEST[0], wire.key_hop(key, pce.address), "10.6.0.2"])
    assert answers(peer, ASK) == [via("a")]
    assert answers(peer, wire.expansion(2, key, pce.address)) == [
        wire.pcrep(wire.rp(2, wire.RP_PATH_KEY), wire.ero(*SHORTEST[1:]))]
    for name in [(key ^ 1, pce.address), (key, "2001:db8::1")]:
        assert answers(peer, wire.expansion(3, *name)) == [refusal(0x10, 3, wire.RP_PATH_KEY)]
    assert pce.ctl("path", "--expand", key, pce.address).stdout == (
        f"key {key} of {pce.address} (PCE local): path\n"
        "   1  10.5.1.2         y\n"
        "   2  10.5.2.2         q\n")
    entity = pce.export()["ietf-pcep:pcep"]["entity"]
    assert [(row["key"], row["pcc-retrieved"]) for row in entity["path-keys"]["path-key"]] == [
        (key, peer.address)]
    assert entity["peers"]["peer"][0]["ietf-pcep-stats:stats"]["path-key"] == {
        "unknown-path-key": 2, "exp-path-key": 0, "dup-path-key": 0, "path-key-no-attempt": 0}


@pytest.mark.once
def test_tshark_reads_our_responses(lab):
    pce, peer, reply, key = hidden_path(lab)
    messages = [reply, *answers(peer, wire.request(1, S, "10.9.9.9")), *answers(
        peer, wire.rp(1, wire.RP_SUPPLY_OF), wire.end_points(S, T), wire.bandwidth(200),
        wire.metric(wire.DELAY, 0, COMPUTED))]
    expected = [
        {"pcep.subobj.pksv4.path_key": [str(key)], "pcep.subobj.pksv4.pce_id": [pce.address]},
        {"pcep.no_path_tlvs.unk_dest": ["1"]},
        {"pcep.obj.of.code": ["1"], "pcep.bandwidth": ["200"],
         "pcep.obj.metric.metric_value": ["20"]}]
    assert dissect(lab, messages, "_ws.expert", "_ws.malformed",
                   *itertools.chain(*expected)) == expected
