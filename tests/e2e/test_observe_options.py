"""pcepd --observe: files, indexes, other sources beside it, and what it refuses."""
import pytest

import captures
import pcep_wire as wire
from correspondence import row
from observing import PCC, PCE, cells
from pcepd import PCEPD
from snmp import oid

OTHER = "10.0.0.3"


@pytest.fixture
def capture(lab):
    """A session that ends, and one that stays with a request that took 250 ms."""
    made = captures.Capture(step=0)
    for address in OTHER, PCC:
        pcc, pce = made.connect(address, PCE)
        made.wait(1)
        for message in wire.open_message(), wire.keepalive():
            pcc.send(message)
            pce.send(message)
        if address == OTHER:
            pce.send(wire.close())
    pcc.send(wire.pcreq(1))
    made.wait(0.25)
    pce.send(wire.pcrep(wire.rp(1), wire.no_path()))
    (lab.folder / "run.pcap").write_bytes(made.pcap())
    return lab.folder / "run.pcap"


def addresses(daemon):
    return {index[0]: ".".join(map(str, value)) for (name, *index), value in cells(daemon).items()
            if name == "pcePcepEntityAddr"}


def test_a_file_gives_its_last_state_and_its_traps(lab, capture):
    traps = lab.trap_receiver()
    daemon = lab.pcepd(snmpd=lab.snmpd(traps=traps), speaker=False,
                       options=["--observe", capture, "--local", PCE, "--local", PCC])
    found = cells(daemon)
    assert row(found, "pcePcepEntity", 1) == {
        "AdminStatus": 1, "OperStatus": 1, "AddrType": 1, "Addr": bytes([10, 0, 0, 1]),
        "KeepAliveTimer": 30, "DeadTimer": 120}
    assert row(found, "pcePcepPeer", 1, OTHER)["SessionExists"] == 2
    assert row(found, "pcePcepSess", 1, PCC, "remote")["NumReqRcvdNoPathSent"] == 1
    session = row(found, "pcePcepSess", 2, PCE, "local")
    assert (session["AvgRspTime"], session["StateLastChange"]) == (250, 201)
    assert sorted((trap.name, *trap.varbinds.items()) for trap in traps.wait(4)) == sorted(
        (name, (oid("pcePcepSessState", *index), state),
         (oid("pcePcepSessStateLastChange", *index), ticks)) for name, state, ticks, *index in [
            ("pcePcepSessUp", 4, 101, 1, OTHER, "remote"),
            ("pcePcepSessDown", 0, 101, 1, OTHER, "remote"),
            ("pcePcepSessUp", 4, 201, 1, PCC, "remote"),
            ("pcePcepSessUp", 4, 201, 2, PCE, "local")])


@pytest.mark.once
def test_an_observer_alone_takes_its_rate_from_an_option(lab, capture):
    options = ["--observe", capture, "--local", PCE, "--trap-rate", 0]
    daemon = lab.pcepd(snmpd=lab.snmpd(), speaker=False, options=options)
    assert cells(daemon)["pcePcepNotificationsMaxRate", 0] == 0
    assert daemon.show("status")["events-discarded"] == 3
    assert "has its own rate" in lab.run([PCEPD, *options, "--serve", capture], status=2).stderr


@pytest.mark.once
@pytest.mark.parametrize("indexes, free", [((0, 1, 2), 3), ((2, 3, 4), 1), ((1, 2, 4), 3)])
def test_the_next_index_is_the_lowest_that_is_free(lab, capture, indexes, free):
    options = ["--draft-mib", "--observe", capture]
    for address, index in zip((PCE, PCC, OTHER), indexes):
        options += ["--local", address, "--index", index]
    snmpd = lab.snmpd()
    lab.pcepd(snmpd=snmpd, speaker=False, options=options)
    answer = lab.run(["snmpget", "-v2c", "-cpublic", "-Oqv", snmpd.address,
                      ".1.3.6.1.3.9999.1.1.2.0"])
    assert int(answer.stdout) == free


@pytest.mark.once
def test_an_address_keeps_its_index(lab, capture):
    daemon = lab.pcepd(snmpd=lab.snmpd(), speaker=False, start=False)
    common = daemon.options + ["--observe", capture]
    for locals_, expected in [
            ([PCE, PCC], {1: PCE, 2: PCC}),
            ([OTHER, PCC, PCE], {1: PCE, 2: PCC, 3: OTHER}),
            ([OTHER, f"{PCC} --index 7"], {3: OTHER, 7: PCC}),
            ([PCC, OTHER, f"{PCE} --index 3"], {1: OTHER, 3: PCE, 7: PCC})]:
        daemon.options = common + " ".join(f"--local {local}" for local in locals_).split()
        daemon.start()
        assert addresses(daemon) == expected
        daemon.stop()
    assert f"{OTHER} was entity 3, which another source has now" in daemon.log()


def test_beside_a_speaker_and_a_served_file(lab, capture):
    served = lab.folder / "served.json"
    served.write_text(lab.pcepd({"addr": [lab.address(5)]}).ctl("export").stdout)
    daemon = lab.pcepd(snmpd=lab.snmpd(), options=[
        "--observe", capture, "--local", PCE, "--serve", served, "--index", 2])
    expected = {1: lab.address(1), 2: lab.address(5), 3: PCE}
    assert addresses(daemon) == expected
    daemon.configure({"pcep-bridge:mib-index": 3})
    assert "3" in daemon.ctl("reload", status=1).stderr
    daemon.reload({"pcep-bridge:mib-index": 1, "max-sessions": 5})
    assert addresses(daemon) == expected

    for index in 1, 2:
        refused = lab.run([*daemon.command(), "--local", PCC, "--index", index, "--check"], 1)
        assert f"--local {PCC}: entity index {index} is taken" in refused.stderr


def test_check_reads_files_and_opens_no_interface(lab, capture):
    checked = lab.run([PCEPD, "--check", "--observe", capture, "--local", PCE, "--observe", "lo",
                       "--local", PCE])
    assert checked.stdout == f"{capture}: valid\nlo: valid\n"


@pytest.mark.parametrize("words, status, complaint", [
    ("--observe lo", 2, "--observe needs a --local"),
    ("--local 10.0.0.1", 2, "go with --observe"),
    ("--observe-port 1", 2, "go with --observe"),
    ("--observe lo --local 0.0.0.0", 2, "--local takes the IP address"),
    ("--observe lo --local router", 2, "--local takes the IP address"),
    ("--observe lo --local ::1 --observe any --local 0::1", 2, "given twice"),
    ("--observe lo --local ::1 --observe run.pcap", 2, "--observe needs a --local"),
    ("--observe lo --local ::1 --observe-port 65536", 2, "from 1 to 65535"),
    ("--observe lo --index 2 --local ::1", 2, "goes after the source"),
    ("--observe lo --local ::1 --index 2 --local ::2 --index 2", 1, "index 2 is taken"),
    ("--observe lo --local ::1 --user no-such-user", 1, 'there is no user "no-such-user"'),
    ("--observe absent0 --local ::1", 1, "there is no interface or file absent0"),
    ("--observe . --local ::1", 1, "an interface or a regular file"),
    ("--observe text --local ::1", 1, "not a pcap or pcapng file")])
def test_what_is_refused(lab, words, status, complaint):
    (lab.folder / "text").write_text("not a capture, and longer than one's header\n")
    assert complaint in lab.run([PCEPD, "--check", *words.split()], status, cwd=lab.folder).stderr
