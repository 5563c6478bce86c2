"""yanglint as the judge of what pcepctl prints."""
import json

from paths import ROOT

YANG = ROOT / "yang"
BRIDGE = YANG / "pcep-bridge.yang"
OUR_FEATURES = ["-F", "ietf-pcep:svec,objective-function,path-key,stateful,sync-opt,pce-initiated,"
                "sr-mpls,association", "-F", "ietf-pcep-stats:reset-all"]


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

    def complaints(self, kind, documents, operational=None):
        """
        `documents` is {file name: text}, each judged alone; a name ends in .json or .xml. `kind` is
        "data", "config" or "notif"; a notification refers to the `operational` JSON document.
        """
        state = ["-O", *self.write({"state.json": operational})] if operational else []
        result = self.lab.run(["yanglint", "-D", "-e", "-t", kind, *state, *self.arguments,
                               *self.write(documents)], status=None)
        return result.stderr or (f"exit status {result.returncode}" if result.returncode else "")

    def check(self, kind, documents, operational=None):
        complaints = self.complaints(kind, documents, operational)
        assert not complaints, complaints


def bare_notification(event):
    """An event without RFC 8040's envelope, which yanglint does not read."""
    return json.dumps({name: value for name, value in event.items() if name != "eventTime"})
