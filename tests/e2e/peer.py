"""
A scripted PCEP peer. It sends nothing unasked, not even Keepalives.

    peer = connect(lab, pce.address, lab.address(2)).establish()
    peer.send(wire.pcreq(1))
    assert peer.expect(Type.PCREP).request_ids == [1]
"""
import collections
import socket
import time

import pcep_wire as wire
from pcep_wire import Type
from waiting import PATIENCE

SECOND_SESSION = (9, 1)


def bound_socket(lab, address, port):
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    bound = lab.enter_context(socket.socket(family))
    bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    bound.settimeout(PATIENCE)
    bound.bind((address, port))
    return bound


def connect(lab, destination, source, port=wire.PORT, source_port=0):
    connection = bound_socket(lab, source, source_port)
    connection.connect((destination, port))
    return Peer(connection)


class Listener:
    """Where pcepd can dial a peer."""

    def __init__(self, lab, address, port=wire.PORT):
        self.lab = lab
        self.address = address
        self.socket = bound_socket(lab, address, port)
        self.socket.listen()

    def accept(self):
        return Peer(self.lab.enter_context(self.socket.accept()[0]))


class Peer:
    """`sent` and `received` hold every whole message so far, as `wire.Message`s."""

    def __init__(self, connection):
        connection.settimeout(PATIENCE)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = connection
        self.address = connection.getsockname()[0]
        self.sent = []
        self.received = []
        self.unread = collections.deque()
        self.partly_sent = self.partly_received = b""

    def send(self, *pieces):
        """Writes messages, or any pieces of them, in one go."""
        data = b"".join(pieces)
        self.socket.sendall(data)
        messages, self.partly_sent = wire.split(self.partly_sent + data)
        self.sent += messages

    def read_more(self):
        try:
            data = self.socket.recv(65536)
        except ConnectionResetError:
            data = b""
        messages, self.partly_received = wire.split(self.partly_received + data)
        assert data or not self.partly_received, "the connection ended inside a message"
        for message in messages:
            message.objects()
        self.received += messages
        self.unread += messages
        return bool(data)

    def receive(self, keepalives=False):
        """The next message, or None once the connection is closed."""
        deadline = time.monotonic() + PATIENCE
        while self.unread or self.read_more():
            assert time.monotonic() < deadline, "nothing but Keepalives came"
            if self.unread:
                message = self.unread.popleft()
                if keepalives or message.type != Type.KEEPALIVE:
                    return message
        return None

    def expect(self, kind):
        """The next message must be of this type. Keepalives are skipped, unless one is expected."""
        message = self.receive(keepalives=kind == Type.KEEPALIVE)
        assert message and message.type == kind, f"expected {kind!r}, got {message!r}"
        return message

    def until_closed(self):
        """All but the Keepalives up to the end of the connection."""
        messages = list(iter(self.receive, None))
        self.disconnect()
        return messages

    def expect_closed(self, *last_messages):
        messages = self.until_closed()
        assert messages == [wire.Message(last) for last in last_messages], messages

    def establish(self, *arguments, **fields):
        """
        Takes what `wire.open_object` takes. It sends the last message of the set-up, so pcepd is
        only certain to be up after a barrier or an answer.
        """
        self.send(wire.open_message(*arguments, **fields))
        self.expect(Type.OPEN)
        self.expect(Type.KEEPALIVE)
        self.send(wire.keepalive())
        return self

    def barrier(self):
        """
        Proves that all sent so far was processed, and returns the answers not yet read. It sends
        an Open, which a session that is up refuses, so it costs pcepd one PCErr sent.
        """
        self.send(wire.open_message())
        answers = []
        while (message := self.receive()) != wire.pcerr(SECOND_SESSION):
            assert message, f"closed after {answers}"
            answers.append(message)
        return answers

    def ask(self, *pieces):
        """Sends, and returns every answer. It costs a barrier."""
        self.send(*pieces)
        return self.barrier()

    def disconnect(self):
        self.socket.close()
