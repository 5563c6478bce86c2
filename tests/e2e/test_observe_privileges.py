"""However the observer got the right to capture, no thread keeps a privilege."""
import pwd

import pytest

from observing import (AS_NOBODY, NO_PRIVILEGES, PCC, PCE, WITH_NET_RAW, converse, observer,
                       open_to_nobody, privileges, threads_status)
from snmp import oid
from waiting import wait_equal

# A process that has changed its user cannot be traced by its own leak checker.
pytestmark = pytest.mark.once


def observer_for_nobody(lab, port, *options):
    lab.add_address(PCE, PCC)
    conf = lab.folder / "agent.conf"
    conf.write_text("rocommunity public\n")
    conf.chmod(0o644)
    daemon = observer(lab, "--observe", "lo", "--local", PCE, "--snmp-listen",
                      f"udp:127.0.0.1:{port}", "--snmp-conf", conf, *options, start=False)
    open_to_nobody(daemon)
    return daemon


@pytest.mark.parametrize("wrapper, options, port, user", [
    ([], [], 161, "root"), ([], ["--user", "nobody"], 161, "nobody"),
    (WITH_NET_RAW, [], 16161, "nobody")], ids=["root", "user", "ambient"])
def test_it_observes_with_no_privilege_left(netns_lab, wrapper, options, port, user):
    daemon = observer_for_nobody(netns_lab, port, *options)
    daemon.start(wrapper)
    converse(netns_lab)
    manager = netns_lab.manager(f"udp:127.0.0.1:{port}", "-v2c", "-c", "public")
    wait_equal(lambda: manager.get(oid("pcePcepSessState", 1, PCC, "remote")), 4)

    threads, entry = threads_status(daemon.process.pid), pwd.getpwnam(user)
    assert len(threads) > 1 and privileges(daemon.process.pid) == {NO_PRIVILEGES}
    for field, number in ("Uid", entry.pw_uid), ("Gid", entry.pw_gid):
        assert {int(word) for status in threads for word in status[field].split()} == {number}
    assert user == "root" or not any("0" in status["Groups"].split() for status in threads)
    assert daemon.state.owner() == user


@pytest.mark.parametrize("wrapper, options, complaint", [
    (AS_NOBODY, [], "cannot capture on lo: that needs root, or CAP_NET_RAW"),
    (WITH_NET_RAW, ["--user", "root"], "cannot become the user root: Operation not permitted")])
def test_a_missing_privilege_is_named(netns_lab, wrapper, options, complaint):
    daemon = observer_for_nobody(netns_lab, 16161, *options)
    assert complaint in netns_lab.run([*wrapper, *daemon.command()], status=1).stderr
