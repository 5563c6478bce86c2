"""What `auth` may be in a configuration, and how each mistake in it is refused."""
import json
import os

import pytest
from cryptography.hazmat.primitives.serialization import (BestAvailableEncryption, Encoding,
                                                          PrivateFormat)

import manual
from auth_documents import (BY_CHAIN, BY_KEYSTORE, BY_TRUSTSTORE, DIRECT, MD5, NONE, OURS, PASSWORD,
                            ROOT_CA, THEIRS, Holder, b64, chains, config, put, secrets_in, stores,
                            tls, with_rsa)
from pcepd import PCEPD

ENTITY = "/ietf-pcep:pcep/entity"
AUTH, PEER = f"{ENTITY}/auth", f"{ENTITY}/peers/peer[addr='127.0.0.2']"
SERVER = f"{AUTH}/tls-server"
CERTIFICATE = f"{SERVER}/server-identity/certificate"
INLINE = f"{CERTIFICATE}/inline-definition"
AUTHORITIES = f"{SERVER}/client-authentication/ca-certs"
STORED = "/ietf-keystore:keystore/asymmetric-keys/asymmetric-key[name='k']"
NO_AO = "TCP takes only the crypto-algorithm md5; TCP-AO is not implemented"
TOO_LONG = "a key for TCP-MD5 has at most 80 bytes"
MISMATCH = "the private key is not this certificate's"
NOT_DER = "it is not the DER of a private key in that private-key-format"
WITHHELD = "; the text is not shown, since it may be a secret"
SHA = "ietf-key-chain:hmac-sha-256"
KEY_FILE, CHAIN_FILE = "pcep-bridge:private-key-file", "pcep-bridge:certificate-file"


def server(*arguments, **options):
    return config(tls("server", *arguments, **options))


def without(side, name):
    auth = tls(side)
    del auth[f"tls-{side}"][name]
    return config(peer={"role": "pce" if side == "client" else "pcc", "auth": auth})


def damaged_key():
    """Its public half is still the certificate's."""
    return b64(OURS.private().replace(OURS.secret(), OURS.secret()[:-2] + b"QQ"))


