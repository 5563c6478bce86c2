"""The package and `make install`, from a fresh clone that is then deleted, on a copied machine."""
import fcntl
import json
import os
import re
import shutil
import subprocess
import urllib.request

import pytest

from conftest import unavailable
from machine import Machine
from observing import CAP_NET_RAW, NO_PRIVILEGES, converse, privileges
from paths import ROOT
from peer import connect
from rsvp_config import routing
from rsvp_wire import Flow, Type
from snmp import mib_oids, oid
from testbed import Testbed
from waiting import wait_for

pytestmark = pytest.mark.once

PCE, ROUTER = "192.0.2.1", "192.0.2.7"
CONFIG = "/etc/pcep-bridge/config.json"
ENABLED = "/etc/systemd/system/multi-user.target.wants/pcepd.service"
TRACER = ["strace", "-D", "-f", "-A", "-o", "/run/pcep-bridge/trace"]


def build_from_a_clone(folder):
    clone = folder / "clone"
    # Without the settings of the make that runs the tests, and with flags that build sooner.
    env = {"PATH": os.environ["PATH"], "HOME": str(folder), "DEB_CFLAGS_APPEND": "-O1 -g1",
           "DEB_BUILD_OPTIONS": "noautodbgsym"}

    def run(*command, **options):
        subprocess.run(command, check=True, cwd=clone, env=env, **options)

    subprocess.run(["git", "clone", "-q", ROOT, clone], check=True)
    run("git", "apply", "--allow-empty",
        input=subprocess.check_output(["git", "diff", "--binary", "HEAD"], cwd=ROOT))
    run("make", "deb")
    assert not subprocess.check_output(["git", "ls-files", "-o", "--exclude-standard"], cwd=clone)
    # The objects are used again, to save a second build.
    (clone / "build/deb/source/build/obj").rename(clone / "build/obj")
    run("make", "install", f"DESTDIR={folder}/staged")
    shutil.rmtree(clone / "build/deb/source")
    (clone / "build/deb").rename(folder / "deb")
    shutil.rmtree(clone)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A folder with deb/ and staged/, which the first worker to come makes for all."""
    if not (ROOT / ".git").exists():
        unavailable("needs a git checkout")
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "installable"
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            folder.mkdir()
            build_from_a_clone(folder)
    assert (folder / "deb").exists(), "the build failed, in an earlier test"
    return folder


@pytest.fixture
def machine(netns_lab, built):
    netns_lab.add_address(PCE, ROUTER)
    return Machine(netns_lab)


def install_package(machine, built):
    shutil.copytree(built / "deb", machine.root / "tmp/build/deb")
    machine.follow("Installing")


def install_staged(machine, built):
    archive = subprocess.check_output(["tar", "-c", "-C", built / "staged", "."])
    machine.run("tar -x --no-overwrite-dir --keep-directory-symlink -C /", input=archive,
                text=False)
    machine.share = "/usr/local/share"
    machine.follow("Installing", 1)


def status(machine):
    return json.loads(machine.run("pcepctl show status --json").stdout)


def wait_for_snmp(machine):
    wait_for(lambda: status(machine)["snmp-serving"], "the AgentX registration")


def configure(machine, changes):
    document = json.loads(machine.read(CONFIG))
    document["ietf-pcep:pcep"]["entity"].update(changes)
    machine.run(f"cat >{CONFIG}", input=json.dumps(document))


def test_lintian_has_no_complaint(lab, built):
    (changes,) = built.glob("deb/*.changes")
    result = lab.run(["lintian", "--fail-on", "error,warning", "--show-overrides", changes])
    assert result.stdout == ""


@pytest.mark.parametrize("install", [install_package, install_staged])
def test_the_main_job_beside_a_stock_snmpd(machine, built, install):
    lab = machine.lab
    machine.restart("snmpd")
    install(machine, built)
    assert not machine.has(ROOT / "Makefile")
    machine.follow("Starting")
    wait_for(lambda: "see agentXPerms" in str(status(machine)), "snmpd to refuse the user")

    machine.follow("Attaching to snmpd")
    wait_for_snmp(machine)
    public = lab.manager("127.0.0.1", "-v2c", "-c", "public")
    assert public.get(oid("pcePcepEntityOperStatus", 1)) == 1

    traps = lab.trap_receiver()
    machine.follow("SNMPv3 and traps", replacing=("192.0.2.50", traps.address))
    wait_for_snmp(machine)
    connect(lab, PCE, ROUTER).establish().barrier()
    assert [trap.name for trap in traps.wait(1)] == ["pcePcepSessUp"]

    checked = machine.follow("Checking")
    assert "Cannot find module" not in checked.stderr and "libyang" not in checked.stderr
    assert len(set(re.findall(r"^PCE-PCEP-MIB::(\w+)", checked.stdout, re.M))) == 121
    assert f'pcePcepSessState.1.ipv4."{ROUTER}".remote = INTEGER: sessionUp(4)\n' in checked.stdout
    (peer,) = json.loads(machine.read("/tmp/state.json"))["ietf-pcep:pcep"]["entity"]["peers"][
        "peer"]
    assert (peer["addr"], peer["sessions"]["session"][0]["state"]) == (ROUTER, "session-up")

    configure(machine, {"max-sessions": 77})
    machine.reload("pcepd")
    configure(machine, {"max-sessions": "many"})
    assert "max-sessions" in machine.reload("pcepd", status=1).stderr
    assert public.get(oid("pcePcepEntityMaxSessions", 1)) == 77

    machine.stop("pcepd")
    assert [trap.name for trap in traps.wait(2)] == ["pcePcepSessUp", "pcePcepSessDown"]


def actions(machine):
    """What the maintainer scripts have had systemctl do to the service."""
    return [verb for call in machine.systemctl_calls() if "pcepd" in call
            for verb in call.split() if verb.endswith(("start", "stop"))]


def test_installing_upgrading_and_purging(machine, built):
    install_package(machine, built)
    assert (actions(machine), machine.has(ENABLED)) == ([], False)
    version = machine.run("dpkg-query -W -f '${Version}' pcep-bridge").stdout
    assert machine.run("pcepd --version; pcepctl --version").stdout == (
        f"pcepd {version}\npcepctl {version}\n")
    assert machine.run("getent passwd pcep-bridge").stdout.endswith("/nologin\n")

    machine.follow("Starting")
    machine.run("echo PCEPD_OPTIONS=--draft-mib >/etc/default/pcepd")
    kept = "cat /etc/default/pcepd /etc/pcep-bridge/* /var/lib/pcep-bridge/format"
    before = machine.run(kept).stdout
    machine.run("dpkg-deb -R build/deb/pcep-bridge_*.deb newer; rm build/deb/*; "
                "sed -i '/^Version/s/$/.1/' newer/DEBIAN/control; "
                "dpkg-deb -Znone -b newer build/deb")
    machine.systemctl_calls()
    machine.follow("Installing")
    assert machine.run("dpkg-query -W -f '${Version}' pcep-bridge").stdout == f"{version}.1"
    assert (actions(machine), machine.has(ENABLED)) == (["try-restart"], True)
    assert machine.run(kept).stdout == before
    machine.restart("pcepd")
    assert "--draft-mib" in machine.services["pcepd"].args

    machine.stop("pcepd")
    files = [name for name in machine.run("dpkg -L pcep-bridge").stdout.split() if "pcep" in name]
    machine.follow("Upgrading and removing")
    assert actions(machine) == ["stop"]
    assert [name for name in [*files, ENABLED, "/var/lib/pcep-bridge", CONFIG]
            if machine.has(name)] == ["/etc/pcep-bridge", CONFIG]


def test_systemd_accepts_the_unit_and_rates_it_hardened(machine, built):
    install_staged(machine, built)
    path = "/usr/local/lib/systemd/system/pcepd.service"
    assert "pcepd" not in machine.run(f"systemd-analyze verify {path} 2>&1").stdout
    machine.run(f"systemd-analyze security --offline=true --threshold=15 {path}")
    assert int(machine.unit("pcepd").value("LimitNOFILE")) > 2 * 10_000


def exercise(machine, manager):
    wait_for_snmp(machine)
    connect(machine.lab, PCE, ROUTER).establish().barrier()
    assert manager.walk()[oid("pcePcepSessState", 1, ROUTER, "remote")].value == 4
    assert manager.set(oid("pcePcepNotificationsMaxRate", 0), "u", 99) is None
    machine.run("pcepctl export --format xml; pcepctl overload on 5")
    configure(machine, {"max-sessions": next(machine.lab.numbers)})
    machine.reload("pcepd")
    machine.stop("pcepd")


def test_the_sandbox_allows_all_that_the_daemon_does(machine, built):
    install_staged(machine, built)
    machine.tracer = TRACER
    machine.run("echo rwcommunity private >/etc/snmp/snmpd.conf.d/write.conf")
    machine.follow("Attaching to snmpd")
    machine.follow("Starting")
    machine.run("pcepctl export >/etc/pcep-bridge/other.json; "
                "echo 'PCEPD_OPTIONS=\"--draft-mib -c /etc/pcep-bridge/config.json "
                "--serve /etc/pcep-bridge/other.json --index 2\"' >/etc/default/pcepd")
    machine.restart("pcepd")
    exercise(machine, machine.lab.manager("127.0.0.1"))
    machine.follow("Port 161 without snmpd", replacing=(
        "'rocommunity public", "$'trap2sink localhost public\\nrwcommunity private"))
    exercise(machine, machine.lab.manager(PCE))

    assert_kept_to_the_sandbox(machine, {"accept4", "fsync", "inotify_add_watch"})


def test_the_drop_in_allows_all_that_an_observer_does(machine, built):
    install_staged(machine, built)
    machine.tracer = TRACER
    machine.follow("Attaching to snmpd")
    machine.follow("Observing another speaker")
    wait_for_snmp(machine)
    converse(machine.lab, PCE, ROUTER)
    public = machine.lab.manager("127.0.0.1", "-v2c", "-c", "public")
    wait_for(lambda: public.get(oid("pcePcepSessState", 1, ROUTER, "remote")) == 4, "the session")
    assert privileges(machine.services["pcepd"].pid) == {NO_PRIVILEGES}
    machine.stop("pcepd")

    assert_kept_to_the_sandbox(machine, {"capset"})
    path = "/usr/local/lib/systemd/system/pcepd.service"
    assert "pcepd" not in machine.run(f"systemd-analyze verify {path} 2>&1").stdout


def test_the_drop_in_allows_all_that_rsvp_does(machine, built):
    bed = Testbed(machine.lab)
    host = bed.host("host")
    neighbor = bed.neighbor(host)
    bed.build()
    install_staged(machine, built)
    machine.tracer = TRACER
    machine.follow("Starting")
    configuration = routing(host.id, {neighbor.end.far.interface: {}})
    machine.run(f"cat >{CONFIG}", input=json.dumps(configuration))
    assert "CAP_NET_RAW" in machine.reload("pcepd", status=1).stderr

    machine.follow("Running RSVP")
    neighbor.send(Flow.lsp(neighbor.id, host.id).path(neighbor.address),
                  Flow.lsp(neighbor.id, "10.9.9.9").path(neighbor.address),
                  destination=neighbor.peer)
    neighbor.expect(Type.RESV)
    assert neighbor.expect(Type.PATH_ERR).error == (24, 5)
    assert privileges(machine.services["pcepd"].pid) == {(*[CAP_NET_RAW] * 4, 1)}
    machine.stop("pcepd")

    assert_kept_to_the_sandbox(machine, {"ioctl", "recvmsg", "sendmsg"})
    path = "/usr/local/lib/systemd/system/pcepd.service"
    assert "pcepd" not in machine.run(f"systemd-analyze verify {path} 2>&1").stdout


def assert_kept_to_the_sandbox(machine, expected_calls):
    trace, unit = machine.read("/run/pcep-bridge/trace"), machine.unit("pcepd")
    calls = set(re.findall(r"^\d+ +(\w+)\(", trace, re.M))
    assert expected_calls <= calls
    assert calls - unit.allowed_system_calls() == set()
    assert "mount" not in unit.allowed_system_calls()
    families = set(re.findall(r"socket\((\w+)", trace))
    assert families - set(unit.words("RestrictAddressFamilies")) == set()
    assert not re.search(r"PROT_WRITE\|PROT_EXEC|mprotect.*PROT_EXEC", trace)
    # Naming a thread writes to /proc/self.
    written = re.findall(r'"(/(?!proc/self/)[^"]*)", O_(?:WRONLY|RDWR)', trace)
    assert {re.sub("(?<=/pcep-bridge)/.*", "", path) for path in written} == {
        "/var/lib/pcep-bridge"}


def test_prometheus_sees_peers_of_both_families(machine, built):
    lab = machine.lab
    lab.add_address("2001:db8::1", "2001:db8::7")
    install_staged(machine, built)
    machine.follow("Attaching to snmpd")
    machine.follow("Starting")
    configure(machine, {"addr": [PCE, "2001:db8::1"],
                        "pcep-bridge:accept-from": ["192.0.2.0/24", "2001:db8::/64"]})
    machine.reload("pcepd")
    connect(lab, PCE, ROUTER).establish().barrier()
    connect(lab, "2001:db8::1", "2001:db8::7").establish().barrier()
    wait_for_snmp(machine)
    machine.follow("Prometheus")
    log = lab.folder / "prometheus-snmp-exporter.log"
    wait_for(lambda: "Listening on" in log.read_text(), "the exporter to start")

    url = re.search(r"`(http://localhost:9116.*?)`", (ROOT / "docs/operations.md").read_text())[1]
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as reply:
        samples = dict(re.findall(r"^(pcePcep\S+) (\S+)$", reply.read().decode(), re.M))
    names = {sample.split("{")[0] for sample in samples}
    assert len(names) == 121 and names <= set(mib_oids())
    assert samples[f'pcePcepEntityAddr{{pcePcepEntityAddr="{PCE}",pcePcepEntityIndex="1"}}'] == "1"
    for address in ROUTER, "2001:0DB8:0000:0000:0000:0000:0000:0007":
        labels = f'pcePcepEntityIndex="1",pcePcepPeerAddr="{address}"'
        assert samples[f"pcePcepPeerNumSessSetupOK{{{labels}}}"] == "1"
        assert samples[f'pcePcepSessState{{{labels},pcePcepSessInitiator="2"}}'] == "4"
