"""Whose certificate gets in, with pcepd as the TLS server and as the client."""
import ssl

import pytest
from cryptography.x509 import ExtendedKeyUsageOID as Usage

import pcep_wire as wire
import pceps
from pceps import Identity, failures
from peer import Listener, connect
from waiting import wait_for

ROLES = pytest.mark.parametrize("role", ["server", "client"])
NAME = "router.example.net"


class Trial:
    """One daemon, with a peer of its own settings for each case."""

    def __init__(self, lab, role):
        self.lab, self.role = lab, role
        self.root = pceps.authority(lab)
        self.own = self.root.issue("branch", is_authority=True).issue("pcepd", lab.address(1))
        self.cases = []

    @property
    def address(self):
        """The next case's."""
        return self.lab.address(len(self.cases) + 2)

    def add(self, identity, outcome, version=None, trusts=None, **settings):
        """`outcome` is a cause of failure, or the version of the session."""
        role = "client" if self.role == "server" else "server"
        context = pceps.context(role, identity, trusts or self.root, version)
        self.cases.append((self.address, context, outcome, {"trusted": self.root, **settings}))

    def peers(self, changes=()):
        return [{"addr": address, "role": "pcc" if self.role == "server" else "pce",
                 "auth": pceps.settings(self.role, self.own, **{**own, **dict(changes).get(n, {})})}
                for n, (address, _, _, own) in enumerate(self.cases)]

    def run(self):
        """Returns the peers that got in."""
        lab, is_server = self.lab, self.role == "server"
        listeners = [None if is_server else Listener(lab, case[0]) for case in self.cases]
        self.daemon = lab.pcepd({"role": "pce" if is_server else "pcc", "peers": self.peers()})
        admitted = []
        for listener, (address, context, _, _) in zip(listeners, self.cases):
            plain = connect(lab, self.daemon.address, address) if is_server else listener.accept()
            try:
                admitted.append(pceps.secure(lab, plain, context).establish())
                assert admitted[-1].barrier() == []
            except OSError:
                wait_for(lambda: f"peer {address}: authentication failed" in self.daemon.log())
        versions = {row["addr"]: row.get("tls-version") for row in self.daemon.show("sessions")}
        assert {row["addr"]: (versions.get(row["addr"]), failures(row), row["sess-setup-fail"])
                for row in self.daemon.show("peers")} == {
            address: (outcome, {}, 0) if outcome[0] == "1" else (None, {outcome: 1}, 1)
            for address, _, outcome, _ in self.cases}
        return admitted


@ROLES
def test_trust(lab, role):
    trial = Trial(lab, role)
    root, stranger = trial.root, pceps.authority(lab, "stranger")
    branch = root.issue("other branch", is_authority=True)
    trial.add(root.issue("peer", trial.address), "1.3")
    trial.add(branch.issue("peer", trial.address), "1.3")
    trial.add(branch.issue("peer", trial.address), "1.3", trusted=branch)
    trial.add(root.issue("peer", trial.address), "untrusted", trusted=branch)
    trial.add(root.issue("no authority").issue("peer", trial.address), "untrusted")
    trial.add(stranger.issue("peer", trial.address), "untrusted")
    trial.add(Identity(lab, "peer", trial.address), "untrusted")
    wrong_usage = Usage.SERVER_AUTH if role == "server" else Usage.CLIENT_AUTH
    trial.add(root.issue("peer", trial.address, usage=wrong_usage), "untrusted")
    trial.add(root.issue("old", trial.address, days=(-2, -1)), "expired")
    trial.add(root.issue("peer", trial.address, days=(1, 2)), "expired")
    trial.add(root.issue("peer", trial.address), "handshake-failed", trusts=stranger)
    for days, outcome in ((-1, 1), "1.3"), ((-2, -1), "expired"):
        pinned = stranger.issue("peer", trial.address, days=days)
        trial.add(pinned, outcome, trusted=None, pinned=pinned)
    pinned = Identity(lab, "pinned", trial.address, is_authority=True)
    trial.add(pinned.issue("peer", trial.address), "untrusted", trusted=None, pinned=pinned)
    if role == "server":
        trial.add(None, "no-certificate")
        trial.add(None, "no-certificate", ssl.TLSVersion.TLSv1_2)
    trial.run()
    assert "(CN=old) is not valid now: certificate has expired" in trial.daemon.log()


@ROLES
def test_names(lab, role):
    trial = Trial(lab, role)
    issue = trial.root.issue
    trial.add(issue("misnamed", "198.51.100.1"), "wrong-name")
    trial.add(issue(trial.address), "1.3")
    trial.add(issue(trial.address, NAME), "1.3")
    trial.add(issue(trial.address, "198.51.100.1"), "wrong-name")
    trial.add(issue("peer", NAME.upper()), "1.3", name=NAME)
    trial.add(issue("peer", "*.example.net"), "1.3", name=NAME)
    trial.add(issue("peer", "r*.example.net"), "wrong-name", name=NAME)
    trial.add(issue(NAME, trial.address), "1.3", name=NAME)
    trial.add(issue(NAME, "other.example.net"), "wrong-name", name=NAME)
    trial.add(issue("peer", trial.address), "wrong-name", name=NAME)
    pinned = Identity(lab, "peer")
    trial.add(pinned, "wrong-name", pinned=pinned)
    trial.run()
    assert f"its certificate (CN=misnamed) is not for {lab.address(2)}" in trial.daemon.log()


@ROLES
def test_versions_and_the_suite_that_rfc_8253_requires(lab, role):
    trial = Trial(lab, role)
    old, new = ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3
    for outcome, version, limits in [("1.2", old, {}), ("1.2", None, {"max": "tls12"}),
                                     ("handshake-failed", old, {"min": "tls13"}),
                                     ("handshake-failed", new, {"max": "tls12"})]:
        trial.add(trial.root.issue("peer", trial.address), outcome, version, **limits)
    trial.cases[0][1].set_ciphers("ECDHE-ECDSA-AES128-GCM-SHA256")
    assert trial.run()[0].socket.cipher()[0] == "ECDHE-ECDSA-AES128-GCM-SHA256"


@ROLES
def test_a_reload_ends_the_sessions_that_its_settings_would_not_let_in(lab, role):
    trial = Trial(lab, role)
    branch, stranger = trial.root.issue("b", is_authority=True), pceps.authority(lab, "stranger")
    for version in None, None, None, None, ssl.TLSVersion.TLSv1_2:
        trial.add(branch.issue("peer", trial.address), "1.2" if version else "1.3", version)
    peers = trial.run()
    trial.own = trial.root.issue("renewed", lab.address(1))
    trial.daemon.reload({"peers": trial.peers({
        1: {"pinned": stranger}, 2: {"trusted": stranger}, 3: {"name": NAME},
        4: {"min": "tls13"}})})
    assert [peer.barrier() for peer in peers[:2]] == [[], []]
    for peer in peers[2:]:
        peer.expect_closed(wire.close())
    trial.daemon.wait_for_log("its TLS settings changed: TLSv1.2 is not allowed")
