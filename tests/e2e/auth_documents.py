"""Keys and certificates made on the spot, and ietf-pcep's `auth` in each of its forms."""
import base64
import datetime
import functools

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import (Encoding, NoEncryption, PrivateFormat,
                                                          PublicFormat, pkcs7)

from pcepd import document

MD5 = "ietf-key-chain:md5"
PASSWORD, OCTETS, CHAINED = "Qorrect-horse-1", bytes(range(0xe0, 0xf0)), "Qattery-staple-2"
NONE = {"pcep-bridge:none": [None]}
DIRECT = {"crypto-algorithm": MD5, "keystring": PASSWORD}
HEXADECIMAL = {"crypto-algorithm": MD5, "hexadecimal-string": OCTETS.hex(":")}
BY_CHAIN = {"key-chain": "c"}
BY_KEYSTORE = {"central-keystore-reference": {"asymmetric-key": "k", "certificate": "c"}}
BY_TRUSTSTORE = {"central-truststore-reference": "b"}


def b64(octets):
    return base64.b64encode(octets).decode()


class Holder:
    """A key and its certificate, which is valid between two days counted from now."""

    def __init__(self, name, issuer=None, key=None, days=(-1, 1), is_authority=False,
                 extensions=None):
        """`extensions` take the place of a subjectAltName of `name`."""
        self.key = key or ec.generate_private_key(ec.SECP256R1())
        self.name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
        self.issuers = [issuer, *issuer.issuers] if issuer else []
        signer = issuer or self
        start, end = (datetime.datetime.utcnow() + datetime.timedelta(day) for day in days)
        if extensions is None:
            extensions = [x509.SubjectAlternativeName([x509.DNSName(name)])]
        draft = x509.CertificateBuilder(signer.name, self.name, self.key.public_key(),
                                        x509.random_serial_number(), start, end)
        draft = draft.add_extension(x509.BasicConstraints(is_authority, None), True)
        for extension in extensions:
            draft = draft.add_extension(extension, False)
        self.certificate = draft.sign(signer.key, hashes.SHA256())

    def private(self, encoding=Encoding.DER, form=PrivateFormat.PKCS8, encryption=NoEncryption()):
        return self.key.private_bytes(encoding, form, encryption)

    def secret(self):
        """The part of the key that every format holds."""
        numbers = self.key.private_numbers()
        number = numbers.d if hasattr(numbers, "d") else numbers.private_value
        return number.to_bytes((number.bit_length() + 7) // 8, "big")

    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM)

    def cms(self, *others):
        certificates = [holder.certificate for holder in (self, *others)]
        return b64(pkcs7.serialize_certificates(certificates, Encoding.DER))

    def pair(self, name="one-asymmetric-key"):
        form = PrivateFormat.TraditionalOpenSSL if "private" in name else PrivateFormat.PKCS8
        return {"private-key-format": f"ietf-crypto-types:{name}-format",
                "cleartext-private-key": b64(self.private(form=form))}

    def public(self):
        info = self.key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
        return {"public-key-format": "ietf-crypto-types:subject-public-key-info-format",
                "public-key": b64(info)}

    def inline(self, name="one-asymmetric-key", **changes):
        leaves = {**self.pair(name), "cert-data": self.cms(*self.issuers),
                  **{leaf.replace("_", "-"): value for leaf, value in changes.items()}}
        return {"inline-definition": {leaf: value for leaf, value in leaves.items() if value}}

    def files(self, folder):
        """The issuers come first, which is the wrong order for TLS."""
        chain = b"".join(holder.pem() for holder in reversed([self, *self.issuers]))
        return {"pcep-bridge:private-key-file": put(folder / "key.pem", self.private(Encoding.PEM)),
                "pcep-bridge:certificate-file": put(folder / "certificate.pem", chain)}

    def trusted(self, *others):
        return {"inline-definition": {"certificate": [{"name": "t",
                                                       "cert-data": self.cms(*others)}]}}

    def trusted_file(self, path):
        return {"pcep-bridge:certificates-file": put(path, self.pem())}


