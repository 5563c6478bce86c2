"""PCEP over TLS (RFC 8253): StartTLS, a session inside it, and the limits on both."""
import contextlib
import ssl

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

import lsp_wire as lw
import pcep_wire as wire
import pceps
import tshark
from auth_documents import NONE
from pcep_wire import Type
from pceps import failures
from peer import Listener, connect
from speakers import DESTINATION, SOURCE
from strain import MIB, Strained, repeating
from test_unruly_peers import LONG_PATH, REQUESTS
from waiting import wait_equal, wait_for

HALF_OPEN_LIMIT = 256


class Pce:
    def __init__(self, lab, entity=None):
        self.lab = lab
        self.root = pceps.authority(lab)
        self.auth = pceps.settings("server", self.root.issue("pce", lab.address(1)), self.root)
        self.daemon = lab.pcepd({"auth": self.auth, **(entity or {})})

    def plain(self, host=2):
        return connect(self.lab, self.daemon.address, self.lab.address(host))

    def context(self, host=2):
        return pceps.context("client", self.root.issue("pcc", self.lab.address(host)), self.root)

    def secured(self, host=2):
        return pceps.secure(self.lab, self.plain(host), self.context(host))

    def counts(self, host=2):
        row = self.daemon.peer(self.lab.address(host))
        return failures(row), row["sess-setup-fail"], row["pcerr-sent"], row["pcerr-rcvd"]


def dialler(lab, root, host, pce_host, entity=None):
    auth = pceps.settings("client", root.issue("pcc", lab.address(host)), root)
    return lab.pcepd({"addr": [lab.address(host)], "role": "pcc", "pcep-bridge:accept-from": None,
                      "peers": [{"addr": lab.address(pce_host), "role": "pce", "auth": auth}],
                      **(entity or {})})


@pytest.mark.threads
def test_a_session_with_requests_and_a_large_synchronisation(lab):
    pce = Pce(lab, LONG_PATH)
    peer = pce.secured().establish(tlvs=lw.stateful_capability())
    peer.send(*(lw.pcrpt(lw.lsp(n, lw.SYNC | lw.UP, lw.name(f"lsp-{n}")), wire.ero("10.0.0.9"))
                for n in range(1, 5001)), lw.end_of_sync(), REQUESTS)
    assert [peer.expect(Type.PCREP).request_ids for _ in range(100)] == [[n] for n in range(1, 101)]

    session, = pce.daemon.sessions(peer.address)
    assert (session["protection"], session["tls-version"], session["peer-subject"]) == (
        "tls-server", "1.3", "CN=pcc")
    assert pce.daemon.ctl("show", "lsps").stdout.count("lsp-") == 5000
    assert pce.daemon.peer(peer.address)["unknown-rcvd"] == 0
    assert pce.counts() == ({}, 0, 0, 0)
    pce.daemon.stop()
    peer.expect_closed(wire.close())


def test_what_comes_in_place_of_start_tls(lab):
    pce = Pce(lab)
    cases = [(wire.open_message(), (1, 1)), (wire.keepalive(), (25, 2)), (wire.pcreq(1), (25, 2)),
             (wire.close(), (25, 2)), (wire.message(wire.UNKNOWN_TYPE), (25, 2)),
             (wire.message(Type.START_TLS, wire.rp(1)), (1, 1))]
    for host, (message, error) in enumerate(cases, 2):
        peer = pce.plain(host)
        peer.send(message, wire.start_tls())
        peer.expect_closed(wire.start_tls(), wire.pcerr(error))
        assert pce.counts(host) == ({"plain-peer": 1}, 1, 1, 0)
        pce.daemon.wait_for_log(f"peer {peer.address}: authentication failed: TLS is required")
    assert failures(pce.daemon.show("entity")) == {"plain-peer": 6}


def test_a_plain_open_teaches_nothing_about_the_peer(lab):
    pce = Pce(lab)
    proved = pce.secured().establish(tlvs=lw.stateful_capability(0))
    proved.disconnect()
    wait_equal(lambda: pce.daemon.sessions(proved.address), [])
    plain = pce.plain()
    plain.send(wire.open_message(tlvs=lw.stateful_capability()))
    plain.expect_closed(wire.start_tls(), wire.pcerr((1, 1)))
    row = pce.daemon.peer(proved.address)
    assert (row["capability"], row["pce-initiated"]) == ("passive", False)


