"""The modules that `auth` uses as the programs load them, as arguments for yanglint."""
from te_modules import published_file
from yanglint import BRIDGE, OUR_FEATURES, YANG, Yanglint

MODULES = {
    "ietf-crypto-types": "one-asymmetric-key-format,cleartext-private-keys,hidden-private-keys",
    "ietf-keystore": "central-keystore-supported,inline-definitions-supported,asymmetric-keys",
    "ietf-truststore": "central-truststore-supported,inline-definitions-supported,certificates",
    "ietf-tls-common": "tls12,tls13,hello-params",
    "ietf-tls-server": "server-ident-x509-cert,client-auth-supported,client-auth-x509-cert",
    "ietf-tls-client": "client-ident-x509-cert,server-auth-x509-cert",
}
FEATURES = [*OUR_FEATURES, "-F", "ietf-key-chain:hex-key-string",
            *(word for module, names in MODULES.items() for word in ("-F", f"{module}:{names}"))]
NAMES = ["ietf-te-types", "ietf-key-chain", *MODULES, "ietf-pcep", "ietf-pcep-stats"]


def own_modules():
    return [*FEATURES, "-p", YANG, *(YANG / f"{name}.yang" for name in NAMES)]


def published_modules(shared):
    return [*FEATURES, "-p", shared / "standards/yang",
            *(published_file(shared, name) for name in NAMES)]


def judge(lab, shared, is_standard=False):
    return Yanglint(lab, *published_modules(shared), *[BRIDGE] * (not is_standard))
