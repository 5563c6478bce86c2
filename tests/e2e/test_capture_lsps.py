"""What an observer says of LSPs: what our own speakers say, and nothing that it did not see."""
import json

import pytest

import lsp_wire as lw
import pcep_wire as wire
from captures import RST, Capture
from lsp_wire import REMOVE, SR, SYNC
from observing import observer
from offline import PCC, PCE, Seen, pcap2yang
from peer import connect
from speakers import SOURCE
from scripted_pces import (ACTIVE, CAPABILITIES, DELTAS, DETOUR, PATH, Pcc, create, delete,
                           entity_of, give_back, lsps_in, report, stateful_counters, take_over,
                           trigger, update)
from waiting import wait_equal
from yanglint import Yanglint

once = pytest.mark.once
BOTH_ENDS = pytest.mark.parametrize("local", [PCC, PCE])
FLAGS = DELTAS | lw.TRIGGERED_RESYNC
GROUP = lw.association(2, 1, SOURCE)
ORDERS = [create(1, "a", PATH, wire.bandwidth(5), GROUP), create(2, "b"), create(3, "b"),
          create(4, "c", wire.ero(lw.segment(16, SOURCE)), setup_type=SR),
          create(5, "d", PATH, GROUP),
          update(6, 1, lw.association(2, 1, SOURCE, remove=True), DETOUR), update(7, 9),
          give_back(8, 2), update(9, 2), take_over(10, 2), trigger(11), delete(12, 2),
          give_back(13, 4)]


def stateful_side(entity):
    def of_session(session):
        names = "lspdb-sync", "recv-db-ver", "speaker-entity-id"
        return stateful_counters(session), [session.get(name) for name in names]

    return entity.get("lsp-db"), [
        (peer["addr"], peer.get("capabilities"), peer.get("msd"), stateful_counters(peer),
         [of_session(session) for session in peer.get("sessions", {}).get("session", [])])
        for peer in entity.get("peers", {}).get("peer", [])]


def two_pces(pcc):
    """The one without SR comes second, so that its synchronisation lacks an LSP."""
    first = pcc.join(0, FLAGS)
    first.ask(*ORDERS[:-1])
    second = pcc.join(1, FLAGS, sr=False)
    first.ask(ORDERS[-1])
    second.barrier()
    return first, second


def test_live_it_agrees_with_our_pcc(netns_lab):
    watcher = observer(netns_lab, "--observe", "lo", "--local", netns_lab.address(1))
    pcc = Pcc(netns_lab, 0, 0)
    two_pces(pcc)
    own = entity_of(pcc.daemon)
    assert len(lsps_in(own)) == 3
    wait_equal(lambda: stateful_side(entity_of(watcher)), stateful_side(own))
    assert entity_of(watcher)["capabilities"] == own["capabilities"]


def test_from_a_file_it_agrees_with_our_pce(lab):
    pce = lab.pcepd({"capabilities": CAPABILITIES})
    pcc = connect(lab, pce.address, lab.address(2)).establish(
        tlvs=lw.stateful_capability(FLAGS) + lw.segment_routing(4) + lw.speaker_id("r1"))
    capture = Capture()
    client, server = capture.connect(pcc.address, pce.address)
    for sent, received in zip(pcc.sent, pcc.received):
        client.send(sent)
        server.send(received)
    plain = lw.ADMIN | lw.UP
    for message in [versioned(1, 7, plain | SYNC), versioned(2, 7, plain | SYNC, GROUP, PATH),
                    lw.end_of_sync(lw.db_version(7)), versioned(3, 8, plain),
                    versioned(1, 9, REMOVE), lw.pcrpt(lw.srp(), PATH),
                    versioned(3, 10, plain, lw.association(2, 5, SOURCE, remove=True), DETOUR)]:
        client.send(message)
        server.send(*pcc.ask(message))
    own, seen = entity_of(pce), Seen(lab, capture, pce.address)
    assert [lsp["plsp-id"] for lsp in lsps_in(own)] == [2, 3]
    assert stateful_counters(seen.peer) == {
        "pcrpt-rcvd": 7, "rpt-rcvd": 6, "rpt-rcvd-error-sent": 2}
    assert stateful_side(seen.entity) == stateful_side(own)
    Yanglint.own(lab).check("data", {"seen.json": seen.text})


def versioned(plsp_id, version, flags=0, *objects):
    return report(None, plsp_id, f"n{plsp_id}", *objects, flags=flags, tlvs=lw.db_version(version))


def begin(capture, version=None, port=40000):
    ends = capture.connect(PCC, PCE, ports=(port, wire.PORT))
    tlvs = lw.stateful_capability(FLAGS) + (lw.db_version(version) if version else b"")
    for message in wire.open_message(tlvs=tlvs), wire.keepalive():
        for end in ends:
            end.send(message)
    return ends


