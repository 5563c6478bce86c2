"""yanglint as the judge of what pcepctl prints."""
import json
import re

from paths import ROOT

YANG = ROOT / "yang"
BRIDGE = YANG / "pcep-bridge.yang"
BRIDGE_RSVP = YANG / "pcep-bridge-rsvp.yang"
# libyang 2 demands a RIB in /routing-state, and then warns of it and of the nodes that it implies.
OBSOLETE_RIB = re.compile(r'^libyang warn: Obsolete schema node "(routing-state|ribs|rib|name|'
                          r'address-family|interfaces|control-plane-protocols|default-rib|routes)'
                          r'" .*\n', re.M)
OUR_FEATURES = ["-F", "ietf-pcep:svec,objective-function,path-key,stateful,sync-opt,pce-initiated,"
                "sr-mpls,association,tls", "-F", "ietf-pcep-stats:reset-all"]


class Yanglint:
    """One set of modules. Without `-F`, every feature is on."""

    def __init__(self, lab, *arguments):
        self.lab = lab
        self.arguments = arguments

    @classmethod
    def published(cls, lab, shared, *more):
        folder = shared / "standards/yang"
        # ietf-pcep has a default that needs ietf-te-types implemented.
        names = "ietf-te-types", "ietf-te-topology", "ietf-pcep", "ietf-pcep-stats"
        return cls(lab, "-p", folder, *(next(folder.glob(f"{name}@*.yang")) for name in names),
                   *more)

    @classmethod
    def own(cls, lab):
        return cls(lab, "-p", YANG, YANG / "ietf-te-types.yang", YANG / "ietf-pcep.yang",
                   YANG / "ietf-pcep-stats.yang", BRIDGE)

    def write(self, documents):
        folder = self.lab.new_folder("yanglint")
        for name, text in documents.items():
            assert text.strip(), f"{name} is empty, which any schema accepts"
            (folder / name).write_text(text)
        return [folder / name for name in documents]

    def complaints(self, kind, documents, operational=None, only_present=True):
        """
        `documents` is {file name: text}, each judged alone; a name ends in .json or .xml. `kind` is
        "data", "config" or "notif"; a notification refers to the `operational` JSON document.
        With `only_present`, a module that has no data in a document demands nothing of it.
        """
        state = ["-O", *self.write({"state.json": operational})] if operational else []
        result = self.lab.run(["yanglint", "-D", *["-e"] * only_present, "-t", kind, *state,
                               *self.arguments, *self.write(documents)], status=None)
        complaints = OBSOLETE_RIB.sub("", result.stderr)
        return complaints or (f"exit status {result.returncode}" if result.returncode else "")

    def check(self, kind, documents, operational=None, only_present=True):
        complaints = self.complaints(kind, documents, operational, only_present)
        assert not complaints, complaints


def bare_notification(event):
    """An event without RFC 8040's envelope, which yanglint does not read."""
    return json.dumps({name: value for name, value in event.items() if name != "eventTime"})
