"""Builds calls of tunnels-path-compute, and reads their replies."""
import json

from networks import Network
from pcepd import Pcepd

TYPES = "ietf-te-types:"
MODULE = "ietf-te-path-computation:"
COMPUTE = "ietf-te:tunnels-path-compute"
ACTIONS = "ietf-te:tunnels-actions"
RED, BLUE = 1, 2


def three_ways():
    """
    From s to t by a, by b, or directly. The best path, s-a-b-t, is a trap: it leaves only the
    direct link for a second. From t there is a link to z, and none back.
    """
    network = Network()
    for number, name in enumerate("sabtz", 1):
        network.node(name, sid=16000 + number)
    network.link("s", "a", te=1, igp=10, delay=10, bandwidth=1000, colours=RED, srlgs=[7])
    network.link("a", "b", te=1, igp=10, delay=10, bandwidth=100, colours=RED)
    network.link("b", "t", te=1, igp=10, delay=50, bandwidth=1000, colours=RED | BLUE,
                 srlgs=[9, 7])
    network.link("s", "b", te=4, igp=5, delay=50, bandwidth=1000, colours=BLUE)
    network.link("a", "t", te=3, igp=30, delay=10, bandwidth=500, colours=RED)
    network.link("s", "t", te=20, igp=50, delay=90, bandwidth=5000,
                 unreserved={0: 5000, 7: 2000})
    network.one_way("t", "z", te=1, igp=1)
    return network


def ends(source="s", destination="t"):
    return {"source": {"node-id": source}, "destination": {"node-id": destination}}


def request(number=1, source="s", destination="t", **more):
    return members({"request-id": number, **ends(source, destination)}, more)


def members(fixed, more):
    return {**fixed, **{name.replace("_", "-"): value for name, value in more.items()}}


def tunnel(name="T", **more):
    return members({"tunnel-name": name, **ends()}, more)


def path_of(number, role, details, kept=False, tunnel="T", name=None, **more):
    """A request by reference: to an entry of tunnel-attributes, or to a kept tunnel."""
    reference = {"tunnel-ref" if kept else "tunnel-attributes-ref": tunnel, role: details,
                 **({"path-name": name} if name else {})}
    return members({"request-id": number, "tunnel-reference": reference}, more)


def refer(primary):
    return {"path-request-ref" if isinstance(primary, int) else "primary-path-ref": primary}


def primary(number, details=None, **more):
    return path_of(number, "primary-path", details or {}, **more)


def reverse(number, of, **more):
    return path_of(number, "primary-reverse-path", refer(of), **more)


def secondary(number, of, details=None, **more):
    return path_of(number, "secondary-path",
                   {"primary-path-ref": [refer(of)], **(details or {})}, **more)


def secondary_reverse(number, of, **more):
    return path_of(number, "secondary-reverse-path", {"primary-reverse-path": [refer(of)]}, **more)


def synchronized(ids, disjointness=None, relaxable=None, **more):
    svec = {"request-id": ids, "disjointness": disjointness, "relaxable": relaxable}
    return members({"svec": {k: v for k, v in svec.items() if v is not None}}, more)


def call(*requests, tunnels=(), sets=()):
    lists = {"path-request": requests, "tunnel-attributes": tunnels, "synchronization": sets}
    return {COMPUTE: {"path-compute-info": {
        MODULE + name: list(entries) for name, entries in lists.items() if entries}}}


def deletion(**which):
    return {ACTIONS: {"tunnel-info": which,
                      "action-info": {"action": MODULE + "tunnel-action-path-compute-delete"}}}


def transactions(*ids):
    return deletion(**{MODULE + "path-compute-transaction-id": list(ids)})


def least(*metrics, family="path-metric-"):
    return {"optimization-metric": [{"metric-type": TYPES + family + name} for name in metrics]}


def objective(name):
    return {"objective-function": {"objective-function-type": TYPES + name}}


def bound(metric, most, family="path-metric-"):
    return {"path-metric-bound": [{"metric-type": TYPES + family + metric,
                                   "upper-bound": str(most)}]}


def bandwidth(value):
    return {"generic": str(value)}


def affinity(usage, value):
    return {"path-affinities-value": [{"usage": TYPES + "resource-aff-" + usage, "value": value}]}


def srlgs(*values, usage="route-exclude-srlg"):
    return {"path-srlgs-list": [{"usage": TYPES + usage, "values": list(values)}]}


def node(name, **more):
    return {"numbered-node-hop": members({"node-id-uri": name}, more)}


def link(address, **more):
    return {"numbered-link-hop": members({"link-tp-id": address}, more)}


def route_objects(*hops, always=()):
    """Indexes count down, since only the order of the list matters."""
    lists = {"route-object-exclude-always": always, "route-object-include-exclude": hops}
    return {name: [{**hop, "index": 99 - at} for at, hop in enumerate(entries)]
            for name, entries in lists.items() if entries}


def responses(reply):
    return reply[COMPUTE]["path-compute-result"][MODULE + "response"]


def properties(holder):
    found = holder.get("computed-paths-properties", {}).get("computed-path-properties", [])
    assert [path["k-index"] for path in found] == list(range(1, len(found) + 1))
    return [path["path-properties"] for path in found]


def hops(path):
    return path["path-route-objects"]["path-route-object"]


def errors(response):
    return response.get("computed-path-error-infos", {}).get("computed-path-error-info", [])


class Pce(Pcepd):
    """Notes each accepted call and its reply in `exchanges`."""

    def __init__(self, lab, network, **options):
        super().__init__(lab, network=network, **options)
        self.exchanges = []

    def ask(self, document):
        reply = json.loads(self.rpc(document).stdout)
        self.exchanges.append((document, reply))
        return reply

    def refusal(self, document):
        result = self.rpc(document, status=1)
        assert result.stdout == ""
        return result.stderr

    def nodes(self, path):
        """The names of the nodes after the source, run together."""
        names = {node.id: node.name for node in self.network.nodes.values()}
        return "".join(names[hop["numbered-node-hop"]["node-id"]] for hop in hops(path)
                       if "numbered-node-hop" in hop)

    def summary(self, response):
        """Such as "abt at" or "path-not-found"."""
        return " ".join([self.nodes(path) for path in properties(response)] + [
            error["error-reason"].removeprefix(TYPES + "path-computation-error-")
            for error in errors(response)])

    def outcomes(self, document):
        return [self.summary(response) for response in responses(self.ask(document))]

    def tunnels(self):
        return self.show("tunnels").get("ietf-te:te", {}).get("tunnels", {}).get("tunnel", [])
