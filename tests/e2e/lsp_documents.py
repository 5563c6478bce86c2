"""A PCE's state with everything that RFC 9826 can say of LSPs, and all that it cannot."""
from pcepd import document

TE, OWN = "ietf-te-types:", "pcep-bridge:"
PCC, PCE, FORGOTTEN = "192.0.2.7", "2001:db8::8", "192.0.2.9"
NOT = {"enabled": False}
DISJOINT = {"type": "ietf-pcep:disjoint", "id": 5, "source": PCC, "global-source": 9,
            "extended-id": "0a0b"}
BIDIRECTIONAL = {"type": TE + "association-type-double-sided-bidir", "id": 5, "source": PCC,
                 "global-source": 0, "extended-id": ""}


def key(plsp_id, pcc=PCC, lsp_id=0):
    return {"plsp-id": plsp_id, "pcc-id": pcc, "lsp-id": lsp_id}


def numbered(*hops):
    return [{"index": index, **hop} for index, hop in enumerate(hops, 1)]


def plain_lsp(plsp_id):
    return {**key(plsp_id), "admin-state": True, "delegated": NOT, "initiation": NOT,
            "pst": TE + "path-setup-rsvp"}


FULL_LSP = {
    **key(1, lsp_id=65535), "source": "10.0.0.1", "destination": "10.0.0.4", "tunnel-id": 7,
    "extended-tunnel-id": "10.0.0.1", "admin-state": True, "operational-state": "active",
    "delegated": {"enabled": True, "peer": PCC, "srp-id": 12},
    "initiation": {"enabled": True, "peer": PCC}, "symbolic-path-name": 'a "<b>"',
    "last-error": "ietf-pcep:preempted-lsp-error", "pst": TE + "path-setup-sr",
    "association-list": [DISJOINT, BIDIRECTIONAL], OWN + "bandwidth": "1250000000",
    OWN + "setup-priority": 4, OWN + "hold-priority": 3, OWN + "constraints": "0510000800ff0000",
    OWN + "hop": numbered({"kind": "label", "address": "10.0.0.2", "number": 16002},
                          {"kind": "label", "number": 16004})}
# Nothing of this one fits its standard leaf.
ODD_LSP = {
    **key(1048575, FORGOTTEN), "admin-state": False,
    "delegated": {"enabled": True, OWN + "peer": FORGOTTEN, OWN + "srp-id": 2**32 - 1},
    "initiation": {"enabled": True, OWN + "peer": FORGOTTEN}, "association-list": [DISJOINT],
    OWN + "bandwidth": "0.5", OWN + "stale": True, OWN + "operational-state": 6,
    OWN + "last-error": 99, OWN + "pst": 3,
    OWN + "other-association": [{**BIDIRECTIONAL, "type": 6}],
    OWN + "hop": numbered({"kind": "address", "address": "10.1.0.2"},
                          {"kind": "address", "address": "10.2.0.0", "number": 16, "loose": True},
                          {"kind": "unnumbered", "address": "10.0.0.3", "number": 8},
                          {"kind": "as", "number": 64500}, {"kind": "segment"},
                          {"kind": "path-key", "address": PCE, "number": 3},
                          {"kind": "other", "number": 77})}
LSP_DB = {
    "association-list": [{**DISJOINT, "lsp": [key(1, lsp_id=65535), key(1048575, FORGOTTEN)]},
                         {**BIDIRECTIONAL, "lsp": [key(1, lsp_id=65535)]}],
    "lsp": [FULL_LSP, plain_lsp(2), ODD_LSP], OWN + "db-ver": str(2**64 - 1)}

ARRIVING = {"hop-type": "strict", "direction": "incoming"}
PATH_KEYS = {"path-key": [
    {"key": 1, "pcc-requester": PCC, "req-id": 4, "retrieved": False, "creation-time": 500,
     "discard-time": 10, "reuse-time": 40, "cps": {"explicit-route-objects": numbered(
         {"numbered-link-hop": {"link-tp-id": "10.1.0.2", **ARRIVING}},
         {"unnumbered-link-hop": {"link-tp-id": 8, "node-id": "10.0.0.3", **ARRIVING}},
         {"as-number-hop": {"as-number": 64500, "hop-type": "loose"}},
         {OWN + "kind": "label", OWN + "number": 16004})}},
    {"key": 65535, OWN + "pcc-requester": FORGOTTEN, "req-id": 5, "retrieved": True,
     OWN + "pcc-retrieved": FORGOTTEN, "creation-time": 0, "discard-time": 0, "reuse-time": 1}]}

CAPABILITIES = {
    "capability": "load-balance active", "pce-initiated": True, "include-db-ver": False,
    "trigger-resync": True, "trigger-initial-sync": False, "incremental-sync": False,
    "sr-mpls": {"enabled": True, "no-msd-limit": False, "nai": True}}
STATS = {"stateful": {"pcc": {"pcrpt-rcvd": 1, "upd-sent": 2},
                      "initiation": {"pcc": {"initiate-sent": 3}}},
         "path-key": {"dup-path-key": 4}, OWN + "other-role": {"upd-rcvd": 5}}


def peer(address, role, session, **more):
    return {"addr": address, "role": role, "delegation-pref": 0, **more,
            "sessions": {"session": [{"initiator": "remote", "role": role, **session}]}}


PEERS = [
    peer(PCC, "pcc", {
        "lspdb-sync": "ongoing", "recv-db-ver": "8589934592", "speaker-entity-id": "r7",
        "assoc-type-list": {"assoc-type": [{"at": "ietf-pcep:disjoint"}]},
        OWN + "other-pst": [0, 1], OWN + "other-assoc-type": [6], "ietf-pcep-stats:stats": STATS},
        capabilities=CAPABILITIES, msd=4, **{"ietf-pcep-stats:stats": STATS}),
    peer(PCE, "pce", {
        "of-list": {"objective-function": [{"of": TE + "of-minimize-cost-path-set"}]},
        "pst-list": {"path-setup-type": [{"pst": TE + "path-setup-sr"}]},
        OWN + "other-of": [9], OWN + "recv-db-ver": "3"})]


def state(lsp_db=LSP_DB, **changes):
    return document({"addr": ["192.0.2.1"], "role": "pce", "lsp-db": lsp_db,
                     "path-keys": PATH_KEYS, "peers": PEERS, **changes})
