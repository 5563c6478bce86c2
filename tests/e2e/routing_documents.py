"""Configurations that between them have most leaves of RSVP and tunnels."""
import rsvp_config as config
from networks import Network
from rsvp_config import EMPTY

TYPES = "ietf-te-types:"
MPLS = "ietf-te-mpls:"
SECRET = "Qz-sesame"


def chain():
    lifetime = {"start-date-time": "2020-01-01T00:00:00Z", "duration": 2000000000}
    return {"ietf-key-chain:key-chains": {"key-chain": [{
        "name": "core", "description": "Zürich", "accept-tolerance": {"duration": 5}, "key": [
            {"key-id": "1", "key-string": {"keystring": SECRET},
             "lifetime": {"send-accept-lifetime": lifetime}},
            {"key-id": "2", "key-string": {"hexadecimal-string": "51:7a"},
             "lifetime": {"send-lifetime": {"end-date-time": "2021-01-01T00:00:00+02:00"},
                          "accept-lifetime": {"always": EMPTY}}}]}]}}


def rsvp():
    common = config.merge(
        config.signalling(refresh_interval=45, refresh_misses=4, checksum_enable=EMPTY),
        config.hellos(hello_interval=500, interface_based=EMPTY),
        config.refresh_reduction(ack_max_size=100, srefresh_relative_period=50),
        config.authentication(key_chain="core", challenge=EMPTY, retransmits=2))
    own = {"authentication": {"authentication-key": SECRET}}
    instance = config.merge(
        {"interfaces": common, "pcep-bridge-rsvp:egress-label": "allocated",
         "neighbors": {"neighbor": [{"address": "10.1.0.2", "interface": "e0", "expiry-time": 9}]}},
        config.graceful_restart(30, 60, max_helper_restart_time=10))
    blocks = {"mpls-label-block": [{"index": "ours", "start-label": 1000, "end-label": 1999}]}
    return config.merge(config.routing("10.0.0.1", {"e0": {}, "e1": own}, instance), chain(),
                        config.te(reservable={"e0": 1000}),
                        {"ietf-routing:routing": {"ietf-mpls:mpls": {"mpls-label-blocks": blocks}}})


def static(interface="e0", **more):
    """A static LSP that passes, and a tunnel on one; `more` is for the tunnel."""
    def out(label):
        return {"out-segment": {"nhlfe-single": {
            "outgoing-interface": interface,
            "mpls-label-stack": {"entry": [{"id": 1, "label": label}]}}}}

    lsps = [{"name": "through", "in-segment": {"fec": {"incoming-label": 100}}, **out(200)},
            {"name": "push", **out(300)}]
    tunnel = config.tunnel("fixed", "10.0.0.3", {"name": "p", MPLS + "static-lsp-name": "push"},
                           **more)
    return {"ietf-routing:routing": {"ietf-mpls:mpls": {
        "ietf-mpls-static:static-lsps": {"static-lsp": lsps}}}, **config.te([tunnel])}


def triangle():
    network = Network()
    for number, name in enumerate("abc", 1):
        network.node(name, f"10.0.0.{number}")
    for number, (near, far) in enumerate(["ab", "bc", "ac"], 1):
        network.link(near, far, f"10.{number}.0.1", f"10.{number}.0.2", te=10)
    return network.document()


def tunnels():
    gold = {"name": "gold", "hold-priority": 3, MPLS + "packet-bandwidth": {"set-bandwidth": "8"},
            "path-metric-bounds": {"path-metric-bound": [
                {"metric-type": TYPES + "path-metric-hop", "upper-bound": "4"}]},
            "path-affinity-names": {"path-affinity-name": [
                {"usage": TYPES + "resource-aff-exclude-any", "affinity-name": [{"name": "red"}]}]},
            "path-srlgs-names": {"path-srlgs-name": [
                {"usage": TYPES + "route-exclude-srlg", "names": ["duct"]}]}}
    protected = config.tunnel(
        "protected", "10.0.0.3",
        config.path(hops=["10.1.0.1", config.node_hop("10.0.0.3", "loose")], disjointness="node",
                    named_path_constraint="gold"),
        secondaries=[config.path("spare")], identifier=7, color=9,
        protection={"protection-type": TYPES + "lsp-protection-1-for-1", "hold-off-time": 50},
        more={"ietf-rsvp-te:session-attribute": [TYPES + "se-style-desired"],
              MPLS + "forwarding": {"binding-label": 16, "load-share": 2},
              MPLS + "tunnel-igp-shortcut": {"metric-type": TYPES + "lsp-metric-relative",
                                             "metric": -1, "routing-afs": ["ipv4"]}})
    automatic = {"name": "automatic", "destination": {"node-id": "b"},
                 "ietf-rsvp-te:retry-timer": 5, MPLS + "packet-bandwidth": {"auto-bandwidth": {
                     "enabled": True, "min-bw": "8", "overflow": {"enabled": True}}}}
    globals_ = {"named-admin-groups": {"named-admin-group": [{"name": "red", "bit-position": 1}]},
                "named-srlgs": {"named-srlg": [{"name": "duct", "value": 5}]},
                "named-path-constraints": {"named-path-constraint": [gold]}}
    thresholds = {"throttle": {"threshold-out": {"one-way-packet-loss": "0.5"}}}
    return config.merge(config.routing("10.0.0.1", {"e0": {}}), config.te([protected, automatic]),
                        triangle(), {"ietf-te:te": {"globals": globals_,
                                                    MPLS + "performance-thresholds": thresholds}})


PARTS = [rsvp(), static(source={"te-node-id": "10.0.0.1"}), tunnels()]
