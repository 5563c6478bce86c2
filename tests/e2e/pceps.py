"""Certificates made on the spot, a scripted peer on Python's TLS, and pcepd's settings for TLS."""
import ipaddress
import socket
import ssl

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

import pcep_wire as wire
from auth_documents import Holder, put
from peer import Peer


def alternative_name(text):
    try:
        return x509.IPAddress(ipaddress.ip_address(text))
    except ValueError:
        return x509.DNSName(text)


class Identity(Holder):
    """A holder in files. `names` are its subjectAltName, and `usage` its extended key usage."""

    def __init__(self, lab, common_name, *names, usage=None, **options):
        extensions = [x509.SubjectAlternativeName(map(alternative_name, names))] if names else []
        extensions += [x509.ExtendedKeyUsage([usage])] if usage else []
        super().__init__(common_name, extensions=extensions, **options)
        self.lab = lab
        folder = lab.new_folder("identity")
        self.key_file = put(folder / "key", self.private(Encoding.PEM))
        self.file = put(folder / "certificate", self.pem())
        self.chain_file = put(folder / "chain",
                              b"".join(holder.pem() for holder in (self, *self.issuers[:-1])))

    def issue(self, *names, **options):
        return Identity(self.lab, *names, issuer=self, **options)


def authority(lab, name="root"):
    return Identity(lab, name, is_authority=True)


def settings(role, identity, trusted=None, pinned=None, name=None, **versions):
    """The `auth` of a "server" or a "client". A version is `min="tls13"`, say."""
    other = "client" if role == "server" else "server"
    trust = {kind: {"pcep-bridge:certificates-file": whom.file}
             for kind, whom in (("ca-certs", trusted), ("ee-certs", pinned)) if whom}
    own = {f"{role}-identity": {"certificate": {
        "pcep-bridge:private-key-file": identity.key_file,
        "pcep-bridge:certificate-file": identity.chain_file}}, f"{other}-authentication": trust}
    if name:
        own["pcep-bridge:peer-name"] = name
    if versions:
        own["hello-params"] = {"tls-versions": {
            end: f"ietf-tls-common:{version}" for end, version in versions.items()}}
    return {f"tls-{role}": own}


def context(role, identity, trusted, version=None):
    made = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER if role == "server" else ssl.PROTOCOL_TLS_CLIENT)
    made.verify_mode = ssl.CERT_REQUIRED
    made.load_verify_locations(trusted.file)
    if identity:
        made.load_cert_chain(identity.chain_file, identity.key_file)
    if version:
        made.minimum_version = made.maximum_version = version
    return made


def exchange_start_tls(plain):
    """Reads no further than pcepd's StartTLS."""
    assert plain.socket.recv(wire.HEADER_SIZE, socket.MSG_WAITALL) == wire.start_tls()
    plain.send(wire.start_tls())


def handshake(lab, plain, own_context):
    """The peer inside TLS. Its connection must end with a close_notify."""
    is_server = own_context.protocol == ssl.PROTOCOL_TLS_SERVER
    own_context.options &= ~ssl.OP_IGNORE_UNEXPECTED_EOF
    return Peer(lab.enter_context(own_context.wrap_socket(
        plain.socket, server_side=is_server, suppress_ragged_eofs=False,
        server_hostname=None if is_server else plain.socket.getpeername()[0])))


def secure(lab, plain, own_context):
    exchange_start_tls(plain)
    return handshake(lab, plain, own_context)


def failures(row):
    """Of an entity or a peer as `show` has it, the counts that are not zero."""
    return {cause: count for cause, count in row["auth-failures"].items() if count}