def test_strangers_do_not_push_out_a_peer_that_has_proved_itself(lab):
    pce = Pce(lab, {"pcep-bridge:max-idle-peers": 2})
    proved = pce.secured().establish()
    proved.disconnect()
    wait_equal(lambda: pce.daemon.sessions(proved.address), [])
    for host in 3, 4, 5:
        plain = pce.plain(host)
        plain.send(wire.open_message())
        plain.until_closed()
    wait_equal(lambda: len(pce.daemon.show("peers")), 2)
    assert [row["addr"] for row in pce.daemon.show("peers")] == [proved.address, lab.address(3)]
    assert failures(pce.daemon.show("entity")) == {"plain-peer": 3}


def test_a_refusal_is_not_answered_and_never_followed_by_a_plain_open(lab):
    root, listener = pceps.authority(lab), Listener(lab, lab.address(2))
    pcc = dialler(lab, root, 1, 2, {"init-back-off-timer": 1, "max-back-off-timer": 1})
    for error in (25, 4), (25, 3):
        peer = listener.accept()
        peer.send(wire.pcerr(error))
        peer.expect_closed(wire.start_tls())
        pcc.wait_for_log("it answered StartTLS with PCErr %d/%d (StartTLS failed" % error)
    row = pcc.peer(listener.address)
    assert (failures(row), row["pcerr-rcvd"], row["pcerr-sent"]) == ({"starttls-refused": 2}, 2, 0)


def test_start_tls_wait_and_then_open_wait(lab):
    pce = Pce(lab)
    context = pce.context(3)
    pce.daemon.reload({"pcep-bridge:open-wait-timer": 2})
    silent, secured = pce.plain(2), pceps.secure(lab, pce.plain(3), context)
    silent.expect_closed(wire.start_tls(), wire.pcerr((25, 5)))
    secured.expect(Type.OPEN)
    secured.expect_closed(wire.pcerr((1, 2)))
    assert (pce.counts(2), pce.counts(3)) == (({"starttls-timeout": 1}, 1, 1, 0), ({}, 1, 1, 0))


def test_a_late_start_tls(lab):
    pce = Pce(lab, {"peers": [{"addr": lab.address(host), "role": "pcc", "auth": NONE}
                              for host in (4, 5)]})
    opening, up = pce.secured(2), pce.secured(3).establish()
    opening.expect(Type.OPEN)
    for peer in opening, up:
        peer.send(wire.start_tls())
        peer.expect_closed(wire.pcerr((25, 1)))

    # Section 5: a speaker without TLS answers as RFC 5440 does.
    opening, up = pce.plain(4), pce.plain(5).establish()
    opening.expect(Type.OPEN)
    opening.send(wire.start_tls())
    opening.expect_closed(wire.pcerr((1, 1)))
    assert up.ask(wire.start_tls()) == [wire.pcerr((2, 0))]


def test_with_a_chain_that_openssl_will_not_use_we_are_unable(lab):
    pce = Pce(lab)
    branch = pce.root.issue("weak", is_authority=True, key=rsa.generate_private_key(65537, 1024))
    weak = branch.issue("pce")
    pce.daemon.reload({"auth": pceps.settings("server", weak, pce.root)})
    peer = pce.plain()
    peer.send(wire.start_tls())
    peer.expect_closed(wire.pcerr((25, 3)))
    pce.daemon.wait_for_log("our own TLS settings cannot be used: ca key too small")


def test_plain_messages_behind_start_tls_are_not_taken(lab):
    pce = Pce(lab)
    for host, ahead in enumerate([wire.open_message() + wire.keepalive(), wire.keepalive()], 2):
        peer = pce.plain(host)
        peer.expect(Type.START_TLS)
        peer.send(wire.start_tls(), ahead)
        with pytest.raises(OSError):
            pceps.handshake(lab, peer, pce.context(host)).establish()
        wait_equal(lambda: pce.counts(host), ({"handshake-failed": 1}, 1, 0, 0))
        assert pce.daemon.peer(peer.address)["keepalive-rcvd"] == 0


def test_a_client_hello_may_come_with_start_tls_and_plain_text_ends_the_session(lab):
    pce, incoming, outgoing = Pce(lab), ssl.MemoryBIO(), ssl.MemoryBIO()
    end = pce.context().wrap_bio(incoming, outgoing, server_hostname=pce.daemon.address)
    peer, ahead = pce.plain(), wire.start_tls()
    peer.expect(Type.START_TLS)
    while not end.version():
        with contextlib.suppress(ssl.SSLWantReadError):
            end.do_handshake()
            end.write(wire.open_message() + wire.keepalive())
        peer.socket.sendall(ahead + outgoing.read())
        ahead = b""
        incoming.write(peer.socket.recv(MIB))
    pce.daemon.wait_for_session(peer.address)
    peer.socket.sendall(wire.pcreq(1))
    pce.daemon.wait_for_log("session down: TLS failed")
    assert pce.daemon.peer(peer.address)["req-rcvd"] == 0