ROOT_CA = Holder("root.example", is_authority=True)
BRANCH_CA = Holder("branch.example", ROOT_CA, is_authority=True)
OURS, THEIRS = Holder("pce.example", BRANCH_CA), Holder("pcc.example", ROOT_CA)


@functools.cache
def with_rsa(bits=2048):
    return Holder("pce.example", ROOT_CA, rsa.generate_private_key(65537, bits))


def put(path, content):
    path.touch(0o600)
    path.write_bytes(content)
    return str(path)


def tls(side, identity=None, trust=None, name=None, versions=None):
    """Our own key inline and the root as the authority, unless others are given."""
    other = "client" if side == "server" else "server"
    leaves = {f"{side}-identity": {"certificate": identity or OURS.inline()},
              f"{other}-authentication": trust or {"ca-certs": ROOT_CA.trusted()},
              "hello-params": versions and {"tls-versions": {
                  end: f"ietf-tls-common:tls{version}" for end, version in versions.items()}},
              "pcep-bridge:peer-name": name}
    return {f"tls-{side}": {leaf: value for leaf, value in leaves.items() if value}}


def chains(secret=CHAINED, algorithm=MD5):
    key = {"key-id": "7", "crypto-algorithm": algorithm, "key-string": {"keystring": secret}}
    return {"ietf-key-chain:key-chains": {"key-chain": [{"name": "c", "key": [key]}]}}


def stores(holder=OURS, pair=None):
    key = {"name": "k", **(pair or holder.pair()), "certificates": {
        "certificate": [{"name": "c", "cert-data": holder.cms(*holder.issuers)}]}}
    bag = {"name": "b", "certificate": [{"name": "root", "cert-data": ROOT_CA.cms()}]}
    return {"ietf-keystore:keystore": {"asymmetric-keys": {"asymmetric-key": [key]}},
            "ietf-truststore:truststore": {"certificate-bags": {"certificate-bag": [bag]}}}


def every_form(address, folder=None):
    """An entity's leaves, and the trees beside it. `address` gives a host's."""
    own = [DIRECT, HEXADECIMAL, BY_CHAIN, NONE,
           tls("server", OURS.inline("ec-private-key", **OURS.public()),
               {"ee-certs": THEIRS.trusted()}, "pcc.example", {"min": 13}),
           tls("server", BY_KEYSTORE, {"ca-certs": BY_TRUSTSTORE}, versions={"max": 12})]
    if folder:
        own.append(tls("server", OURS.files(folder),
                       {"ca-certs": ROOT_CA.trusted_file(folder / "ca.pem"),
                        "ee-certs": THEIRS.trusted_file(folder / "pinned.pem")}))
    peers = [{"addr": address(host), "role": "pcc", "auth": auth}
             for host, auth in enumerate(own, 11)]
    peers.append({"addr": address(20), "role": "pce", "auth": tls("client")})
    return {"role": "pcc-and-pce", "auth": tls("server"), "peers": peers}, {**chains(), **stores()}


def config(auth=None, peer=None, beside=None, **leaves):
    """A whole document with one peer, which is not dialled unless `peer` says so."""
    entity = {"addr": ["127.0.0.1"], "peers": [{"addr": "127.0.0.2", **(peer or {})}], **leaves}
    return document({**entity, **({} if auth is None else {"auth": auth})}, beside)


def spellings(secret):
    """Stretches of a secret as text, in hexadecimal, and in base64 at each alignment."""
    part = secret[:15]
    yield part
    for text in part.hex(), part.hex(":"), part.hex(" "):
        yield from (text.encode(), text.upper().encode())
    for skipped in range(3):
        yield base64.b64encode(part[skipped:skipped + 12])


def secrets_in(output):
    """The spellings of this file's secrets that a text has, also across its lines."""
    octets = output if isinstance(output, bytes) else output.encode()
    joined = octets.replace(b"\\n", b"").replace(b"\n", b"")
    return [text for secret in (PASSWORD.encode(), OCTETS, CHAINED.encode(), OURS.secret())
            for text in spellings(secret) if text in octets or text in joined]