MISTAKES = {
    "algorithm": (config({**DIRECT, "crypto-algorithm": SHA}), f"{AUTH}/crypto-algorithm: {NO_AO}"),
    "chain's algorithm": (config(BY_CHAIN, beside=chains(algorithm=SHA)),
                          f"{AUTH}/key-chain: key 7 of that chain: {NO_AO}"),
    "key for algorithm": (config({**DIRECT, "crypto-algorithm": PASSWORD}),
                          f"{WITHHELD} TCP takes only ietf-key-chain:md5; TCP-AO is not "
                          "implemented."),
    "long key": (config({**DIRECT, "keystring": PASSWORD.ljust(81)}),
                 f"{AUTH}/keystring: {TOO_LONG}"),
    "long in chain": (config(BY_CHAIN, beside=chains(PASSWORD.ljust(81))),
                      f"{AUTH}/key-chain: key 7 of that chain: {TOO_LONG}"),
    "empty key": (config({**DIRECT, "keystring": ""}), f"{AUTH}/keystring: it is empty"),
    "no key": (config({"crypto-algorithm": MD5}), f"{AUTH}: it needs keystring or "
               "hexadecimal-string; an export leaves secrets out"),
    "no algorithm": (config({"keystring": PASSWORD}),
                     f"{AUTH}: it needs crypto-algorithm, which is {MD5}"),
    "not hexadecimal": (config({"crypto-algorithm": MD5, "hexadecimal-string": PASSWORD}),
                        f"{AUTH}/hexadecimal-string: Unsatisfied pattern{WITHHELD}"),
    "key for chain": (config({"key-chain": PASSWORD}),
                      f"{AUTH}/key-chain: there is no key chain of that name"),
    "key for auth": (config(PASSWORD), " name/string."),
    "two kinds": (config({**DIRECT, "tls-server": {}}),
                  f"{AUTH}/keystring: it excludes tls-server"),
    "none and a key": (config(peer={"auth": {**DIRECT, **NONE}}),
                       f"{PEER}/auth/keystring: it excludes none"),
    "empty tls": (config({"tls-server": {}}),
                  f"{SERVER}: it needs server-identity/certificate: in PCEPS both sides have one"),
    "no identity": (without("client", "client-identity"), f"{PEER}/auth/tls-client: it needs "
                    "client-identity/certificate: in PCEPS both sides have one"),
    "no trust": (without("server", "client-authentication"), f"{PEER}/auth/tls-server: it needs "
                 "client-authentication with ca-certs or ee-certs, to check the peer by"),
    "empty trust": (server(trust={"ca-certs": {}}), f"{AUTHORITIES}: it gives no certificate"),
    "empty trust after": (config(tls("server"), {"auth": tls("server", trust={
        "ca-certs": ROOT_CA.trusted(), "ee-certs": {}})}), "/ee-certs: it gives no certificate"),
    "no certificate": (server(OURS.inline(cert_data=None)), f"{INLINE}: it needs cert-data"),
    "no format": (server(OURS.inline(private_key_format=None)),
                  f"{INLINE}: it needs private-key-format"),
    "hidden": (server(OURS.inline(cleartext_private_key=None, hidden_private_key=[None])),
               f"{INLINE}: it needs cleartext-private-key; an export leaves secrets out"),
    "other's certificate": (server(OURS.inline(cert_data=THEIRS.cms())),
                            f"{INLINE}/cert-data: {MISMATCH}"),
    "damaged key": (server(OURS.inline(cleartext_private_key=damaged_key())),
                    f"{INLINE}/cert-data: {MISMATCH}"),
    "other's public key": (server(OURS.inline(**THEIRS.public())), f"{INLINE}/public-key: it is "
                           "not the private key's SubjectPublicKeyInfo"),
    "wrong format": (server(OURS.inline("rsa-private-key")),
                     f"{INLINE}/cleartext-private-key: {NOT_DER}"),
    "cut key": (server(OURS.inline(cleartext_private_key=b64(OURS.private()[:-1]))),
                f"{INLINE}/cleartext-private-key: {NOT_DER}"),
    "PEM for DER": (server(OURS.inline(cleartext_private_key=OURS.private(Encoding.PEM).decode())),
                    f"{INLINE}/cleartext-private-key: Invalid Base64 character{WITHHELD}"),
    "key for CMS": (server(OURS.inline(cert_data=b64(OURS.private()))), f"{INLINE}/cert-data: it "
                    "is not CMS; `openssl crl2pkcs7 -nocrl -certfile FILE -outform DER` makes "
                    "that"),
    "no stored key": (server(BY_KEYSTORE), f"{CERTIFICATE}/central-keystore-reference: the "
                      "keystore has no such key with such a certificate"),
    "no bag": (server(trust={"ca-certs": BY_TRUSTSTORE}), f"{AUTHORITIES}/central-truststore-"
               "reference: the truststore has no bag of that name"),
    "bad unused key": (config(beside=stores(THEIRS, OURS.pair())),
                       f"{STORED}/certificates/certificate[name='c']/cert-data: {MISMATCH}"),
    "key for file": (server({KEY_FILE: OURS.private(Encoding.PEM).decode(), CHAIN_FILE: "c"}),
                     f"{CERTIFICATE}/{KEY_FILE}: it takes an absolute path"),
    "versions": (server(versions={"min": 13, "max": 12}),
                 f"{SERVER}/hello-params/tls-versions: min is above max"),
    "address for name": (server(name="127.0.0.2"), f"{SERVER}/pcep-bridge:peer-name: it takes a "
                         "DNS name; without it the peer's address is checked"),
    "server dials": (config(tls("server"), {"role": "pce"}, role="pcc"), f"{PEER}: this peer is "
                     "dialled, so it needs an auth with tls-client, not tls-server"),
    "client accepts": (config(peer={"auth": tls("client")}), f"{PEER}/auth: this peer is not "
                       "dialled, so it needs an auth with tls-server, not tls-client"),
    "client for prefix": (config(tls("client"), **{"pcep-bridge:accept-from": ["127.0.0.0/8"]}),
                          f"{AUTH}: peers of pcep-bridge:accept-from need tls-server; give "
                          "tls-client to each PCE"),
}


def check(lab, content, *options, status=0):
    text = content if isinstance(content, str) else json.dumps(content)
    result = lab.run([PCEPD, "--check", "-c", "-", *options], input=text, status=status)
    assert secrets_in(result.stdout + result.stderr) == []
    return result.stderr.rstrip("\n")


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_refused_with_its_place(lab, name):
    content, message = MISTAKES[name]
    assert check(lab, content, status=1)[-len(message):] == message


def test_xml_may_not_give_auth_twice_or_break_a_key(lab):
    def xml(content):
        return ('<pcep xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep"><entity><addr>127.0.0.1</addr>'
                f"{content}</entity></pcep>")

    twice = xml(f"<auth/><auth><keystring>{PASSWORD}</keystring></auth>")
    assert check(lab, twice, status=1).endswith(f"{AUTH}: given twice")
    for broken in f"<auth>{PASSWORD}</auth>", f"<auth><keystring>&{PASSWORD};</keystring></auth>":
        assert "line 1" in check(lab, xml(broken), status=1)


