"""The modules in mibs/ and yang/ load cleanly and state the same facts as the published ones."""
import shutil
import socket
import subprocess
import time

import pytest

from paths import ROOT
from schema_facts import differences, mib_facts, run, smi_tool, yang_facts, yang_source_facts
from yanglint import OUR_FEATURES

MIBS = [ROOT / "mibs", ROOT / "mibs/base"]
PCEP_MIB = "PCE-PCEP-MIB"
TE_MIB = "MPLS-TE-STD-MIB"
DRAFT_MIBS = [ROOT / "mibs/draft", ROOT / "mibs/base"]
DRAFT_MIB = "PCE-PCEP-DRAFT-MIB"
FOLDERS_OF_MIB = {PCEP_MIB: MIBS, DRAFT_MIB: DRAFT_MIBS}
BASE_MIBS = ["SNMPv2-SMI", "SNMPv2-TC", "SNMPv2-CONF", "INET-ADDRESS-MIB", "SNMPv2-MIB",
             "DIFFSERV-MIB", "IF-MIB", "MPLS-TC-STD-MIB", "SNMP-FRAMEWORK-MIB"]
YANG = ROOT / "yang"
RFC_REVISION, DRAFT_REVISION = "2025-09-12", "2017-07-01"
FOLDER_OF_REVISION = {RFC_REVISION: YANG, DRAFT_REVISION: YANG / "2017"}
MODULES = ["ietf-pcep", "ietf-pcep-stats"]
DEVIATIONS = YANG / "pcep-bridge-deviations.yang"
ENTITY = "ietf-pcep/pcep/entity"

PCEP_OID = ".1.3.6.1.2.1.227"
DRAFT_OID = ".1.3.6.1.3.9999"
IPV4_PEER = "1.1.4.192.0.2.7"
IPV6_PEER = "1.2.16.32.1.13.184" + ".0" * 11 + ".7"
# One varbind, as snmptrap takes it, for each kind of value and of index.
VARBINDS = [
    (f"{PCEP_OID}.1.1.1.3.1", "i", "1"),
    (f"{PCEP_OID}.1.1.1.4.1", "i", "1"),
    (f"{PCEP_OID}.1.1.1.5.1", "x", "C0000201"),
    (f"{PCEP_OID}.1.1.1.6.1", "u", "60"),
    (f"{PCEP_OID}.1.2.1.4.{IPV4_PEER}", "t", "4200"),
    (f"{PCEP_OID}.1.2.1.6.{IPV6_PEER}", "i", "2"),
    (f"{PCEP_OID}.1.2.1.7.{IPV4_PEER}", "c", "3"),
    (f"{PCEP_OID}.1.3.1.3.{IPV4_PEER}.2", "i", "4"),
    (f"{PCEP_OID}.1.3.1.17.{IPV6_PEER}.1", "u", "12"),
    (f"{PCEP_OID}.1.4.0", "u", "10"),
    (".1.3.6.1.2.1.1.5.0", "s", "pce1"),
]


@pytest.fixture(scope="module")
def published_mibs(shared):
    return [shared / "standards/mibs"]


@pytest.fixture
def revision():
    """The revision of the YANG modules, for tests that have no parameter of this name."""
    return RFC_REVISION


@pytest.fixture
def published_yang(shared, revision):
    return shared / "standards" / ("yang-2017" if revision == DRAFT_REVISION else "yang")


@pytest.fixture
def snmp_home(tmp_path, monkeypatch):
    """Keeps the net-snmp tools away from the system's configuration and state."""
    (tmp_path / "cert_indexes").mkdir()
    monkeypatch.setenv("SNMPCONFPATH", str(tmp_path))
    monkeypatch.setenv("SNMP_PERSISTENT_DIR", str(tmp_path))
    return tmp_path


def our_modules(folder=YANG):
    return [*folder.glob("ietf-te-types.yang"), *(folder / f"{module}.yang" for module in MODULES)]


def published_modules(folder, revision=RFC_REVISION):
    """yanglint's arguments. ietf-pcep has a default that needs ietf-te-types implemented."""
    return ["-p", folder, *folder.glob("ietf-te-types@*.yang"),
            *(folder / f"{module}@{revision}.yang" for module in MODULES)]


def mib_options(folders):
    return ["-M", ":".join(map(str, folders)), "-m", "ALL"]


def wait_for_text(path, text):
    deadline = time.monotonic() + 10
    while text not in path.read_text():
        assert time.monotonic() < deadline, path.read_text()
        time.sleep(0.02)
    return path.read_text()


