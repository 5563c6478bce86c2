"""A pcepd with --draft-mib, and a manager that knows the entity table's columns by name."""
import ipaddress
import signal

from snmp import DRAFT_MIB, PCEP_MIB, oid, serve

ACTIVE, NOT_IN_SERVICE, NOT_READY, CREATE_AND_GO, CREATE_AND_WAIT, DESTROY = range(1, 7)
UP, DOWN = 1, 2
RATE = PCEP_MIB + ".1.4.0"
NO_INSTANCE = "No Such Instance currently exists at this OID"


def draft_oid(name, *index):
    return oid(name, *index, mib=DRAFT_MIB)


def column(name, index=1):
    return draft_oid("pcePcepEntity" + name, index)


def packed(address):
    return ipaddress.ip_address(address).packed


def varbinds(index=1, **values):
    """snmpset's arguments. `Rate` is RFC 7420's scalar, and an address may be text or bytes."""
    words = []
    for name, value in values.items():
        if name == "Addr":
            typed = "x", (packed(value) if isinstance(value, str) else value).hex()
        else:
            typed = "i" if name.endswith(("Status", "Type")) else "u", value
        words += [RATE if name == "Rate" else column(name, index), *typed]
    return words


class Draft:
    def __init__(self, lab, mode, entity=None, traps=None, options=()):
        self.daemon, self.manager = serve(lab, mode, entity, traps,
                                          options=["--draft-mib", *options])

    def get(self, name, index=1):
        return self.manager.get(column(name, index))

    def set(self, index=1, **values):
        """A SET that must succeed."""
        assert self.manager.set_blaming(*varbinds(index, **values)) == (None, None)

    def refusal(self, index=1, **values):
        """The error, and the name of the value that it blames."""
        words = varbinds(index, **values)
        error, culprit = self.manager.set_blaming(*words)
        return error, dict(zip(words[::3], values)).get(culprit)

    def row(self, index=1):
        cells = self.manager.walk(draft_oid("pcePcepEntityTable"))
        return {name: bind.value for name, bind in cells.items() if name.endswith(f".{index}")}

    def config(self):
        return self.daemon.export("--config")["ietf-pcep:pcep"]["entity"]

    def crash_and_restart(self):
        self.daemon.stop(signal.SIGKILL)
        self.daemon.start()
