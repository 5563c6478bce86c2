"""Calls on path_rpc.three_ways(): those that are answered, and those that are refused."""
from path_rpc import (TYPES, affinity, bandwidth, bound, call, least, link, node, objective,
                      primary, request, reverse, route_objects, secondary, secondary_reverse, srlgs,
                      synchronized, tunnel)

SET = "svec-metric-cumulative-"
NONE = "path-not-found"
EXCLUDE = {"explicit-route-usage": TYPES + "route-exclude-object"}
SR = TYPES + "path-setup-sr"
A_ON_AB, B_ON_AB = "10.128.0.2", "10.128.0.3"
BOTH_WAYS = [tunnel(bidirectional=True)]


def one(**members):
    return call(request(**members))


def through(*hops, **lists):
    return one(explicit_route_objects=route_objects(*hops, **lists))


def protected(*requests, **attributes):
    return call(*requests, tunnels=[tunnel(**attributes)])


def pair(*arguments, **members):
    return call(request(1), request(2), sets=[synchronized([1, 2], *arguments, **members)])


def avoiding(name):
    return route_objects(always=[node(name)])


# The outcome of each request. Where it is a Python set, either request may have either path.
ANSWERED = {
    "several": (call(request(2), request(5, "t", "s"), request(9, "a", "z")),
                ["abt", "bas", "btz"]),
    "by address": (call({"request-id": 1, "source": {"te-node-id": "10.0.0.1"},
                         "destination": {"te-node-id": "10.0.0.4", "node-id": "t"},
                         "encoding": TYPES + "lsp-encoding-packet",
                         "switching-type": TYPES + "switching-psc1"}), ["abt"]),
    "igp": (one(optimizations=least("igp")), ["bt"]),
    "delay": (one(optimizations=least("delay-average")), ["at"]),
    "hops": (one(optimizations=least("hop")), ["t"]),
    "mcp": (one(optimizations=objective("of-minimize-cost-path")), ["abt"]),
    "mlp": (one(optimizations=objective("of-minimize-load-path"), te_bandwidth=bandwidth(600),
                explicit_route_objects=avoiding("a")), ["bt"]),
    "mbp": (one(optimizations=objective("of-maximize-residual-bandwidth")), ["t"]),
    "bandwidth": (one(te_bandwidth=bandwidth(101)), ["at"]),
    "bandwidth as a float": (one(te_bandwidth=bandwidth("0x1.2cp9")), ["bt"]),
    "weak priority": (one(te_bandwidth=bandwidth(3000)), [NONE]),
    "strong priority": (one(te_bandwidth=bandwidth(3000), setup_priority=0, hold_priority=0),
                        ["t"]),
    "te bound": (one(path_metric_bounds=bound("te", 2)), [NONE]),
    "igp bound": (one(path_metric_bounds=bound("igp", 29)), ["bt"]),
    "delay bound": (one(path_metric_bounds=bound("delay-average", 69)), ["at"]),
    "hop bound": (one(path_metric_bounds=bound("hop", 1)), ["t"]),
    "0 is no bound": (one(path_metric_bounds=bound("hop", 0)), ["abt"]),
    "exclude-any": (one(path_affinities_values=affinity("exclude-any", "02")), ["at"]),
    "include-any": (one(path_affinities_values=affinity("include-any", "00:00:01:02")), ["bt"]),
    "include-all": (one(path_affinities_values=affinity("include-all", "03")), [NONE]),
    "srlg list": (one(path_srlgs_lists=srlgs(8, 9)), ["at"]),
    "srlg object": (through({"srlg": {"srlg": 7}, **EXCLUDE}), ["bat"]),
    "node excluded": (through(always=[node("a")]), ["bt"]),
    "link excluded": (through({**link(B_ON_AB), **EXCLUDE}), ["at"]),
    "strict hop": (through(node("s"), node("b")), ["bt"]),
    "loose hops": (through(node("b", hop_type="loose"), node("a", hop_type="loose")), ["bat"]),
    "outgoing link": (through(link(B_ON_AB, hop_type="loose")), ["bat"]),
    "incoming link": (through(link(A_ON_AB, hop_type="loose", direction="incoming")), ["bat"]),
    "k paths": (one(k_requested_paths=3), ["abt at bt"]),
    "fewer than k": (one(k_requested_paths=255), ["abt at bt bat t"]),
    "bidirectional": (call(request(1, bidirectional=True),
                           request(2, "s", "z", bidirectional=True)), ["abt", NONE]),
    "unknown places": (call(request(1, "x", "t"), request(2, "s", "x"), request(3, "x", "y"),
                            request(4, "z", "s")),
                       ["source-unknown", "destination-unknown",
                        "source-unknown destination-unknown", NONE]),
    "unknown inclusion": (through(node("x")), ["no-inclusion-hop"]),
    "this network": (protected(primary(1), network_id="lab"), ["abt"]),
    "other network": (protected(primary(1), network_id="other"), ["no-topology"]),
    "inherited": (protected(primary(1), primary(2, te_bandwidth=bandwidth(1)),
                            primary(3, {"k-requested-paths": 2}), te_bandwidth=bandwidth(600)),
                  ["bt", "abt", "bt t"]),
    "no disjointness": (protected(primary(1), secondary(2, 1)), ["abt", "abt"]),
    "primary's disjointness": (protected(primary(1, disjointness="node"), secondary(2, 1)),
                               {"at", "bt"}),
    "secondary's disjointness": (protected(primary(1, disjointness="node"),
                                           secondary(2, 1, disjointness="srlg")), {"abt", "t"}),
    "own way back": (call(primary(1), reverse(2, 1, explicit_route_objects=avoiding("a")),
                          tunnels=BOTH_WAYS), ["abt", "bs"]),
    "protected way back": (call(primary(1), reverse(2, 1, explicit_route_objects=avoiding("a")),
                                secondary_reverse(3, 2, disjointness="link"), tunnels=BOTH_WAYS),
                           ["abt", "bs", "as"]),
    "co-routed": (call(primary(1, {"co-routed": True}, explicit_route_objects=avoiding("b")),
                       reverse(2, 1),
                       secondary(3, 1, {"secondary-reverse-path": 4}, disjointness="node"),
                       secondary_reverse(4, 2), tunnels=BOTH_WAYS), ["at", "as", "bt", "bs"]),
    "link-diverse set": (pair("link"), {"at", "bt"}),
    "srlg-diverse set": (pair("srlg"), {"abt", "t"}),
    "set bound": (pair("link", False, svec_constraints=bound("hop", 3, SET)), {"at", "t"}),
    "set bound unmet": (pair("link", False, svec_constraints=bound("te", 8, SET)), [NONE, NONE]),
    "set metric": (pair(optimizations=least("igp", family=SET)), ["bt", "bt"]),
    "mcc": (pair("node", optimizations=objective("svec-of-minimize-cost-path-set")), {"at", "bt"}),
    "set excludes": (pair("link", exclude_objects={"excludes": [node("a")]}), {"bt", "t"}),
    "set srlgs": (pair(path_srlgs_lists=srlgs(9)), ["at", "at"]),
    "shared bandwidth": (call(*(request(n, te_bandwidth=bandwidth(100)) for n in (1, 2)),
                              sets=[synchronized([1, 2])]), {"abt", "at"}),
    "relaxed": (call(request(1, "s", "z"), request(2, "s", "z"),
                     sets=[synchronized([1, 2], "link")]), ["abtz", "abtz"]),
    "not relaxable": (call(request(1, "s", "z"), request(2, "s", "z"),
                           sets=[synchronized([1, 2], "link", False)]), [NONE, NONE]),
}

