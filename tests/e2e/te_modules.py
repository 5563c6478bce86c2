"""The modules of RSVP-TE and tunnels as the programs load them, as arguments for yanglint."""
from paths import ROOT

YANG = ROOT / "yang"
# Each with the features that are on.
MODULES = {
    "ietf-routing-types": "",
    "ietf-te-types": "path-optimization-metric,path-optimization-objective-function,"
                     "extended-admin-groups,named-extended-admin-groups,named-srlg-groups,"
                     "named-path-constraints",
    "ietf-te-packet-types": "",
    "ietf-interfaces": "if-mib",
    "iana-if-type": "",
    "ietf-key-chain": "hex-key-string,accept-tolerance,independent-send-accept-lifetime",
    "ietf-routing": "router-id",
    "ietf-mpls": "",
    "ietf-mpls-static": "",
    "ietf-rsvp": "",
    "ietf-rsvp-extended": "",
    "ietf-te": "",
    "ietf-te-path-computation": "svec",
    "ietf-te-device": "",
    "ietf-te-mpls": "",
    "ietf-rsvp-te": "",
    "ietf-rsvp-te-mpls": "",
}
FEATURES = [word for module, features in MODULES.items() if features
            for word in ("-F", f"{module}:{features}")]
DEVIATIONS = [YANG / f"pcep-bridge-{name}-deviations.yang" for name in ("routing", "te")]


def published_file(shared, module):
    return next((shared / "standards/yang").glob(f"{module}@*.yang"))


def own_modules():
    return ["-p", YANG, *(YANG / f"{module}.yang" for module in MODULES)]


def published_modules(shared):
    return ["-p", shared / "standards/yang",
            *(published_file(shared, module) for module in MODULES)]
