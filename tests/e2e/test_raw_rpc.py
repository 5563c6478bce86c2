"""An RPC that reaches the control socket without pcepctl's checks gets them from the daemon."""
import socket

from datastore import frame
from waiting import PATIENCE

RESET_ALL = b'{"ietf-pcep-stats:reset-pcep-statistics-all": {}'


def test_a_malformed_document_is_kept_from_libyang(lab):
    daemon = lab.pcepd()
    for document, cause in [
            (RESET_ALL + b" x}", b"line 1: expected a comma or a closing bracket"),
            (b"<x>" * 65 + b"</x>" * 65, b"line 1: nested deeper than the limit of 64")]:
        with socket.socket(socket.AF_UNIX) as client:
            client.settimeout(PATIENCE)
            client.connect(str(daemon.socket))
            client.sendall(frame(b"a", b"document=" + document) + frame(b"c", b"rpc"))
            with client.makefile("rb") as reply:
                assert reply.read() == frame(b"e", cause) + frame(b"x", b"\1")