def test_the_longest_key_and_rsa_are_taken(lab):
    assert check(lab, config({**DIRECT, "keystring": "k" * 80})) == ""
    assert check(lab, server(with_rsa().inline("rsa-private-key"))) == ""
    assert check(lab, server(with_rsa(1024).inline()), status=1).endswith(
        "the private key is too weak; RSA needs 2048 bits, and a curve 224")


def test_a_chain_that_only_pcep_uses_is_used(lab):
    assert check(lab, config(peer={"auth": BY_CHAIN}, beside=chains())) == ""
    assert check(lab, config(DIRECT, beside=chains())).endswith("[name='c']: nothing uses it")


def test_a_tolerance_that_tcp_cannot_give_gets_a_warning(lab):
    beside = chains()
    (chain,) = beside["ietf-key-chain:key-chains"]["key-chain"]
    chain["accept-tolerance"] = {"duration": 60}
    chain["key"][0]["lifetime"] = {"send-accept-lifetime": {
        "start-date-time": "2020-01-01T00:00:00Z"}}
    assert check(lab, config(BY_CHAIN, beside=beside)).endswith(
        "[name='c']: TCP-MD5 accepts only the key that it sends, whatever the accept lifetimes "
        "and tolerance")


@pytest.mark.parametrize("days, fault", [((-2, -1), "has expired"), ((1, 2), "is not valid yet")])
def test_our_certificate_out_of_date_gets_a_warning(lab, days, fault):
    assert check(lab, server(Holder("pce.example", ROOT_CA, days=days).inline())).endswith(
        f"{AUTH}: our certificate {fault}, so peers will refuse it")


@pytest.mark.parametrize("leaf, content, cause", [
    (KEY_FILE, OURS.pem(), "the file holds no private key in PEM"),
    (KEY_FILE, OURS.private(), "the file is not text, as PEM is"),
    (KEY_FILE, OURS.private(Encoding.PEM, encryption=BestAvailableEncryption(b"x")),
     "the private key has a passphrase; `openssl pkey` removes it"),
    (KEY_FILE, b"", "the file is empty, or not a regular one"),
    (CHAIN_FILE, OURS.private(Encoding.PEM), "the file holds no certificate in PEM"),
    (CHAIN_FILE, THEIRS.pem(), MISMATCH),
    (CHAIN_FILE, OURS.pem() + ROOT_CA.pem()[1:], "a certificate in the file cannot be parsed"),
], ids=["no-key", "der", "passphrase", "empty", "no-certificate", "other's", "damaged"])
def test_a_bad_file_is_refused_unquoted(lab, leaf, content, cause):
    files = {**OURS.files(lab.folder), leaf: put(lab.folder / "bad", content)}
    assert check(lab, server(files), status=1).endswith(f"{CERTIFICATE}/{leaf}: {cause}")


def test_a_missing_file_or_a_pipe_is_refused(lab):
    content = server({**OURS.files(lab.folder), KEY_FILE: str(lab.folder / "bad")})
    assert check(lab, content, status=1).endswith("cannot be read: No such file or directory")
    os.mkfifo(lab.folder / "bad")
    assert check(lab, content, status=1).endswith("the file is empty, or not a regular one")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_one_file_from_windows_may_hold_both(lab, encoding):
    text = (OURS.private(Encoding.PEM, PrivateFormat.TraditionalOpenSSL) + OURS.pem()).decode()
    path = put(lab.folder / "both", text.replace("\n", "\r\n").encode(encoding))
    content = server({KEY_FILE: path, CHAIN_FILE: path})
    assert check(lab, content) == ""
    os.chmod(path, 0o644)
    assert check(lab, content).endswith(
        f"every user may read the private key in {path}; `chmod o-r` mends that")


def test_the_examples_with_files_run(lab):
    examples = [text for text in manual.examples_of("configuration.md") if "-file" in text]
    OURS.files(lab.folder)
    ROOT_CA.trusted_file(lab.folder / "ca.pem")
    kinds = []
    for text in examples:
        text = manual.on_loopback(text.replace("/etc/pcep-bridge", str(lab.folder)), lab)
        assert check(lab, text) == ""
        daemon = lab.pcepd(start=False)
        daemon.config.write_text(text)
        daemon.start()
        kinds.append([row["auth"] for row in [daemon.show("entity"), *daemon.show("peers")]])
        daemon.stop()
    assert kinds == [["tls-server", "none"], ["none", "tls-client"]]
