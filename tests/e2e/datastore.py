"""NETCONF's commands on the control socket, as the subsystem sends them; see base/channel.h."""
import collections
import contextlib
import json
import os
import socket
import struct
from xml.sax.saxutils import escape, quoteattr

from waiting import PATIENCE

ENTITY = "/ietf-pcep:pcep/entity"
ATTRIBUTES = {"operation": "nc", "insert": "yang", "key": "yang", "value": "yang", "default": "wd"}
PREFIXES = {"nc": "urn:ietf:params:xml:ns:netconf:base:1.0",
            "yang": "urn:ietf:params:xml:ns:yang:1",
            "wd": "urn:ietf:params:xml:ns:netconf:default:1.0"}
OF_IDENTITIES = ("ietf-te-types", "ietf-key-chain", "ietf-rsvp", "iana-if-type", "ietf-pcep",
                 "ietf-crypto-types", "ietf-tls-common")

Refusal = collections.namedtuple("Refusal", "session tag app_tag path element attribute message")


class Refused(Exception):
    pass


def frame(kind, payload):
    return kind + struct.pack("!I", len(payload)) + payload


def namespace(module):
    is_ours = module.startswith("pcep-bridge")
    return ("urn:pcep-bridge:yang:" if is_ours else "urn:ietf:params:xml:ns:yang:") + module


def op(operation, content="", **attributes):
    """A leaf's value, or the members of a container or an entry, with attributes."""
    members = content if isinstance(content, dict) else {"#": content}
    attributes |= {"operation": operation} if operation else {}
    return members | {f"@{name}": value for name, value in attributes.items()}


def elements(members):
    for member, value in members.items():
        module, _, name = member.rpartition(":")
        for item in [] if member[0] in "@#" else value if isinstance(value, list) else [value]:
            item = item if isinstance(item, dict) else {"#": item}
            text = item.get("#")
            yield f"<{name}" + (f' xmlns="{namespace(module)}"' if module else "")
            yield from (f" {ATTRIBUTES.get(key[1:], 'nc')}:{key[1:]}={quoteattr(item[key])}"
                        for key in item if key[0] == "@")
            yield ">" + escape("" if text is None else text if isinstance(text, str)
                               else json.dumps(text))
            yield from [*elements(item), f"</{name}>"]


def xml(members):
    """<config> for a document in JSON's shape, in which `op` may stand for any value."""
    prefixes = PREFIXES | {f"p-{module}": namespace(module) for module in OF_IDENTITIES}
    content = "".join(elements(members))
    for module in OF_IDENTITIES:
        content = content.replace(f">{module}:", f">p-{module}:")
    declarations = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in prefixes.items())
    return f"<nc:config {declarations}>{content}</nc:config>"


def pcep(**members):
    """Keywords have _ for -, and own_ for pcep-bridge's prefix."""
    return {"ietf-pcep:pcep": {"entity": {
        name.replace("own_", "pcep-bridge:").replace("_", "-"): value
        for name, value in members.items()}}}


def read_refusal(payload):
    fields, at = [struct.unpack_from("!I", payload)[0]], 4
    while at < len(payload):
        end = at + 2 + struct.unpack_from("!H", payload, at)[0]
        fields.append(payload[at + 2:end].decode())
        at = end
    return Refusal(*fields)


@contextlib.contextmanager
def acting_as(uid, gid, groups=()):
    """The kernel notes the effective ids when a socket connects. It needs root."""
    before = os.getegid(), os.getgroups()
    os.setgroups(groups)
    os.setegid(gid)
    os.seteuid(uid)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(before[0])
        os.setgroups(before[1])


class Client:
    """`ids` are (uid, gid, other groups). A keyword argument has _ for -."""

    def __init__(self, daemon, ids=None):
        self.daemon = daemon
        self.ids = ids

    def connect(self):
        connection = self.daemon.lab.enter_context(socket.socket(socket.AF_UNIX))
        with acting_as(*self.ids) if self.ids else contextlib.nullcontext():
            connection.connect(str(self.daemon.socket))
        connection.settimeout(PATIENCE)
        return connection

    def start(self, command, **arguments):
        connection = self.connect()
        request = b"".join(frame(b"a", f"{name.replace('_', '-')}={value}".encode())
                           for name, value in arguments.items()) + frame(b"c", command.encode())
        # A client that is turned away is told why before it has been heard.
        with contextlib.suppress(BrokenPipeError):
            connection.sendall(request)
        return connection

    @staticmethod
    def receive(connection):
        def read(size):
            data = b""
            while len(data) < size:
                data += (piece := connection.recv(size - len(data)))
                assert piece, "pcepd closed the connection"
            return data

        kind, length = struct.unpack("!cI", read(5))
        payload = read(length)
        if kind in b"re":
            raise Refused(read_refusal(payload) if kind == b"r" else payload.decode())
        return kind, payload

    def ask(self, command, **arguments):
        output = b""
        with self.start(command, **arguments) as connection:
            while (reply := self.receive(connection))[0] != b"x":
                output += reply[1] if reply[0] == b"o" else b""
        assert reply[1] == b"\0"
        return output.decode()


class Session(Client):
    def __init__(self, daemon, ids=None, **arguments):
        super().__init__(daemon, ids)
        self.connection = self.start("netconf-session", **arguments)
        self.id = int(self.receive(self.connection)[1])

    def ask(self, command, **arguments):
        return super().ask(command, **{"session": self.id} | arguments)

    def get(self, **arguments):
        return json.loads(self.ask("datastore-get", **arguments))

    def config(self):
        return self.get(config="")

    def entity(self):
        return self.config()["ietf-pcep:pcep"]["entity"]

    def edit(self, members, command="datastore-edit", **arguments):
        self.ask(command, document=members if isinstance(members, str) else xml(members),
                 **arguments)

    def replace(self, members, **arguments):
        self.edit(members, "datastore-replace", **arguments)

    def state(self):
        return json.loads(self.ask("netconf-state"))["ietf-netconf-monitoring:netconf-state"]


def refusal(action, *arguments, **keywords):
    """A Refusal; or its text, for a client that has no session or was turned away unheard."""
    try:
        action(*arguments, **keywords)
    except Refused as refused:
        return refused.args[0]
    raise AssertionError("it was accepted")


def stored(daemon):
    """The text of the stored changes, or None."""
    return next((path.read_text() for path in daemon.state.glob("running-*")), None)