# What the refusal must say, with the built-in modules and with the published ones.
REFUSED = {
    "optical": (one(encoding=TYPES + "lsp-encoding-lambda"), "lsp-encoding-lambda"),
    "switching": (one(switching_type=TYPES + "switching-lsc"), "switching-lsc"),
    "label": (through({"label-hop": {}}), "label-hop"),
    "multi-layer": (protected(primary(1), hierarchy={}), "hierarchy"),
    "segment": (one(path_in_segment={}), "path-in-segment"),
    "tiebreaker": (one(tiebreaker=TYPES + "path-tiebreaker-minfill"), "tiebreaker"),
    "named constraint": (one(named_path_constraint="x"), "named-path-constraint"),
    "static": (one(signaling_type=TYPES + "path-setup-static"), "path-setup-static"),
    "other metric": (one(path_metric_bounds=bound("delay-minimum", 5)), "delay-minimum"),
    "two metrics": (one(optimizations=least("te", "igp")), "weighted sum"),
    "extended groups": (one(path_affinities_values=affinity("exclude-any", "00:00:00:00:01")),
                        "extended administrative groups"),
    "included srlgs": (one(path_srlgs_lists=srlgs(7, usage="route-include-object")),
                       "route-include-object is not supported here"),
    "included srlg": (through({"srlg": {"srlg": 7}}), "only a node or a link can be included"),
    "bandwidths": (one(te_bandwidth=bandwidth("1,2")), "it must be one number"),
    "unread leaf": (through({"unnumbered-link-hop": {"node-id-uri": "s", "link-tp-id-uri": "x"}}),
                    "link-tp-id-uri is not supported here"),
    "mistyped exclusion": (through(always=[node("x")]), "no node of that name"),
    "two nodes in one": (through(node("a", node_id="10.0.0.3")), "not the same node"),
    "no source": (call({"request-id": 1}), "it needs a source"),
    "no request": (call(), "1 to 1024 entries of path-request"),
    "one id twice": (call(request(), request()), "Duplicate instance of \"path-request\""),
    "k of 0": (one(k_requested_paths=0), "at least 1"),
    "k in a set": (protected(primary(1, {"k-requested-paths": 2}, disjointness="link"),
                             secondary(2, 1)), "k-requested-paths above 1"),
    "mbp in a set": (call(request(optimizations=objective("of-maximize-residual-bandwidth")),
                          sets=[synchronized([1])]), "objective-function is not supported"),
    "two metrics in a set": (call(request(optimizations=least("te")), sets=[synchronized(
        [1], optimizations=least("igp", family=SET))]), "optimises another metric"),
    "unknown member": (call(request(), sets=[synchronized([1, 3])]), "there is no request 3"),
    "unused tunnel": (call(request(), tunnels=[tunnel()]), "no request refers to it"),
    "unknown tunnel": (call(primary(1, kept=True)), "there is no tunnel T"),
    "own primary": (protected(secondary(1, 1)), "request 1 is not a primary-path"),
    "constrained mirror": (call(primary(1, {"co-routed": True}), reverse(2, 1, setup_priority=3),
                                tunnels=BOTH_WAYS), "setup-priority is not supported here"),
    "mirrored segments": (call(primary(1, {"co-routed": True}, signaling_type=SR), reverse(2, 1),
                               tunnels=BOTH_WAYS), "not supported with path-setup-sr"),
}