@pytest.mark.once
def test_half_open_sessions_are_bounded_and_the_slowest_makes_way(lab):
    crowd = lab.subnet.rsplit(".", 1)[0]
    pce = Pce(lab, {"pcep-bridge:accept-from": [f"{crowd}.0.0/16"], "max-sessions": 1000})
    bystander = pce.secured(3).establish()
    block = int(lab.subnet.rsplit(".", 1)[1]) ^ 2
    idle = [connect(lab, pce.daemon.address, f"{crowd}.{block ^ n // 128}.{n % 128 + 1}")
            for n in range(HALF_OPEN_LIMIT)]
    for peer in idle:
        peer.expect(Type.START_TLS)
    assert bystander.barrier() == []

    def is_let_in():
        peer = pce.plain()
        return peer.receive() and peer or peer.disconnect()

    peer = wait_for(is_let_in, "the grace to end")
    peer.send(wire.start_tls())
    assert pceps.handshake(lab, peer, pce.context()).establish().barrier() == []
    idle[0].expect_closed()
    assert failures(pce.daemon.show("entity")) == {"starttls-timeout": 1}
    assert len(pce.daemon.show("sessions")) == HALF_OPEN_LIMIT + 1


@pytest.mark.once
def test_a_peer_that_never_reads_is_not_read_from_until_it_does(lab):
    root = pceps.authority(lab)
    auth = pceps.settings("server", root.issue("pce", lab.address(1)), root)
    pce = Strained(lab, {**LONG_PATH, "peers": [
        {"addr": lab.address(2), "role": "pcc", "auth": auth}]})
    context = pceps.context("client", root.issue("pcc", lab.address(2)), root)
    peer = pceps.secure(lab, connect(lab, pce.daemon.address, lab.address(2)), context).establish()
    pce.memory_at_first = pce.peak_memory()
    peer.socket.settimeout(1)
    with pytest.raises(TimeoutError):
        for _ in range(64 * MIB // len(REQUESTS)):
            peer.socket.sendall(REQUESTS)
    pce.assert_serves_the_others()
    pce.assert_grew_less_than(4 * MIB)
    taken = pce.daemon.peer(peer.address)["req-rcvd"]
    peer.socket.settimeout(pce.bystander.socket.gettimeout())
    with repeating(lambda: peer.socket.recv(MIB)):
        wait_for(lambda: pce.daemon.peer(peer.address)["req-rcvd"] > taken, "reading to resume")


@pytest.mark.threads
def test_two_of_our_daemons(lab):
    pce = Pce(lab, LONG_PATH)
    pcc = dialler(lab, pce.root, 2, 1)
    assert pce.daemon.wait_for_session(pcc.address)["peer-subject"] == "CN=pcc"
    assert pcc.wait_for_session(pce.daemon.address)["peer-subject"] == "CN=pce"
    assert "198.51.100.73" in pcc.ctl("path", SOURCE, DESTINATION).stdout
    pcc.stop()
    pce.daemon.wait_for_log("session down: the peer sent Close")


def test_a_collision_is_settled_at_start_tls(lab):
    root, listener = pceps.authority(lab), Listener(lab, lab.address(2))
    pcc = dialler(lab, root, 3, 2, {"role": "pcc-and-pce"})
    dialled, accepted = listener.accept(), connect(lab, pcc.address, listener.address)
    accepted.send(wire.start_tls())
    accepted.expect_closed(wire.start_tls())
    context = pceps.context("server", root.issue("pce", listener.address), root)
    assert pceps.secure(lab, dialled, context).establish().barrier() == []
    assert failures(pcc.peer(listener.address)) == {}


@pytest.mark.once
def test_wireshark_reads_start_tls_and_its_error(lab):
    peer = Pce(lab).plain()
    peer.send(wire.keepalive())
    assert tshark.dissect(lab, peer.until_closed(), "pcep.msg", "pcep.msg_length",
                          "pcep.error.type", "pcep.error.value", "_ws.expert") == [
        {"pcep.msg": ["13"], "pcep.msg_length": ["4"]},
        {"pcep.msg": ["6"], "pcep.msg_length": ["12"], "pcep.error.type": ["25"],
         "pcep.error.value": ["2"]}]
