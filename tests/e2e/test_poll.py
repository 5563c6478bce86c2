"""walk2yang --from: reading a live agent."""
import socket

import pytest

from lab import Lab
from pcepd import PCEPCTL
from routers import content, serving, write
from walks import random_cells

CELLS = random_cells(6, (2**32 - 1,), peers=4)
ENGINE = "0x80001f8804616263"
USER = (f"exactEngineID {ENGINE}\n"
        "createUser alice SHA-256 auth-secret AES priv-secret\nrouser alice priv\n"
        "createUser carol MD5 auth-secret\nrouser carol auth\n")
V3_DEFAULTS = ["-v3", "-l", "authNoPriv", "-u", "carol", "-A", "auth-secret"]
PATIENT = ["-t", "10"]
IMPATIENT = ["-t", "0.1", "-r", "0"]


def v3(user="alice", auth="auth-secret", privacy="priv-secret", level="authPriv"):
    return ["-v3", "-l", level, "-u", user, "-a", "SHA-256", "-A", auth, "-x", "AES", "-X", privacy]


@pytest.fixture(scope="module")
def agent():
    with Lab() as lab:
        yield serving(lab, write(lab, CELLS), conf=USER).manager.address


def poll(lab, address, *options, **more):
    return lab.run([PCEPCTL, "walk2yang", "--from", address, *options], **more)


@pytest.mark.parametrize("options", [["-v1", "-c", "public"], ["-v", "2c", "-c", "public"],
                                     ["-c", "public"], v3(), V3_DEFAULTS,
                                     v3() + ["-e", ENGINE, "-E", ENGINE, "-Z", "1,1"]],
                         ids=["1", "2c", "c-alone", "3", "3-default-protocols", "3-engine"])
def test_each_version_gives_the_document_of_the_walk(lab, agent, options):
    result = poll(lab, agent, *options, *PATIENT)
    assert (result.stdout, result.stderr) == (content(lab, CELLS, "json").decode(), "")


def test_snmp_conf_is_read(lab, agent):
    folder = lab.new_folder("conf")
    (folder / "snmp.conf").write_text("defVersion 2c\ndefCommunity public\ntimeout 10\n")
    result = poll(lab, agent, "--config", "--format", "xml",
                  env=lab.env | {"SNMPCONFPATH": str(folder)})
    assert result.stdout == content(lab, CELLS, "xml", "--config").decode()


@pytest.mark.parametrize("options, message", [
    (["-c", "wrong", *IMPATIENT], "no response; are the address and the community right?"),
    (v3(user="bob") + PATIENT, "Unknown user name"),
    (v3(auth="wrong-secret") + PATIENT, "Authentication failure"),
    (v3(privacy="wrong-secret") + IMPATIENT, "no response; are the address and the privacy"),
    (v3(level="authNoPriv") + PATIENT, "authorizationError"),
    (v3(auth="short"), "does not take these SNMP options"),
    (["-v4"], "does not take these SNMP options")],
    ids=["community", "user", "auth", "privacy", "level", "short", "version"])
def test_wrong_credentials(lab, agent, options, message):
    output = lab.folder / "out.json"
    result = poll(lab, agent, *options, "-o", output, status=1)
    assert f"{agent}: " in result.stderr and message in result.stderr
    assert "-secret" not in result.stderr and not output.exists()


def test_an_agent_without_the_mib(lab):
    snmpd = lab.snmpd()
    for version in "-v1", "-v2c":
        result = poll(lab, snmpd.address, version, "-c", "public", *PATIENT, status=1)
        assert f"{snmpd.address}: it has no PCEP objects" in result.stderr


@pytest.mark.parametrize("options", [["-c", "public"], v3()], ids=["2c", "3"])
def test_an_agent_that_does_not_answer(lab, options):
    with socket.socket(type=socket.SOCK_DGRAM) as silent:
        silent.bind((lab.address(1), 0))
        address = "udp:{}:{}".format(*silent.getsockname())
        result = poll(lab, address, *options, *IMPATIENT, status=1)
        assert f"{address}: no response" in result.stderr and result.stdout == ""