def summary(lab, capture, local):
    """Whether each LSP is stale, the state of synchronisation, and the version."""
    seen = Seen(lab, capture, local)
    session = seen.sessions[0] if seen.sessions else {}
    return ({lsp["plsp-id"]: lsp.get("pcep-bridge:stale", False) for lsp in lsps_in(seen.entity)},
            session.get("lspdb-sync"),
            session.get("recv-db-ver") or seen.entity.get("lsp-db", {}).get("db-ver"))


def synchronise(pcc, version, *plsp_ids):
    pcc.send(*(versioned(n, version, SYNC) for n in plsp_ids),
             lw.end_of_sync(lw.db_version(version)))


def lose(sender, receiver, message):
    sender.send(message, captured=False)
    receiver.send(wire.keepalive())
    sender.send(wire.keepalive())
    sender.capture.wait(2)


@once
@BOTH_ENDS
def test_lsps_outlast_a_session(lab, local):
    capture = Capture()
    pcc, _ = begin(capture)
    assert summary(lab, capture, local) == ({}, "pending", None)
    synchronise(pcc, 5, 1, 2)
    pcc.emit(RST)
    assert summary(lab, capture, local)[:2] == ({1: True, 2: True}, None)
    pcc, _ = begin(capture, 5, 40001)
    assert summary(lab, capture, local) == ({1: False, 2: False}, "finished", "5")
    pcc.emit(RST)
    synchronise(begin(capture, port=40002)[0], 1, 2, 3)
    assert summary(lab, capture, local) == ({2: False, 3: False}, "finished", "1")


@BOTH_ENDS
def test_a_gap_puts_lsps_in_doubt(lab, local):
    capture = Capture()
    pcc, pce = begin(capture)
    synchronise(pcc, 5, 1, 2, 3)
    lose(pce, pcc, wire.keepalive())
    assert summary(lab, capture, local) == ({1: False, 2: False, 3: False}, "finished", "5")
    lose(pcc, pce, versioned(1, 6, REMOVE))
    assert summary(lab, capture, local) == ({1: True, 2: True, 3: True}, "finished", None)
    pcc.send(versioned(2, 7))
    assert summary(lab, capture, local) == ({1: True, 2: False, 3: True}, "finished", "7")
    pce.send(trigger(1))
    synchronise(pcc, 7, 2, 3)
    assert summary(lab, capture, local) == ({2: False, 3: False}, "finished", "7")


@once
@BOTH_ENDS
def test_a_gap_in_a_synchronisation(lab, local):
    capture = Capture()
    pcc, pce = begin(capture)
    pcc.send(versioned(1, 5, SYNC))
    lose(pcc, pce, versioned(2, 5, SYNC))
    assert summary(lab, capture, local) == ({1: True}, None, None)
    synchronise(pcc, 5, 3)
    assert summary(lab, capture, local) == ({1: True, 3: False}, "finished", "5")

    capture = Capture()
    pcc, pce = begin(capture)
    lose(pcc, pce, lw.end_of_sync(lw.db_version(5)))
    pcc.send(versioned(1, 6))
    assert summary(lab, capture, local) == ({1: False}, None, "6")


@once
@BOTH_ENDS
def test_a_session_found_running(lab, local):
    capture = Capture()
    pcc, pce = capture.ends(PCC, PCE)
    pcc.send(versioned(4, 9, lw.DELEGATE))
    pce.send(wire.keepalive())
    capture.wait(2)
    pcc.send(wire.keepalive())
    assert summary(lab, capture, local) == ({4: False}, None, None)
    seen = Seen(lab, capture, local)
    assert lsps_in(seen.entity)[0]["delegated"] == {"enabled": True, "peer": seen.peer["addr"]}
    assert "capabilities" not in {**seen.entity, **seen.peer}


@once
def test_unanswered_orders_are_bounded(lab):
    def gaps():
        text, _ = pcap2yang(lab, capture, "--local", PCC)
        return json.loads(text)["ietf-pcep:pcep"]["entity"]["pcep-bridge:capture-gaps"]

    capture = Capture()
    orders = [lw.pcupd(*map(lw.srp, range(first, first + 2048))) for first in (1, 2049)]
    for host in range(65):
        assert host < 64 or gaps() == 0
        ends = capture.connect(PCC, f"203.0.113.{host + 1}")
        for message in wire.open_message(tlvs=lw.stateful_capability(ACTIVE)), wire.keepalive():
            for end in ends:
                end.send(message)
        ends[1].send(*orders[:2 if host < 64 else 1])
    assert gaps() == 1
