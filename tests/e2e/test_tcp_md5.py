"""TCP-MD5 on the wire. Each test has its own network, as the count of bad signatures needs."""
import pathlib
import signal
import time

import pytest

import pcep_wire as wire
import tcp_md5 as md5
from auth_documents import NONE
from conftest import unavailable
from frr import Frr
from pcep_wire import Type
from pceps import failures
from waiting import wait_equal, wait_for

SECRET, OTHER = "s3cret-one", "s3cret-two"
FAMILIES = pytest.mark.parametrize("base, length", [("10.0.0.", 24), ("2001:db8::", 64)])


@pytest.fixture
def lab(netns_lab):
    return netns_lab


def call(pce, host, secret):
    peer = md5.connect(pce.lab, pce.address, pce.lab.address(host), secret).establish()
    assert peer.barrier() == []
    return peer


def knock(pce, host, secret):
    return md5.knock(pce.lab, pce.address, pce.lab.address(host), secret)


def pcc(lab, host, auth=None):
    return {"addr": lab.address(host), "role": "pcc", **({"auth": auth} if auth else {})}


def bad_signatures(row):
    return row["auth-failures"]["bad-signature"]


def in_the_namespace():
    names, values = pathlib.Path("/proc/thread-self/net/netstat").read_text().split("\n")[:2]
    return sum(int(value) for name, value in zip(names.split(), values.split()) if "MD5" in name)


def entity(daemon):
    return daemon.show("entity")


@FAMILIES
def test_the_entitys_key_covers_its_prefix_around_the_peers_that_differ(lab, base, length):
    ours, anyone, exempt, own_key, beside = (f"{base}{host}" for host in (1, 2, 8, 4, 9))
    outside = "10.9.0.1" if length == 24 else "2001:db8:9::1"
    lab.add_address(ours, anyone, exempt, own_key, beside, outside)
    pce = lab.pcepd({"addr": [ours], "pcep-bridge:accept-from": [f"{base}0/{length}"],
                     "auth": md5.key(SECRET), "peers": [
                         {"addr": exempt, "role": "pcc", "auth": NONE},
                         {"addr": own_key, "role": "pcc", "auth": md5.key(OTHER)},
                         {"addr": outside, "role": "pcc"}]})
    wrong = [(anyone, None), (anyone, OTHER), (beside, None), (exempt, SECRET), (own_key, SECRET),
             (outside, None)]
    assert [md5.knock(lab, ours, *attempt) for attempt in wrong] == [False] * 6
    right = {anyone: SECRET, beside: SECRET, exempt: None, own_key: OTHER, outside: SECRET}
    for source, secret in right.items():
        assert md5.connect(lab, ours, source, secret).establish().barrier() == []
    assert {row["addr"]: row["protection"] for row in pce.show("sessions")} == {
        source: "tcp-md5" if secret else "none" for source, secret in right.items()}

    # A listener does not know whose segments it dropped.
    assert in_the_namespace() >= 6
    wait_equal(lambda: failures(entity(pce)), {"bad-signature": in_the_namespace()})
    assert failures(pce.peer(own_key)) == {}
    pce.wait_for_log("peer unknown: authentication failed: TCP segments with a wrong")
    assert "s3cret" not in pce.log()


@FAMILIES
def test_we_dial_with_the_peers_key(lab, base, length):
    ours, theirs = f"{base}1", f"{base}2"
    lab.add_address(ours, theirs)
    listener = md5.listen(lab, theirs, ours, OTHER)
    client = lab.pcepd({"addr": [ours], "role": "pcc", "pcep-bridge:accept-from": None,
                        "auth": md5.key(SECRET),
                        "peers": [{"addr": theirs, "role": "pce", "auth": md5.key(OTHER)}]})
    assert listener.accept().establish().barrier() == []
    assert client.wait_for_session(theirs)["protection"] == "tcp-md5"


@pytest.mark.threads
def test_a_sessions_bad_segments_count_for_its_peer_and_other_programs_do_not(lab):
    pce = lab.pcepd({"auth": md5.key(SECRET)})
    peer, bystander = call(pce, 2, SECRET), call(pce, 3, SECRET)
    md5.listen(lab, lab.address(9), lab.address(2), SECRET)
    assert not md5.knock(lab, lab.address(9), lab.address(2), OTHER)
    foreign = in_the_namespace()

    md5.sign(peer.socket, pce.address, OTHER)
    peer.send(wire.pcreq(1))
    pce.wait_for_log(f"peer {peer.address}: authentication failed: TCP segments")
    assert pce.peer(peer.address)["req-rcvd"] == 0
    md5.sign(peer.socket, pce.address, SECRET)
    assert peer.expect(Type.PCREP).request_ids == [1]
    wait_equal(lambda: bad_signatures(pce.peer(peer.address)), in_the_namespace() - foreign)
    assert bad_signatures(entity(pce)) == in_the_namespace() - foreign
    assert failures(pce.peer(bystander.address)) == {}


def test_a_chain_rolls_over_on_the_listener_and_on_live_sessions(lab):
    pce = lab.pcepd({"auth": md5.CHAIN}, network=md5.chain({SECRET: 1000}))
    peer = call(pce, 2, SECRET)
    change = int(time.time()) + 2
    pce.reload(network=md5.chain({SECRET: 1000, OTHER: change}))
    md5.sign(peer.socket, pce.address, OTHER)
    assert peer.barrier() == []
    assert time.time() >= change
    call(pce, 3, OTHER)
    assert not knock(pce, 4, SECRET)
    assert pce.peer(peer.address)["sess-setup-ok"] == 1


