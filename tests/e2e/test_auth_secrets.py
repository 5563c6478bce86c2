"""`auth` stays whole in what is stored, and its secrets stay out of all that is shown."""
import base64
import json
import signal
import subprocess

import pytest
from cryptography.hazmat.primitives.serialization import pkcs7

import agentx
from auth_documents import (BY_CHAIN, CHAINED, DIRECT, OCTETS, OURS, PASSWORD, ROOT_CA, THEIRS,
                            b64, chains, every_form, secrets_in, tls)
from draft_mib import CREATE_AND_GO, DESTROY, RATE, Draft
from pcepd import PCEPCTL, PCEPD
from tls_modules import judge
from waiting import PATIENCE, wait_equal

LEFT_OUT = "left out a secret, which must be put back before this is used"
STORES = "ietf-key-chain:key-chains", "ietf-keystore:keystore", "ietf-truststore:truststore"
FOREIGN = ".1.3.6.1.3.9998"


def configure(lab, daemon):
    entity, beside = every_form(lab.address, lab.folder)
    daemon.config.chmod(0o600)
    daemon.reload(entity, beside)


def auth_of(document):
    """All of a document that is about authentication."""
    # libyang 3 leaves the module out of an identity where RFC 7951 lets it, and libyang 2 does not.
    document = json.loads(json.dumps(document).replace(': "ietf-key-chain:', ': "'))
    entity = document["ietf-pcep:pcep"]["entity"]
    return [entity["auth"], {peer["addr"]: peer["auth"] for peer in entity["peers"]["peer"]},
            *(document[name] for name in STORES)]


def without_secrets(node):
    if isinstance(node, list):
        return [without_secrets(item) for item in node]
    if not isinstance(node, dict):
        return node
    hidden = {"hidden-private-key": [None]} if "cleartext-private-key" in node else {}
    secret = "keystring", "hexadecimal-string", "key-string", "cleartext-private-key"
    return {**hidden, **{name: without_secrets(value) for name, value in node.items()
                         if name not in (*secret, "private-key-format")}}


def assert_whole(daemon):
    given = auth_of(json.loads(daemon.config.read_text()))
    (stored,) = daemon.state.glob("running-*.json")
    assert auth_of(json.loads(stored.read_text())) == given
    assert stored.stat().st_mode & 0o777 == 0o600
    assert auth_of(daemon.export("--config")) == without_secrets(given)
    assert [row["auth"] for row in [daemon.show("entity"), *daemon.show("peers")]] == [
        "tls-server", *["tcp-md5"] * 3, "none", *["tls-server"] * 3, "tls-client"]


@pytest.mark.threads
def test_auth_outlasts_a_set_a_restart_and_a_new_row(lab):
    draft = Draft(lab, "own-agent")
    configure(lab, draft.daemon)
    draft.set(Rate=5)
    assert_whole(draft.daemon)
    draft.crash_and_restart()
    assert_whole(draft.daemon)
    draft.set(RowStatus=DESTROY)
    draft.crash_and_restart()
    draft.set(RowStatus=CREATE_AND_GO, Addr=draft.daemon.address)
    assert_whole(draft.daemon)


def test_no_row_is_created_whose_key_chain_has_gone(lab):
    draft = Draft(lab, "own-agent")
    draft.daemon.reload({"auth": BY_CHAIN}, chains())
    draft.set(RowStatus=DESTROY)
    (stored,) = draft.daemon.state.glob("running-*.json")
    stored.write_text("{}")
    draft.daemon.ctl("reload")
    assert draft.refusal(RowStatus=CREATE_AND_GO, Addr=draft.daemon.address)[0] == (
        "inconsistentValue")
    assert "auth/key-chain: there is no key chain of that name" in draft.daemon.log()


def test_auth_outlasts_an_undo(lab):
    snmpd = lab.snmpd(conf=f"agentxTimeout {PATIENCE}\n")
    daemon = lab.pcepd(snmpd=snmpd)
    configure(lab, daemon)
    other = agentx.subagent(lab, snmpd.agentx, FOREIGN)
    setter = lab.spawn(["snmpset", *snmpd.credentials, "-t", PATIENCE, "-r", 0, snmpd.address,
                        RATE, "u", 5, FOREIGN + ".0", "u", 1], stderr=subprocess.PIPE, text=True)
    other.answer(other.expect(agentx.TEST_SET))
    commit = other.expect(agentx.COMMIT_SET)
    wait_equal(lambda: daemon.show("entity")["pcep-notification-max-rate"], 5)
    other.answer(commit, agentx.COMMIT_FAILED)
    other.answer(other.expect(agentx.UNDO_SET))
    assert "Reason: commitFailed" in setter.communicate(timeout=PATIENCE)[1]
    assert snmpd.get(RATE) == 100
    assert_whole(daemon)


