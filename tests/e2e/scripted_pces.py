"""pcepd as a stateful PCC, with scripted PCEs, and the reports that they should get."""
import lsp_wire as lw
import pcep_wire as wire
from lsp_wire import ADMIN, CREATE, DELEGATE
from offline import STATS, flat
from pcep_wire import Type
from speakers import DESTINATION, HOPS, SOURCE, call
from waiting import wait_equal

ACTIVE = lw.CAN_UPDATE | lw.CAN_INITIATE
VERSIONS = ACTIVE | lw.INCLUDE_VERSION
DELTAS = VERSIONS | lw.DELTA_SYNC
CAPABILITIES = {"capability": "active passive", "pce-initiated": True,
                "sr-mpls": {"enabled": True}}
OURS, OTHERS = CREATE | ADMIN | DELEGATE, CREATE | ADMIN
PATH, DETOUR = wire.ero(*HOPS), wire.ero("198.51.100.6", DESTINATION)


def initiate(srp_id, name, *objects, setup_type=None):
    return (lw.srp(srp_id, setup_type) + lw.lsp(0, ADMIN | DELEGATE, lw.name(name))
            + wire.end_points(SOURCE, DESTINATION) + b"".join(objects or [PATH]))


def create(*arguments, **options):
    return lw.pcinitiate(initiate(*arguments, **options))


def update(srp_id, plsp_id, *objects, flags=ADMIN | DELEGATE, setup_type=None):
    return lw.pcupd(lw.srp(srp_id, setup_type), lw.lsp(plsp_id, flags), *(objects or [DETOUR]))


def give_back(srp_id, plsp_id):
    return update(srp_id, plsp_id, wire.ero(), flags=0)


def trigger(srp_id, plsp_id=0):
    return update(srp_id, plsp_id, wire.ero(), flags=lw.SYNC)


def delete(srp_id, plsp_id):
    return lw.pcinitiate(lw.srp(srp_id, remove=True), lw.lsp(plsp_id))


def take_over(srp_id, plsp_id):
    return lw.pcinitiate(lw.srp(srp_id), lw.lsp(plsp_id))


def report(srp_id, plsp_id, name, *objects, flags=OURS, setup_type=None, tlvs=b"",
           ends=(SOURCE, DESTINATION)):
    return lw.pcrpt(b"" if srp_id is None else lw.srp(srp_id, setup_type, p=False),
                    lw.lsp(plsp_id, flags, lw.identifiers(*ends, 0, plsp_id), lw.name(name), tlvs,
                           p=False), *(objects or [PATH]))


def version_in(tlv_value):
    return tlv_value and int.from_bytes(tlv_value, "big")


def gist(messages):
    """Of each report its SRP-ID, PLSP-ID and flags, and its database version if it has one."""
    assert {message.type for message in messages} <= {Type.PCRPT}, messages
    return [(e.srp_id, e.plsp_id, e.flags,
             *filter(None, [version_in(e.tlvs.get(lw.Tlv.DB_VERSION))]))
            for message in messages for e in lw.entries(message)]


def entity_of(daemon):
    return daemon.export()["ietf-pcep:pcep"]["entity"]


def lsps_in(entity):
    return entity.get("lsp-db", {}).get("lsp", [])


def stateful_counters(row):
    """Those that are not zero."""
    return {name: value for name, value in flat(row[STATS].get("stateful", {})).items() if value}


class Pcc:
    """
    It has a PCE for each preference, on the lab's addresses from .2. They call it, which spares
    the tests its back-off.
    """

    def __init__(self, lab, *preferences, timeouts=None, entity=None):
        self.lab = lab
        self.daemon = lab.pcepd({
            "role": "pcc", "capabilities": CAPABILITIES, **(timeouts or {}),
            "connect-max-retry": 1, "init-back-off-timer": 600, "max-back-off-timer": 600,
            "peers": [{"addr": lab.address(host), "role": "pce", "delegation-pref": preference}
                      for host, preference in enumerate(preferences or [0], 2)],
            **(entity or {})})

    def wait_until_idle(self, address):
        wait_equal(lambda: self.daemon.sessions(address), [])

    def call(self, number=0):
        self.wait_until_idle(self.lab.address(2 + number))
        return call(self.daemon, 2 + number)

    def establish(self, number=0, flags=ACTIVE, sr=True, version=None):
        return self.call(number).establish(
            tlvs=lw.stateful_capability(flags) + (lw.segment_routing(0) if sr else b"")
            + (lw.db_version(version) if version else b""))

    def join(self, *arguments, **options):
        """The same, with the synchronisation read."""
        pce = self.establish(*arguments, **options)
        pce.barrier()
        return pce

    def lose(self, pce):
        pce.disconnect()
        self.wait_until_idle(pce.address)

    def lsps(self):
        return lsps_in(entity_of(self.daemon))

    def owners(self):
        return {lsp["symbolic-path-name"]: lsp["delegated"].get("peer") for lsp in self.lsps()}


def timeouts(redelegation, state):
    return {"stateful-parameter": {"redelegation-timeout": redelegation, "state-timeout": state}}