def test_nobody_gets_in_or_is_dialled_before_a_key_has_begun(lab):
    pce = lab.pcepd({"auth": md5.CHAIN}, network=md5.chain({SECRET: 1000}))
    peer = call(pce, 2, SECRET)
    md5.listen(lab, lab.address(5), pce.address, SECRET)
    pce.reload({"peers": [{"addr": lab.address(5), "role": "pce"}]},
               md5.chain({SECRET: time.time() + 86400}))
    peer.expect_closed(wire.close())
    assert [knock(pce, 3, secret) for secret in (SECRET, None)] == [False, False]
    pce.wait_for_log("no TCP-MD5 key has begun for the entity")
    pce.wait_for_log(f"peer {lab.address(5)}: session not set up: no TCP-MD5 key has begun")


def test_a_reload_rekeys_or_ends_only_the_sessions_that_it_must(lab):
    before = {2: md5.key(SECRET), 3: md5.key(SECRET), 4: md5.key(SECRET), 5: None, 6: None}
    after = {2: md5.key(SECRET), 3: md5.key(OTHER), 4: None, 5: md5.key(SECRET), 6: None}
    pce = lab.pcepd({"peers": [pcc(lab, *row) for row in before.items()]})
    same, rekeyed, let_off, keyed, plain = (call(pce, host, auth and SECRET)
                                            for host, auth in before.items())
    pce.reload({"peers": [pcc(lab, *row) for row in after.items()]})
    let_off.expect_closed(wire.close())
    keyed.expect_closed(wire.close())
    md5.sign(rekeyed.socket, pce.address, OTHER)
    assert [peer.barrier() for peer in (same, rekeyed, plain)] == [[]] * 3
    assert not knock(pce, 5, None)
    call(pce, 4, None)
    call(pce, 5, SECRET)


@pytest.mark.parametrize("old", [None, OTHER])
def test_a_connection_that_waited_while_the_key_came_is_refused(lab, old):
    """While accept fails, connections stay in the listener's queue."""
    pce = lab.pcepd({"auth": old and md5.key(old), "peers": [pcc(lab, 2)]})
    pid = pce.process.pid
    tracer = lab.spawn(["strace", "-p", pid, "-o", "/dev/null", "-e", "trace=accept4", "-e",
                        "inject=accept4:error=ENFILE"], pce.folder / "strace")
    wait_for(lambda: "attached" in (pce.folder / "strace").read_text(), "strace")
    early = md5.connect(lab, pce.address, lab.address(2), old)
    early.send(wire.open_message(), wire.keepalive())
    pce.wait_for_log("cannot accept a PCEP connection")
    pce.configure({"auth": md5.key(SECRET)})
    pce.process.send_signal(signal.SIGHUP)
    wait_for(lambda: md5.knock(lab, pce.address, lab.address(3), SECRET), "the new key")
    tracer.terminate()
    pce.wait_for_log(f"peer {early.address}: authentication failed: it connected before its")
    row = pce.peer(early.address)
    assert (row["sess-setup-ok"], row["sess-setup-fail"], bad_signatures(row)) == (0, 1, 1)
    call(pce, 2, SECRET)


def test_without_room_for_the_keys_nothing_listens_until_there_is(lab):
    limit = pathlib.Path("/proc/sys/net/core/optmem_max")
    release = tuple(map(int, pathlib.Path("/proc/sys/kernel/osrelease").read_text().split(".")[:2]))
    if release < (6, 8):
        unavailable("needs Linux 6.8, where a namespace has its own optmem_max")
    pce = lab.pcepd()
    limit.write_text("1024")
    pce.reload({"peers": [pcc(lab, host, md5.key(SECRET)) for host in range(2, 40)]})
    pce.wait_for_log("no room for the TCP-MD5 keys; raise net.core.optmem_max")
    assert entity(pce)["oper-status"] == "oper-status-failed"
    assert not knock(pce, 39, None)
    limit.write_text("131072")
    pce.wait_for_log("listening on every address now")
    call(pce, 39, SECRET)


@pytest.mark.once
def test_a_kernel_without_the_option_is_an_error_and_no_open_door(lab):
    pce = lab.pcepd()
    lab.spawn(["strace", "-p", pce.process.pid, "-o", "/dev/null", "-e", "trace=setsockopt", "-e",
               "inject=setsockopt:error=ENOPROTOOPT"], pce.folder / "strace")
    wait_for(lambda: "attached" in (pce.folder / "strace").read_text(), "strace")
    pce.reload({"auth": md5.key(SECRET), "connect-max-retry": 1,
                "peers": [{"addr": lab.address(5), "role": "pce"}]})
    pce.wait_for_log("port 4189: this kernel has no TCP-MD5")
    pce.wait_for_log("session not set up: this kernel has no TCP-MD5")
    assert not knock(pce, 2, None)


@pytest.mark.once
def test_pathd_gets_in_only_with_the_right_key(lab):
    ours, address = "10.0.0.1", "10.0.0.2"
    lab.add_address(ours, address)
    pce = lab.pcepd({"addr": [ours], "pcep-bridge:accept-from": ["10.0.0.0/24"],
                     "auth": md5.key(OTHER)})
    router = Frr(lab, address, ours, md5_key=SECRET)
    wait_for(lambda: bad_signatures(entity(pce)), "pathd's SYN to be counted")
    assert pce.show("peers") == []

    pce.reload({"auth": md5.key(SECRET)})
    assert pce.wait_for_session(address)["protection"] == "tcp-md5"
    wait_equal(lambda: router.counters().get("PcRep"), (0, 1))