def test_a_set_reads_no_file_and_mends_the_stored_copys_mode(lab):
    draft = Draft(lab, "own-agent", {"auth": tls("server", OURS.files(lab.folder))})
    (lab.folder / "key.pem").unlink()
    draft.set(Rate=5)
    assert "private-key-file: the file cannot be read" in draft.daemon.ctl("reload",
                                                                           status=1).stderr
    draft.daemon.reload({"auth": DIRECT})
    assert "it holds secrets, and every user may read it" in draft.daemon.log()
    draft.set(Rate=6)
    (stored,) = draft.daemon.state.glob("running-*.json")
    stored.chmod(0o644)
    draft.set(Rate=7)
    assert stored.stat().st_mode & 0o777 == 0o600


def test_the_sweep_finds_each_spelling():
    for text in (PASSWORD, OCTETS.hex(":"), b64(b"x" + CHAINED.encode()), b64(OURS.private()),
                 OURS.private().hex()):
        assert secrets_in(text)


def test_no_output_holds_a_secret(lab):
    draft = Draft(lab, "own-agent")
    daemon = draft.daemon
    configure(lab, daemon)
    draft.set(Rate=5)
    results = [daemon.ctl("export", *content, *form)
               for content in ([], ["--config"])
               for form in ([], ["--format", "xml"], ["--standard-only"],
                            ["--revision", "2017-07-01"])]
    for result in results:
        assert "secret" in result.stderr
    results += [daemon.ctl("show", topic, *form) for form in ([], ["--json"])
                for topic in ("status", "entity", "peers", "sessions", "rsvp")]
    results.append(lab.run([PCEPD, "--check", "-c", daemon.config]))
    results += [lab.run([PCEPCTL, *command, daemon.config])
                for command in (["convert"], ["convert", "--config"], ["yang2walk"])]
    served = lab.pcepd(options=["--serve", daemon.config], speaker=False)
    results.append(served.ctl("export"))
    assert "skipped auth in peer, which only pcepd -c reads (8)" in served.log()
    assert "auth" not in served.export()["ietf-pcep:pcep"]["entity"]
    walk = lab.run(["snmpbulkwalk", *draft.manager.credentials, draft.manager.address, ".1"])
    daemon.stop(signal.SIGTERM)
    for result in *results, walk:
        assert result.stdout + result.stderr
        assert secrets_in(result.stdout + result.stderr) == [], result.args
    assert secrets_in(daemon.log() + served.log()) == []


@pytest.mark.parametrize("published", [False, pytest.param(True, marks=pytest.mark.once)],
                         ids=["built-in", "published"])
def test_exports_are_valid_and_refused_as_a_configuration(lab, shared, published):
    daemon = lab.pcepd(options=["--yang-dir", shared / "standards/yang"] * published)
    configure(lab, daemon)
    assert auth_of(daemon.export("--config")) == without_secrets(
        auth_of(json.loads(daemon.config.read_text())))
    assert f"{LEFT_OUT} (7)" in daemon.ctl("export", "--config").stderr
    for kind, content in ("data", []), ("config", ["--config"]):
        for is_standard in False, True:
            texts = {f"export.{form}": daemon.ctl("export", "--format", form, *content,
                                                  *["--standard-only"] * is_standard).stdout
                     for form in ("json", "xml")}
            judge(lab, shared, is_standard).check(kind, texts)
            for text in texts.values() if content else ():
                assert "an export leaves secrets out" in lab.run(
                    [PCEPD, "--check", "-c", "-"], input=text, status=1).stderr


def test_a_standard_export_has_what_the_files_gave(lab):
    pinned = lab.folder / "pinned.pem"
    trust = {"ca-certs": ROOT_CA.trusted_file(lab.folder / "ca.pem"),
             "ee-certs": THEIRS.trusted_file(pinned)}
    daemon = lab.pcepd({"auth": tls("server", OURS.files(lab.folder), trust)})

    def exported():
        entity = daemon.export("--config", "--standard-only")["ietf-pcep:pcep"]["entity"]
        server = entity["auth"]["tls-server"]
        ours = server["server-identity"]["certificate"]["inline-definition"]
        assert ours["hidden-private-key"] == [None]
        bags = [bag["inline-definition"]["certificate"][0]
                for bag in server["client-authentication"].values()]
        return [pkcs7.load_der_pkcs7_certificates(base64.b64decode(entry["cert-data"]))
                for entry in [ours, *bags]]

    chain = [holder.certificate for holder in [OURS, *OURS.issuers]]
    assert exported() == [chain, [ROOT_CA.certificate], [THEIRS.certificate]]
    # A certificate's issuers are not pinned with it.
    pinned.write_bytes(b"".join(holder.pem() for holder in [*OURS.issuers, OURS]))
    daemon.ctl("reload")
    assert exported() == [chain, [ROOT_CA.certificate], [OURS.certificate]]