def trap_as_logged(folders, home):
    """Returns all that snmptrapd prints, with these MIBs, up to a pcePcepSessUp with VARBINDS."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"udp:127.0.0.1:{probe.getsockname()[1]}"
    log = home / "traps.log"
    with log.open("w") as output:
        receiver = subprocess.Popen(
            ["snmptrapd", "-f", "-Le", "-n", "-X", "-C", "--disableAuthorization=yes",
             "-F", r"%V\n%v\nend of trap\n", *mib_options(folders), address],
            stdout=output, stderr=output)
    try:
        wait_for_text(log, "NET-SNMP version")
        run("snmptrap", "-m", "", "-v2c", "-c", "public", address, "4200", f"{PCEP_OID}.0.1",
            *(word for varbind in VARBINDS for word in varbind))
        return wait_for_text(log, "end of trap").splitlines()
    finally:
        receiver.terminate()
        receiver.wait()


def edited_copy(source, target, name, old, new):
    shutil.copytree(source, target)
    text = (target / name).read_text()
    assert old in text
    (target / name).write_text(text.replace(old, new, 1))
    return target


@pytest.mark.parametrize("mib", FOLDERS_OF_MIB)
def test_smilint_accepts_the_mib(mib):
    # RFC 7420 itself puts an InetAddress of unlimited size in two indexes.
    assert smi_tool("smilint", FOLDERS_OF_MIB[mib], "-l", "9", "-i", "index-exceeds-too-large",
                    mib) == ("", "")


@pytest.mark.parametrize("mib, read_only, writable, notifications",
                         [(PCEP_MIB, 120, 1, 6), (DRAFT_MIB, 29, 18, 2)])
def test_mib_has_every_object_and_notification(mib, read_only, writable, notifications):
    facts = mib_facts(FOLDERS_OF_MIB[mib], mib).values()
    access = [text for *_, children in facts for tag, _, text, _ in children if tag == "access"]
    assert (access.count("readonly"), access.count("readwrite")) == (read_only, writable)
    assert [tag for tag, *_ in facts].count("notification") == notifications


@pytest.mark.parametrize("mib, oid, name", [
    (PCEP_MIB, f"{PCEP_OID}.1.3.1.3.{IPV4_PEER}.2", 'pcePcepSessState.1.ipv4."192.0.2.7".remote'),
    (DRAFT_MIB, f"{DRAFT_OID}.1.3.1.1.2.{IPV4_PEER}", 'pcePcepSessionState.1.ipv4."192.0.2.7"'),
], ids=list(FOLDERS_OF_MIB))
def test_net_snmp_loads_the_mibs_without_a_warning(snmp_home, mib, oid, name):
    assert run("snmptranslate", *mib_options(FOLDERS_OF_MIB[mib]), oid) == (f"{mib}::{name}\n", "")


@pytest.mark.parametrize("mib, oid", [(PCEP_MIB, f"{PCEP_OID}.1.1"),
                                      (DRAFT_MIB, f"{DRAFT_OID}.1.1.3")])
def test_a_name_in_both_mibs_resolves_by_folder(snmp_home, mib, oid):
    assert run("snmptranslate", *mib_options(FOLDERS_OF_MIB[mib]), "-IR", "-On",
               "pcePcepEntityTable") == (f"{oid}\n", "")


def test_snmptrapd_shows_names(snmp_home):
    banner, *varbinds, _ = trap_as_logged(MIBS, snmp_home)
    assert banner.startswith("NET-SNMP version")
    assert varbinds[:2] == ["SNMPv2-MIB::sysUpTime.0 = Timeticks: (4200) 0:00:42.00",
                            "SNMPv2-MIB::snmpTrapOID.0 = OID: PCE-PCEP-MIB::pcePcepSessUp"]
    assert "PCE-PCEP-MIB::pcePcepEntityConnectTimer.1 = Gauge32: 60 seconds" in varbinds


@pytest.mark.parametrize("mib", FOLDERS_OF_MIB)
def test_mib_equals_the_published_one(shared, published_mibs, mib):
    published = mib_facts([*published_mibs, shared / "drafts"], mib)
    assert mib_facts(FOLDERS_OF_MIB[mib], mib) == published


def test_the_te_mib_equals_the_published_one_but_for_full_compliance(published_mibs):
    published = mib_facts(published_mibs, TE_MIB)
    del published["mplsTeModuleFullCompliance"]
    assert mib_facts(MIBS, TE_MIB) == published
    # RFC 3812 itself is faulted for both.
    assert smi_tool("smilint", MIBS, "-l", "9", "-i", "identifier-external-case-match", "-i",
                    "previous-definition", "-i", "module-identity-registration", TE_MIB) == ("", "")


@pytest.mark.parametrize("module", BASE_MIBS)
def test_base_definitions_agree_with_the_published_ones(published_mibs, module):
    ours = mib_facts(MIBS, module)
    assert ours or module == "SNMPv2-CONF"  # which has only macros
    assert differences(ours, mib_facts(published_mibs, module)) == []


def test_net_snmp_renders_as_with_the_published_mibs(published_mibs, snmp_home):
    assert trap_as_logged(MIBS, snmp_home) == trap_as_logged(published_mibs, snmp_home)


@pytest.mark.parametrize("mib, old, new, culprit", [
    (PCEP_MIB, "(1..65535)", "(0..65535)", "pcePcepEntityConnectTimer"),
    (PCEP_MIB, "{ pcePcepObjects 4 }", "{ pcePcepObjects 5 }", "pcePcepNotificationsMaxRate"),
    (PCEP_MIB, '"milliseconds"', '"seconds"', "pcePcepPeerAvgRspTime"),
    (PCEP_MIB, "keepWait(3)", "keepwait(3)", "pcePcepSessState"),
    (PCEP_MIB, "read-write", "read-only", "pcePcepNotificationsMaxRate"),
    (PCEP_MIB, "{ pcePcepSessOverloaded }", "{ pcePcepSessState }",
     "pcePcepSessLocalOverloadClear"),
    (DRAFT_MIB, "{ 4189 }", "{ 4190 }", "pcePcepEntityTcpPort"),
    (DRAFT_MIB, "read-create", "read-write", "pcePcepEntityRowStatus"),
], ids=["range", "oid", "units", "enumeration", "access", "varbinds", "default", "create"])
def test_mib_comparison_notices_a_change(tmp_path, mib, old, new, culprit):
    folder, base = FOLDERS_OF_MIB[mib]
    copy = edited_copy(folder, tmp_path / "mibs", f"{mib}.txt", old, new)
    assert differences(mib_facts([copy, base], mib), mib_facts([folder, base], mib)) == [culprit]


@pytest.mark.parametrize("features", [[], ["-F", "ietf-pcep:", "-F", "ietf-pcep-stats:"]],
                         ids=["all-features", "no-features"])
@pytest.mark.parametrize("revision", FOLDER_OF_REVISION)
def test_yang_modules_load_without_a_warning(revision, features):
    assert run("yanglint", "-D", *features, *our_modules(FOLDER_OF_REVISION[revision])) == ("", "")


@pytest.mark.parametrize("revision", FOLDER_OF_REVISION)
def test_yang_nodes_equal_the_published_ones(published_yang, revision):
    published = yang_facts(*published_modules(published_yang, revision))
    assert differences(yang_facts(*our_modules(FOLDER_OF_REVISION[revision])), published) == []


@pytest.mark.parametrize("revision", [DRAFT_REVISION])
def test_draft_modules_leave_out_only_what_is_listed(published_yang, revision):
    published = yang_facts("-F", "ietf-pcep:svec", *published_modules(published_yang, revision))
    left_out = {"domain", "capability", "pce-info", "auth"}
    ours = list(yang_facts(*our_modules(FOLDER_OF_REVISION[revision])))
    assert f"{ENTITY}/capability/stateful/enabled" in ours
    stateful = ("/capability", "/stateful-parameter", "/delegation-pref")
    assert [path for path in ours if not any(name in path for name in stateful)] == [
        path for path in published
        if left_out.isdisjoint(path.split("/")) and not path.startswith("ietf-pcep/pcep-session-")]


@pytest.mark.parametrize("module", MODULES)
@pytest.mark.parametrize("revision", FOLDER_OF_REVISION)
def test_yang_type_names_and_features_equal_the_published_ones(published_yang, revision, module):
    ours = yang_source_facts(FOLDER_OF_REVISION[revision] / f"{module}.yang")
    published = yang_source_facts(published_yang / f"{module}@{revision}.yang",
                                  "-p", published_yang)
    assert ours
    assert differences(ours, published) == []


@pytest.mark.parametrize("features", [OUR_FEATURES, []], ids=["our-features", "all-features"])
def test_deviations_leave_exactly_our_nodes(published_yang, features):
    deviated = yang_facts(*features, *published_modules(published_yang), DEVIATIONS)
    ours = yang_facts(*features, *our_modules())
    assert deviated == ours
    assert list(deviated) == list(ours)


@pytest.mark.parametrize("old, new, culprit", [
    ('range "0..7"', 'range "0..8"', "peers/peer/delegation-pref"),
    ('default "120"', 'default "121"', "dead-timer"),
    (". > ../keepalive-timer", ". >= ../keepalive-timer", "dead-timer"),
    ('when "../overloaded"', 'when "../state"', "peers/peer/sessions/session/overloaded-timestamp"),
    ("leaf max-sessions", "leaf most-sessions", "most-sessions"),
], ids=["range", "default", "must", "when", "name"])
def test_yang_comparison_notices_a_change(tmp_path, old, new, culprit):
    copy = edited_copy(YANG, tmp_path / "yang", "ietf-pcep.yang", old, new)
    changed = yang_facts(*our_modules(copy))
    assert differences(changed, yang_facts(*our_modules())) == [f"{ENTITY}/{culprit}"]


@pytest.mark.parametrize("old, new, culprit", [
    ('if-feature "svec";\n        type', 'if-feature "stateful";\n        type', "sync-timer"),
    ("yang:counter32", "uint32", "peers/peer/sessions/session/connect-retry"),
], ids=["if-feature", "type-name"])
def test_yang_source_comparison_notices_a_change(tmp_path, old, new, culprit):
    copy = edited_copy(YANG, tmp_path / "yang", "ietf-pcep.yang", old, new)
    changed = yang_source_facts(copy / "ietf-pcep.yang")
    original = yang_source_facts(YANG / "ietf-pcep.yang")
    assert differences(changed, original) == [f"/pcep/entity/{culprit}"]
