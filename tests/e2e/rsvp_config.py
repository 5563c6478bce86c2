"""
Parts of configurations for RSVP and tunnels. A keyword is a leaf's name with _ for -, and gets its
module's prefix; a leaf given as None is left out, and one of type empty is given as EMPTY.
"""
from networks import given

EMPTY = [None]
EXTENDED = "ietf-rsvp-extended:"
INSTANCE = "rsvp"
ALGORITHMS = {"md5": "md5", "sha1": "hmac-sha-1", "sha256": "hmac-sha-256",
              "sha384": "hmac-sha-384", "sha512": "hmac-sha-512"}


def leaves(values, prefix=""):
    return given({prefix + name.replace("_", "-"): value for name, value in values.items()})


def merge(*parts):
    """Containers are joined; of two lists or leaves, the later wins, and None removes."""
    merged = {}
    for part in parts:
        for name, value in part.items():
            is_container = isinstance(value, dict) and isinstance(merged.get(name), dict)
            merged[name] = merge(merged[name], value) if is_container else value
    return given(merged)


# These go into RSVP's "interfaces", or into one interface.

def signalling(**extended):
    """Such as refresh_interval=1."""
    return leaves(extended, EXTENDED)


def hellos(enabled=True, **extended):
    return {"hellos": {"enabled": enabled} | leaves(extended, EXTENDED)}


def refresh_reduction(enabled=True, **extended):
    return {"refresh-reduction": {"enabled": enabled} | leaves(extended, EXTENDED)}


def authentication(key=None, **extended):
    """With a Key of rsvp_wire.py, or key_chain="NAME"."""
    direct = {"authentication-key": key.secret,
              "crypto-algorithm": "ietf-key-chain:" + ALGORITHMS[key.algorithm]} if key else {}
    return {"authentication": {"enabled": True} | direct | leaves(extended, EXTENDED)}


# This goes into "rsvp".

def graceful_restart(restart_time=None, recovery_time=None, restarts=True, helps=True, **helper):
    return {"graceful-restart": given({
        "enabled": restarts, "local-restart-time": restart_time,
        "local-recovery-time": recovery_time, "helper-mode": {"enabled": helps} | leaves(helper)})}


# These go into a document.

def key_chain(name, *keys):
    return {"ietf-key-chain:key-chains": {"key-chain": [{"name": name, "key": [
        {"key-id": str(key.id), "crypto-algorithm": "ietf-key-chain:" + ALGORITHMS[key.algorithm],
         "key-string": {"keystring": key.secret}} for key in keys]}]}}


def routing(router_id, interfaces, rsvp=None):
    """`interfaces` has each one's settings by its name, or None for one without RSVP."""
    used = [{"name": name, **own} for name, own in interfaces.items() if own is not None]
    protocol = {"type": "ietf-rsvp:rsvp", "name": INSTANCE,
                "ietf-rsvp:rsvp": merge({"interfaces": given({"interface": used or None})},
                                        rsvp or {})}
    listed = [{"name": name, "type": "iana-if-type:ethernetCsmacd"} for name in interfaces]
    return {"ietf-interfaces:interfaces": given({"interface": listed or None}),
            "ietf-routing:routing": given({
                "router-id": router_id,
                "control-plane-protocols": {"control-plane-protocol": [protocol]}})}


def te(tunnels=(), reservable=None):
    """`reservable` has kilobits a second by interface."""
    interfaces = [{"name": name, "ietf-rsvp-te-mpls:bandwidth-mpls-reservable":
                   {"absolute-value": str(kbps)}} for name, kbps in (reservable or {}).items()]
    content = given({
        "tunnels": {"tunnel": list(tunnels)} if tunnels else None,
        "ietf-te-device:interfaces": {"interface": interfaces} if interfaces else None})
    return {"ietf-te:te": content} if content else {}


def tunnel(name, destination, *paths, rate=None, secondaries=(), more=None, **settings):
    """`rate` is in bytes a second. Without a path, it gets one that is computed locally."""
    return merge(leaves({
        "name": name, "destination": {"te-node-id": destination},
        "te-bandwidth": None if rate is None else {"generic": str(rate)},
        "primary-paths": {"primary-path": list(paths or [path()])},
        "secondary-paths": {"secondary-path": list(secondaries)} if secondaries else None,
        **settings}), more or {})


def path(name="primary", method="locally-computed", hops=(), more=None, **settings):
    """A hop is the address of a link's far end, or a whole entry without its index."""
    entries = [{"index": index, **({"numbered-link-hop": {"link-tp-id": hop}}
                                   if isinstance(hop, str) else hop)}
               for index, hop in enumerate(hops, 1)]
    return merge(leaves({
        "name": name, "path-computation-method": f"ietf-te-types:path-{method}",
        "explicit-route-objects": {"route-object-include-exclude": entries} if hops else None,
        **settings}), more or {})


def explicit(*hops, name="primary", **settings):
    return path(name, "explicitly-defined", hops, **settings)


def from_pce(name="primary", **settings):
    return path(name, "externally-queried", **settings)


def node_hop(address, hop_type="strict"):
    return {"numbered-node-hop": {"node-id": address, "hop-type": hop_type}}
