"""A scripted end of an AgentX session (RFC 2741), for what the real programs will not do."""
import collections
import socket
import struct

from waiting import PATIENCE

OPEN, CLOSE, REGISTER, GET, GET_NEXT, GET_BULK = 1, 2, 3, 5, 6, 7
TEST_SET, COMMIT_SET, UNDO_SET, CLEANUP_SET, NOTIFY, RESPONSE = 8, 9, 10, 11, 12, 18
NETWORK_BYTE_ORDER = 0x10
GAUGE, END_OF_MIB_VIEW = 66, 130
WRONG_TYPE, COMMIT_FAILED, UNDO_FAILED = 7, 14, 15

Pdu = collections.namedtuple("Pdu", "type order transaction packet payload")


def encode_oid(text, include=False):
    ids = [int(part) for part in text.split(".")[1:]]
    return struct.pack(f"!BBBx{len(ids)}I", len(ids), 0, include, *ids)


def number_varbind(name, value, kind=GAUGE):
    return struct.pack("!Hxx", kind) + encode_oid(name) + struct.pack("!I", value)


def number_varbinds(pdu):
    """The name, type and value of each varbind of a response."""
    data, found = pdu.payload[8:], []
    while data:
        kind, count, prefix = struct.unpack_from(pdu.order + "HxxBB", data)
        ids = struct.unpack_from(f"{pdu.order}{count}I", data, 8)
        name = "".join(f".{part}" for part in (1, 3, 6, 1, prefix) * bool(prefix) + ids)
        data, value = data[8 + 4 * count:], None
        if kind != END_OF_MIB_VIEW:
            data, (value,) = data[4:], struct.unpack_from(pdu.order + "I", data)
        found.append((name, kind, value))
    return found


class Session:
    def __init__(self, lab, connection):
        connection.settimeout(PATIENCE)
        self.socket = lab.enter_context(connection)
        self.id = 1
        self.packet = 0

    def send(self, kind, payload=b"", transaction=0, packet=None):
        self.packet += 1
        self.socket.sendall(struct.pack(
            "!BBBxIIII", 1, kind, NETWORK_BYTE_ORDER, self.id, transaction,
            self.packet if packet is None else packet, len(payload)) + payload)

    def read(self, size):
        data = b""
        while len(data) < size:
            assert (more := self.socket.recv(size - len(data))), "the connection ended"
            data += more
        return data

    def expect(self, kind):
        header = self.read(20)
        order = "!" if header[2] & NETWORK_BYTE_ORDER else "<"
        session, transaction, packet, length = struct.unpack(order + "4xIIII", header)
        self.id = session or self.id
        assert header[1] == kind
        return Pdu(kind, order, transaction, packet, self.read(length))

    def answer(self, request, error=0, uptime=0):
        self.send(RESPONSE, struct.pack("!IHH", uptime, error, bool(error)), request.transaction,
                  request.packet)

    def ask(self, kind, payload=b"", transaction=0):
        self.send(kind, payload, transaction)
        response = self.expect(RESPONSE)
        assert (response.transaction, response.packet) == (transaction, self.packet)
        return response

    def outcome(self, *request):
        """The error and the index of the response."""
        response = self.ask(*request)
        return struct.unpack_from(response.order + "HH", response.payload, 4)


class Master:
    """Can be given to `lab.pcepd` in place of an snmpd."""
    running = False

    def __init__(self, lab):
        self.lab = lab
        self.agentx = lab.new_folder("master") / "agentx"
        self.listener = lab.enter_context(socket.socket(socket.AF_UNIX))
        self.listener.settimeout(PATIENCE)
        self.listener.bind(str(self.agentx))
        self.listener.listen()

    def connection(self):
        return Session(self.lab, self.listener.accept()[0])

    def accept(self, uptime=0, error=0):
        """Opens a session and answers its registration."""
        for _ in range(PATIENCE):
            session = self.connection()
            try:
                session.answer(session.expect(OPEN), uptime=uptime)
                session.answer(session.expect(REGISTER), error)
                return session
            except (AssertionError, ConnectionError):
                continue  # pcepd gave this one up before the test came to it
        raise AssertionError("pcepd does not open a session and register")


def subagent(lab, path, subtree):
    connection = socket.socket(socket.AF_UNIX)
    session = Session(lab, connection)
    connection.connect(str(path))
    assert session.outcome(OPEN, bytes([PATIENCE, 0, 0, 0]) + bytes(8)) == (0, 0)
    assert session.outcome(REGISTER, bytes([0, 127, 0, 0]) + encode_oid(subtree)) == (0, 0)
    return session
