"""What the tests of RSVP's and the tunnels' views, RPCs and events share."""
import base64
import json
import re

import manual
from rsvp_config import explicit, hellos, path, refresh_reduction, tunnel
from rsvp_wire import Type
from te_walks import yanglint_with_ours
from testbed import Testbed

TYPES = "ietf-te-types:"
OWN = "pcep-bridge:"
# With these, and refreshes 30 s apart, a router sends only what a test makes it send.
QUIET = hellos(False), refresh_reduction(False)


class Transit:
    """A router between two scripted neighbours."""

    def __init__(self, lab, *settings):
        self.bed = Testbed(lab, *QUIET, *settings)
        self.router = self.bed.router("r")
        self.up = self.bed.neighbor(self.router, name="up")
        self.down = self.bed.neighbor(self.router, name="down")
        self.daemon = self.router.daemon

    def signal(self, flow, *path, resv=(), style=None):
        self.up.send(flow.path(self.up.address, *path))
        self.down.expect(Type.PATH, flow)
        self.down.send(flow.resv(self.down.address, *resv, style=style))
        return self.up.expect(Type.RESV, flow)


def triangle(lab):
    """Routers a, b and c. The way from a to c through b is the cheaper one."""
    bed = Testbed(lab, *QUIET)
    a, b, c = bed.chain("a", "b", "c")
    bed.link(a, c, te=50)
    a.topology = bed.topology
    return bed, a, b, c


def protected(name, a, c, **settings):
    """A tunnel from a to c of the triangle, with a standby LSP on the direct link."""
    return tunnel(name, c.id, path("work"), secondaries=[explicit(c.address_to(a), name="spare")],
                  protection={"protection-type": TYPES + "lsp-protection-1-for-1"}, **settings)


def check_exports(shared, *daemons):
    exports = {f"{daemon.address}.{format}": daemon.ctl("export", "--format", format).stdout
               for daemon in daemons for format in ("json", "xml")}
    for only_present in True, False:
        yanglint_with_ours(daemons[0].lab, shared).check("data", exports, only_present=only_present)


def label(number):
    """As a generalized-label."""
    return base64.b64encode(number.to_bytes(4, "big")).decode()


def tables(daemon, topic):
    """The rows of `show` by heading, each a list of cells, with the columns' names first."""
    sections = [text.splitlines() for text in daemon.ctl("show", topic).stdout.split("\n\n")]
    return {heading.rstrip(":"): [re.split("  +", row) for row in rows]
            for heading, *rows in sections}


def ask(daemon, request):
    return json.loads(daemon.rpc(request).stdout)


def refusal(daemon, request):
    result = daemon.rpc(request, status=1)
    assert result.stdout == ""
    return result.stderr.removeprefix("pcepctl: error: standard input: ").rstrip("\n")


def example(word):
    """The RPC that a shell example in the docs gives to pcepctl."""
    (text,) = [text for text in manual.examples("sh") if "<<EOF" in text and word in text]
    return json.loads(text.split("EOF")[1])


def tunnel_state(router, name):
    return next(row for row in router.te_state()["tunnels"]["tunnel"] if row["name"] == name)


def lsp_states(router):
    return router.te_state().get("lsps", {}).get("lsp", [])
